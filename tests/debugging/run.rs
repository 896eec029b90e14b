//! Runs the binaries that build.rs made.

use std::io::Read;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

fn binary(build: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_debug-builds"));
    command.env("BUILD", build);
    command
}

/// Both output streams as a terminal would show them, without the figures that vary.
fn shown(mut command: Command) -> String {
    let (mut reader, writer) = io::pipe().unwrap();
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    let status = child.wait().unwrap().code().expect("no signal ends it");
    text.extend((status != 0).then(|| format!("[exit status {status}]\n")));
    let steady = |line: &str| match line.starts_with("time:") || line.starts_with("peak memory:") {
        true => line.replace(|c: char| c.is_ascii_digit(), "#") + "\n",
        false => format!("{line}\n"),
    };
    text.lines().map(steady).collect()
}

/// What stands in a transcript for one of its `$` lines.
fn replay(program: &Path, line: &str) -> String {
    let (words, goals) = line.split_once(" -e ").expect("a command has goals");
    let words: Vec<&str> = words.split(' ').collect();
    let outputs = words[1].split(',').map(|strategy| {
        let mut command = binary(&format!("{strategy} {}", program.display()));
        command.args(&words[2..]).args(["-e", goals]);
        shown(command)
    });
    let mut outputs: Vec<String> = outputs.collect();
    outputs.dedup();
    format!("{line}\n{}", outputs.join("[but under the next strategy]\n"))
}

#[test]
fn transcripts() {
    let mut wrong = String::new();
    let files = fs::read_dir("cases").unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|end| end == "txt")) {
        let expected = fs::read_to_string(&file).unwrap();
        let commands = expected.lines().filter(|line| line.starts_with("$ "));
        let parts: Vec<String> = commands.map(|line| replay(&file.with_extension("cd"), line)).collect();
        if env::var("SNAPSHOTS").is_ok_and(|value| value == "overwrite") {
            fs::write(&file, parts.join("\n")).unwrap();
        } else if parts.join("\n") != expected {
            wrong += &format!("{} would now be:\n{}\n", file.display(), parts.join("\n"));
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn watching_changes_no_result() {
    for build in include_str!(concat!(env!("OUT_DIR"), "/watched.txt")).lines() {
        let program = Path::new(build.split_once(' ').unwrap().1);
        let expected = fs::read_to_string(program.with_extension("exp")).unwrap();
        let results: Vec<&str> = expected.lines().filter(|line| !line.starts_with("error: ")).collect();
        let output = binary(build).args(["--trace", "--why", "--stats"]).arg(program.with_extension("in")).output();
        let (out, reports) = output.map(|output| (output.stdout, String::from_utf8(output.stderr).unwrap())).unwrap();
        assert_eq!(String::from_utf8(out).unwrap().lines().collect::<Vec<_>>(), results, "{build}");
        assert!(!reports.contains("panicked") && !reports.contains("it matches now"), "{build}\n{reports}");
    }
}

#[test]
fn a_trace_can_go_to_a_file() {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("trace.txt");
    let mut command = binary("eager cases/functions.cd");
    command.arg("--trace-file").arg(&file).args(["-e", "fact(0)"]);
    assert_eq!(shown(command), "1.\n");
    assert_eq!(fs::read_to_string(file).unwrap(), "    1  base (functions.cd:3): fact(0) <=> 1\n");
}
