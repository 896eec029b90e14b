//! How messages name a functor.

use std::fmt;

use cadmium_runtime::syntax::{NIL, is_bare_name};

use super::{Arity, Functor};

/// `f/2`, or the name alone for an atom or an AC operator.
impl fmt::Display for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if is_bare_name(&self.name) || self.name == NIL {
            f.write_str(&self.name)?;
        } else {
            write!(f, "'{}'", self.name.escape_debug())?;
        }
        match self.arity {
            Arity::Fixed(arity @ 1..) => write!(f, "/{arity}"),
            _ => Ok(()),
        }
    }
}
