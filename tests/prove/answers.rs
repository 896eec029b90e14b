//! The answer for each technique, and for each feature that could make a proof wrong.

use crate::findings;

/// These searches stop by their own limits, long before the time is up.
#[track_caller]
fn are_answered(question: &str, answer: &str, programs: &[&str]) {
    let differs = |program: &&&str| findings(program, 600.0)[question]["answer"] != answer;
    let others: Vec<_> = programs.iter().filter(differs).collect();
    assert!(others.is_empty(), "the answer is not {answer} for {others:#?}");
}

#[track_caller]
fn are_never_answered(question: &str, answer: &str, programs: &[&str]) {
    for program in programs {
        assert_ne!(findings(program, 0.5)[question]["answer"], answer, "{program}");
    }
}

#[test]
fn terms_that_shrink_end() {
    are_answered(
        "termination",
        "yes",
        &[
            "",
            "ack(z, Y) <=> s(Y). ack(s(X), z) <=> ack(X, s(z)). ack(s(X), s(Y)) <=> ack(X, ack(s(X), Y)).",
            "less(X, z) <=> X. less(s(X), s(Y)) <=> less(X, Y). half(s(X)) <=> s(half(less(X, s(z)))).",
            "turn([X | Xs], Ys) <=> turn(Ys, Xs).",
            "f(f(X)) <=> f(g(f(X))).",
            "sum(_ + Rest) <=> 1 $+ sum(Rest).",
            "A + B <=> is_int(A) /\\ is_int(B) | A $+ B.",
            "X * (Y + Z) <=> X * Y + X * Z.",
            "next(L) <=> [_ | T] := L | next(T).",
            "odd(s(X)) <=> odd(X) | false. odd(X) <=> true.",
        ],
    );
}

#[test]
fn counters_that_a_guard_bounds_end() {
    are_answered(
        "termination",
        "yes",
        &[
            "down(N) <=> N $> 0 | down(N $- 1).",
            "down(N) <=> N $<= 0 | done. down(N) <=> down(N $- 1).",
            "up(I, N) <=> is_int(I) /\\ is_int(N) /\\ I $< N | up(I $+ 1, N).",
            "bits(N) <=> is_int(N) /\\ N $> 0 | 1 $+ bits(N $/ 2).",
            "gcd(A, B) <=> is_int(A) /\\ is_int(B) /\\ B $> 0 | gcd(B, '$mod'(A, B)).",
            "ping(N) <=> is_int(N) /\\ N $> 0 | pong(N). pong(N) <=> ping(N $- 1).",
            "gcd(N) \\ gcd(M) <=> is_int(N) /\\ is_int(M) /\\ N $> 0 /\\ M $>= N | gcd(M $- N).",
        ],
    );
}

#[test]
fn the_order_of_rules_and_arguments_can_end_a_program() {
    are_answered(
        "termination",
        "yes",
        &[
            "f(a) <=> b. f(X) <=> f(a).",
            "f(g(X)) <=> f(g(X)). g(_) <=> a.",
            "pred(s(X)) <=> X. zero(z) <=> yes. zero(s(_)) <=> no. run(no, X) <=> run(zero(X), pred(X)).",
            "X = Y <=> X $< Y | Y = X.",
        ],
    );
}

#[test]
fn contexts_propagation_and_declarations_can_end() {
    are_answered(
        "termination",
        "yes",
        &[
            "p(X) \\ p(X) <=> true. true /\\ P <=> P.",
            "size(K, N) \\ get(K) <=> is_int(N) | N.",
            "parent(X, Y) /\\ parent(Y, Z) ==> grandparent(X, Z).",
            "count(N) ==> is_int(N) /\\ N $> 0 | count(N $- 1).",
            "X <=> var(X) | unknown.",
            "pragma commutative(eq/2). eq(s(X), s(Y)) <=> same(X, Y). true /\\ P <=> P.",
            "pragma identity(*, 1). ?A * x + ?B * x <=> is_int(A) /\\ is_int(B) | twice(A $+ B).",
            "pragma ac(max). max(X, X) <=> X.",
            "import math. area(R) <=> pi $* pow(R, 2.0).",
        ],
    );
}

#[test]
fn loops_come_with_a_goal() {
    for (program, goal) in [
        ("f(X) <=> f(s(X)).", "f(X)"),
        ("f(a, b, X) <=> f(X, b, a).", "f(a, b, a)"),
        ("f(X) <=> f(X) | a.", "f(X)"),
        ("fact(0) <=> 1. fact(N) <=> N $* fact(N $- 1).", "fact(-1)"),
        ("a + b <=> a + c. c + d <=> b + d.", "a + b + d"),
        ("p /\\ q <=> p /\\ q /\\ r.", "p /\\ q"),
        ("a \\ b <=> c. a \\ c <=> b.", "a /\\ b"),
        ("tick ==> tick.", "tick"),
        ("X <=> var(X) | f(Y).", "X"),
        ("pragma operator(700, xfx, ===). X === Y <=> Y === X.", "X === Y"),
        ("pragma private(spin/0). go <=> spin. spin <=> spin.", "go"),
    ] {
        assert_eq!(findings(program, 600.0)["termination"]["goal"], goal, "{program}");
    }
}

