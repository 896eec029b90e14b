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
    pub fn grow_to(&mut self, bytes: usize) {
        let Some(watch) = Watch::current() else { return };
        let (heap, more) = (Heap::current(), bytes.saturating_sub(self.0));
        if heap.used().saturating_add(more) > heap.budget() && !Watch::is_shielded() {
            fail(Failure::OutOfMemory(watch.max_memory));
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
