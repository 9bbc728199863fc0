//! Reads the `.earley` notation. After a syntax error it goes on at the next rule or directive.

mod directives;
pub mod lexer;
mod rules;

use crate::diagnostic::{Fault, Faults};
use crate::source::Span;
use crate::syntax::{File, Name};
use lexer::{Kind, Lexeme};

pub fn read(text: &str, faults: &mut Faults) -> File {
    let mut reader = Reader { text, lexemes: lexer::lex(text), at: 0, nesting: 0, file: File::default() };
    while reader.peek().kind != Kind::End {
        let start = reader.at;
        reader.nesting = 0;
        let outcome = match reader.peek().kind {
            Kind::Directive(_) => reader.directive(),
            _ => reader.rule(),
        };
        if let Err(fault) = outcome {
            faults.push(*fault);
            reader.at = reader.at.max(start + 1).min(reader.lexemes.len() - 1);
            reader.skip_to_next_definition();
        }
    }
    reader.file
}

type Read<T> = Result<T, Box<Fault>>;

struct Reader<'t> {
    text: &'t str,
    lexemes: Vec<Lexeme>,
    at: usize,
    nesting: usize,
    file: File,
}

impl Reader<'_> {
    fn peek(&self) -> &Lexeme {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> &Lexeme {
        &self.lexemes[(self.at + distance).min(self.lexemes.len() - 1)]
    }

    fn last_span(&self) -> Span {
        self.lexemes[self.at.saturating_sub(1)].span
    }

    fn docs(&mut self) -> Vec<String> {
        self.lexemes.get_mut(self.at).map(|lexeme| std::mem::take(&mut lexeme.docs)).unwrap_or_default()
    }

    fn eat_if(&mut self, is_wanted: impl FnOnce(&Kind) -> bool) -> bool {
        let found = is_wanted(&self.peek().kind);
        self.at += usize::from(found);
        found
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        self.eat_if(|kind| *kind == Kind::Mark(mark))
    }

    fn eat_directive(&mut self, name: &str) -> bool {
        self.eat_if(|kind| matches!(kind, Kind::Directive(found) if found == name))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.eat_if(|kind| matches!(kind, Kind::Name(found) if found == word))
    }

    fn expect(&mut self, mark: &'static str) -> Read<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    /// A forgotten `;` is reported where it belongs, not on the next line.
    fn end_of_definition(&mut self, expected: &str) -> Read<()> {
        if self.eat(";") {
            Ok(())
        } else if self.is_at_definition() || self.peek().kind == Kind::End {
            let end = self.last_span().end;
            Err(Box::new(Fault::error("syntax", Span::from(end..end), "expected `;` to end this definition")))
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn name(&mut self, what: &str) -> Read<Name> {
        let Kind::Name(text) = self.peek().kind.clone() else { return Err(self.unexpected(what)) };
        self.at += 1;
        Ok(Name { text, span: Some(self.last_span()) })
    }

    fn names(&mut self, what: &str) -> Read<Vec<Name>> {
        let mut names = vec![self.name(what)?];
        while self.eat(",") {
            names.push(self.name(what)?);
        }
        Ok(names)
    }

    fn string(&mut self, what: &str) -> Read<String> {
        let Kind::Terminal(crate::syntax::Terminal::Literal(text, crate::syntax::Case::Exact)) =
            self.peek().kind.clone()
        else {
            return Err(self.unexpected(what));
        };
        self.at += 1;
        Ok(text)
    }

    /// A string for a person to read.
    fn message(&mut self, what: &str) -> Read<String> {
        match self.string(what)? {
            text if text.is_empty() => {
                Err(Box::new(Fault::error("syntax", self.last_span(), format!("{what} is empty"))))
            }
            text => Ok(text),
        }
    }

    fn unexpected(&self, expected: &str) -> Box<Fault> {
        let Lexeme { kind, span, .. } = self.peek();
        Box::new(match kind {
            Kind::Broken(message) => Fault::error("syntax", *span, message),
            Kind::End => {
                let end = self.last_span().end;
                Fault::error(
                    "syntax",
                    Span::from(end..end),
                    format!("expected {expected}, found the end of the file"),
                )
            }
            _ => Fault::error(
                "syntax",
                *span,
                format!("expected {expected}, found `{}`", &self.text[span.range()]),
            ),
        })
    }

    /// Whether a rule's head or a directive of the file starts here.
    fn is_at_definition(&self) -> bool {
        match &self.peek().kind {
            Kind::Directive(name) => directives::NAMES.contains(&name.as_str()),
            Kind::Name(_) if self.ahead(1).kind == Kind::Mark("<") => {
                let is_parameter =
                    |&at: &usize| matches!(self.ahead(at).kind, Kind::Name(_) | Kind::Mark(","));
                let close = 2 + (2..).take_while(is_parameter).count();
                self.ahead(close).kind == Kind::Mark(">") && self.ahead(close + 1).kind == Kind::Mark("=")
            }
            Kind::Name(_) => self.ahead(1).kind == Kind::Mark("="),
            _ => false,
        }
    }

    fn starts_line(&self) -> bool {
        self.text[self.last_span().end..self.peek().span.start].contains(['\n', '\r'])
    }

    /// A `;` or `name =` in the middle of a broken line is more likely a literal that lacks its quotes.
    fn skip_to_next_definition(&mut self) {
        while self.peek().kind != Kind::End {
            let follows_end = self.lexemes[self.at - 1].kind == Kind::Mark(";");
            let starts_line = self.starts_line();
            if follows_end && starts_line || (follows_end || starts_line) && self.is_at_definition() {
                return;
            }
            self.at += 1;
        }
    }
}
