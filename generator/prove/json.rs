//! The findings for a program to read.

use serde_json::{Value, json};

use super::confluence::{Confluence, Fork, ForkKind};
use super::system::Gap;
use super::termination::{Group, Termination};
use super::terms::{Term, text_of};
use super::theory::Theory;

pub fn render(theory: &Theory, termination: &Termination, confluence: &Confluence) -> String {
    let rule = |index: &usize| {
        let source = &theory.rules[*index].source;
        json!({"file": source.file, "line": source.line, "text": source.text})
    };
    let shown = |term: &Term| text_of(term, &theory.operators);
    let rules = |indices: &[usize]| Value::from_iter(indices.iter().map(rule));
    let gaps =
        |gaps: &[Gap]| Value::from_iter(gaps.iter().map(|gap| json!({"rule": rule(&gap.rule), "has": gap.feature})));
    let groups = |groups: &[Group]| {
        Value::from_iter(groups.iter().map(|group| json!({"symbols": group.symbols, "smaller": group.measures})))
    };
    let fork = |fork: &Fork| {
        let ends = Value::from_iter(fork.branches.iter().map(|(_, end)| shown(end)));
        let by = Value::from_iter(fork.branches.iter().map(|(by, _)| by.as_ref().map(rule)));
        let mut object = json!({"goal": shown(&fork.goal), "rules": by, "open": fork.kind == ForkKind::Open});
        object[if fork.kind == ForkKind::Endless { "reducts" } else { "results" }] = ends;
        object
    };
    let termination = match termination {
        Termination::Yes(proved) => json!({"answer": "yes", "groups": groups(proved)}),
        Termination::No(found) => json!({"answer": "no", "goal": shown(&found.goal), "rules": rules(&found.rules)}),
        Termination::Maybe { proved, left, gaps: unmodelled } => {
            json!({"answer": "maybe", "groups": groups(proved), "rules": rules(left), "unmodelled": gaps(unmodelled)})
        }
    };
    let confluence = match confluence {
        Confluence::Yes(reason) => json!({"answer": "yes", "reason": reason}),
        Confluence::No(forks) => {
            let mut object = forks.first().map_or_else(|| json!({}), fork);
            (object["answer"], object["overlaps"]) = (json!("no"), forks.iter().map(fork).collect());
            object
        }
        Confluence::Maybe { overlaps, gaps: unmodelled } => {
            let overlaps = Value::from_iter(overlaps.iter().map(|pair| json!({"rules": rules(pair)})));
            json!({"answer": "maybe", "overlaps": overlaps, "unmodelled": gaps(unmodelled)})
        }
    };
    format!("{}\n", json!({"termination": termination, "confluence": confluence}))
}
