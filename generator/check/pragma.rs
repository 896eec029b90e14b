//! `pragma doc`, `pragma foreign`, `pragma host` and `pragma test`.

use cadmium_runtime::syntax::{is_ac, plain_name};
use syn::parse::Parser;

use super::declarations::DECLARATIONS;
use super::privacy::Privacy;
use super::term::operator;
use super::{Checked, Test};
use crate::diagnostics::{Diagnostic, Files, closest};
use crate::load::{Clause, Shape, Syntax};
use crate::rules::{Arity, Foreign, Functor, Host, Literal, Normality};

/// The name of each pragma.
pub const PRAGMAS: &[&str] =
    &["ac", "commutative", "doc", "foreign", "host", "identity", "memo", "operator", "private", "test"];

const DOC_FORM: &str = r#"write `pragma doc(f(X), "What f does.").`"#;
const FOREIGN_FORM: &str = r#"write `pragma foreign(f/1, "crate::f", normalised).`"#;
const HOST_FORM: &str = r#"write `pragma host("crate::Schema").`"#;
const TEST_FORM: &str = "write `pragma test(Goal, Result).`";

const NORMALITIES: [(&str, Normality); 3] = [
    ("normalised", Normality::Normalised),
    ("almost_normalised", Normality::AlmostNormalised),
    ("unnormalised", Normality::Unnormalised),
];

pub fn add(clause: &Clause, privacy: &Privacy, files: &Files, checked: &mut Checked) -> Result<(), Diagnostic> {
    let [pragma] = clause.root().split("pragma").expect("the caller saw a pragma");
    let is_bundled = files[clause.place.file].bundled_module().is_some();
    let declarations = &checked.program.declarations;
    let resolve = |(name, arity)| declarations.functor(privacy.name(clause.place.file, name, arity), arity);
    match (pragma.name(), pragma.arguments().collect::<Vec<_>>().as_slice()) {
        (Some("doc"), &[subject, text]) => {
            let text = text.string().ok_or_else(|| expected(text, "a string").help(DOC_FORM))?;
            checked.program.docs.push((resolve(documented(subject)?), text.to_owned()));
        }
        // Only a bundled module can promise, with a fourth argument, that its function is pure.
        (Some("foreign"), &[functor, path, result, ref pure @ ..])
            if pure.iter().all(|flag| is_bundled && flag.atom() == Some("pure")) =>
        {
            checked.program.foreign.push(Foreign {
                functor: foreign_functor(functor, indicator(functor).map(resolve))?,
                path: rust_path(path)?,
                result: normality(result)?,
                pure: !pure.is_empty(),
                source: files.source(clause.place),
            });
            checked.foreign_places.push(functor.place());
        }
        (Some("host"), &[written]) => {
            let host = Host { rust_type: rust_type(written)? };
            if checked.program.host.get_or_insert_with(|| host.clone()).rust_type != host.rust_type {
                let error = Diagnostic::error(written.place(), "a program has only one host type");
                let error = error.label(checked.host_place.unwrap_or(clause.place), "declared here");
                return Err(error.help("lend one struct that holds both"));
            }
            checked.host_place.get_or_insert(written.place());
        }
        (Some("host"), _) => return Err(expected(pragma, "one argument").help(HOST_FORM)),
        (Some("test"), &[goal, result]) => {
            let private = goal.subterms().chain(result.subterms()).filter_map(|term| {
                let (name, arity) = (term.name()?, term.arguments().len());
                Some((privacy.name(clause.place.file, name, arity).to_owned(), arity)).filter(|(key, _)| key != name)
            });
            let private = private.collect();
            checked.tests.push(Test { clause: clause.place, goal: goal.place(), result: result.place(), private });
        }
        (Some("test"), _) => return Err(expected(pragma, "two arguments").help(TEST_FORM)),
        (Some("doc"), _) => return Err(expected(pragma, "two arguments").help(DOC_FORM)),
        (Some("foreign"), _) => return Err(expected(pragma, "three arguments").help(FOREIGN_FORM)),
        (Some(name), _) if DECLARATIONS.iter().any(|declaration| declaration.0 == name) => {}
        (name, _) => {
            let similar = name.and_then(|name| closest(name, PRAGMAS.iter().copied()));
            return Err(expected(pragma, "the name of a pragma")
                .note(format!("there are `{}`", PRAGMAS.join("`, `")))
                .misspells(pragma.name_place(), similar));
        }
    }
    Ok(())
}

