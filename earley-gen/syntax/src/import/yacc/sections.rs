//! The declarations and the rules of a yacc file, as they are written.

use super::lexer::{self, Kind};
use crate::fault::Faults;
use crate::notation::lexemes::{self, Read, syntax_error};
use crate::source::Span;
use crate::syntax::Associativity::{self, Left, Nonassoc, Right, Unstated};
use std::cell::Cell;
use std::collections::HashSet;

/// Directives that may stand in an alternative and say nothing of the language.
const ANNOTATIONS: [&str; 5] = ["empty", "merge", "expect", "expect-rr", "expect_rr"];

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
    /// `%nterm`.
    pub nonterminals: Vec<Symbol<'t>>,
    /// `api.token.prefix`.
    pub token_prefix: &'t str,
    pub is_glr: bool,
    /// Whether `lr.type` is one that does without LALR's spurious conflicts.
    pub is_lr1: bool,
    pub productions: Vec<Production<'t>>,
    rule_names: HashSet<&'t str>,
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
    pub dprec: u32,
    /// For each mid-rule action, how many symbols come before it.
    pub actions: Vec<u32>,
    pub span: Span,
}

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

pub(super) fn read<'t>(text: &'t str, faults: &mut Faults) -> Sections<'t> {
    let mut marks = 0;
    let mut lexemes = Lexemes::new(text, 0, &mut |before, rest| lexer::next(&mut marks, before, rest));
    let (mut sections, is_in_rules) = (Sections::default(), Cell::new(false));
    let can_resume = |lexemes: &Lexemes<'_>| match is_in_rules.get() {
        true => is_at_rule(lexemes),
        false => matches!(lexemes.peek(), Some(Kind::Directive(_))),
    };
    lexemes.read_all(faults, can_resume, |lexemes| {
        // A file of rules alone may do without the `%%`.
        if lexemes.peek() == Some(&Kind::Directive("%")) || marks == 0 && is_at_rule(lexemes) {
            is_in_rules.set(true);
        }
        match lexemes.peek() {
            Some(Kind::Directive("%") | Kind::Mark(';')) => lexemes.at += 1,
            Some(&Kind::Directive(name)) => sections.declaration(lexemes, name)?,
            _ if is_in_rules.get() => sections.rule(lexemes)?,
            _ => return Err(lexemes.unexpected("a declaration or `%%`")),
        }
        Ok(())
    });
    sections
}

fn is_at_rule(lexemes: &Lexemes<'_>) -> bool {
    let colon = 1 + usize::from(lexemes.ahead(1) == Some(&Kind::Annotation));
    matches!((lexemes.peek(), lexemes.ahead(colon)), (Some(Kind::Name(_)), Some(Kind::Mark(':'))))
}

impl<'t> Sections<'t> {
    pub fn is_rule(&self, (kind, _): &Symbol<'t>) -> bool {
        matches!(kind, Kind::Name(name) if self.rule_names.contains(name))
    }

