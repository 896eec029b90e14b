//! The symbols that get a tag, and which.
//!
//! There are only so many tags for each arity. The functors that find none left are *numbered*: `f(X)` is planned as
//! `numbered(17, X)`, where that symbol stands for all such functors of one arity. The runtime hides the number.

use crate::rules::{Arity, Declarations, Functor, Refusal, Rule, Source, Term};
use cadmium_runtime::__private::{Tag, tag};
use cadmium_runtime::syntax::is_ac;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Index;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub usize);

/// What kind of tag a symbol has, with its index among the tags of that kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Fixed {
        arity: usize,
        index: usize,
    },
    Ac {
        index: usize,
    },
    /// The bare atom of the AC operator with that index.
    Unit {
        index: usize,
    },
    /// Stands for all goal variables, as the head of their rules.
    Variable,
}

impl Form {
    pub fn tag(self) -> Tag {
        match self {
            Form::Fixed { arity, index } => Tag::fixed(arity, index),
            Form::Ac { index } => Tag::ac(index),
            Form::Unit { index } => Tag::ac(index).unit(),
            Form::Variable => tag::VARIABLE,
        }
    }
}

/// So many tags of each class are kept for functors that cannot be numbered.
const SPARE_TAGS: usize = 256;

#[derive(Debug, Clone)]
pub struct Symbol {
    pub name: String,
    pub form: Form,
    /// It stands for numbered functors.
    is_numbered: bool,
}

impl Symbol {
    pub fn is_ac(&self) -> bool {
        matches!(self.form, Form::Ac { .. })
    }

    pub fn is_conjunction(&self) -> bool {
        self.is_ac() && is_conjunction(&self.name)
    }

    pub fn is_scope(&self) -> bool {
        matches!(self.form, Form::Fixed { arity: 2, .. }) && is_scope(&self.name)
    }

    /// Whether its terms are atoms, or stand for them.
    pub fn is_atom(&self) -> bool {
        self.parameters() == usize::from(self.is_numbered)
    }

    /// The number of terms that its `call_f` takes.
    pub fn parameters(&self) -> usize {
        match self.form {
            Form::Fixed { arity, .. } => arity,
            Form::Unit { .. } => 0,
            Form::Ac { .. } | Form::Variable => 1,
        }
    }
}

fn class_of(arity: usize) -> Arity {
    Arity::Fixed(arity.min(tag::WIDEST_FIXED + 1))
}

pub fn is_conjunction(name: &str) -> bool {
    name == "/\\" || name.starts_with('~')
}

pub fn is_scope(name: &str) -> bool {
    name == "$cc" || name.starts_with('{')
}

#[derive(Debug, Clone, Default)]
pub struct Symbols {
    all: Vec<Symbol>,
    by_functor: HashMap<Functor, SymbolId>,
    variable: Option<SymbolId>,
    /// How many tags of each class are given out. All wide arities are one class.
    taken: BTreeMap<Arity, usize>,
    /// Those with a declaration that belongs to their tag.
    declared: HashSet<Functor>,
    /// Each functor is to have a symbol of its own, since no code will be generated.
    pub is_exact: bool,
    /// In the order of their numbers.
    numbered: Vec<Functor>,
    numbers: HashMap<Functor, usize>,
    /// The symbols of numbered functors, by their arity and whether they have rules.
    shared: BTreeMap<(usize, bool), SymbolId>,
}

impl Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.all[id.0]
    }
}

impl Symbols {
    pub fn iter(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.all.iter().enumerate().map(|(index, symbol)| (SymbolId(index), symbol))
    }

    pub fn find(&self, functor: &Functor) -> Option<SymbolId> {
        self.by_functor.get(functor).copied()
    }

    /// The symbol of goal variables, if a rule has one as its head.
    pub fn variable(&self) -> Option<SymbolId> {
        self.variable
    }

    /// The operators that are declared AC, which decide what the atoms of their names are.
    pub fn declared(declarations: &Declarations) -> Symbols {
        let declared = declarations.commutative.iter().chain(&declarations.memo).map(|(functor, _)| functor.clone());
        let mut symbols = Symbols { declared: declared.collect(), ..Symbols::default() };
        declarations.ac.iter().for_each(|name| _ = symbols.named(name, Arity::Ac));
        symbols
    }

    pub fn is_ac(&self, name: &str) -> bool {
        is_ac(name) || self.find(&Functor { name: name.to_owned(), arity: Arity::Ac }).is_some()
    }

    pub fn named(&mut self, name: &str, arity: Arity) -> SymbolId {
        self.intern(&Functor { name: name.to_owned(), arity })
    }

