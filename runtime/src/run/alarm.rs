//! One thread for the whole process, which gets a goal's attention at a given time.
#![allow(unsafe_code)]

use crate::memory::{Heap, INTERRUPT};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

struct Request {
    number: u64,
    due: Instant,
    period: Option<Duration>,
    /// The [`Heap::limit`] of the thread that asked.
    limit: AtomicPtr<AtomicUsize>,
}

#[derive(Default)]
struct Schedule {
    requests: Vec<Request>,
    issued: u64,
    /// When the thread wakes of its own accord. Most requests are withdrawn before that, and need not wake it.
    wakes: Option<Instant>,
}

#[derive(Default)]
struct Timer {
    schedule: Mutex<Schedule>,
    earlier: Condvar,
    started: AtomicBool,
}

/// Null or a leaked box. The child of a `fork` has no thread for it, and perhaps a held lock, so it makes another.
static TIMER: AtomicPtr<Timer> = AtomicPtr::new(ptr::null_mut());

impl Timer {
    fn current() -> &'static Timer {
        if TIMER.load(SeqCst).is_null() {
            forget_timer_after_fork();
            // The loser of a race leaks a few words.
            let _ = TIMER.compare_exchange(ptr::null_mut(), Box::into_raw(Box::default()), SeqCst, SeqCst);
        }
        // SAFETY: it is not null now, since only a child's one thread resets it, and no timer is ever freed.
        unsafe { &*TIMER.load(SeqCst) }
    }

    fn schedule(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ring(&self) {
        let mut schedule = self.schedule();
        loop {
            let now = Instant::now();
            schedule.requests.retain_mut(|request| {
                if request.due > now {
                    return true;
                }
                // SAFETY: the thread that owns the limit is inside `during`, which withdraws the request under this
                // lock. Like `thread::scope`, this takes it that no thread ends without leaving its frames.
                unsafe { &*request.limit.load(SeqCst) }.store(INTERRUPT, SeqCst);
                request.period.inspect(|&period| request.due = now + period).is_some()
            });
            let promised = schedule.wakes.filter(|&wakes| wakes > now);
            schedule.wakes = schedule.requests.iter().map(|request| request.due).chain(promised).min();
            schedule = match schedule.wakes.map(|wakes| wakes - now) {
                Some(wait) => self.earlier.wait_timeout(schedule, wait).unwrap_or_else(PoisonError::into_inner).0,
                None => self.earlier.wait(schedule).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }
}

fn forget_timer_after_fork() {
    static ARRANGED: AtomicBool = AtomicBool::new(false);
    extern "C" fn forget() {
        TIMER.store(ptr::null_mut(), SeqCst);
    }
    if !ARRANGED.swap(true, SeqCst) {
        #[cfg(unix)]
        // SAFETY: the handler only stores to an atomic.
        unsafe {
            libc::pthread_atfork(None, None, Some(forget));
        }
        #[cfg(not(unix))]
        let _ = forget;
    }
}

/// A request, which is withdrawn when this is dropped.
pub struct Alarm(&'static Timer, u64);

impl Alarm {
    /// Whether time limits can be kept here. The first call starts the thread.
    pub fn is_available() -> bool {
        // Reading the clock would trap.
        if cfg!(all(target_family = "wasm", target_os = "unknown")) {
            return false;
        }
        let timer = Timer::current();
        let thread = || std::thread::Builder::new().name("cadmium-alarm".into()).stack_size(64 << 10);
        if !timer.started.load(SeqCst) {
            let _one_at_a_time = timer.schedule();
            timer.started.store(timer.started.load(SeqCst) || thread().spawn(|| timer.ring()).is_ok(), SeqCst);
        }
        timer.started.load(SeqCst)
    }

    /// Once [`Alarm::is_available`] has said so, interrupts this thread while `work` runs: at the time given, and then
    /// with the period, if any.
    pub fn during<R>(when: Option<(Instant, Option<Duration>)>, work: impl FnOnce() -> R) -> R {
        let _alarm = when.map(|(due, period)| Alarm::set(due, period));
        work()
    }

    fn set(due: Instant, period: Option<Duration>) -> Alarm {
        let timer = Timer::current();
        let mut schedule = timer.schedule();
        schedule.issued += 1;
        let number = schedule.issued;
        let limit = AtomicPtr::new(ptr::from_ref(Heap::current().limit()).cast_mut());
        schedule.requests.push(Request { number, due, period, limit });
        if schedule.wakes.is_none_or(|wakes| due < wakes) {
            schedule.wakes = Some(due);
            timer.earlier.notify_one();
        }
        Alarm(timer, number)
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        // In the child of a `fork` the old timer's lock may be held for ever.
        if ptr::eq(self.0, TIMER.load(SeqCst)) {
            self.0.schedule().requests.retain(|request| request.number != self.1);
        }
    }
}
