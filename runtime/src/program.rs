//! A compiled program, and the ways to run it.

use crate::api::typed::{Reader, Word, Writer};
use crate::api::{Error, FromTerm, Term, ToTerm};
use crate::command;
use crate::debug::Catalogue;
use crate::engine::{Engine, Loaded, Rules};
use crate::run::loan::{self, Host};
use crate::run::{self, Limits};
use crate::syntax::Position;
use crate::term::variables::{self, Era, Freshness};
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

    /// The normal form of a value, as a value of the type asked for.
    ///
    /// # Errors
    /// If the goal fails or passes the default [`Limits`], or its result does not fit the type.
    pub fn rewrite<T: FromTerm>(&'static self, value: &(impl ToTerm + ?Sized)) -> Result<T, Error> {
        self.rewrite_with(value, Limits::new())
    }

    /// As [`Program::rewrite`], within these limits. They hold for the conversions too.
    ///
    /// # Errors
    /// If the goal fails or passes a limit, or its result does not fit the type.
    pub fn rewrite_with<T: FromTerm>(
        &'static self,
        value: &(impl ToTerm + ?Sized),
        limits: Limits,
    ) -> Result<T, Error> {
        self.run(limits, |engine, freshness| rewritten(engine, freshness, value))?
    }

    #[doc(hidden)]
    pub fn rewrite_in<H: Host, T: FromTerm>(
        &'static self,
        host: H::Loan<'_>,
        value: &(impl ToTerm + ?Sized),
        limits: Limits,
    ) -> Result<T, Error> {
        self.run(limits, |engine, freshness| loan::lend::<H, _>(engine, host, || rewritten(engine, freshness, value)))?
    }

    fn run<R>(&'static self, limits: Limits, work: impl FnOnce(&Engine, &Freshness) -> R) -> Result<R, Error> {
        let result = run::goal(&self.loaded, limits, None, work);
        run::tidy();
        result.map_err(Error::of)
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
        self.run(limits, |engine, freshness| {
            // Always a copy: the engine works in place, and a goal means the same whichever program made it.
            Term::new(solved(engine, freshness, goal.raw_copy(engine.symbols())), engine.symbols())
        })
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
        let result = self.run(limits, |engine, _| {
            run::reader(engine, goal).only_term().map(|nodes| run::answer(engine, nodes).0.into_string())
        });
        result?.map_err(|error| Error::syntax(&error, goal, Position::START))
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

fn solved(engine: &Engine, freshness: &Freshness, goal: Word) -> Word {
    let result = run::solve(engine, goal);
    if freshness.is_outermost() { variables::published(engine.symbols(), result) } else { result }
}

fn rewritten<T: FromTerm>(engine: &Engine, freshness: &Freshness, value: &(impl ToTerm + ?Sized)) -> Result<T, Error> {
    let result = solved(engine, freshness, Writer::of_goal(engine).finish(value)?);
    Reader::new(engine.symbols(), Era::current()).finish(result.view())
}
