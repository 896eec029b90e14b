//! The thread's cells: free lists by size, the byte count, and the one limit that all checks compare against.
#![allow(unsafe_code)]

use super::arenas::{Arenas, FreeList, LARGEST_CLASS};
use super::system::{self, Block};
use std::alloc::Layout;
use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A free list is refilled with twice as many words each time, from the first of these to the second.
const BATCH: (usize, usize) = (32, 512);

/// A stack limit that no stack pointer is above, so that the next check takes the slow path.
pub const INTERRUPT: usize = usize::MAX;

struct State {
    free: [FreeList; LARGEST_CLASS + 1],
    limit: AtomicUsize,
    used: Cell<usize>,
    budget: Cell<usize>,
    on_exhaustion: Cell<fn()>,
    /// The words of the last refill of each list.
    batches: [Cell<u16>; LARGEST_CLASS + 1],
    arenas: RefCell<Arenas>,
    /// It was made after the thread's [`Owner`] was dropped.
    is_late: bool,
}

/// Frees the state when its thread ends.
struct Owner(Heap);

thread_local! {
    /// Without a destructor, so that reading it is one instruction. It is only a cache: where the standard library has
    /// no native thread-locals it is reset at some point while the thread ends.
    static CURRENT: Cell<Option<Heap>> = const { Cell::new(None) };
    static OWNER: Owner = Owner(Heap::new(false));
}

impl Drop for Owner {
    fn drop(&mut self) {
        // `exit` in a foreign function runs the destructors inside a goal, whose alarm may still ring.
        let is_in_goal = self.0.limit().load(Relaxed) != 0;
        // Retiring visits every free cell, which is wasted when the process ends.
        if !is_in_goal && !system::is_main_thread() {
            // SAFETY: the thread is between two destructors, where it holds no handle that it will use again.
            unsafe { self.0.retire() };
        }
    }
}

/// The last field of whatever holds cells and may be kept in a thread-local, whose destructor can run after the
/// heap's. Dropping it then gives those cells back.
#[derive(Clone, Default)]
pub struct MayOutliveThread;

impl Drop for MayOutliveThread {
    #[inline]
    fn drop(&mut self) {
        if let Some(heap) = CURRENT.get().filter(|heap| heap.state().is_late && heap.limit().load(Relaxed) == 0) {
            // SAFETY: no goal is running, and nothing else keeps a handle while a value of the host's is dropped.
            unsafe { heap.retire() };
        }
    }
}

/// A handle on this thread's memory. It may be kept only while one goal runs.
#[derive(Clone, Copy)]
pub struct Heap(NonNull<State>);

impl Heap {
    #[inline(always)]
    pub fn current() -> Heap {
        /// Does not unwind, so that dropping a term needs no landing pad.
        #[cold]
        #[inline(never)]
        extern "C" fn find() -> NonNull<()> {
            let heap = OWNER.try_with(|owner| owner.0).unwrap_or_else(|_| Heap::new(true));
            CURRENT.set(Some(heap));
            heap.0.cast()
        }
        CURRENT.get().unwrap_or_else(|| Heap(find().cast()))
    }

    fn new(is_late: bool) -> Heap {
        Heap(NonNull::from(Box::leak(Box::new(State {
            free: std::array::from_fn(|_| FreeList::default()),
            limit: AtomicUsize::new(0),
            used: Cell::new(0),
            budget: Cell::new(usize::MAX),
            on_exhaustion: Cell::new(|| ()),
            batches: std::array::from_fn(|_| Cell::new(0)),
            arenas: RefCell::new(Arenas::new()),
            is_late,
        }))))
    }

