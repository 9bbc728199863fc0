//! Drives the engine through a graph of tokens, as a scannerless grammar sees a text.
//!
//! There is a set wherever some token ends, and sets are built in the order of the text. While one token alone
//! matches and none is under way, the graph is a straight line, and the stack can take it.

use super::chart::{Chart, first_item};
use super::frontier::Lookahead;
use super::probe::Probe;
use super::stack::{Halt, Stack};
use super::{Mode, Outcome, SetId, Work};
use crate::bits;
use crate::error::Error;
use crate::ids::{END, NO_MATCH, StateId, TokenKind};
use crate::lexer::{Lexeme, Lexer};
use crate::parser::Input;
use crate::tables::Tables;
use crate::tree::Builder;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// A token that has matched and is not yet scanned: its end, its start, its kind and the set before it.
type Arc = Reverse<(u32, u32, TokenKind, SetId)>;

pub(super) fn run(
    input: &Input<'_>,
    start: StateId,
    mut tree: Builder,
    mode: Mode,
    work: &mut Work,
) -> Result<Outcome, Error> {
    let tables = &input.program.tables;
    let (mut lexer, mut stack, mut found) = (input.lexer, Stack::default(), Vec::new());
    let halt = match mode {
        Mode::ChartOnly => Halt::NoProgress,
        Mode::StackAndChart => {
            let allowed = tables.rules.token_set(tables.rules.state_lookahead.at(start));
            sole_token(tables, &mut lexer, allowed, Probe::new(tables, &[], 0, start.0), &mut found);
            run_stack(tables, &mut stack, &mut lexer, &mut tree, start, &mut found)
        }
    };
    if halt == Halt::Accepted {
        return Ok(Outcome::Tree(tree.entries));
    }

    let mut chart = Chart::new(&tables.rules, tree, work);
    let mut at = input.lexer.current.end;
    if halt == Halt::Paused {
        chart.take_over(&stack, first_item(start), lexer.current.token);
        chart.scan(chart.sets.last(), lexer.current);
        at = lexer.current.end;
    } else {
        chart.seed(start);
    }
    let (mut arcs, mut accepted) = (BinaryHeap::<Arc>::new(), Vec::new());
    let mut tokens = vec![0; chart.allowed.len()];
    loop {
        let position = chart.tree.mark();
        chart.allow_after_seeds();
        let after_skips = tables.lexer.every_token(lexer.text, at as usize, &chart.allowed, &mut found);
        chart.tree.boundary(at, found.last().map_or(at, |lexeme| lexeme.start));
        if chart.close(position, lookahead(&found, &mut tokens)) {
            accepted.extend(chart.accepted());
            let is_alone = found.len() == 1;
            found.retain(|lexeme| lexeme.token != END && (is_alone || chart.can_take(lexeme.token)));
            let is_line =
                mode == Mode::StackAndChart && arcs.is_empty() && found.len() == 1 && accepted.is_empty();
            let paused = chart.sole_item().filter(|_| is_line).filter(|item| {
                lexer.current = found[0];
                let halt = run_stack(tables, &mut stack, &mut lexer, &mut chart.tree, item.state, &mut found);
                found.clear();
                found.push(lexer.current);
                halt == Halt::Paused
            });
            match paused {
                Some(item) => chart.take_over(&stack, item, lexer.current.token),
                None => chart.keep(position),
            }
            arcs.extend(
                found
                    .iter()
                    .map(|lexeme| Reverse((lexeme.end, lexeme.start, lexeme.token, chart.sets.last()))),
            );
        }
        chart.check_size(lexer.text, arcs.len())?;
        match arrive(&mut chart, &mut arcs) {
            Some(end) => at = end,
            None if accepted.is_empty() => {
                chart.allow_exactly(position);
                lexer.found(
                    if after_skips == lexer.text.len() { END } else { NO_MATCH },
                    after_skips,
                    after_skips,
                );
                return Err(Error::unexpected(tables, &lexer, at, &chart.allowed));
            }
            None => return Ok(Outcome::Forest(chart.finish(&accepted))),
        }
    }
}

fn lookahead<'t>(found: &[Lexeme], tokens: &'t mut [u32]) -> Lookahead<'t> {
    if let [only] = found {
        return Lookahead::Token(only.token);
    }
    tokens.fill(0);
    found.iter().for_each(|lexeme| bits::insert(tokens, lexeme.token.0));
    Lookahead::Tokens(tokens)
}

/// Scans the tokens that end first, among those that some item takes, and gives their end. If there are none,
/// the seeds stay as they were.
fn arrive(chart: &mut Chart<'_>, arcs: &mut BinaryHeap<Arc>) -> Option<u32> {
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

fn run_stack(
    tables: &Tables,
    stack: &mut Stack,
    lexer: &mut Lexer<'_>,
    tree: &mut Builder,
    state: StateId,
    found: &mut Vec<Lexeme>,
) -> Halt {
    stack.run(tables, lexer, tree, state, |lexer, allowed, probe| {
        sole_token(tables, lexer, allowed, probe, found)
    })
}

/// Reads the next token if just one can come next. Otherwise the stack sees no match, and stops.
#[inline]
fn sole_token(
    tables: &Tables,
    lexer: &mut Lexer<'_>,
    allowed: &[u32],
    probe: Probe<'_>,
    found: &mut Vec<Lexeme>,
) {
    tables.lexer.every_token(lexer.text, lexer.position(), allowed, found);
    if found.len() > 1 {
        found.retain(|lexeme| !probe.rules_out(lexeme.token));
    }
    lexer.current = if let [only] = found[..] { only } else { Lexeme { token: NO_MATCH, ..lexer.current } };
}
