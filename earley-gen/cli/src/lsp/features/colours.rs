//! Semantic tokens. A name has the colour of what it means, in whichever file that is defined.

use super::{Answer, Subject};
use crate::lsp::index::{Lexeme, Mention, Role, Sort};
use earley_gen_core::notation::lexer::{self, Kind};
use earley_gen_core::source::is_blank;
use earley_gen_core::syntax::Terminal;
use earley_server::__private::Painter;
use earley_server::__private::legend::Colour;
use serde_json::json;
use std::ops::Range;

pub fn colours(subject: &Subject<'_>) -> Answer {
    let (text, index, sorts) = (&subject.document.text, subject.document.index(), subject.sorts());
    let asked: Option<lsp_types::Range> = subject.params.get("/range")?;
    let mut painter = Painter::new(text, asked.map_or(0..usize::MAX, |range| text.span(range)));
    let of_name = |mention: &Mention| {
        let modifiers: &[&str] = if mention.defines().is_some() { &["declaration"] } else { &[] };
        Colour::new(sorts.get(&mention.key).map_or("variable", |&sort| type_of(sort)), modifiers).ok()
    };
    if subject.document.is_foreign() {
        index.mentions.iter().for_each(|it| painter.paint(it.span.clone(), of_name(it)));
        return Ok(json!(painter.finish()));
    }
    let (text, mut done) = (text.as_str(), 0);
    for (at, lexeme) in index.lexemes.iter().enumerate() {
        paint_comments(&mut painter, text, done..lexeme.span.start);
        let is_in_code = || at > 0 && index.lexemes[at - 1].role == Some(Role::Code) && lexeme.is_mark("-");
        let colour = match lexeme.role {
            Some(Role::Defines(_) | Role::Extends | Role::Uses(_)) => {
                index.mention_at(lexeme.span.start).and_then(of_name)
            }
            _ if is_in_code() => Colour::new("decorator", &[]).ok(),
            _ => plain_type(lexeme, text).and_then(|kind| Colour::new(kind, &[]).ok()),
        };
        painter.paint(lexeme.span.clone(), colour);
        done = lexeme.span.end;
    }
    paint_comments(&mut painter, text, done..text.len());
    Ok(json!(painter.finish()))
}

fn type_of(sort: Sort) -> &'static str {
    match sort {
        Sort::Rule => "function",
        Sort::Token | Sort::Skip => "type",
        Sort::Flag => "variable",
        Sort::Fragment => "macro",
        Sort::Parameter => "parameter",
        Sort::Label => "property",
        Sort::Alternative => "enumMember",
    }
}

fn plain_type(lexeme: &Lexeme, text: &str) -> Option<&'static str> {
    Some(match (&lexeme.kind, &text[lexeme.span.clone()]) {
        (Some(Kind::Name(_)), _) if lexeme.role == Some(Role::Code) => "decorator",
        (Some(Kind::Name(_) | Kind::Directive(_)), _) => "keyword",
        (Some(Kind::Terminal(Terminal::Literal(..))), _) => "string",
        (Some(Kind::Terminal(Terminal::Pattern(_))), _) => "regexp",
        (Some(Kind::Mark("(" | ")" | "[" | "]" | "," | ";")), _) => return None,
        (Some(Kind::Mark(_)), _) => "operator",
        // What is not closed yet has the colour that it will have.
        (None, "/*") => "comment",
        (None, written) if written.starts_with('"') => "string",
        (None, written) if written.starts_with('/') => "regexp",
        (None, _) => return None,
    })
}

fn paint_comments(painter: &mut Painter<'_>, text: &str, gap: Range<usize>) {
    let mut rest = text[gap.clone()].trim_start_matches(is_blank);
    while !rest.is_empty() {
        // One that is never closed takes the rest of the file.
        let (start, length) = (gap.end - rest.len(), lexer::comment_length(rest).unwrap_or(rest.len()));
        let modifiers: &[&str] = if lexer::doc(rest).is_some() { &["documentation"] } else { &[] };
        painter.paint(start..start + length, Colour::new("comment", modifiers).ok());
        rest = rest[length..].trim_start_matches(is_blank);
    }
}
