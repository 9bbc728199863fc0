//! What the text around an error usually looks like, which tells the likelier of two repairs.
//!
//! It is a trigram model of the kinds of tokens, with Witten and Bell's smoothing (The Zero-Frequency Problem, 1991), and
//! a model of the gaps between them. Both are learnt from the text itself, so they hold for any language and style.

use super::mender::Mender;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::base::pair_map::PairMap;
use crate::error::first_line_end;
use crate::lexer::{Lexeme, Lexer};
use crate::prefix::{MoveKind, stray_at};
use crate::tree::leaves;
use alloc::vec::Vec;

/// How many tokens before and after an error are learnt from.
const BEHIND: usize = 4096;
const AHEAD: usize = 2048;
/// The tokens this near to an error may hold the slip, so they are no example.
const DOUBTFUL: usize = 2;
/// How many tokens a token's chance depends on.
pub(super) const CONTEXT: usize = 2;
/// How likely a writer is to add a token or to mistake one, beside leaving one out. Dropping it loses the writer's text.
const DROP_ODDS: f64 = 1.0 / 512.0;
/// The odds that the blank between two tokens is all that is left of one that was written without blanks around it.
const BLANK_ODDS: f64 = 0.25;

/// How much each token between a repair and its error counts against it, while nothing has been learnt.
const DISTANCE_WEIGHT: f64 = 48.0;
/// With fewer tokens to learn from, habits are a poor reason to drop a token or to go far back.
const HALF_TRUSTED: f64 = 128.0;
/// Fewer tokens than these show no habits.
const FEWEST_LEARNT: f64 = 12.0;
/// A context must come up about this often before it outweighs a wider one.
const CAUTION: f64 = 6.0;
/// The chance of a spelling before any has been seen.
const NEW_SPELLING: f64 = 0.001;
/// How many bytes of a token or gap are looked at.
const LONGEST: usize = 128;

/// What stands before a token.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Nothing,
    Blank,
    Line,
}

#[derive(Clone, Copy)]
struct Word {
    kind: u32,
    /// A hash of its text, unless it is inserted.
    spelling: Option<u32>,
    gap: Gap,
}

/// The things that are counted, and what they are counted after.
#[derive(Clone, Copy)]
enum Table {
    Kind,
    KindAfterOne,
    KindAfterTwo,
    KindAfterSpelling,
    SpellingOfKind,
    SpellingAfterKind,
    GapBefore,
    GapAfter,
    GapBetween,
}

#[derive(Default)]
pub(super) struct Habits {
    /// By a context and an outcome, an index into `counts`.
    indexes: PairMap,
    counts: Vec<u32>,
    /// The byte up to which it has learnt from the tokens that were read.
    learnt_to: u32,
    has_looked_ahead: bool,
}

/// In place of an outcome: how often the context came up, and with how many different outcomes.
const TOTAL: u32 = NONE;
const VARIETY: u32 = NONE - 1;

fn hash(seed: u32, more: u32) -> u32 {
    (seed.rotate_left(13) ^ more).wrapping_mul(0x9e37_79b1)
}

impl Table {
    fn context(self, one: u32, other: u32) -> u32 {
        hash(hash(hash(1, self as u32), one), other)
    }
}

impl Word {
    const BOUNDARY: Self = Self { kind: END.0, spelling: None, gap: Gap::Line };

    fn new(lexer: &Lexer<'_>, lexeme: Lexeme, last_end: u32) -> Self {
        let bytes = lexer.text.as_bytes();
        let gap = match bytes.get(last_end as usize..lexeme.start as usize).unwrap_or_default() {
            [] => Gap::Nothing,
            gap if first_line_end(&gap[gap.len().saturating_sub(LONGEST)..]).is_some() => Gap::Line,
            _ => Gap::Blank,
        };
        let (own, mut spelling) = (&bytes[lexeme.span()], 1);
        for &byte in &own[..own.len().min(LONGEST)] {
            spelling = hash(spelling, byte.into());
        }
        Self { kind: lexer.base(lexeme.token).0, spelling: Some(spelling % VARIETY), gap }
    }

