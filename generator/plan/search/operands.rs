//! Searching AC terms and the context, cheapest lookup first.

use crate::analysis::{Pattern, SymbolId, Takes};
use crate::plan::debug::explain::Point;
use crate::plan::matcher::{Binding, Matcher, Standing};
use crate::plan::steps::*;
use crate::rules::{Arity, Var};

/// An AC pattern that is being matched against a bag.
pub struct BagGoal<'a> {
    pub bag: Local,
    pub operator: SymbolId,
    pub place: Place,
    pub singles: Vec<Single<'a>>,
    /// Variables that take one operand or more, and are still to be matched.
    pub several: Vec<Var>,
    /// The values of those that are matched.
    pub taken: Vec<Local>,
    /// The variable that takes all that is left.
    pub collector: Option<Var>,
    /// One if there is a collector, except among annotations, of which it may take none.
    pub fewest_collected: usize,
    /// What is left, where `several` or a guard needed it before the rule fires.
    pub rest: Option<Local>,
    /// Partners of a new operand are older than it, so each match is found once.
    pub below: Option<Local>,
    /// Of its operands.
    pub standing: Standing,
    /// It is a conjunction that stays in its context, so its rest only has to wake those who saw what was taken.
    pub resumes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Nested,
    /// Operands that nothing takes stay beside the body.
    Head,
    /// Annotations, of the head or of a part of it. Those that nothing takes are ignored.
    Notes {
        of_head: bool,
    },
}

/// A pattern that takes exactly one operand.
pub struct Single<'a> {
    pub pattern: &'a Pattern,
    /// Any operand will do, so it is taken last.
    pub free: bool,
    /// Its slot and operand, once it is matched.
    pub found: Option<(Local, Local)>,
}

impl BagGoal<'_> {
    pub fn slots(&self) -> Vec<Local> {
        self.singles.iter().filter_map(|single| Some(single.found?.0)).collect()
    }

    pub fn fewest_operands(&self) -> usize {
        self.singles.len() + self.several.len() + self.fewest_collected
    }

    fn has_slack(&self) -> bool {
        self.collector.is_some() || self.place != Place::Nested
    }
}

/// Which variables of several operands may be matched yet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Haste {
    /// Those that just take what a nested term's other patterns have left. They may be keys for later lookups.
    OnlyCertain,
    Any,
}

/// What to search for next.
#[derive(Clone, Copy)]
enum Target {
    Single { bag: usize, single: usize },
    Context(usize),
}

