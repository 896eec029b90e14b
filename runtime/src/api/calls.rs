//! Normalising a goal from Rust.

use super::translate::Translator;
use crate::syntax::{self, Position};
use crate::{Error, Limits, Program, Term, run};

impl Program {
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
        let result = run::goal(self, limits, None, |engine| {
            // Always a copy: the engine works in place, and a goal means the same whichever program made it.
            let mut translator = Translator::new(goal.symbols, engine.symbols());
            let copy = translator.copy(goal.word.view());
            let first_fresh = translator.first_free_number();
            Term { word: run::solve(engine, copy, first_fresh), symbols: engine.symbols() }
        });
        run::tidy();
        result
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
        let nodes = syntax::read_term(goal).map_err(|error| Error::syntax(&error, goal, Position::START))?;
        let result = run::goal(self, limits, None, |engine| run::answer(engine, nodes).0.into_string());
        run::tidy();
        result
    }
}
