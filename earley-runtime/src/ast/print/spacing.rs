//! Spells tokens out, with a blank between two of them wherever the grammar skips one and a person would write it.

use super::Piece;
use crate::ast::schema::{Gap, Language};
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::recovery::Samples;
use crate::tables::{LexerTables, Tables};
use alloc::{borrow::Cow, string::String, vec::Vec};
use core::{cell::OnceCell, fmt, mem::take};

const BLANKS: [&str; 3] = [" ", "\t", "\n"];
const INDENTATION: &str = "    ";

pub(super) struct Word<'a> {
    pub token: TokenKind,
    pub text: Cow<'a, str>,
    is_literal: bool,
}

pub(super) struct Space {
    pub text: Cow<'static, str>,
    /// Whether it makes tokens of `%layout`.
    pub is_layout: bool,
}

/// An entry of the tree that the text must have.
pub(super) enum Mark {
    /// The word with this index.
    Word(usize),
    /// A node of this rule.
    Node(u32),
}

/// The tokens with text, and what stands before each and after the last.
#[derive(Default)]
pub(super) struct Draft<'a> {
    pub words: Vec<Word<'a>>,
    pub gaps: Vec<Space>,
    pub marks: Vec<Mark>,
    /// For each word, the index of its mark.
    pub word_marks: Vec<usize>,
    /// False if brackets have been added, which make nodes that the AST lacks.
    pub marks_nodes: bool,
}

/// What is known of the gap since the last word.
#[derive(Clone, Copy, Default)]
struct Pending {
    demand: Gap,
    ends_line: bool,
    /// The depth and the skips of the smallest node that holds both sides.
    holder: Option<(usize, u32)>,
}

struct Speller<'a> {
    tables: &'a Tables,
    lexer: &'a LexerTables,
    literals: &'static [&'static str],
    samples: OnceCell<Samples<'a>>,
}

pub(super) fn draft<'a>(pieces: &[Piece<'a>], language: &Language) -> Draft<'a> {
    let tables = &language.program.tables;
    let speller =
        Speller { tables, lexer: &tables.lexer, literals: language.literals, samples: OnceCell::new() };
    let marks_nodes = !pieces.iter().any(|piece| matches!(piece, Piece::Bracket(_)));
    let mut draft = Draft { marks_nodes, ..Draft::default() };
    let (mut pending, mut blocks) = (Pending::default(), 0_usize);
    for &piece in pieces {
        let word = match piece {
            Piece::Token(token, leaf) => {
                speller.word(token, leaf.filter(|leaf| !leaf.is_missing()).map(|leaf| leaf.text()))
            }
            Piece::Bracket(token) => speller.word(token, None),
            Piece::End(_) if !marks_nodes => continue,
            Piece::End(rule) => {
                draft.marks.push(Mark::Node(rule));
                continue;
            }
            Piece::Gap(demand) => {
                pending.demand = pending.demand.max(demand);
                continue;
            }
            Piece::Between { depth, skips } => {
                pending.holder = Some(pending.holder.map_or((depth, skips), |it| it.min((depth, skips))));
                continue;
            }
        };
        match &tables.context {
            Some(context) if word.token.0 == context.newline => pending.ends_line = true,
            Some(context) if word.token.0 == context.indent => blocks += 1,
            Some(context) if word.token.0 == context.dedent => blocks = blocks.saturating_sub(1),
            _ if word.text.is_empty() => {}
            _ => {
                let neighbours = draft.words.last().zip(Some(&word));
                draft.gaps.push(speller.space(take(&mut pending), blocks, neighbours));
                draft.word_marks.push(draft.marks.len());
                draft.marks.push(Mark::Word(draft.words.len()));
                draft.words.push(word);
            }
        }
    }
    draft.gaps.push(speller.space(pending, 0, None));
    draft
}

impl fmt::Display for Draft<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, gap) in self.gaps.iter().enumerate() {
            out.write_str(&gap.text)?;
            out.write_str(self.words.get(index).map_or("", |word| &word.text))?;
        }
        Ok(())
    }
}

