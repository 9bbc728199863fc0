//! Reads the `.earley` notation by recursive descent. After a syntax error it goes on at the next rule or directive.

mod directives;
pub(crate) mod lexemes;
pub mod lexer;
mod rules;

use crate::diagnostic::Faults;
use crate::syntax::{Case, File, Name, Terminal};
use lexemes::{LINE_ENDS, Lexemes, Read, syntax_error};
use lexer::{Kind, Lexeme};
use std::collections::HashSet;
use unicode_ident::is_xid_continue;

struct Reader<'t> {
    text: &'t str,
    lexemes: Lexemes<'t, Kind>,
    /// For each lexeme, the doc comment before it.
    docs: Vec<Vec<String>>,
    file: File,
}

pub fn read(text: &str, faults: &mut Faults) -> File {
    let split = |Lexeme { kind, span, docs }| match kind {
        Kind::End => None,
        Kind::Broken(message) => Some(((Err(message), span), docs)),
        kind => Some(((Ok(kind), span), docs)),
    };
    let (list, docs) = lexer::lex(text).into_iter().filter_map(split).unzip();
    let mut reader = Reader { text, lexemes: Lexemes::from_list(text, list), docs, file: File::default() };
    let mut has_errors = false;
    while !reader.lexemes.is_done() {
        let start = reader.lexemes.at;
        let outcome = match reader.lexemes.peek() {
            Some(Kind::Directive(_)) => reader.directive(),
            _ => reader.rule(),
        };
        if let Err(fault) = outcome {
            faults.push(*fault);
            has_errors = true;
            reader.lexemes.recover(start, |lexemes| can_resume(text, lexemes));
        }
    }
    File { unread_words: has_errors.then(|| words_outside_rules(text, &reader.file)), ..reader.file }
}

fn words_outside_rules(text: &str, file: &File) -> HashSet<String> {
    let starts = file.rules.iter().map(|rule| rule.span.start).chain([text.len()]);
    let ends = [0].into_iter().chain(file.rules.iter().map(|rule| rule.span.end));
    let words = ends.zip(starts).flat_map(|(end, start)| text[end..start].split(|it| !is_xid_continue(it)));
    words.map(str::to_owned).collect()
}

/// Whether a rule's head or a directive of the file starts here.
fn is_at_definition(lexemes: &Lexemes<'_, Kind>) -> bool {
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

fn starts_line(text: &str, lexemes: &Lexemes<'_, Kind>) -> bool {
    text[lexemes.last_span().end..lexemes.span().start].contains(LINE_ENDS)
}

/// It takes two signs of a new definition, since a lone `;` or `name =` in a broken line is more likely a literal
/// that lacks its quotes.
fn can_resume(text: &str, lexemes: &Lexemes<'_, Kind>) -> bool {
    let (follows_end, starts_line) = (&text[lexemes.last_span().range()] == ";", starts_line(text, lexemes));
    follows_end && starts_line || (follows_end || starts_line) && is_at_definition(lexemes)
}

impl Reader<'_> {
    fn docs(&mut self) -> Vec<String> {
        self.docs.get_mut(self.lexemes.at).map(std::mem::take).unwrap_or_default()
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        self.lexemes.eat(&Kind::Mark(mark))
    }

    fn eat_directive(&mut self, name: &str) -> bool {
        self.lexemes.eat(&Kind::Directive(name.to_owned()))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.lexemes.eat(&Kind::Name(word.to_owned()))
    }

    fn expect(&mut self, mark: &'static str) -> Read<()> {
        self.lexemes.expect(&Kind::Mark(mark), mark)
    }

    /// Reads one item or more, with `mark` between them.
    fn list<T>(&mut self, mark: &'static str, item: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(mark) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A forgotten `;` is reported where it belongs, not on the next line.
    fn end_of_definition(&mut self, expected: &str) -> Read<()> {
        if self.eat(";") {
            Ok(())
        } else if is_at_definition(&self.lexemes) || self.lexemes.is_done() {
            Err(syntax_error(self.lexemes.after_last(), "expected `;` to end this definition"))
        } else {
            Err(self.lexemes.unexpected(expected))
        }
    }

    fn name(&mut self, what: &str) -> Read<Name> {
        let (text, span) = self.lexemes.take(what, |kind| match kind {
            Kind::Name(text) => Some(text.clone()),
            _ => None,
        })?;
        Ok(Name { text, span: Some(span) })
    }

    fn names(&mut self, what: &str) -> Read<Vec<Name>> {
        self.list(",", |reader| reader.name(what))
    }

    fn eat_terminal(&mut self) -> Option<Terminal> {
        let Kind::Terminal(terminal) = self.lexemes.peek()?.clone() else { return None };
        self.lexemes.at += 1;
        Some(terminal)
    }

    fn string(&mut self, what: &str) -> Read<String> {
        let (text, _) = self.lexemes.take(what, |kind| match kind {
            Kind::Terminal(Terminal::Literal(text, Case::Exact)) => Some(text.clone()),
            _ => None,
        })?;
        Ok(text)
    }

    /// Reads a string that a person will see, so it may not be empty.
    fn message(&mut self, what: &str) -> Read<String> {
        let text = Some(self.string(what)?).filter(|text| !text.is_empty());
        text.ok_or_else(|| syntax_error(self.lexemes.last_span(), format!("{what} is empty")))
    }
}
