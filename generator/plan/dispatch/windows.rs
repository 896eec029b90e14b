//! One pass over a list for all the rules that have a segment there and then a window of items.
//!
//! The pass only sifts: it notes where the symbols of each window fit. Each rule then tries its own places in its turn,
//! so guards run, and rules fire, exactly as they would without it.

use crate::analysis::Pattern;
use crate::plan::bodies::constants::small;
use crate::plan::planner::Planner;
use crate::plan::search::matching::Obligation;
use crate::plan::steps::*;
use crate::rules::{Arity, Functor};

/// Tests below this depth are left to the rule, so that the Rust compiler has no deep nest.
const DEEPEST_SIFT: usize = 24;

/// A window's number, and its patterns that are still to be tested, each with its subject.
type Row<'a> = (usize, Vec<(Local, &'a Pattern)>);

fn case(pattern: &Pattern) -> Option<Case> {
    match pattern.core() {
        Pattern::Literal(literal) => small(literal).map(Case::Int),
        core => core.symbol().map(Case::Symbol),
    }
}

/// Whether some item of the window that starts this list pattern has a symbol to test.
fn is_selective(mut window: &Pattern) -> bool {
    while let Pattern::Apply(_, cell) = window
        && let [item, tail] = &cell[..]
    {
        if case(item).is_some() {
            return true;
        }
        window = tail;
    }
    false
}

impl<'a, 'p> Planner<'a, 'p> {
    /// A pass for each list that the first of these rules and some other would search, unless there is one already.
    /// Sifting would demand what a lazy rule might never ask for.
    pub fn share_passes<'r>(&mut self, rules: impl Iterator<Item = &'r [Obligation<'a>]> + Clone) -> Block<'p>
    where
        'a: 'r,
    {
        let cons = self.symbols.find(&Functor { name: "[|]".to_owned(), arity: Arity::Fixed(2) });
        let windows = |left: &'r [Obligation<'a>]| {
            left.iter().filter_map(move |obligation| match *obligation {
                Obligation::Match(list, segment @ Pattern::Segment(_, window))
                    if window.symbol() == cons && is_selective(window) =>
                {
                    Some((list, segment, &**window))
                }
                _ => None,
            })
        };
        let mut steps = Block::new();
        for (list, segment, _) in rules.clone().take(usize::from(self.has_normal_arguments())).flat_map(windows) {
            if self.scope.window(segment).is_some() {
                continue;
            }
            let sharing: Vec<_> = rules.clone().flat_map(windows).filter(|(own, ..)| *own == list).collect();
            if sharing.len() > 1 {
                let [state, sift, cut, rest] = ["windows", "sift", "cut", "rest"].map(|role| self.local(role, None));
                let pass = Pass { state, sift };
                sharing
                    .iter()
                    .zip(0..)
                    .for_each(|(&(_, segment, _), number)| self.scope.add_window(segment, Window { pass, number }));
                let sifts = self.sifts(
                    sharing.iter().zip(0..).map(|(&(.., window), number)| (number, vec![(rest, window)])).collect(),
                    0,
                );
                steps.push(Step::Each(Search::Segment(SegmentSearch::Pass {
                    list,
                    pass,
                    windows: sharing.len(),
                    cut,
                    rest,
                    sifts,
                })));
            }
        }
        steps
    }

    /// Every window that fits is noted, so their order does not matter.
    fn sifts(&mut self, mut rows: Vec<Row<'a>>, depth: usize) -> Vec<Sift> {
        rows.iter_mut()
            .for_each(|(_, left)| left.retain(|(_, pattern)| depth < DEEPEST_SIFT && case(pattern).is_some()));
        let mut sifts: Vec<_> =
            rows.extract_if(.., |(_, left)| left.is_empty()).map(|(number, _)| Sift::Fits(number)).collect();
        while let Some(&(subject, first)) = rows.first().map(|(_, left)| &left[0]) {
            let kind = |pattern| case(pattern).as_ref().map(std::mem::discriminant);
            let mut arms: Vec<(Case, Vec<Local>, Vec<Row<'a>>)> = Vec::new();
            for (number, mut left) in std::mem::take(&mut rows) {
                let found = left.iter().position(|&(own, pattern)| own == subject && kind(pattern) == kind(first));
                let Some((index, case)) = found.and_then(|index| Some((index, case(left[index].1)?))) else {
                    rows.push((number, left));
                    continue;
                };
                let arm = arms.iter().position(|arm| arm.0 == case).unwrap_or_else(|| {
                    let arguments =
                        if let Case::Symbol(symbol) = case { self.arguments_of(subject, symbol) } else { Vec::new() };
                    arms.push((case, arguments, Vec::new()));
                    arms.len() - 1
                });
                let inside = arms[arm].1.iter().copied().zip(left[index].1.core().children());
                left.splice(index..=index, inside);
                arms[arm].2.push((number, left));
            }
            let arms = arms.into_iter().map(|(case, arguments, rows)| (case, arguments, self.sifts(rows, depth + 1)));
            sifts.push(Sift::Switch(subject, arms.collect()));
        }
        sifts
    }
}
