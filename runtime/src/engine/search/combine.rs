//! Collecting like terms while two AC terms are joined, as a merge of sorted polynomials does.

use crate::engine::Engine;
use crate::memory::Array;
use crate::term::operands::{Bag, Key};
use crate::term::{Ref, Tag, Term};

/// A rule such as `m(A, X) + m(B, X) <=> m(A $+ B, X)`. Its functions take the arguments of operands.
pub trait Combination<const N: usize> {
    const OPERATOR: Tag;
    const RULE: usize;
    const SYMBOL: Tag;
    const LATER_RULES: LaterRules;
    /// See [`Bag::settle`].
    const ENOUGH: usize;
    /// How many classes of key the program has.
    const CLASSES: u32;

    /// Whether the rule's guard holds of it, and no pattern asks for its values.
    fn is_ordinary(operand: [Ref<'_>; N]) -> bool;

    fn key(operand: [Ref<'_>; N]) -> Key;

    fn are_alike(new: [Ref<'_>; N], old: [Ref<'_>; N]) -> bool;

    fn combined(cx: &Engine, new: [Ref<'_>; N], old: [Ref<'_>; N]) -> [Term; N];
}

/// What the operator's rules after a [`Combination`] can match.
#[derive(PartialEq, Eq)]
pub enum LaterRules {
    None,
    /// Each needs an operand of another symbol.
    NeedOthers,
    Any,
}

impl Engine {
    /// As [`Engine::join`], but the rule has fired on the operands that were plain to pair.
    #[inline(always)]
    pub fn join_combining<C: Combination<N>, const N: usize>(&self, [a, b]: [Term; 2]) -> Term {
        let size = |part: &Term| match part.tag() {
            tag if tag == C::OPERATOR => part.view().operands().settled_array().map(|_| part.view().operands().len()),
            tag => (tag == C::SYMBOL && C::is_ordinary(part.view().args())).then_some(0),
        };
        let (base, other) = match (size(&a), size(&b)) {
            (Some(left), Some(right)) if right > left => (b, a),
            (Some(1..), Some(_)) => (a, b),
            _ => return self.join_plainly(C::OPERATOR, [a, b]),
        };
        let bag = base.view().operands();
        if !bag.is_large() && bag.plain_array().is_none() {
            return self.join_plainly(C::OPERATOR, [base, other]);
        }
        let single = [Some(other)];
        let others = match &single {
            [Some(other)] if other.tag() == C::OPERATOR => other.view().operands().flat_from_first(),
            _ => &single,
        };
        let added = bag.end();
        let mut term = match bag.is_large() {
            true => self.combine_by_key::<C, N>(base, others),
            false => self.combine_few::<C, N>(base, others),
        };
        self.admit(&mut term, added);
        term.view().mark_normal();
        term.collapsed()
    }

    /// Whether such a join has left the operator's rules nothing to try.
    #[inline(always)]
    pub fn is_settled(&self, term: Ref<'_>, operator: Tag) -> bool {
        term.tag() == operator && term.operands().is_settled()
    }

    /// Keeps the rules out of line, so that this test can be made where they are called.
    #[inline(never)]
    pub fn apart(&self, rules: impl FnOnce() -> Term) -> Term {
        rules()
    }

    #[inline(never)]
    fn join_plainly(&self, operator: Tag, parts: [Term; 2]) -> Term {
        self.join(operator, parts)
    }

    /// For a term with a [`Bag::plain_array`].
    #[inline(always)]
    fn combine_few<C: Combination<N>, const N: usize>(&self, mut base: Term, others: &[Option<Term>]) -> Term {
        let (is_ours, bag) = (base.view().is_bare_and_unshared(), base.view().operands());
        let (tried, checked, mut has_tried_all) = (bag.end(), bag.checked.get(), true);
        let mut slots = if is_ours { base.bag_mut().take_array() } else { Array::concatenated(bag.flat(), &[], 1) };
        for operand in others.iter().flatten().map(Term::view) {
            let olds = slots.make_mut();
            let is_partner = |old: &Option<Term>| old.as_ref().is_some_and(|old| is_like::<C, N>(operand, old.view()));
            let partner = (operand.tag() == C::SYMBOL).then(|| olds.iter().position(is_partner)).flatten();
            let old = partner.filter(|&position| position >= checked as usize).and_then(|it| olds[it].as_mut());
            match old.and_then(|old| Some((self.combination::<C, N>(operand, old.view())?, old))) {
                Some((arguments, old)) => *old = self.factors.node(C::SYMBOL, arguments),
                None => {
                    has_tried_all &= partner.is_none();
                    slots.push(Some(operand.owned()));
                }
            }
        }
        let is_last = match C::LATER_RULES {
            LaterRules::None => true,
            LaterRules::NeedOthers => slots.iter().all(|slot| slot.as_ref().is_some_and(|it| it.tag() == C::SYMBOL)),
            LaterRules::Any => false,
        };
        let mut bag = Bag::of_array(slots, tried, checked);
        if has_tried_all && is_last {
            bag.settle(C::ENOUGH);
        }
        if !is_ours {
            return Term::from_bag(C::OPERATOR, bag);
        }
        *base.bag_mut() = bag;
        base
    }

    #[inline(always)]
    fn combine_by_key<C: Combination<N>, const N: usize>(&self, base: Term, others: &[Option<Term>]) -> Term {
        self.prepare_change(base.view());
        let mut term = base.with_extras(None);
        let (bag, mut has_tried_all) = (term.bag_mut(), true);
        let looks_ahead = bag.outgrows_cache() && others.len() > 1;
        for (number, operand) in others.iter().enumerate() {
            if looks_ahead && number % Bag::BATCH == 0 {
                let batch = others[number..].iter().take(Bag::BATCH).flatten();
                bag.fetch(batch.filter(|it| it.tag() == C::SYMBOL).map(|it| C::key(it.view().args())));
            }
            let Some(operand) = operand.as_ref().map(Term::view) else { continue };
            if operand.tag() != C::SYMBOL {
                bag.push(operand.owned());
                continue;
            }
            let (keys_of, key) = (|| (self.rules.keys)(C::OPERATOR), C::key(operand.args()));
            let is_partner = |old: Ref<'_>| is_like::<C, N>(operand, old);
            let Some(partner) = bag.find_or_push(operand, key, C::CLASSES, keys_of, is_partner) else { continue };
            match bag.exchangeable(partner).and_then(|old| Some((self.combination::<C, N>(operand, old.view())?, old)))
            {
                Some((arguments, old)) => self.overwrite(old, C::SYMBOL, arguments),
                None => {
                    has_tried_all = false;
                    bag.push(operand.owned());
                }
            }
        }
        if has_tried_all && C::LATER_RULES == LaterRules::None {
            bag.settle(C::ENOUGH);
        } else if has_tried_all {
            bag.advance(C::RULE, bag.end());
        }
        term
    }

    /// The arguments of the operand that may have the old one's place. `None` leaves the pair to the rules.
    #[inline(always)]
    fn combination<C: Combination<N>, const N: usize>(&self, new: Ref<'_>, old: Ref<'_>) -> Option<[Term; N]> {
        let pair = (new.tag() == C::SYMBOL && old.tag() == C::SYMBOL).then(|| [new.args(), old.args()])?;
        let arguments = pair.into_iter().all(C::is_ordinary).then(|| C::combined(self, pair[0], pair[1]))?;
        C::is_ordinary(arguments.each_ref().map(Term::view)).then_some(arguments)
    }
}

#[inline(always)]
fn is_like<C: Combination<N>, const N: usize>(new: Ref<'_>, old: Ref<'_>) -> bool {
    old.tag() == C::SYMBOL && C::are_alike(new.args(), old.args())
}
