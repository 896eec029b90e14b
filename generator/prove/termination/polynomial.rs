//! Polynomial and matrix interpretations: each term has a vector of natural numbers, of which the first must fall.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::progress::{Progress, listed};
use super::usable::{Constraints, Order, Verdict};
use crate::prove::deadline::Deadline;
use crate::prove::solver::{Algebra, Effort, Key, Puzzle, Solution, solve};
use crate::prove::terms::{Symbol, Term};

const MOST_MONOMIALS: usize = 400;

/// The interpretations to search among.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub dimension: usize,
    pub coefficient_bits: usize,
    pub constant_bits: usize,
    /// A symbol may take 1 away, though not below 0. Only in one dimension, and without products.
    pub subtracts: bool,
    /// A symbol of two arguments may multiply them. Only in one dimension.
    pub multiplies: bool,
    pub width: usize,
    pub conflicts: u64,
}

pub fn apply(constraints: &Constraints, shape: Shape, deadline: Deadline) -> Option<Progress> {
    let effort = Effort { conflicts: shape.conflicts, width: shape.width, deadline };
    let (solution, shrinks) = solve(&Search { constraints, shape }, effort)?;
    Some(Progress::removing(shrinks, describe(constraints, &Interpretation::new(&solution, shape))))
}

struct Search<'a> {
    constraints: &'a Constraints<'a>,
    shape: Shape,
}

impl Puzzle for Search<'_> {
    fn state<A: Algebra>(&self, algebra: &A) -> Vec<A::Bit> {
        self.constraints.state(algebra, &mut Interpretation::new(algebra, self.shape))
    }
}

/// By monomial, which is a sorted list of the components of variables.
type Polynomial<Number> = BTreeMap<Vec<usize>, Number>;

/// A term's value lies between the polynomial less `debt`, and the polynomial with `ceiling` for its constant
/// (Hirokawa and Middeldorp, 2007).
#[derive(Clone)]
struct Value<Number> {
    components: Vec<Polynomial<Number>>,
    debt: Number,
    ceiling: Number,
}

enum Parameter {
    Debt,
    Product,
    Constant { row: usize },
    Coefficient { position: usize, row: usize, column: usize },
}

struct Interpretation<'a, A: Algebra> {
    algebra: &'a A,
    shape: Shape,
    values: FxHashMap<Term, Rc<Value<A::Number>>>,
}

impl<'a, A: Algebra> Interpretation<'a, A> {
    fn new(algebra: &'a A, shape: Shape) -> Self {
        Interpretation { algebra, shape, values: FxHashMap::default() }
    }

    fn parameter(&self, symbol: &Symbol, parameter: Parameter) -> A::Number {
        let (algebra, shape, size) = (self.algebra, self.shape, self.shape.dimension);
        let unknown = |index, bits| algebra.unknown(Key::OfSymbol(symbol.clone(), index), bits);
        match parameter {
            Parameter::Debt if shape.subtracts && symbol.arity() > 0 => unknown(0, 1),
            Parameter::Product if shape.multiplies && (symbol.arity() == 2 || symbol.is_ac()) => unknown(1, 1),
            Parameter::Debt | Parameter::Product => algebra.number(0),
            Parameter::Constant { row } => unknown(2 + row, shape.constant_bits),
            // An AC operator treats its operands alike, and leaves out none.
            Parameter::Coefficient { .. } if symbol.is_ac() && shape.multiplies => {
                algebra.add(&algebra.number(1), &unknown(2 + size, 1))
            }
            Parameter::Coefficient { row, column, .. } if symbol.is_ac() => algebra.number(u64::from(row == column)),
            Parameter::Coefficient { position, row, column } => {
                unknown(2 + size + (position * size + row) * size + column, shape.coefficient_bits)
            }
        }
    }

    fn value(&mut self, term: &Term) -> Rc<Value<A::Number>> {
        if let Some(value) = self.values.get(term) {
            return value.clone();
        }
        let arguments: Vec<_> = term.arguments().iter().map(|argument| self.value(argument)).collect();
        let value = match (term, term.symbol()) {
            (_, Some(operator)) if operator.is_ac() => {
                self.require_associativity(operator);
                let joined =
                    |left, right: &Rc<Value<A::Number>>| Rc::new(self.applied(operator, &[left, right.clone()]));
                arguments[1..].iter().fold(arguments[0].clone(), joined)
            }
            (_, Some(symbol)) => Rc::new(self.applied(symbol, &arguments)),
            (_, None) => {
                let (size, zero) = (self.shape.dimension, self.algebra.number(0));
                let component = |row| [(vec![term.variable_limit() * size + row], self.algebra.number(1))].into();
                Rc::new(Value { components: (0..size).map(component).collect(), debt: zero.clone(), ceiling: zero })
            }
        };
        self.values.insert(term.clone(), value.clone());
        value
    }

    /// `a*x*y + b*(x + y) + c` is associative if `b*b = b + a*c`.
    fn require_associativity(&self, operator: &Symbol) {
        let algebra = self.algebra;
        let linear = Parameter::Coefficient { position: 0, row: 0, column: 0 };
        let [a, b, c] =
            [Parameter::Product, linear, Parameter::Constant { row: 0 }].map(|it| self.parameter(operator, it));
        algebra.require(algebra.equal(&algebra.multiply(&b, &b), &algebra.add(&b, &algebra.multiply(&a, &c))));
    }

