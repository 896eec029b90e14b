//! Peaks that close in so few steps that the rules need not end.

use super::peaks::Peak;
use super::reducts::{developments, meet, within};
use crate::prove::deadline::Deadline;
use crate::prove::system::System;
use crate::prove::terms::Term;

const STEPS: usize = 6;

/// For linear rules (Huet, 1980).
pub fn strongly(system: &System, peaks: &[Peak], deadline: Deadline) -> bool {
    let closes = |near: &Term, far: &Term| meet(&within(system, near, 1), &within(system, far, STEPS)).is_some();
    peaks
        .iter()
        .all(|peak| !deadline.has_passed() && closes(&peak.inner, &peak.outer) && closes(&peak.outer, &peak.inner))
}

/// For left-linear rules (van Oostrom, 1997).
pub fn by_developments(system: &System, peaks: &[Peak], deadline: Deadline) -> bool {
    peaks.iter().all(|peak| {
        let targets = within(system, &peak.outer, if peak.is_at_top() { STEPS } else { 0 });
        !deadline.has_passed() && meet(&developments(system, &peak.inner), &targets).is_some()
    })
}
