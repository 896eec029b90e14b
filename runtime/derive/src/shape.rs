//! The term that each variant stands for, and every misuse that can be seen in the item itself.

use crate::attributes::{Attributes, refuse};
use crate::names::{is_ac, is_built_in, snake_case};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::{Data, DeriveInput, Error, Fields, GenericArgument, Ident, LitStr, Member, PathArguments, Result, Type};

/// A variant, or a struct.
pub struct Variant<'a> {
    /// `Self` or `Self::Name`.
    pub path: TokenStream,
    pub form: Form,
    pub fields: Vec<Field<'a>>,
    ident: &'a Ident,
    /// Where its name is written.
    span: Span,
}

pub enum Form {
    Compound(String),
    /// Its one argument is a `Vec`, which holds the operands if the name is AC in the program.
    Sequence(String),
    /// It is the term of its one argument.
    Transparent,
    /// The whole value is opaque.
    Opaque,
}

pub struct Field<'a> {
    pub position: usize,
    pub member: Member,
    pub ty: &'a Type,
    pub is_opaque: bool,
    /// The name of its annotation. Otherwise it is an argument.
    pub annotation: Option<String>,
}

impl<'a> Variant<'a> {
    pub fn arguments(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| field.annotation.is_none())
    }
}

pub fn variants(item: &DeriveInput) -> Result<Vec<Variant<'_>>> {
    let own = Attributes::of(&item.attrs)?;
    let written: Vec<_> = match &item.data {
        Data::Union(data) => return Err(Error::new(data.union_token.span, "`Term` is for enums and structs")),
        _ if own.opaque.is_some() => {
            refuse(own.name_span().or(own.transparent).or(own.annotation), "an opaque type takes no other attribute")?;
            let (ident, span) = (&item.ident, item.ident.span());
            return Ok(vec![Variant { path: quote!(Self), form: Form::Opaque, fields: Vec::new(), ident, span }]);
        }
        Data::Struct(data) => vec![(quote!(Self), &item.ident, &item.attrs, &data.fields)],
        Data::Enum(data) => {
            let misplaced = own.name_span().or(own.transparent).or(own.annotation);
            refuse(misplaced, "an enum has no term of its own: put this on a variant or a field")?;
            let variants = data.variants.iter();
            variants
                .map(|syn::Variant { ident, attrs, fields, .. }| (quote!(Self::#ident), ident, attrs, fields))
                .collect()
        }
    };
    let (mut variants, mut errors) = (Vec::new(), Vec::new());
    for (path, ident, attributes, fields) in written {
        match Attributes::of(attributes).and_then(|attributes| variant(path, ident, &attributes, fields)) {
            Ok(variant) => variants.push(variant),
            Err(error) => errors.push(error),
        }
    }
    errors.extend(clashes(&variants));
    let all = errors.into_iter().reduce(|mut all, error| {
        all.combine(error);
        all
    });
    all.map_or(Ok(variants), Err)
}

fn variant<'a>(path: TokenStream, ident: &'a Ident, own: &Attributes, fields: &'a Fields) -> Result<Variant<'a>> {
    refuse(own.annotation, "`annotation` is for a field")?;
    let fields = fields.iter().enumerate().map(|(position, written)| field(written, position, own));
    let fields: Vec<Field> = fields.collect::<Result<_>>()?;
    let span = own.name_span().unwrap_or(ident.span());
    for (index, field) in fields.iter().enumerate() {
        if let Some(name) = field
            .annotation
            .as_ref()
            .filter(|_| fields[..index].iter().any(|earlier| earlier.annotation == field.annotation))
        {
            let message = format!("two annotations are named `{name}`: give one `#[term(annotation, name = \"...\")]`");
            return Err(Error::new_spanned(field.ty, message));
        }
    }
    let arguments: Vec<&Field> = fields.iter().filter(|field| field.annotation.is_none()).collect();
    let form = if let Some(transparent) = own.transparent {
        refuse(own.name_span(), "what is transparent has no name")?;
        refuse(
            (arguments.len() != 1).then_some(transparent),
            "`transparent` needs exactly one field, besides annotations",
        )?;
        Form::Transparent
    } else {
        named_form(own.name.as_ref().map_or_else(|| snake_case(ident), LitStr::value), span, &arguments)?
    };
    Ok(Variant { path, form, fields, ident, span })
}

fn named_form(name: String, span: Span, arguments: &[&Field]) -> Result<Form> {
    refuse_built_in(&name, arguments.len(), span)?;
    match (is_ac(&name), arguments) {
        (true, _) if arguments.iter().any(|field| field.is_opaque) => Err(Error::new(
            span,
            format!("the operands of the AC operator `{name}` cannot be opaque fields: make their type opaque"),
        )),
        (is_ac, [only]) if is_ac || !only.is_opaque && inside("Vec", only.ty).is_some() => Ok(Form::Sequence(name)),
        (true, [_, _]) | (false, _) => Ok(Form::Compound(name)),
        (true, _) => {
            Err(Error::new(span, format!("`{name}` is an AC operator, so it takes a `Vec` of operands, or two fields")))
        }
    }
}

fn refuse_built_in(name: &str, arity: usize, span: Span) -> Result<()> {
    let example = if name.starts_with(char::is_alphabetic) { format!("{name}_of") } else { "...".to_owned() };
    let message = format!(
        "`{name}/{arity}` is a built-in, which would rewrite this value: rename it with `#[term(name = \"{example}\")]`"
    );
    refuse(is_built_in(name, arity).then_some(span), &message)
}

fn field<'a>(field: &'a syn::Field, position: usize, variant: &Attributes) -> Result<Field<'a>> {
    let own = Attributes::of(&field.attrs)?;
    refuse(own.transparent, "`transparent` is for a variant or a struct")?;
    let annotation = if let Some(flag) = own.annotation {
        let by_type = || last_segment(inside("Option", &field.ty).unwrap_or(&field.ty)).map(|last| &last.ident);
        let name =
            own.name.as_ref().map(LitStr::value).or_else(|| field.ident.as_ref().or_else(by_type).map(snake_case));
        let name = name.ok_or_else(|| Error::new(flag, "this annotation needs a `name = \"...\"`"))?;
        let span = own.name_span().unwrap_or(flag);
        refuse(is_ac(&name).then_some(span), "an annotation cannot have the name of an AC operator")?;
        refuse_built_in(&name, 1, span)?;
        Some(name)
    } else {
        refuse(
            own.name_span(),
            "an argument has a position and no name: `name` is for a variant, a struct or an annotation",
        )?;
        None
    };
    let is_opaque = own.opaque.is_some() || variant.opaque.is_some() && annotation.is_none();
    let member = field.ident.clone().map_or_else(|| position.into(), Member::Named);
    Ok(Field { position, member, ty: &field.ty, is_opaque, annotation })
}

