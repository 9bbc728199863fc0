//! Turns `@pass`, and a rule with `/* ws: definition */`, into skips.

use super::alphabet::XML;
use super::difference::{difference, overlap};
use super::items::{Form, Item};
use super::lookahead::{self, Followed};
use super::patterns::Patterns;
use super::regular::Regular;
use crate::fault::{Fault, Faults};
use crate::import::elimination::Bounded;
use crate::import::{CharSet, rules};
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Case, Closer, Role, Terminal, Times, Token};
use std::collections::HashSet;

/// Skips repeat by themselves, so each choice of a definition that is no token becomes a skip of its own.
pub(super) fn of_definition(patterns: &Patterns<'_>, index: usize, faults: &mut Faults) -> Vec<Token> {
    let (productions, definition) = (&patterns.document.productions, &patterns.document.productions[index]);
    let whole = Item { form: Form::Rule(index), span: definition.name_span };
    let (mut skips, mut pending) = (Vec::new(), vec![(&whole, index)]);
    let mut seen = HashSet::new();
    while let Some((item, owner)) = pending.pop() {
        let found = match item.form {
            Form::Rule(rule) if !seen.insert(rule) => continue,
            Form::Rule(rule) if productions[rule].is_lexical => {
                lookahead::ways(patterns, rule).and_then(|ways| plain(ways, item.span))
            }
            Form::Rule(rule) => {
                productions[rule].alternatives.iter().rev().for_each(|it| pending.push((it, rule)));
                continue;
            }
            Form::Choice(_) | Form::Repeat(..) | Form::Tagged(..) => {
                item.parts().iter().rev().for_each(|part| pending.push((part, owner)));
                continue;
            }
            _ => match patterns.of_item(item) {
                Ok(text) => plain(vec![Followed { text, lookaheads: Vec::new() }], item.span),
                Err(fault) => nested(item, owner, patterns).map(|it| vec![it]).ok_or(fault),
            },
        };
        match found {
            Ok(more) => skips.extend(more),
            Err(fault) if definition.is_named() && fault.code == "not-regular" => {
                let message = "this white space is recursive, so it is not skipped";
                let fault = Fault::warning("unsupported", item.span, message).in_rule(&definition.name);
                faults.push(fault.help("only a comment that nests, with any text inside, can be"));
            }
            Err(fault) => faults.push(*fault),
        }
    }
    skips
}

fn plain(ways: Vec<Followed>, span: Span) -> Read<Vec<Token>> {
    let skip = |(text, guards): (Regular, _)| Token { guards, ..skip(text.to_terminal(), span) };
    Ok(lookahead::pieces(ways, span)?.tokens.into_iter().map(skip).collect())
}

fn skip(terminal: Terminal, span: Span) -> Token {
    Token { span: Some(span), ..rules::token(Role::Skip, None, Some(terminal)) }
}

/// `Comment ::= '(:' (Contents | Comment)* ':)'`, where the contents are any text without those brackets.
fn nested(item: &Item<'_>, index: usize, patterns: &Patterns<'_>) -> Option<Token> {
    let owner = &patterns.document.productions[index];
    let (Form::Sequence(parts), 1) = (&item.form, owner.alternatives.len()) else { return None };
    let [opener, Item { form: Form::Repeat(inside, Times::ANY), .. }, closer] = &parts[..] else {
        return None;
    };
    let Form::Choice(choices) = &inside.form else { return None };
    let mut contents = Vec::new();
    for choice in choices.iter().filter(|choice| choice.rule() != Some(index)) {
        contents.push(patterns.of_item(choice).ok()?);
    }
    let text_of = |bracket| patterns.of_item(bracket).ok()?.only_text().filter(|it| !it.is_empty());
    let (opener, closer) = (text_of(opener)?, text_of(closer)?);
    let is_whole =
        contents.len() < choices.len() && item.span == owner.alternatives[0].span && opener != closer;
    let characters = patterns.alphabet.complement(&CharSet::default()).intersection(&CharSet::new(&XML));
    let is_free =
        is_whole && is_free_text(Regular::choice(&contents), [&opener, &closer], characters).ok()?;
    is_free.then(|| Token {
        closer: Some(Closer::Nested(closer)),
        ..skip(Terminal::Literal(opener, Case::Exact), item.span)
    })
}

/// Whether `contents` hold no bracket, and when repeated take any text of `characters` that holds none.
fn is_free_text(contents: Regular, brackets: [&str; 2], characters: CharSet) -> Bounded<bool> {
    let bracket = Regular::choice(&[Regular::text(brackets[0]), Regular::text(brackets[1])]);
    let bracketed = Regular::sequence(&[Regular::any_text(), bracket, Regular::any_text()]);
    let taken = Regular::choice(&[contents.clone().repeat(Times::ANY), bracketed.clone()]);
    let missed = difference(&Regular::set(characters).repeat(Times::ANY), &taken)?;
    Ok(missed.is_nothing() && !overlap(&contents, &bracketed)?)
}
