//! What a technique finds out about a component.

use std::collections::BTreeSet;

use super::pairs::Pair;
use crate::prove::terms::Symbol;

const MOST_LISTED: usize = 6;

pub struct Progress {
    /// Sets of pairs. An endless chain does without all of one set in the end.
    pub removals: Vec<Vec<bool>>,
    /// What gets smaller.
    pub measure: String,
}

impl Progress {
    pub fn removing(pairs: Vec<bool>, measure: String) -> Progress {
        Progress { removals: vec![pairs], measure }
    }
}

/// The symbols whose calls the pairs of a component start from.
pub fn tops(pairs: &[Pair]) -> BTreeSet<&Symbol> {
    pairs.iter().filter_map(|pair| pair.left.symbol()).collect()
}

/// The first few items, with commas.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST_LISTED + 1 {
        let others = items.split_off(MOST_LISTED);
        items.push(format!("and {} more", others.len()));
    }
    items.join(", ")
}
