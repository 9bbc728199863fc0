//! Why one token of lookahead is not enough: each conflict, with a shortest text that reaches it.

use super::prefixes::Prefixes;
use super::samples::Samples;
use super::{quoted, show_path};
use crate::analysis::{Choice, Conflict};
use crate::fault::{Fault, Faults};
use crate::grammar::{END, Grammar, TokenKind};
use crate::graph;
use crate::sets::{Pool, Set};
use crate::source::Span;
use crate::stages::Stages;

/// Each example costs a walk through the grammar, so only the conflicts of this many rules get one.
const EXPLAINED_RULES: usize = 20;

/// Says in one line why the grammar got its engine. Of several conflicts, it tells of the first.
pub fn engine_reason(stages: Stages<'_>, choice: &Choice) -> String {
    let conflicts = match choice {
        Choice::Demanded => return "it is demanded".into(),
        Choice::Scannerless => return "the grammar is scannerless".into(),
        Choice::Descent(_) if stages.is_ll1_as_written() => return "selection sets are disjoint".into(),
        Choice::Descent(_) => {
            let loops = "left recursion and precedence are loops";
            return format!("one token decides each step, once common prefixes are merged, and {loops}");
        }
        Choice::Conflicts(conflicts) => conflicts,
    };
    let Fault { message, notes, .. } = explain(stages, &conflicts[..1]).swap_remove(0);
    notes.iter().fold(message, |all, note| all + "; " + note)
}

/// The errors of a grammar that says `%engine ll1`.
pub fn demand_descent(stages: Stages<'_>, choice: &Choice, faults: &mut Faults) {
    if matches!(choice, Choice::Scannerless) {
        let message = "a scannerless grammar needs the Earley engine, not LL(1)";
        faults.push(Fault::error("conflict", None, message));
    }
    let Choice::Conflicts(conflicts) = choice else { return };
    for mut fault in explain(stages, conflicts) {
        fault.message = format!("the grammar is not LL(1): {}", fault.message);
        let help = "without `%engine ll1`, the Earley engine takes this grammar as it is\n\
            if the next few tokens decide, a guard such as `&(NAME \"=\")` or `!\"else\"` settles it";
        faults.push(fault.help(help));
    }
}

/// `conflicts` are the first of each rule. The others of those rules are added.
fn explain(stages: Stages<'_>, conflicts: &[Conflict]) -> Vec<Fault> {
    let Stages { grammar, written, sets, .. } = stages;
    let samples = Samples::new(stages);
    // Recursive descent makes a loop of a rule that is its own first child.
    let corners = written.first_children(&sets.can_end, |state, edge| {
        edge.symbol.as_rule().is_none_or(|child| written.start(child) != state)
    });
    let (mut prefixes, mut faults) = (Prefixes::new(stages), Vec::new());
    for (index, first) in conflicts.iter().enumerate() {
        let tokens = stages.gated.map_or(first.tokens, |gated| {
            prefixes.sets.pool.of(gated.sets.pool.members(first.tokens).into_iter().map(|it| gated.base(it)))
        });
        let first = &Conflict { tokens, ..*first };
        let is_explained = index < EXPLAINED_RULES;
        let path = is_explained.then(|| graph::cycle_through(&corners, first.rule.0, |_| true)).flatten();
        let left_recursion = path.map(|path| format!("it is left recursive: {}", show_path(grammar, &path)));
        let mut found =
            if is_explained { prefixes.conflicts_like(first, grammar.has_context()) } else { Vec::new() };
        if found.is_empty() {
            found.push((*first, None));
        }
        for (conflict, reached) in found {
            let mut fault = error(grammar, &conflict, summarise(grammar, &prefixes.sets.pool, &conflict));
            if let Some(tokens) = reached {
                fault = with_example(fault, &samples, &tokens);
            }
            fault.notes.extend(left_recursion.clone());
            faults.push(fault);
        }
    }
    faults
}

fn error(grammar: &Grammar, conflict: &Conflict, message: String) -> Fault {
    let rule = grammar.rule(conflict.rule);
    let error = |span: Span| Fault::error("conflict", span, message).in_rule(&rule.name);
    let span = |index: usize| Some(grammar.alternative(conflict.alternatives[index]?).span);
    match (span(0), span(1)) {
        (Some(one), Some(other)) if one != other => {
            error(one.min(other)).related(one.max(other), "the other alternative")
        }
        (one, other) => error(one.or(other).unwrap_or(rule.name_span)),
    }
}

fn with_example(fault: Fault, samples: &Samples<'_>, tokens: &[TokenKind]) -> Fault {
    let (&next, before) = tokens.split_last().expect("it ends with the shared token");
    let (tokens, spelling) = match next {
        END => (before, "the end of the text"),
        _ => (tokens, &*samples.stages.grammar.token(next).spelling),
    };
    let between = if samples.has_extern(tokens) { " " } else { &samples.separators[0] };
    let position = match before {
        [] => "at the start".to_owned(),
        _ => format!("after {}", quoted(&samples.text(before, between).0)),
    };
    let note = format!("{position}, {spelling} does not tell which way to go");
    fault.example(samples.text(tokens, between).0).note(note)
}

fn summarise(grammar: &Grammar, pool: &Pool, Conflict { rule, alternatives, tokens }: &Conflict) -> String {
    const SHOWN: usize = 6;
    let rule = &grammar.rule(*rule).title;
    if *tokens == Set::EMPTY && *alternatives == [None; 2] {
        return format!("in `{rule}`, recursive descent would take too much code");
    } else if *tokens == Set::EMPTY {
        return format!("in `{rule}`, alternatives run side by side too long to be merged");
    }
    let tokens = grammar.spell(pool.members(*tokens));
    let more =
        if tokens.len() > SHOWN { format!(" and {} more", tokens.len() - SHOWN) } else { String::new() };
    let tokens = tokens[..tokens.len().min(SHOWN)].join(", ") + &more;
    let number = |index: usize| Some(grammar.alternative(alternatives[index]?).index + 1);
    let problem = match (number(0), number(1)) {
        (Some(one), Some(other)) if one != other => {
            format!("alternatives {} and {} can both go on with {tokens}", one.min(other), one.max(other))
        }
        (Some(one), Some(_)) => format!("alternative {one} can go on with {tokens} in two ways"),
        (Some(one), None) | (None, Some(one)) => {
            format!("{tokens} can both follow the rule and continue it, by alternative {one}")
        }
        (None, None) => format!("{tokens} can both continue the rule and follow it"),
    };
    format!("in `{rule}`, {problem}")
}
