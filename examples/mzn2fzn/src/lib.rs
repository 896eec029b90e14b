//! Flattens MiniZinc models to FlatZinc. Rust parses and prints; all that lies between is the Cadmium in `rules/`.
//!
//! ```
//! use mzn2fzn::{Source, flatten};
//!
//! let model = Source::new("model.mzn", "var 1..3: x; var 1..3: y; constraint x < y;");
//! assert!(flatten(vec![model])?.contains("constraint int_lt(x, y);"));
//! # Ok::<(), mzn2fzn::Error>(())
//! ```

mod flatzinc;
mod reading;
mod source;
mod syntax;

use cadmium_runtime::{Program, Term};

use source::Sources;
pub use source::{Error, Source};

cadmium_runtime::include_program!(eager);

/// The FlatZinc for a model and its data.
///
/// # Errors
/// If the model is faulty or outside the subset, or an included file cannot be read.
pub fn flatten(inputs: Vec<Source>) -> Result<String, Error> {
    flatten_by(&eager::PROGRAM, inputs)
}

/// As [`flatten`], with the rules as compiled for another strategy.
///
/// # Errors
/// As for [`flatten`].
pub fn flatten_by(rules: &'static Program, inputs: Vec<Source>) -> Result<String, Error> {
    let mut sources = Sources::default();
    let items = syntax::parse(inputs, &mut sources)?;
    match rules.normalise(&Term::compound("flatten", [items])) {
        Ok(conjuncts) => flatzinc::print(&conjuncts),
        Err(cadmium_runtime::Error::Thrown(thrown)) => Err(sources.locate(reading::fault(&thrown.term())?)),
        Err(error) => Err(Error::unplaced(error.to_string())),
    }
}