    fn applied(&self, symbol: &Symbol, arguments: &[Rc<Value<A::Number>>]) -> Value<A::Number> {
        let (algebra, size) = (self.algebra, self.shape.dimension);
        let constant = |row| self.parameter(symbol, Parameter::Constant { row });
        let mut components: Vec<Polynomial<_>> = (0..size).map(|row| [(Vec::new(), constant(row))].into()).collect();
        let (mut debt, mut ceiling) = (self.parameter(symbol, Parameter::Debt), constant(0));
        for (position, argument) in arguments.iter().enumerate() {
            for (row, column) in (0..size).flat_map(|row| (0..size).map(move |column| (row, column))) {
                let factor = self.parameter(symbol, Parameter::Coefficient { position, row, column });
                for (monomial, coefficient) in &argument.components[column] {
                    self.add_to(&mut components[row], monomial.clone(), algebra.multiply(&factor, coefficient));
                }
                if self.shape.subtracts {
                    debt = algebra.add(&debt, &algebra.multiply(&factor, &argument.debt));
                    ceiling = algebra.add(&ceiling, &algebra.multiply(&factor, &argument.ceiling));
                }
            }
        }
        if let ([left, right], true) = (arguments, self.shape.multiplies) {
            self.add_product(&mut components[0], symbol, &left.components[0], &right.components[0]);
        }
        Value { components, debt, ceiling: algebra.monus(&ceiling, &self.parameter(symbol, Parameter::Debt)) }
    }

    fn add_product(
        &self,
        sum: &mut Polynomial<A::Number>,
        symbol: &Symbol,
        left: &Polynomial<A::Number>,
        right: &Polynomial<A::Number>,
    ) {
        let (algebra, factor) = (self.algebra, self.parameter(symbol, Parameter::Product));
        if left.len() * right.len() > MOST_MONOMIALS {
            return algebra.require(algebra.not(algebra.is_positive(&factor)));
        }
        for (ours, a) in left {
            let scaled = algebra.multiply(&factor, a);
            for (theirs, b) in right {
                let mut monomial = [&ours[..], theirs].concat();
                monomial.sort_unstable();
                self.add_to(sum, monomial, algebra.multiply(&scaled, b));
            }
        }
    }

    fn add_to(&self, sum: &mut Polynomial<A::Number>, monomial: Vec<usize>, amount: A::Number) {
        let entry = sum.entry(monomial).or_insert_with(|| self.algebra.number(0));
        *entry = self.algebra.add(entry, &amount);
    }
}

impl<A: Algebra> Order<A> for Interpretation<'_, A> {
    fn compare(&mut self, left: &Term, right: &Term) -> Verdict<A::Bit> {
        let (algebra, zero) = (self.algebra, self.algebra.number(0));
        let (left, right) = (self.value(left), self.value(right));
        let coefficient = |of: &Polynomial<A::Number>, monomial: &[usize]| of.get(monomial).unwrap_or(&zero).clone();
        let mut conditions = Vec::new();
        for (row, (ours, theirs)) in left.components.iter().zip(&right.components).enumerate() {
            let others = theirs.iter().filter(|(monomial, _)| row > 0 || !monomial.is_empty());
            conditions.extend(others.map(|(monomial, least)| algebra.at_least(&coefficient(ours, monomial), least)));
        }
        let ours = coefficient(&left.components[0], &[]);
        let theirs = match self.shape.subtracts {
            true => algebra.add(&right.ceiling, &left.debt),
            false => coefficient(&right.components[0], &[]),
        };
        conditions.push(algebra.at_least(&ours, &theirs));
        let at_least = algebra.all(conditions);
        Verdict { at_least, greater: algebra.all([at_least, algebra.greater(&ours, &theirs)]) }
    }

    fn regards(&mut self, symbol: &Symbol, position: usize) -> A::Bit {
        let size = self.shape.dimension;
        let entries = (0..size * size).map(|at| Parameter::Coefficient { position, row: at / size, column: at % size });
        let factors = entries.chain([Parameter::Product]).map(|parameter| self.parameter(symbol, parameter));
        self.algebra.any(factors.map(|factor| self.algebra.is_positive(&factor)))
    }
}

/// The weights of the calls, and of the symbols that they hold.
fn describe(constraints: &Constraints, weights: &Interpretation<Solution>) -> String {
    let size = weights.shape.dimension;
    if size > 1 {
        return format!("a weight of the arguments, by matrices of {size} by {size}");
    }
    let held = constraints.pairs.iter().flat_map(|pair| [&pair.left, &pair.right]).flat_map(Term::symbols);
    let symbols: BTreeSet<_> = held.map(|symbol| (!symbol.is_marked(), symbol)).collect();
    let formula = |&(_, symbol): &(bool, &Symbol)| {
        let times = |factor: u64, what: String| {
            (factor > 0).then(|| if factor > 1 { format!("{factor}*{what}") } else { what })
        };
        let linear = |position| weights.parameter(symbol, Parameter::Coefficient { position, row: 0, column: 0 });
        let arity = if symbol.is_ac() { 2 } else { symbol.arity() };
        let mut parts = Vec::from_iter(times(weights.parameter(symbol, Parameter::Product), "#1*#2".to_owned()));
        parts.extend((0..arity).filter_map(|position| times(linear(position), format!("#{}", position + 1))));
        let [constant, debt] =
            [Parameter::Constant { row: 0 }, Parameter::Debt].map(|it| weights.parameter(symbol, it));
        parts.extend((constant > debt).then(|| (constant - debt).to_string()));
        let (call, less) =
            (if symbol.is_marked() { "a call of " } else { "" }, if debt > constant { " - 1" } else { "" });
        (!parts.is_empty()).then(|| format!("{call}{symbol} is {}{less}", parts.join(" + ")))
    };
    format!("a weight, in which {}", listed(symbols.iter().filter_map(formula)))
}
