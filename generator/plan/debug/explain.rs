//! The plan for `--why`: each rule's match on its own, with no decision tree and no firing.
//!
//! It is planned by the same matcher as the rule itself, which marks a point before everything that can fail. The
//! furthest point that a run reaches is the reason why the rule does not apply.

use super::picture::{Painter, Style::*};
use super::probes::{Probe, Probing};
use crate::analysis::{Clause, Condition, Definition, Pattern, SymbolId};
use crate::plan::bodies::builtins::is_comparison;
use crate::plan::matcher::{Matcher, Standing};
use crate::plan::planner::Planner;
use crate::plan::search::operands::Place;
use crate::plan::steps::*;
use crate::rules::{Kind, Refusal, Rule, Term, Var};

/// More than the points of any match.
const PHASE: usize = 1 << 20;

#[derive(Debug)]
pub struct Explanation<'p> {
    /// As it was written.
    pub rule: &'p Rule,
    /// The symbol of the rule's head, and a term of it.
    pub symbol: SymbolId,
    pub term: Local,
    pub block: Block<'p>,
}

/// What a match needs next.
#[derive(Clone, Copy)]
pub enum Point<'x> {
    /// That a part of the argument with this number, or all of it, fits the pattern.
    Argument {
        number: usize,
        whole: bool,
        subject: Local,
        pattern: &'x Pattern,
    },
    HeadAnnotations,
    EnoughOperands,
    /// An operand of the bag with this number.
    Operand(usize, &'x Pattern),
    /// Operands of that bag for a variable that takes several.
    Operands(usize, Var),
    Conjunct(&'x Pattern),
    /// A cut of this list for a pattern that starts with a segment.
    Segment(Local, &'x Pattern),
    /// That a guard holds whose term has this value.
    Guard(&'x Condition<'x>, Value),
    /// That the term of a guard is `true`, as this test tells.
    Truth(&'x Term, &'x Test),
    Nothing,
}

impl<'a, 'p> Planner<'a, 'p> {
    /// One for each rule of the program, if it has probes. Planned last, so that the procedures keep their numbers
    /// of symbols and indexes.
    pub fn explanations(&mut self) -> Result<Vec<Explanation<'p>>, Refusal> {
        let mut all = Vec::new();
        for (&symbol, definition) in
            self.analysis.definitions.iter().filter(|_| self.probes.probing != Probing::Off).collect::<Vec<_>>()
        {
            let Definition::Rules(clauses) = definition else { continue };
            for readings in clauses.chunk_by(|a, b| a.rule.is_written_as(b.rule)) {
                let Some(rule) = readings[0].rule.written() else { continue };
                all.push((self.probes.number(readings[0].rule), self.explanation(rule, symbol, readings)?));
            }
        }
        all.sort_by_key(|&(number, _)| number);
        Ok(all.into_iter().map(|(_, explanation)| explanation).collect())
    }

    fn explanation(
        &mut self,
        rule: &'p Rule,
        symbol: SymbolId,
        readings: &'a [Clause<'p>],
    ) -> Result<Explanation<'p>, Refusal> {
        let term = self.local("term", None);
        let mut block = Block::new();
        for clause in readings {
            self.begin(symbol);
            (self.parameters, self.probes.points) = (vec![term], Some(0));
            let mut matcher = Matcher::new(self, clause);
            matcher.match_whole_rule(term);
            let steps = matcher.steps;
            self.check_size(clause.rule, &steps)?;
            block.push(Step::Attempt(steps));
        }
        Ok(Explanation { rule, symbol, term, block })
    }
}

impl<'a> Matcher<'_, 'a, '_> {
    fn match_whole_rule(&mut self, term: Local) {
        match self.clause.head.core() {
            Pattern::Ac(..) => {
                self.explain(Point::EnoughOperands);
                self.search_head(term, None);
            }
            head => {
                self.match_arguments(term, head, None, Standing::Normal);
                self.match_head_wrappers(|_| term);
                self.complete_match();
            }
        }
        self.explain(Point::Nothing);
    }

