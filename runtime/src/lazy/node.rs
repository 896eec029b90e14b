//! Nodes and suspensions: the only terms that change while others can see them.
//!
//! Two things are overwritten through a shared reference: a node that is a suspension, and the content of a
//! suspension. No borrow can notice either, since nothing inside a suspension is ever lent: it is only cloned.
//! [`Node::view`] steps outside that rule for the rest of `lazy`, which holds no view of a suspension, or of a term's
//! arguments, while anything is demanded. Nothing stops a caller from taking a suspension apart by its tag, so this
//! part of `__private` is sound only for code that the generator wrote.
#![allow(unsafe_code)]

use crate::memory::Heap;
use crate::term::{Ref, Shell, Tag, Term};
use std::cell::UnsafeCell;
use std::{mem, ptr, slice};

/// The last of the indexes that the runtime keeps for itself.
pub(super) const OWN_INDEX: usize = Tag::FIRST_FREE - 1;
pub(super) const SUSPENDED: Tag = Tag::fixed(1, OWN_INDEX);

/// A term of the graph, or the place of an argument in one. It owns one count of its cell.
#[repr(transparent)]
pub struct Node(UnsafeCell<Term>);

/// What is left to do with the content of a suspension.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// Rules have to be tried at its top.
    Unnormalised,
    /// Nothing: the suspension stands for its content, which may be another.
    Forward,
    /// It has gained context, so the statuses in it no longer hold.
    Moved,
}

impl Node {
    /// What a procedure returns when the goal is retreating.
    pub const fn placeholder() -> Node {
        Node::new(crate::engine::Engine::PLACEHOLDER)
    }

    #[inline]
    pub(super) const fn new(term: Term) -> Node {
        Node(UnsafeCell::new(term))
    }

    #[inline]
    pub const fn atom(tag: Tag) -> Node {
        Node::new(Term::atom(tag))
    }

    #[inline]
    pub const fn small(value: i64) -> Node {
        Node::new(Term::small(value))
    }

    #[inline]
    pub const fn boolean(value: bool) -> Node {
        Node::new(Term::boolean(value))
    }

    #[inline]
    pub(crate) fn into_term(self) -> Term {
        self.0.into_inner()
    }

    #[inline]
    pub(super) fn term_mut(&mut self) -> &mut Term {
        self.0.get_mut()
    }

    #[inline]
    pub(super) fn view(&self) -> Ref<'_> {
        // SAFETY: the word is copied at once; see the module's note for how long the copy is used.
        unsafe { &*self.0.get() }.view()
    }

    #[inline]
    pub fn tag(&self) -> Tag {
        self.view().tag()
    }

    /// It has no annotations or history, so it can stand for an equal term that a body builds.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.view().extras().is_none()
    }

    #[inline]
    pub(super) fn is_suspended(&self) -> bool {
        self.tag() == SUSPENDED
    }

    #[inline]
    pub(super) fn is_normal(&self) -> bool {
        is_normal(self.view())
    }

    /// Leaves a placeholder behind.
    #[inline]
    pub(super) fn take(&mut self) -> Node {
        Node::new(self.term_mut().take())
    }

    #[inline]
    pub(super) fn slots(&self) -> &[Node] {
        let slots = self.view().slots();
        // SAFETY: a node is laid out as a term, and the address of every cell is exposed with leave to write.
        unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(slots.as_ptr().addr()), slots.len()) }
    }

    /// The arguments of a compound whose tag was just tested; the checks here then fold away.
    #[inline(always)]
    pub fn args<const N: usize>(&self) -> &[Node; N] {
        assert!(N != 1 || !self.is_suspended());
        self.parts()
    }

    #[inline(always)]
    fn parts<const N: usize>(&self) -> &[Node; N] {
        // SAFETY: a node is laid out as a term, and this one keeps its cell alive.
        unsafe { &*self.view().place_of_args::<N>().cast() }
    }

    /// As [`Ref::arguments`]. A suspension has none.
    #[inline]
    pub(super) fn arguments(&self) -> &[Node] {
        match self.tag() {
            SUSPENDED => &[],
            tag if tag.has_name_slot() => &self.slots()[1..],
            _ => self.slots(),
        }
    }

    #[inline(always)]
    pub(super) fn open<const N: usize>(self, heap: Heap) -> [Node; N] {
        let (shell, arguments) = self.into_term().open::<N>();
        shell.release(heap);
        // SAFETY: a node is laid out as a term, and the counts move. Unlike `map`, this is always inlined.
        unsafe { mem::transmute_copy(&mem::ManuallyDrop::new(arguments)) }
    }

    #[inline(always)]
    pub(super) fn into_terms<const N: usize>(nodes: [Node; N]) -> [Term; N] {
        // SAFETY: as in `open`.
        unsafe { mem::transmute_copy(&mem::ManuallyDrop::new(nodes)) }
    }

    /// If this is a suspension, replaces it by what `evaluate` makes of it.
    #[inline]
    pub(super) fn update(&self, stand_in: Node, evaluate: impl FnOnce(Node) -> Node) {
        if self.is_suspended() {
            // SAFETY: nothing borrows from a suspension, nor from what stands in for it meanwhile.
            unsafe {
                let result = evaluate(Node::new(self.0.get().replace(stand_in.into_term())));
                drop(self.0.get().replace(result.into_term()));
            }
        }
    }

    #[inline(always)]
    pub(super) fn suspension(heap: Heap, status: Status, content: Node) -> Node {
        let node = Node::new(Shell::NONE.build_raw(heap, SUSPENDED, [content.into_term()]));
        if status != Status::Unnormalised {
            node.set_status(status);
        }
        node
    }

    /// Of a suspension, which keeps it in the flags of its cell.
    #[inline]
    pub(super) fn status(&self) -> Status {
        match self.view() {
            view if view.is_raw() => Status::Unnormalised,
            view if view.is_inert() => Status::Forward,
            _ => Status::Moved,
        }
    }

    #[inline]
    fn set_status(&self, status: Status) {
        match status {
            Status::Unnormalised => self.view().mark_raw(),
            Status::Forward => self.view().mark_inert(),
            Status::Moved => {
                self.view().mark_raw();
                self.view().mark_normal();
            }
        }
    }

    #[inline]
    fn inside(&self) -> &Node {
        assert!(self.is_suspended());
        &self.parts::<1>()[0]
    }

    #[inline]
    pub(super) fn content(&self) -> Node {
        self.inside().clone()
    }

    /// Replaces a suspension by its result, if another occurrence has worked that out.
    #[inline]
    pub(super) fn catch_up(&mut self) -> bool {
        let has_result = self.status() == Status::Forward && !self.inside().is_suspended();
        if has_result {
            *self = self.content();
        }
        has_result
    }

    /// Changes a suspension for all that share it, and returns what it held.
    #[inline]
    pub(super) fn replace_content(&self, status: Status, content: Node) -> Node {
        self.set_status(status);
        // SAFETY: the content of a suspension is never lent.
        Node::new(mem::replace(unsafe { &mut *self.inside().0.get() }, content.into_term()))
    }
}

#[inline]
pub(super) fn is_normal(term: Ref<'_>) -> bool {
    term.tag() != SUSPENDED && !term.is_raw()
}

impl Clone for Node {
    #[inline]
    fn clone(&self) -> Node {
        Node::new(self.view().owned())
    }
}
