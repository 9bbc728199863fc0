//! The tokens and skips of an ANTLR grammar, and what each literal of a parser rule means.

use super::characters;
use super::document::{ElementKind, Rule, Word};
use super::lexer_rules::{at, beginnings, case_of, literal};
use crate::fault::{Fault, Faults};
use crate::import::rules::{named, reference, token};
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::standalone::{Ending, LexerRule, Outcome};
use crate::syntax::{Case, Display, Expr, ExprKind, Role, Terminal, Token};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct Vocabulary {
    pub tokens: Vec<Token>,
    pub displays: Vec<Display>,
    /// The rules for the literals that no lexer rule is. They come before all others.
    pub implicit_rules: Vec<LexerRule>,
    /// What the lexer can give the parser, which is what `.` matches.
    pub visible: Vec<Item>,
    /// The names of the tokens and, with `true`, of the skips.
    declared: HashSet<(String, bool)>,
    /// The names that the grammar has for tokens, whether or not the parser ever gets one.
    known: HashSet<String>,
    /// The tokens that can be empty, in a rule that changes the mode. The lexer then leaves them out.
    pub can_be_empty: HashSet<String>,
    by_literal: HashMap<String, Item>,
    /// For each token whose text is always one literal, that literal.
    terminals: HashMap<String, Terminal>,
}

/// A token as a parser rule names it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Named(String),
    Literal(Terminal),
}

impl Item {
    pub fn to_expr(&self, span: Span) -> Expr {
        let kind = match self {
            Self::Named(name) => reference(name),
            Self::Literal(terminal) => ExprKind::Terminal(terminal.clone()),
        };
        Expr { kind, span }
    }
}

impl Vocabulary {
    /// `translated` has a rule for each that is `written`. `listed` are the names in `tokens { … }`.
    pub fn new(written: &[&Rule<'_>], translated: &[LexerRule], listed: &[Word<'_>], case: Case) -> Self {
        let mut all = Self::default();
        all.known.extend(listed.iter().map(|name| name.text.to_owned()));
        let rules = || written.iter().zip(translated).filter(|(rule, _)| !rule.is_fragment);
        let continued: HashSet<&str> = written.iter().flat_map(|rule| modes_after_more(rule)).collect();
        for (rule, _) in rules() {
            all.known.insert(rule.name.text.to_owned());
            if let Some(text) = sole_literal(rule) {
                all.by_literal.entry(text.clone()).or_insert_with(|| Item::Named(rule.name.text.to_owned()));
                let terminal =
                    (!continued.contains(rule.mode)).then(|| Terminal::Literal(text, case_of(rule, case)));
                all.terminals.extend(terminal.map(|terminal| (rule.name.text.to_owned(), terminal)));
            }
        }
        for (rule, translated) in rules() {
            for (_, Ending { outcome, .. }) in &translated.alternatives {
                match outcome {
                    Outcome::Token(name) if all.declare(name, Role::Token, rule.name.span) => {
                        all.visible.push(Item::Named(name.clone()));
                    }
                    Outcome::Skip(name) => _ = all.declare(name, Role::Skip, rule.name.span),
                    _ => {}
                }
            }
        }
        all
    }

    /// Fills `can_be_empty`. Where the mode stays, ANTLR would give an empty token without end.
    pub fn find_empty_tokens(
        &mut self,
        written: &[&Rule<'_>],
        translated: &[LexerRule],
        faults: &mut Faults,
    ) {
        let rules = written.iter().zip(translated).zip(beginnings(translated, false).0);
        for ((rule, translated), _) in
            rules.filter(|((rule, _), is_nullable)| *is_nullable && !rule.is_fragment)
        {
            for (_, Ending { outcome, changes, .. }) in &translated.alternatives {
                let (Outcome::Token(name), false) = (outcome, changes.is_empty()) else { continue };
                let message = format!("where `{name}` is empty, ANTLR's tree has it and this one does not");
                faults.push(Fault::warning("empty-match", rule.name.span, message).about_token(name));
                self.can_be_empty.insert(name.clone());
            }
        }
    }

    /// Tells whether it is new.
    pub fn declare(&mut self, name: &str, role: Role, span: Span) -> bool {
        if !self.declared.insert((name.to_owned(), role == Role::Skip)) {
            return false;
        }
        let terminal = self.terminals.get(name).filter(|_| role != Role::Extern).cloned();
        if let (Some(Terminal::Literal(text, _)), Role::Token) = (&terminal, role) {
            self.displays
                .push(Display { subject: Expr { kind: reference(name), span }, text: format!("{text:?}") });
        }
        self.tokens.push(token(role, Some(named(name, span)), terminal));
        true
    }

    /// Declares a token that a parser rule names. If the lexer never gives it, a user's scanner may. Tells whether the
    /// grammar has that name elsewhere.
    pub fn mention(&mut self, name: &str, span: Span) -> bool {
        !self.declare(name, Role::Extern, span) || self.known.contains(name)
    }

    /// Makes a token of a literal in a parser rule, unless some lexer rule is that literal.
    pub fn add_literal(&mut self, written: &str, span: Span, case: Case) -> Read<()> {
        let text = at(span, characters::text(written))?;
        if self.by_literal.contains_key(&text) {
            return Ok(());
        }
        let terminal = Terminal::Literal(text.clone(), case);
        let pattern = literal(&at(span, characters::literal(written))?, case);
        let alternatives = vec![(pattern, Ending::new(Outcome::Token(terminal.to_string())))];
        self.implicit_rules.push(LexerRule {
            name: terminal.to_string(),
            span,
            starts_line: false,
            alternatives,
        });
        self.tokens.push(Token { span: Some(span), ..token(Role::Token, None, Some(terminal.clone())) });
        self.visible.push(Item::Literal(terminal.clone()));
        self.by_literal.insert(text, Item::Literal(terminal));
        Ok(())
    }

    pub fn of_literal(&self, text: &str) -> Option<&Item> {
        self.by_literal.get(text)
    }
}

/// The text of a rule that is one literal, and perhaps a predicate after that.
fn sole_literal(rule: &Rule<'_>) -> Option<String> {
    let [alternative] = &rule.alternatives[..] else { return None };
    let (first, rest) = alternative.elements.split_first()?;
    let ElementKind::Literal(text) = first.kind else { return None };
    let is_alone = rest.iter().all(|element| matches!(element.kind, ElementKind::Predicate(_)));
    characters::text(text).ok().filter(|_| is_alone)
}

/// The modes in which a token can have a start that `rule` has matched.
fn modes_after_more<'t>(rule: &Rule<'t>) -> impl Iterator<Item = &'t str> {
    let commands = rule.alternatives.iter().map(|alternative| &alternative.commands);
    commands.filter(|commands| commands.iter().any(|(command, _)| command.text == "more")).map(|commands| {
        let change = commands.iter().rfind(|(command, _)| ["mode", "pushMode"].contains(&command.text));
        change.and_then(|(_, mode)| *mode).map_or(rule.mode, |mode| mode.text)
    })
}
