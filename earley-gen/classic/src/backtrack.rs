//! Depth-first search, for the parsers that guess.

use crate::Exhausted;
use crate::run::Run;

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
}

struct Choice<M: Machine> {
    state: M::State,
    /// The move that led here, and its step.
    arrival: Option<M::Move>,
    step: usize,
    untried: std::vec::IntoIter<M::Move>,
}

/// Gives the first sequence of moves that leads to acceptance.
pub(crate) fn search<M: Machine>(
    machine: &M,
    start: M::State,
    run: &mut Run,
) -> Result<Option<Vec<M::Move>>, Exhausted> {
    let mut path = vec![Choice::<M> {
        untried: machine.moves(&start).into_iter(),
        state: start,
        arrival: None,
        step: 0,
    }];
    while let Some(last) = path.last_mut() {
        if machine.accepts(&last.state) {
            run.max_stack = path.iter().map(|choice| machine.stack_depth(&choice.state)).max();
            return Ok(Some(path.iter().filter_map(|choice| choice.arrival).collect()));
        }
        if machine.lookups() / LOOKUPS_PER_STEP > run.max_steps {
            return Err(Exhausted);
        }
        let Some(choice) = last.untried.next() else {
            path.pop();
            continue;
        };
        let (state, has_gone_back) = (machine.apply(&last.state, choice), last.step < run.steps);
        run.step(|| {
            let mut cells = machine.show(choice, &state);
            if has_gone_back {
                cells[0] = format!("back to {}, {}", last.step, cells[0]);
            }
            cells
        })?;
        path.push(Choice {
            untried: machine.moves(&state).into_iter(),
            state,
            arrival: Some(choice),
            step: run.steps,
        });
    }
    Ok(None)
}
