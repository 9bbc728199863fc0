//! The tokens and skips of an ANTLR grammar, and what each literal of a parser rule means.

use super::characters;
use super::document::{Alternative, ElementKind, Rule};
use super::lexer_rules::{at, beginnings, case_of, literal};
use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::import::rules::{named, reference, token};
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::standalone::{Ending, LexerRule, Outcome};
use crate::syntax::{Case, Display, Expr, ExprKind, Role, Terminal, Token};
use std::collections::HashSet;

#[derive(Default)]
pub(super) struct Vocabulary {
    pub tokens: Vec<Token>,
    pub displays: Vec<Display>,
    /// The rules for the literals that no lexer rule is. They come before all others.
    pub implicit_rules: Vec<LexerRule>,
    /// What the lexer can give the parser, which is what `.` matches.
    pub visible: Vec<ExprKind>,
    /// The names of the tokens, and those of the skips.
    declared: [HashSet<String>; 2],
    /// The names that the grammar has for tokens, whether or not the parser ever gets one.
    pub known: HashSet<String>,
    /// The tokens that can be empty, in a rule that changes the mode. The lexer then leaves them out.
    pub can_be_empty: HashSet<String>,
    /// The tokens that are just a literal, by its text. In a parser rule, it means the first of them.
    pub by_literal: ByName<ExprKind>,
    /// For each token whose text is always one literal, that literal.
    terminals: ByName<Terminal>,
}

impl Vocabulary {
    /// `translated` has a rule for each that is `written`.
    pub fn new(written: &[&Rule<'_>], translated: &[LexerRule], case: Case) -> Self {
        let (mut all, continued) = (Self::default(), modes_after_more(written));
        let rules = || written.iter().enumerate().filter(|(_, rule)| !rule.is_fragment);
        for (_, rule) in rules() {
            all.known.insert(rule.name.text.to_owned());
            let Some(text) = sole_literal(rule) else { continue };
            all.by_literal.group(&text).push(reference(rule.name.text));
            if !continued.contains(rule.mode) {
                all.terminals.group(rule.name.text).push(Terminal::Literal(text, case_of(rule, case)));
            }
        }
        for (index, rule) in rules() {
            for (_, Ending { outcome, .. }) in &translated[index].alternatives {
                match outcome {
                    Outcome::Token(name) if all.declare(name, Role::Token, rule.name.span) => {
                        all.visible.push(reference(name));
                    }
                    Outcome::Skip(name) => _ = all.declare(name, Role::Skip, rule.name.span),
                    _ => {}
                }
            }
        }
        all
    }

    /// Fills `can_be_empty`. Where the mode stays, ANTLR would give an empty token without end.
    pub fn find_empty(&mut self, written: &[&Rule<'_>], translated: &[LexerRule], faults: &mut Faults) {
        let (is_nullable, _) = beginnings(translated, false);
        for (index, rule) in written.iter().enumerate().filter(|(at, it)| is_nullable[*at] && !it.is_fragment)
        {
            for (_, Ending { outcome, changes, .. }) in &translated[index].alternatives {
                let (Outcome::Token(name), false) = (outcome, changes.is_empty()) else { continue };
                let message = format!("where `{name}` is empty, ANTLR's tree has it and this one does not");
                faults.push(Fault::warning("empty-match", rule.name.span, message).about_token(name));
                self.can_be_empty.insert(name.clone());
            }
        }
    }

    /// Tells whether it is new.
    pub fn declare(&mut self, name: &str, role: Role, span: Span) -> bool {
        if !self.declared[usize::from(role == Role::Skip)].insert(name.to_owned()) {
            return false;
        }
        let terminal = self.terminals.get(name).first().filter(|_| role != Role::Extern).cloned();
        if let (Some(Terminal::Literal(text, _)), Role::Token) = (&terminal, role) {
            self.displays
                .push(Display { subject: Expr { kind: reference(name), span }, text: format!("{text:?}") });
        }
        self.tokens.push(token(role, Some(named(name, span)), terminal));
        true
    }

    /// Makes a token of a literal in a parser rule, unless some lexer rule is that literal.
    pub fn add_literal(&mut self, written: &str, span: Span, case: Case) -> Read<()> {
        let text = at(span, characters::text(written))?;
        if !self.by_literal.get(&text).is_empty() {
            return Ok(());
        }
        let terminal = Terminal::Literal(text.clone(), case);
        let pattern = literal(&at(span, characters::literal(written))?, case);
        let name = terminal.to_string();
        let alternatives = vec![(pattern, Ending::new(Outcome::Token(name.clone())))];
        self.implicit_rules.push(LexerRule { name, span, starts_line: false, alternatives });
        self.tokens.push(Token { span: Some(span), ..token(Role::Token, None, Some(terminal.clone())) });
        self.visible.push(ExprKind::Terminal(terminal.clone()));
        self.by_literal.group(&text).push(ExprKind::Terminal(terminal));
        Ok(())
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

/// The modes in which a token can have a start that another rule has matched.
fn modes_after_more<'t>(rules: &[&Rule<'t>]) -> HashSet<&'t str> {
    let mut modes = HashSet::new();
    for rule in rules {
        for Alternative { commands, .. } in &rule.alternatives {
            if commands.iter().any(|(command, _)| command.text == "more") {
                let change =
                    commands.iter().rfind(|(command, _)| matches!(command.text, "mode" | "pushMode"));
                modes.insert(if let Some((_, Some(mode))) = change { mode.text } else { rule.mode });
            }
        }
    }
    modes
}