pub fn expected(found: Syntax, what: &str) -> Diagnostic {
    Diagnostic::error(found.place(), format!("expected {what}"))
}

/// `name/arity`.
pub fn indicator(syntax: Syntax<'_>) -> Option<(&str, usize)> {
    let [name, arity] = syntax.split("/")?;
    let Shape::Literal(Literal::Int(arity)) = arity.shape() else { return None };
    Some((name.atom().and(operator(name))?, u8::try_from(arity).ok()?.into()))
}

fn documented(subject: Syntax<'_>) -> Result<(&str, usize), Diagnostic> {
    indicator(subject)
        .or_else(|| Some((operator(subject)?, subject.arguments().len())))
        .ok_or_else(|| expected(subject, "an atom or compound").help(DOC_FORM))
}

fn foreign_functor(syntax: Syntax, functor: Option<Functor>) -> Result<Functor, Diagnostic> {
    match functor {
        None => Err(expected(syntax, "a name and an arity of at most 255").help(FOREIGN_FORM)),
        Some(functor) if functor.arity == Arity::Ac || is_ac(&functor.name) => Err(Diagnostic::error(
            syntax.place(),
            format!("the AC operator `{}` cannot be a foreign function", plain_name(&functor.name)),
        )
        .note("its terms have any number of operands")),
        Some(functor) => Ok(functor),
    }
}

/// The path spelled anew from its identifiers, so that nothing else in the string can reach the generated code.
fn rust_path(syntax: Syntax) -> Result<String, Diagnostic> {
    let path = syntax.string().and_then(|text| syn::Path::parse_mod_style.parse_str(text).ok());
    let names: Vec<_> = path.iter().flat_map(|path| &path.segments).map(|segment| segment.ident.to_string()).collect();
    let root = if path.is_some_and(|path| path.leading_colon.is_some()) { "::" } else { "" };
    let is_identifier = |name: &String| syn::parse_str::<syn::Ident>(name).is_ok();
    let is_start = |name: &&String| root.is_empty() && matches!(name.as_str(), "crate" | "self" | "super");
    if names.last().is_some_and(is_identifier) && names.iter().skip_while(is_start).all(is_identifier) {
        Ok(format!("{root}{}", names.join("::")))
    } else {
        Err(expected(syntax, "a string that holds the path of a Rust function").help(FOREIGN_FORM))
    }
}

/// Only names and their generic arguments, so that no expression in the string can reach the generated code.
fn rust_type(syntax: Syntax) -> Result<String, Diagnostic> {
    let is_plain = |text: &&str| text.chars().all(|sign| sign.is_alphanumeric() || "_:<>,'+ ".contains(sign));
    let is_type = |text: &&str| matches!(syn::parse_str(text), Ok(syn::Type::Path(_) | syn::Type::TraitObject(_)));
    let text = syntax.string().filter(is_plain).filter(is_type);
    let text = text.ok_or_else(|| expected(syntax, "a string that holds the path of a Rust type").help(HOST_FORM))?;
    Ok(text.trim().to_owned())
}

fn normality(syntax: Syntax) -> Result<Normality, Diagnostic> {
    let written = syntax.atom().unwrap_or_default();
    NORMALITIES.iter().find(|(name, _)| *name == written).map(|(_, normality)| *normality).ok_or_else(|| {
        expected(syntax, "`normalised`, `almost_normalised` or `unnormalised`")
            .misspells(Some(syntax.place()), closest(written, NORMALITIES.map(|(name, _)| name)))
    })
}
