//! Reads the derived types from Rust source. A misuse of the derive is left for the macro to report.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use heck::ToSnakeCase;
use proc_macro2::TokenTree;
use syn::ext::IdentExt;
use syn::{Attribute, Fields, GenericArgument, Generics, Ident, Item, LitStr, Meta, PathArguments, ReturnType};

use super::schema::{Derived, Schema, Type, Variant, functor};
use crate::diagnostics::{Diagnostic, Origin, Report, real_path};
use crate::rules::{Arity, Declarations};

/// Gives nothing if the report got an error.
pub fn read(paths: &[PathBuf], declarations: &Declarations, report: &mut Report) -> Option<Schema> {
    let mut sources = Sources { report, seen: BTreeSet::new(), items: Vec::new() };
    paths.iter().for_each(|path| sources.file(path));
    let items = sources.items;
    let written: Vec<Written> = items.iter().filter_map(Written::of).collect();
    if written.is_empty() && !report.has_errors() {
        let error = Diagnostic::unplaced(format!("no type in `{}` derives `Term`", paths.first()?.display()));
        report.diagnostics.push(error.help("give `Builder::types` the file that has `#[derive(Term)]`"));
    }
    let aliases = items.iter().filter_map(|item| if let Item::Type(alias) = item { Some(alias) } else { None });
    let scope = Scope { written: &written, aliases: aliases.collect(), declarations };
    let mut schema = Schema::default();
    for item in &written {
        let variants = item.variants.iter().map(|variant| scope.variant(item, variant, &mut schema, report));
        let derived = Derived { name: item.ident.to_string(), variants: variants.collect() };
        schema.types.push(derived);
    }
    schema.results = scope.results(&items);
    (!report.has_errors()).then_some(schema)
}

struct Sources<'r> {
    report: &'r mut Report,
    seen: BTreeSet<PathBuf>,
    /// Of all modules together.
    items: Vec<Item>,
}

impl Sources<'_> {
    fn file(&mut self, path: &Path) {
        if !self.seen.insert(real_path(path)) {
            return;
        }
        let text = match std::fs::read_to_string(path) {
            Ok(text) => text,
            Err(error) => return self.report.diagnostics.push(Diagnostic::io("read", path, &error)),
        };
        let parsed = syn::parse_file(&text);
        self.report.files.add(Origin::Disk(path.to_owned()), text, None);
        let file = match parsed {
            Ok(file) => file,
            Err(error) => {
                let error = Diagnostic::unplaced(format!("`{}` is not valid Rust: {error}", path.display()));
                return self
                    .report
                    .diagnostics
                    .push(error.help(format!("`rustfmt --check {}` shows where", path.display())));
            }
        };
        let is_root = path.file_stem().is_some_and(|stem| ["mod", "lib", "main"].iter().any(|root| stem == *root));
        self.module(file.items, &if is_root { path.with_file_name("") } else { path.with_extension("") });
    }

    /// `folder` holds the files of its inner modules.
    fn module(&mut self, items: Vec<Item>, folder: &Path) {
        for item in items {
            let Item::Mod(module) = item else {
                self.items.push(item);
                continue;
            };
            let inner = folder.join(module.ident.unraw().to_string());
            match module.content {
                Some((_, items)) => self.module(items, &inner),
                None => {
                    let file =
                        [inner.with_extension("rs"), inner.join("mod.rs")].into_iter().find(|path| path.is_file());
                    file.inspect(|path| self.file(path));
                }
            }
        }
    }
}

/// An item that derives `Term`.
struct Written<'a> {
    ident: &'a Ident,
    generics: &'a Generics,
    is_opaque: bool,
    variants: Vec<WrittenVariant<'a>>,
}

struct WrittenVariant<'a> {
    path: String,
    ident: &'a Ident,
    attributes: Attributes,
    fields: &'a Fields,
}

