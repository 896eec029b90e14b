//! Eager evaluation that notices when it will never end.
//!
//! A call that is needed while it is being evaluated is a loop. So is a set of calls of which each needs another of
//! the set; such a set is guessed from a deep recursion, and then evaluated as a whole.
//!
//! A term that looked at its context in vain, or that propagated, is never returned. Hence what is returned is normal
//! in every context, and has no history.

use rustc_hash::FxHashMap;

use super::Undecided;
use super::builtins::{self, Outcome};
use super::firing::{Match, context_matches, head_matches, pass_guards};
use super::generalise::{covers, widen};
use crate::prove::terms::{Bindings, Class, Symbol, Term};
use crate::prove::theory::{Guard, Rule, Theory};

const CALLS: usize = 1500;
const CALLS_FOR_A_SET: usize = 200;
/// The depth at which a recursion is first suspected.
const SUSPECT_DEPTH: usize = 24;
const LARGEST_TERM: usize = 2000;

/// The rules that the goal goes through for ever, if it surely does, and the work that was spent.
pub fn find_cycle(theory: &Theory, goal: &Term) -> (Option<Vec<usize>>, usize) {
    let mut run = Run::new(theory, CALLS);
    let cycle = match run.evaluate(goal, &Bindings::default(), None) {
        Err(Stop::Loops(rules)) => Some(rules),
        _ => None,
    };
    (cycle, run.calls + run.calls_for_sets)
}

enum Stop {
    Loops(Vec<usize>),
    Undecided,
}

impl From<Undecided> for Stop {
    fn from(Undecided: Undecided) -> Stop {
        Stop::Undecided
    }
}

/// A call that is being evaluated.
struct Frame {
    call: Term,
    /// The rule that is being tried, or has fired.
    rule: usize,
    /// [`Run::reads`] and [`Run::conjunctions`] when it began.
    reads: usize,
    conjunctions: usize,
}

struct Run<'t> {
    theory: &'t Theory,
    frames: Vec<Frame>,
    active: FxHashMap<Term, usize>,
    /// The conjuncts around the active term that nothing can rewrite.
    context: Vec<Term>,
    /// How many conjunctions are around it.
    conjunctions: usize,
    /// How many reasons there are to think that the context holds more than `context`.
    doubts: usize,
    /// How often a rule has used the context.
    reads: usize,
    calls: usize,
    calls_for_sets: usize,
    most_calls: usize,
    variables_made: usize,
    suspect_depth: usize,
    /// The first frame is a set of calls.
    is_of_set: bool,
    /// A later call of its symbol that the set lacks.
    outlier: Option<Term>,
}

impl<'t> Run<'t> {
    fn new(theory: &'t Theory, most_calls: usize) -> Self {
        Run {
            theory,
            frames: Vec::new(),
            active: FxHashMap::default(),
            context: Vec::new(),
            conjunctions: 0,
            doubts: 0,
            reads: 0,
            calls: 0,
            calls_for_sets: 0,
            most_calls,
            variables_made: 0,
            suspect_depth: SUSPECT_DEPTH,
            is_of_set: false,
            outlier: None,
        }
    }

    /// `parent` is the AC operator, if any, of which the result will be an operand.
    fn evaluate(&mut self, term: &Term, bindings: &Bindings, parent: Option<&Symbol>) -> Result<Term, Stop> {
        let Some(symbol) = term.symbol() else {
            let value = bindings.apply(term);
            return if value.symbol().is_some_and(may_be_new) { self.call(value, parent) } else { Ok(value) };
        };
        if symbol.is_ac() {
            return self.evaluate_ac(symbol, term.arguments(), bindings, Vec::new(), parent);
        }
        if symbol.is_scope() && self.theory.reads_context {
            return Err(Stop::Undecided);
        }
        let arguments = term.arguments().iter().map(|argument| self.evaluate(argument, bindings, None));
        let call = Term::new(symbol, arguments.collect::<Result<_, _>>()?);
        self.call(call, parent)
    }

