//! The cells behind terms: their layout, and how they are built, opened and changed.
//!
//! | Tag | After the header |
//! |---|---|
//! | of fixed arity | the arguments |
//! | wide | their number, then the arguments |
//! | immediate | the immediate term, here because it has extras |
//! | float, big integer, AC | an `f64`, a `BigInt`, a `Bag` |
//! | string | the number of bytes, then the bytes |
//!
//! Extras (annotations and propagation history) are one more term *before* the header, so matching never sees them.
#![allow(unsafe_code)]

use super::free::free;
use super::status::RAW;
use super::tag::{self, Tag, WIDEST_FIXED};
use super::word::{Ref, Term};
use crate::memory::Heap;
use crate::term::operands::Bag;
use num_bigint::BigInt;
use std::cell::Cell;
use std::mem::{self, ManuallyDrop};
use std::ptr::NonNull;
use std::slice;

#[repr(C)]
pub(super) struct Header {
    /// Twice the number of owners, plus one if there are extras: one comparison finds a cell that can be reused.
    count: Cell<u32>,
    /// Flags and the cached hash; see `status`.
    pub(super) status: Cell<u32>,
}

const ONE_OWNER: u32 = 2;
const HAS_EXTRAS: u32 = 1;

impl Header {
    #[inline]
    fn new() -> Header {
        Header { count: Cell::new(ONE_OWNER), status: Cell::new(0) }
    }

    #[inline]
    pub(super) fn acquire(&self) {
        let (count, overflowed) = self.count.get().overflowing_add(ONE_OWNER);
        self.count.set(count);
        if overflowed {
            std::process::abort();
        }
    }

    /// Gives up one count, unless it is the last: then the answer is true.
    #[inline]
    pub(super) fn release(&self) -> bool {
        let last = !self.is_shared();
        if !last {
            self.count.set(self.count.get() - ONE_OWNER);
        }
        last
    }

    #[inline]
    fn is_shared(&self) -> bool {
        self.count.get() >= 2 * ONE_OWNER
    }

    #[inline]
    pub(super) fn has_extras(&self) -> bool {
        self.count.get() & HAS_EXTRAS != 0
    }
}

pub(super) const fn payload_words<T>() -> usize {
    1 + size_of::<T>().div_ceil(8)
}

/// Where the arguments start in a compound of this arity.
const fn first_slot(arity: usize) -> usize {
    if arity > WIDEST_FIXED { 2 } else { 1 }
}

#[inline]
pub(super) fn at<T>(cell: NonNull<Header>, word: usize) -> *mut T {
    cell.as_ptr().wrapping_add(word).cast()
}

/// A cell that was emptied by matching, and can hold a new compound of the same arity.
pub struct Shell<const N: usize>(Option<NonNull<Header>>);

impl<const N: usize> Shell<N> {
    pub const NONE: Shell<N> = Shell(None);

    #[inline(always)]
    pub fn release(self, heap: Heap) {
        if let Some(cell) = ManuallyDrop::new(self).0 {
            // SAFETY: the shell owns a cell of this size.
            unsafe { heap.release(cell.cast(), first_slot(N) + N) };
        }
    }

    #[inline(always)]
    pub fn build(self, heap: Heap, tag: Tag, arguments: [Term; N]) -> Term {
        self.build_with(heap, tag, arguments, 0)
    }

    /// As [`Shell::build`] and then [`Term::raw`], with one store.
    #[inline(always)]
    pub fn build_raw(self, heap: Heap, tag: Tag, arguments: [Term; N]) -> Term {
        self.build_with(heap, tag, arguments, RAW)
    }

    #[inline(always)]
    fn build_with(self, heap: Heap, tag: Tag, arguments: [Term; N], status: u32) -> Term {
        assert!(if N > WIDEST_FIXED { tag.is_wide() } else { tag.has_fixed_arity::<N>() });
        let cell = ManuallyDrop::new(self).0.unwrap_or_else(|| heap.allocate(first_slot(N) + N).cast());
        // SAFETY: the cell has the size, and gets the layout, of the tag.
        unsafe {
            cell.write(Header { count: Cell::new(ONE_OWNER), status: Cell::new(status) });
            if N > WIDEST_FIXED {
                at::<usize>(cell, 1).write(N);
            }
            at::<[Term; N]>(cell, first_slot(N)).write(arguments);
            Term::from_cell(tag, cell)
        }
    }

