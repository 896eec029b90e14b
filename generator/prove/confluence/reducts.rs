//! What a term can be rewritten to, whatever its variables stand for.

use rustc_hash::FxHashSet;

use crate::prove::system::{Rewrite, System};
use crate::prove::terms::{Bindings, Matcher, Path, Term, match_plainly};

const MOST_REDUCTS: usize = 300;
const LARGEST_TERM: usize = 200;

pub type Terms = FxHashSet<Term>;

#[derive(Clone)]
pub struct Reduct {
    pub term: Term,
    pub path: Path,
    pub rewrite: usize,
}

fn certain<'s>(system: &'s System, term: &Term) -> impl Iterator<Item = (usize, &'s Rewrite)> + use<'s> {
    system.rewrites_for(term).filter(|(_, rewrite)| rewrite.is_certain)
}

fn at_top(rewrite: &Rewrite, term: &Term) -> Vec<Term> {
    if !rewrite.left.has_ac() {
        return match_plainly(&rewrite.left, term).iter().map(|bindings| bindings.apply(&rewrite.right)).collect();
    }
    let result = |(bindings, mut rest): (Bindings, Vec<Term>)| {
        let body = bindings.apply(&rewrite.right);
        let Some(operator) = rewrite.left.ac_operator() else { return body };
        rest.push(body);
        Term::new(operator, rest)
    };
    Matcher::new(&[]).head(&rewrite.left, term).into_iter().map(result).collect()
}

pub fn one_step(system: &System, term: &Term) -> Vec<Reduct> {
    let mut reducts = Vec::new();
    for (path, part) in term.places() {
        for (index, rewrite) in certain(system, part) {
            let reduct = |result| Reduct { term: term.replaced(&path, result), path: path.clone(), rewrite: index };
            reducts.extend(at_top(rewrite, part).into_iter().map(reduct));
        }
    }
    reducts
}

/// Some of the terms that are at most this many steps away, the nearest first.
pub fn within(system: &System, term: &Term, steps: usize) -> Vec<Term> {
    let (mut found, mut seen) = (vec![term.clone()], Terms::from_iter([term.clone()]));
    let mut level = 0..1;
    for _ in 0..steps {
        for index in level.clone() {
            if found.len() < MOST_REDUCTS && found[index].size() <= LARGEST_TERM {
                let reducts = one_step(system, &found[index]).into_iter().map(|reduct| reduct.term);
                found.extend(reducts.filter(|reduct| seen.insert(reduct.clone())));
            }
        }
        level = level.end..found.len();
    }
    found
}

pub fn meet(ours: &[Term], theirs: &[Term]) -> Option<Term> {
    let theirs: FxHashSet<&Term> = theirs.iter().collect();
    ours.iter().find(|term| theirs.contains(term)).cloned()
}

/// Some of the terms that come of rewriting any of the term's redexes at once, even nested ones.
pub fn developments(system: &System, term: &Term) -> Vec<Term> {
    let Some(symbol) = term.symbol() else { return vec![term.clone()] };
    let parts = combinations(system, term.arguments().iter());
    let mut found: Vec<Term> = parts.into_iter().map(|arguments| Term::new(symbol, arguments)).collect();
    for (_, rewrite) in certain(system, term) {
        let Some(bindings) = match_plainly(&rewrite.left, term) else { continue };
        let kept: Vec<usize> = rewrite.left.variables().filter(|&it| rewrite.right.contains(&Term::Var(it))).collect();
        for values in combinations(system, kept.iter().filter_map(|&variable| bindings.get(variable))) {
            let mut developed = Bindings::default();
            kept.iter().zip(values).for_each(|(&variable, value)| developed.bind(variable, value));
            found.push(developed.apply(&rewrite.right));
        }
    }
    let mut seen = Terms::default();
    found.into_iter().filter(|term| seen.insert(term.clone())).take(MOST_REDUCTS).collect()
}

fn combinations<'t>(system: &System, terms: impl Iterator<Item = &'t Term>) -> Vec<Vec<Term>> {
    terms.fold(vec![Vec::new()], |fronts, term| {
        let choices = developments(system, term);
        let longer = choices
            .iter()
            .flat_map(|last| fronts.iter().map(|front| [&front[..], std::slice::from_ref(last)].concat()));
        longer.take(MOST_REDUCTS).collect()
    })
}

/// By innermost steps, unless they are too many.
pub fn normal_form(system: &System, term: &Term) -> Option<Term> {
    let mut term = term.clone();
    for _ in 0..1000 {
        let redexes = term.places().filter_map(|(path, part)| {
            Some((path, certain(system, part).find_map(|(_, rewrite)| at_top(rewrite, part).pop())?))
        });
        let Some((path, result)) = redexes.last() else { return Some(term) };
        term = Some(term.replaced(&path, result)).filter(|term| term.size() <= LARGEST_TERM)?;
    }
    None
}
