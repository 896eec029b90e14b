//! The blocks that small cells are carved from, and the free cells that nobody is charged for.
#![allow(unsafe_code)]

use super::system::{Block, HUGE_PAGE};
use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::{Mutex, PoisonError};

/// Cells of more words than this are blocks of their own.
pub const LARGEST_CLASS: usize = 72;
const FIRST_ARENA: usize = 256 << 10;

/// Free cells of one size, each linked to the next by its first word.
#[derive(Default)]
pub struct FreeList(Cell<Option<NonNull<u64>>>);

impl FreeList {
    #[inline(always)]
    pub fn pop(&self) -> Option<NonNull<u64>> {
        let cell = self.0.get()?;
        // SAFETY: `push` wrote the link.
        self.0.set(unsafe { cell.cast().read() });
        Some(cell)
    }

    /// # Safety
    /// The cell has the list's size, and is not used again until it is popped.
    #[inline(always)]
    pub unsafe fn push(&self, cell: NonNull<u64>) {
        // SAFETY: the cell is ours and has at least one word.
        unsafe { cell.cast().write(self.0.replace(Some(cell))) };
    }

    fn cells(&self) -> impl Iterator<Item = NonNull<u64>> + use<> {
        // SAFETY: `push` wrote the link. It is read before its cell is yielded, so that may be relinked.
        std::iter::successors(self.0.get(), |cell| unsafe { cell.cast().read() })
    }

    /// Moves up to `most` cells to the front of a list of the same size, in their order, and counts them.
    fn move_to(&self, other: &FreeList, most: usize) -> usize {
        let Some((index, last)) = self.cells().take(most).enumerate().last() else { return 0 };
        // SAFETY: the cell is free, and its first word is a link.
        self.0.set(unsafe { last.cast().replace(other.0.replace(self.0.get())) });
        index + 1
    }
}

struct Arena {
    block: Block,
    layout: Layout,
    carved_words: usize,
    /// Those of them that are not known to be free.
    live_words: usize,
}

// SAFETY: another thread only counts an arena's cells, and frees it once none is in use.
unsafe impl Send for Arena {}

/// The arenas of threads that have ended or are ending, by address. A term in a thread-local may be dropped after
/// its thread's heap is.
static ORPHANS: Mutex<Vec<Arena>> = Mutex::new(Vec::new());

pub struct Arenas {
    /// Cells are carved from the last.
    arenas: Vec<Arena>,
    spare: [FreeList; LARGEST_CLASS + 1],
    spare_words: usize,
}

impl Arenas {
    pub fn new() -> Arenas {
        Arenas { arenas: Vec::new(), spare: std::array::from_fn(|_| FreeList::default()), spare_words: 0 }
    }

    pub fn spare_bytes(&self) -> usize {
        self.spare_words * 8
    }

    /// Adds so many cells to a list of cells of so many words.
    pub fn give(&mut self, list: &FreeList, words: usize, count: usize) {
        let reused = self.spare[words].move_to(list, count);
        self.spare_words -= reused * words;
        if reused < count {
            let batch = self.carve((count - reused) * words);
            // SAFETY: the batch has so many cells.
            (0..count - reused).rev().for_each(|index| unsafe { list.push(batch.add(index * words)) });
        }
    }

    /// Takes all cells of a list, and returns their bytes.
    pub fn take_back(&mut self, list: &FreeList, words: usize) -> usize {
        let taken = list.move_to(&self.spare[words], usize::MAX) * words;
        self.spare_words += taken;
        taken * 8
    }

    fn carve(&mut self, words: usize) -> NonNull<u64> {
        if self.arenas.last().is_none_or(|arena| (arena.carved_words + words) * 8 > arena.layout.size()) {
            let (bytes, alignment) = if self.arenas.len() < 4 { (FIRST_ARENA, 64) } else { (HUGE_PAGE, HUGE_PAGE) };
            let layout = Layout::from_size_align(bytes, alignment).expect("they are powers of two");
            self.arenas.push(Arena { block: Block::new(layout), layout, carved_words: 0, live_words: 0 });
        }
        let arena = self.arenas.last_mut().expect("one was just added");
        arena.carved_words += words;
        // SAFETY: the arena had room for the words.
        unsafe { arena.block.start.add(arena.carved_words - words) }
    }

    /// Frees the arenas all of whose cells are spare.
    pub fn trim(&mut self) {
        self.arenas.iter_mut().for_each(|arena| arena.live_words = arena.carved_words);
        discount(&mut self.arenas, &self.spare);
        if self.arenas.iter().all(|arena| arena.live_words > 0) {
            return;
        }
        let mut home = 0;
        for (words, list) in self.spare.iter().enumerate() {
            for cell in FreeList(Cell::new(list.0.take())).cells() {
                if holder(&mut self.arenas, &mut home, cell).is_some_and(|arena| arena.live_words == 0) {
                    self.spare_words -= words;
                } else {
                    // SAFETY: the cell is free, of this size, and in no list.
                    unsafe { list.push(cell) };
                }
            }
        }
        free_unused(&mut self.arenas);
    }
}

impl Drop for Arenas {
    fn drop(&mut self) {
        self.arenas.iter_mut().for_each(|arena| arena.live_words = arena.carved_words);
        let has_strays = discount(&mut self.arenas, &self.spare);
        if has_strays || self.arenas.iter().any(|arena| arena.live_words > 0) {
            let mut orphans = ORPHANS.lock().unwrap_or_else(PoisonError::into_inner);
            discount(&mut orphans, &self.spare);
            orphans.append(&mut self.arenas);
            free_unused(&mut orphans);
        }
        free_unused(&mut self.arenas);
    }
}

/// Counts the cells of these lists as free. True if some belong to none of the arenas.
fn discount(arenas: &mut [Arena], lists: &[FreeList]) -> bool {
    arenas.sort_unstable_by_key(|arena| arena.block.start);
    let (mut home, mut has_strays) = (0, false);
    for (words, list) in lists.iter().enumerate() {
        for cell in list.cells() {
            match holder(arenas, &mut home, cell) {
                Some(arena) => arena.live_words -= words,
                None => has_strays = true,
            }
        }
    }
    has_strays
}

/// Tries the arena numbered `guess` first, since neighbours in a list are mostly neighbours in memory.
fn holder<'a>(sorted: &'a mut [Arena], guess: &mut usize, cell: NonNull<u64>) -> Option<&'a mut Arena> {
    let holds = |arena: &Arena| cell.addr().get().wrapping_sub(arena.block.start.addr().get()) < arena.layout.size();
    if !sorted.get(*guess).is_some_and(holds) {
        *guess = sorted.partition_point(|arena| arena.block.start <= cell).checked_sub(1)?;
    }
    Some(&mut sorted[*guess]).filter(|arena| holds(arena))
}

fn free_unused(arenas: &mut Vec<Arena>) {
    // SAFETY: every cell of the arena is free, and no list that holds one is read again.
    arenas.extract_if(.., |arena| arena.live_words == 0).for_each(|arena| unsafe { arena.block.free(arena.layout) });
}
