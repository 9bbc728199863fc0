//! The lexer's part in guards, layout and a rule's own skips.
//!
//! All three end up in the stream of tokens. Layout adds tokens to it. Guards and skips *refine* a token, by what they
//! find before it and after it, and the rules' gates are sets of refined tokens. So the engines know none of this.
//!
//! A set that a parser allows holds refined tokens, and also the tokens that they refine. If it holds any skips, it holds
//! all that can come before its tokens.

mod blocks;
mod explain;
mod gaps;
mod given;
mod lattice;
mod layout;
mod probes;
mod repairs;
mod scan;
mod scanned;

use crate::lexer::{ContextCode, Lexer};
use crate::tables::ContextTables;
pub(crate) use explain::{gap_kind, listed};

impl ContextCode {
    pub(crate) const LINKED: &Self = &Self {
        scan: |lexer, allowed| lexer.scan_by_tables(allowed),
        winner: |lexer, allowed| lexer.winner_in_context(allowed),
        every_token: |lexer, at, allowed, found| lexer.every_refined_token(at, allowed, found),
        skim: |lexer, tokens| lexer.skim_layout(tokens),
        explain: |lexer, position, found, expected| lexer.explain(position, found, expected),
    };
}

impl<'a> Lexer<'a> {
    fn context_tables(&self) -> &'a ContextTables {
        self.context.expect("only a grammar with these tables gets here").0
    }
}
