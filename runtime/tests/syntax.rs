//! The reader: what it makes of good text, what it says of bad text, and that nothing makes it panic.

use cadmium_runtime::syntax::{Goal, Goals, Node, NodeKind, Position, Reader, Splitter, decode, read_term};

/// The term with every functor before its arguments.
fn prefix_form(nodes: &[Node]) -> String {
    let mut stack: Vec<String> = Vec::new();
    for node in nodes {
        let text = match &node.kind {
            NodeKind::Int(value) => value.to_string(),
            NodeKind::BigInt(value) => format!("big {value}"),
            NodeKind::Float(value) => format!("{value:?}"),
            NodeKind::String(text) => format!("{text:?}"),
            NodeKind::Variable(name) => format!("?{name}"),
            NodeKind::Functor(name, 0) => name.to_string(),
            NodeKind::Functor(name, arity) => {
                format!("{name}({})", stack.split_off(stack.len() - *arity as usize).join(" "))
            }
        };
        stack.push(text);
    }
    assert_eq!(stack.len(), 1);
    stack.remove(0)
}

/// Each clause, or its error with the place.
fn clauses(text: &str) -> Vec<String> {
    let show = |clause: Result<cadmium_runtime::syntax::Clause, cadmium_runtime::syntax::Error>| match clause {
        Ok(clause) => prefix_form(&clause.nodes),
        Err(error) => format!("{}: {error}", Position::START.after(&text[..error.span.start()])),
    };
    Reader::new(text).map(show).collect()
}

/// Each goal with its place, when the bytes arrive so many at a time.
fn goals(bytes: &[u8], at_a_time: usize) -> Vec<String> {
    let (mut splitter, mut goals) = (Splitter::new(), Vec::new());
    for block in bytes.chunks(at_a_time).map(Some).chain([None]) {
        match block {
            Some(block) => splitter.feed(block),
            None => splitter.finish(),
        }
        goals.extend(std::iter::from_fn(|| splitter.next_goal()).map(|goal| match goal {
            Ok(Goal { text, start }) => format!("{start} {text}"),
            Err(bad) => format!("{} {}", bad.position, bad.cause),
        }));
    }
    goals
}

