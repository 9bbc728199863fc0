//! Refuses the parts of the notation that plain rules over plain tokens cannot express.

use crate::faults::{error_in, refusal};
use earley_gen::{Error, Grammar};
use earley_gen_core::fault::Fault;
use earley_gen_core::grammar::{self, Expr, Guard};

/// For a `tool` that would otherwise answer for another language.
///
/// # Errors
/// One for each of guards, flags, a rule's own skips and layout that the grammar has, at its first use.
pub fn demand_plain(loaded: &Grammar, tool: &str) -> Result<(), Error> {
    let grammar = loaded.__stages().grammar;
    let first_guard = |is_wanted: &dyn Fn(&Guard) -> bool| {
        grammar.guards.iter().filter(|guard| is_wanted(guard)).map(|guard| guard.span).min()
    };
    let is_flag = |guard: &Guard| matches!(guard.item, Expr::Flag(_));
    let has_own_skips = |rule: &&grammar::Rule| rule.skips.is_some_and(|set| set > 0);
    let uses = [
        ("guards", first_guard(&|guard| !is_flag(guard))),
        ("flags", first_guard(&is_flag)),
        ("a rule's own skips", grammar.rules.iter().find(has_own_skips).map(|rule| rule.name_span)),
        ("`%layout`", grammar.layout.as_ref().map(|layout| layout.span)),
    ];
    let fault = |(addition, span): (&str, Option<_>)| {
        let fault = Fault::error("unsupported", span?, format!("`{tool}` cannot take {addition}"));
        Some(fault.note("it works on plain rules and tokens, which would have other sentences"))
    };
    let faults: Vec<Fault> = uses.into_iter().filter_map(fault).collect();
    if faults.is_empty() { Ok(()) } else { Err(error_in(loaded.__stages().source, faults)) }
}

/// For a `tool` that writes the grammar's tokens in the `.earley` notation.
pub(crate) fn demand_own_tokens(loaded: &Grammar, tool: &str) -> Result<(), Error> {
    let Some(lexer) = &loaded.__stages().grammar.standalone else { return Ok(()) };
    let message = format!("`{tool}` cannot write the rules of an ANTLR or lex lexer");
    let fault = Fault::error("unsupported", lexer.rules.first().map(|rule| rule.span), message);
    Err(refusal(loaded, fault.help("give it what `earley convert` prints")))
}
