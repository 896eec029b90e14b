//! Cuts a stream of bytes into goals, each as soon as its full stop has arrived.

use std::io::{self, Read};

use super::encoding::Decoder;
use super::lexer::{is_sign, is_space};
use super::{Cause, Position};

/// The text of one goal, from its first token to its full stop. The last of a stream may lack the stop.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Goal {
    pub text: String,
    pub start: Position,
}

impl Goal {
    /// Where a byte of the text stands in the stream.
    pub fn position(&self, offset: usize) -> Position {
        self.start.after(&self.text.as_bytes()[..offset])
    }
}

/// A goal, or a comment between goals, that is not text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BadBytes {
    pub position: Position,
    pub cause: Cause,
}

/// The goals of a stream. It is read only when no whole goal is waiting, and an I/O error ends it.
#[derive(Debug)]
pub struct Goals<R> {
    input: R,
    block: Vec<u8>,
    splitter: Splitter,
}

impl<R: Read> Goals<R> {
    pub fn new(input: R) -> Self {
        Goals { input, block: vec![0; 1 << 16], splitter: Splitter::new() }
    }
}

impl<R: Read> Iterator for Goals<R> {
    type Item = io::Result<Result<Goal, BadBytes>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let goal = self.splitter.next_goal();
            if goal.is_some() || self.splitter.finished {
                return goal.map(Ok);
            }
            match self.input.read(&mut self.block) {
                Ok(0) => self.splitter.finish(),
                Ok(length) => self.splitter.feed(&self.block[..length]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.splitter = Splitter { finished: true, ..Splitter::new() };
                    return Some(Err(error));
                }
            }
        }
    }
}

/// What [`Goals`] is made of, for a caller that must prompt or flush before it reads.
#[derive(Debug)]
pub struct Splitter {
    decoder: Decoder,
    text: Vec<u8>,
    /// How much of `text` has been handed out, and the position after that.
    consumed: usize,
    position: Position,
    /// How much of `text` has been scanned, and the state after that.
    scanned: usize,
    state: State,
    /// Whether the unconsumed text starts with a token.
    in_goal: bool,
    finished: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Tokens,
    Signs,
    LineComment,
    BlockComment,
    Quoted(u8),
}

enum Step {
    /// So many bytes that are no part of a token, and the state after them.
    Layout(usize, State),
    Token(usize, State),
    /// The goal ends after so many bytes.
    Stop(usize),
    NeedMore,
}

impl Default for Splitter {
    fn default() -> Self {
        Splitter::new()
    }
}

impl Splitter {
    pub fn new() -> Self {
        Splitter {
            decoder: Decoder::default(),
            text: Vec::new(),
            consumed: 0,
            position: Position::START,
            scanned: 0,
            state: State::Tokens,
            in_goal: false,
            finished: false,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        if self.consumed > 0 {
            // A new buffer, so that one huge goal does not keep its memory.
            self.text = self.text.split_off(self.consumed);
            self.scanned -= std::mem::take(&mut self.consumed);
        }
        self.decoder.feed(bytes, &mut self.text);
    }

    /// Marks the end of the stream.
    pub fn finish(&mut self) {
        self.decoder.finish(&mut self.text);
        self.finished = true;
    }

    /// Whether a goal has begun, once `next_goal` has found no whole one.
    pub fn is_inside_goal(&self) -> bool {
        self.in_goal
    }

    /// The next whole goal among the bytes fed so far.
    pub fn next_goal(&mut self) -> Option<Result<Goal, BadBytes>> {
        loop {
            let step = self.step();
            if !self.in_goal && self.state == State::Tokens {
                if let Err(bad_comment) = self.consume() {
                    return Some(Err(bad_comment));
                }
                self.in_goal = matches!(step, Step::Token(..));
            }
            match step {
                Step::Layout(length, state) | Step::Token(length, state) => {
                    self.scanned += length;
                    self.state = state;
                }
                Step::Stop(length) => {
                    self.scanned += length;
                    return Some(self.take_goal());
                }
                Step::NeedMore if !self.finished => return None,
                // An unclosed comment is handed out too, for the reader to report.
                Step::NeedMore if self.in_goal || self.state == State::BlockComment => return Some(self.take_goal()),
                Step::NeedMore => return self.consume().err().map(Err),
            }
        }
    }

    fn step(&self) -> Step {
        let rest = &self.text[self.scanned..];
        let Some(&first) = rest.first() else { return Step::NeedMore };
        let undecided = |whole: &[u8]| !self.finished && rest.len() < whole.len() && whole.starts_with(rest);
        match self.state {
            State::Signs if is_sign(first) => Step::Token(1, State::Signs),
            State::Tokens | State::Signs => match *rest {
                [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'(' | b')' | b',', ..] => Step::Token(1, State::Tokens),
                [b'.' | b'/' | 0xEF, ..] if undecided(b"./*") || undecided(b"/*") || undecided(b"\xEF\xBB\xBF") => {
                    Step::NeedMore
                }
                [b'.'] | [b'.', b'%', ..] | [b'.', b'/', b'*', ..] => Step::Stop(1),
                [b'.', next, ..] if is_space(next) => Step::Stop(1),
                [b'%', ..] => Step::Layout(1, State::LineComment),
                [b'/', b'*', ..] => Step::Layout(2, State::BlockComment),
                [0xEF, 0xBB, 0xBF, ..] => Step::Layout(3, State::Tokens),
                [b'"' | b'\'', ..] => Step::Token(1, State::Quoted(first)),
                _ if is_space(first) => Step::Layout(1, State::Tokens),
                _ if is_sign(first) => Step::Token(1, State::Signs),
                _ => Step::Token(1, State::Tokens),
            },
            State::LineComment => Step::Layout(1, if first == b'\n' { State::Tokens } else { State::LineComment }),
            State::BlockComment if undecided(b"*/") => Step::NeedMore,
            State::BlockComment if rest.starts_with(b"*/") => Step::Layout(2, State::Tokens),
            State::BlockComment => Step::Layout(1, State::BlockComment),
            State::Quoted(quote) => match *rest {
                [b'\\'] if !self.finished => Step::NeedMore,
                [b'\\', _, ..] => Step::Token(2, self.state),
                [b'\n', ..] if quote == b'\'' => match self.text[..self.scanned].trim_ascii_end() {
                    [.., b'.'] => Step::Stop(0),
                    _ => Step::Token(1, State::Tokens),
                },
                _ => Step::Token(1, if first == quote { State::Tokens } else { self.state }),
            },
        }
    }

    fn take_goal(&mut self) -> Result<Goal, BadBytes> {
        (self.state, self.in_goal) = (State::Tokens, false);
        let start = self.position;
        self.consume().map(|text| Goal { text: text.to_owned(), start })
    }

    /// Moves past all that has been scanned.
    fn consume(&mut self) -> Result<&str, BadBytes> {
        let (start, bytes) = (self.position, &self.text[self.consumed..self.scanned]);
        self.consumed = self.scanned;
        self.position = start.after(bytes);
        self.decoder.validate(bytes).map_err(|(at, cause)| BadBytes { position: start.after(&bytes[..at]), cause })
    }
}