    fn evaluate_ac(
        &mut self,
        operator: &Symbol,
        operands: &[Term],
        bindings: &Bindings,
        mut normal: Vec<Term>,
        parent: Option<&Symbol>,
    ) -> Result<Term, Stop> {
        let is_idle = |operand: &&Term| {
            let is_normal = |value: &Term| match value.symbol() {
                Some(top) => !may_be_new(top) || self.theory.is_constructor(top) || top == operator && operand.is_var(),
                None => !operand.has_ac(),
            };
            operand.symbols().all(|symbol| self.theory.is_constructor(symbol))
                && operand.variables().filter_map(|variable| bindings.get(variable)).all(is_normal)
        };
        let (idle, busy): (Vec<&Term>, Vec<&Term>) = operands.iter().partition(is_idle);
        normal.extend(idle.iter().map(|operand| bindings.apply(operand)));

        let outside = (self.context.len(), self.conjunctions, self.doubts);
        if operator.is_conjunction() {
            self.context.extend(normal.iter().flat_map(|conjunct| conjunct.operands(operator)).cloned());
            self.conjunctions += 1;
            self.doubts += usize::from(busy.len() > 1);
        }
        for operand in &busy {
            match self.evaluate(operand, bindings, Some(operator)) {
                // Another operand may go first, and fail.
                Err(_) if busy.len() > 1 && self.theory.can_fail => return Err(Stop::Undecided),
                outcome => normal.push(outcome?),
            }
        }
        self.context.truncate(outside.0);
        (self.conjunctions, self.doubts) = (outside.1, outside.2);

        // A variable may stand for operands of its own, or for none.
        if normal.iter().any(Term::is_var) {
            return if self.theory.is_constructor(operator) {
                Ok(self.some_normal_form())
            } else {
                Err(Stop::Undecided)
            };
        }
        let whole = Term::new(operator, normal);
        if whole.symbol() == Some(operator) || whole.is_atom(operator.name()) {
            self.call(whole, parent)
        } else {
            Ok(whole)
        }
    }

    fn some_normal_form(&mut self) -> Term {
        self.variables_made += 1;
        Term::Var(self.variables_made)
    }

    /// The normal form of a term whose arguments are normal.
    fn call(&mut self, term: Term, parent: Option<&Symbol>) -> Result<Term, Stop> {
        let Some(symbol) = term.symbol().filter(|symbol| !self.theory.is_constructor(symbol)) else { return Ok(term) };
        self.calls += self.theory.cost(symbol);
        if self.calls > self.most_calls || term.size() > LARGEST_TERM || symbol.class() == Class::Foreign {
            return Err(Stop::Undecided);
        }
        if symbol.class() == Class::BuiltIn {
            return match builtins::apply(self.theory, &term)? {
                Outcome::Stays => Ok(term),
                Outcome::Becomes(result) => self.call(result, parent),
                Outcome::Unknown => Ok(self.some_normal_form()),
            };
        }
        let key = self.relevant_part(&term);
        if !may_join(symbol, parent) {
            self.look_for_loop(&key)?;
        }
        let outer = self.active.insert(key.clone(), self.frames.len());
        self.frames.push(Frame { call: key.clone(), rule: 0, reads: self.reads, conjunctions: self.conjunctions });
        let result = self.apply_first_rule(&term, symbol, parent)?;
        self.frames.pop();
        match outer {
            Some(outer) => self.active.insert(key, outer),
            None => self.active.remove(&key),
        };
        Ok(result)
    }

    /// Leaves out the AC operands that no rule of the operator can take or see, and the name of a fresh variable.
    fn relevant_part(&self, term: &Term) -> Term {
        if term.class() == Some(Class::Fresh) && !self.theory.reads_context {
            return Term::leaf(Class::Fresh, "");
        }
        let Some(operator) = term.ac_operator().filter(|_| !self.theory.reads_context) else { return term.clone() };
        let is_relevant = |operand: &&Term| {
            let mut patterns = self.theory.rules_for(operator).flat_map(|(_, rule)| rule.head.arguments());
            operand.is_var()
                || operand.is_vague()
                || patterns.any(|pattern| pattern.is_var() || pattern.symbol() == operand.symbol())
        };
        let relevant: Vec<Term> = term.arguments().iter().filter(is_relevant).cloned().collect();
        if relevant.len() < 2 { term.clone() } else { Term::new(operator, relevant) }
    }

    fn apply_first_rule(&mut self, term: &Term, top: &Symbol, parent: Option<&Symbol>) -> Result<Term, Stop> {
        let (theory, depth) = (self.theory, self.frames.len() - 1);
        for (index, rule) in theory.rules_for(top) {
            let matches = head_matches(theory, rule, term)?;
            if matches.is_empty() {
                continue;
            }
            let evaluated =
                || rule.guards.iter().filter(|guard| guard.sorts().is_none()).map(Guard::term).chain([&rule.body]);
            // The language does not say whether a head that is a variable counts as normal there.
            if may_join(top, parent) || rule.head.is_var() && evaluated().any(|term| term.contains(&rule.head)) {
                return Err(Stop::Undecided);
            }
            self.frames[depth].rule = index;
            let Some(mut found) = self.only_firing(rule, matches)? else { continue };
            found.make_fresh_variables(rule, &mut self.variables_made);
            if rule.propagates {
                let mut later = theory.rules_for(top).filter(|(other, _)| *other > index);
                let is_kept = later.all(|(_, other)| head_matches(theory, other, term).is_ok_and(|all| all.is_empty()));
                if !top.is_ac() && (is_kept || !theory.can_fail) {
                    self.doubts += 1;
                    self.evaluate(&rule.body, &found.bindings, Some(&Symbol::conjunction()))?;
                }
                return Err(Stop::Undecided);
            }
            return match found.rest.is_empty() {
                true => self.evaluate(&rule.body, &found.bindings, parent),
                false => self.evaluate_ac(top, rule.body.operands(top), &found.bindings, found.rest, parent),
            };
        }
        Ok(term.clone())
    }

