//! Stacks of our own, so that no depth of term or recursion depends on the caller's.
#![allow(unsafe_code)]

use crate::engine::poll;
use corosensei::stack::{DefaultStack, Stack as _};
use std::cell::RefCell;

const HUGE_PAGE: usize = 2 << 20;

/// Address space that the system commits as it is touched.
pub struct Stack(DefaultStack);

impl Stack {
    pub fn new(bytes: usize) -> Option<Stack> {
        let stack = Stack(DefaultStack::new(bytes).ok()?);
        #[cfg(target_os = "linux")]
        {
            // Deep recursion takes one page fault for 512 pages, and shallow recursion no more memory than it uses.
            let (low, high) = stack.bounds();
            let start = std::ptr::without_provenance_mut(low);
            // SAFETY: the range is ours, and the advice does not change its contents.
            unsafe { libc::madvise(start, (high - low).saturating_sub(HUGE_PAGE), libc::MADV_HUGEPAGE) };
        }
        Some(stack)
    }

    /// Gives back the pages from `lowest` up to near the stack pointer, if that is on the stack of these bounds.
    pub(crate) fn release_unused(bounds: (usize, usize), lowest: usize) {
        let start = lowest.max(bounds.0).next_multiple_of(HUGE_PAGE);
        let end = (Stack::pointer() / HUGE_PAGE).saturating_sub(1) * HUGE_PAGE;
        #[cfg(target_os = "linux")]
        if start < end && Stack::pointer() < bounds.1 {
            // SAFETY: the range is part of the stack in use, far below anything that is live on it.
            unsafe { libc::madvise(std::ptr::without_provenance_mut(start), end - start, libc::MADV_DONTNEED) };
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (start, end);
    }

    /// The lowest and highest address.
    pub fn bounds(&self) -> (usize, usize) {
        (self.0.limit().get(), self.0.base().get())
    }

    pub fn run<R>(&mut self, work: impl FnOnce() -> R) -> R {
        corosensei::on_stack(&mut self.0, work)
    }

    /// Read from the register where we can: the address of a local would cost every caller its tail calls.
    #[inline(always)]
    pub fn pointer() -> usize {
        let pointer: usize;
        #[cfg(target_arch = "x86_64")]
        // SAFETY: this only reads a register.
        unsafe {
            std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags, pure));
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: this only reads a register.
        unsafe {
            std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags, pure));
        }
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        {
            let local = 0_u8;
            pointer = std::hint::black_box(&raw const local).addr();
        }
        pointer
    }
}

/// Levels that run on the caller's stack.
const FIRST_LEVELS: u32 = 32;
const SEGMENT_LEVELS: u32 = 4096;
const SEGMENT_BYTES: usize = if cfg!(debug_assertions) { 32 << 20 } else { 8 << 20 };

thread_local! {
    /// Kept so that crossing one boundary again and again maps nothing.
    static SPARE_SEGMENTS: RefCell<Vec<Stack>> = const { RefCell::new(Vec::new()) };
}

/// How deep a recursion over a term is, for code that also runs outside a goal.
#[derive(Clone, Copy, Default)]
pub struct Depth(u32);

impl Depth {
    /// Runs one level further down, on a new segment of stack when one is due.
    #[inline]
    pub fn descend<R>(self, work: impl FnOnce(Depth) -> R) -> R {
        let deeper = Depth(self.0.wrapping_add(1));
        if deeper.0.is_multiple_of(4) { deeper.checkpoint(work) } else { work(deeper) }
    }

    /// Counts a step of a loop down the last arguments of a term, which needs no stack.
    #[inline]
    pub fn step(steps: &mut u32) {
        *steps = steps.wrapping_add(1);
        if steps.is_multiple_of(64) {
            poll();
        }
    }

    #[inline(never)]
    fn checkpoint<R>(self, work: impl FnOnce(Depth) -> R) -> R {
        // A shared term can be exponentially larger than its memory, so limits apply here too.
        poll();
        if self.0 % SEGMENT_LEVELS != FIRST_LEVELS {
            return work(self);
        }
        let spare = SPARE_SEGMENTS.try_with(|spares| spares.borrow_mut().pop()).ok().flatten();
        let Some(mut segment) = spare.or_else(|| Stack::new(SEGMENT_BYTES)) else { crate::engine::out_of_memory() };
        let result = segment.run(|| work(self));
        let _ = SPARE_SEGMENTS.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.len() < 2 {
                spares.push(segment);
            }
        });
        result
    }
}
