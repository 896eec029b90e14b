//! Checked rules to Rust.

use crate::rules;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Eager,
    Basic,
    Lazy,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub strategy: Strategy,
    pub debug: bool,
}

#[derive(Debug)]
pub struct Refusal {
    pub message: String,
    pub source: rules::Source,
}

pub fn compile(program: &rules::Program, options: &Options) -> Result<String, Refusal> {
    Ok(format!("// {} rules, {:?}, debug: {}\n", program.rules.len(), options.strategy, options.debug))
}
