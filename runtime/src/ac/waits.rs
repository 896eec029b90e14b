//! Which conjuncts of a conjunction wait for which keys, and which have been woken.
//!
//! This is part of the term, so the rest of a conjunction keeps its wake-up conditions when a rule moves it: the
//! conjunction collector optimisation.

use super::Bag;
use super::chains::Chains;
use super::seq::Seq;
use crate::heap::Array;

#[derive(Clone)]
pub struct Waits {
    pub(super) chains: Chains,
    /// For each conjunct that waits, the end of the conjunction when it last looked: later conjuncts are new to it.
    since: Seq<u32>,
    woken: Seq<u32>,
    /// How many of `woken` have been served.
    served: u32,
}

impl Waits {
    fn new(keys: usize) -> Box<Waits> {
        Box::new(Waits { chains: Chains::with_capacity(keys), since: Seq::default(), woken: Seq::default(), served: 0 })
    }

    pub(super) fn renumbered(mut self: Box<Self>, bag: &Bag, kept: &[u32], before: &[u32]) -> Box<Self> {
        self.chains.renumber(kept, before);
        self.since = kept.iter().map(|&position| before[self.since(position) as usize]).collect::<Array<_>>().into();
        let woken = (self.served..self.woken.len() as u32).map(|index| *self.woken.get(index));
        let alive = woken.filter(|&position| bag.get(position).is_some());
        self.woken = alive.map(|position| before[position as usize]).collect::<Array<_>>().into();
        self.served = 0;
        self
    }

    fn since(&self, position: u32) -> u32 {
        if (position as usize) < self.since.len() { *self.since.get(position) } else { 0 }
    }
}

impl Bag {
    /// Makes a conjunct wait for these keys. It has seen the conjuncts before position `since`.
    pub(crate) fn wait(&mut self, position: u32, keys: &[u32], since: u32) {
        let waits = self.waits.get_or_insert_with(|| Waits::new(keys.len()));
        keys.iter().for_each(|&key| waits.chains.insert(position, key));
        waits.since.set(position, since, 0);
    }

    /// Whether any conjunct waits or has been woken.
    #[inline]
    pub(crate) fn has_waits(&self) -> bool {
        self.waits.as_ref().is_some_and(|waits| !waits.chains.is_empty()) || self.has_woken()
    }

    #[inline]
    pub(crate) fn has_woken(&self) -> bool {
        self.waits.as_ref().is_some_and(|waits| waits.woken.len() > waits.served as usize)
    }

    /// The event: a conjunct with this key has come or gone.
    #[inline]
    pub(crate) fn wake(&mut self, key: u32) {
        let Some(waits) = &mut self.waits else { return };
        loop {
            let Some(position) = waits.chains.owners(key).next() else { return };
            // A woken conjunct stops waiting, so it is in the queue at most once.
            waits.chains.remove(position);
            waits.woken.push(position);
        }
    }

    /// For a conjunction in a new context, of which no conjunct has seen anything.
    pub(crate) fn wake_all(&mut self) {
        let has_passive = std::mem::take(&mut self.has_passive);
        let Some(mut waits) = self.waits.take().or_else(|| has_passive.then(|| Waits::new(0))) else { return };
        // Passive conjuncts are on no list, so any that is not inert may be one.
        let may_be_passive = |position| {
            has_passive && position < self.checked.get() && self.get(position).is_some_and(|term| !term.is_inert())
        };
        if has_passive {
            (waits.woken, waits.served) = (Seq::default(), 0);
        }
        // A new table costs less than emptying the old one, which other terms may share.
        let fresh = Chains::with_capacity(waits.chains.key_count());
        let chains = std::mem::replace(&mut waits.chains, fresh);
        for position in self.first()..self.end() {
            if chains.has_owner(position) || may_be_passive(position) {
                waits.woken.push(position);
            }
        }
        waits.since = Seq::default();
        self.waits = Some(waits);
    }

    /// The position of the next woken conjunct, and of the first conjunct that is new to it.
    #[inline]
    pub(crate) fn next_woken(&mut self) -> Option<(u32, u32)> {
        loop {
            let waits = self.waits.as_mut().filter(|waits| waits.woken.len() > 0)?;
            let position = *waits.woken.get(waits.served);
            let since = waits.since(position);
            waits.served += 1;
            let (served, len) = (waits.served, waits.woken.len() as u32);
            if served == len {
                (waits.woken, waits.served) = (Seq::default(), 0);
            } else if served > 1024 && served > len / 2 {
                let left: Array<u32> = (served..len).map(|index| *waits.woken.get(index)).collect();
                (waits.woken, waits.served) = (left.into(), 0);
            }
            if self.get(position).is_some() {
                return Some((position, since));
            }
        }
    }
}
