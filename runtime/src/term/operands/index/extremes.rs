//! A guard such as `X $<= Y` as a lookup: a tree over the rows of a posting that holds the least or greatest `X` of
//! each part, so that a search passes over the parts in which the guard must fail. The order of matches stays as it is.

use super::posting::Posting;
use crate::limits::has_failed;
use crate::term::operands::Bag;
use crate::term::{Ref, Symbols, Term};
use std::cmp::Ordering;
use std::ops::Range;

/// The rows under one leaf.
pub const BLOCK: u32 = 8;

/// What a guard asks of one part of an operand: to lie on this side of the limit.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub(crate) symbols: &'a Symbols,
    /// The arguments that lead to the part.
    pub(crate) path: &'static [usize],
    pub(crate) side: Ordering,
    pub(crate) may_equal: bool,
    /// The guard sees the part as it would be in another context.
    pub(crate) may_change: bool,
    pub(crate) limit: Ref<'a>,
}

/// The value that is furthest to the side. A removal leaves it too far out, until a search meets its block.
#[derive(Clone)]
enum Extreme {
    None,
    Is(Term),
    /// An operand is out of sight, or its part may change.
    Unknown,
}

impl Bound<'_> {
    fn further(&self, a: &Extreme, b: &Extreme) -> Extreme {
        match (a, b) {
            (Extreme::Is(x), Extreme::Is(y)) if self.symbols.compare(y.view(), x.view()) == self.side => b,
            (Extreme::None, _) | (_, Extreme::Unknown) => b,
            _ => a,
        }
        .clone()
    }

    fn admits(&self, extreme: &Extreme) -> bool {
        let Extreme::Is(value) = extreme else { return matches!(extreme, Extreme::Unknown) };
        let order = self.symbols.compare(value.view(), self.limit);
        order == self.side || self.may_equal && order.is_eq()
    }

    fn of_block(&self, bag: &Bag, posting: &Posting, block: u32) -> Extreme {
        let rows = (block * BLOCK..(block + 1) * BLOCK).map(|number| posting.row(number));
        rows.filter(|row| row.run == 0 && row.position >= bag.first()).fold(Extreme::None, |extreme, row| {
            let value = |operand: Ref<'_>| {
                let part = operand.part(self.path);
                let is_final = part.is_final(!self.symbols.role(part).is_sensitive());
                if is_final || !self.may_change { Extreme::Is(part.owned()) } else { Extreme::Unknown }
            };
            self.further(&extreme, &bag.get(row.position).map_or(Extreme::Unknown, value))
        })
    }

    /// The first of these blocks, or the last, that has a row which may meet the bound.
    pub(in crate::term::operands) fn find(
        &self,
        bag: &Bag,
        posting: &mut Posting,
        mut blocks: Range<u32>,
        backwards: bool,
    ) -> Option<u32> {
        let mut extremes = posting.extremes.take().unwrap_or_default();
        let tree = extremes.tree_for(self);
        (tree.blocks()..posting.len() / BLOCK)
            .for_each(|block| tree.set(self, block, self.of_block(bag, posting, block)));
        let found = loop {
            let Some(block) = tree.search(self, tree.levels.len(), 0, &blocks, backwards) else { break None };
            let extreme = self.of_block(bag, posting, block);
            if self.admits(&extreme) {
                break Some(block);
            }
            tree.set(self, block, extreme);
            blocks = if backwards { blocks.start..block } else { block + 1..blocks.end };
        };
        posting.extremes = (!has_failed()).then_some(extremes);
        found
    }
}

/// A tree for each part and side that a lookup has asked about.
#[derive(Default)]
pub struct Extremes(Vec<Tree>);

impl Extremes {
    fn tree_for(&mut self, &Bound { path, side, .. }: &Bound<'_>) -> &mut Tree {
        let known = self.0.iter().position(|tree| (tree.path, tree.side) == (path, side));
        let number = known.unwrap_or(self.0.len());
        self.0.extend(known.is_none().then(|| Tree { path, side, levels: Vec::new() }));
        &mut self.0[number]
    }

    /// Forgets the blocks that do not lie before this row.
    pub(super) fn truncate(&mut self, rows: u32) {
        for (height, level) in self.0.iter_mut().flat_map(|tree| tree.levels.iter_mut().enumerate()) {
            level.truncate(((rows / BLOCK) as usize).div_ceil(1 << height));
        }
    }
}

struct Tree {
    path: &'static [usize],
    side: Ordering,
    /// The blocks, then their pairs, and so on up to one.
    levels: Vec<Vec<Extreme>>,
}

impl Tree {
    fn blocks(&self) -> u32 {
        self.levels.first().map_or(0, Vec::len) as u32
    }

    /// Sets a block that is there, or the next.
    fn set(&mut self, bound: &Bound<'_>, block: u32, mut extreme: Extreme) {
        let mut index = block as usize;
        for height in 0.. {
            if height == self.levels.len() {
                self.levels.push(Vec::new());
            }
            let is_top = height + 1 == self.levels.len();
            let level = &mut self.levels[height];
            if index == level.len() {
                level.push(extreme)
            } else {
                level[index] = extreme
            }
            if is_top && level.len() == 1 {
                return;
            }
            extreme = bound.further(&level[index], level.get(index ^ 1).unwrap_or(&Extreme::None));
            index /= 2;
        }
    }

    /// The first or last of these blocks under a node, which is so many levels up, that may meet the bound.
    fn search(
        &self,
        bound: &Bound<'_>,
        levels: usize,
        index: u32,
        blocks: &Range<u32>,
        backwards: bool,
    ) -> Option<u32> {
        let height = levels.checked_sub(1)?;
        let is_inside = index << height < blocks.end && (index + 1) << height > blocks.start;
        self.levels[height].get(index as usize).filter(|extreme| is_inside && bound.admits(extreme))?;
        let child =
            |second: bool| self.search(bound, height, 2 * index + u32::from(second != backwards), blocks, backwards);
        if height == 0 { Some(index) } else { child(false).or_else(|| child(true)) }
    }
}
