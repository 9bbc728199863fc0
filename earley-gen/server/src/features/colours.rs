//! Semantic tokens: by the roles where they say, and otherwise by what a token looks like.

use super::comments;
use crate::language::Language;
use crate::protocol::legend::Colour;
use crate::protocol::{Painter, Text};
use crate::vocabulary::is_keyword;
use earley_runtime::__private::{NO_MATCH, tables_of};
use earley_runtime::{Child, Event, Node, OwnedTree, Skipped, Token};
use lsp_types::SemanticTokens;
use std::ops::Range;

/// What a part of a token's name says of its type.
const HINTS: [(&str, &str); 4] =
    [("COMMENT", "comment"), ("STRING", "string"), ("REGEX", "regexp"), ("NUMBER", "number")];

/// Those that overlap `asked`.
pub fn colours(
    language: &Language<'_>,
    text: &Text,
    tree: &OwnedTree,
    asked: Range<usize>,
) -> SemanticTokens {
    let mut painter = Painter::new(text, asked);
    // The open nodes, each with the colour that it hands down.
    let mut open: Vec<(Node<'_>, Option<Colour>)> = Vec::new();
    for event in tree.node().walk() {
        let (parent, inherited) = open.last().map_or((None, None), |&(node, colour)| (Some(node), colour));
        let chosen = |child| language.roles.colour(parent, child).or(inherited);
        match event {
            Event::Enter(node) => open.push((node, chosen(Child::Node(node)))),
            Event::Leave(_) => drop(open.pop()),
            Event::Token(token) => {
                paint_gap(language, &mut painter, token.skipped_before());
                let usual = || Colour::new(usual_type(language, token)?, &[]).ok();
                painter.paint(token.span(), chosen(Child::Token(token)).or_else(usual));
            }
        }
    }
    paint_gap(language, &mut painter, tree.skipped_at_end());
    painter.finish()
}

fn usual_type(language: &Language<'_>, token: Token<'_>) -> Option<&'static str> {
    let text = token.text().trim();
    let is_scannerless = tables_of(language.parser).lexer.is_scannerless == 1;
    // Without a lexer, a single character is most likely a part of something.
    if text.is_empty() || token.kind() == NO_MATCH || is_scannerless && text.chars().nth(1).is_none() {
        return None;
    }
    let is_quote = |it| matches!(it, '"' | '\'' | '`');
    if language.vocabulary.text(token.kind()).is_some() {
        return match text {
            "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" => None,
            _ if is_keyword(text) => Some("keyword"),
            _ if text.chars().all(is_quote) => Some("string"),
            _ if text.chars().all(char::is_numeric) => Some("number"),
            _ => Some("operator"),
        };
    }
    let name = token.name().to_ascii_uppercase();
    let hinted = HINTS.iter().find(|(hint, _)| !name.starts_with('/') && name.contains(hint)).map(|it| it.1);
    hinted.or(if text.ends_with(is_quote) && text.matches(is_quote).nth(1).is_some() {
        Some("string")
    } else if text.trim_start_matches(['+', '-', '.']).starts_with(|it: char| it.is_ascii_digit()) {
        Some("number")
    } else if text.contains(char::is_alphabetic) && !text.contains(char::is_whitespace) {
        Some("variable")
    } else {
        None
    })
}

fn paint_gap(language: &Language<'_>, painter: &mut Painter<'_>, gap: Skipped<'_>) {
    for (piece, span) in comments(gap) {
        let chosen = piece.name().and_then(|name| language.roles.colour_of_skip(name));
        painter.paint(span, chosen.or(Colour::new("comment", &[]).ok()));
    }
}
