//! Finds the comments of a file in any notation, and spells them as plain comments of ours.

use crate::import::{Notation, abnf, antlr, ebnf, lex, nltk, yacc};
use crate::notation::{lexemes::first_mark, lexer};
use crate::source::{Source, Span};

/// In the order of the text. Those in the code of a yacc or ANTLR file go with that code.
pub(super) fn all(notation: Notation, source: &Source) -> Vec<Span> {
    let mut comments = Vec::new();
    for piece in source.pieces() {
        let (text, start) = (&source.text[..piece.end], piece.start);
        let (passed, openers): (_, &[&str]) = match notation {
            Notation::Yacc if start > 0 => (lex::passed(text, piece), &["/"]),
            Notation::Earley if !source.is_foreign(piece) => {
                (lexer::lex_from(text, start, lexer::next).0.passed, &["/"])
            }
            Notation::Earley | Notation::Yacc => (yacc::passed(text, start), &["/", "#"]),
            Notation::Abnf => (abnf::passed(text, start), &[";"]),
            Notation::Ebnf => (ebnf::passed(text, start), &["/", "(", "#", ";", "["]),
            Notation::Nltk => (nltk::passed(text), &["#"]),
            Notation::Antlr => (antlr::passed(text, start), &["/"]),
        };
        // The lexers also pass over code, the page breaks of an RFC, and the numbers of rules, as in `[12]`. A note
        // such as `[ vc: Root Element Type ]` is kept.
        for span in passed {
            let text = &text[span.range()];
            if first_mark(text, openers).is_some_and(|opener| opener != "[" || text.contains(':')) {
                comments.push(span);
            }
        }
    }
    comments
}

/// It may take several lines, and is never a doc comment.
pub(super) fn respelled(comment: &str) -> String {
    let comment = comment.replace("\r\n", "\n").replace('\r', "\n");
    let (opener, rest) = comment.split_at(1);
    let body = match opener {
        "/" => return lexer::doc(&comment).map_or(comment.trim_end().to_owned(), line),
        "(" => rest[1..rest.len() - 2].trim_end().trim_start_matches('\n'),
        "[" => &format!(" {comment}"),
        _ if rest.trim_end().trim_start_matches(opener).is_empty() && rest.len() > 2 => {
            &rest.replace(opener, "/")
        }
        _ => rest.trim_start_matches(opener),
    };
    body.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

fn line(body: &str) -> String {
    let comment = format!("//{}", body.trim_end());
    if lexer::doc(&comment).is_some() { format!("// {}", body.trim_end()) } else { comment }
}
