//! The join of an operator that has a rule for like terms, and the tests on an operand that takes another's place.

use super::Module;
use crate::analysis::{Analysis, Argument, Combination, SymbolId};
use crate::emit::literals::{integer, number};
use crate::emit::names::ident;
use crate::plan::{Op, Plan, Probing, Search, Shape, State, Step, steps_in};
use crate::rules::Var;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;

/// The operator of a join of two normal parts.
pub fn joined_pair(op: &Op) -> Option<SymbolId> {
    match op {
        Op::Join { operator, parts, state: State::Normal } if parts.len() == 2 => Some(*operator),
        _ => None,
    }
}

/// The operators whose joins collect like terms. A debug build shows each firing instead.
pub fn combining(analysis: &Analysis<'_>, plan: &Plan<'_>) -> BTreeSet<SymbolId> {
    let ops = plan.procedures.values().flat_map(|procedure| procedure.ops());
    let mut joined: BTreeSet<_> = ops.filter_map(joined_pair).collect();
    joined.retain(|&operator| plan.probing == Probing::Off && analysis.combination(operator).is_some());
    joined
}

impl Module<'_, '_> {
    pub fn join_of(&self, operator: SymbolId) -> Ident {
        format_ident!("join_{}", self.names.tag(operator).to_string().to_lowercase())
    }

    pub fn combining_join(&self, operator: SymbolId) -> Option<TokenStream> {
        let combination @ Combination { number: rule, symbol, .. } = &self.analysis.combination(operator)?;
        let (index, enough) = self.search_of(operator, *rule).expect("the rule looks for its partner");
        let (enough, later_rules) = (self.enough(operator, enough), ident(combination.later_rules));
        let (arguments, index) = (&combination.arguments, self.index(index));
        let [new, old] =
            ["new", "old"].map(|role| (1..=arguments.len()).map(|place| part(role, place)).collect::<Vec<_>>());
        let keys = |names: &[Ident]| -> Vec<Ident> {
            names.iter().zip(arguments).filter(|(_, it)| **it == Argument::Key).map(|(name, _)| name.clone()).collect()
        };
        let (new_keys, old_keys) = (keys(&new), keys(&old));
        let are_alike =
            all(new_keys.iter().zip(&old_keys).map(|(new, old)| quote!(#new.equals_hashed(#old))).collect());
        let is_ordinary = all(new.iter().zip(arguments).flat_map(|(new, argument)| ordinary(new, argument)).collect());
        // The old operand keeps its keys.
        let name_of = |variable: Var| {
            let place = |own: &[Var]| own.iter().position(|&other| other == variable);
            let [in_new, in_old] = combination.variables.each_ref().map(|own| place(own));
            in_old.map_or_else(|| &new[in_new.expect("the head binds it")], |place| &old[place]).to_token_stream()
        };
        let results = combination.results.iter().map(|result| self.arithmetic(result, &name_of));
        let (name, arity, rule) = (self.join_of(operator), number(arguments.len()), self.clause(operator, *rule));
        let classes = number(self.plan.indexes.shapes.len());
        let (operator, symbol, operand) =
            (self.names.tag(operator), self.names.tag(*symbol), quote!([Ref<'_>; #arity]));
        Some(quote! {
            /// Collects like terms as they meet.
            fn #name(cx: &Engine, parts: [Term; 2]) -> Term {
                struct Like;
                impl Combination<#arity> for Like {
                    const OPERATOR: Tag = #operator;
                    const RULE: usize = #rule;
                    const SYMBOL: Tag = #symbol;
                    const LATER_RULES: LaterRules = LaterRules::#later_rules;
                    const ENOUGH: usize = #enough;
                    const CLASSES: u32 = #classes;
                    fn is_ordinary([#(#new),*]: #operand) -> bool { #is_ordinary }
                    #[inline(always)]
                    fn key([#(#new),*]: #operand) -> Key { Key::new(#index, [#(#new_keys),*]) }
                    #[inline(always)]
                    fn are_alike([#(#new),*]: #operand, [#(#old),*]: #operand) -> bool { #are_alike }
                    #[inline(always)]
                    fn combined(cx: &Engine, [#(#new),*]: #operand, [#(#old),*]: #operand) -> [Term; #arity] {
                        [#(#results),*]
                    }
                }
                cx.join_combining::<Like, #arity>(parts)
            }
        })
    }

    /// The index in which that rule looks for a partner, by all the keys; and its [`Selection::enough`](crate::plan::Selection).
    fn search_of(&self, operator: SymbolId, rule: usize) -> Option<(usize, usize)> {
        let mut selections = self.plan.procedures[&operator].block().iter().filter_map(|step| match step {
            Step::Select(selection) => Some(selection),
            _ => None,
        });
        let selection = selections.nth(rule)?;
        steps_in(&selection.search).find_map(|step| match step {
            Step::Each(Search::Operands { key: Some(key), .. }) => {
                matches!(self.plan.indexes.shapes[key.index], Shape::Node(..)).then_some((key.index, selection.enough))
            }
            _ => None,
        })
    }
}

fn part(role: &str, place: usize) -> Ident {
    ident(&format!("{role}_{place}"))
}

fn all(tests: Vec<TokenStream>) -> TokenStream {
    if tests.is_empty() { quote!(true) } else { quote!(#(#tests)&&*) }
}

/// The tests that a payload matches no pattern which others do not.
fn ordinary(value: &Ident, argument: &Argument) -> Vec<TokenStream> {
    let Argument::Payload { except, is_tested } = argument else { return Vec::new() };
    let unlike = except.iter().map(|&literal| integer(literal)).map(|literal| quote!(!#value.is_number(#literal)));
    unlike.chain(is_tested.then(|| quote!(#value.is_int()))).collect()
}

/// The closure that says whether a new operand may have the place of an old one.
pub fn stands_for(arguments: &[Argument]) -> TokenStream {
    let (mut tests, mut news, mut olds) = (Vec::new(), Vec::new(), Vec::new());
    for (place, argument) in (1..).zip(arguments) {
        let (new, old) = (part("new", place), part("old", place));
        let of_old = match argument {
            Argument::Key => Some(quote!(#new.equals(#old))),
            Argument::Payload { is_tested, .. } => is_tested.then(|| quote!(#old.is_int())),
        };
        let of_new = ordinary(&new, argument);
        news.push(if of_old.is_some() || !of_new.is_empty() { quote!(#new) } else { quote!(_) });
        olds.push(if of_old.is_some() { quote!(#old) } else { quote!(_) });
        tests.extend(of_new.into_iter().chain(of_old));
    }
    let tests = all(tests);
    quote!(|[#(#news),*], [#(#olds),*]| #tests)
}
