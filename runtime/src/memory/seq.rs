//! A sequence that is a flat array while it has one owner, and changes in logarithmic time while it has several.

use super::Array;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;
/// Up to this length a shared sequence is simply copied.
const COPIED: usize = 48;

/// A write to a long shared array goes to a persistent tree of patched chunks that lies over it. Once the array has
/// one owner again, the patches are written through.
#[derive(Clone)]
pub struct Seq<T> {
    /// Empty while there are patches, so that the check of an index is the check for them too.
    flat: Array<T>,
    patches: Option<Box<Patches<T>>>,
}

#[derive(Clone)]
struct Patches<T> {
    base: Array<T>,
    len: usize,
    /// The root covers the indexes below `WIDTH << shift`.
    shift: u32,
    root: Node<T>,
}

#[derive(Clone)]
enum Node<T> {
    Unpatched,
    Chunk(Array<T>),
    Branch(Array<Node<T>>),
}

impl<T> Default for Seq<T> {
    fn default() -> Self {
        Array::new().into()
    }
}

impl<T> From<Array<T>> for Seq<T> {
    fn from(flat: Array<T>) -> Self {
        Seq { flat, patches: None }
    }
}

impl<T: Clone> Seq<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.patches.as_ref().map_or(self.flat.len(), |patches| patches.len)
    }

    pub fn is_shared(&self) -> bool {
        self.patches.as_ref().map_or(&self.flat, |patches| &patches.base).is_shared()
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> &T {
        self.flat.get(index as usize).unwrap_or_else(|| self.get_patched(index as usize))
    }

    #[cold]
    #[inline(never)]
    fn get_patched(&self, index: usize) -> &T {
        let patches = self.patches.as_ref().expect("the index is in range");
        let (mut node, mut shift) = (&patches.root, patches.shift);
        loop {
            match node {
                Node::Unpatched => return &patches.base[index],
                Node::Chunk(chunk) => return &chunk[index % WIDTH],
                Node::Branch(children) => node = &children[(index >> shift) % WIDTH],
            }
            shift -= BITS;
        }
    }

    /// The items, or none while some are in patches.
    #[inline(always)]
    pub fn flat(&self) -> &[T] {
        &self.flat
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: u32) -> &mut T {
        if self.flat.is_unique() {
            &mut self.flat.make_mut()[index as usize]
        } else {
            self.get_shared_mut(index as usize)
        }
    }

    #[inline(never)]
    fn get_shared_mut(&mut self, index: usize) -> &mut T {
        if self.writes_flat() {
            &mut self.flat.make_mut()[index]
        } else {
            &mut self.chunk_mut(index).make_mut()[index % WIDTH]
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.flat.is_unique() { self.flat.push(item) } else { self.push_shared(item) }
    }

    #[inline(never)]
    fn push_shared(&mut self, item: T) {
        if self.writes_flat() {
            return self.flat.push(item);
        }
        self.chunk_mut(self.len()).push(item);
        self.patches.as_mut().expect("the chunk is a patch").len += 1;
    }

    /// The items in one array that shares their memory, unless some are in patches.
    #[inline(always)]
    pub fn array(&self) -> Option<Array<T>> {
        self.patches.is_none().then(|| self.flat.clone())
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        (0..self.len() as u32).map(|index| self.get(index))
    }

    /// How many items can be added without moving them.
    #[inline]
    pub fn room(&self) -> usize {
        self.flat.room()
    }

    pub fn pop(&mut self) -> Option<T> {
        let last = self.len().checked_sub(1)?;
        let item = self.get(last as u32).clone();
        self.truncate(last);
        Some(item)
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if self.flat.is_unique() {
            self.flat.truncate(len);
        } else if len == 0 {
            *self = Seq::default();
        } else if len < self.len() {
            self.write_through();
            self.flat = Array::copied(&self.flat[..len], 2);
        }
    }

    /// Removes such items from the end, down to `least`, unless the sequence is shared. Gives its length.
    #[inline]
    pub fn pop_while(&mut self, least: u32, goes: impl Fn(&T) -> bool) -> u32 {
        if self.flat.is_unique() {
            let going = self.flat.iter().skip(least as usize).rev().take_while(|item| goes(item)).count();
            self.flat.truncate(self.flat.len() - going);
        }
        self.len() as u32
    }

    /// Hands over all items, unless the sequence is shared.
    #[inline]
    pub fn drain(&mut self, take: impl FnMut(T)) -> bool {
        let is_unique = self.flat.is_unique();
        is_unique.then(|| self.flat.drain(take)).is_some()
    }

    /// Moves the items from `start` on that stay to an array of this capacity, unless the sequence is shared. Gives the
    /// number of items that have gone before `start`.
    #[inline]
    pub fn keep_only(&mut self, start: u32, capacity: usize, stays: impl Fn(&T) -> bool) -> Option<u32> {
        self.flat.is_unique().then(|| {
            self.flat.keep_only(capacity, |index, item| index >= start as usize && stays(item));
            start
        })
    }

    /// Sets an item, first extending the sequence with `filler` if it is too short.
    #[inline(always)]
    pub fn set(&mut self, index: u32, item: T, filler: T) {
        if index as usize >= self.len() {
            self.extend_past(index as usize, filler);
        }
        *self.get_mut(index) = item;
    }

    /// Adds a chunk more than is needed, so that it is seldom called.
    #[inline(never)]
    fn extend_past(&mut self, index: usize, filler: T) {
        self.push_many(index + WIDTH - self.len(), |_| filler.clone());
    }

    /// As [`Array::push_many`].
    #[inline]
    pub fn push_many(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        if self.flat.is_unique() || self.writes_flat() {
            self.flat.push_many(count, item);
        } else {
            (0..count).for_each(|index| self.push(item(index)));
        }
    }

    /// For a sequence that is shared, patched or empty.
    #[inline]
    fn writes_flat(&mut self) -> bool {
        let Some(patches) = &self.patches else { return self.flat.len() <= COPIED };
        let is_alone = !patches.base.is_shared();
        if is_alone {
            self.write_through();
        }
        is_alone
    }

    /// Makes it flat, in a copy if its array is shared.
    #[inline(never)]
    pub fn write_through(&mut self) {
        if let Some(patches) = self.patches.take() {
            self.flat = patches.base;
            patches.root.write_to(&mut self.flat, 0, patches.shift);
        }
    }

    #[inline(never)]
    fn chunk_mut(&mut self, index: usize) -> &mut Array<T> {
        let patches = &mut **self.patches.get_or_insert_with(|| {
            let base = std::mem::take(&mut self.flat);
            let shift = base.len().max(1).ilog2() / BITS * BITS;
            Box::new(Patches { len: base.len(), base, shift, root: Node::Unpatched })
        });
        if index >> patches.shift >= WIDTH {
            let mut children = Array::filled(Node::Unpatched, WIDTH);
            children.make_mut()[0] = std::mem::replace(&mut patches.root, Node::Unpatched);
            patches.root = Node::Branch(children);
            patches.shift += BITS;
        }
        let (mut node, mut shift) = (&mut patches.root, patches.shift);
        loop {
            if matches!(node, Node::Unpatched) {
                let original = patches.base.get(index / WIDTH * WIDTH..).unwrap_or_default();
                *node = match shift {
                    0 => Node::Chunk(Array::copied(&original[..original.len().min(WIDTH)], 0)),
                    _ => Node::Branch(Array::filled(Node::Unpatched, WIDTH)),
                };
            }
            match node {
                Node::Chunk(chunk) => return chunk,
                Node::Branch(children) => node = &mut children.make_mut()[(index >> shift) % WIDTH],
                Node::Unpatched => unreachable!("it was just patched"),
            }
            shift -= BITS;
        }
    }
}

impl<T: Clone> Node<T> {
    fn write_to(&self, base: &mut Array<T>, start: usize, shift: u32) {
        match self {
            Node::Unpatched => {}
            Node::Chunk(chunk) => {
                for (index, item) in (start..).zip(chunk.iter().cloned()) {
                    if index < base.len() { base.make_mut()[index] = item } else { base.push(item) }
                }
            }
            Node::Branch(children) => {
                for (index, child) in children.iter().enumerate() {
                    child.write_to(base, start + (index << shift), shift - BITS);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Seq;
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

    #[test]
    fn every_version_keeps_its_own_items() {
        let mut versions = vec![(Seq::<u64>::default(), Vec::new())];
        for step in 0..60_000 {
            let random = BuildHasherDefault::<DefaultHasher>::new().hash_one(step);
            let which = (random >> 40) as usize % versions.len();
            let (seq, model) = &mut versions[which];
            match random % 200 {
                0 => {
                    let copy = (seq.clone(), model.clone());
                    versions.push(copy);
                }
                1 if which > 0 => drop(versions.swap_remove(which)),
                2..100 if !model.is_empty() => {
                    let index = (random >> 16) as usize % model.len();
                    *seq.get_mut(index as u32) = step;
                    model[index] = step;
                }
                _ => {
                    seq.push(step);
                    model.push(step);
                }
            }
        }
        for (seq, model) in &versions {
            assert_eq!(&(0..seq.len() as u32).map(|index| *seq.get(index)).collect::<Vec<_>>(), model);
        }
    }
}
