//! A lex or flex file that is given with a yacc file. Its rules become the grammar's standalone lexer.

mod actions;
mod members;
mod patterns;
mod sections;
mod starts;

use super::rules::{named, token};
use super::yacc::Interface;
use super::{CharSet, code};
use crate::fault::{Fault, Faults};
use crate::notation::lexer::comment_length;
use crate::source::{Source, Span};
use crate::standalone::{Ending, Extent, LexerRule, ModeChange, Outcome, Standalone};
use crate::syntax::{Case, ExprKind, File, Options, Role, Terminal};
use actions::{Action, Returned};
use regex_syntax::hir::{Hir, HirKind};
use starts::{can_match, starting_with, without_empty};
use std::collections::{BTreeSet, HashMap, HashSet};

/// The one skip. A name that starts as a pattern does is not shown to users.
const SKIP: &str = "/skipped/";
/// No grammar has this token.
const ERROR: &str = "";

/// What the yacc file lets a lexer return.
struct Tokens {
    names: HashSet<String>,
    characters: BTreeSet<char>,
    interface: Interface,
}

/// Adds the lexer of any further file of `source` to `file`, which holds the first.
pub(super) fn attach(
    file: &mut File,
    interface: Interface,
    source: &Source,
    options: &Options,
    faults: &mut Faults,
) {
    let mut others = source.pieces().skip(1);
    let Some(span) = others.next() else { return };
    if let Some(third) = others.next() {
        let start = Span::from(third.start..third.start);
        return faults.push(Fault::error(
            "import",
            start,
            "a yacc file takes only one further file, its lexer",
        ));
    }
    let case = if options.ignores_case { Case::Ignored } else { Case::Exact };
    let (sections, tokens) = (sections::read(&source.text, span, case, faults), Tokens::of(file, interface));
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
            faults.append(warning(rule.span, (!is_end).then_some("it is left out")));
            continue;
        };
        let alternatives = tokens.alternatives(without_empty(whole.pattern), whole.extent, &action);
        actions.push(action);
        for (index, (mode, condition)) in lexer.modes.iter_mut().zip(&sections.conditions).enumerate() {
            let holds = if rule.conditions.is_empty() {
                condition.is_inclusive
            } else {
                rule.conditions.contains(&index)
            };
            mode.extend(holds.then_some(lexer.rules.len() as u32));
        }
        let name = source.text[rule.span.range()].to_owned();
        lexer.rules.push(LexerRule { name, span: rule.span, starts_line: whole.starts_line, alternatives });
    }
    for ((rule, action), follows_more) in lexer.rules.iter().zip(&actions).zip(may_follow_more(&lexer)) {
        let consequence = shortfall(action, &rule.alternatives);
        let consequence = consequence.as_deref().or_else(|| misplaced(action).filter(|_| follows_more));
        faults.append(warning(rule.span, consequence));
    }
    let start = Span::from(span.start..span.start);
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
    for action in sections.rules.iter().map(|rule| rule.action) {
        let code = &text[action.range()];
        let comments =
            code::pieces(code).filter_map(|at| Some((action.start + at, comment_length(&code[at..])?)));
        passed.extend(comments.map(|(start, length)| Span::from(start..start + length)));
    }
    // Rules may share an action.
    crate::sets::distinct(passed)
}

/// Lex passes over a character that no rule matches.
fn add_default_rule(lexer: &mut Standalone, mode: usize, span: Span) {
    let rules =
        lexer.modes[mode].iter().map(|&rule| &lexer.rules[rule as usize]).filter(|rule| !rule.starts_line);
    let taken =
        rules.flat_map(|rule| &rule.alternatives).filter_map(|(pattern, _)| CharSet::of_pattern(pattern));
    let left = taken.fold(CharSet::default(), |all, set| all.union(&set)).complement();
    if !left.is_empty() {
        let alternatives = vec![(left.to_pattern(), Ending::new(Outcome::Skip(SKIP.into())))];
        lexer.modes[mode].push(lexer.rules.len() as u32);
        lexer.rules.push(LexerRule { name: SKIP.into(), span, starts_line: false, alternatives });
    }
}

