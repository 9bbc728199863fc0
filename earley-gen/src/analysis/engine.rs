//! Which engine a grammar gets, and why.

use super::descent::{Conflict, plan};
use super::{Lookahead, Plan, is_ll1_as_written};
use crate::diagnostic::{Fault, Faults};
use crate::diagram::Diagrams;
use crate::grammar::Grammar;
use crate::sets::Set;
use crate::syntax::Engine;

/// The plan of recursive descent, unless the grammar needs or demands the Earley engine; and the reason.
pub(crate) fn choose_engine(
    grammar: &Grammar,
    written: &Diagrams,
    sets: &mut Lookahead,
    faults: &mut Faults,
) -> (Option<Plan>, String) {
    if grammar.engine == Some(Engine::Earley) {
        return (None, "it is demanded".into());
    }
    if grammar.is_scannerless {
        if grammar.engine == Some(Engine::Ll1) {
            faults.push(Fault::error(
                "conflict",
                None,
                "a scannerless grammar needs the Earley engine, not LL(1)",
            ));
        }
        return (None, "the grammar is scannerless".into());
    }
    let conflicts = match plan(grammar, written, sets) {
        Ok(plan) if is_ll1_as_written(written, sets) => {
            return (Some(plan), "selection sets are disjoint".into());
        }
        Ok(plan) => {
            let reason = "one token decides each step, once common prefixes are merged, and left recursion and precedence are loops";
            return (Some(plan), reason.into());
        }
        Err(conflicts) => conflicts,
    };
    if grammar.engine == Some(Engine::Ll1) {
        conflicts.iter().for_each(|conflict| faults.push(fault(grammar, sets, conflict)));
    }
    (None, describe(grammar, sets, &conflicts[0]))
}

fn describe(
    grammar: &Grammar,
    sets: &Lookahead,
    Conflict { rule, alternatives, tokens }: &Conflict,
) -> String {
    const SHOWN: usize = 6;
    let rule = &grammar.rule(*rule).title;
    if *tokens == Set::EMPTY {
        return format!("in `{rule}`, alternatives run side by side too long to be merged");
    }
    let tokens = grammar.spell(sets.pool.members(*tokens));
    let more =
        if tokens.len() > SHOWN { format!(" and {} more", tokens.len() - SHOWN) } else { String::new() };
    let tokens = tokens[..tokens.len().min(SHOWN)].join(", ") + &more;
    let mut numbers: Vec<u32> =
        alternatives.iter().flatten().map(|&id| grammar.alternative(id).index + 1).collect();
    numbers.sort_unstable();
    match numbers[..] {
        [one, other] if one != other => {
            format!("in `{rule}`, alternatives {one} and {other} can both go on with {tokens}")
        }
        [one, _] => format!("in `{rule}`, alternative {one} can go on with {tokens} in two ways"),
        _ => format!("in `{rule}`, {tokens} can both continue the rule and follow it"),
    }
}

fn fault(grammar: &Grammar, sets: &Lookahead, conflict: &Conflict) -> Fault {
    let rule = grammar.rule(conflict.rule);
    let mut spans: Vec<_> =
        conflict.alternatives.iter().flatten().map(|&id| grammar.alternative(id).span).collect();
    spans.sort_unstable();
    spans.dedup();
    let message = format!("the grammar is not LL(1): {}", describe(grammar, sets, conflict));
    let fault = Fault::error("conflict", spans.first().copied().unwrap_or(rule.name_span), message);
    let fault = spans.iter().skip(1).fold(fault, |fault, &span| fault.related(span, "the other alternative"));
    fault.help("without `%engine ll1`, the Earley engine takes this grammar as it is").in_rule(&rule.name)
}
