//! Collecting like terms while two AC terms are joined, as a merge of sorted polynomials does.

use crate::engine::Engine;
use crate::term::operands::{Bag, Key, Operator, Slot};
use crate::term::{Ref, Tag, Term};

/// A rule such as `m(A, X) + m(B, X) <=> m(A $+ B, X)`. Its functions take the arguments of operands.
pub trait Combination<const N: usize> {
    const OPERATOR: Tag;
    const RULE: usize;
    const SYMBOL: Tag;
    const LATER_RULES: LaterRules;
    /// See [`Bag::settle`].
    const ENOUGH: usize;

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
        let single = [Some(other)];
        let others = single.iter().flatten().find_map(|other| other.view().bag()?.settled_array()).unwrap_or(&single);
        self.prepare_change(base.view());
        let mut term = Operator(C::OPERATOR, None).opened(base);
        let added = term.view().operands().end();
        if term.view().operands().is_large() {
            self.combine_by_key::<C, N>(&mut term, others);
        } else {
            self.combine_few::<C, N>(term.bag_mut(), others);
        }
        self.admit(&mut term, added);
        term.view().mark_normal();
        term.collapsed()
    }

    /// Whether such a join has left the operator's rules nothing to try.
    #[inline(always)]
    pub fn is_settled(&self, term: Ref<'_>, operator: Tag) -> bool {
        term.tag() == operator && term.operands().is_settled()
    }

    #[inline(never)]
    fn join_plainly(&self, operator: Tag, parts: [Term; 2]) -> Term {
        self.join(operator, parts)
    }

    #[inline(always)]
    fn combine_few<C: Combination<N>, const N: usize>(&self, bag: &mut Bag, others: &[Option<Term>]) {
        let mut has_tried_all = true;
        for operand in others.iter().flatten().map(Term::view) {
            let find = || bag.find_in_array(|old| is_like::<C, N>(operand, old));
            let partner = (operand.tag() == C::SYMBOL).then(find).flatten();
            match partner.and_then(|position| self.combination::<C, N>(bag, position, operand)) {
                Some((old, arguments)) => *old = self.factors.node(C::SYMBOL, arguments),
                None => {
                    has_tried_all &= partner.is_none();
                    bag.push(operand.owned());
                }
            }
        }
        let has_others = || bag.find_in_array(|operand| operand.tag() != C::SYMBOL).is_some();
        let is_last = C::LATER_RULES == LaterRules::None || C::LATER_RULES == LaterRules::NeedOthers && !has_others();
        // A search has seen nothing if the array is patched.
        if has_tried_all && is_last && bag.is_flat() {
            bag.settle(C::ENOUGH);
        }
    }

    #[inline(always)]
    fn combine_by_key<C: Combination<N>, const N: usize>(&self, term: &mut Term, others: &[Option<Term>]) {
        let mut has_tried_all = true;
        for operand in others.iter().flatten().map(Term::view) {
            let find = || {
                let mut candidates = self.find(term.view(), Slot::END, || C::key(operand.args()));
                candidates.find(|&(_, old)| is_like::<C, N>(operand, old))
            };
            let partner = (operand.tag() == C::SYMBOL).then(find).flatten().map(|(slot, _)| slot.position());
            let bag = term.bag_mut();
            match partner.and_then(|position| self.combination::<C, N>(bag, position, operand)) {
                Some((old, arguments)) => self.overwrite(old, C::SYMBOL, arguments),
                None => {
                    has_tried_all &= partner.is_none();
                    bag.push(operand.owned());
                }
            }
        }
        let bag = term.bag_mut();
        if has_tried_all && C::LATER_RULES == LaterRules::None {
            bag.settle(C::ENOUGH);
        } else if has_tried_all {
            bag.advance(C::RULE, bag.end());
        }
    }

    /// The old operand, and the arguments of the one that may have its place. `None` leaves the pair to the rules.
    #[inline(always)]
    fn combination<'b, C: Combination<N>, const N: usize>(
        &self,
        bag: &'b mut Bag,
        position: u32,
        new: Ref<'_>,
    ) -> Option<(&'b mut Term, [Term; N])> {
        let old = bag.exchangeable(position).filter(|old| old.tag() == C::SYMBOL && new.tag() == C::SYMBOL)?;
        let pair = [new.args(), old.view().args()];
        let arguments = pair.into_iter().all(C::is_ordinary).then(|| C::combined(self, pair[0], pair[1]))?;
        C::is_ordinary(arguments.each_ref().map(Term::view)).then_some((old, arguments))
    }
}

#[inline(always)]
fn is_like<C: Combination<N>, const N: usize>(new: Ref<'_>, old: Ref<'_>) -> bool {
    old.tag() == C::SYMBOL && C::are_alike(new.args(), old.args())
}
