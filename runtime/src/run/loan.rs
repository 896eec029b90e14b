//! Lending the host to the foreign functions of one goal.
#![allow(unsafe_code)]

use crate::engine::Engine;
use std::any::TypeId;
use std::cell::Cell;
use std::ptr;

/// Generated code implements this for `pragma host`.
pub trait Host: 'static {
    /// A reference to the host.
    type Loan<'a>: Copy;
}

#[derive(Clone, Copy)]
struct Record {
    /// An inner goal has another engine, and so no host but its own.
    engine: *const Engine,
    host: TypeId,
    loan: *const (),
}

thread_local! {
    static CURRENT: Cell<Option<Record>> = const { Cell::new(None) };
}

/// Puts the outer goal's record back, also when the goal unwinds.
struct Restore(Option<Record>);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

pub fn lend<H: Host, R>(engine: &Engine, loan: H::Loan<'_>, goal: impl FnOnce() -> R) -> R {
    let record = Record { engine, host: TypeId::of::<H>(), loan: (&raw const loan).cast() };
    let _restore = Restore(CURRENT.replace(Some(record)));
    goal()
}

/// Calls `work` with what is lent to this engine's goal, if anything is.
#[inline]
pub fn borrow<H: Host, R>(engine: &Engine, work: impl for<'a> FnOnce(Option<H::Loan<'a>>) -> R) -> R {
    let record = CURRENT.get().filter(|record| ptr::eq(record.engine, engine) && record.host == TypeId::of::<H>());
    // SAFETY: a record stands only while its `lend` runs, so it points to a live loan of this type. `work` takes any
    // lifetime, so it takes the real one, and can keep nothing of it.
    work(record.map(|record| unsafe { record.loan.cast::<H::Loan<'_>>().read() }))
}
