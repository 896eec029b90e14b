//! Terms as text that a compiled program reads back.

use std::fmt::{self, Display, Formatter};

use cadmium_runtime::syntax::{CONS, Fixity, MAX_PRIORITY, NIL, Operators, is_sign, plain_name};

use super::{Class, Sort, Symbol, Term};
use crate::rules::spelled;

/// The highest priority of a list's item that needs no brackets.
const ITEM: u16 = 999;

pub fn text_of(term: &Term, operators: &Operators) -> String {
    text(term, MAX_PRIORITY, operators)
}

/// `room` is the highest priority that needs no brackets here.
fn text(term: &Term, room: u16, operators: &Operators) -> String {
    let Some(symbol) = term.symbol() else { return "_".to_owned() };
    let (name, arguments) = (plain_name(symbol.name()), term.arguments());
    let each = |terms: &[Term], room| terms.iter().map(|term| text(term, room, operators)).collect::<Vec<_>>();
    let bracketed = |is: bool, text: String| if is { format!("({text})") } else { text };
    let is_infix = (symbol.is_ac() || arguments.len() == 2) && spelled(name) == name;
    match operators.get(name, Fixity::Infix).filter(|_| is_infix) {
        _ if symbol.sort().is_some() => {
            let text = symbol.to_string();
            bracketed(text.starts_with('-') && room < ITEM, text)
        }
        _ if arguments.is_empty() => {
            let is_operator = operators.get(name, Fixity::Prefix).is_some() || operators.after_operand(name).is_some();
            bracketed(is_operator || name.bytes().any(is_sign), spelled(name))
        }
        _ if is_cell(term) => {
            let cells: Vec<&Term> =
                std::iter::successors(Some(term), |cell| is_cell(cell).then(|| &cell.arguments()[1])).collect();
            let mut parts: Vec<Term> =
                cells.iter().map(|&it| if is_cell(it) { &it.arguments()[0] } else { it }).cloned().collect();
            let tail = parts
                .pop()
                .filter(|tail| !tail.is_atom(NIL))
                .map(|tail| format!(" | {}", text(&tail, ITEM, operators)));
            format!("[{}{}]", each(&parts, ITEM).join(", "), tail.unwrap_or_default())
        }
        Some(operator) => {
            bracketed(operator.priority > room, each(arguments, operator.priority - 1).join(&format!(" {name} ")))
        }
        None => format!("{}({})", spelled(name), each(arguments, MAX_PRIORITY).join(", ")),
    }
}

fn is_cell(term: &Term) -> bool {
    term.symbol().is_some_and(|top| top.name() == CONS && top.arity() == 2)
}

/// `f/2`, or the name alone for an atom or an AC operator.
impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.class() {
            Class::Int(interval) => interval.exact().map_or(Ok(()), |value| write!(f, "{value}")),
            Class::Float(bits) => write!(f, "{:?}", f64::from_bits(bits)),
            Class::Unknown | Class::Fresh => f.write_str(self.name()),
            Class::String => write!(f, "{:?}", self.name()),
            Class::Sort(Sort::Int) => f.write_str("an integer"),
            Class::Sort(Sort::Float) => f.write_str("a float"),
            Class::Sort(Sort::Unknown) => f.write_str("a variable"),
            Class::Sort(Sort::String) => f.write_str("a string"),
            Class::Waiting => f.write_str("a guard's `:=`"),
            Class::Free | Class::BuiltIn | Class::Foreign if self.arity() > 0 => {
                write!(f, "{}/{}", spelled(self.name()), self.arity())
            }
            Class::Free | Class::BuiltIn | Class::Foreign | Class::Ac | Class::Whole => {
                f.write_str(&spelled(self.name()))
            }
        }
    }
}
