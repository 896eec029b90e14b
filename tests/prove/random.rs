//! On random programs, the model contradicts no "yes" and bears out every witness.
//!
//! `CADMIUM_SEED` is the first seed, and `CADMIUM_PROOFS` the number of programs.

use std::collections::BTreeMap;

use cadmium_model::Claims;
use serde_json::Value;

use crate::findings;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("the setting is a number"))
}

fn text(value: &Value) -> &str {
    value.as_str().expect("it is a string")
}

#[test]
fn the_model_bears_out_every_answer() {
    let (first, count) = (setting("CADMIUM_SEED", 0), setting("CADMIUM_PROOFS", 100));
    let (mut confirmed, mut faults) = (BTreeMap::new(), String::new());
    for seed in first..first + count {
        let claims = Claims::about_random_program(seed);
        let found = findings(&claims.program.to_string(), 0.5);
        let (termination, confluence) = (&found["termination"], &found["confluence"]);
        let mut verdicts = Vec::new();
        match text(&termination["answer"]) {
            "yes" => verdicts.push(("ends", claims.every_goal_ends())),
            "no" => verdicts.push(("loops", claims.never_ends(text(&termination["goal"])))),
            _ => {}
        }
        match text(&confluence["answer"]) {
            "yes" => verdicts.push(("confluent", claims.is_confluent())),
            "no" => {
                let forks = confluence["overlaps"].as_array().unwrap().iter().filter(|fork| fork["results"].is_array());
                let results = |fork| [0, 1].map(|side| text(&Value::get(fork, "results").unwrap()[side]));
                verdicts.extend(forks.map(|fork| ("forks", claims.gives_both(text(&fork["goal"]), results(fork)))));
            }
            _ => {}
        }
        for (kind, verdict) in verdicts {
            match verdict {
                Ok(is_followed) => *confirmed.entry(kind).or_insert(0) += u64::from(is_followed),
                Err(fault) => faults += &format!("seed {seed}, claim \"{kind}\": {fault}\n{}\n", claims.program),
            }
        }
    }
    println!("{confirmed:?}");
    assert!(faults.is_empty(), "{faults}");
    assert!(
        confirmed.len() == 4 && confirmed.values().all(|&times| times >= count / 25),
        "too few claims: {confirmed:?}"
    );
}
