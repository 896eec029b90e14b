//! The stacks of a target on which they can be switched.

use crate::memory::system::{HUGE_PAGE, prefer_huge_pages};
use corosensei::stack::{DefaultStack, Stack as _};

pub const CAN_SWITCH: bool = true;

/// Address space that the system commits as it is touched.
pub struct Segment(DefaultStack);

impl Segment {
    pub fn new(bytes: usize) -> Option<Segment> {
        let stack = Segment(DefaultStack::new(bytes).ok()?);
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

    /// The lowest and highest address.
    pub fn bounds(&self) -> (usize, usize) {
        (self.0.limit().get(), self.0.base().get())
    }

    pub fn run<R>(&mut self, work: impl FnOnce() -> R) -> R {
        corosensei::on_stack(&mut self.0, work)
    }
}
