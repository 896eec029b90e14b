//! Programs whose rules overlap freely.

use fastrand::Rng;

use super::draft::{Draft, propagation};
use super::plumbing::Allowed;
use super::{SYMBOLS, Symbol, any_operator, chance, facts, is_fact, pick, plumbing, rank};
use crate::rule::{Features, Guard, Rule};
use crate::term::{AND, Name, TOP_LEVEL, Term, is_ac};

pub fn rules(rng: &mut Rng, features: Features, splits: bool) -> Vec<Rule> {
    // With few symbols, rules meet more often.
    let mut symbols = SYMBOLS.to_vec();
    rng.shuffle(&mut symbols);
    symbols.truncate(rng.usize(6..10));
    let facts: Vec<Symbol> = facts().into_iter().filter(|fact| symbols.contains(fact)).collect();
    let propagates = chance(rng, 40);
    let mut rules = Vec::new();
    for _ in 0..rng.usize(4..9) {
        rules.push(if propagates && chance(rng, 35) {
            propagation(rng, features, &facts, &facts)
        } else {
            let draft = Draft::new(rng, features);
            Simplification {
                draft,
                symbols: &symbols,
                facts: &facts,
                splits,
                reusable: Vec::new(),
                formulas: Vec::new(),
            }
            .rule(propagates)
        });
    }
    rules.extend((features.annotations && !propagates).then(plumbing::unwrap));
    plumbing::add(rng, &mut rules, features, &facts, Allowed { copying: true, substitution: true, merging: true });
    rules
}

/// Patterns are made in the order in which the model matches them, so a reused variable is bound by then.
struct Simplification<'a> {
    draft: Draft<'a>,
    symbols: &'a [Symbol],
    facts: &'a [Symbol],
    splits: bool,
    /// The variables for formulas that may occur again.
    reusable: Vec<usize>,
    /// Each occurrence of a variable for a formula.
    formulas: Vec<usize>,
}

