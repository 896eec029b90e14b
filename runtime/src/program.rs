//! A compiled program, and the ways to run it.

use crate::api::{Error, Term};
use crate::command;
use crate::debug::Catalogue;
use crate::engine::{Loaded, Rules};
use crate::run::{self, Limits};
use crate::syntax::Position;
use crate::term::variables;
use crate::testing::Test;
use std::process::ExitCode;

/// A compiled Cadmium program.
pub struct Program {
    loaded: Loaded,
    /// Only a debug build has one.
    catalogue: Option<Catalogue>,
}

impl Program {
    #[doc(hidden)]
    pub const fn new(rules: Rules) -> Program {
        Program { loaded: Loaded::new(rules), catalogue: None }
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn probed(mut self, catalogue: Catalogue) -> Program {
        self.catalogue = Some(catalogue);
        self
    }

    /// The normal form of a goal.
    ///
    /// # Errors
    /// If the goal fails or passes the default [`Limits`].
    pub fn normalise(&'static self, goal: &Term) -> Result<Term, Error> {
        self.normalise_with(goal, Limits::new())
    }

    /// As [`Program::normalise`], within these limits.
    ///
    /// # Errors
    /// If the goal fails or passes a limit.
    pub fn normalise_with(&'static self, goal: &Term, limits: Limits) -> Result<Term, Error> {
        let result = run::goal(&self.loaded, limits, None, |engine, freshness| {
            let symbols = engine.symbols();
            // Always a copy: the engine works in place, and a goal means the same whichever program made it.
            let result = run::solve(engine, goal.raw_copy(symbols));
            Term::new(if freshness.is_outermost() { variables::published(symbols, result) } else { result }, symbols)
        });
        run::tidy();
        result.map_err(Error::of)
    }

    /// The normal form of a goal, as text without a full stop. The goal's own full stop is optional.
    ///
    /// # Errors
    /// If the text is not one term, or the goal fails or passes the default [`Limits`].
    pub fn normalise_str(&'static self, goal: &str) -> Result<String, Error> {
        self.normalise_str_with(goal, Limits::new())
    }

    /// As [`Program::normalise_str`], within these limits.
    ///
    /// # Errors
    /// If the text is not one term, or the goal fails or passes a limit.
    pub fn normalise_str_with(&'static self, goal: &str, limits: Limits) -> Result<String, Error> {
        let result = run::goal(&self.loaded, limits, None, |engine, _| {
            run::reader(engine, goal).only_term().map(|nodes| run::answer(engine, nodes).0.into_string())
        });
        run::tidy();
        result.map_err(Error::of)?.map_err(|error| Error::syntax(&error, goal, Position::START))
    }

    /// Runs the goals that the process's arguments name, as the binary of a generated crate does.
    pub fn main(&'static self) -> ExitCode {
        command::main(&self.loaded, self.catalogue)
    }

    /// The `main` of `cadmium-gen test`.
    #[doc(hidden)]
    pub fn run_tests(&'static self, tests: &[Test]) -> ExitCode {
        command::run_tests(&self.loaded, self.catalogue, tests)
    }

    /// One `#[test]` of a generated crate.
    #[doc(hidden)]
    #[track_caller]
    pub fn assert_passes(&'static self, test: &Test) {
        if let Some(failure) = command::run_test(&self.loaded, test) {
            panic!("the test at {}:{} failed\n{failure}", test.file, test.line);
        }
    }
}
