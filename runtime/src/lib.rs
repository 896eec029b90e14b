//! The runtime of programs compiled by `cadmium-gen`.
#![deny(unsafe_code)]

mod ac;
mod api;
mod builtin;
mod command;
mod engine;
mod heap;
mod library;
mod run;
#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod sources;
#[doc(hidden)]
pub mod syntax;
mod term;
mod text;

pub use api::{Error, Items, Limits, SyntaxError, Term, Thrown, View};
pub use engine::Program;
/// The type of integers that do not fit in an `i64`, from the crate `num-bigint`.
pub use num_bigint::BigInt;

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

/// What generated code and the generator need. It changes with every version.
#[doc(hidden)]
pub mod __private {
    pub use crate::ac::{Key, KeysOf, Slot};
    pub use crate::api::foreign;
    pub use crate::engine::{Engine, Origin, Part, Rules};
    pub use crate::heap::{Heap, Stack};
    pub use crate::term::{Functor, Ref, Shell, Symbol, Tag, Term, tag};

    pub mod builtin {
        pub use crate::builtin::*;
    }

    pub mod library {
        pub use crate::library::{io, list, map, math, mutable, string};
    }
}
