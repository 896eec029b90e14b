//! The conjunction of flat constraints, as FlatZinc text.

mod constraints;
mod literals;
mod names;
mod variables;

use std::fmt::Write;

use cadmium_runtime::{Term, View};
use rustc_hash::FxHashMap;

use crate::reading::{Read, identifier, list, parts, unreadable};
use constraints::array;
use literals::{Commas, Ranges};
use variables::{Operand, Variables};

/// The sections of the text, which FlatZinc wants in this order with the variables after the first.
#[derive(Default)]
struct Printer {
    parameters: String,
    /// Declarations that have variables in their values.
    aliases: String,
    constraints: String,
    variables: Variables,
    /// The cells of the arrays that constraints share.
    shared: FxHashMap<Term, Term>,
    array_numbers: FxHashMap<Term, usize>,
}

pub fn print(conjuncts: &Term) -> Read<String> {
    let mut printer = Printer::default();
    let (mut outputs, mut constraints, mut goal, mut consistent) = (Vec::new(), Vec::new(), None, true);
    for conjunct in conjuncts.unsorted_operands("/\\") {
        match conjunct.name() {
            // These only served as context.
            Some(
                "defined" | "declared" | "assigned" | "overloads" | "solved" | "known" | "procedure" | "enforcing"
                | "memory" | "outranks",
            ) => {}
            Some("value") => printer.variables.values.extend([parts(&conjunct)?.into()]),
            Some("within") => {
                let [variable, domain] = parts(&conjunct)?;
                let [id, _] = parts(&variable)?;
                printer.variables.domains.insert(id, domain);
            }
            Some("shared_array") => printer.shared.extend([parts(&conjunct)?.into()]),
            Some("output") => outputs.push(parts::<5>(&conjunct)?),
            Some("goal") => goal = Some(parts(&conjunct)?),
            Some("inconsistent") => consistent = false,
            _ => constraints.push(conjunct),
        }
    }

    // Solvers break ties by the order of declaration, so the model's variables come first and in its order.
    outputs.sort_by(|[here, ..], [there, ..]| here.cmp(there));
    let names = names::distinct(&outputs.iter().map(|[_, name, ..]| identifier(name)).collect::<Read<Vec<_>>>()?);
    printer.variables.prefix = unused_prefix(&names);
    // An array may list a variable that a later declaration names, so the names are settled first.
    outputs.iter().zip(&names).try_for_each(|(output, name)| printer.name_output(output, name))?;
    outputs.into_iter().zip(&names).try_for_each(|(output, name)| printer.output(output, name))?;
    let own = printer.variables.count();
    if !consistent {
        constraints.clear();
        printer.constraints.push_str("constraint bool_eq(false, true);\n");
    }
    constraints.iter().try_for_each(|constraint| printer.constraint(constraint))?;
    let solve = goal.map_or(Ok(" satisfy".into()), |goal| printer.goal(goal))?;

    let Printer { parameters: mut text, aliases, mut constraints, variables, .. } = printer;
    variables.write(own, &mut text, &mut constraints)?;
    writeln!(text, "{aliases}{constraints}solve{solve};")?;
    Ok(text)
}

fn unused_prefix(names: &[String]) -> String {
    let mut prefix = String::from("X_");
    while names.iter().any(|name| name.starts_with(&prefix)) {
        prefix.push('_');
    }
    prefix
}

impl Printer {
    fn name_output(&mut self, [.., dims, cells]: &[Term; 5], name: &str) -> Read<()> {
        let cells = self.variables.operands(list(cells)?)?;
        if list(dims)?.len() == 0 {
            self.variables.claim(cells[0], name);
        }
        Ok(())
    }

    fn output(&mut self, [.., base, dims, cells]: [Term; 5], name: &str) -> Read<()> {
        let base = identifier(&base)?;
        let (dims, cells) = (Ranges::read(&dims)?.0, self.variables.operands(list(&cells)?)?);
        if !dims.is_empty() {
            let dims = Commas(dims.iter().map(|(low, high)| format!("{low}..{high}")));
            let (size, cells) = (cells.len(), array(&self.variables, &cells));
            writeln!(self.aliases, "array [1..{size}] of var {base}: {name} :: output_array([{dims}]) = [{cells}];")?;
        } else if !self.variables.claim(cells[0], name) {
            writeln!(self.aliases, "var {base}: {name} :: output_var = {};", self.variables.show(cells[0]))?;
        }
        Ok(())
    }

    /// Declares an array when it is first used, and gives its number.
    fn shared_array(&mut self, id: &Term) -> Read<usize> {
        if let Some(&number) = self.array_numbers.get(id) {
            return Ok(number);
        }
        let Some(cells) = self.shared.get(id) else { return unreadable(id) };
        let (number, cells) = (self.array_numbers.len(), self.variables.operands(cells.arguments())?);
        let (section, kind) = if cells.iter().all(|cell| matches!(cell, Operand::Integer(_))) {
            (&mut self.parameters, "int")
        } else {
            (&mut self.aliases, if self.variables.is_boolean(cells[0]) { "var bool" } else { "var int" })
        };
        let (size, prefix, cells) = (cells.len(), &self.variables.prefix, array(&self.variables, &cells));
        writeln!(section, "array [1..{size}] of {kind}: {prefix}array{number} = [{cells}];")?;
        self.array_numbers.insert(id.clone(), number);
        Ok(number)
    }

    /// What follows the word `solve`.
    fn goal(&mut self, [aim, objective, annotations]: [Term; 3]) -> Read<String> {
        let mut text = String::new();
        for annotation in list(&annotations)? {
            write!(text, " :: {}", self.annotation(&annotation)?)?;
        }
        match (identifier(&aim)?, self.variables.operand(&objective)?) {
            ("satisfy", _) => text.push_str(" satisfy"),
            (aim, variable @ Operand::Variable(_)) => write!(text, " {aim} {}", self.variables.show(variable))?,
            (aim, constant) => {
                let (prefix, value) = (&self.variables.prefix, self.variables.show(constant));
                writeln!(self.aliases, "var {value}..{value}: {prefix}objective;")?;
                write!(text, " {aim} {prefix}objective")?;
            }
        }
        Ok(text)
    }

    fn annotation(&mut self, term: &Term) -> Read<String> {
        if term.items().is_some() {
            return Ok(format!("[{}]", self.annotations(term)?));
        }
        Ok(match term.view() {
            View::Float(value) => format!("{value:?}"),
            View::String(text) => format!("{text:?}"),
            View::Compound("set", ranges) => Ranges::read(&ranges[0])?.to_string(),
            View::Compound("annotation", call) => match (names::allowed(identifier(&call[0])?), &call[1]) {
                (name, arguments) if arguments.arity() == 0 => name.into_owned(),
                (name, arguments) => format!("{name}({})", self.annotations(arguments)?),
            },
            _ => self.variables.operand(term).map(|operand| self.variables.show(operand).to_string())?,
        })
    }

    fn annotations(&mut self, terms: &Term) -> Read<String> {
        Ok(list(terms)?.map(|term| self.annotation(&term)).collect::<Read<Vec<_>>>()?.join(","))
    }
}
