//! What the generated code of a debug build calls. Each probe is an operation of the plan, so it returns a term.
//!
//! Terms are handed over one by one, in registers: the address of a local array would keep the Rust compiler from
//! turning the call that ends a rule into a jump.

use super::recorder::{Frame, Reason, recorder};
use super::sketch::Sketcher;
use super::trace::Firing;
use crate::engine::{Engine, Part};
use crate::limits::Failure;
use crate::term::operands::Slot;
use crate::term::{Ref, Term};

/// Collects the values for the holes of a picture, which is a template for a list of terms.
#[derive(Clone, Copy)]
pub struct Probe<'e>(&'e Engine);

/// A term as either back end borrows it.
pub trait Shown {
    fn to_term(self) -> Term;
}

impl Shown for Ref<'_> {
    fn to_term(self) -> Term {
        self.owned()
    }
}

#[cfg(feature = "lazy")]
impl Shown for &crate::lazy::Node {
    fn to_term(self) -> Term {
        self.clone().into_term()
    }
}

/// A rule is certain to fire. `show` is called if someone wants to see that, and ends with [`Probe::fired`].
#[inline(always)]
pub fn fires(cx: &Engine, rule: usize, show: impl FnOnce(Probe<'_>)) -> Term {
    if count_firing(cx, rule) {
        show(Probe(cx));
    }
    Term::HOLE
}

#[inline(never)]
fn count_firing(cx: &Engine, rule: usize) -> bool {
    // A goal that is retreating fires rules on placeholders.
    if !recorder(cx).borrow().is_on() || cx.stops() {
        return false;
    }
    let counted = recorder(cx).borrow_mut().count_firing(rule);
    counted.unwrap_or_else(|limit| {
        cx.abandon(Failure::Other(format!("the goal passed its limit of {limit} steps (--max-steps)").into()));
        false
    })
}

/// No rule applies to a term of the symbol whose last rule this is.
#[inline(never)]
pub fn gives_up(cx: &Engine, rule: usize) -> Term {
    if let Some(counts) = recorder(cx).borrow_mut().counts.get_mut(rule) {
        counts.given_up += 1;
    }
    Term::HOLE
}

/// A call that the rule's guard or body waits for begins. Without a rule, the call is part of a constant.
#[inline(never)]
pub fn enter(cx: &Engine, rule: Option<u32>, in_guard: bool) -> Term {
    let recorder = &mut *recorder(cx).borrow_mut();
    if let Some(trace) = &recorder.trace {
        let outer = recorder.frames.last().copied().unwrap_or_default();
        let frame = match rule.filter(|&rule| trace.shows(rule as usize)) {
            Some(rule) => Frame { depth: outer.depth + 1, guard_of: in_guard.then_some(rule) },
            None => outer,
        };
        recorder.frames.push(frame);
    }
    Term::HOLE
}

/// Ends what [`enter`] began.
#[inline(never)]
pub fn leave(cx: &Engine) -> Term {
    recorder(cx).borrow_mut().frames.pop();
    Term::HOLE
}

/// Each goal computes a constant once, so that its trace and counts do not depend on the goals before it.
#[inline(never)]
pub fn renew_constant(cx: &Engine, index: usize, build: fn(&Engine) -> Term) -> Term {
    let is_known = !recorder(cx).borrow().is_on() || recorder(cx).borrow().constants.contains(&index);
    if !is_known && !cx.stops() {
        let value = build(cx);
        cx.constants[index].get_or_init(|| value);
        recorder(cx).borrow_mut().constants.insert(index);
    }
    Term::HOLE
}

/// An explanation has passed `rank` points of its match. `show` is called if that is further than it has been, and
/// ends with [`Probe::or_else`].
#[inline]
pub fn reaches(cx: &Engine, rank: usize, show: impl FnOnce(Probe<'_>)) -> Term {
    if recorder(cx).borrow().reason.as_ref().is_none_or(|reason| reason.rank < rank) {
        show(Probe(cx));
        recorder(cx).borrow_mut().reason.iter_mut().for_each(|reason| reason.rank = rank);
    }
    Term::HOLE
}

impl<'e> Probe<'e> {
    fn sketcher(self) -> Sketcher<'e> {
        Sketcher::new(self.0)
    }

    fn add(self, sketch: Term) -> Self {
        recorder(self.0).borrow_mut().values.push(sketch);
        self
    }

    #[inline(never)]
    pub fn term(self, term: impl Shown) -> Self {
        self.add(self.sketcher().sketch(term.to_term().view()))
    }

    /// Leaves an operand out of the next [`Probe::rest`].
    #[inline(never)]
    pub fn but(self, slot: Slot) -> Self {
        recorder(self.0).borrow_mut().left_out.extend((slot.level() == 0).then(|| slot.position()));
        self
    }

    /// What is left of an AC term.
    #[inline(never)]
    pub fn rest(self, bag: impl Shown) -> Self {
        let left_out = std::mem::take(&mut recorder(self.0).borrow_mut().left_out);
        self.add(self.sketcher().sketch_without(bag.to_term().view(), &left_out))
    }

    fn texts(self, picture: &[Part]) -> Vec<String> {
        let values = std::mem::take(&mut recorder(self.0).borrow_mut().values);
        self.sketcher().texts(picture, &values)
    }

    /// The picture lists the head, the body, and each conjunct of the context.
    #[inline(never)]
    pub fn fired(self, picture: &[Part]) {
        let mut texts = self.texts(picture).into_iter();
        let (before, after) = (texts.next().unwrap_or_default(), texts.next().unwrap_or_default());
        let written = recorder(self.0).borrow_mut().show(Firing { before, after, context: texts.collect() });
        if let Err(error) = written {
            self.0.abandon(Failure::Other(format!("cannot write the trace: {error}").into()));
        }
    }

    /// Why the rule does not apply if its match gets no further. The picture has a term for each `{}`.
    pub fn or_else(self, sentence: &str, picture: &[Part]) {
        let quoted = self.texts(picture).into_iter().map(|text| format!("`{text}`")).chain([String::new()]);
        let text = sentence.split("{}").zip(quoted).map(|(words, term)| words.to_owned() + &term).collect();
        recorder(self.0).borrow_mut().reason = Some(Reason { rank: 0, text });
    }
}
