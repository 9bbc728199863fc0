//! Finds the bracket, or the word such as `if`, that is still open at an error.

use super::{Move, Reader};
use crate::base::ids::{EdgeId, Id, NONE, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::lexer::Lexeme;
use crate::tables::token_shapes::{CLOSER, OPENER, WORD};
use alloc::{vec, vec::Vec};

/// How many tokens of open rules are looked at.
const MOST_MOVES: usize = 64;
/// A word may stand this far before the rule that it opens, as in `function NAME body`.
const MOST_BEFORE: usize = 2;

impl Reader<'_> {
    /// The innermost opener at `level`, and the token that must close it. `closers` is a memo.
    pub(super) fn opener(&self, level: u32, closers: &mut PairMap) -> Option<(Lexeme, TokenKind)> {
        let base = |token: TokenKind| self.tables.rules.base(token);
        let shape = |token: TokenKind| self.tables.names.token_shapes.at(base(token));
        let moves: Vec<(usize, &Move)> = self.open_moves(level).take(MOST_MOVES).collect();
        let mut later = Vec::new();
        for (count, &(index, mut open)) in moves.iter().enumerate() {
            let wanted = if shape(open.lexeme.token) == OPENER { CLOSER } else { WORD };
            let seed = self.recogniser.seeds(self.cursor_before(index + 1).kernel).next()?;
            let known = closers.get((seed.state.0, wanted));
            let closer = known.unwrap_or_else(|| self.closer(seed.state, wanted));
            closers.insert((seed.state.0, wanted), closer);
            let closed = later.iter().rposition(|&later| later == (open.depth, closer));
            later.push((open.depth, base(open.lexeme.token).0));
            match closed {
                Some(closed) if wanted == CLOSER => later[closed].0 = NONE,
                None if closer != NONE => {
                    if wanted == WORD {
                        let own =
                            moves[count..].iter().take_while(|other| other.1.depth == open.depth).count();
                        let mut nearby = moves[count + own - 1..].iter().take(1 + MOST_BEFORE);
                        open = nearby.find(|other| shape(other.1.lexeme.token) == WORD)?.1;
                    }
                    return (!open.kind.is_edit()).then_some((open.lexeme, TokenKind(closer)));
                }
                _ => {}
            }
        }
        None
    }

    /// A token of this shape without which the rule cannot end after `state`, or `NONE`. A word counts only if it is
    /// the rule's last token, and the rule has a child rule before it.
    fn closer(&self, state: StateId, shape: u32) -> u32 {
        let rules = self.recogniser.rules;
        let (mut closer, mut pending, mut seen) = (NONE, vec![state], PairMap::default());
        let mut encloses = shape == CLOSER;
        while let Some(state) = pending.pop() {
            if rules.can_accept(state) {
                return NONE;
            }
            for edge in rules.edges(state).map(EdgeId::new) {
                let (symbol, target) = (rules.edge_symbol.at(edge), rules.target(edge));
                encloses |= symbol >= rules.token_count;
                let has_shape =
                    symbol < rules.token_count && self.tables.names.token_shapes.at(symbol) == shape;
                if has_shape && (shape == CLOSER || rules.can_accept(target)) {
                    closer = closer.min(symbol);
                } else if seen.add((target.0, 0)) {
                    pending.push(target);
                }
            }
        }
        if encloses { closer } else { NONE }
    }
}
