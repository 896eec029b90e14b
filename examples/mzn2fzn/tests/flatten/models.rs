//! The models of the benchmark, at small sizes.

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
