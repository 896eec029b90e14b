//! Checked rules to Rust.

use crate::analysis::Analysis;
use crate::emit::{Waking, eager, lazy};
use crate::plan::{Plan, Probing, TestOrder};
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
    crate::emit::refuse_wide_functions(program)?;
    let program = &*desugar::desugar(program);
    let analysis = analysis::analyse(program)?;
    let plan = draft(&analysis, options)?;
    Ok(match options.strategy {
        Strategy::Eager => eager::module(&analysis, &plan::improved(plan, &analysis), Waking::OnEvents),
        Strategy::Basic => eager::module(&analysis, &plan::improved(plan, &analysis), Waking::OnAnyChange),
        Strategy::Lazy => lazy::module(&analysis, &plan),
    })
}

/// Refuses what [`compile`] would, but writes no Rust.
#[cfg(feature = "cli")]
pub fn verify(program: &rules::Program, options: &Options) -> Result<(), Refusal> {
    let program = &*desugar::desugar(program);
    draft(&analysis::analyse(program)?, options).map(drop)
}

fn draft<'p>(analysis: &Analysis<'p>, options: &Options) -> Result<Plan<'p>, Refusal> {
    let probing = |probing| if options.debug { probing } else { Probing::Off };
    if options.strategy != Strategy::Lazy {
        return plan::draft(analysis, probing(Probing::Eager), TestOrder::Fastest);
    }
    lazy::refuse_effects(analysis.program)?;
    plan::draft(analysis, probing(Probing::Lazy), TestOrder::AsWritten)
}
