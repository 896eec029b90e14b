//! Makes the index. It walks the syntax trees, which a clause has even if it is wrong, and takes from the checked rules
//! which symbol each name stands for, since declarations can change that.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use cadmium_runtime::syntax::{PRIVATE, is_ac};

use super::index::{Entry, EntryKind, Index, Meaning, Occurrence, Role, Symbol};
use crate::check::{self, Checked, KIND_GUARDS, Parts, indicator};
use crate::diagnostics::{FileId, Files, Origin, Place};
use crate::load::{Clause, Syntax};
use crate::rules::{Arity, Functor};

/// The most characters of a head or a title.
const LONGEST: usize = 120;

pub fn index(files: &Files, clauses: &[Clause], checked: &Checked, path_of: &dyn Fn(&Origin) -> PathBuf) -> Index {
    let (occurrences, entries, symbols) = Default::default();
    let mut indexer = Indexer { files, names: Names::new(clauses, checked), occurrences, entries, symbols };
    for clause in clauses {
        let root = clause.root();
        if let Some((_, name)) = clause.name {
            indexer.note(Some(name), Meaning::RuleName);
        }
        match (root.name(), root.split("pragma")) {
            (Some("<=>" | "==>"), _) if root.arguments().len() == 2 => indexer.rule(clause),
            (_, Some([pragma])) => indexer.pragma(clause, pragma),
            _ => indexer.term(root),
        }
    }
    for (place, origin) in &files.imports {
        indexer.note(Some(*place), Meaning::Module(path_of(origin)));
    }
    let mut index = Index {
        occurrences: indexer.occurrences.into_iter().map(|(file, all)| (path_of(&files[file].origin), all)).collect(),
        entries: indexer.entries.into_iter().map(|(file, all)| (path_of(&files[file].origin), all)).collect(),
        symbols: indexer.symbols.into_iter().collect(),
    };
    for occurrences in index.occurrences.values_mut() {
        // The first meaning that a name was given is the most specific.
        occurrences.sort_by_key(|occurrence| occurrence.span.start());
        occurrences.dedup_by_key(|occurrence| occurrence.span.start());
    }
    resolve_closures(&mut index, checked);
    index
}

/// The symbols that the checked rules have for the names as they are written.
#[derive(Default)]
struct Names<'a> {
    by_file: HashMap<(FileId, &'a str, usize), &'a Functor>,
    /// With the file that it is private to.
    ac: HashMap<(Option<FileId>, &'a str), &'a Functor>,
}

impl<'a> Names<'a> {
    fn new(clauses: &'a [Clause], checked: &'a Checked) -> Names<'a> {
        let mentions = checked.places.iter().flat_map(|places| &places.functors);
        let at: HashMap<Place, &Functor> = mentions.filter_map(|m| Some((m.name_place?, &m.functor))).collect();
        let mut names = Names::default();
        for term in clauses.iter().flat_map(|clause| clause.root().subterms()) {
            if let (Some(name), Some(place)) = (term.name(), term.name_place())
                && let Some(&functor) = at.get(&place)
            {
                names.by_file.insert((place.file, name, term.arguments().len()), functor);
                let owner = functor.name.contains(PRIVATE).then_some(place.file);
                names.ac.extend((functor.arity == Arity::Ac).then_some(((owner, name), functor)));
            }
        }
        names
    }

    fn functor(&self, file: FileId, name: &str, arity: usize) -> Functor {
        let known = self
            .by_file
            .get(&(file, name, arity))
            .or_else(|| self.ac.get(&(Some(file), name)).or(self.ac.get(&(None, name))).filter(|_| arity > 0));
        let arity = if is_ac(name) && arity > 0 { Arity::Ac } else { Arity::Fixed(arity) };
        known.map_or_else(|| Functor { name: name.to_owned(), arity }, |&functor| functor.clone())
    }
}

struct Indexer<'a> {
    files: &'a Files,
    names: Names<'a>,
    occurrences: BTreeMap<FileId, Vec<Occurrence>>,
    entries: BTreeMap<FileId, Vec<Entry>>,
    symbols: HashMap<Functor, Symbol>,
}

