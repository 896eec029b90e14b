//! Columns, edits, the server's life, and bad input.

use std::io::Write;

use serde_json::{Value, json};

use super::editor::Editor;
use crate::project::Project;

fn edit(start: (u32, u32), end: (u32, u32), text: &str) -> Value {
    let position = |(line, character)| json!({ "line": line, "character": character });
    json!({ "range": { "start": position(start), "end": position(end) }, "text": text })
}

#[test]
fn columns_are_in_the_encoding_that_was_agreed() {
    let cases = [
        (json!(null), "utf-16", 305),
        (json!(["utf-8", "utf-16"]), "utf-8", 605),
        (json!(["other", "utf-32"]), "utf-32", 205),
    ];
    for (offered, agreed, column) in cases {
        let mut editor = Editor::launch(Project::new(""), &[]);
        let answer = editor.initialise(json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(answer["capabilities"]["positionEncoding"], agreed);
        editor.open("prog.cd", &format!("a <=> b.\r\n\rf(\"{}\",X) <=> c.", "é😀".repeat(100)));
        assert_eq!(
            editor.messages("prog.cd"),
            [format!("2:{column}-{} the variable `X` is used only once", column + 1)]
        );
        editor.change("prog.cd", json!([edit((2, column), (2, column + 1), "Yes"), edit((0, 0), (1, 99), "")]));
        assert_eq!(
            editor.messages("prog.cd"),
            [format!("1:{column}-{} the variable `Yes` is used only once", column + 3)]
        );
    }
    let mut editor = Editor::editing("\u{feff}f(X) <=> c.");
    assert_eq!(editor.messages("prog.cd"), ["0:3-4 the variable `X` is used only once"]);
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::launch(Project::new(""), &["--stdio"]);
    assert_eq!(editor.request("textDocument/hover", json!({})), Err(-32002));
    assert_eq!(editor.request("initialize", json!(1)), Err(-32602));
    editor.initialise(json!({}));
    assert_eq!(editor.request("no/such", json!({})), Err(-32601));
    assert_eq!(editor.request("textDocument/hover", json!({ "position": -1 })), Err(-32602));
    write!(editor.server.stdin.as_ref().unwrap(), "Content-Length: 3\r\n\r\n{{x}}").unwrap();
    editor.notify("textDocument/didOpen", json!({}));
    editor.change("unopened.cd", json!([{ "text": "" }]));
    assert_eq!(editor.about("documentSymbol", "unopened.cd", json!({})), Value::Null);

    let document = json!({ "uri": "untitled:1", "languageId": "", "version": 1, "text": "f <=> g." });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let outline = editor.request("textDocument/documentSymbol", json!({ "textDocument": document })).unwrap();
    assert_eq!((&outline[0]["name"], &outline[0]["location"]["uri"]), (&json!("f"), &json!("untitled:1")));

    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(editor.request("shutdown", Value::Null), Err(-32600));
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
    assert_eq!(Editor::editing("").server.wait().unwrap().code(), Some(1));
}

#[test]
fn every_question_is_answered_while_a_program_is_typed() {
    let program = "/* é */ pragma doc('a b'/1, \"😀\\n\").\npragma foreign(g/0, \"g\", normalised).\n\
        r @ c \\ V@'a b'(^X, [!:S | T])::n <=> T(V) `f` -1 /\\ P := '&'(1) | (+) + P. % é\npragma x(1, y/2).\n\
        pragma operator(9, xf, !). f([A..., ?B * 2]) <=> (A) ! .\n";
    let deep = format!("f <=> {}a{}.", "g(".repeat(50_000), ")".repeat(50_000));
    let mut editor = Editor::editing("");
    let starts = program
        .char_indices()
        .flat_map(|(at, _)| [(&program[..at], &program[..at]), (&program[at..], ""), (program, &program[..at])]);
    for (text, before) in starts.chain([(&*deep, "f <=> g")]) {
        editor.replace("prog.cd", text);
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let at = json!({ "line": before.matches('\n').count(), "character": character });
        let context = json!({ "includeDeclaration": true, "triggerKind": 1, "diagnostics": [] });
        for method in ["hover", "definition", "references", "completion", "codeAction", "documentSymbol"] {
            editor.about(
                method,
                "prog.cd",
                json!({ "position": at, "range": { "start": at, "end": at }, "context": context }),
            );
        }
        assert!(editor.about("semanticTokens/full", "prog.cd", json!({}))["data"].is_array(), "{text}");
    }
}
