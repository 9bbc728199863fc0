//! The tree of a mended text: the engine parses the tokens that were kept, and `weave` adds the dropped ones.

use super::Mended;
use super::mender::Mender;
use super::weave::weave;
use crate::base::ids::END;
use crate::budget::Work;
use crate::engine::{Attempt, Input};
use crate::error::{Error, ErrorKind};
use crate::forest::{Findings, Report};
use crate::lexer::{Lexeme, Lexer};
use crate::prefix::{Move, MoveKind, Reader, last_token, replay};
use crate::tree::{Buffers, Entry, leaves};
use alloc::vec::Vec;
use core::ops::Range;

impl Mender<'_> {
    /// Builds the tree of the mended text, and moves the errors into the result, with any ambiguity last. `sound` is another
    /// tree of the text, whose subtrees are copied into what an `%error` has swallowed.
    ///
    /// Also gives the errors for the `%report` alternatives in the tree. A doubtful one counts only if one of
    /// `rejections` lies in it.
    pub(super) fn tree(
        &mut self,
        sound: &[Entry],
        rejections: &[Error],
    ) -> Result<(Mended, Vec<Error>), Error> {
        let mut seams = Vec::new();
        for run in self.edit_runs() {
            seams.push(self.position_insertions(run));
        }
        let mut findings = Findings::between(seams);
        let (text, names) = (self.lexer.text, &self.reader.tables.names);
        let settled = core::mem::take(&mut self.settled);
        let kept = parse_trail(self.input, &mut self.reader, &mut self.lexer, settled, Some(&mut findings))?;
        let entries = weave(self, kept, sound);
        let (mut errors, mut reports) = (core::mem::take(&mut self.errors), Vec::new());
        for Report { alternative, span, is_doubtful } in findings.reports {
            let next = rejections.get(rejections.partition_point(|error| error.span().start < span.start));
            if is_doubtful && next.is_none_or(|error| error.span().start >= span.end) {
                continue;
            }
            let message = names.reports.at(alternative).into();
            reports.push(self.describer.lines.error(ErrorKind::Reported, text, span, message));
        }
        // An ambiguity that an edit may have caused is no mistake of the text's.
        let is_near_edit = |error: &Error| {
            let (start, end) = (error.span().start as u32, error.span().end as u32);
            let touches = |step: &Move| start <= step.lexeme.end && step.lexeme.start <= end;
            self.reader.trail.iter().any(|step| step.kind.is_edit() && touches(step))
        };
        errors.extend(findings.ambiguity.filter(|error| !is_near_edit(error)));
        Ok((Mended { entries, errors, cost: self.cost(), steps: self.reader.recogniser.steps }, reports))
    }

    /// Gives the insertions in a run of edits their position. What is dropped comes first and what is inserted stands
    /// at its end. Without a dropped token, an insertion follows the token before it or, if it leads into a rule, stands
    /// before the next.
    ///
    /// Gives the run's seam, which is the span from the end of the token before it to the start of the token after it.
    fn position_insertions(&mut self, run: Range<usize>) -> [u32; 2] {
        let (trail, mut dropped, mut inserted) = (&mut self.reader.trail, 0, Vec::new());
        for index in run.clone() {
            if trail[index].kind == MoveKind::Dropped {
                trail[run.start + dropped] = trail[index];
                dropped += 1;
            } else {
                inserted.push(trail[index]);
            }
        }
        trail[run.start + dropped..run.end].copy_from_slice(&inserted);
        let last_end = trail[..run.start].last().map_or(0, |last| last.lexeme.end);
        let (first, next) = (trail[run.start], trail.get(run.end).copied());
        // The tokens of a layout stand at the end of the line before.
        let trail = &self.reader.trail;
        let last = run.start.checked_sub(1).map(|last| trail[last].lexeme.token);
        let starts_line =
            last.is_some_and(|last| self.is_layout_token(last)) && !self.is_layout_token(first.lexeme.token);
        let position = match next {
            _ if dropped > 0 => trail[run.start + dropped - 1].lexeme.end,
            Some(next) if starts_line && next.lexeme.start < next.lexeme.end => next.lexeme.start,
            Some(next) if first.kind == MoveKind::Leading && self.follows_blank(&next) => next.lexeme.start,
            _ => first.lexeme.end,
        };
        for step in &mut self.reader.trail[run][dropped..] {
            (step.lexeme.start, step.lexeme.end) = (position, position);
        }
        [last_end, next.map_or(u32::MAX, |next| next.lexeme.start)]
    }

    /// Whether the text before this move ends in a blank, and is skipped in every context.
    fn follows_blank(&mut self, step: &Move) -> bool {
        let first = self.lexer.glance_at(step.before.at).0;
        let before = &self.lexer.text[..step.lexeme.start as usize];
        self.lexer.base(first.token) != END
            && first.start == step.lexeme.start
            && before.ends_with([' ', '\t', '\n', '\r'])
            && !self.lexer.is_lattice()
    }
}

/// The tree of the tokens that `reader` has read or inserted, which are a sentence. `settled` is what it has skimmed.
/// With `findings`, an ambiguity is noted there and is no error.
pub(crate) fn parse_trail(
    input: &Input<'_>,
    reader: &mut Reader<'_>,
    lexer: &mut Lexer<'_>,
    settled: Vec<Entry>,
    mut findings: Option<&mut Findings>,
) -> Result<Vec<Entry>, Error> {
    let (tables, rules, text) = (reader.tables, reader.recogniser.rules, lexer.text);
    let mut lexemes = Vec::with_capacity(leaves(&settled).count() + reader.trail.len() + 1);
    for lexeme in leaves(&settled) {
        lexemes.push(lexeme);
    }
    let skimmed = lexemes.len();
    let kept = || reader.trail[reader.skimmed..].iter().filter(|step| step.kind != MoveKind::Dropped);
    for step in kept() {
        lexemes.push(step.lexeme);
    }
    lexemes.push(Lexeme { token: reader.taken.0.token, start: text.len() as u32, end: text.len() as u32 });
    // Only the chart knows the tokens that pass every gate.
    let is_unrefined = |lexeme: &Lexeme| rules.base(lexeme.token) == lexeme.token;
    let needs_chart = lexer.is_lattice() || rules.is_refined() && lexemes[skimmed..].iter().any(is_unrefined);
    let mut entries = None;
    if !needs_chart {
        let given = Input { lexer: input.program.lexer(text, Some(&lexemes)), ..*input };
        if reader.is_strict() {
            let Attempt::Tree(tree) = given.attempt(Buffers(settled), findings.as_deref_mut())? else {
                unreachable!("the reader accepted these tokens")
            };
            entries = Some(tree);
        } else if let Some(resolved) = &tables.resolved_lenient {
            entries =
                given.by_resolved(resolved, given.builder(Buffers(settled)), None, &mut Work::default())?;
        }
    }
    let Some(mut entries) = entries else {
        let graph = replay(reader, lexer, input.entry, &lexemes[..skimmed])?;
        return input.pick(graph, reader.config(), findings);
    };
    let mut leaf = entries.len();
    for step in kept().rev() {
        let Some(last) = last_token(&entries[..leaf]) else { break };
        leaf = last;
        if step.kind.is_edit() {
            entries[leaf].set_missing();
        }
    }
    Ok(entries)
}
