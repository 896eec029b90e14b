//! Programs that are large, deep, oddly saved or not programs at all.

use crate::project::Project;

fn nested(depth: usize) -> String {
    format!("deep <=> {}z{}.\n", "s(".repeat(depth), ")".repeat(depth))
}

#[test]
fn nesting_is_limited_to_a_thousand() {
    Project::new(nested(1000)).run("check prog.cd").succeeds();
    for depth in [1001, 300_000] {
        let outcome = Project::new(nested(depth)).run("check prog.cd");
        assert!(outcome.stderr.len() < 1000, "a long line is shortened");
        outcome.fails_with("error: this term is nested more than 1,000 deep\n --> prog.cd:1:2012\n");
    }
}

#[test]
fn a_match_that_rustc_could_not_take_is_refused() {
    let program = format!("deep({}X{}) <=> X.", "s(a + ".repeat(100), ")".repeat(100));
    let message = "error: matching this rule takes more than 250 nested searches and tests; split it\n --> prog.cd:1:1";
    Project::new(program).run("check prog.cd").fails_with(message);
}

#[test]
fn length_is_not_nesting() {
    let items = |separator| (0..5000).map(|item| item.to_string()).collect::<Vec<_>>().join(separator);
    let program = format!("a <=> [{}].\nb <=> {}.\nc <=> {}.\n", items(", "), items(" + "), items(" & "));
    Project::new(program).run("check prog.cd").succeeds();
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let generate = |bytes: Vec<u8>| {
        let project = Project::new(bytes);
        project.run("prog.cd -o out").succeeds();
        project.texts("out")
    };
    let clean = "% Größe\nsize(X) <=>\n    [X, \"two\nlines\"].\n";
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let expected = generate(clean.into());
    for text in [clean, &windows] {
        assert!(generate(text.into()) == expected);
        assert!(generate(text.encode_utf16().flat_map(u16::to_le_bytes).collect()) == expected);
        assert!(generate(text.encode_utf16().flat_map(u16::to_be_bytes).collect()) == expected);
    }
}

#[test]
fn only_the_first_messages_are_shown() {
    let outcome = Project::new("not a rule.\n".repeat(1000)).run("check prog.cd");
    assert_eq!(outcome.stderr.matches("error: ").count(), 50);
    outcome.fails_with("950 more messages are not shown");
}

#[test]
fn a_program_that_cannot_be_read_is_named() {
    Project::new("").run("check other.cd").fails_with("error: cannot read `other.cd`: ");
}
