//! What normalising a term may do besides giving its normal form.

use super::symbols::{SymbolId, Symbols, is_conjunction, is_scope};
use super::traverse::{bound_variables, variables_of};
use crate::rules::{Arity, Functor, Literal, Normality, Program, Rule, Term};
use std::collections::BTreeMap;
use std::ops::BitOr;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Effects {
    /// The result may depend on the context.
    pub reads_context: bool,
    /// Two evaluations are not one: it may make a fresh variable or a history, or act on the world.
    pub impure: bool,
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects { reads_context: self.reads_context || other.reads_context, impure: self.impure || other.impure }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SymbolEffects {
    pub effects: Effects,
    /// Whether one of its own rules applies may depend on the context, so its stuck terms can be woken.
    pub sensitive: bool,
    /// Its `call_f` may return a raw conjunction.
    pub defers: bool,
    pub propagates: bool,
}

#[derive(Debug, Default)]
pub struct ProgramEffects {
    by_symbol: BTreeMap<SymbolId, SymbolEffects>,
    /// Of a call that is not known until it is made.
    pub of_any_call: Effects,
    /// Of an atom that a built-in makes.
    pub of_any_atom: Effects,
    /// Conjuncts are normalised in each other's context. Otherwise `/\` is an AC operator like any other.
    pub contextual: bool,
    pub propagates: bool,
    pub guards_read_context: bool,
}

impl ProgramEffects {
    /// `heads` has the head symbol of each rule.
    pub fn new(program: &Program, heads: &[SymbolId], symbols: &Symbols) -> ProgramEffects {
        let adds_to_top_level = |rule: &Rule| {
            let mut terms = rule.evaluated().flat_map(Term::subterms);
            terms.any(|term| matches!(term, Term::Apply(functor, _) if functor.name == "$top_level"))
        };
        let propagates = program.rules.iter().any(|rule| rule.propagates);
        let contextual = propagates || program.rules.iter().any(|r| !r.context.is_empty() || adds_to_top_level(r));
        let mut all = ProgramEffects { contextual, propagates, ..ProgramEffects::default() };

        // Effects only grow, so this ends. The rounds go back and forth, since callees stand before or after callers.
        let mut rules: Vec<_> = program.rules.iter().zip(heads).collect();
        loop {
            let before = (all.by_symbol.clone(), all.of_any_call, all.of_any_atom);
            for foreign in &program.foreign {
                let own = Effects { reads_context: false, impure: !foreign.pure };
                let effects = if foreign.result == Normality::Normalised { own } else { own | all.of_any_call };
                let symbol = symbols.find(&foreign.functor).expect("foreign functors are interned first");
                all.add(symbol, SymbolEffects { effects, ..SymbolEffects::default() }, symbols);
            }
            rules.reverse();
            for &(rule, &head) in &rules {
                let effects = all.of_rule(rule, head, symbols);
                all.add(head, effects, symbols);
            }
            if before == (all.by_symbol.clone(), all.of_any_call, all.of_any_atom) {
                break;
            }
        }
        all.guards_read_context = program.rules.iter().any(|rule| all.of_guards(rule, symbols).reads_context);
        all
    }

    fn add(&mut self, symbol: SymbolId, more: SymbolEffects, symbols: &Symbols) {
        let known = self.by_symbol.entry(symbol).or_default();
        known.effects = known.effects | more.effects;
        known.sensitive |= more.sensitive;
        known.defers |= more.defers;
        known.propagates |= more.propagates;
        self.of_any_call = self.of_any_call | more.effects;
        if symbols[symbol].is_atom() {
            self.of_any_atom = self.of_any_atom | more.effects;
        }
    }

    fn of_rule(&self, rule: &Rule, head: SymbolId, symbols: &Symbols) -> SymbolEffects {
        let guards = self.of_guards(rule, symbols);
        let sensitive = !rule.context.is_empty() || guards.reads_context;
        let bound = bound_variables(rule);
        let mut effects = guards | self.of_term(&rule.body, symbols);
        if variables_of(&rule.body).any(|variable| !bound.contains(&variable)) {
            effects = effects | Effects { reads_context: false, impure: true } | self.of_variables(symbols);
        }
        effects.reads_context |= sensitive;
        effects.impure |= rule.propagates;
        if rule.propagates || self.contextual && symbols[head].is_conjunction() {
            effects.reads_context |= self.of_any_call.reads_context;
        }
        let defers =
            self.contextual && (rule.propagates || symbols[head].is_conjunction() || self.defers(&rule.body, symbols));
        SymbolEffects { effects, sensitive, defers, propagates: rule.propagates }
    }

    fn defers(&self, body: &Term, symbols: &Symbols) -> bool {
        let of_variables = || symbols.variable().is_some_and(|symbol| self.of_symbol(symbol).defers);
        match body {
            Term::Annotated(inner, _) => self.defers(inner, symbols),
            Term::Var(_) | Term::Literal(Literal::GoalVariable(_)) => of_variables(),
            Term::Apply(functor, _) => {
                is_dynamic(functor)
                    || functor.arity == Arity::Ac && is_conjunction(&functor.name)
                    || symbols.find(functor).is_some_and(|symbol| self.of_symbol(symbol).defers)
            }
            _ => false,
        }
    }

    pub fn of_symbol(&self, symbol: SymbolId) -> SymbolEffects {
        self.by_symbol.get(&symbol).copied().unwrap_or_default()
    }

    /// Whether rules or a foreign function rewrite it.
    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        self.by_symbol.contains_key(&symbol)
    }

    fn of_variables(&self, symbols: &Symbols) -> Effects {
        symbols.variable().map_or_else(Effects::default, |symbol| self.of_symbol(symbol).effects)
    }

    pub fn of_guards(&self, rule: &Rule, symbols: &Symbols) -> Effects {
        rule.guards.iter().map(|guard| self.of_term(guard.term(), symbols)).fold(Effects::default(), BitOr::bitor)
    }

    /// Of normalising a term whose variables are bound.
    pub fn of_term(&self, term: &Term, symbols: &Symbols) -> Effects {
        let of_node = |term: &Term| match term {
            Term::Apply(functor, _) => self.of_functor(functor, symbols),
            Term::Literal(Literal::GoalVariable(_)) => self.of_variables(symbols),
            // New annotations can let any rule apply to a bound term.
            Term::Annotated(inner, _) if matches!(**inner, Term::Var(_)) => self.of_any_call,
            Term::Annotated(..) => self.of_functor(&Functor { name: "::".to_owned(), arity: Arity::Ac }, symbols),
            _ => Effects::default(),
        };
        term.subterms().map(of_node).fold(Effects::default(), BitOr::bitor)
    }

    /// Of the last step in normalising a term of this functor.
    pub fn of_functor(&self, functor: &Functor, symbols: &Symbols) -> Effects {
        let own = symbols.find(functor).map_or_else(Effects::default, |symbol| self.of_symbol(symbol).effects);
        own | match (functor.name.as_str(), functor.arity) {
            _ if is_dynamic(functor) => self.of_any_call,
            ("$top_level", Arity::Fixed(2)) => Effects { reads_context: false, impure: true },
            ("functor" | "deconstruct", Arity::Fixed(1)) | ("compare" | "arg", Arity::Fixed(2)) => self.of_any_atom,
            // Bound terms are visited again in the new context.
            _ if self.contextual && gives_context(functor) => {
                Effects { reads_context: self.of_any_call.reads_context, impure: false }
            }
            _ => Effects::default(),
        }
    }
}

/// Whether it is a built-in that makes any call.
pub fn is_dynamic(functor: &Functor) -> bool {
    matches!((functor.name.as_str(), functor.arity), ("call", Arity::Fixed(1..)) | ("construct", Arity::Fixed(1)))
}

fn gives_context(functor: &Functor) -> bool {
    match functor.arity {
        Arity::Ac => is_conjunction(&functor.name),
        Arity::Fixed(arity) => arity == 2 && is_scope(&functor.name),
    }
}
