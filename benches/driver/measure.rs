//! The time and memory of a whole process.

use std::fmt;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Result;
use crate::contestant::Contestant;

pub struct Run {
    pub answer: String,
    seconds: f64,
    peak_bytes: u64,
}

/// Two commands run in turn, so that a change in the machine's speed meets both.
pub struct Race {
    /// The median run of each.
    pub runs: [Run; 2],
    /// The median, over the rounds, of the second's time divided by the first's.
    pub ratio: f64,
}

impl Race {
    pub fn between(contestants: [&Contestant; 2]) -> Result<Race> {
        let start = Instant::now();
        let (mut runs, mut ratios) = ([Vec::new(), Vec::new()], Vec::new());
        while needs_another_round(ratios.len(), start) {
            for (runs, contestant) in runs.iter_mut().zip(contestants) {
                runs.push(Run::once(contestant).map_err(|error| format!("{}: {error}", contestant.name))?);
            }
            ratios.push(runs[1][ratios.len()].seconds / runs[0][ratios.len()].seconds);
        }
        Ok(Race { runs: runs.map(|runs| median(runs, |run| run.seconds)), ratio: median(ratios, |&ratio| ratio) })
    }
}

/// Up to 25 rounds in ten seconds: one if it takes longer than that, and otherwise at least three.
fn needs_another_round(rounds: usize, start: Instant) -> bool {
    rounds < 25 && start.elapsed().as_secs() < 10 || rounds == 2
}

fn median<T>(mut items: Vec<T>, size: fn(&T) -> f64) -> T {
    items.sort_by(|a, b| size(a).total_cmp(&size(b)));
    items.swap_remove(items.len() / 2)
}

impl Run {
    /// The median run of a command that has no rival.
    pub fn alone(contestant: &Contestant) -> Result<Run> {
        let (start, mut runs) = (Instant::now(), Vec::new());
        while needs_another_round(runs.len(), start) {
            runs.push(Run::once(contestant)?);
        }
        Ok(median(runs, |run| run.seconds))
    }

    fn once(contestant: &Contestant) -> Result<Run> {
        let mut command = Command::new(&contestant.command[0]);
        command.args(&contestant.command[1..]).stdin(Stdio::null()).stdout(Stdio::piped());
        let start = Instant::now();
        let mut child = command.spawn()?;
        let mut output = String::new();
        child.stdout.take().ok_or("no output")?.read_to_string(&mut output)?;
        let end = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        match (contestant.answer)(&output) {
            Some(answer) if end.status.success() => {
                Ok(Run { answer: answer.to_owned(), seconds, peak_bytes: end.rusage.maxrss })
            }
            _ => Err(format!("no answer ({})", end.status).into()),
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:9.3} s{:6} MB", self.seconds, self.peak_bytes.div_ceil(1 << 20))
    }
}
