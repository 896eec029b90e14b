//! The match of one rule, as a straight line of tests and searches that ends in its firing.

use crate::analysis::{Condition, Form, Pattern, SymbolId, singletons, without_anonymous};
use crate::plan::debug::explain::Point;
use crate::plan::debug::probes::free_last_call;
use crate::plan::matcher::{Binding, Matcher, Stage, Standing};
use crate::plan::planner::Planner;
use crate::plan::steps::*;
use crate::rules::{Arity, Term, Var};

/// Something that the decision tree has left to match.
#[derive(Clone, Copy)]
pub enum Obligation<'a> {
    Match(Local, &'a Pattern),
    /// The same for an argument of a scope, which may leave its context.
    Scoped(Local, &'a Pattern),
    Name(Local, Var),
    Notes(Local, &'a [Pattern]),
    /// The subject is known to have the operator.
    Operands(Local, SymbolId, &'a [Pattern]),
}

impl<'a> Obligation<'a> {
    /// Each subject with its pattern, freed of names and annotation patterns so that its symbol can be tested.
    pub fn all(subjects: &[Local], patterns: &'a [Pattern]) -> Vec<Obligation<'a>> {
        let mut obligations = Vec::new();
        for (&subject, mut pattern) in subjects.iter().zip(patterns) {
            while let Pattern::Named(_, inner) | Pattern::Annotated(inner, _) = pattern {
                obligations.push(match pattern {
                    Pattern::Named(variable, _) => Obligation::Name(subject, *variable),
                    Pattern::Annotated(_, notes) => Obligation::Notes(subject, notes),
                    _ => unreachable!("the loop's condition"),
                });
                pattern = inner;
            }
            obligations.push(Obligation::Match(subject, pattern));
        }
        obligations
    }
}

impl<'a> Planner<'a, '_> {
    pub fn arguments_of(&mut self, subject: Local, symbol: SymbolId) -> Vec<Local> {
        let arity = if self.symbols[symbol].is_ac() { 0 } else { self.symbols[symbol].parameters() };
        (0..arity).map(|_| self.local("part", Some(subject))).collect()
    }

    /// Whether a normal form taken out of such a term may no longer be one: a guard may hold in a smaller context.
    pub fn loses_context(&self, symbol: SymbolId) -> bool {
        let symbol = &self.symbols[symbol];
        self.analysis.effects.guards_read_context && (symbol.is_scope() || symbol.is_conjunction())
    }
}

impl<'a, 'p> Matcher<'_, 'a, 'p> {
    /// Plans what the decision tree has left of rule number `number` of a symbol that is not AC.
    pub fn finish_rule(mut self, number: usize, left: Vec<Obligation<'a>>) -> Block<'p> {
        for obligation in left {
            self.meet(obligation, Standing::Normal);
        }
        self.match_head_wrappers(|matcher| {
            let term = matcher.planner.own_term(false);
            matcher.subject(term)
        });
        self.complete_match();
        if self.clause.rule.propagates {
            let choices = std::mem::take(&mut self.choices);
            self.require(Test::FirstTime { symbol: self.planner.symbol, rule: number, choices });
            self.probe_firing();
            let firing = self.fire(Matcher::propagate_single);
            self.steps.push(Step::Fire(firing));
            return self.steps;
        }

        self.probe_firing();
        // A term with extras must not stand for a new one, so for those a second firing builds everything.
        let (bindings, mark) = (self.bindings.clone(), self.planner.scope.mark());
        self.reused = (!self.planner.annotations()).then(Vec::new);
        let mut firing = self.fire(|matcher| matcher.rewrite_to(&matcher.clause.rule.body));
        if let Some(reused) = self.reused.take().filter(|reused| !reused.is_empty()) {
            let tests = reused.into_iter().map(|local| Step::Require(Test::Bare(local)));
            self.steps.push(Step::Attempt(tests.chain([Step::Fire(firing)]).collect()));
            self.bindings = bindings;
            self.planner.scope.restore(mark);
            firing = Firing { cold: true, ..self.fire(|matcher| matcher.rewrite_to(&matcher.clause.rule.body)) };
        }
        self.steps.push(Step::Fire(firing));
        self.steps
    }

    /// `Body /\ Head`. The body goes first, so that of two duplicates the one without a history is removed.
    fn propagate_single(&mut self) -> Value {
        let term = self.planner.own_term(true);
        let term = self.emit(term, "term");
        let term = self.run(Routine::Attach, [term]);
        let term = self.run(Routine::MarkRaw, [term]);
        let term = self.hold(term, Standing::Normal);
        self.open(&beside("/\\", &self.clause.rule.body, [term]), None).0
    }

    /// The term being rewritten, with its annotations if rules can see them.
    pub fn subject(&mut self, term: Op) -> Local {
        let mut term = self.emit(term, "term");
        if self.planner.annotations() {
            term = self.run(Routine::Attach, [term]);
        }
        self.as_local(term)
    }

    /// Matches the names and annotation patterns on the head itself, and a head that is a variable.
    pub fn match_head_wrappers(&mut self, mut subject: impl FnMut(&mut Self) -> Local) {
        let mut pattern = &self.clause.head;
        loop {
            match pattern {
                Pattern::Var(variable) | Pattern::Named(variable, _) => {
                    let is_bare =
                        !self.planner.annotations() && self.planner.symbols[self.planner.symbol].form == Form::Variable;
                    let term = if is_bare { self.planner.parameters[0] } else { subject(self) };
                    self.bind(*variable, term, Standing::Subject);
                }
                Pattern::Annotated(_, patterns) => {
                    self.explain(Point::HeadAnnotations);
                    let notes = self.run(Routine::OriginNotes, []);
                    self.match_notes(notes, patterns, Standing::Normal, true);
                }
                _ => {}
            }
            let (Pattern::Named(_, inner) | Pattern::Annotated(inner, _)) = pattern else { return };
            pattern = inner;
        }
    }

    /// Plans all searches that are left, and the guards.
    pub fn complete_match(&mut self) {
        self.search_all();
        while let Some(condition) = self.clause.conditions.get(self.next_condition) {
            self.next_condition += 1;
            match condition {
                _ if self.tested_early.contains(&(self.next_condition - 1)) => {}
                Condition::Is(kind, term) => {
                    let subject = self.bound_term(term).map_or_else(|| self.value(term), Value::Local);
                    self.explain(Point::Guard(condition, subject));
                    self.require(Test::Is(*kind, subject));
                }
                Condition::Holds(term) => {
                    let test = self.test(term);
                    self.explain(Point::Truth(term, &test));
                    self.require(test);
                }
                Condition::Match(pattern, term) => {
                    let subject = self.value(term);
                    self.explain(Point::Guard(condition, subject));
                    let subject = self.as_local(subject);
                    self.match_pattern(subject, pattern, Standing::Normal);
                    self.search_all();
                }
            }
        }
        self.take_free_operands();
        self.finish_segments();
    }

    /// Makes the leading tests of a variable's kind as soon as it is bound, ahead of any further search.
    pub fn test_kinds(&mut self) {
        for (number, condition) in self.clause.conditions.iter().enumerate().skip(self.next_condition) {
            let Condition::Is(kind, Term::Var(variable)) = condition else { return };
            if let Some(subject) = self.bound(*variable).filter(|_| !self.tested_early.contains(&number)) {
                self.explain(Point::Guard(condition, Value::Local(subject)));
                self.require(Test::Is(*kind, Value::Local(subject)));
                self.tested_early.push(number);
            }
        }
    }

    fn bound_term(&self, term: &Term) -> Option<Local> {
        let Term::Var(variable) = term else { return None };
        self.bound(*variable)
    }

    pub fn bound(&self, variable: Var) -> Option<Local> {
        match self.bindings[variable.0] {
            Some(Binding::Term(local, _)) => Some(local),
            _ => None,
        }
    }

    pub fn require(&mut self, test: Test) {
        self.steps.push(Step::Require(test));
    }

    fn meet(&mut self, obligation: Obligation<'a>, standing: Standing) {
        match obligation {
            Obligation::Match(subject, pattern) => self.match_pattern(subject, pattern, standing),
            Obligation::Scoped(subject, pattern) => self.match_pattern(subject, pattern, Standing::Foreign),
            Obligation::Name(subject, variable) => self.bind(variable, subject, standing),
            Obligation::Notes(subject, patterns) => {
                let notes = self.run(Routine::Notes, [Value::Local(subject)]);
                self.match_notes(notes, patterns, standing, false);
            }
            Obligation::Operands(subject, operator, operands) => {
                self.match_operands(subject, operator, operands, standing)
            }
        }
    }

    /// Matches all of a pattern but the operands of its AC terms, which are left for [`Matcher::search_all`].
    pub fn match_pattern(&mut self, subject: Local, pattern: &'a Pattern, standing: Standing) {
        match pattern {
            Pattern::Var(variable) => self.bind(*variable, subject, standing),
            Pattern::Literal(literal) => {
                let right = self.literal(literal);
                self.require(Test::Equal { left: Value::Local(subject), right, expected: true });
            }
            Pattern::Apply(symbol, patterns) => {
                let arguments = self.planner.arguments_of(subject, *symbol);
                self.steps.push(Step::Open { subject, symbol: *symbol, arguments: arguments.clone() });
                let standing = if self.planner.loses_context(*symbol) { Standing::Foreign } else { standing };
                arguments
                    .into_iter()
                    .zip(patterns)
                    .for_each(|(local, pattern)| self.match_pattern(local, pattern, standing));
            }
            Pattern::Ac(operator, operands) => {
                self.require(Test::Has { subject: Value::Local(subject), symbol: *operator, expected: true });
                self.match_operands(subject, *operator, operands, standing);
            }
            Pattern::Named(variable, inner) => {
                self.match_pattern(subject, inner, standing);
                self.bind(*variable, subject, standing);
            }
            Pattern::Annotated(inner, notes) => {
                self.match_pattern(subject, inner, standing);
                self.meet(Obligation::Notes(subject, notes), standing);
            }
            Pattern::Segment(..) => self.meet_segment(subject, pattern, standing),
            Pattern::Bulky(parts, patterns) => {
                let once = singletons(self.clause.rule);
                let is_unused = |pattern: &&Pattern| matches!(pattern, Pattern::Var(variable) if once[variable.0]);
                let (parts, patterns) = without_anonymous(parts, patterns.iter().collect(), is_unused);
                let holes: Vec<Local> = patterns.iter().map(|_| self.planner.local("part", Some(subject))).collect();
                self.steps.push(Step::Each(Search::Template { subject, parts, holes: holes.clone() }));
                holes.into_iter().zip(patterns).for_each(|(hole, pattern)| self.match_pattern(hole, pattern, standing));
            }
        }
    }

    /// Binds a variable, or tests that the term equals what it is bound to.
    pub fn bind(&mut self, variable: Var, term: Local, standing: Standing) {
        if self.compare_with_segment(variable, term) {
            return;
        }
        let name = &self.clause.rule.variables[variable.0];
        if name != "_" {
            self.planner.locals[term.0].variable.get_or_insert_with(|| name.clone());
        }
        let term_value = Value::Local(term);
        match self.bindings[variable.0] {
            Some(Binding::Term(earlier, earlier_standing)) => {
                self.require(Test::Equal { left: term_value, right: Value::Local(earlier), expected: true });
                // Of two equal terms, the one that is normal here saves a visit.
                // In an AC head it is the older operand's, which stays if that is changed in place.
                let is_older = self.bags.first().is_some_and(|head| head.below.is_some())
                    && !self.planner.annotations()
                    && !self.planner.shares_context(self.planner.symbol);
                if standing == Standing::Normal && (earlier_standing != Standing::Normal || is_older) {
                    self.bindings[variable.0] = Some(Binding::Term(term, standing));
                }
            }
            _ => {
                if let Some((_, operator)) = self.clause.compound.filter(|compound| compound.0 == variable) {
                    self.require(Test::Has { subject: term_value, symbol: operator, expected: true });
                }
                self.bindings[variable.0] = Some(Binding::Term(term, standing));
            }
        }
    }

    /// A variable of the planner's own, so that a body can be extended by what was matched.
    pub fn variable_for(&mut self, binding: Binding) -> Term {
        self.bindings.push(Some(binding));
        Term::Var(Var(self.bindings.len() - 1))
    }

    pub fn hold(&mut self, value: Value, standing: Standing) -> Term {
        let local = self.as_local(value);
        self.variable_for(Binding::Term(local, standing))
    }

    /// Plans a firing whose result is the value that `body` computes.
    pub fn fire(&mut self, body: impl FnOnce(&mut Self) -> Value) -> Firing<'p> {
        let (steps, stage) = (std::mem::take(&mut self.steps), self.stage);
        self.stage = if stage == Stage::Constant { stage } else { Stage::Body };
        let result = body(self);
        self.stage = stage;
        let only_lets = std::mem::replace(&mut self.steps, steps).into_iter().map(|step| match step {
            Step::Let(step) => step,
            _ => unreachable!("a body cannot fail"),
        });
        let mut lets: Vec<Let> = only_lets.collect();
        free_last_call(&mut lets, result);
        let last = lets.pop_if(|last| Value::Local(last.local) == result && !matches!(last.op, Op::Constant(_)));
        let ending = Ending::Return(last.map_or(Op::Copy(result), |last| last.op));
        Firing { rule: (stage != Stage::Constant).then_some(self.clause.rule), lets, ending, cold: false }
    }
}

/// The AC term of a body and further operands.
pub fn beside(operator: &str, body: &Term, others: impl IntoIterator<Item = Term>) -> Term {
    let functor = crate::rules::Functor { name: operator.to_owned(), arity: Arity::Ac };
    let mut operands = match body {
        Term::Apply(own, operands) if *own == functor => operands.clone(),
        _ => vec![body.clone()],
    };
    operands.extend(others);
    Term::Apply(functor, operands)
}
