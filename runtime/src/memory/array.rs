//! A growable array in one cell of the heap, shared between clones until one of them writes.
#![allow(unsafe_code)]

use super::Heap;
use std::marker::PhantomData;
use std::ops::Deref;
use std::ptr::{self, NonNull};
use std::slice;

#[repr(C, align(8))]
struct Header {
    owners: usize,
    len: u32,
    capacity: u32,
}

const HEADER_WORDS: usize = size_of::<Header>().div_ceil(8);

/// The header of every array without a cell, so that reading needs no test. Without an owner it is never written.
static EMPTY: Header = Header { owners: 0, len: 0, capacity: 0 };

/// The first `len` items after the header are initialised.
pub struct Array<T>(NonNull<Header>, PhantomData<T>);

impl<T> Array<T> {
    #[inline]
    pub const fn new() -> Self {
        const { assert!(align_of::<T>() <= 8) };
        Array(NonNull::from_ref(&EMPTY), PhantomData)
    }

    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        const { assert!(align_of::<T>() <= 8) };
        let capacity = u32::try_from(capacity).expect("an array has fewer than 2^32 items");
        let cell = Heap::current().allocate(Self::words(capacity)).cast();
        // SAFETY: the cell begins with room for the header.
        unsafe { cell.write(Header { owners: 1, len: 0, capacity }) };
        Array(cell, PhantomData)
    }

    fn words(capacity: u32) -> usize {
        HEADER_WORDS + (capacity as usize).checked_mul(size_of::<T>()).expect("it fits in memory").div_ceil(8)
    }

    #[inline]
    fn items(cell: NonNull<Header>) -> *mut T {
        cell.as_ptr().cast::<u64>().wrapping_add(HEADER_WORDS).cast()
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: the cell lives as long as this owner, and no method writes a header while it holds this reference.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn is_shared(&self) -> bool {
        self.header().owners > 1
    }

    /// Whether it has a cell and is its only owner.
    #[inline(always)]
    pub fn is_unique(&self) -> bool {
        self.header().owners == 1
    }
}

impl<T: Clone> Array<T> {
    pub fn filled(item: T, len: usize) -> Self {
        Array::from_fn(len, 0, |_| item.clone())
    }

    /// An array of these items with room for `spare` more.
    pub fn copied(items: &[T], spare: usize) -> Self {
        Array::from_fn(items.len(), spare, |index| items[index].clone())
    }

    #[inline(always)]
    pub fn concatenated(first: &[T], second: &[T], spare: usize) -> Self {
        let len = first.len().saturating_add(second.len());
        let array = Array::with_capacity(len.saturating_add(spare));
        let items = Self::items(array.0);
        // SAFETY: each index is within the capacity, and the items are counted only once all are written.
        unsafe {
            first.iter().enumerate().for_each(|(index, item)| items.add(index).write(item.clone()));
            second.iter().enumerate().for_each(|(index, item)| items.add(first.len() + index).write(item.clone()));
            (*array.0.as_ptr()).len = len as u32;
        }
        array
    }

    /// An array of `len` items with room for `spare` more.
    #[inline]
    pub fn from_fn(len: usize, spare: usize, mut item: impl FnMut(usize) -> T) -> Self {
        let array = Array::with_capacity(len.saturating_add(spare));
        let cell = array.0;
        // SAFETY: each index is within the capacity, and the items are counted only once all are written.
        unsafe {
            (0..len).for_each(|index| Self::items(cell).add(index).write(item(index)));
            (*cell.as_ptr()).len = len as u32;
        }
        array
    }

    /// The cell, with no other owner and, if it `grows`, room for one more item.
    #[inline(always)]
    fn writable(&mut self, grows: bool) -> NonNull<Header> {
        if !self.is_unique() || grows && self.header().len == self.header().capacity {
            self.reallocate();
        }
        self.0
    }

    #[cold]
    #[inline(never)]
    fn reallocate(&mut self) {
        if !self.is_unique() {
            return *self = Array::copied(self, 2);
        }
        let capacity = self.header().capacity as usize * 2 + 2;
        let capacity = u32::try_from(capacity).expect("an array has fewer than 2^32 items");
        let words = Self::words(self.header().capacity);
        // SAFETY: this is the only owner, and it forgets the old address. The header moves with the cell.
        unsafe {
            self.0 = Heap::current().enlarge(self.0.cast(), words, Self::words(capacity)).cast();
            (*self.0.as_ptr()).capacity = capacity;
        }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        let cell = self.writable(true);
        // SAFETY: the cell is ours alone and has room.
        unsafe {
            Self::items(cell).add(cell.as_ref().len as usize).write(item);
            (*cell.as_ptr()).len += 1;
        }
    }

