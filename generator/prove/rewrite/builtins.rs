//! What a built-in makes of normal arguments.

use std::cmp::Ordering;

use super::Undecided;
use crate::check::is_built_in;
use crate::prove::terms::{Class, Interval, Sort, Symbol, Term, same};
use crate::prove::theory::Theory;
use crate::rules::{Arity, Functor};

pub enum Outcome {
    Stays,
    /// A term whose arguments are normal.
    Becomes(Term),
    /// A normal form that depends on what the arguments' variables stand for.
    Unknown,
}

/// The outcomes for which a comparison is `true`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Comparison {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Comparison {
    const NAMES: [&str; 6] = ["$<", "$=", "$<=", "$>", "$!=", "$>="];

    pub fn of(term: &Term) -> Option<Comparison> {
        let symbol = term.symbol().filter(|symbol| symbol.class() == Class::BuiltIn)?;
        let bits = Self::NAMES.iter().position(|name| *name == symbol.name())? + 1;
        Some(Comparison { less: bits & 1 != 0, equal: bits & 2 != 0, greater: bits & 4 != 0 })
    }

    /// The comparison that holds just if this one does not.
    pub fn negate(term: &Term) -> Option<Term> {
        let Comparison { less, equal, greater } = Comparison::of(term)?;
        let bits = usize::from(!less) + 2 * usize::from(!equal) + 4 * usize::from(!greater);
        Some(Term::new(&Symbol::new(Class::BuiltIn, Self::NAMES[bits - 1], 2), term.arguments().to_vec()))
    }

    fn accepts(self, order: Ordering) -> bool {
        match order {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }
}

/// An error is undecided too: it ends the goal without a result.
pub fn apply(theory: &Theory, term: &Term) -> Result<Outcome, Undecided> {
    let name = term.symbol().ok_or(Undecided)?.name();
    if let (Some(comparison), [left, right]) = (Comparison::of(term), term.arguments()) {
        return Ok(compare(comparison, left, right).map_or(Outcome::Unknown, |is| Outcome::Becomes(Term::boolean(is))));
    }
    match (name, term.arguments()) {
        ("$-", [only]) => match only.class() {
            Some(Class::Int(value)) => Ok(Outcome::Becomes(Term::leaf(Class::Int(value.negated()), ""))),
            Some(Class::Float(bits)) => float(-f64::from_bits(bits)),
            Some(_) => Ok(Outcome::Stays),
            None => Ok(Outcome::Unknown),
        },
        ("$+" | "$-" | "$*" | "$/" | "$mod", [left, right]) => calculate(name, left, right),
        ("$not" | "$/\\" | "$\\/" | "$xor" | "$->" | "$<-" | "$<->", operands) => Ok(connect(name, operands)),
        ("compare", [left, right]) => match order(left, right) {
            Some([least, most]) if least == most => {
                Ok(Outcome::Becomes(Term::atom(["<", "=", ">"][(least as isize + 1) as usize])))
            }
            _ => Err(Undecided),
        },
        ("arg", [number, whole]) if !number.is_vague() && !number.is_var() && !whole.is_var() => {
            let index = exact(number).and_then(|number| usize::try_from(number - 1).ok());
            let found = index.and_then(|index| whole.arguments().get(index)).filter(|_| whole.ac_operator().is_none());
            Ok(Outcome::Becomes(found.cloned().unwrap_or_else(|| Term::atom("undefined"))))
        }
        ("functor" | "arity" | "call", [subject, further @ ..]) => {
            let top = subject.symbol().ok_or(Undecided)?;
            Ok(match (name, top.sort()) {
                ("call", _) if further.is_empty() => Outcome::Becomes(subject.clone()),
                (_, Some(Sort::Unknown)) | ("call", Some(_)) => Outcome::Stays,
                ("call", None) => Outcome::Becomes(named(theory, top, [subject.arguments(), further].concat())?),
                ("arity", _) if subject.arguments().iter().any(Term::is_var) && top.is_ac() => Outcome::Unknown,
                ("arity", _) => Outcome::Becomes(Term::int(subject.arguments().len() as i128)),
                (_, Some(_)) => Outcome::Becomes(subject.clone()),
                (_, None) => Outcome::Becomes(named(theory, top, Vec::new())?),
            })
        }
        _ => Err(Undecided),
    }
}

/// The term with the name of `like` and these arguments.
fn named(theory: &Theory, like: &Symbol, arguments: Vec<Term>) -> Result<Term, Undecided> {
    let functor = Functor { name: like.name().to_owned(), arity: Arity::Fixed(arguments.len()) };
    let symbol = |class| Symbol::new(class, like.name(), arguments.len());
    if like.is_private() || theory.is_reserved(like.name()) {
        return Err(Undecided);
    }
    Ok(Term::new(&symbol(if is_built_in(&functor) { Class::BuiltIn } else { Class::Free }), arguments))
}

