//! The field that holds the operands of an AC operator.

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold the operands of an AC operator",
    label = "not a `Vec`",
    note = "an AC name takes a `Vec` of operands, or two fields"
)]
pub trait Operands: From<Vec<Self::Item>> {
    type Item;

    fn items(&self) -> &[Self::Item];
}

impl<T> Operands for Vec<T> {
    type Item = T;

    fn items(&self) -> &[T] {
        self
    }
}

impl<T> Operands for Box<[T]> {
    type Item = T;

    fn items(&self) -> &[T] {
        self
    }
}
