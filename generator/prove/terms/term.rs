//! Terms, and substitutions for their variables.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::{Class, Interval, Sort, Symbol};

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Apply(Rc<Node>),
    Var(usize),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Node {
    hash: u64,
    symbol: Symbol,
    arguments: Vec<Term>,
    size: usize,
    variable_limit: usize,
    has_ac: bool,
    is_vague: bool,
}

/// The argument to take at each level, from the top.
pub type Path = Vec<usize>;

impl Term {
    pub fn new(symbol: &Symbol, mut arguments: Vec<Term>) -> Term {
        if symbol.is_ac() {
            let is_bare = |term: &&Term| term.is_atom(symbol.name());
            let operands = arguments.iter().flat_map(|argument| argument.operands(symbol));
            arguments = operands.filter(|operand| !is_bare(operand)).cloned().collect();
            arguments.sort();
            match arguments.len() {
                0 => return Term::atom(symbol.name()),
                1 => return arguments.remove(0),
                _ => {}
            }
        }
        let is_range = matches!(symbol.class(), Class::Int(interval) if interval.exact().is_none());
        Term::Apply(Rc::new(Node {
            hash: FxBuildHasher.hash_one((symbol, &arguments)),
            size: arguments.iter().map(Term::size).fold(1, usize::saturating_add),
            variable_limit: arguments.iter().map(Term::variable_limit).max().unwrap_or(0),
            has_ac: symbol.is_ac() || arguments.iter().any(Term::has_ac),
            is_vague: is_range || arguments.iter().any(Term::is_vague),
            symbol: symbol.clone(),
            arguments,
        }))
    }

    pub fn leaf(class: Class, name: &str) -> Term {
        Term::new(&Symbol::new(class, name, 0), Vec::new())
    }

    pub fn atom(name: &str) -> Term {
        Term::leaf(Class::Free, name)
    }

    pub fn boolean(value: bool) -> Term {
        Term::atom(if value { "true" } else { "false" })
    }

    pub fn int(value: i128) -> Term {
        Term::leaf(Class::Int(Interval::of(value)), "")
    }

    /// Several terms as one, to match or rename them together.
    pub fn tuple(parts: Vec<Term>) -> Term {
        Term::new(&Symbol::new(Class::Free, "", parts.len()), parts)
    }

    /// See [`Class::Sort`].
    pub fn wrapped(self, sort: Sort) -> Term {
        Term::new(&Symbol::new(Class::Sort(sort), "", 1), vec![self])
    }

    pub fn symbol(&self) -> Option<&Symbol> {
        self.node().map(|node| &node.symbol)
    }

    pub fn class(&self) -> Option<Class> {
        self.symbol().map(Symbol::class)
    }

    pub fn arguments(&self) -> &[Term] {
        self.node().map_or(&[], |node| &node.arguments)
    }

    /// The operands of a term of this AC operator. Any other term is its own only operand.
    pub fn operands(&self, operator: &Symbol) -> &[Term] {
        if self.symbol() == Some(operator) { self.arguments() } else { std::slice::from_ref(self) }
    }

    pub fn ac_operator(&self) -> Option<&Symbol> {
        self.symbol().filter(|symbol| symbol.is_ac())
    }

    pub fn is_var(&self) -> bool {
        self.node().is_none()
    }

    pub fn is_atom(&self, name: &str) -> bool {
        self.symbol().is_some_and(|top| top.arity() == 0 && top.class() == Class::Free && top.name() == name)
    }

    pub fn size(&self) -> usize {
        self.node().map_or(1, |node| node.size)
    }

    /// The number from which on no variable occurs.
    pub fn variable_limit(&self) -> usize {
        match self {
            Term::Apply(node) => node.variable_limit,
            Term::Var(variable) => variable + 1,
        }
    }

    pub fn has_ac(&self) -> bool {
        self.node().is_some_and(|node| node.has_ac)
    }

    /// Whether it holds an integer that is known only by its bounds.
    pub fn is_vague(&self) -> bool {
        self.node().is_some_and(|node| node.is_vague)
    }

