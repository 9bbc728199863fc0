//! A text that is read with a user's scanner.
//!
//! Only the automaton knows a node before the text ends, so it always goes first. Once it has cut the text into tokens,
//! all else can take those as given.

use super::{Attempt, Input};
use crate::base::ids::NO_MATCH;
use crate::budget::Work;
use crate::error::{Error, ErrorKind};
use crate::forest::{Findings, Form};
use crate::lexer::{Lexeme, Stage};
use crate::lr::{Driver, Goal, Outcome, WITH_SCANNER};
use crate::prefix::{TAIL, before_empty_tokens, before_tail};
use crate::scanner::ScannerHost;
use crate::tables::Tables;
use crate::tree::{Buffers, Entry, leaves};
use alloc::vec::Vec;

const UNSETTLED: &str =
    "from here on it takes the whole text to tell its readings apart, as it does with a cyclic rule";

pub(crate) struct Scanned<'a, 'h> {
    /// Its lexer asks the `host`.
    pub input: Input<'a>,
    pub host: &'a ScannerHost<'h>,
}

/// What the automaton has made of the text.
enum Run {
    /// A reading, and the end of the text as the lexer refined it.
    Accepted { entries: Vec<Entry>, end: Lexeme, has_doubts: bool },
    /// The start of the tree, which need not be read again.
    Stopped(Vec<Entry>),
    /// The chart must read the text. The scanner watches no nodes.
    Unsettled,
}

impl<'a, 'h> Scanned<'a, 'h> {
    pub fn new(mut input: Input<'a>, host: &'a ScannerHost<'h>) -> Self {
        input.lexer.hosted.host = Some(host);
        Self { input, host }
    }

    pub fn parse(&self) -> Result<Vec<Entry>, Error> {
        match self.attempt(None)? {
            Attempt::Tree(entries) => Ok(entries),
            Attempt::Stopped(settled) => Err(self.error_after(&settled)),
        }
    }

    pub fn readings(&self) -> Result<Form, Error> {
        match self.run()? {
            Run::Accepted { entries, end, .. } => self.with_tokens(&entries, end, |given| given.readings()),
            Run::Stopped(settled) => Err(self.error_after(&settled)),
            Run::Unsettled => self.input.graph().map(Form::Graph),
        }
    }

    /// As [`Input::attempt`], but of a text that is no sentence it gives only the entries that are settled.
    pub fn attempt(&self, findings: Option<&mut Findings>) -> Result<Attempt, Error> {
        match self.run()? {
            Run::Accepted { entries, has_doubts: false, .. } => Ok(Attempt::Tree(entries)),
            Run::Accepted { entries, end, .. } => {
                match self.with_tokens(&entries, end, |given| given.attempt(Buffers::default(), findings))? {
                    Attempt::Tree(mut picked) => {
                        self.host.retell(&mut picked);
                        Ok(Attempt::Tree(picked))
                    }
                    Attempt::Stopped(_) => Err(self.contradiction(end.start)),
                }
            }
            Run::Stopped(settled) => Ok(Attempt::Stopped(settled)),
            Run::Unsettled => super::by_chart(&self.input, None, &mut Work::default(), findings),
        }
    }

    fn drive(&self, tables: &'a Tables) -> Result<(Driver<'a>, Outcome), Error> {
        let Input { program, entry, budget, ref lexer, .. } = self.input;
        let (lexer, tree) = ((lexer.afresh(), WITH_SCANNER), self.input.builder(Buffers::default()));
        let mut driver = Driver::new(tables, lexer, tree, program.parts.automaton, Goal::Preferred, budget);
        let state = driver.enter(entry);
        let outcome = driver.run_scanned(self.host, state, |_, _| {})?;
        self.host.check().map(|()| (driver, outcome))
    }

    fn run(&self) -> Result<Run, Error> {
        let program = self.input.program;
        if let Some(resolved) = &program.tables.resolved {
            if let (Driver { machine, doubts, .. }, Outcome::Accepted) = self.drive(resolved)? {
                let (entries, end) = (machine.tree.entries, machine.lexer.current);
                return Ok(Run::Accepted { entries, end, has_doubts: !doubts.is_empty() });
            }
            self.host.history.borrow_mut().cut(Stage(0));
            self.host.has_wavered.set(false);
        }
        if program.tables.automaton.entry_state.is_empty() {
            return self.leave_to_chart(0, "the grammar is too large for an automaton");
        }
        let (driver, outcome) = self.drive(&program.tables)?;
        let (tree, end) = (driver.machine.tree, driver.machine.lexer.current);
        // A gate may have let a token through that the scanner then took back.
        let may_pass_gates = self.host.has_wavered.get() && program.tables.rules.is_refined();
        match outcome {
            Outcome::Accepted => {
                Ok(Run::Accepted { entries: tree.entries, end, has_doubts: !driver.doubts.is_empty() })
            }
            // The forks also give up where no token matches.
            Outcome::Unsettled if end.token != NO_MATCH || !self.host.watches_nodes() => {
                self.leave_to_chart(tree.last_end, UNSETTLED)
            }
            _ => {
                self.host.is_unsettled.set(outcome == Outcome::Unsettled);
                let trusted = if may_pass_gates { &[] } else { before_tail(&tree.entries, TAIL) };
                let settled = before_empty_tokens(trusted).to_vec();
                self.host.history.borrow_mut().flat.entries = tree.entries;
                Ok(Run::Stopped(settled))
            }
        }
    }

    fn leave_to_chart(&self, at: u32, reason: &str) -> Result<Run, Error> {
        if self.host.watches_nodes() {
            let (text, what) = (self.input.lexer.text, "a scanner cannot be told of nodes past this limit");
            return Err(Error::limit(text, at as usize, format_args!("{what}: {reason}")));
        }
        self.host.history.borrow_mut().cut(Stage(0));
        Ok(Run::Unsettled)
    }

    /// Reads the leaves of `entries` as a user's own tokens.
    fn with_tokens<T>(&self, entries: &[Entry], end: Lexeme, read: impl FnOnce(&Input<'_>) -> T) -> T {
        let lexemes: Vec<Lexeme> = leaves(entries).chain([end]).collect();
        read(&Input { lexer: self.input.program.lexer(self.input.lexer.text, Some(&lexemes)), ..self.input })
    }

    fn error_after(&self, settled: &[Entry]) -> Error {
        let last_end = || self.host.history.borrow().flat.entries.last().map_or(0, |it| it.end);
        self.input.first_error(settled, Some(&|| self.contradiction(last_end())))
    }

    /// The error for a text whose tokens make a sentence on one reading of them, and not on another.
    pub fn contradiction(&self, at: u32) -> Error {
        if self.host.is_unsettled.get()
            && let Err(limit) = self.leave_to_chart(at, UNSETTLED)
        {
            return limit;
        }
        let message = "the scanner's answers contradict each other here".into();
        Error::new(ErrorKind::InvalidToken, self.input.lexer.text, at as usize..at as usize, message)
    }
}
