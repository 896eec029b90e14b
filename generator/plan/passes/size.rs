//! Which procedures are too large for one Rust function: the time that rustc takes grows faster than a function does.

use crate::plan::steps::*;

/// A procedure that is heavier than this is compiled in parts.
const HEAVIEST_WHOLE: usize = 2500;
const HEAVIEST_PART: usize = 250;
/// A match that has so many loops ahead goes on in a part of its own, after every few.
const FEWEST_LOOPS_APART: usize = 6;
const LOOPS_IN_A_PART: usize = 3;

pub fn needs_parts(block: &[Step<'_>]) -> bool {
    let is_deep = |step: &Step<'_>| matches!(step, Step::Attempt(steps) if loops_in(steps) >= LOOPS_IN_A_PART + FEWEST_LOOPS_APART);
    weight(block, HEAVIEST_WHOLE) > HEAVIEST_WHOLE || steps_in(block).any(is_deep)
}

/// Whether these steps start a new part, inside so many loops of the present one.
pub fn is_too_deep(steps: &[Step<'_>], loops: usize) -> bool {
    loops >= LOOPS_IN_A_PART && loops_in(steps) >= FEWEST_LOOPS_APART
}

fn loops_in(steps: &[Step<'_>]) -> usize {
    steps.iter().filter(|step| step.is_loop()).count()
}

/// How many of the first steps form a part, if all of them together are too much for one.
pub fn leading_part(steps: &[Step<'_>]) -> Option<usize> {
    let mut total = 0;
    let count = steps.iter().take_while(|&step| {
        total += weight(std::slice::from_ref(step), HEAVIEST_PART);
        total <= HEAVIEST_PART && matches!(step, Step::Attempt(_) | Step::Switch { .. })
    });
    Some(count.count()).filter(|&count| count > 0 && !fit_in_a_part([steps]))
}

pub fn fit_in_a_part<'b, 'p: 'b>(blocks: impl IntoIterator<Item = &'b [Step<'p>]>) -> bool {
    let mut total = 0;
    blocks.into_iter().all(|block| {
        total += weight(block, HEAVIEST_PART);
        total <= HEAVIEST_PART
    })
}

/// About the number of Rust statements, counted only until it passes `most`.
fn weight(steps: &[Step<'_>], most: usize) -> usize {
    let all = steps.iter().flat_map(|step| steps_in(std::slice::from_ref(step)));
    all.take(most + 1).map(|step| 1 + step.firing().map_or(0, |firing| firing.lets.len())).sum()
}
