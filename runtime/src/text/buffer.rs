//! The text of a term while it is printed. Its memory counts towards the goal's limit, since a term that shares
//! its parts can have a text that is exponentially larger than it is.

use crate::huge;
use crate::limits::{Reservation, give_up_if_overdue, has_failed, out_of_memory, poll};
use crate::memory::system::prefer_huge_pages;
use crate::term::ShortName;
use num_bigint::BigInt;
use std::io::{self, Write};

/// A printed term. Long repetitions, such as the brackets of a deep term, are not written out until it is.
#[derive(Default)]
pub struct Text {
    bytes: Vec<u8>,
    runs: Vec<Run>,
}

/// The `len` bytes before `end` stand so many `times` more there.
struct Run {
    end: usize,
    len: usize,
    times: usize,
}

impl Text {
    pub fn write_to(&self, out: &mut impl Write) -> io::Result<()> {
        let (mut written, mut block) = (0, Vec::new());
        for &Run { end, len, times } in &self.runs {
            out.write_all(&self.bytes[written..end])?;
            block.clear();
            block.extend_from_slice(&self.bytes[end - len..end]);
            repeat_last(&mut block, len, times.min(STRIDE / len) - 1);
            for start in (0..len * times).step_by(block.len()) {
                out.write_all(&block[..block.len().min(len * times - start)])?;
            }
            written = end;
        }
        out.write_all(&self.bytes[written..])
    }

    pub fn into_string(self) -> String {
        let bytes = if self.runs.is_empty() {
            self.bytes
        } else {
            let repeated: usize = self.runs.iter().map(|run| run.len * run.times).sum();
            let mut bytes = Vec::with_capacity(self.bytes.len() + repeated);
            self.write_to(&mut bytes).expect("a vector takes any bytes");
            bytes
        };
        String::from_utf8(bytes).expect("only whole characters were written")
    }
}

#[inline]
fn repeat_last(bytes: &mut Vec<u8>, len: usize, times: usize) {
    let (start, end) = (bytes.len() - len, bytes.len() + len * times);
    while bytes.len() < end {
        let written = bytes.len();
        bytes.extend_from_within(start..written.min(start + end - written));
    }
}

#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    runs: Vec<Run>,
    /// The bytes that the runs stand for. They count towards the limit like any others.
    repeated: usize,
    memory: Reservation,
    /// How long the text may get before the limits are checked again.
    room: usize,
    is_cut: bool,
}

/// What a little punctuation or a small number may add without asking.
const SLACK: usize = 64;
const STRIDE: usize = 1 << 16;
const SHORTEST_RUN: usize = 256;
const NEVER_CUT: usize = 16 << 20;

impl Buffer {
    /// The text is of no use, and nothing more should be added.
    #[inline]
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    pub fn finish(mut self) -> Text {
        if has_failed() {
            return Text::default();
        }
        if self.is_cut {
            self.bytes.extend("…".as_bytes());
        }
        Text { bytes: self.bytes, runs: self.runs }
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
        if len * times < SHORTEST_RUN {
            self.make_room(len * times);
            return repeat_last(&mut self.bytes, len, times);
        }
        self.runs.push(Run { end: self.bytes.len(), len, times });
        self.repeated += len * times;
        self.make_room(0);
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
        let needed = self.bytes.len() + self.repeated + bytes + SLACK;
        if needed > self.room {
            self.grow(needed);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.room = needed + needed.min(STRIDE);
        self.memory.grow_to(self.room);
        self.is_cut = poll() || needed > NEVER_CUT && give_up_if_overdue();
        let room = self.room - self.repeated;
        if room > self.bytes.capacity() {
            if self.bytes.try_reserve(room - self.bytes.len()).is_err() {
                self.is_cut = true;
                return out_of_memory();
            }
            prefer_huge_pages(self.bytes.as_ptr(), self.bytes.capacity());
        }
    }
}
