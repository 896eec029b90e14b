//! The searches for segments of lists.

use super::{Case, Local, Value};

#[derive(Debug)]
pub enum SegmentSearch {
    /// Each cut of the list, shortest first, with what follows it. A pass may have found those that are worth trying.
    Cuts { list: Local, among: Option<Window>, cut: Local, rest: Local },
    /// Once, if the list starts with the items of `known`: those before the cut, or else all.
    After { list: Local, known: Local, cut: Option<Local>, rest: Local },
    /// Once. It sets up the one pass that several rules share, in which `sifts` look at the `rest` after each `cut`.
    Pass { list: Local, pass: Pass, windows: usize, cut: Local, rest: Local, sifts: Vec<Sift> },
}

/// The state of a pass over a list, and the function that sifts for it.
#[derive(Debug, Clone, Copy)]
pub struct Pass {
    pub state: Local,
    pub sift: Local,
}

/// One rule's share of a pass.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub pass: Pass,
    pub number: usize,
}

/// Tests that only look at symbols and small integers, so that making one before its rule's turn changes nothing.
#[derive(Debug)]
pub enum Sift {
    /// The window with this number has passed them all.
    Fits(usize),
    /// Each arm has the arguments of its case. All cases are of one kind.
    Switch(Local, Vec<(Case, Vec<Local>, Vec<Sift>)>),
}

impl SegmentSearch {
    pub fn reads(&self) -> Vec<Value> {
        match *self {
            SegmentSearch::Cuts { list, .. } | SegmentSearch::Pass { list, .. } => vec![list.into()],
            SegmentSearch::After { list, known, .. } => vec![list.into(), known.into()],
        }
    }
}
