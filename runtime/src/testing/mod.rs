//! One `pragma test`: runs its goal, and compares the result with the one that is expected.
//!
//! Equality of terms will not do for that, since annotations count and fresh variables have no names to go by.

mod difference;
mod forest;
mod renaming;

use crate::engine::Engine;
use crate::limits::has_failed;
use crate::run;
use crate::syntax::{self, NodeKind};
use crate::term::Term;
use crate::text;
use forest::Forest;
use std::fmt;

/// How much of a goal names its test.
const NAME_LENGTH: usize = 60;

/// `pragma test(goal, result).` It displays as its place and the start of its goal.
pub struct Test {
    pub file: &'static str,
    pub line: usize,
    pub goal: &'static str,
    pub result: &'static str,
    /// The private symbols of its file that the two name, as generated code calls them, with their arities.
    pub private: &'static [(&'static str, u32)],
}

impl Test {
    /// The lines that say what came in place of the result, unless the test passes, and that term. Call it in a goal.
    pub(crate) fn mismatch(&self, engine: &Engine) -> (Option<String>, Option<Term>) {
        let read = |text| run::reader(engine, text).only_term().map(|nodes| self.with_private_names(nodes));
        let (goal, expected) = match (read(self.goal), read(self.result)) {
            (Ok(goal), Ok(expected)) => (goal, expected),
            (Err(error), _) | (_, Err(error)) => return (Some(format!("   error: {error}\n")), None),
        };
        let name =
            |node: &syntax::Node| if let NodeKind::Variable(name) = &node.kind { Some(name.to_string()) } else { None };
        let goal_variables = goal.iter().filter_map(name).collect();
        let found = run::result(engine, goal);
        let expected = text::read(engine.symbols(), expected);
        let forest = Forest::new(engine.symbols(), expected.view(), found.view(), goal_variables);
        let lines = (!renaming::exists(&forest) && !has_failed()).then(|| difference::describe(&forest));
        (lines, Some(found))
    }

    fn with_private_names<'a>(&self, mut nodes: Vec<syntax::Node<'a>>) -> Vec<syntax::Node<'a>> {
        for node in &mut nodes {
            if let NodeKind::Functor(name, arity) = &mut node.kind
                && let Some(&(key, _)) =
                    self.private.iter().find(|(key, own)| syntax::plain_name(key) == name && own == arity)
            {
                *name = key.into();
            }
        }
        nodes
    }

    /// The lines that say what was run and what was expected.
    pub(crate) fn expectation(&self) -> String {
        format!("    goal: {}\nexpected: {}\n", self.goal, self.result)
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut goal = String::new();
        for word in self.goal.split_whitespace() {
            goal.extend([" ", word]);
        }
        write!(f, "{}:{}:{}", self.file, self.line, difference::cut(goal, NAME_LENGTH))
    }
}
