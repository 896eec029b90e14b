//! The formats of `put_format`.

use super::character;
use crate::engine::Engine;
use crate::limits::{Reservation, poll};
use crate::term::Ref;
use crate::text::{self, Annotations};
use num_bigint::{BigInt, Sign};

/// `None` unless the format is well formed and has just one directive for each argument, of its kind.
pub fn format(cx: &Engine, mut format: &str, arguments: &[Ref<'_>]) -> Option<String> {
    let (mut out, mut memory, mut arguments) = (String::new(), Reservation::default(), arguments.iter());
    while let Some((literal, rest)) = format.split_once('%') {
        out.push_str(literal);
        if let Some(rest) = rest.strip_prefix('%') {
            out.push('%');
            format = rest;
            continue;
        }
        let (directive, rest) = Directive::parse(rest)?;
        let text = directive.text(cx, *arguments.next()?)?;
        memory.grow_to((out.len() + text.len()).saturating_add(directive.width as usize));
        if poll() {
            return None;
        }
        directive.pad(&mut out, &text);
        format = rest;
    }
    arguments.next().is_none().then(|| out + format)
}

/// `%[flags][width][.precision]letter`.
struct Directive<'a> {
    flags: &'a str,
    width: u32,
    precision: Option<u16>,
    letter: char,
}

impl<'a> Directive<'a> {
    fn parse(text: &'a str) -> Option<(Directive<'a>, &'a str)> {
        let (flags, text) = text.split_at(text.find(|c| !matches!(c, '-' | '+' | ' ' | '0'))?);
        let (numbers, text) = text.split_at(text.find(|c| !matches!(c, '0'..='9' | '.'))?);
        let (width, precision) = numbers.split_once('.').map_or((numbers, None), |(width, rest)| (width, Some(rest)));
        let width = if width.is_empty() { 0 } else { width.parse().ok()? };
        let precision = precision.map(|digits| if digits.is_empty() { Ok(0) } else { digits.parse() });
        let mut rest = text.chars();
        Some((Directive { flags, width, precision: precision.transpose().ok()?, letter: rest.next()? }, rest.as_str()))
    }

    fn is_numeric(&self) -> bool {
        "diuoxXf".contains(self.letter)
    }

    fn text(&self, cx: &Engine, term: Ref<'_>) -> Option<String> {
        let precision = self.precision.map(usize::from);
        let integer = |radix| {
            let value = term.big().cloned().or_else(|| term.int().map(BigInt::from))?;
            let sign = if value.sign() == Sign::Minus { "-" } else { "" };
            Some(format!("{sign}{:0>1$}", value.magnitude().to_str_radix(radix), precision.unwrap_or(1)))
        };
        let printed = |annotations| Some(text::print(cx.symbols(), term, annotations));
        match self.letter {
            'd' | 'i' => integer(10),
            'u' => integer(10).filter(|digits| !digits.starts_with('-')),
            'o' => integer(8),
            'x' => integer(16),
            'X' => integer(16).map(|digits| digits.to_uppercase()),
            'f' => Some(format!("{:.*}", precision.unwrap_or(6), term.float()?)),
            's' => Some(term.string()?.chars().take(precision.unwrap_or(usize::MAX)).collect()),
            'c' => character(cx, term).map(String::from),
            'v' if term.is_var() => printed(Annotations::Hidden),
            'p' => printed(Annotations::Hidden),
            'P' => printed(Annotations::Shown),
            _ => None,
        }
    }

    fn pad(&self, out: &mut String, text: &str) {
        let (sign, text) = match text.strip_prefix('-') {
            _ if !self.is_numeric() => ("", text),
            Some(digits) => ("-", digits),
            None => (["+", " "].into_iter().find(|sign| self.flags.contains(sign)).unwrap_or_default(), text),
        };
        let gap = (self.width as usize).saturating_sub(sign.len() + text.chars().count());
        if self.flags.contains('-') {
            out.extend([sign, text, &" ".repeat(gap)]);
        } else if self.flags.contains('0') && self.is_numeric() {
            out.extend([sign, &"0".repeat(gap), text]);
        } else {
            out.extend([&" ".repeat(gap), sign, text]);
        }
    }
}
