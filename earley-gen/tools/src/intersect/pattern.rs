//! Reads a pattern over tokens straight into an automaton, by Thompson's construction.
//!
//! It has the syntax of a rule's right side and a grammar's tokens for letters, so the regex crates, which read bytes,
//! cannot serve.

use super::{Automaton, Step};
use crate::derivation::diagnostics;
use earley_gen::{Error, Grammar};
use earley_gen_core::diagnostic::{Fault, failure};
use earley_gen_core::grammar::{Id, Token};
use earley_gen_core::limits;
use earley_gen_core::notation::lexer::{Kind, Lexeme, lex};
use earley_gen_core::source::{Source, Span};
use earley_gen_core::syntax::{Case, Terminal};
use earley_runtime::__private::NO_MATCH;
use earley_runtime::TokenKind;
use std::collections::HashMap;

/// The first and the last state of a piece of the pattern. No edge of the piece enters the first or leaves the last.
type Piece = (usize, usize);
type Read<T> = Result<T, Box<Fault>>;

struct Reader<'a> {
    grammar: &'a Grammar,
    by_spelling: HashMap<&'a str, TokenKind>,
    by_terminal: HashMap<&'a Terminal, TokenKind>,
    text: &'a str,
    lexemes: Vec<Lexeme>,
    at: usize,
    automaton: Automaton,
    last_state: usize,
}

pub(super) fn read(grammar: &Grammar, text: &str) -> Result<Automaton, Error> {
    let written = grammar.__stages().grammar;
    // The tokens go into the maps backwards, so that the first of those with the same terminal is kept.
    let kinds = (NO_MATCH.index() + 1..written.token_count).rev();
    let tokens = kinds.map(|kind| (&written.tokens[kind], TokenKind::new(kind)));
    let terminals = tokens.clone().filter(|(token, _)| token.closer.is_none());
    let mut reader = Reader {
        grammar,
        by_spelling: tokens.map(|(Token { spelling, .. }, kind)| (spelling.as_str(), kind)).collect(),
        by_terminal: terminals.filter_map(|(token, kind)| Some((token.terminal.as_ref()?, kind))).collect(),
        text,
        lexemes: lex(text),
        at: 0,
        automaton: Automaton::new(),
        last_state: 0,
    };
    match reader.whole() {
        Ok(()) => Ok(reader.automaton),
        Err(fault) => {
            let source = Source { name: "<pattern>".to_owned(), text: text.to_owned() };
            Err(failure(diagnostics(&source, [*fault])))
        }
    }
}

