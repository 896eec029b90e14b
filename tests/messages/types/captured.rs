#[derive(Term)]
enum Formula {
    Number(f64),
    Sin(Box<Formula>),
}
