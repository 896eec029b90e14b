//! The decision tree of a procedure whose symbol is not AC.
//!
//! Rules that test the same argument share one switch. A branch that fails falls through to the rules that were left
//! out, so no rule is planned twice and the code grows with the program, not exponentially.

use crate::analysis::{Clause, Form, Pattern};
use crate::plan::bodies::constants::small;
use crate::plan::matcher::Matcher;
use crate::plan::planner::Planner;
use crate::plan::search::matching::Obligation;
use crate::plan::steps::*;
use crate::rules::{Literal, Refusal};
use std::collections::{HashMap, VecDeque};
use std::mem::discriminant;

/// Deeper switches would strain the Rust compiler; a rule's own matcher then does the rest.
const DEEPEST_SWITCH: usize = 80;
/// A rule joins a switch from behind at most so many that might have matched the same case. This keeps planning linear.
const MOST_OVERTAKEN: usize = 32;
/// Every later firing must drop the values that guards have left in scope.
const MOST_KEPT_VALUES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestOrder {
    Fastest,
    /// Rule by rule and left to right, for tests that evaluate their subject and so may never end.
    AsWritten,
}

/// A rule, and what is left of its head.
struct Row<'a, 'p> {
    clause: &'a Clause<'p>,
    /// The position of the rule among those of its symbol.
    number: usize,
    /// In the order of the head.
    left: Vec<Obligation<'a>>,
}

impl<'a> Row<'a, '_> {
    fn tests(&self) -> impl Iterator<Item = (Local, Case)> {
        self.left.iter().filter_map(|obligation| match *obligation {
            Obligation::Match(subject, Pattern::Apply(symbol, _) | Pattern::Ac(symbol, _)) => {
                Some((subject, Case::Symbol(*symbol)))
            }
            Obligation::Match(subject, Pattern::Literal(literal)) => Some((subject, case_of(literal)?)),
            _ => None,
        })
    }

    fn case(&self, subject: Local) -> Option<Case> {
        self.tests().find(|test| test.0 == subject).map(|test| test.1)
    }

    /// Whether no term matches both, so that their order does not matter.
    fn excludes(&self, other: &Row<'_, '_>) -> bool {
        self.tests().any(|(subject, case)| other.case(subject).is_some_and(|theirs| theirs != case))
    }

    /// Replaces the test of `subject`, which has passed, by what is inside it.
    fn descend(&mut self, subject: Local, arguments: &[Local], is_scope: bool) {
        let is_test = |obligation: &Obligation<'_>| match obligation {
            Obligation::Match(local, pattern) => *local == subject && !matches!(pattern, Pattern::Var(_)),
            _ => false,
        };
        let Some(index) = self.left.iter().position(is_test) else { return };
        let inside = match self.left[index] {
            Obligation::Match(_, Pattern::Apply(_, patterns)) if is_scope => arguments
                .iter()
                .zip(patterns)
                .map(|(&argument, pattern)| Obligation::Scoped(argument, pattern))
                .collect(),
            Obligation::Match(_, Pattern::Apply(_, patterns)) => Obligation::all(arguments, patterns),
            Obligation::Match(_, Pattern::Ac(operator, operands)) => {
                vec![Obligation::Operands(subject, *operator, operands)]
            }
            _ => Vec::new(),
        };
        self.left.splice(index..=index, inside);
    }
}