    /// The match that the rule fires with, provided that it does not matter which is taken.
    fn only_firing(&mut self, rule: &Rule, matches: Vec<Match>) -> Result<Option<Match>, Stop> {
        let reads_context = !rule.context.is_empty();
        if reads_context && self.doubts > 0 {
            return Err(Stop::Undecided);
        }
        self.reads += usize::from(reads_context);
        let matches = context_matches(rule, matches, &self.context)?;
        let mut firings = Vec::new();
        // A guard that has read the context may come out otherwise in another.
        self.doubts += 1;
        for found in &matches {
            match pass_guards(rule, found, |term, bindings| self.evaluate(term, bindings, None)) {
                Err(_) if matches.len() > 1 => return Err(Stop::Undecided),
                outcome => firings.extend(outcome?),
            }
        }
        self.doubts -= 1;
        let Some(first) = firings.pop() else { return if reads_context { Err(Stop::Undecided) } else { Ok(None) } };
        let is_only = firings.is_empty() || {
            let result = first.result(rule);
            firings.iter().all(|other| other.result(rule) == result)
        };
        if is_only { Ok(Some(first)) } else { Err(Stop::Undecided) }
    }

    fn look_for_loop(&mut self, call: &Term) -> Result<(), Stop> {
        let mut repeated = self.active.get(call).copied();
        if let Some(first) = self.frames.first().filter(|first| self.is_of_set && first.call.symbol() == call.symbol())
        {
            if covers(&first.call, call) {
                repeated = Some(0);
            } else {
                self.outlier.get_or_insert_with(|| call.clone());
            }
        }
        if let Some(cycle) = repeated.map(|start| &self.frames[start..]).filter(|cycle| self.is_alike(&cycle[0])) {
            return Err(Stop::Loops(cycle.iter().map(|frame| frame.rule).collect()));
        }
        if self.frames.len() < self.suspect_depth || self.is_of_set {
            return Ok(());
        }
        self.suspect_depth *= 4;
        self.try_sets(call).map_or(Ok(()), |rules| Err(Stop::Loops(rules)))
    }

    /// Whether the context now is as good as it was for that frame.
    fn is_alike(&self, frame: &Frame) -> bool {
        frame.reads == self.reads || frame.conjunctions == self.conjunctions && self.doubts == 0
    }

    /// Tries a few sets, each of which holds two calls of the recursion.
    fn try_sets(&mut self, call: &Term) -> Option<Vec<usize>> {
        let calls: Vec<&Term> = self.frames.iter().map(|frame| &frame.call).chain([call]).collect();
        let mut sets = Vec::new();
        for (start, earlier) in calls.iter().enumerate().skip(calls.len() / 3).take(8) {
            for later in calls[start + 1..].iter().filter(|later| later.symbol() == earlier.symbol()).take(3) {
                let set = widen(earlier, later);
                if !set.is_var() && !sets.contains(&set) {
                    sets.push(set);
                }
            }
        }
        sets.into_iter().find_map(|set| self.try_set(set))
    }

    fn try_set(&mut self, mut set: Term) -> Option<Vec<usize>> {
        for _ in 0..3 {
            let mut run = Run { is_of_set: true, doubts: 1, ..Run::new(self.theory, CALLS_FOR_A_SET) };
            run.variables_made = set.variable_limit().max(self.variables_made);
            // The frames in question all lie in this context only if it is that of the outermost.
            if self.frames[self.frames.len() / 3].conjunctions == self.conjunctions && self.doubts == 0 {
                (run.context, run.doubts) = (self.context.clone(), 0);
            }
            let outcome = run.call(set.clone(), None);
            self.calls_for_sets += run.calls;
            if let Err(Stop::Loops(rules)) = outcome {
                return Some(rules);
            }
            set = Some(widen(&set, &run.outlier?)).filter(|wider| !wider.is_var())?;
        }
        None
    }
}

/// A variable's value is a normal form, unless it is fresh or some operands of the term that is being rewritten.
fn may_be_new(top: &Symbol) -> bool {
    top.is_ac() || top.class() == Class::Fresh
}

/// A conjunction may become part of its parent before the rules are tried.
fn may_join(top: &Symbol, parent: Option<&Symbol>) -> bool {
    top.is_conjunction() && parent == Some(top)
}
