//! Resolves the conflicts of one state as Bison does.
//!
//! The reductions meet the shift one by one, in the order of the file. Precedence drops one of the two, or both. Once the
//! shift is dropped, the later reductions have nothing to lose to. Of what is left, a shift wins, and otherwise the
//! earliest reduction. A GLR parser keeps it all.

use super::guide::{Actions, Conflict, Reduction, WHOLE};
use crate::grammar::operands::{Resolution, resolve};
use crate::grammar::{END, Expr, Grammar, Id, Symbol, TokenKind};
use crate::sets::{Pool, Set};
use crate::sort;
use crate::syntax::{Precedence, Production};
use earley_runtime::__private::NO_MATCH;

pub(super) struct Resolver<'g> {
    grammar: &'g Grammar,
    /// For each token.
    precedences: Vec<Option<Precedence>>,
    pub pool: Pool,
    pub is_glr: bool,
    pub conflicts: Vec<Conflict>,
}

/// The tokens on which a state has several actions.
pub(super) fn contested(
    pool: &mut Pool,
    shifted: impl Iterator<Item = TokenKind>,
    lookaheads: &[Set],
) -> Set {
    if lookaheads.is_empty() {
        return Set::EMPTY;
    }
    let (mut taken, mut contested) = (pool.of(shifted.map(|token| token.0)), Set::EMPTY);
    for &tokens in lookaheads {
        let both = pool.intersection(taken, tokens);
        (taken, contested) = (pool.union([taken, tokens]), pool.union([contested, both]));
    }
    contested
}

impl<'g> Resolver<'g> {
    pub fn new(grammar: &'g Grammar, pool: Pool) -> Self {
        let mut precedences = vec![None; grammar.token_count];
        for alternative in &grammar.alternatives {
            let symbols = alternative.production.iter().flat_map(|production| &production.symbols);
            for (item, &precedence) in
                alternative.body.items().iter().zip(symbols).filter(|it| it.1.is_some())
            {
                match *item {
                    Expr::Symbol(Symbol::Token(token), _) => precedences[token.index()] = precedence,
                    Expr::Error => precedences[NO_MATCH.index()] = precedence,
                    _ => {}
                }
            }
        }
        let is_glr = grammar.productions().any(|production| production.is_glr);
        Self { grammar, precedences, pool, is_glr, conflicts: Vec::new() }
    }

    pub fn resolve(&mut self, mut state: Actions) -> Actions {
        let lookaheads: Vec<Set> = state.reductions.iter().map(|&(_, tokens)| tokens).collect();
        let contested = contested(&mut self.pool, state.shifts.iter().map(|&(token, _)| token), &lookaheads);
        let mut lost = vec![Vec::new(); lookaheads.len()];
        for token in self.pool.members(contested).into_iter().map(TokenKind) {
            let rivals =
                (0..lookaheads.len()).filter(|&index| self.pool.contains(lookaheads[index], token.0));
            // A conflict with an alternative of another notation is not yacc's to settle.
            let rivals = rivals.map(|index| {
                let reduction = state.reductions[index].0;
                Some((index, reduction, self.grammar.alternative(reduction.alternative).production.as_ref()?))
            });
            let Some(rivals) = rivals.collect::<Option<Vec<_>>>() else { continue };
            let shift = state.shifts.binary_search_by_key(&token, |&(token, _)| token);
            let (shifts, losers) = self.settle(token, shift.is_ok(), rivals);
            if let (Ok(shift), false) = (shift, shifts) {
                state.shifts.remove(shift);
            }
            losers.into_iter().for_each(|index| lost[index].push(token.0));
        }
        for ((_, tokens), lost) in state.reductions.iter_mut().zip(lost).filter(|(_, lost)| !lost.is_empty())
        {
            let lost = self.pool.of(lost);
            *tokens = self.pool.difference(*tokens, lost);
        }
        state
    }

    /// Whether the shift is left, and the indexes of the reductions that are not.
    fn settle(
        &mut self,
        token: TokenKind,
        mut shifts: bool,
        mut rivals: Vec<(usize, Reduction, &Production)>,
    ) -> (bool, Vec<usize>) {
        // Where the end token is written, Bison shifts it.
        let takes_end =
            |it: Reduction, production: &Production| token == END && production.ends_text && it.part == WHOLE;
        sort::by_key(&mut rivals, |&(_, it, production)| {
            (!takes_end(it, production), production.order, it.part)
        });
        let (mut losers, mut left) = (Vec::new(), Vec::new());
        let mut is_error = false;
        for &(index, Reduction { alternative, part }, production) in &rivals {
            self.conflicts.push(Conflict {
                alternative,
                token,
                is_plain: part == WHOLE && rivals.len() == 1,
            });
            let precedence = production.precedence.filter(|_| part == WHOLE && shifts);
            let resolution = resolve(precedence, self.precedences[token.index()]);
            shifts &= matches!(resolution, None | Some(Resolution::Shift));
            is_error |= resolution == Some(Resolution::Error);
            if resolution == Some(Resolution::Shift) { &mut losers } else { &mut left }.push(index);
        }
        let kept = match () {
            () if is_error => 0,
            () if self.is_glr => left.len(),
            () => usize::from(!shifts),
        };
        losers.extend(left.into_iter().skip(kept));
        (shifts, losers)
    }
}
