//! `cadmium-gen prove`: whether a program ends, and whether the order of its steps matters.
//!
//! | Folder | Job |
//! |---|---|
//! | `termination`, `confluence` | The two questions, with a technique to a file |
//! | `system` | Rewrites that can take every step that the program can. A "yes" is proved of these |
//! | `rewrite` | Runs goals exactly, or not at all. A "no" is found and checked here |
//! | `theory` | The checked rules in the prover's terms |
//! | `solver`, `terms` | Numbers by SAT; matching and unification |

mod confluence;
mod deadline;
mod json;
mod rewrite;
mod solver;
mod system;
mod termination;
mod terms;
mod text;
mod theory;

use std::time::Duration;

use crate::rules::Program;
use confluence::Confluence;
use deadline::Deadline;
use termination::Termination;
use theory::Theory;

/// The answers, in both forms.
pub struct Findings {
    pub ends: bool,
    pub is_confluent: bool,
    pub text: String,
    pub json: String,
}

/// The program must be desugared.
pub fn prove(program: &Program, timeout: Duration) -> Findings {
    // The rest is for the last step of a search, and for the report.
    let deadline = Deadline::after(timeout).share(0.9);
    let theory = Theory::new(program);
    let termination = termination::decide(&theory, deadline.share(0.65));
    let confluence = confluence::decide(&theory, deadline);
    Findings {
        ends: matches!(termination, Termination::Yes(_)),
        is_confluent: matches!(confluence, Confluence::Yes(_)),
        text: text::render(&theory, &termination, &confluence),
        json: json::render(&theory, &termination, &confluence),
    }
}
