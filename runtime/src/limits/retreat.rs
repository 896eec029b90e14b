//! Leaving a failed goal whose stack is deep, or that cannot unwind.
//!
//! Unwinding takes a microsecond a frame, which is minutes for a runaway recursion. So a deep goal retreats
//! instead: from then on every procedure that checks the limits returns a placeholder at once, the callers
//! finish with what they are given, and the failure is raised when the stack is shallow again.

use super::watch::verdict;
use super::{Failure, Watch};
use crate::memory::{Heap, INTERRUPT, Stack};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::atomic::Ordering::Relaxed;

const UNWINDS: bool = cfg!(panic = "unwind");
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
    static CAUSE: Cell<Option<ManuallyDrop<Failure>>> = const { Cell::new(None) };
}

/// Ends the goal. This returns only where nothing can unwind.
#[cold]
pub fn fail(failure: Failure) {
    if UNWINDS {
        std::panic::resume_unwind(Box::new(failure));
    }
    begin(failure);
}

/// Whether [`fail`] has returned, so that long work must stop by itself.
#[inline(always)]
pub fn has_failed() -> bool {
    !UNWINDS && PROGRESS.get().is_some()
}

/// Whether the goal is retreating, and may go on doing so.
pub(super) fn goes_on() -> bool {
    let Some(Progress { highest, idle_checks }) = PROGRESS.get() else { return false };
    let pointer = Stack::pointer();
    if idle_checks > PATIENCE || pointer < highest.saturating_sub(DEEP) {
        raise();
    }
    let idle_checks = idle_checks.saturating_sub(pointer.saturating_sub(highest)).saturating_add(1);
    PROGRESS.set(Some(Progress { highest: highest.max(pointer), idle_checks }));
    true
}

/// Ends the retreat, if there is one. Whatever went wrong since it began is only a consequence of its cause.
pub(super) fn take_cause() -> Option<Failure> {
    PROGRESS.take().and_then(|_| CAUSE.take()).map(ManuallyDrop::into_inner)
}

/// Unwinds if the goal is retreating, and can.
pub fn raise() {
    if UNWINDS && let Some(failure) = take_cause() {
        fail(failure);
    }
}

/// The slow path of a check in a procedure that can return early, as it must if the answer is true.
#[cold]
#[inline(never)]
pub fn must_stop() -> bool {
    goes_on() || verdict().map(begin).is_some()
}

/// Fails the goal, from a procedure that can return.
#[cold]
pub fn begin(failure: Failure) {
    if goes_on() {
        return;
    }
    let (heap, pointer) = (Heap::current(), Stack::pointer());
    if UNWINDS && !Watch::current().is_some_and(|watch| watch.holds(pointer) && pointer + DEEP < watch.start) {
        return fail(failure);
    }
    CAUSE.set(Some(ManuallyDrop::new(failure)));
    PROGRESS.set(Some(Progress { highest: pointer, idle_checks: 0 }));
    heap.limit().store(INTERRUPT, Relaxed);
    heap.on_exhaustion(release_stack);
}

/// Frames that return build terms, so their stack makes way.
fn release_stack() {
    if let Some(watch) = PROGRESS.get().and(Watch::current()) {
        Stack::release_unused(watch.stack, watch.paid);
    }
}
