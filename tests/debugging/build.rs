//! Makes a debug build of each program under test, and a table of them. README.md describes the cases.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use cadmium_gen::{Builder, Strategy};

/// Between them these have every kind of search.
const WATCHED: &str = "annotations_patterns context_cc_and_top_level matching_bound_and_split propagation_leq";

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let watched = env::var("CADMIUM_CASES").unwrap_or_else(|_| WATCHED.to_owned());
    println!("cargo::rerun-if-env-changed=CADMIUM_CASES");
    println!("cargo::rerun-if-changed=cases");

    // Each with its strategy, and whether it is from tests/programs.
    let mut builds = Vec::new();
    for transcript in files(Path::new("cases"), "txt")? {
        let text = fs::read_to_string(&transcript)?;
        let strategies = text.lines().filter_map(|line| line.strip_prefix("$ ")?.split(' ').next());
        let build = |strategy: &str| (transcript.with_extension("cd"), strategy.to_owned(), false);
        builds.extend(strategies.flat_map(|list| list.split(',')).map(build));
    }
    for folder in fs::read_dir("../programs/cases")? {
        let folder = folder?.path();
        for program in files(&folder, "in")?.iter().map(|goals| goals.with_extension("cd")) {
            if watched.split(' ').any(|part| format!("{}_{}", stem(&folder), stem(&program)).contains(part)) {
                let text = String::from_utf8_lossy(&fs::read(&program)?).into_owned();
                let strategies = text.lines().find_map(|line| line.strip_prefix("% strategies:")).unwrap_or("eager");
                builds.extend(strategies.split_whitespace().map(|name| (program.clone(), name.to_owned(), true)));
            }
        }
    }
    builds.sort();
    builds.dedup();

    let (mut modules, mut table, mut list) = (String::new(), String::new(), String::new());
    for (number, (program, strategy, is_watched)) in builds.iter().enumerate() {
        let (module, key) = (format!("build_{number}"), format!("{strategy} {}", program.display()));
        let builder = Builder::new(program).show_warnings(false).output(out_dir.join(format!("{module}.rs")));
        match strategy.as_str() {
            "eager" => builder.debug(true),
            "basic" => builder.debug(true).strategy(Strategy::Basic),
            "lazy" => builder.debug(true).strategy(Strategy::Lazy),
            "ordinary" => builder,
            _ => return Err(format!("{key}: there is no such strategy").into()),
        }
        .build()?;
        writeln!(modules, "cadmium_runtime::include_program!({module});")?;
        writeln!(table, "({key:?}, &{module}::PROGRAM),")?;
        list.extend(is_watched.then(|| key + "\n"));
    }
    let table = format!("static BUILDS: &[(&str, &cadmium_runtime::Program)] = &[\n{table}];\n");
    fs::write(out_dir.join("builds.rs"), modules + &table)?;
    Ok(fs::write(out_dir.join("watched.txt"), list)?)
}

fn files(folder: &Path, extension: &str) -> std::io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    Ok(paths.into_iter().filter(|path| path.extension().is_some_and(|end| end == extension)).collect())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
