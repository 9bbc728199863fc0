//! Takes the recogniser through a text, one token at a time and from any point.

use super::{GateStep, Kernel, LatticeStep, Move, MoveKind, Recogniser};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH};
use crate::base::lists::ListId;
use crate::base::pair_map::PairMap;
use crate::budget::{Budget, Config, Limit};
use crate::error::Error;
use crate::lexer::{Layout, Lexeme, Lexer, Lines, Stage};
use crate::tables::{RuleTables, Tables};
use alloc::{vec, vec::Vec};

const BASE_TRIAL_STEPS: usize = 1 << 21;
const TRIAL_STEPS_PER_BYTE: usize = 16;

/// A point between tokens. It holds all that is needed to go on from there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cursor {
    /// The position in the text, as [`Lexer::read_at`] takes it.
    pub at: u32,
    pub kernel: Kernel,
    /// Without a scanner: the tokens that have matched and end further on, as sorted pairs of an end and a kernel.
    /// With layout: its state.
    pub pending: ListId,
    /// What a user's scanner has been told.
    pub stage: Stage,
}

pub(crate) enum Advance {
    Read(Cursor),
    Accepted,
    Stuck,
}

pub(crate) struct Reader<'g> {
    pub tables: &'g Tables,
    pub recogniser: Recogniser<'g>,
    pub cursor: Cursor,
    pub trail: Vec<Move>,
    pub budget: Budget,
    /// If this is false, the trail holds only the moves of rules that are still open.
    pub keeps_all_moves: bool,
    /// How many of the first moves stand for text that was [skimmed](Self::skim). They cannot be undone.
    pub skimmed: usize,
    /// How many entries of the engine's tree that text has.
    pub skimmed_entries: usize,
    /// A limit on all steps. A push parser has none, since it may live for ever.
    pub most_steps: usize,
    lattice: Option<LatticeStep>,
    /// The token of the last advance, and the level at which it was taken.
    pub taken: (Lexeme, u32),
    allowed: Vec<u32>,
    pub(super) found: Vec<Lexeme>,
    /// The memo of [`closer_after`](Self::closer_after), by a state and a shape.
    pub(super) closers: PairMap,
}

impl Cursor {
    /// A cursor without pending tokens. After an edit there are none, since no token can reach across it.
    pub fn new(at: u32, kernel: Kernel) -> Self {
        Self { at, kernel, pending: ListId::EMPTY, stage: Stage(0) }
    }
}

impl<'g> Reader<'g> {
    pub fn new(
        tables: &'g Tables,
        rules: &'g RuleTables,
        (lattice, gates): (Option<LatticeStep>, Option<GateStep>),
        entry: u32,
        at: u32,
        budget: Budget,
    ) -> Self {
        let mut recogniser = Recogniser::new(rules, gates);
        Self {
            tables,
            cursor: Cursor::new(at, recogniser.start(entry)),
            recogniser,
            trail: Vec::new(),
            budget,
            keeps_all_moves: true,
            skimmed: 0,
            skimmed_entries: 0,
            most_steps: usize::MAX,
            lattice,
            taken: (Lexeme { token: NO_MATCH, start: 0, end: 0 }, 0),
            allowed: vec![0; rules.token_width as usize],
            found: Vec::new(),
            closers: PairMap::default(),
        }
    }

    /// Exactly the tokens that can come at `kernel`.
    pub fn expected(&mut self, kernel: Kernel) -> &[u32] {
        let tokens = self.recogniser.expected(kernel).list;
        self.recogniser.lists.get(tokens)
    }

    /// Reads as far as the text is right, and tells whether it is a sentence.
    pub fn read_on(&mut self, lexer: &mut Lexer<'_>) -> Result<bool, Error> {
        loop {
            self.check_budget(lexer)?;
            match self.read(lexer) {
                Advance::Read(_) => {}
                Advance::Accepted => return Ok(true),
                Advance::Stuck => return Ok(false),
            }
        }
    }

    /// Whether there is only skipped text after `cursor`.
    pub fn is_at_end(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor) -> bool {
        let lexeme = if lexer.is_lattice() {
            lexer.seek(cursor.at);
            lexer.scan_from(cursor.at as usize, lexer.tables.set(lexer.tables.skips));
            lexer.current
        } else {
            self.read_expected(lexer, cursor).0
        };
        lexer.base(lexeme.token) == END
    }

    /// Puts the lexer at `cursor`.
    #[inline]
    pub fn seek(&self, lexer: &mut Lexer<'_>, cursor: Cursor) {
        lexer.seek(cursor.at);
        lexer.hosted.stand_at(cursor.stage);
        if lexer.context.is_some() {
            lexer.lines = Lines::new(match *self.recogniser.lists.get(cursor.pending) {
                [phase, depth, block, resume] if lexer.has_layout() => Layout { phase, depth, block, resume },
                _ => Layout::default(),
            });
        }
    }