    /// The first argument of the symbol that stands for this functor, if it is numbered.
    pub fn number(&self, functor: &Functor) -> Option<i64> {
        self.numbers.get(functor).map(|&number| number as i64)
    }

    pub fn numbered(&self) -> &[Functor] {
        &self.numbered
    }

    pub fn intern(&mut self, functor: &Functor) -> SymbolId {
        self.find(functor).or_else(|| self.give_number(functor, false)).unwrap_or_else(|| self.with_own_tag(functor))
    }

    /// Numbers a new functor, if its class is full and nothing depends on its tag.
    fn give_number(&mut self, functor: &Functor, has_rules: bool) -> Option<SymbolId> {
        let (name, Arity::Fixed(arity)) = (functor.name.as_str(), functor.arity) else { return None };
        let taken = self.taken.get(&class_of(arity)).copied().unwrap_or(0);
        let is_known = || tag::KNOWN.iter().any(|known| (known.0, known.1) == (name, arity));
        let is_special =
            || is_known() || self.is_ac(name) || is_scope(name) || name == "call" || self.declared.contains(functor);
        if Tag::own_index(taken + SPARE_TAGS) < Tag::capacity(arity) || self.is_exact || is_special() {
            return None;
        }
        let id = self.shared.get(&(arity, has_rules)).copied().or_else(|| {
            let earlier = self.shared.keys().filter(|other| class_of(other.0 + 1) == class_of(arity + 1)).count();
            Some(self.push("numbered", Form::Fixed { arity: arity + 1, index: Tag::numbered_index(earlier)? }))
        })?;
        self.all[id.0].is_numbered = true;
        self.shared.insert((arity, has_rules), id);
        self.numbers.insert(functor.clone(), self.numbered.len());
        self.numbered.push(functor.clone());
        self.by_functor.insert(functor.clone(), id);
        Some(id)
    }

    /// For a functor that has not been numbered.
    pub fn with_own_tag(&mut self, functor: &Functor) -> SymbolId {
        if let Some(id) = self.find(functor) {
            return id;
        }
        let name = functor.name.as_str();
        let form = match functor.arity {
            Arity::Ac => {
                let known = tag::KNOWN_AC.iter().find(|known| known.0 == name).map(|known| known.1);
                Form::Ac { index: known.unwrap_or_else(|| self.next_index(Arity::Ac)) }
            }
            Arity::Fixed(0) if self.is_ac(name) => {
                let operator = self.named(name, Arity::Ac);
                let Form::Ac { index } = self[operator].form else { unreachable!("it was interned as AC") };
                Form::Unit { index }
            }
            Arity::Fixed(arity) => {
                let known = tag::KNOWN.iter().find(|known| (known.0, known.1) == (name, arity)).map(|known| known.2);
                Form::Fixed { arity, index: known.unwrap_or_else(|| self.next_index(class_of(arity))) }
            }
        };
        let id = self.push(name, form);
        self.by_functor.insert(functor.clone(), id);
        id
    }

    fn push(&mut self, name: &str, form: Form) -> SymbolId {
        self.all.push(Symbol { name: name.to_owned(), form, is_numbered: false });
        SymbolId(self.all.len() - 1)
    }

    fn next_index(&mut self, class: Arity) -> usize {
        let taken = self.taken.entry(class).or_default();
        *taken += 1;
        Tag::own_index(*taken - 1)
    }

    /// The symbol whose `call_f` tries this rule.
    pub fn head_of(&mut self, rule: &Rule) -> SymbolId {
        let mut head = &rule.head;
        loop {
            match head {
                Term::Named(_, inner) | Term::Annotated(inner, _) => head = inner,
                Term::Apply(functor, _) => {
                    let known = self.find(functor).or_else(|| self.give_number(functor, true));
                    return known.unwrap_or_else(|| self.with_own_tag(functor));
                }
                _ => {
                    let id = self.variable.unwrap_or_else(|| self.push("variable", Form::Variable));
                    return *self.variable.insert(id);
                }
            }
        }
    }

    /// Refuses the clause at `source` if it used up a class of tags.
    pub fn check_capacity(&self, source: &Source) -> Result<(), Refusal> {
        for (&class, &taken) in &self.taken {
            let (capacity, what) = match class {
                Arity::Ac => (Tag::AC_CAPACITY, "AC operators"),
                Arity::Fixed(arity) => {
                    (Tag::capacity(arity), "foreign, commutative or remembered functions of one arity")
                }
            };
            if Tag::own_index(taken - 1) >= capacity {
                let message = format!("the rules name too many {what}");
                return Err(Refusal { message, source: source.clone() });
            }
        }
        Ok(())
    }
}
