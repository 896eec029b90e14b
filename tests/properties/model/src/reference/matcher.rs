//! Every match of a rule, by backtracking. Each search calls `found` until that returns true, and says whether it did.

use super::Reference;
use crate::rule::{Guard, Rule};
use crate::term::{
    AND, ANNOTATED, ANNOTATIONS, COMMUTATIVE, IDENTITY, LIST, Name, SEGMENT, Term, is_ac, is_conjunction,
};

type Bindings = Vec<Option<Term>>;
type Found<'f> = &'f mut dyn FnMut(&Bindings) -> bool;
/// Also gets the operands that were taken, in the order of their patterns, and those that were left.
type FoundAmong<'f, 't> = &'f mut dyn FnMut(&Bindings, &[&'t Term], &[&'t Term]) -> bool;

pub struct Match<'m> {
    pub bindings: &'m Bindings,
    /// The term that the head matched, or the operands that an AC head took and left.
    pub taken: &'m [&'m Term],
    pub left: &'m [&'m Term],
}

impl Match<'_> {
    pub fn instance(&self, pattern: &Term) -> Term {
        instance(pattern, self.bindings)
    }
}

fn instance(pattern: &Term, bindings: &Bindings) -> Term {
    match pattern {
        Term::Var(var) => bindings[*var].clone().expect("the variable is bound"),
        Term::Apply(name, arguments, _) => {
            let term = Term::new(name, arguments.iter().map(|part| instance(part, bindings)));
            match (*name, term.arguments()) {
                ("$+", [Term::Int(left), Term::Int(right)]) => Term::Int(left + right),
                ("$-", [Term::Float(halves)]) => Term::Float(-halves),
                ("$*", [Term::Float(left), Term::Float(right)]) => Term::Float(left * right / 2),
                _ => term,
            }
        }
        _ => pattern.clone(),
    }
}

/// How many operands a variable takes in an AC pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Takes {
    One,
    OneOrMore,
    AllThatIsLeft,
}

pub struct Matcher<'a> {
    pub rule: &'a Rule,
    /// That of the written rule, which all its variants share.
    pub number: usize,
    takes: Vec<Takes>,
}

impl Reference<'_> {
    pub(super) fn matches(
        &self,
        matcher: &Matcher,
        term: &Term,
        context: &[&Term],
        found: &mut dyn FnMut(Match) -> bool,
    ) -> bool {
        let Rule { head, context: wanted, guards, .. } = matcher.rule;
        if head.without_annotations().0.name() != term.name() {
            return false;
        }
        let wanted: Vec<&Term> = wanted.iter().collect();
        let mut patterns = if is_ac(head.name()) { matcher.in_order(head) } else { vec![head] };
        // The collector of a conjunction takes what the rule's context leaves.
        let collector =
            patterns.pop_if(|last| is_conjunction(head.name()) && matcher.takes(last) == Some(Takes::AllThatIsLeft));
        let operands: Vec<&Term> = if is_ac(head.name()) { term.arguments().iter().collect() } else { vec![term] };
        let unbound = vec![None; matcher.takes.len()];
        matcher.operands(head.name(), &patterns, &[], &operands, &unbound, &mut |bindings, taken, left| {
            let context = [context, if is_conjunction(head.name()) { left } else { &[] }].concat();
            matcher.operands(AND, &wanted, &[], &context, bindings, &mut |bindings, read, _| {
                self.guards(matcher, guards, &context, bindings, &mut |bindings| {
                    let Some(collector) = collector else { return found(Match { bindings, taken, left }) };
                    let (left, rest): (Vec<&Term>, Vec<&Term>) =
                        left.iter().partition(|&&conjunct| read.iter().any(|&read| std::ptr::eq(read, conjunct)));
                    matcher.operands(head.name(), &[collector], taken, &rest, bindings, &mut |bindings, taken, _| {
                        found(Match { bindings, taken, left: &left })
                    })
                })
            })
        })
    }

    fn guards(
        &self,
        matcher: &Matcher,
        guards: &[Guard],
        context: &[&Term],
        bindings: &Bindings,
        found: Found,
    ) -> bool {
        let Some((guard, later)) = guards.split_first() else { return found(bindings) };
        let value = |term: &Term| instance(term, bindings);
        let holds = match guard {
            Guard::Is("is_int", var) => matches!(bindings[*var], Some(Term::Int(_))),
            Guard::Is("is_float", var) => matches!(bindings[*var], Some(Term::Float(_))),
            Guard::Is("var", var) => matches!(bindings[*var], Some(Term::Unknown(_) | Term::Fresh(_))),
            Guard::Is(..) => true,
            Guard::Compare("$<", Term::Int(_), right) if matches!(value(right), Term::Unknown(_) | Term::Fresh(_)) => {
                true
            }
            Guard::Compare("$<", left, right) => value(left).magnitude() < value(right).magnitude(),
            Guard::Compare("$<=", left, right) => value(left).magnitude() <= value(right).magnitude(),
            Guard::Compare(relation, left, right) => (value(left) == value(right)) == (*relation == "$="),
            Guard::Holds(question) => self.answers(&value(question), context, &mut |answer| answer.name() == "true"),
            Guard::Asks(pattern, question) => {
                return self.answers(&value(question), context, &mut |answer| {
                    matcher.term(pattern, &answer, bindings, &mut |bindings| {
                        self.guards(matcher, later, context, bindings, found)
                    })
                });
            }
            Guard::Absent(var) => {
                return matcher.term(var, &IDENTITY, bindings, &mut |bindings| {
                    self.guards(matcher, later, context, bindings, found)
                });
            }
            Guard::Match(pattern, var) => {
                return matcher.term(pattern, &value(&Term::Var(*var)), bindings, &mut |bindings| {
                    self.guards(matcher, later, context, bindings, found)
                });
            }
        };
        holds && self.guards(matcher, later, context, bindings, found)
    }

    /// What one step makes of a guard's term.
    fn answers(&self, question: &Term, context: &[&Term], found: &mut dyn FnMut(Term) -> bool) -> bool {
        self.questions.set(self.questions.get() + 1);
        let mut rules = self.matchers.iter();
        rules.any(|by| self.matches(by, question, context, &mut |matched| found(matched.instance(&by.rule.body))))
    }
}

