//! Runs the whole compiler whenever typing pauses, for the few errors that only the back end finds.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use crate::diagnostics::Report;
use crate::pipeline::Job;

const PAUSE: Duration = Duration::from_millis(400);

/// A program's root, how to compile it, and a report that has only the unsaved texts yet.
pub type Order = (PathBuf, Job, Report);

/// `refused` gets the root and the report of each program that has an error.
pub fn start(refused: impl Fn(PathBuf, Report) + Send + 'static) -> io::Result<Sender<Order>> {
    let (sender, orders) = mpsc::channel::<Order>();
    let mut waiting = BTreeMap::new();
    let work = move || {
        loop {
            match orders.recv_timeout(if waiting.is_empty() { Duration::MAX } else { PAUSE }) {
                Ok((root, job, report)) => drop(waiting.insert(root, (job, report))),
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    if let Some((root, (job, mut report))) = waiting.pop_first()
                        && !job.check(&mut report)
                    {
                        refused(root, report);
                    }
                }
            }
        }
    };
    std::thread::Builder::new().spawn(work).map(|_| sender)
}