    fn node(&self) -> Option<&Node> {
        match self {
            Term::Apply(node) => Some(node),
            Term::Var(_) => None,
        }
    }

    /// The term and all that it holds, from the left.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|term| stack.extend(term.arguments().iter().rev())))
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.subterms().filter_map(Term::symbol)
    }

    /// Each occurrence.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.subterms().filter_map(|term| if let Term::Var(variable) = term { Some(*variable) } else { None })
    }

    pub fn is_linear(&self) -> bool {
        let mut seen = vec![false; self.variable_limit()];
        self.variables().all(|variable| !std::mem::replace(&mut seen[variable], true))
    }

    pub fn contains(&self, part: &Term) -> bool {
        self == part || self.size() > part.size() && self.arguments().iter().any(|argument| argument.contains(part))
    }

    /// The subterms that are not variables, outer ones first.
    pub fn places(&self) -> impl Iterator<Item = (Path, &Term)> {
        let mut stack = vec![(Path::new(), self)];
        let all = std::iter::from_fn(move || {
            let (path, term) = stack.pop()?;
            let arguments = term.arguments().iter().enumerate().rev();
            stack.extend(arguments.map(|(index, argument)| ([&path[..], &[index]].concat(), argument)));
            Some((path, term))
        });
        all.filter(|(_, term)| !term.is_var())
    }

    pub fn at(&self, path: &[usize]) -> &Term {
        path.iter().fold(self, |term, &index| &term.arguments()[index])
    }

    pub fn replaced(&self, path: &[usize], part: Term) -> Term {
        let (Some((&index, below)), Some(symbol)) = (path.split_first(), self.symbol()) else { return part };
        let mut arguments = self.arguments().to_vec();
        arguments[index] = arguments[index].replaced(below, part);
        Term::new(symbol, arguments)
    }

    pub fn map_arguments(&self, change: impl FnMut(&Term) -> Term) -> Term {
        match self.node() {
            Some(node) if !node.arguments.is_empty() => {
                Term::new(&node.symbol, node.arguments.iter().map(change).collect())
            }
            _ => self.clone(),
        }
    }

    pub fn map_variables(&self, value: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Term::Var(variable) => value(*variable),
            _ if self.variable_limit() == 0 => self.clone(),
            _ => self.map_arguments(|argument| argument.map_variables(value)),
        }
    }

    /// Renames its variables apart from those below `offset`.
    pub fn shifted(&self, offset: usize) -> Term {
        self.map_variables(&mut |variable| Term::Var(variable + offset))
    }

    /// Numbers the variables by their first occurrence in all terms that are given the same `seen`.
    pub fn renumbered(&self, seen: &mut Vec<usize>) -> Term {
        self.map_variables(&mut |variable| {
            Term::Var(seen.iter().position(|&known| known == variable).unwrap_or_else(|| {
                seen.push(variable);
                seen.len() - 1
            }))
        })
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Node) -> Ordering {
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        (&self.symbol, &self.arguments).cmp(&(&other.symbol, &other.arguments))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Node) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Bindings(Vec<Option<Term>>);

impl Bindings {
    pub fn of(variable: usize, value: Term) -> Bindings {
        let mut bindings = Bindings::default();
        bindings.bind(variable, value);
        bindings
    }

    pub fn get(&self, variable: usize) -> Option<&Term> {
        self.0.get(variable)?.as_ref()
    }

    pub fn bind(&mut self, variable: usize, value: Term) {
        if self.0.len() <= variable {
            self.0.resize(variable + 1, None);
        }
        self.0[variable] = Some(value);
    }

    /// Binds a variable that is not bound yet, also within the values of the others.
    pub fn solve(&mut self, variable: usize, value: Term) {
        for other in self.0.iter_mut().flatten().filter(|other| other.contains(&Term::Var(variable))) {
            *other = other.map_variables(&mut |found| if found == variable { value.clone() } else { Term::Var(found) });
        }
        self.bind(variable, value);
    }

    /// A variable that is not bound stays.
    pub fn apply(&self, term: &Term) -> Term {
        term.map_variables(&mut |variable| self.get(variable).cloned().unwrap_or(Term::Var(variable)))
    }
}
