//! One test binary, since each takes long to link.

mod calls;
mod command;
mod derived;
mod foreign;
mod hosts;
mod lazy;
mod limits;
mod modules;
#[cfg(target_os = "linux")]
mod process;
mod round_trip;
#[cfg(target_os = "linux")]
mod terminal;
mod threads;
mod variables;

use cadmium_runtime::Program;

/// Each line is `goal ==> normal form`.
fn check(program: &'static Program, cases: &str) {
    for case in cases.lines() {
        let (goal, expected) = case.split_once(" ==> ").expect("each line is a case");
        assert_eq!(program.normalise_str(goal).as_deref(), Ok(expected), "{}", goal.trim());
    }
}

#[test]
fn misuse_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/misuse/*.rs");
}