impl<'a> Written<'a> {
    fn of(item: &'a Item) -> Option<Written<'a>> {
        let variant =
            |path, ident, attrs, fields| WrittenVariant { path, ident, attributes: Attributes::of(attrs), fields };
        let (ident, generics, attrs, mut variants) = match item {
            Item::Struct(it) => (
                &it.ident,
                &it.generics,
                &it.attrs,
                vec![variant(it.ident.to_string(), &it.ident, &it.attrs, &it.fields)],
            ),
            Item::Enum(it) => {
                let each = it
                    .variants
                    .iter()
                    .map(|v| variant(format!("{}::{}", it.ident, v.ident), &v.ident, &v.attrs, &v.fields));
                (&it.ident, &it.generics, &it.attrs, each.collect())
            }
            _ => return None,
        };
        let is_opaque = Attributes::of(attrs).has("opaque");
        variants.retain(|_| !is_opaque);
        let derives =
            arguments_of("derive", attrs).iter().any(|token| matches!(token, TokenTree::Ident(name) if name == "Term"));
        derives.then_some(Written { ident, generics, is_opaque, variants })
    }
}

/// The tokens inside each `#[name(...)]`, also under `cfg_attr`.
fn arguments_of(name: &str, attributes: &[Attribute]) -> Vec<TokenTree> {
    let mut found = Vec::new();
    for attribute in attributes {
        let Meta::List(list) = &attribute.meta else { continue };
        let tokens: Vec<TokenTree> = list.tokens.clone().into_iter().collect();
        if list.path.is_ident(name) {
            found.extend(tokens);
        } else if list.path.is_ident("cfg_attr") {
            for pair in tokens.windows(2) {
                if let [TokenTree::Ident(inner), TokenTree::Group(group)] = pair
                    && inner == name
                {
                    found.extend(group.stream());
                }
            }
        }
    }
    found
}

/// The tokens of `#[term(...)]`.
struct Attributes(Vec<TokenTree>);

impl Attributes {
    fn of(attributes: &[Attribute]) -> Attributes {
        Attributes(arguments_of("term", attributes))
    }

    fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|token| matches!(token, TokenTree::Ident(name) if name == flag))
    }

    fn name(&self) -> Option<String> {
        self.0.iter().find_map(|token| syn::parse2::<LitStr>(token.clone().into()).ok()).map(|name| name.value())
    }
}

fn snake_case(name: &Ident) -> String {
    name.unraw().to_string().to_snake_case()
}

/// The last name of a type's path, and its type arguments.
fn last_segment(ty: &syn::Type) -> Option<(&Ident, Vec<&syn::Type>)> {
    let syn::Type::Path(path) = ty else { return None };
    let last = path.path.segments.last()?;
    let PathArguments::AngleBracketed(list) = &last.arguments else { return Some((&last.ident, Vec::new())) };
    let types = list.args.iter().filter_map(|it| if let GenericArgument::Type(ty) = it { Some(ty) } else { None });
    Some((&last.ident, types.collect()))
}

/// The `T` of `wrapper<T>`.
fn inside<'a>(wrapper: &str, ty: &'a syn::Type) -> Option<&'a syn::Type> {
    last_segment(ty).filter(|(name, _)| *name == wrapper)?.1.first().copied()
}

struct Scope<'a> {
    written: &'a [Written<'a>],
    aliases: Vec<&'a syn::ItemType>,
    declarations: &'a Declarations,
}

/// What the names inside one item mean.
#[derive(Clone, Copy)]
struct Within<'a> {
    generics: &'a Generics,
    own: Option<&'a Ident>,
    aliases_followed: usize,
}

