//! Checked rules to Rust.

use crate::emit::{Waking, eager, lazy};
use crate::plan::{Probing, TestOrder};
pub use crate::rules::Refusal;
use crate::{analysis, desugar, plan, rules};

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

/// The items of a Rust module, formatted.
pub fn compile(program: &rules::Program, options: &Options) -> Result<String, Refusal> {
    let program = &*desugar::desugar(program);
    let analysis = analysis::analyse(program)?;
    let probing = |probing| if options.debug { probing } else { Probing::Off };
    let eager = |waking| Ok(eager::module(&analysis, &plan::plan(&analysis, probing(Probing::Eager))?, waking));
    match options.strategy {
        Strategy::Eager => eager(Waking::OnEvents),
        Strategy::Basic => eager(Waking::OnAnyChange),
        Strategy::Lazy => {
            lazy::refuse_effects(program)?;
            Ok(lazy::module(&analysis, &plan::draft(&analysis, probing(Probing::Lazy), TestOrder::AsWritten)?))
        }
    }
}