    /// The contexts of a word's kind, from the widest to the narrowest. The last needs the spelling of `second`.
    fn kind_contexts([first, second]: [Self; 2]) -> [u32; 4] {
        [
            Table::Kind.context(0, 0),
            Table::KindAfterOne.context(second.kind, 0),
            Table::KindAfterTwo.context(first.kind, second.kind),
            Table::KindAfterSpelling.context(first.kind, second.spelling.unwrap_or(0)),
        ]
    }

    fn spelling_contexts(self, last: Self) -> [u32; 2] {
        [Table::SpellingOfKind.context(self.kind, 0), Table::SpellingAfterKind.context(self.kind, last.kind)]
    }

    fn gap_contexts(self, last: Self) -> [u32; 3] {
        let between = Table::GapBetween.context(last.kind, self.kind);
        [Table::GapAfter.context(last.kind, 0), Table::GapBefore.context(self.kind, 0), between]
    }
}

impl Habits {
    fn count(&self, context: u32, outcome: u32) -> f64 {
        self.indexes.get((context, outcome)).map_or(0.0, |index| self.counts[index as usize].into())
    }

    /// Tells whether this is the first time.
    fn raise(&mut self, context: u32, outcome: u32) -> bool {
        let index = self.indexes.get_or_insert((context, outcome), self.counts.len() as u32) as usize;
        self.counts.resize(self.counts.len().max(index + 1), 0);
        self.counts[index] += 1;
        self.counts[index] == 1
    }

    fn add(&mut self, contexts: &[u32], outcome: u32) {
        for &context in contexts {
            self.raise(context, TOTAL);
            if self.raise(context, outcome) {
                self.raise(context, VARIETY);
            }
        }
    }

    /// The chance of `outcome`, given its `chance` without any context. Each context refines what the one before it gives.
    fn chance(&self, contexts: &[u32], outcome: u32, mut chance: f64) -> f64 {
        for &context in contexts {
            let weight = self.count(context, VARIETY) + CAUTION;
            chance = (self.count(context, outcome) + weight * chance) / (self.count(context, TOTAL) + weight);
        }
        chance
    }

    fn learn(&mut self, lexer: &Lexer<'_>, lexemes: &[Lexeme]) {
        let (mut before, mut last_end) = ([Word::BOUNDARY; 2], 0);
        for (count, &lexeme) in lexemes.iter().enumerate() {
            let word = Word::new(lexer, lexeme, if count == 0 { lexeme.start } else { last_end });
            // Past the first, the word before has a spelling, so every context is known.
            if count > 0 {
                self.add(&Word::kind_contexts(before), word.kind);
                self.add(&word.spelling_contexts(before[1]), word.spelling.unwrap_or(0));
                self.add(&word.gap_contexts(before[1]), word.gap as u32);
            }
            (before, last_end) = ([before[1], word], lexeme.end);
        }
    }

    /// The chance of these words after the first [`CONTEXT`] of them.
    fn likelihood(&self, words: &[Word], kinds: f64) -> f64 {
        let mut chance = 1.0;
        // By the widest gap so far since the last word of the text: the chance of the gaps around the inserted words.
        let mut gaps = [1.0, 0.0, 0.0];
        for window in words.windows(CONTEXT + 1) {
            let &[first, last, word] = window else { continue };
            let known = 3 + usize::from(last.spelling.is_some());
            chance *= self.chance(&Word::kind_contexts([first, last])[..known], word.kind, 1.0 / kinds);
            let chance_of = |gap: Gap| self.chance(&word.gap_contexts(last), gap as u32, 1.0 / 3.0);
            let (nothing, blank, line) =
                (chance_of(Gap::Nothing), chance_of(Gap::Blank), chance_of(Gap::Line));
            gaps = [
                gaps[0] * nothing,
                gaps[0] * blank + gaps[1] * (nothing + blank),
                (gaps[0] + gaps[1]) * line + gaps[2],
            ];
            if let Some(spelling) = word.spelling {
                let [wide, narrow] = word.spelling_contexts(last);
                let usual = self.chance(&[wide], spelling, NEW_SPELLING);
                chance *= self.chance(&[narrow], spelling, usual) / usual;
                let is_trace = word.gap == Gap::Blank && last.spelling.is_none();
                chance *= gaps[word.gap as usize] + if is_trace { gaps[0] * BLANK_ODDS } else { 0.0 };
                gaps = [1.0, 0.0, 0.0];
            }
        }
        chance
    }
}

