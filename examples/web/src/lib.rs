//! The WebAssembly side of the page. It imports nothing, and text goes both ways through one buffer.

use cadmium_runtime::Limits;
use std::cell::RefCell;

cadmium_runtime::include_program!(rules = "simplify");

/// A page has no clock to keep a timeout with, so memory is what bounds a goal.
const LIMITS: Limits = Limits::new().max_memory(16 << 20);

thread_local!(static TEXT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// Gives the buffer this length, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn text(length: usize) -> *mut u8 {
    TEXT.with_borrow_mut(|text| {
        text.resize(length, 0);
        text.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn text_length() -> usize {
    TEXT.with_borrow(Vec::len)
}

/// Replaces the goal in the buffer by its normal form, or else by a message, for which the answer is false.
#[unsafe(no_mangle)]
pub extern "C" fn simplify() -> bool {
    let result = rules::normalise_str_with(&String::from_utf8_lossy(&TEXT.take()), LIMITS);
    let is_ok = result.is_ok();
    TEXT.set(result.unwrap_or_else(|error| error.to_string()).into_bytes());
    is_ok
}
