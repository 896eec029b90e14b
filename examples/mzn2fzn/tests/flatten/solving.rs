//! The solutions of a model, by the small solver here and by Gecode where it is installed.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::ops::RangeInclusive;
use std::process::{Command, Stdio};

use mzn2fzn::Source;

use crate::enumerator;

/// The values of each output variable or array, with Booleans as 0 and 1.
pub type Solution = BTreeMap<String, Vec<i64>>;

pub fn flatten(model: &str) -> String {
    mzn2fzn::flatten(vec![Source::new("model.mzn", model)]).unwrap_or_else(|error| panic!("{error}\nin {model}"))
}

pub fn solutions(model: &str) -> BTreeSet<Solution> {
    let flatzinc = flatten(model);
    let found = enumerator::solutions(&flatzinc);
    if let Some(theirs) = gecode(&flatzinc) {
        assert_eq!(found, theirs.into_iter().collect(), "Gecode disagrees on\n{flatzinc}");
    }
    found
}

/// All solutions, or for an objective ever better ones. `None` without Gecode.
pub fn gecode(flatzinc: &str) -> Option<Vec<Solution>> {
    let mut solver =
        Command::new("fzn-gecode").args(["-a", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    solver.stdin.take().unwrap().write_all(flatzinc.as_bytes()).unwrap();
    let output = solver.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && text.contains("====="), "Gecode rejects\n{flatzinc}");
    let mut blocks: Vec<&str> = text.split("----------").collect();
    blocks.pop();
    Some(blocks.iter().map(|block| block.lines().filter_map(assignment).collect()).collect())
}

fn assignment(line: &str) -> Option<(String, Vec<i64>)> {
    let (name, value) = line.split_once(" = ")?;
    let words = value.rsplit('[').next()?.split([',', ' ', ']', ')', ';']);
    Some((name.to_owned(), words.filter_map(enumerator::constant).collect()))
}

/// Checks a constraint on the variables `a`, `b`, ..., which are also the array `x`, against what it should mean:
/// at the root, negated, and reified. Items before the last `;` are declared first.
#[track_caller]
pub fn means<const N: usize>(domain: RangeInclusive<i64>, text: &str, meaning: impl Fn([i64; N]) -> bool) {
    check(&domain, text, "@", &meaning);
    check(&domain, text, "not (@)", |values| !meaning(values));
    check(&domain, text, "(@) <-> a mod 2 = 0", |values| meaning(values) == (values[0] % 2 == 0));
}

/// As [`means`], for a constraint that may only stand in a positive context.
#[track_caller]
pub fn positively_means<const N: usize>(domain: RangeInclusive<i64>, text: &str, meaning: impl Fn([i64; N]) -> bool) {
    check(&domain, text, "@", &meaning);
    check(&domain, text, "(@) \\/ a = 1", |values| meaning(values) || values[0] == 1);
}

#[track_caller]
fn check<const N: usize>(domain: &RangeInclusive<i64>, text: &str, position: &str, meaning: impl Fn([i64; N]) -> bool) {
    let names = &["a", "b", "c", "d", "e"][..N];
    let (items, constraint) = text.rsplit_once(';').unwrap_or(("", text));
    let variables: String =
        names.iter().map(|name| format!("var {}..{}: {name}; ", domain.start(), domain.end())).collect();
    let constraint = position.replace('@', constraint);
    let model =
        format!("{variables} array[int] of var int: x = [{}]; {items}; constraint {constraint};", names.join(", "));

    let found: BTreeSet<[i64; N]> =
        solutions(&model).iter().map(|solution| std::array::from_fn(|index| solution[names[index]][0])).collect();
    let size = domain.end() - domain.start() + 1;
    let tuple = |number: i64| std::array::from_fn(|index| domain.start() + number / size.pow(index as u32) % size);
    let expected: BTreeSet<[i64; N]> = (0..size.pow(N as u32)).map(tuple).filter(|&values| meaning(values)).collect();
    let wrong: Vec<_> = found.symmetric_difference(&expected).take(5).collect();
    assert!(wrong.is_empty(), "{model}\nis wrong on {wrong:?}:\n{}", flatten(&model));
}
