//! The first bytes of a term, written so that they sort as terms do.
//!
//! Sorting a large AC term by these reads each operand once, where comparing would miss the cache at every step.

use super::{Ref, Symbols};

const LEN: usize = 24;

/// If one term is less than another, its key is less or equal.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortKey([u64; LEN / 8]);

impl Symbols {
    pub(super) fn sort_key(&self, term: Ref<'_>) -> SortKey {
        let mut writer = Writer::default();
        writer.term(self, term);
        writer.key
    }
}

/// Each method gives `None` when nothing more may be written.
#[derive(Default)]
struct Writer {
    key: SortKey,
    len: usize,
}

impl Writer {
    fn bytes(&mut self, bytes: impl IntoIterator<Item = u8>) -> Option<()> {
        for byte in bytes {
            *self.key.0.get_mut(self.len / 8)? |= u64::from(byte) << (56 - self.len % 8 * 8);
            self.len += 1;
        }
        Some(())
    }

    /// No byte of UTF-8 is 255, so 0 can be made free to end the text.
    fn text(&mut self, rank: u8, text: &str) -> Option<()> {
        self.bytes([rank].into_iter().chain(text.bytes().map(|byte| byte + 1)).chain([0]))
    }

    /// The whole part, and whether the number is more than that. Nothing follows a number that is not known exactly.
    fn number(&mut self, term: Ref<'_>) -> Option<()> {
        let beyond = term.big().map(|big| if *big < num_bigint::BigInt::ZERO { f64::MIN } else { f64::MAX });
        let whole = beyond.or(term.float()).or(term.int().map(|value| value as f64))?.floor() as i32;
        let is_exact = term.int() == Some(whole.into()) && whole != i32::MIN;
        self.bytes([1].into_iter().chain(whole.abs_diff(i32::MIN).to_be_bytes()).chain([u8::from(!is_exact)]))?;
        is_exact.then_some(())
    }

    fn term(&mut self, symbols: &Symbols, term: Ref<'_>) -> Option<()> {
        if let Some(name) = symbols.name(term) {
            let arity = u8::try_from(term.arity()).unwrap_or(u8::MAX);
            self.text(0, name)?;
            self.bytes([arity]).filter(|()| arity < u8::MAX && !term.tag().is_ac())?;
            term.arguments().iter().try_for_each(|argument| self.term(symbols, argument.view()))?;
            // A private term comes after its public namesake, whatever follows that.
            if symbols.is_private(term) { self.bytes([u8::MAX]).and(None) } else { Some(()) }
        } else if let Some(name) = term.variable_name() {
            self.text(2, name)
        } else if let Some(number) = term.variable_number() {
            self.bytes([3].into_iter().chain(number.to_be_bytes().into_iter().skip(2)))
        } else if let Some(text) = term.string() {
            self.text(4, text)
        } else {
            self.number(term)
        }
    }
}
