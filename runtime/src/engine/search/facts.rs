//! Facts whose one rule removes a duplicate or a worse fact. What a new one would come to is then done without that rule.

use crate::engine::Engine;
use crate::term::operands::{Key, Matches, Member, Slot};
use crate::term::{Ref, Tag, Term, tag};
use std::cmp::Ordering;

/// Of the facts of a symbol that differ in just one argument, only the best stays.
#[derive(Clone, Copy)]
pub struct Ranking {
    pub place: usize,
    /// How a better value compares with a worse.
    pub better: Ordering,
}

impl Ranking {
    #[inline(always)]
    fn are_rivals<'a>(self, ours: impl IntoIterator<Item = Ref<'a>>, theirs: Ref<'_>) -> bool {
        let mut pairs = ours.into_iter().zip(theirs.slots()).enumerate();
        pairs.all(|(place, (ours, theirs))| place == self.place || ours.equals(theirs.view()))
    }
}

impl Engine {
    /// Whether the conjunction that is being searched has this fact of a set. `index` holds such facts by all their
    /// arguments.
    #[inline(always)]
    pub fn knows<const N: usize>(
        &self,
        search: &Matches,
        conjunction: Ref<'_>,
        index: u32,
        tag: Tag,
        arguments: [Ref<'_>; N],
    ) -> bool {
        let known = Member::new(tag, arguments.into_iter(), |_| true).and_then(|member| search.known.has(member));
        known.unwrap_or_else(|| self.look_for(conjunction, index, tag, arguments))
    }

    #[inline(never)]
    fn look_for<const N: usize>(&self, conjunction: Ref<'_>, index: u32, tag: Tag, arguments: [Ref<'_>; N]) -> bool {
        let bag = conjunction.operands();
        if let Some(member) = Member::new(tag, arguments.into_iter(), |_| true).filter(|_| bag.is_large()) {
            return bag.has_member(self.rules.is_set, member);
        }
        let mut facts = self.find(conjunction, Slot::END, || Key::new(index, arguments)).tagged(tag);
        facts.any(|(_, fact)| has_arguments(fact, arguments))
    }

