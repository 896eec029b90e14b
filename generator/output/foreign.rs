//! `src/foreign.rs`, where a standalone crate finds the functions of `pragma foreign`.

use std::collections::BTreeMap;

use askama::Template;

use crate::backend::Refusal;
use crate::rules::{Arity, Foreign, Host};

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
    host: Option<&'a str>,
    modules: BTreeMap<&'a str, Starter<'a>>,
}

impl ForeignModule {
    /// Gives none if all the functions are the runtime's or the standard library's, and there is no host.
    pub fn new(
        functions: &[Foreign],
        host: Option<&Host>,
        file: ForeignFile,
    ) -> Result<Option<ForeignModule>, Refusal> {
        let own: Vec<&Foreign> = functions.iter().filter(|function| !is_in_runtime(&function.path)).collect();
        let is_in_path = |sign: char| sign.is_alphanumeric() || "_:".contains(sign);
        let host = host.and_then(|host| host.rust_type.split_once("crate::")?.1.split(|sign| !is_in_path(sign)).next());
        if own.is_empty() && host.is_none() {
            return Ok(None);
        }
        let (mut starter, mut imports) = (Starter::default(), Vec::new());
        if let Some(path) = host {
            let (module, name) = starter.place_of(path, &mut imports);
            module.host = Some(name);
        }
        for function in &own {
            let path = function.path.strip_prefix("crate::").ok_or_else(|| {
                let name = function.path.rsplit("::").next().unwrap_or_default();
                refusal(
                    function,
                    format!("a standalone crate has its functions in src/foreign.rs: write \"crate::{name}\""),
                )
            })?;
            let (module, name) = starter.place_of(path, &mut imports);
            module.functions.insert(name, function);
        }
        imports.sort();
        imports.dedup();
        let (text, is_starter) = match (file, own.first()) {
            (ForeignFile::Copy(text), _) => (text, false),
            (ForeignFile::Missing, Some(first)) => {
                return Err(refusal(
                    first,
                    "name the Rust file that defines this function with `--foreign FILE`".into(),
                ));
            }
            (file, _) => (format!("{STARTER_HEADER}{}", super::render(&starter)), matches!(file, ForeignFile::Starter)),
        };
        Ok(Some(ForeignModule { text, is_starter, imports }))
    }
}

const STARTER_HEADER: &str =
    "//! The functions of `pragma foreign`. This file is yours: cadmium-gen never changes it.\n";

impl<'a> Starter<'a> {
    /// The module and the name of what is at `crate::path`.
    fn place_of(&mut self, path: &'a str, imports: &mut Vec<String>) -> (&mut Starter<'a>, &'a str) {
        let within_module = path.strip_prefix("foreign::");
        imports.extend(path.split("::").next().filter(|_| within_module.is_none()).map(str::to_owned));
        let mut names: Vec<&str> = within_module.unwrap_or(path).split("::").collect();
        let name = names.pop().unwrap_or_default();
        (names.into_iter().fold(self, |outer, module| outer.modules.entry(module).or_default()), name)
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
