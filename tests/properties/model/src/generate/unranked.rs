//! Small programs that may loop and may overlap, for testing what the prover says of them.

use fastrand::Rng;

use super::{chance, pick};
use crate::rule::{Family, Features, Guard, Program, Rule};
use crate::term::{
    AND, ANNOTATED, COMMUTATIVE, IDENTITY, LIST, Name, OPTIONAL, POWER, SEGMENT, TOP_LEVEL, Term, is_ac,
};

const ATOMS: [Name; 3] = ["c", "m", "n"];
const COMPOUNDS: [(Name, usize); 5] = [("a", 1), ("d", 1), ("f", 1), ("b", 2), ("g", 2)];
const OTHER_NAMES: [Name; 15] =
    [COMMUTATIVE, POWER, LIST, AND, "+", "~~", "$+", "$-", "$cc", TOP_LEVEL, "holds", "ask", "answer", "true", "k"];

/// The name that a text stands for.
pub fn name(text: &str) -> Option<Name> {
    ATOMS.into_iter().chain(COMPOUNDS.map(|(name, _)| name)).chain(OTHER_NAMES).find(|name| *name == text)
}

/// A program, and goals that are likely to set it going.
pub fn program(seed: u64) -> (Program, Vec<Term>) {
    let mut rng = Rng::with_seed(seed);
    let operators = [&[][..], &[], &["+"], &[AND], &[AND, "+"], &["~~", AND]][rng.usize(..6)];
    let mut maker = Maker {
        operators,
        counts: chance(&mut rng, 40),
        is_exotic: chance(&mut rng, 30),
        declares: seed % 5 == 4,
        rng,
        variables: 0,
        guards: Vec::new(),
        parts: Vec::new(),
        splits: false,
    };
    let mut rules: Vec<Rule> = (0..maker.rng.usize(1..5)).map(|_| maker.rule()).collect();
    let heads: Vec<Term> = rules.iter().flat_map(|rule| rule.context.iter().chain([&rule.head])).cloned().collect();
    let goals = (0..30).map(|_| maker.goal(&heads)).collect();
    if maker.is_exotic {
        let [of_a, value] = [Term::new("a", [Term::Var(0)]), Term::Var(0)];
        rules.push(Rule::new(Term::new("holds", [of_a.clone()]), Term::atom("true")));
        rules.push(Rule::new(Term::new("ask", [of_a]), Term::new("answer", [value])));
    }
    (
        super::assemble(
            Family::Arbitrary,
            Features { declarations: maker.declares, ..Features::default() },
            rules,
            maker.splits,
        ),
        goals,
    )
}

struct Maker {
    rng: Rng,
    operators: &'static [Name],
    /// It has numbers, arithmetic and comparisons.
    counts: bool,
    /// It has the rarer features.
    is_exotic: bool,
    /// It has an identity, a commutative symbol, optional operands and segments.
    declares: bool,
    /// How many the rule has bound so far.
    variables: usize,
    guards: Vec<Guard>,
    /// Those of the rule's head.
    parts: Vec<Term>,
    /// Some variable may take any of the operands.
    splits: bool,
}

impl Maker {
    fn chance(&mut self, percent: u32) -> bool {
        chance(&mut self.rng, percent)
    }

    fn rarely(&mut self) -> bool {
        self.is_exotic && self.chance(15)
    }

    fn rule(&mut self) -> Rule {
        self.variables = 0;
        let has_conjunctions = self.operators.contains(&AND);
        let mut head = self.compound(2, Self::pattern);
        if self.declares && self.chance(30) {
            self.variables = 0;
            let (first, item) = (self.new_variable(), self.leaf());
            let argument = match self.rng.bool() {
                true => Term::pattern(POWER, [item, Term::pattern(OPTIONAL, [first])]),
                false => Term::pattern(LIST, [Term::pattern(SEGMENT, [first]), item]),
            };
            head = Term::pattern("f", [argument]);
        }
        if self.rarely() {
            (head, self.variables) = (Term::Var(0), 1);
            self.guards.push(Guard::Is("var", 0));
        }
        let propagates = has_conjunctions && self.chance(20) && (head.name() == AND || !is_ac(head.name()));
        let is_term = |part: &&Term| part.subterms().iter().all(|it| ![OPTIONAL, SEGMENT].contains(&it.name()));
        self.parts = head.subterms().into_iter().skip(1).filter(is_term).cloned().collect();
        let mut context = Vec::new();
        if has_conjunctions && !propagates && self.chance(35) {
            let (name, arity) = pick(&mut self.rng, &COMPOUNDS);
            context.push(Term::pattern(name, (0..arity).map(|_| self.pattern(0)).collect::<Vec<_>>()));
        }
        while self.variables > 0 && self.chance(if self.counts { 55 } else { 15 }) {
            self.guard();
        }
        if self.rarely() && head.arguments().len() == 1 {
            head = Term::pattern(ANNOTATED, [head, Term::atom("k")]);
        }
        let mut body = self.value(2);
        if !head.arguments().is_empty() && head.name() != ANNOTATED && self.chance(40) {
            let arguments: Vec<Term> = head.arguments().iter().map(|_| self.value(1)).collect();
            body = Term::pattern(head.name(), arguments);
        }
        let rule = Rule { context, head, propagates, guards: std::mem::take(&mut self.guards), body };
        let operands = rule.patterns().flat_map(Term::subterms).filter(|it| is_ac(it.name())).flat_map(Term::arguments);
        let splits =
            |operand: &Term| matches!(*operand, Term::Var(var) if !rule.is_open(var) && !rule.is_held_to_one(var));
        self.splits |= { operands }.any(splits);
        rule
    }

