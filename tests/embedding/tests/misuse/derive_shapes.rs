use cadmium_runtime::Term;

#[derive(Term)]
enum Transparent {
    #[term(transparent)]
    None,
    #[term(transparent)]
    Two(u8, u8),
    #[term(transparent, name = "a")]
    Named(u8),
}

#[derive(Term)]
enum Operators {
    #[term(name = "+")]
    None,
    #[term(name = "*")]
    Three(u8, u8, u8),
    #[term(name = "&")]
    Opaque(#[term(opaque)] Vec<u8>),
}

#[derive(Term)]
enum Annotations {
    Alike(#[term(annotation)] u8, #[term(annotation)] u8),
    Nameless(#[term(annotation)] (u8, u8)),
    Operator(#[term(annotation, name = "+")] u8),
}

fn main() {}
