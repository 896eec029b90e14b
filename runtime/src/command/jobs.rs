//! `--jobs`: goals run on several threads, and their results are written in the order of the goals.

use super::input::Task;
use super::report::{Closed, Report};
use super::{Failure, Runner};
use crate::engine::Loaded;
use crate::run::{self, Limits};
use crate::term::WordMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};
use std::thread;

/// How many goals for each thread may be started before an earlier one is reported, since their results pile up.
const LEAD: usize = 256;

type Tasks = Box<dyn Iterator<Item = (usize, Result<Task, Failure>)> + Send>;

struct Queue {
    tasks: Mutex<Tasks>,
    /// The goals before this number may start.
    horizon: Mutex<usize>,
    moved: Condvar,
}

impl Queue {
    fn next(&self) -> Option<(usize, Result<Task, Failure>)> {
        let (number, task) = self.tasks.lock().ok()?.next()?;
        drop(self.moved.wait_while(self.horizon.lock().ok()?, |horizon| number >= *horizon));
        Some((number, task))
    }
}

/// The threads are not joined: when the output is closed, the process ends without waiting for their goals.
pub fn run(
    program: &'static Loaded,
    limits: Limits,
    jobs: usize,
    tasks: impl Iterator<Item = Result<Task, Failure>> + Send + 'static,
    report: &mut Report,
) -> Result<(), Closed> {
    run::share_between(jobs);
    let tasks: Tasks = Box::new(tasks.enumerate().fuse());
    let queue = Arc::new(Queue { tasks: Mutex::new(tasks), horizon: Mutex::new(jobs * LEAD), moved: Condvar::new() });
    let (sender, outcomes) = mpsc::channel();
    let (format, [before, after]) = (report.format, report.frame());
    for _ in 0..jobs {
        let (queue, sender) = (queue.clone(), sender.clone());
        let work = move || {
            let mut runner = Runner::new(program, limits, format);
            while let Some((number, task)) = queue.next()
                && runner.run_and_report(task, |outcome| sender.send((number, outcome)).is_ok())
            {}
        };
        if let Err(error) = thread::Builder::new().spawn(work) {
            report.add(Err(Failure::no_thread(&error)))?;
            break;
        }
    }
    drop(sender);

    let mut early = WordMap::default();
    let mut reported = 0;
    while let Ok(outcome) = outcomes.recv() {
        early.extend([outcome].into_iter().chain(outcomes.try_iter()));
        // Results that are known together are written together.
        let mut results = String::new();
        while let Some(outcome) = early.remove(&reported) {
            reported += 1;
            match outcome {
                Ok(text) => results.extend([before, &text.into_string(), after]),
                failure => report.write(&std::mem::take(&mut results)).and_then(|()| report.add(failure))?,
            }
        }
        report.write(&results)?;
        *queue.horizon.lock().unwrap_or_else(PoisonError::into_inner) = reported + jobs * LEAD;
        queue.moved.notify_all();
    }
    Ok(())
}