    fn guard(&mut self) {
        let (var, other) = (self.rng.usize(..self.variables), self.rng.usize(..self.variables));
        let bound = Term::Int(self.rng.i64(-1..3));
        match self.rng.u32(..if self.is_exotic { 10 } else { 6 }) {
            0..2 if self.counts => self.guards.push(Guard::Compare("$<", bound, Term::Var(var))),
            2..5 if self.counts => {
                let mut sides = [Term::Var(var), if var == other { bound } else { Term::Var(other) }];
                self.rng.shuffle(&mut sides);
                let ([left, right], relation) = (sides, pick(&mut self.rng, &["$<", "$<", "$!="]));
                self.guards.extend([
                    Guard::Is("is_int", var),
                    Guard::Is("is_int", other),
                    Guard::Compare(relation, left, right),
                ]);
            }
            0..7 => self.guards.push(Guard::Is(pick(&mut self.rng, &["term", "is_int", "var", "is_float"]), var)),
            7 => self.guards.push(Guard::Holds(Term::new("holds", [Term::Var(var)]))),
            8 => {
                let pattern = Term::new("d", [self.new_variable()]);
                self.guards.push(Guard::Match(pattern, var));
            }
            _ => {
                let pattern = Term::new("answer", [self.new_variable()]);
                self.guards.push(Guard::Asks(pattern, Term::new("ask", [Term::Var(var)])));
            }
        }
    }

    fn new_variable(&mut self) -> Term {
        self.variables += 1;
        Term::Var(self.variables - 1)
    }

    fn compound(&mut self, depth: usize, part: fn(&mut Self, usize) -> Term) -> Term {
        if self.chance(15) {
            return Term::atom(pick(&mut self.rng, &ATOMS));
        }
        if self.declares && self.chance(35) {
            let parts = [part(self, depth - 1), if self.chance(30) { IDENTITY } else { part(self, depth - 1) }];
            return Term::pattern(pick(&mut self.rng, &[COMMUTATIVE, POWER]), parts);
        }
        let is_ac = !self.operators.is_empty() && self.chance(40);
        let (name, arity) =
            if is_ac { (pick(&mut self.rng, self.operators), 2) } else { pick(&mut self.rng, &COMPOUNDS) };
        let parts: Vec<Term> = (0..arity).map(|_| part(self, depth - 1)).collect();
        Term::pattern(
            name,
            parts.iter().flat_map(|it| if is_ac { it.operands(name) } else { std::slice::from_ref(it) }).cloned(),
        )
    }

    fn leaf(&mut self) -> Term {
        match self.rng.u32(..10) {
            0 if self.counts && self.is_exotic => Term::Float(self.rng.i64(0..4)),
            0..6 if self.counts => Term::Int(self.rng.i64(-1..4)),
            _ => Term::atom(pick(&mut self.rng, &ATOMS)),
        }
    }

    fn pattern(&mut self, depth: usize) -> Term {
        match self.rng.u32(..100) {
            0..45 if depth > 0 => self.compound(depth, Self::pattern),
            45..60 => self.leaf(),
            60..68 if self.variables > 0 => Term::Var(self.rng.usize(..self.variables)),
            _ => self.new_variable(),
        }
    }

    fn value(&mut self, depth: usize) -> Term {
        if depth > 0 && self.rarely() {
            let parts = [self.compound(depth, Self::value), self.leaf()];
            return match self.rng.u32(..4) {
                0 if !is_ac(parts[0].name()) => Term::pattern(ANNOTATED, [parts[0].clone(), Term::atom("k")]),
                1 => Term::pattern(TOP_LEVEL, parts),
                2 => Term::pattern("$cc", parts),
                _ => Term::new("a", [Term::Var(99)]),
            };
        }
        // Writing a part of the head again makes a new occurrence of it.
        if self.chance(10)
            && let Some(part) = self.rng.choice(&self.parts)
        {
            return part.clone();
        }
        let variable = (self.variables > 0).then(|| Term::Var(self.rng.usize(..self.variables)));
        match (self.rng.u32(..100), variable) {
            (0..45, _) if depth > 0 => self.compound(depth, Self::value),
            (45..70, Some(variable)) if self.counts => {
                Term::pattern(pick(&mut self.rng, &["$+", "$-", "$-"]), [variable, Term::Int(1)])
            }
            (0..85, Some(variable)) => variable,
            _ => self.leaf(),
        }
    }

    fn goal(&mut self, heads: &[Term]) -> Term {
        let parts: Vec<Term> = (0..pick(&mut self.rng, &[1, 1, 2, 3])).map(|_| self.instance(heads, 1)).collect();
        match self.rng.choice(self.operators) {
            Some(operator) => Term::new(operator, parts),
            None => parts[0].clone(),
        }
    }

    fn instance(&mut self, heads: &[Term], depth: usize) -> Term {
        fn filled(pattern: &Term, values: &[Term]) -> Term {
            match pattern {
                Term::Var(var) => values[var % values.len()].clone(),
                Term::Apply(OPTIONAL | SEGMENT, parts, _) => filled(&parts[0], values),
                Term::Apply(ANNOTATED, parts, _) => filled(&parts[0], values).annotated(&parts[1..]),
                Term::Apply(name, parts, _) => Term::new(name, parts.iter().map(|part| filled(part, values))),
                _ => pattern.clone(),
            }
        }
        let value = |maker: &mut Self| match maker.rng.u32(..10) {
            0..3 if depth > 0 => maker.instance(heads, depth - 1),
            3 => Term::Unknown(maker.rng.usize(..2)),
            4 => Term::new("a", [maker.leaf()]),
            _ => maker.leaf(),
        };
        let values: Vec<Term> = (0..3).map(|_| value(self)).collect();
        filled(&pick(&mut self.rng, heads), &values)
    }
}
