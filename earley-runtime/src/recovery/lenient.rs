//! Error productions. A text that is no sentence is read once more, by the rules with `%error` and `%report` in them.

use super::mender::Mender;
use super::{Mended, Recovery};
use crate::error::{Error, ErrorKind};
use crate::ids::NO_MATCH;
use crate::input::Input;
use crate::prefix::MoveKind;
use crate::sort::sort_by_key;
use crate::tables::RuleTables;
use alloc::vec::Vec;

/// The result with error productions, if it uses any. It keeps the edits of `strict`, since those make a sentence.
pub(super) fn improve(
    input: &Input<'_>,
    rules: &RuleTables,
    recovery: Recovery,
    strict: Mended,
) -> Result<Mended, Error> {
    let mut mender = Mender::run(input, rules, recovery)?;
    let is_error =
        |step: &crate::prefix::Move| step.lexeme.token == NO_MATCH && step.kind != MoveKind::Dropped;
    let has_error = mender.reader.trail.iter().any(is_error);
    if !has_error && input.program.tables.names.reports.count() == 0 {
        return Ok(strict);
    }
    let (mut mended, reports) = mender.tree(&strict.entries)?;
    if !has_error && reports.is_empty() {
        return Ok(strict);
    }
    mended.steps += strict.steps;
    mended.errors.extend(reports);
    let (mut errors, mut ambiguities) = (Vec::new(), Vec::new());
    for error in in_order(mended.errors) {
        if error.kind() == ErrorKind::Ambiguous { &mut ambiguities } else { &mut errors }.push(error);
    }
    let mistakes = strict.errors.into_iter().filter(|error| error.kind() != ErrorKind::Ambiguous);
    for (index, mut error) in mistakes.enumerate() {
        let edits = core::mem::take(error.edits_mut());
        let earlier = errors.partition_point(|other| other.span().start <= error.span().start);
        let owner = earlier.saturating_sub(1);
        // These rules let a text go on past the first token that no sentence allows.
        match errors.get_mut(owner) {
            None => errors.push(error),
            Some(first) if index == 0 && first.kind() != ErrorKind::Reported && earlier <= 1 => {
                *first = error
            }
            Some(_) => {}
        }
        errors[owner].edits_mut().extend(edits);
    }
    errors.extend(ambiguities);
    mended.errors = in_order(errors);
    Ok(mended)
}

/// The first `%report` of the text, unless `rejection`, which is its first error without those, comes before it.
pub(crate) fn first_report(input: &Input<'_>, rejection: &Error) -> Option<Error> {
    let tables = &input.program.tables;
    let rules = tables.lenient.as_ref().filter(|_| tables.names.reports.count() > 0)?;
    let reports = Mender::run(input, rules, Recovery::Local).ok()?.tree(&[]).ok()?.1;
    in_order(reports).into_iter().next().filter(|report| report.span().start <= rejection.span().end)
}

pub(super) fn in_order(errors: Vec<Error>) -> Vec<Error> {
    let mut order: Vec<usize> = (0..errors.len()).collect();
    sort_by_key(&mut order, |&index| errors[index].span().start as u64);
    let mut errors: Vec<Option<Error>> = errors.into_iter().map(Some).collect();
    order.into_iter().filter_map(|index| errors[index].take()).collect()
}
