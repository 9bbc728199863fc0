//! Fixes for a name with no definition, or with two.

use super::{Mender, quoted_after};
use crate::lsp::index::{Key, Lexeme, Mention, Role, Scope, Slot, Sort, Statement};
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
fn define(mender: &mut Mender<'_>, mention: &Mention, slot: Slot) {
    let Mention { key: Key { name, scope }, span, .. } = mention;
    match slot {
        Slot::Only(Sort::Alternative) => {
            let known = mender.sorts.keys().filter(|it| it.scope == *scope).map(|it| &it.name).sorted();
            known.for_each(|other| mender.offer_replacement(span.clone(), other));
        }
        Slot::Only(Sort::Flag) => declare_flag(mender, name),
        Slot::Only(Sort::Fragment) => {
            let fragment = format!("%fragment {name} = /{}/;", name.to_lowercase());
            mender.offer_statement(format!("Define the fragment `{name}`"), &fragment);
        }
        _ => {
            let fragment = Key { scope: Scope::Fragments, name: name.clone() };
            if slot == Slot::Item && mender.sorts.contains_key(&fragment) {
                mender.offer_replacement(span.clone(), &format!("/(?&{name})/"));
            }
            define_symbol(mender, name, slot);
        }
    }
}

/// Offers each kind of definition that fits the place: a template, a flag, a token or a rule.
fn define_symbol(mender: &mut Mender<'_>, name: &str, slot: Slot) {
    let (text, parameters) = (name.to_lowercase(), parameters(mender));
    if !parameters.is_empty() {
        let rule = format!("{name}<{}> = {};", parameters.join(", "), parameters.join(" "));
        return mender.offer_statement(format!("Define the template `{name}`"), &rule);
    }
    let is_in_guard = mender.previous().is_some_and(Lexeme::opens_guard);
    let (directive, takes_token) =
        (mender.statement().and_then(|it| it.directive), slot != Slot::Only(Sort::Rule));
    // The guards of tokens, and the pairs of a layout, take only tokens.
    let needs_token = takes_token && matches!(directive, Some("token" | "word" | "skip" | "layout"));
    if is_in_guard && !needs_token {
        declare_flag(mender, name);
    }
    if takes_token && (is_in_guard || needs_token || name == name.to_uppercase() && text != name) {
        mender.offer_statement(format!("Define the token `{name}`"), &format!("%token {name} = \"{text}\";"));
    }
    if !is_in_guard && !needs_token || is_in_guard && name.starts_with('_') {
        mender.offer_statement(format!("Define the rule `{name}`"), &format!("{name} = \"{text}\";"));
    }
}

fn declare_flag(mender: &mut Mender<'_>, name: &str) {
    mender.offer_statement(format!("Declare the flag `{name}`"), &format!("%flag {name};"));
}

/// One for each argument of the use that the diagnostic is about.
fn parameters(mender: &Mender<'_>) -> Vec<String> {
    let (mut depth, mut count) = (0, 0);
    for lexeme in mender.lexemes_in(&mender.finding.span) {
        depth += i32::from(lexeme.is_any_mark(&["<", "["]));
        count += usize::from(depth == 1 && lexeme.is_any_mark(&["<", ","]));
        depth -= i32::from(lexeme.is_any_mark(&[">", "]"]));
    }
    if count == 1 { vec!["T".to_owned()] } else { (1..=count).map(|number| format!("T{number}")).collect() }
}
