//! `cargo bench [FILTER...]` races the programs in benches/, or those whose `folder/name` contains a filter.
//!
//! A workload is `NAME.cd` with its goal in `NAME.in`. Its twins are `NAME.maude`, `NAME.pl`, `NAME.hs`,
//! `NAME.frm` and `NAME.rs`. A run that races them all draws the chart in docs/.

mod chart;
mod contestant;
mod measure;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use contestant::Contestant;
use measure::{Race, Run};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// For each rival, how many times as long as `eager` it took on each workload.
type Ratios = BTreeMap<&'static str, Vec<(String, f64)>>;

struct Suite {
    folder: &'static str,
    title: &'static str,
    /// The strategy that `eager` is compared with. Without one it is the workload's twins.
    rival: Option<&'static str>,
}

const SUITES: &[Suite] = &[
    Suite { folder: "rewriting", title: "Plain and AC rewriting (2008, Figure 3(a))", rival: None },
    Suite { folder: "races", title: "Large AC terms and CHR programs", rival: None },
    Suite { folder: "specialists", title: "Facts, algebra and tables, beside the specialists", rival: None },
    Suite { folder: "declarations", title: "Segments and optional operands", rival: None },
    Suite { folder: "events", title: "With and without events (2008, Figure 3(b))", rival: Some("basic") },
    Suite { folder: "laziness", title: "Eager and lazy", rival: Some("lazy") },
];

fn main() -> ExitCode {
    let (flags, filters): (Vec<String>, Vec<String>) = env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this too, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    match run(&filters).and_then(|()| race_embedded(&filters)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// This race is within one process, so it is a benchmark of the crate that embeds its rules.
fn race_embedded(filters: &[String]) -> Result<()> {
    if !filters.is_empty() && !filters.iter().any(|filter| "embedded/filter".contains(filter.as_str())) {
        return Ok(());
    }
    println!("\nA Rust type, rewritten by rules and by a hand-written `match`\n");
    let mut cargo = std::process::Command::new(env!("CARGO"));
    let status = cargo.args(["bench", "-q", "-p", "embedded-simplifier", "--bench", "filter"]).status()?;
    if status.success() { Ok(()) } else { Err("the race in examples/embedded failed".into()) }
}

fn run(filters: &[String]) -> Result<()> {
    let (mut beside_peers, mut is_complete) = (Ratios::new(), true);
    for suite in SUITES {
        let ratios = suite.run(filters)?;
        if suite.rival.is_none() {
            let is_raced = |program: &PathBuf| ratios.values().flatten().any(|race| race.0 == name(program));
            is_complete &= suite.programs(&[])?.iter().all(is_raced);
            ratios.into_iter().for_each(|(peer, races)| beside_peers.entry(peer).or_default().extend(races));
        }
    }
    if is_complete {
        fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/speed.svg"), chart::draw(&beside_peers))?;
    }
    Ok(())
}

impl Suite {
    fn run(&self, filters: &[String]) -> Result<Ratios> {
        let programs = self.programs(filters)?;
        if programs.is_empty() {
            return Ok(Ratios::new());
        }
        println!("\n{}\n", self.title);
        println!("{:16}{:>20}  {:9}{:>20}{:>16}", "workload", "eager", "rival", "", "rival / eager");
        let mut ratios = Ratios::new();
        for program in &programs {
            self.race(program, &mut ratios).map_err(|error| format!("{}: {error}", name(program)))?;
        }
        for (rival, ratios) in ratios.iter().filter(|(_, ratios)| ratios.len() > 1) {
            let mean = (ratios.iter().map(|race| race.1.ln()).sum::<f64>() / ratios.len() as f64).exp();
            println!("{:38}{rival:29}{mean:15.2}x", "geometric mean");
        }
        Ok(ratios)
    }

    fn programs(&self, filters: &[String]) -> Result<Vec<PathBuf>> {
        let mut programs = Vec::new();
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(self.folder))? {
            let path = entry?.path();
            let label = format!("{}/{}", self.folder, name(&path));
            let is_wanted = filters.is_empty() || filters.iter().any(|filter| label.contains(filter));
            if is_wanted && path.extension().is_some_and(|extension| extension == "in") {
                programs.push(path.with_extension("cd"));
            }
        }
        programs.sort();
        Ok(programs)
    }

    /// Prints a row for each rival, and our own time even if none is installed.
    fn race(&self, program: &Path, ratios: &mut Ratios) -> Result<()> {
        let eager = Contestant::compiled(program, "eager")?;
        let rivals = match self.rival {
            Some(strategy) => vec![Contestant::compiled(program, strategy)?],
            None => Contestant::twins(program)?,
        };
        let (rivals, missing): (Vec<_>, Vec<_>) = rivals.into_iter().partition(|rival| rival.is_installed);
        if rivals.is_empty() {
            println!("{:16}{}", name(program), Run::alone(&eager)?);
        }
        for rival in missing {
            println!("{:38}{} is not installed: skipped", name(program), rival.name);
        }
        for rival in rivals {
            let Race { runs: [ours, theirs], ratio } = Race::between([&eager, &rival])?;
            if ours.answer != theirs.answer {
                return Err(format!("eager answers `{}`, but {} `{}`", ours.answer, rival.name, theirs.answer).into());
            }
            println!("{:16}{ours}  {:9}{theirs}{ratio:15.2}x", name(program), rival.name);
            ratios.entry(rival.name).or_default().push((name(program), ratio));
        }
        Ok(())
    }
}

fn name(program: &Path) -> String {
    program.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
