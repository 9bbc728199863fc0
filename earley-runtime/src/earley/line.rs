//! Drives the engine along a straight line of tokens.

use super::chart::{Chart, first_item};
use super::frontier::Lookahead;
use super::probe::Probe;
use super::stack::{Halt, Stack, Tokens};
use super::{Mode, Outcome, Work};
use crate::error::Error;
use crate::ids::{END, StateId};
use crate::input::Input;
use crate::lexer::{Lexer, Scan};
use crate::tree::Builder;

pub(super) fn run(
    input: &Input<'_>,
    start: StateId,
    mut tree: Builder,
    mode: Mode,
    work: &mut Work,
) -> Result<Outcome, Error> {
    let tables = &input.program.tables;
    let scan = input.program.code.scan.filter(|_| !input.lexer.has_given_tokens());
    let mut scan: Scan = scan.unwrap_or(|lexer, allowed| lexer.scan(allowed));
    let (mut lexer, mut stack) = (input.lexer.clone(), Stack::new(input.budget.entries(input.lexer.text)));
    let halt = match mode {
        Mode::ChartOnly => Halt::NoProgress,
        Mode::StackAndChart => stack.start(tables, &mut lexer, &mut tree, start, &mut scan),
    };
    if halt == Halt::Accepted {
        work.steps += lexer.memo.read;
        return Ok(Outcome::Tree(tree.entries));
    }

    let mut chart = Chart::new(&tables.rules, tree, input.budget, work);
    if halt == Halt::Paused {
        chart.take_over(&stack, first_item(start), lexer.current.token);
        chart.scan(chart.sets.last(), lexer.current);
    } else {
        lexer = input.lexer.clone();
        chart.seed(start);
    }
    loop {
        if !read_token_and_close(&mut chart, &mut lexer, scan) {
            return Ok(Outcome::Rejected);
        }
        if let Some(accepted) = (lexer.current.token == END).then(|| chart.accepted()).flatten() {
            chart.work.steps += lexer.memo.read;
            return Ok(Outcome::Forest(chart.finish(&[accepted])));
        }
        match chart.sole_item().filter(|_| mode == Mode::StackAndChart) {
            Some(item)
                if stack.run(tables, &mut lexer, &mut chart.tree, item.state, &mut scan) == Halt::Paused =>
            {
                chart.take_over(&stack, item, lexer.current.token);
            }
            _ => chart.keep(chart.tree.mark()),
        }
        chart.seeds.clear();
        chart.scan(chart.sets.last(), lexer.current);
        chart.check_size(lexer.text, 0)?;
    }
}

/// Builds the next set, with the next token as its lookahead. Tells whether it can take that.
///
/// The exact acceptable tokens are known only once the set is whole. So the lexer first gets a superset, and
/// the exact set is computed only if its choice leads nowhere.
fn read_token_and_close(chart: &mut Chart<'_>, lexer: &mut Lexer<'_>, scan: Scan) -> bool {
    let (before, position, size) = (lexer.current, chart.tree.mark(), chart.frontier.graph.size());
    chart.allow_after_seeds();
    scan(lexer, &chart.allowed);
    if chart.close(position, Lookahead::Token(lexer.current.token)) {
        return true;
    }

    chart.frontier.graph.truncate(size);
    chart.allow_exactly(position);
    lexer.back_to(before);
    lexer.scan(&chart.allowed);
    chart.close(position, Lookahead::Token(lexer.current.token))
}

impl Tokens for Scan {
    #[inline]
    fn read(&mut self, lexer: &mut Lexer<'_>, allowed: &[u32], _: Probe<'_>) {
        self(lexer, allowed);
    }
}
