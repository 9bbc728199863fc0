//! Completion. It puts a letter at the cursor, and offers what fits the role that the index then gives to that word.

use super::directives::MEANINGS;
use super::{Answer, Subject};
use crate::lsp::index::{Index, Lexeme, Role, Scope, Slot, Sort, Statement};
use earley_gen::__private::WARNINGS;
use earley_gen::Notation;
use earley_gen_core::notation::directives::NAMES;
use earley_gen_core::notation::lexer::Kind;
use earley_gen_core::syntax::{Condition, Side};
use itertools::Itertools;
use lsp_types::{CompletionItem, CompletionItemKind as ItemKind, Documentation, TextEdit};
use serde_json::{Value, json};
use std::fs;

/// The text with a letter at the cursor.
struct Trial<'t> {
    index: &'t Index,
    /// The lexeme that has the letter, and those before it in its statement.
    word: &'t Lexeme,
    before: &'t [Lexeme],
    statement: &'t Statement,
    /// The part of that lexeme before the cursor.
    typed: &'t str,
}

pub fn complete(subject: &Subject<'_>) -> Answer {
    if subject.document.is_foreign() {
        return Ok(Value::Null);
    }
    let (text, cursor) = (subject.document.text.as_str(), subject.cursor()?);
    let index = &Index::new(Notation::Earley, &[&text[..cursor], "x", &text[cursor..]].concat());
    // In a comment, the letter is in no lexeme.
    let found = index.lexemes_around(cursor + 1).0.split_last().filter(|(word, _)| cursor < word.span.end);
    let Some(((word, before), statement)) = found.zip(index.statement_at(cursor)) else {
        return Ok(json!([]));
    };
    let before = &before[before.partition_point(|it| it.span.start < statement.span.start)..];
    let trial = Trial { index, word, before, statement, typed: &text[word.span.start..cursor] };

    let (replaced, items) = match word.kind {
        Some(Kind::Directive(_)) => (trial.typed, directives(&trial)),
        Some(Kind::Name(_)) if word.role == Some(Role::Code) => {
            let code = text[..cursor].rsplit(|it: char| !it.is_alphanumeric() && it != '-').next();
            let codes = WARNINGS.iter().map(|code| item(code, ItemKind::VALUE));
            match trial.before.last().is_some_and(|it| it.name().is_some()) {
                true => (trial.typed, keywords(&["in"])),
                false => (code.unwrap_or_default(), codes.collect()),
            }
        }
        Some(Kind::Name(_)) => (trial.typed, words(subject, &trial)),
        _ if statement.directive == Some("import") && trial.typed.starts_with('"') => {
            let (folder, name) = trial.typed[1..].split_at(trial.typed.rfind('/').unwrap_or(0));
            (name, files(subject, folder))
        }
        _ => match trial.typed.rsplit_once("(?&") {
            Some((_, name)) if trial.typed.starts_with('/') && !name.contains(')') => {
                (name, names_in(subject, &Scope::Fragments))
            }
            _ => ("", Vec::new()),
        },
    };
    let range = subject.document.text.range(cursor - replaced.len()..cursor);
    let placed = |it: CompletionItem| CompletionItem {
        text_edit: Some(TextEdit::new(range, it.label.clone()).into()),
        ..it
    };
    Ok(json!(items.into_iter().map(placed).collect_vec()))
}

fn item(label: &str, kind: ItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}

fn keywords(words: &[&str]) -> Vec<CompletionItem> {
    words.iter().map(|word| item(word, ItemKind::KEYWORD)).collect()
}

fn directives(Trial { word, before, statement, .. }: &Trial<'_>) -> Vec<CompletionItem> {
    let fits = |name: &str| {
        let is_condition = Condition::ALL.iter().any(|it| it.name() == name);
        let Some(last) = before.last() else { return NAMES.contains(&name) };
        match name {
            _ if last.directive() == Some("override") => {
                matches!(name, "token" | "word" | "skip" | "fragment")
            }
            // What stands before may lack its `;`. Then the directive would start a statement.
            _ if NAMES.contains(&name) => word.span.end == statement.span.end && last.role.is_some(),
            _ if statement.directive.is_some() => is_condition,
            _ if Side::ALL.iter().any(|it| it.name() == name) => last.is_mark("|="),
            "left" | "right" | "nonassoc" => {
                let is_anchor = last.role == Some(Role::Uses(Slot::Only(Sort::Alternative)));
                is_anchor || last.is_any_mark(&["=", "|=", ">"])
            }
            _ => true,
        }
    };
    let described = |&(name, meaning): &(&str, &str)| CompletionItem {
        documentation: Some(Documentation::String(meaning.to_owned())),
        ..item(&format!("%{name}"), ItemKind::KEYWORD)
    };
    MEANINGS.iter().filter(|it| fits(it.0)).map(described).collect()
}

