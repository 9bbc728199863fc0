//! Builds the syntax of a grammar file that the tools write out, for the one printer of the notation.
//!
//! Such a file must cut text into the same tokens as the grammar that it came from. So a keyword stays reserved, and
//! of two tokens that can tie, the earlier stays the earlier.

use earley_gen::Stages;
use earley_gen_core::grammar::{Grammar, Id, Token};
use earley_gen_core::source::Span;
use earley_gen_core::syntax::{
    self, Allowance, Alternative, Expr, ExprKind, File, Name, Options, Role, Rule, Terminal,
};
use std::collections::HashSet;

/// What a written file does with one of the grammar's tokens.
pub(crate) struct Usage<'a> {
    /// What the file calls the token, if the grammar gives it a name.
    pub name: &'a str,
    pub is_in_rules: bool,
    pub is_declared: bool,
}

/// Declares the skips, and each token whose `usage` asks for it. A token without a name gets one that is not taken.
/// Gives the skips that an option added, which the printer writes last.
pub(crate) fn declare_tokens<'a>(
    file: &mut File,
    grammar: &Grammar,
    usage: impl Fn(usize) -> Usage<'a>,
    is_taken: impl Fn(&str) -> bool,
) -> Options {
    let (mut options, mut has_unused) = (Options::default(), false);
    let mut free_names = (1..).map(|number| format!("TOKEN_{number}")).filter(|name| !is_taken(name));
    for (kind, Token { is_named, role, terminal, closer, docs, span, .. }) in
        grammar.tokens.iter().enumerate()
    {
        let usage = usage(kind);
        let name = match (role, terminal) {
            (Role::Skip, Some(Terminal::Pattern(pattern))) if span.is_none() => {
                options.skips.push(pattern.clone());
                continue;
            }
            (Role::Skip, _) => None,
            _ if !usage.is_declared => continue,
            _ if *is_named => Some(name(usage.name)),
            _ => free_names.next().as_deref().map(name),
        };
        has_unused |= name.is_some() && !usage.is_in_rules;
        let (terminal, closer, docs) = (terminal.clone(), closer.clone(), docs.clone());
        file.tokens.push(syntax::Token { role: *role, name, terminal, closer, docs, span: None });
    }
    file.allowances.extend(has_unused.then(|| Allowance { code: name("unused-token"), rules: Vec::new() }));
    file.is_scannerless = grammar.is_scannerless;
    options
}

/// Each group is some `%word` tokens, and the literals that they reserve as keywords.
pub(crate) fn keyword_groups(Stages { lexer, .. }: Stages<'_>) -> impl Iterator<Item = Vec<usize>> {
    let sets: HashSet<_> = lexer.states.iter().map(|state| state.voids).collect();
    sets.into_iter().map(|set| lexer.pool.members(set).into_iter().map(Id::index).collect())
}

/// The pairs of used tokens of which the first wins a tie only because it is earlier in the file.
pub(crate) fn ties(
    Stages { grammar, lexer, .. }: Stages<'_>,
    is_used: impl Fn(usize) -> bool,
) -> Vec<[usize; 2]> {
    let class = |kind: usize| {
        let Token { terminal, closer, .. } = &grammar.tokens[kind];
        (closer.is_some(), if let Some(Terminal::Literal(_, case)) = terminal { Some(*case) } else { None })
    };
    let mut ties = Vec::new();
    for state in lexer.states.iter().filter(|_| !grammar.is_scannerless) {
        let used: Vec<usize> = state.accepts.iter().map(|it| it.index()).filter(|&it| is_used(it)).collect();
        ties.extend(
            used.windows(2).map(|pair| [pair[0], pair[1]]).filter(|&[one, other]| class(one) == class(other)),
        );
    }
    ties
}

pub(crate) fn rule(text: &str, alternatives: Vec<Alternative>) -> Rule {
    let (parameters, docs, levels, span) = Default::default();
    Rule { name: name(text), parameters, docs, alternatives, levels, span }
}

pub(crate) fn alternative(body: ExprKind, name: Option<String>) -> Alternative {
    Alternative { body: expr(body), name, report: None, level: 0, docs: Vec::new(), span: Span::default() }
}

/// A use of a rule or of a named token.
pub(crate) fn reference(name: &str) -> Expr {
    expr(ExprKind::Name(name.to_owned(), Vec::new()))
}

/// A use of a token: by `name` if the grammar names it, and else by its literal or pattern.
pub(crate) fn token(token: &Token, name: &str) -> Expr {
    let terminal = token.terminal.clone().filter(|_| !token.is_named);
    terminal.map_or_else(|| reference(name), |terminal| expr(ExprKind::Terminal(terminal)))
}

pub(crate) fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

pub(crate) fn name(text: &str) -> Name {
    Name { text: text.to_owned(), span: None }
}
