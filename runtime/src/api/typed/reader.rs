//! From a normal form to a value.

use super::mismatch::{Mismatch, Miss};
use super::writer::OPAQUE;
use super::{Constructors, FromTerm, Operands, Ref, Word};
use crate::api::{Error, Term};
use crate::limits::{Reservation, retreat};
use crate::memory::{Heap, Stack};
use crate::run::kept;
use crate::term::variables::Era;
use crate::term::{Symbols, WordMap, tag};
use std::any::{Any, TypeId, type_name};
use std::sync::atomic::Ordering::Relaxed;

/// One way to read a value.
pub type Way<T> = fn(&mut Reader, Ref<'_>) -> Result<T, Miss>;

/// Reads one value, within the limits of the running goal.
pub struct Reader {
    symbols: &'static Symbols,
    era: Era,
    heap: Heap,
    /// What the value has taken so far. A term that shares its parts can stand for a far larger one.
    bytes: usize,
    reserved: usize,
    memory: Reservation,
    mismatch: Option<Box<Mismatch>>,
    /// What most values have no need of.
    rare: Option<Box<Rare>>,
}

#[derive(Default)]
struct Rare {
    /// The types that are handing a term on to the type of a field, innermost last.
    handing_on: Vec<(&'static str, Word)>,
    /// An AC term that stands for just these of its operands, while two fields take it apart.
    rest: Option<(Word, Vec<Word>)>,
    /// The `Rc` or `Arc` that was read from the cell at an address.
    shared: WordMap<(usize, TypeId), Box<dyn Any>>,
}

impl Rare {
    /// Whether reading the term as this type has gone round in a circle.
    fn has_handed_on(&self, own: &str, term: Ref<'_>) -> bool {
        self.handing_on.iter().rev().take_while(|(_, same)| same.view().is(term)).any(|(name, _)| *name == own)
    }
}

/// Memory is reserved in steps of this size.
const STRIDE: usize = 16 << 10;

impl Reader {
    #[inline]
    pub(crate) fn new(symbols: &'static Symbols, era: Era) -> Reader {
        let (heap, memory) = (Heap::current(), Reservation::default());
        Reader { symbols, era, heap, bytes: 0, reserved: STRIDE, memory, mismatch: None, rare: None }
    }

    #[inline]
    pub(crate) fn finish<T: FromTerm>(mut self, term: Ref<'_>) -> Result<T, Error> {
        T::read_term(&mut self, term).map_err(|miss| self.error(miss, T::EXPECTED, term))
    }

    #[cold]
    pub(crate) fn error(&mut self, miss: Miss, expected: &'static str, term: Ref<'_>) -> Error {
        self.blame(miss, expected, term, None);
        // There is no cause if the goal has failed, whose own error then counts.
        self.mismatch.take().map_or(Error::Interrupted, |mismatch| mismatch.into_error(self.symbols))
    }

    #[cold]
    pub(super) fn blame(&mut self, miss: Miss, expected: &'static str, term: Ref<'_>, parent: Option<Ref<'_>>) -> Miss {
        if miss == Miss::Top {
            let (found, parent) = (term.owned(), parent.map(Ref::owned));
            self.mismatch = Some(Box::new(Mismatch::Subterm { expected, found, parent }));
        }
        Miss::Inside
    }

    #[cold]
    pub(super) fn refuse(&mut self, error: Error) -> Miss {
        self.mismatch = Some(Box::new(Mismatch::Other(error)));
        Miss::Inside
    }

    #[inline(always)]
    fn check(&self) -> Result<(), Miss> {
        let stops = Stack::pointer() < self.heap.limit().load(Relaxed) && retreat::must_stop();
        if stops { Err(Miss::Inside) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn count(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.reserved {
            self.reserved = self.bytes.saturating_add(STRIDE);
            self.memory.grow_to(self.reserved);
        }
    }

    fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    #[inline]
    pub(super) fn term(&self, term: Ref<'_>) -> Term {
        Term::of_era(term.owned(), self.symbols, self.era)
    }

    pub(super) fn name<'t>(&self, term: Ref<'t>) -> Option<&'t str> {
        self.symbols.name(term)
    }

    /// The number of the term's constructor, if it is one of these.
    #[inline(always)]
    pub fn constructor(&self, constructors: &Constructors, term: Ref<'_>) -> Result<Option<usize>, Miss> {
        self.check().map(|()| constructors.of(self.symbols).find(term))
    }

    /// Reads one variant.
    #[inline(always)]
    pub fn by<T>(
        &mut self,
        term: Ref<'_>,
        way: impl FnOnce(&mut Reader, Ref<'_>) -> Result<T, Miss>,
    ) -> Result<T, Miss> {
        way(self, term)
    }

    #[inline(always)]
    fn part<T: FromTerm>(&mut self, parent: Ref<'_>, term: Ref<'_>) -> Result<T, Miss> {
        T::read_term(self, term).map_err(|miss| self.blame(miss, T::EXPECTED, term, Some(parent)))
    }

    /// Reads an argument of a compound.
    #[inline(always)]
    pub fn argument<T: FromTerm>(&mut self, term: Ref<'_>, index: usize) -> Result<T, Miss> {
        self.part(term, term.arguments().get(index).ok_or(Miss::Top)?.view())
    }

    /// The same for a field that is opaque.
    pub fn opaque_argument<T: Clone + 'static>(&mut self, term: Ref<'_>, index: usize) -> Result<T, Miss> {
        let argument = term.arguments().get(index).ok_or(Miss::Top)?.view();
        let expected = "an opaque value of the field's type, from this call";
        self.opaque(argument).map_err(|miss| self.blame(miss, expected, argument, Some(term)))
    }

    pub fn opaque<T: Clone + 'static>(&mut self, term: Ref<'_>) -> Result<T, Miss> {
        let number = self.constructor(&OPAQUE, term)?.and_then(|_| term.arguments()[0].view().int());
        number.and_then(|number| kept::value_of(number.try_into().ok()?)).ok_or(Miss::Top)
    }

    pub(super) fn list<T: FromTerm>(&mut self, list: Ref<'_>) -> Result<Vec<T>, Miss> {
        let cells = std::iter::successors(Some(list), |cell| (cell.tag() == tag::CONS).then(|| cell.args::<2>()[1]));
        let (len, end) = cells.clone().enumerate().last().unwrap_or((0, list));
        match end.tag() {
            tag::NIL => self.items(list, len, cells.take(len).map(|cell| cell.args::<2>()[0])),
            _ if len == 0 => Err(Miss::Top),
            _ => Err(self.blame(Miss::Top, "`[]` at the end of a list", end, Some(list))),
        }
    }

    #[inline]
    fn items<'t, T: FromTerm>(
        &mut self,
        parent: Ref<'_>,
        len: usize,
        items: impl Iterator<Item = Ref<'t>>,
    ) -> Result<Vec<T>, Miss> {
        self.count(len.saturating_mul(size_of::<T>()));
        self.check()?;
        let mut values = Vec::with_capacity(len);
        for item in items {
            values.push(self.part(parent, item)?);
        }
        Ok(values)
    }

    /// Reads what [`Writer::sequence`](super::Writer::sequence) wrote.
    pub fn sequence<S: Operands<Item: FromTerm>>(
        &mut self,
        constructors: &Constructors,
        number: usize,
        term: Ref<'_>,
    ) -> Result<S, Miss> {
        if !constructors.of(self.symbols).is_ac(number) {
            return self.argument::<Vec<_>>(term, 0).map(S::from);
        }
        let operands = match (self.take_rest(term), term.bag()) {
            (Some(rest), _) => self.items(term, rest.len(), rest.iter().map(Word::view)),
            (None, Some(bag)) => self.items(term, bag.len(), bag.iter()),
            (None, None) => Ok(Vec::new()),
        };
        operands.map(S::from)
    }

    /// The same from a term with another name, since an AC term of one operand is that operand.
    pub fn single<Own, S: Operands<Item: FromTerm>>(
        &mut self,
        constructors: &Constructors,
        number: usize,
        term: Ref<'_>,
    ) -> Result<S, Miss> {
        if !constructors.of(self.symbols).is_ac(number) {
            return Err(Miss::Top);
        }
        self.transparent::<Own, S::Item>(term).map(|operand| vec![operand].into())
    }

    #[inline]
    fn take_rest(&mut self, term: Ref<'_>) -> Option<Vec<Word>> {
        self.rare.as_mut()?.rest.take_if(|(whole, _)| whole.view().is(term)).map(|(_, operands)| operands)
    }

    /// Reads the two fields of a constructor.
    #[inline(always)]
    pub fn pair<A: FromTerm, B: FromTerm>(&mut self, term: Ref<'_>) -> Result<(A, B), Miss> {
        if term.tag().is_ac() { self.split(term) } else { Ok((self.argument(term, 0)?, self.argument(term, 1)?)) }
    }

    /// One field takes an operand and the other takes the rest, in whichever way fits their types.
    fn split<A: FromTerm, B: FromTerm>(&mut self, term: Ref<'_>) -> Result<(A, B), Miss> {
        let all = || term.bag().into_iter().flat_map(|bag| bag.iter()).map(Ref::owned).collect();
        let mut operands = self.take_rest(term).unwrap_or_else(all);
        let mut culprit = None;
        if let Some(pair) = self.one_and_rest::<B, A>(term, &mut operands, &mut culprit)? {
            return Ok((pair.1, pair.0));
        }
        self.one_and_rest::<A, B>(term, &mut operands, &mut culprit)?.ok_or_else(|| {
            let (expected, operand) = culprit.unwrap_or_else(|| ("two operands", term.owned()));
            self.blame(Miss::Top, expected, operand.view(), Some(term).filter(|term| !term.is(operand.view())))
        })
    }

    fn one_and_rest<One: FromTerm, Rest: FromTerm>(
        &mut self,
        term: Ref<'_>,
        operands: &mut Vec<Word>,
        culprit: &mut Option<(&'static str, Word)>,
    ) -> Result<Option<(One, Rest)>, Miss> {
        for index in (0..operands.len()).rev() {
            let one = match One::read_term(self, operands[index].view()) {
                Err(Miss::Top) => {
                    culprit.get_or_insert_with(|| (One::EXPECTED, operands[index].clone()));
                    continue;
                }
                one => one?,
            };
            let taken = operands.remove(index);
            let rest = if let [only] = &operands[..] {
                Rest::read_term(self, only.view())
            } else {
                self.rare().rest = Some((term.owned(), std::mem::take(operands)));
                let rest = Rest::read_term(self, term);
                *operands = self.take_rest(term).unwrap_or_default();
                rest
            };
            match rest {
                Err(Miss::Top) if !operands.is_empty() => operands.insert(index, taken),
                Err(miss) => return Err(self.blame(miss, Rest::EXPECTED, term, None)),
                Ok(rest) => return Ok(Some((one, rest))),
            }
        }
        Ok(None)
    }

    /// Reads the field of a transparent variant of `Own`.
    #[inline(always)]
    pub fn transparent<Own, T: FromTerm>(&mut self, term: Ref<'_>) -> Result<T, Miss> {
        if T::IS_DIRECT {
            return T::read_term(self, term);
        }
        self.rare().handing_on.push((type_name::<Own>(), term.owned()));
        let value = T::read_term(self, term);
        self.rare().handing_on.pop();
        value
    }

    /// The first way that fits. Otherwise the cause is that of the first which got past the top.
    #[inline(always)]
    pub fn first_fit<T, const N: usize>(&mut self, term: Ref<'_>, ways: [Way<T>; N]) -> Result<T, Miss> {
        if self.rare.as_ref().is_some_and(|rare| rare.has_handed_on(type_name::<T>(), term)) {
            return Err(Miss::Top);
        }
        let mut cause = None;
        for way in ways {
            match way(self, term) {
                Err(Miss::Top) => {}
                Err(Miss::Inside) => {
                    cause = cause.or(self.mismatch.take());
                    self.check()?;
                }
                fit => return fit,
            }
        }
        self.mismatch = cause;
        Err(if self.mismatch.is_some() { Miss::Inside } else { Miss::Top })
    }

    /// Reads a cell that has several owners only once.
    pub(super) fn shared<T: Clone + 'static>(&mut self, term: Ref<'_>, read: Way<T>) -> Result<T, Miss> {
        if !term.is_shared() || self.rare().rest.is_some() {
            return read(self, term);
        }
        let key = (term.address(), TypeId::of::<T>());
        if let Some(value) = self.rare().shared.get(&key).and_then(|value| value.downcast_ref::<T>()) {
            return Ok(value.clone());
        }
        let value = read(self, term)?;
        self.rare().shared.insert(key, Box::new(value.clone()));
        Ok(value)
    }

    /// Reads the annotation that has the constructor of this number. Of several, the term's own goes before those
    /// that it inherited.
    pub fn annotation<T>(
        &mut self,
        (constructors, number): (&Constructors, usize),
        term: Ref<'_>,
        read: Way<T>,
        default: Option<fn() -> T>,
    ) -> Result<T, Miss> {
        let (constructors, notes) = (constructors.of(self.symbols), term.notes());
        let several = notes.bag().filter(|_| notes.tag() == tag::NOTES).into_iter().flat_map(|bag| bag.iter());
        let own = several.chain([notes]).filter(|&note| constructors.find(note) == Some(number));
        match own.min_by(|a, b| kept::age_of(*a).cmp(&kept::age_of(*b))) {
            Some(note) => read(self, note),
            None => default.map(|default| default()).ok_or_else(|| {
                let name = constructors.name(number);
                let found = format!("`{}` without `{name}`", self.name(term).unwrap_or("a value"));
                self.refuse(Error::Conversion { expected: "an annotation whose type has no `Default`", found })
            }),
        }
    }
}
