//! Resolves the conflicts of one state as Bison does.
//!
//! The reductions meet the shift one by one, in the order of the file. Precedence drops one of the two, or both. Once the
//! shift is dropped, the later reductions have nothing to lose to. Of what is left, a shift wins, and otherwise the
//! earliest reduction. A GLR parser keeps it all.

use super::guide::{Actions, Conflict, Reduction, WHOLE};
use crate::grammar::operands::{Resolution, resolve};
use crate::grammar::{END, Expr, Grammar, Id, Symbol, TokenKind};
use crate::sets::{Pool, Set};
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

impl<'g> Resolver<'g> {
    pub fn new(grammar: &'g Grammar, pool: Pool) -> Self {
        let mut precedences = vec![None; grammar.token_count];
        for alternative in &grammar.alternatives {
            let Some(production) = &alternative.production else { continue };
            for (item, &precedence) in alternative.body.items().iter().zip(&production.symbols) {
                match *item {
                    _ if precedence.is_none() => {}
                    Expr::Symbol(Symbol::Token(token), _) => precedences[token.index()] = precedence,
                    Expr::Error => precedences[NO_MATCH.index()] = precedence,
                    _ => {}
                }
            }
        }
        let is_glr = grammar.productions().any(|production| production.is_glr);
        Self { grammar, precedences, pool, is_glr, conflicts: Vec::new() }
    }

    pub fn resolve(&mut self, mut state: Actions, contested: Set) -> Actions {
        let mut lost = vec![Vec::new(); state.reductions.len()];
        'tokens: for token in self.pool.members(contested) {
            let mut rivals = Vec::new();
            for (index, &(reduction, tokens)) in state.reductions.iter().enumerate() {
                if self.pool.contains(tokens, token) {
                    // A conflict with an alternative of another notation is not yacc's to settle.
                    let production = &self.grammar.alternative(reduction.alternative).production;
                    let Some(production) = production else { continue 'tokens };
                    rivals.push((index, reduction, production));
                }
            }
            let shift = state.shifts.binary_search_by_key(&token, |(token, _)| token.0);
            let (shifts, losers) = self.settle(TokenKind(token), shift.is_ok(), rivals);
            if let (Ok(shift), false) = (shift, shifts) {
                state.shifts.remove(shift);
            }
            for index in losers {
                lost[index].push(token);
            }
        }
        for ((_, tokens), lost) in state.reductions.iter_mut().zip(lost) {
            if !lost.is_empty() {
                let lost = self.pool.of(lost);
                *tokens = self.pool.difference(*tokens, lost);
            }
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
        rivals.sort_by_key(|&(_, it, production)| (!takes_end(it, production), production.order, it.part));
        let (mut losers, mut left, mut is_error) = (Vec::new(), Vec::new(), false);
        for &(index, Reduction { alternative, part }, production) in &rivals {
            let is_plain = part == WHOLE && rivals.len() == 1;
            self.conflicts.push(Conflict { alternative, token, is_plain });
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
        losers.extend_from_slice(left.get(kept..).unwrap_or_default());
        (shifts, losers)
    }
}
