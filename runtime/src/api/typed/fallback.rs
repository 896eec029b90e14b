//! The value of an annotation that a term lacks.

use std::marker::PhantomData;

/// `(&AnnotationDefault::<T>::NEW).get()` is `T::default` if there is one: method lookup tries [`ByDefault`] first.
pub struct AnnotationDefault<T>(PhantomData<T>);

impl<T> AnnotationDefault<T> {
    pub const NEW: AnnotationDefault<T> = AnnotationDefault(PhantomData);
}

pub trait ByDefault<T> {
    fn get(&self) -> Option<fn() -> T>;
}

impl<T: Default> ByDefault<T> for AnnotationDefault<T> {
    fn get(&self) -> Option<fn() -> T> {
        Some(T::default)
    }
}

pub trait WithoutDefault<T> {
    fn get(&self) -> Option<fn() -> T> {
        None
    }
}

impl<T> WithoutDefault<T> for &AnnotationDefault<T> {}
