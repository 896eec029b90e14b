//! The state that planning shares: the procedure at hand, what it has computed so far, and the program's tables.

use super::debug::probes::{Probes, Probing};
use super::dispatch::tree::TestOrder;
use super::steps::*;
use crate::analysis::{Analysis, Clause, Definition, Fallible, Form, Pattern, SymbolId, Symbols};
use crate::rules::{Refusal, Rule, Term};
use std::collections::{HashMap, HashSet};

/// The Rust compiler's own stack bounds how deep generated code can nest.
const DEEPEST_MATCH: usize = 250;

pub struct Planner<'a, 'p> {
    pub analysis: &'a Analysis<'p>,
    pub symbols: Symbols,
    pub constants: Vec<Firing<'p>>,
    pub constant_numbers: HashMap<Term, usize>,
    pub indexes: Indexes,
    pub locals: Vec<LocalInfo>,
    pub probes: Probes,
    pub test_order: TestOrder,
    data: HashSet<SymbolId>,
    pub neutral: Option<SymbolId>,
    /// See [`Analysis::conjuncts_keep_their_ages`].
    pub keeps_ages: bool,
    pub fallible: Fallible,
    /// The procedure at hand.
    pub symbol: SymbolId,
    pub parameters: Vec<Local>,
    pub scope: Scope,
}

/// What is at hand at the current point of the procedure.
#[derive(Default)]
pub struct Scope {
    computed: HashMap<Op, Local>,
    /// The keys of `computed`, oldest first.
    order: Vec<Op>,
    /// Normal terms of the head, by their symbol and arguments.
    pub matched: Vec<(Local, SymbolId, Vec<Local>)>,
    /// The segments for which a pass over their list is set up.
    windows: Vec<(*const Pattern, Window)>,
}

/// A point that a scope can go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize, usize);

impl Scope {
    pub fn find(&self, op: &Op) -> Option<Local> {
        self.computed.get(op).copied()
    }

    pub fn remember(&mut self, op: Op, local: Local) {
        self.computed.insert(op.clone(), local);
        self.order.push(op);
    }

    pub fn add_window(&mut self, segment: &Pattern, window: Window) {
        self.windows.push((segment, window));
    }

    pub fn window(&self, segment: &Pattern) -> Option<Window> {
        self.windows.iter().find(|(own, _)| std::ptr::eq(*own, segment)).map(|(_, window)| *window)
    }

    pub fn value_count(&self) -> usize {
        self.order.len()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.order.len(), self.matched.len(), self.windows.len())
    }

    pub fn restore(&mut self, mark: Mark) {
        self.order.drain(mark.0..).for_each(|op| _ = self.computed.remove(&op));
        self.matched.truncate(mark.1);
        self.windows.truncate(mark.2);
    }

    /// Goes back to `mark`, but for what these steps computed.
    pub fn restore_keeping(&mut self, mark: Mark, steps: &[Step<'_>]) {
        let kept = steps.iter().filter_map(|step| match step {
            Step::Let(step) if self.find(&step.op) == Some(step.local) => Some((step.op.clone(), step.local)),
            _ => None,
        });
        let kept: Vec<_> = kept.collect();
        self.restore(mark);
        kept.into_iter().for_each(|(op, local)| self.remember(op, local));
    }
}

impl<'a, 'p> Planner<'a, 'p> {
    pub fn new(analysis: &'a Analysis<'p>, probing: Probing, test_order: TestOrder) -> Self {
        Planner {
            analysis,
            symbols: analysis.symbols.clone(),
            constants: Vec::new(),
            constant_numbers: HashMap::new(),
            indexes: Indexes::default(),
            locals: Vec::new(),
            probes: Probes::new(analysis.program, probing),
            test_order,
            data: analysis.all_clauses().flat_map(matched_inside).collect(),
            neutral: analysis.neutral_conjunct(),
            keeps_ages: test_order == TestOrder::Fastest && analysis.conjuncts_keep_their_ages(),
            fallible: analysis.fallible(),
            symbol: SymbolId(0),
            parameters: Vec::new(),
            scope: Scope::default(),
        }
    }

    /// Starts a procedure, and returns its parameters.
    pub fn begin(&mut self, symbol: SymbolId) -> Vec<Local> {
        let role = if matches!(self.symbols[symbol].form, Form::Fixed { .. }) { "argument" } else { "term" };
        self.parameters = (0..self.symbols[symbol].parameters()).map(|_| self.local(role, None)).collect();
        (self.symbol, self.scope) = (symbol, Scope::default());
        self.parameters.clone()
    }

    pub fn local(&mut self, role: &str, parent: Option<Local>) -> Local {
        self.locals.push(LocalInfo { variable: None, role: role.to_owned(), parent });
        Local(self.locals.len() - 1)
    }

    /// Only then can a key look at kinds or inside AC terms.
    pub fn has_normal_arguments(&self) -> bool {
        self.test_order == TestOrder::Fastest
    }

    pub fn annotations(&self) -> bool {
        self.analysis.program.mentions_annotations
    }

    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        self.analysis.effects.is_defined(symbol)
    }

    /// Whether terms of this operator are normalised as a whole, each operand in the context of the others.
    pub fn shares_context(&self, operator: SymbolId) -> bool {
        self.analysis.effects.contextual && self.symbols[operator].is_conjunction()
    }

    pub fn takes_origin(&self, symbol: SymbolId) -> bool {
        let effects = self.analysis.effects.of_symbol(symbol);
        let has_rules = matches!(self.analysis.definitions.get(&symbol), Some(Definition::Rules(_)));
        let is_revisited = self.symbols[symbol].form == Form::Variable || self.symbols[symbol].is_ac();
        has_rules && (self.annotations() || effects.sensitive || effects.propagates || is_revisited)
    }

    /// Whether some pattern looks inside terms of this symbol, so that they are meant to stay.
    pub fn is_data(&self, symbol: SymbolId) -> bool {
        self.data.contains(&symbol)
    }

    /// Whether a declaration has given the symbol a rule, which most of its terms pass by.
    pub fn is_declared(&self, symbol: SymbolId) -> bool {
        self.analysis.clauses(symbol).first().is_some_and(|clause| clause.rule.written().is_none())
    }

    /// Refuses a rule whose match, planned as `steps`, or whose symbols are more than generated code can hold.
    pub fn check_size(&self, rule: &Rule, steps: &[Step<'_>]) -> Result<(), Refusal> {
        let nested = steps.iter().filter(|step| matches!(step, Step::Open { .. } | Step::Each(_))).count();
        let tests = steps.chunk_by(|a, b| matches!((a, b), (Step::Require(_), Step::Require(_))));
        if nested + tests.filter(|run| matches!(run[0], Step::Require(_))).count() > DEEPEST_MATCH {
            let message =
                format!("matching this rule takes more than {DEEPEST_MATCH} nested searches and tests; split it");
            return Err(Refusal { message, source: rule.source.clone() });
        }
        self.symbols.check_capacity(&rule.source)
    }
}

/// The symbols of a clause's patterns, but for that of its procedure.
fn matched_inside(clause: &Clause<'_>) -> impl Iterator<Item = SymbolId> {
    let inner = clause.patterns().flat_map(Pattern::subpatterns).filter(|&it| !std::ptr::eq(it, clause.head.core()));
    inner.filter_map(|pattern| if let Pattern::Apply(symbol, _) = pattern { Some(*symbol) } else { None })
}
