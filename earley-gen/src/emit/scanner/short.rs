//! A table of the tokens of one byte, which are half of most texts.
//!
//! A parser that is code tries them itself, in its [readers](crate::emit::readers). One that runs from tables has the
//! scanner look them up, before that sets out on its general way.

use crate::emit::{Emitter, number};
use crate::grammar::Id;
use crate::tables::lexer::DEAD;
use earley_runtime::__private::{NO_MATCH, scanning::BEFORE_WORD};
use proc_macro2::TokenStream;
use quote::quote;

/// The array that `scan_short` takes in the mode with this `start`, if that would pay.
pub(super) fn table(emitter: &Emitter<'_>, start: u32) -> Option<TokenStream> {
    let (grammar, lexer, context) = (emitter.grammar, emitter.modes.automaton(), emitter.context?);
    let entry = |first: char| {
        let state = lexer.step(start, first);
        let token = emitter.sole_match(state).filter(|token| token.index() < grammar.token_count)?;
        let refined = context.sure_refinement(grammar, token, None)?.0;
        if lexer.row(state).iter().all(|&next| next == DEAD) {
            return Some(refined);
        }
        let is_other = |next: char| !next.is_ascii_alphabetic() && next != ' ';
        (' '..='z')
            .all(|next| is_other(next) || lexer.step(state, next) == DEAD)
            .then_some(refined | BEFORE_WORD)
    };
    let (mut entries, mut found) = (Vec::new(), 0);
    for entry in ('\0'..='\x7f').map(entry) {
        found += usize::from(entry.is_some_and(|entry| entry != NO_MATCH.0));
        entries.push(number(entry.unwrap_or(NO_MATCH.0)));
    }
    (grammar.layout.is_none() && found > 4).then(|| quote!(::earley_runtime::__array![#(#entries)*]))
}
