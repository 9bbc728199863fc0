//! A lex or flex file that is given with a yacc file. Its rules become the grammar's standalone lexer.

mod actions;
mod members;
mod patterns;
mod sections;

use super::CharSet;
use super::rules::{named, token};
use crate::diagnostic::{Fault, Faults};
use crate::source::{Source, Span};
use crate::standalone::{Ending, Extent, LexerRule, Outcome, Standalone};
use crate::syntax::{Case, ExprKind, File, Options, Role, Terminal};
use actions::{Action, Returned};
use regex_syntax::hir::{Hir, HirKind};
use std::collections::{BTreeSet, HashMap, HashSet};

/// The one skip. A name that starts as a pattern does is not shown to users.
const SKIP: &str = "/skipped/";
/// No grammar has this token.
const ERROR: &str = "";

/// What the yacc file lets a lexer return.
struct Tokens {
    names: HashSet<String>,
    characters: BTreeSet<char>,
}

/// Adds the lexer of any further file of `source` to `file`, which holds the first.
pub(super) fn attach(file: &mut File, source: &Source, options: &Options, faults: &mut Faults) {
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
    let (sections, tokens) = (sections::read(&source.text, span, case, faults), Tokens::of(file));
    let mut lexer =
        Standalone { modes: vec![Vec::new(); sections.conditions.len()], ..Standalone::default() };
    for rule in sections.rules {
        let action = actions::read(&source.text[rule.action.range()], &sections.conditions);
        let Some(whole) = rule.pattern else {
            // At the end of the text, only the end can be returned.
            let is_end = matches!(action.result, Returned::Nothing | Returned::Stop) && !action.does_more;
            faults.append(warning(rule.span, (!is_end).then_some("it is left out")));
            continue;
        };
        let alternatives = tokens.alternatives(whole.pattern, whole.extent, &action);
        faults.append(warning(rule.span, shortfall(&action, &alternatives).as_deref()));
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
    let start = Span::from(span.start..span.start);
    if sections.has_default_rule {
        (0..lexer.modes.len()).for_each(|mode| add_default_rule(&mut lexer, mode, start));
    }
    declare(file, &lexer, &tokens, start);
    file.standalone = Some(lexer);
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
    fn of(file: &File) -> Self {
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
        }
    }

    /// Bison can put a prefix such as `TOK_` before each name.
    fn named<'n>(&self, name: &'n str) -> Option<&'n str> {
        let bare = name.split_once('_').map(|(_, bare)| bare);
        [Some(name), bare].into_iter().flatten().find(|&name| self.names.contains(name))
    }

    fn alternatives(&self, pattern: Hir, extent: Extent, action: &Action<'_>) -> Vec<(Hir, Ending)> {
        let ending = |outcome| Ending {
            outcome,
            extent: action.extent.unwrap_or(extent),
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
                let own = self.characters.iter().map(|&first| (starting_with(&pattern, first), first));
                let own = own.filter(|(pattern, _)| pattern.properties().minimum_len().is_some());
                alternatives.extend(own.map(|(pattern, first)| (pattern, ending(of_literal(first.into())))));
                error
            }
            Returned::Stop | Returned::Unknown => error,
        };
        alternatives.push((pattern, ending(outcome)));
        alternatives
    }
}

/// The matches of `pattern` that start with `first`.
fn starting_with(pattern: &Hir, first: char) -> Hir {
    let literal = || Hir::literal(first.to_string().into_bytes());
    let can_match = |pattern: &Hir| pattern.properties().minimum_len().is_some();
    match pattern.kind() {
        HirKind::Literal(text) if text.0.starts_with(first.to_string().as_bytes()) => pattern.clone(),
        HirKind::Class(class) if CharSet::of_class(class).overlaps(&CharSet::of([first])) => literal(),
        HirKind::Alternation(choices) => Hir::alternation(
            choices.iter().map(|choice| starting_with(choice, first)).filter(can_match).collect(),
        ),
        HirKind::Repetition(repeat) => {
            let mut rest = repeat.clone();
            (rest.min, rest.max) = (repeat.min.saturating_sub(1), repeat.max.map(|max| max - 1));
            Hir::concat(vec![starting_with(&repeat.sub, first), Hir::repetition(rest)])
        }
        HirKind::Concat(parts) => {
            let empty = parts.iter().take_while(|part| part.properties().minimum_len() == Some(0)).count();
            let from = |index: usize| {
                Hir::concat([&[starting_with(&parts[index], first)], &parts[index + 1..]].concat())
            };
            Hir::alternation((0..parts.len().min(empty + 1)).map(from).filter(can_match).collect())
        }
        _ => Hir::fail(),
    }
}
