//! The findings for a person to read.

use std::collections::BTreeMap;

use super::confluence::{Confluence, Fork, ForkKind};
use super::system::Gap;
use super::termination::{Group, Termination};
use super::terms::{Term, text_of};
use super::theory::Theory;
use crate::rules::Source;

/// The JSON form has the others.
const MOST_RULES: usize = 10;
const MOST_SETTLED: usize = 3;

pub fn render(theory: &Theory, termination: &Termination, confluence: &Confluence) -> String {
    let mut page = Page { theory, text: String::new() };
    page.termination(termination);
    page.line(0, "");
    page.confluence(confluence);
    page.text
}

struct Page<'a> {
    theory: &'a Theory,
    text: String,
}

impl<'a> Page<'a> {
    fn termination(&mut self, termination: &Termination) {
        match termination {
            Termination::Yes(groups) => {
                self.line(0, "termination: yes");
                if groups.is_empty() {
                    self.line(1, "No chain of calls can go round.");
                }
                self.groups(groups);
            }
            Termination::No(found) => {
                self.line(0, "termination: no");
                self.line(1, &format!("This goal never ends: {}", self.shown(&found.goal)));
                self.line(1, "It goes round these rules:");
                self.rules(&found.rules);
            }
            Termination::Maybe { proved, left, gaps } => {
                self.line(0, "termination: maybe");
                if left.iter().chain(gaps.iter().map(|gap| &gap.rule)).all(|&rule| self.source(rule).bundled) {
                    self.line(1, "All that is in doubt goes through functions of bundled modules.");
                }
                if !left.is_empty() {
                    self.line(
                        1,
                        "These rules may go round. Nothing was found that gets smaller, and no goal that loops:",
                    );
                    self.rules(left);
                }
                self.gaps(gaps);
                self.groups(proved);
            }
        }
    }

    fn groups(&mut self, groups: &[Group]) {
        let is_bundled = |group: &&Group| group.rule.is_some_and(|rule| self.source(rule).bundled);
        let (bundled, own): (Vec<&Group>, Vec<&Group>) = groups.iter().partition(is_bundled);
        if !own.is_empty() {
            self.line(1, "What gets smaller:");
        }
        for Group { symbols, measures, .. } in own {
            let none = "nothing need, as its calls cannot follow each other for ever".to_owned();
            self.line(2, &format!("{symbols}: {}", if measures.is_empty() { none } else { measures.join("; then ") }));
        }
        if !bundled.is_empty() {
            self.line(
                1,
                &format!("Recursive groups of bundled modules in which something gets smaller: {}.", bundled.len()),
            );
        }
    }

    fn confluence(&mut self, confluence: &Confluence) {
        match confluence {
            Confluence::Yes(reason) => {
                self.line(0, "confluence: yes");
                self.line(1, &format!("The order does not matter: {reason}."));
            }
            Confluence::No(forks) => {
                self.line(0, "confluence: no");
                let (open, settled) = forks.split_at(forks.partition_point(|fork| fork.kind == ForkKind::Open));
                if !open.is_empty() {
                    self.line(1, "The result depends on a choice that the language leaves open:");
                    self.some(open, usize::MAX, Self::fork);
                }
                if !settled.is_empty() {
                    self.line(
                        1,
                        "The result depends on the order of rules and arguments, which the eager strategy fixes:",
                    );
                    self.some(settled, MOST_SETTLED, Self::fork);
                }
            }
            Confluence::Maybe { overlaps, gaps } => {
                self.line(0, "confluence: maybe");
                self.line(1, "No goal with two results was found, and no proof that there is none.");
                if !overlaps.is_empty() {
                    self.line(1, "These rules overlap:");
                    let mut rules = overlaps.concat();
                    rules.sort_unstable();
                    self.rules(&rules);
                }
                self.gaps(gaps);
            }
        }
    }

    fn fork(&mut self, fork: &Fork) {
        self.line(2, &self.shown(&fork.goal));
        for (rule, end) in &fork.branches {
            self.line(
                3,
                &format!("{} {}", if fork.kind == ForkKind::Endless { "reaches" } else { "gives" }, self.shown(end)),
            );
            match rule {
                Some(rule) => self.rule(4, *rule),
                None => self.line(4, "by a built-in or a declaration"),
            }
        }
        if fork.kind == ForkKind::Endless {
            self.line(3, "and these never meet");
        }
    }

    fn gaps(&mut self, gaps: &[Gap]) {
        let mut by_feature: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        gaps.iter().for_each(|gap| by_feature.entry(gap.feature).or_default().push(gap.rule));
        for (feature, rules) in by_feature {
            self.line(1, &format!("Nothing is proved of a clause with {feature}:"));
            self.rules(&rules);
        }
    }

    /// The program's own come first. A clause that stands for several rules is shown once.
    fn rules(&mut self, rules: &[usize]) {
        let mut rules = rules.to_vec();
        rules.sort_by_key(|&rule| self.source(rule).bundled);
        rules.dedup_by_key(|rule| Some(self.source(*rule)).map(|source| (&source.file, source.line, source.column)));
        self.some(&rules, MOST_RULES, |page, &rule| page.rule(2, rule));
    }

    fn some<T>(&mut self, items: &[T], most: usize, mut show: impl FnMut(&mut Self, &T)) {
        items.iter().take(most).for_each(|item| show(self, item));
        if items.len() > most {
            self.line(2, "and more, which --json lists");
        }
    }

    fn rule(&mut self, depth: usize, rule: usize) {
        let Source { file, line, text, .. } = self.source(rule);
        let mut lines = text.lines();
        self.line(depth, &format!("{file}:{line}: {}", lines.next().unwrap_or_default()));
        lines.for_each(|line| self.line(depth + 2, line.trim_start()));
    }

    fn shown(&self, term: &Term) -> String {
        text_of(term, &self.theory.operators)
    }

    fn source(&self, rule: usize) -> &'a Source {
        &self.theory.rules[rule].source
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{text}\n", "  ".repeat(depth));
    }
}
