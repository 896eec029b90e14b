//! Rust identifiers for symbols and locals. Whatever a program calls them, they are valid and distinct.

use crate::analysis::{Form, SymbolId, Symbols};
use cadmium_runtime::syntax::plain_name;
use proc_macro2::{Ident, Span};
use std::collections::HashMap;

/// The constant that holds each symbol's tag, and the name of its procedure.
pub struct SymbolNames(Vec<(Ident, Ident)>);

impl SymbolNames {
    pub fn new(symbols: &Symbols) -> SymbolNames {
        let (mut tags, mut calls) = (Taken::default(), Taken::default());
        let names = symbols.iter().map(|(_, symbol)| {
            let stem = stem(&symbol.name);
            let suffix = match symbol.form {
                Form::Ac { .. } => "ac".to_owned(),
                _ => symbol.parameters().to_string(),
            };
            let lead = if stem.starts_with(|c: char| c.is_ascii_digit()) { "n" } else { "" };
            let tag = distinct(&format!("{lead}{stem}_{suffix}").to_uppercase(), &mut tags);
            let call = format!("call_{stem}");
            let call =
                distinct(&if calls.0.contains_key(&call) { format!("{call}_{suffix}") } else { call }, &mut calls);
            (ident(&tag), ident(&call))
        });
        SymbolNames(names.collect())
    }

    pub fn tag(&self, symbol: SymbolId) -> &Ident {
        &self.0[symbol.0].0
    }

    pub fn procedure(&self, symbol: SymbolId) -> &Ident {
        &self.0[symbol.0].1
    }
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Names that are in use, each with the last number that was put after it.
#[derive(Default)]
pub struct Taken(HashMap<String, usize>);

/// As [`numbered`], in constant time however many have wanted the same.
pub fn distinct(wanted: &str, taken: &mut Taken) -> String {
    let mut name = wanted.to_owned();
    while taken.0.contains_key(&name) {
        let last = taken.0.entry(wanted.to_owned()).or_default();
        *last += 1;
        name = format!("{wanted}_{last}");
    }
    taken.0.insert(name.clone(), 1);
    name
}

/// `wanted`, or else the first of `wanted_2`, `wanted_3` and so on that is not taken.
pub fn numbered(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let candidates = std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{wanted}_{number}")));
    candidates.into_iter().find(|name| !is_taken(name)).expect("there are always more")
}

/// The words for a symbol's name.
pub fn stem(name: &str) -> String {
    let name = plain_name(name);
    snake_case(match name {
        "/\\" => "and",
        "\\/" => "or",
        "[]" => "nil",
        "[|]" => "cons",
        "::" => "notes",
        _ => name,
    })
}

/// Lower-case ASCII words joined by single underscores, with signs spelled out. Never empty.
pub fn snake_case(name: &str) -> String {
    let mut words = String::new();
    let mut previous = ' ';
    for c in name.chars().take(40) {
        let sign = match c {
            '+' => "plus",
            '-' => "minus",
            '*' => "times",
            '/' => "slash",
            '=' => "eq",
            '<' => "lt",
            '>' => "gt",
            '!' => "bang",
            '&' => "amp",
            '~' => "tilde",
            '.' => "dot",
            _ => "",
        };
        if c.is_ascii_alphanumeric() {
            words.extend((c.is_ascii_uppercase() && previous.is_ascii_lowercase()).then_some(' '));
            words.push(c.to_ascii_lowercase());
        } else {
            words.extend([" ", sign, " "]);
        }
        previous = c;
    }
    let joined = words.split_whitespace().collect::<Vec<_>>().join("_");
    if joined.is_empty() { "symbol".to_owned() } else { joined }
}

/// Names that generated procedures use themselves, and Rust's keywords.
const RESERVED: &str = "cx origin misses result hole found matches function keys apply drop conjunction \
    apart exit complete held occurrence unfolding tag rewrite \
    abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen if \
    impl in let loop macro match mod move mut override priv pub ref return self static struct super trait true try \
    type typeof union unsafe unsized use virtual where while yield";

/// A name for a local that clashes with nothing but other locals.
pub fn local_name(wanted: &str) -> String {
    let name = snake_case(wanted);
    let is_item = ["call", "constant", "join"].contains(&name.split('_').next().unwrap_or_default());
    if is_item || name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("the_{name}")
    } else if RESERVED.split_whitespace().any(|reserved| reserved == name) {
        format!("{name}_term")
    } else {
        name
    }
}
