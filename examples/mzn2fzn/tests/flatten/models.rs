//! Whole models: those of the benchmark at small sizes, and those of `tests/models`.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use crate::solving::{flatten, gecode, solutions};

fn model(name: &str, data: &str) -> String {
    std::fs::read_to_string(format!("{}/models/{name}.mzn", env!("CARGO_MANIFEST_DIR"))).unwrap() + data
}

#[test]
fn numbers_of_solutions() {
    assert_eq!(solutions(&model("queens", "n = 6;")).len(), 4);
    assert_eq!(solutions(&model("langford", "pairs = 4;")).len(), 1);
    assert_eq!(solutions(&model("latin", "n = 4;")).len(), 8);
    assert_eq!(solutions(&model("timetable", "classes = 2; subjects = 1; periods = 3;")).len(), 1);
}

/// MiniZinc's own FlatZinc, or `None` if it is not installed.
fn minizinc(model: &Path) -> Option<String> {
    let options = "--solver gecode -G std --output-mode dzn -c --no-output-ozn --output-fzn-to-stdout";
    let output = Command::new("minizinc").args(options.split(' ')).arg(model).output().ok()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

/// Each model ends with the number of solutions that MiniZinc finds. Without Gecode they are only flattened.
#[test]
fn solutions_are_those_of_minizinc() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models")).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let Some(ours) = gecode(&flatten(&text)).map(BTreeSet::from_iter) else { continue };
        assert_eq!(text.lines().last().unwrap(), format!("% {} solutions", ours.len()), "{}", path.display());
        if let Some(theirs) = minizinc(&path).and_then(|flatzinc| gecode(&flatzinc)) {
            assert_eq!(ours, BTreeSet::from_iter(theirs), "{}", path.display());
        }
    }
}

#[test]
fn optima() {
    for (name, data, objective, optimum) in [
        ("warehouses", "sites = 3; shops = 5;", "cost", 145),
        ("packing", "n = 5;", "size", 9),
        ("radiation", "rows = 3; columns = 3; strongest = 3;", "time", 3),
    ] {
        let flatzinc = flatten(&model(name, data));
        assert!(flatzinc.ends_with(&format!(" minimize {objective};\n")), "{name}");
        if let Some(found) = gecode(&flatzinc) {
            assert_eq!(found.last().unwrap()[objective], [optimum], "{name}");
        }
    }
}
