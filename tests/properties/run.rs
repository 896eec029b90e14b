//! A test for each program that build.rs made.
#![deny(warnings)]
#![forbid(unsafe_code)]

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, io, process, thread};

use cadmium_model::{Goals, Program, Term, Verdicts};
use cadmium_runtime::Error;

type Normalise = fn(&str) -> Result<String, Error>;

macro_rules! program {
    ($test:ident, $seed:literal $(, $module:ident)*) => {
        $(cadmium_runtime::include_program!($module);)*

        #[test]
        fn $test() {
            check($seed, &[$((stringify!($module), $module::normalise_str)),*]);
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/tests.rs"));

/// Each goal is written in this many orders of its operands.
const ORDERS: u64 = 3;

fn check(seed: u64, compiled: &[(&str, Normalise)]) {
    let program = cadmium_model::program(seed);
    let count = env::var("CADMIUM_GOALS").map_or(40, |count| count.parse().expect("CADMIUM_GOALS is a number"));
    let mut judged = 0;
    for goal in Goals::new(&program, seed).take(count) {
        match judge(&program, &goal, compiled) {
            Ok(was_judged) => judged += usize::from(was_judged),
            Err(fault) => panic!("{program}\n{}", shrink(&program, goal, fault, compiled)),
        }
    }
    assert!(judged * 2 >= count, "{program}\nonly {judged} of {count} goals were small enough for the model");
}

/// Whether the model could judge the goal, or what went wrong.
fn judge(program: &Program, goal: &Term, compiled: &[(&str, Normalise)]) -> Result<bool, String> {
    let Some(mut verdicts) = Verdicts::new(program, goal) else { return Ok(false) };
    for text in (0..ORDERS).map(|order| goal.shuffled(order)) {
        for &(name, normalise) in compiled {
            let run = format!("{name}\n  goal: {text}");
            let result = watched(format!("{program}\n{run}"), || normalise(&text));
            let result = result.map_err(|error| format!("{run}\n error: {error}"))?;
            verdicts.check(&result).map_err(|fault| format!("{run}\nresult: {result}\n fault: {fault}"))?;
        }
    }
    Ok(true)
}

/// The fault of the smallest goal that can be found by leaving out parts of this one.
fn shrink(program: &Program, mut goal: Term, mut fault: String, compiled: &[(&str, Normalise)]) -> String {
    let mut tries = 0..1500;
    let mut fails = |smaller: Term| Some((judge(program, tries.next().map(|_| &smaller)?, compiled).err()?, smaller));
    while let Some(found) = goal.reductions().into_iter().find_map(&mut fails) {
        (fault, goal) = found;
    }
    fault
}

/// Names a run that panics or never ends. Every program terminates by construction.
fn watched<T>(description: String, run: impl FnOnce() -> T) -> T {
    let (done, watch) = mpsc::channel();
    thread::spawn(move || {
        let Err(cause) = watch.recv_timeout(Duration::from_secs(120)) else { return };
        // Unlike `eprintln!`, this is not held back by the test harness.
        writeln!(io::stderr(), "{description}\n fault: no result").ok();
        if cause == RecvTimeoutError::Timeout {
            process::exit(1);
        }
    });
    let result = run();
    done.send(()).ok();
    result
}
