//! Which tokens are keywords or punctuation: those that have only one text, but for its case.
//!
//! Their spelling does not tell, as ANTLR's `SELECT: S E L E C T;` shows. So this follows the lexer's automaton.

use earley_runtime::__private::{LexerTables, Samples, tables_of};
use earley_runtime::{Parser, TokenKind};
use std::collections::HashMap;

/// No class with more characters in a row than these is one letter in its cases.
const MOST_CASES: usize = 4;

/// The text of each token that has only one.
pub struct Vocabulary(Vec<Option<String>>);

/// The texts that lead to a state, or that a token has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Texts {
    None,
    /// A number that only this text has.
    One(usize),
    Many,
}

impl Vocabulary {
    pub fn new(parser: Parser<'_>) -> Self {
        let (lexer, names) = (&tables_of(parser).lexer, &tables_of(parser).names.tokens);
        let mut tokens = vec![Texts::None; names.count() as usize];
        for (state, texts) in (0_u32..).zip(texts_of_states(lexer)) {
            for &token in lexer.accepted(state) {
                tokens[token as usize] = tokens[token as usize].or(texts);
            }
        }
        let samples = Samples::preferring(&['a'..='z'], lexer, names.count());
        let only_text = |(token, texts)| {
            let is_fixed = matches!(texts, Texts::One(_)) && lexer.closers.get(token).is_none();
            let text = is_fixed.then(|| samples.text(TokenKind(token)))?;
            // Where any case will do, that of the grammar is best.
            let name = names.at(token);
            let spelled =
                name.strip_prefix('"').and_then(|rest| rest.rsplit_once('"')).map_or(name, |it| it.0);
            let takes_any_case = spelled.eq_ignore_ascii_case(&text) && matches(lexer, spelled, token);
            Some(if takes_any_case { spelled.to_owned() } else { text }).filter(|it| !it.trim().is_empty())
        };
        Self((0..lexer.first_skip).zip(tokens).map(only_text).collect())
    }

    pub fn text(&self, token: TokenKind) -> Option<&str> {
        self.0.get(token.0 as usize)?.as_deref()
    }

    pub fn iter(&self) -> impl Iterator<Item = (TokenKind, &str)> {
        (0..).zip(&self.0).filter_map(|(token, text)| Some((TokenKind(token), text.as_deref()?)))
    }
}

/// Whether a fixed text is a keyword, and not punctuation.
pub fn is_keyword(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}

impl Texts {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, either) | (either, Self::None) => either,
            _ if self == other => self,
            _ => Self::Many,
        }
    }
}

/// Whether `token` matches this ASCII text.
fn matches(lexer: &LexerTables, text: &str, token: u32) -> bool {
    let ends_in_token = |&first| lexer.accepted(lexer.state_after(first, text.chars())).contains(&token);
    text.is_ascii() && lexer.first_states().iter().any(ends_in_token)
}

fn texts_of_states(lexer: &LexerTables) -> Vec<Texts> {
    let (letters, mut trie) = (letters_of_classes(lexer), HashMap::new());
    let mut states = vec![Texts::None; lexer.alive.len()];
    // What is matched after ANTLR's `more` is only the end of a token.
    let onward =
        lexer.standalone.iter().flat_map(|it| it.state_onward.iter().map(|&state| (state, Texts::Many)));
    let mut pending: Vec<_> =
        lexer.first_states().iter().map(|&state| (state, Texts::One(0))).chain(onward).collect();
    while let Some((state, more)) = pending.pop() {
        let texts = states[state as usize].or(more);
        if state == 0 || std::mem::replace(&mut states[state as usize], texts) == texts {
            continue;
        }
        for (class, &letter) in (0..).zip(&letters) {
            let target = lexer.next.at(state * lexer.class_count + class);
            let fresh = trie.len() + 1;
            match (texts, letter) {
                _ if target == 0 => {}
                (Texts::One(text), Texts::One(letter)) => {
                    pending.push((target, Texts::One(*trie.entry((text, letter)).or_insert(fresh))));
                }
                (_, Texts::None) => {}
                _ => pending.push((target, Texts::Many)),
            }
        }
    }
    states
}

/// For each class of characters, its one letter, as a code point in lower case.
fn letters_of_classes(lexer: &LexerTables) -> Vec<Texts> {
    let ascii = (0..).zip(lexer.ascii_class.iter()).map(|(code, &class)| (code..code + 1, class));
    let ends = lexer.range_start.iter().skip(1).copied().chain([char::MAX as u32 + 1]);
    let others = lexer.range_start.iter().zip(ends).map(|(&start, end)| start..end);
    let mut letters = vec![Texts::None; lexer.class_count as usize];
    for (codes, class) in ascii.chain(others.zip(lexer.range_class.iter().copied())) {
        for character in codes.take(MOST_CASES + 1).filter_map(char::from_u32) {
            let letter = character.to_uppercase().flat_map(char::to_lowercase).next().unwrap_or(character);
            letters[class as usize] = letters[class as usize].or(Texts::One(letter as usize));
        }
    }
    letters
}
