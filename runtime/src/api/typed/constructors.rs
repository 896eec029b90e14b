//! The names of a type's variants, looked up once for each program.

use crate::term::{Functor, Ref, Symbols, Tag};
use std::sync::OnceLock;

/// The name and the number of fields of each. An operator that is AC in the program takes any number of operands.
pub struct Constructors {
    declared: &'static [(&'static str, usize)],
    first: Link,
}

type Link = OnceLock<Box<Resolved>>;

/// The constructors in the tags of one program.
pub(super) struct Resolved {
    symbols: &'static Symbols,
    declared: &'static [(&'static str, usize)],
    /// Without a tag, the program never mentions the name.
    tags: Vec<Option<Tag>>,
    /// The number of each tag's constructor, with linear probing. The bare atom of an AC operator has an entry too.
    by_tag: Vec<Option<(Tag, u32)>>,
    /// The same for those without a tag, sorted. An arity of `None` stands for any.
    by_name: Vec<((&'static str, Option<usize>), usize)>,
    next: Link,
}

impl Constructors {
    pub const fn new(declared: &'static [(&'static str, usize)]) -> Constructors {
        Constructors { declared, first: OnceLock::new() }
    }

    #[inline(always)]
    pub(super) fn of(&self, symbols: &'static Symbols) -> &Resolved {
        match self.first.get() {
            Some(first) if std::ptr::eq(first.symbols, symbols) => first,
            _ => self.search(symbols),
        }
    }

    fn search(&self, symbols: &'static Symbols) -> &Resolved {
        let mut link = &self.first;
        loop {
            let resolved = link.get_or_init(|| Box::new(Resolved::new(self.declared, symbols)));
            if std::ptr::eq(resolved.symbols, symbols) {
                return resolved;
            }
            link = &resolved.next;
        }
    }
}

impl Resolved {
    fn new(declared: &'static [(&'static str, usize)], symbols: &'static Symbols) -> Resolved {
        let (mut tags, mut by_tag, mut by_name) = (Vec::new(), Vec::new(), Vec::new());
        for (number, &(name, arity)) in declared.iter().enumerate() {
            let functor = symbols.functor(name, arity);
            if let Functor::Tagged(tag) = functor {
                tags.push(Some(tag));
                by_tag.push((tag, number));
                by_tag.extend(tag.is_ac().then(|| (tag.unit(), number)));
            } else {
                tags.push(None);
                by_name.push(((name, (!functor.is_ac()).then_some(arity)), number));
            }
        }
        let (entries, mut by_tag) = (by_tag, vec![None; (4 * declared.len() + 1).next_power_of_two()]);
        for (tag, number) in entries {
            let place = place_of(&by_tag, tag);
            by_tag[place].get_or_insert((tag, number as u32));
        }
        by_name.sort_unstable();
        Resolved { symbols, declared, tags, by_tag, by_name, next: OnceLock::new() }
    }

    #[inline]
    pub fn tag(&self, number: usize) -> Option<Tag> {
        self.tags[number]
    }

    #[inline]
    pub fn functor(&self, number: usize) -> Functor {
        let (name, arity) = self.declared[number];
        self.tags[number].map_or_else(|| self.symbols.functor(name, arity), Functor::Tagged)
    }

    #[inline]
    pub fn is_ac(&self, number: usize) -> bool {
        self.tags[number].map_or_else(|| self.functor(number).is_ac(), Tag::is_ac)
    }

    pub fn name(&self, number: usize) -> &'static str {
        self.declared[number].0
    }

    /// The number of the term's constructor.
    #[inline]
    pub fn find(&self, term: Ref<'_>) -> Option<usize> {
        if term.unboxed().is_some() {
            return None;
        }
        match self.by_tag[place_of(&self.by_tag, term.tag())] {
            Some((_, number)) => Some(number as usize),
            None if self.by_name.is_empty() => None,
            None => self.find_by_name(term),
        }
    }

    fn find_by_name(&self, term: Ref<'_>) -> Option<usize> {
        let name = self.symbols.name(term)?;
        let find = |arity| self.by_name.binary_search_by(|entry| entry.0.cmp(&(name, arity))).ok();
        find(Some(term.arity())).or_else(|| find(None)).map(|place| self.by_name[place].1)
    }
}

/// Where in the table the tag is, or would be.
#[inline]
fn place_of(table: &[Option<(Tag, u32)>], tag: Tag) -> usize {
    let mask = table.len() - 1;
    let mut place = (tag.number() as u32).wrapping_mul(0x9e37_79b1) as usize >> 16 & mask;
    while table[place].is_some_and(|(other, _)| other != tag) {
        place = (place + 1) & mask;
    }
    place
}