    /// Builds a compound into `hole` and returns its argument `index`, to be filled later.
    #[inline(always)]
    pub fn build_into(self, heap: Heap, hole: &mut Term, tag: Tag, arguments: [Term; N], index: usize) -> &mut Term {
        assert!(index < N);
        let term = self.build(heap, tag, arguments);
        // SAFETY: the new cell has this slot, and its only owner is `hole`, which stays borrowed.
        let slot = unsafe { &mut *at::<Term>(term.view().cell(), first_slot(N) + index) };
        hole.fill(term);
        slot
    }
}

impl<const N: usize> Drop for Shell<N> {
    #[inline]
    fn drop(&mut self) {
        if self.0.is_some() {
            Shell::<N>(self.0.take()).release(Heap::current());
        }
    }
}

/// Does not unwind, so that taking a term apart needs no landing pad.
#[cold]
extern "C" fn wrong_arity() -> ! {
    panic!("a term was taken apart with the wrong arity")
}

impl<'a> Ref<'a> {
    /// The arguments of a compound whose tag was just tested; the check here then folds away.
    #[inline(always)]
    pub fn args<const N: usize>(self) -> [Ref<'a>; N] {
        // SAFETY: the cell has N arguments there, and a `Ref` is the word of a `Term`.
        unsafe { self.place_of_args::<N>().cast::<[Ref<'a>; N]>().read() }
    }

    /// Where those are, with leave to write.
    #[inline(always)]
    pub(crate) fn place_of_args<const N: usize>(self) -> *mut [Term; N] {
        let tag = self.tag();
        if !(tag.has_fixed_arity::<N>() || N > WIDEST_FIXED && tag.is_wide() && self.slots().len() == N) {
            wrong_arity();
        }
        // SAFETY: a term of such a tag has a cell with N arguments.
        at(unsafe { self.cell() }, first_slot(N))
    }

    /// The terms in the cell of a compound, or in a named atom or variable. Empty for any other term.
    #[inline]
    pub fn slots(self) -> &'a [Term] {
        // SAFETY: the tag gives the layout.
        unsafe {
            match self.tag().fixed_arity() {
                0 if self.tag().is_wide() => slice::from_raw_parts(at(self.cell(), 2), *at(self.cell(), 1)),
                0 => &[],
                arity => slice::from_raw_parts(at(self.cell(), 1), arity),
            }
        }
    }

    /// An atom, small integer or fresh variable without its extras; any other term as it is.
    #[inline]
    pub fn unwrapped(self) -> Ref<'a> {
        if self.has_cell() && self.tag().is_immediate() {
            // SAFETY: such a cell holds one term.
            unsafe { &*at::<Term>(self.cell(), 1) }.view()
        } else {
            self
        }
    }

    /// # Safety
    /// If `present`, the term has a cell whose payload is a `T`.
    #[inline]
    unsafe fn payload<T>(self, present: bool) -> Option<&'a T> {
        // SAFETY: as promised; only a sole owner changes a payload.
        present.then(|| unsafe { &*at(self.cell(), 1) })
    }

    #[inline]
    pub fn float(self) -> Option<f64> {
        // SAFETY: the tag gives the layout.
        unsafe { self.payload(self.tag() == tag::FLOAT) }.copied()
    }

    /// The value of an integer of more than 63 bits.
    #[inline]
    pub fn big(self) -> Option<&'a BigInt> {
        // SAFETY: the tag gives the layout.
        unsafe { self.payload(self.tag() == tag::BIG_INT) }
    }

    #[inline]
    pub fn bag(self) -> Option<&'a Bag> {
        // SAFETY: the tag gives the layout.
        unsafe { self.payload(self.tag().is_ac()) }
    }

    #[inline]
    pub fn string(self) -> Option<&'a str> {
        // SAFETY: the tag gives the layout, and the bytes were copied from a `str`.
        unsafe {
            let &len = self.payload::<usize>(self.tag() == tag::STRING)?;
            Some(str::from_utf8_unchecked(slice::from_raw_parts(at(self.cell(), 2), len)))
        }
    }

    #[inline]
    pub fn is_shared(self) -> bool {
        self.header().is_some_and(Header::is_shared)
    }

    /// Whether it has a cell, with one owner and no extras.
    #[inline]
    pub(crate) fn is_bare_and_unshared(self) -> bool {
        self.header().is_some_and(|header| header.count.get() == ONE_OWNER)
    }

    #[inline]
    pub fn extras(self) -> Option<Ref<'a>> {
        // SAFETY: the flag says that the word before the header is a term.
        self.header()?.has_extras().then(|| unsafe { self.cell().cast::<Term>().sub(1).as_ref() }.view())
    }

    /// The size of the cell from its header on.
    pub(super) fn words(self) -> usize {
        match self.tag() {
            tag if tag.fixed_arity() > 0 => 1 + tag.fixed_arity(),
            tag if tag.is_wide() => 2 + self.slots().len(),
            tag if tag.is_ac() => payload_words::<Bag>(),
            tag::BIG_INT => payload_words::<BigInt>(),
            _ => 2 + self.string().map_or(0, |text| text.len().div_ceil(8)),
        }
    }

    #[inline(never)]
    fn copied_with_extras(self) -> Term {
        self.copied().with_extras(self.extras().map(Ref::owned))
    }

    /// An equal term without extras, whose cell, if it has one, is new.
    fn copied(self) -> Term {
        let copy = if let Some(bag) = self.bag() {
            Term::from_bag(self.tag(), bag.clone())
        } else if let Some(value) = self.big() {
            Term::from_big(value.clone())
        } else if let Some(value) = self.float() {
            Term::from_float(value)
        } else if let Some(text) = self.string() {
            Term::from_string(text)
        } else if self.tag().is_immediate() || !self.has_cell() {
            return self.unwrapped().owned();
        } else {
            Term::from_slots(self.tag(), self.slots().iter().cloned())
        };
        if let (Some(from), Some(to)) = (self.header(), copy.view().header()) {
            to.status.set(from.status.get());
        }
        copy
    }
}

