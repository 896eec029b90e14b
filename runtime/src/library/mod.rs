//! The functions of the bundled modules that are not written in Cadmium, and the table of `pragma memo`.
//!
//! Each takes normal forms, and gives `None` for the wrong kind of argument. What is left to do with its result
//! stands in its `pragma foreign`.

mod format;
pub mod io;
pub mod list;
pub mod map;
pub mod math;
pub mod memo;
pub mod mutable;
mod streams;
pub mod string;

pub(crate) use streams::{divert_output, output_is_closed};

use crate::engine::Engine;
use crate::memory::Array;
use crate::term::{Ref, Term};
use std::cell::RefCell;

/// What the modules keep during one goal.
#[derive(Default)]
struct State {
    cells: RefCell<Array<Term>>,
    /// What `get(io)` gives.
    result: RefCell<Option<Term>>,
    streams: RefCell<streams::Streams>,
    memo: RefCell<memo::Table>,
}

fn state(cx: &Engine) -> &State {
    cx.attachment()
}

/// Ends a goal that has a result. Its files are written out, which can still fail.
pub(crate) fn finish_goal(cx: &Engine) {
    if let Some(state) = cx.attached::<State>() {
        state.cells.take();
        state.result.take();
        state.memo.take();
        state.streams.take().flush().unwrap_or_else(|error| io::throw(cx, &error));
    }
}

/// A term such as `'$stream'(3)`, which stands for an entry of a table.
fn handle(cx: &Engine, name: &str, index: usize) -> Term {
    let handle = cx.symbols().functor(name, 1).build([Term::small(index as i64)].into_iter());
    handle.view().mark_normal();
    handle
}

fn index_of(cx: &Engine, name: &str, handle: Ref<'_>) -> Option<usize> {
    let [index] = handle.arguments() else { return None };
    index.view().int().filter(|_| cx.symbols().name(handle) == Some(name))?.try_into().ok()
}

fn atom(cx: &Engine, name: &str) -> Term {
    cx.symbols().functor(name, 0).build(std::iter::empty())
}

/// The letter of an atom that has just one.
fn character(cx: &Engine, term: Ref<'_>) -> Option<char> {
    cx.symbols().name(term).filter(|_| term.arity() == 0)?.parse().ok()
}
