//! Warns of what an imported grammar says, and its conversion to the `.earley` notation cannot.

use crate::automaton::yacc::{Conflict, Guide};
use crate::diagram;
use crate::fault::{Fault, Faults};
use crate::grammar::{Alternative, END, Grammar, operands};
use crate::sort;
use crate::stages::Stages;
use std::collections::HashSet;

pub fn conversion(Stages { grammar, program, .. }: Stages<'_>, faults: &mut Faults) {
    if let Some(Alternative { rule, span, .. }) =
        grammar.alternatives.iter().find(|it| it.probability.is_some())
    {
        let fault = Fault::warning("conversion", *span, "the conversion has no probabilities");
        let note = "`parse` then refuses a text that has several readings; `Forest::best` can pick one";
        faults.push(fault.note(note).in_rule(&grammar.rule(*rule).name));
    }
    if program.tables.resolved.is_some() || !grammar.families.is_empty() {
        choices_of_yacc(grammar, faults);
    }
}

/// Warns once for each rule that has a conflict which its levels do not settle.
fn choices_of_yacc(grammar: &Grammar, faults: &mut Faults) {
    let written = diagram::with_mistakes(grammar, &mut Faults::default()).ok();
    let mut conflicts =
        written.and_then(|it| Guide::new(grammar, &it)).map_or_else(Vec::new, |it| it.conflicts);
    sort::by_key(&mut conflicts, |conflict| conflict.alternative);
    let mut warned = HashSet::new();
    for Conflict { alternative, token, is_plain } in conflicts {
        let alternative = grammar.alternative(alternative);
        if warned.contains(&alternative.rule)
            || is_plain && operands::levels_choose(grammar, alternative, token)
        {
            continue;
        }
        warned.insert(alternative.rule);
        let name = &grammar.rule(alternative.rule).name;
        let token =
            if token == END { "the end of the text" } else { &grammar.tokens[token.0 as usize].spelling };
        let message = format!("the conversion cannot say all that yacc chooses in `{name}`");
        let fault = Fault::warning("conversion", alternative.span, message).in_rule(name);
        let fault = fault.note(format!("this alternative has a conflict before {token}"));
        faults.push(
            fault.help("the conversion goes by its levels and `%prefer longest`, which may give other trees"),
        );
    }
}