/// An error for each variant whose terms would be read back as an earlier one.
fn clashes(variants: &[Variant]) -> Vec<Error> {
    let mut first = HashMap::new();
    let clash = |variant: &Variant| {
        let (term, help) = match &variant.form {
            Form::Compound(name) | Form::Sequence(name) if is_ac(name) => (name.clone(), "rename one"),
            Form::Compound(name) | Form::Sequence(name) => {
                (format!("{name}/{}", variant.arguments().count()), "rename one")
            }
            _ => (
                variant.arguments().next()?.ty.to_token_stream().to_string().replace(' ', ""),
                "only one can be transparent",
            ),
        };
        let (earlier, later) = (first.insert(term.clone(), variant.ident.clone())?, variant.ident);
        Some(Error::new(variant.span, format!("`{earlier}` and `{later}` both stand for `{term}`: {help}")))
    };
    variants.iter().filter_map(clash).collect()
}

fn last_segment(ty: &Type) -> Option<&syn::PathSegment> {
    match ty {
        Type::Path(path) => path.path.segments.last(),
        Type::Group(group) => last_segment(&group.elem),
        _ => None,
    }
}

/// The `T` of `wrapper<T>`.
fn inside<'a>(wrapper: &str, ty: &'a Type) -> Option<&'a Type> {
    let PathArguments::AngleBracketed(list) = &last_segment(ty).filter(|last| last.ident == wrapper)?.arguments else {
        return None;
    };
    match list.args.first() {
        Some(GenericArgument::Type(inner)) if list.args.len() == 1 => Some(inner),
        _ => None,
    }
}
