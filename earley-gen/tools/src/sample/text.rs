//! Writes tokens so that the lexer finds them again.

use super::random::Random;
use super::runs::{Rivals, Run};
use super::spelling::Manner::{self, Odd, Plain};
use super::spelling::{Spelling, spell};
use crate::Sentence;
use earley_gen::{Grammar, Stages};
use earley_gen_core::grammar::Id;
use earley_gen_core::syntax::{Case, Closer, Terminal};
use earley_gen_core::tables::lexer::START;
use earley_runtime::TokenKind;
use std::ops::Range;

/// The texts that are tried for a pattern.
const MANNERS: [Manner; 6] = [Plain, Plain, Plain, Plain, Odd, Odd];

/// Whether a line may end where the grammar does not demand it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineEnds {
    Avoided,
    Allowed,
}

pub(super) struct Text<'g> {
    grammar: &'g Grammar,
    rivals: Rivals<'g>,
    /// What may stand between two tokens, the most readable first. `None` is no text at all.
    separators: Vec<Option<(TokenKind, Spelling)>>,
    text: String,
    /// For each token, the runs of the lexer that are still alive after it.
    runs: Vec<Vec<Run>>,
}

impl<'g> Text<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (rivals, separators) = (Rivals::new(grammar), separators(grammar));
        Self { grammar, rivals, separators, text: String::new(), runs: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.rivals.tokens.len()
    }

    pub fn sentence(&self) -> Sentence<'g> {
        Sentence { grammar: self.grammar, text: self.text.clone(), tokens: self.rivals.tokens.clone() }
    }

    pub fn truncate(&mut self, tokens: usize) {
        self.runs.truncate(tokens);
        self.rivals.truncate(tokens);
        self.text.truncate(self.rivals.tokens.last().map_or(0, |(_, span)| span.end));
    }

    /// Appends a token, if a text is found for it that lexes back. Tells whether one was.
    pub fn push(&mut self, kind: TokenKind, line_ends: LineEnds, random: &mut Random) -> bool {
        let token = self.rivals.token(kind);
        let is_fixed =
            matches!(token.terminal, Some(Terminal::Literal(_, Case::Exact))) && token.closer.is_none();
        let manners = if is_fixed { &[Odd] } else { &MANNERS[..] };
        manners.iter().any(|&manner| {
            let line_ends = if manner == Plain { LineEnds::Avoided } else { line_ends };
            spell(token, manner, random).is_some_and(|spelling| {
                (manner == Odd || !has_line_end(&spelling))
                    && is_whole(self.grammar, kind, &spelling)
                    && self.push_after_separator(kind, &spelling, line_ends)
            })
        })
    }

    fn push_after_separator(&mut self, kind: TokenKind, spelling: &Spelling, line_ends: LineEnds) -> bool {
        let allowed = self.separators.iter().filter(|separator| {
            line_ends == LineEnds::Allowed || separator.as_ref().is_none_or(|(_, it)| !has_line_end(it))
        });
        let first = self.rivals.tokens.is_empty().then_some(&None);
        let found = first.into_iter().chain(allowed).find_map(|separator| {
            let mut runs = self.runs.last().cloned().unwrap_or_default();
            let fits = separator
                .as_ref()
                .is_none_or(|(skip, spelling)| self.rivals.read(&mut runs, *skip, spelling));
            let gap = separator.as_ref().map_or("", |(_, spelling)| &spelling.text);
            // A leading byte-order mark would be dropped.
            let is_dropped = self.text.is_empty() && gap.is_empty() && spelling.text.starts_with('\u{feff}');
            (fits && !is_dropped && self.rivals.read(&mut runs, kind, spelling)).then_some((gap, runs))
        });
        let Some((gap, runs)) = found else { return false };
        self.text.extend([gap, &spelling.text]);
        self.rivals.tokens.push((kind, self.text.len() - spelling.text.len()..self.text.len()));
        self.runs.push(runs);
        true
    }
}

/// Only the lexer knows which part of an opener it takes for `$1`, and so where the token or skip ends.
fn is_whole(grammar: &Grammar, kind: TokenKind, Spelling { text, .. }: &Spelling) -> bool {
    let closer = &grammar.__stages().grammar.tokens[kind.index()].closer;
    let is_one = |found: Vec<(_, Range<usize>)>| found.iter().all(|(_, span)| span.len() == text.len());
    !matches!(closer, Some(Closer::Until(closer)) if closer.contains("$1"))
        || grammar.parser().lex(text).is_ok_and(is_one)
}

fn has_line_end(spelling: &Spelling) -> bool {
    spelling.text.contains(['\n', '\r'])
}

/// A space if it is skipped, then nothing, then other blanks, and last some texts of each skip.
fn separators(loaded: &Grammar) -> Vec<Option<(TokenKind, Spelling)>> {
    let Stages { grammar, lexer, .. } = loaded.__stages();
    let blank = |character: char| {
        let accepts = &lexer.states[lexer.step(START, character) as usize].accepts;
        let skip = accepts.iter().find(|it| it.index() >= grammar.token_count)?;
        let spelling = Spelling { text: character.into(), matched: 1 };
        grammar.tokens[skip.index()].closer.is_none().then_some(Some((*skip, spelling)))
    };
    let mut separators: Vec<_> =
        [blank(' '), Some(None), blank('\t'), blank('\n')].into_iter().flatten().collect();
    let random = &mut Random::new(0);
    for (kind, skip) in grammar.tokens.iter().enumerate().skip(grammar.token_count) {
        let texts = (0..3).filter_map(|_| spell(skip, Plain, random));
        let texts = texts.filter(|spelling| is_whole(loaded, TokenKind::new(kind), spelling));
        separators.extend(texts.map(|spelling| Some((TokenKind::new(kind), spelling))));
    }
    separators
}
