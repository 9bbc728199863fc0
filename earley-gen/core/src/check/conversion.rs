//! Warns of what an imported grammar says, and its conversion to the `.earley` notation cannot.

use crate::automaton::yacc::{Conflict, Guide};
use crate::diagram;
use crate::fault::{Fault, Faults};
use crate::grammar::{Alternative, END, Grammar, Id, operands};
use crate::stages::Stages;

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
    let Some(guide) = written.and_then(|it| Guide::new(grammar, &it)) else { return };
    // For each rule, the first such conflict of its earliest alternative that has one.
    let mut first = vec![None; grammar.rules.len()];
    for &Conflict { alternative: id, token, is_plain } in &guide.conflicts {
        let alternative = grammar.alternative(id);
        let known = &mut first[alternative.rule.index()];
        if known.is_none_or(|(other, _)| id < other)
            && !(is_plain && operands::levels_choose(grammar, alternative, token))
        {
            *known = Some((id, token));
        }
    }
    for known in first {
        let Some((id, token)) = known else { continue };
        let alternative = grammar.alternative(id);
        let name = &grammar.rule(alternative.rule).name;
        let token = if token == END { "the end of the text" } else { &grammar.token(token).spelling };
        let message = format!("the conversion cannot say all that yacc chooses in `{name}`");
        let fault = Fault::warning("conversion", alternative.span, message).in_rule(name);
        let fault = fault.note(format!("this alternative has a conflict before {token}"));
        let help = "the conversion goes by its levels and `%prefer longest`, which may give other trees";
        faults.push(fault.help(help));
    }
}
