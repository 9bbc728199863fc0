//! Least-cost correction: the fewest token edits over the whole text.
//!
//! Local repair gives the tokens, and an upper bound on the cost. Each span of tokens that no sentence can contain
//! needs an edit, which gives a lower bound. Mostly the two agree, and only otherwise is there a search.
//!
//! The search does not see gates. If its corrections fail one, those of local repair stand.

use super::Recovery;
use super::mender::Mender;
use super::weighted::{Correction, Search, Slot};
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::engine::Input;
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer, Memo};
use crate::prefix::{Cursor, Describer, MoveKind};
use crate::tables::LexerTables;
use alloc::{vec, vec::Vec};

const MOST_TOKENS: usize = 2_000;

/// The least cost, if it is no more than `most`.
pub(crate) fn distance<'a>(
    input: &'a Input<'a>,
    most: usize,
    other_lexers: Vec<(&'a LexerTables, Memo<'a>)>,
) -> Result<Option<usize>, Error> {
    let mut mender = Mender { other_lexers, ..Mender::new(input, &input.program.tables.rules) };
    mender.reader.keeps_all_moves = most > 0;
    if mender.reader.read_on(&mut mender.lexer)? {
        return Ok(Some(0));
    } else if most == 0 {
        return Ok(None);
    }
    if most > MOST_TOKENS {
        mender.check_length()?;
    }
    mender.mend(Recovery::Minimal, None)?;
    let (slots, known) = (mender.slots()?, mender.cost());
    let least = mender.search(&slots, known.min(most.saturating_add(1)))?;
    Ok(Some(least.map_or(known, |(cost, _)| cost)).filter(|&cost| cost <= most))
}

