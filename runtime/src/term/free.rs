//! Freeing a term of any depth, with neither memory nor recursion.
#![allow(unsafe_code)]

use super::cell::{at, digit_bytes, payload_words};
use super::word::{Ref, Term};
use crate::memory::Heap;
use crate::term::operands::Bag;
use num_bigint::BigInt;
use std::cell::Cell;
use std::mem;

thread_local! {
    /// Dead AC terms that wait while another is dropped, or `None` when none is being dropped.
    static DEAD_BAGS: Cell<Option<DeadList>> = const { Cell::new(None) };
}

/// Dead terms, linked through their headers.
#[derive(Clone, Copy, Default)]
struct DeadList(Option<Ref<'static>>);

impl DeadList {
    /// # Safety
    /// The term has a cell without an owner or extras flag that anyone will read again.
    unsafe fn push(&mut self, dead: Ref<'static>, has_extras: bool) {
        // SAFETY: the header is no longer needed. A link's lowest bit is free, since no integer has a cell.
        unsafe { dead.cell().cast::<u64>().write(self.0.map_or(0, Ref::bits) | u64::from(has_extras)) };
        self.0 = Some(dead);
    }

    fn pop(&mut self) -> Option<(Ref<'static>, bool)> {
        let dead = self.0?;
        // SAFETY: `push` wrote the link, which is zero or the word of a dead term.
        unsafe {
            let link = dead.cell().cast::<u64>().read();
            self.0 = mem::transmute::<u64, Option<Ref<'static>>>(link & !1);
            Some((dead, link & 1 != 0))
        }
    }
}

/// # Safety
/// The term has a cell and is its last owner.
#[inline(never)]
pub(super) unsafe extern "C" fn free(term: Term) {
    // SAFETY: the cell is ours, and so are the counts of its arguments. One that is given up leaves a placeholder.
    unsafe {
        let dead = mem::transmute::<Term, Ref<'static>>(term);
        let arity = dead.tag().fixed_arity();
        if arity == 0 || dead.cell().as_ref().has_extras() {
            return free_all(dead);
        }
        // Most cells take no other with them, and need no list.
        for slot in (1..arity + 1).map(|index| at::<Ref<'static>>(dead.cell(), index)) {
            if let Some(header) = (*slot).header() {
                if header.release() {
                    return free_all(dead);
                }
                slot.write(Ref::small(0));
            }
        }
        Heap::current().release(dead.cell().cast(), 1 + arity);
    }
}

/// # Safety
/// As for [`free`].
#[inline(never)]
unsafe extern "C" fn free_all(mut dead: Ref<'static>) {
    let heap = Heap::current();
    let mut waiting = DeadList::default();
    // SAFETY: each term met here has lost its last owner, so its contents are ours to give up, once.
    unsafe {
        let mut has_extras = dead.cell().as_ref().has_extras();
        loop {
            let mut give_up = |child: Ref<'static>| {
                if let Some(header) = child.header().filter(|header| header.release()) {
                    waiting.push(child, header.has_extras());
                }
            };
            let arity = dead.tag().fixed_arity();
            if arity > 0 && !has_extras {
                dead.slots().iter().for_each(|child| give_up(child.view()));
                heap.release(dead.cell().cast(), 1 + arity);
            } else if dead.tag().is_ac() {
                let bag = &mut *at::<Bag>(dead.cell(), 1);
                if !has_extras && bag.dismantle(|child| give_up(mem::transmute::<Term, Ref<'static>>(child))) {
                    at::<Bag>(dead.cell(), 1).drop_in_place();
                    heap.release(dead.cell().cast(), payload_words::<Bag>());
                } else {
                    free_bag(dead, has_extras);
                }
            } else {
                let start = dead.cell().cast::<u64>().sub(usize::from(has_extras));
                if has_extras {
                    give_up(start.cast::<Ref<'static>>().read());
                }
                dead.slots().iter().for_each(|child| give_up(child.view()));
                if let Some(value) = dead.big() {
                    heap.refund(digit_bytes(value));
                    at::<BigInt>(dead.cell(), 1).drop_in_place();
                }
                heap.release(start, dead.words() + usize::from(has_extras));
            }
            let Some(next) = waiting.pop() else { return };
            (dead, has_extras) = next;
        }
    }
}

/// Dropping a bag drops terms, which may hold bags; those wait for the outermost call.
///
/// # Safety
/// As for [`DeadList::push`], and the term is AC.
#[inline(never)]
unsafe fn free_bag(dead: Ref<'static>, has_extras: bool) {
    let outer = DEAD_BAGS.get();
    let mut list = outer.unwrap_or_default();
    // SAFETY: each cell on the list is dead and holds a bag, and is dropped once.
    unsafe {
        list.push(dead, has_extras);
        if outer.is_some() {
            return DEAD_BAGS.set(Some(list));
        }
        while let Some((dead, has_extras)) = list.pop() {
            DEAD_BAGS.set(Some(list));
            let start = dead.cell().cast::<u64>().sub(usize::from(has_extras));
            if has_extras {
                start.cast::<Term>().drop_in_place();
            }
            at::<Bag>(dead.cell(), 1).drop_in_place();
            Heap::current().release(start, payload_words::<Bag>() + usize::from(has_extras));
            list = DEAD_BAGS.get().unwrap_or_default();
        }
    }
    DEAD_BAGS.set(None);
}