impl Term {
    /// A compound of any arity but 0, which must be the tag's.
    #[inline]
    pub fn from_slots(tag: Tag, mut slots: impl ExactSizeIterator<Item = Term>) -> Term {
        let len = slots.len();
        assert!(tag.is_wide() || len > 0 && len == tag.fixed_arity());
        let first = if tag.is_wide() { 2 } else { 1 };
        let cell = Heap::current().allocate(len.saturating_add(first)).cast::<Header>();
        // SAFETY: the cell has the size, and gets the layout, of the tag. If the iterator falls short it only leaks.
        unsafe {
            cell.write(Header::new());
            at::<usize>(cell, 1).write(len);
            (0..len).for_each(|index| at::<Term>(cell, first + index).write(slots.next().expect("an exact length")));
            Term::from_cell(tag, cell)
        }
    }

    /// # Safety
    /// The tag's payload is a `T`.
    #[inline]
    unsafe fn from_payload<T>(tag: Tag, payload: T) -> Term {
        const { assert!(align_of::<T>() <= 8) };
        let cell = Heap::current().allocate(payload_words::<T>()).cast::<Header>();
        // SAFETY: the cell has the size, and gets the layout, of the tag.
        unsafe {
            cell.write(Header::new());
            at::<T>(cell, 1).write(payload);
            Term::from_cell(tag, cell)
        }
    }

    /// There is one zero: adding it takes the sign off the other.
    pub fn from_float(value: f64) -> Term {
        // SAFETY: the payload is the tag's.
        unsafe { Term::from_payload(tag::FLOAT, value + 0.0) }
    }

    /// An integer of any size.
    pub fn from_big(value: BigInt) -> Term {
        if let Some(small) = i64::try_from(&value).ok().and_then(Term::try_small) {
            return small;
        }
        Heap::current().charge(digit_bytes(&value));
        // SAFETY: the payload is the tag's.
        unsafe { Term::from_payload(tag::BIG_INT, value) }
    }

    #[inline]
    pub fn from_bag(operator: Tag, bag: Bag) -> Term {
        assert!(operator.is_ac());
        // SAFETY: the payload is the tag's.
        unsafe { Term::from_payload(operator, bag) }
    }

    pub fn from_string(text: &str) -> Term {
        let cell = Heap::current().allocate(2 + text.len().div_ceil(8)).cast::<Header>();
        // SAFETY: the cell has the size, and gets the layout, of a string.
        unsafe {
            cell.write(Header::new());
            at::<usize>(cell, 1).write(text.len());
            at::<u8>(cell, 2).copy_from_nonoverlapping(text.as_ptr(), text.len());
            Term::from_cell(tag::STRING, cell)
        }
    }

