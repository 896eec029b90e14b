//! Stacks of our own, so that no depth of term or recursion depends on the caller's.
#![allow(unsafe_code)]

use super::system::{HUGE_PAGE, prefer_huge_pages};
use corosensei::stack::{DefaultStack, Stack as _};

/// Address space that the system commits as it is touched.
pub struct Stack(DefaultStack);

impl Stack {
    pub fn new(bytes: usize) -> Option<Stack> {
        let stack = Stack(DefaultStack::new(bytes).ok()?);
        let (low, high) = stack.bounds();
        // The guard page, of whatever size, stays as it is.
        let start = low.next_multiple_of(1 << 16) + (1 << 16);
        #[cfg(target_os = "linux")]
        {
            // Or else the whole stack counts as committed, though most of it is never touched.
            let kind = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_STACK | libc::MAP_FIXED | libc::MAP_NORESERVE;
            let (address, access) = (std::ptr::without_provenance_mut(start), libc::PROT_READ | libc::PROT_WRITE);
            // SAFETY: the range is part of the new stack, which holds nothing yet.
            (unsafe { libc::mmap(address, high.checked_sub(start)?, access, kind, -1, 0) } == address).then_some(())?;
        }
        // Deep recursion takes one page fault for 512 pages, and shallow recursion no more memory than it uses.
        prefer_huge_pages(std::ptr::without_provenance(start), high.saturating_sub(start + HUGE_PAGE));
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
            std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: this only reads a register.
        unsafe {
            std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
        }
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        {
            let local = 0_u8;
            pointer = std::hint::black_box(&raw const local).addr();
        }
        pointer
    }
}
