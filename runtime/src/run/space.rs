//! How much stack and memory a goal gets, given its limit and the process's.

use crate::limits::Watch;
use crate::memory::Segment;
use crate::memory::system::address_limit;
use std::cell::Cell;
use std::sync::Mutex;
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

pub struct GoalStack {
    pub stack: Segment,
    /// The size that it serves for, which the system may not have granted.
    asked: usize,
    granted: usize,
}

thread_local! {
    static KEPT: Cell<Option<GoalStack>> = const { Cell::new(None) };
}

/// Where addresses are limited the process keeps one stack, and not each thread.
static SHARED: Mutex<Option<GoalStack>> = Mutex::new(None);
/// The bytes of all stacks.
static RESERVED: AtomicUsize = AtomicUsize::new(0);

fn swap_kept(stack: Option<GoalStack>) -> Option<GoalStack> {
    if address_limit().is_some() && THREADS.load(Relaxed) == 1 {
        return std::mem::replace(&mut *SHARED.try_lock().ok()?, stack);
    }
    KEPT.try_with(|kept| kept.replace(stack)).ok()?
}

impl GoalStack {
    pub fn take(bytes: usize) -> Option<GoalStack> {
        swap_kept(None).filter(|kept| kept.asked >= bytes).or_else(|| {
            // However many goals run at once, their stacks leave about half of the addresses to the host.
            let left = address_limit().map(|addresses| (addresses / 2).saturating_sub(RESERVED.load(Relaxed)));
            let asked = left.map_or(bytes, |left| bytes.min(left / 2 + SMALLEST_STACK));
            let sizes = std::iter::successors(Some(asked), |size| Some(size / 2));
            let grant = |size| Some((Segment::new(size)?, size));
            let (stack, granted) = sizes.take_while(|&size| size >= SMALLEST_STACK).find_map(grant)?;
            RESERVED.fetch_add(granted, Relaxed);
            Some(GoalStack { stack, asked, granted })
        })
    }

    /// Leaves the stack for the next goal.
    pub fn keep(self) {
        swap_kept(Some(self));
    }
}

impl Drop for GoalStack {
    fn drop(&mut self) {
        RESERVED.fetch_sub(self.granted, Relaxed);
    }
}
