//! Unfolding guards and bodies into calls (2008, Section 4). Equal calls are made once.

use super::builtins::{builtin, is_arithmetic, is_call, is_comparison};
use crate::analysis::{Effects, SymbolId, is_bulky, singletons, template_of, variables_of, without_anonymous};
use crate::desugar::splice;
use crate::plan::matcher::{Binding, Matcher, Stage, Standing};
use crate::plan::search::segments::Cut;
use crate::plan::steps::*;
use crate::rules::{Arity, Functor, Literal, Term, Var};

impl Matcher<'_, '_, '_> {
    /// The result of a rule with this body. A conjunction may be left to the caller to settle.
    pub fn rewrite_to(&mut self, body: &Term) -> Value {
        self.take_rests(body);
        let notes = if self.declines_notes(body) { None } else { self.notes_for_body() };
        // A ground call at the end stays a call, so that it can be a jump and holds no memory.
        let is_call = matches!(body, Term::Apply(functor, _) if !self.is_passive(functor));
        if !is_call && let Some(constant) = self.constant(body) {
            return self.annotate(constant, notes);
        }
        self.open(body, notes).0
    }

    /// Whether a body is a bound variable, bare or annotated with a variable that captured the head's annotations.
    pub fn declines_notes(&self, body: &Term) -> bool {
        let is_bound = |term: &Term| matches!(term, Term::Var(variable) if self.bindings[variable.0].is_some() || self.segments.cut_of(*variable).is_some());
        let is_captured = |note: &Term| matches!(note, Term::Var(variable) if self.clause.head.captures(*variable));
        match body {
            _ if self.clause.rule.written().is_none() => false,
            Term::Annotated(inner, notes) => is_bound(inner) && notes.iter().any(is_captured),
            _ => is_bound(body),
        }
    }

    /// Takes the matched operands out first, so that the body finds their parts unshared.
    pub fn take_rests(&mut self, body: &Term) {
        let mut rests: Vec<Binding> =
            variables_of(body).filter_map(|variable| self.bindings[variable.0].clone()).collect();
        // The head's own operands hold the terms that the other rests are taken from.
        let own = Standing::Unsettled(self.planner.symbol);
        rests.sort_by_key(|rest| !matches!(rest, Binding::Rest { standing, .. } if *standing == own));
        rests.iter().for_each(|rest| _ = self.uncollapsed(rest));
    }

    /// The annotations of the rewritten term that no pattern named, where rules deal with annotations.
    pub fn notes_for_body(&mut self) -> Option<Value> {
        if !self.planner.annotations() {
            return None;
        }
        Some(match self.passing_notes.clone() {
            Some(rest) => self.collapsed(&rest).0,
            None => self.run(Routine::OriginNotes, []),
        })
    }

    pub fn annotate(&mut self, value: Value, notes: Option<Value>) -> Value {
        notes.map_or(value, |notes| self.run(Routine::Annotate, [value, notes]))
    }

    /// The normal form of a term.
    pub fn value(&mut self, term: &Term) -> Value {
        if let Some(constant) = self.constant(term) {
            return constant;
        }
        let (value, deferred) = self.open(term, None);
        if deferred { self.run(Routine::Settle, [value]) } else { value }
    }

    fn values(&mut self, terms: &[Term]) -> Vec<Value> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    /// The normal form of a term with these annotations, and whether it may be a conjunction still to be settled.
    pub fn open(&mut self, term: &Term, notes: Option<Value>) -> (Value, bool) {
        let (value, deferred) = match term {
            _ if is_bulky(term) => {
                let raw = self.instantiate(term, Matcher::value);
                let raw = notes.map_or(raw, |notes| self.run(Routine::AnnotateRaw, [raw, notes]));
                return (self.run(Routine::Normalise, [raw]), false);
            }
            Term::Var(variable) => return self.variable(*variable, notes),
            Term::Literal(literal @ Literal::GoalVariable(_)) => {
                let variable = self.literal(literal);
                return self.call_variable(variable, notes);
            }
            Term::Literal(literal) => (self.literal(literal), false),
            Term::List(items, tail) => {
                let (items, tail) = (self.values(items), self.value(tail));
                (self.list(items, tail, false), false)
            }
            Term::Segment(variable, rest) => match self.segments.cut_of(*variable) {
                Some(Cut { list, cut, standing: Standing::Normal }) => {
                    let rest = self.value(rest);
                    (self.run(Routine::Splice(cut), [list.into(), rest]), false)
                }
                _ => return self.open(&splice(Term::Var(*variable), (**rest).clone()), notes),
            },
            Term::Annotated(inner, own) => {
                let mut parts = own.clone();
                parts.extend(notes.map(|notes| self.hold(notes, Standing::Normal)));
                let functor = Functor { name: "::".to_owned(), arity: Arity::Ac };
                let notes =
                    if let [only] = &parts[..] { self.value(only) } else { self.value(&Term::Apply(functor, parts)) };
                return self.open(inner, Some(notes));
            }
            Term::Apply(functor, _) if is_comparison(functor) => {
                let test = self.test(term);
                (self.emit(Op::Decide(test), "holds"), false)
            }
            Term::Apply(functor, arguments) if is_call(functor) || builtin(functor).is_some() => {
                let routine = builtin(functor).map_or(Routine::CallBuiltin, Routine::Builtin);
                let (op, effects) = (Op::Run(routine, self.values(arguments)), self.effects_of(functor));
                let is_dynamic = matches!(routine, Routine::CallBuiltin | Routine::Builtin("construct"));
                (self.emit_with(op, "value", effects), is_dynamic && self.planner.analysis.effects.contextual)
            }
            Term::Apply(functor, arguments) => return self.apply(term, functor, arguments, notes),
            Term::Named(..) | Term::Optional(_) => unreachable!("it occurs in patterns only"),
        };
        (self.annotate(value, notes), deferred)
    }

    fn apply(&mut self, term: &Term, functor: &Functor, arguments: &[Term], notes: Option<Value>) -> (Value, bool) {
        let symbol = self.planner.symbols.intern(functor);
        if self.planner.shares_context(symbol) {
            let parts = self.operands(symbol, arguments, Matcher::raw);
            return self.finish_ac(symbol, parts, notes);
        }
        if self.planner.analysis.effects.contextual && self.planner.symbols[symbol].is_scope() && !self.is_data(term) {
            let raw = self.raw(term);
            let raw = notes.map_or(raw, |notes| self.run(Routine::AnnotateRaw, [raw, notes]));
            return (self.run(Routine::Normalise, [raw]), false);
        }
        if functor.arity == Arity::Ac {
            let (before, after) = arguments.split_at(self.operand_to_go_first(symbol, arguments).unwrap_or(0));
            let after = self.operands(symbol, after, Matcher::value);
            let parts = [self.operands(symbol, before, Matcher::value), after].concat();
            return self.finish_ac(symbol, parts, notes);
        }
        let arguments = self.values(arguments);
        let arguments = self.after_number(functor, arguments);
        if let Some(matched) = self.matched_term(symbol, &arguments) {
            return (matched, false);
        }
        if self.planner.is_defined(symbol) {
            return self.call(symbol, arguments, notes);
        }
        let value = self.build(symbol, arguments, false);
        (self.annotate(value, notes), false)
    }

    /// The arguments of the symbol that stands for a functor.
    fn after_number(&self, functor: &Functor, arguments: Vec<Value>) -> Vec<Value> {
        self.planner.symbols.number(functor).map(Value::Int).into_iter().chain(arguments).collect()
    }

    /// The rest of a term of the same operator joins as it is: it is about to meet the operator's rules anyway.
    fn operands(&mut self, operator: SymbolId, terms: &[Term], lower: fn(&mut Self, &Term) -> Value) -> Vec<Value> {
        let operand = |term: &Term| {
            let binding = if let Term::Var(variable) = term { self.bindings[variable.0].clone() } else { None };
            match binding {
                Some(rest @ Binding::Rest { operator: theirs, standing, .. })
                    if theirs == operator && standing != Standing::Foreign =>
                {
                    self.uncollapsed(&rest)
                }
                Some(Binding::Term(part, Standing::Unsettled(theirs))) if theirs == operator => Value::Local(part),
                _ => lower(self, term),
            }
        };
        terms.iter().map(operand).collect()
    }

    /// Joins the parts of an AC term and tries the operator's rules.
    fn finish_ac(&mut self, operator: SymbolId, parts: Vec<Value>, notes: Option<Value>) -> (Value, bool) {
        let deferred = self.planner.shares_context(operator);
        let state = if deferred { State::Deferred } else { State::Normal };
        let joined = self.emit(Op::Join { operator, parts, state }, "joined");
        if !deferred && self.planner.is_defined(operator) {
            return self.call(operator, vec![joined], notes);
        }
        (self.annotate(joined, notes), deferred)
    }

    fn call(&mut self, symbol: SymbolId, arguments: Vec<Value>, notes: Option<Value>) -> (Value, bool) {
        let known = self.planner.analysis.effects.of_symbol(symbol);
        let (passed, added) = if self.planner.takes_origin(symbol) { (notes, None) } else { (None, notes) };
        let role = self.planner.symbols[symbol].name.clone();
        let value = self.emit_with(Op::Call { symbol, arguments, notes: passed }, &role, known.effects);
        (self.annotate(value, added), known.defers)
    }

    fn call_variable(&mut self, variable: Value, notes: Option<Value>) -> (Value, bool) {
        match self.planner.symbols.variable() {
            Some(symbol) => self.call(symbol, vec![variable], notes),
            None => (self.annotate(variable, notes), false),
        }
    }

    fn build(&mut self, symbol: SymbolId, arguments: Vec<Value>, raw: bool) -> Value {
        if arguments.is_empty() {
            return Value::Atom(symbol);
        }
        let name = &self.planner.symbols[symbol].name;
        let role = if name == "[|]" { "list".to_owned() } else { name.clone() };
        self.emit(Op::Build { symbol, arguments, raw }, &role)
    }

    fn list(&mut self, items: Vec<Value>, tail: Value, raw: bool) -> Value {
        let cons = self.planner.symbols.named("[|]", Arity::Fixed(2));
        items.into_iter().rfold(tail, |tail, item| {
            let matched = if raw { None } else { self.matched_term(cons, &[item, tail]) };
            matched.unwrap_or_else(|| self.build(cons, vec![item, tail], raw))
        })
    }

    /// A part of the head that equals this compound. It is normal, so it needs neither building nor a call.
    fn matched_term(&mut self, symbol: SymbolId, arguments: &[Value]) -> Option<Value> {
        let (matched, known) = (&self.planner.scope.matched, self.planner.analysis.effects.of_symbol(symbol));
        // An atom of the head may have annotations too, which is why it must be tested as well.
        let mut tested = Vec::new();
        let mut same = |(&part, &argument): (&Local, &Value)| {
            let is_atom = |entry: &(Local, SymbolId, Vec<Local>)| entry.0 == part && argument == Value::Atom(entry.1);
            argument == Value::Local(part)
                || matched.iter().any(is_atom) && {
                    tested.push(part);
                    true
                }
        };
        let is_plain = !arguments.is_empty() && !known.sensitive && !known.propagates;
        let reused = self.reused.as_mut().filter(|_| is_plain)?;
        let found = matched
            .iter()
            .find(|(_, theirs, parts)| *theirs == symbol && parts.iter().zip(arguments).all(&mut same))?;
        for local in tested.into_iter().chain([found.0]) {
            if !reused.contains(&local) {
                reused.push(local);
            }
        }
        Some(Value::Local(found.0))
    }

    fn variable(&mut self, variable: Var, notes: Option<Value>) -> (Value, bool) {
        let binding = self.binding(variable);
        if let Binding::Rest { standing: Standing::Unsettled(operator), .. } = binding {
            let rest = self.uncollapsed(&binding);
            return self.finish_ac(operator, vec![rest], notes);
        }
        let value = match self.collapsed(&binding) {
            (value, Standing::Foreign) => self.run(Routine::Refresh, [value]),
            (value, Standing::Fresh) => return self.call_variable(value, notes),
            // A guard sees the term as it was matched: normalising it there would try this rule again.
            (value, _) if self.stage == Stage::Guard => value,
            (value, Standing::Normal) => value,
            (value, Standing::Unsettled(operator)) => return self.finish_ac(operator, vec![value], notes),
            (value, Standing::Subject) => {
                let raw = self.run(Routine::MarkRaw, [value]);
                self.run(Routine::Normalise, [raw])
            }
        };
        (self.annotate(value, notes), false)
    }

    /// A variable that nothing bound is fresh.
    fn binding(&mut self, variable: Var) -> Binding {
        self.list_of_segment(variable);
        self.bindings[variable.0].clone().unwrap_or_else(|| {
            let fresh = self.run(Routine::Fresh, []);
            let fresh = self.as_local(fresh);
            self.bind(variable, fresh, Standing::Fresh);
            Binding::Term(fresh, Standing::Fresh)
        })
    }

    pub fn uncollapsed(&mut self, binding: &Binding) -> Value {
        Value::Local(match binding {
            Binding::Term(local, _) => *local,
            Binding::Rest { bag, slots, .. } => self.without(*bag, slots.clone()),
        })
    }

    fn collapsed(&mut self, binding: &Binding) -> (Value, Standing) {
        let value = self.uncollapsed(binding);
        match *binding {
            Binding::Term(_, standing) => (value, standing),
            Binding::Rest { standing, .. } => (self.run(Routine::Collapse, [value]), standing),
        }
    }

    pub fn without(&mut self, bag: Local, slots: Vec<Local>) -> Local {
        let rest = if slots.is_empty() { Value::Local(bag) } else { self.emit(Op::Without { bag, slots }, "rest") };
        self.as_local(rest)
    }

    /// A term that is built but not normalised, as a conjunct is before its neighbours can see it.
    fn raw(&mut self, term: &Term) -> Value {
        if self.is_data(term) {
            return self.value(term);
        }
        match term {
            _ if is_bulky(term) => self.instantiate(term, Matcher::raw),
            Term::Var(variable) => {
                let binding = self.binding(*variable);
                match self.collapsed(&binding) {
                    (value, Standing::Foreign) => self.run(Routine::Refresh, [value]),
                    (value, Standing::Subject) if self.stage != Stage::Guard => self.run(Routine::MarkRaw, [value]),
                    (value, _) => value,
                }
            }
            Term::Literal(literal) => self.literal(literal),
            Term::List(items, tail) => {
                let (items, tail) = (items.iter().map(|item| self.raw(item)).collect(), self.raw(tail));
                self.list(items, tail, true)
            }
            Term::Annotated(inner, notes) => notes.iter().fold(self.raw(inner), |term, note| {
                let note = self.raw(note);
                self.run(Routine::AnnotateRaw, [term, note])
            }),
            Term::Apply(functor, operands) if functor.arity == Arity::Ac => {
                let operator = self.planner.symbols.intern(functor);
                let parts = self.operands(operator, operands, Matcher::raw);
                self.emit(Op::Join { operator, parts, state: State::Raw }, "joined")
            }
            Term::Apply(functor, arguments) => {
                let arguments = arguments.iter().map(|argument| self.raw(argument)).collect();
                if let Some(name) = builtin(functor).filter(|name| is_arithmetic(name)) {
                    let value = self.emit_unshared(Op::Run(Routine::Builtin(name), arguments), "value");
                    return self.run(Routine::MarkRaw, [value]);
                }
                let symbol = self.planner.symbols.intern(functor);
                self.build(symbol, self.after_number(functor, arguments), true)
            }
            Term::Segment(variable, rest) => self.raw(&splice(Term::Var(*variable), (**rest).clone())),
            Term::Named(..) | Term::Optional(_) => unreachable!("it occurs in patterns only"),
        }
    }

    fn instantiate(&mut self, term: &Term, lower: fn(&mut Self, &Term) -> Value) -> Value {
        let (parts, holes) = template_of(term, |term| term.variable().is_some());
        let once = singletons(self.clause.rule);
        let is_fresh = |hole: &&Term| matches!(hole, Term::Var(variable) if once.get(variable.0) == Some(&true));
        let (parts, holes) = without_anonymous(&parts, holes, is_fresh);
        let values = holes.into_iter().map(|hole| lower(self, hole)).collect();
        self.emit(Op::Instantiate { parts, values }, "large")
    }

    /// The test that a guard's term is `true`.
    pub fn test(&mut self, term: &Term) -> Test {
        let (name, left, right) = match term {
            Term::Apply(functor, sides) if is_comparison(functor) => {
                (functor.name.as_str(), self.value(&sides[0]), self.value(&sides[1]))
            }
            _ => ("$=", self.value(term), Value::Atom(self.planner.symbols.named("true", Arity::Fixed(0)))),
        };
        let expected = name == "$=";
        match (name, left, right) {
            ("$<", ..) => Test::Order("is_lt", left, right),
            ("$<=", ..) => Test::Order("is_le", left, right),
            ("$>", ..) => Test::Order("is_gt", left, right),
            ("$>=", ..) => Test::Order("is_ge", left, right),
            (_, subject, Value::Atom(symbol)) | (_, Value::Atom(symbol), subject) => {
                Test::Has { subject, symbol, expected }
            }
            _ => Test::Equal { left, right, expected },
        }
    }

    fn effects_of(&self, functor: &Functor) -> Effects {
        self.planner.analysis.effects.of_functor(functor, &self.planner.symbols)
    }

    pub fn as_local(&mut self, value: Value) -> Local {
        match value {
            Value::Local(local) => local,
            _ => {
                let copy = self.emit_unshared(Op::Copy(value), "value");
                self.as_local(copy)
            }
        }
    }

    pub fn run<const N: usize>(&mut self, routine: Routine, values: [Value; N]) -> Value {
        let role = match routine {
            Routine::Notes | Routine::OriginNotes | Routine::NoteBag | Routine::NotesIfRest => "notes",
            Routine::Collapse => "rest",
            Routine::Segment(_) | Routine::Splice(_) => "list",
            _ => "value",
        };
        let reads_context = matches!(routine, Routine::Settle | Routine::Normalise | Routine::Annotate)
            && self.planner.analysis.effects.of_any_call.reads_context;
        // What `Attach` gives depends on the history so far.
        let impure = matches!(routine, Routine::Fresh | Routine::MarkRaw | Routine::AnnotateRaw | Routine::Attach);
        self.emit_with(Op::Run(routine, values.into()), role, Effects { reads_context, impure })
    }

    /// A raw term is not shared, so that normalising it can reuse its cells.
    pub fn emit(&mut self, op: Op, role: &str) -> Value {
        match op {
            Op::Copy(value) => value,
            Op::Build { raw: true, .. }
            | Op::Join { state: State::Raw | State::Deferred, .. }
            | Op::Instantiate { .. } => self.emit_unshared(op, role),
            _ => self.emit_with(op, role, Effects::default()),
        }
    }

    fn emit_unshared(&mut self, op: Op, role: &str) -> Value {
        self.emit_with(op, role, Effects { reads_context: false, impure: true })
    }

    fn emit_with(&mut self, op: Op, role: &str, effects: Effects) -> Value {
        let is_guarded = effects.reads_context && self.stage == Stage::Guard;
        let beside = if is_guarded { self.unmatched_conjuncts() } else { None };
        let is_shared = !effects.impure && beside.is_none();
        if let Some(local) = self.planner.scope.find(&op).filter(|_| is_shared) {
            return Value::Local(local);
        }
        let local = self.planner.local(role, None);
        if is_shared {
            self.planner.scope.remember(op.clone(), local);
        }
        let setting = if is_guarded { Setting::Guard { beside } } else { Setting::Plain };
        self.push_let(Let { local, op, setting });
        Value::Local(local)
    }
}
