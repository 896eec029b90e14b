//! The command and the builder, used as their users do.

mod builder;
mod folder;
mod generated;
mod json;
#[cfg(unix)]
mod lsp;
mod manual;
mod messages;
mod project;
mod reading;
mod run;
mod standalone;
mod testing;
mod types;
