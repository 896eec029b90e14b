//! The messages, and what the author may have meant.

use cadmium_runtime::syntax::plain_name;

use super::flow::Value;
use super::schema::{Type, Variant, functor, standard_type};
use super::symbols::Symbols;
use crate::check::{Checked, head_functor};
use crate::diagnostics::{Diagnostic, Files, Fix, Place, Severity, edit_distance};
use crate::rules::{Arity, Functor, spelled};

/// Where a term is written, and its name.
#[derive(Clone, Copy)]
pub struct Spot {
    pub place: Place,
    pub name: Option<Place>,
}

impl Spot {
    pub fn at(place: Place) -> Spot {
        Spot { place, name: None }
    }
}

/// A field of a variant, or a part of one.
#[derive(Clone)]
pub struct Field<'a> {
    pub expected: Type,
    pub variant: &'a Variant,
    pub index: usize,
    pub is_inside: bool,
}

pub struct Faults<'a> {
    symbols: &'a Symbols<'a>,
    pub found: Vec<Diagnostic>,
}

impl<'a> Faults<'a> {
    pub fn new(symbols: &'a Symbols<'a>) -> Self {
        Faults { symbols, found: Vec::new() }
    }

    /// For a head or a conjunct of a context. Unless it `is_unreachable`, only a near miss is a fault.
    pub fn unbuilt_root(&mut self, name: &Functor, spot: Spot, is_unreachable: bool) {
        let entry = "if goals have it, say so with a `pragma doc` for it";
        let unreachable = || Diagnostic { severity: Severity::Warning, ..nothing_builds(name, spot) }.help(entry);
        let near_miss = self.near_miss(name, spot, None).map(|error| error.note(entry));
        self.found.extend(near_miss.or_else(|| is_unreachable.then(unreachable)));
    }

    /// For any other pattern. Where it `is_open`, terms may stand that the rules do not show.
    pub fn unbuilt(&mut self, name: &Functor, spot: Spot, field: Option<&Field>, is_open: bool) {
        let fault = self.near_miss(name, spot, field);
        let fault = fault.or_else(|| (!is_open).then(|| self.in_field(nothing_builds(name, spot), name, field)));
        let severity = if is_open && field.is_none() { Severity::Warning } else { Severity::Error };
        self.found.extend(fault.map(|fault| Diagnostic { severity, ..fault }));
    }

    /// For a term that no rule rewrites or looks at.
    pub fn stray(&mut self, name: &Functor, spot: Spot, field: Option<&Field>, is_result: bool) {
        let symbols = self.symbols;
        let mut all = symbols.variants.keys().chain(&symbols.defined).chain(symbols.functions.keys());
        let is_start = all.any(|whole| whole.name == name.name && whole.arity > name.arity);
        if field.is_none() && is_start && (symbols.is_higher_order || name.arity == Arity::Fixed(0) && !is_result) {
            return;
        }
        let unknown =
            || Diagnostic::error(spot.place, format!("`{name}` is no variant, and no rule rewrites or matches it"));
        let fault = self.near_miss(name, spot, field).or_else(|| field.map(|_| self.in_field(unknown(), name, field)));
        let severity = if field.is_none() && !is_result { Severity::Warning } else { Severity::Error };
        self.found.extend(fault.map(|fault| Diagnostic { severity, ..fault }));
    }

    pub fn wrong_type(&mut self, found: &Value, variable: Option<&str>, spot: Spot, field: &Field) {
        let what = match found {
            Value::Of(ty) => self.kind(ty),
            Value::Functor(name) => match (self.symbols.variants.get(name), standard_type(name)) {
                (Some(variants), _) => format!("`{}`", variants[0].path),
                (None, Some(Type::List(_))) => "a list".to_owned(),
                _ => format!("`{name}`"),
            },
        };
        let what = variable.map_or_else(|| what.clone(), |name| format!("`{name}`, which is {what}"));
        let error = Diagnostic::error(spot.place, format!("expected {}, found {what}", self.kind(&field.expected)));
        self.found.push(
            error.note(self.origin(field)).maybe_help(self.wrapping(found, field).or_else(|| self.choices(field))),
        );
    }

