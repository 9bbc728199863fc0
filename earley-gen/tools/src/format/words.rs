//! The lexemes of a file that has no syntax error, each with its comments, and how they nest.
//!
//! A part of the file is a range of these words.

use super::WIDTH;
use super::pieces::{Gap, Piece};
use std::ops::{Index, Range};
use unicode_width::UnicodeWidthStr;

pub(super) type Part = Range<usize>;

pub(super) struct Word<'p> {
    pub text: &'p str,
    /// The comments on the lines above it.
    pub above: &'p [Piece<'p>],
    /// The comments that follow on its line.
    pub after: &'p [Piece<'p>],
    pub follows_blank_line: bool,
    /// Whether the style puts a space before it.
    pub is_spaced: bool,
    /// For an opening bracket, the index of the closing one.
    pub closer: Option<usize>,
}

pub(super) struct Words<'p> {
    pub list: Vec<Word<'p>>,
    /// The comments on the lines below the last word.
    pub last_comments: &'p [Piece<'p>],
}

/// How a part would look if nothing were wrapped.
pub(super) struct Extent {
    /// The width of its first line. Counting stops soon after it passes the width of the page.
    pub width: usize,
    /// Whether a comment or a lexeme puts a line end into it.
    pub is_broken: bool,
}

impl<'p> Words<'p> {
    pub fn new(mut pieces: &'p [Piece<'p>]) -> Self {
        let (mut list, mut open) = (Vec::<Word<'p>>::new(), Vec::<usize>::new());
        while let Some(at) = pieces.iter().position(|piece| !piece.is_comment) {
            let (above, piece, rest) = (&pieces[..at], &pieces[at], &pieces[at + 1..]);
            let after;
            (after, pieces) =
                rest.split_at(rest.iter().take_while(|it| it.is_comment && it.gap == Gap::Spaces).count());
            let (text, bracket) = (&*piece.text, open.last().map(|&opener| list[opener].text));
            let closes = matches!((bracket, text), (Some("("), ")") | (Some("["), "]") | (Some("<"), ">"));
            let is_sign = |text: &str| bracket == Some("[") && matches!(text, "+" | "-");
            let is_suffix =
                closes || matches!(text, ";" | "," | ":" | "?" | "*" | "+" | "[" | "<") && !is_sign(text);
            let follows_prefix = list.last().is_some_and(|last| {
                let is_prefix =
                    matches!(last.text, "(" | "[" | "<" | ":" | "^" | "&" | "!") || is_sign(last.text);
                is_prefix && last.after.is_empty()
            });
            if let Some(opener) = open.pop_if(|_| closes) {
                list[opener].closer = Some(list.len());
            } else if matches!(text, "(" | "[" | "<") {
                open.push(list.len());
            }
            let (follows_blank_line, is_spaced) =
                (piece.gap == Gap::BlankLine, !is_suffix && !follows_prefix);
            list.push(Word { text, above, after, follows_blank_line, is_spaced, closer: None });
        }
        Self { list, last_comments: pieces }
    }

    /// The words of a part that are outside its brackets. An opening bracket stands for its pair and all between.
    pub fn outer(&self, part: Part) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| self.list.get(at).map(|word| word.closer.unwrap_or(at) + 1);
        std::iter::successors(Some(part.start), next).take_while(move |&at| at < part.end)
    }

    /// Cuts a part before each outer word, other than its first, that `starts` a new one.
    pub fn split(&self, part: Part, starts: impl Fn(usize) -> bool) -> Vec<Part> {
        let cuts = self.outer(part.clone()).filter(|&at| at == part.start || starts(at));
        let cuts: Vec<usize> = cuts.chain([part.end]).collect();
        cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// The first outer word that is one of `marks`.
    pub fn find(&self, part: Part, marks: &[&str]) -> Option<usize> {
        self.outer(part).find(|&at| marks.contains(&self[at].text))
    }

    /// Whether a comment stands between this word and the one before it.
    pub fn follows_comment(&self, at: usize) -> bool {
        !self[at].above.is_empty() || !self[at - 1].after.is_empty()
    }

    /// Whether such a comment makes it start a line.
    pub fn starts_line(&self, at: usize) -> bool {
        !self[at].above.is_empty() || at > 0 && self[at - 1].after.last().is_some_and(Piece::ends_line)
    }

    /// The comments before and after the part do not count.
    pub fn extent(&self, part: Part) -> Extent {
        let mut width = 0;
        for at in part.clone() {
            let is_inner = at > part.start;
            if is_inner && self.starts_line(at) {
                return Extent { width, is_broken: true };
            }
            let comments = if is_inner { self[at - 1].after } else { &[] };
            let comments = comments.iter().map(|comment| (true, &*comment.text));
            for (is_spaced, text) in comments.chain([(is_inner && self[at].is_spaced, self[at].text)]) {
                let line_end = text.find(['\n', '\r']);
                width += usize::from(is_spaced) + text[..line_end.unwrap_or(text.len())].width();
                if line_end.is_some() || width > WIDTH {
                    return Extent { width, is_broken: line_end.is_some() };
                }
            }
        }
        Extent { width, is_broken: false }
    }
}

impl<'p> Index<usize> for Words<'p> {
    type Output = Word<'p>;

    fn index(&self, at: usize) -> &Word<'p> {
        &self.list[at]
    }
}
