//! The rules of a debug build. Probes name a rule by its position here, which is program order.

use crate::engine::{Engine, Origin};
use crate::term::{Ref, Tag};
use std::fmt;

pub type Catalogue = &'static [RuleEntry];

/// One rule. It displays as its name and place.
pub struct RuleEntry {
    pub name: Option<&'static str>,
    pub file: &'static str,
    pub line: usize,
    /// It belongs to a bundled module.
    pub bundled: bool,
    pub propagates: bool,
    /// The symbol whose `call_f` tries it.
    pub head: Tag,
    /// The name and arity of its head, and of the operands of a head that is AC. An AC operator has no arity.
    pub symbols: &'static [(&'static str, Option<usize>)],
    /// Matches it against a term without firing, and tells [`reaches`](super::probes::reaches) how far it gets.
    pub why: fn(&Engine, Ref<'_>, &Origin),
}

impl RuleEntry {
    /// By its name, as `FILE:LINE`, or by its file.
    pub(super) fn is_called(&self, wanted: &str) -> bool {
        self.name == Some(wanted) || self.file == wanted || format!("{}:{}", self.file, self.line) == wanted
    }

    /// Whether it rewrites terms of `NAME` or `NAME/ARITY`.
    pub(super) fn is_about(&self, wanted: &str) -> bool {
        let has_arity = |name, arity| format!("{name}/{arity}") == wanted;
        self.symbols.iter().any(|&(name, arity)| name == wanted || arity.is_some_and(|arity| has_arity(name, arity)))
    }
}

impl fmt::Display for RuleEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Some(name) => write!(f, "{} ({}:{})", name.escape_debug(), self.file, self.line),
            None => write!(f, "{}:{}", self.file, self.line),
        }
    }
}
