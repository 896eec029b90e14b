//! A propagation history without entries (after Van Weert, "Optimization of CHR Propagation Rules", 2008).
//!
//! A rule is searched once from each operand, with older partners, so its matches among the operands that it has tried
//! have fired or are on the agenda. Only when a term is searched afresh, or joins a larger one, is that written down.

use super::Bag;
use super::bag::Renumbering;
use crate::memory::Array;

/// Of the matches of a rule whose newest operand is at `position`, those with no operand before `floor` are known.
#[derive(Clone, Copy)]
struct Floor {
    position: u32,
    rule: u32,
    floor: u32,
}

#[derive(Clone, Default)]
pub struct Ages {
    /// A bit for each rule that has found a match here. Later rules of the operator keep a history.
    rules: u64,
    /// By position and rule.
    floors: Array<Floor>,
}

impl Ages {
    #[inline]
    pub fn are_used(&self) -> bool {
        self.rules != 0
    }

    #[inline]
    pub fn settle(&mut self) {
        self.floors = Array::new();
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        let kept = self.floors.iter().filter(|floor| renumbering.keeps(floor.position));
        let moved = |&Floor { position, rule, floor }| Floor {
            position: renumbering.apply(position),
            rule,
            floor: renumbering.apply(floor),
        };
        self.floors = kept.map(moved).collect();
    }
}

impl Bag {
    #[inline]
    pub(crate) fn goes_by_age(&mut self, rule: usize) {
        self.ledger_mut().ages.rules |= 1 << rule;
    }

    /// The floor for an operand that the rule has not tried. No operand stands above that of a new one.
    #[inline(always)]
    pub(crate) fn floor(&self, rule: usize, position: u32) -> u32 {
        match self.ledger.get().map(|ledger| &ledger.ages.floors[..]) {
            None | Some([]) => u32::MAX,
            Some(floors) => floor_in(floors, rule, position),
        }
    }

    /// All that is known of the rules' matches.
    fn floors(&self, rules: u64) -> impl Iterator<Item = Floor> {
        self.entries().flat_map(move |(position, _)| {
            let floor = move |rule| if position < self.untried(rule) { 0 } else { self.floor(rule, position) };
            let used = (0..(u64::BITS - rules.leading_zeros()) as usize).filter(move |rule| rules >> rule & 1 != 0);
            let all = used.map(move |rule| Floor { position, rule: rule as u32, floor: floor(rule) });
            all.filter(|floor| floor.floor != u32::MAX)
        })
    }

    fn rules_by_age(&self) -> u64 {
        self.ledger.get().map_or(0, |ledger| ledger.ages.rules)
    }

    /// To be called before the rules' progress is forgotten.
    pub(super) fn keep_ages(&mut self) {
        if self.rules_by_age() != 0 {
            let (floors, end) = (self.floors(self.rules_by_age()).collect(), self.end());
            self.ledger_mut().ages.floors = floors;
            self.ledger_mut().pin(end);
        }
    }

    /// To be called before the operands of `other` are appended.
    #[inline]
    pub(super) fn inherit_ages(&mut self, other: &Bag) {
        if other.rules_by_age() != 0 {
            self.copy_ages(other);
        }
    }

    #[inline(never)]
    fn copy_ages(&mut self, other: &Bag) {
        let (start, renumbering, rules) = (self.end(), Renumbering::of(other), other.rules_by_age());
        let ledger = self.ledger_mut();
        ledger.ages.rules |= rules;
        for Floor { position, rule, floor } in other.floors(rules) {
            let [position, floor] = [position, floor].map(|position| start + renumbering.apply(position));
            ledger.ages.floors.push(Floor { position, rule, floor });
        }
        ledger.agenda.merge(&other.ledger().agenda.renumbered(&renumbering, start));
        ledger.pin(start + other.len() as u32);
    }
}

#[inline(never)]
fn floor_in(floors: &[Floor], rule: usize, position: u32) -> u32 {
    let found = floors.binary_search_by_key(&(position, rule as u32), |floor| (floor.position, floor.rule));
    found.map_or(u32::MAX, |index| floors[index].floor)
}
