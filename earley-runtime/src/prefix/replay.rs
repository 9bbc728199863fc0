//! Builds the forest of what a reader has found to be a sentence, with the tokens that it inserted.

use super::{MoveKind, Reader};
use crate::budget::Work;
use crate::earley::{Arc, Chart, Lookahead, arrive, close, depart, pass_alike, read_between};
use crate::error::Error;
use crate::forest::Graph;
use crate::lexer::{Lexeme, Lexer};
use alloc::{collections::BinaryHeap, vec, vec::Vec};

/// `settled` are the tokens that the reader has skimmed.
pub(crate) fn replay(
    reader: &mut Reader<'_>,
    lexer: &mut Lexer<'_>,
    entry: u32,
    settled: &[Lexeme],
) -> Result<Graph, Error> {
    let (text, mut work) = (lexer.text, Work::default());
    let mut chart = Chart::new(reader.config(), text, &mut work);
    let (mut arcs, mut found, mut tokens) = (BinaryHeap::new(), Vec::new(), vec![0; chart.allowed.len()]);
    chart.seed(entry);
    if !lexer.is_lattice() {
        for &lexeme in settled {
            take(&mut chart, lexer, &[lexeme], &mut tokens, &mut arcs)?;
        }
    } else if let Some(first_read) = reader.trail.get(reader.skimmed).filter(|_| reader.skimmed > 0) {
        // Without a scanner, the skimmed text may be cut into tokens in other ways than the engine's tree has it.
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
        take(&mut chart, lexer, &found, &mut tokens, &mut arcs)?;
        if let Some(leaf) = chart.tree.entries.last_mut().filter(|_| step.kind.is_edit()) {
            leaf.set_missing();
        }
    }
    chart.close(Lookahead::Token(reader.taken.0.token));
    let accepted = chart.accepted().expect("the reader accepted these tokens");
    Ok(chart.finish(&[accepted]))
}

/// Builds the set before the tokens `found`, and goes on to where the first token ends.
fn take(
    chart: &mut Chart<'_>,
    lexer: &Lexer<'_>,
    found: &[Lexeme],
    tokens: &mut [u32],
    arcs: &mut BinaryHeap<Arc>,
) -> Result<(), Error> {
    let last_end = chart.tree.last_end;
    for alike in found.chunk_by(|one, other| pass_alike(lexer, one, other)) {
        if close(chart, alike, tokens) {
            depart(chart, last_end, alike, arcs);
        }
    }
    chart.check_size(lexer.text, arcs.len())?;
    arrive(chart, arcs);
    Ok(())
}
