//! Spells tokens out, with a blank between two of them wherever the grammar skips one and a person would write it.

use super::Piece;
use crate::ast::schema::{Gap, Language};
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::recovery::Samples;
use crate::tables::{LexerTables, Tables};
use alloc::{borrow::Cow, string::String, vec::Vec};
use core::{cell::OnceCell, fmt};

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
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Word,
    Node(u32),
}

/// The tokens with text, and what stands before each and after the last.
pub(super) struct Draft<'a> {
    pub words: Vec<Word<'a>>,
    pub gaps: Vec<Space>,
    pub marks: Vec<Mark>,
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
    let layout = tables.context.as_ref().map(|context| [context.newline, context.indent, context.dedent]);
    let marks_nodes = !pieces.iter().any(|piece| matches!(piece, Piece::Bracket(_)));
    let mut draft = Draft { words: Vec::new(), gaps: Vec::new(), marks: Vec::new(), marks_nodes };
    let (mut pending, mut blocks) = (Pending::default(), 0_usize);
    for &piece in pieces {
        let word = match piece {
            Piece::Token(token, leaf) => {
                speller.word(token, leaf.filter(|leaf| !leaf.is_missing()).map(|leaf| leaf.text()))
            }
            Piece::Bracket(token) => speller.word(token, None),
            Piece::End(rule) => {
                draft.marks.extend(marks_nodes.then_some(Mark::Node(rule)));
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
        match layout.and_then(|it| it.iter().position(|&it| it == word.token.0)) {
            Some(0) => pending.ends_line = true,
            Some(1) => blocks += 1,
            Some(_) => blocks = blocks.saturating_sub(1),
            None if word.text.is_empty() => {}
            None => {
                draft.gaps.push(speller.space(
                    core::mem::take(&mut pending),
                    blocks,
                    draft.words.last(),
                    Some(&word),
                ));
                draft.words.push(word);
                draft.marks.push(Mark::Word);
            }
        }
    }
    draft.gaps.push(speller.space(pending, 0, draft.words.last(), None));
    draft
}

impl fmt::Display for Draft<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.words.iter().map(|word| &*word.text).chain([""]);
        self.gaps
            .iter()
            .zip(words)
            .try_for_each(|(gap, word)| out.write_str(&gap.text).and_then(|()| out.write_str(word)))
    }
}

impl Speller<'_> {
    fn space(
        &self,
        pending: Pending,
        blocks: usize,
        left: Option<&Word<'_>>,
        right: Option<&Word<'_>>,
    ) -> Space {
        let text = match (left.zip(right), pending.demand) {
            _ if pending.ends_line => ["\n", &INDENTATION.repeat(blocks)].concat().into(),
            (_, Gap::Newline) => "\n".into(),
            (Some((left, right)), _) => self.gap(pending, left, right),
            (None, Gap::Blank) => self.separator(0),
            (None, _) => INDENTATION.repeat(blocks).into(),
        };
        Space { text, is_layout: pending.ends_line }
    }

    fn word<'w>(&self, token: TokenKind, text: Option<&'w str>) -> Word<'w> {
        let literal = self.literals.get(token.0 as usize).copied().filter(|literal| !literal.is_empty());
        let is_layout = self.tables.is_layout_token(token);
        let text = text
            .or(literal)
            .or(is_layout.then_some(""))
            .map_or_else(|| self.sample(token).into(), Cow::Borrowed);
        Word { token, text, is_literal: literal.is_some() }
    }

    fn sample(&self, token: TokenKind) -> String {
        self.samples.get_or_init(|| Samples::new(self.lexer, self.tables.names.tokens.count())).text(token)
    }

    fn gap(
        &self,
        Pending { demand, holder, .. }: Pending,
        left: &Word<'_>,
        right: &Word<'_>,
    ) -> Cow<'static, str> {
        let skips = holder.map_or(0, |(_, skips)| skips);
        match demand {
            Gap::Nothing => return "".into(),
            Gap::Blank => return self.separator(if self.skips(skips).next().is_some() { skips } else { 0 }),
            _ => {}
        }
        let runs_on = right.text.chars().next().is_some_and(|next| self.lexer.runs_on(&left.text, next));
        if !runs_on && is_written_tight(left, right) {
            return "".into();
        }
        let firsts = self.lexer.first_states();
        let mut modes: Vec<u32> =
            firsts.iter().copied().filter(|&first| self.ends(first, &[&right.text], right.token)).collect();
        modes.extend(modes.is_empty().then_some(firsts[0]));
        let is_taken_in = |blank: &str| {
            firsts.iter().any(|&first| self.ends(first, &[&left.text, blank], left.token))
                || modes.iter().any(|&first| self.ends(first, &[blank, &right.text], right.token))
        };
        // A blank that is not needed must be skipped in every mode in which the next token can be read.
        let fits = |blank: &&str| {
            let skipping = modes.iter().filter(|&&first| self.is_skipped(first, blank, skips)).count();
            skipping >= if runs_on { 1 } else { modes.len() } && !is_taken_in(blank)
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
        let other = || self.skips(skips).next().map(|skip| self.sample(skip).into()).unwrap_or_default();
        blank.map_or_else(other, Cow::Borrowed)
    }

    fn skips(&self, set: u32) -> impl Iterator<Item = TokenKind> {
        (self.lexer.first_skip..self.tables.names.tokens.count())
            .map(TokenKind)
            .filter(move |&it| self.is_in(set, it))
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
    fn ends(&self, first: u32, texts: &[&str], token: TokenKind) -> bool {
        self.lexer
            .accepted(self.lexer.state_after(first, texts.iter().flat_map(|text| text.chars())))
            .contains(&token.0)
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