fn words(subject: &Subject<'_>, trial: &Trial<'_>) -> Vec<CompletionItem> {
    let Trial { index, word, before, statement, .. } = trial;
    let symbols =
        |sorts: &[Sort]| names(subject, |scope, sort| *scope == Scope::Symbols && sorts.contains(&sort));
    let rule = index.mentions_in(statement).first().map_or_else(String::new, |it| it.key.name.clone());
    let (follows_name, follows_terminal) =
        before.last().map_or((false, false), |it| (it.name().is_some(), it.is_terminal()));
    match (word.role, statement.directive) {
        (Some(Role::Keyword), Some("engine")) => keywords(&["ll1", "earley"]),
        (Some(Role::Keyword), Some("prefer")) => keywords(&["longest", "first"]),
        (Some(Role::Defines(Sort::Token)), Some("layout")) if follows_name => keywords(&["outside"]),
        (Some(Role::Uses(Slot::Item)), Some("token")) if follows_terminal => keywords(&["until", "nested"]),
        (Some(Role::Uses(Slot::Item)), Some("skip")) if follows_terminal => {
            keywords(&["in", "until", "nested"])
        }
        (Some(Role::Uses(Slot::Item)), Some("skip")) if follows_name => keywords(&["in"]),
        (Some(Role::Defines(Sort::Fragment)), _) if statement.is_override => {
            names_in(subject, &Scope::Fragments)
        }
        (Some(Role::Uses(Slot::Head) | Role::Defines(Sort::Rule | Sort::Token | Sort::Skip)), _)
            if statement.is_override && before.len() <= 2 =>
        {
            symbols(&[Sort::Rule, Sort::Token, Sort::Skip])
        }
        (Some(Role::Defines(Sort::Skip)), _) => keywords(&["none"]),
        (Some(Role::Uses(Slot::Head)), _) => {
            [directives(trial), symbols(&[Sort::Rule]), undefined(subject)].concat()
        }
        (Some(Role::Defines(Sort::Rule | Sort::Token)), _) => undefined(subject),
        (Some(Role::Extends), _) => symbols(&[Sort::Rule]),
        (Some(Role::Uses(Slot::Subject)), _) => symbols(&[Sort::Rule, Sort::Token]),
        (Some(Role::Uses(Slot::Only(Sort::Alternative))), _) => names_in(subject, &Scope::Alternatives(rule)),
        (Some(Role::Uses(Slot::Only(sort))), _) => symbols(&[sort]),
        (Some(Role::Uses(Slot::Item)), _) => {
            let parameters = names_in(subject, &Scope::Parameters(rule));
            let may_be_in_guard = before.iter().any(Lexeme::opens_guard);
            let flags = if may_be_in_guard { symbols(&[Sort::Flag]) } else { Vec::new() };
            [parameters, symbols(&[Sort::Rule, Sort::Token]), flags].concat()
        }
        _ => Vec::new(),
    }
}

fn names_in(subject: &Subject<'_>, wanted: &Scope) -> Vec<CompletionItem> {
    names(subject, |scope, _| scope == wanted)
}

fn names(subject: &Subject<'_>, fits: impl Fn(&Scope, Sort) -> bool) -> Vec<CompletionItem> {
    let (mut sorts, mut items) = (subject.sorts(), Vec::new());
    for index in subject.workspace.visible_from(subject.document).into_iter().map(|it| it.index()) {
        for mention in index.mentions.iter().filter(|it| it.defines().is_some()) {
            let Some(sort) = sorts.remove(&mention.key).filter(|&it| fits(&mention.key.scope, it)) else {
                continue;
            };
            let kind = match sort {
                Sort::Rule => ItemKind::FUNCTION,
                Sort::Token | Sort::Skip | Sort::Fragment => ItemKind::CONSTANT,
                Sort::Parameter => ItemKind::TYPE_PARAMETER,
                Sort::Alternative => ItemKind::ENUM_MEMBER,
                Sort::Flag | Sort::Label => ItemKind::VARIABLE,
            };
            let docs = index.statements[mention.statement].docs.iter().map(|line| line.trim()).join("\n");
            items.push(CompletionItem {
                detail: Some(sort.name().to_owned()),
                documentation: (mention.key.is_global() && !docs.is_empty())
                    .then_some(Documentation::String(docs)),
                ..item(&mention.key.name, kind)
            });
        }
    }
    items
}

/// The names that are used, and so are likely to be defined next.
fn undefined(subject: &Subject<'_>) -> Vec<CompletionItem> {
    let defined = subject.sorts();
    let used = subject.document.index().mentions.iter().filter(|it| it.role == Role::Uses(Slot::Item));
    let missing = used.map(|it| &it.key).filter(|key| !defined.contains_key(key)).unique();
    missing
        .map(|key| CompletionItem { detail: Some("not defined".into()), ..item(&key.name, ItemKind::TEXT) })
        .collect()
}

/// What an `%import` can name in a folder, whose path is written from that of the text.
fn files(Subject { document, .. }: &Subject<'_>, written: &str) -> Vec<CompletionItem> {
    let Some(Ok(entries)) = document.folder().map(|it| fs::read_dir(it.join(written))) else {
        return Vec::new();
    };
    let offer = |entry: fs::DirEntry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
        let notation = path.extension().and_then(|it| it.to_str()?.parse().ok());
        let kind = match notation {
            _ if name.starts_with('.') || name.contains(['"', '\\']) || path == document.path => return None,
            _ if path.is_dir() => ItemKind::FOLDER,
            Some(Notation::Earley | Notation::Yacc) => ItemKind::FILE,
            _ => return None,
        };
        Some(item(&name, kind))
    };
    entries.flatten().filter_map(offer).sorted_by(|one, other| one.label.cmp(&other.label)).collect()
}
