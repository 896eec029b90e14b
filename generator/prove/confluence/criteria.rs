//! Reasons for which rewrites are confluent.
//!
//! The rewrites take at least the program's steps, so they have at least its peaks. A peak is closed only by rewrites
//! that are certain. An AC pattern is read liberally: a variable takes any operands, and a head leaves any. That has the
//! program's normal forms, so if it ends and is confluent then so is the program.

use super::peaks::{self, Peak};
use super::reducts::{meet, normal_form, within};
use super::{closed, hidden_ac, labelling, redundant};
use crate::prove::deadline::Deadline;
use crate::prove::system::{Rewrite, System};
use crate::prove::termination::ends_in_any_order;

pub type Reason = &'static str;

pub fn is_orthogonal(system: &System, peaks: &[Peak]) -> Option<Reason> {
    let is_simple = rules(system).all(|rewrite| rewrite.left.is_linear() && !rewrite.left.has_ac());
    (is_simple && peaks.is_empty()).then_some("no two rules give different results for one term")
}

pub fn directly(system: &System, peaks: &[Peak], deadline: Deadline) -> Option<Reason> {
    is_orthogonal(system, peaks).or_else(|| by_closing(system, peaks, deadline)).or_else(|| {
        let meets = |peak: &Peak| {
            !deadline.has_passed()
                && (normal_form(system, &peak.inner).is_some_and(|it| Some(it) == normal_form(system, &peak.outer))
                    || meet(&within(system, &peak.inner, 4), &within(system, &peak.outer, 4)).is_some())
        };
        (peaks.iter().all(meets) && ends_in_any_order(system, deadline.share(0.5)))
            .then_some("the rules end in any order, and wherever two overlap their results meet again")
    })
}

/// By adding or dropping rules that change nothing of what can be reached.
pub fn indirectly(system: &System, peaks: &[Peak], deadline: Deadline) -> Option<Reason> {
    if !system.rewrites.iter().all(|it| it.is_certain && !it.left.has_ac() && !it.right.has_ac()) {
        return None;
    }
    let variants: [&dyn Fn() -> Option<System>; 7] = [
        &|| hidden_ac::modulo_ac(system),
        &|| redundant::without_joinable(system, false),
        &|| redundant::without_joinable(system, true),
        &|| redundant::with_joins(system, peaks),
        &|| redundant::with_reversals(system),
        &|| redundant::with_shortcuts(system, 1),
        &|| redundant::with_shortcuts(system, 2),
    ];
    let holds = |variant: &System| {
        let deadline = deadline.share(0.4);
        peaks::critical(variant, deadline).is_some_and(|peaks| directly(variant, &peaks, deadline).is_some())
    };
    let mut variants = variants.into_iter().take_while(|_| !deadline.has_passed()).filter_map(|variant| variant());
    variants.any(|variant| holds(&variant)).then_some("rules that can take the same steps are confluent")
}

fn rules(system: &System) -> impl Iterator<Item = &Rewrite> {
    system.rewrites.iter().filter(|rewrite| rewrite.origin.is_some())
}

fn by_closing(system: &System, peaks: &[Peak], deadline: Deadline) -> Option<Reason> {
    if !rules(system).all(|it| it.left.is_linear() && !it.left.has_ac() && !it.right.has_ac()) {
        return None;
    }
    let is_linear = rules(system).all(|rewrite| rewrite.right.is_linear());
    if closed::by_developments(system, peaks, deadline) || is_linear && closed::strongly(system, peaks, deadline) {
        return Some("wherever two rules overlap, their results meet again at once");
    }
    let by_parallel_steps = || {
        peaks::parallel(system, deadline).is_some_and(|peaks| labelling::is_decreasing(system, &peaks, false, deadline))
    };
    (is_linear && labelling::is_decreasing(system, peaks, true, deadline) || by_parallel_steps())
        .then_some("the rules can be ranked so that every overlap is closed by rules of lower rank")
}
