//! Bytes to text: UTF-8 or UTF-16, with or without a byte-order mark, and any kind of line end.

use super::{Cause, Error, Span};

/// The text of a whole file, in which U+FFFD stands for whatever is invalid, and the error for the first of those.
pub fn decode(bytes: &[u8]) -> (String, Option<Error>) {
    let mut decoder = Decoder::default();
    let mut text = Vec::with_capacity(bytes.len());
    decoder.feed(bytes, &mut text);
    decoder.finish(&mut text);
    let error = decoder
        .validate(&text)
        .err()
        .map(|(at, cause)| Error { span: Span::new(at, at + char::REPLACEMENT_CHARACTER.len_utf8()), cause });
    (String::from_utf8_lossy(&text).into_owned(), error)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

/// Turns a stream into UTF-8 with `\n` for line ends. What is invalid stays invalid, for `validate` to find.
#[derive(Debug, Default)]
pub(super) struct Decoder {
    encoding: Option<Encoding>,
    /// Bytes that cannot be decoded until more arrive.
    waiting: Vec<u8>,
    after_return: bool,
}

/// No UTF-8 text holds this byte.
const INVALID: u8 = 0xFF;

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], text: &mut Vec<u8>) {
        if self.encoding == Some(Encoding::Utf8) {
            return self.append(bytes, text);
        }
        self.waiting.extend_from_slice(bytes);
        // Three bytes hold any byte-order mark, and no goal with its line end is shorter.
        if self.encoding.is_some() || self.waiting.len() >= 3 {
            self.decode_waiting(text);
        }
    }

    pub fn finish(&mut self, text: &mut Vec<u8>) {
        self.decode_waiting(text);
        if !std::mem::take(&mut self.waiting).is_empty() {
            text.push(INVALID);
        }
    }

    /// Decoded bytes as text, or the offset and cause of their first fault.
    pub fn validate<'a>(&self, text: &'a [u8]) -> Result<&'a str, (usize, Cause)> {
        str::from_utf8(text).map_err(|error| {
            let at = error.valid_up_to();
            (at, if self.encoding == Some(Encoding::Utf8) { Cause::NotUtf8(text[at]) } else { Cause::NotUtf16 })
        })
    }

    fn decode_waiting(&mut self, text: &mut Vec<u8>) {
        let waiting = std::mem::take(&mut self.waiting);
        let (encoding, bytes) = self.encoding.map_or_else(|| detect(&waiting), |known| (known, &waiting));
        self.encoding = Some(encoding);
        let unit = match encoding {
            Encoding::Utf8 => return self.append(bytes, text),
            Encoding::Utf16Le => u16::from_le_bytes,
            Encoding::Utf16Be => u16::from_be_bytes,
        };
        let (mut pairs, _) = bytes.as_chunks();
        if let [whole @ .., last] = pairs
            && (0xD800..0xDC00).contains(&unit(*last))
        {
            pairs = whole;
        }
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match character {
                Ok(character) => self.append(character.encode_utf8(&mut [0; 4]).as_bytes(), text),
                Err(_) => self.append(&[INVALID], text),
            }
        }
        self.waiting = bytes[2 * pairs.len()..].to_vec();
    }

    fn append(&mut self, bytes: &[u8], text: &mut Vec<u8>) {
        if !self.after_return && !bytes.contains(&b'\r') {
            return text.extend_from_slice(bytes);
        }
        for &byte in bytes {
            match byte {
                b'\n' if self.after_return => {}
                b'\r' => text.push(b'\n'),
                _ => text.push(byte),
            }
            self.after_return = byte == b'\r';
        }
    }
}

/// The encoding of a stream that starts with `bytes`, and those after its byte-order mark.
fn detect(bytes: &[u8]) -> (Encoding, &[u8]) {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Utf8, rest),
        [0xFF, 0xFE, rest @ ..] => (Encoding::Utf16Le, rest),
        [0xFE, 0xFF, rest @ ..] => (Encoding::Utf16Be, rest),
        _ => {
            // Cadmium is mostly ASCII, each character of which has a zero byte on the same side in UTF-16.
            let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
            let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
            let is_high = |side: usize| 3 * zeros(side) > pairs.len() && zeros(side) > 4 * zeros(1 - side);
            match (is_high(0), is_high(1)) {
                (true, _) => (Encoding::Utf16Be, bytes),
                (_, true) => (Encoding::Utf16Le, bytes),
                _ => (Encoding::Utf8, bytes),
            }
        }
    }
}
