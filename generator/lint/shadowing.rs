//! A rule that an earlier one certainly shadows.
//!
//! The earlier rule's patterns are matched against the later rule's, whose variables count as constants. The match
//! is greedy, so it can miss a shadow but never finds a false one.

use super::{Vocabulary, Written};
use crate::diagnostics::{Diagnostic, Fix};
use crate::rules::{Arity, Guard, Kind, Literal, Term, Var};

pub fn warning<'a>(later: Written<'a>, vocabulary: &Vocabulary<'a>) -> Option<Diagnostic> {
    let earlier = vocabulary.first_cover(later.rule, |earlier| shadows(earlier, later, vocabulary))?;
    let (from, to) = (later.places.clause, earlier.places.clause);
    let edits = vec![(to.before(), format!("{}\n", later.rule.source.text)), (from, String::new())];
    Some(
        Diagnostic::warning(later.places.head, "this rule can never fire")
            .label(earlier.places.head, "this rule comes first, and applies whenever it would")
            .help("put the more specific rule first")
            .fixes((from.file == to.file).then(|| Fix { title: "Move it before the other rule".into(), edits })),
    )
}

/// Whether the rule's head matches every term that the pattern does.
pub fn head_covers(written: Written, pattern: &Term) -> bool {
    Cover { earlier: written, bindings: Vec::new() }.head(&written.rule.head, pattern)
}

fn shadows<'a>(earlier: Written<'a>, later: Written<'a>, vocabulary: &Vocabulary<'a>) -> bool {
    let mut cover = Cover { earlier, bindings: Vec::new() };
    // The conjuncts that a head takes are not in its guard's context.
    let takes_other_conjuncts = match (earlier.rule.head.core(), later.rule.head.core()) {
        (Term::Apply(functor, these), Term::Apply(_, those)) if functor.arity == Arity::Ac => {
            these.len() != those.len() || these.iter().any(|operand| matches!(operand, Term::Var(_)))
        }
        _ => false,
    };
    let may_differ = |guard: &'a Term| {
        vocabulary.has_effects.includes(guard) || takes_other_conjuncts && vocabulary.reads_context.includes(guard)
    };
    !earlier.rule.propagates
        && later.rule.optional_operands() == 0
        && cover.head(&earlier.rule.head, &later.rule.head)
        && cover.operands(&earlier.rule.context, &later.rule.context)
        && earlier.rule.guards.iter().all(|guard| cover.follows(guard, &later.rule.guards))
        && !earlier.rule.guards.iter().map(Guard::term).any(may_differ)
}

struct Cover<'a> {
    earlier: Written<'a>,
    /// What each variable of the earlier rule stands for in the later.
    bindings: Vec<(Var, &'a Term)>,
}

impl<'a> Cover<'a> {
    fn head(&mut self, general: &'a Term, specific: &'a Term) -> bool {
        match (general, specific.core()) {
            // An AC head leaves the operands that it does not need.
            (Term::Apply(f, patterns), Term::Apply(g, terms)) if f.arity == Arity::Ac => {
                f == g && self.operands(patterns, terms)
            }
            _ => self.term(general, specific),
        }
    }

    fn term(&mut self, general: &'a Term, specific: &'a Term) -> bool {
        match (general, specific.core()) {
            (Term::Var(var), specific) => self.bind(*var, specific),
            (Term::Named(var, inner), specific) => self.bind(*var, specific) && self.term(inner, specific),
            (Term::Segment(var, rest), Term::Segment(_, more)) => self.earlier.is_open(*var) && self.term(rest, more),
            (Term::Literal(a), Term::Literal(b)) => a == b,
            (Term::Apply(f, patterns), Term::Apply(g, terms)) if f.arity == Arity::Ac => {
                let is_collector = |pattern: &Term| matches!(pattern, Term::Var(var) if self.earlier.is_open(*var));
                f == g
                    && (patterns.len() == terms.len() || patterns.iter().any(is_collector))
                    && self.operands(patterns, terms)
            }
            (Term::Apply(f, patterns), Term::Apply(g, terms)) => f == g && self.pairwise(patterns, terms),
            (Term::List(patterns, pattern_tail), Term::List(terms, tail)) => {
                let covers_tail = |cover: &mut Self| match &**pattern_tail {
                    _ if patterns.len() == terms.len() => cover.term(pattern_tail, tail),
                    Term::Var(var) => patterns.len() < terms.len() && cover.earlier.is_open(*var),
                    _ => false,
                };
                self.pairwise(patterns, terms) && covers_tail(self)
            }
            _ => false,
        }
    }

