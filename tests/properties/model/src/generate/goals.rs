//! Goals made of instances of a program's patterns, with their contexts scattered and delayed.

use fastrand::Rng;

use super::{ANCHOR, SYMBOLS, Symbol, annotation, any_operator, chance, number, operator, pick, rank};
use crate::rule::{Family, Guard, Program, Rule};
use crate::term::{AND, ANNOTATED, Name, Term, is_ac};

pub struct Goals<'a> {
    program: &'a Program,
    /// Those that mention a ranked symbol.
    rules: Vec<&'a Rule>,
    facts: Vec<Symbol>,
    rng: Rng,
    count: usize,
    /// Integers are below this.
    range: i64,
}

const UNKNOWNS: usize = 3;

impl Iterator for Goals<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        if self.program.features.declarations {
            return Some(super::declared::goal(&mut self.rng));
        }
        self.count += 1;
        let may_be_wide = !self.program.splits && !self.program.asks_of_all_pairs();
        let width = match self.count % 10 {
            5 if may_be_wide => self.rng.usize(30..50),
            0 if may_be_wide => self.rng.usize(110..150),
            _ => self.rng.usize(1..if self.program.splits { 4 } else { 7 }),
        };
        self.range = self.rng.i64(2..4 + width as i64 / 2);
        if self.program.features.stores {
            return Some(super::stores::goal(&mut self.rng, width, self.range));
        }
        if self.program.family == Family::Datalog {
            return Some(Term::new(AND, (0..width + 2).map(|_| self.fact())));
        }
        let name = if chance(&mut self.rng, 70) { AND } else { self.operator() };
        let mut goal = self.operands(name, width, 2);
        // Around that, so that large terms too are matched inside, copied, merged and given a context.
        for _ in 0..if self.program.splits { 0 } else { self.rng.usize(..3) } {
            goal = self.around(goal);
        }
        let mut conjuncts = vec![goal];
        for unknown in (0..UNKNOWNS).filter(|_| self.program.substitutes()) {
            let definition = Term::new("=", [Term::Unknown(unknown), self.integer()]);
            conjuncts.extend(self.delayed(definition).into_iter().filter(|_| chance(&mut self.rng, 85)));
        }
        conjuncts.extend((self.program.features.top_level && chance(&mut self.rng, 80)).then(|| Term::atom(ANCHOR)));
        Some(Term::new(AND, conjuncts))
    }
}

