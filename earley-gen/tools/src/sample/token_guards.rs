//! Tries the guards that end a token's definition on the text that is about to follow it.

use super::gaps::kind_of;
use earley_gen::Stages;
use earley_gen_core::context::{Branch, Context, Subject};
use earley_gen_core::grammar::{END, Id};
use earley_gen_core::tables::lexer::{Automaton, DEAD, START};
use earley_runtime::__private::gap_kinds::LINE;
use earley_runtime::TokenKind;

/// What a probe finds depends on text that is not written yet.
struct Unknown;

/// Whether the guards of `token` are sure to fail before `gap` and then `next`, the text of the next token.
pub(super) fn fail_before(stages: Stages<'_>, token: TokenKind, gap: &str, next: &str) -> bool {
    let Some(context) = stages.context() else { return false };
    let mut branch = context.token_guards[token.index()];
    while let Branch::Decision(index) = branch {
        let decision = context.decisions[index as usize];
        let Ok(end) = end_of(context, stages.lexer, decision.probe, gap, next) else { return false };
        branch = decision.branches[usize::from(end.is_some())];
    }
    branch == Branch::Result(0)
}

/// After how many characters the subject of a probe ends, if it is there. The recursion is no deeper than a guard is
/// long.
fn end_of(
    context: &Context,
    lexer: &Automaton,
    probe: u32,
    gap: &str,
    next: &str,
) -> Result<Option<usize>, Unknown> {
    let probe = context.tests.probes[probe as usize];
    let Some(start) = probe.after.map_or(Ok(Some(0)), |after| end_of(context, lexer, after, gap, next))?
    else {
        return Ok(None);
    };
    let token = match probe.subject {
        Subject::Token(token) if token != END => token,
        _ if start > 0 => return Err(Unknown),
        Subject::Token(_) => return Ok(None),
        Subject::Space => return Ok((!gap.is_empty()).then_some(0)),
        Subject::Newline => return Ok((kind_of(gap) == LINE).then_some(0)),
    };
    let (mut state, mut end) = (START, None);
    for (at, character) in gap.chars().chain(next.chars()).enumerate().skip(start) {
        state = lexer.step(state, character);
        if state == DEAD {
            return Ok(end);
        }
        let state = &lexer.states[state as usize];
        if state.accepts.contains(&token) {
            end = Some(at + 1);
        } else if lexer.pool.contains(state.voids, token.0) {
            end = None;
        }
    }
    let can_match =
        lexer.states[state as usize].alive.is_none_or(|alive| lexer.pool.contains(alive, token.0));
    if end.is_none() && can_match { Err(Unknown) } else { Ok(end) }
}
