//! What is printed, and that it reads back as the same term.

mod no_rules;

use cadmium_runtime::__private::{Operator, Rules, Symbol, Tag, builtin};
use cadmium_runtime::{BigInt, Program, Term, View};
use no_rules::PROGRAM;

#[test]
fn terms_print_as_they_are_usually_written() {
    let texts = r#"
        f(a, [1, -2, 2.5 | T], "x\n\"", 'A b', größe, [], '[]'(a), '{}'(a, b), 1.0e30, 1.0e-7, 0.0)
        a * b + c + 1 + X
        (a + b) * c
        a - b - (c - d)
        (a ++ b) - c = a ++ b - c
        f(+, -, not, mod, [/\ | -], (=) = (not))
        (<)
        f(-a, -X, -f(b), -(1), -(-1), -(-a), -(a + b), a - -1, -(a::b))
        not (p /\ q) /\ not a = b
        [(a | b), (c <=> d), e -> f]
        (a + b)::c::f(d::e)::(-1)::(-0.5)
        [1::a, 2 | [3]::b]
        f(a $:: b, ::)
        d & '~or'(a, b, c)
        123456789012345678901234567890
        f(V_0, V_007, _x)"#;
    for text in texts.lines().skip(1).map(str::trim) {
        let term: Term = text.parse().unwrap();
        assert_eq!(term.to_string(), text);
    }
}

#[test]
fn ac_terms_are_flat_and_sorted() {
    for (text, printed) in [("c + (b + a) + (+)", "a + b + c"), ("+(a)", "a"), ("(x::b)::(c::a)", "x::a::b::c")] {
        assert_eq!(PROGRAM.normalise_str(text).unwrap(), printed);
    }
}

#[test]
fn long_repetitions_are_written_out() {
    let nest = |name: &str, depth: usize, inner: &str| {
        format!("{}{inner}{}", format!("{name}(").repeat(depth), ")".repeat(depth))
    };
    for depth in [127, 128, 129, 130, 255, 256, 257, 32_768, 32_769, 32_770, 65_537, 70_000] {
        let text = format!("[{}, {}]", nest("f", depth, &nest("g", 300, "a")), nest("f", depth, "b"));
        assert!(PROGRAM.normalise_str(&text).unwrap() == text, "at depth {depth}");
    }
}

#[test]
fn anonymous_variables_are_new() {
    assert_eq!(PROGRAM.normalise_str("f(_, V_0, _, V_4)").unwrap(), "f(V_5, V_0, V_6, V_4)");
    assert_eq!(PROGRAM.normalise_str("[_, V_70368744177663, V_70368744177664]").unwrap().find("V_0"), Some(1));
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn name(&mut self) -> &'static str {
        const NAMES: &str = "a,f,g,größe,A,_,,a b,it's,\\,\n,\u{1}\u{85},[],[|],{},|,.,/*,%,#,$,$x,+,*,/\\,\\/,&,&&,~a,\
            -,-,++,**,^,@,=,..,->,<=>,mod,not,import,!.,!:,::,$::,`,1";
        NAMES.split(',').nth(self.below(NAMES.split(',').count())).unwrap()
    }

    fn terms(&mut self, count: usize, depth: usize) -> Vec<Term> {
        (0..count).map(|_| self.term(depth - 1)).collect()
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.below(if depth == 0 { 7 } else { 24 }) {
            0 => Term::from(self.below(5) as i64 - 2),
            1 => Term::from((BigInt::from(self.below(3) as i64 - 1) << self.below(130)) - 1),
            2 => Term::try_from(f64::from_bits(self.0)).unwrap_or_else(|_| Term::from(0)),
            3 => Term::from(self.name()),
            4 => Term::variable(["X", "_y", "V_3", "Über"][self.below(4)]).unwrap(),
            5 | 6 => Term::atom(self.name()),
            7 => Term::list(self.terms(2, depth)),
            8 | 9 => {
                let notes = [Term::atom(self.name()), Term::compound(self.name(), [1.into(), 2.into()]), (-1).into()];
                self.term(depth - 1).annotated(notes.into_iter().skip(self.below(3)).take(1 + self.below(2)))
            }
            _ => {
                let arity = [1, 1, 2, 2, 2, 3, 10][self.below(7)];
                Term::compound(self.name(), self.terms(arity, depth))
            }
        }
    }
}

