//! How much stack and memory a goal gets, given its limit and the process's.
#![allow(unsafe_code)]

use crate::engine::Watch;
use crate::heap::Stack;
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const SMALLEST_STACK: usize = 2 * Watch::MARGIN;
const LARGEST_STACK: usize = if usize::BITS > 32 { usize::MAX >> 28 } else { 256 << 20 };

static THREADS: AtomicUsize = AtomicUsize::new(1);

/// Says that so many threads will run goals at once, in an address space that may be limited.
pub fn share_between(threads: usize) {
    THREADS.store(threads, Relaxed);
}

pub struct Space {
    /// Address space to reserve for the stack.
    pub stack: usize,
    /// What the heap and the used part of the stack may come to.
    pub memory: usize,
}

impl Space {
    pub fn for_goal(max_memory: usize) -> Space {
        let stack = max_memory.saturating_add(SMALLEST_STACK).min(LARGEST_STACK);
        let Some(addresses) = address_limit() else { return Space { stack, memory: max_memory } };
        // The allocator may take twice the addresses that it hands out, and ends the process when it has none.
        let share = addresses / THREADS.load(Relaxed) / 4;
        Space { stack: stack.min(share + SMALLEST_STACK), memory: max_memory.min(share) }
    }
}

/// What `ulimit -v` or `ulimit -d` allows.
fn address_limit() -> Option<usize> {
    static LIMIT: OnceLock<Option<usize>> = OnceLock::new();
    #[cfg(target_os = "linux")]
    let read = || {
        let limit_of = |resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: the call writes only to `limit`.
            let known = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
            usize::try_from(limit.rlim_cur).ok().filter(|_| known && limit.rlim_cur != libc::RLIM_INFINITY)
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit_of).min()
    };
    #[cfg(not(target_os = "linux"))]
    let read = || None;
    *LIMIT.get_or_init(read)
}

/// Asks the allocator to let go of what has been freed.
pub fn return_to_system() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this touches only free memory.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// A stack, and the size that was asked for, which the system may not have granted.
pub struct GoalStack(Stack, usize);

thread_local! {
    static KEPT: Cell<Option<GoalStack>> = const { Cell::new(None) };
}

impl GoalStack {
    pub fn take(bytes: usize) -> Option<GoalStack> {
        let kept = KEPT.try_with(Cell::take).ok().flatten().filter(|kept| kept.1 >= bytes);
        kept.or_else(|| {
            let sizes = std::iter::successors(Some(bytes), |size| Some(size / 2));
            let stack = sizes.take_while(|&size| size >= SMALLEST_STACK).find_map(Stack::new)?;
            Some(GoalStack(stack, bytes))
        })
    }

    /// Leaves the stack for the thread's next goal.
    pub fn keep(self) {
        let _ = KEPT.try_with(|kept| kept.set(Some(self)));
    }

    pub fn bounds(&self) -> (usize, usize) {
        self.0.bounds()
    }

    pub fn run<R>(&mut self, work: impl FnOnce() -> R) -> R {
        self.0.run(work)
    }
}
