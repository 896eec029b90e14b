//! `cadmium-gen prove`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::check::check;
use crate::desugar::desugar;
use crate::diagnostics::{Diagnostic, Report};
use crate::load::load;
use crate::pipeline::on_large_stack;
use crate::prove::prove;

#[derive(Debug, Args)]
pub struct Request {
    /// The program's file
    #[arg(value_name = "PROGRAM")]
    path: PathBuf,
    /// Also look for imports in this folder
    #[arg(short = 'I', long = "import-dir", value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    /// Answer "maybe" rather than search for longer
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    timeout: Duration,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Fail unless these are proved
    #[arg(long, value_name = "PROPERTIES", value_enum, value_delimiter = ',')]
    require: Vec<Property>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Property {
    /// Every goal ends under the eager strategy
    Termination,
    /// A goal has one result, whichever rule is applied and wherever
    Confluence,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above zero")
}

pub fn run(request: &Request) -> Result<ExitCode, Report> {
    let mut report = Report::default();
    let findings = on_large_stack(|| {
        let clauses = load(&request.path, &request.import_folders, &mut report);
        let checked = check(&clauses, &mut report);
        (!report.has_errors()).then(|| prove(&desugar(&checked.program), request.timeout))
    })?;
    let Some(findings) = findings else { return Err(report) };

    let answers = if request.json { &findings.json } else { &findings.text };
    match std::io::stdout().write_all(answers.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            return Err(Diagnostic::unplaced(format!("cannot write the answers: {error}")).into());
        }
        _ => {}
    }
    let properties = [
        (Property::Termination, "termination", findings.ends),
        (Property::Confluence, "confluence", findings.is_confluent),
    ];
    for (_, name, _) in
        properties.iter().filter(|(property, _, is_proved)| !is_proved && request.require.contains(property))
    {
        report.diagnostics.push(Diagnostic::unplaced(format!("{name} is required, but was not proved")));
    }
    if report.has_errors() { Err(report) } else { Ok(ExitCode::SUCCESS) }
}
