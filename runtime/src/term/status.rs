//! What a cell remembers about its term: how far it is normalised, and its hash.

use super::Ref;

/// Built without trying rules on it or on what is inside.
pub(super) const RAW: u32 = 1;
/// A normal form in every context.
const INERT: u32 = 2;
/// The hash stands above the flags; 0 means that it is not known.
const FLAG_BITS: u32 = 2;
pub(super) const HASH_MASK: u32 = u32::MAX >> FLAG_BITS;

impl Ref<'_> {
    #[inline]
    fn status(self) -> u32 {
        self.header().map_or(0, |header| header.status.get())
    }

    #[inline]
    fn update_status(self, keep: u32, set: u32) {
        if let Some(header) = self.header() {
            header.status.set(header.status.get() & keep | set);
        }
    }

    /// A term without a cell is never marked, so an atom counts as raw when its parent is.
    #[inline]
    pub fn is_raw(self) -> bool {
        self.status() & RAW != 0
    }

    #[inline]
    pub fn is_inert(self) -> bool {
        self.status() & INERT != 0
    }

    #[inline]
    pub fn mark_raw(self) {
        self.update_status(!INERT, RAW);
    }

    #[inline]
    pub fn mark_normal(self) {
        self.update_status(!RAW, 0);
    }

    #[inline]
    pub fn mark_inert(self) {
        self.update_status(!RAW, INERT);
    }

    #[inline]
    pub(super) fn forget_cached(self) {
        self.update_status(RAW, 0);
    }

    #[inline]
    pub(super) fn cached_hash(self) -> Option<u32> {
        Some(self.status() >> FLAG_BITS).filter(|&hash| hash != 0)
    }

    #[inline]
    pub(super) fn cache_hash(self, hash: u32) {
        self.update_status(RAW | INERT, hash << FLAG_BITS);
    }
}
