//! Drives the engine through a graph of tokens, as a scannerless grammar sees a text.
//!
//! There is a set wherever some token ends, and sets are built in the order of the text. While one token alone
//! matches and none is under way, the graph is a straight line, and the stack can take it.

use super::chart::{Chart, first_item};
use super::frontier::Lookahead;
use super::probe::Probe;
use super::stack::{Halt, Stack, Tokens};
use super::{Mode, Outcome, SetId, Work, stretch};
use crate::bits;
use crate::error::Error;
use crate::ids::{END, NO_MATCH, StateId, TokenKind};
use crate::input::Input;
use crate::lexer::{Lexeme, Lexer};
use crate::tables::Tables;
use crate::tree::Builder;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// A token that has matched and is not yet scanned: its end, its start, its kind and the set before it.
pub(super) type Arc = Reverse<(u32, u32, TokenKind, SetId)>;

pub(super) fn run(
    input: &Input<'_>,
    start: StateId,
    mut tree: Builder,
    mode: Mode,
    work: &mut Work,
) -> Result<Outcome, Error> {
    let tables = &input.program.tables;
    let (mut lexer, mut stack) = (input.lexer.clone(), Stack::new(input.budget.entries(input.lexer.text)));
    let mut matches = Matches { tables, found: Vec::new() };
    let halt = match mode {
        Mode::ChartOnly => Halt::NoProgress,
        Mode::StackAndChart => stack.start(tables, &mut lexer, &mut tree, start, &mut matches),
    };
    if halt == Halt::Accepted {
        work.steps += lexer.memo.read;
        return Ok(Outcome::Tree(tree.entries));
    }

    let mut chart = Chart::new(&tables.rules, tree, input.budget, work);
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
        let (position, found) = (chart.tree.mark(), &mut matches.found);
        chart.allow_after_seeds();
        tables.lexer.every_token(lexer.text, at as usize, &chart.allowed, found, &mut lexer.memo);
        if chart.close(position, lookahead(found, &mut tokens)) {
            accepted.extend(chart.accepted());
            let is_alone = found.len() == 1;
            found.retain(|lexeme| lexeme.token != END && (is_alone || chart.can_take(lexeme.token)));
            chart.tree.boundary(at, found.first().map_or(at, |lexeme| lexeme.start));
            let is_line =
                mode == Mode::StackAndChart && arcs.is_empty() && found.len() == 1 && accepted.is_empty();
            let paused = chart.sole_item().filter(|_| is_line).filter(|item| {
                lexer.current = matches.found[0];
                let halt = stack.run(tables, &mut lexer, &mut chart.tree, item.state, &mut matches);
                matches.found.clear();
                matches.found.push(lexer.current);
                halt == Halt::Paused
            });
            match paused {
                Some(item) => chart.take_over(&stack, item, lexer.current.token),
                None => chart.keep(position),
            }
            arcs.extend(
                matches
                    .found
                    .iter()
                    .map(|lexeme| Reverse((lexeme.end, lexeme.start, lexeme.token, chart.sets.last()))),
            );
        }
        chart.check_size(lexer.text, arcs.len())?;
        match arrive(&mut chart, &mut arcs) {
            Some(end) => at = end,
            None if accepted.is_empty() => return Ok(Outcome::Rejected),
            None => {
                chart.work.steps += lexer.memo.read;
                return Ok(Outcome::Forest(chart.finish(&accepted)));
            }
        }
    }
}

pub(super) fn lookahead<'t>(found: &[Lexeme], tokens: &'t mut [u32]) -> Lookahead<'t> {
    if let [only] = found {
        return Lookahead::Token(only.token);
    }
    tokens.fill(0);
    found.iter().for_each(|lexeme| bits::insert(tokens, lexeme.token.0));
    Lookahead::Tokens(tokens)
}

/// Scans the tokens that end first, among those that some item takes, and gives their end. If there are none,
/// the seeds stay as they were.
pub(super) fn arrive(chart: &mut Chart<'_>, arcs: &mut BinaryHeap<Arc>) -> Option<u32> {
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

/// The tokens that match at one place.
struct Matches<'a> {
    tables: &'a Tables,
    found: Vec<Lexeme>,
}

impl Tokens for Matches<'_> {
    /// Unless just one token can come next, the stack sees no match, and stops.
    #[inline]
    fn read(&mut self, lexer: &mut Lexer<'_>, allowed: &[u32], probe: Probe<'_>) {
        self.tables.lexer.every_token(
            lexer.text,
            lexer.position(),
            allowed,
            &mut self.found,
            &mut lexer.memo,
        );
        if self.found.len() > 1 {
            self.found.retain(|lexeme| !probe.rules_out(lexeme.token));
        }
        lexer.current =
            if let [only] = self.found[..] { only } else { Lexeme { token: NO_MATCH, ..lexer.current } };
    }

    #[inline]
    fn read_stretch(&self, state: u32, lexer: &mut Lexer<'_>, tree: &mut Builder) -> Option<u32> {
        stretch::read(self.tables, state, lexer, tree)
    }
}
