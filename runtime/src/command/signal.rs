//! Ctrl-C as a flag, which a goal's observer reads at its next tick.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static PRESSED: AtomicBool = AtomicBool::new(false);

/// Whether Ctrl-C was pressed since the last call.
pub fn take() -> bool {
    PRESSED.swap(false, SeqCst)
}

/// While this lives, Ctrl-C sets the flag and interrupts a read. Only on Unix: elsewhere it ends the process.
pub struct Catch {
    #[cfg(unix)]
    before: libc::sigaction,
}

pub fn catch() -> Catch {
    Catch {
        #[cfg(unix)]
        before: {
            // SAFETY: all zeros is an action with no flags and an empty mask.
            let mut action: libc::sigaction = unsafe { std::mem::zeroed() };
            action.sa_sigaction = note_press as extern "C" fn(libc::c_int) as libc::sighandler_t;
            replace_action(action)
        },
    }
}

impl Drop for Catch {
    fn drop(&mut self) {
        #[cfg(unix)]
        replace_action(self.before);
    }
}

#[cfg(unix)]
extern "C" fn note_press(_: libc::c_int) {
    PRESSED.store(true, SeqCst);
}

#[cfg(unix)]
fn replace_action(action: libc::sigaction) -> libc::sigaction {
    let mut before = action;
    // SAFETY: the action is one that was there, or ours, which only stores to an atomic.
    unsafe { libc::sigaction(libc::SIGINT, &raw const action, &raw mut before) };
    before
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_action_that_was_there_is_restored() {
        let mut ignore = catch().before;
        ignore.sa_sigaction = libc::SIG_IGN;
        let original = replace_action(ignore);
        drop(catch());
        assert_eq!(replace_action(original).sa_sigaction, libc::SIG_IGN);
    }
}
