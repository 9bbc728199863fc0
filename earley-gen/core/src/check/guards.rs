//! Warns of flags that no guard tests, and of alternatives that their guards always rule out.

use crate::diagram::Diagrams;
use crate::fault::{Fault, Faults};
use crate::grammar::{Expr, Id};
use crate::stages::Stages;
use crate::syntax::Name;

pub fn guards(stages: Stages<'_>, flags: &[Name], faults: &mut Faults) {
    let Stages { grammar, lifted, gated, .. } = stages;
    let mut is_tested = vec![false; flags.len()];
    let items = grammar.guards.iter().map(|guard| &guard.item);
    for expr in items.chain(grammar.alternatives.iter().map(|alternative| &alternative.body)) {
        expr.visit(&mut |expr| {
            if let Expr::Flag(flag) = expr {
                is_tested[*flag as usize] = true;
            }
        });
    }
    for (Name { text, span }, _) in flags.iter().zip(is_tested).filter(|(_, is_tested)| !is_tested) {
        let fault = Fault::warning(
            "unused-flag",
            span.unwrap_or_default(),
            format!("no guard tests the flag `{text}`"),
        );
        faults.push(
            fault.about_token(text).help(format!(
                "write `&{text}` or `!{text}` where it should make a difference, or remove it"
            )),
        );
    }

    let Some(gated) = gated.filter(|_| !grammar.guards.is_empty()) else { return };
    let [before, after] = [lifted, &gated.diagrams].map(|it| ending(it, grammar.alternatives.len()));
    for rule in &grammar.rules {
        let ids = || rule.alternatives.clone().map(|id| id as usize);
        // A rule with no alternative left is only unused, because of a guard elsewhere.
        for id in ids().filter(|&id| before[id] && !after[id] && ids().any(|other| after[other])) {
            let message = format!("guards always rule out this alternative of `{}`", rule.name);
            let help = "check that each guard can hold before the item after it, and that a flag it needs is turned on";
            faults.push(
                Fault::warning("unreachable", grammar.alternatives[id].span, message)
                    .help(help)
                    .in_rule(&rule.name),
            );
        }
    }
}

/// For each alternative, whether a rule that some entry point leads to can end as it.
fn ending(diagrams: &Diagrams, alternatives: usize) -> Vec<bool> {
    let (mut can_end, mut is_used) = (vec![false; alternatives], diagrams.reachable());
    diagrams.entries.iter().for_each(|entry| is_used[entry.index()] = false);
    for state in diagrams.states.iter().filter(|state| is_used[state.rule.index()]) {
        state.accepts.iter().for_each(|accept| can_end[accept.alternative.index()] = true);
    }
    can_end
}
