//! For a person at a terminal: a prompt, Ctrl-C for one goal, and a sign of life from a long one.

use super::input::{Source, Task};
use super::report::{Closed, Failure, Report};
use super::{Runner, signal};
use crate::limits;
use crate::memory::Heap;
use crate::syntax::Splitter;
use std::cell::Cell;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// A goal that is quicker than this shows no progress.
const PATIENCE: Duration = Duration::from_secs(2);
const REFRESH: Duration = Duration::from_millis(200);

thread_local! {
    /// When the goal started, and when its progress was last shown.
    static PROGRESS: Cell<Option<(Instant, Option<Instant>)>> = const { Cell::new(None) };
}

fn show(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Prompts for goals until the input ends.
pub fn converse(runner: &mut Runner, report: &mut Report) -> Result<(), Closed> {
    let source = Source::StandardInput.name();
    let _ctrl_c = signal::catch();
    runner.heeds_ctrl_c = true;
    let (mut splitter, mut block) = (Splitter::new(), vec![0; 1 << 16]);
    loop {
        runner.tidy();
        signal::take();
        show(if splitter.is_inside_goal() { "| " } else { "> " });
        let read = io::stdin().read(&mut block);
        match read {
            Ok(0) => {
                show("\n");
                splitter.finish();
            }
            Ok(len) => splitter.feed(&block[..len]),
            Err(ref error) if error.kind() == io::ErrorKind::Interrupted => {
                show("\n");
                splitter = Splitter::new();
            }
            Err(error) => return report.add(Err(Failure::unreadable(&source, &error))),
        }
        while let Some(goal) = splitter.next_goal() {
            runner.run_and_report(Task::new(&source, goal, false), |outcome| report.add(outcome))?;
        }
        if matches!(read, Ok(0)) {
            return Ok(());
        }
    }
}

/// Runs a goal whose observer is [`observe`], and then wipes its progress off the screen.
pub fn with_progress<R>(goal: impl FnOnce() -> R) -> R {
    PROGRESS.set(Some((Instant::now(), None)));
    let result = goal();
    if let Some((_, Some(_))) = PROGRESS.take() {
        show("\r\x1b[K");
    }
    result
}

pub fn observe() -> Option<limits::Failure> {
    if signal::take() {
        show("\r\x1b[K");
        return Some(limits::Failure::Interrupted);
    }
    if let Some((started, shown)) = PROGRESS.get()
        && started.elapsed() >= PATIENCE
        && shown.is_none_or(|shown| shown.elapsed() >= REFRESH)
    {
        show(&format!("\r{:.1} s, {} MB\x1b[K", started.elapsed().as_secs_f64(), Heap::current().used() >> 20));
        PROGRESS.set(Some((started, Some(Instant::now()))));
    }
    None
}
