//! A term is one word, and this module is all that knows its bits.
//!
//! | Bit 0 | Bit 16 | The word holds |
//! |---|---|---|
//! | 1 | | an integer of 63 bits |
//! | 0 | 1 | a tag and, for a fresh variable, its number |
//! | 0 | 0 | a tag and the address of a cell, which is laid out as `cell` describes |
#![allow(unsafe_code)]

use super::cell::Header;
use super::free::free;
use super::tag::{self, Tag};
use std::marker::PhantomData;
use std::mem;
use std::num::NonZeroU64;
use std::ptr::{self, NonNull};

const INTEGER: u64 = 1;
const IMMEDIATE: u64 = 1 << 16;

/// A term that owns one count of its cell. It cannot leave its thread.
#[repr(transparent)]
pub struct Term(NonZeroU64, PhantomData<*const ()>);

/// A borrowed term: the same word, without the count.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Ref<'a>(NonZeroU64, PhantomData<&'a Term>);

const fn word(bits: u64) -> NonZeroU64 {
    // SAFETY: each caller sets a flag bit or an address.
    unsafe { NonZeroU64::new_unchecked(bits) }
}

impl Term {
    /// Stands where a term is about to be written.
    pub const HOLE: Term = Term::atom(tag::NIL);

    #[inline]
    pub const fn atom(tag: Tag) -> Term {
        Term(Ref::atom(tag).0, PhantomData)
    }

    #[inline]
    pub const fn boolean(value: bool) -> Term {
        Term::atom(if value { tag::TRUE } else { tag::FALSE })
    }

    /// An integer that fits in 63 bits; higher bits are lost.
    #[inline]
    pub const fn small(value: i64) -> Term {
        Term(Ref::small(value).0, PhantomData)
    }

    #[inline]
    pub(super) const fn numbered_variable(number: u64) -> Term {
        Term(word(number << 17 | IMMEDIATE | tag::FRESH_VARIABLE.0 as u64), PhantomData)
    }

    /// # Safety
    /// The cell is initialised in the layout of the tag, and the caller gives up one count of it.
    #[inline]
    pub(super) unsafe fn from_cell(tag: Tag, cell: NonNull<Header>) -> Term {
        Term(word((cell.as_ptr().expose_provenance() as u64) << 16 | u64::from(tag.0)), PhantomData)
    }

    #[inline]
    pub fn view(&self) -> Ref<'_> {
        Ref(self.0, PhantomData)
    }

    #[inline]
    pub fn tag(&self) -> Tag {
        self.view().tag()
    }

    /// Leaves a placeholder behind.
    #[inline]
    pub fn take(&mut self) -> Term {
        mem::replace(self, Term::HOLE)
    }

    /// Overwrites a placeholder, which needs no drop.
    #[inline]
    pub fn fill(&mut self, value: Term) {
        mem::forget(mem::replace(self, value));
    }
}

impl<'a> Ref<'a> {
    #[inline]
    pub const fn atom(tag: Tag) -> Ref<'a> {
        assert!(tag.is_immediate());
        Ref(word(IMMEDIATE | tag.0 as u64), PhantomData)
    }

    /// As [`Term::small`].
    #[inline]
    pub const fn small(value: i64) -> Ref<'a> {
        Ref(word((value as u64) << 1 | INTEGER), PhantomData)
    }

    /// For a small integer, a value that equals no symbol's tag.
    #[inline]
    pub const fn tag(self) -> Tag {
        Tag(self.0.get() as u16)
    }

    #[inline]
    pub(crate) fn bits(self) -> u64 {
        self.0.get()
    }

    /// Tells the cell of a term from every other that is alive.
    pub(crate) fn address(self) -> usize {
        (self.bits() >> 16) as usize
    }

    /// Whether the two are the same word, which implies that they are equal.
    #[inline]
    pub fn is(self, other: Ref<'_>) -> bool {
        self.0 == other.0
    }

    /// The value of a small integer that has no extras.
    #[inline]
    pub fn unboxed(self) -> Option<i64> {
        (self.bits() & INTEGER != 0).then_some(self.bits() as i64 >> 1)
    }

    /// The same if it is not negative, and has at most so many bits.
    #[inline(always)]
    pub(crate) fn natural_below(self, bits: u32) -> Option<u64> {
        (self.bits() & (u64::MAX << (bits + 1) | INTEGER) == INTEGER).then_some(self.bits() >> 1)
    }

    #[inline]
    pub fn has_cell(self) -> bool {
        self.bits() & (INTEGER | IMMEDIATE) == 0
    }

    /// # Safety
    /// The term has a cell.
    #[inline]
    pub(super) unsafe fn cell(self) -> NonNull<Header> {
        // SAFETY: `from_cell` exposed this address, which is not null.
        unsafe { NonNull::new_unchecked(ptr::with_exposed_provenance_mut((self.bits() >> 16) as usize)) }
    }

    #[inline]
    pub(super) fn header(self) -> Option<&'a Header> {
        // SAFETY: the cell lives while the term is borrowed, and its header changes only through `Cell`s.
        self.has_cell().then(|| unsafe { self.cell().as_ref() })
    }

    #[inline]
    pub fn owned(self) -> Term {
        if let Some(header) = self.header() {
            header.acquire();
        }
        Term(self.0, PhantomData)
    }
}

impl Clone for Term {
    #[inline]
    fn clone(&self) -> Term {
        self.view().owned()
    }
}

impl Drop for Term {
    #[inline]
    fn drop(&mut self) {
        if self.view().header().is_some_and(Header::release) {
            // SAFETY: that was the last count.
            unsafe { free(Term(self.0, PhantomData)) };
        }
    }
}
