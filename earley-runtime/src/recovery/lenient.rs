//! Error productions. A text that is no sentence is read once more, by the rules with `%error` and `%report` in them.

use super::mender::Mender;
use super::{Mended, Recovery};
use crate::base::ids::NO_MATCH;
use crate::engine::Input;
use crate::error::{Edit, Error, ErrorKind, sort_by_start};
use crate::prefix::{Advance, Move, MoveKind};
use alloc::vec::Vec;

/// How many tokens past a text's first error are read at first, in search of the end of a `%report` alternative.
const FIRST_REACH: usize = 64;

/// The result by the lenient rules, if it uses an error production. It keeps the edits of `strict`, since those make a
/// sentence.
pub(super) fn improve(input: &Input<'_>, recovery: Recovery, strict: Mended) -> Result<Mended, Error> {
    let tables = &input.program.tables;
    let has_reports = tables.names.reports.count() > 0;
    let Some(rules) = tables.lenient.as_ref().filter(|_| has_reports || recovery != Recovery::Minimal) else {
        return Ok(strict);
    };
    let mut mender = Mender::new(input, rules);
    mender.run(recovery, None)?;
    let is_error = |step: &Move| step.lexeme.token == NO_MATCH && step.kind != MoveKind::Dropped;
    let has_error = mender.reader.trail.iter().any(is_error);
    if !has_error && !has_reports {
        return Ok(strict);
    }
    let (mut mended, mut reports) = mender.tree(&strict.entries, &strict.errors)?;
    if reports.is_empty() && (!has_error || recovery == Recovery::Minimal) {
        return Ok(strict);
    }
    mended.steps += strict.steps;
    let errors = &mut mended.errors;
    let ambiguity = errors.pop_if(|last| last.kind() == ErrorKind::Ambiguous);
    errors.append(&mut reports);
    sort_by_start(errors);
    adopt(errors, strict.errors);
    errors.extend(ambiguity);
    sort_by_start(errors);
    Ok(mended)
}

/// Hands each edit of the `strict` errors to the nearest of `errors`. Where both have an error at one token, the strict
/// one's message is kept.
fn adopt(errors: &mut Vec<Error>, strict: Vec<Error>) {
    let mut owner = 0;
    for (index, mut error) in strict.into_iter().filter(|it| it.kind() != ErrorKind::Ambiguous).enumerate() {
        let (edits, span) = (core::mem::take(error.edits_mut()), error.span());
        let earlier = errors.partition_point(|other| other.span().start <= span.start);
        match errors.get_mut(earlier.saturating_sub(1)) {
            None => errors.push(error),
            Some(other) if other.kind() == ErrorKind::Reported => {}
            // The first error is always the strict one, since the lenient rules let a text go on past it.
            Some(other) if other.span() == span && other.edits().is_empty() || index == 0 && earlier <= 1 => {
                (*other, owner) = (error, owner.max(earlier.saturating_sub(1)));
            }
            Some(_) => {}
        }
        for edit in edits {
            while errors.get(owner + 1).is_some_and(|next| gap(next, &edit) <= gap(&errors[owner], &edit)) {
                owner += 1;
            }
            errors[owner].edits_mut().push(edit);
        }
    }
}

/// How many bytes lie between the two.
fn gap(error: &Error, edit: &Edit) -> usize {
    error.span().start.saturating_sub(edit.span().end) + edit.span().start.saturating_sub(error.span().end)
}

/// The first `%report` of the text, unless `rejection`, which is its first error without those, comes before it.
///
/// `stuck_at` is the reader's position at that error. The text is read no further than needed, and is not mended.
pub(crate) fn first_report(input: &Input<'_>, rejection: &Error, stuck_at: u32) -> Option<Error> {
    let tables = &input.program.tables;
    let rules = tables.lenient.as_ref().filter(|_| tables.names.reports.count() > 0)?;
    let mut reach = FIRST_REACH;
    loop {
        let (mut mender, mut past) = (Mender::new(input, rules), 0);
        let last = loop {
            mender.reader.check_budget(&mender.lexer).ok()?;
            match mender.reader.read(&mut mender.lexer) {
                Advance::Read(cursor) if past < reach => past += usize::from(cursor.at > stuck_at),
                last => break last,
            }
        };
        match last {
            Advance::Stuck if past == 0 => return None,
            Advance::Accepted => {}
            _ => mender.give_up().ok()?,
        }
        // A report that is cut off here is read to its end in a later round.
        let is_cut = matches!(last, Advance::Read(_));
        let rejections = if is_cut { &[] } else { core::slice::from_ref(rejection) };
        let mut reports = mender.tree(&[], rejections).ok()?.1;
        sort_by_start(&mut reports);
        let first = reports.into_iter().next().filter(|report| report.span().start <= rejection.span().end);
        if first.is_some() || !is_cut {
            return first;
        }
        reach *= 4;
    }
}
