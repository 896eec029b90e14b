//! One thread for the whole process, which gets a goal's attention at a given time.
#![allow(unsafe_code)]

use crate::heap::{Heap, INTERRUPT};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

struct Request {
    number: u64,
    due: Instant,
    period: Option<Duration>,
    /// The [`Heap::limit`] of the thread that asked.
    limit: AtomicPtr<AtomicUsize>,
}

struct Schedule {
    requests: Vec<Request>,
    issued: u64,
    started: bool,
    /// When the thread wakes of its own accord. Most requests are withdrawn before that, and need not wake it.
    wakes: Option<Instant>,
}

static SCHEDULE: Mutex<Schedule> =
    Mutex::new(Schedule { requests: Vec::new(), issued: 0, started: false, wakes: None });
static EARLIER: Condvar = Condvar::new();

fn schedule() -> MutexGuard<'static, Schedule> {
    SCHEDULE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A request, which is withdrawn when this is dropped.
pub struct Alarm(u64);

impl Alarm {
    /// Interrupts this thread while `work` runs: at the time given, and then with the period, if any.
    pub fn during<R>(when: Option<(Instant, Option<Duration>)>, work: impl FnOnce() -> R) -> R {
        let _alarm = when.map(|(due, period)| Alarm::set(due, period));
        work()
    }

    fn set(due: Instant, period: Option<Duration>) -> Alarm {
        let mut schedule = schedule();
        if !schedule.started {
            let thread = std::thread::Builder::new().name("cadmium-alarm".into()).stack_size(64 << 10);
            thread.spawn(ring).expect("the system can start a thread for time limits");
            schedule.started = true;
        }
        schedule.issued += 1;
        let number = schedule.issued;
        let limit = AtomicPtr::new(std::ptr::from_ref(Heap::current().limit()).cast_mut());
        schedule.requests.push(Request { number, due, period, limit });
        if schedule.wakes.is_none_or(|wakes| due < wakes) {
            schedule.wakes = Some(due);
            EARLIER.notify_one();
        }
        Alarm(number)
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        schedule().requests.retain(|request| request.number != self.0);
    }
}

fn ring() {
    let mut schedule = schedule();
    loop {
        let now = Instant::now();
        schedule.requests.retain_mut(|request| {
            if request.due > now {
                return true;
            }
            // SAFETY: the thread that owns the limit is inside `during`, which withdraws the request under this lock.
            // Like `thread::scope`, this takes it that no thread ends without leaving its frames.
            unsafe { &*request.limit.load(SeqCst) }.store(INTERRUPT, SeqCst);
            request.period.inspect(|&period| request.due = now + period).is_some()
        });
        let promised = schedule.wakes.filter(|&wakes| wakes > now);
        schedule.wakes = schedule.requests.iter().map(|request| request.due).chain(promised).min();
        schedule = match schedule.wakes {
            Some(wakes) => EARLIER.wait_timeout(schedule, wakes - now).unwrap_or_else(PoisonError::into_inner).0,
            None => EARLIER.wait(schedule).unwrap_or_else(PoisonError::into_inner),
        };
    }
}
