//! The results of the calls that `pragma memo` names. The table is on the goal's heap, and ends with the goal.

use super::state;
use crate::engine::Engine;
use crate::limits::Depth;
use crate::memory::Array;
use crate::term::{Ref, Term, WordSet, mix};

const FIRST_CAPACITY: usize = 16;

#[derive(Clone)]
struct Entry {
    hash: u32,
    call: Term,
    result: Term,
}

/// Open addressing with linear probing. At most half of it is full.
#[derive(Default)]
pub(super) struct Table {
    places: Array<Option<Entry>>,
    len: usize,
}

/// The normal form of a call with its annotations, which `rewrite` gives if no such call has had one yet.
#[inline]
pub fn remembered(cx: &Engine, call: Term, rewrite: impl FnOnce() -> Term) -> Term {
    // A term that has propagated must keep its own history if it stays.
    if call.view().identity().is_some() {
        return rewrite();
    }
    recall(cx, call.view()).unwrap_or_else(|| remember(cx, call, cx.settle(rewrite())))
}

#[inline(never)]
pub(crate) fn recall(cx: &Engine, call: Ref<'_>) -> Option<Term> {
    let (table, hash) = (state(cx).memo.borrow(), call.hash());
    let mut entries = table.probe(hash).map_while(|place| table.places[place].as_ref());
    let is_it = |entry: &&Entry| {
        let known = entry.call.view();
        entry.hash == hash && known.equals(call) && have_same_notes(cx, known, call, &mut None, Depth::default())
    };
    entries.find(is_it).map(|entry| entry.result.clone())
}

#[inline(never)]
pub(crate) fn remember(cx: &Engine, call: Term, result: Term) -> Term {
    // A goal that has failed may return through millions of equal calls.
    if cx.stops() {
        return result;
    }
    let table = &mut *state(cx).memo.borrow_mut();
    if 2 * table.len >= table.places.len() {
        let larger = Array::filled(None, FIRST_CAPACITY.max(2 * table.places.len()));
        let mut old = std::mem::replace(&mut table.places, larger);
        old.make_mut().iter_mut().filter_map(Option::take).for_each(|entry| table.place(entry));
    }
    table.place(Entry { hash: call.view().hash(), call, result: result.clone() });
    table.len += 1;
    result
}

impl Table {
    /// The hashes of neighbouring numbers are neighbours, so they are mixed again, or their runs would merge.
    fn probe(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let (start, capacity) = (mix(0, hash.into()) as u32 as usize, self.places.len());
        (start..start + capacity).map(move |place| place & (capacity - 1))
    }

    fn place(&mut self, entry: Entry) {
        let place = self.probe(entry.hash).find(|&place| self.places[place].is_none()).expect("half is free");
        self.places.make_mut()[place] = Some(entry);
    }
}

/// The pairs of shared cells that have been compared, once there is one.
type Compared = Option<WordSet<(usize, usize)>>;

/// Whether two equal terms have equal annotations throughout, since those travel into a result.
fn have_same_notes<'a>(cx: &Engine, mut a: Ref<'a>, mut b: Ref<'a>, compared: &mut Compared, depth: Depth) -> bool {
    loop {
        let is_shared = || a.arity() > 0 && a.is_shared() && b.is_shared();
        if a.is(b) || is_shared() && !compared.get_or_insert_default().insert((a.address(), b.address())) {
            return true;
        }
        let mut agree = |(a, b)| depth.descend(|depth| have_same_notes(cx, a, b, compared, depth));
        if !(a.notes().is(b.notes()) || a.notes().equals(b.notes()) && agree((a.notes(), b.notes()))) {
            return false;
        }
        let parts = |term| cx.symbols().parts_in_order(term, depth);
        let Some((last, front)) = a.arguments().split_last() else { return parts(a).zip(parts(b)).all(agree) };
        if !parts(a).zip(parts(b)).take(front.len()).all(agree) {
            return false;
        }
        (a, b) = (last.view(), b.arguments()[front.len()].view());
    }
}
