//! The programs under test, included as strictly as any user might.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

mod functions;
#[allow(missing_docs)]
pub mod shapes;

use functions::double;

cadmium_runtime::include_program!(pub host);
cadmium_runtime::include_program!(pub library);
cadmium_runtime::include_program!(pub only_strings = "strings");
cadmium_runtime::include_program!(pub typed);
cadmium_runtime::include_program!(pub no_rules = "no-rules");
cadmium_runtime::include_program!(pub lazy_typed);
cadmium_runtime::include_program!(pub lazy_host);
cadmium_runtime::include_program!(pub lazy_pure);
cadmium_runtime::include_program!(pub lazy_strings);

// What a private module does not use must give no warning.
cadmium_runtime::include_program!(unused = "one-function");