#[test]
fn terms_read_as_the_language_says() {
    for (text, expected) in [
        ("a + b * c - d", "-(+(a *(b c)) d)"),
        ("a ++ b ++ c", "++(a ++(b c))"),
        (r"C \ H <=> G | B", r"<=>(\(?C ?H) |(?G ?B))"),
        (r"not a = b /\ c", r"/\(not(=(a b)) c)"),
        ("f(-1, - 2.5, -(1), -X, 3 -1)", "f(-1 -2.5 -(1) -(?X) -(3 1))"),
        (r"f(+, (/\), - = -, [not])", r"f(+ /\ =(- -) [|](not []))"),
        ("f(a | b, c <=> d)", "f(|(a b) <=>(c d))"),
        (r"[a \ b, (c | d) | T]", r"[|](\(a b) [|](|(c d) ?T))"),
        ("F(X, _)", "call(?F ?X ?_)"),
        ("a `f` b `'&g'` c + d", "+(&g(f(a b) c) d)"),
        ("f(a `F` b `G` c)", "f(call(?G call(?F a b) c))"),
        ("0x1f + 1e3 + 1..2", "..(+(+(31 1000.0) 1) 2)"),
        ("f(-9223372036854775808, 9223372036854775808)", "f(-9223372036854775808 big 9223372036854775808)"),
        ("größe(Ärger, 'it''s', $xor)", "größe(?Ärger it's $xor)"),
        (r#""a\n\x41\u00e9\u{1F600}\101""b""#, r#""a\nAé😀A\"b""#),
        ("!:S := !.S $+ ^X", ":=(!:(?S) $+(!.(?S) ^(?X)))"),
        ("a /* b. */ + % c.\n d./* e */", "+(a d)"),
    ] {
        assert_eq!(read_term(text).map(|nodes| prefix_form(&nodes)), Ok(expected.to_owned()), "{text}");
    }
}

#[test]
fn reading_resumes_after_an_error() {
    let text = "f(a b). ok.\nf(it's).\nok. a, b. “x”. a\u{a0}. \"\\q\". 1e999. f(). f(a";
    let expected = [
        "1:5: expected an operator or `)`, found `b`",
        "ok",
        "2:5: this quoted atom is never closed",
        "ok",
        "3:6: `,` is not an operator in Cadmium",
        "3:11: typographic quote `“` (U+201C)",
        "3:17: no-break space (U+00A0)",
        "3:21: invalid escape `\\q`",
        "3:26: this number is too large for a 64-bit float",
        "3:35: expected a term, found `)`",
        "3:41: expected an operator or `)`, found the end of the text",
    ];
    assert_eq!(clauses(text), expected);
}

#[test]
fn a_name_covers_its_whole_rule() {
    let clause = Reader::of_program("sum @ a + b <=> c.").next().unwrap().unwrap();
    assert_eq!((&*clause.name.unwrap().0, &*prefix_form(&clause.nodes)), ("sum", "<=>(+(a b) c)"));
}

#[test]
fn depth_and_length_need_no_stack() {
    let size = 1_000_000;
    assert_eq!(read_term(&format!("{}a{}", "f(".repeat(size), ")".repeat(size))).unwrap().len(), size + 1);
    assert_eq!(read_term(&format!("[{}a]", "a,".repeat(size))).unwrap().len(), 2 * size + 3);
    assert_eq!(read_term(&format!("{}a", "a++".repeat(size))).unwrap().len(), 2 * size + 1);
}

#[test]
fn every_encoding_gives_the_same_goals() {
    let clean = "a(\"é. 😀\n\"). % b.\n  1 .. 2./* c. */'d. '.\n";
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    for text in [clean, &marked] {
        let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(decode(&bytes), (clean.to_owned(), None));
            for at_a_time in [1, 2, 5, 100] {
                assert_eq!(goals(&bytes, at_a_time), ["1:1 a(\"é. 😀\n\").", "3:3 1 .. 2.", "3:18 'd. '."]);
            }
        }
    }
}

#[test]
fn a_bad_byte_fails_only_its_goal() {
    let bad = |place| format!("{place} the byte 0xE9 is not valid UTF-8");
    assert_eq!(goals(b"a.\ncaf\xE9.\n% \xE9\nb", 1), ["1:1 a.", &bad("2:4"), &bad("3:3"), "4:1 b"]);
}

#[test]
fn a_goal_is_handed_out_before_more_is_read() {
    struct Broken;
    impl std::io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::Other.into())
        }
    }
    let goals = Goals::new(std::io::Read::chain(&b"a.\n"[..], Broken));
    assert_eq!(goals.map(|goal| goal.is_ok()).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn random_text_never_panics_and_splits_where_the_reader_does() {
    const PIECES: &[&str] = &[
        "a", "f(", "X", "_", "(", ")", "[", "]", ",", "|", "`", "'", "\"", "\\", ".", ". ", ".\n", " ", "\n", "%",
        "/*", "*/", "/", "+", "-", "not ", "$", "@", "::", "1", "0x", "e", "u{", "}", "é", "“", "\u{a0}", "\u{feff}",
        "<=>",
    ];
    let mut seed = 0x2545_F491_4F6C_DD1D_u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    for _ in 0..50_000 {
        let text: String = (0..below(16)).map(|_| PIECES[below(PIECES.len())]).collect();
        let terms = |text: &str| Reader::new(text).map(|c| c.ok().map(|c| prefix_form(&c.nodes))).collect::<Vec<_>>();
        let split: Vec<_> = Goals::new(text.as_bytes()).map(|goal| terms(&goal.unwrap().unwrap().text)).collect();
        assert!(split.iter().all(|goal| goal.len() == 1), "{text:?}");
        assert_eq!(split.concat(), terms(&text), "{text:?}");
        assert_eq!(clauses(&text).len(), split.len());

        let bytes: Vec<u8> = text.bytes().map(|byte| if below(8) == 0 { below(256) as u8 } else { byte }).collect();
        goals(&bytes, 1 + below(4));
        clauses(&decode(&bytes).0);
    }
}
