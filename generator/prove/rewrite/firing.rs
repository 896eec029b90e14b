//! The ways in which a rule applies to a term: its matches, and those of them that pass its guards.

use super::Undecided;
use crate::prove::terms::{Bindings, Class, Matcher, Symbol, Takes, Term};
use crate::prove::theory::{Guard, Rule, Theory, sort_of};
use crate::rules::Kind;

#[derive(Clone)]
pub struct Match {
    pub bindings: Bindings,
    /// The operands that an AC head left.
    pub rest: Vec<Term>,
}

impl Match {
    /// The conjuncts that the head left, which are context to the rule and its guards.
    pub fn conjuncts_left(&self, rule: &Rule) -> &[Term] {
        if rule.head.symbol().is_some_and(Symbol::is_conjunction) { &self.rest } else { &[] }
    }

    /// Binds the variables that only the body has.
    pub fn make_fresh_variables(&mut self, rule: &Rule, made: &mut usize) {
        for &variable in &rule.fresh {
            *made += 1;
            self.bindings.bind(variable, Term::leaf(Class::Fresh, &format!("V_{made}")));
        }
    }

    /// What takes the place of the term.
    pub fn result(&self, rule: &Rule) -> Term {
        let body = self.bindings.apply(&rule.body);
        match rule.head.ac_operator() {
            Some(operator) => Term::new(operator, self.rest.iter().cloned().chain([body]).collect()),
            None => body,
        }
    }
}

pub fn head_matches(theory: &Theory, rule: &Rule, term: &Term) -> Result<Vec<Match>, Undecided> {
    if !rule.is_exact() {
        // Its variables may take other numbers of operands than they seem to.
        let mut matcher = Matcher::new(&[]);
        return if matcher.head(&rule.head, term).is_empty() && !matcher.is_unsure {
            Ok(Vec::new())
        } else {
            Err(Undecided)
        };
    }
    let mut matcher = Matcher::new(&rule.takes);
    let found = matcher.head(&rule.head, term);
    // What the collector of a conjunction would take is context too, and what the rule reads of that stays.
    let is_collector = |operand: &Term| matches!(operand, Term::Var(variable) if rule.takes[*variable] == Takes::Rest);
    let collects_context = || {
        rule.head.symbol().is_some_and(Symbol::is_conjunction)
            && rule.head.arguments().iter().any(is_collector)
            && theory.reads_context
            && !(rule.context.is_empty() && rule.guards.iter().all(|guard| guard.term().is_var()))
    };
    if matcher.is_unsure || !found.is_empty() && collects_context() {
        return Err(Undecided);
    }
    Ok(found.into_iter().map(|(bindings, rest)| Match { bindings, rest }).collect())
}

/// Extends each match in every way that finds the rule's context.
pub fn context_matches(rule: &Rule, matches: Vec<Match>, context: &[Term]) -> Result<Vec<Match>, Undecided> {
    if rule.context.is_empty() {
        return Ok(matches);
    }
    let (mut matcher, mut extended) = (Matcher::new(&rule.takes), Vec::new());
    for found in matches {
        let conjuncts = [context, found.conjuncts_left(rule)].concat();
        let ways = matcher.operands(&Symbol::conjunction(), &rule.context, &conjuncts, found.bindings.clone());
        extended.extend(ways.into_iter().map(|(bindings, _)| Match { bindings, rest: found.rest.clone() }));
    }
    if matcher.is_unsure { Err(Undecided) } else { Ok(extended) }
}

/// The extensions of a match for which the guards hold. `normalise` gives the normal form of a guard's term.
pub fn pass_guards<Stop: From<Undecided>>(
    rule: &Rule,
    found: &Match,
    mut normalise: impl FnMut(&Term, &Bindings) -> Result<Term, Stop>,
) -> Result<Vec<Match>, Stop> {
    let mut ways = vec![found.bindings.clone()];
    for guard in &rule.guards {
        let is_only_way = ways.len() == 1;
        for bindings in std::mem::take(&mut ways) {
            let value = match guard {
                Guard::Is(_, term @ Term::Var(_)) => bindings.apply(term),
                _ if is_only_way => normalise(guard.term(), &bindings)?,
                _ => normalise(guard.term(), &bindings).map_err(|_| Undecided)?,
            };
            let holds = match guard {
                Guard::Is(kind, _) => is_of_kind(&value, *kind)?,
                Guard::Holds(_) if value.is_var() => return Err(Undecided.into()),
                Guard::Holds(_) => value.is_atom("true"),
                Guard::Match(pattern, _) => {
                    let mut matcher = Matcher::new(&rule.takes);
                    ways.extend(matcher.term(pattern, &value, bindings));
                    if matcher.is_unsure {
                        return Err(Undecided.into());
                    }
                    continue;
                }
            };
            ways.extend(holds.then_some(bindings));
        }
    }
    Ok(ways.into_iter().map(|bindings| Match { bindings, rest: found.rest.clone() }).collect())
}

fn is_of_kind(value: &Term, kind: Kind) -> Result<bool, Undecided> {
    let sort = || value.symbol().map(Symbol::sort).ok_or(Undecided);
    Ok(match kind {
        Kind::Any => true,
        Kind::NonVar => sort()? != sort_of(Kind::Var),
        Kind::Functor | Kind::Var | Kind::Int | Kind::Float | Kind::String => sort()? == sort_of(kind),
    })
}
