//! The lexer's tables for guards and a rule's own skips.

use super::lexer::{Automaton, START};
use super::{Inputs, layout};
use crate::analysis::Lookahead;
use crate::context::{Branch, Context, Decision, Probe, Subject};
use crate::grammar::{Grammar, Id};
use crate::sets::{Pool, Set};
use crate::syntax::{Case, Terminal};
use earley_runtime::__private::gap_kinds::{BLANK, GLUED, LINE};
use earley_runtime::__private::{
    Column, ContextTables, DECISION, NONE, Strings, shortcuts, subjects, token_roles,
};

/// The sets go into `pool`, which is the lexer's.
pub(super) fn build(
    inputs: Inputs<'_>,
    context: &Context,
    sets: &mut Lookahead,
    pool: &mut Pool,
) -> ContextTables {
    let Inputs { grammar, diagrams, lexer, .. } = inputs;
    let starting = first_tokens(grammar, lexer);
    let mut tables = ContextTables {
        first_skip: grammar.token_count as u32,
        first_refined: context.first_refined as u32,
        token_roles: roles(grammar).into(),
        skip_sets: grammar.skip_sets.iter().map(|skips| pool.of(skips.iter().map(|skip| skip.0)).0).collect(),
        strays: strays(grammar, &context.tokens_after_gaps(grammar, diagrams, sets), pool).0,
        class_count: context.gaps.classes.len() as u32,
        class_sets: context.gaps.classes.clone().into(),
        class_after: context.gaps.after.concat().iter().map(|class| class.unwrap_or(NONE)).collect(),
        refined_lists: (0..grammar.token_count + 1).map(|token| context.first_of(token)).collect(),
        refined_class: context.refined.iter().map(|refined| refined.class).collect(),
        refined_kinds: context.refined.iter().map(|refined| refined.kinds).collect(),
        ..ContextTables::default()
    };
    add_ascii_set(&mut tables.skip_starts, &|first| {
        starting[first].last().is_some_and(|&last| last as usize >= grammar.token_count)
    });
    let mut prefixes = Vec::new();
    for &Probe { after, skips, subject } in &context.tests.probes {
        tables.probe_after.push(after.unwrap_or(NONE));
        tables.probe_skips.push(skips.unwrap_or(NONE));
        tables.probe_subject.push(match subject {
            Subject::Token(token) => token.0,
            Subject::Space => subjects::SPACE,
            Subject::Newline => subjects::NEWLINE,
        });
        tables.probe_set.push(pool.of(subject.as_token().map(|token| token.0)).0);
        add_ascii_set(&mut tables.probe_starts, &|first| may_start(grammar, subject, &starting[first]));
        prefixes.push(prefix(grammar, subject).to_owned());
    }
    tables.probe_prefix = Strings::Owned(prefixes);
    add_decisions(&mut tables, grammar, context);
    add_token_guards(&mut tables, grammar, context, &starting);
    layout::add(&mut tables, inputs, pool);
    tables
}

fn add_decisions(tables: &mut ContextTables, grammar: &Grammar, context: &Context) {
    let mut asks_gap = false;
    for &Decision { probe, is_aligned, branches: [fails, holds] } in &context.decisions {
        // How the lexer can answer the probe without reading a token.
        let shortcut = match context.tests.probes[probe as usize] {
            _ if !is_aligned => shortcuts::UNKNOWN,
            Probe { after: Some(_), .. } => shortcuts::ALIGNED,
            Probe { subject: Subject::Space, .. } => shortcuts::SPACE,
            Probe { subject: Subject::Newline, .. } => shortcuts::NEWLINE,
            Probe { subject, .. } => match prefix(grammar, subject).as_bytes() {
                [first, ..] => shortcuts::FIRST_BYTE + u32::from(*first),
                [] => shortcuts::ALIGNED,
            },
        };
        asks_gap |= matches!(shortcut, shortcuts::SPACE | shortcuts::NEWLINE);
        tables.decisions.extend([probe, shortcut, branch(fails), branch(holds)]);
    }
    for &root in &context.roots {
        tables.refinement.push(branch(root));
        if asks_gap {
            for kind in [GLUED, BLANK, LINE] {
                tables.refinement_by_gap.push(branch(context.after_gap(root, kind)));
            }
        }
    }
}

