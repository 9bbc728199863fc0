//! Builds the forest of what a reader has found to be a sentence, with the tokens that it inserted.

use super::{MoveKind, Reader};
use crate::base::ids::{END, StateId};
use crate::budget::Work;
use crate::earley::{Chart, Lookahead, arrive, lookahead, read_between};
use crate::error::Error;
use crate::forest::Graph;
use crate::lexer::{Lexeme, Lexer};
use crate::tree::Builder;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

pub(crate) fn replay(reader: &mut Reader<'_>, lexer: &mut Lexer<'_>, entry: u32) -> Result<Graph, Error> {
    let (rules, text, mut work) = (reader.recogniser.rules, lexer.text, Work::default());
    let mut chart = Chart::new(reader.terms(), Builder::new(Vec::new(), 0, text), text, &mut work);
    let (mut arcs, mut found, mut tokens) = (BinaryHeap::new(), Vec::new(), vec![0; chart.allowed.len()]);
    chart.seed(StateId(rules.entry_state.at(entry)));
    // Without a scanner, a text that was skimmed may have other cuts than the one in the engine's tree.
    if let Some(first_read) = reader.trail.get(reader.skimmed).filter(|_| reader.skimmed > 0) {
        debug_assert!(lexer.is_lattice());
        read_between(lexer.first_place()..first_read.before.at, &mut chart, &reader.tables.lexer, lexer)?;
    }
    for index in reader.skimmed..reader.trail.len() {
        let step = reader.trail[index];
        found.clear();
        if step.kind == MoveKind::Read && lexer.is_lattice() {
            found.extend_from_slice(reader.matches(lexer, step.before));
        } else {
            arcs.clear();
            if step.kind == MoveKind::Dropped {
                continue;
            }
            found.push(step.lexeme);
        }
        let position = chart.tree.mark();
        if chart.close(position, lookahead(&found, &mut tokens)) {
            chart.keep_before(chart.tree.last_end, &found);
            for &Lexeme { token, start, end } in &found {
                arcs.push(Reverse((end, start, token, chart.sets.last())));
            }
        }
        chart.check_size(text, arcs.len())?;
        arrive(&mut chart, &mut arcs);
        if let (MoveKind::Inserted | MoveKind::Leading, Some(leaf)) =
            (step.kind, chart.tree.entries.last_mut())
        {
            leaf.set_missing();
        }
    }
    chart.close(chart.tree.mark(), Lookahead::Token(END));
    let accepted = chart.accepted().expect("the reader accepted these tokens");
    Ok(chart.finish(&[accepted]))
}
