//! The command line.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use mzn2fzn::Source;

/// Flattens a MiniZinc model to FlatZinc.
#[derive(Parser)]
#[command(version)]
struct Options {
    /// The model, and its data files
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// More data, such as 'n=8;'
    #[arg(short = 'D', value_name = "DATA")]
    data: Vec<String>,
    /// Where to write the FlatZinc [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(Options { inputs, data, output }: Options) -> Result<(), Box<dyn std::error::Error>> {
    let mut sources = inputs.iter().map(|path| Source::read(path)).collect::<Result<Vec<_>, _>>()?;
    sources.extend(data.into_iter().map(|text| Source::new("-D", text)));
    let flatzinc = mzn2fzn::flatten(sources)?;
    let (written, name) = match output {
        Some(path) => (std::fs::write(&path, flatzinc), path.display().to_string()),
        None => (std::io::stdout().write_all(flatzinc.as_bytes()), "the output".to_owned()),
    };
    Ok(written.map_err(|error| format!("error: cannot write {name}: {error}"))?)
}
