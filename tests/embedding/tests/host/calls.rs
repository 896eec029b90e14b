//! Calling programs from Rust.

use cadmium_runtime::{Error, Term};
use embedding_tests::{host, lazy_strings, library, only_strings};
use std::collections::HashSet;
use std::thread;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

#[test]
fn text_in_and_out() {
    assert_eq!(host::normalise_str("f(a)").unwrap(), "b");
    assert_eq!(host::normalise_str("g(f(a)). % done").unwrap(), "g(b)");
    let Err(Error::Syntax(error)) = host::normalise_str("f(a,\n  ]") else { panic!("it is not a term") };
    assert_eq!((error.line(), error.column()), (2, 3));
    assert!(matches!(host::normalise_str("a. b."), Err(Error::Syntax(_))));
}

#[test]
fn a_declared_ac_term_is_one_compound_to_rust() {
    let result = embedding_tests::typed::normalise(&term("greatest(c, greatest(b, a))")).unwrap();
    assert_eq!(HashSet::from([result.clone(), term("greatest(a, b, c)")]).len(), 1);
    assert_ne!(result, term("greatest(b, a, c)"));
    assert!(result < term("greatest(b, a, c)"));
}

#[test]
fn a_goal_is_left_as_it_was() {
    let goal = term("g(f(a), X) /\\ X = 1");
    for _ in 0..2 {
        assert_eq!(host::normalise(&goal).unwrap(), term("g(b, 1) /\\ X = 1"));
    }
    assert_eq!(goal.to_string(), "X = 1 /\\ g(f(a), X)");
}

#[test]
fn terms_go_from_one_program_to_another() {
    let goal = term("[length([x, y]), f(a)]");
    let from_library = library::normalise(&goal).unwrap();
    let from_host = host::normalise(&goal).unwrap();
    let both = [host::normalise(&from_library).unwrap(), library::normalise(&from_host).unwrap(), term("[2, b]")];
    assert!(both.iter().all(|term| term.cmp(&both[0]).is_eq()));
    assert_eq!(HashSet::from(both).len(), 1);

    let mixed = Term::compound("+", [from_library, from_host, term("a")]);
    assert_eq!(only_strings::normalise(&mixed).unwrap(), term("letter + [2, f(letter)] + [undefined, b]"));
}

#[test]
fn fresh_variables_differ_from_those_of_an_earlier_result() {
    let first = host::normalise(&term("fresh(a)")).unwrap();
    assert_eq!(first, term("pair(a, V_0)"));
    assert_eq!(host::normalise(&Term::compound("fresh", [first])).unwrap(), term("pair(pair(a, V_0), V_1)"));
}

#[test]
fn sharing_survives_a_call() {
    let tree = (0..200).fold(Term::atom("leaf"), |tree, _| Term::compound("node", [tree.clone(), tree]));
    assert_eq!(library::normalise(&Term::compound("arity", [tree])), Ok(2.into()));
}

#[test]
fn a_shared_term_is_rewritten_wherever_it_stands() {
    for (text, normal) in [("1 + 2", "3"), ("f(1 + 2)", "f(3)"), ("1 + 2 + x", "x + 3"), ("a", "letter")] {
        let goal = Term::list(vec![term(text); 3]);
        let expected = Ok(Term::list(vec![term(normal); 3]));
        assert_eq!(only_strings::normalise(&goal), expected);
        assert_eq!(lazy_strings::normalise(&goal), expected);
    }
}

#[test]
fn fresh_variables_find_room_among_any_numbers() {
    let spread = (1..=128_u64).map(|step| format!("V_{}", (step << 40) - 1));
    let goal = format!("fresh([V_0, {}])", spread.collect::<Vec<_>>().join(", "));
    let result = host::normalise(&term(&goal)).unwrap();
    assert_eq!(result.arguments().nth(1), Some(term("V_1099511627776")));
}

#[test]
fn threads_with_small_stacks_run_deep_goals() {
    let work = || {
        let deep = (0..200_000).fold(term("f(a)"), |inner, _| Term::compound("g", [inner, 1.into()]));
        let result = host::normalise(&deep).unwrap();
        assert!(result < deep && result == term(&result.to_string()));
        host::normalise_str("depth(200000)")
    };
    let threads: Vec<_> = (0..3).map(|_| thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap()).collect();
    threads.into_iter().for_each(|thread| assert_eq!(thread.join().unwrap().unwrap(), "200000"));
}

#[test]
fn an_error_crosses_threads_with_its_term() {
    let error = thread::spawn(|| host::normalise_str("throw(bad(f(a))::why)")).join().unwrap().unwrap_err();
    let Error::Thrown(thrown) = &error else { panic!("{error}") };
    assert_eq!(thrown.term().to_string(), "bad(b)::why");
    let _: Box<dyn std::error::Error + Send + Sync> = error.into();
}

#[test]
fn a_thread_may_call_while_it_ends() {
    struct Farewell(Term);
    impl Drop for Farewell {
        fn drop(&mut self) {
            assert_eq!(host::normalise(&self.0).unwrap().to_string(), "b");
        }
    }
    thread_local!(static FAREWELL: std::cell::OnceCell<Farewell> = const { std::cell::OnceCell::new() });
    let work = || FAREWELL.with(|cell| host::normalise(&cell.get_or_init(|| Farewell(term("f(a)"))).0).is_ok());
    assert!(thread::spawn(work).join().unwrap());
}
