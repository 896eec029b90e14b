//! Compiles Cadmium programs to Rust.

pub mod rules;
