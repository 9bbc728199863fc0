//! Recovers with a user's scanner.
//!
//! The reader builds no nodes. So after each repair the automaton takes the mended tokens, and runs on to the next error.
//! The reader then finds in the scanner's history all that was declared on the way.

use super::{Mended, Recovery, recover_after};
use crate::engine::{Attempt, Input, Scanned};
use crate::error::Error;
use crate::forest::Findings;
use crate::lexer::{Lexeme, Lexer, Progress, Stage};
use crate::lr::{Driver, Goal, WITH_SCANNER};
use crate::machine::Frame;
use crate::prefix::{MoveKind, Reader, last_token};
use crate::scanner::{Cue, Role, ScannerHost};
use crate::tree::{Builder, Entry, leaves};
use alloc::vec::Vec;

/// The automaton may copy this many frames and write this many entries, and more for each token of the mended text.
/// Past that it does not run after every repair, which keeps the time linear.
const BASE_WORK: usize = 1 << 22;
const WORK_PER_CUE: usize = 256;

/// A snapshot is taken this many tokens before the end of the script, as a conflict near the end looks past it.
const MARGIN: usize = 32;

pub(crate) fn recover_scanned(scanned: &Scanned<'_, '_>, recovery: Recovery) -> Result<Mended, Error> {
    let (Scanned { input, host }, mut findings) = (scanned, Findings::default());
    let settled = match scanned.attempt(Some(&mut findings))? {
        Attempt::Tree(entries) => return Ok(Mended::sound(entries, findings)),
        Attempt::Stopped(settled) => settled,
    };
    // `Minimal` reads the text from its start.
    let settled = if recovery == Recovery::Minimal { Vec::new() } else { settled };
    let stopped_at = host.history.borrow().flat.entries.last().map_or(0, |entry| entry.end);
    let mut follower = Follower::new(input, host, &settled);
    let mut mended =
        recover_after(input, recovery, settled, Some(&mut |reader, lexer| follower.follow(reader, lexer)))?;
    if mended.errors.is_empty() {
        return Err(scanned.contradiction(stopped_at));
    }
    host.retell(&mut mended.entries);
    Ok(mended)
}

/// The automaton between two tokens of the script, where nothing that it has done depends on the text after the script.
#[derive(Default)]
struct Snapshot {
    /// They are empty before the first token.
    frames: Vec<Frame>,
    state: u32,
    mark: usize,
    /// The next token may give it a label.
    last_entry: Option<Entry>,
    stage: Stage,
    /// The index of the next cue.
    cue: usize,
}

struct Follower<'a, 'h> {
    input: &'a Input<'a>,
    host: &'a ScannerHost<'h>,
    snapshot: Snapshot,
    /// How many moves of the reader's trail are in the script.
    copied: usize,
    /// The reader's position after the last repair that was followed.
    last_position: Option<u32>,
    work: usize,
}

impl<'a, 'h> Follower<'a, 'h> {
    fn new(input: &'a Input<'a>, host: &'a ScannerHost<'h>, settled: &[Entry]) -> Self {
        let (history, rules) = (host.history.borrow(), &input.program.tables.rules);
        let (mut given, mut end) = (history.tokens_from(Stage(0)).peekable(), input.lexer.first_position());
        let mut cues = Vec::new();
        for lexeme in leaves(if host.watches_nodes() { settled } else { &[] }) {
            let written = Lexeme { token: rules.base(lexeme.token), ..lexeme };
            let is_from_scanner = given.next_if(|next| next.0 == written).is_some();
            cues.push(Cue { lexeme, position: end, role: Role::Read, is_from_scanner });
            end = lexeme.end;
        }
        host.script.borrow_mut().cues = cues;
        Self { input, host, snapshot: Snapshot::default(), copied: 0, last_position: None, work: 0 }
    }

