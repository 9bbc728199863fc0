//! Feeds the chart one token after another, as a scanner reads them.

use super::chart::Chart;
use super::frontier::Lookahead;
use crate::base::bits;
use crate::base::ids::END;
use crate::error::Error;
use crate::forest::NodeId;
use crate::lexer::{Lexeme, Lexer, Scan};

/// Gives the children of the item that accepts the text, if it is a sentence.
pub(super) fn read(
    chart: &mut Chart<'_>,
    lexer: &mut Lexer<'_>,
    scan: Scan,
) -> Result<Option<NodeId>, Error> {
    while read_token_and_close(chart, lexer, scan) {
        if chart.config.rules.base(lexer.current.token) == END
            && let Some(accepted) = chart.accepted()
        {
            return Ok(Some(accepted));
        }
        take(chart, lexer.current, lexer.text)?;
    }
    Ok(None)
}

/// Keeps the set just built, and starts the next from its items that take the token.
#[inline(always)]
pub(super) fn take(chart: &mut Chart<'_>, lexeme: Lexeme, text: &str) -> Result<(), Error> {
    let set = chart.keep();
    chart.seeds.clear();
    chart.scan(set, lexeme);
    chart.check_size(text, 0)
}

/// Builds the next set, with the next token as its lookahead. Tells whether it can take that.
///
/// The exact acceptable tokens are known only once the set is whole. So the lexer first gets a superset, and
/// the exact set is computed only if its choice leads nowhere.
fn read_token_and_close(chart: &mut Chart<'_>, lexer: &mut Lexer<'_>, scan: Scan) -> bool {
    let (before, size) = (lexer.current, chart.frontier.record.graph.size());
    chart.allow_after_seeds();
    scan(lexer, &chart.allowed);
    if chart.close(Lookahead::Token(lexer.current.token)) {
        return true;
    }

    chart.frontier.record.graph.truncate(size);
    // With gates there is no one whole set, so the tokens that lead nowhere are taken out one at a time.
    while chart.config.rules.is_refined() {
        let winner = lexer.winner(&chart.allowed).filter(|token| bits::contains(&chart.allowed, token.0));
        let Some(token) = winner else { return false };
        if chart.close(Lookahead::Token(token)) {
            return token == lexer.current.token;
        }
        chart.frontier.record.graph.truncate(size);
        bits::remove(&mut chart.allowed, token.0);
        lexer.back_to(before);
        lexer.scan(&chart.allowed);
    }
    chart.allow_exactly();
    lexer.back_to(before);
    lexer.scan(&chart.allowed);
    chart.close(Lookahead::Token(lexer.current.token))
}