impl Indexer<'_> {
    fn rule(&mut self, clause: &Clause) {
        let (root, parts) = (clause.root(), Parts::of(clause.root()));
        let is_separator = |side: &Syntax| side.split::<2>("\\").or(side.split("|")).is_some();
        for keyword in root.arguments().filter(is_separator).chain([root]) {
            self.note(keyword.name_place(), Meaning::Keyword);
        }
        let left = root.arguments().next().unwrap_or(root).place();
        let (head, title) = (parts.head.core(), self.one_line(left));
        let functor = head.name_place().and_then(|_| self.functor(head));
        let mut defined = vec![head];
        if functor.as_ref().is_some_and(|functor| functor.arity == Arity::Ac) {
            defined.extend(head.operands(|term| term.name() == head.name()).into_iter().map(Syntax::core));
        }
        let mut seen = HashSet::new();
        for term in defined {
            if self.functor(term).is_some_and(|functor| seen.insert(functor)) {
                self.symbol(term, term.arguments().len(), Role::Defined, Some(&title));
            }
        }
        for guard in &parts.guards {
            let is_test = KIND_GUARDS.iter().any(|(name, _)| guard.split::<1>(name).is_some());
            if let Some(name) = guard.name().filter(|_| is_test || guard.split::<2>(":=").is_some()) {
                self.note(guard.name_place(), Meaning::Guard(name.to_owned()));
                guard.arguments().for_each(|argument| self.term(argument));
            } else {
                self.term(*guard);
            }
        }
        let context = parts.context.into_iter().flat_map(Syntax::conjuncts);
        context.chain([parts.head, parts.body]).for_each(|term| self.term(term));

        let name = clause.name.as_ref().map(|(_, place)| *place).or(head.name_place()).unwrap_or(left);
        let title = clause.name.as_ref().map_or(String::new(), |(name, _)| format!("{name} @ ")) + &title;
        self.entry(clause, EntryKind::Rule(functor), title, name);
    }

    fn pragma(&mut self, clause: &Clause, pragma: Syntax) {
        self.note(pragma.name_place(), Meaning::Keyword);
        let name = pragma.name_place().unwrap_or(pragma.place());
        let first = pragma.arguments().next().unwrap_or(pragma);
        let (subject, arity) = subject(first);
        match (pragma.name(), pragma.arguments().nth(1).and_then(Syntax::string)) {
            (Some("test"), _) => {
                pragma.arguments().for_each(|argument| self.term(argument));
                self.entry(clause, EntryKind::Test, format!("test {}", self.one_line(first.place())), name);
            }
            (Some("doc"), Some(text)) => {
                let doc = (self.one_line(first.place()), text.to_owned());
                let functor = self.symbol(subject, arity, Role::Documented, None);
                if let Some(symbol) = functor.and_then(|functor| self.symbols.get_mut(&functor)) {
                    symbol.doc = Some(doc);
                }
            }
            (Some("foreign"), _) => {
                self.symbol(subject, arity, Role::Defined, Some(&self.one_line(clause.place)));
                self.entry(clause, EntryKind::Foreign, self.one_line(first.place()), subject.place());
            }
            _ => {
                // The type of an operator is no symbol, and its name is one of any arity.
                let skipped = if pragma.name() == Some("operator") { 2 } else { 0 };
                for (subject, arity) in pragma.arguments().skip(skipped).map(self::subject) {
                    self.symbol(subject, arity, Role::Used, None);
                }
                self.entry(clause, EntryKind::Declaration, self.one_line(pragma.place()), name);
            }
        }
    }

    fn term(&mut self, term: Syntax) {
        let is_punctuation = |part: &Syntax| matches!(part.name(), Some("@" | "::" | "!." | "!:"));
        for part in term.subterms().filter(|part| !is_punctuation(part)) {
            self.symbol(part, part.arguments().len(), Role::Used, None);
        }
    }

    fn functor(&self, term: Syntax) -> Option<Functor> {
        Some(self.names.functor(term.place().file, term.name()?, term.arguments().len()))
    }

    fn symbol(&mut self, term: Syntax, arity: usize, role: Role, head: Option<&str>) -> Option<Functor> {
        let (name, place) = (term.name()?, term.name_place()?);
        let (functor, module) = (self.names.functor(place.file, name, arity), self.files[place.file].bundled_module());
        let symbol = self.symbols.entry(functor.clone()).or_default();
        name.clone_into(&mut symbol.name);
        symbol.mentions += usize::from(module.is_none());
        if let Some(head) = head {
            symbol.heads.push(head.to_owned());
            symbol.module = module.map(str::to_owned);
        }
        self.note(Some(place), Meaning::Symbol(functor.clone(), role));
        Some(functor)
    }

    fn note(&mut self, place: Option<Place>, meaning: Meaning) {
        if let Some(Place { file, span }) = place {
            self.occurrences.entry(file).or_default().push(Occurrence { span, meaning });
        }
    }

    fn entry(&mut self, clause: &Clause, kind: EntryKind, title: String, name: Place) {
        let entries = self.entries.entry(name.file).or_default();
        entries.push(Entry { kind, title, clause: clause.place.span, name: name.span });
    }

    fn one_line(&self, place: Place) -> String {
        let words = self.files.text(place).split_whitespace();
        let mut characters = words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
        let mut line: String = characters.by_ref().take(LONGEST).collect();
        line.extend(characters.next().map(|_| '…'));
        line
    }
}

/// The name and the arity in an argument of a pragma, which is `f/2` or `f(X, Y)`.
fn subject(argument: Syntax<'_>) -> (Syntax<'_>, usize) {
    let named = indicator(argument).and_then(|(_, arity)| Some((argument.arguments().next()?, arity)));
    named.unwrap_or((argument, argument.arguments().len()))
}

/// `double` in `map(double, Xs)` is a use of `double/1`, unless it is a symbol in its own right.
fn resolve_closures(index: &mut Index, checked: &Checked) {
    let mentions = checked.places.iter().flat_map(|places| &places.functors);
    let matched: HashSet<_> = mentions.filter(|m| m.role == check::Role::Pattern).map(|m| &m.functor).collect();
    let completed = |(functor, symbol): (&Functor, &Symbol)| {
        let is_own = index.is_defined(functor) || matched.contains(functor) || symbol.doc.is_some();
        let is_fuller = |other: &&Functor| !is_own && other.name == functor.name && other.arity > functor.arity;
        let mut fuller = index.namesakes(&functor.name).filter(is_fuller);
        Some((functor.clone(), fuller.find(|other| index.is_defined(other))?.clone()))
    };
    let closures: HashMap<Functor, Functor> = index.symbols.iter().filter_map(completed).collect();
    index.symbols.retain(|functor, _| !closures.contains_key(functor));
    for occurrence in index.occurrences.values_mut().flatten() {
        if let Meaning::Symbol(functor, _) = &mut occurrence.meaning
            && let Some(full) = closures.get(functor)
        {
            functor.clone_from(full);
        }
    }
}
