//! For the module `list`.

use crate::engine::Engine;
use crate::limits::Reservation;
use crate::term::{Ref, Term, tag};
use std::collections::HashSet;
use std::hash::{Hash, Hasher};

struct Item<'a>(Ref<'a>);

impl PartialEq for Item<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(other.0)
    }
}

impl Eq for Item<'_> {}

impl Hash for Item<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.hash());
    }
}

pub fn remove_dups(_: &Engine, list: Ref<'_>) -> Option<Term> {
    let mut items = list.items()?;
    let _table = Reservation::of(items.len() * 32);
    let mut seen = HashSet::with_capacity(items.len());
    items.retain(|&item| seen.insert(Item(item)));
    Some(Term::list(items.into_iter().map(Ref::owned), Term::atom(tag::NIL)))
}

pub fn unzip(cx: &Engine, list: Ref<'_>) -> Option<Term> {
    let (symbols, rows) = (cx.symbols(), list.items()?);
    let first = *rows.first()?;
    let width = first.arguments().len();
    let is_alike = |&row: &Ref<'_>| symbols.name(row) == symbols.name(first) && row.arguments().len() == width;
    let column = |index: usize| {
        (!cx.check()).then(|| Term::list(rows.iter().map(|row| row.arguments()[index].clone()), Term::atom(tag::NIL)))
    };
    let functor = symbols.with_arity(first, width).filter(|_| width > 0 && rows.iter().all(is_alike))?;
    let columns: Vec<Term> = (0..width).map(column).collect::<Option<_>>()?;
    Some(functor.build(columns.into_iter()))
}
