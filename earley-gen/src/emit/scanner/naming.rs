//! The names and comments of the scanner's functions.

use super::states::State;
use crate::emit::names::unique;
use crate::emit::{Emitter, docs, members};
use crate::grammar::{Id, TokenKind};
use crate::sets::Pool;
use crate::syntax::Terminal;
use proc_macro2::{Ident, TokenStream};

#[derive(Clone)]
pub(super) struct Heading {
    pub name: Ident,
    pub docs: TokenStream,
}

/// For each state, its heading if it is in `order`. There a state comes after one that leads to it.
///
/// It names the tokens that the state can lead to, and a text that leads to the state. The first state of a named token
/// also quotes its definition.
pub(super) fn headings(
    emitter: &Emitter<'_>,
    states: &[State<'_>],
    pool: &Pool,
    order: &[u32],
) -> Vec<Option<Heading>> {
    let (mut examples, mut is_quoted) = (vec![None; states.len()], vec![false; emitter.grammar.tokens.len()]);
    emitter.modes.starts().for_each(|start| examples[start as usize] = Some(String::new()));
    let mut heading = |id: u32| {
        let state = &states[id as usize];
        let example = examples[id as usize].clone().expect("an earlier state leads to it");
        let mut reach = |target: u32, character: char| {
            examples[target as usize].get_or_insert_with(|| format!("{example}{character}"));
        };
        state.ascii.iter().for_each(|(target, ranges)| reach(*target, plainest(ranges)));
        state.non_ascii.inspect(|&target| reach(target, 'é'));
        if emitter.modes.starts().contains(&id) {
            let comment =
                "The start of a token or a skip. In each state, `text` starts there and `at` bytes are read.";
            return ("at_first_character".to_owned(), docs::line(comment));
        }

        let is_literal = |token: &TokenKind| {
            let token = &emitter.grammar.tokens[token.index()];
            matches!(token.terminal, Some(Terminal::Literal(..))) && token.closer.is_none()
        };
        let (literals, mut ahead): (Vec<_>, Vec<_>) =
            members(pool.get(state.ahead)).into_iter().partition(is_literal);
        ahead.extend_from_slice(&literals);
        let Some(&first) = ahead.first() else { return ("in_nothing".to_owned(), TokenStream::new()) };
        let (tokens, mut shown) = (emitter.token_list(&ahead), String::new());
        for character in example.chars() {
            match character {
                '"' | '\'' | '\\' => shown.push(character),
                _ => shown += &character.escape_debug().to_string(),
            }
        }
        let mut comment = docs::line(&format!("In {tokens}, after a text such as {}.", docs::code(&shown)));
        let definition = &emitter.grammar.tokens[first.index()];
        if let Some(span) = definition.span.filter(|_| definition.is_named && !is_quoted[first.index()]) {
            is_quoted[first.index()] = true;
            comment.extend(docs::with_source(&[], &emitter.source.text[span.range()]));
        }
        (format!("in_{}", emitter.token_word(first)), comment)
    };
    let (names, mut docs): (Vec<_>, Vec<_>) = order.iter().map(|&id| heading(id)).unzip();
    let mut headings = vec![None; states.len()];
    for (at, name) in unique(names, "_").into_iter().enumerate() {
        headings[order[at] as usize] = Some(Heading { name, docs: std::mem::take(&mut docs[at]) });
    }
    headings
}

/// The character that reads best in an example.
fn plainest(ranges: &[(u8, u8)]) -> char {
    let oddness =
        |byte: u8| (!byte.is_ascii_lowercase(), !byte.is_ascii_alphanumeric(), byte.is_ascii_control());
    let mut best = ranges[0].0;
    for &(first, last) in ranges {
        (first..=last).for_each(|byte| best = if oddness(byte) < oddness(best) { byte } else { best });
    }
    best.into()
}
