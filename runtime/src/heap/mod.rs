//! The thread's memory: free lists by cell size, the byte count, and the one limit that all checks compare against.
#![allow(unsafe_code)]

mod array;
mod stack;

pub use array::Array;
pub use stack::{Depth, Stack};

use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Cells of more words than this come from the system allocator.
const LARGEST_CLASS: usize = 72;
/// A free list is refilled with about this many words.
const BATCH: usize = 512;
const FIRST_ARENA: usize = 256 << 10;
const ARENA: usize = 2 << 20;

/// A stack limit that no stack pointer is above, so that the next check takes the slow path.
pub const INTERRUPT: usize = usize::MAX;

/// Has no destructor, so that it outlives any term in another thread-local.
struct State {
    free: [Cell<*mut u64>; LARGEST_CLASS + 1],
    limit: AtomicUsize,
    used: Cell<usize>,
    budget: Cell<usize>,
}

struct Arena {
    start: NonNull<u64>,
    layout: Layout,
    carved_words: usize,
}

/// In allocation order; cells are carved from the last.
struct Arenas(Vec<Arena>);

thread_local! {
    static STATE: State = const {
        State {
            free: [const { Cell::new(ptr::null_mut()) }; LARGEST_CLASS + 1],
            limit: AtomicUsize::new(0),
            used: Cell::new(0),
            budget: Cell::new(usize::MAX),
        }
    };
    static ARENAS: RefCell<Arenas> = const { RefCell::new(Arenas(Vec::new())) };
}

/// A handle on this thread's memory.
#[derive(Clone, Copy)]
pub struct Heap(NonNull<State>, PhantomData<*const ()>);

impl Heap {
    #[inline]
    pub fn current() -> Heap {
        Heap(STATE.with(|state| NonNull::from(state)), PhantomData)
    }

    #[inline]
    fn state(&self) -> &State {
        // SAFETY: the handle cannot leave the thread, and the state is never destroyed while the thread runs.
        unsafe { self.0.as_ref() }
    }

    /// Uninitialised memory of at least one word, at an address below 2^48.
    #[inline]
    pub(crate) fn allocate(self, words: usize) -> NonNull<u64> {
        let Some(list) = self.state().free.get(words) else { return self.allocate_large(words) };
        let cell = NonNull::new(list.get()).unwrap_or_else(|| self.refill(words));
        // SAFETY: the first word of a free cell links to the next.
        list.set(unsafe { cell.cast::<*mut u64>().read() });
        cell
    }

    /// # Safety
    /// `cell` came from `allocate(words)` on this thread and is not used again.
    #[inline]
    pub(crate) unsafe fn release(self, cell: NonNull<u64>, words: usize) {
        if let Some(list) = self.state().free.get(words) {
            // SAFETY: the cell is ours and has at least one word.
            unsafe { cell.cast::<*mut u64>().write(list.replace(cell.as_ptr())) };
        } else {
            self.refund(words * 8);
            // SAFETY: `allocate_large` used this layout.
            unsafe { alloc::dealloc(cell.as_ptr().cast(), large_layout(words)) };
        }
    }

    /// Moves a cell to one of more words.
    ///
    /// # Safety
    /// As for [`Heap::release`].
    pub(crate) unsafe fn enlarge(self, cell: NonNull<u64>, words: usize, new_words: usize) -> NonNull<u64> {
        if words > LARGEST_CLASS {
            self.charge((new_words - words) * 8);
            let layout = large_layout(new_words);
            // SAFETY: the old layout is the cell's, and the new size is that of a valid layout.
            return checked(
                unsafe { alloc::realloc(cell.as_ptr().cast(), large_layout(words), layout.size()) },
                layout,
            );
        }
        let larger = self.allocate(new_words);
        // SAFETY: both cells have at least `words` words, and the caller gives up the old one.
        unsafe {
            cell.copy_to_nonoverlapping(larger, words);
            self.release(cell, words);
        }
        larger
    }

