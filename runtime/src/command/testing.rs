//! Runs a program's `pragma test`s: all of them for `cadmium-gen test`, or one for `cargo test`.

use super::Runner;
use super::options::{Format, Options, Use};
use super::report::{Closed, Report};
use crate::debug::{Catalogue, Session};
use crate::engine::Loaded;
use crate::run::Limits;
use crate::testing::Test;
use std::fmt::Write;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// `cargo test` has no option for it, and builds with little optimisation.
const CARGO_TIMEOUT: Duration = Duration::from_secs(60);

/// Runs the tests that the process's arguments select, and reports as `cargo test` does.
pub fn run_tests(program: &'static Loaded, catalogue: Option<Catalogue>, tests: &[Test]) -> ExitCode {
    super::serve(program, catalogue, Use::Tests, |options, session, report| {
        crate::library::divert_output();
        let mut runner = Runner::new(program, options.limits, Format::Text);
        runner.session = session;
        run_selected(&mut runner, tests, &options, report)
    })
}

/// What is to be said of the test, unless it passes.
pub fn run_test(program: &'static Loaded, test: &Test) -> Option<String> {
    let mut runner = Runner::new(program, Limits::new().timeout(CARGO_TIMEOUT), Format::Text);
    let failure = failure(&mut runner, test);
    runner.tidy();
    failure
}

fn run_selected(runner: &mut Runner, tests: &[Test], options: &Options, report: &mut Report) -> Result<(), Closed> {
    let is_selected = |test: &&Test| {
        let place = format!("{}:{}:", test.file, test.line);
        options.filters.is_empty()
            || options.filters.iter().any(|filter| place.contains(filter) || test.goal.contains(filter))
    };
    let (selected, start): (Vec<_>, _) = (tests.iter().filter(is_selected).collect(), Instant::now());
    report.write(&format!("\nrunning {} test{}\n", selected.len(), if selected.len() == 1 { "" } else { "s" }))?;
    let (mut details, mut names, mut failed) = (String::new(), String::new(), 0);
    for test in &selected {
        let failure = failure(runner, test);
        report.write(&format!("test {test} ... {}\n", if failure.is_some() { "FAILED" } else { "ok" }))?;
        runner.conclude();
        if let Some(failure) = failure {
            failed += 1;
            report.note_failure();
            _ = write!(details, "\n---- {}:{} ----\n{failure}", test.file, test.line);
            _ = writeln!(names, "    {test}");
        }
    }
    if failed > 0 {
        report.write(&format!("\nfailures:\n{details}\nfailures:\n{names}"))?;
    }
    report.write(&format!(
        "\ntest result: {}. {} passed; {failed} failed; {} filtered out; finished in {:.2}s\n\n",
        if failed > 0 { "FAILED" } else { "ok" },
        selected.len() - failed,
        tests.len() - selected.len(),
        start.elapsed().as_secs_f64(),
    ))?;
    report.write(&runner.session.as_ref().and_then(Session::coverage).unwrap_or_default())
}

fn failure(runner: &mut Runner, test: &Test) -> Option<String> {
    let outcome = runner.attempt(|engine, session| super::watched(engine, session, || test.mismatch(engine)));
    let (lines, found) = outcome.unwrap_or_else(|failure| (Some(format!("   error: {}\n", failure.message)), None));
    *runner.last_result = found;
    Some(test.expectation() + &lines?)
}
