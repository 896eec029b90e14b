//! What a thread leaves behind.

use cadmium_runtime::Term;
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

#[test]
fn a_goal_can_run_while_its_thread_ends() {
    struct Last(std::sync::mpsc::Sender<String>, Option<Term>);
    impl Drop for Last {
        fn drop(&mut self) {
            let goal = Term::compound("f", self.1.take());
            self.0.send(embedding_tests::host::normalise(&goal).unwrap().to_string()).unwrap();
        }
    }
    thread_local!(static LAST: Cell<Option<Last>> = const { Cell::new(None) });
    let (sender, results) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        // Destructors run in the reverse order of first use.
        LAST.take();
        LAST.set(Some(Last(sender, embedding_tests::host::normalise(&"upto(3)".parse().unwrap()).ok())));
    });
    assert_eq!(results.recv().unwrap(), "f([3, 2, 1])");
}

#[test]
fn a_deep_term_needs_little_of_the_callers_stack() {
    let work = || {
        for name in ["h", "+"] {
            let wrap = |term, _| Term::compound(name, [Term::compound("g", [term]), Term::atom("z")]);
            let [a, b] = [(); 2].map(|()| (0..20_000).fold(Term::atom("a"), wrap));
            assert!(a == b && a.cmp(&b).is_eq() && a.to_string() == b.to_string());
            assert!(embedding_tests::host::normalise(&a).unwrap() == b);
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}
