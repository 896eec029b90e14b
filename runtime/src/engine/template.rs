//! Terms of a rule that are too large to unfold: as data they cost the Rust compiler next to nothing.

use super::Engine;
use crate::term::{Ref, Term, tag};

/// One node of a term, in postorder.
#[derive(Clone, Copy)]
pub enum Part {
    Int(i64),
    /// Decimal digits.
    Big(&'static str),
    /// The bits of an `f64`.
    Float(u64),
    Text(&'static str),
    Variable(&'static str),
    /// The value of this number.
    Hole(usize),
    /// A variable that occurs nowhere else: it matches anything, and is built fresh.
    Anonymous,
    /// An atom, or a compound of the terms before it.
    Apply(&'static str, usize),
    /// A list of so many items, and a tail.
    List(usize),
    /// A term, and so many annotations for it.
    Annotated(usize),
    /// The items of a list before another list, in a picture. What is no list is shown as one item.
    Spliced,
}

impl Engine {
    /// The raw term that the parts describe.
    pub fn instantiate(&self, parts: &[Part], values: &[Ref<'_>]) -> Term {
        let mut stack: Vec<Term> = Vec::new();
        for &part in parts {
            let top = |count: usize| stack.len() - count;
            let term = match part {
                Part::Int(value) => Term::from_int(value),
                Part::Big(digits) => Term::from_digits(digits),
                Part::Float(bits) => Term::from_float(f64::from_bits(bits)),
                Part::Text(text) => Term::from_string(text),
                Part::Variable(name) => Term::variable(name),
                Part::Hole(index) => values[index].owned(),
                Part::Anonymous => self.fresh_variable(),
                Part::Apply(name, arity) => self.symbols.functor(name, arity).build(stack.drain(top(arity)..)),
                Part::List(len) => {
                    let cons = |tail, item| self.node(tag::CONS, [item, tail]).raw();
                    stack.drain(top(len + 1)..).rev().reduce(cons).expect("there is a tail")
                }
                Part::Annotated(count) => {
                    let annotate = |term, note| self.annotate_raw(term, note);
                    stack.drain(top(count + 1)..).reduce(annotate).expect("there is a term")
                }
                Part::Spliced => {
                    let [front, back] = &stack.split_off(top(2))[..] else { unreachable!("there are two lists") };
                    let (mut items, mut rest) = (Vec::new(), front.view());
                    while rest.tag() == tag::CONS {
                        items.push(rest.args::<2>()[0]);
                        rest = rest.args::<2>()[1];
                    }
                    items.extend((rest.tag() != tag::NIL).then_some(rest));
                    Term::list(items.into_iter().map(Ref::owned), back.clone())
                }
            };
            stack.push(term);
        }
        stack.pop().expect("the parts describe one term")
    }

    /// Matches a pattern without AC terms or annotations, and gives the value of each hole.
    pub fn match_parts<'a, const N: usize>(&self, parts: &[Part], term: Ref<'a>) -> Option<[Ref<'a>; N]> {
        let mut values: Vec<Option<Ref<'a>>> = vec![None; N];
        // Backwards, postorder reaches a term before its last argument.
        let mut subjects = vec![term];
        for part in parts.iter().rev() {
            let mut subject = subjects.pop()?;
            match *part {
                Part::Hole(index) => values[index].get_or_insert(subject).equals(subject).then_some(())?,
                Part::Anonymous => {}
                Part::Apply(name, arity) => {
                    (self.symbols.key(subject) == Some(name) && subject.arity() == arity).then_some(())?;
                    subjects.extend(subject.arguments().iter().map(Term::view));
                }
                Part::List(len) => {
                    for _ in 0..len {
                        let [item, tail] = (subject.tag() == tag::CONS).then(|| subject.args())?;
                        subjects.push(item);
                        subject = tail;
                    }
                    subjects.push(subject);
                }
                literal => self.instantiate(&[literal], &[]).view().equals(subject).then_some(())?,
            }
        }
        values.into_iter().collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}
