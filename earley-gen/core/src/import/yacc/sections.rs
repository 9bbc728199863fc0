//! The declarations and the rules of a yacc file, as they are written.

use super::lexer::{self, Kind};
use crate::diagnostic::Faults;
use crate::notation::lexemes::{Lexemes, Read, syntax_error};
use crate::source::Span;
use crate::syntax::Associativity;

/// Directives that may stand in an alternative and say nothing of the language.
const ANNOTATIONS: [&str; 6] = ["empty", "dprec", "merge", "expect", "expect-rr", "expect_rr"];

/// A name, a character or a string.
pub(super) type Symbol<'t> = (Kind<'t>, Span);

#[derive(Default)]
pub(super) struct Sections<'t> {
    pub tokens: Vec<Symbol<'t>>,
    /// Each string, and the token that it is another name for.
    pub aliases: Vec<(Kind<'t>, Kind<'t>)>,
    /// The tokens numbered 0, which stand for the end of the input.
    pub ends: Vec<Kind<'t>>,
    /// Loosest first.
    pub levels: Vec<Level<'t>>,
    pub starts: Vec<Symbol<'t>>,
    /// `%no-default-prec`.
    pub needs_prec: bool,
    pub productions: Vec<Production<'t>>,
}

pub(super) struct Level<'t> {
    pub associativity: Associativity,
    pub symbols: Vec<Symbol<'t>>,
}

pub(super) struct Production<'t> {
    pub name: &'t str,
    pub name_span: Span,
    pub symbols: Vec<Symbol<'t>>,
    pub prec: Option<Symbol<'t>>,
    pub span: Span,
}

struct Reader<'t> {
    text: &'t str,
    lexemes: Lexemes<'t, Kind<'t>>,
    sections: Sections<'t>,
}

pub(super) fn read<'t>(text: &'t str, faults: &mut Faults) -> Sections<'t> {
    let mut marks = 0;
    let lexemes = Lexemes::new(text, |before, rest| lexer::next(&mut marks, before, rest));
    let mut reader = Reader { text, lexemes, sections: Sections::default() };
    // A file of rules alone may do without the `%%`.
    let mut is_in_rules = false;
    while !reader.lexemes.is_done() {
        let start = reader.lexemes.at;
        is_in_rules |= reader.lexemes.eat(&Kind::Directive("%")) || marks == 0 && is_at_rule(&reader.lexemes);
        let outcome = match reader.lexemes.peek() {
            _ if reader.lexemes.at > start => Ok(()),
            Some(&Kind::Directive(name)) => reader.declaration(name),
            Some(Kind::Mark(';')) => {
                reader.lexemes.at += 1;
                Ok(())
            }
            _ if is_in_rules => reader.rule(),
            _ => Err(reader.lexemes.unexpected("a declaration or `%%`")),
        };
        if let Err(fault) = outcome {
            faults.push(*fault);
            reader.lexemes.recover(start, |lexemes| {
                if is_in_rules {
                    is_at_rule(lexemes)
                } else {
                    matches!(lexemes.peek(), Some(Kind::Directive(_)))
                }
            });
        }
    }
    reader.sections
}

fn is_at_rule(lexemes: &Lexemes<'_, Kind<'_>>) -> bool {
    let colon = 1 + usize::from(lexemes.ahead(1) == Some(&Kind::Annotation));
    matches!((lexemes.peek(), lexemes.ahead(colon)), (Some(Kind::Name(_)), Some(Kind::Mark(':'))))
}

impl<'t> Reader<'t> {
    fn declaration(&mut self, directive: &str) -> Read<()> {
        self.lexemes.at += 1;
        let associativity = match directive {
            "left" => Some(Associativity::Left),
            "right" => Some(Associativity::Right),
            "nonassoc" | "binary" => Some(Associativity::Nonassoc),
            "precedence" => Some(Associativity::Unstated),
            _ => None,
        };
        let symbols = self.arguments();
        match (directive, associativity) {
            (_, Some(associativity)) => self.sections.levels.push(Level { associativity, symbols }),
            ("token" | "term", _) => self.tokens(symbols),
            ("start", _) if symbols.is_empty() => return Err(self.lexemes.unexpected("the name of a rule")),
            ("start", _) => self.sections.starts.extend(symbols),
            ("no-default-prec" | "default-prec", _) => self.sections.needs_prec = directive.starts_with("no"),
            _ => {}
        }
        Ok(())
    }