impl Speller<'_> {
    fn space(&self, pending: Pending, blocks: usize, neighbours: Option<(&Word<'_>, &Word<'_>)>) -> Space {
        let text = match (neighbours, pending.demand) {
            _ if pending.ends_line => (String::from("\n") + &INDENTATION.repeat(blocks)).into(),
            (_, Gap::Newline) => "\n".into(),
            (Some((left, right)), _) => self.gap(pending, left, right),
            (None, Gap::Blank) => self.separator(0),
            (None, _) => INDENTATION.repeat(blocks).into(),
        };
        Space { text, is_layout: pending.ends_line }
    }

    fn word<'w>(&self, token: TokenKind, text: Option<&'w str>) -> Word<'w> {
        let literal = self.literals.get(token.0 as usize).copied().filter(|literal| !literal.is_empty());
        let text = match text.or(literal) {
            Some(text) => text.into(),
            None if self.tables.is_layout_token(token) => "".into(),
            None => self.sample(token).into(),
        };
        Word { token, text, is_literal: literal.is_some() }
    }

    fn sample(&self, token: TokenKind) -> String {
        self.samples.get_or_init(|| Samples::new(self.lexer, self.tables.names.tokens.count())).text(token)
    }

    fn gap(&self, pending: Pending, left: &Word<'_>, right: &Word<'_>) -> Cow<'static, str> {
        let skips = pending.holder.map_or(0, |(_, skips)| skips);
        match pending.demand {
            Gap::Nothing => return "".into(),
            Gap::Blank => return self.separator(if self.first_skip(skips).is_some() { skips } else { 0 }),
            _ => {}
        }
        let runs_on = right.text.chars().next().is_some_and(|next| self.lexer.runs_on(&left.text, next));
        if !runs_on && is_written_tight(left, right) {
            return "".into();
        }
        // The first states of the modes in which the next token can be read.
        let (firsts, mut modes) = (self.lexer.first_states(), Vec::new());
        for &first in firsts.iter().filter(|&&first| self.ends(first, ["", &right.text], right.token)) {
            modes.push(first);
        }
        let modes = if modes.is_empty() { &firsts[..1] } else { &modes };
        let is_taken_in = |blank: &str| {
            firsts.iter().any(|&first| self.ends(first, [&left.text, blank], left.token))
                || modes.iter().any(|&first| self.ends(first, [blank, &right.text], right.token))
        };
        // A blank that is not needed must be skipped in all those modes.
        let fits = |blank: &&str| {
            let is_skipped = |&first: &u32| self.is_skipped(first, blank, skips);
            let is_allowed =
                if runs_on { modes.iter().any(is_skipped) } else { modes.iter().all(is_skipped) };
            is_allowed && !is_taken_in(blank)
        };
        match BLANKS.into_iter().find(fits) {
            Some(blank) => blank.into(),
            // Only a comment can keep these apart.
            None if runs_on && self.lexer.standalone.is_none() => {
                Some(self.separator(skips)).filter(|it| !is_taken_in(it)).unwrap_or_default()
            }
            None => "".into(),
        }
    }

    /// Some text that this set of skips passes over, if it has any.
    fn separator(&self, skips: u32) -> Cow<'static, str> {
        let blank =
            BLANKS.into_iter().find(|blank| self.is_skipped(self.lexer.first_states()[0], blank, skips));
        let other = || self.first_skip(skips).map(|skip| self.sample(skip).into()).unwrap_or_default();
        blank.map_or_else(other, Cow::Borrowed)
    }

    fn first_skip(&self, set: u32) -> Option<TokenKind> {
        let skips = self.lexer.first_skip..self.tables.names.tokens.count();
        skips.map(TokenKind).find(|&skip| self.is_in(set, skip))
    }

    fn is_in(&self, set: u32, skip: TokenKind) -> bool {
        let Some(context) = &self.tables.context else { return true };
        let own = context.skip_sets.get(set as usize).map_or(self.lexer.skips, |&own| own);
        skip.0 != context.line_end
            && (skip.0 >= self.lexer.first_unlisted || bits::contains(self.lexer.set(own), skip.0))
    }

    fn is_skipped(&self, first: u32, blank: &str, set: u32) -> bool {
        let ended = self.lexer.accepted(self.lexer.state_after(first, blank.chars()));
        ended.iter().any(|&skip| skip >= self.lexer.first_skip && self.is_in(set, TokenKind(skip)))
    }

    /// Whether these texts together are the token, when they are read from the state `first`.
    fn ends(&self, first: u32, [head, tail]: [&str; 2], token: TokenKind) -> bool {
        let state = self.lexer.state_after(self.lexer.state_after(first, head.chars()), tail.chars());
        self.lexer.accepted(state).contains(&token.0)
    }
}

fn is_written_tight(left: &Word<'_>, right: &Word<'_>) -> bool {
    let is_operand = !left.is_literal || matches!(&*left.text, ")" | "]");
    matches!(&*left.text, "(" | "[" | "{" | ".")
        || matches!(&*right.text, ")" | "]" | "}" | "," | ";" | ":" | ".")
        || is_operand && matches!(&*right.text, "(" | "[")
        || left.text.ends_with(char::is_whitespace)
        || right.text.starts_with(char::is_whitespace)
}
