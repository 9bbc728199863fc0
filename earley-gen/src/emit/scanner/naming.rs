//! The names and comments of the scanner's functions.

use super::states::State;
use crate::emit::names::distinct;
use crate::emit::{Emitter, docs};
use crate::grammar::{Id, TokenKind};
use crate::sets::Pool;
use crate::syntax::Terminal;
use proc_macro2::{Ident, TokenStream};
use std::collections::{HashMap, HashSet};

pub(super) struct Heading {
    pub name: Ident,
    pub docs: TokenStream,
}

/// A heading for each state of `order`, in which a state comes after one that leads to it.
///
/// It names the tokens that the state can lead to, and a text that leads to the state. The first state of a named token
/// also quotes its definition.
pub(super) fn headings(
    emitter: &Emitter<'_>,
    states: &[State<'_>],
    pool: &Pool,
    order: &[u32],
) -> Vec<Heading> {
    let (mut examples, mut quoted) = (HashMap::new(), HashSet::new());
    examples.extend(emitter.modes.starts().map(|start| (start, String::new())));
    let mut heading = |&id: &u32| {
        let (state, example) = (&states[id as usize], examples[&id].clone());
        let plainest = |ranges: &[(u8, u8)]| {
            let characters = ranges.iter().flat_map(|&(first, last)| first..=last).map(char::from);
            characters
                .min_by_key(|it| (!it.is_ascii_lowercase(), !it.is_ascii_alphanumeric(), it.is_control()))
        };
        let edges = state.ascii.iter().map(|(&target, ranges)| (Some(target), plainest(ranges)));
        for (target, character) in edges.chain([(state.non_ascii, Some('é'))]) {
            if let (Some(target), Some(character)) = (target, character) {
                examples.entry(target).or_insert_with(|| format!("{example}{character}"));
            }
        }
        if emitter.modes.starts().contains(&id) {
            let comment =
                "The start of a token or a skip. In each state, `text` starts there and `at` bytes are read.";
            return ("at_first_character".to_owned(), docs::line(comment));
        }

        let is_literal = |token: &TokenKind| {
            let token = &emitter.grammar.tokens[token.index()];
            matches!(token.terminal, Some(Terminal::Literal(..))) && token.closer.is_none()
        };
        let (literals, patterns): (Vec<_>, Vec<_>) =
            pool.members(state.ahead).into_iter().map(TokenKind).partition(is_literal);
        let ahead = [patterns, literals].concat();
        let Some(&first) = ahead.first() else { return ("in_nothing".to_owned(), TokenStream::new()) };
        let tokens = docs::list(ahead.iter().map(|&token| emitter.token_text(token)));
        let shown: String = example
            .chars()
            .flat_map(|it| it.escape_debug().skip(usize::from("\"'\\".contains(it))))
            .collect();
        let mut comment = docs::line(&format!("In {tokens}, after a text such as {}.", docs::code(&shown)));
        let definition = &emitter.grammar.tokens[first.index()];
        if let Some(span) = definition.span.filter(|_| definition.is_named && quoted.insert(first)) {
            comment.extend(docs::with_source(&[], &emitter.source.text[span.range()]));
        }
        (format!("in_{}", emitter.token_word(first)), comment)
    };
    let (names, docs): (Vec<_>, Vec<_>) = order.iter().map(&mut heading).unzip();
    distinct(names, "_").into_iter().zip(docs).map(|(name, docs)| Heading { name, docs }).collect()
}
