//! Ctrl-C as a flag, which a goal's observer reads at its next tick.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static PRESSED: AtomicBool = AtomicBool::new(false);

/// Whether Ctrl-C was pressed since the last call.
pub fn take() -> bool {
    PRESSED.swap(false, SeqCst)
}

/// While this lives, Ctrl-C sets the flag and interrupts a read. Only on Unix: elsewhere it ends the process.
pub struct Catch(());

pub fn catch() -> Catch {
    #[cfg(unix)]
    handle_with(note_press as extern "C" fn(libc::c_int) as libc::sighandler_t);
    Catch(())
}

impl Drop for Catch {
    fn drop(&mut self) {
        #[cfg(unix)]
        handle_with(libc::SIG_DFL);
    }
}

#[cfg(unix)]
extern "C" fn note_press(_: libc::c_int) {
    PRESSED.store(true, SeqCst);
}

#[cfg(unix)]
fn handle_with(handler: libc::sighandler_t) {
    // SAFETY: all zeros is an action with no flags and an empty mask, and our handler only stores to an atomic.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler;
        libc::sigaction(libc::SIGINT, &raw const action, std::ptr::null_mut());
    }
}