/// A text that each match of `subject` starts with.
fn prefix(grammar: &Grammar, subject: Subject) -> &str {
    match subject.as_token().and_then(|token| grammar.token(token).terminal.as_ref()) {
        Some(Terminal::Literal(text, Case::Exact)) => text,
        _ => "",
    }
}

/// Whether `subject` may hold before a character with which just the tokens of `starting` can start.
fn may_start(grammar: &Grammar, subject: Subject, starting: &[u32]) -> bool {
    let token = subject.as_token().filter(|&token| grammar.token(token).terminal.is_some());
    token.is_none_or(|token| starting.binary_search(&token.0).is_ok())
}

fn branch(branch: Branch) -> u32 {
    match branch {
        Branch::Decision(index) => DECISION | index,
        Branch::Result(value) => value,
    }
}

/// A pattern that comes only after a rule's own skips, such as the text of a string, can match most of a file.
fn strays(grammar: &Grammar, after_gaps: &[Vec<u32>], pool: &mut Pool) -> Set {
    pool.of((0..grammar.set_size() as u32).filter(|member| {
        let token = &grammar.tokens[member.index()];
        let follows = |tokens: &Vec<u32>| tokens.binary_search(member).is_ok();
        let is_inner = !follows(&after_gaps[0]) && after_gaps.iter().any(follows);
        !(token.is_only_in_guards || is_inner && matches!(token.terminal, Some(Terminal::Pattern(_))))
    }))
}

fn add_token_guards(tables: &mut ContextTables, grammar: &Grammar, context: &Context, starting: &[Vec<u32>]) {
    // Whether the guards hold before this character, because nothing that they look for can start with it.
    let passes = |mut branch: Branch, next: usize| {
        while let Branch::Decision(index) = branch {
            let Decision { probe, branches: [fails, _], .. } = context.decisions[index as usize];
            let Probe { after, subject, .. } = context.tests.probes[probe as usize];
            if after.is_some() || may_start(grammar, subject, &starting[next]) {
                return false;
            }
            branch = fails;
        }
        branch == Branch::Result(1)
    };
    tables.guarded_count = grammar.tokens.iter().filter(|token| !token.guards.is_empty()).count() as u32;
    for &root in &context.token_guards {
        tables.token_guard.push(branch(root));
        if tables.guarded_count > 0 {
            add_ascii_set(&mut tables.guard_passes, &|next| passes(root, next));
        }
    }
}

/// For each ASCII character, the tokens and skips that can start with it, in order.
fn first_tokens(grammar: &Grammar, lexer: &Automaton) -> Vec<Vec<u32>> {
    let mut pool = Pool::new(grammar.tokens.len());
    let ahead = lexer.tokens_ahead(&mut pool);
    // What comes first in a standalone lexer depends on its mode.
    let all = grammar.standalone.as_ref().map(|_| pool.of(0..grammar.tokens.len() as u32));
    let of_class =
        |&class: &u32| pool.members(all.unwrap_or(ahead[lexer.row(START)[class as usize] as usize]));
    lexer.alphabet.ascii.iter().map(of_class).collect()
}

/// Adds four words, with a bit for each ASCII character.
fn add_ascii_set(column: &mut Column, holds: &dyn Fn(usize) -> bool) {
    for word in 0..4 {
        column.push((0..32).fold(0, |bits, bit| bits | u32::from(holds(32 * word + bit)) << bit));
    }
}

fn roles(grammar: &Grammar) -> Vec<u32> {
    let mut roles: Vec<u32> =
        grammar.tokens.iter().map(|it| if it.guards.is_empty() { 0 } else { token_roles::GUARDED }).collect();
    for [opener, closer] in grammar.layout.as_ref().map_or(&[][..], |layout| &layout.pairs) {
        roles[opener.index()] |= token_roles::OPENS;
        roles[closer.index()] |= token_roles::CLOSES;
    }
    roles
}
