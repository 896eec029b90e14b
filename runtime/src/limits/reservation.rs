//! Memory outside the heap that counts towards the goal's limit.

use super::{Failure, Watch, fail};
use crate::memory::Heap;

/// Counts until it is dropped. Taken before the memory is allocated.
#[derive(Debug, Default)]
pub struct Reservation(usize);

impl Reservation {
    pub fn of(bytes: usize) -> Reservation {
        let mut reservation = Reservation::default();
        reservation.grow_to(bytes);
        reservation
    }

    /// Does nothing outside a goal.
    #[inline]
    pub fn grow_to(&mut self, bytes: usize) {
        if bytes > self.0 {
            self.grow_by(bytes - self.0);
        }
    }

    fn grow_by(&mut self, more: usize) {
        let Some(watch) = Watch::current() else { return };
        let heap = Heap::current();
        if heap.used().saturating_add(more) > heap.budget() && !Watch::is_shielded() {
            return fail(Failure::OutOfMemory(watch.max_memory));
        }
        heap.charge(more);
        self.0 += more;
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        if self.0 > 0 {
            Heap::current().refund(self.0);
        }
    }
}
