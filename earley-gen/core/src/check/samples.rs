//! Writes the tokens of an example as text, with the runtime's sample of each token.

use crate::grammar::{Id, TokenKind};
use crate::stages::Stages;
use crate::syntax::Role;
use crate::tables::lexer::START;
use earley_runtime::__private as runtime;
use std::ops::Range;

pub(super) const BLANKS: [&str; 3] = [" ", "\t", "\n"];

/// Tokens, each with its span in a text.
pub(super) type Lexemes = Vec<(TokenKind, Range<usize>)>;

pub(super) struct Samples<'a> {
    pub stages: Stages<'a>,
    pub texts: runtime::Samples<'a>,
    /// For each token, the states in which it ends, nearest first.
    pub ends: Vec<Vec<u32>>,
    /// What may stand between two tokens, the most readable first.
    pub separators: Vec<String>,
}

impl<'a> Samples<'a> {
    pub fn new(stages: Stages<'a>) -> Self {
        let Stages { grammar, lexer, program, .. } = stages;
        let readable = ['a'..='z', '1'..='9', 'A'..='Z', '!'..='~'];
        let texts =
            runtime::Samples::preferring(&readable, &program.tables.lexer, grammar.tokens.len() as u32);
        let mut ends = vec![Vec::new(); grammar.tokens.len()];
        for &state in &texts.states {
            lexer.states[state as usize].accepts.iter().for_each(|token| ends[token.index()].push(state));
        }
        let samples = Self { stages, texts, ends, separators: Vec::new() };
        Self { separators: samples.find_separators(), ..samples }
    }

    /// A token that the lexer never gives is written as the grammar spells it.
    pub fn sample(&self, kind: TokenKind) -> String {
        match self.ends[kind.index()][..] {
            [] => self.stages.grammar.token(kind).spelling.clone(),
            _ => self.texts.text(kind),
        }
    }

    /// The skip whose opener comes first, if every text that leads to `state` has one before its end.
    pub fn opener_before(&self, state: u32) -> Option<TokenKind> {
        let mut before = START;
        self.texts.path(state).chars().find_map(|character| {
            let skip = self.texts.opened_skip(before);
            before = self.stages.lexer.step(before, character);
            skip
        })
    }

    fn find_separators(&self) -> Vec<String> {
        const SKIPS_TRIED: usize = 3;
        let grammar = self.stages.grammar;
        let (mut spaces, mut blanks, mut comments) = (Vec::new(), Vec::new(), Vec::new());
        for skip in grammar.skip_ids() {
            match self.sample(skip) {
                text if text == " " => spaces.push(text),
                text if text.trim().is_empty() => blanks.push(text),
                text => comments.push(text),
            }
        }
        let blank_count = SKIPS_TRIED.min(spaces.len() + blanks.len());
        let mut separators = [spaces, blanks, comments].concat();
        separators.truncate(SKIPS_TRIED);
        separators.insert(blank_count, String::new());
        // Some guards hold only before a line end.
        if grammar.guards_read_text && !separators.contains(&"\n".into()) {
            separators.push("\n".into());
        }
        separators
    }

    pub fn is_skip(&self, token: TokenKind) -> bool {
        token.index() >= self.stages.grammar.token_count
    }

    fn is_extern(&self, token: TokenKind) -> bool {
        self.stages.grammar.token(token).role == Role::Extern
    }

    pub fn has_extern(&self, tokens: &[TokenKind]) -> bool {
        tokens.iter().any(|&token| self.is_extern(token))
    }

    pub fn text(&self, tokens: &[TokenKind], separator: &str) -> (String, Lexemes) {
        self.spell(&tokens.iter().map(|&token| (token, separator, self.sample(token))).collect::<Vec<_>>())
    }

    /// Each word is a token, what separates it from the one before on its line, and its text.
    pub fn spell(&self, words: &[(TokenKind, &str, String)]) -> (String, Lexemes) {
        let has_extern = words.iter().any(|&(token, ..)| self.is_extern(token));
        let layout = self.stages.grammar.layout.as_ref().filter(|_| !has_extern);
        let (mut text, mut lexemes, mut starts_line, mut depth) = (String::new(), Vec::new(), true, 0_usize);
        for &(token, separator, ref word) in words {
            let mut start = text.len();
            match layout.map(|layout| (layout.newline, layout.blocks)) {
                Some((newline, _)) if token == newline => starts_line = true,
                Some((_, Some([indent, _]))) if token == indent => depth += 1,
                Some((_, Some([_, dedent]))) if token == dedent => depth = depth.saturating_sub(1),
                _ => {
                    let line_start = if text.is_empty() { "" } else { "\n" }.to_owned() + &" ".repeat(depth);
                    text += if std::mem::take(&mut starts_line) { &line_start } else { separator };
                    start = text.len();
                    text += word;
                }
            }
            lexemes.push((token, start..text.len()));
        }
        (text, lexemes)
    }

    pub fn accepts(&self, state: u32) -> &'a [TokenKind] {
        &self.stages.lexer.states[state as usize].accepts
    }

    /// The tokens and skips that match all of `text`, the winner of a tie first.
    pub fn matching(&self, text: &str) -> &'a [TokenKind] {
        self.accepts(self.run(START, text))
    }

    /// Where `text` leads the lexer from `state`.
    pub fn run(&self, state: u32, text: &str) -> u32 {
        text.chars().fold(state, |state, character| self.stages.lexer.step(state, character))
    }
}
