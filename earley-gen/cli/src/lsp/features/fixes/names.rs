//! Fixes for a name with no definition, or with two.

use super::{Mender, quoted_after};
use crate::lsp::index::{Key, Mention, Role, Scope, Slot, Sort, Statement};
use itertools::Itertools;

/// The only fix that suits every notation.
pub fn nearest(mender: &mut Mender<'_>) {
    if let Some((name, mention)) = quoted_after(mender.help, "did you mean").zip(mention(mender)) {
        mender.offer_replacement(mention.span.clone(), name);
    }
}

pub fn mend(mender: &mut Mender<'_>) {
    let Some((mention, statement)) = mention(mender).zip(mender.statement()) else { return };
    let (name, start) = (&mention.key.name, statement.span.start);
    let is_missing = !mender.sorts.contains_key(&mention.key);
    match (mender.finding.fault.code, mention.role) {
        ("duplicate", Role::Defines(_)) if mender.help.contains(&format!("{name} = …")) => {
            // Only a definition of one name can follow it.
            if !matches!(statement.directive, Some("extern" | "layout" | "flag")) {
                mender.offer(format!("Override `{name}`"), start..start, "%override ");
            }
            if mender.help.contains("|=") {
                extend(mender, name, statement);
            }
        }
        ("duplicate", Role::Defines(Sort::Rule)) if !statement.is_override => {
            let mut sorts = mender.index.mentions_of(&mention.key).filter_map(Mention::defines);
            if sorts.next() == Some(Sort::Rule) {
                extend(mender, name, statement);
            }
        }
        ("undefined", Role::Defines(_)) if statement.is_override => {
            let next = mender.lexemes_in(&statement.span)[1].span.start;
            mender.offer("Remove `%override`", start..next, "");
        }
        ("undefined", Role::Extends) if is_missing => {
            if let Some(mark) = mender.lexemes_in(&statement.span).iter().find(|it| it.is_mark("|=")) {
                mender.offer(format!("Define `{name}` here, with `=`"), mark.span.clone(), "=");
            }
        }
        ("undefined", Role::Uses(slot)) if is_missing => define(mender, mention, slot),
        _ => {}
    }
}

fn extend(mender: &mut Mender<'_>, name: &str, statement: &Statement) {
    if let Some(mark) = mender.lexemes_in(&statement.span).iter().find(|it| it.is_mark("=")) {
        mender.offer(format!("Add to `{name}` with `|=`"), mark.span.clone(), "|=");
    }
}

/// The first name in the diagnostic's span.
fn mention<'m>(mender: &Mender<'m>) -> Option<&'m Mention> {
    let (span, mentions) = (&mender.finding.span, &mender.index.mentions);
    mentions
        .get(mentions.partition_point(|it| it.span.start < span.start))
        .filter(|it| it.span.end <= span.end)
}

/// A new definition matches its own name, which causes no other diagnostic until it is filled in.
fn define(mender: &mut Mender<'_>, Mention { key: Key { name, scope }, span, .. }: &Mention, slot: Slot) {
    let text = name.to_lowercase();
    match slot {
        Slot::Only(Sort::Alternative) => {
            let known = mender.sorts.keys().filter(|it| it.scope == *scope).map(|it| &it.name).sorted();
            known.for_each(|other| mender.offer_replacement(span.clone(), other));
        }
        Slot::Only(Sort::Flag) => {
            mender.offer_statement(format!("Declare the flag `{name}`"), &format!("%flag {name};"))
        }
        Slot::Only(Sort::Fragment) => mender.offer_statement(
            format!("Define the fragment `{name}`"),
            &format!("%fragment {name} = /{text}/;"),
        ),
        _ => {
            if mender.sorts.contains_key(&Key { scope: Scope::Fragments, name: name.clone() })
                && slot == Slot::Item
            {
                mender.offer_replacement(span.clone(), &format!("/(?&{name})/"));
            }
            let parameters = parameters(mender);
            let is_in_guard = mender.previous().is_some_and(|it| it.is_mark("&") || it.is_mark("!"));
            if !parameters.is_empty() {
                let rule = format!("{name}<{}> = {};", parameters.join(", "), parameters.join(" "));
                return mender.offer_statement(format!("Define the template `{name}`"), &rule);
            }
            // The guards of tokens, and the pairs of a layout, take only tokens.
            let wants_token = matches!(
                mender.statement().and_then(|it| it.directive),
                Some("token" | "word" | "skip" | "layout")
            ) && slot != Slot::Only(Sort::Rule);
            if is_in_guard && !wants_token {
                mender.offer_statement(format!("Declare the flag `{name}`"), &format!("%flag {name};"));
            }
            if slot != Slot::Only(Sort::Rule)
                && (is_in_guard || wants_token || *name == name.to_uppercase() && text != *name)
            {
                mender.offer_statement(
                    format!("Define the token `{name}`"),
                    &format!("%token {name} = \"{text}\";"),
                );
            }
            if !is_in_guard && !wants_token || is_in_guard && name.starts_with('_') {
                mender.offer_statement(format!("Define the rule `{name}`"), &format!("{name} = \"{text}\";"));
            }
        }
    }
}

/// One for each argument of the use that the diagnostic is about.
fn parameters(mender: &Mender<'_>) -> Vec<String> {
    let (mut depth, mut count) = (0, 0);
    for lexeme in mender.lexemes_in(&mender.finding.span) {
        depth += i32::from(lexeme.is_mark("<") || lexeme.is_mark("["));
        count += usize::from(depth == 1 && (lexeme.is_mark("<") || lexeme.is_mark(",")));
        depth -= i32::from(lexeme.is_mark(">") || lexeme.is_mark("]"));
    }
    if count == 1 { vec!["T".to_owned()] } else { (1..=count).map(|number| format!("T{number}")).collect() }
}