    /// For [`Engine::derive`]: adds a fact of a set unless it is there.
    #[inline(always)]
    pub fn add_fact<const N: usize>(
        &self,
        conjunction: &mut Term,
        index: u32,
        tag: Tag,
        arguments: [Ref<'_>; N],
    ) -> bool {
        let member = Member::new(tag, arguments.into_iter(), |atom| self.is_final(atom));
        let is_alone = self.context.frames.is_empty() && !conjunction.view().operands().has_waits();
        let fact = || self.node(tag, arguments.map(Ref::owned));
        member.is_some_and(|member| is_alone && conjunction.bag_mut().push_member(member, fact).is_some())
            || self.add_any_fact(conjunction, index, tag, arguments)
    }

    #[inline(never)]
    fn add_any_fact<const N: usize>(
        &self,
        conjunction: &mut Term,
        index: u32,
        tag: Tag,
        arguments: [Ref<'_>; N],
    ) -> bool {
        let is_around = || {
            let mut outer = self.lookup(Key::new(index, arguments), 0);
            outer.any(|frame| frame.conjuncts().tagged(tag).any(|(_, fact)| has_arguments(fact, arguments)))
        };
        arguments.iter().all(|&argument| self.is_final(argument))
            && (self.look_for(conjunction.view(), index, tag, arguments)
                || is_around()
                || self.add_unawaited(conjunction, self.node(tag, arguments.map(Ref::owned))))
    }

    /// For [`Engine::derive`]: adds a fact in place of its rival, unless that is as good. `key` finds the rival.
    #[inline(always)]
    pub fn add_better_fact<const N: usize>(
        &self,
        conjunction: &mut Term,
        tag: Tag,
        ranking: Ranking,
        key: impl FnOnce([Ref<'_>; N]) -> Key,
        arguments: [Ref<'_>; N],
    ) -> bool {
        let bag = conjunction.view().operands();
        // Gaps are closed between firings.
        let has_room = bag.gaps() as usize <= 8 * bag.len() + 64;
        if !(has_room && self.context.frames.is_empty() && arguments.iter().all(|&argument| self.is_final(argument))) {
            return false;
        }
        let mut facts = self.find(conjunction.view(), Slot::END, || key(arguments)).tagged(tag);
        let rival = facts.find(|&(_, fact)| ranking.are_rivals(arguments, fact));
        if let Some((_, rival)) = rival {
            let theirs = rival.args::<N>()[ranking.place];
            if !self.is_final(theirs) {
                return false;
            }
            if self.symbols.compare(arguments[ranking.place], theirs) != ranking.better {
                return true;
            }
        }
        let worse = rival.map(|(slot, _)| slot.position());
        let is_added = self.add_unawaited(conjunction, self.node(tag, arguments.map(Ref::owned)));
        worse.into_iter().filter(|_| is_added).for_each(|worse| conjunction.bag_mut().remove(worse));
        is_added
    }

    /// False if a conjunct waits for the fact, and so must have its turn before the next firing.
    #[inline(always)]
    fn add_unawaited(&self, conjunction: &mut Term, fact: Term) -> bool {
        let bag = conjunction.bag_mut();
        let is_awaited =
            bag.has_waits() && (self.rules.keys)(tag::AND).is_some_and(|keys_of| bag.awaits(keys_of, fact.view()));
        (!is_awaited).then(|| bag.push(fact)).is_some()
    }

    /// A new fact of a set whose arguments are final needs one test in place of its rule, if its conjunction is all of
    /// its context. The answer is then whether it was a duplicate, and has gone.
    #[inline(always)]
    pub(in crate::engine) fn welcome_fact(&self, conjunction: &mut Term, position: u32) -> Option<bool> {
        let bag = conjunction.view().operands();
        let fact = bag.get(position).filter(|fact| bag.is_large() && (self.rules.is_plain_set)(fact.tag()))?;
        let is_plain = conjunction.tag() == tag::AND && fact.is_bare_and_unshared() && self.context.frames.is_empty();
        let member = Member::of(fact, |atom| !self.needs_visit(atom, true)).filter(|_| is_plain)?;
        let has_twin = bag.has_twin(self.rules.is_set, position, member);
        if has_twin {
            conjunction.bag_mut().remove(position);
        } else {
            fact.mark_normal();
            self.leave_passive(conjunction);
        }
        Some(has_twin)
    }

    /// A ranked fact with at most one rival does not wait for a better one, so a new one wakes its first two rivals.
    /// `keys` are those that it has missed. True if it need not wait itself.
    #[inline(never)]
    pub(in crate::engine) fn wake_rivals(&self, conjunction: &mut Term, position: u32, keys: &[Key]) -> bool {
        let Some(fact) = conjunction.view().operands().get(position).map(Ref::owned) else { return false };
        let Some(ranking) = (self.rules.ranking)(fact.tag()) else { return false };
        let mut has_few = true;
        for &key in keys {
            let facts = self.find(conjunction.view(), Slot::END, || key).tagged(fact.tag());
            let ours = || fact.view().slots().iter().map(Term::view);
            let mut rivals =
                facts.filter(|&(slot, theirs)| slot.position() != position && ranking.are_rivals(ours(), theirs));
            let rivals = [(); 2].map(|()| rivals.next().map(|(slot, rival)| (slot.position(), rival.is_raw())));
            has_few &= rivals[1].is_none();
            let normal = rivals.into_iter().flatten().filter(|&(_, is_raw)| !is_raw);
            normal.for_each(|(rival, _)| conjunction.bag_mut().wake_at(rival));
        }
        has_few
    }

    /// Records that a conjunction has gained a normal conjunct which looked in vain for its twin.
    #[inline(always)]
    pub(super) fn leave_passive(&self, conjunction: &mut Term) {
        self.context.misses.set(self.context.misses.get() + 1);
        if !conjunction.view().operands().has_passive() {
            conjunction.bag_mut().wait_passively();
        }
    }
}

fn has_arguments<const N: usize>(fact: Ref<'_>, arguments: [Ref<'_>; N]) -> bool {
    fact.args::<N>().into_iter().zip(arguments).all(|(theirs, ours)| theirs.equals(ours))
}
