//! Navigation, hover, completion, the outline and colours.

use serde_json::{Value, json};

use super::editor::{Editor, each, places, range};
use crate::project::Project;

const MAIN: &str = r#"import list. import part.
sum(Xs) <=> total(map(double, Xs), 0).
total([X | Xs], N) <=> is_int(X) | total(Xs, N $+ X).
last @ total([], N) <=> double(N, N).
pragma test(double(2), 4).
"#;

const PART: &str = r#"% Arithmetic.
pragma doc(double(N), "Twice `N`.").
double(0) <=> 0.
double(N) <=> N $* 2.
double(A, B) <=> pair(A, B).
edge(X, Y) /\ edge(Y, X) <=> loop.
"#;

fn editor() -> Editor {
    let project = Project::new(MAIN);
    project.write("part.cd", PART);
    let mut editor = Editor::start(project, &[]);
    editor.open("prog.cd", MAIN);
    editor
}

fn hover(editor: &mut Editor, place: &str) -> String {
    editor.at("hover", "prog.cd", place)["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .replace("```cadmium\n", "<")
        .replace("\n```", ">")
}

fn offers(editor: &mut Editor, place: &str) -> Vec<String> {
    each(&editor.at("completion", "prog.cd", place), |item| item["label"].as_str().unwrap().to_owned())
}

#[test]
fn a_name_leads_to_its_rules_and_its_uses_across_imports() {
    let mut editor = editor();
    let mut rules = |place| places(&editor.at("definition", "prog.cd", place));
    assert_eq!(rules("tot¦al(map"), ["prog.cd 2:0-5", "prog.cd 3:7-12"]);
    assert_eq!(rules("double¦, Xs"), ["part.cd 2:0-6", "part.cd 3:0-6"]);
    assert_eq!(rules("¦double(N, N)"), ["part.cd 4:0-6"]);
    assert_eq!(rules("import pa¦rt"), ["part.cd 0:0-0"]);
    assert_eq!(rules("$+ ¦X"), ["prog.cd 2:7-8"]);
    assert!(rules("N $¦+").is_empty() && rules("), ¦4").is_empty());

    editor.open("part.cd", PART);
    assert_eq!(places(&editor.at("references", "part.cd", "¦double(0)")), ["prog.cd 1:22-28", "prog.cd 4:12-18"]);
    assert_eq!(places(&editor.at("definition", "part.cd", "¦edge(Y")), ["part.cd 5:0-4"]);
    let all = json!({ "position": { "line": 4, "character": 0 }, "context": { "includeDeclaration": true } });
    assert_eq!(places(&editor.about("references", "part.cd", all)), ["part.cd 4:0-6", "prog.cd 3:24-30"]);
}

#[test]
fn declarations_decide_which_symbol_a_name_is() {
    let part = "pragma private(helper/1). pragma private(secret/0). pragma operator(700, xfx, ===).\nhelper(_) <=> secret.\npragma test(helper(1), secret).\n";
    let text = "import part. pragma ac(max). pragma identity(*, 1).\nhelper([Xs..., ?_A * b]) <=> max(a, b, helper(Xs)) === 1.\nmax(X, X) <=> term(X) | X.\n_ === _ <=> same.\n";
    let mut editor = Editor::editing(text);
    editor.open("part.cd", part);
    assert_eq!(editor.messages("prog.cd"), [""; 0]);
    assert_eq!(places(&editor.at("definition", "prog.cd", "¦helper(Xs)")), ["prog.cd 1:0-6"]);
    assert_eq!(places(&editor.at("references", "part.cd", "¦helper(_)")), ["part.cd 0:15-21", "part.cd 2:12-18"]);
    for place in ["¦max(a", "ac(¦max"] {
        assert_eq!(places(&editor.at("definition", "prog.cd", place)), ["prog.cd 2:0-3"]);
    }
    assert_eq!(places(&editor.at("definition", "part.cd", "=¦==")), ["prog.cd 3:2-5"]);
    assert_eq!(outline(&mut editor)[2], "helper/1: helper([Xs..., ?_A * b])");
    let names = offers(&mut editor, "same¦");
    assert!(
        names.contains(&"max".to_owned()) && !names.iter().any(|name| name == "secret" || name == "xfx"),
        "{names:?}"
    );
}

#[test]
fn a_bundled_module_can_be_opened() {
    let mut editor = editor();
    let place = editor.at("definition", "prog.cd", "¦map(")[0].clone();
    let (uri, line) = (place["uri"].as_str().unwrap(), place["range"]["start"]["line"].as_u64().unwrap());
    let text = std::fs::read_to_string(uri.strip_prefix("file://").unwrap().replace("%20", " ")).unwrap();
    assert!(uri.ends_with("/list.cd") && text.lines().nth(line as usize).unwrap().starts_with("map("));

    editor.messages("prog.cd");
    editor.notify(
        "textDocument/didOpen",
        json!({ "textDocument": { "uri": uri, "languageId": "", "version": 1, "text": text } }),
    );
    let lsp_server::Message::Notification(published) = editor.receive() else { panic!() };
    assert_eq!(published.params["diagnostics"], json!([]));
}

#[test]
fn hover_shows_the_doc_and_the_heads() {
    let mut editor = editor();
    assert_eq!(hover(&mut editor, "¦double(2)"), "<double(N)>\n\nTwice `N`.\n\n<double(0)\ndouble(N)>");
    assert_eq!(hover(&mut editor, "¦total(map"), "<total/2>\n\n<total([X | Xs], N)\ntotal([], N)>");
    assert_eq!(hover(&mut editor, "$¦+"), "<X $+ Y>\n\nThe sum of two integers or two floats.\n\nBuilt in.");
    assert!(hover(&mut editor, "is_¦int").contains("`X` is an integer"));
    assert!(hover(&mut editor, "m¦ap(").contains("From the bundled module `list`"));
    assert_eq!(hover(&mut editor, "pa¦rt"), "Arithmetic.");
    assert_eq!(hover(&mut editor, "[¦X | "), "");
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut editor = editor();
    editor.replace(
        "prog.cd",
        "import list. import part. % so\nf(Left, \"a b\") <=> Left $< wor.\nimport s.\npragma t.\n",
    );
    let names = offers(&mut editor, "wor¦");
    for name in ["Left", "f", "double", "pair", "length", "is_int", "$<=", "$top_level"] {
        assert!(names.iter().any(|offered| offered == name), "{name} is not among {names:?}");
    }
    assert!(!names.iter().any(|name| name == "wor" || name == "import" || name.contains("$list.")), "{names:?}");
    let signs = editor.at("completion", "prog.cd", "$<¦");
    assert_eq!(range(&signs[0]["textEdit"]["range"]), "1:24-26");
    assert_eq!(offers(&mut editor, "import s¦"), ["io", "list", "map", "math", "mutable", "part", "string"]);
    assert!(offers(&mut editor, "pragma t¦").contains(&"test".to_owned()));
    assert!(offers(&mut editor, "% so¦").is_empty() && offers(&mut editor, "a ¦b").is_empty());
}

fn outline(editor: &mut Editor) -> Vec<String> {
    let name = |symbol: &Value| symbol["name"].as_str().unwrap().to_owned();
    let entry = |symbol: &Value| format!("{}: {}", name(symbol), each(&symbol["children"], name).join("; "));
    each(&editor.about("documentSymbol", "prog.cd", json!({})), entry)
}

#[test]
fn the_outline_groups_rules_by_symbol() {
    assert_eq!(
        outline(&mut editor()),
        ["sum/1: sum(Xs)", "total/2: total([X | Xs], N); last @ total([], N)", "test double(2): "]
    );
}

/// The text of each token, its type and the bits of its modifiers.
fn colours(text: &str) -> String {
    let mut editor = Editor::launch(Project::new(""), &[]);
    let legend = editor.initialise(json!({}))["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    editor.open("prog.cd", text);
    let data: Vec<usize> =
        serde_json::from_value(editor.about("semanticTokens/full", "prog.cd", json!({}))["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let tokens = data.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let units: Vec<u16> = text.lines().nth(line).unwrap().encode_utf16().skip(column).take(token[2]).collect();
        format!("{} {}{}", String::from_utf16(&units).unwrap(), legend[token[3]].as_str().unwrap(), token[4])
    });
    tokens.collect::<Vec<_>>().join(", ")
}

#[test]
fn colours_tell_functions_from_data() {
    assert_eq!(
        colours("import list. /* 😀\r\nb */ r @ f(X, \"😀\") <=> var(X) | g(length(X) $+ 1.5). % end\nh(f(1,"),
        "import keyword0, list namespace0, /* 😀 comment0, b */ comment0, r property0, @ operator0, f function1, X variable0, \
         \"😀\" string0, <=> keyword0, var function2, X variable0, | keyword0, g enumMember0, length function2, X variable0, \
         $+ operator2, 1.5 number0, % end comment0, h enumMember0, f function0, 1 number0"
    );
}

#[test]
fn an_unfinished_clause_hides_no_other() {
    for unfinished in ["new(Y) <=> first(hel", "new(Y) <=> first(hel, \"open", "new(Y) <=> first(hel, /* open"] {
        let mut editor = Editor::editing(&format!("first(X) <=> X.\n{unfinished}\nhelper(X) <=> first(\"\", X).\n"));
        assert_eq!(editor.messages("prog.cd").len(), 1);
        assert_eq!(outline(&mut editor), ["first/1: first(X)", "helper/1: helper(X)"]);
        let names = offers(&mut editor, "hel¦");
        assert!(names.contains(&"helper".to_owned()) && names.contains(&"Y".to_owned()), "{names:?}");
        assert_eq!(places(&editor.at("definition", "prog.cd", "¦first(hel")), ["prog.cd 0:0-5"]);
    }
}