fn exact(term: &Term) -> Option<i128> {
    if let Some(Class::Int(value)) = term.class() { value.exact() } else { None }
}

fn float(value: f64) -> Result<Outcome, Undecided> {
    let term = Term::leaf(Class::Float((value + 0.0).to_bits()), "");
    value.is_finite().then_some(Outcome::Becomes(term)).ok_or(Undecided)
}

fn calculate(name: &str, left: &Term, right: &Term) -> Result<Outcome, Undecided> {
    let divides = matches!(name, "$/" | "$mod");
    match (left.class(), right.class()) {
        (Some(Class::Int(a)), Some(Class::Int(b))) => {
            let divide = if name == "$/" { i128::checked_div } else { i128::checked_rem };
            let result = match name {
                "$+" => a.plus(b),
                "$-" => a.plus(b.negated()),
                "$*" => a.times(b),
                _ => Interval::of(a.exact().zip(b.exact()).and_then(|(a, b)| divide(a, b)).ok_or(Undecided)?),
            };
            Ok(Outcome::Becomes(Term::leaf(Class::Int(result), "")))
        }
        (Some(Class::Float(a)), Some(Class::Float(b))) => match (name, f64::from_bits(a), f64::from_bits(b)) {
            ("$+", a, b) => float(a + b),
            ("$-", a, b) => float(a - b),
            ("$*", a, b) => float(a * b),
            ("$/", a, b) => float(a / b),
            _ => Ok(Outcome::Stays),
        },
        (None, Some(Class::Int(_))) | (Some(Class::Int(_)), None) if !divides => Ok(Outcome::Unknown),
        (None | Some(Class::Int(_) | Class::Float(_)), None) | (None, Some(Class::Int(_) | Class::Float(_))) => {
            Err(Undecided)
        }
        _ => Ok(Outcome::Stays),
    }
}

fn connect(name: &str, operands: &[Term]) -> Outcome {
    if operands.iter().any(Term::is_var) {
        return Outcome::Unknown;
    }
    if !operands.iter().all(|operand| operand.is_atom("true") || operand.is_atom("false")) {
        return Outcome::Stays;
    }
    let [a, b] = [operands.first(), operands.last()].map(|operand| operand.is_some_and(|term| term.is_atom("true")));
    Outcome::Becomes(Term::boolean(match name {
        "$not" => !a,
        "$/\\" => a && b,
        "$\\/" => a || b,
        "$xor" => a != b,
        "$->" => !a || b,
        "$<-" => a || !b,
        _ => a == b,
    }))
}

fn compare(comparison: Comparison, left: &Term, right: &Term) -> Option<bool> {
    if comparison.less == comparison.greater {
        return same(left, right).map(|is_same| is_same == comparison.equal);
    }
    let [least, most] = order(left, right)?.map(|order| comparison.accepts(order));
    (least == most).then_some(least)
}

/// The least and the greatest outcome of comparing two terms by the standard order.
fn order(left: &Term, right: &Term) -> Option<[Ordering; 2]> {
    if same(left, right) == Some(true) {
        return Some([Ordering::Equal; 2]);
    }
    let (ours, theirs) = (left.symbol()?, right.symbol()?);
    let small = |value: Interval| value.exact().and_then(|value| i32::try_from(value).ok()).map(f64::from);
    let found = match (ours.class(), theirs.class()) {
        (Class::Int(a), Class::Int(b)) => return Some(a.compare(b)),
        (Class::Float(a), Class::Float(b)) => f64::from_bits(a).total_cmp(&f64::from_bits(b)),
        (Class::Int(a), Class::Float(b)) => small(a)?.total_cmp(&f64::from_bits(b)).then(Ordering::Less),
        (Class::Float(a), Class::Int(b)) => f64::from_bits(a).total_cmp(&small(b)?).then(Ordering::Greater),
        _ if ours.sort() != theirs.sort() => ours.sort().cmp(&theirs.sort()),
        (Class::Fresh, _) | (_, Class::Fresh) => return None,
        _ if ours.is_private() || theirs.is_private() => return None,
        _ if ours.name() != theirs.name() => ours.name().cmp(theirs.name()),
        (Class::Ac, _) | (_, Class::Ac) => return None,
        _ if ours.arity() != theirs.arity() => ours.arity().cmp(&theirs.arity()),
        _ => {
            let mut parts = left.arguments().iter().zip(right.arguments()).map(|(a, b)| order(a, b));
            parts.find(|order| *order != Some([Ordering::Equal; 2]))?.filter(|[least, most]| least == most)?[0]
        }
    };
    Some([found; 2])
}
