//! The command `cadmium-gen`: generate a crate, or do what a subcommand says.

mod arguments;
mod cache;
mod prove;
mod run;
mod toolchain;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use annotate_snippets::Renderer;

use crate::diagnostics::{Diagnostic, Report};
use crate::lsp;
use crate::output::{Crate, ForeignFile, Names, Purpose};
use arguments::{Action, Destination, Program, Programs};
use cache::Cache;

pub fn main() -> ExitCode {
    let outcome = match arguments::parse() {
        Action::Generate(program, destination) => generate(&program, &destination),
        Action::Check(program) => check(&program),
        Action::Prove(request) => prove::run(&request),
        Action::Run { program, passed_on } => run::run(program, &passed_on),
        Action::Test { program, coverage, passed_on } => run::test(program, coverage, passed_on),
        Action::Lsp(programs) => serve(programs),
    };
    outcome.unwrap_or_else(|report| {
        show(&report);
        ExitCode::FAILURE
    })
}

fn check(program: &Program) -> Result<ExitCode, Report> {
    let mut report = Report::default();
    program.job().check(&mut report);
    show_warnings(report).map(|()| ExitCode::SUCCESS)
}

fn serve(programs: Programs) -> Result<ExitCode, Report> {
    // Without a cache there is no file to show for a bundled module, which is no reason to refuse all else.
    let bundled_folder = Cache::locate().map_or_else(|_| "<bundled>".into(), |cache| cache.bundled_modules());
    Ok(lsp::serve(lsp::Settings { job: programs.job(), bundled_folder })?)
}

fn generate(program: &Program, destination: &Destination) -> Result<ExitCode, Report> {
    let names = destination.name.as_deref().map_or_else(|| Names::after_file(&program.path), Names::new)?;
    standalone(program, &names, Purpose::Shipping)?.write(&destination.output)?;
    Ok(ExitCode::SUCCESS)
}

/// The files of a program's crate.
fn standalone(program: &Program, names: &Names, purpose: Purpose) -> Result<Crate, Report> {
    let otherwise = if purpose == Purpose::Shipping { ForeignFile::Starter } else { ForeignFile::Missing };
    let read = |path| std::fs::read_to_string(path).map_err(|error| Diagnostic::io("read", path, &error));
    let foreign = program.foreign.as_deref().map(read).transpose()?.map_or(otherwise, ForeignFile::Copy);
    let (job, mut report) = (program.job(), Report::default());
    match job.compile(&mut report).and_then(|compiled| Crate::new(names, &job, compiled, foreign, purpose, &mut report))
    {
        Some(standalone) => show_warnings(report).map(|()| standalone),
        None => Err(report),
    }
}

/// Hands back a report that has errors, and shows one that has none.
fn show_warnings(report: Report) -> Result<(), Report> {
    if report.has_errors() {
        return Err(report);
    }
    show(&report);
    Ok(())
}

fn show(report: &Report) {
    if !report.diagnostics.is_empty() {
        let mut stderr = std::io::stderr();
        let colour = stderr.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        // With standard error closed, the exit status is all that is left to say.
        let _ = writeln!(stderr, "{}", report.render(&renderer));
    }
}
