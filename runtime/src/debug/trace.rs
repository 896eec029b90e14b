//! `--trace`: which firings are shown, and how. `--max-steps` shows its last ones in the same way.

use super::recorder::Recorder;
use super::{RuleEntry, TraceRequest};
use crate::json::Quoted;
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Write};

/// Deeper firings get their depth as a number.
const DEEPEST_INDENT: usize = 16;

/// A rule with its variables filled in.
pub(super) struct Firing {
    pub before: String,
    /// The body, which is still to be normalised. A propagation adds it, and keeps `before`.
    pub after: String,
    pub context: Vec<String>,
}

/// A numbered firing. It displays in the syntax of its rule.
pub(super) struct Step {
    pub number: u64,
    pub rule: &'static RuleEntry,
    pub firing: Firing,
}

pub(super) struct Trace {
    /// By rule.
    shown: Vec<bool>,
    json: bool,
    /// Or else standard error.
    file: Option<File>,
}

impl Trace {
    pub fn new(rules: &[RuleEntry], request: &TraceRequest) -> Result<Trace, String> {
        let is_narrowed = !request.rules.is_empty() || !request.symbols.is_empty();
        let mut shown: Vec<bool> =
            rules.iter().map(|rule| if rule.bundled { request.bundled } else { !is_narrowed }).collect();
        let mut add = |wanted: &str, fits: fn(&RuleEntry, &str) -> bool| {
            let mut fitting = rules.iter().zip(&mut shown).filter(|(rule, _)| fits(rule, wanted)).peekable();
            fitting.peek().is_some().then(|| fitting.for_each(|(_, shown)| *shown = true))
        };
        for name in &request.rules {
            let problem =
                || format!("there is no rule `{name}`; give a rule's name, the FILE:LINE where it starts, or a FILE");
            add(name, RuleEntry::is_called).ok_or_else(problem)?;
        }
        for symbol in &request.symbols {
            add(symbol, RuleEntry::is_about).ok_or_else(|| format!("no rule has `{symbol}` as its head"))?;
        }
        let create = |path: &String| File::create(path).map_err(|error| format!("cannot write {path}: {error}"));
        Ok(Trace { shown, json: request.json, file: request.file.as_ref().map(create).transpose()? })
    }

    pub fn shows(&self, rule: usize) -> bool {
        self.shown[rule]
    }

    /// Writes a line at once, so that the trace of a goal that is killed is whole.
    pub fn write(&self, step: &Step, goal: u64, depth: usize, guard_of: Option<&RuleEntry>) -> io::Result<()> {
        let line = if self.json { json(step, goal, depth, guard_of) } else { line(step, depth, guard_of) };
        match self.file.as_ref() {
            Some(mut file) => file.write_all(line.as_bytes()),
            None => io::stderr().write_all(line.as_bytes()),
        }
    }
}

fn line(Step { number, rule, firing }: &Step, depth: usize, guard_of: Option<&RuleEntry>) -> String {
    let mut line = format!("{number:>5}  {}", "  ".repeat(depth.min(DEEPEST_INDENT)));
    line.extend((depth > DEEPEST_INDENT).then(|| format!("[{depth}] ")));
    _ = write!(line, "{rule}");
    line.extend(guard_of.map(|outer| format!(" in the guard of {outer}")));
    line.push_str(": ");
    line.extend((!firing.context.is_empty()).then(|| firing.context.join(" /\\ ") + " \\ "));
    _ = writeln!(line, "{} {} {}", firing.before, if rule.propagates { "==>" } else { "<=>" }, firing.after);
    line
}

fn json(Step { number, rule, firing }: &Step, goal: u64, depth: usize, guard_of: Option<&RuleEntry>) -> String {
    let fields = |rule: &RuleEntry| {
        let name = rule.name.map_or("null".to_owned(), |name| Quoted(name).to_string());
        format!(r#""rule":{name},"file":{},"line":{}"#, Quoted(rule.file), rule.line)
    };
    let context: Vec<String> = firing.context.iter().map(|conjunct| Quoted(conjunct).to_string()).collect();
    format!(
        r#"{{"goal":{goal},"step":{number},"depth":{depth},{},"propagates":{},"before":{},"after":{},"context":[{}],"guard_of":{}}}"#,
        fields(rule),
        rule.propagates,
        Quoted(&firing.before),
        Quoted(&firing.after),
        context.join(","),
        guard_of.map_or("null".to_owned(), |outer| format!("{{{}}}", fields(outer))),
    ) + "\n"
}

/// The report of `--max-steps`.
pub(super) fn last_firings(recorder: &Recorder) -> String {
    if recorder.last.is_empty() {
        return String::new();
    }
    let mut report = "the rules that fired last:\n".to_owned();
    report.extend(recorder.last.iter().map(|step| line(step, 0, None)));
    let own = recorder.rules.iter().zip(&recorder.counts).filter(|(rule, counts)| !rule.bundled && counts.firings > 0);
    if let Some((rule, counts)) = own.max_by_key(|(_, counts)| counts.last_step)
        && recorder.last.iter().all(|step| step.rule.bundled)
    {
        _ = writeln!(
            report,
            "these are bundled; of the program's own, {rule} fired last, at step {}",
            counts.last_step
        );
    }
    report
}

/// Reports go to standard error, so that standard output still holds just the results.
pub(super) fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
