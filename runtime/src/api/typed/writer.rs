//! From a value to a term.
//!
//! Where arguments come first and nothing depends on the context, a goal is normalised while it is written, in the
//! order in which the engine would visit it. Only an AC term is left raw until its parent is known, since it may be
//! flattened into that.

use super::constructors::Resolved;
use super::{Constructors, Operands, ToTerm, Word};
use crate::api::{Error, Term};
use crate::engine::Engine;
use crate::limits::{has_failed, retreat};
use crate::memory::{Heap, Stack};
use crate::run::kept;
use crate::term::{Shell, Symbols, WordMap, operands, tag};
use std::hash::Hash;
use std::sync::atomic::Ordering::Relaxed;

/// The name of the term that stands for an opaque value, and holds its number.
pub(super) static OPAQUE: Constructors = Constructors::new(&[("$opaque", 1)]);

/// Writes one value, within the limits of the running goal. After an error it gives placeholders.
pub struct Writer<'e> {
    symbols: &'static Symbols,
    heap: Heap,
    is_goal: bool,
    /// Set for as long as terms are normalised while they are written. After that they are raw.
    engine: Option<&'e Engine>,
    /// The terms of values with several owners, by address.
    shared: WordMap<usize, Word>,
    error: Option<Box<Error>>,
}

impl<'e> Writer<'e> {
    #[inline]
    pub(crate) fn new(symbols: &'static Symbols) -> Self {
        Writer { symbols, heap: Heap::current(), is_goal: false, engine: None, shared: WordMap::default(), error: None }
    }

    #[inline]
    pub(crate) fn of_goal(engine: &'e Engine) -> Self {
        let rules = engine.rules();
        let is_bottom_up = rules.solve.is_none() && !rules.contextual && !rules.propagates && !rules.annotations;
        Writer { is_goal: true, engine: is_bottom_up.then_some(engine), ..Writer::new(engine.symbols()) }
    }

    #[inline]
    pub(crate) fn finish<T: ToTerm + ?Sized>(mut self, value: &T) -> Result<Word, Error> {
        let word = value.write_term(&mut self);
        let word = self.argument(word);
        self.error.map_or(Ok(word), |error| Err(*error))
    }

    #[cold]
    pub(super) fn refuse(&mut self, error: Error) -> Word {
        self.engine = None;
        self.error.get_or_insert_with(|| Box::new(error));
        Word::HOLE
    }

    /// As [`Engine::stops`].
    #[inline(always)]
    fn stops(&self) -> bool {
        Stack::pointer() < self.heap.limit().load(Relaxed) && retreat::must_stop()
    }

    /// Writes one variant.
    #[inline(always)]
    pub fn by(&mut self, way: impl FnOnce(&mut Self) -> Word) -> Word {
        if self.stops() { Word::HOLE } else { way(self) }
    }

    /// A goal gets a copy, since the engine works in place.
    pub(super) fn term(&mut self, term: &Term) -> Word {
        self.engine = None;
        if self.is_goal { term.raw_copy(self.symbols) } else { term.clone().into_word(self.symbols) }
    }

    pub(super) fn atom(&self, name: &str) -> Word {
        self.tried(self.symbols.functor(name, 0).build(std::iter::empty()))
    }

    /// For a new term that is not AC.
    #[inline(always)]
    fn tried(&self, term: Word) -> Word {
        match self.engine {
            Some(engine) if self.symbols.role(term.view()).rewrites() => engine.reduce(term),
            Some(_) => {
                term.view().mark_normal();
                term
            }
            None => term.raw(),
        }
    }

    /// Finishes a term that has just been written as an argument or an item.
    #[inline(always)]
    pub fn argument(&self, term: Word) -> Word {
        if term.tag().is_ac() { self.settled(term) } else { term }
    }

    fn settled(&self, mut term: Word) -> Word {
        let Some(engine) = self.engine.filter(|_| term.view().is_raw()) else { return term };
        term.claim_normal();
        engine.reduce(term)
    }

