//! Critical peaks: the most general terms in which rewrites overlap, and what each makes of them.

use crate::prove::deadline::Deadline;

use crate::prove::system::{Rewrite, System, exclude_each_other};
use crate::prove::terms::{Class, Path, Term, clash, unifiers};

const MOST_PEAKS: usize = 3000;

#[derive(Debug, Clone)]
pub struct Peak {
    pub source: Term,
    /// After the inner rewrites.
    pub inner: Term,
    /// After the outer one.
    pub outer: Term,
    /// Their places lie side by side, and may be the top.
    pub inner_rewrites: Vec<(Path, usize)>,
    pub outer_rewrite: usize,
    facts: Vec<Term>,
}

impl Peak {
    pub fn is_at_top(&self) -> bool {
        self.inner_rewrites[0].0.is_empty()
    }

    fn variable_limit(&self) -> usize {
        [&self.source, &self.inner, &self.outer]
            .into_iter()
            .chain(&self.facts)
            .map(Term::variable_limit)
            .fold(0, usize::max)
    }
}

/// The peaks with one inner rewrite whose sides differ, modulo AC. `None` if there are too many to list.
pub fn critical(system: &System, deadline: Deadline) -> Option<Vec<Peak>> {
    peaks(system, 1, deadline)
}

/// Also those with several inner rewrites. Not for AC terms, whose places change as they are filled in.
pub fn parallel(system: &System, deadline: Deadline) -> Option<Vec<Peak>> {
    peaks(system, usize::MAX, deadline)
}

fn peaks(system: &System, most_inner: usize, deadline: Deadline) -> Option<Vec<Peak>> {
    let mut search = Search { system, most_inner, deadline, found: Vec::new() };
    // What stands for a built-in applies to normal arguments only, and no pattern has it.
    for (index, rewrite) in system.rewrites.iter().enumerate().filter(|(_, rewrite)| rewrite.origin.is_some()) {
        for Rewrite { left, right, facts, .. } in with_extension(rewrite) {
            let places: Vec<_> =
                left.places().filter(|(_, part)| !matches!(part.class(), Some(Class::Sort(_)))).collect();
            let (source, inner) = (left.clone(), left.clone());
            search.extend(
                &Peak { source, inner, outer: right, inner_rewrites: Vec::new(), outer_rewrite: index, facts },
                &places,
            )?;
        }
    }
    Some(search.found)
}

fn with_extension(rewrite: &Rewrite) -> impl Iterator<Item = Rewrite> {
    [rewrite.clone()].into_iter().chain(rewrite.extended())
}

struct Search<'a> {
    system: &'a System,
    most_inner: usize,
    deadline: Deadline,
    found: Vec<Peak>,
}

impl Search<'_> {
    /// Adds an inner rewrite at one of these places of the outer rewrite's left side.
    fn extend(&mut self, peak: &Peak, places: &[(Path, &Term)]) -> Option<()> {
        if self.deadline.has_passed() {
            return None;
        }
        let (system, offset) = (self.system, peak.variable_limit());
        for (position, (path, _)) in places.iter().enumerate() {
            let part = peak.source.at(path);
            for (index, rewrite) in system
                .rewrites_for(part)
                .filter(|(_, it)| !clash(part, &it.left))
                .flat_map(|(at, it)| with_extension(it).map(move |it| (at, it)))
            {
                let rewrite = rewrite.map(|term| term.shifted(offset));
                let unifiers = unifiers(part, &rewrite.left, offset.max(rewrite.variable_limit()));
                if unifiers.is_partial || self.found.len() > MOST_PEAKS || self.deadline.has_passed() {
                    return None;
                }
                for unifier in unifiers.found {
                    let larger = Peak {
                        source: unifier.apply(&peak.source),
                        inner: unifier.apply(&peak.inner.replaced(path, rewrite.right.clone())),
                        outer: unifier.apply(&peak.outer),
                        inner_rewrites: [&peak.inner_rewrites[..], &[(path.clone(), index)]].concat(),
                        outer_rewrite: peak.outer_rewrite,
                        facts: peak.facts.iter().chain(&rewrite.facts).map(|fact| unifier.apply(fact)).collect(),
                    };
                    if exclude_each_other(&larger.facts) {
                        continue;
                    }
                    if larger.inner_rewrites.len() < self.most_inner {
                        let below = places[position..].iter().take_while(|(other, _)| other.starts_with(path)).count();
                        self.extend(&larger, &places[position + below..])?;
                    }
                    self.found.extend((larger.inner != larger.outer).then_some(larger));
                }
            }
        }
        Some(())
    }
}
