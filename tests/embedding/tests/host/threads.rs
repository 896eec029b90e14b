//! What a thread leaves behind.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// The bytes that watched threads have allocated and not freed.
static HELD: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static IS_WATCHED: Cell<bool> = const { Cell::new(false) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        IS_WATCHED.get().then(|| HELD.fetch_add(layout.size() as isize, Relaxed));
        System.alloc(layout)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        IS_WATCHED.get().then(|| HELD.fetch_sub(layout.size() as isize, Relaxed));
        System.dealloc(memory, layout);
    }
}

#[test]
fn a_thread_gives_back_the_memory_of_its_constants() {
    let greet = || assert_eq!(embedding_tests::host::normalise_str("greeting").unwrap(), "hello(\"world\")");
    // The program's tables are built once, and stay.
    greet();
    let thread = std::thread::spawn(move || {
        IS_WATCHED.set(true);
        greet();
    });
    thread.join().unwrap();
    assert!(HELD.load(Relaxed) < 4096, "{HELD:?}");
}
