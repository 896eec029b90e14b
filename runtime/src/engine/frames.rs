//! The conjunctions around the active term, outermost first. Each has the conjunct that leads there lifted out.

use crate::term::Term;
use crate::term::operands::{Key, Keys, Report, Table};
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub(crate) struct Frames {
    stack: RefCell<Vec<Term>>,
    /// So many of the outermost are in the directory.
    listed: Cell<usize>,
    directory: RefCell<Option<Box<Directory>>>,
}

/// Which of many nested conjunctions have which keys.
#[derive(Default)]
struct Directory {
    levels: Table,
    /// The entries in the order that they were made.
    entries: Vec<(Key, u32)>,
    report: Report,
}

/// Stands for all keys of a conjunction that has an index of its own.
fn any_key() -> Key {
    Key::of_number(0)
}

impl Frames {
    /// A lookup walks through so many conjunctions before it asks the directory.
    pub const WALKED: u32 = 16;

    #[inline]
    pub fn len(&self) -> usize {
        self.stack.borrow().len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> Term {
        self.stack.borrow()[index].clone()
    }

    #[inline]
    pub fn push(&self, conjunction: Term) {
        self.stack.borrow_mut().push(conjunction);
    }

    #[inline]
    pub fn pop(&self) -> Term {
        if self.len() == self.listed.get() {
            self.unlist_last();
        }
        self.stack.borrow_mut().pop().expect("pushes and pops are paired")
    }

    pub fn clear(&self) {
        self.stack.borrow_mut().clear();
        self.listed.set(0);
        self.directory.take();
    }

    /// Of the first `count` conjunctions, how many are left after those at their end that lack the key.
    #[cold]
    pub fn narrow(&self, count: usize, keys: Keys, key: Key) -> usize {
        let mut directory = self.directory.borrow_mut();
        let Directory { levels, entries, report } = &mut **directory.get_or_insert_default();
        for index in self.listed.get()..count {
            let (frame, first) = (self.get(index), entries.len());
            let bag = frame.view().operands();
            match keys(frame.tag()).filter(|_| !bag.is_large()) {
                Some(keys_of) => bag.iter().for_each(|conjunct| {
                    entries
                        .extend(report.of(keys_of, conjunct, Report::ALL_LANES).iter().map(|&key| (key, index as u32)));
                }),
                None => entries.push((any_key(), index as u32)),
            }
            entries[first..].iter().for_each(|&(key, level)| levels.insert(key, level));
            self.listed.set(index + 1);
        }
        let last = [key, any_key()].into_iter().filter_map(|key| levels.last_before(key, count as u32)).max();
        last.map_or(0, |last| last as usize + 1)
    }

    #[cold]
    fn unlist_last(&self) {
        let (mut directory, last) = (self.directory.borrow_mut(), self.listed.get().saturating_sub(1));
        self.listed.set(last);
        let Some(Directory { levels, entries, .. }) = directory.as_deref_mut().filter(|_| last > 0) else {
            return *directory = None;
        };
        while let Some((key, level)) = entries.pop_if(|entry| entry.1 as usize == last) {
            levels.remove(key, level);
        }
    }
}