impl<'a> Matcher<'_, 'a, '_> {
    /// Sorts the operands of an AC pattern by how many operands of the term they take.
    pub fn bag_goal(&self, bag: Local, operator: SymbolId, operands: &'a [Pattern], place: Place) -> BagGoal<'a> {
        let takes = |operand: &Pattern| match operand {
            Pattern::Var(variable) => self.clause.takes[variable.0],
            _ => Takes::One,
        };
        let is_notes = matches!(place, Place::Notes { .. });
        let collects =
            |operand: &Pattern| takes(operand) == Takes::Rest || is_notes && takes(operand) == Takes::Several;
        let collector = operands.iter().rposition(collects);
        let (mut singles, mut several) = (Vec::new(), Vec::new());
        for (_, pattern) in operands.iter().enumerate().filter(|(index, _)| Some(*index) != collector) {
            match (pattern, takes(pattern)) {
                (Pattern::Var(variable), Takes::Several) if !is_notes => several.push(*variable),
                (_, takes) => {
                    singles.push(Single { pattern, free: matches!(takes, Takes::AnyOne | Takes::Rest), found: None })
                }
            }
        }
        // Which operand is taken matters to what is left for other variables or as the guard's context, to a history,
        // and to a name on the head.
        let is_context = place == Place::Head
            && self.planner.shares_context(operator)
            && self.planner.analysis.effects.of_guards(self.clause.rule, &self.planner.symbols).reads_context;
        let is_named = place == Place::Head && !matches!(self.clause.head, Pattern::Ac(..));
        if !several.is_empty() || self.clause.rule.propagates || is_named || is_notes || is_context {
            singles.iter_mut().for_each(|single| single.free = false);
        }
        let collector = collector.and_then(|index| match operands[index] {
            Pattern::Var(variable) => Some(variable),
            _ => None,
        });
        let standing = if self.planner.loses_context(operator) { Standing::Foreign } else { Standing::Normal };
        let fewest_collected = usize::from(collector.is_some() && self.planner.symbols[operator].name != "::");
        BagGoal {
            fewest_collected,
            bag,
            operator,
            place,
            singles,
            several,
            taken: Vec::new(),
            collector,
            rest: None,
            below: None,
            standing,
            resumes: false,
        }
    }

    pub fn match_operands(&mut self, bag: Local, operator: SymbolId, operands: &'a [Pattern], standing: Standing) {
        let goal = self.bag_goal(bag, operator, operands, Place::Nested);
        self.add_goal(match standing {
            Standing::Foreign => BagGoal { standing, ..goal },
            _ => BagGoal { resumes: goal.standing == Standing::Foreign, ..goal },
        });
    }

    pub fn match_notes(&mut self, notes: Value, patterns: &'a [Pattern], standing: Standing, of_head: bool) {
        let operator = self.planner.symbols.named("::", Arity::Ac);
        if patterns.iter().any(|pattern| !matches!(pattern, Pattern::Var(_))) {
            let symbol = self.planner.symbols.named("::", Arity::Fixed(0));
            self.require(Test::Has { subject: notes, symbol, expected: false });
        }
        let bag = self.run(Routine::NoteBag, [notes]);
        let bag = self.as_local(bag);
        let goal = self.bag_goal(bag, operator, patterns, Place::Notes { of_head });
        self.add_goal(BagGoal { standing, ..goal });
    }

    pub fn add_goal(&mut self, goal: BagGoal<'a>) {
        let (size, exact) = (goal.fewest_operands(), !goal.has_slack() && goal.several.is_empty());
        if exact || size > 2 {
            self.require(Test::Size { bag: goal.bag, size, exact });
        }
        self.bags.push(goal);
    }

    /// Matches every pattern that is waiting, but for free singles and collectors.
    pub fn search_all(&mut self) {
        loop {
            self.test_kinds();
            if self.match_several(Haste::OnlyCertain) || self.match_segment() {
                continue;
            }
            match self.cheapest_target() {
                Some(Target::Single { bag, single }) => self.search_single(bag, single),
                Some(Target::Context(number)) => self.search_context(number),
                None if self.match_several(Haste::Any) || self.match_captures() => {}
                None => return,
            }
        }
    }

    /// A lookup by key comes before one by symbol, and that before a scan; a term's own operands before the context.
    fn cheapest_target(&self) -> Option<Target> {
        let singles = self.bags.iter().enumerate().flat_map(|(bag, goal)| {
            let waiting = goal.singles.iter().enumerate().filter(|(_, single)| single.found.is_none() && !single.free);
            waiting.map(move |(single, Single { pattern, .. })| (Target::Single { bag, single }, *pattern))
        });
        let context = self.clause.context.iter().enumerate().filter(|(number, _)| self.context[*number].is_none());
        let targets = singles.chain(context.map(|(number, pattern)| (Target::Context(number), pattern)));
        let cost = |&(target, pattern): &(Target, &Pattern)| {
            let (bound, symbols) = self.selectivity(pattern);
            let bound = bound + self.equations(pattern).len();
            // The operands of a nested term without a collector are as few as its patterns.
            let few = matches!(target, Target::Single { bag, .. } if !self.bags[bag].has_slack() && self.bags[bag].several.is_empty());
            // What is inside an operand that was found may bind the key for its partners.
            let depth = if let Target::Single { bag, .. } = target {
                1 + usize::from(self.bags[bag].place != Place::Head)
            } else {
                0
            };
            std::cmp::Reverse((few, bound > 0, depth, bound, symbols))
        };
        targets.min_by_key(cost).map(|(target, _)| target)
    }

    fn search_single(&mut self, number: usize, single: usize) {
        let BagGoal { bag, operator, below, .. } = self.bags[number];
        let Single { pattern, free, .. } = self.bags[number].singles[single];
        self.explain(Point::Operand(number, pattern));
        let is_small = !self.bags[number].has_slack() && self.bags[number].several.is_empty();
        let key = if is_small { None } else { self.key(Some(operator), pattern) };
        let (slot, operand) = (self.planner.local("slot", None), self.planner.local("operand", Some(bag)));
        self.steps.push(Step::Each(Search::Operands { bag, below: below.filter(|_| !free), key, slot, operand }));
        self.require_distinct(number, slot, pattern, !free);
        self.found_single(number, single, slot, operand);
    }

    pub fn found_single(&mut self, number: usize, single: usize, slot: Local, operand: Local) {
        let goal = &mut self.bags[number];
        goal.singles[single].found = Some((slot, operand));
        let (pattern, standing) = (goal.singles[single].pattern, goal.standing);
        if goal.place != Place::Head {
            self.choices.push(Choice::Operand { bag: goal.bag, slot });
        }
        self.match_pattern(operand, pattern, standing);
    }

    /// Whether bag `number` is a head whose other conjuncts are part of its context.
    fn is_own_context(&self, number: usize) -> bool {
        self.bags
            .get(number)
            .is_some_and(|goal| goal.place == Place::Head && self.planner.shares_context(goal.operator))
    }

    /// No operand is taken twice. One that is `older` than the new operand cannot be that one.
    fn require_distinct(&mut self, number: usize, slot: Local, pattern: &Pattern, older: bool) {
        let goal = &self.bags[number];
        let mut rivals: Vec<_> =
            goal.singles.iter().filter_map(|single| Some((single.found?.0, single.pattern))).collect();
        if self.is_own_context(number) {
            rivals.extend(self.context_slots());
        }
        rivals.retain(|&(rival, _)| !older || Some(rival) != goal.below);
        self.require_other_than(slot, pattern, rivals);
    }

    fn require_other_than(&mut self, slot: Local, pattern: &Pattern, rivals: Vec<(Local, &Pattern)>) {
        for (rival, theirs) in rivals {
            if pattern.symbol().zip(theirs.symbol()).is_none_or(|(ours, theirs)| ours == theirs) {
                self.require(Test::Distinct(slot, rival));
            }
        }
    }

    fn context_slots(&self) -> Vec<(Local, &'a Pattern)> {
        self.context.iter().zip(&self.clause.context).filter_map(|(slot, pattern)| Some(((*slot)?, pattern))).collect()
    }

    fn search_context(&mut self, number: usize) {
        let pattern = &self.clause.context[number];
        self.explain(Point::Conjunct(pattern));
        let key = self.key(None, pattern).unwrap_or_else(|| self.any_conjunct());
        if let Some(bag) = self.context_bag {
            let (slot, operand) = (self.planner.local("slot", None), self.planner.local("conjunct", Some(bag)));
            self.steps.push(Step::Each(Search::Operands { bag, below: None, key: Some(key), slot, operand }));
            self.context[number] = Some(slot);
            return self.match_pattern(operand, pattern, Standing::Normal);
        }
        let earlier = self.context_slots();
        let is_last = earlier.len() + 1 == self.context.len();
        // A guard that reads the context may now hold for old conjuncts.
        let guards = self.planner.analysis.effects.of_guards(self.clause.rule, &self.planner.symbols);
        let reach = if self.is_own_context(0) {
            Reach::Beside { bag: self.bags[0].bag, below: self.bags[0].below }
        } else if is_last && !guards.reads_context && !self.planner.symbols[self.planner.symbol].is_ac() {
            Reach::New(earlier.iter().map(|&(slot, _)| slot).collect())
        } else {
            Reach::All
        };
        let (slot, conjunct) = (self.planner.local("slot", None), self.planner.local("conjunct", None));
        self.steps.push(Step::Each(Search::Context { key, reach, slot, conjunct }));
        if self.is_own_context(0) {
            self.require_distinct(0, slot, pattern, true);
        } else {
            self.require_other_than(slot, pattern, earlier);
        }
        self.found_context(number, slot, conjunct);
    }

    pub fn found_context(&mut self, number: usize, slot: Local, conjunct: Local) {
        self.context[number] = Some(slot);
        self.match_pattern(conjunct, &self.clause.context[number], Standing::Foreign);
    }

    /// The slots of a bag that its collector and its variables of several operands cannot have.
    pub fn reserved_slots(&self, number: usize) -> Vec<Local> {
        let kept = self.context.iter().flatten().filter(|_| self.is_own_context(number));
        self.bags[number].slots().into_iter().chain(kept.copied()).collect()
    }

    /// What is left of a bag, computed now.
    fn rest_now(&mut self, number: usize) -> Local {
        self.bags[number].rest.unwrap_or_else(|| {
            let (bag, slots) = (self.bags[number].bag, self.reserved_slots(number));
            let rest = self.without(bag, slots);
            *self.bags[number].rest.insert(rest)
        })
    }

    /// Matches one variable that takes several operands: a bound one if there is one, else one that must take all
    /// that is left, and only else by enumerating splits. False if there are none.
    fn match_several(&mut self, haste: Haste) -> bool {
        let is_certain = |goal: &BagGoal<'_>| {
            !goal.has_slack() && goal.several.len() == 1 && goal.singles.iter().all(|single| single.found.is_some())
        };
        let goals = self.bags.iter().enumerate().filter(|(_, goal)| haste == Haste::Any || is_certain(goal));
        let candidates = goals.flat_map(|(number, goal)| {
            goal.several.iter().map(move |&variable| {
                let whole = !goal.has_slack() && goal.several.iter().all(|&other| other == variable);
                (number, variable, whole)
            })
        });
        let cost = |&(_, variable, whole): &(usize, Var, bool)| (self.bound(variable).is_none(), !whole);
        let Some((number, variable, whole)) = candidates.min_by_key(cost) else { return false };

        self.explain(Point::Operands(number, variable));
        let bag = self.rest_now(number);
        let goal = &self.bags[number];
        let (operator, copies) = (goal.operator, goal.several.iter().filter(|&&other| other == variable).count());
        let standing = if goal.place == Place::Head { Standing::Unsettled(operator) } else { goal.standing };
        let rest = self.planner.local("rest", None);
        let bound = self.bound(variable);
        let (value, copies, rest) = if whole && copies == 1 {
            self.require(Test::Size { bag, size: 1, exact: false });
            let value = self.run(Routine::Collapse, [Value::Local(bag)]);
            let value = self.as_local(value);
            self.bind(variable, value, standing);
            (value, 1, None)
        } else if let Some(part) = bound {
            let index = self.planner.indexes.number(Some(operator), Shape::Key);
            self.steps.push(Step::Each(Search::Minus { bag, part, index, rest }));
            (part, 1, Some(rest))
        } else {
            let value = self.planner.local("part", None);
            self.steps.push(Step::Each(Search::Splits { bag, copies, whole, value, rest }));
            self.choices.push(Choice::Split(value));
            self.bind(variable, value, standing);
            (value, copies, Some(rest))
        };

        let goal = &mut self.bags[number];
        for _ in 0..copies {
            let position = goal.several.iter().position(|&other| other == variable).expect("they were counted");
            goal.several.remove(position);
            goal.taken.push(value);
        }
        if let Some(bag) = rest {
            goal.rest = rest;
            let size = goal.several.len() + goal.fewest_collected;
            let exact = goal.several.is_empty() && !goal.has_slack();
            if exact || size > 0 {
                self.require(Test::Size { bag, size, exact });
            }
        }
        true
    }

