//! Depth-first search, for the parsers that guess.

use crate::Exhausted;
use crate::run::{Outcome, Run};
use crate::tree::{Builder, NodeId};

/// In a large grammar, finding the moves costs far more than making one. So this many lookups count as a step.
const LOOKUPS_PER_STEP: usize = 64;

/// A nondeterministic machine.
pub(crate) trait Machine {
    type State;
    type Move: Copy;

    /// In the order in which they are tried.
    fn moves(&self, state: &Self::State) -> Vec<Self::Move>;
    fn apply(&self, state: &Self::State, choice: Self::Move) -> Self::State;
    fn accepts(&self, state: &Self::State) -> bool;
    fn stack_depth(&self, state: &Self::State) -> usize;
    /// How many lookups it has made in all, if one move can take many.
    fn lookups(&self) -> usize {
        0
    }
    /// The cells of a row of the trace: one for the move, and two for the state that it led to.
    fn show(&self, choice: Self::Move, state: &Self::State) -> [String; 3];
    /// Adds to the derivation what the move has found.
    fn build(choice: Self::Move, builder: &mut Builder<'_>);
}

/// Gives the derivation of the first sequence of moves that leads to acceptance.
pub(crate) fn search<M: Machine>(machine: &M, start: M::State, run: &mut Run) -> Outcome {
    // Each state has its untried moves, and the move and the step that led to it.
    let mut path = vec![(machine.moves(&start).into_iter(), start, None, 0)];
    while let Some((untried, state, _, step)) = path.last_mut() {
        if machine.accepts(state) {
            run.max_stack = path.iter().map(|(_, state, ..)| machine.stack_depth(state)).max();
            return Ok(derivation::<M>(path.into_iter().filter_map(|(_, _, choice, _)| choice), run));
        }
        if machine.lookups() / LOOKUPS_PER_STEP > run.max_steps {
            return Err(Exhausted);
        }
        let Some(choice) = untried.next() else {
            path.pop();
            continue;
        };
        let (state, has_gone_back) = (machine.apply(state, choice), *step < run.steps);
        run.step(|| {
            let mut cells = machine.show(choice, &state);
            if has_gone_back {
                cells[0] = format!("back to {step}, {}", cells[0]);
            }
            cells
        })?;
        path.push((machine.moves(&state).into_iter(), state, Some(choice), run.steps));
    }
    Ok(None)
}

pub(crate) fn derivation<M: Machine>(
    moves: impl IntoIterator<Item = M::Move>,
    run: &mut Run,
) -> Option<NodeId> {
    let mut builder = Builder::new(&mut run.nodes);
    moves.into_iter().for_each(|choice| M::build(choice, &mut builder));
    builder.finished.pop()
}
