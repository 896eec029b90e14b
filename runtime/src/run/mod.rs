//! Running one goal: on a stack of its own, within its limits, with its error caught.

mod alarm;
mod space;

pub use space::share_between;

use crate::engine::{Engine, Observer, Program, Watch, poll, retreat};
use crate::heap::{Heap, Stack};
use crate::syntax::Node;
use crate::term::Term;
use crate::text::{self, Annotations};
use crate::{Error, Limits};
use alarm::Alarm;
use space::{GoalStack, Space};
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

/// An observer is called about this often.
const TICK: Duration = Duration::from_millis(50);
/// A thread keeps so much free memory for its next goals.
const SPARE_MEMORY: usize = 16 << 20;

thread_local! {
    /// The engines that are not running. A foreign function may start a goal while another is.
    static IDLE: RefCell<Vec<(&'static Program, Box<Engine>)>> = {
        Heap::outlive_later_thread_locals();
        RefCell::new(Vec::new())
    };
    /// How large the heap was when its free memory was last given back.
    static TIDY_SIZE: Cell<usize> = const { Cell::new(0) };
}

/// The normal form of a raw goal, whose own variables are numbered below `first_fresh`.
pub fn solve(engine: &Engine, goal: Term, first_fresh: u64) -> Term {
    engine.number_variables_from(first_fresh);
    let result = engine.normalise_goal(goal);
    retreat::raise();
    result
}

/// The text of a goal's normal form, and the term, which the caller may not want to spend time on freeing.
pub fn answer(engine: &Engine, nodes: Vec<Node<'_>>) -> (text::Text, Term) {
    let (goal, first_fresh) = text::read(engine.symbols(), &nodes);
    drop(nodes);
    let result = solve(engine, goal, first_fresh);
    (text::print_compactly(engine.symbols(), result.view(), Annotations::Shown), result)
}

/// Runs `work` with an engine of the program. A panic in a foreign function goes on to the caller.
pub fn goal<R>(
    program: &'static Program,
    limits: Limits,
    observer: Option<Observer>,
    work: impl FnOnce(&Engine) -> R,
) -> Result<R, Error> {
    let idle = IDLE.try_with(|idle| {
        let mut idle = idle.borrow_mut();
        idle.iter().rposition(|&(owner, _)| std::ptr::eq(owner, program)).map(|index| idle.swap_remove(index).1)
    });
    let mut engine = idle.ok().flatten().unwrap_or_else(|| Box::new(Engine::new(program)));
    let outcome = limited(limits, observer, || {
        engine.check();
        let result = work(&engine);
        engine.library.finish(&engine);
        poll();
        result
    });
    let outcome = retreat::take_cause().map_or(outcome, |cause| Err(Box::new(cause)));
    if outcome.is_err() {
        engine.reset();
    }
    let _ = IDLE.try_with(|idle| idle.borrow_mut().push((program, engine)));
    outcome.map_err(|payload| payload.downcast().map_or_else(|panic| panic::resume_unwind(panic), |error| *error))
}

fn limited<R>(limits: Limits, observer: Option<Observer>, work: impl FnOnce() -> R) -> std::thread::Result<R> {
    let (heap, outer) = (Heap::current(), Watch::current());
    let space = Space::for_goal(limits.max_memory);
    // A goal that a foreign function starts goes on where the outer goal's stack has got to.
    let shared = outer.filter(|outer| outer.holds(Stack::pointer()));
    let mut stack = None;
    let (bounds, paid) = match shared {
        Some(outer) => (outer.stack, outer.paid),
        None => {
            let too_little = || Box::new(Error::OutOfMemory(0)) as Box<dyn std::any::Any + Send>;
            let bounds = stack.insert(GoalStack::take(space.stack).ok_or_else(too_little)?).bounds();
            (bounds, bounds.1 - Watch::STEP)
        }
    };

    let own_deadline = limits.timeout.and_then(|timeout| Some((Instant::now().checked_add(timeout)?, timeout)));
    let deadline = own_deadline.into_iter().chain(outer.and_then(|outer| outer.deadline)).min();
    let budget = heap.used().saturating_add(space.memory);
    let max_memory = outer.filter(|_| heap.budget() < budget).map_or(space.memory, |outer| outer.max_memory);
    let outer_budget = heap.set_budget(budget.min(heap.budget()));
    let ticks = observer.map(|_| (Instant::now() + TICK, Some(TICK)));
    let observer = observer.or(outer.and_then(|outer| outer.observer));
    let start = shared.map_or(bounds.1, |_| Stack::pointer());
    let began_unwinding = std::thread::panicking();
    Watch::install(Some(Watch { stack: bounds, start, paid, max_memory, deadline, observer, began_unwinding }));

    // Setting an alarm can panic too, and the limits must be lifted even so.
    let watched = || {
        let timeout = own_deadline.map(|(deadline, _)| (deadline, None));
        panic::catch_unwind(AssertUnwindSafe(|| Alarm::during(timeout, || Alarm::during(ticks, work))))
    };
    let outcome = match &mut stack {
        Some(stack) => stack.run(watched),
        None => watched(),
    };

    let stack_used = Watch::install(outer).map_or(0, |watch| paid - watch.paid);
    heap.refund(stack_used);
    heap.set_budget(outer_budget);
    if let Some(stack) = stack.filter(|_| stack_used <= SPARE_MEMORY) {
        stack.keep();
    }
    outcome
}

/// Makes sure that nothing is freed when this thread ends, for when the process is about to.
pub fn skip_cleanup() {
    std::mem::forget(IDLE.take());
    Heap::current().keep_for_ever();
}

/// Gives free memory back to the system, if the goals since the last time took much.
pub fn tidy() {
    let (heap, before) = (Heap::current(), TIDY_SIZE.get());
    if heap.used() > before + before / 2 + SPARE_MEMORY && Watch::current().is_none() {
        let _ = IDLE.try_with(|idle| idle.borrow_mut().iter_mut().for_each(|(_, engine)| engine.reset()));
        heap.trim();
        space::return_to_system();
        TIDY_SIZE.set(heap.used());
    }
}
