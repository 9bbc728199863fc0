//! Reads a pattern over tokens straight into an automaton, by Thompson's construction.
//!
//! It has the syntax of a rule's right side and a grammar's tokens for letters, so the regex crates, which read bytes,
//! cannot serve.

use super::{Automaton, Step};
use crate::faults::error_in;
use earley_gen::{Error, Grammar};
use earley_gen_core::fault::Fault;
use earley_gen_core::grammar::{Id, Token};
use earley_gen_core::notation::lexemes::{Lexemes, Read};
use earley_gen_core::notation::lexer::{self, Kind};
use earley_gen_core::source::Source;
use earley_gen_core::syntax::{Case, Terminal};
use earley_runtime::__private::NO_MATCH;
use earley_runtime::TokenKind;
use std::collections::HashMap;

/// The first and the last state of a piece of the pattern. No edge of the piece enters the first or leaves the last.
type Piece = (usize, usize);

struct Reader<'a> {
    grammar: &'a Grammar,
    by_spelling: HashMap<&'a str, TokenKind>,
    by_terminal: HashMap<&'a Terminal, TokenKind>,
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
        automaton: Automaton::new(),
        last_state: 0,
    };
    let source = Source::new("<pattern>".to_owned(), text.to_owned());
    reader.whole(&mut lexemes(text)).map_err(|fault| error_in(&source, [*fault]))?;
    Ok(reader.automaton)
}

/// Those of the notation, and `.`.
fn lexemes(text: &str) -> Lexemes<'_, Kind> {
    let next =
        |rest: &str| if rest.starts_with('.') { (Ok(Some(Kind::Mark("."))), 1) } else { lexer::next(rest) };
    let (mut lexemes, _) = lexer::lex(text, next);
    lexemes.whole = "pattern";
    lexemes
}

impl Reader<'_> {
    fn whole(&mut self, lexemes: &mut Lexemes<'_, Kind>) -> Read<()> {
        let (start, end) = self.choice(lexemes)?;
        self.automaton.add_edge(0, Step::Empty, start).accept(end);
        if lexemes.is_done() { Ok(()) } else { Err(lexemes.unexpected("the end of the pattern")) }
    }

    fn choice(&mut self, lexemes: &mut Lexemes<'_, Kind>) -> Read<Piece> {
        let (start, end) = self.piece();
        loop {
            let mut last = start;
            if !lexemes.eat(&Kind::Directive("empty".to_owned())) {
                while last == start
                    || !(lexemes.is_done() || matches!(lexemes.peek(), Some(Kind::Mark("|" | ")"))))
                {
                    let item = self.item(lexemes)?;
                    self.join(&[(last, item.0)]);
                    last = item.1;
                }
            }
            self.join(&[(last, end)]);
            if !lexemes.eat(&Kind::Mark("|")) {
                return Ok((start, end));
            }
        }
    }

    fn item(&mut self, lexemes: &mut Lexemes<'_, Kind>) -> Read<Piece> {
        // A label or a head, as in a right side that was copied here, changes no sentence.
        if let (Some(Kind::Name(_)), Some(Kind::Mark(":"))) = (lexemes.peek(), lexemes.ahead(1)) {
            lexemes.at += 2;
        }
        lexemes.eat(&Kind::Mark("^"));
        let atom = self.atom(lexemes)?;
        let Some(&Kind::Mark(mark @ ("?" | "*" | "+" | "**" | "++"))) = lexemes.peek() else {
            return Ok(atom);
        };
        lexemes.at += 1;
        let (start, end) = self.piece();
        self.join(&[(start, atom.0), (atom.1, end)]);
        if matches!(mark, "?" | "*" | "**") {
            self.join(&[(start, end)]);
        }
        match mark {
            "*" | "+" => self.join(&[(atom.1, atom.0)]),
            "**" | "++" => {
                let separator = self.atom(lexemes)?;
                self.join(&[(atom.1, separator.0), (separator.1, atom.0)]);
            }
            _ => {}
        }
        Ok((start, end))
    }

    fn atom(&mut self, lexemes: &mut Lexemes<'_, Kind>) -> Read<Piece> {
        let span = lexemes.span();
        let message = format!("`{}` is no token of the grammar", &lexemes.text[span.range()]);
        let undefined = Fault::error("undefined", span, message);
        let step = match lexemes.peek() {
            Some(Kind::Mark("(")) => return lexemes.group(&Kind::Mark(")"), ")", |it| self.choice(it)),
            Some(Kind::Name(name)) => Step::Token(self.named(name, undefined)?),
            Some(Kind::Terminal(terminal)) => Step::Token(self.terminal(terminal, undefined)?),
            Some(Kind::Mark(".")) => Step::Any,
            _ => return Err(lexemes.unexpected("a token, `.` or `(`")),
        };
        lexemes.at += 1;
        let (start, end) = self.piece();
        self.automaton.add_edge(start, step, end);
        Ok((start, end))
    }

    /// `fault` is the error if there is no such token.
    fn named(&self, name: &str, fault: Fault) -> Read<TokenKind> {
        self.by_spelling.get(name).copied().ok_or_else(|| {
            let literal = format!("{name:?}");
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
    fn terminal(&self, terminal: &Terminal, fault: Fault) -> Read<TokenKind> {
        let exact = self.by_terminal.get(terminal).or(self.by_spelling.get(&*terminal.to_string())).copied();
        let Terminal::Literal(text, _) = terminal else {
            return exact.ok_or_else(|| Box::new(fault));
        };
        let in_any_case = || {
            let matches = |other: &Terminal| matches!(other, Terminal::Literal(it, Case::Ignored) if it.to_lowercase() == text.to_lowercase());
            self.by_terminal.iter().filter(|(other, _)| matches(other)).map(|(_, &kind)| kind).min()
        };
        exact.or_else(in_any_case).ok_or_else(|| {
            let tokens = &self.grammar.__stages().grammar.tokens;
            Box::new(match self.grammar.parser().lex(text).as_deref() {
                Ok([(kind, _)]) => fault.help(format!("that text is a {}", tokens[kind.index()].spelling)),
                _ => fault,
            })
        })
    }

    fn piece(&mut self) -> Piece {
        self.last_state += 2;
        (self.last_state - 1, self.last_state)
    }

    fn join(&mut self, pairs: &[(usize, usize)]) {
        self.automaton.edges.extend(pairs.iter().map(|&(from, to)| (from, Step::Empty, to)));
    }
}