    /// The arguments of a compound, and its cell if nobody else holds it.
    #[inline(always)]
    pub fn open<const N: usize>(self) -> (Shell<N>, [Term; N]) {
        let this = ManuallyDrop::new(self);
        let arguments = this.view().args::<N>();
        // SAFETY: `args` checked that there is a cell with N arguments. A sole owner may move them out, and any
        // other takes a count of each before it gives up its own.
        unsafe {
            let cell = this.view().cell();
            let owned = at::<[Term; N]>(cell, first_slot(N)).read();
            if cell.as_ref().count.get() == ONE_OWNER {
                return (Shell(Some(cell)), owned);
            }
            for argument in arguments {
                mem::forget(argument.owned());
            }
            if cell.as_ref().release() {
                free(ManuallyDrop::into_inner(this));
            }
            (Shell::NONE, owned)
        }
    }

    /// Makes this the only owner of its cell.
    #[inline]
    pub(super) fn unshare(&mut self) {
        if self.view().is_shared() {
            *self = self.view().copied_with_extras();
        }
    }

    /// As [`Ref::slots`], after copying a shared cell. What was cached about the term is forgotten.
    pub fn slots_mut(&mut self) -> &mut [Term] {
        let len = self.view().slots().len();
        if len == 0 {
            return &mut [];
        }
        self.unshare();
        self.view().forget_cached();
        // SAFETY: the cell has these slots, and its only owner stays borrowed.
        unsafe { slice::from_raw_parts_mut(at(self.view().cell(), if self.tag().is_wide() { 2 } else { 1 }), len) }
    }

    /// The arguments of a compound that is [bare and unshared](Ref::is_bare_and_unshared), which then counts as new.
    #[inline(always)]
    pub(crate) fn own_args<const N: usize>(&mut self) -> Option<&mut [Term; N]> {
        let arguments = self.view().place_of_args::<N>();
        // SAFETY: there is a cell with N arguments, and its only owner stays borrowed.
        unsafe {
            let header = self.view().cell().as_ref();
            (header.count.get() == ONE_OWNER).then(|| {
                header.status.set(0);
                &mut *arguments
            })
        }
    }

    /// The operands of an AC term, after copying a shared cell. What was cached about the term is forgotten.
    #[inline]
    pub fn bag_mut(&mut self) -> &mut Bag {
        assert!(self.tag().is_ac());
        // This is `unshare` and `forget_cached`, without their tests for a cell.
        // SAFETY: a term of that tag has a cell with a bag, as has its copy. The only owner stays borrowed.
        unsafe {
            if self.view().cell().as_ref().is_shared() {
                *self = self.view().copied_with_extras();
            }
            let cell = self.view().cell();
            cell.as_ref().status.update(|status| status & RAW);
            &mut *at(cell, 1)
        }
    }

    /// The extras, after copying a shared cell.
    pub fn extras_mut(&mut self) -> Option<&mut Term> {
        self.view().extras()?;
        self.unshare();
        // SAFETY: the word before the header is a term, and the cell's only owner stays borrowed.
        Some(unsafe { self.view().cell().cast::<Term>().sub(1).as_mut() })
    }

    /// The same term with these extras in place of its own.
    #[inline]
    pub fn with_extras(self, extras: Option<Term>) -> Term {
        if extras.is_none() && self.view().extras().is_none() { self } else { self.replace_extras(extras) }
    }

    #[inline(never)]
    fn replace_extras(self, extras: Option<Term>) -> Term {
        let bare = if self.view().is_bare_and_unshared() { self } else { self.view().copied() };
        let Some(extras) = extras else { return bare };
        let bare = ManuallyDrop::new(bare);
        let (heap, view) = (Heap::current(), bare.view());
        let words = if view.has_cell() { view.words() } else { 2 };
        let start = heap.allocate(1 + words);
        // SAFETY: the new cell has room for the extras and the contents, which move: `bare` is their only owner,
        // has no extras, and is not dropped.
        unsafe {
            start.cast::<Term>().write(extras);
            let cell = start.add(1).cast::<Header>();
            if view.has_cell() {
                view.cell().copy_to_nonoverlapping(cell, words);
                heap.release(view.cell().cast(), words);
            } else {
                cell.write(Header::new());
                at::<Term>(cell, 1).write(view.owned());
            }
            cell.as_ref().count.set(ONE_OWNER | HAS_EXTRAS);
            Term::from_cell(if view.unboxed().is_some() { tag::BOXED_INT } else { view.tag() }, cell)
        }
    }
}

pub(super) fn digit_bytes(value: &BigInt) -> usize {
    value.bits() as usize / 8 + 16
}
