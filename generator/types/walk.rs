//! One rule, with what can stand at each of its positions.

use std::collections::HashMap;

use cadmium_runtime::syntax::CONS;

use super::faults::{Faults, Field, Spot};
use super::flow::{Flow, Sink, Value, Values, of, of_functor, of_literal};
use super::schema::{Type, functor};
use super::symbols::Symbols;
use crate::check::{Role, RulePlaces, is_built_in};
use crate::diagnostics::Diagnostic;
use crate::rules::{Arity, Functor, Guard, Kind, Rule, Term, Var};

#[derive(Clone, Default)]
struct Position<'a> {
    values: Values,
    /// A Rust type decides what stands here.
    field: Option<Field<'a>>,
}

impl Position<'_> {
    fn untyped(values: Values) -> Self {
        Position { values, field: None }
    }
}

struct Walk<'w, 'a> {
    symbols: &'a Symbols<'a>,
    flow: &'w mut Flow<'a>,
    rule: &'w Rule,
    places: &'w RulePlaces,
    variables: HashMap<Var, Position<'a>>,
    /// How often each functor has been met, in patterns and elsewhere.
    met: HashMap<(&'w Functor, bool), usize>,
    role: Role,
    /// What is thrown is for people to read.
    is_thrown: bool,
    faults: Faults<'a>,
}

/// Adds what the rule makes to the flow, and gives its faults by what is known so far.
pub fn rule(rule: &Rule, places: &RulePlaces, flow: &mut Flow<'_>) -> Vec<Diagnostic> {
    let (symbols, variables, met) = (flow.symbols, HashMap::new(), HashMap::new());
    let faults = Faults::new(symbols);
    let mut walk = Walk { symbols, flow, rule, places, variables, met, role: Role::Guard, is_thrown: false, faults };
    rule.context.iter().chain([&rule.head]).for_each(|pattern| walk.root(pattern));
    for (guard, &place) in rule.guards.iter().zip(&places.guards) {
        walk.guard(guard, Spot::at(place));
    }
    walk.role = Role::Body;
    let body = walk.value(&rule.body, &Position::default(), Spot::at(places.body));
    if let Term::Apply(head, _) = rule.head.core() {
        let becomes =
            if rule.propagates { of_functor(&Functor { name: "/\\".into(), arity: Arity::Ac }) } else { body };
        walk.flow.add(Sink::Becomes(Value::Functor(head.clone())), becomes);
    }
    walk.faults.found
}

impl<'w, 'a> Walk<'w, 'a> {
    /// Where the next occurrence of the functor is written.
    fn next_spot(&mut self, functor: &'w Functor, is_pattern: bool, around: Spot) -> Spot {
        let written =
            self.places.functors.iter().filter(|it| it.functor == *functor && (it.role == Role::Pattern) == is_pattern);
        let mut written: Vec<_> = written.collect();
        written.sort_by_key(|it| (it.place.span.start(), std::cmp::Reverse(it.place.span.end())));
        let count = self.met.entry((functor, is_pattern)).or_default();
        *count += 1;
        written.get(*count - 1).map_or(around, |it| Spot { place: it.place, name: it.name_place })
    }

    fn spot_of(&self, var: Var, around: Spot) -> Spot {
        let mut inside = self.places.variables[var.0].iter().filter(|place| around.place.holds(**place));
        inside.next().filter(|_| inside.next().is_none()).map_or(around, |place| Spot::at(*place))
    }

