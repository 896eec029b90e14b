//! Running one goal: on a stack of its own, within its limits, with its failure caught.

mod alarm;
pub mod kept;
mod limits;
pub mod loan;
mod space;

pub use limits::Limits;
pub use space::share_between;

use crate::engine::{Engine, Loaded};
use crate::library;
use crate::limits::{Failure, Observer, Watch, has_failed, poll, retreat};
use crate::memory::{Heap, MayOutliveThread, Stack};
use crate::syntax::{Node, Reader};
use crate::term::Term;
use crate::term::variables::{self, Freshness};
use crate::text::{self, Annotations};
use alarm::Alarm;
use space::{GoalStack, Space};
use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

/// An observer is called about this often.
const TICK: Duration = Duration::from_millis(50);
/// A thread keeps so much free memory for its next goals.
const SPARE_MEMORY: usize = 16 << 20;
/// The free cells of earlier goals are charged for unless they come to less than this part of the limit.
const NEGLIGIBLE: usize = 256;
/// WebAssembly's stack ends at address 0, and a foreign function needs some of it.
const STACK_FLOOR: usize = 64 << 10;

thread_local! {
    /// The engines that are not running. A foreign function may start a goal while another is.
    static IDLE: RefCell<Vec<(&'static Loaded, Box<Engine>)>> = const { RefCell::new(Vec::new()) };
    /// How large the heap was when its free memory was last given back.
    static TIDY_SIZE: Cell<usize> = const { Cell::new(0) };
}

/// The normal form of a raw goal.
pub fn solve(engine: &Engine, goal: Term) -> Term {
    let namings = Freshness::namings();
    let result = engine.normalise_goal(goal);
    retreat::raise();
    if Freshness::namings() != namings {
        engine.expire_constants();
    }
    if has_failed() { Engine::PLACEHOLDER } else { result }
}

/// The normal form of the goal that a reader has read, as it is to be seen outside.
pub fn result(engine: &Engine, nodes: Vec<Node<'_>>) -> Term {
    variables::published(engine.symbols(), solve(engine, text::read(engine.symbols(), nodes)))
}

/// A reader of goals that knows the program's operators.
pub fn reader<'a>(engine: &Engine, text: &'a str) -> Reader<'a> {
    Reader::new(text).with_operators(engine.symbols().operators())
}

/// The text of a goal's normal form, and the term, which the caller may not want to spend time on freeing.
pub fn answer(engine: &Engine, nodes: Vec<Node<'_>>) -> (text::Text, Term) {
    let result = result(engine, nodes);
    (text::print_compactly(engine.symbols(), result.view(), Annotations::Shown), result)
}

