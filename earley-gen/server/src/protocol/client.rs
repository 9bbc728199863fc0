//! The editor, as a server sees it. This follows the messages that start and end a connection, and those that keep the
//! open texts up to date. The rest are [`Event`]s.

use super::text::{Encoding, Text};
use super::wire::{self, Malformed};
use super::{Params, Refusal};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{
    MessageType, PositionEncodingKind, ServerCapabilities, TextDocumentContentChangeEvent,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::{thread, time::Duration};

/// How long a silence makes an [`Event::Idle`].
const IDLE: Duration = Duration::from_millis(250);

pub struct Client {
    incoming: Receiver<io::Result<Result<Message, Malformed>>>,
    capabilities: ServerCapabilities,
    initialize_params: Params,
    phase: Phase,
    encoding: Encoding,
    texts: BTreeMap<String, OpenText>,
    requests_sent: u64,
}

pub struct OpenText {
    pub text: Text,
    pub version: Option<i64>,
}

pub enum Event {
    /// The editor has been told what the server can do, and may now be sent anything.
    Started,
    /// The text with this URI has been opened or changed.
    Changed(String),
    Closed(String),
    /// It needs [a response](Client::respond).
    Request {
        id: RequestId,
        method: String,
        params: Params,
    },
    /// Nothing has come for a while, or nothing that needs more.
    Idle,
    End(Ending),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// By `shutdown` and `exit`, or as the input has ended.
    Orderly,
    /// By `exit` alone, for which the protocol asks for the exit status 1.
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

impl Client {
    /// The editor at standard input and output. The encoding and the synchronisation are added to `capabilities`.
    pub fn connect(capabilities: ServerCapabilities) -> Self {
        let (sender, incoming) = mpsc::channel();
        // The queue has no bound, so an editor that writes before it reads cannot block both sides.
        thread::spawn(move || {
            let mut input = io::stdin().lock();
            std::iter::from_fn(|| wire::read(&mut input).transpose()).try_for_each(|read| {
                let has_failed = read.is_err();
                sender.send(read).ok().filter(|()| !has_failed)
            })
        });
        let (initialize_params, texts, requests_sent) = Default::default();
        let (phase, encoding) = (Phase::New, Encoding::Utf16);
        Self { incoming, capabilities, initialize_params, phase, encoding, texts, requests_sent }
    }

    pub fn next_event(&mut self) -> io::Result<Event> {
        self.next_event_within(IDLE)
    }

    /// The same for a server that has more to do than wait.
    pub fn next_event_within(&mut self, timeout: Duration) -> io::Result<Event> {
        let message = match self.incoming.recv_timeout(timeout) {
            Ok(read) => read?,
            Err(RecvTimeoutError::Timeout) => return Ok(Event::Idle),
            Err(RecvTimeoutError::Disconnected) => return Ok(Event::End(Ending::Orderly)),
        };
        match message {
            Ok(Message::Request(request)) => return self.take_request(request),
            Ok(Message::Notification(Notification { method, params })) => {
                match self.take_notification(&method, &Params(params)) {
                    Ok(event) => return Ok(event),
                    Err(Refusal { message, .. }) => {
                        let message = format!("`{method}` is ignored: {message}");
                        let params = json!({ "type": MessageType::ERROR, "message": message });
                        wire::notify("window/logMessage", params)?;
                    }
                }
            }
            Ok(Message::Response(_)) => {}
            Err(Malformed { id, refusal }) => wire::respond(id, Err(refusal))?,
        }
        Ok(Event::Idle)
    }

    /// Whether it is between `initialize` and `shutdown`.
    pub fn is_running(&self) -> bool {
        self.phase == Phase::Running
    }

    /// Whether the editor has the capability at this JSON pointer.
    pub fn supports(&self, pointer: &str) -> bool {
        self.initialize_params.get(&format!("/capabilities{pointer}")).unwrap_or(false)
    }

    pub fn initialize_params(&self) -> &Params {
        &self.initialize_params
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The open texts, by their URIs.
    pub fn texts(&self) -> &BTreeMap<String, OpenText> {
        &self.texts
    }

    pub fn respond(&self, id: RequestId, outcome: Result<Value, Refusal>) -> io::Result<()> {
        wire::respond(json!(id), outcome)
    }

    pub fn publish(&self, uri: &str, diagnostics: &[Value]) -> io::Result<()> {
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = self.texts.get(uri).and_then(|open| open.version) {
            params["version"] = version.into();
        }
        wire::notify("textDocument/publishDiagnostics", params)
    }

    pub fn show_error(&self, message: &str) -> io::Result<()> {
        wire::notify("window/showMessage", json!({ "type": MessageType::ERROR, "message": message }))
    }

    /// Sends a request that has no parameters, and whose response does not matter.
    pub fn request(&mut self, method: &str) -> io::Result<()> {
        self.requests_sent += 1;
        let id = format!("earley-{}", self.requests_sent);
        wire::send(&json!({ "jsonrpc": "2.0", "id": id, "method": method }))
    }

    fn take_request(&mut self, Request { id, method, params }: Request) -> io::Result<Event> {
        let refused = |code, message| (Err(Refusal::new(code, message)), Event::Idle);
        let (outcome, event) = match (self.phase, &*method) {
            (Phase::New, "initialize") => (Ok(self.initialize(Params(params))), Event::Started),
            (Phase::New, _) => refused(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Phase::Running, "initialize") => {
                refused(ErrorCode::InvalidRequest, "`initialize` has come before")
            }
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                (Ok(Value::Null), Event::Idle)
            }
            (Phase::Running, _) => return Ok(Event::Request { id, method, params: Params(params) }),
            (Phase::ShutDown, _) => refused(ErrorCode::InvalidRequest, "only `exit` can follow `shutdown`"),
        };
        self.respond(id, outcome)?;
        Ok(event)
    }

    fn initialize(&mut self, params: Params) -> Value {
        let offered: Vec<&str> = params.get("/capabilities/general/positionEncodings").unwrap_or_default();
        let (encoding, kind) = match offered.contains(&"utf-8") {
            true => (Encoding::Utf8, PositionEncodingKind::UTF8),
            false => (Encoding::Utf16, PositionEncodingKind::UTF16),
        };
        let change = Some(TextDocumentSyncKind::INCREMENTAL);
        let sync = TextDocumentSyncOptions { open_close: Some(true), change, ..Default::default() };
        self.capabilities.text_document_sync = Some(sync.into());
        self.capabilities.position_encoding = Some(kind);
        (self.phase, self.encoding, self.initialize_params) = (Phase::Running, encoding, params);
        let server = json!({ "name": "earley", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": self.capabilities, "serverInfo": server })
    }

    fn take_notification(&mut self, method: &str, params: &Params) -> Result<Event, Refusal> {
        let version = params.get("/textDocument/version").ok();
        Ok(match (self.phase, method) {
            (Phase::ShutDown, "exit") => Event::End(Ending::Orderly),
            (_, "exit") => Event::End(Ending::Abrupt),
            (Phase::Running, "textDocument/didOpen") => {
                let (uri, text) =
                    (params.uri()?, Text::new(params.get("/textDocument/text")?, self.encoding));
                self.texts.insert(uri.to_owned(), OpenText { text, version });
                Event::Changed(uri.to_owned())
            }
            (Phase::Running, "textDocument/didChange") => {
                let uri = params.uri()?;
                let changes: Vec<TextDocumentContentChangeEvent> = params.get("/contentChanges")?;
                let open = self.texts.get_mut(uri).ok_or_else(|| Refusal::not_open(uri))?;
                changes.into_iter().for_each(|change| open.text.apply(change));
                open.version = version;
                Event::Changed(uri.to_owned())
            }
            (Phase::Running, "textDocument/didClose") => {
                let uri = params.uri()?;
                self.texts.remove(uri).ok_or_else(|| Refusal::not_open(uri))?;
                Event::Closed(uri.to_owned())
            }
            _ => Event::Idle,
        })
    }
}
