//! Ending a goal early.

use super::Engine;

/// The limit was moved while code that has no engine at hand was running.
pub(crate) fn interrupted() {
    std::panic::resume_unwind(Box::new("interrupted"))
}

pub(crate) fn out_of_memory() -> ! {
    std::panic::resume_unwind(Box::new("out of memory"))
}

impl Engine {
    /// The slow path of [`Engine::check`].
    #[cold]
    #[inline(never)]
    pub(super) fn attend(&self) {
        interrupted();
    }
}
