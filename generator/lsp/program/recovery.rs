//! A clause that is being typed has no full stop yet, so the reader skips the next clause with it. The messages are right
//! to stop there, but that clause should still be found. So the program is read again without the unfinished lines.

use std::collections::HashSet;
use std::ops::Range;

use cadmium_runtime::syntax::{Lexer, TokenKind};

use crate::check::{Checked, check};
use crate::diagnostics::{Diagnostic, FileId, Place, Report, real_path};
use crate::load::{Clause, load};
use crate::pipeline::Job;

/// Each mends one clause of each file, since an unclosed quote makes nonsense of all that follows.
const MOST_ROUNDS: usize = 3;

/// The program with spaces for those lines, unless no clause was lost.
pub fn swallowed_clauses(job: &Job, report: &Report, clauses: &[Clause]) -> Option<(Report, Vec<Clause>, Checked)> {
    let mut mended = read_again(job, report, clauses)?;
    for _ in 1..MOST_ROUNDS {
        let Some(better) = read_again(job, &mended.0, &mended.1) else { break };
        mended = better;
    }
    let (mut report, clauses) = mended;
    let checked = check(&clauses, &mut report);
    Some((report, clauses, checked))
}

fn read_again(job: &Job, report: &Report, clauses: &[Clause]) -> Option<(Report, Vec<Clause>)> {
    if !report.has_errors() {
        return None;
    }
    let read: HashSet<_> = clauses.iter().map(|clause| (clause.place.file, clause.place.span.start())).collect();
    let blanked = report.files.iter().filter_map(|(id, file)| {
        let faults = report.diagnostics.iter().filter_map(Diagnostic::place).filter(|place| place.file == id);
        let lines = unfinished(id, &file.text, &faults.collect::<Vec<_>>(), &read)?;
        let mut text = file.text.clone();
        text.replace_range(lines.clone(), &" ".repeat(lines.len()));
        Some((real_path(file.path()?), format!("\u{feff}{text}")))
    });
    let blanked = Some(blanked.collect::<Vec<_>>()).filter(|blanked| !blanked.is_empty())?;
    let mut again = Report::default();
    again.files.unsaved = report.files.unsaved.clone().into_iter().chain(blanked).collect();
    let clauses = load(&job.program, &job.import_folders, &mut again);
    Some((again, clauses))
}

/// The first clause that could not be read and that holds an unindented line, up to that line.
fn unfinished(file: FileId, text: &str, faults: &[Place], read: &HashSet<(FileId, usize)>) -> Option<Range<usize>> {
    let mut tokens = Lexer::new(if faults.is_empty() { "" } else { text });
    loop {
        let first = tokens.next()?;
        let stop = if first.kind == TokenKind::FullStop {
            Some(first)
        } else {
            tokens.find(|token| token.kind == TokenKind::FullStop)
        };
        let (start, end) = (first.span.start(), stop.map_or(text.len(), |stop| stop.span.end()));
        let mut lines = text[start..end].match_indices('\n').map(|(at, _)| start + at + 1);
        if !read.contains(&(file, start))
            && let Some(next) = lines.find(|&line| text[line..end].starts_with(|c: char| !c.is_whitespace()))
            && faults.iter().any(|fault| (start..=end).contains(&fault.span.start()))
        {
            return Some(start..next);
        }
    }
}