    /// Opens a compound that is the head, or is in its argument `number`, with a point for each of its arguments.
    fn match_arguments(&mut self, subject: Local, pattern: &'a Pattern, number: Option<usize>, standing: Standing) {
        let Pattern::Apply(symbol, patterns) = pattern else { return };
        let arguments = self.planner.arguments_of(subject, *symbol);
        self.steps.push(Step::Open { subject, symbol: *symbol, arguments: arguments.clone() });
        let standing = if self.planner.loses_context(*symbol) { Standing::Foreign } else { standing };
        for (position, (subject, pattern)) in (1..).zip(arguments.into_iter().zip(patterns)) {
            let (whole, number) = (number.is_none(), number.unwrap_or(position));
            if !matches!(pattern, Pattern::Var(v) if self.bound(*v).is_none() && self.clause.compound.is_none()) {
                self.explain(Point::Argument { number, whole, subject, pattern });
            }
            match pattern {
                Pattern::Apply(..) => self.match_arguments(subject, pattern, Some(number), standing),
                _ => self.match_pattern(subject, pattern, standing),
            }
        }
    }

    /// Marks a point, if an explanation is being planned.
    pub fn explain(&mut self, point: Point<'_>) {
        let Some(rank) = self.planner.probes.points else { return };
        self.planner.probes.points = Some(rank + 1);
        // The variants of a rule differ in their numbers of points, but any that gets to the guard has come further.
        let rank = rank + if matches!(point, Point::Nothing) { 2 * PHASE } else { PHASE * self.next_condition.min(1) };
        let mut painter = Painter::new(self);
        let mut sentence =
            self.complaint_of_variants(point, &mut painter).unwrap_or_else(|| self.complaint(point, &mut painter));
        let mut known = std::mem::take(&mut painter.written);
        known.retain(|&v| self.bindings[v.0].is_some() && painter.is_written(v));
        for (count, variable) in known.into_iter().enumerate() {
            let name = &self.clause.rule.variables[variable.0];
            sentence += &format!("{} {name} = {{}}", if count == 0 { ", where" } else { "," });
            painter.variable(variable, FilledIn);
        }
        let picture = painter.finish();
        self.probe(Probe::Reaches { rank, sentence, picture });
    }

