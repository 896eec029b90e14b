//! The functors whose calls can lead to some rule or function.

use std::collections::{HashMap, HashSet};

use super::Written;
use crate::check::{Role, head_functor};
use crate::rules::{Functor, Term};

/// The built-ins that can rewrite a term which their call does not spell out.
const INDIRECT: [&str; 3] = ["call", "construct", "$cc"];

pub struct Reach<'a>(HashSet<Option<&'a Functor>>);

impl<'a> Reach<'a> {
    /// A target without a functor is a rule whose head is a variable.
    pub fn of(targets: impl Iterator<Item = Option<&'a Functor>>, rules: &[Written<'a>]) -> Reach<'a> {
        let mut waiting: Vec<_> = targets.collect();
        let mut callers: HashMap<_, Vec<_>> = HashMap::new();
        for written in rules.iter().filter(|_| !waiting.is_empty()) {
            for mention in written.places.functors.iter().filter(|mention| mention.role != Role::Pattern) {
                callers.entry(Some(&mention.functor)).or_default().push(head_functor(&written.rule.head));
            }
        }
        waiting.extend(callers.keys().filter(|called| called.is_some_and(is_indirect)));
        let mut reaching = HashSet::new();
        while let Some(functor) = waiting.pop() {
            if reaching.insert(functor) {
                waiting.extend(callers.get(&functor).into_iter().flatten());
            }
        }
        Reach(reaching)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether normalising the term, with normal forms for its variables, can get there.
    pub fn includes(&self, term: &'a Term) -> bool {
        let reaches = |functor| self.0.contains(&Some(functor)) || is_indirect(functor) && !self.is_empty();
        term.subterms().any(|part| matches!(part, Term::Apply(functor, _) if reaches(functor)))
    }
}

fn is_indirect(functor: &Functor) -> bool {
    INDIRECT.contains(&functor.name.as_str())
}