    /// The symbols up to the end of a declaration. What a macro such as `_("…")` takes counts only if it is a string.
    fn arguments(&mut self) -> Vec<Symbol<'t>> {
        let (mut symbols, mut is_in_call) = (Vec::new(), false);
        loop {
            match self.lexemes.peek() {
                None | Some(Kind::Directive(_) | Kind::Mark(';')) => return symbols,
                _ if is_at_rule(&self.lexemes) => return symbols,
                Some(Kind::Mark(mark @ ('(' | ')'))) => is_in_call = *mark == '(',
                Some(Kind::Name(_)) if is_in_call || self.lexemes.ahead(1) == Some(&Kind::Mark('(')) => {}
                Some(kind @ (Kind::Name(_) | Kind::Character(_) | Kind::Text(_))) => {
                    symbols.push((kind.clone(), self.lexemes.span()));
                }
                Some(Kind::Annotation) if &self.text[self.lexemes.span().range()] == "0" => {
                    self.sections.ends.extend(symbols.last().map(|(kind, _): &Symbol<'t>| kind.clone()));
                }
                Some(_) => {}
            }
            self.lexemes.at += 1;
        }
    }

    fn tokens(&mut self, symbols: Vec<Symbol<'t>>) {
        let mut named = None;
        for (kind, span) in symbols {
            match (named.take(), &kind) {
                (Some(token), Kind::Text(_)) => self.sections.aliases.push((kind, token)),
                (_, Kind::Text(_)) => {}
                _ => {
                    named = Some(kind.clone());
                    self.sections.tokens.push((kind, span));
                }
            }
        }
    }

    fn rule(&mut self) -> Read<()> {
        let (name, name_span) = self.lexemes.take("the name of a rule", |kind| match *kind {
            Kind::Name(name) => Some(name),
            _ => None,
        })?;
        self.lexemes.eat(&Kind::Annotation);
        self.lexemes.expect(&Kind::Mark(':'), ":")?;
        loop {
            self.alternative(name, name_span)?;
            while self.lexemes.eat(&Kind::Mark(';')) {}
            if !self.lexemes.eat(&Kind::Mark('|')) {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self, name: &'t str, name_span: Span) -> Read<()> {
        let (mut symbols, mut prec, mut empty) = (Vec::<Symbol<'t>>::new(), None, None);
        let opener = self.lexemes.last_span();
        loop {
            match self.lexemes.peek() {
                _ if self.lexemes.is_done() || is_at_rule(&self.lexemes) => break,
                Some(Kind::Directive("prec")) => {
                    self.lexemes.at += 1;
                    prec = Some(self.symbol("a token after `%prec`")?);
                }
                Some(Kind::Directive(annotation)) if ANNOTATIONS.contains(annotation) => {
                    empty = empty.or((*annotation == "empty").then(|| self.lexemes.span()));
                    self.lexemes.at += 1;
                }
                Some(Kind::Mark('|' | ';') | Kind::Directive(_)) => break,
                Some(Kind::Code | Kind::Annotation | Kind::Mark('=')) => self.lexemes.at += 1,
                _ => symbols.push(self.symbol("a symbol, an action, `|` or `;`")?),
            }
        }
        let span = match (symbols.first().zip(symbols.last()), empty) {
            (Some(_), Some(empty)) => return Err(syntax_error(empty, "this alternative is not empty")),
            (Some((first, last)), None) => first.1.to(last.1),
            (None, _) => empty.unwrap_or(opener),
        };
        self.sections.productions.push(Production { name, name_span, symbols, prec, span });
        Ok(())
    }

    fn symbol(&mut self, expected: &str) -> Read<Symbol<'t>> {
        if matches!(self.lexemes.peek(), Some(Kind::Character(text) | Kind::Text(text)) if text.is_empty()) {
            return Err(syntax_error(self.lexemes.span(), "a token cannot be empty; write `%empty`"));
        }
        self.lexemes.take(expected, |kind| {
            matches!(kind, Kind::Name(_) | Kind::Character(_) | Kind::Text(_)).then(|| kind.clone())
        })
    }
}