    /// The same for a field of the constructor with this number, which may be AC.
    #[inline(always)]
    pub fn operand(&self, constructors: &Constructors, number: usize, term: Word) -> Word {
        let is_flattened = || {
            let constructors = constructors.of(self.symbols);
            constructors.find(term.view()) == Some(number) && constructors.is_ac(number)
        };
        if term.tag().is_ac() && !is_flattened() { self.settled(term) } else { term }
    }

    /// The term of the constructor with this number.
    #[inline(always)]
    pub fn compound<const N: usize>(&self, constructors: &Constructors, number: usize, arguments: [Word; N]) -> Word {
        let constructors = constructors.of(self.symbols);
        match constructors.tag(number) {
            Some(tag) if N == 0 => self.tried(Word::atom(tag)),
            Some(tag) if !tag.is_ac() => self.tried(Shell::NONE.build(self.heap, tag, arguments)),
            _ => self.unusual(constructors, number, &mut { arguments }),
        }
    }

    #[inline(never)]
    fn unusual(&self, constructors: &Resolved, number: usize, arguments: &mut [Word]) -> Word {
        let functor = constructors.functor(number);
        let term = functor.build(arguments.iter_mut().map(Word::take));
        if functor.is_ac() { term } else { self.tried(term) }
    }

    pub(super) fn list<T: ToTerm>(&mut self, items: &[T]) -> Word {
        let mut list = Word::atom(tag::NIL);
        let mut end = &mut list;
        for item in items {
            let item = self.by(|writer| item.write_term(writer));
            end = Shell::NONE.build_into(self.heap, end, tag::CONS, [self.argument(item), Word::atom(tag::NIL)], 1);
            if has_failed() {
                break;
            }
        }
        let mut cell = list.view();
        while self.engine.is_none() && cell.tag() == tag::CONS {
            cell.mark_raw();
            cell = cell.args::<2>()[1];
        }
        list
    }

    /// The term of a constructor whose one field holds its operands if it is AC, and otherwise a list.
    pub fn sequence<S: Operands<Item: ToTerm>>(
        &mut self,
        constructors: &Constructors,
        number: usize,
        field: &S,
    ) -> Word {
        let resolved = constructors.of(self.symbols);
        if !resolved.is_ac(number) {
            let list = self.list(field.items());
            return self.compound(constructors, number, [list]);
        }
        let mut operands = Vec::with_capacity(field.items().len());
        for item in field.items() {
            let operand = item.write_term(self);
            operands.push(self.operand(constructors, number, operand));
        }
        let (is_empty, term) = (operands.is_empty(), resolved.functor(number).build(operands.into_iter()));
        if is_empty { self.tried(term) } else { term }
    }

    /// Writes a value that has several owners only once.
    pub(super) fn shared<T: ToTerm + ?Sized>(&mut self, value: &T) -> Word {
        let address = std::ptr::from_ref(value).addr();
        if let Some(word) = self.shared.get(&address) {
            return word.clone();
        }
        let word = value.write_term(self);
        self.shared.insert(address, word.clone());
        word
    }

    pub fn opaque<T: Clone + Eq + Hash + 'static>(&mut self, value: &T) -> Word {
        match kept::number_of(value) {
            Some(number) => self.compound(&OPAQUE, 0, [Word::from_int(number as i64)]),
            None => self.refuse(Error::Conversion {
                expected: "a value that has a term outside a goal",
                found: format!("an opaque `{}`", std::any::type_name::<T>()),
            }),
        }
    }

    pub fn annotated<const N: usize>(&self, term: Word, annotations: [Word; N]) -> Word {
        annotations.iter().for_each(kept::add_annotation);
        match self.engine {
            Some(engine) => annotations.into_iter().fold(term, |term, annotation| engine.annotate(term, annotation)),
            None => operands::annotated(term, annotations.into_iter()),
        }
    }
}
