//! The variables `V_n`, which need no cell, and how a goal keeps its fresh ones apart from all that have a name.
//!
//! A goal numbers its fresh variables from a range that no name has been seen in. A name that comes later and falls
//! into the range is *shadowed*: it is kept as text, like any other name, and [`published`] renumbers the result.

use super::{Ref, Symbols, Term, Translator, tag};
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::mem::ManuallyDrop;

/// Variables are numbered below this.
const NUMBERS: u64 = 1 << 46;
/// So many numbers without a name are taken to be enough.
const GAP: u64 = 1 << 40;

/// Has no destructor, since a goal may run in another thread-local's.
struct Numbering {
    /// Counts the outermost goals, and the times between them.
    era: Cell<u64>,
    in_goal: Cell<bool>,
    /// The first fresh variable, once there is one, and the next.
    first: Cell<Option<u64>>,
    next: Cell<u64>,
    /// The numbers that were named, and how often any was.
    names: ManuallyDrop<RefCell<BTreeSet<u64>>>,
    namings: Cell<u64>,
}

thread_local! {
    static NUMBERING: Numbering = const {
        Numbering {
            era: Cell::new(1),
            in_goal: Cell::new(false),
            first: Cell::new(None),
            next: Cell::new(0),
            names: ManuallyDrop::new(RefCell::new(BTreeSet::new())),
            namings: Cell::new(0),
        }
    };
}

impl Numbering {
    /// The start of the first gap that is wide enough, or else of the widest.
    #[cold]
    fn first_free(&self) -> u64 {
        let names = self.names.borrow();
        let starts = std::iter::once(0).chain(names.iter().map(|name| name + 1));
        let gaps = starts.zip(names.iter().chain([&NUMBERS]));
        gaps.map(|(start, end)| (Reverse((end - start).min(GAP)), start)).min().map_or(0, |(_, start)| start)
    }

    fn begin_era(&self, in_goal: bool) {
        self.era.set(self.era.get() + 1);
        self.in_goal.set(in_goal);
        self.first.set(None);
        if self.namings.take() > 0 {
            self.names.take();
        }
    }
}

/// While this lives, fresh variables differ from all others. An inner goal is part of the outer one.
pub struct Freshness {
    is_outermost: bool,
}

impl Freshness {
    #[inline]
    pub fn begin() -> Freshness {
        NUMBERING.with(|numbering| {
            let is_outermost = !numbering.in_goal.get();
            is_outermost.then(|| numbering.begin_era(true));
            Freshness { is_outermost }
        })
    }

    pub fn is_outermost(&self) -> bool {
        self.is_outermost
    }

    /// Grows whenever a name `V_n` is read. What it was read as holds only for this goal.
    pub fn namings() -> u64 {
        NUMBERING.with(|numbering| numbering.namings.get())
    }
}

impl Drop for Freshness {
    #[inline]
    fn drop(&mut self) {
        self.is_outermost.then(|| NUMBERING.with(|numbering| numbering.begin_era(false)));
    }
}

/// When the numbered variables of a term that the host holds were made. The default is for a term without any.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Era(u64);

impl Era {
    /// For any term that is made now.
    #[inline]
    pub fn current() -> Era {
        NUMBERING.with(|numbering| {
            let has_none = numbering.in_goal.get() && numbering.first.get().is_none() && numbering.namings.get() == 0;
            Era(if has_none { 0 } else { numbering.era.get() })
        })
    }

    /// Whether a goal is running to which these variables are just names.
    #[inline]
    pub fn is_past(self) -> bool {
        self.0 != 0 && NUMBERING.with(|numbering| numbering.in_goal.get() && numbering.era.get() != self.0)
    }
}

/// The `n` of a name `V_n`.
pub fn number_in(name: &str) -> Option<u64> {
    let digits = name.strip_prefix("V_").filter(|digits| *digits == "0" || !digits.starts_with(['0', '+']))?;
    digits.parse().ok().filter(|&number| number < NUMBERS)
}

impl Term {
    /// The variable of this name, which is not a fresh one.
    pub fn variable(name: &str) -> Term {
        let is_shadowed = |&number: &u64| {
            NUMBERING.with(|numbering| {
                if numbering.in_goal.get() {
                    numbering.names.borrow_mut().insert(number);
                    numbering.namings.set(numbering.namings.get() + 1);
                }
                numbering.first.get().is_some_and(|first| is_in_range(first, number))
            })
        };
        number_in(name).filter(|number| !is_shadowed(number)).map_or_else(|| spelt(name), Term::numbered_variable)
    }

    /// Needs a [`Freshness`].
    #[inline]
    pub fn fresh_variable() -> Term {
        NUMBERING.with(|numbering| {
            if numbering.first.get().is_none() {
                numbering.next.set(numbering.first_free());
                numbering.first.set(Some(numbering.next.get()));
            }
            Term::numbered_variable(numbering.next.replace(numbering.next.get() + 1))
        })
    }
}

fn is_in_range(first: u64, number: u64) -> bool {
    (first..first + GAP).contains(&number)
}

fn spelt(name: &str) -> Term {
    Term::from_slots(tag::VARIABLE, [Term::from_string(name)].into_iter())
}

/// A copy of a variable that is the same one. It shares no cell, since that records whether rules have seen it.
pub fn same(variable: Ref<'_>) -> Term {
    variable.variable_name().map_or_else(|| variable.unwrapped().owned(), spelt)
}

/// What the name of a variable means to the running goal.
pub fn by_name(variable: Ref<'_>) -> Term {
    let numbered = || Term::variable(&format!("V_{}", variable.variable_number().unwrap_or_default()));
    variable.variable_name().map_or_else(numbered, Term::variable)
}

/// What it means outside any goal.
pub fn ordinary(variable: Ref<'_>) -> Term {
    variable.variable_name().and_then(number_in).map_or_else(|| same(variable), Term::numbered_variable)
}

/// A term of the running goal as it is to be seen outside, where variables that print alike are one.
pub fn published(symbols: &Symbols, term: Term) -> Term {
    let moves = NUMBERING.with(|numbering| {
        let first = numbering.first.get()?;
        let has_shadowed = numbering.names.borrow().range(first..first + GAP).next().is_some();
        has_shadowed.then(|| (first..numbering.next.get(), numbering.first_free()))
    });
    let Some((fresh, new_first)) = moves else { return term };
    let renumbered = |variable: Ref<'_>| match variable.variable_number().filter(|number| fresh.contains(number)) {
        Some(number) => Term::numbered_variable(number - fresh.start + new_first),
        None => ordinary(variable),
    };
    Translator::new(symbols, symbols, &renumbered).copy(term.view())
}