impl Scope<'_> {
    fn variant(&self, item: &Written, variant: &WrittenVariant, schema: &mut Schema, report: &mut Report) -> Variant {
        let within = Within { generics: item.generics, own: Some(item.ident), aliases_followed: 0 };
        let (mut fields, mut is_vec) = (Vec::new(), false);
        for field in variant.fields {
            let attributes = Attributes::of(&field.attrs);
            if attributes.has("annotation") {
                let by_type = || Some(last_segment(inside("Option", &field.ty).unwrap_or(&field.ty))?.0);
                let name = attributes.name().or_else(|| field.ident.as_ref().or_else(by_type).map(snake_case));
                schema.annotations.extend(name.map(|name| functor(&name, 1)));
            } else if attributes.has("opaque") || variant.attributes.has("opaque") {
                fields.push(Type::Opaque);
            } else {
                is_vec = inside("Vec", &field.ty).is_some();
                fields.push(self.resolve(&field.ty, within));
            }
        }
        let (path, default_name) = (variant.path.clone(), snake_case(variant.ident));
        let name = variant.attributes.name().unwrap_or_else(|| default_name.clone());
        let functor = (!variant.attributes.has("transparent")).then(|| self.declarations.functor(&name, fields.len()));
        if functor.as_ref().is_some_and(|functor| functor.arity == Arity::Ac) {
            if self.declarations.ac.contains(&name) && !(fields.len() == 2 || fields.len() == 1 && is_vec) {
                let message =
                    format!("`{name}` is declared AC, so `{path}` must hold a `Vec` of operands, or two fields");
                report.diagnostics.push(Diagnostic::unplaced(message));
            }
            if let [Type::List(operand)] = &fields[..] {
                fields = vec![(**operand).clone()];
            }
        }
        if functor.as_ref().is_some_and(|functor| self.declarations.is_commutative(functor)) && fields[0] != fields[1] {
            let message = format!("`{name}` is declared commutative, so both fields of `{path}` must have one type");
            report.diagnostics.push(Diagnostic::unplaced(message));
        }
        Variant { path, default_name, functor, fields }
    }

    fn results(&self, items: &[Item]) -> BTreeMap<String, Type> {
        let mut results = BTreeMap::new();
        for item in items {
            let Item::Fn(syn::ItemFn { sig, .. }) = item else { continue };
            let ReturnType::Type(_, ty) = &sig.output else { continue };
            let within = Within { generics: &sig.generics, own: None, aliases_followed: 0 };
            let result = self.resolve(inside("Result", ty).unwrap_or(ty), within).given(&[]);
            results.entry(sig.ident.to_string()).and_modify(|namesake| *namesake = Type::Any).or_insert(result);
        }
        results
    }

    fn resolve(&self, ty: &syn::Type, within: Within) -> Type {
        match ty {
            syn::Type::Paren(inner) => self.resolve(&inner.elem, within),
            syn::Type::Reference(inner) => self.resolve(&inner.elem, within),
            syn::Type::Array(list) => Type::List(self.resolve(&list.elem, within).into()),
            syn::Type::Slice(list) => Type::List(self.resolve(&list.elem, within).into()),
            syn::Type::Tuple(tuple) => Type::Tuple(tuple.elems.iter().map(|item| self.resolve(item, within)).collect()),
            _ => last_segment(ty).map_or(Type::Any, |(name, arguments)| {
                self.named(name, arguments.into_iter().map(|argument| self.resolve(argument, within)).collect(), within)
            }),
        }
    }

    fn named(&self, name: &Ident, mut arguments: Vec<Type>, within: Within) -> Type {
        const LONGEST_CHAIN: usize = 16;
        if let Some(index) = within.generics.type_params().position(|parameter| parameter.ident == *name) {
            return Type::Parameter(index);
        }
        if let Some(own) = within.own.filter(|_| name == "Self") {
            return self.named(own, (0..within.generics.type_params().count()).map(Type::Parameter).collect(), within);
        }
        let derived: Vec<_> = self.written.iter().enumerate().filter(|(_, item)| item.ident == name).collect();
        let aliases: Vec<_> = self.aliases.iter().filter(|alias| alias.ident == *name).collect();
        match (&derived[..], &aliases[..]) {
            ([], []) => {}
            ([(_, item)], []) if item.is_opaque => return Type::Opaque,
            ([(id, _)], []) => return Type::Derived(*id, arguments),
            ([], [alias]) if within.aliases_followed < LONGEST_CHAIN => {
                let within =
                    Within { generics: &alias.generics, own: None, aliases_followed: within.aliases_followed + 1 };
                return self.resolve(&alias.ty, within).given(&arguments);
            }
            _ => return Type::Any,
        }
        match (name.to_string().as_str(), arguments.pop()) {
            ("Box" | "Rc" | "Arc" | "Cow", Some(inner)) => inner,
            ("Vec", Some(item)) => Type::List(item.into()),
            ("Option", Some(item)) => Type::Option(item.into()),
            ("i8" | "i16" | "i32" | "i64" | "i128" | "isize" | "BigInt", None) => Type::Int,
            ("u8" | "u16" | "u32" | "u64" | "u128" | "usize", None) => Type::Int,
            ("f32" | "f64", None) => Type::Float,
            ("String" | "str", None) => Type::String,
            ("bool", None) => Type::Bool,
            ("char", None) => Type::Char,
            _ => Type::Any,
        }
    }
}
