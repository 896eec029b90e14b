//! A test for each case and strategy that build.rs found.
#![deny(warnings)]
#![forbid(unsafe_code)]

use std::fmt::Write;
use std::fs;
use std::path::Path;

use cadmium_runtime::Error;
use cadmium_runtime::syntax::Goals;

macro_rules! case {
    ($name:ident, $program:literal) => {
        cadmium_runtime::include_program!($name);

        #[test]
        fn $name() {
            check(Path::new($program), $name::normalise_str);
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/tests.rs"));

fn check(program: &Path, normalise: fn(&str) -> Result<String, Error>) {
    let goals = fs::File::open(program.with_extension("in")).expect("the goals can be read");
    let expected = fs::read_to_string(program.with_extension("exp")).expect("the results can be read");
    let mut expected = expected.lines();
    let mut differences = String::new();
    for goal in Goals::new(goals) {
        let goal = goal.expect("the goals can be read").expect("the goals are text").text;
        let result = match normalise(&goal) {
            Ok(normal_form) => format!("{normal_form}."),
            Err(error) => format!("error: {error}"),
        };
        let wanted = expected.next().unwrap_or("nothing");
        if result != wanted {
            writeln!(differences, "    goal: {}\nexpected: {wanted}\n     got: {result}\n", goal.trim()).unwrap();
        }
    }
    assert!(differences.is_empty(), "{}\n{differences}", program.display());
    assert_eq!(expected.next(), None, "{} has more results than goals", program.display());
}
