//! Copying a term from one program's tags to another's.

use super::{Ref, Symbols, Term, WordMap, tag};
use crate::limits::{Depth, Unfinished, has_failed};

impl Unfinished for Term {
    const UNFINISHED: Term = Term::HOLE;
}

/// Makes raw copies that share what the originals share. Annotations are kept, and propagation history is not.
pub struct Translator<'a> {
    from: &'a Symbols,
    to: &'a Symbols,
    /// By the address of a cell that has several owners.
    copies: WordMap<usize, Term>,
    /// The arguments of the compounds that are being copied.
    arguments: Vec<Term>,
    /// Gives the copy of a variable.
    variable: &'a dyn Fn(Ref<'_>) -> Term,
}

impl<'a> Translator<'a> {
    pub fn new(from: &'a Symbols, to: &'a Symbols, variable: &'a dyn Fn(Ref<'_>) -> Term) -> Self {
        Translator { from, to, copies: WordMap::default(), arguments: Vec::new(), variable }
    }

    pub fn copy(&mut self, term: Ref<'_>) -> Term {
        self.copy_at(term, Depth::default())
    }

    fn copy_at(&mut self, term: Ref<'_>, depth: Depth) -> Term {
        let key = (term.is_shared() && (term.arity() > 0 || term.has_notes())).then(|| term.address());
        if let Some(copy) = key.and_then(|key| self.copies.get(&key)) {
            return copy.clone();
        }
        let mut copy = self.copy_bare(term, depth);
        if term.has_notes() {
            copy = copy.with_notes(depth.descend(|depth| self.copy_at(term.notes(), depth))).raw();
        }
        if let Some(key) = key {
            self.copies.insert(key, copy.clone());
        }
        copy
    }

    fn copy_bare(&mut self, term: Ref<'_>, depth: Depth) -> Term {
        if term.tag() == tag::CONS {
            return depth.descend(|depth| self.copy_list(term, depth));
        }
        if let Some(name) = self.from.name(term) {
            let (first, from, functor) = (self.arguments.len(), self.from, self.to.functor(name, term.arity()));
            depth.descend(|depth| {
                let add = |part| {
                    let copy = self.copy_at(part, depth);
                    self.arguments.push(copy);
                };
                // An operator that only one program has declared AC is an ordinary compound elsewhere.
                match term.bag().filter(|_| functor.is_ac()) {
                    Some(bag) => bag.iter().for_each(add),
                    None => from.parts_in_order(term, depth).for_each(add),
                }
            });
            if has_failed() {
                self.arguments.truncate(first);
                return Term::UNFINISHED;
            }
            return functor.build(self.arguments.drain(first..));
        }
        if term.is_var() { (self.variable)(term) } else { term.owned().with_extras(None) }
    }

    /// The length of a list needs no stack.
    fn copy_list(&mut self, mut list: Ref<'_>, depth: Depth) -> Term {
        let first = self.arguments.len();
        let tail = loop {
            let [item, tail] = list.args();
            let copy = self.copy_at(item, depth);
            self.arguments.push(copy);
            if tail.tag() != tag::CONS || tail.is_shared() || tail.has_notes() {
                break self.copy_at(tail, depth);
            }
            list = tail;
        };
        self.arguments.drain(first..).rfold(tail, |tail, item| Term::node(tag::CONS, [item, tail]).raw())
    }
}
