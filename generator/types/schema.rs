//! The derived types, as terms.

use std::collections::{BTreeMap, BTreeSet};

use cadmium_runtime::syntax::{CONS, NIL};

use crate::rules::{Arity, Functor};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    /// A Rust type that was not read, or `Term`: any term may be one.
    Any,
    /// What cannot be inferred. It is assumed not to be a variant in the wrong place.
    Unknown,
    Int,
    Float,
    String,
    Bool,
    Char,
    Opaque,
    List(Box<Type>),
    Option(Box<Type>),
    Tuple(Vec<Type>),
    /// An index into [`Schema::types`], and the type's arguments.
    Derived(usize, Vec<Type>),
    Parameter(usize),
}

#[derive(Default)]
pub struct Schema {
    pub types: Vec<Derived>,
    pub annotations: BTreeSet<Functor>,
    /// What each Rust function returns, by its name.
    pub results: BTreeMap<String, Type>,
}

pub struct Derived {
    pub name: String,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    /// Such as `Expr::Not`.
    pub path: String,
    /// What it is called unless an attribute says otherwise.
    pub default_name: String,
    /// A transparent one has none.
    pub functor: Option<Functor>,
    /// Those of an AC operator are the types that an operand may have.
    pub fields: Vec<Type>,
}

pub fn functor(name: &str, arity: usize) -> Functor {
    Functor { name: name.to_owned(), arity: Arity::Fixed(arity) }
}

/// The type whose terms have this functor, if that is one of the standard library's.
pub fn standard_type(functor: &Functor) -> Option<Type> {
    let Arity::Fixed(arity) = functor.arity else { return None };
    match (functor.name.as_str(), arity) {
        ("true" | "false", 0) => Some(Type::Bool),
        (NIL, 0) | (CONS, 2) => Some(Type::List(Type::Unknown.into())),
        ("none", 0) | ("some", 1) => Some(Type::Option(Type::Unknown.into())),
        ("tuple", _) => Some(Type::Tuple(vec![Type::Unknown; arity])),
        _ => None,
    }
}

impl Type {
    /// It and all that it is made of.
    pub fn parts(&self) -> Vec<&Type> {
        let inner = match self {
            Type::List(item) | Type::Option(item) => std::slice::from_ref(&**item),
            Type::Tuple(items) | Type::Derived(_, items) => items,
            _ => &[],
        };
        std::iter::once(self).chain(inner.iter().flat_map(Type::parts)).collect()
    }

    /// With these in place of the parameters. Those that are missing are unknown.
    pub fn given(&self, arguments: &[Type]) -> Type {
        /// A type may hold itself with ever larger arguments.
        const LARGEST: usize = 16;
        let each = |types: &[Type]| types.iter().map(|inner| inner.given(arguments)).collect();
        match self {
            Type::Parameter(index) => {
                arguments.get(*index).filter(|given| given.parts().len() <= LARGEST).cloned().unwrap_or(Type::Unknown)
            }
            Type::List(item) => Type::List(item.given(arguments).into()),
            Type::Option(item) => Type::Option(item.given(arguments).into()),
            Type::Tuple(items) => Type::Tuple(each(items)),
            Type::Derived(id, items) => Type::Derived(*id, each(items)),
            _ => self.clone(),
        }
    }
}

impl Schema {
    pub fn variants(&self) -> impl Iterator<Item = &Variant> {
        self.types.iter().flat_map(|derived| &derived.variants)
    }

    /// The functors of the variants and annotations, and of the options and tuples that they hold.
    pub fn constructors(&self) -> BTreeSet<Functor> {
        let held = self.variants().flat_map(|variant| &variant.fields).flat_map(Type::parts);
        let standard = held.filter(|ty| matches!(ty, Type::Option(_) | Type::Tuple(_))).flat_map(|ty| self.forms(ty));
        let own = self.variants().filter_map(|variant| variant.functor.clone());
        own.chain(standard.filter_map(|(functor, _)| functor)).chain(self.annotations.iter().cloned()).collect()
    }

    /// The functor and the fields of each kind of term that a type has, as in [`Variant`].
    pub fn forms(&self, ty: &Type) -> Vec<(Option<Functor>, Vec<Type>)> {
        let form = |name, fields: Vec<Type>| (Some(functor(name, fields.len())), fields);
        match ty {
            Type::Bool => vec![form("true", vec![]), form("false", vec![])],
            Type::List(item) => vec![form(NIL, vec![]), form(CONS, vec![(**item).clone(), ty.clone()])],
            Type::Option(item) => vec![form("none", vec![]), form("some", vec![(**item).clone()])],
            Type::Tuple(items) => vec![form("tuple", items.clone())],
            Type::Derived(id, arguments) => {
                let fields = |variant: &Variant| variant.fields.iter().map(|field| field.given(arguments)).collect();
                self.types[*id].variants.iter().map(|variant| (variant.functor.clone(), fields(variant))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// As in Rust, without the pointers.
    pub fn show(&self, ty: &Type) -> String {
        match ty {
            Type::Any | Type::Unknown | Type::Parameter(_) => "_".into(),
            Type::Int => "integer".into(),
            Type::Float => "float".into(),
            Type::String => "String".into(),
            Type::Bool => "bool".into(),
            Type::Char => "char".into(),
            Type::Opaque => "opaque".into(),
            Type::List(item) => format!("Vec<{}>", self.show(item)),
            Type::Option(item) => format!("Option<{}>", self.show(item)),
            Type::Tuple(items) => format!("({})", self.show_all(items)),
            Type::Derived(id, arguments) if arguments.is_empty() => self.types[*id].name.clone(),
            Type::Derived(id, arguments) => format!("{}<{}>", self.types[*id].name, self.show_all(arguments)),
        }
    }

    fn show_all(&self, types: &[Type]) -> String {
        types.iter().map(|ty| self.show(ty)).collect::<Vec<_>>().join(", ")
    }

    pub fn signature(&self, variant: &Variant) -> String {
        let is_plain = variant.functor.as_ref().is_none_or(|functor| functor.arity != Arity::Ac);
        let has_arguments = is_plain && !variant.fields.is_empty();
        if has_arguments {
            format!("{}({})", variant.path, self.show_all(&variant.fields))
        } else {
            variant.path.clone()
        }
    }
}
