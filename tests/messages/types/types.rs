use cadmium_runtime::Term;

mod operators;

type Child = Box<Expr>;

#[derive(Debug, Term)]
pub enum Expr {
    Null,
    #[term(transparent)]
    Bool(bool),
    #[term(transparent)]
    Int(i64),
    Float(f64),
    Column(String, #[term(annotation)] Span),
    Not(Child),
    IsNull(Box<Self>),
    #[term(name = "/\\")]
    And(Vec<Expr>),
    Add(Child, Child),
    Cmp(operators::Op, Child, Child),
    InList { subject: Child, items: Vec<Expr> },
    Case(Child, Child, Option<Child>),
    #[term(name = "apply")]
    Call(#[term(opaque)] Function, Vec<Named<Expr>>),
    Like(Child, (char, bool)),
}

#[cfg_attr(feature = "rules", derive(cadmium_runtime::Term))]
pub struct Named<T>(String, T);

#[derive(Term)]
pub struct Span(u32, u32);

pub fn nullable(name: &str) -> Result<bool, String> {
    Ok(name != "id")
}
