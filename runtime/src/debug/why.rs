//! `--why`: walks a result, giving each term the context that it ended in, and asks each of its rules why not.

use super::RuleEntry;
use super::recorder::recorder;
use super::sketch::Sketcher;
use super::trace::say;
use crate::engine::{Engine, Origin};
use crate::term::operands::Operator;
use crate::term::{Ref, Term, tag};
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

struct Walk<'e> {
    engine: &'e Engine,
    /// By the number of their symbol's tag.
    rules: HashMap<usize, Vec<&'e RuleEntry>>,
    /// Equal terms mostly stay for equal reasons, which are given once.
    said: HashSet<String>,
}

pub(super) fn explain(engine: &Engine, rules: &[RuleEntry], result: Ref<'_>) {
    let mut walk = Walk { engine, rules: HashMap::new(), said: HashSet::new() };
    rules.iter().for_each(|rule| walk.rules.entry(rule.head.number()).or_default().push(rule));
    walk.visit(result);
    if walk.said.is_empty() {
        say("no rule's head has the symbol or AC operator of any term in the result\n");
    }
}

impl Walk<'_> {
    /// Inner terms come first, since a term often stays because its argument does.
    fn visit(&mut self, mut term: Ref<'_>) {
        while !self.engine.check() {
            if term.has_notes() {
                self.visit(term.notes());
            }
            let (role, contextual) = (self.engine.symbols().role(term), self.engine.rules().contextual);
            match (term.bag(), term.arguments()) {
                (Some(_), _) if contextual && role.is_conjunction() => self.visit_conjuncts(term.owned()),
                (Some(bag), _) => bag.iter().for_each(|operand| self.visit(operand)),
                (_, [given, inner]) if contextual && role.is_scope() => self.visit_scope(given.view(), inner.view()),
                (_, [arguments @ .., last]) if !role.rewrites() => {
                    arguments.iter().for_each(|argument| self.visit(argument.view()));
                    term = last.view();
                    continue;
                }
                (_, arguments) => arguments.iter().for_each(|argument| self.visit(argument.view())),
            }
            if role.rewrites() {
                self.explain(term);
            }
            return;
        }
    }

    fn visit_conjuncts(&mut self, mut conjunction: Term) {
        let bag = conjunction.bag_mut();
        let positions: Vec<u32> = bag.entries().map(|(position, _)| position).collect();
        bag.prepare_lookups(false);
        for position in positions {
            let conjunct = conjunction.bag_mut().lift(position);
            self.engine.within(conjunction.clone(), || self.visit(conjunct.view()));
            conjunction.bag_mut().put_back(position, conjunct);
        }
    }

    fn visit_scope(&mut self, mut given: Ref<'_>, inner: Ref<'_>) {
        let mut context = Operator(tag::AND, None).empty(4);
        let mut visit_and_add = |part: Ref<'_>| {
            self.engine.within(context.clone(), || self.visit(part));
            self.engine.add_conjuncts(&mut context, part);
        };
        while given.tag() == tag::CONS {
            let [item, tail] = given.args();
            visit_and_add(item);
            given = tail;
        }
        visit_and_add(given);
        self.engine.within(context, || self.visit(inner));
    }

    fn explain(&mut self, term: Ref<'_>) {
        let engine = self.engine;
        let symbol = if term.is_var() { tag::VARIABLE } else { term.tag() };
        let origin = Origin::with_notes(term.notes().owned());
        let mut reasons = String::new();
        for rule in self.rules.get(&symbol.number()).into_iter().flatten() {
            (rule.why)(engine, term, &origin);
            let reason = recorder(engine).borrow_mut().reason.take();
            _ = writeln!(reasons, "  {rule}: {}", reason.map(|reason| reason.text).unwrap_or_default());
        }
        reasons.extend(needs_of_builtin(engine, term).map(|needs| format!("  built-in: it needs {needs}\n")));
        if !reasons.is_empty() {
            let report = format!("why `{}` stays:\n{reasons}", Sketcher::new(engine).text(term));
            if !self.said.contains(&report) {
                say(&report);
                self.said.insert(report);
            }
        }
    }
}

fn needs_of_builtin(engine: &Engine, term: Ref<'_>) -> Option<&'static str> {
    Some(match (engine.symbols().name(term)?, term.arity()) {
        ("$+" | "$-" | "$*" | "$/", 2) => "two integers or two floats",
        ("$mod", 2) => "two integers",
        ("$-", 1) => "a number",
        ("$/\\" | "$\\/" | "$xor" | "$->" | "$<-" | "$<->", 2) | ("$not", 1) => "`true` or `false`",
        ("call", 1..) => "an atom or compound first",
        _ => return None,
    })
}