impl Simplification<'_> {
    fn rule(mut self, has_history: bool) -> Rule {
        let mut head = if chance(self.draft.rng, 55) { self.ac_pattern("", 2) } else { self.operand(2) };
        let mut movable = self.formulas.clone();
        let context = (0..pick(self.draft.rng, &[0, 0, 1, 1, 2])).map(|_| self.conjunct()).collect();
        if let Some(subject) = self.draft.rng.choice(movable.clone()).filter(|var| self.reusable.contains(var))
            && chance(self.draft.rng, 30)
        {
            let pattern = self.ac_pattern("", 0);
            // Before any `term` guard on a variable that it binds.
            self.draft.guards.insert(0, Guard::Match(pattern, subject));
        }
        self.draft.maybe_compare();
        self.draft.maybe_read_context();
        self.draft.maybe_ask_context();
        // It is left open which of two equal terms gives the body its history.
        movable.retain(|var| !has_history || self.formulas.iter().filter(|&other| other == var).count() == 1);
        movable.extend(self.name_a_lesser_fact(&mut head));
        let mut body = self.body(&head, movable);
        if self.draft.features.annotations && !is_ac(head.name()) && (is_ac(body.name()) || body.name() == TOP_LEVEL) {
            body = Term::new("pair", [body, Term::atom("true")]);
        }
        self.draft.finish(context, head, body)
    }

    /// Turns an operand into `V@Fact`, so that the body can keep that very occurrence.
    fn name_a_lesser_fact(&mut self, head: &mut Term) -> Option<usize> {
        let highest = head.subterms().iter().filter_map(|part| rank(part.name())).max();
        let mut operands = head.arguments().to_vec();
        let lesser = operands.iter_mut().find(|operand| is_fact(operand.name()) && rank(operand.name()) < highest)?;
        let var = (is_ac(head.name()) && chance(self.draft.rng, 30)).then(|| self.draft.variable())?;
        *lesser = Term::pattern("@", [Term::Var(var), lesser.clone()]);
        *head = Term::pattern(head.name(), operands);
        Some(var)
    }

    fn conjunct(&mut self) -> Term {
        if chance(self.draft.rng, 12) { self.ac_pattern(AND, 1) } else { self.operand(1) }
    }

    fn operand(&mut self, depth: usize) -> Term {
        let symbol = pick(self.draft.rng, if depth == 0 { self.facts } else { self.symbols });
        let mut arguments: Vec<Term> = (0..symbol.data).map(|_| self.draft.data_pattern()).collect();
        if symbol.wraps {
            arguments.push(match self.draft.rng.u32(..10) {
                0..5 => self.formula_variable(false),
                5..9 => self.ac_pattern("", depth - 1),
                _ => self.operand(depth - 1),
            });
        }
        self.draft.maybe_annotated_pattern(Term::new(symbol.name, arguments))
    }

    fn ac_pattern(&mut self, parent: Name, depth: usize) -> Term {
        let name = std::iter::repeat_with(|| any_operator(self.draft.rng)).find(|&name| name != parent).unwrap_or(AND);
        let shapes = [(1, 1), (1, 1), (1, 1), (2, 0), (2, 0), (2, 0), (2, 1), (2, 1), (3, 0), (1, 2)];
        let (fixed, variables) = pick(self.draft.rng, &shapes);
        let mut operands = vec![self.operand(depth)];
        for _ in 1..fixed {
            let is_nested = depth > 0 && chance(self.draft.rng, 20);
            operands.push(if is_nested { self.ac_pattern(name, depth - 1) } else { self.operand(depth) });
        }
        operands.extend((0..variables).map(|_| self.formula_variable(true)));
        self.draft.rng.shuffle(&mut operands);
        Term::pattern(name, operands)
    }

    fn formula_variable(&mut self, is_operand: bool) -> Term {
        // It is left open which of two equal terms is taken, and they may differ in their annotations.
        let percent = if self.draft.features.annotations { 0 } else { 45 };
        let reused = self.draft.rng.choice(self.reusable.clone()).filter(|_| chance(self.draft.rng, percent));
        let var = reused.unwrap_or_else(|| {
            let var = self.draft.variable();
            let is_held = is_operand && chance(self.draft.rng, 25);
            if is_held {
                self.draft.guards.push(Guard::Is("term", var));
            }
            if is_held || !is_operand || self.splits {
                self.reusable.push(var);
            }
            var
        });
        self.formulas.push(var);
        Term::Var(var)
    }

    fn body(&mut self, head: &Term, movable: Vec<usize>) -> Term {
        let ranks: Vec<usize> = head.subterms().iter().filter_map(|part| rank(part.name())).collect();
        let highest = ranks.iter().copied().max();
        let lower: Vec<Symbol> = self.symbols.iter().copied().filter(|symbol| rank(symbol.name) < highest).collect();
        let (wrappers, facts): (Vec<Symbol>, Vec<Symbol>) = lower.iter().partition(|symbol| symbol.wraps);

        let mut parts: Vec<Term> = movable.into_iter().filter(|_| chance(self.draft.rng, 90)).map(Term::Var).collect();
        for _ in 0..self.draft.rng.usize(usize::from(parts.is_empty())..3) {
            let fact = self.draft.fact_value(&facts);
            parts.push(self.draft.maybe_annotated_value(fact));
        }
        self.draft.rng.shuffle(&mut parts);
        // Of two symbols of the highest rank, one may stay.
        if let [kept, _, ..] = ranks.iter().filter(|&&rank| Some(rank) == highest).collect::<Vec<_>>()[..] {
            let kept = SYMBOLS[*kept];
            let part = if kept.wraps { self.wrap(kept, &mut parts) } else { self.draft.fact_value(&[kept]) };
            parts.push(part);
        }
        if let Some(wrapper) = self.draft.rng.choice(wrappers).filter(|_| chance(self.draft.rng, 40)) {
            let part = self.wrap(wrapper, &mut parts);
            parts.push(part);
        }
        if chance(self.draft.rng, if self.draft.features.top_level { 60 } else { 25 }) {
            let part = self.indirect(parts.remove(0), &facts);
            parts.push(part);
        }
        match self.draft.rng.u32(..10) {
            0 if parts.len() > 1 => Term::new("pair", [parts.remove(0), Term::new(AND, parts)]),
            1..5 if is_ac(head.name()) => Term::new(head.name(), parts),
            _ => Term::new(any_operator(self.draft.rng), parts),
        }
    }

    /// The part, but reached through another rule or given another context.
    fn indirect(&mut self, part: Term, facts: &[Symbol]) -> Term {
        let (data, fact) = (self.draft.data_value(), self.draft.fact_value(facts));
        if self.draft.features.top_level && chance(self.draft.rng, 65) {
            return Term::new(TOP_LEVEL, if self.draft.rng.bool() { [part, fact] } else { [fact, part] });
        }
        match self.draft.rng.u32(..8) {
            0..2 => Term::new("later", [part]),
            2..4 => Term::new("after", [data, part]),
            4..6 if is_fact(part.name()) => {
                Term::new(part.name(), part.arguments().iter().map(|data| Term::new("later", [data.clone()])))
            }
            _ => Term::new("$cc", [Term::new("later", [fact]), part]),
        }
    }

    /// Takes some of the parts into a wrapper.
    fn wrap(&mut self, wrapper: Symbol, parts: &mut Vec<Term>) -> Term {
        let inside = parts.split_off(self.draft.rng.usize(..parts.len()));
        let formula = Term::new(any_operator(self.draft.rng), inside);
        Term::new(wrapper.name, (0..wrapper.data).map(|_| self.draft.data_value()).chain([formula]))
    }
}
