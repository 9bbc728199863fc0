//! The tree of a mended text: the engine parses the tokens that were kept, and the dropped ones are woven in.

use super::Mended;
use super::mender::Mender;
use crate::base::ids::{END, NO_LABEL, NO_MATCH};
use crate::budget::Work;
use crate::engine::{Attempt, Input};
use crate::error::{Error, ErrorKind};
use crate::forest::{Findings, Report};
use crate::lexer::{Lexeme, Lexer};
use crate::prefix::{Move, MoveKind, Reader, replay};
use crate::tree::{Buffers, Builder, Entry};
use alloc::vec::Vec;
use core::ops::Range;

impl Mender<'_> {
    /// Whether it reads by the rules without `%error` and `%report`.
    pub(super) fn is_strict(&self) -> bool {
        core::ptr::eq(self.reader.recogniser.rules, &self.reader.tables.rules)
    }

    /// Builds the tree of the mended text, and moves the errors into the result. `sound` is another tree of the text,
    /// whose subtrees are copied into what an `%error` has swallowed.
    ///
    /// Also gives the errors for the `%report` alternatives in the tree. A doubtful one counts only if one of
    /// `rejections` lies in it.
    pub(super) fn tree(
        &mut self,
        sound: &[Entry],
        rejections: &[Error],
    ) -> Result<(Mended, Vec<Error>), Error> {
        let seams = self.edit_runs().into_iter().map(|run| self.position_insertions(run));
        let mut findings = Findings::between(seams.collect());
        let (text, names) = (self.lexer.text, &self.reader.tables.names);
        let settled = core::mem::take(&mut self.settled);
        let kept = parse_trail(self.input, &mut self.reader, &mut self.lexer, settled, Some(&mut findings))?;
        let entries = Weaver::weave(self, kept, sound);
        let (mut errors, mut reports) = (core::mem::take(&mut self.errors), Vec::new());
        for Report { alternative, span, is_doubtful } in findings.reports {
            let next = rejections.get(rejections.partition_point(|error| error.span().start < span.start));
            if is_doubtful && next.is_none_or(|error| error.span().start >= span.end) {
                continue;
            }
            let message = names.reports.at(alternative).into();
            reports.push(Error::located(ErrorKind::Reported, text, span, message, &mut self.describer.lines));
        }
        // An ambiguity that an edit may have caused is no mistake of the text's.
        let is_near_edit = |error: &Error| {
            let touches = |step: &Move| {
                error.span().start <= step.lexeme.end as usize
                    && step.lexeme.start as usize <= error.span().end
            };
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
        let trail = &mut self.reader.trail;
        trail[run.clone()].sort_by_key(|step| step.kind != MoveKind::Dropped);
        let dropped = trail[run.clone()].partition_point(|step| step.kind == MoveKind::Dropped);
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
    let leaves = || settled.iter().filter(|entry| entry.is_token());
    let mut lexemes: Vec<Lexeme> = Vec::with_capacity(leaves().count() + reader.trail.len() + 1);
    leaves().for_each(|leaf| lexemes.push(leaf.lexeme()));
    let kept = || reader.trail[reader.skimmed..].iter().filter(|step| step.kind != MoveKind::Dropped);
    let end = Lexeme { token: reader.taken.0.token, start: text.len() as u32, end: text.len() as u32 };
    // Only the chart knows the tokens that pass every gate.
    let is_unrefined = |lexeme: Lexeme| rules.is_refined() && rules.base(lexeme.token) == lexeme.token;
    let (is_strict, skimmed) = (core::ptr::eq(rules, &tables.rules), lexemes.len());
    let mut entries = None;
    if !lexer.is_lattice() && !kept().map(|step| step.lexeme).chain([end]).any(is_unrefined) {
        lexemes.extend(kept().map(|step| step.lexeme).chain([end]));
        let given = Input { lexer: input.program.lexer(text, Some(&lexemes)), ..*input };
        if is_strict {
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
        return input.pick(
            replay(reader, lexer, input.entry, &lexemes[..skimmed])?,
            reader.config(),
            findings,
        );
    };
    for (leaf, step) in entries.iter_mut().rev().filter(|entry| entry.is_token()).zip(kept().rev()) {
        if step.kind.is_edit() {
            leaf.set_missing();
        }
    }
    Ok(entries)
}

/// Copies the tree of the kept tokens, and adds the dropped ones in error nodes.
struct Weaver<'w, 'a> {
    tree: Builder,
    /// What is left of the other tree.
    sound: &'w [Entry],
    mender: &'w Mender<'a>,
}

impl<'w, 'a> Weaver<'w, 'a> {
    /// `kept` with the dropped text in it. The entries before the first edit are not copied.
    fn weave(mender: &'w Mender<'a>, mut kept: Vec<Entry>, sound: &'w [Entry]) -> Vec<Entry> {
        let first_edit = mender.reader.trail.iter().find(|step| step.kind.is_edit());
        let edit_start = first_edit.map_or(u32::MAX, |step| step.lexeme.start);
        let before = &kept[..kept.partition_point(|entry| entry.end < edit_start)];
        let rest =
            kept.split_off(before.iter().rposition(|entry| entry.is_token()).map_or(0, |last| last + 1));
        let mut tree = Builder::new(Vec::new(), 0, mender.lexer.text);
        tree.last_end = kept.last().map_or(tree.last_end, |token| token.end);
        tree.entries = kept;
        let mut weaver = Self { tree, sound, mender };
        weaver.weave_rest(&rest);
        weaver.tree.entries
    }

    /// Dropped text becomes a child of the innermost node that has tokens on both sides of it, or else of the root.
    fn weave_rest(&mut self, kept: &[Entry]) {
        let runs = self.mender.reader.trail.chunk_by(|one, other| one.kind == other.kind);
        let mut runs = runs.filter(|run| run[0].kind == MoveKind::Dropped).peekable();
        // For each entry, where it and its first child start in the new tree.
        let mut marks = Vec::with_capacity(kept.len());
        let (mut gap, in_place) = (Gap::before(kept, 0), self.tree.mark());
        for (index, &entry) in kept.iter().enumerate() {
            let next_start = kept.get(gap.next_token).map_or(u32::MAX, |token| token.next_start());
            let is_due = |run: &&[Move]| run[run.len() - 1].lexeme.end <= next_start;
            let has_error_next = kept.get(gap.next_token).is_some_and(|token| token.token() == NO_MATCH);
            while let Some(run) =
                runs.next_if(|run| index == gap.error_index && !has_error_next && is_due(run))
            {
                let mark = self.tree.mark();
                run.iter().for_each(|step| self.leaf(step.lexeme));
                self.close_error(mark);
            }
            marks.push(self.tree.mark());
            if !entry.is_token() {
                let mark = match index.checked_sub(entry.descendants() as usize) {
                    _ if index + 1 == kept.len() => 0,
                    Some(first) => marks[first],
                    None => in_place + index as u32 - entry.descendants(),
                };
                self.tree.close_as(mark, entry.alternative(), entry.label());
                continue;
            } else if entry.token() == NO_MATCH {
                let mark = self.tree.mark();
                while let Some(run) = runs.next_if(is_due) {
                    self.graft(run);
                }
                self.close_error(mark);
            } else {
                self.tree.append(&[entry]);
            }
            gap = Gap::before(kept, index + 1);
        }
    }

    fn leaf(&mut self, lexeme: Lexeme) {
        self.tree.append(&[Entry::leaf(lexeme, NO_LABEL)]);
    }

    fn close_error(&mut self, mark: u32) {
        let mut end = self.tree.mark();
        while end > mark {
            let child = &mut self.tree.entries[end as usize - 1];
            child.remove_label();
            end -= 1 + child.descendants();
        }
        self.tree.close_as(mark, self.mender.reader.tables.names.error_alternative(), NO_LABEL);
    }

    /// Copies the other tree's tokens within `run`, and its nodes that have no edit and lie wholly within it.
    fn graft(&mut self, run: &[Move]) {
        if self.sound.is_empty() {
            return run.iter().for_each(|step| self.leaf(step.lexeme));
        }
        let (start, end) = (run[0].lexeme.start, run[run.len() - 1].lexeme.end);
        let error = self.mender.reader.tables.names.error_alternative();
        // How many entries in a row have been copied, and how many of those lie after the last token.
        let (mut copied, mut trailing) = (0, 0);
        while let Some((&entry, rest)) = self.sound.split_first().filter(|(entry, _)| entry.end <= end) {
            self.sound = rest;
            let is_sound = match entry.is_token() {
                true => !entry.is_missing() && entry.next_start() >= start,
                false => entry.alternative() != error && entry.descendants() <= copied && !rest.is_empty(),
            };
            if !is_sound {
                // Empty nodes that no token follows are not worth keeping.
                self.tree.entries.truncate(self.tree.entries.len() - trailing as usize);
                (copied, trailing) = (0, 0);
            } else if entry.is_token() {
                self.tree.append(&[entry]);
                (copied, trailing) = (copied + 1, 0);
            } else {
                self.tree.close(self.tree.mark() - entry.descendants(), entry.alternative(), end);
                self.tree.label(self.tree.mark(), entry.label());
                (copied, trailing) =
                    (copied + 1, if entry.descendants() > trailing { 0 } else { trailing + 1 });
            }
        }
        self.tree.entries.truncate(self.tree.entries.len() - trailing as usize);
    }
}

/// The entries between two tokens.
struct Gap {
    /// Where an error node goes: after the last node that holds the token before or, at the end of the text, before the
    /// root.
    error_index: usize,
    next_token: usize,
}

impl Gap {
    fn before(entries: &[Entry], start: usize) -> Self {
        let next_token = start + entries[start..].iter().take_while(|entry| !entry.is_token()).count();
        let holds_token_before = |&index: &usize| index < start + entries[index].descendants() as usize;
        let index = (start..next_token).rfind(holds_token_before).map_or(start, |last| last + 1);
        Self { error_index: index.min(entries.len() - 1), next_token }
    }
}
