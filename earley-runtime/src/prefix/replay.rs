//! Builds the forest of what a reader has found to be a sentence, with the tokens that it inserted.

use super::{MoveKind, Reader};
use crate::base::ids::END;
use crate::budget::Work;
use crate::earley::{Chart, Lookahead, arrive, depart, lookahead, read_between};
use crate::error::Error;
use crate::forest::Graph;
use crate::lexer::Lexer;
use alloc::{collections::BinaryHeap, vec, vec::Vec};

pub(crate) fn replay(reader: &mut Reader<'_>, lexer: &mut Lexer<'_>, entry: u32) -> Result<Graph, Error> {
    let (text, mut work) = (lexer.text, Work::default());
    let mut chart = Chart::new(reader.config(), text, &mut work);
    let (mut arcs, mut found, mut tokens) = (BinaryHeap::new(), Vec::new(), vec![0; chart.allowed.len()]);
    chart.seed(entry);
    // Without a scanner, the skimmed text may be cut into tokens in other ways than the engine's tree has it.
    if let Some(first_read) = reader.trail.get(reader.skimmed).filter(|_| reader.skimmed > 0) {
        debug_assert!(lexer.is_lattice());
        read_between(lexer.first_position()..first_read.before.at, &mut chart, lexer)?;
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
        if chart.close(lookahead(&found, &mut tokens)) {
            let last_end = chart.tree.last_end;
            depart(&mut chart, last_end, &found, &mut arcs);
        }
        chart.check_size(text, arcs.len())?;
        arrive(&mut chart, &mut arcs);
        if let Some(leaf) = chart.tree.entries.last_mut().filter(|_| step.kind.is_edit()) {
            leaf.set_missing();
        }
    }
    chart.close(Lookahead::Token(END));
    let accepted = chart.accepted().expect("the reader accepted these tokens");
    Ok(chart.finish(&[accepted]))
}