/// For each rule, whether its match can be added to one that has called `yymore()`.
fn may_follow_more(lexer: &Standalone) -> Vec<bool> {
    let mut is_entered = vec![false; lexer.modes.len()];
    for (mode, rules) in lexer.modes.iter().enumerate() {
        let alternatives = rules.iter().flat_map(|&rule| &lexer.rules[rule as usize].alternatives);
        for (_, ending) in alternatives.filter(|(_, ending)| ending.outcome == Outcome::More) {
            match ending.changes.last() {
                None => is_entered[mode] = true,
                Some(&(ModeChange::Set(next) | ModeChange::Push(next))) => is_entered[next as usize] = true,
                Some(ModeChange::Pop) => is_entered.fill(true),
            }
        }
    }
    let mut follows = vec![false; lexer.rules.len()];
    for (rules, _) in lexer.modes.iter().zip(is_entered).filter(|&(_, is_entered)| is_entered) {
        rules.iter().for_each(|&rule| follows[rule as usize] = true);
    }
    follows
}

/// What differs if an action counts from the start of a `yytext` that holds earlier matches too.
fn misplaced(action: &Action<'_>) -> Option<&'static str> {
    let counts = action.result == Returned::FirstCharacter || matches!(action.extent, Some(Extent::First(_)));
    counts.then_some("after `yymore()`, it counts from the start of its own match")
}

fn warning(span: Span, consequence: Option<&str>) -> Faults {
    let mut faults = Faults::default();
    if let Some(consequence) = consequence {
        let message = "this rule's action does more than return a token, skip, or change the start condition";
        let fault = Fault::warning("action", span, message).note(consequence);
        faults.push(fault.help("a `Scanner` can do the rest in Rust"));
    }
    faults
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
    let mut literals: HashMap<&str, Option<String>> = HashMap::new();
    for (pattern, ending) in lexer.rules.iter().flat_map(|rule| &rule.alternatives) {
        let Outcome::Token(name) = &ending.outcome else { continue };
        let literal = match pattern.kind() {
            HirKind::Literal(text) if ending.extent == Extent::Whole => {
                String::from_utf8(text.0.to_vec()).ok()
            }
            _ => None,
        };
        literals.entry(name).and_modify(|known| *known = None).or_insert(literal);
    }
    file.tokens.retain(|token| token.role != Role::Skip);
    for token in &mut file.tokens {
        let Some(literal) = token.name.as_ref().and_then(|name| literals.remove(&*name.text)) else {
            continue;
        };
        // A literal in a rule would otherwise mean this token.
        let literal =
            literal.filter(|text| !text.parse().is_ok_and(|only| tokens.characters.contains(&only)));
        (token.role, token.terminal) =
            (Role::Token, literal.map(|text| Terminal::Literal(text, Case::Exact)));
    }
    let has_more = lexer.endings().any(|ending| ending.outcome == Outcome::More);
    let skips = [SKIP].into_iter().chain(has_more.then_some(Standalone::LEFTOVER));
    file.tokens.extend(skips.map(|name| token(Role::Skip, Some(named(name, start)), None)));
}

impl Tokens {
    fn of(file: &File, interface: Interface) -> Self {
        let mut characters = BTreeSet::new();
        for rule in &file.rules {
            rule.visit(|expr| {
                if let ExprKind::Terminal(Terminal::Literal(text, _)) = &expr.kind {
                    characters.extend(text.parse::<char>());
                }
            });
        }
        Self {
            names: file.tokens.iter().filter_map(|token| Some(token.name.as_ref()?.text.clone())).collect(),
            characters,
            interface,
        }
    }

    /// What a name in the lexer's code may be in the grammar. `make_NAME` has no prefix.
    fn spellings<'n>(&self, name: &'n str) -> impl Iterator<Item = &'n str> {
        name.strip_prefix(&self.interface.prefix).into_iter().chain([name])
    }

    fn named<'n>(&self, name: &'n str) -> Option<&'n str> {
        self.spellings(name).find(|&name| self.names.contains(name))
    }

    fn stops(&self, name: &str) -> bool {
        self.spellings(name).any(|name| self.interface.stops.iter().any(|stop| stop == name))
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
                let own = self
                    .characters
                    .iter()
                    .map(|&first| (starting_with(&pattern, &CharSet::of([first])), first));
                let own = own.filter(|(pattern, _)| can_match(pattern));
                alternatives.extend(own.map(|(pattern, first)| (pattern, ending(of_literal(first.into())))));
                error
            }
            Returned::Stop | Returned::Unknown => error,
        };
        alternatives.push((pattern, ending(outcome)));
        alternatives
    }
}
