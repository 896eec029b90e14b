//! Which conjuncts of a conjunction wait for which keys, and which have been woken.
//!
//! This is part of the term, so the rest of a conjunction keeps its wake-up conditions when a rule moves it: the
//! conjunction collector optimisation.

use super::Bag;
use super::chains::Chains;
use crate::memory::Array;
use crate::memory::Seq;

/// Each fork of a shared conjunction may have to file these for itself.
const MOST_UNFILED: usize = 1 << 14;

#[derive(Clone, Default)]
pub struct Waits {
    /// Who waits for which key. Many conjunctions never see an event, so this is built by the first.
    pub(super) chains: Option<Box<Chains>>,
    /// Positions and keys until then. Some of the conjuncts may be gone.
    unfiled: Seq<(u32, u32)>,
    /// For each conjunct that waits, the end of the conjunction when it last looked: later conjuncts are new to it.
    since: Seq<u32>,
    woken: Seq<u32>,
    /// How many of `woken` have been served.
    served: u32,
}

impl Waits {
    pub(super) fn renumbered(mut self: Box<Self>, bag: &Bag, kept: &[u32], before: &[u32]) -> Box<Self> {
        if let Some(chains) = &mut self.chains {
            chains.renumber(kept, before);
        }
        let unfiled = self.unfiled(bag).map(|(position, key)| (before[position as usize], key));
        self.unfiled = unfiled.collect::<Array<_>>().into();
        self.since = kept.iter().map(|&position| before[self.since(position) as usize]).collect::<Array<_>>().into();
        let woken = (self.served..self.woken.len() as u32).map(|index| *self.woken.get(index));
        let alive = woken.filter(|&position| bag.get(position).is_some());
        self.woken = alive.map(|position| before[position as usize]).collect::<Array<_>>().into();
        self.served = 0;
        self
    }

    fn unfiled(&self, bag: &Bag) -> impl Iterator<Item = (u32, u32)> {
        let all = (0..self.unfiled.len() as u32).map(|index| *self.unfiled.get(index));
        all.filter(|&(position, _)| bag.get(position).is_some())
    }

    fn since(&self, position: u32) -> u32 {
        if (position as usize) < self.since.len() { *self.since.get(position) } else { 0 }
    }
}

impl Bag {
    /// Makes a conjunct wait for these keys. It has seen the conjuncts before position `since`.
    pub(crate) fn wait(&mut self, position: u32, keys: &[u32], since: u32) {
        let waits = self.waits.get_or_insert_default();
        match &mut waits.chains {
            Some(chains) => keys.iter().for_each(|&key| chains.insert(position, key)),
            None => waits.unfiled.push_many(keys.len(), |index| (position, keys[index])),
        }
        waits.since.set(position, since, 0);
        if waits.unfiled.len() > MOST_UNFILED {
            self.file_waits();
        }
    }

    /// Whether any conjunct may be waiting, or has been woken.
    #[inline]
    pub(crate) fn has_waits(&self) -> bool {
        let any = |waits: &Waits| waits.chains.as_ref().map_or(waits.unfiled.len() > 0, |chains| !chains.is_empty());
        self.waits.as_deref().is_some_and(any) || self.has_woken()
    }

    #[inline]
    pub(crate) fn has_woken(&self) -> bool {
        self.waits.as_ref().is_some_and(|waits| waits.woken.len() > waits.served as usize)
    }

    /// The event: a conjunct with this key has come or gone.
    #[inline]
    pub(crate) fn wake(&mut self, key: u32) {
        if self.waits.as_ref().is_some_and(|waits| waits.chains.is_none()) {
            self.file_waits();
        }
        let Some(Waits { chains: Some(chains), woken, .. }) = self.waits.as_deref_mut() else { return };
        loop {
            let Some(position) = chains.owners(key).next() else { return };
            // A woken conjunct stops waiting, so it is in the queue at most once.
            chains.remove(position);
            woken.push(position);
        }
    }

    #[inline(never)]
    fn file_waits(&mut self) {
        let Some(mut waits) = self.waits.take() else { return };
        let mut chains = Box::new(Chains::with_capacity(0));
        waits.unfiled(self).for_each(|(position, key)| chains.insert(position, key));
        (waits.chains, waits.unfiled) = (Some(chains), Seq::default());
        self.waits = Some(waits);
    }

    /// For a conjunction in a new context, of which no conjunct has seen anything.
    pub(crate) fn wake_all(&mut self) {
        let has_passive = std::mem::take(&mut self.has_passive);
        let Some(mut waits) = self.waits.take().or_else(|| has_passive.then(Box::default)) else { return };
        let mut due: Vec<u32> = waits.unfiled(self).map(|(position, _)| position).collect();
        if let Some(chains) = waits.chains.take() {
            due.extend((self.first()..self.end()).filter(|&position| chains.has_owner(position)));
        }
        if has_passive {
            // Passive conjuncts are on no list, so any that is not inert may be one.
            let visited = self.entries().take_while(|&(position, _)| position < self.checked.get());
            due.extend(visited.filter(|(_, conjunct)| !conjunct.is_inert()).map(|(position, _)| position));
            (waits.woken, waits.served) = (Seq::default(), 0);
        }
        due.sort_unstable();
        due.dedup();
        waits.woken.push_many(due.len(), |index| due[index]);
        (waits.unfiled, waits.since) = Default::default();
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
