//! What is demanded of an operand when it is active.
//!
//! A rule that finds a term as a partner, or in the context, does not rewrite inside it (2009, Section 3): the term has
//! another context than the active one, and is indexed by its parts. So the active operand is matched against every
//! pattern that may later meet it, for the demands alone.

use super::Module;
use super::dispatch::is_among;
use crate::analysis::{Clause, Condition, Pattern, SymbolId, Takes};
use crate::emit::literals::number;
use crate::emit::matching::choose;
use crate::plan::{Local, Plan, Search, Step, steps_in};
use crate::rules::{Arity, Term, Var};
use cadmium_runtime::__private::tag;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The demands of a set of patterns, each once. Those under `None` are made of any term.
#[derive(Default)]
struct Demands(BTreeMap<Option<SymbolId>, BTreeMap<String, TokenStream>>);

impl Module<'_, '_> {
    /// The functions `prepare_operand`, `prepares` and `prepare_conjunct`.
    pub fn preparations(&self) -> [TokenStream; 3] {
        let (mut of_operands, mut of_conjuncts) = (BTreeMap::<SymbolId, Demands>::new(), Demands::default());
        for clause in self.analysis.all_clauses() {
            clause.context.iter().for_each(|pattern| self.add(&mut of_conjuncts, clause, pattern, false));
            for pattern in clause.patterns().flat_map(Pattern::subpatterns) {
                let Pattern::Ac(operator, operands) = pattern else { continue };
                // Without contexts, a pattern inside a head can demand for itself, unless it is looked up by a variable.
                let is_head = std::ptr::eq(pattern, clause.head.core());
                for operand in
                    operands.iter().filter(|operand| is_head || self.contextual() || compares(clause, operand))
                {
                    self.add(of_operands.entry(*operator).or_default(), clause, operand, is_head);
                }
            }
        }
        of_operands.retain(|_, demands| !demands.0.is_empty());
        let prepared =
            is_among(quote!(tag), of_operands.keys().map(|&operator| self.names.tag(operator).into_token_stream()));
        let arms = of_operands.iter().map(|(&operator, demands)| (self.names.tag(operator), self.code(demands)));
        let of_operands = choose(&quote!(operator), arms);
        let of_conjuncts = self.code(&of_conjuncts);
        [
            quote!(fn prepare_operand(cx: &Graph<'_>, operator: Tag, part: &mut Node) { #of_operands }),
            quote!(fn prepares(tag: Tag) -> bool { #prepared }),
            quote!(fn prepare_conjunct(cx: &Graph<'_>, part: &mut Node) { #of_conjuncts }),
        ]
    }

    /// The function `seeks`.
    pub fn seeks(&self) -> TokenStream {
        // `None` stands for any operator, or any symbol.
        let mut sought = BTreeSet::new();
        for clause in self.analysis.all_clauses() {
            sought.extend(clause.context.iter().map(|pattern| (None, pattern.symbol())));
            for pattern in clause.patterns().flat_map(Pattern::subpatterns) {
                let Pattern::Ac(operator, operands) = pattern else { continue };
                let is_ignored = |operand: &Pattern| {
                    matches!(operand, Pattern::Var(_)) && clause.conditions.is_empty() && !compares(clause, operand)
                };
                let operands = operands.iter().filter(|operand| !is_ignored(operand));
                sought.extend(operands.map(|operand| (Some(*operator), operand.symbol())));
            }
        }
        let tag =
            |symbol: Option<SymbolId>| symbol.map_or(quote!(_), |symbol| self.names.tag(symbol).into_token_stream());
        let is_covered = |&(operator, symbol): &(Option<SymbolId>, Option<SymbolId>)| {
            let wider = [(None, None), (None, symbol), (operator, None)];
            wider.iter().any(|wider| *wider != (operator, symbol) && sought.contains(wider))
        };
        let pairs =
            sought.iter().filter(|pair| !is_covered(pair)).map(|&(operator, symbol)| (tag(operator), tag(symbol)));
        let is_sought = is_among(quote!((operator, tag)), pairs.map(|(operator, tag)| quote!((#operator, #tag))));
        quote!(fn seeks(operator: Tag, tag: Tag) -> bool { #is_sought })
    }

    fn add(&self, demands: &mut Demands, clause: &Clause<'_>, pattern: &Pattern, in_head: bool) {
        // The operands of a head are dealt out to its variables by comparing them.
        let is_dealt = |variable: &Var| in_head && clause.takes[variable.0] == Takes::Several;
        let demand = match pattern {
            Pattern::Var(variable) if is_dealt(variable) => Some(quote!(cx.prepare_all(part))),
            Pattern::Apply(_, arguments) => self.of_arguments(clause, arguments),
            Pattern::Literal(_) | Pattern::Ac(..) => None,
            _ => self.of_pattern(clause, pattern),
        };
        if let Some(demand) = demand {
            demands.0.entry(pattern.symbol()).or_default().insert(demand.to_string(), demand);
        }
    }

    fn code(&self, demands: &Demands) -> TokenStream {
        let statements = |demands: &BTreeMap<String, TokenStream>| -> TokenStream {
            demands.values().map(|demand| quote!(_ = #demand;)).collect()
        };
        let arms = demands.0.iter().filter_map(|(&symbol, all)| Some((self.names.tag(symbol?), statements(all))));
        let (of_any, by_symbol) = (demands.0.get(&None).map(statements), choose(&quote!(part.tag()), arms));
        quote!(#of_any #by_symbol)
    }

    /// An expression that makes the demands of a pattern on `part`, and is false once it cannot match.
    fn of_pattern(&self, clause: &Clause<'_>, pattern: &Pattern) -> Option<TokenStream> {
        match pattern {
            Pattern::Var(variable) => self.of_variable(clause, *variable),
            Pattern::Literal(_) => Some(quote!(cx.prepare_top(part))),
            Pattern::Apply(symbol, _) | Pattern::Ac(symbol, _) => {
                let inside = if let Pattern::Apply(_, arguments) = pattern {
                    self.of_arguments(clause, arguments)
                } else {
                    None
                };
                let (tag, inside) = (self.names.tag(*symbol), inside.into_iter());
                Some(quote!(cx.prepare(part) == #tag #(&& #inside)*))
            }
            Pattern::Named(variable, inner) => {
                all([self.of_pattern(clause, inner), self.of_variable(clause, *variable)])
            }
            Pattern::Annotated(inner, _) => {
                self.of_pattern(clause, inner).or_else(|| Some(quote!(cx.prepare_top(part))))
            }
            Pattern::Segment(..) | Pattern::Bulky(..) => Some(quote!(cx.prepare_all(part))),
        }
    }

    fn of_arguments(&self, clause: &Clause<'_>, arguments: &[Pattern]) -> Option<TokenStream> {
        all(arguments.iter().enumerate().map(|(index, argument)| {
            let (index, demand) = (number(index), self.of_pattern(clause, argument)?);
            Some(quote!(cx.prepare_argument(part, #index, |part| #demand)))
        }))
    }

    fn of_variable(&self, clause: &Clause<'_>, variable: Var) -> Option<TokenStream> {
        if is_compared(clause, variable) {
            return Some(quote!(cx.prepare_all(part)));
        }
        // A guard is evaluated where the active term stands, but what it tests directly is the partner's own.
        let demand = |condition: &Condition<'_>| match condition {
            Condition::Match(_, Term::Var(subject)) if *subject == variable => Some(true),
            Condition::Is(_, term) | Condition::Holds(term) | Condition::Match(_, term) => {
                is_tested(term, variable).then_some(false)
            }
        };
        let is_whole = clause.conditions.iter().filter_map(demand).max().filter(|_| self.contextual())?;
        Some(if is_whole { quote!(cx.prepare_all(part)) } else { quote!(cx.prepare_top(part)) })
    }
}

/// The operands and conjuncts that searches find, and their parts.
pub fn prepared_locals(plan: &Plan<'_>) -> HashSet<Local> {
    let procedures = plan.procedures.values().map(|procedure| procedure.block());
    let mut prepared = HashSet::new();
    for step in procedures.chain(plan.explanations.iter().map(|it| &it.block[..])).flat_map(steps_in) {
        match step {
            Step::Each(Search::Operands { operand: found, .. } | Search::Context { conjunct: found, .. }) => {
                prepared.insert(*found);
            }
            Step::Select(selection) => prepared.extend(selection.active.map(|(_, operand)| operand)),
            Step::Open { subject, arguments, .. } if prepared.contains(subject) => prepared.extend(arguments),
            Step::Switch { subject, arms } if prepared.contains(subject) => {
                prepared.extend(arms.iter().flat_map(|arm| &arm.arguments));
            }
            _ => {}
        }
    }
    prepared
}

fn all(demands: impl IntoIterator<Item = Option<TokenStream>>) -> Option<TokenStream> {
    demands.into_iter().flatten().reduce(|first, second| quote!(#first && #second))
}

fn compares(clause: &Clause<'_>, pattern: &Pattern) -> bool {
    pattern.subpatterns().filter_map(Pattern::variable).any(|variable| is_compared(clause, variable))
}

/// A repeated variable normalises its term. So does any in a propagation rule, where a term that is rewritten later
/// would be a new occurrence.
fn is_compared(clause: &Clause<'_>, variable: Var) -> bool {
    let binds = |pattern: &&Pattern| pattern.variable() == Some(variable);
    clause.rule.propagates || clause.patterns().flat_map(Pattern::subpatterns).filter(binds).count() > 1
}

/// Whether the variable stands in a guard's term under built-ins alone.
fn is_tested(term: &Term, variable: Var) -> bool {
    match term {
        Term::Var(other) => *other == variable,
        Term::Apply(functor, arguments) => {
            matches!(functor.arity, Arity::Fixed(arity) if tag::is_builtin(&functor.name, arity))
                && functor.name != "call"
                && arguments.iter().any(|argument| is_tested(argument, variable))
        }
        _ => false,
    }
}
