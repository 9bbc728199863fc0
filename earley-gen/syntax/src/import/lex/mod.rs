//! A lex or flex file that is given with a yacc file. Its rules become the grammar's standalone lexer.

mod actions;
mod members;
mod patterns;
mod sections;
mod starts;

use super::rules::{named, token};
use super::yacc::Interface;
use super::{CharSet, code};
use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::notation::lexer::comment_length;
use crate::sets::distinct;
use crate::source::{Source, Span};
use crate::standalone::{Ending, Extent, LexerRule, ModeChange, Outcome, Standalone};
use crate::syntax::{Case, ExprKind, File, Role, Terminal};
use actions::{Action, Returned};
use regex_syntax::hir::{Hir, HirKind};
use starts::{can_match, starting_with, without_empty};
use std::collections::HashSet;

/// The one skip. A name that starts as a pattern does is not shown to users.
const SKIP: &str = "/skipped/";
/// No grammar has this token.
const ERROR: &str = "";

/// What the yacc file lets a lexer return.
struct Tokens {
    names: HashSet<String>,
    /// Those that are literals in its rules.
    characters: CharSet,
    interface: Interface,
}

/// Adds the lexer of any further file of `source` to `file`, which holds the first.
pub(super) fn attach(file: &mut File, yacc: Interface, source: &Source, case: Case, faults: &mut Faults) {
    let mut pieces = source.pieces();
    let (_, Some(span)) = (pieces.next(), pieces.next()) else { return };
    if let Some(third) = pieces.next() {
        let message = "a yacc file takes only one further file, its lexer";
        return faults.push(Fault::error("import", Span::empty(third.start), message));
    }
    let (sections, tokens) = (sections::read(&source.text, span, case, faults), Tokens::of(file, yacc));
    let mut lexer =
        Standalone { modes: vec![Vec::new(); sections.conditions.len()], ..Standalone::default() };
    let mut actions = Vec::new();
    for rule in sections.rules {
        let mut action = actions::read(&source.text[rule.action.range()], &sections.conditions);
        if matches!(action.result, Returned::Named(name) if tokens.stops(name)) {
            action.result = Returned::Stop;
        }
        let Some(whole) = rule.pattern else {
            // At the end of the text, only the end can be returned.
            let is_end = matches!(action.result, Returned::Nothing | Returned::Stop) && !action.does_more;
            warn(rule.span, (!is_end).then_some("it is left out"), faults);
            continue;
        };
        let alternatives = tokens.alternatives(without_empty(whole.pattern), whole.extent, &action);
        actions.push(action);
        for (index, condition) in sections.conditions.iter().enumerate() {
            if rule.conditions.contains(&index) || rule.conditions.is_empty() && condition.is_inclusive {
                lexer.modes[index].push(lexer.rules.len() as u32);
            }
        }
        let name = source.text[rule.span.range()].to_owned();
        lexer.rules.push(LexerRule { name, span: rule.span, starts_line: whole.starts_line, alternatives });
    }
    for (index, follows_more) in may_follow_more(&lexer).into_iter().enumerate() {
        let (rule, action) = (&lexer.rules[index], &actions[index]);
        let consequence = shortfall(action, &rule.alternatives);
        warn(rule.span, consequence.as_deref().or(misplaced(action).filter(|_| follows_more)), faults);
    }
    let start = Span::empty(span.start);
    if sections.has_default_rule {
        (0..lexer.modes.len()).for_each(|mode| add_default_rule(&mut lexer, mode, start));
    }
    declare(file, &lexer, &tokens, start);
    file.standalone = Some(lexer);
}

/// What the part `span` of `text` has between its definitions and rules, and the comments in its actions.
pub(super) fn passed(text: &str, span: Span) -> Vec<Span> {
    let sections = sections::read(text, span, Case::Exact, &mut Faults::default());
    let mut passed = sections.passed;
    for sections::Rule { action, .. } in &sections.rules {
        let code = &text[action.range()];
        for at in code::pieces(code) {
            let start = action.start + at;
            passed.extend(comment_length(&code[at..]).map(|length| Span::from(start..start + length)));
        }
    }
    // Rules may share an action.
    distinct(passed)
}

/// Lex passes over a character that no rule matches.
fn add_default_rule(lexer: &mut Standalone, mode: usize, span: Span) {
    let mut left = CharSet::all();
    for &rule in lexer.modes[mode].iter().filter(|&&rule| !lexer.rules[rule as usize].starts_line) {
        for (pattern, _) in &lexer.rules[rule as usize].alternatives {
            let Some(taken) = CharSet::of_pattern(pattern) else { continue };
            left = left.without(&taken);
        }
    }
    if !left.is_empty() {
        let alternatives = vec![(left.to_pattern(), Ending::new(Outcome::Skip(SKIP.into())))];
        lexer.modes[mode].push(lexer.rules.len() as u32);
        lexer.rules.push(LexerRule { name: SKIP.into(), span, starts_line: false, alternatives });
    }
}

/// For each rule, whether its match can be added to one that has called `yymore()`.
fn may_follow_more(lexer: &Standalone) -> Vec<bool> {
    let mut is_entered = vec![false; lexer.modes.len()];
    for mode in 0..lexer.modes.len() {
        for (_, ending) in lexer.alternatives_in(mode) {
            match ending.changes.last() {
                _ if ending.outcome != Outcome::More => {}
                None => is_entered[mode] = true,
                Some(&(ModeChange::Set(next) | ModeChange::Push(next))) => is_entered[next as usize] = true,
                Some(ModeChange::Pop) => is_entered.fill(true),
            }
        }
    }
    let mut follows = vec![false; lexer.rules.len()];
    for (mode, rules) in lexer.modes.iter().enumerate() {
        rules.iter().for_each(|&rule| follows[rule as usize] |= is_entered[mode]);
    }
    follows
}

