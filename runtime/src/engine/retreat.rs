//! Leaving a failed goal whose stack is deep.
//!
//! Unwinding takes a microsecond a frame, which is minutes for a runaway recursion. So a deep goal retreats
//! instead: from then on every procedure that asks [`Engine::stops`] returns a placeholder at once, the callers
//! finish with what they are given, and the error is raised when the stack is shallow again.

use super::Engine;
use super::limits::{Watch, fail, verdict};
use crate::Error;
use crate::heap::{Heap, INTERRUPT, Stack};
use crate::term::{Term, tag};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::atomic::Ordering::Relaxed;

/// A goal with less stack than this unwinds.
const DEEP: usize = 1 << 20;
/// A retreat that makes so many more checks than it gives back bytes of stack is slower than unwinding.
const PATIENCE: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Progress {
    highest: usize,
    idle_checks: usize,
}

thread_local! {
    static PROGRESS: Cell<Option<Progress>> = const { Cell::new(None) };
    /// Always taken when its goal ends, so it needs no destructor.
    static CAUSE: Cell<Option<ManuallyDrop<Error>>> = const { Cell::new(None) };
}

/// Whether the goal is retreating, and may go on doing so.
pub(super) fn goes_on() -> bool {
    let Some(Progress { highest, idle_checks }) = PROGRESS.get() else { return false };
    let pointer = Stack::pointer();
    if idle_checks > PATIENCE || pointer < highest.saturating_sub(DEEP) {
        raise();
    }
    let idle_checks = idle_checks.saturating_sub(pointer.saturating_sub(highest)) + 1;
    PROGRESS.set(Some(Progress { highest: highest.max(pointer), idle_checks }));
    true
}

/// Ends the retreat, if there is one. Whatever went wrong since it began is only a consequence of its cause.
pub(crate) fn take_cause() -> Option<Error> {
    PROGRESS.take().and_then(|_| CAUSE.take()).map(ManuallyDrop::into_inner)
}

/// Unwinds if the goal is retreating.
pub(crate) fn raise() {
    if let Some(error) = take_cause() {
        fail(error);
    }
}

/// Called when the heap grows past its budget. Frames that return build terms, so their stack makes way.
pub(crate) fn release_stack() {
    if let Some(watch) = PROGRESS.get().and(Watch::current()) {
        Stack::release_unused(watch.stack, watch.paid);
    }
}

impl Engine {
    /// What a procedure returns when the goal is retreating.
    pub const PLACEHOLDER: Term = Term::atom(tag::UNDEFINED);

    /// [`Engine::check`] for a procedure that can return early, as it must if the answer is true.
    #[inline(always)]
    #[must_use]
    pub fn stops(&self) -> bool {
        Stack::pointer() < self.heap.limit().load(Relaxed) && self.must_stop()
    }

    #[cold]
    #[inline(never)]
    fn must_stop(&self) -> bool {
        goes_on() || verdict().map(|error| self.abandon(error)).is_some()
    }

    /// Fails the goal, from a procedure that can return.
    #[cold]
    pub fn abandon(&self, error: Error) -> Term {
        if !goes_on() {
            let pointer = Stack::pointer();
            if !Watch::current().is_some_and(|watch| watch.holds(pointer) && pointer + DEEP < watch.start) {
                fail(error);
            }
            CAUSE.set(Some(ManuallyDrop::new(error)));
            PROGRESS.set(Some(Progress { highest: pointer, idle_checks: 0 }));
            Heap::current().limit().store(INTERRUPT, Relaxed);
        }
        Engine::PLACEHOLDER
    }
}
