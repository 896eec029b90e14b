//! What one call on a small goal costs. `cargo bench -p embedded-simplifier` prints it.

use cadmium_runtime::{Error, Limits, Term};
use embedded_simplifier::{Expr, rules, simplify};
use std::hint::black_box;
use std::time::{Duration, Instant};

const CALLS: u32 = 20_000;
const ROUNDS: usize = 15;

/// The best round, since noise only ever adds time.
fn report<T>(what: &str, call: impl Fn() -> T) {
    let round = |_| {
        let start = Instant::now();
        (0..CALLS).for_each(|_| drop(black_box(call())));
        start.elapsed() / CALLS
    };
    println!("{what:52}{:>7} ns", (0..ROUNDS).map(round).min().unwrap_or_default().as_nanos());
}

fn main() -> Result<(), Error> {
    let (atom, goal, throw): (Term, Term, Term) = ("a".parse()?, "neg(neg(a))".parse()?, "throw(a)".parse()?);
    let limits = Limits::new().timeout(Duration::from_secs(1));
    let expr = Expr::Product(vec![Expr::Name("x".into()), Expr::Number(8)]);

    report("normalise(a), which rewrites nothing", || rules::normalise(&atom));
    report("normalise(neg(neg(a)))", || rules::normalise(&goal));
    report("the same with a timeout", || rules::normalise_with(&goal, limits));
    report("the same from and to text", || rules::normalise_str("neg(neg(a))"));
    report("x * 8 from and to Expr, with a foreign call", || simplify(&expr));
    report("normalise(throw(a)), which fails", || rules::normalise(&throw));
    Ok(())
}
