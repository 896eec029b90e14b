//! The text between the quotes of a string or atom.

use std::borrow::Cow;

use super::{Cause, Error, Span};

/// The text that a closed, quoted token stands for.
pub(super) fn unquote(text: &str, token: Span) -> Result<Cow<'_, str>, Error> {
    let quote = char::from(text.as_bytes()[token.start()]);
    let end = token.end() - 1;
    let mut rest = &text[token.start() + 1..end];
    if !rest.contains(['\\', quote]) {
        return Ok(Cow::Borrowed(rest));
    }
    let mut unquoted = String::with_capacity(rest.len());
    while let Some(at) = rest.find(['\\', quote]) {
        unquoted.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = if rest.starts_with(quote) {
            unquoted.push(quote);
            2
        } else if rest.starts_with("\\\n") {
            2
        } else {
            let (character, length) = escape(rest).ok_or_else(|| {
                let written: String = rest.chars().take(2).collect();
                let start = end - rest.len();
                Error { span: Span::new(start, start + written.len()), cause: Cause::Escape(written) }
            })?;
            unquoted.push(character);
            length
        };
        rest = &rest[length..];
    }
    unquoted.push_str(rest);
    Ok(Cow::Owned(unquoted))
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let digits = |from: usize, radix: u32, most: usize| {
        text.bytes().skip(from).take(most).take_while(|&byte| char::from(byte).is_digit(radix)).count()
    };
    let code = |from: usize, radix: u32, count: usize| {
        let code = u32::from_str_radix(text.get(from..from + count)?, radix).ok()?;
        char::from_u32(code).filter(|_| digits(from, radix, count) == count).map(|c| (c, from + count))
    };
    let character = match *text.as_bytes().get(1)? {
        b'a' => '\x07',
        b'b' => '\x08',
        b'e' => '\x1b',
        b'f' => '\x0c',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'v' => '\x0b',
        itself @ (b'\\' | b'\'' | b'"' | b'`') => char::from(itself),
        b'0'..=b'7' => return code(1, 8, digits(1, 8, 3)),
        b'x' => return code(2, 16, 2),
        b'u' if text[2..].starts_with('{') => {
            let (character, end) = code(3, 16, digits(3, 16, 6))?;
            return text[end..].starts_with('}').then_some((character, end + 1));
        }
        b'u' => return code(2, 16, 4),
        b'U' => return code(2, 16, 8),
        _ => return None,
    };
    Some((character, 2))
}
