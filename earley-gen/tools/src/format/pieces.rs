//! Cuts a text into its lexemes and comments, with the line ends between them.

use earley_gen_core::notation::lexer;
use earley_gen_core::source::{Span, is_blank};
use std::{borrow::Cow, mem};

/// What stands between a piece and the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    /// Or nothing at all.
    Spaces,
    LineEnd,
    BlankLine,
}

/// A lexeme or a comment.
pub(super) struct Piece<'t> {
    /// As it is to be written.
    pub text: Cow<'t, str>,
    pub span: Span,
    pub gap: Gap,
    pub is_comment: bool,
}

impl Piece<'_> {
    pub fn ends_line(&self) -> bool {
        self.is_comment && self.text.starts_with("//")
    }
}

/// The pieces of a text, and the line end that it uses.
pub(super) fn cut(text: &str) -> (Vec<Piece<'_>>, &'static str) {
    let (mut pieces, mut line_end, mut is_in_allow, mut end) = (Vec::new(), None, false, 0);
    loop {
        let rest = text[end..].trim_start_matches(is_blank);
        let start = text.len() - rest.len();
        let blanks = &text[end..start];
        line_end =
            line_end.or(blanks.find('\n').map(|at| if blanks[..at].ends_with('\r') { "\r\n" } else { "\n" }));
        if rest.is_empty() {
            break;
        }
        let comment = lexer::comment_length(rest);
        let length = comment.unwrap_or_else(|| lexer::next(rest).1);
        // The code of a warning is several lexemes, which must touch.
        end = start + if is_in_allow { length.max(lexer::code_length(rest)) } else { length };
        let written = &text[start..end];
        is_in_allow = written == "%allow" || is_in_allow && written != ";";
        let gap = match blanks.replace("\r\n", "\n").matches(['\n', '\r']).count() {
            0 if !pieces.is_empty() => Gap::Spaces,
            0 | 1 => Gap::LineEnd,
            _ => Gap::BlankLine,
        };
        let span = Span::from(start..end);
        pieces.push(Piece { text: written.into(), span, gap, is_comment: comment.is_some() });
    }
    let line_end = line_end.unwrap_or("\n");
    for comment in pieces.iter_mut().filter(|piece| piece.is_comment && lexer::doc(&piece.text).is_none()) {
        comment.text = tidy(&comment.text, line_end).into();
    }
    move_bars_down(&mut pieces);
    (pieces, line_end)
}

/// The style has a `|` or `>` at the start of a line. One that was written at the end goes there without the comments
/// after it, so that each stays with the alternative that it is about.
fn move_bars_down(pieces: &mut [Piece<'_>]) {
    let (mut closers, mut at) = (Vec::new(), 0);
    while let Some(piece) = pieces.get(at) {
        at += 1;
        match &*piece.text {
            "(" => closers.push(")"),
            "<" => closers.push(">"),
            text if closers.last() == Some(&text) => _ = closers.pop(),
            "|" | ">" if piece.gap == Gap::Spaces && closers.last() != Some(&">") => {
                let next = at + pieces[at..].iter().take_while(|it| it.is_comment).count();
                if next > at && pieces.get(next).is_some_and(|it| it.gap != Gap::Spaces) {
                    pieces[at - 1].gap = mem::replace(&mut pieces[next].gap, Gap::Spaces);
                    pieces[at - 1..next].rotate_left(1);
                    at = next;
                }
            }
            _ => {}
        }
    }
}

/// A plain comment without blanks at the ends of its lines. In a doc comment, those are Markdown's line break.
fn tidy(comment: &str, line_end: &str) -> String {
    comment.replace("\r\n", "\n").split(['\n', '\r']).map(str::trim_end).collect::<Vec<_>>().join(line_end)
}
