//! The directives with which an intersection cuts text as its grammar does.

use earley_gen::Stages;
use earley_gen_core::grammar::{Id, Options, Token};
use earley_gen_core::syntax::{self, Allowance, File, Name, Role, Terminal};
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
    let Stages { grammar, lexer, .. } = stages;
    let (mut can_tie, mut is_reserved) =
        (vec![false; grammar.tokens.len()], vec![false; grammar.tokens.len()]);
    for state in &lexer.states {
        let used: Vec<usize> = state.accepts.iter().map(|it| it.index()).filter(|&it| is_used[it]).collect();
        for pair in used.windows(2) {
            if is_literal(&grammar.tokens[pair[0]]) == is_literal(&grammar.tokens[pair[1]]) {
                pair.iter().for_each(|&token| can_tie[token] = true);
            }
        }
    }
    // Each of these sets is some words with their keywords.
    let reserving: HashSet<_> = lexer.states.iter().map(|state| state.voids).collect();
    for members in reserving.into_iter().map(|set| lexer.pool.members(set)) {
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

fn is_literal(token: &Token) -> bool {
    matches!(token.terminal, Some(Terminal::Literal(..)))
}
