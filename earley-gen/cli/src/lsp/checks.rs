//! Checks the grammars that the open texts are part of: the quick stages on one thread, and then all on another.
//!
//! The threads' queues hold weak pointers. A change replaces a check, so one that has not begun by then never does, and
//! the result of one that has goes nowhere.

use super::document::Document;
use super::report::{Finding, Report, Sets};
use super::workspace::{Documents, Workspace};
use itertools::Itertools;
use std::collections::{BTreeMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock, Weak};
use std::time::{Duration, Instant};
use std::{io, thread};

/// How long the quick diagnostics wait for the others, so that those of a small grammar do not flicker.
const GRACE: Duration = Duration::from_millis(40);

pub struct Checks {
    /// By the paths of their roots.
    current: BTreeMap<PathBuf, Arc<Check>>,
    queue: Sender<Weak<Check>>,
    count: u64,
}

pub struct Check {
    /// It tells this check from all others.
    pub number: u64,
    /// The root first.
    pub files: Vec<Arc<Document>>,
    /// The sets of the last version that had no error.
    pub earlier_sets: Option<Arc<Sets>>,
    paths: HashSet<PathBuf>,
    started: Instant,
    quick: OnceLock<Report>,
    full: OnceLock<Report>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    NothingToShow,
    Quick,
    Done,
}

impl Checks {
    pub fn start() -> io::Result<Self> {
        let slow = worker(|check| {
            let Some(files) = check.upgrade().map(|it| it.files.clone()) else { return };
            let report = catch_unwind(AssertUnwindSafe(|| Report::full(&files, || check.strong_count() > 0)));
            let report = report.unwrap_or_else(|_| Some(Report::crashed(&files)));
            if let Some((report, check)) = report.zip(check.upgrade()) {
                check.full.get_or_init(|| report);
            }
        })?;
        let queue = worker(move |check| {
            // After an error, a build gets no further either.
            if check.upgrade().is_some_and(|it| !it.quick().has_errors()) {
                _ = slow.send(check);
            }
        })?;
        Ok(Self { current: BTreeMap::new(), queue, count: 0 })
    }

    /// Starts a check for each grammar whose files are not those that were last checked.
    pub fn update(&mut self, workspace: &Workspace) {
        let mut earlier = std::mem::take(&mut self.current);
        let open = workspace.open_documents().filter_map(|it| workspace.at(&it.path));
        for root in open.flat_map(|it| roots(workspace, it)).unique_by(|it| &it.path) {
            let files = workspace.grammar_of(root).into_iter().cloned().collect_vec();
            let check = match earlier.remove(&root.path) {
                Some(check) if check.files.iter().map(Arc::as_ptr).eq(files.iter().map(Arc::as_ptr)) => check,
                replaced => self.begin(files, replaced.as_deref()),
            };
            self.current.insert(root.path.clone(), check);
        }
    }

    fn begin(&mut self, files: Vec<Arc<Document>>, replaced: Option<&Check>) -> Arc<Check> {
        let earlier_sets = replaced.and_then(|it| match it.quick.get() {
            Some(quick) if !quick.has_errors() => it.sets().cloned(),
            _ => it.earlier_sets.clone(),
        });
        self.count += 1;
        let (number, started, (quick, full)) = (self.count, Instant::now(), Default::default());
        let paths = files.iter().map(|it| it.path.clone()).collect();
        let check = Arc::new(Check { number, files, earlier_sets, paths, started, quick, full });
        // The threads end only when the queue does.
        _ = self.queue.send(Arc::downgrade(&check));
        check
    }

    /// The checks of the grammars that hold the document, its own first.
    pub fn of(&self, document: &Document) -> Vec<&Check> {
        let holding = self.current.values().filter(|it| it.paths.contains(&document.path));
        holding.map(|it| &**it).sorted_by_key(|it| it.files[0].path != document.path).collect()
    }

    /// What is known to be wrong in a document. It waits for the quick stages, but not for the others.
    pub fn findings(&self, document: &Document) -> Vec<&Finding> {
        let reports = self.of(document).into_iter().map(|it| it.full.get().unwrap_or_else(|| it.quick()));
        let own = reports.flat_map(|it| &it.findings).filter(|it| it.document.path == document.path);
        own.unique_by(|it| (it.span.clone(), &it.fault.message)).sorted_by_key(|it| it.span.start).collect()
    }
}

/// The grammars as which a document is checked. An imported file may use names that only its importers define, so it is
/// a grammar of its own only if it has a `%start`.
fn roots<'w>(workspace: &'w Workspace, document: &'w Arc<Document>) -> Documents<'w> {
    // A missing import hides most other diagnostics. In a file that is not open, no one would see why.
    let is_whole = |top: &Arc<Document>| {
        let mut imports = workspace.grammar_of(top).into_iter().flat_map(|it| it.imports());
        imports.all(|it| workspace.at(&it.path).is_some())
    };
    let mut roots = workspace.tops_over(document);
    roots.retain(|top| top.is_open || is_whole(top));
    let has_start = || {
        !document.is_foreign() && document.index().statements.iter().any(|it| it.directive == Some("start"))
    };
    if roots.is_empty() || roots[0].path != document.path && has_start() {
        roots.insert(0, document);
    }
    roots
}

fn worker(work: impl Fn(Weak<Check>) + Send + 'static) -> io::Result<Sender<Weak<Check>>> {
    let (queue, checks) = mpsc::channel();
    // The limits on nesting assume the stack of a main thread.
    thread::Builder::new().stack_size(8 << 20).spawn(move || checks.into_iter().for_each(work))?;
    Ok(queue)
}

impl Check {
    /// Whichever thread asks first does the work.
    pub fn quick(&self) -> &Report {
        self.quick.get_or_init(|| {
            catch_unwind(AssertUnwindSafe(|| Report::quick(&self.files)))
                .unwrap_or_else(|_| Report::crashed(&self.files))
        })
    }

    /// The best that are known. It waits for the quick stages.
    pub fn sets(&self) -> Option<&Arc<Sets>> {
        self.full.get().and_then(|it| it.sets.as_ref()).or(self.quick().sets.as_ref())
    }

    pub fn progress(&self) -> Progress {
        match self.quick.get() {
            Some(quick) if quick.has_errors() || self.full.get().is_some() => Progress::Done,
            Some(_) if self.started.elapsed() >= GRACE => Progress::Quick,
            _ => Progress::NothingToShow,
        }
    }
}
