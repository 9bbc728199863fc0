//! Resolves the conflicts of one state as Bison does.
//!
//! The reductions meet the shift one by one, in the order of the file. Precedence drops one of the two, or both. Once the
//! shift is dropped, the later reductions have nothing to lose to. Of what is left, a shift wins, and otherwise the
//! earliest reduction. A GLR parser keeps it all.

use super::guide::{Actions, Conflict, Guide, Reduction, WHOLE};
use crate::grammar::operands::{Resolution, resolve};
use crate::grammar::{END, Expr, Grammar, Id, Symbol, TokenKind};
use crate::sets::Set;
use crate::syntax::Precedence;
use earley_runtime::__private::NO_MATCH;

pub(super) fn token_precedences(grammar: &Grammar) -> Vec<Option<Precedence>> {
    let mut precedences = vec![None; grammar.token_count];
    for alternative in &grammar.alternatives {
        let Some(production) = &alternative.production else { continue };
        for (item, &precedence) in alternative.body.items().iter().zip(&production.symbols) {
            match (item, precedence) {
                (Expr::Symbol(Symbol::Token(token), _), Some(_)) => precedences[token.index()] = precedence,
                (Expr::Error, Some(_)) => precedences[NO_MATCH.index()] = precedence,
                _ => {}
            }
        }
    }
    precedences
}

impl Guide {
    pub(super) fn add_resolved(
        &mut self,
        grammar: &Grammar,
        precedences: &[Option<Precedence>],
        mut state: Actions,
        contested: Set,
    ) {
        // For each reduction, the tokens that it loses.
        let mut lost = vec![Vec::new(); state.reductions.len()];
        'tokens: for token in self.pool.members(contested).into_iter().map(TokenKind) {
            let mut rivals = Vec::new();
            for (index, &(Reduction { alternative, part }, tokens)) in state.reductions.iter().enumerate() {
                if self.pool.contains(tokens, token.0) {
                    // A conflict with an alternative of another notation is not yacc's to settle.
                    let Some(production) = &grammar.alternative(alternative).production else {
                        continue 'tokens;
                    };
                    // Where the end token is written, Bison shifts it.
                    let takes_end = token == END && production.ends_text && part == WHOLE;
                    rivals.push(((!takes_end, production.order, part), index, production));
                }
            }
            rivals.sort_unstable_by_key(|&(rank, index, _)| (rank, index));
            let shift = state.shifts.binary_search_by_key(&token, |&(token, _)| token);
            let (mut shifts, mut left, mut is_error) = (shift.is_ok(), Vec::new(), false);
            for &(_, index, production) in &rivals {
                let Reduction { alternative, part } = state.reductions[index].0;
                let is_plain = part == WHOLE && rivals.len() == 1;
                self.conflicts.push(Conflict { alternative, token, is_plain });
                let precedence = production.precedence.filter(|_| part == WHOLE && shifts);
                let resolution = resolve(precedence, precedences[token.index()]);
                shifts &= matches!(resolution, None | Some(Resolution::Shift));
                is_error |= resolution == Some(Resolution::Error);
                if resolution == Some(Resolution::Shift) {
                    lost[index].push(token.0)
                } else {
                    left.push(index)
                }
            }
            let kept = match () {
                () if is_error => 0,
                () if self.is_glr => left.len(),
                () => usize::from(!shifts),
            };
            left.iter().skip(kept).for_each(|&index| lost[index].push(token.0));
            if let (Ok(shift), false) = (shift, shifts) {
                state.shifts.remove(shift);
            }
        }
        for ((_, tokens), lost) in state.reductions.iter_mut().zip(lost) {
            if !lost.is_empty() {
                let lost = self.pool.of(lost);
                *tokens = self.pool.difference(*tokens, lost);
            }
        }
        self.states.push(state);
    }
}
