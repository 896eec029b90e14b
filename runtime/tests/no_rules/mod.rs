//! Programs that have only the built-ins, written as the generator would, so that the runtime is tested alone.

use cadmium_runtime::__private::{Engine, Origin, Rules, Symbol, Tag, Term, builtin};
use cadmium_runtime::Program;

fn apply(cx: &Engine, term: Term, origin: Origin) -> Term {
    let result = builtin::apply(cx, term.clone());
    if result.view().is(term.view()) { cx.stuck(result, &origin) } else { result }
}

pub const fn rules(symbols: &'static [Symbol]) -> Rules {
    Rules {
        symbols,
        apply,
        keys: |_| None,
        constants: 0,
        contextual: false,
        events: false,
        guards_read_context: false,
        propagates: false,
        annotations: false,
    }
}

/// It has tags for some of the names that tests use, and not for others.
pub static PROGRAM: Program = Program::new(rules(&[
    Symbol::fixed("a", 0, Tag::fixed(0, 32)),
    Symbol::fixed("f", 1, Tag::fixed(1, 32)),
    Symbol::fixed("-", 1, Tag::fixed(1, 33)),
    Symbol::fixed("-", 2, Tag::fixed(2, 32)),
    Symbol::ac("&", Tag::ac(32)),
]));
