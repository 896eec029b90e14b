//! Rust identifiers for symbols and locals. Whatever a program calls them, they are valid and distinct.

use crate::analysis::{Form, SymbolId, Symbols};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use std::collections::{HashMap, HashSet};

/// The constant that holds each symbol's tag, and the name of its procedure.
pub struct SymbolNames(Vec<(Ident, Ident)>);

impl SymbolNames {
    pub fn new(symbols: &Symbols) -> SymbolNames {
        let (mut tags, mut calls) = (HashSet::new(), HashSet::new());
        let names = symbols.iter().map(|(_, symbol)| {
            let stem = snake_case(spelled(&symbol.name).unwrap_or(&symbol.name));
            let suffix = match symbol.form {
                Form::Ac { .. } => "ac".to_owned(),
                _ => symbol.parameters().to_string(),
            };
            let lead = if stem.starts_with(|c: char| c.is_ascii_digit()) { "n" } else { "" };
            let tag = distinct(&format!("{lead}{stem}_{suffix}").to_uppercase(), &mut tags);
            let call = format!("call_{stem}");
            let call = distinct(&if calls.contains(&call) { format!("{call}_{suffix}") } else { call }, &mut calls);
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

fn distinct(wanted: &str, taken: &mut HashSet<String>) -> String {
    let name = numbered(wanted, |name| taken.contains(name));
    taken.insert(name.clone());
    name
}

/// `wanted`, or else the first of `wanted_2`, `wanted_3` and so on that is not taken.
pub fn numbered(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let candidates = std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{wanted}_{number}")));
    candidates.into_iter().find(|name| !is_taken(name)).expect("there are always more")
}

fn spelled(name: &str) -> Option<&'static str> {
    Some(match name {
        "/\\" => "and",
        "\\/" => "or",
        "[]" => "nil",
        "[|]" => "cons",
        "::" => "notes",
        _ => return None,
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
const RESERVED: &str = "cx origin result hole found matches function keys apply drop \
    abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen if \
    impl in let loop macro match mod move mut override priv pub ref return self static struct super trait true try \
    type typeof union unsafe unsized use virtual where while yield";

/// A name for a local that clashes with nothing but other locals.
pub fn local_name(wanted: &str) -> String {
    let name = snake_case(wanted);
    let is_item = ["call", "constant"].contains(&name.split('_').next().unwrap_or_default());
    if is_item || name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("the_{name}")
    } else if RESERVED.split_whitespace().any(|reserved| reserved == name) {
        format!("{name}_term")
    } else {
        name
    }
}

/// Gives each binding an identifier of its own while a procedure is emitted, so that the unused ones can be found.
#[derive(Default)]
pub struct Bindings(HashMap<String, String>);

impl Bindings {
    pub fn add(&mut self, name: &str) -> Ident {
        let placeholder = format!("binding__{}", self.0.len());
        self.0.insert(placeholder.clone(), name.to_owned());
        ident(&placeholder)
    }

    /// Puts in the names, with an underscore before each that is bound and never used.
    pub fn resolve(&self, mut tokens: TokenStream) -> TokenStream {
        loop {
            let (mut counts, mut pruned) = (HashMap::new(), false);
            count(tokens.clone(), &mut counts);
            tokens = prune(tokens, &counts, &mut pruned);
            if !pruned {
                return self.rename(tokens, &counts);
            }
        }
    }

    fn rename(&self, tokens: TokenStream, counts: &HashMap<String, usize>) -> TokenStream {
        let rename = |token| match token {
            TokenTree::Group(group) => Group::new(group.delimiter(), self.rename(group.stream(), counts)).into(),
            TokenTree::Ident(name) => match self.0.get_key_value(&name.to_string()) {
                Some((placeholder, name)) if counts[placeholder] == 1 => ident(&format!("_{name}")).into(),
                Some((_, name)) => ident(name).into(),
                None => name.into(),
            },
            other => other,
        };
        tokens.into_iter().map::<TokenTree, _>(rename).collect()
    }
}

/// Removes each `let [..] = term.args();` that binds nothing used: a firing opens such a term itself.
fn prune(tokens: TokenStream, counts: &HashMap<String, usize>, pruned: &mut bool) -> TokenStream {
    let is_unused = |token: TokenTree| !matches!(&token, TokenTree::Ident(name) if counts[&name.to_string()] > 1);
    let is_word = |token: &TokenTree, word: &str| matches!(token, TokenTree::Ident(name) if name == word);
    let (mut kept, mut start) = (Vec::new(), 0);
    for token in tokens {
        let ends = matches!(&token, TokenTree::Punct(sign) if sign.as_char() == ';');
        start = if is_word(&token, "let") { kept.len() } else { start };
        kept.push(match token {
            TokenTree::Group(group) => Group::new(group.delimiter(), prune(group.stream(), counts, pruned)).into(),
            other => other,
        });
        if let (true, [_, TokenTree::Group(names), .., method, _, _]) = (ends, &kept[start..])
            && is_word(&kept[start], "let")
            && is_word(method, "args")
            && names.stream().into_iter().all(is_unused)
        {
            kept.truncate(start);
            *pruned = true;
        }
    }
    kept.into_iter().collect()
}

fn count(tokens: TokenStream, counts: &mut HashMap<String, usize>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => count(group.stream(), counts),
            TokenTree::Ident(name) => *counts.entry(name.to_string()).or_default() += 1,
            _ => {}
        }
    }
}
