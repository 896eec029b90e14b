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
//! Rules call back into Rust through `pragma foreign(f/1, "crate::f", normalised).`, where `f` is a
//! `fn(Term) -> Result<Term, Error>`.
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

pub use api::{Error, Items, SyntaxError, Term, Thrown, View};
/// The type of integers that do not fit in an `i64`, from the crate `num-bigint`.
pub use num_bigint::BigInt;
pub use program::Program;
pub use run::Limits;

/// Declares a module that holds the program which `cadmium_gen::build` compiled in the build script.
///
/// `include_program!(rules)` is for `rules.cd`. The module may have a visibility and attributes, and another name
/// than the file: `include_program!(pub algebra = "my-rules")`. It has the functions `normalise`, `normalise_with`,
/// `normalise_str` and `normalise_str_with`, which are the methods of its static [`Program`], `PROGRAM`.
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
    pub use crate::api::foreign;
    #[cfg(feature = "debug")]
    pub use crate::debug::RuleEntry;
    pub use crate::engine::{Cut, Engine, Origin, Part, Rules, Windows};
    pub use crate::memory::Heap;
    pub use crate::syntax::{Fixity, Operator};
    pub use crate::term::operands::{Key, KeysOf, Slot};
    pub use crate::term::{Functor, Literal, Ref, Shell, Symbol, Tag, Term, tag};
    pub use crate::testing::Test;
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
