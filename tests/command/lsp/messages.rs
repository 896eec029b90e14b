//! Errors, warnings and their fixes.

use serde_json::{Value, json};

use super::editor::{Editor, each, range};
use crate::manual::repository;
use crate::project::Project;

const NONE: [&str; 0] = [];

#[test]
fn messages_follow_the_unsaved_text() {
    let mut editor = Editor::editing("f(X) <=> g(.\nh(X) <=> Y $> 0 | X.\n");
    assert_eq!(
        editor.messages("prog.cd"),
        ["0:11-12 expected a term, found the full stop", "1:9-10 nothing binds the guard's variable `Y`"]
    );
    editor.replace("prog.cd", "f(_) <=> 1.\nf(0) <=> 2.\n");
    let [warning] = &editor.diagnostics("prog.cd")[..] else { panic!() };
    assert_eq!(warning["message"], "this rule can never fire\nhelp: put the more specific rule first");
    assert_eq!(
        (&warning["severity"], &*range(&warning["relatedInformation"][0]["location"]["range"])),
        (&json!(2), "0:0-4")
    );
    editor.close("prog.cd");
    assert_eq!(editor.messages("prog.cd"), NONE);
}

#[test]
fn a_module_is_checked_as_part_of_its_program() {
    let project = Project::new("import 'é b/part'.\nimport shared.\nsmall(N) <=> N $< 9.\n");
    project.write("é b/part.cd", "");
    project.write("lib/shared.cd", "");
    let mut editor = Editor::start(project, &["-I", "lib"]);
    editor.open("é b/part.cd", "f(N) <=> small(N) | N.\n");
    assert_eq!(editor.messages("é b/part.cd"), NONE);

    editor.open("prog.cd", "import 'é b/part'.\n");
    assert_eq!(editor.messages("é b/part.cd"), ["0:9-17 this guard can never be `true`"]);
    editor.close("é b/part.cd");
    assert_eq!(editor.messages("é b/part.cd"), NONE);

    editor.project.write("é b/part.cd", "1 <=> 2.");
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(editor.messages("é b/part.cd"), ["0:0-1 a number cannot be the head of a rule"]);

    editor.replace("prog.cd", "import new.\nbig(_) <=> true.\n");
    assert_eq!(editor.messages("prog.cd"), ["0:7-10 cannot find the module `new`"]);
    editor.open("new.cd", "import prog.\ng(N) <=> big(N) | N.\n");
    assert_eq!([editor.messages("prog.cd"), editor.messages("new.cd"), editor.messages("é b/part.cd")].concat(), NONE);
}

#[test]
fn a_module_of_a_large_program_is_clean_and_finds_its_importer() {
    let mut editor = Editor::start(Project::new(""), &[]);
    let path = repository().join("examples/mzn2fzn/rules/flat/posting.cd");
    let (uri, text) =
        (format!("file://{}", path.display()).replace(' ', "%20"), std::fs::read_to_string(&path).unwrap());
    editor.notify(
        "textDocument/didOpen",
        json!({ "textDocument": { "uri": uri, "languageId": "", "version": 1, "text": text } }),
    );
    let lsp_server::Message::Notification(published) = editor.receive() else { panic!() };
    assert_eq!(published.params, json!({ "uri": uri, "version": 1, "diagnostics": [] }));
}

#[test]
fn an_error_of_the_back_end_comes_after_a_pause() {
    let mut editor = Editor::start(Project::new(""), &["--strategy", "lazy"]);
    editor.open("prog.cd", "a <=> b.\nimport io.\n");
    while editor.messages("prog.cd").is_empty() {
        editor.receive();
    }
    let messages = editor.messages("prog.cd");
    assert!(messages.len() == 1 && messages[0].starts_with("1:7-9 ") && messages[0].contains("lazy"), "{messages:?}");
    editor.replace("prog.cd", "a <=> b.\n");
    assert_eq!(editor.messages("prog.cd"), NONE);
}

/// A text, and what each action that is offered for it makes of it.
const FIXES: &[(&str, &[&str])] = &[
    ("f(X, Y) <=> X.", &["f(X, _Y) <=> X."]),
    ("f(Rest, Rest) <=> Rets.", &["f(Rest, Rest) <=> Rest.", "f(Rest, Rest) <=> _Rets."]),
    ("f(Size) <=> Sise $> 0 | a.", &["f(Size) <=> Size $> 0 | a."]),
    ("f(N) <=> (N) > 0 | a.", &["f(N) <=> (N) $> 0 | a."]),
    ("f(N) <=> N = 0 | a.", &["f(N) <=> N $= 0 | a.", "f(N) <=> N := 0 | a."]),
    ("f(N) <=> integer(N) | a.", &["f(N) <=> is_int(N) | a."]),
    ("f(N) <=> N == 0 | a.", &["f(N) <=> N $= 0 | a."]),
    ("f <=> a, b.", &["f <=> a /\\ b."]),
    ("f <=> a % note\ng <=> b.", &["f <=> a. % note\ng <=> b."]),
    ("f <=> 1 − 2.", &["f <=> 1 - 2."]),
    ("f(X) = X.", &["f(X) <=> X."]),
    ("import lsit.", &["import list."]),
    ("import list. f(X) <=> lenght(X).", &["import list. f(X) <=> length(X)."]),
    ("import list. f(X) <=> X `apend` X.", &["import list. f(X) <=> X `append` X."]),
    ("pragma tset(a, a).", &["pragma test(a, a)."]),
    ("P /\\ P <=> (P).", &["P /\\ P <=> term(P) | (P)."]),
    ("P /\\ P <=> P $= a $\\/ P $= b | P.", &["P /\\ P <=> (P $= a $\\/ P $= b) /\\ term(P) | P."]),
    ("X <=> X $= a | b.", &["X <=> X $= a /\\ var(X) | b."]),
    ("a \\ b ==> c.", &["a /\\ b ==> c.", "a \\ b <=> c."]),
    ("f(_) <=> 1.\nf(0) <=> 2.", &["f(0) <=> 2.\nf(_) <=> 1.\n"]),
    ("import list, math.", &[]),
];

fn apply(text: &str, edits: &Value) -> String {
    let offset = |at: &Value| {
        let line: usize = text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize).map(str::len).sum();
        line + text[line..].chars().take(at["character"].as_u64().unwrap() as usize).map(char::len_utf8).sum::<usize>()
    };
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        edited.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
    }
    edited
}

#[test]
fn each_suggestion_is_an_action_that_ends_its_message() {
    let mut editor = Editor::editing("");
    let uri = editor.uri("prog.cd");
    for (text, expected) in FIXES {
        editor.replace("prog.cd", text);
        let cursor = editor.diagnostics("prog.cd").first().expect(text)["range"]["start"].clone();
        let question = json!({ "range": { "start": cursor, "end": cursor }, "context": { "diagnostics": [] } });
        let actions = editor.about("codeAction", "prog.cd", question);
        assert_eq!(each(&actions, |action| apply(text, &action["edit"]["changes"][&uri])), *expected);
        if let Some(fixed) = expected.first() {
            editor.replace("prog.cd", fixed);
            assert_eq!(editor.messages("prog.cd"), NONE, "{fixed}");
        }
    }
}
