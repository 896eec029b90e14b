//! Ending a goal early. An error unwinds to the start of the goal, so generated code never tests for one.
//!
//! Code that may run long or deep compares the stack pointer with [`Heap::limit`]. That limit stands a little below
//! the part of the stack that has been paid for; the heap, the alarm and Ctrl-C move it to get attention.

use super::{Engine, retreat};
use crate::Error;
use crate::heap::{Heap, INTERRUPT, Stack};
use std::cell::Cell;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::{Duration, Instant};

/// Called on a goal's thread whenever its attention is asked for. An error ends the goal.
pub(crate) type Observer = fn() -> Option<Error>;

/// The limits of the goal that this thread is running.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    /// The lowest and highest address of the goal's stack.
    pub stack: (usize, usize),
    /// Where on it the goal began.
    pub start: usize,
    /// The stack above this address counts as used memory.
    pub paid: usize,
    pub max_memory: usize,
    /// When time is up, and the timeout that this came from.
    pub deadline: Option<(Instant, Duration)>,
    pub observer: Option<Observer>,
    /// The goal was started by a destructor during a panic.
    pub began_unwinding: bool,
}

thread_local! {
    static WATCH: Cell<Option<Watch>> = const { Cell::new(None) };
}

impl Watch {
    /// The stack is paid for in steps of this size.
    pub const STEP: usize = 128 << 10;
    /// The end of the stack is left to code that makes no checks, such as foreign functions.
    pub const MARGIN: usize = 8 << 20;

    pub fn current() -> Option<Watch> {
        WATCH.get()
    }

    /// Returns the watch that held before.
    pub fn install(watch: Option<Watch>) -> Option<Watch> {
        let before = WATCH.replace(watch);
        // Between an outer goal and an inner one, what asked for the attention of either may mean the other too.
        let limit = watch.map_or(0, |watch| if before.is_some() { INTERRUPT } else { watch.paid });
        Heap::current().limit().store(limit, Relaxed);
        before
    }

    /// A second failure, in a foreign function's destructor, would abort the process.
    fn may_fail(&self) -> bool {
        self.began_unwinding || !std::thread::panicking()
    }

    pub fn holds(&self, address: usize) -> bool {
        (self.stack.0..self.stack.1).contains(&address)
    }
}

#[cold]
pub(crate) fn fail(error: Error) -> ! {
    if cfg!(panic = "abort") {
        eprintln!("error: {error}\nnote: a goal's error can be caught only with `panic = \"unwind\"`");
    }
    std::panic::resume_unwind(Box::new(error))
}

/// The system has no more memory to give.
#[cold]
pub(crate) fn out_of_memory() -> ! {
    assert!(WATCH.get().is_some(), "out of memory");
    fail(Error::OutOfMemory(Heap::current().used()))
}

/// [`Engine::check`] for a loop that has no engine at hand, and may be outside a goal.
#[inline]
pub(crate) fn poll() {
    if Heap::current().limit().load(Relaxed) == INTERRUPT {
        interrupted();
    }
}

/// Ends the goal if it must.
#[cold]
#[inline(never)]
fn interrupted() {
    if !retreat::goes_on()
        && let Some(error) = verdict()
    {
        fail(error);
    }
}

/// Finds out why the limit was reached. Without an error, the goal goes on.
pub(super) fn verdict() -> Option<Error> {
    let heap = Heap::current();
    let Some(mut watch) = WATCH.get() else {
        heap.limit().store(0, Relaxed);
        return None;
    };
    let pointer = Stack::pointer();
    let mut overflows = false;
    if watch.holds(pointer) && pointer < watch.paid {
        overflows = pointer < watch.stack.0 + Watch::MARGIN;
        let paid = (pointer - Watch::STEP).max(watch.stack.0 + Watch::MARGIN).min(watch.paid);
        heap.charge(watch.paid - paid);
        watch.paid = paid;
        WATCH.set(Some(watch));
    }
    // Before the causes are read, so that a request that comes meanwhile is not lost.
    heap.limit().store(watch.paid, SeqCst);
    let error = if heap.exhausted() {
        Error::OutOfMemory(watch.max_memory)
    } else if overflows {
        Error::OutOfMemory(watch.max_memory.min(watch.stack.1 - watch.stack.0))
    } else {
        let late = watch.deadline.filter(|&(deadline, _)| Instant::now() >= deadline);
        late.map(|(_, timeout)| Error::Timeout(timeout)).or_else(|| watch.observer?())?
    };
    // A foreign function may catch the error, so the next check must find it again.
    heap.limit().store(INTERRUPT, Relaxed);
    watch.may_fail().then_some(error)
}

/// Memory outside the heap that counts towards the goal's limit until this is dropped. Taken before it is allocated.
#[derive(Default)]
pub(crate) struct Reservation(usize);

impl Reservation {
    pub fn of(bytes: usize) -> Reservation {
        let mut reservation = Reservation::default();
        reservation.grow_to(bytes);
        reservation
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.0
    }

    pub fn grow_to(&mut self, bytes: usize) {
        let (heap, more) = (Heap::current(), bytes.saturating_sub(self.0));
        if heap.used().saturating_add(more) > heap.budget()
            && let Some(watch) = WATCH.get().filter(Watch::may_fail)
        {
            fail(Error::OutOfMemory(watch.max_memory));
        }
        heap.charge(more);
        self.0 += more;
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        Heap::current().refund(self.0);
    }
}

impl Engine {
    /// The slow path of [`Engine::check`].
    #[cold]
    #[inline(never)]
    pub(super) fn attend(&self) {
        interrupted();
    }
}