    /// As a [`Array::push`] of `item(0)`, `item(1)` and so on, with one test for room.
    #[inline(always)]
    pub fn push_many(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        let len = self.len();
        while !self.is_unique() || self.room() < count {
            self.reallocate();
        }
        // SAFETY: the cell is ours alone and has room, and the items are counted only once all are written.
        unsafe {
            (0..count).for_each(|index| Self::items(self.0).add(len + index).write(item(index)));
            (*self.0.as_ptr()).len += count as u32;
        }
    }

    /// Removes the last `N` items, which must be there.
    #[inline]
    pub fn pop_many<const N: usize>(&mut self) -> [T; N] {
        let kept = self.len().checked_sub(N).expect("there are so many items");
        let cell = self.writable(false);
        // SAFETY: the cell is ours alone, and the items are no longer counted once they are read.
        unsafe {
            (*cell.as_ptr()).len = kept as u32;
            Self::items(cell).add(kept).cast::<[T; N]>().read()
        }
    }

    #[inline]
    pub fn room(&self) -> usize {
        (self.header().capacity - self.header().len) as usize
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        let Some(gone) = self.len().checked_sub(len).filter(|&gone| gone > 0) else { return };
        let cell = self.writable(false);
        // SAFETY: the cell is ours alone, and the items are no longer counted when they are dropped.
        unsafe {
            (*cell.as_ptr()).len = len as u32;
            (len..len + gone).for_each(|index| Self::items(cell).add(index).drop_in_place());
        }
    }

    /// Moves the last `count` items, which must be there, to the end of another array.
    #[inline(always)]
    pub fn move_last(&mut self, count: usize, to: &mut Array<T>) {
        let kept = self.len().checked_sub(count).expect("there are so many items");
        let cell = self.writable(false);
        // SAFETY: the cell is ours alone, and each item is read once, after it is no longer counted.
        unsafe {
            (*cell.as_ptr()).len = kept as u32;
            to.push_many(count, |index| Self::items(cell).add(kept + index).read());
        }
    }

    /// Moves up to `count` items that stay to a cell of just that capacity, and drops the others.
    #[inline(always)]
    pub fn keep_only(&mut self, count: usize, stays: impl Fn(usize, &T) -> bool) {
        let kept = Array::with_capacity(count);
        let (mut index, mut len) = (0, 0);
        self.drain(|item| {
            if len < count && stays(index, &item) {
                // SAFETY: the index is within the capacity, and the items are counted only once all are written.
                unsafe { Self::items(kept.0).add(len).write(item) };
                len += 1;
            }
            index += 1;
        });
        // SAFETY: so many were written.
        unsafe { (*kept.0.as_ptr()).len = len as u32 };
        *self = kept;
    }

    /// Hands over all items, first to last.
    #[inline(always)]
    pub fn drain(&mut self, mut take: impl FnMut(T)) {
        let cell = self.writable(false);
        // SAFETY: the cell is ours alone, and the items are no longer counted when they are read. A panic leaks some.
        unsafe {
            let len = std::mem::take(&mut (*cell.as_ptr()).len);
            (0..len as usize).for_each(|index| take(Self::items(cell).add(index).read()));
        }
    }

    #[inline]
    pub fn make_mut(&mut self) -> &mut [T] {
        let cell = self.writable(false);
        // SAFETY: the cell is ours alone, and stays so while `self` is borrowed.
        unsafe { slice::from_raw_parts_mut(Self::items(cell), cell.as_ref().len as usize) }
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the items are initialised, and only a sole owner writes to them.
        unsafe { slice::from_raw_parts(Self::items(self.0), self.header().len as usize) }
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Array::new()
    }
}

impl<T> Clone for Array<T> {
    #[inline]
    fn clone(&self) -> Self {
        let owners = self.header().owners;
        if owners > 0 {
            // SAFETY: an array with an owner has a cell.
            unsafe { (*self.0.as_ptr()).owners = owners.checked_add(1).unwrap_or_else(|| std::process::abort()) };
        }
        Array(self.0, PhantomData)
    }
}

impl<T> Drop for Array<T> {
    #[inline]
    fn drop(&mut self) {
        if self.header().owners == 0 {
            return;
        }
        let cell = self.0;
        // SAFETY: the last owner drops the initialised items once, then the cell by the size it was given.
        unsafe {
            (*cell.as_ptr()).owners -= 1;
            if cell.as_ref().owners == 0 {
                ptr::drop_in_place(ptr::slice_from_raw_parts_mut(Self::items(cell), cell.as_ref().len as usize));
                Heap::current().release(cell.cast(), Self::words(cell.as_ref().capacity));
            }
        }
    }
}

impl<T: Clone> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut array = Array::with_capacity(items.size_hint().0);
        items.for_each(|item| array.push(item));
        array
    }
}
