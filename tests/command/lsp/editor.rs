//! As much of an editor as the tests need.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::project::{Project, cadmium_gen};

pub struct Editor {
    pub project: Project,
    pub server: Child,
    messages: Receiver<Message>,
    texts: BTreeMap<String, String>,
    /// The latest diagnostics for each URI.
    shown: BTreeMap<String, Value>,
}

impl Editor {
    /// Before `initialize`.
    pub fn launch(project: Project, options: &[&str]) -> Editor {
        let mut command = cadmium_gen(&project.path(""));
        let mut server = command
            .arg("lsp")
            .args(options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).unwrap()).try_for_each(|message| sender.send(message).ok())
        });
        Editor { project, server, messages, texts: BTreeMap::new(), shown: BTreeMap::new() }
    }

    pub fn start(project: Project, options: &[&str]) -> Editor {
        let mut editor = Editor::launch(project, options);
        editor
            .initialise(json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } }));
        editor
    }

    /// With `prog.cd` open, and empty on the disk.
    pub fn editing(text: &str) -> Editor {
        let mut editor = Editor::start(Project::new(""), &[]);
        editor.open("prog.cd", text);
        editor
    }

    pub fn initialise(&mut self, capabilities: Value) -> Value {
        let result =
            self.request("initialize", json!({ "capabilities": capabilities, "rootUri": self.uri("") })).unwrap();
        self.notify("initialized", json!({}));
        result
    }

    pub fn uri(&self, name: &str) -> String {
        let folder = self.project.path("").canonicalize().unwrap();
        format!("file://{}/{}", folder.display(), name.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    fn send(&self, message: impl Into<Message>) {
        message.into().write(&mut self.server.stdin.as_ref().unwrap()).unwrap();
    }

    pub fn notify(&self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters));
    }

    pub fn receive(&mut self) -> Message {
        let message = self.messages.recv_timeout(Duration::from_secs(120)).expect("the server says nothing more");
        if let Message::Notification(Notification { params, .. }) = &message {
            self.shown.insert(params["uri"].as_str().unwrap().to_owned(), params["diagnostics"].clone());
        }
        message
    }

    /// The result, or the code of the error.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, i32> {
        self.send(Request::new(1.into(), method.into(), parameters));
        loop {
            if let Message::Response(response) = self.receive() {
                return response.response_result.map_err(|error| error.code);
            }
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        let document = json!({ "uri": self.uri(name), "languageId": "cadmium", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn replace(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        self.change(name, json!([{ "text": text }]));
    }

    pub fn change(&self, name: &str, changes: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn close(&self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    pub fn about(&mut self, method: &str, name: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{method}"), parameters).unwrap()
    }

    /// Asks at the `¦` of the first place in the file that has the text around it.
    pub fn at(&mut self, method: &str, name: &str, place: &str) -> Value {
        let text = &self.texts[name];
        let before = &text[..text.find(&place.replace('¦', "")).expect(place) + place.find('¦').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        self.about(
            method,
            name,
            json!({ "position": position, "context": { "includeDeclaration": false, "triggerKind": 1 } }),
        )
    }

    /// What is shown for the file once the server has caught up.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.about("documentSymbol", name, json!({}));
        self.shown.get(&self.uri(name)).map_or(Vec::new(), |shown| shown.as_array().unwrap().clone())
    }

    /// The range and the first line of each.
    pub fn messages(&mut self, name: &str) -> Vec<String> {
        let brief = |one: &Value| {
            format!("{} {}", range(&one["range"]), one["message"].as_str().unwrap().lines().next().unwrap())
        };
        self.diagnostics(name).iter().map(brief).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.stdin.take();
        self.server.wait().unwrap();
    }
}

/// `LINE:COLUMN-COLUMN`, from 0.
pub fn range(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

pub fn each(array: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    array.as_array().into_iter().flatten().map(show).collect()
}

/// `FILE LINE:COLUMN-COLUMN` for each.
pub fn places(locations: &Value) -> Vec<String> {
    each(locations, |place| {
        format!("{} {}", place["uri"].as_str().unwrap().rsplit('/').next().unwrap(), range(&place["range"]))
    })
}
