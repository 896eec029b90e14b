//! One `call_f`, with its rules quoted above it.

use super::foreign;
use super::names::SymbolNames;
use super::scope::{Emitter, Holding};
use crate::analysis::SymbolId;
use crate::plan::{Body, Ending, Firing, Plan, Step, Test, Value, steps_in};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Longer quotations are cut.
const WIDEST_LINE: usize = 160;
const MOST_LINES_A_RULE: usize = 30;

pub fn procedure(plan: &Plan<'_>, names: &SymbolNames, symbol: SymbolId, doc: Option<&str>) -> TokenStream {
    let procedure = &plan.procedures[&symbol];
    let mut emitter = Emitter::new(plan, names, Some(symbol));
    let (name, cx, origin) = (names.procedure(symbol), emitter.cx.clone(), emitter.origin.clone());

    let jumps: Vec<_> = procedure.firings().filter_map(jump_arguments).map(|to| emitter.assignments(to)).collect();
    let is_assigned = |index: usize| jumps.iter().flatten().any(|assignment| assignment.0 == index);
    // Borrowed parameters that a jump assigns can take each other's values, and constants.
    let lifetime =
        (0..procedure.owned.len()).any(|index| !procedure.owned[index] && is_assigned(index)).then(|| quote!('a));
    let borrowed = lifetime.as_ref().map_or_else(|| quote!(Ref<'_>), |lifetime| quote!(Ref<#lifetime>));
    let is_changed = |step: &Step<'_>| matches!(step, Step::Select(s) if s.propagates || s.active.is_some());
    let mut parameters = Vec::new();
    for (index, (&parameter, &owned)) in procedure.parameters.iter().zip(&procedure.owned).enumerate() {
        let name = emitter.bind(parameter, if owned { Holding::Owned } else { Holding::Borrowed });
        let mutable = (is_assigned(index) || procedure.block().iter().any(is_changed)).then(|| quote!(mut));
        parameters.push(if owned { quote!(#mutable #name: Term) } else { quote!(#mutable #name: #borrowed) });
    }
    if procedure.takes_origin {
        let records = steps_in(procedure.block()).any(|step| matches!(step, Step::Require(Test::FirstTime { .. })));
        let mutable = (records || !jumps.is_empty()).then(|| quote!(mut));
        parameters.push(quote!(#mutable #origin: Origin));
    }

    let (quoted, mut body): (Vec<&str>, _) = match &procedure.body {
        Body::Rules { rules, block } => {
            (rules.iter().map(|rule| &*rule.source.text).collect(), emitter.block(block, None))
        }
        Body::Foreign(function) => {
            (vec![&function.source.text], foreign::body(function, &cx, &emitter.idents(&procedure.parameters)))
        }
    };
    if !jumps.is_empty() {
        let start = emitter.has_hole.then(|| quote!(let mut result = Term::HOLE; let mut hole = &mut result;));
        body = quote!(#start 'rules: loop { #body });
    }
    let check = procedure.checks.then(|| limit_check(&cx));
    let generics = lifetime.as_ref().map(|lifetime| quote!(<#lifetime>));
    let docs = documentation(doc, &quoted);
    let function = emitter.bindings.resolve(quote! {
        fn #name #generics(#cx: &#lifetime Engine, #(#parameters),*) -> Term { #check #body }
    });
    quote!(#docs #function)
}

/// A goal that fails on a deep stack returns through its procedures, which is far quicker than unwinding them.
pub fn limit_check(cx: &Ident) -> TokenStream {
    quote!(if #cx.stops() { return Engine::PLACEHOLDER; })
}

fn jump_arguments<'f>(firing: &'f Firing<'_>) -> Option<&'f [Value]> {
    match &firing.ending {
        Ending::Repeat { arguments, .. } => Some(arguments),
        Ending::Return(_) => None,
    }
}

pub fn constant(plan: &Plan<'_>, names: &SymbolNames, index: usize) -> TokenStream {
    let mut emitter = Emitter::new(plan, names, None);
    let (name, cx, body) =
        (format_ident!("constant_{index}"), emitter.cx.clone(), emitter.firing(&plan.constants[index]));
    emitter.bindings.resolve(quote!(fn #name(#cx: &Engine) -> Term { #body }))
}

/// Doc comments in which a program's text stays text: it starts no doc test, and holds no invisible character.
pub fn documentation(doc: Option<&str>, quoted: &[&str]) -> TokenStream {
    let visible = |line: &str| {
        let shown = |c: char| if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
        let cut = line.chars().nth(WIDEST_LINE).map(|_| " ...".to_owned());
        line.trim_end().replace('\t', "    ").chars().take(WIDEST_LINE).map(shown).chain(cut).collect::<String>()
    };
    let prose = |line: &str| {
        let words = line.split_whitespace().map(visible).collect::<Vec<_>>().join(" ");
        words.replace("```", "\\`\\`\\`").replace("~~~", "\\~\\~\\~")
    };
    let mut lines: Vec<String> =
        doc.into_iter().flat_map(|doc| doc.lines().map(prose).chain([String::new()])).collect();
    let rules: Vec<String> = quoted.iter().flat_map(|rule| rule.lines().take(MOST_LINES_A_RULE)).map(visible).collect();
    let longest_run = rules.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    lines.extend([format!("{fence}text")].into_iter().chain(rules).chain([fence]));
    let lines = lines.iter().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}
