//! Earley's recogniser, and the chart, which runs it to build the forest of a text.
//!
//! The recogniser is `frontier`, with `leo`. It is generic over how finished sets are stored (`sets`) and over what is
//! kept of derivations (`record`). The chart has a set for each position and keeps a forest. `prefix` interns its sets
//! and keeps nothing, and least-cost recovery keeps costs.
//!
//! Items are states of a rule's transition diagram. Predicted items are never made: a set records which
//! rules it predicts, and a rule's item appears once its first child is there. Empty rules are passed over
//! as by Aycock and Horspool (Practical Earley Parsing, 2002).

mod chart;
mod chart_sets;
mod effort;
mod frontier;
mod lattice;
mod leo;
mod line;
mod record;
mod sets;

use crate::base::ids::{RuleId, TokenKind};
use crate::budget::{Config, Work};
use crate::error::Error;
use crate::forest::Graph;
use crate::lexer::{Lexer, Scan};
use crate::tree::{Entry, leaves};
use alloc::{vec, vec::Vec};
pub(crate) use chart::Chart;
pub(crate) use frontier::{Completion, Context, Frontier, Item, Lookahead, Seed, Wait, predict};
pub(crate) use lattice::{Arc, arrive, close, depart, pass_alike, read_between};
pub(crate) use record::Record;
pub(crate) use sets::{SetId, Sets, StoredWait, Waiter};

/// The unfinished forest of the text, or `None` if it is no sentence.
pub(crate) fn run(
    config: Config<'_>,
    entry: u32,
    mut lexer: Lexer<'_>,
    scan: Scan,
    work: &mut Work,
) -> Result<Option<Graph>, Error> {
    let mut chart = Chart::new(config, lexer.text, work);
    chart.seed(entry);
    let accepted = if lexer.is_lattice() {
        read_between(lexer.first_position()..u32::MAX, &mut chart, &mut lexer)?
    } else {
        Vec::from_iter(line::read(&mut chart, &mut lexer, scan)?)
    };
    if accepted.is_empty() {
        return Ok(None);
    }
    let graph = chart.finish(&accepted);
    work.steps += lexer.memo.read + graph.size().links + graph.built.len();
    Ok(Some(graph))
}

/// The unfinished forest of `rule` over the text of `subtree`, which is one node with at least one token. The token
/// before it ends at the byte `start`, and `next` comes after it.
pub(crate) fn run_rule(
    config: Config<'_>,
    lexer: &mut Lexer<'_>,
    rule: RuleId,
    (start, subtree, next): (u32, &[Entry], TokenKind),
    work: &mut Work,
) -> Result<Graph, Error> {
    let mut chart = Chart::new(config, lexer.text, work);
    chart.goal = Some(rule);
    chart.tree.boundary(start, subtree[0].next_start());
    if lexer.is_lattice() {
        read_between(start..subtree[subtree.len() - 1].end, &mut chart, lexer)?;
    } else {
        for lexeme in leaves(subtree) {
            chart.close(Lookahead::Token(lexeme.token));
            line::take(&mut chart, lexeme, lexer.text)?;
        }
    }
    chart.close_before(Lookahead::Tokens(&vec![u32::MAX; chart.allowed.len()]), next);
    let accepted = chart.reached_goal().expect("the subtree is one reading");
    Ok(chart.finish(&[accepted]))
}
