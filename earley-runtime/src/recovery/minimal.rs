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
use crate::prefix::{Cursor, Describer, Move, MoveKind};
use crate::tables::LexerTables;
use alloc::{vec, vec::Vec};

const MOST_TOKENS: usize = 2_000;

/// Refuses a long text before anything is spent on it.
pub(super) fn check_length(mender: &mut Mender<'_>) -> Result<(), Error> {
    let mut cursor = Cursor::new(mender.lexer.first_position(), mender.reader.cursor.kernel);
    for _ in 0..=MOST_TOKENS {
        match mender.any_token(cursor) {
            (Lexeme { token: END, .. }, _) => return Ok(()),
            (_, after) => cursor = after,
        }
    }
    Err(too_long(mender.lexer.text, mender.lexer.end_before(cursor.at)))
}

fn too_long(text: &str, at: u32) -> Error {
    Error::limit(
        text,
        at as usize,
        format_args!("the text passes the limit of {MOST_TOKENS} tokens for least-cost correction"),
    )
}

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
        check_length(&mut mender)?;
    }
    mender.mend_each_error(Recovery::Minimal, &mut |_, _| Ok(()))?;
    let (slots, known) = (slots(&mut mender)?, mender.cost());
    let least = search(&mut mender, &slots, known.min(most.saturating_add(1)))?;
    Ok(Some(least.map_or(known, |(cost, _)| cost)).filter(|&cost| cost <= most))
}

/// Replaces the mender's repairs by the cheapest ones, unless they are as cheap.
pub(super) fn improve(mender: &mut Mender<'_>) -> Result<(), Error> {
    let known = mender.cost();
    if known <= 1 {
        return Ok(());
    }
    let slots = slots(mender)?;
    match search(mender, &slots, known)? {
        Some((_, corrections)) => replay(mender, &slots, &corrections),
        None => Ok(()),
    }
}

/// The tokens of the text, as local repair has cut it. Without a scanner each stands for all that match the same text.
fn slots(mender: &mut Mender<'_>) -> Result<Vec<Slot>, Error> {
    let lexemes: Vec<Lexeme> = if mender.lexer.is_lattice() {
        // The trail then follows several cuts at once, and only a tree settles on one.
        let errors = mender.errors.clone();
        let entries = mender.tree(&[], &[])?.0.entries;
        mender.errors = errors;
        entries
            .iter()
            .filter(|entry| entry.is_token() && !entry.is_missing())
            .map(|leaf| leaf.lexeme())
            .collect()
    } else {
        let is_in_text = |step: &&Move| !step.kind.is_insertion();
        mender.reader.trail.iter().filter(is_in_text).map(|step| step.lexeme).collect()
    };
    let mut found = Vec::new();
    let slot = |lexeme: Lexeme| {
        if mender.lexer.is_lattice() {
            let Lexer { tables, text, memo, .. } = &mut mender.lexer;
            tables.every_token(text, lexeme.start as usize, tables.set(tables.readable), &mut found, memo);
        }
        let own = (lexeme.token != NO_MATCH).then(|| mender.lexer.base(lexeme.token));
        let others = found.iter().filter(|other| other.span() == lexeme.span()).map(|other| other.token);
        Slot { lexeme, tokens: own.into_iter().chain(others).collect() }
    };
    Ok(lexemes.into_iter().map(slot).collect())
}

/// The cheapest corrections and their cost, if that is below `known`.
fn search(
    mender: &mut Mender<'_>,
    slots: &[Slot],
    known: usize,
) -> Result<Option<(usize, Vec<Correction>)>, Error> {
    let least_after = least_costs(mender, slots);
    let (input, rules) = (mender.input, mender.reader.recogniser.rules);
    if least_after[0] as usize >= known {
        return Ok(None);
    } else if let Some(slot) = slots.get(MOST_TOKENS) {
        return Err(too_long(input.lexer.text, slot.lexeme.end));
    }
    let search =
        Search { input, rules, shortest: mender.escapes.shortest(), slots, least_after: &least_after };
    // A low bound prunes most of the chart, so the bound starts low.
    let (mut slack, mut steps) = (0, 0);
    loop {
        let bound = (least_after[0] as usize + slack).min(known - 1);
        match search.run(bound as u32, &mut steps)? {
            None if bound + 1 < known => slack += 1 + slack / 2,
            found => {
                return Ok(
                    found.and_then(|(cost, corrections)| Some((cost, refined(mender, slots, corrections)?)))
                );
            }
        }
    }
}

