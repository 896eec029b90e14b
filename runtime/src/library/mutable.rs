//! For the module `mutable`. A cell is an index into a table of the goal's, so cycles need no collector.

use super::{handle, index_of, state};
use crate::engine::Engine;
use crate::term::{Ref, Term};

const CELL: &str = "$mutable";

pub fn init(cx: &Engine, value: Ref<'_>) -> Option<Term> {
    let mut cells = state(cx).cells.borrow_mut();
    cells.push(value.owned());
    Some(handle(cx, CELL, cells.len() - 1))
}

pub fn get(cx: &Engine, cell: Ref<'_>) -> Option<Term> {
    state(cx).cells.borrow().get(index_of(cx, CELL, cell)?).cloned()
}

pub fn set(cx: &Engine, cell: Ref<'_>, value: Ref<'_>) -> Option<Term> {
    let mut cells = state(cx).cells.borrow_mut();
    let index = index_of(cx, CELL, cell).filter(|&index| index < cells.len())?;
    cells.make_mut()[index] = value.owned();
    Some(cell.owned())
}