    #[cold]
    fn allocate_large(self, words: usize) -> NonNull<u64> {
        let layout = large_layout(words);
        self.charge(layout.size());
        // SAFETY: the size is not zero.
        checked(unsafe { alloc::alloc(layout) }, layout)
    }

    /// Returns the head of a new list of free cells.
    #[cold]
    #[inline(never)]
    fn refill(self, words: usize) -> NonNull<u64> {
        let count = BATCH / words;
        // While the thread ends the arenas may be gone; the few cells needed then are not given back.
        let batch = ARENAS
            .try_with(|arenas| arenas.borrow_mut().carve(self, count * words))
            .unwrap_or_else(|_| self.allocate_large(BATCH));
        for index in 0..count {
            // SAFETY: the batch has `count` cells.
            unsafe {
                let cell = batch.add(index * words);
                let next = if index + 1 < count { cell.add(words).as_ptr() } else { ptr::null_mut() };
                cell.cast::<*mut u64>().write(next);
            }
        }
        batch
    }

    /// Counts memory that terms own elsewhere. Passing the budget interrupts the goal at its next check.
    pub fn charge(self, bytes: usize) {
        let state = self.state();
        state.used.set(state.used.get() + bytes);
        if self.exhausted() {
            state.limit.store(INTERRUPT, Relaxed);
            crate::engine::retreat::release_stack();
        }
    }

    pub fn refund(self, bytes: usize) {
        self.state().used.set(self.used() - bytes);
    }

    /// Bytes taken from the system, free cells included.
    pub fn used(self) -> usize {
        self.state().used.get()
    }

    pub fn budget(self) -> usize {
        self.state().budget.get()
    }

    /// Returns the budget that held before.
    pub fn set_budget(self, bytes: usize) -> usize {
        self.state().budget.replace(bytes)
    }

    pub fn exhausted(self) -> bool {
        self.used() > self.budget()
    }

    /// The lowest address the stack may reach before the engine is asked: 0 outside a goal. Another thread
    /// stores [`INTERRUPT`] here to get the engine's attention.
    #[inline]
    pub(crate) fn limit(&self) -> &AtomicUsize {
        &self.state().limit
    }

    /// Thread-locals are dropped in the reverse order of their first use. The terms in one that is first used after
    /// this are thus freed in time for their arenas to be given back.
    pub(crate) fn outlive_later_thread_locals() {
        let _ = ARENAS.try_with(|_| ());
    }

    /// Leaves the arenas to the end of the process, so that the thread spends no time on them when it ends.
    pub fn keep_for_ever(self) {
        let _ = ARENAS.try_with(|arenas| std::mem::take(&mut arenas.borrow_mut().0).leak().len());
    }

    /// Gives arenas without a live cell back to the system. Takes time in proportion to the free cells.
    pub fn trim(self) {
        let _ = ARENAS.try_with(|arenas| arenas.borrow_mut().trim(self));
    }
}

/// Asks for one page fault in 512 for a buffer that is large enough to be a mapping of its own.
pub fn advise_huge_pages(buffer: &Vec<u8>) {
    if buffer.capacity() >= 2 * ARENA {
        #[cfg(target_os = "linux")]
        // SAFETY: the advice changes no contents. It starts at the page of the allocator's header, to keep the mapping whole.
        unsafe {
            let offset = buffer.as_ptr().addr() % 4096;
            let start = buffer.as_ptr().wrapping_sub(offset).cast_mut();
            libc::madvise(start.cast(), offset + buffer.capacity(), libc::MADV_HUGEPAGE);
        }
    }
}

/// Starts to bring an item into the cache, without waiting for it.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the instruction changes nothing, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(ptr::from_ref(item).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

fn large_layout(words: usize) -> Layout {
    Layout::array::<u64>(words).expect("a term is smaller than the address space")
}

fn checked(memory: *mut u8, layout: Layout) -> NonNull<u64> {
    // A term keeps its address in 48 bits.
    match NonNull::new(memory) {
        Some(memory) if (memory.addr().get() as u64 + layout.size() as u64) >> 48 == 0 => {
            prefer_huge_pages(memory, layout.size());
            memory.cast()
        }
        _ => alloc::handle_alloc_error(layout),
    }
}

