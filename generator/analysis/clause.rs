//! A rule in the form that the planner matches.

use super::operands::{self, Takes};
use super::symbols::{SymbolId, Symbols};
use super::template::{Part, is_bulky_pattern, is_pattern_hole, template_of};
use crate::rules::{Arity, Guard, Kind, Literal, Rule, Term, Var};

#[derive(Debug, Clone, PartialEq)]
pub enum Pattern {
    Var(Var),
    Literal(Literal),
    /// An atom or compound, list cells included.
    Apply(SymbolId, Vec<Pattern>),
    Ac(SymbolId, Vec<Pattern>),
    Named(Var, Box<Pattern>),
    /// Any items of a list, and the pattern for what follows them.
    Segment(Var, Box<Pattern>),
    Annotated(Box<Pattern>, Vec<Pattern>),
    /// A template, and the pattern for each of its holes.
    Bulky(Vec<Part>, Vec<Pattern>),
}

#[derive(Debug, Clone)]
pub enum Condition<'p> {
    Is(Kind, &'p Term),
    Match(Pattern, &'p Term),
    Holds(&'p Term),
}

#[derive(Debug, Clone)]
pub struct Clause<'p> {
    pub rule: &'p Rule,
    pub context: Vec<Pattern>,
    pub head: Pattern,
    /// The guards but for `term(X)`, which has done its work in `takes`.
    pub conditions: Vec<Condition<'p>>,
    /// By variable.
    pub takes: Vec<Takes>,
    /// A variable that must stand for a term of this AC operator.
    pub compound: Option<(Var, SymbolId)>,
}

impl<'p> Clause<'p> {
    /// The clauses that together match what the rule does: nearly always one.
    pub fn readings(rule: &'p Rule, symbols: &mut Symbols) -> Vec<Clause<'p>> {
        let conditions = rule.guards.iter().filter_map(|guard| match guard {
            Guard::Is(Kind::Any, _) => None,
            Guard::Is(kind, term) => Some(Condition::Is(*kind, term)),
            Guard::Match(pattern, term) => Some(Condition::Match(Pattern::new(pattern, symbols), term)),
            Guard::Holds(term) => Some(Condition::Holds(term)),
        });
        let mut clause = Clause {
            rule,
            conditions: conditions.collect(),
            context: rule.context.iter().map(|pattern| Pattern::new(pattern, symbols)).collect(),
            head: Pattern::head(&rule.head, symbols),
            takes: Vec::new(),
            compound: None,
        };
        clause.takes = operands::classify(&clause, symbols);
        operands::separate_single_case(clause)
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let matched = self.conditions.iter().filter_map(|condition| match condition {
            Condition::Match(pattern, _) => Some(pattern),
            _ => None,
        });
        self.context.iter().chain([&self.head]).chain(matched)
    }
}

impl Pattern {
    fn new(term: &Term, symbols: &mut Symbols) -> Pattern {
        if is_bulky_pattern(term) {
            let (parts, holes) = template_of(term, is_pattern_hole);
            return Pattern::Bulky(parts, holes.into_iter().map(|hole| Pattern::new(hole, symbols)).collect());
        }
        Pattern::unfolded(term, symbols, Pattern::new)
    }

    /// The top of a head is its procedure's symbol, so it is never a template.
    fn head(term: &Term, symbols: &mut Symbols) -> Pattern {
        Pattern::unfolded(term, symbols, Pattern::head)
    }

    /// `wrapped` converts what a name or an annotation pattern stands on.
    fn unfolded(term: &Term, symbols: &mut Symbols, wrapped: fn(&Term, &mut Symbols) -> Pattern) -> Pattern {
        let all =
            |terms: &[Term], symbols: &mut Symbols| terms.iter().map(|term| Pattern::new(term, symbols)).collect();
        match term {
            Term::Var(variable) => Pattern::Var(*variable),
            Term::Literal(literal) => Pattern::Literal(literal.clone()),
            Term::Apply(functor, operands) if functor.arity == Arity::Ac => {
                Pattern::Ac(symbols.intern(functor), all(operands, symbols))
            }
            Term::Apply(functor, arguments) => {
                let (symbol, mut patterns): (_, Vec<_>) = (symbols.intern(functor), all(arguments, symbols));
                patterns
                    .splice(..0, symbols.number(functor).map(|number| Pattern::Literal(Literal::Int(number.into()))));
                Pattern::Apply(symbol, patterns)
            }
            Term::List(items, tail) => {
                let cons = symbols.named("[|]", Arity::Fixed(2));
                let items: Vec<Pattern> = all(items, symbols);
                items
                    .into_iter()
                    .rfold(Pattern::new(tail, symbols), |tail, item| Pattern::Apply(cons, vec![item, tail]))
            }
            Term::Segment(variable, rest) => Pattern::Segment(*variable, Box::new(Pattern::new(rest, symbols))),
            Term::Optional(_) => unreachable!("the rule is desugared"),
            Term::Named(variable, inner) => Pattern::Named(*variable, Box::new(wrapped(inner, symbols))),
            Term::Annotated(inner, notes) => Pattern::Annotated(Box::new(wrapped(inner, symbols)), all(notes, symbols)),
        }
    }

    /// The pattern under its names and annotation patterns.
    pub fn core(&self) -> &Pattern {
        match self {
            Pattern::Named(_, inner) | Pattern::Annotated(inner, _) => inner.core(),
            _ => self,
        }
    }

    /// Whether the variable takes annotations of the whole term.
    pub fn captures(&self, variable: Var) -> bool {
        match self {
            Pattern::Annotated(inner, notes) => notes.contains(&Pattern::Var(variable)) || inner.captures(variable),
            Pattern::Named(_, inner) => inner.captures(variable),
            _ => false,
        }
    }

    /// The symbol that a term must have to match.
    pub fn symbol(&self) -> Option<SymbolId> {
        match self.core() {
            Pattern::Apply(symbol, _) | Pattern::Ac(symbol, _) => Some(*symbol),
            _ => None,
        }
    }

    pub fn children(&self) -> impl Iterator<Item = &Pattern> {
        let (inner, items): (Option<&Pattern>, &[Pattern]) = match self {
            Pattern::Var(_) | Pattern::Literal(_) => (None, &[]),
            Pattern::Apply(_, items) | Pattern::Ac(_, items) | Pattern::Bulky(_, items) => (None, items),
            Pattern::Named(_, inner) | Pattern::Segment(_, inner) => (Some(inner), &[]),
            Pattern::Annotated(inner, notes) => (Some(inner), notes),
        };
        inner.into_iter().chain(items)
    }

    /// The variable that stands at its top.
    pub fn variable(&self) -> Option<Var> {
        if let Pattern::Var(var) | Pattern::Named(var, _) | Pattern::Segment(var, _) = *self { Some(var) } else { None }
    }

    /// The pattern and everything in it.
    pub fn subpatterns(&self) -> impl Iterator<Item = &Pattern> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|pattern| stack.extend(pattern.children())))
    }
}
