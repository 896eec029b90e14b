//! The implementations of `ToTerm` and `FromTerm`.
//!
//! Each variant is converted in a closure of its own, so that an unoptimised frame holds the locals of only one.

use crate::shape::{Field, Form, Variant};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, Ident, parse_quote};

/// The names and arities of the variants and annotations, each once.
#[derive(Default)]
struct Table(Vec<(String, usize)>);

impl Table {
    fn number(&mut self, name: &str, arity: usize) -> usize {
        let entry = (name.to_owned(), arity);
        self.0.iter().position(|known| *known == entry).unwrap_or_else(|| {
            self.0.push(entry);
            self.0.len() - 1
        })
    }
}

pub fn conversions(item: &DeriveInput, variants: &[Variant]) -> TokenStream {
    let mut table = Table::default();
    let written: Vec<_> = variants.iter().map(|variant| write(variant, &mut table)).collect();
    let (mut named, mut others, mut singles) = (Vec::new(), Vec::new(), Vec::new());
    for variant in variants {
        let (number, way) = read(variant, &mut table);
        match number {
            Some(number) => named.push(quote!(::core::option::Option::Some(#number) => __reader.by(__term, #way),)),
            None => others.push(way),
        }
        singles.extend(read_single(variant, &mut table));
    }
    let entries = table.0.iter().map(|(name, arity)| quote!((#name, #arity)));
    let (name, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    let expected = format!("a term of the type `{name}`");
    let to = bounded(item, variants, &quote!(::cadmium_runtime::ToTerm));
    let mut from = bounded(item, variants, &quote!(::cadmium_runtime::FromTerm));
    // What is read through an `Rc` is remembered by its type.
    for parameter in item.generics.type_params().map(|parameter| &parameter.ident) {
        from.make_where_clause().predicates.push(parse_quote!(#parameter: 'static));
    }
    let ((to, _, to_bounds), (from, _, from_bounds)) = (to.split_for_impl(), from.split_for_impl());
    quote! {
        const _: () = {
            use ::cadmium_runtime::__private::typed as __typed;
            static __NAMES: __typed::Constructors = __typed::Constructors::new(&[#(#entries),*]);

            #[automatically_derived]
            impl #to ::cadmium_runtime::ToTerm for #name #arguments #to_bounds {
                fn to_term(&self) -> ::core::result::Result<::cadmium_runtime::Term, ::cadmium_runtime::Error> {
                    __typed::to_term(self)
                }

                fn write_term(&self, __writer: &mut __typed::Writer<'_>) -> __typed::Word {
                    match *self { #(#written)* }
                }
            }

            #[automatically_derived]
            impl #from ::cadmium_runtime::FromTerm for #name #arguments #from_bounds {
                const EXPECTED: &'static ::core::primitive::str = #expected;

                fn from_term(__term: &::cadmium_runtime::Term) -> ::core::result::Result<Self, ::cadmium_runtime::Error> {
                    __typed::from_term(__term)
                }

                fn read_term(
                    __reader: &mut __typed::Reader,
                    __term: __typed::Ref<'_>,
                ) -> ::core::result::Result<Self, __typed::Miss> {
                    match __reader.constructor(&__NAMES, __term)? {
                        #(#named)*
                        _ => __reader.first_fit(__term, [#(#others,)* #(#singles,)*]),
                    }
                }
            }
        };
    }
}

/// Bounds each type parameter that a converted field mentions, and each opaque type that mentions one.
fn bounded(item: &DeriveInput, variants: &[Variant], conversion: &TokenStream) -> Generics {
    let mut generics = item.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    let opaque = quote!(::core::clone::Clone + ::core::cmp::Eq + ::core::hash::Hash + 'static);
    let fields = || variants.iter().flat_map(|variant| &variant.fields);
    for parameter in item.generics.type_params().map(|parameter| &parameter.ident) {
        let mut converted = Vec::new();
        for Field { ty, is_opaque, .. } in fields() {
            let mentions = mentions(ty.to_token_stream(), parameter, &item.ident);
            match is_opaque {
                true if !mentions.is_empty() => bounds.push(parse_quote!(#ty: #opaque)),
                _ => converted.extend(mentions),
            }
        }
        bounds.extend(converted.iter().map(|ty| -> syn::WherePredicate { parse_quote!(#ty: #conversion) }));
    }
    if variants.iter().any(|variant| matches!(variant.form, Form::Opaque)) {
        bounds.push(parse_quote!(Self: #opaque));
    }
    generics
}

/// Each `T` or `T::Item` in a type. Those among the arguments of the item's own type have their bounds from other fields.
fn mentions(ty: TokenStream, parameter: &Ident, own: &Ident) -> Vec<TokenStream> {
    let (tokens, mut found): (Vec<TokenTree>, _) = (ty.into_iter().collect(), Vec::new());
    let mut depth_in_own = None;
    for (index, token) in tokens.iter().enumerate() {
        match (token, &mut depth_in_own) {
            (TokenTree::Punct(sign), Some(depth)) if sign.as_char() == '<' => *depth += 1,
            (TokenTree::Punct(sign), Some(2..)) if sign.as_char() == '>' => {
                depth_in_own = depth_in_own.map(|depth| depth - 1)
            }
            (TokenTree::Punct(sign), Some(_)) if sign.as_char() == '>' => depth_in_own = None,
            (_, Some(1..)) => {}
            (TokenTree::Group(group), _) => found.extend(mentions(group.stream(), parameter, own)),
            (TokenTree::Ident(name), _) if name == own => depth_in_own = Some(0_usize),
            (TokenTree::Ident(name), _) if name == parameter => found.push(match &tokens[index + 1..] {
                [TokenTree::Punct(colon), _, TokenTree::Ident(item), ..] if colon.as_char() == ':' => {
                    quote!(#name::#item)
                }
                _ => quote!(#name),
            }),
            _ => {}
        }
    }
    found
}

fn local(field: &Field) -> Ident {
    format_ident!("__field_{}", field.position)
}

/// Code whose errors point at the field's type, and which lints still know to be a macro's.
fn place(field: &Field) -> Span {
    Span::call_site().located_at(field.ty.span())
}

/// An arm of a `match`.
fn write(variant: &Variant, table: &mut Table) -> TokenStream {
    let word = |field: &Field| {
        let (value, ty) = (local(field), field.ty);
        match field.is_opaque {
            true => quote_spanned!(place(field)=> __writer.opaque::<#ty>(#value)),
            false => quote_spanned!(place(field)=> <#ty as ::cadmium_runtime::ToTerm>::write_term(#value, __writer)),
        }
    };
    let (fields, words): (Vec<_>, Vec<_>) = variant.arguments().map(|field| (field, word(field))).unzip();
    let mut term = match &variant.form {
        Form::Opaque => return quote!(_ => __writer.opaque(self),),
        Form::Transparent => quote!(#(#words)*),
        Form::Compound(name) => {
            let number = table.number(name, words.len());
            quote!({ let __arguments = [#({ let __word = #words; __writer.operand(&__NAMES, #number, __word) }),*]; __writer.compound(&__NAMES, #number, __arguments) })
        }
        Form::Sequence(name) => {
            let (number, value, ty) = (table.number(name, 1), local(fields[0]), fields[0].ty);
            quote_spanned!(place(fields[0])=> __writer.sequence::<#ty>(&__NAMES, #number, #value))
        }
    };
    let annotation = |field: &Field| {
        let (number, word) = (table.number(field.annotation.as_ref()?, 1), word(field));
        Some(quote!({ let __value = #word; __writer.compound(&__NAMES, #number, [__writer.argument(__value)]) }))
    };
    let annotations: Vec<_> = variant.fields.iter().filter_map(annotation).collect();
    if !annotations.is_empty() {
        term = quote!({ let __parts = (#term, [#(#annotations),*]); __writer.annotated(__parts.0, __parts.1) });
    }
    let (path, members, locals) =
        (&variant.path, variant.fields.iter().map(|f| &f.member), variant.fields.iter().map(local));
    quote!(#path { #(#members: ref #locals),* } => __writer.by(|__writer| #term),)
}

/// The number of the variant's constructor, if it has one, and a closure that reads the variant.
fn read(variant: &Variant, table: &mut Table) -> (Option<usize>, TokenStream) {
    let fields: Vec<&Field> = variant.arguments().collect();
    let (number, arguments) = match (&variant.form, &fields[..]) {
        (Form::Opaque, _) => return (None, quote!(|__reader, __term| __reader.opaque(__term))),
        (Form::Transparent, [only]) if only.is_opaque => (None, binding(only, quote!(opaque(__term)))),
        (Form::Transparent, [only]) => {
            (None, binding(only, quote_spanned!(place(only)=> transparent::<Self, _>(__term))))
        }
        (Form::Sequence(name), [only]) => {
            let (number, ty) = (table.number(name, 1), only.ty);
            (Some(number), binding(only, quote_spanned!(place(only)=> sequence::<#ty>(&__NAMES, #number, __term))))
        }
        (Form::Compound(name), [first, second]) if !first.is_opaque && !second.is_opaque => {
            let ([a, b], types) = ([first, second].map(|field| local(field)), [first.ty, second.ty]);
            (Some(table.number(name, 2)), quote!(let (#a, #b) = __reader.pair::<#(#types),*>(__term)?;))
        }
        (Form::Compound(name), _) => {
            let each = fields.iter().enumerate().map(|(index, field)| binding(field, argument(field, index)));
            (Some(table.number(name, fields.len())), each.collect())
        }
        _ => unreachable!("these forms have one argument"),
    };
    (number, construction(variant, &arguments, table))
}

/// A closure that reads an AC variant from its only operand.
fn read_single(variant: &Variant, table: &mut Table) -> Option<TokenStream> {
    let (Form::Sequence(name), Some(only)) = (&variant.form, variant.arguments().next()) else { return None };
    let (number, ty) = (table.number(name, 1), only.ty);
    let operands = binding(only, quote_spanned!(place(only)=> single::<Self, #ty>(&__NAMES, #number, __term)));
    Some(construction(variant, &operands, table))
}

fn argument(field: &Field, index: usize) -> TokenStream {
    let (method, ty) =
        (Ident::new(if field.is_opaque { "opaque_argument" } else { "argument" }, place(field)), field.ty);
    quote_spanned!(place(field)=> #method::<#ty>(__term, #index))
}

fn binding(field: &Field, call: TokenStream) -> TokenStream {
    let local = local(field);
    quote!(let #local = __reader.#call?;)
}

fn construction(variant: &Variant, arguments: &TokenStream, table: &mut Table) -> TokenStream {
    let annotation = |field: &Field| {
        let (number, ty, value) = (table.number(field.annotation.as_ref()?, 1), field.ty, argument(field, 0));
        let default = quote!({ use __typed::fallback::*; (&AnnotationDefault::<#ty>::NEW).get() });
        Some(binding(
            field,
            quote!(annotation((&__NAMES, #number), __term, |__reader, __term| __reader.#value, #default)),
        ))
    };
    let annotations = variant.fields.iter().filter_map(annotation);
    let (path, members, locals) =
        (&variant.path, variant.fields.iter().map(|f| &f.member), variant.fields.iter().map(local));
    quote!(|__reader, __term| {
        #arguments
        #(#annotations)*
        ::core::result::Result::Ok(#path { #(#members: #locals),* })
    })
}