/// Lookups in a large term miss the TLB as often as the cache, and each small page costs a fault.
fn prefer_huge_pages(memory: NonNull<u8>, bytes: usize) {
    #[cfg(target_os = "linux")]
    if bytes >= ARENA {
        let offset = memory.addr().get() % 4096;
        // SAFETY: the advice changes no contents, also not of the neighbours that share the first and last page.
        unsafe { libc::madvise(memory.as_ptr().wrapping_sub(offset).cast(), bytes + offset, libc::MADV_HUGEPAGE) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (memory, bytes);
}

impl Arenas {
    fn carve(&mut self, heap: Heap, words: usize) -> NonNull<u64> {
        if self.0.last().is_none_or(|arena| (arena.carved_words + words) * 8 > arena.layout.size()) {
            let arena = Arena::new(if self.0.len() < 4 { FIRST_ARENA } else { ARENA });
            heap.charge(arena.layout.size());
            self.0.push(arena);
        }
        let arena = self.0.last_mut().expect("one was just added");
        arena.carved_words += words;
        // SAFETY: the arena had room for the words.
        unsafe { arena.start.add(arena.carved_words - words) }
    }

    fn trim(&mut self, heap: Heap) {
        if self.0.is_empty() {
            return;
        }
        self.0.sort_unstable_by_key(|arena| arena.start);
        let arenas = &self.0;
        // Neighbours in a list are mostly neighbours in memory.
        let last = Cell::new(0);
        let home = |cell: *mut u64| {
            let holds = |arena: &Arena| cell.addr().wrapping_sub(arena.start.addr().get()) < arena.layout.size();
            if !arenas.get(last.get()).is_some_and(holds) {
                last.set(arenas.partition_point(|arena| arena.start.as_ptr() <= cell).checked_sub(1)?);
            }
            holds(&arenas[last.get()]).then(|| last.get())
        };
        // SAFETY: the first word of a free cell links to the next.
        let next = |cell: *mut u64| unsafe { cell.cast::<*mut u64>().read() };
        let cells =
            |first: *mut u64| std::iter::successors(NonNull::new(first), move |cell| NonNull::new(next(cell.as_ptr())));

        let mut live: Vec<usize> = arenas.iter().map(|arena| arena.carved_words).collect();
        for (words, list) in heap.state().free.iter().enumerate() {
            cells(list.get()).filter_map(|cell| home(cell.as_ptr())).for_each(|index| live[index] -= words);
        }
        for (words, list) in heap.state().free.iter().enumerate() {
            // `successors` reads a link before it yields the cell, so relinking the cell is harmless.
            for cell in cells(list.replace(ptr::null_mut())) {
                if home(cell.as_ptr()).is_none_or(|index| live[index] > 0) {
                    // SAFETY: the cell is free, of this size, and in no list.
                    unsafe { heap.release(cell, words) };
                }
            }
        }
        let mut live = live.into_iter();
        self.0.retain(|arena| {
            let keep = live.next() != Some(0);
            if !keep {
                heap.refund(arena.layout.size());
                // SAFETY: every cell of the arena was free, and none is in a list any more.
                unsafe { alloc::dealloc(arena.start.as_ptr().cast(), arena.layout) };
            }
            keep
        });
    }
}

impl Drop for Arenas {
    /// An arena that still holds a live cell stays: its term may be in a thread-local that is dropped later.
    fn drop(&mut self) {
        self.trim(Heap::current());
    }
}

impl Arena {
    fn new(bytes: usize) -> Arena {
        let layout = Layout::from_size_align(bytes, if bytes == ARENA { ARENA } else { 64 }).expect("powers of two");
        // SAFETY: the size is not zero.
        let start = checked(unsafe { alloc::alloc(layout) }, layout);
        Arena { start, layout, carved_words: 0 }
    }
}
