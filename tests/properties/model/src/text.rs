//! Programs and goals as text, and results from text.

use std::fmt::{self, Display};

use cadmium_runtime::syntax::{CONS, NodeKind, read_term};
use fastrand::Rng;

use crate::generate::names;
use crate::rule::{Guard, Program, Rule};
use crate::term::{AND, ANNOTATED, COMMUTATIVE, IDENTITY, LIST, OPTIONAL, POWER, PRODUCT, SEGMENT, Term, is_ac};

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
        let mut parts: Vec<String> = self.annotations().iter().map(|annotation| annotation.text(shuffler)).collect();
        parts.insert(0, self.bare_text(shuffler));
        parts.join(ANNOTATED)
    }

    fn bare_text(&self, shuffler: &mut Option<Shuffler>) -> String {
        let (name, arguments) = match self {
            Term::Apply(name, arguments, _) => (name, arguments),
            Term::Int(value) => return value.to_string(),
            Term::Float(0) if shuffler.as_mut().is_some_and(|shuffler| shuffler.rng.bool()) => return "-0.0".into(),
            Term::Float(halves) => return format!("{:?}", *halves as f64 / 2.0),
            // These are the names that fresh variables would get.
            Term::Unknown(number) => return format!("V_{number}"),
            Term::Fresh(number) => return format!("Fresh{number}"),
            Term::Var(number) => return format!("_X{number}"),
        };
        let mut parts: Vec<String> = arguments.iter().map(|argument| argument.text(shuffler)).collect();
        if let Some(Shuffler { rng, annotates: true }) = shuffler {
            parts.iter_mut().filter(|_| rng.u32(..8) == 0).for_each(|part| *part = format!("({part})::note"));
        }
        if let Some(Shuffler { rng, .. }) = shuffler {
            // The program must put these right.
            parts.extend((*name == PRODUCT && rng.bool()).then(|| format!("'{POWER}'({IDENTITY}, {IDENTITY})")));
            if *name == COMMUTATIVE {
                rng.shuffle(&mut parts);
            }
        }
        if *name == LIST {
            format!("[{}]", parts.join(", "))
        } else if *name == SEGMENT {
            format!("{}{SEGMENT}", parts[0])
        } else if *name == OPTIONAL {
            format!("{OPTIONAL}{}", parts[0])
        } else if *name == "@" {
            format!("{}@({})", parts[0], parts[1])
        } else if *name == ANNOTATED {
            parts.join(ANNOTATED)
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

    /// A result of the goal. Any variable that the goal does not have is a fresh one.
    pub(crate) fn read(text: &str, goal: &Term) -> Option<Term> {
        let in_goal = goal.subterms();
        let mut stack: Vec<Term> = Vec::new();
        for node in read_term(text).ok()? {
            let term = match node.kind {
                NodeKind::Int(value) => Term::Int(value),
                NodeKind::Float(value) if !text.contains("-0.0") => Term::Float((2.0 * value) as i64),
                NodeKind::Variable(name) => match name.strip_prefix("V_")?.parse().ok()? {
                    number if in_goal.contains(&&Term::Unknown(number)) => Term::Unknown(number),
                    number => Term::Fresh(number as u64),
                },
                NodeKind::Functor(name, 2) if name == ANNOTATED => {
                    let first = stack.pop()?;
                    let mut annotations = first.annotations().to_vec();
                    annotations.push(first.with_annotations(&[]));
                    annotations.retain(|annotation| annotation.name() != "note");
                    stack.pop()?.annotated(&annotations)
                }
                NodeKind::Functor(name, 2) if name == CONS => {
                    let (tail, item) = (stack.pop().filter(|tail| tail.name() == LIST)?, stack.pop()?);
                    Term::new(LIST, [item].iter().chain(tail.arguments()).cloned())
                }
                NodeKind::Functor(name, arity) => {
                    let (name, parts) =
                        (names().find(|known| *known == name)?, stack.split_off(stack.len() - arity as usize));
                    let is_as_declared = match name {
                        PRODUCT => !parts.contains(&IDENTITY),
                        POWER => parts[1] != IDENTITY,
                        COMMUTATIVE => parts.is_sorted(),
                        _ => true,
                    };
                    is_as_declared.then(|| Term::new(name, parts))?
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
            Guard::Absent(var) => write!(f, "{var} := {IDENTITY}"),
            Guard::Asks(pattern, question) => write!(f, "{pattern} := {question}"),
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
        writeln!(f, "% {:?}, {:?}", self.family, self.features)?;
        if self.features.declarations {
            writeln!(f, "pragma identity({PRODUCT}, {IDENTITY}).\npragma identity({POWER}, {IDENTITY}).")?;
            writeln!(f, "pragma commutative({COMMUTATIVE}/2).")?;
        }
        self.rules.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
