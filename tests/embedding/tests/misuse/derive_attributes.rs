use cadmium_runtime::Term;

#[derive(Term)]
enum Spelling {
    #[term(rename = "a")]
    Unknown,
    #[term(name)]
    NoValue,
    #[term(name = b)]
    NoString,
    #[term(transparent = true)]
    Value(u8),
    #[term(name = "a", name = "b")]
    Twice,
}

#[derive(Term)]
enum Places {
    #[term(annotation)]
    OnVariant(u8),
    OnField(#[term(transparent)] u8),
    OnArgument(#[term(name = "a")] u8),
}

#[derive(Term)]
#[term(transparent)]
enum OnEnum {
    A(u8),
}

#[derive(Term)]
#[term(opaque, name = "a")]
struct OpaqueWithName;

#[derive(Term)]
union Union {
    byte: u8,
}

fn main() {}
