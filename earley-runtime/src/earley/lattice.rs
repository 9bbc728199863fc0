//! Feeds the chart a lattice: all tokens that match in a scannerless text, which may overlap.
//!
//! There is a set wherever some token ends, and sets are built in the order of the text.

use super::SetId;
use super::chart::Chart;
use super::frontier::Lookahead;
use crate::base::bits;
use crate::base::ids::{END, TokenKind};
use crate::error::Error;
use crate::forest::NodeId;
use crate::lexer::{Lexeme, Lexer};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::{cmp::Reverse, ops::Range};

/// A token that has matched and is not yet scanned: its end, its start, its kind and the set before it.
pub(crate) type Arc = Reverse<(u32, u32, TokenKind, SetId)>;

/// Reads this span of bytes, until the seeds stand at its end or no token is left. Gives the children of each item that
/// accepted the whole text.
pub(crate) fn read_between(
    Range { start: mut at, end: stop }: Range<u32>,
    chart: &mut Chart<'_>,
    lexer: &mut Lexer<'_>,
) -> Result<Vec<NodeId>, Error> {
    let (mut arcs, mut accepted, mut found) = (BinaryHeap::<Arc>::new(), Vec::new(), Vec::new());
    let (mut tokens, mut taken) = (vec![0; chart.allowed.len()], Vec::new());
    while at < stop {
        chart.allow_after_seeds();
        lexer.every_token(at, &chart.allowed, &mut found);
        for alike in found.chunk_by(|one, other| pass_alike(lexer, one, other)) {
            if close(chart, alike, &mut tokens) {
                accepted.extend(chart.accepted());
                let goes_on = |lexeme: &&Lexeme| {
                    chart.config.rules.base(lexeme.token) != END
                        && lexeme.end <= stop
                        && (alike.len() == 1 || chart.can_take(lexeme.token))
                };
                taken.clear();
                taken.extend(alike.iter().filter(goes_on));
                depart(chart, at, &taken, &mut arcs);
            }
        }
        chart.check_size(lexer.text, arcs.len())?;
        let Some(end) = arrive(chart, &mut arcs) else { break };
        at = end;
    }
    Ok(accepted)
}

/// Whether two tokens at one position pass the same gates, and so can share a set. Only their gaps can differ.
pub(crate) fn pass_alike(lexer: &Lexer<'_>, one: &Lexeme, other: &Lexeme) -> bool {
    lexer.context.is_none_or(|(context, _)| context.class_of(one.token) == context.class_of(other.token))
}

/// Builds the next set with the tokens `found` as its lookahead. `tokens` is room for a bit set.
pub(crate) fn close(chart: &mut Chart<'_>, found: &[Lexeme], tokens: &mut [u32]) -> bool {
    if let [only] = found {
        return chart.close(Lookahead::Token(only.token));
    }
    tokens.fill(0);
    found.iter().for_each(|lexeme| bits::insert(tokens, chart.config.rules.base(lexeme.token).0));
    chart.close_before(Lookahead::Tokens(tokens), found[0].token)
}

/// Keeps the set just built, which follows the byte `last_end`, and starts an arc for each of the tokens `found`.
pub(crate) fn depart(chart: &mut Chart<'_>, last_end: u32, found: &[Lexeme], arcs: &mut BinaryHeap<Arc>) {
    let start = found.first().map_or(last_end, |first| first.start);
    chart.frontier.record.graph.has_uneven_starts |= found.iter().any(|lexeme| lexeme.start != start);
    let set = chart.keep();
    chart.tree.boundary(last_end, start);
    arcs.extend(found.iter().map(|lexeme| Reverse((lexeme.end, lexeme.start, lexeme.token, set))));
}

/// Scans the tokens that end first, among those that some item takes, and gives their end. If there are none,
/// the seeds stay as they were.
pub(crate) fn arrive(chart: &mut Chart<'_>, arcs: &mut BinaryHeap<Arc>) -> Option<u32> {
    let old = chart.seeds.len();
    loop {
        let Reverse((end, start, token, set)) = arcs.pop()?;
        chart.scan(set, Lexeme { token, start, end });
        if chart.seeds.len() > old && arcs.peek().is_none_or(|&Reverse((next, ..))| next > end) {
            chart.seeds.drain(..old);
            return Some(end);
        }
    }
}
