//! The public items of a generated module.

use proc_macro2::TokenStream;
use quote::quote;

pub fn items() -> Vec<TokenStream> {
    vec![
        quote! {
            /// The compiled program.
            pub static PROGRAM: ::cadmium_runtime::Program = ::cadmium_runtime::Program::new(compiled::RULES);
        },
        quote! {
            /// The normal form of a goal, as text without a full stop.
            ///
            /// # Errors
            /// If the goal cannot be read, throws, or passes a limit.
            #[allow(dead_code)]
            pub fn normalise_str(goal: &str) -> Result<String, ::cadmium_runtime::Error> {
                PROGRAM.normalise_str(goal)
            }
        },
        quote! {
            /// The normal form of a goal.
            ///
            /// # Errors
            /// If the goal throws, or passes a limit.
            #[allow(dead_code)]
            pub fn normalise(goal: &::cadmium_runtime::Term) -> Result<::cadmium_runtime::Term, ::cadmium_runtime::Error> {
                PROGRAM.normalise(goal)
            }
        },
    ]
}
