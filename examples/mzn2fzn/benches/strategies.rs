//! Times flattening beside MiniZinc where that is installed, and under `eager` beside `basic`.
//!
//! Words on the command line choose models by name.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use cadmium_runtime::Program;
use mzn2fzn::Source;
use wait4::Wait4;

#[cfg(basic_twin)]
cadmium_runtime::include_program!(basic);

#[cfg(basic_twin)]
static BASIC: Option<&Program> = Some(&basic::PROGRAM);
#[cfg(not(basic_twin))]
static BASIC: Option<&Program> = None;

/// A model with a large and a small instance. `basic` takes quadratic time, so it gets the small one.
type Workload = [&'static str; 3];

const WORKLOADS: &[Workload] = &[
    ["warehouses", "sites = 40; shops = 500;", "sites = 15; shops = 100;"],
    ["langford", "pairs = 70;", "pairs = 20;"],
    ["packing", "n = 25;", "n = 11;"],
    ["timetable", "classes = 20; subjects = 15; periods = 60;", "classes = 6; subjects = 8; periods = 24;"],
    ["radiation", "rows = 40; columns = 40; strongest = 10;", "rows = 14; columns = 14; strongest = 8;"],
    ["queens", "n = 200;", "n = 45;"],
    ["latin", "n = 40;", "n = 10;"],
];

/// With its own decompositions, as mzn2fzn has.
const MINIZINC_OPTIONS: &str = "--solver gecode -G std -c --no-output-ozn --output-fzn-to-stdout";

fn main() {
    let Some(twin) = BASIC else { return eprintln!("This measures only an optimised build: run `cargo bench`.") };
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let chosen = || WORKLOADS.iter().filter(|[name, ..]| wanted.is_empty() || wanted.iter().any(|word| word == name));

    println!("| Model | mzn2fzn | MiniZinc | Speed | Memory | Constraints |\n|---|--:|--:|--:|--:|--:|");
    chosen().for_each(|[name, large, _]| beside_minizinc(name, large));
    println!("\n| Model | Constraints | `eager` | `basic` | `basic` / `eager` |\n|---|--:|--:|--:|--:|");
    chosen().for_each(|[name, _, small]| beside_basic(twin, name, small));
}

fn path_of(model: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("models/{model}.mzn"))
}

/// The seconds and result of the fastest of three runs.
fn fastest<T>(mut run: impl FnMut() -> T) -> (f64, T) {
    let timed = |_| {
        let start = Instant::now();
        let result = run();
        (start.elapsed().as_secs_f64(), result)
    };
    (0..3).map(timed).min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are runs")
}

fn count_constraints(flatzinc: impl BufRead) -> usize {
    flatzinc.lines().filter(|line| line.as_ref().expect("FlatZinc is text").starts_with("constraint")).count()
}

/// The peak megabytes and the constraints of a process that prints FlatZinc, or `None` if it is not installed.
fn process(program: &str, options: &str, model: &str, data: &str) -> Option<(u64, usize)> {
    let mut command = Command::new(program);
    command.args(options.split_whitespace()).args(["-D", data]).arg(path_of(model));
    let mut child = command.stdout(Stdio::piped()).spawn().ok()?;
    let constraints = count_constraints(BufReader::new(child.stdout.take()?));
    let end = child.wait4().expect("the process was started");
    assert!(end.status.success(), "{program} fails on {model}");
    Some((end.rusage.maxrss >> 20, constraints))
}

fn beside_minizinc(model: &str, data: &str) {
    let (ours, result) = fastest(|| process(env!("CARGO_BIN_EXE_mzn2fzn"), "", model, data));
    let (memory, size) = result.expect("cargo has built the binary");
    match fastest(|| process("minizinc", MINIZINC_OPTIONS, model, data)) {
        (theirs, Some((their_memory, their_size))) => println!(
            "| {model} | {ours:.2} s | {theirs:.2} s | {:.1}x | {memory} / {their_memory} MB | {size} / {their_size} |",
            theirs / ours
        ),
        (_, None) => println!("| {model} | {ours:.2} s | - | - | {memory} MB | {size} |"),
    }
}

fn beside_basic(twin: &'static Program, model: &str, data: &str) {
    let inputs = || vec![Source::read(&path_of(model)).expect("the model exists"), Source::new("-D", data)];
    let (eager, flatzinc) = fastest(|| mzn2fzn::flatten(inputs()).expect("the model is sound"));
    let (basic, _) = fastest(|| mzn2fzn::flatten_by(twin, inputs()).expect("the model is sound"));
    let (size, ratio) = (count_constraints(flatzinc.as_bytes()), basic / eager);
    println!("| {model} | {size} | {:.0} ms | {:.0} ms | {ratio:.0} |", eager * 1e3, basic * 1e3);
}