/// What differs if an action counts from the start of a `yytext` that holds earlier matches too.
fn misplaced(action: &Action<'_>) -> Option<&'static str> {
    let counts = action.result == Returned::FirstCharacter || matches!(action.extent, Some(Extent::First(_)));
    counts.then_some("after `yymore()`, it counts from the start of its own match")
}

fn warn(span: Span, consequence: Option<&str>, faults: &mut Faults) {
    let Some(consequence) = consequence else { return };
    let message = "this rule's action does more than return a token, skip, or change the start condition";
    let fault = Fault::warning("action", span, message).note(consequence);
    faults.push(fault.help("a `Scanner` can do the rest in Rust"));
}

/// What becomes of a rule whose action is not followed in full.
fn shortfall(action: &Action<'_>, alternatives: &[(Hir, Ending)]) -> Option<String> {
    let is_error = alternatives.iter().all(|(_, ending)| ending.outcome == Outcome::Token(ERROR.into()));
    let consequence = match (&action.result, &alternatives.first()?.1.outcome) {
        (Returned::Named(name), _) if is_error => {
            return Some(format!("`{name}` is no token of the grammar, so what it matches is an error"));
        }
        (_, Outcome::Token(_)) if action.extent == Some(Extent::First(0)) && !is_error => {
            return Some("its token would have no text, and is left out".to_owned());
        }
        (Returned::FirstCharacter, _) if !is_error => "it gives its first character".to_owned(),
        _ if is_error => "what it matches is an error".to_owned(),
        (_, Outcome::Token(name)) => format!("it always gives {name}"),
        (_, Outcome::Skip(_)) => "what it matches is skipped".to_owned(),
        (_, Outcome::More) => "what it matches starts the next token".to_owned(),
    };
    action.does_more.then_some(consequence)
}

/// Makes the `%extern` tokens that the lexer gives its own, and replaces the skip of white space.
fn declare(file: &mut File, lexer: &Standalone, tokens: &Tokens, start: Span) {
    // For each token, what each rule that gives it matches, if that is a literal.
    let mut literals = ByName::default();
    for rule in &lexer.rules {
        for (pattern, ending) in &rule.alternatives {
            let Outcome::Token(name) = &ending.outcome else { continue };
            literals.group(name).push(match pattern.kind() {
                HirKind::Literal(text) if ending.extent == Extent::Whole => str::from_utf8(&text.0).ok(),
                _ => None,
            });
        }
    }
    // A literal in a rule must not come to mean a named token.
    let is_free = |text: &str| !tokens.characters.overlaps(&CharSet::of(text.parse().ok()));
    file.tokens.retain(|token| token.role != Role::Skip);
    for token in &mut file.tokens {
        let Some(name) = &token.name else { continue };
        token.terminal = match literals.take(&name.text)[..] {
            [] => continue,
            [Some(text)] if is_free(text) => Some(Terminal::Literal(text.to_owned(), Case::Exact)),
            _ => None,
        };
        token.role = Role::Token;
    }
    let skip = |name| token(Role::Skip, Some(named(name, start)), None);
    file.tokens.push(skip(SKIP));
    file.tokens.extend(lexer.has_more().then(|| skip(Standalone::LEFTOVER)));
}

impl Tokens {
    fn of(file: &File, interface: Interface) -> Self {
        let mut characters = Vec::new();
        for rule in &file.rules {
            rule.visit(|expr| {
                let ExprKind::Terminal(Terminal::Literal(text, _)) = &expr.kind else { return };
                characters.extend(text.parse::<char>().ok());
            });
        }
        Self { names: file.token_names(), characters: CharSet::of(characters), interface }
    }

    /// What a name in the lexer's code may be in the grammar. `make_NAME` has no prefix.
    fn spellings<'n>(&self, name: &'n str) -> [&'n str; 2] {
        [name.strip_prefix(&*self.interface.prefix).unwrap_or(name), name]
    }

    fn named<'n>(&self, name: &'n str) -> Option<&'n str> {
        self.spellings(name).iter().find(|&&name| self.names.contains(name)).copied()
    }

    fn stops(&self, name: &str) -> bool {
        self.interface.stops.iter().any(|stop| self.spellings(name).contains(&&**stop))
    }

    fn alternatives(&self, pattern: Hir, extent: Extent, action: &Action<'_>) -> Vec<(Hir, Ending)> {
        let ending = |outcome| Ending {
            outcome,
            extent: action.extent.map_or(extent, |less| actions::shortened(extent, less)),
            changes: action.changes.clone(),
        };
        let of_literal = |text: String| Outcome::Token(Terminal::Literal(text, Case::Exact).to_string());
        let (mut alternatives, error) = (Vec::new(), Outcome::Token(ERROR.into()));
        let outcome = match &action.result {
            Returned::Nothing => Outcome::Skip(SKIP.into()),
            Returned::More => Outcome::More,
            Returned::Named(name) => Outcome::Token(self.named(name).unwrap_or(ERROR).to_owned()),
            Returned::Character(text) => of_literal(text.clone()),
            Returned::FirstCharacter => {
                for &(low, high) in self.characters.ranges() {
                    for first in (low..=high).filter_map(char::from_u32) {
                        let own = starting_with(&pattern, &CharSet::of([first]));
                        alternatives.extend(can_match(&own).then(|| (own, ending(of_literal(first.into())))));
                    }
                }
                error
            }
            Returned::Stop | Returned::Unknown => error,
        };
        alternatives.push((pattern, ending(outcome)));
        alternatives
    }
}
