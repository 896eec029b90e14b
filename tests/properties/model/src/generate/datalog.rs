//! Recursive propagation over sets of facts. It ends because new duplicates go before they propagate.

use fastrand::Rng;

use super::draft::Draft;
use super::{facts, pick};
use crate::rule::{Features, Rule};
use crate::term::Term::Var;
use crate::term::{AND, Term};

pub fn rules(rng: &mut Rng, features: Features) -> Vec<Rule> {
    let mut symbols = facts();
    rng.shuffle(&mut symbols);
    symbols.truncate(rng.usize(3..6));

    let mut rules = vec![Rule::new(Term::pattern(AND, [Var(0), Term::atom("true")]), Var(0))];
    for symbol in &symbols {
        let fact = Term::new(symbol.name, (0..symbol.data).map(Var));
        rules.push(Rule { context: vec![fact.clone()], ..Rule::new(fact, Term::atom("true")) });
    }
    for _ in 0..rng.usize(3..6) {
        let mut draft = Draft::new(rng, features);
        let mut conjuncts = vec![draft.fact_pattern(&symbols)];
        for _ in 0..pick(draft.rng, &[0, 1, 1, 1, 2]) {
            conjuncts.push(draft.joined_pattern(&symbols));
        }
        draft.maybe_compare();
        let body = Term::new(AND, (0..pick(draft.rng, &[1, 1, 2])).map(|_| draft.fact_value(&symbols)));
        rules.push(Rule { propagates: true, ..draft.finish(Vec::new(), Term::pattern(AND, conjuncts), body) });
    }
    rules
}
