//! Times flattening under `eager` and `basic`, beside MiniZinc where it is installed.
//!
//! Words on the command line choose models by name.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use cadmium_runtime::Program;
use mzn2fzn::{Error, Source};

#[cfg(basic_twin)]
cadmium_runtime::include_program!(basic);

#[cfg(basic_twin)]
static BASIC: Option<&Program> = Some(&basic::PROGRAM);
#[cfg(not(basic_twin))]
static BASIC: Option<&Program> = None;

const INSTANCES: &[(&str, &str)] = &[
    ("queens", "n = 120;"),
    ("langford", "pairs = 60;"),
    ("warehouses", "sites = 40; shops = 300;"),
    ("packing", "n = 22;"),
    ("timetable", "classes = 12; subjects = 10; periods = 40;"),
    ("radiation", "rows = 30; columns = 30; strongest = 10;"),
    ("latin", "n = 25;"),
];

fn main() {
    let Some(twin) = BASIC else { return eprintln!("This measures only an optimised build: run `cargo bench`.") };
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    println!("| Model | Constraints | `eager` | `basic` | MiniZinc | `basic` / `eager` | MiniZinc / `eager` |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (name, data) in INSTANCES.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("models/{name}.mzn"));
        let (eager, constraints) = fastest(|| ours(mzn2fzn::flatten, &path, data));
        let (basic, _) = fastest(|| ours(|inputs| mzn2fzn::flatten_by(twin, inputs), &path, data));
        let (peer, installed) = fastest(|| minizinc(&path, data));
        let (peer, gain) = match installed {
            true => (format!("{:.0} ms", peer * 1e3), format!("{:.1}", peer / eager)),
            false => ("-".into(), "-".into()),
        };
        let (slowdown, eager, basic) = (basic / eager, eager * 1e3, basic * 1e3);
        println!("| {name} | {constraints} | {eager:.0} ms | {basic:.0} ms | {peer} | {slowdown:.1} | {gain} |");
    }
}

/// The seconds and result of the fastest of three runs, or of the first if that is long.
fn fastest<T>(run: impl Fn() -> T) -> (f64, T) {
    let timed = || {
        let start = Instant::now();
        let result = run();
        (start.elapsed().as_secs_f64(), result)
    };
    let (first, result) = timed();
    (if first > 2.0 { first } else { first.min(timed().0).min(timed().0) }, result)
}

/// From reading the model to the FlatZinc text, of which it counts the constraints.
fn ours(flatten: impl Fn(Vec<Source>) -> Result<String, Error>, model: &Path, data: &str) -> usize {
    let flatzinc = Source::read(model).and_then(|model| flatten(vec![model, Source::new("-D", data)]));
    flatzinc.unwrap_or_else(|error| panic!("{error}")).lines().filter(|line| line.starts_with("constraint")).count()
}

/// The whole process, with MiniZinc's own decompositions. False if it is not installed.
fn minizinc(model: &Path, data: &str) -> bool {
    let options = ["--solver", "gecode", "-G", "std", "-c", "--no-output-ozn", "--output-fzn-to-stdout", "-D", data];
    let Ok(output) = Command::new("minizinc").args(options).arg(model).output() else { return false };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    true
}
