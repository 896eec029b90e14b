//! The entries of a propagation history, and the tree that holds those of one term.

use crate::term::{Ref, Term, mix, tag};

/// A match that has fired.
///
/// A history is a digital search tree, steered by the bits of an entry's [`Entry::path`]. A node is a record
/// `[left, right, words..]`. An entry that can be packed is a triple `[left, right, packed]`, or as a leaf just that integer.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub rule: usize,
    pub identities: &'a [i64],
    /// These tell apart matches of the same operands.
    pub choices: &'a [i64],
}

/// A packed entry has the rule, and two fields of so many bits that each hold an identity plus one, or zero.
const FIELD_BITS: u32 = 27;
const RULE_BITS: u32 = 8;

/// The words of the entry at the root of a history, and its subtrees.
pub fn root(history: Ref<'_>) -> Option<(Vec<i64>, &[Term])> {
    let (subtrees, stored) = history.slots().split_at_checked(2).unwrap_or_default();
    if history.tag() == tag::RECORD {
        return Some((stored.iter().filter_map(|word| word.view().unboxed()).collect(), subtrees));
    }
    let packed = stored.first().map_or(history, Term::view).unboxed()?;
    let fields = [packed >> FIELD_BITS, packed].map(|field| field & ((1 << FIELD_BITS) - 1));
    let identities: Vec<i64> = fields.into_iter().filter(|&field| field > 0).map(|field| field - 1).collect();
    let entry = Entry { rule: (packed >> (2 * FIELD_BITS)) as usize, identities: &identities, choices: &[] };
    Some(((0..entry.len()).map(|index| entry.word(index)).collect(), subtrees))
}

impl<'a> Entry<'a> {
    pub fn of(words: &'a [i64]) -> Entry<'a> {
        let (identities, choices) = words[1..].split_at(words[0] as usize & 0xffff);
        Entry { rule: words[0] as usize >> 16, identities, choices }
    }

    #[inline(always)]
    fn len(self) -> usize {
        1 + self.identities.len() + self.choices.len()
    }

    /// Its words are `[rule << 16 | number of identities, identities.., choices..]`.
    #[inline(always)]
    fn word(self, index: usize) -> i64 {
        let Some(index) = index.checked_sub(1) else { return (self.rule << 16 | self.identities.len()) as i64 };
        self.identities.get(index).copied().unwrap_or_else(|| self.choices[index - self.identities.len()])
    }

    #[inline(always)]
    fn packed(self) -> Option<Ref<'static>> {
        let field = |index| self.identities.get(index).map_or(0, |identity| identity + 1);
        let is_short = self.identities.len() <= 2 && self.choices.is_empty();
        let fits = is_short && self.rule >> RULE_BITS == 0 && (field(0) | field(1)) >> FIELD_BITS == 0;
        fits.then(|| Ref::small(((self.rule as i64) << FIELD_BITS | field(0)) << FIELD_BITS | field(1)))
    }

    #[inline(always)]
    fn path(self) -> u64 {
        self.identities.iter().chain(self.choices).fold(self.rule as u64, |state, &word| mix(state, word as u64))
    }

    #[inline(always)]
    pub fn is_in(self, mut history: Ref<'_>) -> bool {
        let (packed, mut path) = (self.packed(), self.path());
        while let [left, right, stored @ ..] = history.slots() {
            let is_stored = |index: usize| stored[index].view().is(Ref::small(self.word(index)));
            let is_here = match packed {
                Some(packed) => history.tag() == tag::TRIPLE && stored[0].view().is(packed),
                None => history.tag() == tag::RECORD && stored.len() == self.len() && (0..stored.len()).all(is_stored),
            };
            if is_here {
                return true;
            }
            history = if path & 1 == 0 { left } else { right }.view();
            path = path.rotate_right(1);
        }
        packed.is_some_and(|packed| packed.is(history))
    }

    #[inline(always)]
    pub fn insert(self, mut history: &mut Term) {
        let mut path = self.path();
        while history.tag() != tag::NIL {
            if !history.view().has_cell() {
                let leaf = history.take();
                history.fill(Term::node(tag::TRIPLE, [Term::atom(tag::NIL), Term::atom(tag::NIL), leaf]));
            }
            history = &mut history.slots_mut()[(path & 1) as usize];
            path = path.rotate_right(1);
        }
        history.fill(self.packed().map_or_else(|| self.as_record(), Ref::owned));
    }

    fn as_record(self) -> Term {
        let slot =
            |index: usize| index.checked_sub(2).map_or(Term::atom(tag::NIL), |index| Term::small(self.word(index)));
        Term::from_slots(tag::RECORD, (0..self.len() + 2).map(slot))
    }

    /// False if the term's history has the entry already.
    pub fn add_to(self, term: &mut Term) -> bool {
        let first_time = !self.is_in(term.view().history());
        if first_time {
            self.insert(term.history_mut());
        }
        first_time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_history_holds_what_was_added_in_any_form() {
        let edge = 1 << FIELD_BITS;
        let lists: [&[i64]; 8] = [&[], &[0], &[0, 1], &[1, 0], &[0, 1, 2], &[edge - 2, 0], &[edge - 1, 0], &[0, edge]];
        let of_rule = |rule| lists.map(|identities| [&[][..], &[0]].map(|choices| Entry { rule, identities, choices }));
        let entries: Vec<Entry<'_>> = [0, 1, 255, 256].into_iter().flat_map(of_rule).flatten().collect();
        let mut history = Term::atom(tag::NIL);
        for (added, entry) in entries.iter().enumerate() {
            entry.insert(&mut history);
            assert!(entries.iter().enumerate().all(|(index, entry)| entry.is_in(history.view()) == (index <= added)));
        }

        let (mut nodes, mut stored) = (vec![history.view()], Vec::new());
        while let Some(node) = nodes.pop() {
            let Some((words, subtrees)) = root(node) else { continue };
            stored.push(words);
            nodes.extend(subtrees.iter().map(Term::view));
        }
        assert_eq!(stored.len(), entries.len());
        let words = |entry: &Entry<'_>| (0..entry.len()).map(|index| entry.word(index)).collect();
        assert!(entries.iter().all(|entry| stored.contains(&words(entry))));
    }
}
