//! Models go in, and the solutions of the FlatZinc are compared with what the models mean.

mod command;
mod enumerator;
mod errors;
mod globals;
mod growth;
mod language;
mod models;
mod operators;
mod output;
mod solving;
