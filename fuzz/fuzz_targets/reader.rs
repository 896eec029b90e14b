//! Any bytes are read without a panic, and the splitter cuts them where the reader does.
//!
//! `cargo +nightly fuzz run reader -- -max_total_time=600`, or with a stable compiler, and so without a sanitiser:
//! `RUSTC_BOOTSTRAP=1 cargo fuzz run -s none -a reader -- -max_total_time=600`
#![no_main]

use cadmium_runtime::syntax::{Clause, Error, Goals, NodeKind, Reader, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, bad_bytes) = decode(bytes);
    Reader::of_program(&text).for_each(|clause| drop(checked(&text, clause)));

    let goals: Result<Vec<_>, _> = Goals::new(bytes).map(Result::unwrap).collect();
    assert_eq!(goals.is_err(), bad_bytes.is_some());
    if let Ok(goals) = goals {
        let split: Vec<_> = goals.iter().flat_map(|goal| terms(&goal.text)).collect();
        assert_eq!(split.len(), goals.len());
        assert_eq!(split, terms(&text));
    }
});

fn terms(text: &str) -> Vec<Option<Vec<NodeKind<'_>>>> {
    Reader::new(text).map(|clause| checked(text, clause)).collect()
}

/// The nodes of a clause, which must make one term. Every span must lie on the text's characters.
fn checked<'a>(text: &str, clause: Result<Clause<'a>, Error>) -> Option<Vec<NodeKind<'a>>> {
    let clause = clause.inspect_err(|error| drop(format!("{error} {}", &text[error.span.range()]))).ok()?;
    let mut terms = 0_usize;
    for node in &clause.nodes {
        assert!(!text[node.span.range()].is_empty());
        let arity = if let NodeKind::Functor(_, arity) = node.kind { arity as usize } else { 0 };
        terms = terms.checked_sub(arity).expect("arguments come first") + 1;
    }
    assert_eq!(terms, 1);
    Some(clause.nodes.into_iter().map(|node| node.kind).collect())
}
