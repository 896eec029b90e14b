//! Annotations, and the history that travels with them.
//!
//! A term's annotations are those of its top-level normal form, since no later rewrite adds or drops any. They are
//! normalised when the term is demanded, so a pattern finds them ready. Until then they wait in a suspension.

use super::Graph;
use super::node::{Node, OWN_INDEX, Status};
use crate::term::operands::{are_nested, history, hoisted};
use crate::term::{Ref, Tag, Term, tag};

/// `[term, notes]`: the annotations are added to the term's top-level normal form.
pub(super) const ANNOTATED: Tag = Tag::fixed(2, OWN_INDEX);
/// The same for a term that was written with them, so that its rules see them from the start.
pub(super) const WRITTEN_WITH: Tag = Tag::fixed(2, OWN_INDEX - 1);

const NO_NOTES: Tag = tag::NOTES.unit();

/// The annotations and history of the term that a `call_f` was called on.
pub struct Occurrence(Term);

impl Occurrence {
    pub fn of(term: &Node) -> Occurrence {
        Occurrence(Term::atom(tag::NIL).with_extras(term.view().extras().map(Ref::owned)))
    }

    pub fn notes(&self) -> Node {
        Node::new(self.0.view().notes().owned())
    }

    /// Records that a propagation rule fires on the term. False if it has before.
    pub fn first_time<const N: usize>(&mut self, rule: usize, choices: [i64; N]) -> bool {
        history::record_single(&mut self.0, rule, &choices)
    }
}

impl Node {
    /// The term without its annotations, and those.
    pub(super) fn split_notes(self) -> (Node, Node) {
        let notes = Node::new(self.view().notes().owned());
        (Node::new(self.into_term().with_notes(Term::atom(NO_NOTES))), notes)
    }

    /// Whether it is a term whose annotations are still to be added.
    pub(super) fn awaits_notes(&self) -> bool {
        matches!(self.tag(), ANNOTATED | WRITTEN_WITH)
    }
}

impl Graph<'_> {
    /// Adds annotations to whatever a term becomes.
    #[inline]
    pub fn annotate(&self, term: Node, notes: Node) -> Node {
        if notes.tag() == NO_NOTES { term } else { self.later(ANNOTATED, [term, notes]) }
    }

    /// Adds annotations to a term that has not met its rules yet.
    #[inline]
    pub fn written_with(&self, term: Node, notes: Node) -> Node {
        if notes.tag() == NO_NOTES { term } else { self.later(WRITTEN_WITH, [term, notes]) }
    }

    /// The next step for a term that awaits its annotations.
    #[inline(never)]
    pub(super) fn add_notes(&self, pending: Node) -> Node {
        let is_written = pending.tag() == WRITTEN_WITH;
        let [term, notes] = self.open(pending);
        if is_written && term.is_suspended() && term.status() == Status::Unnormalised {
            let call = term.general();
            if call.tag() == WRITTEN_WITH {
                let [inner, others] = self.open(call);
                return self.written_with(inner, self.join(tag::NOTES, [others, notes]));
            }
            if (self.procedures.sees_notes)(call.tag()) {
                drop(term);
                return self.retry_with(call, notes);
            }
        }
        self.retry_with(self.top(term), notes)
    }

    /// Further annotations may let a rule apply to a term.
    fn retry_with(&self, term: Node, notes: Node) -> Node {
        if self.check() {
            return Node::placeholder();
        }
        let (term, own) = term.split_notes();
        // Normal ones are joined, so that those which the term has are not visited again.
        let mut notes = self.normal(self.join(tag::NOTES, [own, self.normal(notes)]));
        while are_nested(notes.view()) && !self.stops() {
            notes = self.normal(self.import(hoisted(notes.into_term())));
        }
        let mut term = self.restore_notes(term, notes);
        if !(self.procedures.sees_notes)(term.tag()) {
            return term;
        }
        if term.tag().is_ac() {
            term.term_mut().bag_mut().unsettle();
        }
        self.suspend(term)
    }

    /// Puts annotations in normal form on a term that has none, and is not suspended.
    pub(super) fn restore_notes(&self, term: Node, notes: Node) -> Node {
        if notes.tag() == NO_NOTES {
            return term;
        }
        Node::new(self.private(term).into_term().with_notes(notes.into_term()))
    }

    /// The annotations of a node, for a pattern.
    pub fn notes(&self, node: &Node) -> Node {
        self.demand(node);
        Node::new(node.view().notes().owned())
    }

    /// As [`Engine::note_bag`](crate::engine::Engine::note_bag).
    pub fn note_bag(&self, notes: Node) -> Node {
        Node::new(self.engine.note_bag(self.normal(notes).view()))
    }

    /// As [`Engine::notes_if_rest`](crate::engine::Engine::notes_if_rest).
    pub fn notes_if_rest(&self, rest: Node, notes: Node) -> Node {
        Node::new(self.engine.notes_if_rest(rest.view(), notes.into_term()))
    }

    /// Parts a term from its annotations and history.
    pub fn detach(&self, term: Node) -> (Node, Occurrence) {
        let occurrence = Occurrence::of(&term);
        (Node::new(term.into_term().with_extras(None)), occurrence)
    }

    /// The same for a term that has propagation rules. One that is rewritten inside is a new occurrence, so the
    /// arguments are normalised first.
    pub fn detach_normalised(&self, mut term: Node) -> (Node, Occurrence) {
        if !term.arguments().is_empty() {
            let before = term.view().extras().is_some().then(|| term.clone());
            term = self.map_arguments(term, |argument| self.normal(argument));
            if before.is_some_and(|before| !self.unchanged(&before, &term)) {
                term = Node::new(term.into_term().renewed());
            }
        }
        self.detach(term)
    }

    /// Gives a term, suspended or not, its annotations and history back.
    pub fn attach(&self, term: Node, occurrence: &Occurrence) -> Node {
        if term.is_suspended() {
            return self.suspend(self.attach(term.general(), occurrence));
        }
        Node::new(term.into_term().with_extras(occurrence.0.view().extras().map(Ref::owned)))
    }
}
