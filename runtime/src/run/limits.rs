//! How much one call may take.

use std::time::Duration;

/// The time and memory that one goal may take. By default that is any time, and 4 GiB, or 1 GiB on a 32-bit
/// target.
///
/// ```
/// use cadmium_runtime::Limits;
/// use std::time::Duration;
///
/// const QUICK: Limits = Limits::new().timeout(Duration::from_millis(50)).max_memory(64 << 20);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: usize,
    pub(crate) max_stack: usize,
}

impl Limits {
    /// The default limits.
    pub const fn new() -> Limits {
        Limits { timeout: None, max_memory: (1 << 30) * if usize::BITS > 32 { 4 } else { 1 }, max_stack: 384 << 10 }
    }

    /// Ends the goal with [`Error::Timeout`](crate::Error::Timeout) after this much wall-clock time. Where there
    /// is no clock, as in a browser, the goal gives [`Error::NoClock`](crate::Error::NoClock) instead of running.
    pub const fn timeout(self, timeout: Duration) -> Limits {
        Limits { timeout: Some(timeout), ..self }
    }

    /// Ends the goal with [`Error::OutOfMemory`](crate::Error::OutOfMemory) when its terms and its stack need more
    /// than this many bytes, beyond what the thread's live terms held before.
    pub const fn max_memory(self, bytes: usize) -> Limits {
        Limits { max_memory: bytes, ..self }
    }

    /// Ends the goal with [`Error::TooDeep`](crate::Error::TooDeep) when it needs more than this many bytes of its
    /// caller's stack, which must have them to spare. The default is 384 KiB. It counts only on a target where a goal
    /// cannot have a stack of its own, such as WebAssembly.
    pub const fn max_stack(self, bytes: usize) -> Limits {
        Limits { max_stack: bytes, ..self }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new()
    }
}