#[test]
fn printing_then_reading_is_the_identity() {
    let mut random = Random(2008);
    for _ in 0..10_000 {
        let term = random.term(3);
        let text = term.to_string();
        let read: Term = format!("{text}.").parse().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(read, term);
        assert_eq!(read.to_string(), text);
        assert_eq!(PROGRAM.normalise_str(&text).unwrap(), text);
        assert_eq!(PROGRAM.normalise(&term).unwrap().to_string(), text);
    }
}

/// A program that makes `g` AC, and declares some of the random names as operators of random types and priorities.
fn declaring(random: &mut Random) -> &'static Program {
    const SYMBOLS: &[Symbol] = &[
        Symbol::ac("g", Tag::ac(32)),
        Symbol::fixed("f", 1, Tag::fixed(1, 32)),
        Symbol::fixed("#", 2, Tag::fixed(2, 32)),
    ];
    let mut operators = Vec::new();
    for name in ["a", "f", "größe", "A", "", "a b", "it's", "{}", ".", "/*", "%", "#", "$", "$x", "`", "1", "g", "&&"]
    {
        let after = if matches!(name, "g" | "&&") { 3 } else { 5 };
        let kinds = [["xfx", "xfy", "yfx", "xf", "yf"][random.below(after)], ["fx", "fy"][random.below(2)]];
        for kind in kinds.into_iter().take(if after == 3 { 1 } else { 2 }) {
            let priority = [1, 40, 98, 99, 100, 200, 499, 500, 700, 1000, 1110, 1200][random.below(12)];
            let (fixity, operator) = Operator::of_type(kind, priority).unwrap();
            operators.extend((random.below(3) > 0).then_some((name, fixity, operator)));
        }
    }
    Box::leak(Box::new(Program::new(Rules {
        symbols: SYMBOLS,
        operators: operators.leak(),
        ..Rules::none(builtin::rewrite)
    })))
}

#[test]
fn what_is_printed_with_declared_operators_reads_back() {
    let mut random = Random(2009);
    for _ in 0..20 {
        let program = declaring(&mut random);
        for _ in 0..60 {
            let (term, run) = (random.term(3), |text: &str| {
                program.normalise_str(text).unwrap_or_else(|error| panic!("{text}: {error}"))
            });
            let term = program.normalise(&term).unwrap();
            assert_eq!(
                term.to_string().parse::<Term>().unwrap().to_string(),
                term.to_string(),
                "Rust has the fixed table"
            );
            let text = run(&functional(&term));
            assert_eq!(run(&format!("{text}.")), text);
            assert_eq!(run(&format!("({text}) $= ({})", functional(&term))), "true", "{text}");
        }
    }
}

/// The text of a term without any operator but `::`, which every table reads alike.
fn functional(term: &Term) -> String {
    let quoted =
        |name: &str| format!("'{}'", name.chars().map(|c| format!("\\u{{{:x}}}", u32::from(c))).collect::<String>());
    let bare = match term.name() {
        Some(name) if term.arity() == 0 => quoted(name),
        Some(name) => {
            let arguments: Vec<String> = term.arguments().map(|argument| functional(&argument)).collect();
            format!("{}({})", quoted(if name == "::" { "$::" } else { name }), arguments.join(", "))
        }
        None if matches!(term.view(), View::String(_)) => "\"text\"".to_owned(),
        None => term.to_string().split("::").take(1).collect(),
    };
    term.annotations().fold(format!("({bare})"), |text, note| format!("({text}::{})", functional(&note)))
}

#[test]
fn the_operands_of_a_large_term_are_in_the_standard_order() {
    let mut random = Random(2006);
    let edges = "[-2147483649, -2147483648, -2147483647.5, -1, -0.0, 0, 0.0, 1, 1.5, 2147483647, 2147483648, 1.0e30]";
    let edges = Vec::<Term>::try_from(edges.parse::<Term>().unwrap()).unwrap();
    let mut operands = random.terms(3000, 3);
    for edge in edges {
        operands.extend((0..20).map(|_| Term::compound("f", [edge.clone(), random.term(0)])));
    }
    assert!(Term::compound("~all", operands).arguments().is_sorted());
}
