//! What goals do to the process around them. Each test runs in a process of its own.

use cadmium_runtime::{Error, Limits, Term};
use embedding_tests::host;
use rustix::process::{setrlimit, waitpid, Pid, Resource, Rlimit, WaitOptions};
use std::cell::RefCell;
use std::process::Command;
use std::sync::{mpsc, Barrier};
use std::time::Duration;

const MIB: u64 = 1 << 20;

fn alone(test: impl FnOnce()) {
    if std::env::var_os("CADMIUM_TEST_ALONE").is_some() {
        return test();
    }
    let name = std::thread::current().name().unwrap().to_owned();
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.args(["--exact", &name]).env("CADMIUM_TEST_ALONE", "1").env("MALLOC_ARENA_MAX", "1").output();
    let said = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(said.contains("1 passed"), "{said}");
}

/// The bytes of a field of the process's status.
fn status(field: &str) -> u64 {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    let kib = text.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse::<u64>().ok());
    kib.unwrap() << 10
}

#[test]
fn a_term_in_a_thread_local_leaks_nothing() {
    thread_local!(static CACHE: RefCell<Vec<Term>> = const { RefCell::new(Vec::new()) });
    let work = || CACHE.with_borrow_mut(|cache| cache.push(host::normalise(&"upto(10000)".parse().unwrap()).unwrap()));
    let run_threads = |count| (0..count).for_each(|_| std::thread::spawn(work).join().unwrap());
    alone(|| {
        run_threads(10);
        let before = status("VmRSS:");
        run_threads(200);
        assert!(status("VmRSS:") < before + 4 * MIB);
    });
}

#[test]
fn the_stack_of_an_inner_goal_is_given_back() {
    alone(|| {
        assert_eq!(host::normalise_str(r#"again("depth(3000000)")"#).unwrap(), "3000000");
        assert!(status("VmHWM:") > 80 * MIB && status("VmRSS:") < 40 * MIB);
    });
}

#[test]
fn a_stack_is_not_committed_before_it_is_used() {
    alone(|| {
        host::normalise_str("f(a)").unwrap();
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let values = |field| maps.lines().filter_map(move |line| line.strip_prefix(field));
        let is_huge = |size: &str| size.trim_end_matches("kB").trim().parse::<u64>().unwrap() << 10 > 1024 * MIB;
        let huge: Vec<_> = values("Size:").zip(values("VmFlags:")).filter(|(size, _)| is_huge(size)).collect();
        assert!(matches!(huge[..], [(_, flags)] if !flags.contains(" ac")), "{huge:?}");
    });
}

#[test]
fn idle_threads_leave_the_addresses_to_the_host() {
    alone(|| {
        setrlimit(Resource::As, Rlimit { current: Some(2048 * MIB), maximum: None }).unwrap();
        let (barrier, (sender, results)) = (Barrier::new(17), mpsc::channel());
        let (results, has_room) = std::thread::scope(|scope| {
            let call = |_| {
                scope.spawn(|| (sender.send(host::normalise_str("f(a)")), barrier.wait()));
                results.recv().unwrap()
            };
            let outcome = ((0..16).map(call).collect::<Vec<_>>(), Vec::<u8>::new().try_reserve(1 << 30).is_ok());
            barrier.wait();
            outcome
        });
        assert!(has_room && results.iter().all(|result| result.as_deref() == Ok("b")), "{results:?}");
    });
}

#[test]
fn time_runs_out_in_the_child_of_a_fork() {
    extern "C" {
        fn fork() -> i32;
        fn alarm(seconds: u32) -> u32;
        fn _exit(status: i32) -> !;
    }
    let brief = Duration::from_millis(20);
    let times_out = || host::normalise_str_with("spin(0)", Limits::new().timeout(brief)) == Err(Error::Timeout(brief));
    alone(|| {
        assert!(times_out());
        // SAFETY: the child uses only the allocator and the runtime, and leaves without running destructors.
        let child = unsafe {
            let child = fork();
            if child == 0 {
                alarm(60);
                _exit(i32::from(!times_out()));
            }
            child
        };
        assert_eq!(waitpid(Pid::from_raw(child), WaitOptions::empty()).unwrap().unwrap().1.exit_status(), Some(0));
    });
}

#[test]
fn reading_a_goal_is_within_its_limits() {
    alone(|| {
        let (small, brief) = (1 << 20, Duration::from_millis(10));
        for goal in ["9".repeat(8 << 20), format!("[{}a]", "a,".repeat(4 << 20)), "(".repeat(8 << 20)] {
            assert_eq!(
                host::normalise_str_with(&goal, Limits::new().max_memory(small)),
                Err(Error::OutOfMemory(small))
            );
            assert_eq!(host::normalise_str_with(&goal, Limits::new().timeout(brief)), Err(Error::Timeout(brief)));
        }
        assert!(status("VmHWM:") < 150 * MIB);
    });
}
