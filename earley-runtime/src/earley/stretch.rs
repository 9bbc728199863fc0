//! Reads a regular stretch of a scannerless text, such as a name or the inside of a string, by an automaton.
//!
//! Each of its moves stands for all the stack's steps on one character, and writes the same entries.

use crate::ids::{AlternativeId, LabelId, NONE, TokenKind};
use crate::lexer::{Lexeme, Lexer};
use crate::tables::Tables;
use crate::tree::Builder;

/// Goes on from `state` at the lexer's token, and gives the state that it gets to.
///
/// The last character of the stretch becomes the lexer's token. The stack takes that one itself, since it
/// must be able to undo it.
#[inline]
pub(super) fn read(
    tables: &Tables,
    mut state: u32,
    lexer: &mut Lexer<'_>,
    tree: &mut Builder,
) -> Option<u32> {
    let stretches = &tables.stretches;
    let move_at = |state: u32, at: u32| {
        let row = stretches.state_row.get(state as usize).filter(|&&row| row != NONE)?;
        let class = tables.lexer.ascii_class.get(usize::from(*lexer.text.as_bytes().get(at as usize)?))?;
        match stretches.moves[stretches.move_lists.range(stretches.cells.at(row + class))] {
            [target, token, label, ref nodes @ ..] => {
                Some((target, Lexeme { start: at, token: TokenKind(token), end: at + 1 }, label, nodes))
            }
            _ => None,
        }
    };
    let first = lexer.current.start;
    let (mut target, mut lexeme, mut label, mut nodes) = move_at(state, first)?;
    while let Some(next) = move_at(target, lexeme.end) {
        let mark = tree.mark();
        tree.leaf(lexeme, LabelId(label));
        for &[alternative, label] in nodes.as_chunks().0 {
            tree.close(mark, AlternativeId(alternative), lexeme.end);
            tree.label(tree.mark(), LabelId(label));
        }
        (state, (target, lexeme, label, nodes)) = (target, next);
    }
    lexer.current = lexeme;
    (lexeme.start > first).then_some(state)
}
