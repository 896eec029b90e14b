//! The foreign functions of `host.cd`.
#![allow(clippy::needless_pass_by_value, clippy::unnecessary_wraps)]

use cadmium_runtime::{Error, Term};
use std::cell::{Cell, OnceCell, RefCell};
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::Mutex;
use std::time::Duration;

pub fn double(number: Term) -> Result<Term, Error> {
    Ok((i128::from(i64::try_from(number)?) * 2).into())
}

pub fn answer() -> Result<Term, Error> {
    Ok(42.into())
}

pub fn wrap(term: Term) -> Result<Term, Error> {
    Ok(Term::compound("outer", [Term::list([Term::atom("inner"), term])]))
}

pub fn pick(index: Term, term: Term) -> Result<Term, Error> {
    term.arguments().nth(index.try_into()?).ok_or_else(|| "there is no such argument".into())
}

pub fn refuse(term: Term) -> Result<Term, Error> {
    assert!(term != Term::atom("panic"), "as asked");
    Err(Error::thrown(&term))
}

/// How often this thread has called it.
pub fn ticket() -> Result<Term, Error> {
    thread_local!(static TICKETS: Cell<u64> = const { Cell::new(0) });
    Ok(TICKETS.replace(TICKETS.get() + 1).into())
}

/// From `later(N)`, normalises `nest(N)` in a goal of its own. From a string, the goal that it writes.
pub fn again(term: Term) -> Result<Term, Error> {
    let goal = match <&str>::try_from(&term) {
        Ok(text) => text.parse()?,
        Err(_) => Term::compound("nest", term.arguments()),
    };
    crate::host::normalise(&goal)
}

/// The normal form in another program, or the message of its error.
pub fn elsewhere(term: Term) -> Result<Term, Error> {
    let limits = cadmium_runtime::Limits::new().max_memory(8 << 20);
    Ok(crate::library::normalise_with(&term, limits).unwrap_or_else(|error| error.to_string().into()))
}

/// Waits until a brief timeout has passed. Then it starts the goal in a string, or prints any other term and swallows the error.
pub fn late(term: Term) -> Result<Term, Error> {
    struct Farewell<'a>(&'a Term);
    impl Drop for Farewell<'_> {
        fn drop(&mut self) {
            if std::thread::panicking() {
                assert!(!self.0.to_string().is_empty());
            }
        }
    }
    let goal = <&str>::try_from(&term).ok().map(str::parse).transpose()?;
    std::thread::sleep(Duration::from_millis(200));
    if let Some(goal) = goal {
        return crate::host::normalise(&goal);
    }
    let print = || Farewell(&term).0.to_string();
    Ok(catch_unwind(AssertUnwindSafe(print)).unwrap_or_default().into())
}

/// `outer(Term)` for the first term that this thread gave it.
pub fn kept(term: Term) -> Result<Term, Error> {
    thread_local!(static KEPT: OnceCell<Term> = const { OnceCell::new() });
    Ok(KEPT.with(|kept| kept.get_or_init(|| Term::compound("outer", [term])).clone()))
}

pub fn parsed(text: Term) -> Result<Term, Error> {
    <&str>::try_from(&text)?.parse()
}

/// The result of a goal, by way of its text.
pub fn as_text(goal: Term) -> Result<Term, Error> {
    crate::host::normalise_str(<&str>::try_from(&goal)?)?.parse()
}

/// The term that this thread gave it last time.
pub fn stash(term: Term) -> Result<Term, Error> {
    thread_local!(static STASH: RefCell<Option<Term>> = const { RefCell::new(None) });
    Ok(STASH.replace(Some(term)).unwrap_or_else(|| Term::atom("nothing")))
}

/// Reads a term in every way while it holds a lock, after a brief timeout has passed.
pub fn locked(term: Term) -> Result<Term, Error> {
    static LOCK: Mutex<()> = Mutex::new(());
    let _guard = LOCK.lock().map_err(|error| error.to_string())?;
    std::thread::sleep(Duration::from_millis(100));
    let parts: std::collections::HashSet<Term> = term.arguments().collect();
    let is_sorted = term.arity() < 3 || term.arguments().is_sorted();
    Ok(Term::list([parts.len().into(), is_sorted.into(), term.to_string().len().into()]))
}