    /// # Safety
    /// No handle on this state is used again.
    #[cold]
    unsafe fn retire(self) {
        self.recall();
        CURRENT.set(None);
        // SAFETY: `new` leaked the box.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }

    #[inline(always)]
    fn state(&self) -> &State {
        // SAFETY: the handle cannot leave the thread, and is not kept until the state is retired.
        unsafe { self.0.as_ref() }
    }

    /// Uninitialised memory of at least one word, at an address below 2^48.
    #[inline]
    pub(crate) fn allocate(self, words: usize) -> NonNull<u64> {
        let Some(list) = self.state().free.get(words) else { return self.allocate_large(words) };
        list.pop().unwrap_or_else(|| self.refill(words))
    }

    /// # Safety
    /// `cell` came from `allocate(words)` on this thread and is not used again.
    #[inline]
    pub(crate) unsafe fn release(self, cell: NonNull<u64>, words: usize) {
        // SAFETY: as promised.
        unsafe {
            match self.state().free.get(words) {
                Some(list) => list.push(cell),
                None => self.release_large(cell, words),
            }
        }
    }

    /// Moves a cell to one of more words.
    ///
    /// # Safety
    /// As for [`Heap::release`].
    pub(crate) unsafe fn enlarge(self, cell: NonNull<u64>, words: usize, new_words: usize) -> NonNull<u64> {
        // SAFETY: both cells have at least `words` words, and the caller gives up the old one.
        unsafe {
            if words > LARGEST_CLASS {
                self.charge((new_words - words) * 8);
                return large_cell(block_of(cell).enlarge(large_layout(words), large_layout(new_words)));
            }
            let larger = self.allocate(new_words);
            cell.copy_to_nonoverlapping(larger, words);
            self.release(cell, words);
            larger
        }
    }

    #[cold]
    fn allocate_large(self, words: usize) -> NonNull<u64> {
        self.charge(words * 8);
        // SAFETY: the block has that layout.
        unsafe { large_cell(Block::new(large_layout(words))) }
    }

    /// # Safety
    /// As for [`Heap::release`].
    #[cold]
    unsafe fn release_large(self, cell: NonNull<u64>, words: usize) {
        self.refund(words * 8);
        // SAFETY: `allocate_large` used this layout.
        unsafe { block_of(cell).free(large_layout(words)) };
    }

    /// Returns one of the new cells.
    #[cold]
    #[inline(never)]
    fn refill(self, words: usize) -> NonNull<u64> {
        let state = self.state();
        let batch = (2 * usize::from(state.batches[words].get())).clamp(BATCH.0, BATCH.1);
        state.batches[words].set(batch as u16);
        let count = batch.div_ceil(words);
        state.arenas.borrow_mut().give(&state.free[words], words, count);
        self.charge(count * words * 8);
        state.free[words].pop().expect("the list was just filled")
    }

    /// Counts memory that terms own elsewhere. Passing the budget interrupts the goal at its next check.
    pub fn charge(self, bytes: usize) {
        let state = self.state();
        state.used.set(state.used.get() + bytes);
        if self.exhausted() {
            state.limit.store(INTERRUPT, Relaxed);
            state.on_exhaustion.get()();
        }
    }

    /// A late state is also given back what an earlier one was charged for.
    pub fn refund(self, bytes: usize) {
        self.state().used.set(self.used().saturating_sub(bytes));
    }

    /// The bytes that are charged for, which include the cells in the free lists.
    pub fn used(self) -> usize {
        self.state().used.get()
    }

    /// The same with the free cells that have been recalled.
    pub(crate) fn held(self) -> usize {
        self.used() + self.state().arenas.borrow().spare_bytes()
    }

    /// Empties the free lists, so that a cell is charged for when it is next used, as if it were new. Takes time in
    /// proportion to the cells that were freed since the last call.
    pub(crate) fn recall(self) {
        let (state, arenas) = (self.state(), &mut *self.state().arenas.borrow_mut());
        self.refund(state.free.iter().enumerate().map(|(words, list)| arenas.take_back(list, words)).sum());
        state.batches.iter().for_each(|batch| batch.set(0));
    }

    /// Gives arenas without a live cell back to the system. Takes time in proportion to the free cells.
    pub fn trim(self) {
        self.recall();
        self.state().arenas.borrow_mut().trim();
        system::return_free_memory();
    }

    pub(crate) fn budget(self) -> usize {
        self.state().budget.get()
    }

    /// Returns the budget that held before.
    pub(crate) fn set_budget(self, bytes: usize) -> usize {
        self.state().budget.replace(bytes)
    }

    pub(crate) fn exhausted(self) -> bool {
        self.used() > self.budget()
    }

    /// Sets what is called whenever the heap grows beyond its budget.
    pub(crate) fn on_exhaustion(self, make_way: fn()) {
        self.state().on_exhaustion.set(make_way);
    }

    /// The lowest address the stack may reach before the engine is asked: 0 outside a goal. Another thread
    /// stores [`INTERRUPT`] here to get the engine's attention.
    #[inline(always)]
    pub(crate) fn limit(&self) -> &AtomicUsize {
        &self.state().limit
    }
}

/// The words before a large cell, the first of which says where its block is from. With so many, the items of an array
/// that glibc has mapped begin a cache line.
const LEAD: usize = 4;

fn large_layout(words: usize) -> Layout {
    Layout::array::<u64>(words.saturating_add(LEAD)).expect("a term is smaller than the address space")
}

/// # Safety
/// The block has a [`large_layout`].
unsafe fn large_cell(block: Block) -> NonNull<u64> {
    // SAFETY: as promised.
    unsafe {
        block.start.write(block.is_mapped.into());
        block.start.add(LEAD)
    }
}

/// # Safety
/// The cell is from [`large_cell`].
unsafe fn block_of(cell: NonNull<u64>) -> Block {
    // SAFETY: as promised.
    unsafe { Block { start: cell.sub(LEAD), is_mapped: cell.sub(LEAD).read() != 0 } }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where thread-locals are keyed, the cache may be reset before or after any other destructor.
    #[test]
    fn the_state_outlives_its_cache() {
        let cell = Heap::current().allocate(3);
        let used = Heap::current().used();
        CURRENT.set(None);
        // SAFETY: the cell has that size.
        unsafe { Heap::current().release(cell, 3) };
        assert_eq!(Heap::current().used(), used);
        Heap::current().trim();
        assert_eq!(Heap::current().held(), 0);
    }
}
