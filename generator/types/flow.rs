//! Which terms can stand where, as far as the rules have been read. The sets only grow.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::schema::{Type, functor, standard_type};
use super::symbols::{Symbols, is_letter};
use crate::rules::{Arity, Functor, Literal, Term};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Of(Type),
    Functor(Functor),
}

pub type Values = BTreeSet<Value>;

pub fn of(ty: Type) -> Values {
    [Value::Of(ty)].into()
}

pub fn of_literal(literal: &Literal) -> Type {
    match literal {
        Literal::Int(_) => Type::Int,
        Literal::Float(_) => Type::Float,
        Literal::String(_) => Type::String,
        Literal::GoalVariable(_) => Type::Unknown,
    }
}

/// The terms of a functor, before any rule is tried.
pub fn of_functor(functor: &Functor) -> Values {
    let standard = standard_type(functor).map(Value::Of);
    standard.into_iter().chain([Value::Functor(functor.clone())]).collect()
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sink {
    /// What a value may become: the bodies of a functor's rules, or what helpers give in the place of a type.
    Becomes(Value),
    /// An argument of a helper. The operands of an AC operator are its argument 0.
    Argument(Functor, usize),
}

pub struct Flow<'a> {
    pub symbols: &'a Symbols<'a>,
    sinks: BTreeMap<Sink, Values>,
    has_grown: bool,
    /// As of some time in this round.
    closures: BTreeMap<Values, Rc<Closure>>,
}

/// Some values, with all that they are made of at the top and all that they may become.
pub struct Closure(pub Values);

impl<'a> Flow<'a> {
    pub fn new(symbols: &'a Symbols<'a>) -> Self {
        let mut flow = Flow { symbols, sinks: BTreeMap::new(), has_grown: false, closures: BTreeMap::new() };
        for operator in symbols.declarations.identities.iter().map(|identity| &identity.operator) {
            let left = if operator.arity == Arity::Ac { flow.identity(operator) } else { of(Type::Unknown) };
            flow.add(Sink::Becomes(Value::Functor(operator.clone())), left);
        }
        flow
    }

    /// True if the round found nothing new.
    pub fn end_round(&mut self) -> bool {
        self.closures.clear();
        !std::mem::take(&mut self.has_grown)
    }

    pub fn add(&mut self, sink: Sink, values: Values) {
        let known = self.sinks.entry(sink).or_default();
        values.into_iter().for_each(|value| self.has_grown |= known.insert(value));
    }

    pub fn get(&self, sink: &Sink) -> Values {
        self.sinks.get(sink).cloned().unwrap_or_default()
    }

    pub fn identity(&self, operator: &Functor) -> Values {
        match self.symbols.declarations.identity(operator) {
            Some(Term::Literal(literal)) => of(of_literal(literal)),
            Some(Term::Apply(atom, _)) => of_functor(atom),
            _ => Values::new(),
        }
    }

    pub fn closure(&mut self, values: &Values) -> Rc<Closure> {
        if let Some(known) = self.closures.get(values) {
            return known.clone();
        }
        let (mut all, mut waiting): (Values, Vec<Value>) = (Values::new(), values.iter().cloned().collect());
        while let Some(value) = waiting.pop() {
            if !all.insert(value.clone()) {
                continue;
            }
            for (name, fields) in if let Value::Of(ty) = &value { self.symbols.schema.forms(ty) } else { Vec::new() } {
                // An AC term of one operand is that operand, and of none the bare atom.
                let operator = name.as_ref().filter(|name| name.arity == Arity::Ac);
                waiting.extend(operator.map(|operator| Value::Functor(functor(&operator.name, 0))));
                if name.is_none() || operator.is_some() {
                    waiting.extend(fields.into_iter().map(Value::Of));
                }
                waiting.extend(name.map(Value::Functor));
            }
            waiting.extend(self.get(&Sink::Becomes(value)));
        }
        self.closures.entry(values.clone()).or_insert(Rc::new(Closure(all))).clone()
    }

    /// Those of the values that a normal form can have at its top. The rules of a helper are taken to cover all cases.
    pub fn tops<'c>(&self, closure: &'c Closure) -> impl Iterator<Item = &'c Value> {
        closure.0.iter().filter(|value| match value {
            Value::Of(ty) => self.symbols.schema.forms(ty).is_empty(),
            Value::Functor(name) => {
                self.symbols.is_constructor(name)
                    || self.symbols.is_consumed(name)
                    || !self.symbols.defined.contains(name)
            }
        })
    }
}

impl Closure {
    pub fn has(&self, ty: Type) -> bool {
        self.0.contains(&Value::Of(ty))
    }

    pub fn is_open(&self) -> bool {
        self.has(Type::Any) || self.has(Type::Unknown)
    }

    /// Whether a term with this top may be among them.
    pub fn admits(&self, top: &Value, symbols: &Symbols) -> bool {
        let is_variant = matches!(top, Value::Functor(name) if symbols.variants.contains_key(name));
        let is_char = |value: &Value| matches!(value, Value::Functor(atom) if is_letter(atom));
        self.0.contains(top)
            || self.has(Type::Any)
            || self.has(Type::Unknown) && !is_variant
            || self.has(Type::Char) && is_char(top)
            || *top == Value::Of(Type::Char) && self.0.iter().any(is_char)
            || matches!(top, Value::Of(Type::Any | Type::Unknown))
    }
}
