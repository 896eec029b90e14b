#[derive(Term)]
enum Source {
    Number(i64),
    Name(String),
    Negate(Box<Source>),
    Add(Box<Source>, Box<Source>),
    #[term(name = "*")]
    Product(Box<Source>, Box<Source>),
    Max(Vec<Source>),
    Quoted(Box<Source>, FromAnotherCrate),
}

#[derive(Term)]
enum Instruction {
    Load(String),
    Push(i64),
}
