//! The lexer's tables for `%layout`, and its shortcuts over blanks.

use super::Inputs;
use super::lexer::{Automaton, DEAD, START};
use crate::analysis::Lookahead;
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, Id, Layout, TokenKind};
use crate::graph;
use crate::sets::Pool;
use earley_runtime::__private::{ContextTables, NONE, line_starts};

pub(super) fn add(tables: &mut ContextTables, inputs: Inputs<'_>, pool: &mut Pool) {
    let Inputs { grammar, written, lexer, .. } = inputs;
    let Some(layout) = &grammar.layout else {
        (tables.newline, tables.line_end, tables.indent, tables.dedent) = (NONE, NONE, NONE, NONE);
        tables.skips_spaces = skips_spaces(grammar, lexer).into();
        return;
    };
    (tables.newline, tables.line_end) = (layout.newline.0, layout.line_end.0);
    (tables.indent, tables.dedent) = layout.blocks.map_or((NONE, NONE), |[open, close]| (open.0, close.0));
    let starters = line_starters(grammar, written, layout);
    tables.line_starters = pool.of(starters.iter().map(|token| token.0)).0;
    // The text of a string could start with any character, but no line starts with that.
    let of_lines = if grammar.skip_sets.len() > 1 { Automaton::in_modes(grammar, &[starters]) } else { None };
    let lexer = of_lines.as_ref().unwrap_or(lexer);
    tables.skips_spaces = skips_spaces(grammar, lexer).into();
    add_line_starts(tables, grammar, lexer, layout);
}

/// The tokens that can be the first of a line, and the general skips.
fn line_starters(grammar: &Grammar, written: &Diagrams, layout: &Layout) -> Vec<TokenKind> {
    let (mut sets, mut parts) = (Lookahead::new(written, grammar.token_count), Vec::new());
    let is_layout = |token| token == layout.newline || layout.blocks.is_some_and(|it| it.contains(&token));
    for (_, edge) in written.edges() {
        parts.extend(edge.symbol.as_token().is_some_and(is_layout).then(|| sets.next[edge.target.index()]));
    }
    written.entries.iter().for_each(|&entry| parts.push(sets.next[written.start(entry).index()]));
    let tokens = sets.pool.union(parts);
    sets.pool.members(tokens).into_iter().map(TokenKind).chain(grammar.skip_sets[0].clone()).collect()
}

/// Whether all that has matched in `state` is one general skip, without a guard or a closer.
fn is_plain_skip(grammar: &Grammar, lexer: &Automaton, state: u32) -> bool {
    let [skip] = lexer.states[state as usize].accepts[..] else { return false };
    let token = grammar.token(skip);
    grammar.skip_sets[0].contains(&skip) && token.guards.is_empty() && token.closer.is_none()
}

/// Whether spaces before a printable character are always just one general skip.
fn skips_spaces(grammar: &Grammar, lexer: &Automaton) -> bool {
    let state = lexer.step(START, ' ');
    is_plain_skip(grammar, lexer, state)
        && lexer.step(state, ' ') == state
        && ('!'..='~').all(|next| lexer.step(state, next) == DEAD)
}

/// Tells for each ASCII character which of the `line_starts` it is.
fn add_line_starts(tables: &mut ContextTables, grammar: &Grammar, lexer: &Automaton, layout: &Layout) {
    let ends_skip =
        |state: &u32| lexer.states[state.index()].accepts.iter().any(|it| it.index() >= grammar.token_count);
    let ends = (0..lexer.states.len() as u32).filter(ends_skip);
    let leads_to_skip = graph::reachable(&graph::reversed(lexer.successors()), ends);
    // The states that blanks alone lead to.
    let (mut after_blanks, mut seen, mut state) = (Vec::new(), vec![false; lexer.states.len()], START);
    while !std::mem::replace(&mut seen[state.index()], true) {
        after_blanks.push(state);
        state = lexer.step(state, ' ');
    }
    let (feed, back) = (lexer.alphabet.class('\n') as usize, lexer.alphabet.class('\r') as usize);
    let is_comment = |first: u32| {
        let inner = lexer.step(first, ' ');
        let goes_on =
            |(class, &next): (usize, &u32)| class == back || next == if class == feed { DEAD } else { inner };
        let is_inside =
            |state| is_plain_skip(grammar, lexer, state) && lexer.row(state).iter().enumerate().all(goes_on);
        is_inside(first) && is_inside(inner)
    };
    for character in '\0'..='\x7f' {
        let state = lexer.step(START, character);
        let is_last = lexer.successors()[state.index()].is_empty();
        let may_be_skip = || after_blanks.iter().any(|&it| leads_to_skip[lexer.step(it, character) as usize]);
        tables.line_starts.push(match character.is_ascii_graphic() {
            _ if is_last && lexer.states[state.index()].accepts == [layout.line_end] => line_starts::LINE_END,
            true if is_comment(state) => line_starts::COMMENT,
            true if !may_be_skip() => line_starts::TOKEN,
            _ => line_starts::UNKNOWN,
        });
    }
}
