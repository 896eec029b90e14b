use cadmium_runtime::Term;

struct Plain;

#[derive(Term)]
struct Unconvertible(Plain);

#[derive(Term)]
struct Unhashable(#[term(opaque)] f64);

#[derive(Term)]
#[term(name = "+")]
struct NoVector(u8);

fn main() {}
