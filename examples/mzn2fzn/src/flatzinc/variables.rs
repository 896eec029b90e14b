//! The variables of the FlatZinc: their names, domains and declarations.

use std::fmt::{self, Display, Write};

use cadmium_runtime::Term;
use rustc_hash::FxHashMap;

use super::literals::Ranges;
use crate::reading::{Read, integer, parts, unreadable};

/// An argument of a constraint.
#[derive(Clone, Copy)]
pub enum Operand {
    Integer(i64),
    Boolean(bool),
    Variable(usize),
}

struct Variable {
    /// `None` for a Boolean.
    domain: Option<Term>,
    /// Its name in the model, if it has one to itself.
    name: Option<String>,
}

/// Variables are numbered as they are met, so one that nothing mentions is not declared.
#[derive(Default)]
pub struct Variables {
    /// Starts no name of the model's.
    pub prefix: String,
    /// The handle that has taken the place of an id.
    pub values: FxHashMap<Term, Term>,
    /// The narrowed domain of an id.
    pub domains: FxHashMap<Term, Term>,
    numbers: FxHashMap<Term, usize>,
    declared: Vec<Variable>,
}

impl Variables {
    /// Reads a constant, a handle or a variable of a constraint.
    pub fn operand(&mut self, term: &Term) -> Read<Operand> {
        let mut term = term.clone();
        loop {
            let (id, domain) = match term.name() {
                None => return Ok(Operand::Integer(integer(&term)?)),
                Some(truth @ ("true" | "false")) => return Ok(Operand::Boolean(truth == "true")),
                Some("v" | "id") => parts(&term)?.into(),
                Some(_) => return unreadable(&term),
            };
            if let Some(&number) = self.numbers.get(&id) {
                return Ok(Operand::Variable(number));
            }
            let Some(value) = self.values.get(&id) else { return Ok(self.declare(id, domain)) };
            term = value.clone();
        }
    }

    pub fn operands(&mut self, terms: impl Iterator<Item = Term>) -> Read<Vec<Operand>> {
        terms.map(|term| self.operand(&term)).collect()
    }

    fn declare(&mut self, id: Term, domain: Term) -> Operand {
        let domain = (domain.name() != Some("bool")).then(|| self.domains.get(&id).cloned().unwrap_or(domain));
        self.numbers.insert(id, self.declared.len());
        self.declared.push(Variable { domain, name: None });
        Operand::Variable(self.declared.len() - 1)
    }

    pub fn count(&self) -> usize {
        self.declared.len()
    }

    pub fn domain(&self, number: usize) -> Read<Option<Ranges>> {
        self.declared[number].domain.as_ref().map(Ranges::read).transpose()
    }

    pub fn is_boolean(&self, operand: Operand) -> bool {
        match operand {
            Operand::Variable(number) => self.declared[number].domain.is_none(),
            _ => matches!(operand, Operand::Boolean(_)),
        }
    }

    /// Gives a variable the model's name for it and marks it for output. False for a constant, or under another name.
    pub fn claim(&mut self, operand: Operand, name: &str) -> bool {
        let Operand::Variable(number) = operand else { return false };
        self.declared[number].name.get_or_insert_with(|| name.to_owned()) == name
    }

    pub fn show(&self, operand: Operand) -> impl Display {
        Shown(self, operand)
    }

    /// Declares the variables, of which the first `own` are the model's. What a declaration cannot say about a domain
    /// goes to `constraints`.
    pub fn write(&self, own: usize, declarations: &mut String, constraints: &mut String) -> Read<()> {
        for (number, variable) in self.declared.iter().enumerate() {
            let name = self.show(Operand::Variable(number));
            declarations.push_str("var ");
            match self.domain(number)? {
                None => declarations.push_str("bool"),
                Some(domain) => write_domain(&domain, &name, declarations, constraints)?,
            }
            let note = match variable.name {
                Some(_) => " :: output_var",
                None if number >= own => " :: var_is_introduced",
                None => "",
            };
            writeln!(declarations, ": {name}{note};")?;
        }
        Ok(())
    }
}

fn write_domain(
    domain: &Ranges,
    name: &impl Display,
    declaration: &mut String,
    constraints: &mut String,
) -> fmt::Result {
    match domain.bounds() {
        _ if domain.is_brief() => return write!(declaration, "{domain}"),
        (Some(low), Some(high)) => write!(declaration, "{low}..{high}")?,
        (low, high) => {
            declaration.push_str("int");
            low.iter().try_for_each(|low| writeln!(constraints, "constraint int_le({low}, {name});"))?;
            high.iter().try_for_each(|high| writeln!(constraints, "constraint int_le({name}, {high});"))?;
        }
    }
    domain.gaps().try_for_each(|(low, high)| match high - low {
        0 => writeln!(constraints, "constraint int_ne({name}, {low});"),
        _ => writeln!(constraints, "constraint set_in_reif({name}, {low}..{high}, false);"),
    })
}

struct Shown<'a>(&'a Variables, Operand);

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Operand::Integer(value) => value.fmt(f),
            Operand::Boolean(value) => value.fmt(f),
            Operand::Variable(number) => match &self.0.declared[number].name {
                Some(name) => f.write_str(name),
                None => f.write_str(&self.0.prefix).and_then(|()| number.fmt(f)),
            },
        }
    }
}