    pub fn never_is(&mut self, variable: &str, ty: &Type, spot: Spot, field: &Field) {
        let message = format!("`{variable}` is {}, and never {}", self.kind(&field.expected), self.kind(ty));
        let help = self
            .wrapping(&Value::Of(ty.clone()), field)
            .unwrap_or_else(|| "remove the rule, or test for another kind".into());
        self.found.push(Diagnostic::error(spot.place, message).note(self.origin(field)).help(help));
    }

    fn kind(&self, ty: &Type) -> String {
        match ty {
            Type::Int => "an integer".to_owned(),
            Type::Float => "a float".to_owned(),
            Type::String => "a string".to_owned(),
            Type::Opaque => "an opaque value".to_owned(),
            _ => format!("`{}`", self.symbols.schema.show(ty)),
        }
    }

    fn origin(&self, field: &Field) -> String {
        let is_ac = field.variant.functor.as_ref().is_some_and(|name| name.arity == Arity::Ac);
        let part = if is_ac { "an operand".to_owned() } else { format!("argument {}", field.index + 1) };
        format!(
            "this is {}{part} of `{}`",
            if field.is_inside { "inside " } else { "" },
            self.symbols.schema.signature(field.variant)
        )
    }

    fn in_field(&self, fault: Diagnostic, name: &Functor, field: Option<&Field>) -> Diagnostic {
        let Some(field) = field else { return fault };
        let is_unquoted = field.expected == Type::String && name.arity == Arity::Fixed(0);
        let help =
            if is_unquoted { Some(format!("a string is written `{:?}`", name.name)) } else { self.choices(field) };
        fault.note(self.origin(field)).maybe_help(help)
    }

    /// How to make a term of the field's type from the one that was found.
    fn wrapping(&self, found: &Value, field: &Field) -> Option<String> {
        let schema = self.symbols.schema;
        let holds = |ty: &Type| match found {
            Value::Of(found) => found == ty,
            Value::Functor(name) => schema.forms(ty).iter().any(|(form, _)| form.as_ref() == Some(name)),
        };
        let wrapper = |(name, fields): (Option<Functor>, Vec<Type>)| match &fields[..] {
            [only] if holds(only) => Some(format!("`{}(...)`", spelled(&name?.name))),
            _ => None,
        };
        let wrappers: Vec<String> = match &field.expected {
            Type::List(item) if holds(item) => vec!["`[...]`".to_owned()],
            expected => schema.forms(expected).into_iter().filter_map(wrapper).collect(),
        };
        (!wrappers.is_empty()).then(|| format!("wrap it in {}", either(&wrappers)))
    }

    /// How the terms of the field's type are written.
    fn choices(&self, field: &Field) -> Option<String> {
        let form = |(name, fields): (Option<Functor>, Vec<Type>)| {
            name.map(|name| format!("`{name}`")).or_else(|| Some(self.kind(fields.first()?)))
        };
        let forms: Vec<String> = match &field.expected {
            Type::Int => vec!["an integer, such as `1`".to_owned()],
            Type::Float => vec!["a float, such as `1.0`".to_owned()],
            Type::String => vec!["a string, such as `\"a\"`".to_owned()],
            Type::Char => vec!["an atom of one letter".to_owned()],
            Type::List(_) => vec!["a list, such as `[X]`".to_owned()],
            Type::Opaque => vec!["a variable that matched such a value".to_owned()],
            expected => self.symbols.schema.forms(expected).into_iter().filter_map(form).collect(),
        };
        (!forms.is_empty()).then(|| format!("write {}", either(&forms)))
    }

