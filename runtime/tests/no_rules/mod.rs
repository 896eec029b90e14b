//! A program that has only the built-ins, so that the runtime is tested without the generator.

use cadmium_runtime::__private::{Rules, Symbol, Tag, builtin};
use cadmium_runtime::Program;

/// Tags for some of the names that tests use, and not for others.
const SYMBOLS: &[Symbol] = &[
    Symbol::fixed("a", 0, Tag::fixed(0, 32)),
    Symbol::fixed("f", 1, Tag::fixed(1, 32)),
    Symbol::fixed("-", 1, Tag::fixed(1, 33)),
    Symbol::fixed("-", 2, Tag::fixed(2, 32)),
    Symbol::ac("&", Tag::ac(32)),
];

pub static PROGRAM: Program = Program::new(Rules { symbols: SYMBOLS, ..Rules::none(builtin::rewrite) });
