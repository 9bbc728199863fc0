//! Takes the recogniser through a text, and keeps the trail of what it read, dropped and inserted.

use super::GateStep;
use super::lattice::LatticeStep;
use super::recogniser::{Kernel, Recogniser};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::base::lists::ListId;
use crate::budget::{Budget, Config, Limit};
use crate::error::Error;
use crate::lexer::{Layout, Lexeme, Lexer, Lines, Stage};
use crate::tables::{RuleTables, Tables, token_shapes};
use alloc::{vec, vec::Vec};

/// How many moves back the reader looks for an earlier round of the same loop.
const LOOP_LENGTH: usize = 8;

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MoveKind {
    Read,
    /// Read as just this token, whatever else a lexer would find there.
    Given,
    Dropped,
    Inserted,
    /// Inserted as the start of a rule that goes on, so it belongs next to the text after it.
    Leading,
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub kind: MoveKind,
    pub lexeme: Lexeme,
    pub before: Cursor,
    /// The depth of the rule that took the token.
    pub depth: u32,
    /// The move before it whose rule was still open, or `NONE`.
    below: u32,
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
}

impl MoveKind {
    pub fn is_edit(self) -> bool {
        !matches!(self, Self::Read | Self::Given)
    }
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
        let pending = if lexer.has_layout() {
            self.recogniser.lists.intern(&[phase, depth, block, resume])
        } else {
            ListId::EMPTY
        };
        Cursor { at, kernel, pending, stage: lexer.hosted.stage() }
    }

    /// The next token among exactly those that can come, and the cursor after it, whose kernel is still the old one.
    #[inline(never)]
    pub fn read_expected(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor) -> (Lexeme, Cursor) {
        self.seek(lexer, cursor);
        let (lexeme, at) = lexer.read_at(cursor.at, self.expected(cursor.kernel));
        (lexeme, self.cursor_at(lexer, at, cursor.kernel))
    }

    /// The cursor at `kernel`, after `token` has been inserted at `cursor`.
    pub fn after_insertion(
        &mut self,
        lexer: &mut Lexer<'_>,
        cursor: Cursor,
        token: TokenKind,
        kernel: Kernel,
    ) -> Cursor {
        if lexer.has_layout() {
            self.seek(lexer, cursor);
            lexer.insert_in_layout(token);
        }
        Cursor { stage: cursor.stage, ..self.cursor_at(lexer, cursor.at, kernel) }
    }

    pub fn check_budget(&self, lexer: &Lexer<'_>) -> Result<(), Error> {
        let (text, at, Recogniser { steps, frontier, .. }) =
            (lexer.text, lexer.end_before(self.cursor.at), &self.recogniser);
        let bytes = self.recogniser.bytes() + size_of_val(&self.trail[..]);
        self.budget.check(text, at, *steps, bytes)?;
        let passed = self.budget.limits(text).passed(0, bytes, frontier.effort.surplus);
        match passed.or((*steps > self.most_steps).then_some(Limit::Steps(self.most_steps))) {
            None => Ok(()),
            Some(limit) => {
                Err(limit.error(self.config(), frontier.effort.busiest_rule(self.recogniser.rules), text, at))
            }
        }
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

    pub fn config(&self) -> Config<'g> {
        Config { names: &self.tables.names, rules: self.recogniser.rules, budget: self.budget }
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

    /// Takes a token that no lexer read, and goes on at the position `at`. Tells whether some sentence allows it.
    pub fn take(&mut self, lexer: &mut Lexer<'_>, mut kind: MoveKind, lexeme: Lexeme, at: u32) -> bool {
        let Some(next) = self.recogniser.step(self.cursor.kernel, lexeme.token) else { return false };
        let Self { recogniser, .. } = self;
        let leads = |seed: super::Item| {
            recogniser.lists.depth(seed.origin) > next.level && !recogniser.rules.can_accept(seed.state)
        };
        if kind == MoveKind::Inserted && recogniser.seeds(next.list).all(leads) {
            kind = MoveKind::Leading;
        }
        let after = self.after_insertion(lexer, self.cursor, lexeme.token, next.list);
        self.record(kind, lexeme, next.level, Cursor { at, ..after });
        true
    }

    /// Inserts `token`, which must be one that can come next.
    pub fn insert(&mut self, lexer: &mut Lexer<'_>, token: TokenKind) {
        let (end, token) = (lexer.end_before(self.cursor.at), self.refinement_like(lexer, token));
        let is_taken =
            self.take(lexer, MoveKind::Inserted, Lexeme { token, start: end, end }, self.cursor.at);
        debug_assert!(is_taken);
    }

    /// `token`, if it can come at `kernel`. Of those that refine it, this gives the one that needs the least skipped text
    /// before it.
    pub fn insertable(&mut self, lexer: &Lexer<'_>, kernel: Kernel, token: TokenKind) -> Option<TokenKind> {
        let expected = Some(self.expected(kernel)).filter(|expected| bits::contains(expected, token.0))?;
        let Some((context, _)) = lexer.context.filter(|(context, _)| context.is_refined()) else {
            return Some(token);
        };
        let allowed = context.refinements(token).filter(|&it| bits::contains(expected, it)).map(TokenKind);
        allowed
            .filter(|&it| context.kinds_of(it) != 0)
            .min_by_key(|&it| context.kinds_of(it).trailing_zeros())
    }

    /// A token that is not refined passes all gates, but only the chart can parse it. So this gives a refinement of
    /// `token` that leads to the same kernel, if there is one.
    pub fn refinement_like(&mut self, lexer: &Lexer<'_>, token: TokenKind) -> TokenKind {
        let Some((context, _)) = lexer.context.filter(|(context, _)| token.0 < context.first_skip) else {
            return token;
        };
        let mut after = |token| self.recogniser.step(self.cursor.kernel, token).map(|next| next.list);
        let wanted = after(token);
        context.refinements(token).map(TokenKind).find(|&refined| after(refined) == wanted).unwrap_or(token)
    }

    /// Leaves a token out, and goes on at the position and the layout of `after`.
    pub fn drop(&mut self, lexeme: Lexeme, after: Cursor) {
        let (before, below) = (self.cursor, self.top(self.trail.len()));
        self.recogniser.steps += 1;
        self.trail.push(Move { kind: MoveKind::Dropped, lexeme, before, depth: 0, below });
        self.cursor = Cursor { kernel: before.kernel, ..after };
    }

    /// Undoes the moves from `index` on.
    pub fn rewind(&mut self, index: usize) {
        self.cursor = self.cursor_before(index);
        self.trail.truncate(index);
    }

    pub fn cursor_before(&self, index: usize) -> Cursor {
        self.trail.get(index).map_or(self.cursor, |next| next.before)
    }

    /// The moves whose tokens are children of rules that are open at `level`, from the last backwards. Of a loop, only
    /// the last round is listed.
    pub fn open_moves(&self, level: u32) -> impl Iterator<Item = (usize, &Move)> {
        self.open_moves_before(self.trail.len(), level)
    }

    /// The same, as it was before the move `end`.
    pub fn open_moves_before(&self, end: usize, level: u32) -> impl Iterator<Item = (usize, &Move)> {
        let mut next = self.top(end) as usize;
        let moves = core::iter::from_fn(move || {
            let found = self.trail.get(next)?;
            Some((core::mem::replace(&mut next, found.below as usize), found))
        });
        moves.skip_while(move |(_, open)| open.depth > level)
    }

    fn top(&self, end: usize) -> u32 {
        match self.trail[..end].last() {
            Some(last) if last.kind == MoveKind::Dropped => last.below,
            _ => (end as u32).wrapping_sub(1),
        }
    }

    /// Adds a move to the trail, and links it to the latest move whose rule is still open.
    pub fn record(&mut self, kind: MoveKind, lexeme: Lexeme, level: u32, next: Cursor) {
        let mut depth = 0;
        for seed in self.recogniser.seeds(next.kernel) {
            depth = depth.max(self.recogniser.lists.depth(seed.origin));
        }
        let (mut below, rules) = (NONE, self.recogniser.rules);
        for (count, (index, open)) in self.open_moves(level).enumerate() {
            if count == 0 {
                below = index as u32;
            }
            if count == LOOP_LENGTH || open.depth != depth {
                break;
            }
            // A loop may come back to the state after its opener, which is no round of it.
            let opens = || match self.shape(open.lexeme.token) {
                token_shapes::OTHER | token_shapes::CLOSER => false,
                token_shapes::WORD => {
                    self.trail.get(open.below as usize).is_none_or(|outer| outer.depth < depth)
                }
                _ => rules.base(open.lexeme.token) != rules.base(lexeme.token),
            };
            if self.cursor_before(index + 1).kernel == next.kernel && !opens() {
                below = open.below;
            }
        }
        let mut before = self.cursor;
        if !self.keeps_all_moves {
            // The move below must still be followed by the cursor that it led to.
            before = self.cursor_before(below.wrapping_add(1) as usize);
            self.trail.truncate(below.wrapping_add(1) as usize);
        }
        self.trail.push(Move { kind, lexeme, before, depth, below });
        self.cursor = next;
    }
}