    /// The cursor at the position `at` and at `kernel`, with the layout as the lexer has it.
    #[inline]
    pub fn cursor_at(&mut self, lexer: &Lexer<'_>, at: u32, kernel: Kernel) -> Cursor {
        let Layout { phase, depth, block, resume } = lexer.lines.now;
        let lists = &mut self.recogniser.lists;
        let pending =
            if lexer.has_layout() { lists.intern(&[phase, depth, block, resume]) } else { ListId::EMPTY };
        Cursor { at, kernel, pending, stage: lexer.hosted.stage() }
    }

    /// The next token among exactly those that can come, and the cursor after it, whose kernel is still the old one.
    #[inline(never)]
    pub fn read_expected(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor) -> (Lexeme, Cursor) {
        self.seek(lexer, cursor);
        let (lexeme, at) = lexer.read_at(cursor.at, self.expected(cursor.kernel));
        (lexeme, self.cursor_at(lexer, at, cursor.kernel))
    }

    pub fn check_budget(&self, lexer: &Lexer<'_>) -> Result<(), Error> {
        let (text, at, Recogniser { steps, frontier, .. }) =
            (lexer.text, lexer.end_before(self.cursor.at), &self.recogniser);
        let bytes = self.recogniser.bytes() + size_of_val(&self.trail[..]);
        self.budget.check(text, at, *steps, bytes)?;
        let passed = self.budget.limits(text).passed(0, bytes, frontier.effort.surplus);
        let Some(limit) = passed.or((*steps > self.most_steps).then_some(Limit::Steps(self.most_steps)))
        else {
            return Ok(());
        };
        Err(limit.error(self.config(), frontier.effort.busiest_rule(self.recogniser.rules), text, at))
    }

    /// How much of the caller's budget a search may take.
    pub fn spare_steps(&self) -> usize {
        self.budget.steps.min(self.most_steps).saturating_sub(self.recogniser.steps) / 2
    }

    /// The count of steps at which a further reading of the text gives up. Only a very ambiguous text reaches it.
    pub(super) fn last_step_of_trial(&self, lexer: &Lexer<'_>) -> usize {
        let most = lexer.text.len().saturating_mul(TRIAL_STEPS_PER_BYTE).saturating_add(BASE_TRIAL_STEPS);
        self.recogniser.steps + self.spare_steps().min(most)
    }

    /// Whether it reads by the rules without `%error` and `%report`.
    pub fn is_strict(&self) -> bool {
        core::ptr::eq(self.recogniser.rules, &self.tables.rules)
    }

    pub fn config(&self) -> Config<'g> {
        let (names, rules) = (&self.tables.names, self.recogniser.rules);
        Config { names, rules, budget: self.budget, observer: None }
    }

    pub fn read(&mut self, lexer: &mut Lexer<'_>) -> Advance {
        let advance = self.advance(lexer, self.cursor);
        if let Advance::Read(next) = advance {
            self.record(MoveKind::Read, self.taken.0, self.taken.1, next);
        }
        advance
    }

    /// The result of reading one token from `cursor`. The reader itself stays where it is.
    pub fn advance(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor) -> Advance {
        if let Some(LatticeStep(advance)) = self.lattice.filter(|_| lexer.is_lattice()) {
            return advance(self, lexer, cursor);
        }
        let rules = self.recogniser.rules;
        self.allowed.fill(0);
        if lexer.has_scanner() {
            // A user's scanner may act on what is not acceptable, so a superset will not do.
            let expected = self.recogniser.expected(cursor.kernel).list;
            bits::unite(&mut self.allowed, self.recogniser.lists.get(expected));
        } else {
            for seed in self.recogniser.seeds(cursor.kernel) {
                bits::unite(&mut self.allowed, rules.token_set(rules.state_lookahead.at(seed.state)));
            }
        }
        self.seek(lexer, cursor);
        let (mut lexeme, at) = lexer.read_at(cursor.at, &self.allowed);
        self.recogniser.steps += ((at - cursor.at) as usize + lexer.hosted.travelled) / 16;
        // With a rule's own skips, a skip too may have won only among too many.
        if lexeme.token == NO_MATCH && !rules.is_refined() {
            return Advance::Stuck;
        }
        let mut after = self.cursor_at(lexer, at, cursor.kernel);
        let mut next = self.recogniser.step(cursor.kernel, lexeme.token).filter(|_| lexeme.token != NO_MATCH);
        if next.is_none() {
            // The token won among a superset of the acceptable ones, so it may hide the right one.
            (lexeme, after) = self.read_expected(lexer, cursor);
            next = self.recogniser.step(cursor.kernel, lexeme.token).filter(|_| lexeme.token != NO_MATCH);
        }
        let Some(next) = next else { return Advance::Stuck };
        self.taken = (lexeme, next.level);
        if rules.base(lexeme.token) == END {
            Advance::Accepted
        } else {
            Advance::Read(Cursor { kernel: next.list, ..after })
        }
    }
}