    /// The positions of the arguments of a term that stands at `at`.
    fn arguments(&mut self, name: &Functor, count: usize, at: &Position<'a>) -> Vec<Position<'a>> {
        let (symbols, closure) = (self.symbols, self.flow.closure(&at.values));
        let types = closure.0.iter().filter_map(|value| if let Value::Of(ty) = value { Some(ty) } else { None });
        let forms = types.flat_map(|ty| symbols.schema.forms(ty)).filter(|(form, _)| form.as_ref() == Some(name));
        let mut forms: Vec<Vec<Type>> = forms.map(|(_, fields)| fields).collect();
        let variants = symbols.variants.get(name).map_or(&[][..], Vec::as_slice);
        if forms.is_empty() || at.field.is_none() {
            forms.extend(variants.iter().map(|variant| variant.fields.iter().map(|field| field.given(&[])).collect()));
        }
        let is_unordered = name.arity == Arity::Ac || symbols.declarations.is_commutative(name);
        let position = |index: usize| {
            if !symbols.is_constructor(name) {
                let indexes = if name.arity == Arity::Ac {
                    0..1
                } else if is_unordered {
                    0..2
                } else {
                    index..index + 1
                };
                let mut values: Values =
                    indexes.flat_map(|index| self.flow.get(&Sink::Argument(name.clone(), index))).collect();
                values.extend(
                    (!symbols.builds_itself(name) || !symbols.can_be_built(name) || symbols.is_made_unseen(name))
                        .then_some(Value::Of(Type::Unknown)),
                );
                return Position::untyped(values);
            }
            let types = forms.iter().flat_map(|fields| if is_unordered { &fields[..] } else { &fields[index..=index] });
            let mut types: Vec<&Type> = types.collect();
            if types.is_empty() || variants.is_empty() && closure.is_open() {
                types.push(&Type::Unknown);
            }
            let expected = types[0].clone();
            let field = match variants {
                _ if types.contains(&&Type::Unknown) => None,
                [] => at.field.clone().map(|outer| Field { expected, is_inside: true, ..outer }),
                [variant, ..] => Some(Field { expected, variant, index, is_inside: false }),
            };
            Position { values: types.into_iter().cloned().map(Value::Of).collect(), field }
        };
        let mut positions: Vec<_> = (0..count).map(position).collect();
        if name.arity == Arity::Ac {
            // A variable takes any number of operands.
            positions.iter_mut().for_each(|position| _ = position.values.insert(Value::Functor(name.clone())));
        }
        positions
    }

    /// The position of the items of a list that stands at `at`.
    fn items(&mut self, at: &Position<'a>) -> Position<'a> {
        self.arguments(&functor(CONS, 2), 1, at).remove(0)
    }

    /// A head or a conjunct of a context, which may stand anywhere.
    fn root(&mut self, pattern: &'w Term) {
        self.pattern(pattern, None, Spot::at(self.places.head));
    }

    fn pattern(&mut self, pattern: &'w Term, position: Option<&Position<'a>>, around: Spot) {
        let anywhere = Position::untyped(of(Type::Unknown));
        let at = position.unwrap_or(&anywhere);
        match pattern {
            Term::Var(var) | Term::Optional(var) => self.bind(*var, at, around),
            Term::Literal(literal) => self.expect(&of(of_literal(literal)), at, around),
            Term::Named(var, inner) => {
                self.bind(*var, at, around);
                self.pattern(inner, position, around);
            }
            Term::Annotated(inner, annotations) => {
                self.pattern(inner, position, around);
                annotations.iter().for_each(|annotation| self.pattern(annotation, Some(&anywhere), around));
            }
            Term::List(items, tail) => {
                let (item, rest) = self.list(at, around);
                items.iter().for_each(|pattern| self.pattern(pattern, Some(&item), around));
                self.pattern(tail, Some(&rest), around);
            }
            Term::Segment(var, tail) => {
                let (_, rest) = self.list(at, around);
                self.bind(*var, &rest, around);
                self.pattern(tail, Some(&rest), around);
            }
            Term::Apply(name, patterns) => {
                let spot = self.next_spot(name, true, around);
                self.matched(name, position, spot);
                for (pattern, mut at) in patterns.iter().zip(self.arguments(name, patterns.len(), at)) {
                    at.values.extend(
                        matches!(pattern, Term::Optional(_)).then(|| self.flow.identity(name)).into_iter().flatten(),
                    );
                    self.pattern(pattern, Some(&at), spot);
                }
            }
        }
    }

    /// The positions of the items and of the tail of a list.
    fn list(&mut self, at: &Position<'a>, around: Spot) -> (Position<'a>, Position<'a>) {
        let faults = self.faults.found.len();
        self.expect(&of(Type::List(Type::Unknown.into())), at, around);
        let rest = if self.faults.found.len() > faults { Position::untyped(of(Type::Unknown)) } else { at.clone() };
        (self.items(at), rest)
    }

    fn bind(&mut self, var: Var, at: &Position<'a>, around: Spot) {
        match self.variables.get(&var).map(|earlier| earlier.values.clone()) {
            Some(earlier) => self.expect_variable(var, &earlier, at, around),
            None => drop(self.variables.insert(var, at.clone())),
        }
    }

    fn matched(&mut self, name: &Functor, position: Option<&Position<'a>>, spot: Spot) {
        let symbols = self.symbols;
        match position {
            Some(at) if symbols.is_constructor(name) => {
                self.expect_tops(&[&Value::Functor(name.clone())], at, spot, None)
            }
            _ if symbols.is_constructor(name) || symbols.can_be_built(name) => {}
            None => {
                // A module may have rules that this program does not use.
                let is_own = self.symbols.main_file == Some(self.places.clause.file);
                self.faults.unbuilt_root(
                    name,
                    spot,
                    is_own && !symbols.builds_itself(name) && !symbols.has_unseen_terms,
                );
            }
            Some(at) => {
                let closure = self.flow.closure(&at.values);
                let is_unknown =
                    closure.has(Type::Unknown) && (symbols.has_untyped_results || symbols.has_unseen_terms);
                let is_given = symbols.has_untyped_results || symbols.has_entries && closure.has(Type::Unknown);
                let is_open = closure.has(Type::Any) || is_unknown || at.field.is_none() && is_given;
                let is_letter = closure.has(Type::Char) && super::symbols::is_letter(name);
                if !is_letter && !closure.0.contains(&Value::Functor(name.clone())) {
                    self.faults.unbuilt(name, spot, at.field.as_ref().filter(|_| !closure.has(Type::Any)), is_open);
                }
            }
        }
    }

    fn guard(&mut self, guard: &'w Guard, spot: Spot) {
        let values = self.value(guard.term(), &Position::default(), spot);
        let subject = guard.term().variable().and_then(|var| self.variables.get(&var).cloned());
        let at = subject.unwrap_or_else(|| Position::untyped(values));
        match guard {
            Guard::Match(pattern, _) => self.pattern(pattern, Some(&at), spot),
            Guard::Is(kind, Term::Var(var)) => {
                let ty = match kind {
                    Kind::Int => Type::Int,
                    Kind::Float => Type::Float,
                    Kind::String => Type::String,
                    _ => return,
                };
                if let Some(field) = &at.field
                    && !self.flow.closure(&at.values).admits(&Value::Of(ty.clone()), self.symbols)
                {
                    self.faults.never_is(&self.rule.variables[var.0], &ty, spot, field);
                }
                self.variables.insert(*var, Position::untyped(of(ty)));
            }
            _ => {}
        }
    }

    /// What a term of a guard or a body can be. It goes to `at`.
    fn value(&mut self, term: &'w Term, at: &Position<'a>, around: Spot) -> Values {
        match term {
            Term::Var(var) | Term::Optional(var) | Term::Named(var, _) | Term::Segment(var, _) => {
                let values = self.variables.get(var).map_or_else(|| of(Type::Unknown), |bound| bound.values.clone());
                self.expect_variable(*var, &values, at, around);
                term.children().for_each(|rest| drop(self.value(rest, at, around)));
                values
            }
            Term::Literal(literal) => {
                self.expect(&of(of_literal(literal)), at, around);
                of(of_literal(literal))
            }
            Term::Annotated(inner, annotations) => {
                let values = self.value(inner, at, around);
                annotations.iter().for_each(|annotation| drop(self.value(annotation, &Position::default(), around)));
                values
            }
            Term::List(items, tail) => {
                let (item, rest) = self.list(at, around);
                items.iter().for_each(|term| drop(self.value(term, &item, around)));
                self.value(tail, &rest, around);
                of(Type::List(Type::Unknown.into()))
            }
            Term::Apply(name, arguments) => {
                let spot = self.next_spot(name, false, around);
                let values = self.application(name, arguments, at, spot);
                if !self.is_thrown && self.symbols.is_stray(name, self.role) {
                    let closure = self.flow.closure(&at.values);
                    if !(closure.has(Type::Char) && super::symbols::is_letter(name)) {
                        let is_result = std::ptr::eq(term, self.rule.body.core());
                        self.faults.stray(name, spot, at.field.as_ref().filter(|_| !closure.has(Type::Any)), is_result);
                    }
                    return Values::new();
                }
                self.expect(&values, at, spot);
                values
            }
        }
    }

    fn application(&mut self, name: &'w Functor, arguments: &'w [Term], at: &Position<'a>, spot: Spot) -> Values {
        let is_thrown = self.is_thrown;
        self.is_thrown |= *name == functor("throw", 1);
        let positions = self.arguments(name, arguments.len(), at);
        let given: Vec<Values> =
            arguments.iter().zip(&positions).map(|(term, at)| self.value(term, at, spot)).collect();
        self.is_thrown = is_thrown;
        if is_built_in(name) {
            return self.built_in(&name.name, given);
        }
        if let Some(result) = self.symbols.functions.get(name) {
            return of(result.clone());
        }
        for (index, values) in given.into_iter().enumerate().filter(|_| !self.symbols.is_constructor(name)) {
            self.flow.add(Sink::Argument(name.clone(), if name.arity == Arity::Ac { 0 } else { index }), values);
        }
        of_functor(name)
    }

    fn built_in(&mut self, name: &str, mut arguments: Vec<Values>) -> Values {
        match name {
            "$+" | "$-" | "$*" | "$/" | "$mod" => {
                let closure = self.flow.closure(&arguments.into_iter().flatten().collect());
                let numbers =
                    [Type::Int, Type::Float].into_iter().filter(|ty| closure.is_open() || closure.has(ty.clone()));
                numbers.map(Value::Of).collect()
            }
            "$top_level" => arguments.swap_remove(0),
            "throw" => Values::new(),
            "arity" => of(Type::Int),
            _ if name.starts_with('$') => of(Type::Bool),
            _ => of(Type::Unknown),
        }
    }

    fn expect_variable(&mut self, var: Var, values: &Values, at: &Position<'a>, around: Spot) {
        let (closure, spot) = (self.flow.closure(values), self.spot_of(var, around));
        let tops: Vec<&Value> = self.flow.tops(&closure).collect();
        self.expect_tops(&tops, at, spot, Some((&self.rule.variables[var.0], values)));
    }

    fn expect(&mut self, values: &Values, at: &Position<'a>, spot: Spot) {
        let Some(field) = &at.field else { return };
        let closure = self.flow.closure(values);
        let mut tops: Vec<&Value> = self.flow.tops(&closure).collect();
        // What is written goes before what it may become.
        tops.sort_by_key(|top| !values.contains(top));
        let faults = self.faults.found.len();
        self.expect_tops(&tops, at, spot, None);
        // A helper that fits at all may also leave plain values here, for other rules to find.
        let is_helper = |value: &Value| matches!(value, Value::Functor(name) if !self.symbols.is_constructor(name));
        if self.faults.found.len() == faults
            && values.iter().any(is_helper)
            && matches!(field.expected, Type::Derived(..))
        {
            let plain = [Type::Int, Type::Float, Type::String, Type::Bool].map(Value::Of);
            let plain = plain.into_iter().filter(|value| closure.0.contains(value)).collect();
            self.flow.add(Sink::Becomes(Value::Of(field.expected.clone())), plain);
        }
    }

    /// A fault unless one of them can stand there.
    fn expect_tops(&mut self, tops: &[&Value], at: &Position<'a>, spot: Spot, variable: Option<(&str, &Values)>) {
        let (Some(field), [found, ..], false) = (&at.field, tops, self.is_thrown) else { return };
        let (closure, symbols) = (self.flow.closure(&at.values), self.symbols);
        let is_helper = |top: &Value| matches!(top, Value::Functor(name) if symbols.is_consumed(name));
        if !tops.iter().any(|top| is_helper(top) || closure.admits(top, symbols)) {
            let found = variable.and_then(|(_, values)| values.first()).unwrap_or(found);
            self.faults.wrong_type(found, variable.map(|(name, _)| name), spot, field);
        }
    }
}
