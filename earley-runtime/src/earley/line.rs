//! Drives the engine along a straight line of tokens.

use super::chart::Chart;
use super::frontier::Lookahead;
use crate::base::ids::END;
use crate::error::Error;
use crate::forest::Graph;
use crate::lexer::{Lexeme, Lexer, Scan};

pub(super) fn run(mut chart: Chart<'_>, mut lexer: Lexer<'_>, scan: Scan) -> Result<Option<Graph>, Error> {
    while read_token_and_close(&mut chart, &mut lexer, scan) {
        if let Some(accepted) = (lexer.current.token == END).then(|| chart.accepted()).flatten() {
            chart.work.steps += lexer.memo.read;
            return Ok(Some(chart.finish(&[accepted])));
        }
        take(&mut chart, lexer.current, lexer.text)?;
    }
    Ok(None)
}

/// Keeps the set just built, and starts the next from its items that take the token.
#[inline]
pub(super) fn take(chart: &mut Chart<'_>, lexeme: Lexeme, text: &str) -> Result<(), Error> {
    chart.keep(chart.tree.mark());
    chart.seeds.clear();
    chart.scan(chart.sets.last(), lexeme);
    chart.check_size(text, 0)
}

/// Builds the next set, with the next token as its lookahead. Tells whether it can take that.
///
/// The exact acceptable tokens are known only once the set is whole. So the lexer first gets a superset, and
/// the exact set is computed only if its choice leads nowhere.
fn read_token_and_close(chart: &mut Chart<'_>, lexer: &mut Lexer<'_>, scan: Scan) -> bool {
    let (before, position, size) = (lexer.current, chart.tree.mark(), chart.frontier.record.graph.size());
    chart.allow_after_seeds();
    scan(lexer, &chart.allowed);
    if chart.close(position, Lookahead::Token(lexer.current.token)) {
        return true;
    }

    chart.frontier.record.graph.truncate(size);
    chart.allow_exactly(position);
    lexer.back_to(before);
    lexer.scan(&chart.allowed);
    chart.close(position, Lookahead::Token(lexer.current.token))
}
