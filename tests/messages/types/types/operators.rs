#[derive(cadmium_runtime::Term)]
pub enum Op {
    Eq,
    Lt,
    Gt,
}
