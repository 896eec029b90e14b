//! Abbreviated copies of terms. Making one takes time in proportion to the copy, however large the term.

use super::recorder::recorder;
use crate::engine::{Engine, Part};
#[cfg(feature = "lazy")]
use crate::lazy::content;
use crate::term::operands::annotated;
use crate::term::{Ref, Term, tag};
use crate::text::{self, Annotations};

/// Each item of a list or AC term may have so many symbols, even if that leaves no room for later ones.
const SMALLEST_ITEM: usize = 6;
/// A compound with no more arguments than this shows them all.
const FEW_ARGUMENTS: usize = 8;
/// A string or number is cut at so many characters for each symbol that a sketch may have.
const CHARACTERS: usize = 4;

pub(super) struct Sketcher<'e> {
    engine: &'e Engine,
    size: usize,
}

/// Stands for what is left out. A variable prints as its name, without brackets, and sorts after other operands.
fn gap(remark: &str) -> Term {
    Term::variable(&format!("…{remark}"))
}

impl<'e> Sketcher<'e> {
    pub fn new(engine: &'e Engine) -> Self {
        Sketcher { engine, size: recorder(engine).borrow().size }
    }

    pub fn text(&self, term: Ref<'_>) -> String {
        self.print(self.sketch(term).view())
    }

    /// The text of each term of a picture, whose holes are filled by these sketches.
    pub fn texts(&self, picture: &[Part], values: &[Term]) -> Vec<String> {
        let list = self.engine.instantiate(picture, &values.iter().map(Term::view).collect::<Vec<_>>());
        let is_large = picture.len() / 8 > self.size;
        let text = |term| if is_large { self.text(term) } else { self.print(term) };
        list.view().items().unwrap_or_default().into_iter().map(text).collect()
    }

    fn print(&self, term: Ref<'_>) -> String {
        text::print(self.engine.symbols(), term, Annotations::Shown)
    }

    pub fn sketch(&self, term: Ref<'_>) -> Term {
        self.copy(term, &mut self.allowance(term))
    }

    /// An AC term without the operands at these positions.
    pub fn sketch_without(&self, term: Ref<'_>, positions: &[u32]) -> Term {
        let term = content(term);
        let bag = term.operands();
        let operands = bag.entries().filter(|(position, _)| !positions.contains(position)).map(|(_, operand)| operand);
        self.compound(term, operands, bag.len() - positions.len(), &mut self.allowance(term))
    }

    /// A term that fits is copied whole. Sharing the size out between its parts might cut one of them.
    fn allowance(&self, term: Ref<'_>) -> usize {
        let (mut waiting, mut seen) = (vec![term], 1_usize);
        while let Some(term) = waiting.pop().map(content) {
            seen += term.arity() + usize::from(term.has_notes());
            if seen > self.size || self.engine.check() {
                return self.size;
            }
            waiting.extend(parts(term).chain(term.has_notes().then(|| term.notes())));
        }
        usize::MAX
    }

    /// Takes the symbols that it copies from `allowance`.
    fn copy(&self, term: Ref<'_>, allowance: &mut usize) -> Term {
        let term = content(term);
        if self.engine.check() || term.arity() > 0 && *allowance <= 1 {
            *allowance = 0;
            return gap("");
        }
        *allowance = allowance.saturating_sub(1);
        let bare = match term.tag() {
            tag::CONS => self.list(term, allowance),
            _ if term.is_functor() => self.compound(term, parts(term), term.arity(), allowance),
            _ => self.leaf(term),
        };
        if term.has_notes() { annotated(bare, [self.copy(term.notes(), allowance)].into_iter()) } else { bare }
    }

    /// Copies with at most a share of the allowance.
    fn copy_within(&self, term: Ref<'_>, share: usize, allowance: &mut usize) -> Term {
        let share = share.min(*allowance);
        let mut left = share;
        let copy = self.copy(term, &mut left);
        *allowance -= share - left;
        copy
    }

    fn compound<'t>(
        &self,
        term: Ref<'t>,
        mut parts: impl Iterator<Item = Ref<'t>>,
        count: usize,
        allowance: &mut usize,
    ) -> Term {
        let shows_all = count <= if term.tag().is_ac() { 2 } else { FEW_ARGUMENTS };
        let mut copies = Vec::new();
        while let Some(part) = parts.next().filter(|_| shows_all || *allowance > 0 || copies.is_empty()) {
            let share = *allowance / (count - copies.len());
            copies.push(self.copy_within(part, if shows_all { share } else { share.max(SMALLEST_ITEM) }, allowance));
        }
        if copies.len() < count {
            copies.push(gap(&format!(" {} more", count - copies.len())));
        }
        let symbols = self.engine.symbols();
        symbols.functor(symbols.name(term).unwrap_or_default(), copies.len()).build(copies.into_iter())
    }

    fn list(&self, mut list: Ref<'_>, allowance: &mut usize) -> Term {
        let mut items = Vec::new();
        while list.tag() == tag::CONS && (items.is_empty() || *allowance > 1 && !list.has_notes()) {
            let [item, tail] = list.args();
            items.push(self.copy_within(item, SMALLEST_ITEM.max(*allowance / 2), allowance));
            *allowance = allowance.saturating_sub(1);
            list = content(tail);
        }
        Term::list(items.into_iter(), self.copy(list, allowance))
    }

    fn leaf(&self, term: Ref<'_>) -> Term {
        let most = self.size.saturating_mul(CHARACTERS);
        if let Some((text, (cut, _))) = term.string().and_then(|text| Some((text, text.char_indices().nth(most)?))) {
            return Term::from_string(&format!("{}…", &text[..cut]));
        }
        match term.big().map(|value| value.bits()).filter(|&bits| bits / 3 > most as u64) {
            Some(bits) => gap(&format!(" an integer of {bits} bits")),
            None => term.owned().with_extras(None),
        }
    }
}

fn parts(term: Ref<'_>) -> impl Iterator<Item = Ref<'_>> {
    term.bag().into_iter().flat_map(|bag| bag.iter()).chain(term.arguments().iter().map(Term::view))
}

/// Only the lazy strategy has terms that stand for others.
#[cfg(not(feature = "lazy"))]
fn content(term: Ref<'_>) -> Ref<'_> {
    term
}