    /// The symbol that gives a production its precedence: its `%prec`, or else its last token.
    pub fn deciding<'p>(&self, production: &'p Production<'t>) -> Option<&'p Symbol<'t>> {
        let last_token = production.symbols.iter().rfind(|it| !self.needs_prec && !self.is_rule(it));
        production.prec.as_ref().or(last_token)
    }

    fn declaration(&mut self, lexemes: &mut Lexemes<'t>, directive: &str) -> Read<()> {
        lexemes.at += 1;
        let first = lexemes.span();
        let symbols = self.arguments(lexemes);
        // A value may be bare, in quotes or in braces.
        let says = |word: &str| lexemes.text[lexemes.since(first).range()].contains(word);
        match directive {
            "left" => self.levels.push(Level { associativity: Left, symbols }),
            "right" => self.levels.push(Level { associativity: Right, symbols }),
            "nonassoc" | "binary" => self.levels.push(Level { associativity: Nonassoc, symbols }),
            "precedence" => self.levels.push(Level { associativity: Unstated, symbols }),
            "token" | "term" => self.tokens(symbols),
            "start" if symbols.is_empty() => return Err(lexemes.unexpected("the name of a rule")),
            "start" => self.starts.extend(symbols),
            "no-default-prec" | "no_default_prec" => self.needs_prec = true,
            "default-prec" | "default_prec" => self.needs_prec = false,
            "nterm" => self.nonterminals.extend(symbols),
            "glr-parser" | "nondeterministic-parser" => self.is_glr = true,
            "skeleton" => self.is_glr |= says("glr"),
            "define" if matches!(symbols[..], [(Kind::Name("lr.type"), _), ..]) => {
                self.is_lr1 = says("ielr") || says("canonical");
            }
            "define" if matches!(symbols[..], [(Kind::Name("api.token.prefix"), _), ..]) => {
                let value = &lexemes.text[first.end..lexemes.since(first).end];
                self.token_prefix = value.trim_matches(|it: char| !it.is_alphanumeric() && it != '_');
            }
            _ => {}
        }
        Ok(())
    }

    /// The symbols up to the end of a declaration. What a macro such as `_("…")` takes counts only if it is a string.
    fn arguments(&mut self, lexemes: &mut Lexemes<'t>) -> Vec<Symbol<'t>> {
        let (mut symbols, mut is_in_call) = (Vec::new(), false);
        loop {
            match lexemes.peek() {
                None | Some(Kind::Directive(_) | Kind::Mark(';')) => return symbols,
                _ if is_at_rule(lexemes) => return symbols,
                Some(Kind::Mark(mark @ ('(' | ')'))) => is_in_call = *mark == '(',
                Some(Kind::Name(_)) if is_in_call || lexemes.ahead(1) == Some(&Kind::Mark('(')) => {}
                Some(kind @ (Kind::Name(_) | Kind::Character(_) | Kind::Text(_))) => {
                    symbols.push((kind.clone(), lexemes.span()));
                }
                Some(Kind::Annotation) if &lexemes.text[lexemes.span().range()] == "0" => {
                    self.ends.extend(symbols.last().map(|(kind, _): &Symbol<'t>| kind.clone()));
                }
                Some(_) => {}
            }
            lexemes.at += 1;
        }
    }

    fn tokens(&mut self, symbols: Vec<Symbol<'t>>) {
        let mut named = None;
        for (kind, span) in symbols {
            match (named.take(), &kind) {
                (Some(token), Kind::Text(_)) => self.aliases.push((kind, token)),
                (_, Kind::Text(_)) => {}
                _ => {
                    named = Some(kind.clone());
                    self.tokens.push((kind, span));
                }
            }
        }
    }

    fn rule(&mut self, lexemes: &mut Lexemes<'t>) -> Read<()> {
        let (Some(&Kind::Name(name)), name_span) = (lexemes.peek(), lexemes.span()) else {
            return Err(lexemes.unexpected("the name of a rule"));
        };
        lexemes.at += 1;
        lexemes.eat(&Kind::Annotation);
        lexemes.expect(&Kind::Mark(':'), ":")?;
        loop {
            self.alternative(lexemes, name, name_span)?;
            while lexemes.eat(&Kind::Mark(';')) {}
            if !lexemes.eat(&Kind::Mark('|')) {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self, lexemes: &mut Lexemes<'t>, name: &'t str, name_span: Span) -> Read<()> {
        let (mut symbols, mut prec, mut empty) = (Vec::<Symbol<'t>>::new(), None, None);
        let (opener, mut dprec, mut actions) = (lexemes.last_span(), 0, Vec::new());
        loop {
            match lexemes.peek() {
                _ if lexemes.is_done() || is_at_rule(lexemes) => break,
                Some(Kind::Directive("prec")) => {
                    lexemes.at += 1;
                    prec = Some(symbol(lexemes, "a token after `%prec`")?);
                }
                Some(Kind::Directive("dprec")) => {
                    lexemes.at += 1;
                    let number = lexemes.text[lexemes.span().range()].parse();
                    dprec = number.map_err(|_| lexemes.unexpected("a number after `%dprec`"))?;
                    lexemes.at += 1;
                }
                Some(Kind::Directive(annotation)) if ANNOTATIONS.contains(annotation) => {
                    empty = empty.or((*annotation == "empty").then(|| lexemes.span()));
                    lexemes.at += 1;
                }
                Some(Kind::Mark('|' | ';') | Kind::Directive(_)) => break,
                Some(Kind::Code) => {
                    actions.push(symbols.len() as u32);
                    lexemes.at += 1;
                }
                Some(Kind::Annotation | Kind::Mark('=')) => lexemes.at += 1,
                _ => symbols.push(symbol(lexemes, "a symbol, an action, `|` or `;`")?),
            }
        }
        let span = match (symbols.first().zip(symbols.last()), empty) {
            (Some(_), Some(empty)) => return Err(syntax_error(empty, "this alternative is not empty")),
            (Some((first, last)), None) => first.1.to(last.1),
            (None, _) => empty.unwrap_or(opener),
        };
        // The action that ends an alternative is its own.
        actions.pop_if(|before| *before as usize == symbols.len());
        self.rule_names.insert(name);
        self.productions.push(Production { name, name_span, symbols, prec, dprec, actions, span });
        Ok(())
    }
}

fn symbol<'t>(lexemes: &mut Lexemes<'t>, expected: &str) -> Read<Symbol<'t>> {
    if matches!(lexemes.peek(), Some(Kind::Character(text) | Kind::Text(text)) if text.is_empty()) {
        return Err(syntax_error(lexemes.span(), "a token cannot be empty; write `%empty`"));
    }
    lexemes.take(expected, |kind| {
        matches!(kind, Kind::Name(_) | Kind::Character(_) | Kind::Text(_)).then(|| kind.clone())
    })
}