impl Mender<'_> {
    /// Refuses a long text before anything is spent on it.
    pub(super) fn check_length(&mut self) -> Result<(), Error> {
        let mut cursor = Cursor::new(self.lexer.first_position(), self.reader.cursor.kernel);
        for _ in 0..MOST_TOKENS + 1 {
            match self.any_token(cursor) {
                (Lexeme { token: END, .. }, _) => return Ok(()),
                (_, after) => cursor = after,
            }
        }
        Err(too_long(self.lexer.text, self.lexer.end_before(cursor.at)))
    }

    /// Replaces the repairs by the cheapest ones, unless they are as cheap.
    pub(super) fn minimise_cost(&mut self) -> Result<(), Error> {
        let known = self.cost();
        if known <= 1 {
            return Ok(());
        }
        let slots = self.slots()?;
        let Some((_, corrections)) = self.search(&slots, known)? else { return Ok(()) };
        self.make_corrections(&slots, &corrections)
    }

    /// The tokens of the text, as local repair has cut it. Without a scanner each stands for all that match the same text.
    fn slots(&mut self) -> Result<Vec<Slot>, Error> {
        let (mut slots, mut found) = (Vec::new(), Vec::new());
        let mut add = |lexer: &mut Lexer<'_>, lexeme: Lexeme| {
            let (mut tokens, span) = (Vec::new(), lexeme.span());
            tokens.extend((lexeme.token != NO_MATCH).then_some(lexer.base(lexeme.token)));
            if lexer.is_lattice() {
                let Lexer { tables, text, memo, .. } = lexer;
                tables.every_token(text, span.start, tables.set(tables.readable), &mut found, memo);
            }
            for other in found.iter().filter(|other| other.span() == span) {
                tokens.push(other.token);
            }
            slots.push(Slot { lexeme, tokens });
        };
        if self.lexer.is_lattice() {
            // The trail then follows several cuts at once, and only a tree settles on one.
            let errors = core::mem::take(&mut self.errors);
            let entries = self.tree(&[], &[])?.0.entries;
            self.errors = errors;
            for leaf in entries.iter().filter(|entry| entry.is_token() && !entry.is_missing()) {
                add(&mut self.lexer, leaf.lexeme());
            }
        } else {
            for step in self.reader.trail.iter().filter(|step| !step.kind.is_insertion()) {
                add(&mut self.lexer, step.lexeme);
            }
        }
        Ok(slots)
    }

    /// The cheapest corrections and their cost, if that is below `known`.
    fn search(&mut self, slots: &[Slot], known: usize) -> Result<Option<(usize, Vec<Correction>)>, Error> {
        let least_after = self.least_costs(slots);
        let (input, rules) = (self.input, self.reader.recogniser.rules);
        if least_after[0] as usize >= known {
            return Ok(None);
        } else if let Some(slot) = slots.get(MOST_TOKENS) {
            return Err(too_long(input.lexer.text, slot.lexeme.end));
        }
        let search =
            Search { input, rules, shortest: self.escapes.shortest(), slots, least_after: &least_after };
        // A low bound prunes most of the chart, so the bound starts low.
        let (mut slack, mut steps) = (0, 0);
        loop {
            let bound = (least_after[0] as usize + slack).min(known - 1);
            if let Some((cost, corrections)) = search.run(bound as u32, &mut steps)? {
                return Ok(self.refined(slots, corrections).map(|it| (cost, it)));
            } else if bound + 1 == known {
                return Ok(None);
            }
            slack += 1 + slack / 2;
        }
    }

    /// The corrections with refined tokens, unless they fail a gate. A token of the text keeps the refinement that it has.
    fn refined(&mut self, slots: &[Slot], mut corrections: Vec<Correction>) -> Option<Vec<Correction>> {
        let Some((context, _)) = self.lexer.context.filter(|(context, _)| context.is_refined()) else {
            return Some(corrections);
        };
        let (end, recogniser) = (self.reader.taken.0.token, &mut self.reader.recogniser);
        let (mut kernel, mut slots) = (recogniser.start(self.input.entry), slots.iter().enumerate());
        let mut position = self.lexer.tables.text_start(self.lexer.text);
        for correction in &mut corrections {
            let mut own = None;
            if !matches!(correction, Correction::Insert(_)) {
                let (index, &Slot { lexeme, .. }) = slots.next()?;
                let before = core::mem::replace(&mut position, lexeme.end);
                // A token that local repair has dropped is not yet refined.
                let is_plain = (NO_MATCH.0 + 1..context.first_skip).contains(&lexeme.token.0);
                own = is_plain.then(|| self.lexer.refine_given(lexeme, before, index)).or(Some(lexeme.token));
            }
            let (Correction::Read(token) | Correction::Insert(token)) = correction else { continue };
            let mut candidates = context.refinements(*token);
            if let Some(own) = own.filter(|own| candidates.contains(&own.0)) {
                candidates = own.0..own.0 + 1;
            }
            (*token, kernel) =
                candidates.map(TokenKind).find_map(|it| Some((it, recogniser.step(kernel, it)?.list)))?;
        }
        recogniser.step(kernel, end).map(|_| corrections)
    }

    /// For each slot, a lower bound on the edits from there on: the number of disjoint spans that no sentence can contain.
    fn least_costs(&mut self, slots: &[Slot]) -> Vec<u32> {
        let recogniser = &mut self.reader.recogniser;
        let anywhere = recogniser.anywhere();
        let (mut kernel, mut start) = (recogniser.start(self.input.entry), 0);
        let mut costs = vec![0; slots.len() + 1];
        for index in 0..slots.len() + 1 {
            let next = recogniser.step_on_any(kernel, slots.get(index).map_or(&[END], |slot| &slot.tokens));
            kernel = next.unwrap_or(anywhere);
            if next.is_none() {
                costs[start] = 1;
                start = index + 1;
            }
        }
        for index in (0..slots.len()).rev() {
            costs[index] += costs[index + 1];
        }
        costs
    }

    /// Makes the corrections. Each error stands where the text, mended so far, would have got stuck without its edits.
    fn make_corrections(&mut self, slots: &[Slot], corrections: &[Correction]) -> Result<(), Error> {
        let (input, text, end) = (self.input, self.lexer.text, self.reader.taken.0.token);
        let mut lexemes = Vec::new();
        for correction in corrections {
            match *correction {
                Correction::Read(token) => lexemes.push(Lexeme { token, ..slots[lexemes.len()].lexeme }),
                Correction::Drop => lexemes.push(slots[lexemes.len()].lexeme),
                Correction::Insert(_) => {}
            }
        }
        lexemes.push(Lexeme { token: end, start: text.len() as u32, end: text.len() as u32 });
        let mut lexer = input.program.lexer(text, Some(&lexemes));
        let mut reader = input.program.reader(self.reader.recogniser.rules, input.entry, 0, input.budget);
        reader.most_steps = self.reader.most_steps;
        // The first error is the same for every strategy.
        self.errors.truncate(1);
        self.first_moves.clear();
        let (mut describer, mut covered) = (Describer::default(), None);
        for (index, &correction) in corrections.iter().enumerate() {
            let Cursor { at, kernel, .. } = reader.cursor;
            let follows_edit = index > 0 && !matches!(corrections[index - 1], Correction::Read(_));
            if !matches!(correction, Correction::Read(_)) && !follows_edit && covered < Some(at) {
                if !reader.read_on(&mut lexer)? || index == 0 {
                    if self.first_moves.is_empty() {
                        self.first_moves.push(0);
                    } else {
                        describer.floor = index;
                        self.keep_error(describer.error(&mut reader, &mut lexer, &[]), index);
                    }
                }
                covered = Some(reader.cursor.at);
                reader.rewind(index);
            }
            match correction {
                Correction::Read(_) => drop(reader.read(&mut lexer)),
                Correction::Drop => reader.drop(lexemes[at as usize], Cursor::new(at + 1, kernel)),
                Correction::Insert(token) => reader.insert(&mut lexer, token),
            }
        }
        // These positions count tokens, but the mender's own lexer may count bytes.
        for step in reader.trail.iter_mut().filter(|_| !self.lexer.has_given_tokens()) {
            step.before = Cursor::new(lexer.end_before(step.before.at), step.before.kernel);
            if step.kind == MoveKind::Read && self.lexer.is_lattice() {
                step.kind = MoveKind::Given;
            }
        }
        reader.recogniser.steps += self.reader.recogniser.steps;
        reader.taken.0.token = end;
        self.reader = reader;
        Ok(())
    }
}

fn too_long(text: &str, at: u32) -> Error {
    Error::limit(
        text,
        at as usize,
        format_args!("the text passes the limit of {MOST_TOKENS} tokens for least-cost correction"),
    )
}