    /// The error for a functor that is nearly a variant's: by its arity, its Rust name or its spelling.
    fn near_miss(&self, name: &Functor, spot: Spot, field: Option<&Field>) -> Option<Diagnostic> {
        let (symbols, written) = (self.symbols, plain_name(&name.name));
        let fitting = field.map(|field| symbols.schema.forms(&field.expected)).unwrap_or_default();
        let fitting: Vec<&Functor> = fitting.iter().filter_map(|(form, _)| form.as_ref()).collect();
        let error = |message: String| Diagnostic::error(spot.place, message);
        let unknown = error(format!("no variant is named `{}`", spelled(written)));

        if let Some((other, variants)) = symbols.variants.iter().find(|(other, _)| other.name == written) {
            let signature = symbols.schema.signature(variants[0]);
            return Some(match (other.arity, name.arity) {
                (Arity::Fixed(takes), Arity::Fixed(has)) if takes != has => {
                    let arguments = if takes == 1 { "argument" } else { "arguments" };
                    error(format!("`{}` takes {takes} {arguments}, but has {has}", spelled(written)))
                        .note(format!("it stands for `{signature}`"))
                        .did_you_mean(Some(other))
                }
                _ => error(format!("`{name}` is private, so it is not `{signature}`"))
                    .help("remove its `pragma private`"),
            });
        }
        if let Some(variant) = symbols.schema.variants().find(|variant| variant.default_name == written) {
            return Some(unknown.help(match &variant.functor {
                Some(renamed) => format!("`{}` is written `{}`", variant.path, spelled(&renamed.name)),
                None => format!("`{}` is transparent: write its field alone", variant.path),
            }));
        }
        // Short names are near each other by chance, unless only a few can stand here.
        let length = written.chars().count();
        let tolerance = |other: &Functor| {
            (length / 3).max(usize::from(
                fitting.contains(&other) || length == 2 && other.name.starts_with(written) && other.arity == name.arity,
            ))
        };
        let distance = |other: &Functor| edit_distance(&written.to_lowercase(), &other.name.to_lowercase());
        let is_comparable = |other: &Functor| fitting.contains(&other) || other.arity == name.arity;
        let standard = [functor("true", 0), functor("false", 0), functor("some", 1)];
        let candidates = fitting
            .iter()
            .copied()
            .chain(symbols.variants.keys().copied())
            .chain(&symbols.schema.annotations)
            .chain(&standard);
        let near = candidates.filter(|other| is_comparable(other) && distance(other) <= tolerance(other));
        let meant = near.min_by_key(|other| (distance(other), other.arity != name.arity))?;
        let unknown = if meant.name == written { error(format!("no variant is `{name}`")) } else { unknown };
        Some(unknown.did_you_mean(Some(meant)).fixes(spot.name.map(|place| Fix::replace(place, spelled(&meant.name)))))
    }
}

fn nothing_builds(name: &Functor, spot: Spot) -> Diagnostic {
    Diagnostic::error(spot.place, format!("nothing can build `{name}`, so this rule never fires"))
        .note("it is no variant of a derived type, and no other rule makes it")
}

fn either(choices: &[String]) -> String {
    const MOST: usize = 8;
    match choices {
        [] => String::new(),
        [only] => only.clone(),
        _ if choices.len() > MOST => {
            format!("{} or one of {} more", choices[..MOST - 1].join(", "), choices.len() + 1 - MOST)
        }
        [front @ .., last] => format!("{} or {last}", front.join(", ")),
    }
}

/// A warning for each variant of a tree that a bundled module would take for a call of its function.
pub fn captured_variants(symbols: &Symbols, checked: &Checked, files: &Files) -> Vec<Diagnostic> {
    let program = &checked.program;
    let rules = program
        .rules
        .iter()
        .zip(&checked.places)
        .filter_map(|(rule, places)| Some((head_functor(&rule.head)?, places.head)));
    let functions =
        rules.chain(program.foreign.iter().map(|foreign| &foreign.functor).zip(checked.foreign_places.clone()));
    let mut warnings = Vec::new();
    for (id, derived) in symbols.schema.types.iter().enumerate() {
        let is_own = |ty: &Type| matches!(ty, Type::Derived(other, _) if *other == id);
        for variant in derived.variants.iter().filter(|variant| variant.fields.iter().flat_map(Type::parts).any(is_own))
        {
            let mut namesakes = functions.clone().filter(|(name, _)| variant.functor.as_ref() == Some(name));
            warnings.extend(namesakes.find_map(|(name, place)| {
                let (module, import) = (files[place.file].bundled_module()?, files[place.file].imported_at?);
                let message =
                    format!("`{name}` is a function of `{module}`, which will rewrite every `{}`", variant.path);
                Some(Diagnostic::warning(import, message).help("rename the variant with `#[term(name = \"...\")]`"))
            }));
        }
    }
    warnings
}
