//! A language server for grammar files.
//!
//! Requests are answered from each file's [index](index), which needs only its lexemes. The generator's stages run on
//! other threads, as [checks](checks), and their diagnostics are published when they are ready.

// From the bottom. Each uses only those before it.
mod uri;

mod index;

mod document;

mod disk;

mod workspace;

mod report;

mod checks;

mod publisher;

mod features;

use checks::Checks;
use earley_server::__private::{Client, Ending, Event, Params, Refusal};
use features::{Needs, Subject};
use publisher::Publisher;
use serde_json::Value;
use std::io;
use std::time::{Duration, Instant};
use workspace::Workspace;

/// How often the files that are not open are looked at.
const DISK_INTERVAL: Duration = Duration::from_millis(250);
/// How often the checks are looked at while one is running.
const CHECK_INTERVAL: Duration = Duration::from_millis(4);

struct Session {
    workspace: Workspace,
    checks: Checks,
    publisher: Publisher,
    /// When the checks were last brought up to date. `None` if a text has changed since.
    updated: Option<Instant>,
}

/// Serves on standard input and output, until the editor says `exit` or goes away.
pub fn serve() -> io::Result<Ending> {
    let (mut client, mut session) = (Client::connect(features::capabilities()), None::<Session>);
    loop {
        let timeout = session.as_ref().map_or(DISK_INTERVAL, Session::timeout);
        match (client.next_event_within(timeout)?, &mut session) {
            (Event::End(ending), _) => return Ok(ending),
            (Event::Started, _) => session = Some(Session::new(&client)?),
            (_, _) if !client.is_running() => session = None,
            (event, Some(session)) => session.handle(&client, event)?,
            (_, None) => {}
        }
    }
}

impl Session {
    fn new(client: &Client) -> io::Result<Self> {
        let (workspace, checks) = (Workspace::new(client), Checks::start()?);
        Ok(Self { workspace, checks, publisher: Publisher::default(), updated: None })
    }

    /// How long to wait for a message before doing what is due. So a burst of changes is checked once.
    fn timeout(&self) -> Duration {
        match self.updated {
            None => Duration::ZERO,
            Some(_) if self.publisher.is_waiting() => CHECK_INTERVAL,
            Some(_) => DISK_INTERVAL,
        }
    }

    fn handle(&mut self, client: &Client, event: Event) -> io::Result<()> {
        match event {
            Event::Changed(uri) => {
                self.workspace.open(&uri, client.texts()[&uri].text.clone());
                self.updated = None;
                return Ok(());
            }
            Event::Closed(uri) => {
                self.workspace.close(&uri);
                self.updated = None;
                return self.publisher.clear(client, &uri);
            }
            Event::Request { id, method, params } => {
                client.respond(id, self.answer(client, &method, &params))?
            }
            Event::Started | Event::Idle | Event::End(_) => {}
        }
        if self.updated.is_none_or(|time| time.elapsed() >= DISK_INTERVAL) {
            self.workspace.refresh();
            self.update_checks();
        }
        self.publisher.publish(client, &self.workspace, &self.checks)
    }

    fn update_checks(&mut self) {
        self.checks.update(&self.workspace);
        self.updated = Some(Instant::now());
    }

    fn answer(&mut self, client: &Client, method: &str, params: &Params) -> Result<Value, Refusal> {
        let (needs, answer) = features::find(method).ok_or_else(|| Refusal::unknown_method(method))?;
        if needs == Needs::Importers {
            self.workspace.expect_new_files();
        }
        self.workspace.refresh();
        if needs == Needs::Checks {
            self.update_checks();
        }
        let (Self { workspace, checks, .. }, uri) = (&*self, params.uri()?);
        let document = workspace.opened(uri).ok_or_else(|| Refusal::not_open(uri))?;
        answer(&Subject { client, workspace, checks, document, params })
    }
}
