//! Matching the segments of lists.
//!
//! A segment waits until the rest of its pattern is matched, since one that is bound by then is only compared. One that
//! is searched for stays a cut of its list, and becomes a list of its own only if something needs that.

use crate::analysis::Pattern;
use crate::plan::debug::explain::Point;
use crate::plan::matcher::{Binding, Matcher, Standing};
use crate::plan::steps::*;
use crate::rules::{Arity, Var};

#[derive(Default)]
pub struct Segments<'a> {
    /// From left to right.
    waiting: Vec<Waiting<'a>>,
    /// Where the next one that is met belongs among those.
    next: usize,
    cuts: Vec<(Var, Cut)>,
}

struct Waiting<'a> {
    list: Local,
    pattern: &'a Pattern,
    standing: Standing,
}

/// The items of a list before a cut.
#[derive(Clone, Copy)]
pub struct Cut {
    pub list: Local,
    pub cut: Local,
    pub standing: Standing,
}

impl Segments<'_> {
    pub fn cut_of(&self, variable: Var) -> Option<Cut> {
        self.cuts.iter().find(|(own, _)| *own == variable).map(|(_, cut)| *cut)
    }
}

impl<'a> Matcher<'_, 'a, '_> {
    pub fn meet_segment(&mut self, list: Local, pattern: &'a Pattern, standing: Standing) {
        self.segments.waiting.insert(self.segments.next, Waiting { list, pattern, standing });
        self.segments.next += 1;
    }

    /// Matches one segment, and what follows it: a bound one if there is one, else the leftmost. False if none waits.
    pub fn match_segment(&mut self) -> bool {
        if self.segments.waiting.is_empty() {
            return false;
        }
        let is_known = |waiting: &Waiting<'_>| waiting.pattern.variable().and_then(|it| self.known_items(it)).is_some();
        self.segments.next = self.segments.waiting.iter().position(is_known).unwrap_or(0);
        let Waiting { list, pattern, standing } = self.segments.waiting.remove(self.segments.next);
        let Pattern::Segment(variable, following) = pattern else { unreachable!("only segments wait") };
        self.explain(Point::Segment(list, pattern));
        if let Some(known) = self.known_items(*variable) {
            let rest = self.after(list, known);
            self.match_pattern(rest, following, standing);
            return true;
        }
        let (cut, rest) = (self.planner.local("cut", None), self.planner.local("rest", Some(list)));
        let among = self.planner.scope.window(pattern);
        self.steps.push(Step::Each(Search::Segment(SegmentSearch::Cuts { list, among, cut, rest })));
        self.choices.push(Choice::Cut(cut));
        self.segments.cuts.push((*variable, Cut { list, cut, standing }));
        if self.may_be_key(*variable) {
            self.list_of_segment(*variable);
        }
        self.match_pattern(rest, following, standing);
        true
    }

    fn known_items(&self, variable: Var) -> Option<(Local, Option<Local>)> {
        let cut = self.segments.cut_of(variable).map(|cut| (cut.list, Some(cut.cut)));
        cut.or(self.bound(variable).map(|list| (list, None)))
    }

    fn after(&mut self, list: Local, (known, cut): (Local, Option<Local>)) -> Local {
        let rest = self.planner.local("rest", Some(list));
        self.steps.push(Step::Each(Search::Segment(SegmentSearch::After { list, known, cut, rest })));
        rest
    }

    /// Tests that a term is the list of a segment that is only a cut so far. False if the variable is no such one.
    pub fn compare_with_segment(&mut self, variable: Var, term: Local) -> bool {
        let Some(Cut { list, cut, .. }) = self.segments.cut_of(variable).filter(|_| self.bound(variable).is_none())
        else {
            return false;
        };
        let (subject, symbol) =
            (self.after(term, (list, Some(cut))).into(), self.planner.symbols.named("[]", Arity::Fixed(0)));
        self.require(Test::Has { subject, symbol, expected: true });
        true
    }

    /// Whether the variable also stands in a pattern that is looked up, other than as this one segment.
    fn may_be_key(&self, variable: Var) -> bool {
        let patterns = self.clause.patterns().flat_map(Pattern::subpatterns);
        let looked_up = patterns.filter(|pattern| matches!(pattern, Pattern::Ac(..))).chain(&self.clause.context);
        looked_up.flat_map(Pattern::subpatterns).any(|part| *part == Pattern::Var(variable))
    }

    /// Builds the list of a segment that is only a cut so far.
    pub fn list_of_segment(&mut self, variable: Var) {
        if let Some(Cut { list, cut, standing }) = self.segments.cut_of(variable)
            && self.bindings[variable.0].is_none()
        {
            let items = self.run(Routine::Segment(cut), [list.into()]);
            let items = self.as_local(items);
            self.planner.locals[items.0].variable.get_or_insert_with(|| self.clause.rule.variables[variable.0].clone());
            self.bindings[variable.0] = Some(Binding::Term(items, standing));
        }
    }

    /// Builds those that a probe shows, or that a search hands to a firing which has not got their cuts.
    pub fn finish_segments(&mut self) {
        let hands_over = self.planner.symbols[self.planner.symbol].is_ac();
        for (variable, _) in self.segments.cuts.clone() {
            if self.planner.probes.are_on()
                || hands_over && self.clause.rule.body.variables().any(|used| used == variable)
            {
                self.list_of_segment(variable);
            }
        }
        self.segments.cuts.retain(|_| !hands_over);
    }
}
