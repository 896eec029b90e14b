//! The time that a search may take.

use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy)]
pub struct Deadline(Instant);

impl Deadline {
    pub fn after(time: Duration) -> Deadline {
        const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        Deadline(Instant::now() + time.min(YEAR))
    }

    pub fn has_passed(self) -> bool {
        Instant::now() >= self.0
    }

    /// An earlier deadline, which allows this fraction of the time that is left.
    pub fn share(self, fraction: f64) -> Deadline {
        Deadline::after(self.0.saturating_duration_since(Instant::now()).mul_f64(fraction))
    }
}
