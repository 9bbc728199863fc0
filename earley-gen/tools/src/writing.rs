//! Builds the syntax of a grammar file that the tools write out, for the one printer of the notation.
//!
//! Such a file must cut text into the same tokens as the grammar that it came from. So a keyword stays reserved, and
//! of two tokens that can tie, the earlier stays the earlier.

use earley_gen::Stages;
use earley_gen_core::grammar::{Grammar, Id, Token};
use earley_gen_core::import;
use earley_gen_core::source::Span;
use earley_gen_core::syntax::{
    self, Allowance, Alternative, Expr, ExprKind, File, Name, Options, Role, Rule, Terminal,
};
use indexmap::IndexSet;
use itertools::Itertools;
use std::collections::HashSet;

/// The text of `file`, with declarations for the skips, the named tokens that it uses, and those that are `wanted`.
/// `names` has what the file calls each token that the grammar names. Any other gets a name that is not taken.
pub(crate) fn print(
    mut file: File,
    grammar: &Grammar,
    names: &[String],
    used: &IndexSet<usize>,
    wanted: &HashSet<usize>,
    is_taken: impl Fn(&str) -> bool,
) -> String {
    let (mut options, mut has_unused) = (Options::default(), false);
    let mut free_names = (1..).map(|number| format!("TOKEN_{number}")).filter(|name| !is_taken(name));
    for (kind, token) in grammar.tokens.iter().enumerate() {
        let Token { is_named, role, terminal, closer, docs, span, .. } = token;
        let name = match (role, terminal) {
            (Role::Skip, Some(Terminal::Pattern(pattern))) if span.is_none() => {
                options.skips.push(pattern.clone());
                continue;
            }
            (Role::Skip, _) => is_named.then(|| name(&names[kind])),
            _ if !(*is_named && used.contains(&kind) || wanted.contains(&kind)) => continue,
            _ if *is_named => Some(name(&names[kind])),
            _ => free_names.next().as_deref().map(name),
        };
        has_unused |= name.is_some() && *role != Role::Skip && !used.contains(&kind);
        let (terminal, closer, docs) = (terminal.clone(), closer.clone(), docs.clone());
        file.tokens.push(syntax::Token {
            role: *role,
            name,
            terminal,
            closer,
            docs,
            span: None,
            ..Default::default()
        });
    }
    file.allowances.extend(has_unused.then(|| Allowance { code: name("unused-token"), rules: Vec::new() }));
    file.is_scannerless = grammar.is_scannerless;
    import::print(&file, &options)
}

/// Each group is some `%word` tokens, and the literals that they reserve as keywords.
pub(crate) fn keyword_groups(Stages { lexer, .. }: Stages<'_>) -> impl Iterator<Item = Vec<usize>> {
    let sets: HashSet<_> = lexer.states.iter().map(|state| state.voids).collect();
    sets.into_iter().map(|set| lexer.pool.members(set).into_iter().map(Id::index).collect())
}

/// The pairs of used tokens of which the first wins a tie only because it is earlier in the file.
pub(crate) fn ties(Stages { grammar, lexer, .. }: Stages<'_>, used: &IndexSet<usize>) -> Vec<[usize; 2]> {
    let class = |kind: usize| {
        let Token { terminal, closer, .. } = &grammar.tokens[kind];
        (closer.is_some(), if let Some(Terminal::Literal(_, case)) = terminal { Some(*case) } else { None })
    };
    let mut ties = Vec::new();
    for state in lexer.states.iter().filter(|_| !grammar.is_scannerless) {
        let rivals = state.accepts.iter().map(|it| it.index()).filter(|it| used.contains(it));
        ties.extend(rivals.array_windows().filter(|&[one, other]| class(one) == class(other)));
    }
    ties
}

pub(crate) fn rule(text: &str, alternatives: Vec<Alternative>) -> Rule {
    let (parameters, docs, levels, span) = Default::default();
    Rule { name: name(text), parameters, docs, alternatives, levels, turns: None, span }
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