/// Runs `work` with an engine of the program. A panic in a foreign function goes on to the caller.
pub fn goal<R>(
    program: &'static Loaded,
    limits: Limits,
    observer: Option<Observer>,
    work: impl FnOnce(&Engine, &Freshness) -> R,
) -> Result<R, Failure> {
    let idle = IDLE.try_with(|idle| {
        let mut idle = idle.borrow_mut();
        idle.iter().rposition(|&(owner, _)| std::ptr::eq(owner, program)).map(|index| idle.swap_remove(index).1)
    });
    let mut engine = idle.ok().flatten().unwrap_or_else(|| Box::new(Engine::new(program)));
    engine.begin_goal();
    let (_keeping, freshness) = (kept::Keeping::begin(), Freshness::begin());
    let outcome = limited(limits, observer, || {
        engine.check();
        let result = work(&engine, &freshness);
        if !has_failed() {
            library::finish_goal(&engine);
        }
        poll();
        result
    });
    if !matches!(outcome, Ok(Ok(_))) {
        engine.reset();
    }
    let _ = IDLE.try_with(|idle| idle.borrow_mut().push((program, engine)));
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs a conversion that the host asked for as if it were a goal, so that it can go as deep.
pub fn conversion<R>(work: impl FnOnce() -> R) -> Result<R, Failure> {
    limited(Limits::new(), None, work).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn limited<R>(
    limits: Limits,
    observer: Option<Observer>,
    work: impl FnOnce() -> R,
) -> std::thread::Result<Result<R, Failure>> {
    let (mut work, mut result) = (Some(work), None);
    let outcome = run_limited(limits, observer, &mut || result = work.take().map(|work| work()))?;
    Ok(outcome.map(|()| result.expect("the work has ended")))
}

/// Not generic, so that it is compiled once and not for each type that is converted.
fn run_limited(
    limits: Limits,
    observer: Option<Observer>,
    work: &mut dyn FnMut(),
) -> std::thread::Result<Result<(), Failure>> {
    if limits.timeout.is_some() && !Alarm::is_available() {
        return Ok(Err(Failure::NoClock));
    }
    let (heap, outer) = (Heap::current(), Watch::current());
    let space = Space::for_goal(limits.max_memory);
    // A goal that a foreign function starts goes on where the outer goal's stack has got to.
    let shared = outer.filter(|outer| outer.holds(Stack::pointer()));
    let mut own_stack = None;
    let (stack, start, paid) = if let Some(outer) = shared {
        (outer.stack, Stack::pointer(), outer.paid)
    } else if !Stack::CAN_SWITCH {
        let start = Stack::pointer();
        let end = start.saturating_sub(limits.max_stack).max(STACK_FLOOR).min(start);
        ((end, start), start, start.saturating_sub(Watch::STEP).max(end))
    } else {
        let Some(taken) = GoalStack::take(space.stack) else { return Ok(Err(Failure::OutOfMemory(0))) };
        let bounds = own_stack.insert(taken).stack.bounds();
        (bounds, bounds.1, bounds.1 - Watch::STEP)
    };

    if heap.used() > space.memory / NEGLIGIBLE && outer.is_none_or(|outer| space.memory < outer.max_memory) {
        heap.recall();
    }
    let budget = heap.used().saturating_add(space.memory);
    let max_memory = outer.filter(|_| heap.budget() < budget).map_or(space.memory, |outer| outer.max_memory);
    let outer_budget = heap.set_budget(budget.min(heap.budget()));

    let own_deadline = limits.timeout.and_then(|timeout| Some((Instant::now().checked_add(timeout)?, timeout)));
    let deadline = own_deadline.into_iter().chain(outer.and_then(|outer| outer.deadline)).min();
    let ticks = observer.filter(|_| Alarm::is_available()).map(|_| (Instant::now() + TICK, Some(TICK)));
    let observer = observer.or(outer.and_then(|outer| outer.observer));
    let watch = Watch { stack, start, paid, deepest: paid, max_memory, deadline, observer, overran: false };
    let timeout = own_deadline.map(|(deadline, _)| (deadline, None));
    let watched = || watch.over(|| Alarm::during(timeout, || Alarm::during(ticks, work)));
    let (outcome, watch) = match &mut own_stack {
        Some(own) => own.stack.run(watched),
        None => watched(),
    };

    heap.refund(paid - watch.paid);
    heap.set_budget(outer_budget);
    match (own_stack, paid - watch.deepest <= SPARE_MEMORY) {
        (Some(own), true) => own.keep(),
        (None, false) => Stack::release_unused(stack, watch.deepest),
        _ => {}
    }
    outcome
}

/// Gives free memory back to the system, if the goals since the last time took much.
pub fn tidy() {
    // In a destructor that runs after the heap's, this gives back what the goal has freed.
    let (before, _last) = (TIDY_SIZE.get(), MayOutliveThread);
    if Heap::current().held() > before + before / 2 + SPARE_MEMORY && Watch::current().is_none() {
        let _ = IDLE.try_with(|idle| idle.borrow_mut().iter_mut().for_each(|(_, engine)| engine.reset()));
        Heap::current().trim();
        TIDY_SIZE.set(Heap::current().held());
    }
}
