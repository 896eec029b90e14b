//! Checked rules to Rust.

use crate::{analysis, emit, lazy, plan, rules};

/// The order in which a program rewrites. Every strategy ends in a normal form.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Arguments first. A conjunct is normalised again when its context gains something that it looked for.
    #[default]
    Eager,
    /// As `Eager`, but every conjunct is normalised again after any change: a yardstick and a cross-check.
    Basic,
    /// Top down and on demand, with sharing.
    Lazy,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub strategy: Strategy,
    pub debug: bool,
}

/// A program that is well-formed but beyond what the back end can compile.
#[derive(Debug)]
pub struct Refusal {
    pub message: String,
    pub source: rules::Source,
}

/// The items of a Rust module, formatted.
pub fn compile(program: &rules::Program, options: &Options) -> Result<String, Refusal> {
    let analysis = analysis::analyse(program)?;
    if options.strategy == Strategy::Lazy {
        return lazy::module(&analysis, options);
    }
    let probing = if options.debug { plan::Probing::Eager } else { plan::Probing::Off };
    let plan = plan::plan(&analysis, probing)?;
    Ok(emit::module(&analysis, &plan, options))
}
