//! Goals that are likely to set the rules going: patterns, with their variables filled in.

use fastrand::Rng;

use crate::prove::terms::{Bindings, Class, Sort, Symbol, Term};
use crate::prove::theory::{Guard, Rule, Theory};

const MOST_SHRINKS: usize = 60;

/// The same program always gets the same goals.
pub struct Goals<'t> {
    theory: &'t Theory,
    rng: Rng,
    /// The parts of the rules that a goal may have.
    shapes: Vec<&'t Term>,
    integers: Vec<i128>,
}

impl<'t> Goals<'t> {
    pub fn new(theory: &'t Theory) -> Self {
        let is_plain = |term: &&Term| {
            theory.can_write(term) && term.symbols().all(|top| !matches!(top.class(), Class::BuiltIn | Class::Foreign))
        };
        let parts = theory.rules.iter().flat_map(Rule::terms).flat_map(Term::subterms);
        let mut shapes: Vec<&Term> = parts.filter(|part| !part.is_var() && part.size() < 30).filter(is_plain).collect();
        shapes.sort();
        shapes.dedup();
        let mut integers = Vec::new();
        for symbol in theory.symbols() {
            match symbol.class() {
                Class::Int(value) => integers.extend(value.exact().into_iter().flat_map(|n| [n, n - 1, n + 1])),
                Class::BuiltIn => integers.extend(-1..4),
                _ => {}
            }
        }
        integers.sort_unstable();
        integers.dedup();
        integers.retain(|value| value.abs() < 1 << 90);
        Goals { theory, rng: Rng::with_seed(0), shapes, integers }
    }

    pub fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    /// Fills each variable with a leaf of its own, of the sort that a guard asks for. From the second `attempt` on,
    /// the variables of guards get integers, equal ones on the third and otherwise by chance; every other time all do.
    pub fn with_leaves(&mut self, pattern: &Term, guards: &[Guard], attempt: usize) -> Term {
        let mut bindings = Bindings::default();
        let mut count = 0;
        for variable in pattern.variables() {
            if bindings.get(variable).is_some() {
                continue;
            }
            let sort =
                guards.iter().filter_map(Guard::sorts).find(|(sorted, _)| *sorted == variable).map(|(_, sort)| sort);
            let is_tested = guards.iter().any(|guard| guard.term().contains(&Term::Var(variable)));
            let by_chance = if attempt == 2 { self.integers.last() } else { self.rng.choice(&self.integers) };
            let by_chance = by_chance.filter(|_| attempt > 0 && (is_tested || attempt % 2 == 1));
            let leaf = match (sort, by_chance) {
                (Some(Sort::Int) | None, Some(&value)) => Term::int(value),
                (Some(Sort::Int), None) => Term::int(count as i128 + 1),
                (Some(Sort::Float), _) => Term::leaf(Class::Float((count as f64 + 0.5).to_bits()), ""),
                (Some(Sort::String), _) => Term::leaf(Class::String, &letter(count)),
                (Some(Sort::Unknown), _) | (None, None) => Term::leaf(Class::Unknown, &letter(count)),
            };
            bindings.bind(variable, leaf);
            count += 1;
        }
        bindings.apply(pattern)
    }

    /// A rule's head in its context, filled with parts of the rules down to `depth`.
    pub fn random(&mut self, rule: &Rule, depth: usize) -> Term {
        let mut pattern = rule.head.clone();
        if let Some(operator) = rule.head.ac_operator() {
            // Rules of one operator feed each other through the operands that they leave.
            let others: Vec<&Term> =
                self.theory.rules_for(operator).flat_map(|(_, rule)| rule.head.arguments()).collect();
            let count = self.rng.usize(..=depth + 1);
            let more = (0..count).filter_map(|_| self.rng.choice(&others)).map(|&operand| operand.clone());
            pattern = Term::new(operator, more.chain([pattern]).collect());
        }
        let whole = Term::new(&Symbol::conjunction(), rule.context.iter().cloned().chain([pattern]).collect());
        self.filled(&whole, &rule.guards, depth)
    }

    pub fn filled(&mut self, pattern: &Term, guards: &[Guard], depth: usize) -> Term {
        // A repeated variable further on needs equal terms.
        let same = (self.rng.u8(..10) < 3).then(|| self.filler(depth));
        let mut bindings = Bindings::default();
        for variable in pattern.variables() {
            let is_sorted = guards.iter().filter_map(Guard::sorts).any(|(sorted, _)| sorted == variable);
            if bindings.get(variable).is_none() && !is_sorted {
                bindings.bind(variable, same.clone().unwrap_or_else(|| self.filler(depth)));
            }
        }
        self.with_leaves(&bindings.apply(pattern), guards, 1)
    }

    fn filler(&mut self, depth: usize) -> Term {
        if let Some(&value) = self.rng.choice(&self.integers).filter(|_| self.rng.u8(..3) == 0) {
            return Term::int(value);
        }
        for _ in 0..4 {
            match self.rng.choice(&self.shapes) {
                Some(shape) if shape.variable_limit() == 0 => return (*shape).clone(),
                Some(&shape) if depth > 0 => return self.filled(shape, &[], depth - 1),
                _ => {}
            }
        }
        Term::leaf(Class::Unknown, &letter(self.rng.usize(..2)))
    }
}

/// A goal with as much left out as can be while `still_shows` gives something for it, and the last thing that it gave.
pub fn shrunk<T>(mut goal: Term, mut still_shows: impl FnMut(&Term) -> Option<T>) -> Option<T> {
    let (mut best, mut tries) = (None, 0..MOST_SHRINKS);
    while let Some((smaller, found)) = reductions(&goal)
        .into_iter()
        .zip(&mut tries)
        .find_map(|(smaller, _)| still_shows(&smaller).map(|it| (smaller, it)))
    {
        (goal, best) = (smaller, Some(found));
    }
    best
}

/// By leaving out an operand, putting an argument or a new variable in the place of a compound, or making an integer
/// small.
fn reductions(goal: &Term) -> Vec<Term> {
    fn without(term: &Term, part: &Term, leaf: &Term) -> Term {
        if term == part { leaf.clone() } else { term.map_arguments(|argument| without(argument, part, leaf)) }
    }
    let unused = (0..).map(|number| Term::leaf(Class::Unknown, &letter(number))).find(|leaf| !goal.contains(leaf));
    let mut smaller = Vec::new();
    for (path, part) in goal.places().filter(|(_, part)| part.size() > 1).take(MOST_SHRINKS) {
        smaller.extend(unused.iter().map(|leaf| without(goal, part, leaf)));
        let arguments = part.arguments();
        let reduced = |index: usize| match part.ac_operator() {
            Some(operator) => Term::new(operator, [&arguments[..index], &arguments[index + 1..]].concat()),
            None => arguments[index].clone(),
        };
        smaller.extend((0..arguments.len()).map(|index| goal.replaced(&path, reduced(index))));
    }
    for part in goal.subterms() {
        let Some(Class::Int(value)) = part.class() else { continue };
        let nearer =
            [0, 1, -1, 2].into_iter().filter(|small: &i128| value.exact().is_some_and(|it| small.abs() < it.abs()));
        smaller.extend(nearer.map(|small| without(goal, part, &Term::int(small))));
    }
    smaller
}

fn letter(number: usize) -> String {
    const LETTERS: [char; 6] = ['X', 'Y', 'Z', 'U', 'V', 'W'];
    match (LETTERS[number % LETTERS.len()], number / LETTERS.len()) {
        (letter, 0) => letter.to_string(),
        (letter, round) => format!("{letter}{round}"),
    }
}