impl<'a> Matcher<'a> {
    pub fn new(rule: &'a Rule, number: usize) -> Matcher<'a> {
        let takes = |var| if rule.is_held_to_one(var) || rule.is_open(var) { Takes::One } else { Takes::OneOrMore };
        let mut takes: Vec<Takes> = (0..rule.variable_count()).map(takes).collect();
        for pattern in rule.patterns().flat_map(Term::subterms).filter(|pattern| is_ac(pattern.name())) {
            let is_open = |operand: &&Term| matches!(operand, Term::Var(var) if rule.is_open(*var));
            if let Some(Term::Var(last)) = pattern.arguments().iter().rfind(is_open) {
                takes[*last] = Takes::AllThatIsLeft;
            }
        }
        Matcher { rule, number, takes }
    }

    fn term(&self, pattern: &Term, term: &Term, bindings: &Bindings, found: Found) -> bool {
        match pattern {
            Term::Var(var) if bindings[*var].is_none() => {
                let mut bindings = bindings.clone();
                bindings[*var] = Some(term.clone());
                found(&bindings)
            }
            Term::Var(var) => bindings[*var].as_ref() == Some(term) && found(bindings),
            Term::Apply("@", both, _) => self.arguments(both, &[term.clone(), term.clone()], bindings, found),
            Term::Apply(ANNOTATED, parts, _) => self
                .term(&parts[0], term, bindings, &mut |bindings| self.annotations(&parts[1..], term, bindings, found)),
            Term::Apply(name, ..) if *name != term.name() => false,
            Term::Apply(name, ..) if is_ac(name) => {
                let operands: Vec<&Term> = term.arguments().iter().collect();
                self.operands(name, &self.in_order(pattern), &[], &operands, bindings, &mut |bindings, _, left| {
                    left.is_empty() && found(bindings)
                })
            }
            Term::Apply(LIST, patterns, _) => self.items(patterns, term.arguments(), bindings, found),
            Term::Apply(COMMUTATIVE, patterns, _) => {
                let swapped = Vec::from_iter(term.arguments().iter().rev().cloned());
                self.arguments(patterns, term.arguments(), bindings, found)
                    || self.arguments(patterns, &swapped, bindings, found)
            }
            Term::Apply(_, patterns, _) => self.arguments(patterns, term.arguments(), bindings, found),
            _ => pattern == term && found(bindings),
        }
    }

    /// A variable is the last of the patterns, and takes the other annotations, also if there are none.
    fn annotations(&self, patterns: &[Term], term: &Term, bindings: &Bindings, found: Found) -> bool {
        let mut named: Vec<&Term> = patterns.iter().collect();
        let others = named.pop_if(|last| matches!(last, Term::Var(_)));
        let annotations: Vec<&Term> = term.annotations().iter().collect();
        self.operands(ANNOTATIONS, &named, &[], &annotations, bindings, &mut |bindings, _, left| match others {
            Some(others) => self.term(others, &Term::new(ANNOTATIONS, left.iter().copied().cloned()), bindings, found),
            None => found(bindings),
        })
    }

    fn arguments(&self, patterns: &[Term], terms: &[Term], bindings: &Bindings, found: Found) -> bool {
        let Some((pattern, later)) = patterns.split_first() else { return found(bindings) };
        self.term(pattern, &terms[0], bindings, &mut |bindings| self.arguments(later, &terms[1..], bindings, found))
    }

    /// A segment takes the fewest items first.
    fn items(&self, patterns: &[Term], items: &[Term], bindings: &Bindings, found: Found) -> bool {
        let Some((pattern, later)) = patterns.split_first() else { return items.is_empty() && found(bindings) };
        let mut take = |pattern: &Term, term: &Term, count: usize| {
            self.term(pattern, term, bindings, &mut |bindings| self.items(later, &items[count..], bindings, found))
        };
        if pattern.name() != SEGMENT {
            return items.first().is_some_and(|item| take(pattern, item, 1));
        }
        (0..=items.len()).any(|count| take(&pattern.arguments()[0], &Term::new(LIST, items[..count].to_vec()), count))
    }

    fn takes(&self, operand: &Term) -> Option<Takes> {
        if let Term::Var(var) = operand { Some(self.takes[*var]) } else { None }
    }

    /// The operands of an AC pattern, with variables last and the collector last of all. The sort is stable.
    fn in_order<'p>(&self, pattern: &'p Term) -> Vec<&'p Term> {
        let mut operands: Vec<&Term> = pattern.arguments().iter().collect();
        operands.sort_by_key(|operand| self.takes(operand));
        operands
    }

    fn operands<'t>(
        &self,
        operator: Name,
        patterns: &[&Term],
        taken: &[&'t Term],
        left: &[&'t Term],
        bindings: &Bindings,
        found: FoundAmong<'_, 't>,
    ) -> bool {
        let Some((&pattern, later)) = patterns.split_first() else { return found(bindings, taken, left) };
        let mut take = |chosen: &[usize]| {
            let operands = || chosen.iter().map(|&position| left[position]);
            let mut go_on = |bindings: &Bindings| {
                let taken: Vec<_> = taken.iter().copied().chain(operands()).collect();
                let mut left = left.to_vec();
                chosen.iter().rev().for_each(|&position| _ = left.remove(position));
                self.operands(operator, later, &taken, &left, bindings, found)
            };
            match chosen {
                [] => false,
                [position] => self.term(pattern, left[*position], bindings, &mut go_on),
                _ => self.term(pattern, &Term::new(operator, operands().cloned()), bindings, &mut go_on),
            }
        };
        let positions = || 0..left.len();
        match pattern {
            Term::Var(var) if self.takes[*var] == Takes::AllThatIsLeft => take(&Vec::from_iter(positions())),
            Term::Var(var) if self.takes[*var] == Takes::OneOrMore => match &bindings[*var] {
                Some(value) => positions_of(value.operands(operator), left).is_some_and(|chosen| take(&chosen)),
                None => (1..1_u64 << left.len())
                    .any(|set| take(&Vec::from_iter(positions().filter(|position| set >> position & 1 == 1)))),
            },
            _ => positions().any(|position| take(&[position])),
        }
    }
}

/// Where each of the wanted terms is, in ascending order.
fn positions_of(wanted: &[Term], among: &[&Term]) -> Option<Vec<usize>> {
    let mut positions = Vec::new();
    for term in wanted {
        positions.push((0..among.len()).find(|position| among[*position] == term && !positions.contains(position))?);
    }
    positions.sort_unstable();
    Some(positions)
}
