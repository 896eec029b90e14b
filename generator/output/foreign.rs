//! `src/foreign.rs`, where a standalone crate finds the functions of `pragma foreign`.

use std::collections::BTreeMap;

use askama::Template;

use crate::backend::Refusal;
use crate::rules::{Arity, Foreign};

/// Where the text of `src/foreign.rs` comes from.
#[derive(Debug)]
pub enum ForeignFile {
    /// A file of the user's.
    Copy(String),
    /// The generator writes functions that only fail, once, for the user to fill in.
    Starter,
    /// Nowhere, so a program that needs it is refused.
    Missing,
}

#[derive(Debug)]
pub struct ForeignModule {
    pub text: String,
    pub is_starter: bool,
    /// The `f` of each `crate::f` and `crate::f::g`, which the crate's root must import.
    pub imports: Vec<String>,
}

/// The functions and inner modules of a starter.
#[derive(Default, Template)]
#[template(path = "foreign.rs.askama", escape = "none")]
struct Starter<'a> {
    functions: BTreeMap<&'a str, &'a Foreign>,
    modules: BTreeMap<&'a str, Starter<'a>>,
}

impl ForeignModule {
    /// Gives none if all the functions are the runtime's or the standard library's.
    pub fn new(functions: &[Foreign], file: ForeignFile) -> Result<Option<ForeignModule>, Refusal> {
        let own: Vec<&Foreign> = functions.iter().filter(|function| !is_in_runtime(&function.path)).collect();
        let Some(first) = own.first() else { return Ok(None) };
        let (mut starter, mut imports) = (Starter::default(), Vec::new());
        for function in &own {
            let path = function.path.strip_prefix("crate::").ok_or_else(|| {
                let name = function.path.rsplit("::").next().unwrap_or_default();
                refusal(
                    function,
                    format!("a standalone crate has its functions in src/foreign.rs: write \"crate::{name}\""),
                )
            })?;
            let within_module = path.strip_prefix("foreign::");
            if within_module.is_none() {
                imports.extend(path.split("::").next().map(str::to_owned));
            }
            starter.add(within_module.unwrap_or(path), function);
        }
        imports.sort();
        imports.dedup();
        let (text, is_starter) = match file {
            ForeignFile::Copy(text) => (text, false),
            ForeignFile::Starter => (format!("{STARTER_HEADER}{}", super::render(&starter)), true),
            ForeignFile::Missing => {
                return Err(refusal(
                    first,
                    "name the Rust file that defines this function with `--foreign FILE`".into(),
                ));
            }
        };
        Ok(Some(ForeignModule { text, is_starter, imports }))
    }
}

const STARTER_HEADER: &str =
    "//! The functions of `pragma foreign`. This file is yours: cadmium-gen never changes it.\n";

impl<'a> Starter<'a> {
    fn add(&mut self, path: &'a str, function: &'a Foreign) {
        match path.split_once("::") {
            Some((module, rest)) => self.modules.entry(module).or_default().add(rest, function),
            None => drop(self.functions.insert(path, function)),
        }
    }

    fn parameters(function: &Foreign) -> String {
        let Arity::Fixed(arity) = function.functor.arity else { return String::new() };
        vec!["_: cadmium_runtime::Term"; arity].join(", ")
    }
}

fn is_in_runtime(path: &str) -> bool {
    path.trim_start_matches("::").starts_with("cadmium_runtime::")
}

fn refusal(function: &Foreign, message: String) -> Refusal {
    Refusal { message, source: function.source.clone() }
}
