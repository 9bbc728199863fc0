//! Tells the editor the diagnostics of the open texts and of the files that they import, as the checks find them.

use super::checks::{Checks, Progress};
use super::workspace::Workspace;
use earley_server::__private::Client;
use itertools::Itertools;
use serde_json::Value;
use std::collections::HashMap;
use std::io;

#[derive(Default)]
pub struct Publisher {
    /// By URI.
    shown: HashMap<String, Shown>,
    is_waiting: bool,
}

#[derive(Default)]
struct Shown {
    /// The numbers of the checks that they come from, and how far each had got.
    checks: Vec<u64>,
    progress: Vec<Progress>,
    diagnostics: Vec<Value>,
}

impl Publisher {
    /// Whether a check had more to tell, at the last look.
    pub fn is_waiting(&self) -> bool {
        self.is_waiting
    }

    /// Sends what is new. The checks must be up to date, so that nothing is said of an older text.
    pub fn publish(&mut self, client: &Client, workspace: &Workspace, checks: &Checks) -> io::Result<()> {
        let mut earlier = std::mem::take(&mut self.shown);
        self.is_waiting = false;
        for document in
            workspace.open_documents().flat_map(|it| workspace.grammar_of(it)).unique_by(|it| &it.uri)
        {
            let mut shown = earlier.remove(&document.uri).unwrap_or_default();
            let (numbers, progress): (Vec<_>, Vec<_>) =
                checks.of(document).iter().map(|it| (it.number, it.progress())).unzip();
            self.is_waiting |= progress.iter().any(|&it| it != Progress::Done);
            let is_new = numbers != shown.checks;
            if (is_new || progress != shown.progress) && !progress.contains(&Progress::NothingToShow) {
                let diagnostics = checks.findings(document).iter().map(|it| it.to_diagnostic()).collect_vec();
                // Each version of an open text gets an answer, even the same one.
                if is_new && document.is_open || diagnostics != shown.diagnostics {
                    client.publish(&document.uri, &diagnostics)?;
                }
                shown = Shown { checks: numbers, progress, diagnostics };
            }
            self.shown.insert(document.uri.clone(), shown);
        }
        let mut stale = earlier.iter().filter(|(_, shown)| !shown.diagnostics.is_empty());
        stale.try_for_each(|(uri, _)| client.publish(uri, &[]))
    }

    pub fn clear(&mut self, client: &Client, uri: &str) -> io::Result<()> {
        self.shown.remove(uri);
        client.publish(uri, &[])
    }
}