/// Each has a goal that never ends, or may have.
#[test]
fn no_hidden_loop_is_promised_away() {
    are_never_answered(
        "termination",
        "yes",
        &[
            "up(I, N) <=> I $< N | up(I $+ 1, N).",
            "down(X) <=> X $> 0.0 | down(X $- 1.0).",
            "down(N) <=> is_int(N) /\\ N $!= 0 | down(N $- 1).",
            "half(N) <=> is_int(N) /\\ N $>= 0 | half(N $/ 2).",
            "f(X) <=> f(X) /\\ is_int(X) | a.",
            "f(X) <=> g(X + a, X). g(a, X) <=> f(X).",
            "twice(F) <=> F(F).",
            "f(X) <=> construct([f, X]).",
            "a <=> functor(a(b)).",
            "undefined <=> arg(2, f(a)).",
            "(<) <=> compare(1, 2).",
            "value(K, V) \\ get(K) <=> V.",
            "p /\\ q <=> '$top_level'(p, q).",
            "a::seen <=> b. b <=> a::seen.",
            "p(X) /\\ q ==> p(s(X)).",
            "p /\\ q ==> r. r /\\ p <=> p.",
            "d ==> q. d /\\ q <=> f(d).",
            "d ==> q. f(d /\\ q) <=> f(d).",
            "p /\\ q ==> r. f(p /\\ q /\\ r) <=> f(p /\\ q).",
            "a + X <=> f(X). f(X) <=> a + X.",
            "pragma foreign(f/1, \"crate::f\", unnormalised). g(X) <=> f(X).",
            "pragma foreign(f/1, \"crate::f\", normalised).",
            "pragma identity(*, 1). f(a) <=> f(a * 1).",
            "pragma commutative(eq/2). f(eq(a, b)) <=> f(eq(b, a)).",
            "turn([Xs..., a]) <=> turn([a, Xs...]).",
        ],
    );
}

#[test]
fn confluent_rules_are_proved_so() {
    are_answered(
        "confluence",
        "yes",
        &[
            "from(X) <=> [X | from(s(X))].",
            "max(X, Y) <=> X $>= Y | X. max(X, Y) <=> X $< Y | Y.",
            "sign(0) <=> zero. sign(N) <=> is_int(N) /\\ N $> 0 | plus.",
            "same(X, X) <=> yes. same(a, a) <=> yes.",
            "0 + X <=> X.",
            "a <=> b. b <=> a. f(a) <=> c. f(b) <=> c.",
            "p(X, Y) <=> p(Y, X). p(p(X, Y), Z) <=> p(X, p(Y, Z)). p(X, z) <=> X.",
        ],
    );
}

#[test]
fn forks_are_open_only_if_the_language_leaves_the_choice() {
    for (program, goal, is_open) in [
        ("f(a) <=> b. f(_) <=> c.", "f(a)", false),
        ("f(g(X)) <=> b. g(a) <=> c.", "f(g(a))", false),
        ("a + b <=> c. a + d <=> e.", "a + b + d", false),
        ("pick(X + _) <=> X.", "pick(X + Y)", true),
        ("p(X) + q <=> X.", "p(X) + p(Y) + q", true),
        ("a \\ b <=> c. b \\ a <=> c.", "a /\\ b", true),
        ("p \\ q <=> r. p <=> s.", "p /\\ q", true),
    ] {
        let found = &findings(program, 600.0)["confluence"];
        assert_eq!((&found["goal"], &found["open"]), (&goal.into(), &is_open.into()), "{program}");
    }
}

#[test]
fn results_without_a_normal_form_can_be_apart() {
    let found = &findings("a <=> f(b). a <=> g(b). b <=> h(b).", 600.0)["confluence"];
    assert_eq!((&found["reducts"], found.get("results")), (&serde_json::json!(["f(b)", "g(b)"]), None));
}

/// Each has a goal with two results.
#[test]
fn no_hidden_fork_is_promised_away() {
    are_never_answered(
        "confluence",
        "yes",
        &[
            "f(X, X) <=> a. f(X, g(X)) <=> b. c <=> g(c).",
            "f(X) <=> nonvar(X) | a. id(X) <=> X.",
            "two(X) <=> pair(X, X). new <=> Y.",
            "a + X <=> f(X). b <=> c + d. f(c + d) <=> e. g <=> a + b.",
            "f(_) <=> a. g <=> '$top_level'(b, c).",
            "f(X $+ Y) <=> a.",
            "import mutable.",
            "f(X::k) <=> a. f(X) <=> b.",
            "pick([_..., X, _...]) <=> X.",
        ],
    );
}

#[test]
fn equal_results_are_no_fork() {
    are_never_answered(
        "confluence",
        "no",
        &[
            "pragma identity(*, 1). f(_ * _) <=> product.",
            "pragma commutative(eq/2). f(a) <=> eq(b, c). f(_) <=> eq(c, b).",
            "f(a) <=> X. f(_) <=> Y.",
        ],
    );
}
