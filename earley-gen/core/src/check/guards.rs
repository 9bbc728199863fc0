//! Warns of flags that no guard tests, and of alternatives that their guards always rule out.

use super::{Outline, visit_all};
use crate::diagram::Diagrams;
use crate::fault::{Fault, Faults};
use crate::grammar::{Expr, Grammar, Id};
use crate::stages::Stages;
use crate::syntax::Name;

pub fn guards(Stages { grammar, lifted, gated, .. }: Stages<'_>, outline: &Outline, faults: &mut Faults) {
    let mut is_tested = vec![false; outline.flags.len()];
    visit_all(grammar, &mut |expr| {
        if let Expr::Flag(flag) = expr {
            is_tested[*flag as usize] = true;
        }
    });
    for (index, Name { text, span }) in outline.flags.iter().enumerate() {
        if !is_tested[index] {
            let message = format!("no guard tests the flag `{text}`");
            let help =
                format!("write `&{text}` or `!{text}` where it should make a difference, or remove it");
            let fault = Fault::warning("unused-flag", span.unwrap_or_default(), message);
            faults.push(fault.about_token(text).help(help));
        }
    }

    let Some(gated) = gated.filter(|_| !grammar.guards.is_empty()) else { return };
    let (before, after) = (ending(grammar, lifted), ending(grammar, &gated.diagrams));
    for rule in &grammar.rules {
        let ids = rule.alternatives.start as usize..rule.alternatives.end as usize;
        // A rule with no alternative left is only unused, because of a guard elsewhere.
        let is_used = after[ids.clone()].contains(&true);
        for id in ids.filter(|&id| is_used && before[id] && !after[id]) {
            let message = format!("guards always rule out this alternative of `{}`", rule.name);
            let help = "check that each guard can hold before the item after it, and that a flag it needs is turned on";
            let fault = Fault::warning("unreachable", grammar.alternatives[id].span, message);
            faults.push(fault.help(help).in_rule(&rule.name));
        }
    }
}

/// For each alternative, whether a rule that some entry point leads to can end as it.
fn ending(grammar: &Grammar, diagrams: &Diagrams) -> Vec<bool> {
    let (mut can_end, mut is_used) = (vec![false; grammar.alternatives.len()], diagrams.reachable());
    diagrams.entries.iter().for_each(|entry| is_used[entry.index()] = false);
    for state in diagrams.states.iter().filter(|state| is_used[state.rule.index()]) {
        state.accepts.iter().for_each(|accept| can_end[accept.alternative.index()] = true);
    }
    can_end
}
