//! Pictures: the parts of a rule that a probe shows, as a template that the runtime fills in and prints.

use crate::analysis::{Part, Pattern, template_of};
use crate::plan::matcher::{Binding, Matcher};
use crate::plan::steps::{Local, Value};
use crate::rules::{Literal, Term, Var};
use cadmium_runtime::syntax::{OPTIONAL, SEGMENT};

/// A template for a list of terms.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Picture {
    pub parts: Vec<Part>,
    pub holes: Vec<Shown>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Shown {
    Term(Value),
    /// A bag without these slots, which is never built.
    Rest(Local, Vec<Local>),
}

impl Shown {
    pub fn value(&self) -> Value {
        match *self {
            Shown::Term(value) => value,
            Shown::Rest(bag, _) => Value::Local(bag),
        }
    }
}

/// How a variable is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    AsWritten,
    /// As its value. One that the body is going to make fresh is `_Name`.
    FilledIn,
}

/// Draws terms one after another, at the point that a matcher has reached.
pub struct Painter<'c, 'm, 'a, 'p> {
    matcher: &'c Matcher<'m, 'a, 'p>,
    picture: Picture,
    /// The terms drawn so far, but for those that have become arguments.
    count: usize,
    /// The variables that were drawn as written, in order.
    pub written: Vec<Var>,
}

impl<'c, 'm, 'a, 'p> Painter<'c, 'm, 'a, 'p> {
    pub fn new(matcher: &'c Matcher<'m, 'a, 'p>) -> Self {
        Painter { matcher, picture: Picture::default(), count: 0, written: Vec::new() }
    }

    pub fn finish(mut self) -> Picture {
        self.picture.parts.extend([Part::Apply("[]".to_owned(), 0), Part::List(self.count)]);
        self.picture
    }

    /// Adds a node, whose arguments are the terms that were drawn last.
    pub fn part(&mut self, part: Part) {
        self.count += 1;
        self.count -= match part {
            Part::Literal(_) | Part::Hole(_) | Part::Anonymous => 0,
            Part::Apply(_, arity) => arity,
            Part::Spliced => 2,
            Part::List(count) | Part::Annotated(count) => count + 1,
        };
        self.picture.parts.push(part);
    }

    pub fn value(&mut self, value: Value) {
        self.hole(Shown::Term(value));
    }

    fn hole(&mut self, shown: Shown) {
        let holes = &mut self.picture.holes;
        let number = holes.iter().position(|known| *known == shown).unwrap_or_else(|| {
            holes.push(shown);
            holes.len() - 1
        });
        self.part(Part::Hole(number));
    }

    pub fn variable(&mut self, variable: Var, style: Style) {
        let name = &self.matcher.clause.rule.variables[variable.0];
        let named = |name| Part::Literal(Literal::GoalVariable(name));
        match (style, &self.matcher.bindings[variable.0]) {
            (Style::AsWritten, _) => {
                self.written.extend((!self.written.contains(&variable)).then_some(variable));
                self.part(named(name.clone()));
            }
            (Style::FilledIn, Some(Binding::Term(local, _))) => self.value(Value::Local(*local)),
            (Style::FilledIn, Some(Binding::Rest { bag, slots, .. })) => self.hole(Shown::Rest(*bag, slots.clone())),
            (Style::FilledIn, None) => self.part(named(format!("_{}", name.trim_start_matches('_')))),
        }
    }

    /// Desugaring adds variables after the rule's own.
    pub fn is_written(&self, variable: Var) -> bool {
        self.matcher.clause.rule.written().is_none_or(|rule| variable.0 < rule.variables.len())
    }

    fn literal(&mut self, literal: &Literal, style: Style) {
        self.part(Part::Literal(match (literal, style) {
            (Literal::GoalVariable(name), Style::AsWritten) => Literal::GoalVariable(format!("^{name}")),
            _ => literal.clone(),
        }));
    }

    fn template(&mut self, parts: &[Part], style: Style, mut hole: impl FnMut(&mut Self, usize)) {
        for part in parts {
            match part {
                Part::Hole(number) => hole(self, *number),
                Part::Literal(literal) => self.literal(literal, style),
                _ => self.part(part.clone()),
            }
        }
    }

    /// A variable with a sign of the rules' syntax.
    fn marked(&mut self, before: &str, variable: Var, after: &str) {
        self.variable(variable, Style::AsWritten);
        if let Some(Part::Literal(Literal::GoalVariable(name))) = self.picture.parts.last_mut() {
            *name = format!("{before}{name}{after}");
        }
    }

    /// `rest` draws what follows the segment.
    fn segment(&mut self, variable: Var, style: Style, rest: impl FnOnce(&mut Self)) {
        let is_filled = style == Style::FilledIn && self.matcher.bindings[variable.0].is_some();
        if is_filled {
            self.variable(variable, style)
        } else {
            self.marked("", variable, SEGMENT)
        }
        rest(self);
        self.part(if is_filled { Part::Spliced } else { Part::List(1) });
    }

    /// A guard's term, a body, or a pattern of the rule as it was written.
    pub fn term(&mut self, term: &Term, style: Style) {
        let (parts, holes) = template_of(term, |term| term.variable().is_some());
        self.template(&parts, style, |painter, number| match *holes[number] {
            Term::Var(variable) => painter.variable(variable, style),
            Term::Optional(variable) => painter.marked(OPTIONAL, variable, ""),
            Term::Segment(variable, ref rest) => painter.segment(variable, style, |painter| painter.term(rest, style)),
            Term::Named(variable, ref inner) => {
                painter.variable(variable, style);
                painter.term(inner, style);
                painter.part(Part::Apply("@".to_owned(), 2));
            }
            _ => unreachable!("a hole has a variable"),
        });
    }

    pub fn pattern(&mut self, pattern: &Pattern, style: Style) {
        match pattern {
            Pattern::Var(variable) => self.variable(*variable, style),
            Pattern::Literal(literal) => self.literal(literal, style),
            Pattern::Apply(symbol, patterns) | Pattern::Ac(symbol, patterns) => {
                patterns.iter().for_each(|pattern| self.pattern(pattern, style));
                self.part(Part::Apply(self.matcher.planner.symbols[*symbol].name.clone(), patterns.len()));
            }
            Pattern::Segment(variable, rest) => self.segment(*variable, style, |painter| painter.pattern(rest, style)),
            Pattern::Named(variable, inner) if style == Style::FilledIn || !self.is_written(*variable) => {
                self.pattern(inner, style)
            }
            Pattern::Named(variable, inner) => {
                self.variable(*variable, style);
                self.pattern(inner, style);
                self.part(Part::Apply("@".to_owned(), 2));
            }
            Pattern::Annotated(_, notes) => {
                pattern.children().for_each(|pattern| self.pattern(pattern, style));
                self.part(Part::Annotated(notes.len()));
            }
            Pattern::Bulky(parts, holes) => {
                self.template(parts, style, |painter, number| painter.pattern(&holes[number], style));
            }
        }
    }
}
