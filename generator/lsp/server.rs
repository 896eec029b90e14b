//! The conversation with the editor.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, Sender};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{self as protocol, Uri};
use serde_json::{Value, json};

use super::answers::{Subject, colours, completion, hover, messages, navigation, outline};
use super::back_end::Order;
use super::text::{Encoding, Text};
use super::workspace::{Document, Settings, Workspace, path_of};
use crate::diagnostics::Report;

pub enum Event {
    Message(Message),
    /// The back end has refused the program of this root.
    Compiled(PathBuf, Report),
    Closed,
}

#[derive(PartialEq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

pub struct Server {
    phase: Phase,
    editor: protocol::ClientCapabilities,
    workspace: Workspace,
    back_end: Sender<Order>,
    /// What the editor shows for each file that has messages.
    published: BTreeMap<PathBuf, (Uri, Vec<protocol::Diagnostic>)>,
}

type Outcome = Result<Value, (ErrorCode, String)>;

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// Reads the parameters of a request, and writes its result.
fn answer<R: asked::Request>(request: Request, result: impl FnOnce(R::Params) -> R::Result) -> Outcome {
    let parameters =
        serde_json::from_value(request.params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    Ok(json!(result(parameters)))
}

fn heed<N: told::Notification>(notification: Notification, action: impl FnOnce(N::Params)) {
    serde_json::from_value(notification.params)
        .map_or_else(|error| super::log(&format!("skipped `{}`: {error}", N::METHOD)), action);
}

impl Server {
    pub fn new(settings: Settings, back_end: Sender<Order>) -> Server {
        let (editor, published) = Default::default();
        Server { phase: Phase::Starting, editor, workspace: Workspace::new(settings), back_end, published }
    }

    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<ExitCode> {
        loop {
            // Edits that have arrived together are analysed together.
            let event = match events.try_recv() {
                Ok(event) => event,
                Err(_) => self.refresh().map(|()| events.recv().unwrap_or(Event::Closed))?,
            };
            match event {
                Event::Message(Message::Request(request)) => {
                    self.refresh()?;
                    let id = request.id.clone();
                    send(match self.request(request) {
                        Ok(result) => Response { id, response_result: Ok(result) },
                        Err((code, message)) => Response::new_err(id, code as i32, message),
                    })?;
                }
                Event::Message(Message::Notification(notification)) if notification.method != told::Exit::METHOD => {
                    if self.phase == Phase::Running {
                        self.notification(notification)?;
                    }
                }
                Event::Message(Message::Response(_)) => {}
                Event::Compiled(root, report) => {
                    self.refresh()?;
                    self.workspace.programs.entry(root).and_modify(|program| program.adopt(report));
                    self.publish(&[])?;
                }
                Event::Message(Message::Notification(_)) | Event::Closed => {
                    return Ok(ExitCode::from(u8::from(self.phase != Phase::ShutDown)));
                }
            }
        }
    }

    fn request(&mut self, request: Request) -> Outcome {
        match (&self.phase, request.method.as_str()) {
            (Phase::Starting, asked::Initialize::METHOD) => {
                answer::<asked::Initialize>(request, |offer| self.initialise(offer))
            }
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".to_owned())),
            (Phase::ShutDown, method) | (_, method @ asked::Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("`{method}` comes too late")))
            }
            (_, asked::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => self.question(request),
        }
    }

    fn question(&self, request: Request) -> Outcome {
        let subject = |document: &protocol::TextDocumentIdentifier| Subject::new(&self.workspace, &document.uri);
        match request.method.as_str() {
            asked::HoverRequest::METHOD => answer::<asked::HoverRequest>(request, |question| {
                let at = question.text_document_position_params;
                hover::hover(&subject(&at.text_document)?, at.position)
            }),
            asked::GotoDefinition::METHOD => answer::<asked::GotoDefinition>(request, |question| {
                let at = question.text_document_position_params;
                navigation::definitions(&subject(&at.text_document)?, at.position).map(Into::into)
            }),
            asked::References::METHOD => answer::<asked::References>(request, |question| {
                let at = question.text_document_position;
                navigation::references(&subject(&at.text_document)?, at.position, question.context.include_declaration)
            }),
            asked::Completion::METHOD => answer::<asked::Completion>(request, |question| {
                let at = question.text_document_position;
                Some(completion::complete(&subject(&at.text_document)?, at.position).into())
            }),
            asked::DocumentSymbolRequest::METHOD => answer::<asked::DocumentSymbolRequest>(request, |question| {
                let is_nested = || {
                    self.editor.text_document.as_ref()?.document_symbol.as_ref()?.hierarchical_document_symbol_support
                };
                outline::outline(&subject(&question.text_document)?, is_nested() == Some(true))
            }),
            asked::SemanticTokensFullRequest::METHOD => {
                answer::<asked::SemanticTokensFullRequest>(request, |question| {
                    Some(colours::colours(&subject(&question.text_document)?).into())
                })
            }
            asked::CodeActionRequest::METHOD => answer::<asked::CodeActionRequest>(request, |question| {
                let wants_fixes =
                    question.context.only.is_none_or(|kinds| kinds.contains(&protocol::CodeActionKind::QUICKFIX));
                Some(messages::actions(&subject(&question.text_document).filter(|_| wants_fixes)?, question.range))
            }),
            method => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }

    fn initialise(&mut self, offer: protocol::InitializeParams) -> protocol::InitializeResult {
        #[expect(deprecated, reason = "older editors name their folder only there")]
        let folders = offer.workspace_folders.into_iter().flatten().map(|folder| folder.uri).chain(offer.root_uri);
        self.workspace.folders = folders.map(|folder| path_of(&folder)).collect();
        self.workspace.folders.dedup();
        let encodings = offer.capabilities.general.as_ref().and_then(|general| general.position_encodings.as_deref());
        self.workspace.encoding = Encoding::choose(encodings.unwrap_or_default());
        (self.phase, self.editor) = (Phase::Running, offer.capabilities);

        let sync = protocol::TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(protocol::TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let full = Some(protocol::SemanticTokensFullOptions::Bool(true));
        let trigger_characters = Some(vec!["$".to_owned()]);
        let capabilities = protocol::ServerCapabilities {
            position_encoding: Some(self.workspace.encoding.kind()),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(protocol::OneOf::Left(true)),
            references_provider: Some(protocol::OneOf::Left(true)),
            document_symbol_provider: Some(protocol::OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            completion_provider: Some(protocol::CompletionOptions { trigger_characters, ..Default::default() }),
            semantic_tokens_provider: Some(
                protocol::SemanticTokensOptions { legend: colours::legend(), full, ..Default::default() }.into(),
            ),
            ..Default::default()
        };
        let (name, version) = (env!("CARGO_PKG_NAME").to_owned(), Some(env!("CARGO_PKG_VERSION").to_owned()));
        protocol::InitializeResult { capabilities, server_info: Some(protocol::ServerInfo { name, version }) }
    }

    fn notification(&mut self, notification: Notification) -> io::Result<()> {
        let workspace = &mut self.workspace;
        match notification.method.as_str() {
            told::Initialized::METHOD => return self.watch_files(),
            told::DidOpenTextDocument::METHOD => heed::<told::DidOpenTextDocument>(notification, |opened| {
                let protocol::TextDocumentItem { uri, version, text, .. } = opened.text_document;
                let (path, text) = (path_of(&uri), Text::new(&text, workspace.encoding));
                workspace.documents.insert(path.clone(), Document { uri, version, text });
                workspace.edited.insert(path);
                workspace.is_rearranged = true;
            }),
            told::DidChangeTextDocument::METHOD => heed::<told::DidChangeTextDocument>(notification, |changed| {
                let path = path_of(&changed.text_document.uri);
                let Some(document) = workspace.documents.get_mut(&path) else { return };
                changed.content_changes.iter().for_each(|change| document.text.edit(change.range, &change.text));
                document.version = changed.text_document.version;
                workspace.edited.insert(path);
            }),
            told::DidCloseTextDocument::METHOD => heed::<told::DidCloseTextDocument>(notification, |closed| {
                workspace.documents.retain(|_, document| document.uri != closed.text_document.uri);
                workspace.is_rearranged = true;
            }),
            told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => workspace.is_rearranged = true,
            _ => {}
        }
        Ok(())
    }

    /// Asks to be told when an imported file changes behind the editor's back.
    fn watch_files(&self) -> io::Result<()> {
        let can_watch = || self.editor.workspace.as_ref()?.did_change_watched_files?.dynamic_registration;
        if can_watch() != Some(true) {
            return Ok(());
        }
        let (method, watchers) = (told::DidChangeWatchedFiles::METHOD, json!([{ "globPattern": "**/*.{cd,acd}" }]));
        let wanted = json!({ "registrations": [{ "id": "files", "method": method, "registerOptions": { "watchers": watchers } }] });
        send(Request::new(0.into(), asked::RegisterCapability::METHOD.to_owned(), wanted))
    }

    fn refresh(&mut self) -> io::Result<()> {
        let edited: Vec<PathBuf> = self.workspace.edited.iter().cloned().collect();
        if edited.is_empty() && !self.workspace.is_rearranged {
            return Ok(());
        }
        // Should the back end have died, the front end's messages are still worth having.
        self.workspace.refresh().into_iter().for_each(|order| drop(self.back_end.send(order)));
        self.publish(&edited)
    }

    /// Sends the messages of the edited files, and then of the others whose messages have changed.
    fn publish(&mut self, edited: &[PathBuf]) -> io::Result<()> {
        let mut messages = messages::by_file(&self.workspace);
        let mut paths: Vec<PathBuf> =
            edited.iter().chain(messages.keys()).chain(self.published.keys()).cloned().collect();
        paths.sort_by_cached_key(|path| (!edited.contains(path), path.clone()));
        paths.dedup();
        for path in paths {
            let (diagnostics, before) = (messages.remove(&path).unwrap_or_default(), self.published.remove(&path));
            let is_news = edited.contains(&path) || before.as_ref().is_none_or(|(_, shown)| *shown != diagnostics);
            let document = self.workspace.documents.get(&path);
            let known = document.map(|document| document.uri.clone()).or(before.map(|(uri, _)| uri));
            let Some(uri) = known.or_else(|| self.workspace.uri(&path)) else { continue };
            if is_news {
                let version = document.map(|document| document.version);
                let news = protocol::PublishDiagnosticsParams::new(uri.clone(), diagnostics.clone(), version);
                send(Notification::new(told::PublishDiagnostics::METHOD.to_owned(), news))?;
            }
            self.published.extend((!diagnostics.is_empty()).then_some((path, (uri, diagnostics))));
        }
        Ok(())
    }
}
