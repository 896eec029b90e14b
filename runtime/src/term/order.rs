//! The standard order: functors, numbers, variables, strings.

use super::sort_key::SortKey;
use super::{Ref, Symbols, Twins};
use crate::limits::Depth;
use crate::term::operands::{Bag, Sorted};
use num_bigint::BigInt;
use std::cmp::Ordering;

impl Symbols {
    /// `Equal` exactly for terms that are equal.
    #[inline]
    pub fn compare(&self, a: Ref<'_>, b: Ref<'_>) -> Ordering {
        self.compare_at(a, b, Depth::default())
    }

    #[inline]
    fn compare_at(&self, a: Ref<'_>, b: Ref<'_>, depth: Depth) -> Ordering {
        match (a.unboxed(), b.unboxed()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.begin_walk(a, b, depth),
        }
    }

    #[inline(never)]
    fn begin_walk(&self, a: Ref<'_>, b: Ref<'_>, depth: Depth) -> Ordering {
        self.compare_cells(a, b, depth, &mut Twins::new())
    }

    /// The operands of an AC term in the standard order.
    pub fn sorted<'a>(&self, bag: &'a Bag, depth: Depth) -> Sorted<'a> {
        let key = |operand| if bag.is_large() { self.sort_key(operand) } else { SortKey::default() };
        bag.sorted_by(key, |a, b| depth.descend(|depth| self.compare_at(a, b, depth)))
    }

    pub(crate) fn compare_cells<'a>(
        &self,
        mut a: Ref<'a>,
        mut b: Ref<'a>,
        depth: Depth,
        twins: &mut Twins,
    ) -> Ordering {
        loop {
            if a.is(b) {
                return Ordering::Equal;
            }
            if !(a.is_functor() && b.is_functor()) {
                return rank(a).cmp(&rank(b)).then_with(|| compare_leaves(a, b));
            }
            let same_name = a.tag() == b.tag() && !a.tag().is_shared_by_names();
            let by_name = if same_name { Ordering::Equal } else { self.name(a).cmp(&self.name(b)) };
            let by_functor = by_name.then_with(|| a.arity().cmp(&b.arity()));
            if by_functor.is_ne() {
                return by_functor;
            }
            if !same_name && self.key(a) != self.key(b) {
                return self.compare_namesakes(a, b, depth, twins);
            }
            if let (Some(a), Some(b)) = (a.bag(), b.bag()) {
                return self.first_difference(self.sorted(a, depth).zip(self.sorted(b, depth)), depth, twins);
            }
            let (Some((a_last, a_front)), Some((b_last, b_front))) =
                (a.arguments().split_last(), b.arguments().split_last())
            else {
                return Ordering::Equal;
            };
            let by_front =
                self.first_difference(a_front.iter().zip(b_front).map(|(a, b)| (a.view(), b.view())), depth, twins);
            if by_front.is_ne() {
                return by_front;
            }
            (a, b) = (a_last.view(), b_last.view());
            if twins.meet(a, b) {
                return Ordering::Equal;
            }
        }
    }

    /// A private symbol is ordered by its plain name, and after a public one only if all else is equal.
    #[cold]
    fn compare_namesakes(&self, a: Ref<'_>, b: Ref<'_>, depth: Depth, twins: &mut Twins) -> Ordering {
        let pairs = self.parts_in_order(a, depth).zip(self.parts_in_order(b, depth));
        self.first_difference(pairs, depth, twins).then_with(|| self.key(a).cmp(&self.key(b)))
    }

    /// The arguments, or else the operands in the standard order.
    pub(crate) fn parts_in_order<'a>(&self, term: Ref<'a>, depth: Depth) -> impl Iterator<Item = Ref<'a>> + use<'a> {
        let operands = term.bag().map(|bag| self.sorted(bag, depth));
        term.arguments().iter().map(super::Term::view).chain(operands.into_iter().flatten())
    }

    fn first_difference<'a>(
        &self,
        pairs: impl Iterator<Item = (Ref<'a>, Ref<'a>)>,
        depth: Depth,
        twins: &mut Twins,
    ) -> Ordering {
        let mut compare = |a: Ref<'a>, b: Ref<'a>, depth| match (a.unboxed(), b.unboxed()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if a.is(b) || twins.meet(a, b) => Ordering::Equal,
            _ => self.compare_cells(a, b, depth, twins),
        };
        depth
            .descend(|depth| pairs.map(|(a, b)| compare(a, b, depth)).find(|order| order.is_ne()))
            .unwrap_or(Ordering::Equal)
    }
}

fn rank(term: Ref<'_>) -> u8 {
    if term.is_int() || term.is_float() {
        1
    } else if term.is_var() {
        2
    } else if term.is_string() {
        3
    } else {
        0
    }
}

/// For two numbers, two variables or two strings.
fn compare_leaves(a: Ref<'_>, b: Ref<'_>) -> Ordering {
    if !(a.is_int() || a.is_float()) {
        // Named variables come before fresh ones.
        return (a.variable_number(), a.variable_name(), a.string()).cmp(&(
            b.variable_number(),
            b.variable_name(),
            b.string(),
        ));
    }
    match (a.float(), b.float()) {
        (Some(a), Some(b)) => a.total_cmp(&b),
        (None, Some(b)) => compare_mixed(a, b),
        (Some(a), None) => compare_mixed(b, a).reverse(),
        (None, None) => match (a.big(), b.big()) {
            (Some(a), Some(b)) => a.cmp(b),
            (Some(a), None) => a.cmp(&BigInt::ZERO),
            (None, Some(b)) => BigInt::ZERO.cmp(b),
            (None, None) => a.int().cmp(&b.int()),
        },
    }
}

/// Exact, since rounding the integer would make the order intransitive.
fn compare_mixed(integer: Ref<'_>, float: f64) -> Ordering {
    let floor = float.floor();
    let at_most = if let Some(big) = integer.big() {
        format!("{floor:.0}").parse::<BigInt>().is_ok_and(|floor| *big <= floor)
    } else {
        // The cast saturates beyond any small integer.
        integer.int() <= Some(floor as i64)
    };
    if at_most { Ordering::Less } else { Ordering::Greater }
}
