//! How messages name a functor.

use std::fmt;

use cadmium_runtime::syntax::{NIL, is_bare_name, plain_name};

use super::{Arity, Functor};

/// The name of an atom, in quotes if it needs them.
pub fn spelled(name: &str) -> String {
    let name = plain_name(name);
    if is_bare_name(name) || name == NIL { name.to_owned() } else { format!("'{}'", name.escape_debug()) }
}

/// `f/2`, or the name alone for an atom or an AC operator.
impl fmt::Display for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spelled(&self.name))?;
        match self.arity {
            Arity::Fixed(arity @ 1..) => write!(f, "/{arity}"),
            _ => Ok(()),
        }
    }
}
