//! Compiles each case under each of its strategies, and writes a test for it. README.md describes a case.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use std::{env, fs};

use cadmium_gen::{Builder, Strategy};

const STRATEGIES: [(&str, Strategy); 3] =
    [("eager", Strategy::Eager), ("basic", Strategy::Basic), ("lazy", Strategy::Lazy)];
const DEFAULT_STRATEGIES: &str = "eager basic lazy";
const REPEAT: &str = "% repeat ";

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let only = env::var("CADMIUM_CASES").unwrap_or_default();
    println!("cargo::rerun-if-env-changed=CADMIUM_CASES");
    println!("cargo::rerun-if-changed=cases");

    let mut folders = entries(Path::new("cases"))?;
    folders.push("../../examples".into());
    folders.push(extract_tutorial(&out_dir)?);
    println!("cargo::rerun-if-changed=../../examples");

    let mut tests = String::new();
    for folder in folders {
        for goals in entries(&folder)?.iter().filter(|file| file.extension().is_some_and(|end| end == "in")) {
            let case = format!("{}_{}", identifier(&folder), identifier(goals));
            if case.contains(&only) {
                tests += &compile(&case, &goals.with_extension("cd"), &out_dir)?;
            }
        }
    }
    Ok(fs::write(out_dir.join("tests.rs"), tests)?)
}

/// Makes a case of each program in the tutorial and the session that follows it. Returns their folder.
fn extract_tutorial(out_dir: &Path) -> Result<PathBuf, Box<dyn Error>> {
    const TUTORIAL: &str = "../../docs/tutorial.md";
    println!("cargo::rerun-if-changed={TUTORIAL}");
    let folder = out_dir.join("tutorial");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir(&folder)?;
    for (number, step) in fs::read_to_string(TUTORIAL)?.split("```prolog").skip(1).enumerate() {
        let [program, _, session, ..] = step.split("```").collect::<Vec<_>>()[..] else {
            return Err("a program of the tutorial has no session".into());
        };
        let (goals, results): (Vec<_>, Vec<_>) = session.lines().skip(1).partition(|line| line.starts_with("> "));
        let goals: Vec<_> = goals.iter().map(|goal| &goal[2..]).collect();
        for (extension, text) in [("cd", program), ("in", &goals.join("\n")), ("exp", &results.join("\n"))] {
            fs::write(folder.join(format!("{number}.{extension}")), text)?;
        }
    }
    Ok(folder)
}

/// Returns the source of the case's tests.
fn compile(case: &str, program: &Path, out_dir: &Path) -> Result<String, Box<dyn Error>> {
    let text = fs::read(program).map_err(|error| format!("{}: {error}", program.display()))?;
    let text = String::from_utf8_lossy(&text);
    let strategies = text.lines().find_map(|line| line.strip_prefix("% strategies:")).unwrap_or(DEFAULT_STRATEGIES);
    let written_out = out_dir.join(format!("{case}.cd"));
    let is_repetitive = text.contains(REPEAT);
    if is_repetitive {
        fs::write(&written_out, with_repetitions(&text))?;
        // Cargo watches the program, and would start over if it were newer than this run.
        fs::File::options().write(true).open(&written_out)?.set_modified(UNIX_EPOCH)?;
    }
    let mut tests = String::new();
    for name in strategies.split_whitespace() {
        let known = STRATEGIES.iter().find(|(known, _)| *known == name);
        let &(_, strategy) = known.ok_or_else(|| format!("{}: no strategy is called {name}", program.display()))?;
        let module = format!("{case}_{name}");
        Builder::new(if is_repetitive { &written_out } else { program })
            .strategy(strategy)
            .show_warnings(false)
            .output(out_dir.join(format!("{module}.rs")))
            .build()?;
        writeln!(tests, "case!({module}, {program:?});")?;
    }
    Ok(tests)
}

/// Writes out each line `% repeat COUNT: TEXT`, with the numbers from 0 in place of `#`.
fn with_repetitions(program: &str) -> String {
    let written_out = |line: &str| {
        let (count, text) = line.strip_prefix(REPEAT)?.split_once(": ")?;
        Some((0..count.parse().ok()?).map(|number: usize| text.replace('#', &number.to_string()) + "\n").collect())
    };
    program.lines().map(|line| written_out(line).unwrap_or_else(|| format!("{line}\n"))).collect()
}

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn identifier(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}