    fn follow<'r>(&mut self, reader: &mut Reader<'r>, lexer: &mut Lexer<'r>) -> Result<(), Error> {
        self.host.check()?;
        if !self.host.watches_nodes() {
            return Ok(());
        }
        self.extend_script(reader, lexer);
        let allowed =
            self.host.script.borrow().cues.len().saturating_mul(WORK_PER_CUE).saturating_add(BASE_WORK);
        // What the scanner learns from a repair may spoil it. If the reader has not moved since the last
        // one, that could go on for ever.
        if self.work > allowed || self.last_position.replace(reader.cursor.at) == Some(reader.cursor.at) {
            return Ok(());
        }
        let (stage, cue) = (self.snapshot.stage, self.snapshot.cue);
        let spare = lexer.afresh();
        let mut driver = self.resume(reader, core::mem::replace(lexer, spare));
        let ran = self.run(&mut driver);
        *lexer = driver.machine.lexer;
        self.host.history.borrow_mut().flat.entries = driver.machine.tree.entries;
        reader.cursor.stage = self.stage_after_script(stage, cue);
        ran
    }

    /// Adds the reader's latest moves, and notes where it stands.
    fn extend_script(&mut self, reader: &Reader<'_>, lexer: &mut Lexer<'_>) {
        let (mut script, history) = (self.host.script.borrow_mut(), self.host.history.borrow());
        if self.copied == 0 {
            // The reader may have gone back into the settled text, for a closer.
            let end = reader.cursor_before(reader.skimmed).at;
            let is_skimmed = |cue: &Cue| cue.lexeme.start < cue.lexeme.end && cue.lexeme.end <= end;
            let count = script.cues.iter().rposition(is_skimmed).map_or(0, |last| last + 1);
            script.cues.truncate(count);
        }
        for index in self.copied.max(reader.skimmed)..reader.trail.len() {
            let (step, after) = (reader.trail[index], reader.cursor_before(index + 1).stage);
            let role = match step.kind {
                MoveKind::Read | MoveKind::Given => Role::Read,
                MoveKind::Inserted | MoveKind::Leading => Role::Inserted,
                MoveKind::Dropped => Role::Dropped,
            };
            let written = Lexeme { token: lexer.base(step.lexeme.token), ..step.lexeme };
            let is_from_scanner = after != step.before.stage && history.last_token(after) == Some(written);
            script.cues.push(Cue { lexeme: step.lexeme, position: step.before.at, role, is_from_scanner });
        }
        self.copied = reader.trail.len();
        reader.seek(lexer, reader.cursor);
        (script.sequel, script.is_overrun) = ((reader.cursor.at, lexer.lines.now), false);
    }

    /// The automaton and the scanner as they were at the snapshot.
    fn resume<'r>(&mut self, reader: &Reader<'r>, mut lexer: Lexer<'r>) -> Driver<'r> {
        let Self { snapshot: Snapshot { ref frames, mark, last_entry, stage, cue, .. }, input, .. } = *self;
        let mut history = self.host.history.borrow_mut();
        history.cut(stage);
        let mut tree = Builder::new(Vec::new(), 0, lexer.text);
        tree.entries = core::mem::take(&mut history.flat.entries);
        tree.entries.truncate(mark.saturating_sub(1));
        tree.entries.extend(last_entry);
        tree.last_end = last_entry.map_or(tree.last_end, |entry| entry.end);
        lexer.hosted.around = [Progress { stage, scripted: self.host.script.borrow().left_at(cue) }; 2];
        let helpers = input.program.parts.automaton;
        let mut driver =
            Driver::new(reader.tables, (lexer, WITH_SCANNER), tree, helpers, Goal::Preferred, input.budget);
        driver.machine.frames.clone_from(frames);
        driver
    }

    /// Runs to the next error, and takes a later snapshot on the way if it can.
    fn run(&mut self, driver: &mut Driver<'_>) -> Result<(), Error> {
        let Self { host, input, snapshot, work, .. } = self;
        let state = if snapshot.frames.is_empty() { driver.enter(input.entry) } else { snapshot.state };
        let (first_mark, mut is_taken) = (snapshot.mark, false);
        *work += snapshot.frames.len();
        driver.run_scanned(host, state, |driver, state| {
            let (script, machine) = (host.script.borrow(), &mut driver.machine);
            let Progress { stage, scripted } = machine.lexer.hosted.around[1];
            let cue = script.index_at(scripted);
            let is_inserted =
                script.cues.get(cue.wrapping_sub(1)).is_some_and(|last| last.role == Role::Inserted);
            if is_inserted && let Some(leaf) = last_token(&machine.tree.entries) {
                machine.tree.entries[leaf].set_missing();
            }
            if !is_taken && !script.is_overrun && scripted as usize <= MARGIN {
                let (mark, last_entry) = (machine.tree.entries.len(), machine.tree.entries.last().copied());
                (*snapshot, is_taken) =
                    (Snapshot { frames: machine.frames.clone(), state, mark, last_entry, stage, cue }, true);
            }
        })?;
        let read_ahead =
            driver.machine.lexer.position().saturating_sub(driver.machine.tree.last_end as usize);
        *work += driver.machine.tree.entries.len() - first_mark + read_ahead;
        Ok(())
    }

    /// The stage after the script's last token, where the automaton started at `stage` and `cue`. If it stopped short of
    /// that, the scanner's tokens from there on are added.
    fn stage_after_script(&mut self, mut stage: Stage, cue: usize) -> Stage {
        let (script, mut history) = (self.host.script.borrow(), self.host.history.borrow_mut());
        let mut given = script.cues[cue..].iter().filter(|cue| cue.is_from_scanner);
        self.work += script.cues.len() - cue;
        for ((_, after), _) in history.tokens_from(stage).zip(&mut given) {
            stage = after;
        }
        for cue in given {
            let (end, token) = (history.end(), self.input.program.tables.rules.base(cue.lexeme.token));
            let after = history.after(end, cue.position, Lexeme { token, ..cue.lexeme });
            stage = history.commit(after);
        }
        stage
    }
}
