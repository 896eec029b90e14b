//! The text of a term while it is printed. Its memory counts towards the goal's limit, since a term that shares
//! its parts can have a text that is exponentially larger than it is.

use super::ShortName;
use crate::engine::{Reservation, out_of_memory, poll};
use crate::heap::advise_huge_pages;
use crate::term::huge;
use num_bigint::BigInt;
use std::io::Write;

#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    /// How long the text may get before the limits are checked again.
    memory: Reservation,
}

/// What a little punctuation or a small number may add without asking.
const SLACK: usize = 64;
const STRIDE: usize = 1 << 16;

impl Buffer {
    pub fn into_string(self) -> String {
        String::from_utf8(self.bytes).expect("only whole characters were written")
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.make_room(text.len());
        self.bytes.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn push_short(&mut self, name: &ShortName, with_bracket: bool) {
        self.make_room(0);
        let end = self.bytes.len() + usize::from(name.len) + usize::from(with_bracket);
        self.bytes.extend_from_slice(&name.padded);
        self.bytes.truncate(end);
    }

    /// Writes the last `len` bytes so many times more.
    #[inline]
    pub fn repeat_last(&mut self, len: usize, times: usize) {
        self.make_room(len * times);
        let (start, end) = (self.bytes.len() - len, self.bytes.len() + len * times);
        while self.bytes.len() < end {
            let written = self.bytes.len();
            self.bytes.extend_from_within(start..written.min(start + end - written));
        }
    }

    pub fn push_int(&mut self, value: i64) {
        self.make_room(0);
        _ = write!(self.bytes, "{value}");
    }

    pub fn push_big(&mut self, value: &BigInt) {
        let _while_converting = Reservation::of(value.bits() as usize);
        let mut digits = String::new();
        huge::push_digits(&mut digits, value);
        self.push(&digits);
    }

    /// The shortest digits that read back equal, always with a point.
    pub fn push_float(&mut self, value: f64) {
        let text = format!("{value:?}");
        self.push(&if text.contains('.') { text } else { text.replace('e', ".0e") });
    }

    pub fn push_quoted(&mut self, text: &str, quote: &str) {
        self.push(quote);
        let mut plain = 0;
        for (at, special) in text.match_indices(|c: char| c.is_control() || c == '\\' || quote.starts_with(c)) {
            self.push(&text[plain..at]);
            plain = at + special.len();
            _ = match special.chars().next().unwrap_or_default() {
                '\n' => write!(self.bytes, "\\n"),
                '\t' => write!(self.bytes, "\\t"),
                '\r' => write!(self.bytes, "\\r"),
                '\u{8}' => write!(self.bytes, "\\b"),
                control if control.is_control() => write!(self.bytes, "\\x{:02x}", u32::from(control)),
                _ => write!(self.bytes, "\\{special}"),
            };
        }
        self.push(&text[plain..]);
        self.push(quote);
    }

    #[inline]
    fn make_room(&mut self, bytes: usize) {
        let needed = self.bytes.len() + bytes + SLACK;
        if needed > self.memory.bytes() {
            self.grow(needed);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        poll();
        let room = needed + needed.min(STRIDE);
        self.memory.grow_to(room);
        if room > self.bytes.capacity() {
            if self.bytes.try_reserve(room - self.bytes.len()).is_err() {
                out_of_memory();
            }
            advise_huge_pages(&self.bytes);
        }
    }
}