    fn pairwise(&mut self, patterns: &'a [Term], terms: &'a [Term]) -> bool {
        patterns.iter().zip(terms).all(|(pattern, term)| self.term(pattern, term))
    }

    /// Whether each pattern covers a term of its own. Variables choose last, since they cover anything.
    fn operands(&mut self, patterns: &'a [Term], terms: &'a [Term]) -> bool {
        let mut free: Vec<_> = terms.iter().collect();
        let (variables, others): (Vec<_>, Vec<_>) = patterns.iter().partition(|term| matches!(term, Term::Var(_)));
        others.into_iter().chain(variables).all(|pattern| {
            let bound = self.bindings.len();
            let found = free.iter().position(|term| {
                self.bindings.truncate(bound);
                self.term(pattern, term)
            });
            found.map(|index| free.remove(index)).is_some()
        })
    }

    fn image(&self, var: Var) -> Option<&'a Term> {
        self.bindings.iter().find(|(bound, _)| *bound == var).map(|(_, term)| *term)
    }

    fn bind(&mut self, var: Var, term: &'a Term) -> bool {
        let image = self.image(var);
        self.bindings.extend(image.is_none().then_some((var, term)));
        image.is_none_or(|image| image == term)
    }

    /// Whether a guard of the earlier rule holds whenever the later rule's guards do.
    fn follows(&self, guard: &'a Guard, given: &'a [Guard]) -> bool {
        let is_evident = match guard {
            Guard::Holds(Term::Apply(functor, arguments)) => functor.name == "true" && arguments.is_empty(),
            Guard::Is(kind, Term::Var(var)) => self.image(*var).is_some_and(|image| is_surely(*kind, image)),
            _ => false,
        };
        is_evident
            || given.iter().any(|given| match (guard, given) {
                (Guard::Is(kind, a), Guard::Is(given, b)) => kind == given && self.is_same(a, b),
                (Guard::Holds(a), Guard::Holds(b)) => self.is_same(a, b),
                _ => false,
            })
    }

    /// Whether two guard terms are written alike, but for the names of their variables.
    fn is_same(&self, general: &Term, specific: &Term) -> bool {
        match (general, specific) {
            (Term::Var(var), _) => self.image(*var) == Some(specific),
            (Term::Literal(a), Term::Literal(b)) => a == b,
            (Term::Apply(f, these), Term::Apply(g, those)) => {
                f == g && these.len() == those.len() && these.iter().zip(those).all(|(a, b)| self.is_same(a, b))
            }
            _ => false,
        }
    }
}

/// Whether all that a pattern matches is of this kind.
fn is_surely(kind: Kind, pattern: &Term) -> bool {
    match pattern {
        Term::Literal(Literal::Int(_)) => matches!(kind, Kind::Any | Kind::NonVar | Kind::Int),
        Term::Literal(Literal::Float(_)) => matches!(kind, Kind::Any | Kind::NonVar | Kind::Float),
        Term::Literal(Literal::String(_)) => matches!(kind, Kind::Any | Kind::NonVar | Kind::String),
        Term::Apply(functor, _) if functor.arity == Arity::Ac => matches!(kind, Kind::NonVar | Kind::Functor),
        Term::Apply(..) | Term::List(..) => matches!(kind, Kind::Any | Kind::NonVar | Kind::Functor),
        _ => false,
    }
}
