//! How tokens bear on one another. A grammar that is written out must keep that, to cut text as before.

use earley_gen::Stages;
use earley_gen_core::grammar::{Id, Token};
use earley_gen_core::syntax::Terminal;
use std::collections::HashSet;

/// Each group is some words, and the literals that they reserve.
pub(crate) fn keyword_groups(Stages { lexer, .. }: Stages<'_>) -> Vec<Vec<u32>> {
    let sets: HashSet<_> = lexer.states.iter().map(|state| state.voids).collect();
    sets.into_iter().map(|set| lexer.pool.members(set)).collect()
}

/// The pairs of tokens of which the first wins a tie only because it is earlier in the file.
pub(crate) fn ties(
    Stages { grammar, lexer, .. }: Stages<'_>,
    is_used: impl Fn(usize) -> bool,
) -> Vec<[usize; 2]> {
    let class = |kind: usize| {
        let Token { terminal, closer, .. } = &grammar.tokens[kind];
        (closer.is_some(), if let Some(Terminal::Literal(_, case)) = terminal { Some(*case) } else { None })
    };
    let mut ties = Vec::new();
    for state in lexer.states.iter().filter(|_| !grammar.is_scannerless) {
        let used: Vec<usize> = state.accepts.iter().map(|it| it.index()).filter(|&it| is_used(it)).collect();
        ties.extend(
            used.windows(2).map(|pair| [pair[0], pair[1]]).filter(|&[one, other]| class(one) == class(other)),
        );
    }
    ties
}
