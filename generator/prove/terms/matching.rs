//! Matching, modulo AC and on subjects of which only a part is known.

use super::{Bindings, Class, Symbol, Term};

/// More matches than these are not listed.
const MOST_MATCHES: usize = 2000;
const MOST_SPLIT_OPERANDS: usize = 9;

/// How many operands a variable takes in an AC pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Takes {
    One,
    Several,
    Rest,
}

/// Matches as if no symbol were AC, which finds only some of the matches modulo AC.
pub fn match_plainly(pattern: &Term, subject: &Term) -> Option<Bindings> {
    fn extend(pattern: &Term, subject: &Term, bindings: &mut Bindings) -> bool {
        let Term::Var(variable) = pattern else {
            let (ours, theirs) = (pattern.arguments(), subject.arguments());
            return pattern.symbol() == subject.symbol()
                && ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(pattern, subject)| extend(pattern, subject, bindings));
        };
        bindings.get(*variable).map(|value| value == subject).unwrap_or_else(|| {
            bindings.bind(*variable, subject.clone());
            true
        })
    }
    let mut bindings = Bindings::default();
    (pattern.size() <= subject.size() && extend(pattern, subject, &mut bindings)).then_some(bindings)
}

pub fn is_instance(subject: &Term, pattern: &Term) -> bool {
    match_plainly(pattern, subject).is_some()
}

/// Whether two terms are equal, unless that depends on what their variables and ranges stand for.
pub fn same(left: &Term, right: &Term) -> Option<bool> {
    let is_known = |term: &Term| term.variable_limit() == 0 && !term.is_vague();
    if left == right && !left.is_vague() || is_known(left) && is_known(right) {
        return Some(left == right);
    }
    match (left.class()?, right.class()?) {
        (Class::Int(a), Class::Int(b)) => matches!(a.compare(b), [least, most] if least == most).then_some(false),
        _ if left.symbol() != right.symbol() => Some(false),
        (Class::Ac, _) => None,
        _ => left.arguments().iter().zip(right.arguments()).any(|(a, b)| same(a, b) == Some(false)).then_some(false),
    }
}

/// Lists the matches that hold whatever the subject's variables and ranges stand for.
pub struct Matcher<'a> {
    /// By variable. Those beyond its end take several.
    takes: &'a [Takes],
    /// For some of what they stand for there are more, or there were too many to list.
    pub is_unsure: bool,
}

/// A match of some operands, and the others.
pub type Partial = (Bindings, Vec<Term>);

