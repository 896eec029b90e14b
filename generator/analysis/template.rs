//! Terms that are too large to unfold into code, and their form as data.

use crate::rules::{Arity, Literal, Term};

/// One node in postorder, as the runtime's `Part`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Literal(Literal),
    Hole(usize),
    Anonymous,
    Apply(String, usize),
    List(usize),
    Annotated(usize),
    Spliced,
}

const WIDEST: usize = 64;
const LARGEST_GROUND: usize = 200;

/// Whether a body's term is built from a template.
pub fn is_bulky(term: &Term) -> bool {
    let is_large = || term.subterms().nth(LARGEST_GROUND).is_some();
    term.children().nth(WIDEST).is_some() || is_large() && term.variables().next().is_none()
}

/// Whether a pattern is matched against a template, because its tests would nest too deep.
pub fn is_bulky_pattern(pattern: &Term) -> bool {
    fn tests(pattern: &Term, most: usize) -> usize {
        match pattern {
            _ if is_pattern_hole(pattern) => 0,
            _ => pattern.children().fold(1, |sum, child| {
                let cell = usize::from(matches!(pattern, Term::List(..)));
                if sum > most { sum } else { sum + cell + tests(child, most - sum) }
            }),
        }
    }
    tests(pattern, WIDEST) > WIDEST
}

/// What a template cannot match.
pub fn is_pattern_hole(pattern: &Term) -> bool {
    match pattern {
        Term::Var(_) | Term::Optional(_) | Term::Named(..) | Term::Segment(..) | Term::Annotated(..) => true,
        Term::Apply(functor, _) => functor.arity == Arity::Ac,
        Term::Literal(_) | Term::List(..) => false,
    }
}

/// The parts of a term, and the distinct subterms that `is_hole` left out.
pub fn template_of(term: &Term, is_hole: fn(&Term) -> bool) -> (Vec<Part>, Vec<&Term>) {
    let mut template = Template { is_hole, parts: Vec::new(), holes: Vec::new(), numbers: Default::default() };
    template.add(term);
    (template.parts, template.holes)
}

/// Takes out the holes that are `anonymous`, which then cost the Rust compiler no variable. Gives the others.
pub fn without_anonymous<H>(parts: &[Part], holes: Vec<H>, anonymous: impl Fn(&H) -> bool) -> (Vec<Part>, Vec<H>) {
    let (mut kept, mut renamed) = (Vec::new(), Vec::new());
    for hole in holes {
        let is_kept = !anonymous(&hole);
        renamed.push(if is_kept { Part::Hole(kept.len()) } else { Part::Anonymous });
        kept.extend(is_kept.then_some(hole));
    }
    let rename = |part: &Part| if let Part::Hole(number) = part { renamed[*number].clone() } else { part.clone() };
    (parts.iter().map(rename).collect(), kept)
}

struct Template<'t> {
    is_hole: fn(&Term) -> bool,
    parts: Vec<Part>,
    holes: Vec<&'t Term>,
    numbers: std::collections::HashMap<&'t Term, usize>,
}

impl<'t> Template<'t> {
    fn add(&mut self, term: &'t Term) {
        if (self.is_hole)(term) {
            let number = *self.numbers.entry(term).or_insert_with(|| {
                self.holes.push(term);
                self.holes.len() - 1
            });
            return self.parts.push(Part::Hole(number));
        }
        term.children().for_each(|child| self.add(child));
        self.parts.push(match term {
            Term::Literal(literal) => Part::Literal(literal.clone()),
            Term::Apply(functor, arguments) => Part::Apply(functor.name.clone(), arguments.len()),
            Term::List(items, _) => Part::List(items.len()),
            Term::Annotated(_, notes) => Part::Annotated(notes.len()),
            Term::Var(_) | Term::Optional(_) | Term::Named(..) | Term::Segment(..) => {
                unreachable!("variables are holes")
            }
        });
    }
}
