//! The lexer's tables for guards and a rule's own skips.

use super::layout::{self, skips_spaces};
use super::lexer::{Automaton, START};
use crate::context::{Branch, Context, Decision, Probe, Subject};
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, Id, Token};
use crate::sets::{Pool, Set};
use crate::syntax::{Case, Terminal};
use earley_runtime::__private::gap_kinds::{BLANK, GLUED, LINE};
use earley_runtime::__private::{
    Column, ContextTables, DECISION, NONE, Strings, shortcuts, subjects, token_roles,
};

/// The sets go into `pool`, which is the lexer's.
pub(super) fn build(
    grammar: &Grammar,
    written: &Diagrams,
    lexer: &Automaton,
    context: &Context,
    after_gaps: &[Vec<u32>],
    pool: &mut Pool,
) -> ContextTables {
    let starting = first_tokens(grammar, lexer);
    let mut tables = ContextTables {
        first_skip: grammar.token_count as u32,
        first_refined: context.first_refined as u32,
        token_roles: roles(grammar).into(),
        class_count: context.gaps.classes.len() as u32,
        class_sets: context.gaps.classes.clone().into(),
        newline: NONE,
        indent: NONE,
        dedent: NONE,
        line_end: NONE,
        skips_spaces: skips_spaces(grammar, lexer).into(),
        ..ContextTables::default()
    };
    for skips in &grammar.skip_sets {
        tables.skip_sets.push(pool.of(skips.iter().map(|skip| skip.0)).0);
    }
    tables.strays = strays(grammar, after_gaps, pool).0;
    add_ascii_set(&mut tables.skip_starts, &|first| {
        starting[first].last().is_some_and(|&last| last as usize >= grammar.token_count)
    });
    add_refinements(&mut tables, grammar, context);
    add_probes(&mut tables, grammar, context, &starting, pool);
    add_token_guards(&mut tables, grammar, context, &starting);
    if let Some(layout) = &grammar.layout {
        layout::add(&mut tables, grammar, written, lexer, layout, pool);
    }
    tables
}

fn add_refinements(tables: &mut ContextTables, grammar: &Grammar, context: &Context) {
    for class in context.gaps.after.concat() {
        tables.class_after.push(class.unwrap_or(NONE));
    }
    for token in 0..=grammar.token_count {
        tables.refined_lists.push(context.first_of(token));
    }
    for refined in &context.refined {
        tables.refined_class.push(refined.class);
        tables.refined_kinds.push(refined.kinds);
    }
    let mut asks_gap = false;
    for decision @ &Decision { probe, branches: [fails, holds], .. } in &context.decisions {
        let shortcut = shortcut(grammar, context, decision);
        asks_gap |= matches!(shortcut, shortcuts::SPACE | shortcuts::NEWLINE);
        tables.decisions.extend([probe, shortcut, branch(fails), branch(holds)]);
    }
    let after_gap = |mut at: Branch, kind: u32| {
        while let Branch::Decision(index) = at {
            let decision = &context.decisions[index as usize];
            at = match shortcut(grammar, context, decision) {
                shortcuts::SPACE => decision.branches[usize::from(kind != GLUED)],
                shortcuts::NEWLINE => decision.branches[usize::from(kind == LINE)],
                _ => break,
            };
        }
        branch(at)
    };
    for &root in &context.roots {
        tables.refinement.push(branch(root));
        if asks_gap {
            tables.refinement_by_gap.extend([
                after_gap(root, GLUED),
                after_gap(root, BLANK),
                after_gap(root, LINE),
            ]);
        }
    }
}

/// How the lexer can answer the decision's probe without reading a token.
fn shortcut(grammar: &Grammar, context: &Context, decision: &Decision) -> u32 {
    match context.tests.probes[decision.probe as usize] {
        _ if !decision.is_aligned => shortcuts::UNKNOWN,
        Probe { after: Some(_), .. } => shortcuts::ALIGNED,
        Probe { subject: Subject::Space, .. } => shortcuts::SPACE,
        Probe { subject: Subject::Newline, .. } => shortcuts::NEWLINE,
        Probe { subject, .. } => match prefix(grammar, subject).as_bytes() {
            [first, ..] => shortcuts::FIRST_BYTE + u32::from(*first),
            [] => shortcuts::ALIGNED,
        },
    }
}

/// A text that each match of `subject` starts with.
fn prefix(grammar: &Grammar, subject: Subject) -> &str {
    match subject.as_token().and_then(|token| grammar.token(token).terminal.as_ref()) {
        Some(Terminal::Literal(text, Case::Exact)) => text,
        _ => "",
    }
}

fn add_probes(
    tables: &mut ContextTables,
    grammar: &Grammar,
    context: &Context,
    starting: &[Vec<u32>],
    pool: &mut Pool,
) {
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
    let guarded = |token: &Token| if token.guards.is_empty() { 0 } else { token_roles::GUARDED };
    let mut roles: Vec<u32> = grammar.tokens.iter().map(guarded).collect();
    for [opener, closer] in grammar.layout.as_ref().map_or(&[][..], |layout| &layout.pairs) {
        roles[opener.index()] |= token_roles::OPENS;
        roles[closer.index()] |= token_roles::CLOSES;
    }
    roles
}
