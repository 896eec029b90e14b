//! How much one call may take.

use std::time::Duration;

/// The time and memory that one goal may take. By default that is any time, and 4 GiB.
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
}

impl Limits {
    /// The default limits.
    pub const fn new() -> Limits {
        Limits { timeout: None, max_memory: (1_usize << 30).saturating_mul(4) }
    }

    /// Ends the goal with [`Error::Timeout`](crate::Error::Timeout) after this much wall-clock time.
    pub const fn timeout(self, timeout: Duration) -> Limits {
        Limits { timeout: Some(timeout), ..self }
    }

    /// Ends the goal with [`Error::OutOfMemory`](crate::Error::OutOfMemory) when its terms and its stack need more
    /// than this many bytes, beyond what the thread's live terms held before.
    pub const fn max_memory(self, bytes: usize) -> Limits {
        Limits { max_memory: bytes, ..self }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new()
    }
}