    /// The same where the pattern at this point is only one of those that the written one stands for.
    fn complaint_of_variants(&self, point: Point<'_>, painter: &mut Painter<'_, '_, '_, '_>) -> Option<String> {
        let (rule, declarations) = (self.clause.rule.written()?, &self.planner.analysis.program.declarations);
        let varies = |part: &Term| match part {
            Term::Apply(functor, _) => declarations.is_commutative(functor),
            _ => matches!(part, Term::Optional(_)),
        };
        if !rule.patterns().flat_map(Term::subterms).any(varies) {
            return None;
        }
        let is_written = |condition: &Condition<'_>| match condition {
            Condition::Match(pattern, _) => pattern.variable().is_none_or(|variable| painter.is_written(variable)),
            _ => true,
        };
        let in_guard = self.clause.conditions[..self.next_condition].iter().any(is_written);
        let (sentence, pattern) = match point {
            Point::Conjunct(pattern) => {
                let number = self.clause.context.iter().position(|own| std::ptr::eq(own, pattern))?;
                ("no conjunct of the context matches {} in any way", &rule.context[number])
            }
            Point::Nothing => return None,
            Point::Truth(term, _) | Point::Guard(&Condition::Match(_, term), _)
                if !term.variables().all(|v| painter.is_written(v)) =>
            {
                if rule.propagates {
                    return Some("it has already fired on every match".to_owned());
                }
                ("it does not match the head {} in any way", &rule.head)
            }
            Point::Guard(..) | Point::Truth(..) => return None,
            _ if in_guard => return None,
            _ => ("it does not match the head {} in any way", &rule.head),
        };
        painter.term(pattern, AsWritten);
        painter.written.clear();
        Some(sentence.to_owned())
    }

    /// What is wrong if the match stops at this point. Draws a term for each `{}`.
    fn complaint(&self, point: Point<'_>, painter: &mut Painter<'_, '_, '_, '_>) -> String {
        let other = |is_other: bool| if is_other { "other " } else { "" };
        match point {
            Point::Argument { number, whole, subject, pattern } => {
                painter.value(Value::Local(subject));
                painter.pattern(pattern, AsWritten);
                match whole {
                    true => format!("argument {number} is {{}}, but the head needs {{}}"),
                    false => format!("argument {number} has {{}} in the place of the head's {{}}"),
                }
            }
            Point::HeadAnnotations => {
                painter.pattern(&self.clause.head, AsWritten);
                painter.written.clear();
                "it lacks the annotations of {}".to_owned()
            }
            Point::EnoughOperands => {
                painter.pattern(&self.clause.head, AsWritten);
                "it has too few operands for the head {}".to_owned()
            }
            Point::Operand(bag, pattern) => {
                let (other, (noun, owner)) = (other(!self.bags[bag].slots().is_empty()), self.operand_of(bag, painter));
                painter.pattern(pattern, AsWritten);
                format!("no {other}{noun}{owner} matches {{}}")
            }
            Point::Operands(bag, variable) => {
                let (noun, owner) = self.operand_of(bag, painter);
                painter.variable(variable, AsWritten);
                format!("no {noun}s{owner} are left that match {{}}")
            }
            Point::Conjunct(pattern) => {
                painter.pattern(pattern, AsWritten);
                format!("no {}conjunct of the context matches {{}}", other(self.context.iter().any(Option::is_some)))
            }
            Point::Segment(list, pattern) => {
                painter.value(Value::Local(list));
                painter.pattern(pattern, AsWritten);
                "the list {} cannot be cut so that it matches {}".to_owned()
            }
            Point::Guard(condition, value) => guard_complaint(condition, value, painter),
            Point::Truth(term, test) => truth_complaint(term, test, painter).to_owned(),
            Point::Nothing if self.clause.rule.propagates => "it has already fired on every match".to_owned(),
            Point::Nothing => "it matches now, so a guard must have given another answer while the goal ran".to_owned(),
        }
    }

    /// What to call an operand of a bag, and the words that say which bag.
    fn operand_of(&self, bag: usize, painter: &mut Painter<'_, '_, '_, '_>) -> (&'static str, &'static str) {
        let goal = &self.bags[bag];
        let noun = if self.planner.symbols[goal.operator].is_conjunction() { "conjunct" } else { "operand" };
        match goal.place {
            Place::Head => (noun, ""),
            Place::Notes { .. } => ("annotation", ""),
            Place::Nested => {
                painter.value(Value::Local(goal.bag));
                (noun, " of {}")
            }
        }
    }
}

fn guard_complaint(condition: &Condition<'_>, value: Value, painter: &mut Painter<'_, '_, '_, '_>) -> String {
    let (Condition::Is(_, term) | Condition::Match(_, term) | Condition::Holds(term)) = condition;
    painter.term(term, AsWritten);
    painter.value(value);
    if matches!(term, Term::Var(_)) {
        painter.written.clear();
    }
    let kind = match condition {
        Condition::Match(pattern, _) => {
            painter.pattern(pattern, AsWritten);
            return "in the guard, {} gave {}, which does not match {}".to_owned();
        }
        Condition::Is(Kind::Var, _) => "a variable",
        Condition::Is(Kind::NonVar, _) => "anything but a variable",
        Condition::Is(Kind::Int, _) => "an integer",
        Condition::Is(Kind::Float, _) => "a float",
        Condition::Is(Kind::String, _) => "a string",
        Condition::Is(Kind::Functor, _) => "an atom or compound",
        Condition::Is(Kind::Any, _) | Condition::Holds(_) => unreachable!("the one cannot fail; the other has a test"),
    };
    format!("the guard needs {{}} to be {kind}, but it is {{}}")
}

fn truth_complaint(term: &Term, test: &Test, painter: &mut Painter<'_, '_, '_, '_>) -> &'static str {
    painter.term(term, AsWritten);
    let mut values = test.reads();
    let sentence = match term {
        Term::Apply(functor, sides) if is_comparison(functor) => {
            if sides.iter().all(|side| matches!(side, Term::Var(_) | Term::Literal(_))) {
                return "the guard {} gave `false`";
            }
            if let Test::Has { symbol, .. } = test {
                values.push(Value::Atom(*symbol));
            }
            "the guard {} gave `false`, having compared {} with {}"
        }
        _ => "the guard {} gave {}",
    };
    values.into_iter().for_each(|value| painter.value(value));
    sentence
}
