//! Recursion over a term of any depth, for code that also runs outside a goal.

use super::{Failure, Watch, fail, out_of_memory, poll};
use crate::memory::{Segment, Stack};
use std::cell::RefCell;
use std::cmp::Ordering;

/// How much of the caller's stack is used.
const FIRST_BYTES: usize = 16 << 10;
const SEGMENT_BYTES: usize = 8 << 20;
/// Room for one level, also of an unoptimised build, and for the recursions that it starts.
const SEGMENT_MARGIN: usize = 512 << 10;

thread_local! {
    /// Kept so that crossing one boundary again and again maps nothing.
    static SPARE_SEGMENTS: RefCell<Vec<Segment>> = const { RefCell::new(Vec::new()) };
}

/// What a recursion gives when it finds no more stack, and the goal fails without unwinding.
pub trait Unfinished {
    const UNFINISHED: Self;
}

macro_rules! unfinished {
    ($($result:ty = $value:expr),*) => {$(
        impl Unfinished for $result {
            const UNFINISHED: $result = $value;
        }
    )*};
}

unfinished!(() = (), bool = false, u32 = 0, u64 = 0, Ordering = Ordering::Equal);

impl<T> Unfinished for Option<T> {
    const UNFINISHED: Option<T> = None;
}

/// The address below which a recursion must go on elsewhere, or 0 at its start.
#[derive(Clone, Copy, Default)]
pub struct Depth(usize);

impl Depth {
    /// Runs one level further down, on a new segment of stack when one is due.
    #[inline]
    pub fn descend<R: Unfinished>(self, work: impl FnOnce(Depth) -> R) -> R {
        let pointer = Stack::pointer();
        if !Stack::CAN_SWITCH {
            poll();
            return if overflows(pointer) { R::UNFINISHED } else { work(self) };
        }
        if self.0 == 0 {
            return work(Depth(pointer.saturating_sub(FIRST_BYTES)));
        }
        // A shared term can be exponentially larger than its memory, so limits apply here too.
        poll();
        if pointer < self.0 { on_new_segment(work) } else { work(self) }
    }
}

/// Fails a goal that has used up its share of the caller's stack. The host's own work recurses as any Rust code does.
fn overflows(pointer: usize) -> bool {
    let overflows = Watch::current().is_some_and(|watch| pointer < watch.stack.0) && !Watch::is_shielded();
    if overflows {
        fail(Failure::TooDeep);
    }
    overflows
}

#[cold]
#[inline(never)]
fn on_new_segment<R: Unfinished>(work: impl FnOnce(Depth) -> R) -> R {
    let spare = SPARE_SEGMENTS.try_with(|spares| spares.borrow_mut().pop()).ok().flatten();
    let Some(mut segment) = spare.or_else(|| Segment::new(SEGMENT_BYTES)) else {
        out_of_memory();
        return R::UNFINISHED;
    };
    let depth = Depth(segment.bounds().0 + SEGMENT_MARGIN);
    let result = segment.run(|| work(depth));
    let _ = SPARE_SEGMENTS.try_with(|spares| {
        let mut spares = spares.borrow_mut();
        if spares.len() < 2 {
            spares.push(segment);
        }
    });
    result
}
