//! What the types and the rules together say of each functor.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use cadmium_runtime::syntax::is_word_character;

use super::schema::{Schema, Type, Variant, standard_type};
use crate::check::{Checked, Role, head_functor, is_built_in};
use crate::diagnostics::{FileId, Files};
use crate::rules::{Arity, Declarations, Functor, Normality, Term};

pub struct Symbols<'a> {
    pub schema: &'a Schema,
    pub declarations: &'a Declarations,
    pub variants: BTreeMap<&'a Functor, Vec<&'a Variant>>,
    /// The result of each foreign or bundled function.
    pub functions: HashMap<&'a Functor, Type>,
    /// Those that have rules.
    pub defined: BTreeSet<&'a Functor>,
    /// A pattern has it below its top, or in a context or a guard.
    matched: HashSet<&'a Functor>,
    in_guards: HashMap<&'a Functor, usize>,
    /// A guard or a body has it, and whether one does outside its own rules.
    built: HashMap<&'a Functor, bool>,
    /// Names that goals may have, or that `call` or `construct` may give any arguments.
    free_names: HashSet<&'a str>,
    pub is_higher_order: bool,
    /// Some foreign function returns terms of which nothing is known.
    pub has_untyped_results: bool,
    /// Rules may meet terms that neither the types nor the rules show.
    pub has_unseen_terms: bool,
    /// Some helper may be called by a goal, with any arguments.
    pub has_entries: bool,
    makes_letters: bool,
    pub main_file: Option<FileId>,
}

impl<'a> Symbols<'a> {
    pub fn new(schema: &'a Schema, checked: &'a Checked, files: &'a Files) -> Self {
        let program = &checked.program;
        let mut variants: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (functor, variant) in schema.variants().filter_map(|variant| Some((variant.functor.as_ref()?, variant))) {
            variants.entry(functor).or_default().push(variant);
        }
        let mentions = || checked.places.iter().flat_map(|places| &places.functors);
        let uses =
            |names: &[&str]| mentions().any(|it| is_built_in(&it.functor) && names.contains(&it.functor.name.as_str()));
        let tested = checked.tests.iter().flat_map(|test| files.text(test.goal).split(|sign| !is_word_character(sign)));
        let mut symbols = Symbols {
            schema,
            declarations: &program.declarations,
            variants,
            functions: HashMap::new(),
            defined: BTreeSet::new(),
            matched: HashSet::new(),
            in_guards: HashMap::new(),
            built: HashMap::new(),
            free_names: program.docs.iter().map(|(functor, _)| functor.name.as_str()).chain(tested).collect(),
            is_higher_order: uses(&["call", "construct"]),
            has_untyped_results: false,
            has_entries: false,
            main_file: files.iter().next().map(|(id, _)| id),
            has_unseen_terms: schema
                .variants()
                .flat_map(|it| &it.fields)
                .flat_map(Type::parts)
                .any(|ty| *ty == Type::Any),
            makes_letters: program.foreign.iter().any(|foreign| foreign.source.bundled),
        };
        symbols.add_functions(checked);
        symbols.add_rules(checked);
        let is_entry = |name: &&Functor| !symbols.can_be_built(name) || symbols.free_names.contains(name.name.as_str());
        symbols.has_entries = symbols.defined.iter().filter(|name| !symbols.is_constructor(name)).any(is_entry);
        symbols
    }

    fn add_functions(&mut self, checked: &'a Checked) {
        for foreign in &checked.program.foreign {
            let name = foreign.path.rsplit("::").next().filter(|_| !foreign.source.bundled);
            let result =
                name.and_then(|name| self.schema.results.get(name)).filter(|ty| !ty.parts().contains(&&Type::Any));
            if result.is_none() && !foreign.source.bundled {
                self.has_untyped_results = true;
                self.has_unseen_terms |= foreign.result != Normality::Normalised;
            }
            self.functions.insert(&foreign.functor, result.cloned().unwrap_or(Type::Unknown));
        }
    }

