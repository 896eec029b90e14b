//! The symbols that get a tag, and which.

use crate::rules::{Arity, Declarations, Functor, Refusal, Rule, Source, Term};
use cadmium_runtime::__private::{Tag, tag};
use cadmium_runtime::syntax::is_ac;
use std::collections::{BTreeMap, HashMap};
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

#[derive(Debug, Clone)]
pub struct Symbol {
    pub name: String,
    pub form: Form,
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

    /// The number of terms that its `call_f` takes.
    pub fn parameters(&self) -> usize {
        match self.form {
            Form::Fixed { arity, .. } => arity,
            Form::Unit { .. } => 0,
            Form::Ac { .. } | Form::Variable => 1,
        }
    }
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
        let mut symbols = Symbols::default();
        declarations.ac.iter().for_each(|name| _ = symbols.named(name, Arity::Ac));
        symbols
    }

    pub fn is_ac(&self, name: &str) -> bool {
        is_ac(name) || self.find(&Functor { name: name.to_owned(), arity: Arity::Ac }).is_some()
    }

    pub fn named(&mut self, name: &str, arity: Arity) -> SymbolId {
        self.intern(&Functor { name: name.to_owned(), arity })
    }

    pub fn intern(&mut self, functor: &Functor) -> SymbolId {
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
                let class = Arity::Fixed(arity.min(tag::WIDEST_FIXED + 1));
                Form::Fixed { arity, index: known.unwrap_or_else(|| self.next_index(class)) }
            }
        };
        let id = self.push(name, form);
        self.by_functor.insert(functor.clone(), id);
        id
    }

    fn push(&mut self, name: &str, form: Form) -> SymbolId {
        self.all.push(Symbol { name: name.to_owned(), form });
        SymbolId(self.all.len() - 1)
    }

    fn next_index(&mut self, class: Arity) -> usize {
        let taken = self.taken.entry(class).or_default();
        *taken += 1;
        Tag::FIRST_FREE + *taken - 1
    }

    /// The symbol whose `call_f` tries this rule.
    pub fn head_of(&mut self, rule: &Rule) -> SymbolId {
        let mut head = &rule.head;
        loop {
            match head {
                Term::Named(_, inner) | Term::Annotated(inner, _) => head = inner,
                Term::Apply(functor, _) => return self.intern(functor),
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
                Arity::Ac => (Tag::AC_CAPACITY, "AC operators".to_owned()),
                Arity::Fixed(0) => (Tag::capacity(0), "atoms".to_owned()),
                Arity::Fixed(n) if n > tag::WIDEST_FIXED => {
                    (Tag::capacity(n), format!("functors of arity {n} or more"))
                }
                Arity::Fixed(n) => (Tag::capacity(n), format!("functors of arity {n}")),
            };
            let most = capacity - Tag::FIRST_FREE;
            if taken > most {
                let message =
                    format!("the rules name more than {most} {what}; keep such data in a list or in the goal");
                return Err(Refusal { message, source: source.clone() });
            }
        }
        Ok(())
    }
}