    /// Binds a captured set of annotations that a guard or another pattern looks at. False if there is none.
    fn match_captures(&mut self) -> bool {
        let is_read = |goal: &BagGoal<'_>| goal.collector.is_some_and(|v| self.clause.takes[v.0] == Takes::Several);
        let Some(number) = self.bags.iter().position(is_read) else { return false };
        let rest = self.rest_now(number);
        let notes = self.run(Routine::Collapse, [Value::Local(rest)]);
        let notes = self.as_local(notes);
        let variable = self.bags[number].collector.take().expect("it was just found");
        self.explain(Point::Operands(number, variable));
        self.bind(variable, notes, self.bags[number].standing);
        true
    }

    /// After the guards: takes any operands for free singles, and says what the collectors stand for.
    pub fn take_free_operands(&mut self) {
        for number in 0..self.bags.len() {
            for single in 0..self.bags[number].singles.len() {
                if self.bags[number].singles[single].found.is_none() {
                    self.search_single(number, single);
                }
            }
            let goal = &self.bags[number];
            let BagGoal { operator, place, collector, .. } = *goal;
            if place == (Place::Notes { of_head: true }) {
                let named = goal.singles.iter().filter(|single| !matches!(single.pattern, Pattern::Var(_)));
                let slots = named.filter_map(|single| Some(single.found?.0)).collect();
                self.passing_notes = Some(Binding::Rest { operator, bag: goal.bag, slots, standing: Standing::Normal });
            }
            let Some(variable) = collector else { continue };
            let is_unsettled = place == Place::Head || goal.resumes && goal.rest.is_none();
            let standing = if is_unsettled { Standing::Unsettled(operator) } else { goal.standing };
            let (bag, slots) =
                goal.rest.map_or_else(|| (goal.bag, self.reserved_slots(number)), |rest| (rest, Vec::new()));
            if goal.rest.is_none() && self.is_own_context(number) && !self.context.is_empty() {
                self.explain(Point::Operands(number, variable));
                self.require(Test::Spare { bag, slots: slots.clone() });
            }
            self.bindings[variable.0] = Some(Binding::Rest { operator, bag, slots, standing });
        }
    }

    /// The conjuncts that the head has left unmatched, if it is a conjunction: they are context for its guards.
    pub fn unmatched_conjuncts(&mut self) -> Option<Local> {
        if !self.is_own_context(0) {
            return None;
        }
        let goal = &self.bags[0];
        let Some(rest) = goal.rest else { return Some(self.without(goal.bag, goal.slots())) };
        let (operator, bag, slots) = (goal.operator, goal.bag, self.context.iter().flatten().copied().collect());
        let kept = self.emit(Op::Only { bag, slots }, "kept");
        let all =
            self.emit(Op::Join { operator, parts: vec![Value::Local(rest), kept], state: State::Deferred }, "others");
        Some(self.as_local(all))
    }
}