    fn add_rules(&mut self, checked: &'a Checked) {
        for (rule, places) in checked.program.rules.iter().zip(&checked.places) {
            let head = head_functor(&rule.head);
            if rule.source.bundled {
                self.functions.extend(head.map(|head| (head, Type::Unknown)));
            } else {
                self.defined.extend(head);
            }
            let inner = rule.patterns().flat_map(Term::subterms).filter(|term| !std::ptr::eq(*term, rule.head.core()));
            self.matched
                .extend(inner.filter_map(|term| if let Term::Apply(functor, _) = term { Some(functor) } else { None }));
            for mention in places.functors.iter().filter(|mention| mention.role != Role::Pattern) {
                *self.built.entry(&mention.functor).or_default() |= head != Some(&mention.functor);
                *self.in_guards.entry(&mention.functor).or_default() += usize::from(mention.role == Role::Guard);
            }
        }
        let elements = self.declarations.identities.iter().map(|identity| &identity.element);
        self.built.extend(elements.filter_map(head_functor).map(|atom| (atom, true)));
    }

    /// Whether some Rust type has terms of it.
    pub fn is_constructor(&self, functor: &Functor) -> bool {
        let is_unit = functor.arity == Arity::Fixed(0)
            && self.variants.contains_key(&Functor { arity: Arity::Ac, ..functor.clone() });
        is_unit || self.variants.contains_key(functor) || standard_type(functor).is_some()
    }

    /// The language gives it a meaning, or the runtime makes it.
    fn is_of_the_language(&self, functor: &Functor) -> bool {
        let name = functor.name.as_str();
        let is_result = functor.arity == Arity::Fixed(0) && ["undefined", "eof", "<", "=", ">"].contains(&name);
        is_result
            || is_built_in(functor)
            || name == "/\\"
            || name.starts_with(['$', '~', '{', ':'])
            || self.makes_letters && is_letter(functor)
            || self.functions.contains_key(functor)
            || self.schema.annotations.contains(functor)
    }

    /// Whether its terms may come from where no body shows their arguments.
    pub fn is_made_unseen(&self, functor: &Functor) -> bool {
        let is_start = |other: &&Functor| other.name == functor.name && other.arity < functor.arity;
        self.is_of_the_language(functor)
            || self.free_names.contains(functor.name.as_str())
            || self.is_higher_order && (self.built.keys().any(is_start) || self.variants.keys().any(is_start))
            // The name of a term, or what is left of an AC term without its operands.
            || functor.arity == Arity::Fixed(0) && self.is_name(functor)
    }

    fn is_name(&self, atom: &Functor) -> bool {
        let takes_apart =
            ["functor", "deconstruct"].iter().any(|name| self.built.contains_key(&super::schema::functor(name, 1)));
        (takes_apart || self.declarations.is_ac(&atom.name))
            && self.built.keys().chain(self.variants.keys()).any(|other| other.name == atom.name)
    }

    pub fn can_be_built(&self, functor: &Functor) -> bool {
        self.built.get(functor) == Some(&true) || self.is_made_unseen(functor)
    }

    pub fn builds_itself(&self, functor: &Functor) -> bool {
        self.built.contains_key(functor)
    }

    /// Helper data, which may stand anywhere until a rule takes it away.
    pub fn is_consumed(&self, functor: &Functor) -> bool {
        let is_compared =
            self.built.contains_key(functor) && self.in_guards.get(functor).is_some_and(|&count| count > 0);
        let is_data = is_compared && !self.defined.contains(functor) || self.matched.contains(functor);
        !self.is_constructor(functor) && (is_data || self.is_of_the_language(functor))
    }

    /// Whether a term of it that a rule builds is neither rewritten nor looked at. A guard's own does not count.
    pub fn is_stray(&self, functor: &Functor, role: Role) -> bool {
        let is_compared = self.in_guards.get(functor).is_some_and(|&count| count > usize::from(role == Role::Guard));
        let is_known =
            self.is_constructor(functor) || self.defined.contains(functor) || self.is_of_the_language(functor);
        !(is_known || is_compared || self.matched.contains(functor))
    }
}

/// Whether it is the term of a `char`.
pub fn is_letter(functor: &Functor) -> bool {
    functor.arity == Arity::Fixed(0) && functor.name.chars().count() == 1
}
