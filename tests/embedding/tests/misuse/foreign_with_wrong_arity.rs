use cadmium_runtime::{Error, Term};

cadmium_runtime::include_program!(rules = "one-function");

fn double(a: Term, _: Term) -> Result<Term, Error> {
    Ok(a)
}

fn main() {}
