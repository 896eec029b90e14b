use std::cell::Cell;

cadmium_runtime::include_program!(rules = "keeps-host");

thread_local!(static KEPT: Cell<&'static str> = const { Cell::new("") });

fn keep(host: &'static str) {
    KEPT.set(host);
}

fn main() {}