/// An insertion, as [`Mender::odds`] takes it.
pub(super) fn inserted(token: TokenKind) -> (Lexeme, MoveKind) {
    (Lexeme { token, start: 0, end: 0 }, MoveKind::Inserted)
}

impl Mender<'_> {
    /// Learns from the tokens around the reader that it has not learnt from yet.
    pub(super) fn learn_habits(&mut self) {
        let Self { habits, lexer, reader, settled, .. } = self;
        // The moves through a lattice are not yet tokens.
        if lexer.is_lattice() {
            return;
        }
        let read =
            &reader.trail[reader.skimmed..reader.trail.len().saturating_sub(DOUBTFUL).max(reader.skimmed)];
        let skimmed = leaves(settled).map(|lexeme| (lexeme, MoveKind::Read));
        let mut lexemes = Vec::new();
        for (lexeme, kind) in
            skimmed.chain(read.iter().map(|step| (step.lexeme, step.kind))).rev().take(BEHIND)
        {
            if lexeme.end <= habits.learnt_to {
                break;
            } else if !kind.is_edit() {
                lexemes.push(lexeme);
            }
        }
        lexemes.reverse();
        habits.learn(lexer, &lexemes);
        habits.learnt_to = lexemes.last().map_or(habits.learnt_to, |last| last.end);

        // The text ahead is cut without the grammar, which leaves out the tokens of a layout or scanner.
        if !habits.has_looked_ahead && !lexer.has_layout() && lexer.tables.extern_count == 0 {
            let mut at = reader.cursor.at;
            lexemes.clear();
            while lexemes.len() < AHEAD {
                let (lexeme, after) = stray_at(lexer, at);
                if lexeme.token == END {
                    break;
                }
                lexemes.push(lexeme);
                at = after;
            }
            habits.learn(lexer, lexemes.get(DOUBTFUL..).unwrap_or_default());
            habits.has_looked_ahead = true;
        }
    }

    /// How much likelier the text becomes by these moves, which take the place of those from `index` on. They must go on
    /// for [`CONTEXT`] tokens after their last edit, unless the text ends.
    pub(super) fn odds(&self, index: usize, moves: &[(Lexeme, MoveKind)]) -> f64 {
        let (habits, kinds) = (&self.habits, f64::from(self.lexer.tables.first_skip));
        let learnt = habits.count(Table::Kind.context(0, 0), TOTAL) + 1.0;
        let trust = learnt / (learnt + HALF_TRUSTED);
        let (mut before, mut last_end, mut odds, mut dropped_gap) = ([Word::BOUNDARY; CONTEXT], 0, 1.0, None);
        for step in &self.reader.trail[index.saturating_sub(CONTEXT).max(self.reader.skimmed)..index] {
            if step.kind != MoveKind::Dropped {
                before = [before[1], Word::new(&self.lexer, step.lexeme, step.lexeme.start)];
                last_end = step.lexeme.end;
            }
        }
        let (mut mended, mut written) = (before.to_vec(), before.to_vec());
        for &(lexeme, kind) in moves {
            if kind.is_insertion() {
                let kind = self.lexer.base(lexeme.token).0;
                mended.push(Word { kind, spelling: None, gap: Gap::Nothing });
                continue;
            }
            let word = Word::new(&self.lexer, lexeme, last_end);
            last_end = lexeme.end;
            written.push(word);
            if kind == MoveKind::Dropped {
                let is_junk = lexeme.token == NO_MATCH;
                let usual = habits.chance(&[Table::Kind.context(0, 0)], word.kind, 1.0 / kinds);
                odds *= if is_junk { 1.0 / kinds } else { DROP_ODDS * trust * trust * usual };
                dropped_gap = dropped_gap.filter(|&gap| gap == Gap::Line).or(Some(word.gap));
            } else {
                let gap = dropped_gap.take().filter(|_| word.gap != Gap::Line).unwrap_or(word.gap);
                mended.push(Word { gap, ..word });
            }
        }
        let distance = self.reader.trail.len().saturating_sub(index) as f64;
        odds /= 1.0 + distance * DISTANCE_WEIGHT * (1.0 - trust) * (1.0 - trust);
        if learnt < FEWEST_LEARNT {
            return odds;
        }
        odds * habits.likelihood(&mended, kinds) / habits.likelihood(&written, kinds)
    }
}
