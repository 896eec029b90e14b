//! What each name in a program's files means, and what is known of each symbol.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::{PRIVATE, Span};

use crate::check::is_built_in;
use crate::lsp::tokens::touches;
use crate::rules::{Arity, Functor};

#[derive(Default)]
pub struct Index {
    /// In the order of the text.
    pub occurrences: BTreeMap<PathBuf, Vec<Occurrence>>,
    pub entries: BTreeMap<PathBuf, Vec<Entry>>,
    pub symbols: BTreeMap<Functor, Symbol>,
}

pub struct Occurrence {
    /// Of the name alone.
    pub span: Span,
    pub meaning: Meaning,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Meaning {
    Symbol(Functor, Role),
    /// A conjunct of a guard such as `is_int(X)` or `P := T`, by its name.
    Guard(String),
    Module(PathBuf),
    RuleName,
    /// The arrow of a rule, the name of a pragma and the like.
    Keyword,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    /// It is the head of a rule, an operand of an AC head, or a foreign function.
    Defined,
    Documented,
    Used,
}

#[derive(Default)]
pub struct Symbol {
    /// As it is written, without quotes.
    pub name: String,
    /// Its rules up to their arrows, or its `pragma foreign`, in program order.
    pub heads: Vec<String>,
    /// The two arguments of its `pragma doc`.
    pub doc: Option<(String, String)>,
    /// The bundled module that defines it.
    pub module: Option<String>,
    /// How often the program's own files name it.
    pub mentions: usize,
}

/// A clause in a file's outline.
pub struct Entry {
    pub kind: EntryKind,
    pub title: String,
    pub clause: Span,
    pub name: Span,
}

#[derive(PartialEq)]
pub enum EntryKind {
    /// With the symbol that it is for, unless its head is a variable.
    Rule(Option<Functor>),
    Foreign,
    Test,
    Declaration,
}

impl Index {
    pub fn occurrences_in(&self, path: &Path) -> &[Occurrence] {
        self.occurrences.get(path).map_or(&[], Vec::as_slice)
    }

    /// Where two names meet, the later.
    pub fn occurrence_at(&self, path: &Path, offset: usize) -> Option<&Occurrence> {
        let all = self.occurrences_in(path);
        all[..all.partition_point(|next| next.span.start() <= offset)].last().filter(|last| touches(last.span, offset))
    }

    pub fn is_defined(&self, functor: &Functor) -> bool {
        is_built_in(functor) || self.symbols.get(functor).is_some_and(|symbol| !symbol.heads.is_empty())
    }

    /// The symbols of this name by rising arity, and then the private ones.
    pub fn namesakes(&self, name: &str) -> impl Iterator<Item = &Functor> {
        let starting =
            |name: String| self.symbols.range(Functor { name, arity: Arity::Fixed(0) }..).map(|(functor, _)| functor);
        let private = format!("{name}{PRIVATE}");
        let own = starting(name.to_owned()).take_while(move |functor| functor.name == name);
        own.chain(starting(private.clone()).take_while(move |functor| functor.name.starts_with(&private)))
    }

    /// False for the private symbols of other files.
    pub fn is_visible(&self, functor: &Functor, path: &Path) -> bool {
        let is_it =
            |occurrence: &Occurrence| matches!(&occurrence.meaning, Meaning::Symbol(named, _) if named == functor);
        !functor.name.contains(PRIVATE) || self.occurrences_in(path).iter().any(is_it)
    }
}
