//! A line of JSON to the nodes that the reader of text would give for its term.

use crate::syntax::{self, CONS, NIL, Node, NodeKind, Span};
use num_bigint::BigInt;
use std::borrow::Cow;

/// Why a line is no term, and the byte at which that shows.
pub struct Error {
    pub at: usize,
    pub message: String,
}

pub fn read(text: &str) -> Result<Vec<Node<'_>>, Error> {
    let mut reader = Reader { text, at: 0, nodes: Vec::new(), open: Vec::new() };
    if u32::try_from(text.len()).is_err() {
        return Err(Error { at: 0, message: syntax::Cause::TooLong.to_string() });
    }
    while !reader.value()? || !reader.close_all()? {}
    if reader.peek().is_some() { Err(reader.expected("one value on a line")) } else { Ok(reader.nodes) }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    nodes: Vec<Node<'a>>,
    /// The arrays whose next member is being read.
    open: Vec<Array<'a>>,
}

struct Array<'a> {
    /// The key of a compound's arguments. A list has none.
    name: Option<Cow<'a, str>>,
    len: u32,
}

impl<'a> Reader<'a> {
    /// Gives false if it has only opened an array.
    fn value(&mut self) -> Result<bool, Error> {
        let leaf = match self.peek() {
            Some(b'[') => return self.array(None),
            Some(b'{') => return self.object(),
            Some(b'"') => NodeKind::String(self.string()?),
            Some(b'-' | b'0'..=b'9') => self.number()?,
            _ if self.take("true") => NodeKind::Functor("true".into(), 0),
            _ if self.take("false") => NodeKind::Functor("false".into(), 0),
            _ if self.rest().starts_with("null") => {
                return Err(self.error(r#"`null` is no term; the atom of that name is {"null": []}"#));
            }
            _ => return Err(self.expected("a JSON value")),
        };
        self.emit(leaf);
        Ok(true)
    }

    fn array(&mut self, name: Option<Cow<'a, str>>) -> Result<bool, Error> {
        self.at += 1;
        let array = Array { name, len: 0 };
        let is_empty = self.mark(b']');
        if is_empty {
            self.close(array)?
        } else {
            self.open.push(array)
        }
        Ok(is_empty)
    }

    fn object(&mut self) -> Result<bool, Error> {
        self.at += 1;
        if self.peek() != Some(b'"') {
            return Err(self.expected(r#"a name, as in {"f": [ARGUMENTS]} or {"var": "X"}"#));
        }
        let name = self.string()?;
        if !self.mark(b':') {
            return Err(self.expected("`:`"));
        }
        match self.peek() {
            Some(b'[') => self.array(Some(name)),
            Some(b'"') if name == "var" => {
                let (at, name) = (self.at, self.string()?);
                if !syntax::is_variable_name(&name) {
                    let message = "the name of a variable is a word that starts with a capital or `_`".to_owned();
                    return Err(Error { at, message });
                }
                self.emit(NodeKind::Variable(name));
                self.end_object().map(|()| true)
            }
            _ => Err(self.expected("an array of arguments")),
        }
    }

    fn end_object(&mut self) -> Result<(), Error> {
        if self.mark(b'}') { Ok(()) } else { Err(self.expected("`}`, since a term has one key")) }
    }

    /// Closes the arrays that end after a value. Gives false if one of them goes on.
    fn close_all(&mut self) -> Result<bool, Error> {
        while let Some(mut array) = self.open.pop() {
            array.len += 1;
            if self.mark(b',') {
                self.open.push(array);
                return Ok(false);
            }
            if !self.mark(b']') {
                return Err(self.expected("`,` or `]`"));
            }
            self.close(array)?;
        }
        Ok(true)
    }

    fn close(&mut self, Array { name, len }: Array<'a>) -> Result<(), Error> {
        let Some(name) = name else {
            self.emit(NodeKind::Functor(NIL.into(), 0));
            (0..len).for_each(|_| self.emit(NodeKind::Functor(CONS.into(), 2)));
            return Ok(());
        };
        if name == "::" && len > 0 {
            (1..len).for_each(|_| self.emit(NodeKind::Functor("::".into(), 2)));
        } else {
            self.emit(NodeKind::Functor(name, len));
        }
        self.end_object()
    }

    fn number(&mut self) -> Result<NodeKind<'a>, Error> {
        let (start, is_negative) = (self.at, self.take("-"));
        let digits = self.digits()?;
        if digits.len() > 1 && digits.starts_with('0') {
            return Err(Error { at: start, message: "a number cannot start with a needless 0".to_owned() });
        }
        let integer_end = self.at;
        if self.take(".") {
            self.digits()?;
        }
        if self.take("e") || self.take("E") {
            _ = self.take("+") || self.take("-");
            self.digits()?;
        }
        let text = &self.text[start..self.at];
        if self.at > integer_end {
            let value = text.parse::<f64>().ok().filter(|value| value.is_finite()).map(NodeKind::Float);
            return value.ok_or_else(|| Error { at: start, message: syntax::Cause::FloatTooLarge.to_string() });
        }
        let big = |_| {
            let value = BigInt::from(crate::huge::from_digits(digits));
            NodeKind::BigInt(Box::new(if is_negative { -value } else { value }))
        };
        Ok(text.parse().map_or_else(big, NodeKind::Int))
    }

    fn digits(&mut self) -> Result<&'a str, Error> {
        let digits = &self.rest()[..self.rest().bytes().take_while(u8::is_ascii_digit).count()];
        self.at += digits.len();
        if digits.is_empty() { Err(self.expected("a digit")) } else { Ok(digits) }
    }

    fn string(&mut self) -> Result<Cow<'a, str>, Error> {
        let (start, mut unescaped) = (self.at, String::new());
        self.at += 1;
        loop {
            let length = self.rest().bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '));
            let length =
                length.ok_or_else(|| Error { at: start, message: syntax::Cause::UnclosedString.to_string() })?;
            let plain = &self.rest()[..length];
            self.at += length;
            if self.take("\"") {
                return Ok(if unescaped.is_empty() { plain.into() } else { (unescaped + plain).into() });
            }
            if !self.rest().starts_with('\\') {
                return Err(self.error("a control character in a string must be escaped"));
            }
            unescaped += plain;
            unescaped.push(self.escape()?);
        }
    }

    fn escape(&mut self) -> Result<char, Error> {
        let at = self.at;
        if let Some(first) = self.code_unit() {
            let second = (0xD800..0xDC00).contains(&first).then(|| self.code_unit()).flatten();
            let character = char::decode_utf16([first].into_iter().chain(second)).next().and_then(Result::ok);
            return character.ok_or_else(|| Error { at, message: "this escape is half of a character".to_owned() });
        }
        let character = match self.rest().as_bytes().get(1) {
            Some(&same @ (b'"' | b'\\' | b'/')) => same.into(),
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => return Err(self.error("invalid escape")),
        };
        self.at += 2;
        Ok(character)
    }

    /// `\uXXXX`.
    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.rest().strip_prefix("\\u")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok().inspect(|_| self.at += 6)
    }

    fn emit(&mut self, kind: NodeKind<'a>) {
        self.nodes.push(Node { kind, span: Span::default() });
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.at += self.rest().bytes().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
        self.rest().bytes().next()
    }

    fn mark(&mut self, mark: u8) -> bool {
        let found = self.peek() == Some(mark);
        self.at += usize::from(found);
        found
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn error(&self, message: &str) -> Error {
        Error { at: self.at, message: message.to_owned() }
    }

    fn expected(&self, what: &str) -> Error {
        match self.rest().chars().next() {
            Some(found @ '!'..='~') => self.error(&format!("expected {what}, found `{found}`")),
            Some(found) => self.error(&format!("expected {what}, found U+{:04X}", u32::from(found))),
            None => self.error(&format!("expected {what}, found the end of the line")),
        }
    }
}