/// The corrections with refined tokens, unless they fail a gate. A token of the text keeps the refinement that it has.
fn refined(
    mender: &mut Mender<'_>,
    slots: &[Slot],
    mut corrections: Vec<Correction>,
) -> Option<Vec<Correction>> {
    let Some((context, _)) = mender.lexer.context.filter(|(context, _)| context.is_refined()) else {
        return Some(corrections);
    };
    let (end, recogniser) = (mender.reader.taken.0.token, &mut mender.reader.recogniser);
    let (mut kernel, mut slots, mut position) = (
        recogniser.start(mender.input.entry),
        slots.iter().enumerate(),
        mender.lexer.tables.text_start(mender.lexer.text),
    );
    for correction in &mut corrections {
        let mut own = None;
        if !matches!(correction, Correction::Insert(_)) {
            let (index, &Slot { lexeme, .. }) = slots.next()?;
            let before = core::mem::replace(&mut position, lexeme.end);
            // A token that local repair has dropped is not yet refined.
            let is_plain = (NO_MATCH.0 + 1..context.first_skip).contains(&lexeme.token.0);
            own =
                Some(if is_plain { mender.lexer.refine_given(lexeme, before, index) } else { lexeme.token });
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
fn least_costs(mender: &mut Mender<'_>, slots: &[Slot]) -> Vec<u32> {
    let recogniser = &mut mender.reader.recogniser;
    let anywhere = recogniser.anywhere();
    let (mut kernel, mut start) = (recogniser.start(mender.input.entry), 0);
    let mut costs = vec![0; slots.len() + 1];
    for index in 0..=slots.len() {
        let mut next = None;
        for &token in slots.get(index).map_or(&[END][..], |slot| &slot.tokens) {
            let Some(step) = recogniser.step(kernel, token) else { continue };
            next = Some(next.map_or(step.list, |other| recogniser.either(other, step.list)));
        }
        kernel = next.unwrap_or(anywhere);
        if next.is_none() {
            costs[start] = 1;
            start = index + 1;
        }
    }
    (0..slots.len()).rev().for_each(|index| costs[index] += costs[index + 1]);
    costs
}

/// Makes the corrections. Each error stands where the text, mended so far, would have got stuck without its edits.
fn replay(mender: &mut Mender<'_>, slots: &[Slot], corrections: &[Correction]) -> Result<(), Error> {
    let (input, text, end) = (mender.input, mender.lexer.text, mender.reader.taken.0.token);
    let mut lexemes: Vec<Lexeme> = slots.iter().map(|slot| slot.lexeme).collect();
    let taking = corrections.iter().filter(|correction| !matches!(correction, Correction::Insert(_)));
    for (lexeme, correction) in lexemes.iter_mut().zip(taking) {
        if let Correction::Read(token) = *correction {
            lexeme.token = token;
        }
    }
    lexemes.push(Lexeme { token: end, start: text.len() as u32, end: text.len() as u32 });
    let mut lexer = input.program.lexer(text, Some(&lexemes));
    let mut reader = input.program.reader(mender.reader.recogniser.rules, input.entry, 0, input.budget);
    reader.most_steps = mender.reader.most_steps;
    // The first error is the same for every strategy.
    mender.errors.truncate(1);
    mender.first_moves.clear();
    let (mut describer, mut covered) = (Describer::default(), None);
    for (index, &correction) in corrections.iter().enumerate() {
        let at = reader.cursor.at;
        let follows_edit = index > 0 && !matches!(corrections[index - 1], Correction::Read(_));
        if !matches!(correction, Correction::Read(_)) && !follows_edit && covered < Some(at) {
            if !reader.read_on(&mut lexer)? || index == 0 {
                if mender.first_moves.is_empty() {
                    mender.first_moves.push(0);
                } else {
                    describer.floor = index;
                    mender.keep_error(describer.error(&mut reader, &mut lexer, &[]), index);
                }
            }
            covered = Some(reader.cursor.at);
            reader.rewind(index);
        }
        match correction {
            Correction::Read(_) => drop(reader.read(&mut lexer)),
            Correction::Drop => reader.drop(lexemes[at as usize], Cursor::new(at + 1, reader.cursor.kernel)),
            Correction::Insert(token) => reader.insert(&mut lexer, token),
        }
    }
    // These positions count tokens, but the mender's own lexer may count bytes.
    for step in reader.trail.iter_mut().filter(|_| !mender.lexer.has_given_tokens()) {
        step.before = Cursor::new(lexer.end_before(step.before.at), step.before.kernel);
        if step.kind == MoveKind::Read && mender.lexer.is_lattice() {
            step.kind = MoveKind::Given;
        }
    }
    reader.recogniser.steps += mender.reader.recogniser.steps;
    reader.taken.0.token = end;
    mender.reader = reader;
    Ok(())
}
