//! Stacks of our own where the target allows, so that no depth of term or recursion depends on the caller's.
#![allow(unsafe_code)]

// The targets of corosensei, as in Cargo.toml.
#[cfg_attr(
    any(
        all(any(unix, windows), any(target_arch = "x86_64", target_arch = "x86")),
        all(unix, any(target_arch = "aarch64", target_arch = "riscv64", target_arch = "loongarch64")),
    ),
    path = "switched.rs"
)]
mod segment;

use super::system::HUGE_PAGE;
pub use segment::Segment;

/// WebAssembly keeps most of a frame on its engine's stack, which it cannot measure, so each check pays for that part.
/// These sizes keep a goal of the default depth within about half of V8's.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
const HIDDEN_FRAME: usize = match (cfg!(target_family = "wasm"), cfg!(debug_assertions)) {
    (true, true) => 1024,
    (true, false) => 448,
    (false, _) => 1,
};

/// The stack that is in use.
pub struct Stack;

impl Stack {
    /// Whether there can be a [`Segment`]. Otherwise a goal runs on its caller's stack.
    pub const CAN_SWITCH: bool = segment::CAN_SWITCH;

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
            let local = std::mem::MaybeUninit::<[u8; HIDDEN_FRAME]>::uninit();
            pointer = std::hint::black_box(&raw const local).addr();
        }
        pointer
    }
}
