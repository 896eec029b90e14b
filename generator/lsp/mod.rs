//! `cadmium-gen lsp`: a language server on standard input and output.
//!
//! The `workspace` holds the editor's texts, and the `program` that each belongs to, as the compiler's front end
//! leaves it. The `server` keeps those up to date, and the `answers` only read them.

mod answers;
mod back_end;
mod program;
mod roots;
mod server;
mod text;
mod tokens;
mod uri;
mod workspace;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Sender};

use lsp_server::Message;

use crate::diagnostics::Diagnostic;
use crate::pipeline::on_large_stack;
use server::{Event, Server};
pub use workspace::Settings;

/// Serves until the editor says `exit`, or goes away.
pub fn serve(settings: Settings) -> Result<ExitCode, Diagnostic> {
    let (sender, events) = mpsc::channel();
    let compiled = sender.clone();
    let back_end = back_end::start(move |root, report| drop(compiled.send(Event::Compiled(root, report))));
    let reader = std::thread::Builder::new().spawn(move || read_messages(&sender));
    let back_end =
        reader.and(back_end).map_err(|error| Diagnostic::unplaced(format!("cannot start a thread: {error}")))?;
    on_large_stack(move || Server::new(settings, back_end).run(&events))?
        .map_err(|error| Diagnostic::unplaced(format!("cannot write to the editor: {error}")))
}

fn read_messages(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        match Message::read(&mut input) {
            Ok(Some(message)) => drop(events.send(Event::Message(message))),
            // It has no id that could be answered.
            Err(error) if error.kind() == ErrorKind::InvalidData => log(&format!("skipped a message: {error}")),
            Ok(None) | Err(_) => return drop(events.send(Event::Closed)),
        }
    }
}

/// Editors keep what a server writes to standard error.
fn log(line: &str) {
    let _ = writeln!(io::stderr(), "cadmium-gen lsp: {line}");
}
