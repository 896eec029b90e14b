//! What the program as a whole says about each functor.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::Written;
use super::reach::Reach;
use crate::check::{Role, built_ins, head_functor, is_built_in};
use crate::rules::{Declarations, Functor, Program, Rule};

pub struct Vocabulary<'a> {
    /// In program order. Rules whose head is a variable have no functor.
    rules: HashMap<Option<&'a Functor>, Vec<Written<'a>>>,
    /// Those that have rules, are foreign or are built in.
    pub defined: BTreeSet<Functor>,
    pub declarations: &'a Declarations,
    mentions: HashMap<&'a Functor, usize>,
    matched: HashSet<&'a Functor>,
    /// Whether a term may be given further arguments.
    pub is_higher_order: bool,
    /// What may give another result when it is called again.
    pub has_effects: Reach<'a>,
    /// What may give another result in another context.
    pub reads_context: Reach<'a>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(written: &[Written<'a>], program: &'a Program) -> Self {
        let Program { foreign, declarations, .. } = program;
        let mut rules: HashMap<_, Vec<_>> = HashMap::new();
        let (mut mentions, mut matched) = (HashMap::new(), HashSet::new());
        for &written in written {
            rules.entry(head_functor(&written.rule.head)).or_default().push(written);
            for mention in &written.places.functors {
                *mentions.entry(&mention.functor).or_default() += 1;
                matched.extend((mention.role == Role::Pattern).then_some(&mention.functor));
            }
        }
        let own = rules.keys().flatten().copied().chain(foreign.iter().map(|function| &function.functor));
        let impure = foreign.iter().filter(|function| !function.pure);
        let simpagations = written.iter().filter(|written| !written.rule.context.is_empty());
        Vocabulary {
            defined: own.cloned().chain(built_ins()).collect(),
            is_higher_order: !foreign.is_empty() || mentions.keys().any(|functor| functor.name == "call"),
            has_effects: Reach::of(impure.map(|function| Some(&function.functor)), written),
            reads_context: Reach::of(simpagations.map(|written| head_functor(&written.rule.head)), written),
            declarations,
            rules,
            mentions,
            matched,
        }
    }

    pub fn rules_for(&self, functor: &'a Functor) -> &[Written<'a>] {
        self.rules.get(&Some(functor)).map_or(&[], Vec::as_slice)
    }

    pub fn rewrites_variables(&self) -> bool {
        self.rules.contains_key(&None)
    }

    /// The rules that are tried before this one.
    pub fn rules_before(&self, rule: &'a Rule) -> impl Iterator<Item = Written<'a>> {
        let rivals = self.rules[&head_functor(&rule.head)].iter().copied();
        rivals.take_while(move |earlier| !std::ptr::eq(earlier.rule, rule))
    }

    pub fn is_defined(&self, functor: &Functor) -> bool {
        self.defined.contains(functor) || is_built_in(functor)
    }

    /// Whether any pattern mentions it.
    pub fn is_matched(&self, functor: &Functor) -> bool {
        self.matched.contains(functor)
    }

    pub fn mentions(&self, functor: &Functor) -> usize {
        self.mentions.get(functor).copied().unwrap_or(0)
    }
}
