//! The FlatZinc spelling of each flat constraint of `rules/flat/constraints.cd`.

use std::fmt::{Arguments, Display, Write};

use cadmium_runtime::Term;

use super::Printer;
use super::literals::{Commas, Ranges};
use super::variables::{Operand, Variables};
use crate::reading::{Read, integer, list, parts, unreadable};

pub fn array<'a>(variables: &'a Variables, operands: &'a [Operand]) -> impl Display {
    Commas(operands.iter().map(|&operand| variables.show(operand)))
}

/// Writes `name(arguments)`, or `name_reif(arguments, truth)` unless it simply holds.
fn write(text: &mut String, variables: &Variables, name: Arguments, arguments: Arguments, truth: Operand) -> Read<()> {
    match truth {
        Operand::Boolean(true) => writeln!(text, "constraint {name}({arguments});")?,
        _ => writeln!(text, "constraint {name}_reif({arguments}, {});", variables.show(truth))?,
    }
    Ok(())
}

impl Printer {
    pub fn constraint(&mut self, term: &Term) -> Read<()> {
        match term.name() {
            Some("linear_is") => self.linear(parts(term)?),
            Some("membership_is") => self.membership(parts(term)?),
            Some("disjunction_is") => self.disjunction(parts(term)?),
            Some("conjunction_is") => self.conjunction(parts(term)?),
            Some("sameness_is") => {
                let [a, b, truth] = parts(term)?.map(|part| self.variables.operand(&part));
                self.binary("bool_eq", a?, b?, truth?)
            }
            Some("parity_is") => self.parity(parts(term)?),
            Some("result_is") => self.function(parts(term)?),
            _ => unreadable(term),
        }
    }

    fn binary(&mut self, name: &str, a: Operand, b: Operand, truth: Operand) -> Read<()> {
        let (a, b) = (self.variables.show(a), self.variables.show(b));
        write(&mut self.constraints, &self.variables, format_args!("{name}"), format_args!("{a}, {b}"), truth)
    }

    fn linear(&mut self, [relation, sum, constant, truth]: [Term; 4]) -> Read<()> {
        let (mut factors, mut operands) = (Vec::new(), Vec::new());
        for term in sum.operands("+") {
            let [factor, variable] = parts(&term)?;
            factors.push(integer(&factor)?);
            operands.push(self.variables.operand(&variable)?);
        }
        let (constant, truth) = (integer(&constant)?, self.variables.operand(&truth)?);
        let relation = relation.name().unwrap_or_default();
        // Operands come in order of their factors.
        match (relation, &factors[..], constant) {
            ("eq", [-1, 1], 0) => return self.binary("int_eq", operands[1], operands[0], truth),
            ("ne", [-1, 1], 0) => return self.binary("int_ne", operands[1], operands[0], truth),
            ("le", [-1, 1], 0) => return self.binary("int_le", operands[1], operands[0], truth),
            ("le", [-1, 1], -1) => return self.binary("int_lt", operands[1], operands[0], truth),
            _ => {}
        }
        let (factors, operands) = (Commas(factors.iter()), array(&self.variables, &operands));
        let arguments = format_args!("[{factors}], [{operands}], {constant}");
        if relation == "domain_eq" {
            return Ok(writeln!(self.constraints, "constraint int_lin_eq({arguments}) :: domain;")?);
        }
        write(&mut self.constraints, &self.variables, format_args!("int_lin_{relation}"), arguments, truth)
    }

