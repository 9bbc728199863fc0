//! A server whose grammar is read from files, and read again when they change.
//!
//! It looks at the files before each message, and now and then between messages. So it needs no help from the editor or
//! the system, and no answer comes from a grammar that was replaced before the question was asked.

use crate::language::Language;
use crate::protocol::{Client, Ending, Event};
use crate::roles::Roles;
use crate::session::{Session, capabilities};
use earley_runtime::Parser;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Where a grammar comes from. This crate does not know the generator.
pub trait Source {
    type Grammar;
    type Error: std::fmt::Display;

    /// All that `load` would read now.
    fn files(&self) -> Vec<PathBuf>;
    fn load(&self) -> Result<Self::Grammar, Self::Error>;
    fn parser<'g>(&self, grammar: &'g Self::Grammar) -> Parser<'g>;
}

/// The contents of some files, or `None` for one that cannot be read. Times and sizes would miss a quick second change.
#[derive(PartialEq, Eq)]
struct Snapshot(Vec<(PathBuf, Option<Vec<u8>>)>);

/// Serves on standard input and output. The file of `roles` need not exist. Only the first load can end this with an
/// error: after that, the last grammar that loaded stays in use.
pub fn serve_reloading<S: Source>(source: &S, roles: &Path) -> Result<io::Result<Ending>, S::Error> {
    // Before the load, so that a change during it is not missed.
    let seen = Snapshot::of(source.files(), roles);
    let grammar = source.load()?;
    Ok(Watcher { source, roles, seen, is_broken: false }.serve(grammar))
}

struct Watcher<'s, S> {
    source: &'s S,
    roles: &'s Path,
    seen: Snapshot,
    is_broken: bool,
}

impl<S: Source> Watcher<'_, S> {
    fn serve(mut self, mut grammar: S::Grammar) -> io::Result<Ending> {
        let mut client = Client::connect(capabilities());
        let mut event = loop {
            match client.next_event()? {
                Event::End(ending) => return Ok(ending),
                Event::Started => break Event::Started,
                _ => {}
            }
        };
        loop {
            let mut session = Session::new(self.language(&grammar, &client)?, &client)?;
            let next = loop {
                if let Some(ending) = session.handle(&client, event)? {
                    return Ok(ending);
                }
                event = client.next_event()?;
                if let Some(next) = self.reload(&client)? {
                    break next;
                }
            };
            drop(session);
            grammar = next;
            // The new session starts by reading all open texts.
            if matches!(event, Event::Changed(_)) {
                event = Event::Idle;
            }
            if client.supports("/workspace/semanticTokens/refreshSupport") {
                client.request("workspace/semanticTokens/refresh")?;
            }
        }
    }

    /// Wrong lines of the roles are shown and left out, so that renaming a rule does not hold the grammar back.
    fn language<'g>(&self, grammar: &'g S::Grammar, client: &Client) -> io::Result<Language<'g>> {
        let parser = self.source.parser(grammar);
        let text = String::from_utf8_lossy(self.seen.roles());
        let (roles, errors) = Roles::read(parser, &text);
        let errors: Vec<_> =
            errors.iter().map(|error| format!("{}: {error}", self.roles.display())).collect();
        if !errors.is_empty() {
            client.show_error(&errors.join("\n"))?;
        }
        Ok(Language { roles, ..Language::new(parser) })
    }

    /// The new grammar, if the files have changed and make one.
    fn reload(&mut self, client: &Client) -> io::Result<Option<S::Grammar>> {
        // An import that is missing is not among the files, until it appears.
        if !client.is_running() || !self.is_broken && self.seen.is_current() {
            return Ok(None);
        }
        let now = Snapshot::of(self.source.files(), self.roles);
        if now == self.seen {
            return Ok(None);
        }
        self.seen = now;
        let loaded = self.source.load();
        self.is_broken = loaded.is_err();
        if let Err(error) = &loaded {
            client.show_error(&format!(
                "The grammar does not load, so the last one that did stays in use.\n{error}"
            ))?;
        }
        Ok(loaded.ok())
    }
}

impl Snapshot {
    fn of(grammar: Vec<PathBuf>, roles: &Path) -> Self {
        let paths = [roles.to_owned()].into_iter().chain(grammar);
        Self(paths.map(|path| (path.clone(), read(&path))).collect())
    }

    fn roles(&self) -> &[u8] {
        self.0[0].1.as_deref().unwrap_or_default()
    }

    fn is_current(&self) -> bool {
        self.0.iter().all(|(path, contents)| read(path) == *contents)
    }
}

/// Opening a pipe would wait for its writer.
fn read(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| fs::read(path).ok())?
}
