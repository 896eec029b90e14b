//! What is asked of the allocator, the operating system and the processor.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::ptr::NonNull;
use std::sync::OnceLock;

pub const HUGE_PAGE: usize = 2 << 20;

/// Memory at addresses below 2^48, which is all that a term has room for.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub start: NonNull<u64>,
    /// It is not the allocator's, whose addresses have a tag in their top byte on some systems.
    pub is_mapped: bool,
}

impl Block {
    /// The size must not be zero.
    pub fn new(layout: Layout) -> Block {
        assert!(layout.size() > 0);
        // SAFETY: the size is not zero, and the memory is new.
        unsafe { Block::adopt(alloc::alloc(layout), layout, 0) }
    }

    /// # Safety
    /// As for [`Block::free`]. The new layout is larger, with the same alignment.
    pub unsafe fn enlarge(self, layout: Layout, larger: Layout) -> Block {
        // SAFETY: the old memory is given up once its contents are in the new.
        unsafe {
            if self.is_mapped {
                return Block::mapped(larger).filled_from(self, layout, layout.size());
            }
            Block::adopt(alloc::realloc(self.start.as_ptr().cast(), layout, larger.size()), larger, layout.size())
        }
    }

    /// # Safety
    /// The block has this layout, and is not used again.
    pub unsafe fn free(self, layout: Layout) {
        // SAFETY: it goes back to where it came from.
        unsafe {
            #[cfg(unix)]
            if self.is_mapped {
                libc::munmap(self.start.as_ptr().cast(), layout.size());
                return;
            }
            alloc::dealloc(self.start.as_ptr().cast(), layout);
        }
    }

    /// # Safety
    /// `memory` is null or the allocator's, of this layout, and has so many bytes worth keeping.
    unsafe fn adopt(memory: *mut u8, layout: Layout, filled: usize) -> Block {
        let Some(start) = NonNull::new(memory) else { alloc::handle_alloc_error(layout) };
        let block = Block { start: start.cast(), is_mapped: false };
        if (memory.addr() as u64 + layout.size() as u64) >> 48 != 0 {
            // SAFETY: as promised.
            return unsafe { Block::mapped(layout).filled_from(block, layout, filled) };
        }
        prefer_huge_pages(memory, layout.size());
        block
    }

    /// # Safety
    /// As for [`Block::free`] of `old`, and both blocks have so many bytes.
    unsafe fn filled_from(self, old: Block, layout: Layout, bytes: usize) -> Block {
        // SAFETY: as promised.
        unsafe {
            old.start.cast::<u8>().copy_to_nonoverlapping(self.start.cast(), bytes);
            old.free(layout);
        }
        self
    }

    /// A system gives out higher addresses only to those who ask for them.
    #[cold]
    fn mapped(layout: Layout) -> Block {
        #[cfg(unix)]
        {
            let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
            // SAFETY: a new mapping touches no other memory.
            let memory = unsafe { libc::mmap(std::ptr::null_mut(), layout.size(), access, kind, -1, 0) };
            if let Some(start) = NonNull::new(memory).filter(|_| memory != libc::MAP_FAILED) {
                return Block { start: start.cast(), is_mapped: true };
            }
        }
        alloc::handle_alloc_error(layout)
    }
}

/// Lookups in a large term miss the TLB as often as the cache, and each small page costs a fault.
pub fn prefer_huge_pages(memory: *const u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    if bytes >= HUGE_PAGE {
        let offset = memory.addr() % 4096;
        // SAFETY: the advice changes no contents, also not of the neighbours that share the first and last page.
        unsafe { libc::madvise(memory.wrapping_sub(offset).cast_mut().cast(), bytes + offset, libc::MADV_HUGEPAGE) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (memory, bytes);
}

/// Asks the allocator to let go of what has been freed.
pub(super) fn return_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this touches only free memory.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Whether this is known to be the first thread, whose end is the process's.
pub(super) fn is_main_thread() -> bool {
    #[cfg(target_os = "linux")]
    // SAFETY: both calls only read an id.
    return unsafe { libc::syscall(libc::SYS_gettid) == libc::getpid() as libc::c_long };
    #[cfg(target_os = "macos")]
    // SAFETY: the call only reads a flag.
    return unsafe { libc::pthread_main_np() == 1 };
    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    false
}

/// What `ulimit -v` or `ulimit -d` allows.
pub fn address_limit() -> Option<usize> {
    static LIMIT: OnceLock<Option<usize>> = OnceLock::new();
    #[cfg(target_os = "linux")]
    let read = || {
        let limit_of = |resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: the call writes only to `limit`.
            let known = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
            usize::try_from(limit.rlim_cur).ok().filter(|_| known && limit.rlim_cur != libc::RLIM_INFINITY)
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit_of).min()
    };
    #[cfg(not(target_os = "linux"))]
    let read = || None;
    *LIMIT.get_or_init(read)
}

/// A bit for each of the words that equals `wanted`. The compiler does not find these instructions by itself.
#[inline(always)]
pub fn equal_words(words: &[u32; 4], wanted: u32) -> u32 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has the instructions, and the load reads just the array.
    unsafe {
        use std::arch::x86_64::{_mm_castsi128_ps, _mm_cmpeq_epi32, _mm_loadu_si128, _mm_movemask_ps, _mm_set1_epi32};
        let equal = _mm_cmpeq_epi32(_mm_loadu_si128(words.as_ptr().cast()), _mm_set1_epi32(wanted.cast_signed()));
        _mm_movemask_ps(_mm_castsi128_ps(equal)).cast_unsigned()
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    (0..4).fold(0, |equal, index| equal | u32::from(words[index] == wanted) << index)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_mapped_block_is_low_and_keeps_its_contents_when_it_grows() {
        let [small, large] = [1000, 100_000].map(|words| Layout::array::<u64>(words).unwrap());
        // SAFETY: each access is within the block's layout, and each block is given up once.
        unsafe {
            let allocated = Block::new(small);
            allocated.start.add(999).write(7);
            let block = Block::mapped(small).filled_from(allocated, small, small.size()).enlarge(small, large);
            block.start.add(99_999).write(8);
            assert!(block.is_mapped && block.start.addr().get() as u64 >> 48 == 0);
            assert_eq!(block.start.add(999).read(), 7);
            block.free(large);
        }
    }
}