    fn membership(&mut self, [variable, set, truth]: [Term; 3]) -> Read<()> {
        let (x, truth) = (self.variables.operand(&variable)?, self.variables.operand(&truth)?);
        let ranges = Ranges::read(&set)?;
        match (&ranges.0[..], ranges.bounds()) {
            (&[(low, high)], _) if low == high => self.binary("int_eq", x, Operand::Integer(low), truth),
            ([_], (None, Some(high))) => self.binary("int_le", x, Operand::Integer(high), truth),
            ([_], (Some(low), None)) => self.binary("int_le", Operand::Integer(low), x, truth),
            (&[(_, below), (above, _)], (None, None)) if above - below == 2 => {
                self.binary("int_ne", x, Operand::Integer(below + 1), truth)
            }
            _ => {
                let Operand::Variable(number) = x else { return unreadable(&variable) };
                let (low, high) = self.variables.domain(number)?.map_or((None, None), |domain| domain.bounds());
                let ranges = ranges.between(low.unwrap_or(i64::MIN), high.unwrap_or(i64::MAX));
                if !ranges.0.is_empty() && !matches!(ranges.bounds(), (Some(_), Some(_))) {
                    return unreadable(&set);
                }
                let x = self.variables.show(x);
                write(
                    &mut self.constraints,
                    &self.variables,
                    format_args!("set_in"),
                    format_args!("{x}, {ranges}"),
                    truth,
                )
            }
        }
    }

    fn disjunction(&mut self, [literals, truth]: [Term; 2]) -> Read<()> {
        let (mut positive, mut negative) = (Vec::new(), Vec::new());
        for literal in literals.operands("\\/") {
            if literal.name() == Some("not") {
                let [variable] = parts(&literal)?;
                negative.push(self.variables.operand(&variable)?);
            } else {
                positive.push(self.variables.operand(&literal)?);
            }
        }
        let truth = self.variables.operand(&truth)?;
        if negative.is_empty() && matches!(truth, Operand::Variable(_)) {
            return self.junction("array_bool_or", &positive, truth);
        }
        let (positive, negative) = (array(&self.variables, &positive), array(&self.variables, &negative));
        let arguments = format_args!("[{positive}], [{negative}]");
        write(&mut self.constraints, &self.variables, format_args!("bool_clause"), arguments, truth)
    }

    fn conjunction(&mut self, [literals, truth]: [Term; 2]) -> Read<()> {
        let operands =
            literals.operands("&").map(|literal| self.variables.operand(&literal)).collect::<Read<Vec<_>>>()?;
        let truth = self.variables.operand(&truth)?;
        self.junction("array_bool_and", &operands, truth)
    }

    fn junction(&mut self, name: &str, operands: &[Operand], truth: Operand) -> Read<()> {
        let (operands, truth) = (array(&self.variables, operands), self.variables.show(truth));
        Ok(writeln!(self.constraints, "constraint {name}([{operands}], {truth});")?)
    }

    fn parity(&mut self, [variables, truth]: [Term; 2]) -> Read<()> {
        let mut operands = self.variables.operands(list(&variables)?)?;
        match self.variables.operand(&truth)? {
            Operand::Boolean(true) => {}
            truth => operands.extend([truth, Operand::Boolean(true)]),
        }
        Ok(writeln!(self.constraints, "constraint array_bool_xor([{}]);", array(&self.variables, &operands))?)
    }

    fn function(&mut self, [name, arguments, result]: [Term; 3]) -> Read<()> {
        let name = name.name().unwrap_or_default();
        let result_first = matches!(name, "array_int_maximum" | "array_int_minimum");
        let (first, last) = if result_first { (Some(result), None) } else { (None, Some(result)) };
        write!(self.constraints, "constraint {name}(")?;
        for (index, argument) in first.into_iter().chain(list(&arguments)?).chain(last).enumerate() {
            self.constraints.push_str(if index > 0 { ", " } else { "" });
            if argument.name() == Some("array_id") {
                let [id] = parts(&argument)?;
                let number = self.shared_array(&id)?;
                write!(self.constraints, "{}array{number}", self.variables.prefix)?;
            } else {
                let operand = self.variables.operand(&argument)?;
                write!(self.constraints, "{}", self.variables.show(operand))?;
            }
        }
        self.constraints.push_str(");\n");
        Ok(())
    }
}
