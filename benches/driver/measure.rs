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
    pub seconds: f64,
    peak_bytes: u64,
}

impl Run {
    /// Of up to 15 runs: one if it takes more than two seconds, and otherwise at least three.
    pub fn median(contestant: &Contestant) -> Result<Run> {
        let start = Instant::now();
        let mut runs = Vec::new();
        while runs.len() < 15 && start.elapsed().as_secs() < 2 || runs.len() == 2 {
            runs.push(Run::once(contestant).map_err(|error| format!("{}: {error}", contestant.name))?);
        }
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(runs.swap_remove(runs.len() / 2))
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
