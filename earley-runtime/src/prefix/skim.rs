//! Takes a reader through the partial tree that an engine left, so that only the last tokens are read again.
//!
//! A finished node is one step on its rule. Where a node must be opened, its end is a step that drops every other
//! reading. So this takes linear time at most, also where reading the same tokens would take cubic time.

use super::{Advance, Cursor, MoveKind, Reader};
use crate::base::ids::{Id, NONE, RuleId};
use crate::lexer::Lexer;
use crate::tree::{Entry, leaves, subtrees};
use alloc::vec::Vec;
use core::ops::Range;

/// How many of the last tokens are read again one by one. Repairs reach back into them, and the engine may have
/// finished nodes there only because of the token at fault.
pub(crate) const TAIL: usize = 64;

pub(crate) fn last_token(entries: &[Entry]) -> Option<usize> {
    entries.iter().rposition(|entry| entry.is_token())
}

/// The entries before the last `tail` tokens, which must be at least one. The nodes in them are whole.
pub(crate) fn before_tail(mut taken: &[Entry], tail: usize) -> &[Entry] {
    for _ in 0..tail.min(taken.len()) {
        taken = &taken[..last_token(taken).unwrap_or(0)];
    }
    taken
}

/// The entries up to a token that is not empty, whose end tells the stage of a user's scanner.
pub(crate) fn before_empty_tokens(mut entries: &[Entry]) -> &[Entry] {
    while let Some(last) = last_token(entries)
        && entries[last].lexeme().span().is_empty()
    {
        entries = &entries[..last];
    }
    entries
}

#[derive(Clone, Copy)]
enum Task {
    Enter(u32),
    Leave(u32),
}

impl Reader<'_> {
    /// Moves a new reader past the tokens of `settled`, which are subtrees in post-order. The trail gets only the
    /// moves of rules that are still open.
    pub fn skim(&mut self, lexer: &mut Lexer<'_>, settled: &[Entry]) {
        self.skimmed_entries = settled.len();
        let Some(last) = last_token(settled) else { return };
        let keeps_all_moves = core::mem::replace(&mut self.keeps_all_moves, false);
        let is_followed = self.follow(settled, last);
        debug_assert!(is_followed.is_some(), "an engine's tree fits the rules");
        self.keeps_all_moves = keeps_all_moves;
        if let Some((_, code)) = lexer.context.filter(|_| lexer.has_layout()) {
            (code.skim)(lexer, &mut leaves(settled));
        }
        let at = if lexer.has_given_tokens() { leaves(settled).count() as u32 } else { settled[last].end };
        self.cursor = self.cursor_at(lexer, at, self.cursor.kernel);
        self.skimmed = self.trail.len();
    }

    /// Brings a reader that is stuck for the first time to the same point again, but with a move for each token from the
    /// byte `start` on. If that takes too many steps, it leaves the reader as it is.
    pub fn read_again(&mut self, lexer: &mut Lexer<'_>, settled: &[Entry], start: u32) -> Option<()> {
        let first =
            settled.iter().rposition(|entry| entry.is_token() && entry.lexeme().start <= start).unwrap_or(0);
        let (last_step, kernel) = (self.last_step_of_trial(lexer), self.trail[0].before.kernel);
        let old = (core::mem::take(&mut self.trail), self.cursor, self.skimmed, self.skimmed_entries);
        (self.cursor, self.skimmed) = (Cursor::new(lexer.first_position(), kernel), 0);
        self.seek(lexer, self.cursor);
        self.skim(lexer, before_empty_tokens(before_tail(&settled[..first], TAIL)));
        while self.recogniser.steps < last_step && self.check_budget(lexer).is_ok() {
            match self.read(lexer) {
                Advance::Read(_) => {}
                Advance::Stuck if self.cursor.at == old.1.at => return Some(()),
                _ => break,
            }
        }
        (self.trail, self.cursor, self.skimmed, self.skimmed_entries) = old;
        None
    }

    /// Steps through the subtrees in `entries`, whose last token has the index `last`. Gives `None` if they do not fit
    /// the rules.
    fn follow(&mut self, entries: &[Entry], last: usize) -> Option<()> {
        let token_from = |start: usize| (start..=last).find(|&index| entries[index].is_token());
        let (whole_rules, mut tasks) = (&self.tables.rules.alternative_owner, Vec::new());
        push_subtrees(entries, 0..entries.len(), &mut tasks);
        // The cursor stays at the kernel after the last token, as it does when reading. This kernel is also past the
        // nodes that have ended.
        let mut kernel = self.cursor.kernel;
        let (mut next_token, mut starts_node) = (token_from(0)?, false);
        while let Some(task) = tasks.pop() {
            let index = match task {
                Task::Enter(index) if (index as usize) < next_token => continue,
                Task::Enter(index) => index as usize,
                Task::Leave(index) => {
                    let alternative = entries[index as usize].alternative();
                    kernel = self.recogniser.end_node(kernel, alternative, entries[next_token].token())?;
                    continue;
                }
            };
            let (entry, lexeme) = (entries[index], entries[next_token].lexeme());
            let first = self.recogniser.step_in_tree(kernel, lexeme.token)?;
            let (mut after, mut following) = (Some(first.list), None);
            if !entry.is_token() {
                // A node is taken whole, unless it is a first child or the last node. A first child has the depth of
                // its parent, so its tokens count as open with the parent's. The last node may go on with a token that
                // is not among these.
                let rule = whole_rules[entry.alternative().index()];
                let is_whole = rule != NONE && !starts_node && index < last;
                after = if is_whole { self.recogniser.step_over(first, RuleId(rule)) } else { None };
                if let Some(end) = after {
                    following = token_from(index + 1);
                    let next =
                        following.and_then(|next| self.recogniser.step_in_tree(end, entries[next].token()));
                    after = after.filter(|_| next.is_none_or(|next| next.level <= first.level));
                }
            }
            let Some(after) = after else {
                tasks.push(Task::Leave(index as u32));
                push_subtrees(entries, index - entry.descendants() as usize..index, &mut tasks);
                starts_node = true;
                continue;
            };
            // A whole node is recorded as the move of its first token, which the next move closes.
            self.record(MoveKind::Read, lexeme, first.level, Cursor::new(self.cursor.at, first.list));
            let Some(next) = following.or_else(|| token_from(index + 1)) else { break };
            (kernel, next_token, starts_node) = (after, next, false);
        }
        Some(())
    }
}

/// Adds the subtrees that fill `range`, so that the first is on top.
fn push_subtrees(entries: &[Entry], range: Range<usize>, tasks: &mut Vec<Task>) {
    subtrees(entries, range).for_each(|root| tasks.push(Task::Enter(root as u32)));
}
