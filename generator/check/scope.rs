//! The variables of one rule, and the versions of its state variables.

use std::collections::HashMap;

use crate::diagnostics::Place;
use crate::rules::Var;

#[derive(Debug, Default)]
pub struct Scope<'a> {
    pub names: Vec<String>,
    pub occurrences: Vec<Vec<Place>>,
    plain: HashMap<&'a str, Var>,
    /// The latest version of each state variable, and how many it has had.
    states: HashMap<&'a str, (Var, usize)>,
}

impl<'a> Scope<'a> {
    /// `X`, if it has occurred.
    pub fn find(&self, name: &str) -> Option<Var> {
        self.plain.get(name).copied()
    }

    /// `!.S`. Before any `!:S` it is `S` itself.
    pub fn latest(&self, name: &str) -> Option<Var> {
        self.states.get(name).map(|(latest, _)| *latest).or_else(|| self.find(name))
    }

    /// The first occurrence of `X`, or any `_`.
    pub fn bind(&mut self, name: &'a str) -> Var {
        let var = self.add(name.to_owned());
        if name != "_" {
            self.plain.insert(name, var);
        }
        var
    }

    /// `!:S`.
    pub fn bind_next(&mut self, name: &'a str) -> Var {
        let versions = self.states.get(name).map_or(0, |(_, versions)| *versions) + 1;
        let var = self.add(format!("{name}{versions}"));
        self.states.insert(name, (var, versions));
        var
    }

    fn add(&mut self, name: String) -> Var {
        self.names.push(name);
        self.occurrences.push(Vec::new());
        Var(self.names.len() - 1)
    }
}
