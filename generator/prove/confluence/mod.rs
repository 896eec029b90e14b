//! Whether a goal has the same result whichever rule is applied, and wherever.

mod apart;
mod automaton;
mod closed;
mod criteria;
mod forks;
mod hidden_ac;
mod labelling;
mod overlaps;
mod peaks;
mod reducts;
mod redundant;
mod scope;
mod witnesses;

use std::collections::BTreeSet;

use super::deadline::Deadline;
use super::system::{Gap, Strategy, System};
use super::theory::Theory;
pub use forks::{Fork, ForkKind};
use witnesses::Witnesses;

pub enum Confluence {
    /// With the reason.
    Yes(&'static str),
    /// The open forks come first.
    No(Vec<Fork>),
    Maybe {
        /// Pairs of rules that overlap.
        overlaps: Vec<[usize; 2]>,
        gaps: Vec<Gap>,
    },
}

pub fn decide(theory: &Theory, deadline: Deadline) -> Confluence {
    let (gaps, system) = (scope::gaps(theory), System::new(theory, Strategy::AnyOrder));
    let peaks = gaps.is_empty().then(|| peaks::critical(&system, deadline.share(0.3))).flatten();
    if let Some(reason) = peaks.as_ref().and_then(|peaks| criteria::is_orthogonal(&system, peaks)) {
        return Confluence::Yes(reason);
    }

    let mut witnesses = Witnesses::new(theory, deadline.share(0.3));
    witnesses.search_overlaps(1000, 40_000, deadline.share(0.5));
    if let Some(peaks) = peaks.as_ref().filter(|_| witnesses.forks.is_empty()) {
        let reason = criteria::directly(&system, peaks, deadline.share(0.4));
        if let Some(reason) = reason.or_else(|| criteria::indirectly(&system, peaks, deadline.share(0.5))) {
            return Confluence::Yes(reason);
        }
    }
    if !witnesses.has_worst_kind() {
        witnesses.search_overlaps(30_000, 300_000, deadline.share(0.4));
    }
    if !witnesses.has_worst_kind() {
        witnesses.search_others(400, 2000, 150_000, deadline.share(0.5));
    }
    if witnesses.forks.is_empty()
        && let Some(plain) = apart::plain_system(theory)
    {
        witnesses.search_endless(&plain, deadline);
    }
    if !witnesses.forks.is_empty() {
        return Confluence::No(witnesses.forks);
    }
    let overlaps = peaks.iter().flatten().filter_map(|peak| {
        let [inner, outer] = [peak.inner_rewrites[0].1, peak.outer_rewrite].map(|index| system.rewrites[index].origin);
        Some([inner.min(outer)?, inner.max(outer)?])
    });
    Confluence::Maybe { overlaps: overlaps.collect::<BTreeSet<_>>().into_iter().collect(), gaps }
}
