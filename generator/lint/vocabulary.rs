//! What the program as a whole says about each functor.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::Written;
use super::generalisations::Generalisations;
use super::reach::Reach;
use crate::check::{Role, built_ins, head_functor, is_built_in};
use crate::rules::{Declarations, Functor, Program, Rule};

pub struct Vocabulary<'a> {
    /// In program order. Rules whose head is a variable have no functor.
    rules: HashMap<Option<&'a Functor>, Vec<Written<'a>>>,
    /// The same rules, for each functor that has several.
    generalisations: HashMap<Option<&'a Functor>, Generalisations>,
    /// Those that have rules, are foreign or are built in.
    pub defined: BTreeSet<Functor>,
    pub declarations: &'a Declarations,
    /// The defined functors, by each of their [`near_spellings`].
    by_spelling: HashMap<Functor, Vec<Functor>>,
    mentions: HashMap<&'a Functor, usize>,
    matched: HashSet<&'a Functor>,
    /// Whether a term may be given further arguments.
    pub is_higher_order: bool,
    /// What may give another result when it is called again.
    pub has_effects: Reach<'a>,
    /// What may give another result in another context.
    pub reads_context: Reach<'a>,
    /// Whether a call can give `true`, for those that guards have asked about.
    pub may_be_true: RefCell<HashMap<&'a Functor, bool>>,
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
        // A Rust type both builds and matches its constructors.
        for constructor in &program.constructors {
            *mentions.entry(constructor).or_default() += 2;
            matched.insert(constructor);
        }
        let own = rules.keys().flatten().copied().chain(foreign.iter().map(|function| &function.functor));
        let impure = foreign.iter().filter(|function| !function.pure);
        let simpagations = written.iter().filter(|written| !written.rule.context.is_empty());
        let defined: BTreeSet<Functor> = own.cloned().chain(built_ins()).collect();
        let mut by_spelling: HashMap<_, Vec<_>> = HashMap::new();
        // Shorter names are all near each other.
        for functor in defined.iter().filter(|functor| functor.name.chars().count() >= 3) {
            near_spellings(functor).for_each(|near| by_spelling.entry(near).or_default().push(functor.clone()));
        }
        let index = |(&functor, own): (_, &Vec<Written>)| (functor, Generalisations::new(own.iter().map(|it| it.rule)));
        Vocabulary {
            generalisations: rules.iter().filter(|(_, own)| own.len() > 1).map(index).collect(),
            defined,
            by_spelling,
            is_higher_order: !foreign.is_empty() || mentions.keys().any(|functor| functor.name == "call"),
            has_effects: Reach::of(impure.map(|function| Some(&function.functor)), written),
            reads_context: Reach::of(simpagations.map(|written| head_functor(&written.rule.head)), written),
            declarations,
            rules,
            mentions,
            matched,
            may_be_true: RefCell::default(),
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

    /// The first rule before this one that `covers` it, which only a more general rule may do.
    pub fn first_cover(&self, rule: &'a Rule, covers: impl Fn(Written<'a>) -> bool) -> Option<Written<'a>> {
        let functor = head_functor(&rule.head);
        let rivals = &self.rules[&functor];
        // The program's rules stand in one array.
        let own = rivals.partition_point(|rival| std::ptr::from_ref(rival.rule) < std::ptr::from_ref(rule));
        let first_in = |run: &[usize]| run.iter().copied().take_while(|&it| it < own).find(|&it| covers(rivals[it]));
        self.generalisations.get(&functor)?.of(rule).into_iter().filter_map(first_in).min().map(|first| rivals[first])
    }

    /// Some defined functors, among which are all of this arity whose name is one edit away.
    pub fn defined_near(&self, functor: &Functor) -> impl Iterator<Item = &Functor> {
        near_spellings(functor).filter_map(|near| self.by_spelling.get(&near)).flatten()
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

/// The functor, and the same without each character of its name. Two that are one edit apart share one of these.
fn near_spellings(functor: &Functor) -> impl Iterator<Item = Functor> {
    const LONGEST: usize = 200;
    let name = Some(functor.name.as_str()).filter(|name| name.len() <= LONGEST).unwrap_or_default();
    let shorter = name.char_indices().map(|(start, c)| [&name[..start], &name[start + c.len_utf8()..]].concat());
    shorter.chain([functor.name.clone()]).map(|name| Functor { name, arity: functor.arity })
}
