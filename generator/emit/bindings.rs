//! Finding the bindings that a function never uses.

use super::names::ident;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use std::collections::HashMap;

/// Gives each binding an identifier of its own while a procedure is emitted, so that the unused ones can be found.
pub struct Bindings(HashMap<String, String>);

impl Bindings {
    /// These names are bound once in a function, so they can stand for themselves.
    pub fn with_fixed(names: &[&str]) -> Bindings {
        Bindings(names.iter().map(|&name| (name.to_owned(), name.to_owned())).collect())
    }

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
