//! What generated matchers ask of AC terms. They see only operands that have been active.

use super::Graph;
use super::active::Outcome;
use super::node::{Node, SUSPENDED, is_normal};
use crate::engine::Part;
use crate::term::operands::{Candidates, Key, Matches, Memory, Operator, Report, Slot};
use crate::term::{Ref, Term};

/// Reports a key of an operand. It has none if these parts of it were not worth preparing, since it cannot match.
#[inline]
pub fn report_key<const N: usize>(report: &mut Report, index: u32, parts: [Ref<'_>; N]) {
    if report.wants(index) && parts.iter().all(|&part| is_normal(part)) {
        report.key(index, parts);
    }
}

/// Operands that may match a pattern, oldest first.
pub struct Operands<'a>(Candidates<'a>);

impl Iterator for Operands<'_> {
    type Item = (Slot, Node);

    #[inline]
    fn next(&mut self) -> Option<(Slot, Node)> {
        let (slot, operand) = self.0.find(|(_, operand)| operand.tag() != SUSPENDED)?;
        Some((slot, Node::new(operand.owned())))
    }
}

/// The matches that one search finds for a propagation rule.
pub struct Found<'m>(&'m mut Matches);

impl Found<'_> {
    /// Adds a match of these operands, with the values that the body needs.
    pub fn add<const S: usize, const C: usize, const V: usize>(
        &mut self,
        slots: [Slot; S],
        choices: [i64; C],
        values: [Node; V],
    ) {
        self.0.add(slots, choices, values.map(Node::into_term));
    }
}

impl Graph<'_> {
    /// The number of operands, of which a suspended one counts as one.
    #[inline]
    pub fn size(&self, term: &Node) -> usize {
        term.view().arity()
    }

    /// Whether an AC term has an operand besides these.
    pub fn has_spare<const N: usize>(&self, term: &Node, slots: [Slot; N]) -> bool {
        self.size(term) > slots.iter().filter(|slot| slot.level() == 0).count()
    }

    /// A repeated variable normalises its term, so that its partners can be found by their hash.
    #[inline]
    pub fn key<const N: usize>(&self, index: u32, terms: [&Node; N]) -> Key {
        let terms = terms.map(|term| self.look_at(term));
        Key::new(index, terms.each_ref().map(Node::view))
    }

    /// All operands before `below`.
    #[inline]
    pub fn scan<'a>(&self, term: &'a Node, below: Slot) -> Operands<'a> {
        Operands(term.view().scan(below))
    }

    /// The operands before `below` that may have the key, which is computed only for a large term.
    #[inline]
    pub fn find<'a>(&self, term: &'a Node, below: Slot, key: impl FnOnce() -> Key) -> Operands<'a> {
        Operands(self.engine.find(term.view(), below, key))
    }

    /// The active operands: those that rule number `rule` of the operator has not been tried from.
    #[inline]
    pub fn active<'a>(&self, term: &'a Node, rule: usize) -> Operands<'a> {
        Operands(term.view().untried(rule))
    }

    /// An equal AC term, not collapsed, whose operands are normal. The operator's rules are not tried.
    fn with_normal_operands(&self, term: &Node) -> Term {
        let view = term.view();
        if view.operands().iter().all(is_normal) {
            return view.owned();
        }
        let (operator, mut normal) = (Operator(view.tag(), None), Operator(view.tag(), None).empty(view.arity()));
        for operand in view.operands().iter() {
            operator.add(normal.bag_mut(), self.normal(Node::new(operand.owned())).into_term());
        }
        normal
    }

    /// As [`Engine::minus`](crate::engine::Engine::minus). Operands that a repeated variable may take were normalised
    /// when they were active.
    pub fn minus(&self, term: &Node, part: &Node, index: u32) -> Option<Node> {
        let part = self.look_at(part);
        self.engine.minus(term.view(), part.view(), index).map(Node::new)
    }

    /// As [`Engine::splits`](crate::engine::Engine::splits).
    pub fn splits(&self, term: &Node, copies: usize, whole: bool) -> impl Iterator<Item = (Node, Node)> + use<'_> {
        let splits = self.engine.splits(self.with_normal_operands(term).view(), copies, whole);
        splits.map(|(value, rest)| (Node::new(value), Node::new(rest)))
    }

    /// What tells a match from others in which a variable of several operands has another value.
    pub fn choice(&self, value: &Node) -> i64 {
        let value =
            if value.tag().is_ac() { self.with_normal_operands(value) } else { self.look_at(value).into_term() };
        value.view().choice()
    }

    /// The same for an operand of a nested AC term: its value, and how many before it are equal. Its position will not
    /// do, since operands move whenever they are active.
    pub fn choice_of_operand(&self, term: &Node, slot: Slot) -> i64 {
        let Some(operand) = term.view().operands().get(slot.position()).map(|operand| Node::new(operand.owned()))
        else {
            return 0;
        };
        let twins = self.scan(term, slot).filter(|(_, earlier)| self.equal(earlier, &operand)).count();
        (twins as i64) << 32 | self.look_at(&operand).view().choice()
    }

    /// Matches a pattern that is too large to unfold. Its subject is normalised first.
    pub fn match_parts<const N: usize>(&self, parts: &[Part], subject: &Node) -> Option<[Node; N]> {
        let subject = self.look_at(subject);
        Some(self.engine.match_parts(parts, subject.view())?.map(|value| Node::new(value.owned())))
    }

    /// Records, before a rule with an AC head fires, how far the search had come.
    #[inline]
    pub fn advance(&self, term: &mut Node, rule: usize, active: Slot, enough: usize) {
        self.engine.advance(term.term_mut(), rule, active, enough);
    }

    /// Ends the `call_f` of an AC term that has operands still to activate. The rules before `rule` have failed.
    #[inline]
    pub fn pause(&self, mut term: Node, rule: usize, enough: usize) -> Outcome {
        self.advance(&mut term, rule, Slot::new(0, 0), enough);
        Outcome::Stays(term)
    }

    /// Ends it for a term to which no rule applies.
    #[inline]
    pub fn settled(&self, term: Node, enough: usize) -> Outcome {
        Outcome::Stays(Node::new(self.engine.settled(term.into_term(), enough)))
    }

    /// As [`Engine::propagate`](crate::engine::Engine::propagate).
    pub fn propagate<const S: usize, const V: usize>(
        &self,
        term: &mut Node,
        rule: usize,
        enough: usize,
        mut search: impl FnMut(&Node, Slot, Node, &mut Found<'_>),
    ) -> Option<([Slot; S], [Node; V])> {
        let (slots, values) =
            self.engine.propagate(term.term_mut(), rule, enough, Memory::History, |term, slot, active, matches| {
                search(&Node::new(term.owned()), slot, Node::new(active.owned()), &mut Found(matches));
            })?;
        Some((slots, values.map(Node::new)))
    }

    /// As [`Engine::propagate_anew`](crate::engine::Engine::propagate_anew).
    pub fn propagate_anew<const S: usize, const V: usize>(
        &self,
        term: &mut Node,
        rule: usize,
        search: impl FnOnce(&Node, &mut Found<'_>),
    ) -> Option<([Slot; S], [Node; V])> {
        let search = |term: Ref<'_>, matches: &mut Matches| search(&Node::new(term.owned()), &mut Found(matches));
        let (slots, values) = self.engine.propagate_anew(term.term_mut(), rule, search)?;
        Some((slots, values.map(Node::new)))
    }
}
