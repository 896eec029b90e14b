//! A naive solver for tiny FlatZinc models, so that the tests check meaning even without Gecode.

use std::collections::{BTreeSet, HashMap};

use crate::solving::Solution;

/// What stands in for an unbounded domain.
const WIDE: &str = "-300..300";

/// Every argument is a list of variables; a constant is a variable with one value.
#[derive(Default)]
struct Model<'a> {
    domains: Vec<Vec<i64>>,
    names: HashMap<&'a str, Vec<usize>>,
    outputs: Vec<&'a str>,
    constraints: Vec<(&'a str, Vec<Vec<usize>>)>,
}

pub fn solutions(flatzinc: &str) -> BTreeSet<Solution> {
    let mut model = Model::default();
    flatzinc.lines().filter(|line| !line.starts_with("solve")).for_each(|line| model.read(line.trim_end_matches(';')));
    let mut found = BTreeSet::new();
    model.search(model.domains.clone(), None, &mut found);
    found
}

pub fn constant(word: &str) -> Option<i64> {
    word.parse().ok().or_else(|| word.parse::<bool>().ok().map(i64::from))
}

fn members(set: &str) -> Vec<i64> {
    match set.split_once("..") {
        Some((low, high)) => (low.parse().unwrap()..=high.parse().unwrap()).collect(),
        None if set == "bool" => vec![0, 1],
        None if set == "int" => members(WIDE),
        None => set.split(['{', ',', '}']).filter_map(constant).collect(),
    }
}

impl<'a> Model<'a> {
    fn read(&mut self, line: &'a str) {
        if let Some(call) = line.strip_prefix("constraint ") {
            let (name, rest) = call.split_once('(').unwrap();
            // Only the commas between arguments have a space after them.
            let arguments = rest.split_once(')').unwrap().0.split(", ").map(|text| self.argument(text)).collect();
            return self.constraints.push((name, arguments));
        }
        let (kind, rest) = line.split_once(": ").unwrap();
        let name = rest.split(' ').next().unwrap();
        let variables = match rest.split_once(" = ") {
            Some((_, value)) => self.argument(value),
            None => vec![self.variable(members(kind.strip_prefix("var ").unwrap()))],
        };
        self.names.insert(name, variables);
        if rest.contains(":: output_") {
            self.outputs.push(name);
        }
    }

    fn variable(&mut self, domain: Vec<i64>) -> usize {
        self.domains.push(domain);
        self.domains.len() - 1
    }

    fn argument(&mut self, text: &str) -> Vec<usize> {
        if let Some(list) = text.strip_prefix('[') {
            let words = list.split([',', ']']).filter(|word| !word.is_empty());
            return words.flat_map(|word| self.argument(word)).collect();
        }
        let declared = self.names.get(text).cloned();
        declared.unwrap_or_else(|| members(text).into_iter().map(|value| self.variable(vec![value])).collect())
    }

    fn search(&self, mut domains: Vec<Vec<i64>>, chosen: Option<usize>, found: &mut BTreeSet<Solution>) {
        if !self.propagate(&mut domains, chosen) {
            return;
        }
        let Some(open) = domains.iter().position(|domain| domain.len() > 1) else {
            let values = |name: &str| self.names[name].iter().map(|&variable| domains[variable][0]).collect();
            found.insert(self.outputs.iter().map(|&name| (name.to_owned(), values(name))).collect());
            return;
        };
        for value in domains[open].clone() {
            domains[open] = vec![value];
            self.search(domains.clone(), Some(open), found);
        }
    }

    /// Forward checking: a constraint with at most one open variable removes that variable's bad values.
    fn propagate(&self, domains: &mut [Vec<i64>], chosen: Option<usize>) -> bool {
        let mut fixed = vec![chosen];
        while let Some(trigger) = fixed.pop() {
            for (name, arguments) in &self.constraints {
                let mut variables = arguments.iter().flatten().copied();
                if trigger.is_some_and(|trigger| !variables.clone().any(|variable| variable == trigger)) {
                    continue;
                }
                let open = variables.find(|&variable| domains[variable].len() > 1);
                if variables.any(|variable| Some(variable) != open && domains[variable].len() > 1) {
                    continue;
                }
                let allows = |&value: &i64| {
                    let value_of =
                        |&variable: &usize| if Some(variable) == open { value } else { domains[variable][0] };
                    holds(name, &arguments.iter().map(|list| list.iter().map(value_of).collect()).collect::<Vec<_>>())
                };
                let left: Vec<i64> =
                    open.map_or(&[0][..], |open| &domains[open]).iter().copied().filter(allows).collect();
                match (open, left.len()) {
                    (_, 0) => return false,
                    (Some(open), size) => {
                        domains[open] = left;
                        fixed.extend((size == 1).then_some(Some(open)));
                    }
                    (None, _) => {}
                }
            }
        }
        true
    }
}

fn holds(name: &str, lists: &[Vec<i64>]) -> bool {
    let at = |index: usize| lists[index][0];
    if let Some(base) = name.strip_suffix("_reif") {
        return i64::from(holds(base, lists)) == at(lists.len() - 1);
    }
    let sum = || lists[0].iter().zip(&lists[1]).map(|(a, x)| a * x).sum::<i64>();
    match name {
        "int_eq" | "bool_eq" | "bool2int" => at(0) == at(1),
        "int_ne" | "bool_not" => at(0) != at(1),
        "int_le" => at(0) <= at(1),
        "int_lt" => at(0) < at(1),
        "int_lin_eq" => sum() == at(2),
        "int_lin_ne" => sum() != at(2),
        "int_lin_le" => sum() <= at(2),
        "int_abs" => at(0).abs() == at(1),
        "int_times" => at(0) * at(1) == at(2),
        "int_div" => at(0).checked_div(at(1)) == Some(at(2)),
        "int_mod" => at(0).checked_rem(at(1)) == Some(at(2)),
        "int_max" => at(0).max(at(1)) == at(2),
        "int_min" => at(0).min(at(1)) == at(2),
        "array_int_maximum" => lists[1].iter().max() == Some(&at(0)),
        "array_int_minimum" => lists[1].iter().min() == Some(&at(0)),
        "array_bool_and" => lists[0].contains(&0) == (at(1) == 0),
        "array_bool_or" => lists[0].contains(&1) == (at(1) == 1),
        "array_bool_xor" => lists[0].iter().sum::<i64>() % 2 == 1,
        "bool_clause" => lists[0].contains(&1) || lists[1].contains(&0),
        "set_in" => lists[1].contains(&at(0)),
        "array_int_element" | "array_var_int_element" | "array_var_bool_element" => {
            usize::try_from(at(0) - 1).is_ok_and(|index| lists[1].get(index) == Some(&at(2)))
        }
        _ => panic!("`{name}` is not a standard FlatZinc constraint"),
    }
}