impl<'a, 'p> Planner<'a, 'p> {
    pub fn rules(&mut self, clauses: &'a [Clause<'p>]) -> Result<Block<'p>, Refusal> {
        let row = |(number, clause): (usize, &'a Clause<'p>)| {
            let left = match clause.head.core() {
                Pattern::Apply(symbol, patterns) if self.loses_context(*symbol) => self
                    .parameters
                    .iter()
                    .zip(patterns)
                    .map(|(&local, pattern)| Obligation::Scoped(local, pattern))
                    .collect(),
                Pattern::Apply(_, patterns) => Obligation::all(&self.parameters, patterns),
                _ => Vec::new(),
            };
            Row { clause, number, left }
        };
        let rows = clauses.iter().enumerate().map(row).collect();
        let mut block = Block::from_iter(self.probe_match(clauses));
        block.extend(self.decide(rows, 0)?);
        if !always_fires(&block) {
            block.extend(self.probe_giving_up(clauses));
            block.push(Step::Fire(self.stuck()));
        }
        Ok(block)
    }

    fn decide(&mut self, mut rows: VecDeque<Row<'a, 'p>>, depth: usize) -> Result<Block<'p>, Refusal> {
        let mut block = Block::new();
        while !rows.is_empty() && !always_fires(&block) {
            block.extend(self.share_passes(rows.iter().map(|row| &row.left[..])));
            // The argument that the longest run of rules tests.
            let run = |subject: Local| rows.iter().take_while(|row| row.case(subject).is_some()).count();
            let choices = if self.test_order == TestOrder::AsWritten { 1 } else { usize::MAX };
            let best = rows[0].tests().take(choices).min_by_key(|&(subject, _)| std::cmp::Reverse(run(subject)));
            match best.filter(|_| depth < DEEPEST_SWITCH) {
                Some((subject, case)) => block.push(self.switch(subject, &case, &mut rows, depth)?),
                None => self.attempt(rows.pop_front().expect("there are rows"), &mut block)?,
            }
        }
        Ok(block)
    }

    /// Takes from `rows` those that can share a switch with the first.
    fn switch(
        &mut self,
        subject: Local,
        first: &Case,
        rows: &mut VecDeque<Row<'a, 'p>>,
        depth: usize,
    ) -> Result<Step<'p>, Refusal> {
        let mut groups: Vec<(Case, VecDeque<Row<'a, 'p>>)> = Vec::new();
        let mut positions = HashMap::new();
        // Of the rows that stay, only the rivals might match a term that has one of the cases.
        let (mut staying, mut rivals) = (Vec::new(), Vec::<usize>::new());
        let most_rivals = if self.test_order == TestOrder::Fastest { MOST_OVERTAKEN } else { 0 };
        while rivals.len() <= most_rivals
            && let Some(row) = rows.pop_front()
        {
            match row.case(subject) {
                Some(case) if discriminant(&case) != discriminant(first) => staying.push(row),
                Some(case) if rivals.iter().all(|&rival| row.excludes(&staying[rival])) => {
                    let position = *positions.entry(case).or_insert_with_key(|case| {
                        groups.push((case.clone(), VecDeque::new()));
                        groups.len() - 1
                    });
                    groups[position].1.push_back(row);
                }
                _ => {
                    rivals.push(staying.len());
                    staying.push(row);
                }
            }
        }
        staying.into_iter().rev().for_each(|row| rows.push_front(row));
        let mut arms = Vec::new();
        for (case, mut group) in groups {
            let mark = self.scope.mark();
            let (mut arguments, mut is_scope) = (Vec::new(), false);
            if let Case::Symbol(symbol) = case {
                arguments = self.arguments_of(subject, symbol);
                is_scope = self.loses_context(symbol);
                self.scope.matched.push((subject, symbol, arguments.clone()));
            }
            group.iter_mut().for_each(|row| row.descend(subject, &arguments, is_scope));
            arms.push(Arm { case, arguments, block: self.decide(group, depth + 1)? });
            self.scope.restore(mark);
        }
        Ok(Step::Switch { subject, arms })
    }

    /// Adds the rest of one rule. What its guard computes before anything can fail stays in scope for later rules.
    fn attempt(&mut self, row: Row<'a, 'p>, block: &mut Block<'p>) -> Result<(), Refusal> {
        let (mark, is_crowded) = (self.scope.mark(), self.scope.value_count() >= MOST_KEPT_VALUES);
        let mut steps = Matcher::new(self, row.clause).finish_rule(row.number, row.left);
        self.check_size(row.clause.rule, &steps)?;
        let mut certain =
            steps.iter().take_while(|step| matches!(step, Step::Let(_) | Step::Attempt(_) | Step::Fire(_))).count();
        if is_crowded && certain < steps.len() {
            certain = 0;
        }
        let uncertain = steps.split_off(certain);
        self.scope.restore_keeping(mark, &steps);
        block.extend(steps);
        block.extend((!uncertain.is_empty()).then_some(Step::Attempt(uncertain)));
        Ok(())
    }

    /// No rule applies: the term is built as it is.
    fn stuck(&mut self) -> Firing<'p> {
        let mut lets = Vec::new();
        let mut op = self.own_term(false);
        if self.takes_origin(self.symbol) {
            let local = self.local("term", None);
            lets.push(Let { local, op, setting: Setting::Plain });
            op = Op::Run(Routine::Stuck, vec![Value::Local(local)]);
        }
        let expected = self.analysis.effects.of_symbol(self.symbol).sensitive
            || self.is_data(self.symbol)
            || self.is_declared(self.symbol);
        Firing { rule: None, lets, ending: Ending::Return(op), cold: !expected }
    }

    /// The term that the procedure was called on, without its extras.
    pub fn own_term(&self, raw: bool) -> Op {
        let arguments: Vec<Value> = self.parameters.iter().map(|&parameter| Value::Local(parameter)).collect();
        match self.symbols[self.symbol].form {
            Form::Variable | Form::Ac { .. } => Op::Copy(arguments[0]),
            _ if arguments.is_empty() => Op::Copy(Value::Atom(self.symbol)),
            _ => Op::Build { symbol: self.symbol, arguments, raw },
        }
    }
}

/// A goal's variable and an integer of more than 128 bits are left to the rule's own matcher.
fn case_of(literal: &Literal) -> Option<Case> {
    match literal {
        Literal::Int(value) => small(literal).map(Case::Int).or_else(|| i128::try_from(value).ok().map(Case::Big)),
        Literal::Float(bits) => Some(Case::Float((f64::from_bits(*bits) + 0.0).to_bits())),
        Literal::String(text) => Some(Case::Text(text.clone())),
        Literal::GoalVariable(_) => None,
    }
}

fn always_fires(block: &[Step<'_>]) -> bool {
    matches!(block.last(), Some(Step::Fire(_)))
}