impl<'a> Goals<'a> {
    pub fn new(program: &'a Program, seed: u64) -> Goals<'a> {
        let mentions = |rule: &Rule, name| rule.patterns().flat_map(Term::subterms).any(|part| part.name() == name);
        let is_used = |symbol: &Symbol| program.rules.iter().any(|rule| mentions(rule, symbol.name));
        let rules = program.rules.iter().filter(|rule| rule.head.subterms().iter().any(|t| rank(t.name()).is_some()));
        let facts = SYMBOLS.into_iter().filter(|symbol| !symbol.wraps && is_used(symbol)).collect();
        Goals { program, rules: rules.collect(), facts, rng: Rng::with_seed(!seed), count: 0, range: 0 }
    }

    fn operator(&mut self) -> Name {
        if self.program.family == Family::Arbitrary { any_operator(&mut self.rng) } else { operator(&mut self.rng) }
    }

    fn integer(&mut self) -> Term {
        Term::Int(self.rng.i64(0..self.range))
    }

    fn data(&mut self) -> Term {
        let is_unknown = chance(&mut self.rng, if self.program.substitutes() { 25 } else { 3 });
        let value = match is_unknown {
            true => Term::Unknown(self.rng.usize(..UNKNOWNS)),
            false => number(&mut self.rng, self.program.features, self.range),
        };
        // A key that changes after its fact has been indexed.
        match self.rng.u32(..25) {
            0 if self.program.family == Family::Arbitrary => Term::new("later", [value]),
            1 if self.program.family == Family::Arbitrary => Term::new("after", [self.integer(), value]),
            _ => value,
        }
    }

    fn fact(&mut self) -> Term {
        let symbol = pick(&mut self.rng, &self.facts);
        let fact = Term::new(symbol.name, (0..symbol.data).map(|_| self.data()));
        let fact = self.maybe_annotated(fact);
        if self.program.has_rule_for("unwrap") && chance(&mut self.rng, 15) {
            return self.maybe_annotated(Term::new("unwrap", [fact]));
        }
        fact
    }

    fn maybe_annotated(&mut self, term: Term) -> Term {
        // A confluent program must not be able to choose between terms that differ only in their annotations.
        let is_free = self.program.family == Family::Arbitrary || !self.program.consumes(term.name());
        let count =
            if self.program.features.annotations && is_free { pick(&mut self.rng, &[0, 0, 1, 1, 2]) } else { 0 };
        let annotations = (0..count).map(|_| {
            let number = self.integer();
            annotation(&mut self.rng, number)
        });
        term.annotated(&Vec::from_iter(annotations))
    }

    fn operands(&mut self, name: Name, width: usize, depth: usize) -> Term {
        let mut operands = Vec::new();
        while operands.len() < width {
            match self.rng.u32(..10) {
                0..4 => operands.push(self.fact()),
                4 if self.program.has_rule_for("take") => operands.push(Term::new("item", [self.integer()])),
                5 if depth > 0 => {
                    let (name, width) = (self.operator(), self.rng.usize(1..4));
                    let inner = self.operands(name, width, depth - 1);
                    operands.push(self.wrapped(inner));
                }
                _ => operands.extend(self.occasion(None)),
            }
        }
        Term::new(name, operands)
    }

    fn around(&mut self, formula: Term) -> Term {
        match self.rng.u32(..10) {
            0..4 if self.program.has_rule_for("copy") => Term::new("copy", [formula]),
            0..7 => Term::new(AND, self.occasion(Some(formula))),
            _ => {
                let width = self.rng.usize(1..4);
                let (wrapped, beside) = (self.wrapped(formula), self.operands(AND, width, 1));
                Term::new(AND, [wrapped, beside])
            }
        }
    }

    fn wrapped(&mut self, formula: Term) -> Term {
        match self.rng.u32(..10) {
            0..3 => Term::new("w", [formula]),
            3 => Term::new("u", [formula]),
            4 => Term::new("v", [self.data(), formula]),
            5 => Term::new("$cc", [Term::new(AND, [self.fact(), self.fact()]), formula]),
            6 => Term::new("pair", [formula, self.fact()]),
            _ => Term::new(AND, self.delayed(formula)),
        }
    }

    /// Conjuncts that come to hold the formula, now or after some steps.
    fn delayed(&mut self, formula: Term) -> Vec<Term> {
        match self.rng.u32(..10) {
            0..3 => vec![Term::new("later", [formula])],
            3..6 if self.program.has_rule_for("after") => {
                let signal = self.integer();
                let mut conjuncts = self.delayed(Term::new("signal", [signal.clone()]));
                conjuncts.push(Term::new("after", [signal, formula]));
                conjuncts
            }
            _ => vec![formula],
        }
    }

    /// Conjuncts on which some rule is likely to fire. One of its variables stands for the formula, if it can.
    fn occasion(&mut self, formula: Option<Term>) -> Vec<Term> {
        let rule = pick(&mut self.rng, &self.rules);
        let mut instance = Instance { rule, bindings: vec![None; rule.variable_count()], formula };
        let head = self.instance(&rule.head, true, &mut instance);
        let mut conjuncts = Vec::new();
        match self.rng.u32(..10) {
            0..3 => conjuncts.push(self.wrapped(head)),
            3..6 => head.operands(AND).iter().for_each(|part| conjuncts.extend(self.delayed(part.clone()))),
            _ => conjuncts.push(head),
        }
        for pattern in &rule.context {
            let conjunct = self.instance(pattern, true, &mut instance);
            conjuncts.extend(self.delayed(conjunct).into_iter().filter(|_| chance(&mut self.rng, 90)));
        }
        conjuncts.extend(instance.formula);
        conjuncts
    }

    fn instance(&mut self, pattern: &Term, is_formula: bool, instance: &mut Instance) -> Term {
        match pattern {
            Term::Apply("@", named, _) => self.instance(&named[1], is_formula, instance),
            Term::Apply(ANNOTATED, parts, _) => {
                let mut term = self.instance(&parts[0], is_formula, instance);
                for wanted in parts[1..].iter().flat_map(Term::arguments) {
                    // An annotation that changes late would leave it open whether its fact is a new occurrence.
                    let value =
                        Some(self.instance(wanted, false, instance)).filter(|value| value.magnitude().is_some());
                    term = term.annotated(value.map(|value| annotation(&mut self.rng, value)).as_slice());
                }
                term
            }
            Term::Apply(name, patterns, _) => {
                let data = if is_ac(name) { 0 } else { rank(name).map_or(0, |rank| SYMBOLS[rank].data) };
                let patterns = patterns.iter().enumerate();
                let term =
                    Term::new(name, patterns.map(|(position, part)| self.instance(part, position >= data, instance)));
                if is_ac(name) { term } else { self.maybe_annotated(term) }
            }
            Term::Var(var) => {
                let value = match instance.bindings[*var].take() {
                    Some(value) => value,
                    None if is_formula => self.formula_for(*var, instance),
                    None => self.data(),
                };
                instance.bindings[*var].insert(value).clone()
            }
            _ => pattern.clone(),
        }
    }

    fn formula_for(&mut self, var: usize, instance: &mut Instance) -> Term {
        // The guard's pattern may itself mention the variable.
        instance.bindings[var] = Some(self.fact());
        for guard in &instance.rule.guards {
            if let Guard::Match(pattern, subject) = guard
                && *subject == var
            {
                return self.instance(pattern, true, instance);
            }
        }
        instance.formula.take().unwrap_or_else(|| {
            let (name, width) = (self.operator(), pick(&mut self.rng, &[1, 1, 2, 3]));
            Term::new(name, (0..width).map(|_| self.fact()))
        })
    }
}

struct Instance<'a> {
    rule: &'a Rule,
    bindings: Vec<Option<Term>>,
    formula: Option<Term>,
}
