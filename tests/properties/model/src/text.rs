//! Programs and goals as text, and results from text.

use std::fmt::{self, Display};

use cadmium_runtime::syntax::{NodeKind, read_term};
use fastrand::Rng;

use crate::generate::names;
use crate::rule::{Guard, Program, Rule};
use crate::term::{AND, Term, is_ac};

struct Shuffler {
    rng: Rng,
    annotates: bool,
}

impl Term {
    /// The text of the term, with its AC operands in one of their orders. Now and then a part gets an annotation,
    /// which no rule mentions and so must change nothing.
    pub fn shuffled(&self, order: u64) -> String {
        self.text(&mut Some(Shuffler { rng: Rng::with_seed(order), annotates: order % 3 == 2 }))
    }

    fn text(&self, shuffler: &mut Option<Shuffler>) -> String {
        let (name, arguments) = match self {
            Term::Apply(name, arguments, _) => (name, arguments),
            Term::Int(value) => return value.to_string(),
            Term::Unknown(number) => return format!("U{number}"),
            Term::Var(number) => return format!("_X{number}"),
        };
        let mut parts: Vec<String> = arguments.iter().map(|argument| argument.text(shuffler)).collect();
        if let Some(Shuffler { rng, annotates: true }) = shuffler {
            parts.iter_mut().filter(|_| rng.u32(..8) == 0).for_each(|part| *part += "::note");
        }
        if *name == "@" {
            parts.join("@")
        } else if is_ac(name) {
            if let Some(Shuffler { rng, .. }) = shuffler {
                rng.shuffle(&mut parts);
            }
            let infix = if name.starts_with('~') { format!(" `{name}` ") } else { format!(" {name} ") };
            format!("({})", parts.join(&infix))
        } else if parts.is_empty() {
            name.to_string()
        } else if name.starts_with(char::is_alphabetic) {
            format!("{name}({})", parts.join(", "))
        } else {
            format!("'{name}'({})", parts.join(", "))
        }
    }

    pub(crate) fn read(text: &str) -> Option<Term> {
        let mut stack = Vec::new();
        for node in read_term(text).ok()? {
            let term = match node.kind {
                NodeKind::Int(value) => Term::Int(value),
                NodeKind::Variable(name) => Term::Unknown(name.strip_prefix('U')?.parse().ok()?),
                NodeKind::Functor(name, 2) if name == "::" => stack.split_off(stack.len() - 2).swap_remove(0),
                NodeKind::Functor(name, arity) => {
                    Term::new(names().find(|known| *known == name)?, stack.split_off(stack.len() - arity as usize))
                }
                _ => return None,
            };
            stack.push(term);
        }
        stack.pop()
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&mut None))
    }
}

impl Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Guard::Is(kind, var) => write!(f, "{kind}({})", Term::Var(*var)),
            Guard::Compare(relation, left, right) => write!(f, "{left} {relation} {right}"),
            Guard::Match(pattern, var) => write!(f, "{pattern} := {}", Term::Var(*var)),
            Guard::Holds(term) => term.fmt(f),
        }
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (context, guards) = (conjuncts(&self.context, " \\ "), conjuncts(&self.guards, " | "));
        let arrow = if self.propagates { "==>" } else { "<=>" };
        write!(f, "{context}{} {arrow} {guards}{}.", self.head, self.body)
    }
}

fn conjuncts(parts: &[impl Display], end: &str) -> String {
    let parts: Vec<String> = parts.iter().map(ToString::to_string).collect();
    if parts.is_empty() { String::new() } else { parts.join(&format!(" {AND} ")) + end }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "% {:?}", self.family)?;
        self.rules.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
