//! The runtime of programs compiled by `cadmium-gen`, and the terms that they rewrite.
//!
//! A build script compiles the rules with `cadmium_gen::build("src/rules.cd")`, and [`include_program!`] makes a
//! module of them. Its `normalise` takes a [`Term`] to its normal form, or to an [`Error`], within [`Limits`]:
//!
//! ```
//! use cadmium_runtime::{Error, Term, View};
//!
//! # mod rules {
//! #     use cadmium_runtime::{__private::*, Error, Program};
//! #     static PROGRAM: Program = Program::new(Rules::none(builtin::rewrite));
//! #     pub fn normalise(goal: &cadmium_runtime::Term) -> Result<cadmium_runtime::Term, Error> {
//! #         PROGRAM.normalise(goal)
//! #     }
//! # }
//! # /*
//! cadmium_runtime::include_program!(rules);
//! # */
//!
//! let product = Term::compound("$*", [6.into(), 7.into()]);
//! let result = rules::normalise(&Term::compound("answer", [product]))?;
//! assert_eq!(result.to_string(), "answer(42)");
//!
//! let View::Compound("answer", arguments) = result.view() else { unreachable!() };
//! assert_eq!(u32::try_from(&arguments[0])?, 42);
//!
//! assert_eq!(rules::normalise(&"1 $/ 0".parse()?), Err(Error::DivisionByZero));
//! # Ok::<(), Error>(())
//! ```
//!
//! Rules call back into Rust through `pragma foreign(f/1, "crate::f", normalised).`, where `f` takes and returns
//! terms or any types that convert. With the feature `derive`, `#[derive(Term)]` makes your own types convert, and
//! `rules::rewrite(&value)` rewrites them.
#![deny(unsafe_code)]

#[warn(missing_docs)]
mod api;
mod builtin;
mod command;
mod debug;
mod engine;
mod huge;
mod json;
#[cfg(feature = "lazy")]
mod lazy;
mod library;
mod limits;
mod memory;
#[warn(missing_docs)]
mod program;
mod run;
#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod sources;
#[doc(hidden)]
pub mod syntax;
mod term;
mod testing;
mod text;

pub use api::{CustomError, Error, FromTerm, Items, SyntaxError, Term, Thrown, ToTerm, View};
/// Implements [`ToTerm`] and [`FromTerm`], so that rules can rewrite an enum or a struct.
///
/// A variant or struct is its name in snake case, and its fields are the arguments in order.
///
/// | `#[term(...)]` | On | Meaning |
/// |---|---|---|
/// | `name = "+"` | a variant, struct or annotation | Another name. An AC name takes a `Vec` of operands, or two fields. |
/// | `transparent` | a variant or struct | It is the term of its one field. |
/// | `opaque` | a field, variant or type | Any `Clone + Eq + Hash` value, which rules only move and compare. |
/// | `annotation` | a field | It is no argument: equality ignores it, and rewriting carries it along. |
///
/// ```
/// use cadmium_runtime::{FromTerm, Term, ToTerm};
///
/// #[derive(Debug, PartialEq, Term)]
/// enum Expr {
///     #[term(transparent)]
///     Int(i64),
///     IsNull(Option<Box<Expr>>),
/// }
///
/// assert_eq!(Expr::IsNull(Some(Expr::Int(1).into())).to_term()?.to_string(), "is_null(some(1))");
/// assert_eq!(Expr::from_term(&"is_null(none)".parse()?)?, Expr::IsNull(None));
/// # Ok::<(), cadmium_runtime::Error>(())
/// ```
#[cfg(feature = "derive")]
pub use cadmium_derive::Term;
/// The type of integers that do not fit in an `i64`, from the crate `num-bigint`.
pub use num_bigint::BigInt;
pub use program::Program;
pub use run::Limits;

/// Declares a module that holds the program which `cadmium_gen::build` compiled in the build script.
///
/// `include_program!(rules)` is for `rules.cd`. The module may have a visibility and attributes, and another name
/// than the file: `include_program!(pub algebra = "my-rules")`. It has the functions `rewrite`, `normalise` and
/// `normalise_str`, each with a twin `_with` that takes limits, which are the methods of its static [`Program`],
/// `PROGRAM`. With a `pragma host` it also has `rewrite_in` and `rewrite_in_with`.
#[macro_export]
macro_rules! include_program {
    ($(#[$attribute:meta])* $visibility:vis $module:ident) => {
        $crate::include_program!($(#[$attribute])* $visibility $module = ::core::stringify!($module));
    };
    ($(#[$attribute:meta])* $visibility:vis $module:ident = $stem:expr) => {
        #[doc = ::core::concat!("The Cadmium program `", $stem, "`.")]
        $(#[$attribute])*
        $visibility mod $module {
            ::core::include!(::core::concat!(
                ::core::env!("OUT_DIR", "`include_program!` needs a build.rs that calls `cadmium_gen::build`"),
                "/",
                $stem,
                ".rs"
            ));
        }
    };
}

/// Generated code of every version starts with this. It fails while macros expand, before any other error can.
#[doc(hidden)]
#[macro_export]
macro_rules! __require_version {
    ("0.1.0") => {};
    ($generator:literal) => {
        ::core::compile_error!(::core::concat!(
            "this code is from cadmium-gen ",
            $generator,
            ", but cadmium-runtime is 0.1.0: give both crates one version in Cargo.toml"
        ));
    };
}

/// Lazy generated code starts with this, for the same reason.
#[cfg(feature = "lazy")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_lazy {
    () => {};
}

#[cfg(not(feature = "lazy"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_lazy {
    () => {
        ::core::compile_error!("the lazy strategy needs `features = [\"lazy\"]` on cadmium-runtime in Cargo.toml");
    };
}

/// What generated code and the generator need. It changes with every version.
#[doc(hidden)]
pub mod __private {
    pub use crate::api::{foreign, typed};
    #[cfg(feature = "debug")]
    pub use crate::debug::RuleEntry;
    pub use crate::engine::{Combination, Cut, Engine, LaterRules, Origin, Part, Ranking, Rules, Side, Windows};
    pub use crate::memory::Heap;
    pub use crate::syntax::{Fixity, Operator};
    pub use crate::term::operands::{Key, KeysOf, Memory, Report, Slot};
    pub use crate::term::{Functor, Literal, Ref, Shell, Symbol, Tag, Term, tag};
    pub use crate::testing::Test;
    pub use std::cmp::Ordering;
    pub use std::ops::ControlFlow;

    /// Runs a part of a large procedure, which rustc then compiles as a function of its own.
    #[inline(never)]
    pub fn apart<R>(part: impl FnOnce() -> R) -> R {
        part()
    }

    pub mod builtin {
        pub use crate::builtin::*;
    }

    #[cfg(feature = "lazy")]
    pub mod lazy {
        pub use crate::lazy::*;
    }

    #[cfg(feature = "debug")]
    pub mod probes {
        pub use crate::debug::probes::*;
    }

    pub mod library {
        pub use crate::library::{io, list, map, math, memo, mutable, string};
    }
}
