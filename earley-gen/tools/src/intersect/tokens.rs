//! The directives with which an intersection cuts text as its grammar does.

use crate::rivalry;
use earley_gen::Stages;
use earley_gen_core::grammar::{Id, Token};
use earley_gen_core::syntax::{self, Allowance, File, Name, Options, Role, Terminal};
use earley_runtime::__private::NO_MATCH;
use std::collections::HashSet;

/// Declares the skips, the named tokens that `is_used`, and the other tokens that bear on those: a keyword stays
/// reserved, and of two tokens that can tie the earlier stays so. Gives the skips that an option added.
pub(super) fn declare(
    stages: Stages<'_>,
    is_used: &[bool],
    taken: &mut HashSet<String>,
    file: &mut File,
) -> Options {
    let grammar = stages.grammar;
    let (mut can_tie, mut is_reserved) =
        (vec![false; grammar.tokens.len()], vec![false; grammar.tokens.len()]);
    rivalry::ties(stages, |kind| is_used[kind]).into_iter().flatten().for_each(|kind| can_tie[kind] = true);
    for members in rivalry::keyword_groups(stages) {
        if members.iter().any(|&token| is_used[token as usize]) {
            members.iter().for_each(|&token| is_reserved[token as usize] = true);
        }
    }

    let (mut options, mut has_unused) = (Options::default(), false);
    let mut names = (1..).map(|number| format!("TOKEN_{number}"));
    for (kind, token) in grammar.tokens.iter().enumerate().skip(NO_MATCH.index() + 1) {
        let Token { spelling, is_named, role, terminal, closer, .. } = token;
        let is_needed = if is_used[kind] { *is_named || can_tie[kind] } else { is_reserved[kind] };
        let name = match (role, terminal) {
            (Role::Skip, Some(Terminal::Pattern(pattern))) if token.span.is_none() => {
                options.skips.push(pattern.clone());
                continue;
            }
            (Role::Skip, _) => None,
            _ if !is_needed => continue,
            _ if *is_named => Some(spelling.clone()),
            _ => names.find(|name| taken.insert(name.clone())),
        };
        has_unused |= name.is_some() && !is_used[kind];
        file.tokens.push(syntax::Token {
            role: *role,
            name: name.map(|text| Name { text, span: None }),
            terminal: terminal.clone(),
            closer: closer.clone(),
            docs: Vec::new(),
            span: None,
        });
    }
    let code = Name { text: "unused-token".to_owned(), span: None };
    file.allowances.extend(has_unused.then_some(Allowance { code, rules: Vec::new() }));
    file.is_scannerless = grammar.is_scannerless;
    options
}
