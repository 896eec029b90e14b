//! The limits of the goal that this thread is running, and the slow path of every check.

use super::{Failure, fail, has_failed, retreat};
use crate::memory::{Heap, INTERRUPT, Stack};
use std::cell::Cell;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::{Duration, Instant};

/// Called on a goal's thread whenever its attention is asked for. A failure ends the goal.
pub type Observer = fn() -> Option<Failure>;

#[derive(Clone, Copy)]
pub struct Watch {
    /// The lowest and highest address of the goal's stack.
    pub stack: (usize, usize),
    /// Where on it the goal began.
    pub start: usize,
    /// The stack above this address counts as used memory.
    pub paid: usize,
    /// The same for the inner goals that have ended, which paid for their own.
    pub deepest: usize,
    pub max_memory: usize,
    /// When time is up, and the timeout that this came from.
    pub deadline: Option<(Instant, Duration)>,
    pub observer: Option<Observer>,
    /// Memory ran out where the goal could not fail at once.
    pub overran: bool,
}

thread_local! {
    static WATCH: Cell<Option<Watch>> = const { Cell::new(None) };
    static SHIELDED: Cell<bool> = const { Cell::new(false) };
}

impl Watch {
    /// The stack is paid for in steps of this size.
    pub const STEP: usize = 128 << 10;
    /// The end of the stack is left to code that makes no checks, such as foreign functions.
    pub const MARGIN: usize = if Stack::CAN_SWITCH { 8 << 20 } else { 0 };

    pub fn current() -> Option<Watch> {
        WATCH.get()
    }

    /// Does work under this watch in place of the current one, and returns the watch as that left it.
    pub fn over<R>(self, work: impl FnOnce() -> R) -> (std::thread::Result<Result<R, Failure>>, Watch) {
        let (heap, outer) = (Heap::current(), WATCH.replace(Some(self)));
        // Between an outer goal and an inner one, what asked for the attention of either may mean the other too.
        heap.limit().store(if outer.is_some() { INTERRUPT } else { self.paid }, Relaxed);
        let outcome = unshielded(work);
        let mut own = WATCH.get().unwrap_or(self);
        own.deepest = own.deepest.min(own.paid);
        let deepest =
            |outer: Watch| if outer.stack == own.stack { own.deepest.min(outer.deepest) } else { outer.deepest };
        WATCH.set(outer.map(|outer| Watch { deepest: deepest(outer), ..outer }));
        heap.limit().store(if outer.is_some() { INTERRUPT } else { 0 }, Relaxed);
        (outcome, own)
    }

    pub fn holds(&self, address: usize) -> bool {
        !Stack::CAN_SWITCH || (self.stack.0..self.stack.1).contains(&address)
    }

    pub(super) fn is_shielded() -> bool {
        SHIELDED.get()
    }

    fn passed_timeout(&self) -> Option<Duration> {
        self.deadline.filter(|&(deadline, _)| Instant::now() >= deadline).map(|(_, timeout)| timeout)
    }
}

/// Calls the host's code, through which no failure may unwind: that would poison its locks. A limit that passes
/// meanwhile is found by the next check after it.
#[inline(always)]
pub fn shielded<R>(host: impl FnOnce() -> R) -> R {
    // After a panic the shield stays until the goal has ended, for the host's destructors.
    SHIELDED.set(true);
    let result = host();
    SHIELDED.set(false);
    result
}

/// Does work for the host within the limits of the running goal, if there is one.
pub fn attempt<R>(work: impl FnOnce() -> R) -> Result<R, Failure> {
    unshielded(work).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn unshielded<R>(work: impl FnOnce() -> R) -> std::thread::Result<Result<R, Failure>> {
    let was_shielded = SHIELDED.replace(false);
    let outcome = Failure::catch(work);
    SHIELDED.set(was_shielded);
    retreat::take_cause().map_or(outcome, |cause| Ok(Err(cause)))
}

/// For work behind the shield that may never end. If this is true it can be cut short, since the goal is sure to fail.
pub fn give_up_if_overdue() -> bool {
    let Some(watch) = WATCH.get() else { return false };
    let overran = watch.overran || Heap::current().exhausted();
    WATCH.set(Some(Watch { overran, ..watch }));
    overran || watch.passed_timeout().is_some()
}

/// The system has no more memory to give.
#[cold]
pub fn out_of_memory() {
    assert!(WATCH.get().is_some(), "out of memory");
    fail(Failure::OutOfMemory(Heap::current().used()))
}

/// A check for a loop that needs no stack, and may be outside a goal. The answer is [`has_failed`].
#[inline]
pub fn poll() -> bool {
    if Heap::current().limit().load(Relaxed) == INTERRUPT {
        interrupted();
    }
    has_failed()
}

/// Ends the goal if it must.
#[cold]
#[inline(never)]
pub fn interrupted() {
    if !SHIELDED.get()
        && !retreat::goes_on()
        && let Some(failure) = verdict()
    {
        fail(failure);
    }
}

/// Finds out why the limit was reached. Without a failure, the goal goes on.
pub(super) fn verdict() -> Option<Failure> {
    let heap = Heap::current();
    let Some(mut watch) = WATCH.get() else {
        heap.limit().store(0, Relaxed);
        return None;
    };
    let pointer = Stack::pointer();
    let mut overflows = false;
    if watch.holds(pointer) && pointer < watch.paid {
        overflows = pointer < watch.stack.0 + Watch::MARGIN;
        let paid = pointer.saturating_sub(Watch::STEP).max(watch.stack.0 + Watch::MARGIN).min(watch.paid);
        heap.charge(watch.paid - paid);
        watch.paid = paid;
        WATCH.set(Some(watch));
    }
    // Before the causes are read, so that a request that comes meanwhile is not lost.
    heap.limit().store(watch.paid, SeqCst);
    let failure = if heap.exhausted() || watch.overran {
        Failure::OutOfMemory(watch.max_memory)
    } else if overflows && !Stack::CAN_SWITCH {
        Failure::TooDeep
    } else if overflows {
        Failure::OutOfMemory(watch.max_memory.min(watch.stack.1 - watch.stack.0))
    } else {
        watch.passed_timeout().map(Failure::Timeout).or_else(|| watch.observer?())?
    };
    // A foreign function may swallow the failure, so the next check must find it again.
    heap.limit().store(INTERRUPT, Relaxed);
    Some(failure)
}
