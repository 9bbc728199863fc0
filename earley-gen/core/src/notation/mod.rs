//! Reads the `.earley` notation by recursive descent. After a syntax error it goes on at the next rule or directive.

mod directives;
pub mod lexemes;
pub mod lexer;
mod rules;

use crate::diagnostic::Faults;
use crate::syntax::{Case, File, Name, Terminal};
use lexemes::{LINE_ENDS, Read, syntax_error};
use lexer::Kind;
use std::collections::HashSet;
use unicode_ident::is_xid_continue;

type Lexemes<'t> = lexemes::Lexemes<'t, Kind>;

/// For each lexeme, the doc comment before it.
struct Docs(Vec<Vec<String>>);

impl Docs {
    /// Takes the comment before the next lexeme.
    fn take(&mut self, lexemes: &Lexemes<'_>) -> Vec<String> {
        self.0.get_mut(lexemes.at).map(std::mem::take).unwrap_or_default()
    }
}

pub fn read(text: &str, faults: &mut Faults) -> File {
    let (mut lexemes, docs) = lexer::lex(text, lexer::next);
    let (mut docs, mut file, mut has_errors) = (Docs(docs), File::default(), false);
    lexemes.read_all(faults, can_resume, |lexemes| {
        let outcome = match lexemes.peek() {
            Some(Kind::Directive(_)) => directives::directive(lexemes, docs.take(lexemes), &mut file),
            _ => rules::rule(lexemes, &mut docs, &mut file),
        };
        outcome.inspect_err(|_| has_errors = true)
    });
    File { unread_words: has_errors.then(|| words_outside_rules(text, &file)), ..file }
}

fn words_outside_rules(text: &str, file: &File) -> HashSet<String> {
    let starts = file.rules.iter().map(|rule| rule.span.start).chain([text.len()]);
    let ends = [0].into_iter().chain(file.rules.iter().map(|rule| rule.span.end));
    let words = ends.zip(starts).flat_map(|(end, start)| text[end..start].split(|it| !is_xid_continue(it)));
    words.map(str::to_owned).collect()
}

/// Whether a rule's head or a directive of the file starts here.
fn is_at_definition(lexemes: &Lexemes<'_>) -> bool {
    let is_mark = |distance, mark| lexemes.ahead(distance) == Some(&Kind::Mark(mark));
    match lexemes.peek() {
        Some(Kind::Directive(name)) => directives::NAMES.contains(&name.as_str()),
        Some(Kind::Name(_)) if is_mark(1, "<") => {
            let is_parameter =
                |&at: &usize| matches!(lexemes.ahead(at), Some(Kind::Name(_) | Kind::Mark(",")));
            let close = 2 + (2..).take_while(is_parameter).count();
            is_mark(close, ">") && is_mark(close + 1, "=")
        }
        Some(Kind::Name(_)) => is_mark(1, "="),
        _ => false,
    }
}

fn starts_line(lexemes: &Lexemes<'_>) -> bool {
    lexemes.text[lexemes.last_span().end..lexemes.span().start].contains(LINE_ENDS)
}

/// It takes two signs of a new definition, since a lone `;` or `name =` in a broken line is more likely a literal
/// that lacks its quotes.
fn can_resume(lexemes: &Lexemes<'_>) -> bool {
    let (follows_end, starts_line) =
        (&lexemes.text[lexemes.last_span().range()] == ";", starts_line(lexemes));
    follows_end && starts_line || (follows_end || starts_line) && is_at_definition(lexemes)
}

/// Reads the lexemes that only this notation has.
impl Lexemes<'_> {
    fn eat_mark(&mut self, mark: &'static str) -> bool {
        self.eat(&Kind::Mark(mark))
    }

    fn eat_directive(&mut self, name: &str) -> bool {
        self.eat(&Kind::Directive(name.to_owned()))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.eat(&Kind::Name(word.to_owned()))
    }

    fn expect_mark(&mut self, mark: &'static str) -> Read<()> {
        self.expect(&Kind::Mark(mark), mark)
    }

    /// A forgotten `;` is reported where it belongs, not on the next line.
    fn end_of_definition(&mut self, expected: &str) -> Read<()> {
        if self.eat_mark(";") {
            Ok(())
        } else if is_at_definition(self) || self.is_done() {
            Err(syntax_error(self.after_last(), "expected `;` to end this definition"))
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn name(&mut self, what: &str) -> Read<Name> {
        let (text, span) = self.take(what, |kind| match kind {
            Kind::Name(text) => Some(text.clone()),
            _ => None,
        })?;
        Ok(Name { text, span: Some(span) })
    }

    fn names(&mut self, what: &str) -> Read<Vec<Name>> {
        self.list(&Kind::Mark(","), |lexemes| lexemes.name(what))
    }

    fn eat_terminal(&mut self) -> Option<Terminal> {
        let Kind::Terminal(terminal) = self.peek()?.clone() else { return None };
        self.at += 1;
        Some(terminal)
    }

    fn string(&mut self, what: &str) -> Read<String> {
        let (text, _) = self.take(what, |kind| match kind {
            Kind::Terminal(Terminal::Literal(text, Case::Exact)) => Some(text.clone()),
            _ => None,
        })?;
        Ok(text)
    }

    /// Reads a string that a person will see, so it may not be empty.
    fn message(&mut self, what: &str) -> Read<String> {
        let text = Some(self.string(what)?).filter(|text| !text.is_empty());
        text.ok_or_else(|| syntax_error(self.last_span(), format!("{what} is empty")))
    }
}
