//! What the host's values leave behind until the outermost goal ends: opaque values, and the order of annotations.

use crate::term::{Ref, Term, WordMap};
use std::any::Any;
use std::cell::Cell;
use std::hash::{BuildHasher, Hash};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
struct Kept {
    values: WordMap<usize, Box<dyn Any>>,
    numbers_by_hash: WordMap<u64, Vec<usize>>,
    /// Inner terms' come first. They are held so that no other cell gets their address.
    annotations: Vec<Term>,
    /// By address, for as many of them as there were when it was last needed.
    ages: WordMap<usize, usize>,
}

thread_local! {
    static IN_GOAL: Cell<bool> = const { Cell::new(false) };
    /// Always taken when the goal ends, so it needs no destructor.
    static KEPT: Cell<Option<ManuallyDrop<Box<Kept>>>> = const { Cell::new(None) };
}

/// No number is used twice, so that a term which outlives its goal cannot stand for another goal's value.
static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(0);

/// Lasts as long as a goal.
pub struct Keeping {
    is_inner: bool,
}

impl Keeping {
    #[inline]
    pub fn begin() -> Keeping {
        Keeping { is_inner: IN_GOAL.replace(true) }
    }
}

impl Drop for Keeping {
    #[inline]
    fn drop(&mut self) {
        if !self.is_inner {
            IN_GOAL.set(false);
            drop(KEPT.take().map(ManuallyDrop::into_inner));
        }
    }
}

fn with_kept<R>(work: impl FnOnce(&mut Kept) -> R) -> Option<R> {
    IN_GOAL.get().then(|| {
        let mut kept = KEPT.take().map(ManuallyDrop::into_inner).unwrap_or_default();
        let result = work(&mut kept);
        KEPT.set(Some(ManuallyDrop::new(kept)));
        result
    })
}

/// The same for equal values. There is none outside a goal.
pub fn number_of<T: Clone + Eq + Hash + 'static>(value: &T) -> Option<usize> {
    with_kept(|Kept { values, numbers_by_hash, .. }| {
        let numbers = numbers_by_hash.entry(values.hasher().hash_one(value)).or_default();
        numbers.iter().copied().find(|number| values[number].downcast_ref() == Some(value)).unwrap_or_else(|| {
            let number = NEXT_NUMBER.fetch_add(1, Relaxed);
            values.insert(number, Box::new(value.clone()));
            numbers.push(number);
            number
        })
    })
}

pub fn value_of<T: Clone + 'static>(number: usize) -> Option<T> {
    with_kept(|kept| kept.values.get(&number)?.downcast_ref().cloned())?
}

pub fn add_annotation(annotation: &Term) {
    with_kept(|kept| kept.annotations.push(annotation.clone()));
}

/// Less for the annotation of an inner term, and least for one that a rule made.
pub fn age_of(annotation: Ref<'_>) -> Option<usize> {
    with_kept(|Kept { annotations, ages, .. }| {
        let known = ages.len();
        ages.extend(annotations[known..].iter().map(|annotation| annotation.view().address()).zip(known..));
        ages.get(&annotation.address()).copied()
    })?
}
