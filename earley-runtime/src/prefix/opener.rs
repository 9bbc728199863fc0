//! Finds the brackets, and the words such as `if`, that are open at some point of a reader's trail.

use super::Reader;
use crate::base::ids::{EdgeId, Id, NONE, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::earley::{SetId, Sets};
use crate::lexer::Lexeme;
use crate::tables::token_shapes::{CLOSER, OPENER, QUOTE, WORD};
use alloc::{vec, vec::Vec};

/// How many tokens of open rules are looked at.
const MOST_MOVES: usize = 64;
/// A word may stand this far before the rule that it opens, as in `function NAME body`.
const MOST_BEFORE: usize = 2;
/// So many tokens of its rule may follow a closing word, as in `end if ;`.
const MOST_AFTER: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct Opener {
    /// Its move.
    pub index: usize,
    pub lexeme: Lexeme,
    pub closer: TokenKind,
    /// The depth of the rule that must take the closer.
    pub depth: u32,
}

impl Reader<'_> {
    /// The openers before the move `end`, innermost first.
    #[inline(never)]
    pub(super) fn openers(&mut self, end: usize) -> Vec<Opener> {
        let (level, mut moves) = (self.recogniser.expected(self.cursor_before(end).kernel).level, Vec::new());
        for (index, _) in self.open_moves(end, level).take(MOST_MOVES) {
            moves.push(index);
        }
        // The depth and the token of each later move, which may have closed an earlier one.
        let (mut later, mut openers) = (Vec::new(), Vec::new());
        for (count, &index) in moves.iter().enumerate() {
            let (depth, closer) = (self.trail[index].depth, self.closer_after(index));
            let closed = later.iter().rposition(|&later| Some(later) == closer.map(|it| (depth, it.0)));
            later.push((depth, self.tables.rules.base(self.trail[index].lexeme.token).0));
            let Some(closer) = closer else { continue };
            let (is_word, mut opener) = (self.shape(closer) == WORD, Some(&index));
            if let Some(closed) = closed {
                later[closed].1 = if is_word { closer.0 } else { NONE };
                continue;
            } else if is_word {
                let mut first = count;
                while first + 1 < moves.len() && self.trail[moves[first + 1]].depth == depth {
                    first += 1;
                }
                let nearby = &moves[first..moves.len().min(first + 1 + MOST_BEFORE)];
                opener = nearby.iter().find(|&&other| self.shape(self.trail[other].lexeme.token) == WORD);
                // The rule's earlier tokens wait for the same word.
                later.push((depth, closer.0));
            }
            if let Some(&index) = opener {
                openers.push(Opener { index, lexeme: self.trail[index].lexeme, closer, depth });
            }
        }
        openers
    }

    #[inline(never)]
    pub(crate) fn shape(&self, token: TokenKind) -> u32 {
        self.tables.names.token_shapes.at(self.tables.rules.base(token))
    }

    /// The bracket, quote or word without which the rule that took this move cannot end.
    #[inline(never)]
    pub(super) fn closer_after(&mut self, index: usize) -> Option<TokenKind> {
        let wanted = match self.shape(self.trail[index].lexeme.token) {
            OPENER => CLOSER,
            QUOTE => QUOTE,
            _ => WORD,
        };
        let (rules, seed) =
            (self.recogniser.rules, self.recogniser.seeds(self.cursor_before(index + 1).kernel).next()?);
        let mut state = seed.state;
        // A bracket may be a rule of its own. Then it is the rule around it that needs the closer.
        if wanted == CLOSER && rules.can_accept(state) {
            let (origin, symbol) = (SetId(seed.origin.0), rules.symbol(rules.rule_of(state)));
            self.recogniser.lists.visit_waiters(rules, origin, symbol, &mut |waiter| {
                state = if waiter.origin == origin { waiter.target } else { state };
            });
        }
        let closer = self.closers.get((state.0, wanted)).unwrap_or_else(|| self.closer(state, wanted));
        self.closers.insert((state.0, wanted), closer);
        (closer != NONE).then_some(TokenKind(closer))
    }

    /// A token of this shape without which the rule cannot end after `state`, or `NONE`. A word counts only if it is
    /// among the rule's last tokens, and the rule has a child rule before it.
    #[inline(never)]
    fn closer(&self, state: StateId, shape: u32) -> u32 {
        let rules = self.recogniser.rules;
        let (mut closer, mut pending, mut seen) = (NONE, vec![state], PairMap::default());
        let mut encloses = shape != WORD;
        while let Some(state) = pending.pop() {
            if rules.can_accept(state) {
                return NONE;
            }
            for edge in rules.edges(state).map(EdgeId::new) {
                let (symbol, target) = (rules.edge_symbol.at(edge), rules.target(edge));
                encloses |= symbol >= rules.token_count;
                let has_shape =
                    symbol < rules.token_count && self.tables.names.token_shapes.at(symbol) == shape;
                if has_shape && (shape != WORD || self.ends_within(target, MOST_AFTER)) {
                    closer = closer.min(symbol);
                } else if seen.add((target.0, 0)) {
                    pending.push(target);
                }
            }
        }
        if encloses { closer } else { NONE }
    }

    /// Whether the rule can end in `state`, or must end within `count` tokens and without another child rule.
    #[inline(never)]
    fn ends_within(&self, state: StateId, count: u32) -> bool {
        let rules = self.recogniser.rules;
        let leads_to_end = |edge| {
            rules.edge_symbol.at(edge) < rules.token_count && self.ends_within(rules.target(edge), count - 1)
        };
        rules.can_accept(state) || count > 0 && rules.edges(state).map(EdgeId::new).all(leads_to_end)
    }
}
