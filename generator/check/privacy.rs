//! `pragma private`: which symbol a name stands for in each file.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use cadmium_runtime::syntax::{PRIVATE, is_ac};

use super::definitions::is_built_in;
use super::pragma::indicator;
use crate::diagnostics::{FileId, Files};
use crate::load::{Clause, Syntax, identity};
use crate::rules::{Arity, Functor};

#[derive(Default)]
pub struct Privacy<'a> {
    names: BTreeMap<(FileId, &'a str), Private>,
}

struct Private {
    /// The name, with what tells it from its namesakes.
    key: String,
    arities: BTreeSet<usize>,
    /// All its arities are one symbol.
    is_ac: bool,
}

impl<'a> Privacy<'a> {
    /// Faulty declarations are left out here, and reported with the others.
    pub fn of(clauses: &'a [Clause], files: &Files) -> Privacy<'a> {
        let arguments = |name| clauses.iter().filter_map(move |clause| Some(clause.pragma(name)?.split::<1>(name)?[0]));
        let mut privacy = Privacy::default();
        for written in arguments("private") {
            let Some((name, arity)) = indicator(written) else { continue };
            let (file, key) = (written.place().file, format!("{name}{PRIVATE}{}", privacy.names.len()));
            let is_ac = is_ac(name) || arguments("ac").any(|it| it.place().file == file && it.atom() == Some(name));
            let private = privacy.names.entry((file, name)).or_insert(Private { key, arities: BTreeSet::new(), is_ac });
            private.arities.insert(arity);
        }
        if !privacy.names.is_empty() {
            privacy.add_closures(clauses, files);
        }
        privacy
    }

    /// `helper` and `helper(1)` are private if `helper/2` is, so that `call` makes the private symbol of them, unless
    /// they mean something else to the file.
    fn add_closures(&mut self, clauses: &'a [Clause], files: &Files) {
        let (mut defined, mut matched) = (HashSet::new(), HashSet::new());
        for clause in clauses {
            let (file, root) = (clause.place.file, clause.root());
            let functor = |term: Syntax<'a>| Some((file, term.name()?, term.arguments().len()));
            let foreign = clause.pragma("foreign").and_then(|pragma| indicator(pragma.arguments().next()?));
            defined.extend(foreign.map(|(name, arity)| (file, name, arity)));
            let Some([left, right]) = root.split("<=>").or(root.split("==>")) else { continue };
            defined.extend(functor(left.split("\\").map_or(left, |[_, head]| head).core()));
            let guards = right.subterms().filter_map(|term| Some(term.split::<2>(":=")?[0]));
            matched.extend(guards.chain([left]).flat_map(Syntax::subterms).filter_map(functor));
        }
        defined.retain(|&(file, name, arity)| self.name(file, name, arity) == name);
        let ids: HashMap<_, _> = files.iter().map(|(id, file)| (identity(&file.origin), id)).collect();
        for (&(file, name), private) in &mut self.names {
            let imports = files.imports.iter().filter(|(place, _)| place.file == file);
            let seen: Vec<FileId> = imports.filter_map(|(_, module)| ids.get(module).copied()).chain([file]).collect();
            let is_taken = |&arity: &usize| {
                seen.iter().any(|&other| (arity > 0 || other == file) && defined.contains(&(other, name, arity)))
                    || arity > 0 && matched.contains(&(file, name, arity))
                    || is_built_in(&Functor { name: name.to_owned(), arity: Arity::Fixed(arity) })
                    || arity == 0 && matches!(name, "true" | "false" | "undefined")
            };
            let most = private.arities.last().copied().unwrap_or(0);
            private.arities.extend((0..most).filter(|arity| !is_taken(arity)));
        }
    }

    /// The name of the symbol that a file means by a name with so many arguments.
    pub fn name<'n>(&'n self, file: FileId, name: &'n str, arity: usize) -> &'n str {
        if self.names.is_empty() {
            return name;
        }
        let names: &BTreeMap<(FileId, &'n str), Private> = &self.names;
        let private = names.get(&(file, name)).filter(|private| private.is_ac || private.arities.contains(&arity));
        private.map_or(name, |private| &private.key)
    }

    /// Each private symbol, by its name and its number of arguments.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, usize)> {
        self.names.values().flat_map(|private| private.arities.iter().map(|&arity| (private.key.as_str(), arity)))
    }
}
