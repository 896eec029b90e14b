//! Without the feature `debug` no program has a catalogue, so there never is a session.

use super::Request;
use crate::engine::{Engine, Loaded};
use crate::run::Limits;
use crate::term::Term;

#[derive(Clone, Copy)]
pub enum Catalogue {}

pub struct Session(Catalogue);

impl Session {
    pub fn start(_: &Loaded, catalogue: Catalogue, _: Request) -> Result<Session, String> {
        Ok(Session(catalogue))
    }

    pub fn traces(&self) -> bool {
        match self.0 {}
    }

    pub fn passed_step_limit(&self) -> bool {
        match self.0 {}
    }

    pub fn coverage(&self) -> Option<String> {
        match self.0 {}
    }

    pub fn record<R>(&mut self, _: &Engine, _: impl FnOnce() -> R) -> R {
        match self.0 {}
    }

    pub fn conclude(&mut self, _: Option<&Term>, _: Limits) {
        match self.0 {}
    }
}