impl Reader<'_> {
    fn whole(&mut self) -> Read<()> {
        let (start, end) = self.choice(0)?;
        self.automaton.add_edge(0, Step::Empty, start).accept(end);
        if self.peek().kind == Kind::End { Ok(()) } else { Err(self.unexpected("the end of the pattern")) }
    }

    fn choice(&mut self, depth: usize) -> Read<Piece> {
        let (start, end) = self.piece();
        loop {
            let mut last = start;
            if !self.eat(&Kind::Directive("empty".to_owned())) {
                while last == start || !matches!(self.peek().kind, Kind::End | Kind::Mark("|" | ")")) {
                    let item = self.item(depth)?;
                    self.join(&[(last, item.0)]);
                    last = item.1;
                }
            }
            self.join(&[(last, end)]);
            if !self.eat(&Kind::Mark("|")) {
                return Ok((start, end));
            }
        }
    }

    fn item(&mut self, depth: usize) -> Read<Piece> {
        // A label or a head, as in a right side that was copied here, changes no sentence.
        if matches!(self.peek().kind, Kind::Name(_)) && self.lexemes[self.at + 1].kind == Kind::Mark(":") {
            self.at += 2;
        }
        self.eat(&Kind::Mark("^"));
        let atom = self.atom(depth)?;
        let Kind::Mark(mark @ ("?" | "*" | "+" | "**" | "++")) = self.peek().kind else { return Ok(atom) };
        self.at += 1;
        let (start, end) = self.piece();
        self.join(&[(start, atom.0), (atom.1, end)]);
        if matches!(mark, "?" | "*" | "**") {
            self.join(&[(start, end)]);
        }
        match mark {
            "*" | "+" => self.join(&[(atom.1, atom.0)]),
            "**" | "++" => {
                let separator = self.atom(depth)?;
                self.join(&[(atom.1, separator.0), (separator.1, atom.0)]);
            }
            _ => {}
        }
        Ok((start, end))
    }

    fn atom(&mut self, depth: usize) -> Read<Piece> {
        let span = self.peek().span;
        let step = match &self.peek().kind {
            Kind::Mark("(") => return self.group(span, depth + 1),
            Kind::Name(name) => Step::Token(self.named(name, span)?),
            Kind::Terminal(terminal) => Step::Token(self.terminal(terminal, span)?),
            _ if &self.text[span.range()] == "." => Step::Any,
            _ => return Err(self.unexpected("a token, `.` or `(`")),
        };
        self.at += 1;
        let (start, end) = self.piece();
        self.automaton.add_edge(start, step, end);
        Ok((start, end))
    }

    fn group(&mut self, opener: Span, depth: usize) -> Read<Piece> {
        if depth > limits::NESTING {
            return Err(Box::new(Fault::limit(opener, "this nesting", limits::NESTING)));
        }
        self.at += 1;
        let group = self.choice(depth)?;
        if self.eat(&Kind::Mark(")")) {
            return Ok(group);
        }
        Err(Box::new(self.unexpected("`)`").related(opener, "the group starts here")))
    }

    fn named(&self, name: &str, span: Span) -> Read<TokenKind> {
        self.by_spelling.get(name).copied().ok_or_else(|| {
            let (fault, literal) = (self.undefined(span), format!("{name:?}"));
            Box::new(if self.grammar.__stages().grammar.rules.iter().any(|rule| rule.name == name) {
                fault.help("it is a rule, and a pattern holds only tokens; `.*` stands for any tokens")
            } else if self.by_spelling.contains_key(&*literal) {
                fault.help(format!("a literal keeps its quotes, in a shell too: '{literal}'"))
            } else {
                fault
            })
        })
    }

    /// A literal also finds the token that ignores case and matches it.
    fn terminal(&self, terminal: &Terminal, span: Span) -> Read<TokenKind> {
        let exact = self.by_terminal.get(terminal).or(self.by_spelling.get(&*terminal.to_string())).copied();
        let Terminal::Literal(text, _) = terminal else {
            return exact.ok_or_else(|| Box::new(self.undefined(span)));
        };
        let in_any_case = || {
            let matches = |other: &Terminal| matches!(other, Terminal::Literal(it, Case::Ignored) if it.to_lowercase() == text.to_lowercase());
            self.by_terminal.iter().filter(|(other, _)| matches(other)).map(|(_, &kind)| kind).min()
        };
        exact.or_else(in_any_case).ok_or_else(|| {
            let (fault, tokens) = (self.undefined(span), &self.grammar.__stages().grammar.tokens);
            Box::new(match self.grammar.parser().lex(text).as_deref() {
                Ok([(kind, _)]) => fault.help(format!("that text is a {}", tokens[kind.index()].spelling)),
                _ => fault,
            })
        })
    }

    fn undefined(&self, span: Span) -> Fault {
        Fault::error("undefined", span, format!("`{}` is no token of the grammar", &self.text[span.range()]))
    }

    fn unexpected(&self, expected: &str) -> Box<Fault> {
        let Lexeme { kind, span, .. } = self.peek();
        let found = &self.text[span.range()];
        let message = match kind {
            Kind::Broken(why) if found != "." => why.clone(),
            Kind::End => format!("expected {expected}, found the end of the pattern"),
            _ => format!("expected {expected}, found `{found}`"),
        };
        Box::new(Fault::error("syntax", *span, message))
    }

    fn peek(&self) -> &Lexeme {
        &self.lexemes[self.at]
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let is_there = self.peek().kind == *kind;
        self.at += usize::from(is_there);
        is_there
    }

    fn piece(&mut self) -> Piece {
        self.last_state += 2;
        (self.last_state - 1, self.last_state)
    }

    fn join(&mut self, pairs: &[(usize, usize)]) {
        self.automaton.edges.extend(pairs.iter().map(|&(from, to)| (from, Step::Empty, to)));
    }
}
