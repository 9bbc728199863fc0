//! Takes a reader through the partial tree that an engine left, so that only the last tokens are read again.
//!
//! A finished node is one step on its rule. Where a node must be opened, its end is a step that drops every other
//! reading. So this takes linear time at most, also where reading the same tokens would take cubic time.

use super::{Cursor, MoveKind, Reader};
use crate::base::ids::{Id, NONE, RuleId, StateId};
use crate::lexer::Lexer;
use crate::tables::{RuleTables, rule_flags};
use crate::tree::Entry;
use alloc::{vec, vec::Vec};

/// How many of the last tokens are read in the usual way. Repairs reach back into them, and the nodes that the engine
/// finished there may rest on the token at fault.
pub(crate) const TAIL: usize = 64;

/// The entries before the last `tail` tokens, which must be at least one. The nodes in them are whole.
pub(crate) fn before_tail(taken: &[Entry], tail: usize) -> &[Entry] {
    let mut tokens = (0..taken.len()).rev().filter(|&index| taken[index].is_token());
    &taken[..tokens.nth(tail - 1).unwrap_or(0)]
}

#[derive(Clone, Copy)]
enum Task {
    Enter(u32),
    Leave(u32),
}

impl Reader<'_> {
    /// Moves a new reader past the tokens of `settled`, which are subtrees in post-order. The trail gets only the
    /// moves of rules that are still open.
    pub fn skim(&mut self, lexer: &Lexer<'_>, settled: &[Entry]) {
        let Some(last) = settled.iter().rposition(|entry| entry.is_token()) else { return };
        let keeps_all_moves = core::mem::replace(&mut self.keeps_all_moves, false);
        let is_followed = self.follow(settled, last);
        debug_assert!(is_followed.is_some(), "an engine's tree fits the rules");
        self.keeps_all_moves = keeps_all_moves;
        self.cursor.at = match lexer.has_given_tokens() {
            true => settled.iter().filter(|entry| entry.is_token()).count() as u32,
            false => settled[last].end,
        };
        self.skimmed = self.trail.len();
    }

    /// `last` is the index of the last token.
    fn follow(&mut self, entries: &[Entry], last: usize) -> Option<()> {
        let token_from = |start: usize| (start..=last).find(|&index| entries[index].is_token());
        let whole_rules = whole_rules(self.recogniser.rules, self.tables.names.alternative_rule.len());
        let mut tasks = Vec::new();
        push_subtrees(entries, 0, entries.len(), &mut tasks);
        // The cursor stays at the position after the last token, as it does in a reading. This one is past nodes too.
        let mut position = self.cursor.position;
        let (mut next_token, mut starts_node) = (token_from(0)?, false);
        while let Some(task) = tasks.pop() {
            let index = match task {
                Task::Enter(index) if (index as usize) < next_token => continue,
                Task::Enter(index) => index as usize,
                Task::Leave(index) => {
                    position = self.recogniser.end_node(position, entries[index as usize].alternative())?;
                    continue;
                }
            };
            let (entry, lexeme) = (entries[index], entries[next_token].lexeme());
            let first = self.recogniser.step_in_tree(position, lexeme.token)?;
            let (mut after, mut following) = (Some(first.list), None);
            if !entry.is_token() {
                let rule = whole_rules[entry.alternative().index()];
                // A first child has the depth of its parent, so its tokens count as open with it. The last node is
                // opened too, since the token that would tell is not among these.
                let is_whole = rule != NONE && !starts_node && index < last;
                after = is_whole.then(|| self.recogniser.step_over(first, RuleId(rule))).flatten();
                following = after.and_then(|_| token_from(index + 1));
                if let (Some(end), Some(next)) = (after, following)
                    && self
                        .recogniser
                        .step_in_tree(end, entries[next].token())
                        .is_some_and(|it| it.level > first.level)
                {
                    after = None;
                }
            }
            let Some(after) = after else {
                tasks.push(Task::Leave(index as u32));
                push_subtrees(entries, index - entry.descendants() as usize, index, &mut tasks);
                starts_node = true;
                continue;
            };
            // A whole node leaves the move of its first token, which the next move closes.
            self.record(MoveKind::Read, lexeme, first.level, Cursor::new(self.cursor.at, first.list));
            let Some(next) = following.or_else(|| token_from(index + 1)) else { break };
            (position, next_token, starts_node) = (after, next, false);
        }
        Some(())
    }
}

/// Adds the subtrees between two indexes, so that the first is on top.
fn push_subtrees(entries: &[Entry], start: usize, mut end: usize, tasks: &mut Vec<Task>) {
    while end > start {
        tasks.push(Task::Enter(end as u32 - 1));
        end -= 1 + entries[end - 1].descendants() as usize;
    }
}

/// For each alternative, the one rule that makes its nodes, or `NONE`. With precedence there are several.
fn whole_rules(rules: &RuleTables, alternatives: usize) -> Vec<u32> {
    let mut whole = vec![NONE; alternatives];
    // An entry point makes no node, whatever it accepts.
    let is_entry = |rule| rules.entry_state.iter().any(|&state| rules.rule_of(StateId(state)) == rule);
    for state in (0..rules.state_rule.len()).map(StateId::new).filter(|&state| rules.can_accept(state)) {
        let rule = rules.rule_of(state);
        if !rules.is(rule, rule_flags::SELECTOR | rule_flags::VARIANT) && !is_entry(rule) {
            rules.accepted(state).for_each(|alternative| whole[alternative.index()] = rule.0);
        }
    }
    whole
}