impl Matcher<'_> {
    pub fn new(takes: &[Takes]) -> Matcher<'_> {
        Matcher { takes, is_unsure: false }
    }

    /// An AC head may leave operands over.
    pub fn head(&mut self, head: &Term, subject: &Term) -> Vec<Partial> {
        match head.ac_operator() {
            Some(operator) if subject.symbol() == Some(operator) => {
                self.operands(operator, head.arguments(), subject.arguments(), Bindings::default())
            }
            _ => self.term(head, subject, Bindings::default()).into_iter().map(|found| (found, Vec::new())).collect(),
        }
    }

    pub fn term(&mut self, pattern: &Term, subject: &Term, mut bindings: Bindings) -> Vec<Bindings> {
        if !pattern.has_ac() {
            return if self.free(pattern, subject, &mut bindings) { vec![bindings] } else { Vec::new() };
        }
        if pattern.symbol() != subject.symbol() {
            self.is_unsure |= subject.is_var();
            return Vec::new();
        }
        if let Some(operator) = pattern.ac_operator() {
            let found = self.operands(operator, pattern.arguments(), subject.arguments(), bindings);
            return found.into_iter().filter(|(_, left)| left.is_empty()).map(|(bindings, _)| bindings).collect();
        }
        pattern.arguments().iter().zip(subject.arguments()).fold(vec![bindings], |found, (pattern, subject)| {
            self.each(found, |matcher, bindings| matcher.term(pattern, subject, bindings))
        })
    }

    /// Gives each pattern operands of its own.
    pub fn operands(&mut self, operator: &Symbol, patterns: &[Term], all: &[Term], bindings: Bindings) -> Vec<Partial> {
        self.is_unsure |= all.iter().any(Term::is_var);
        let mut patterns: Vec<&Term> = patterns.iter().collect();
        patterns.sort_by_key(|pattern| self.takes(pattern));
        patterns.into_iter().fold(vec![(bindings, all.to_vec())], |found, pattern| {
            self.each(found, |matcher, (bindings, left)| matcher.operand(operator, pattern, &left, bindings))
        })
    }

    fn each<T>(&mut self, found: Vec<T>, mut extend: impl FnMut(&mut Self, T) -> Vec<T>) -> Vec<T> {
        let mut extended = Vec::new();
        for partial in found {
            if extended.len() > MOST_MATCHES {
                self.is_unsure = true;
                break;
            }
            extended.extend(extend(self, partial));
        }
        extended
    }

    fn takes(&self, operand: &Term) -> Option<Takes> {
        let Term::Var(variable) = operand else { return None };
        Some(self.takes.get(*variable).copied().unwrap_or(Takes::Several))
    }

    fn operand(&mut self, operator: &Symbol, pattern: &Term, left: &[Term], bindings: Bindings) -> Vec<Partial> {
        let choices: Vec<Vec<usize>> = match (pattern, self.takes(pattern)) {
            _ if left.is_empty() => Vec::new(),
            (_, Some(Takes::Rest)) => vec![(0..left.len()).collect()],
            (Term::Var(variable), Some(Takes::Several)) => match bindings.get(*variable) {
                Some(value) => {
                    return Vec::from_iter(self.subtract(value.operands(operator), left).map(|left| (bindings, left)));
                }
                None => self.subsets(left),
            },
            _ => (0..left.len()).filter(|&at| at == 0 || left[at] != left[at - 1]).map(|at| vec![at]).collect(),
        };
        let mut found = Vec::new();
        for chosen in choices {
            let taken = match chosen[..] {
                [only] => left[only].clone(),
                _ => Term::new(operator, chosen.iter().map(|&at| left[at].clone()).collect()),
            };
            let others = || (0..left.len()).filter(|at| !chosen.contains(at)).map(|at| left[at].clone()).collect();
            found.extend(self.term(pattern, &taken, bindings.clone()).into_iter().map(|bindings| (bindings, others())));
        }
        found
    }

    /// Of equal operands, a subset has the first few.
    fn subsets(&mut self, operands: &[Term]) -> Vec<Vec<usize>> {
        let count = operands.len().min(MOST_SPLIT_OPERANDS);
        self.is_unsure |= count < operands.len();
        let members = |set: usize| (0..count).filter(|at| set >> at & 1 == 1).collect::<Vec<_>>();
        let skips_a_twin = |set: &[usize]| {
            set.iter().any(|&at| at > 0 && operands[at] == operands[at - 1] && !set.contains(&(at - 1)))
        };
        (1..1 << count).map(members).filter(|set| !skips_a_twin(set)).collect()
    }

    fn subtract(&mut self, taken: &[Term], from: &[Term]) -> Option<Vec<Term>> {
        let mut left = from.to_vec();
        for operand in taken {
            left.remove(left.iter().position(|other| self.equal(operand, other))?);
        }
        Some(left)
    }

    fn equal(&mut self, left: &Term, right: &Term) -> bool {
        let same = same(left, right);
        self.is_unsure |= same.is_none();
        same == Some(true)
    }

    /// One part that surely fails outweighs any that are unsure.
    fn free(&mut self, pattern: &Term, subject: &Term, bindings: &mut Bindings) -> bool {
        fn fits(pattern: &Term, subject: &Term, bindings: &mut Bindings, is_unsure: &mut bool) -> bool {
            let verdict = match pattern {
                Term::Var(variable) => bindings.get(*variable).map(|value| same(value, subject)).unwrap_or_else(|| {
                    bindings.bind(*variable, subject.clone());
                    Some(true)
                }),
                _ if pattern.symbol() == subject.symbol() => {
                    let mut parts = pattern.arguments().iter().zip(subject.arguments());
                    Some(parts.all(|(pattern, subject)| fits(pattern, subject, bindings, is_unsure)))
                }
                _ if subject.is_var() || subject.is_vague() => same(pattern, subject),
                _ => Some(false),
            };
            *is_unsure |= verdict.is_none();
            verdict != Some(false)
        }
        let mut is_unsure = false;
        let may_fit = fits(pattern, subject, bindings, &mut is_unsure);
        self.is_unsure |= may_fit && is_unsure;
        may_fit && !is_unsure
    }
}
