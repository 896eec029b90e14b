use cadmium_runtime::Term;

#[derive(Term)]
enum BuiltIns {
    Call(String, Vec<u8>),
    Compare(u8, u8),
    #[term(name = "$+")]
    Add(u8, u8),
    Noted {
        #[term(annotation)]
        arity: u8,
    },
    // Only `arg/2` is built in.
    Arg(u8),
}

#[derive(Term)]
enum Clashes {
    IsNull(u8),
    #[term(name = "is_null")]
    Missing(bool),
    #[term(name = "+")]
    Sum(Vec<u8>),
    #[term(name = "+")]
    Add(u8, u8),
    #[term(transparent)]
    Name(String),
    #[term(transparent)]
    Text(String),
}

fn main() {}
