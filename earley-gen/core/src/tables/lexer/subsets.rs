//! The subset construction, for the lexer.

use super::alphabet::Alphabet;
use super::steps::{Step, Steps};
use super::{DEAD, START};
use crate::diagnostic::{Fault, Faults, Stop};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::limits;
use crate::syntax::{Role, Terminal};
use std::collections::HashMap;

/// Steps visited, for each state that the limit allows.
const WORK_PER_STATE: usize = 250;

struct Subsets<'a> {
    steps: &'a Steps,
    /// For each state, its steps that take a character or accept.
    states: Vec<Vec<u32>>,
    known: HashMap<Vec<u32>, u32>,
    /// The last closure that visited each step.
    visited: Vec<usize>,
    work: usize,
}

/// The transitions, and the tokens that end at each state.
pub(super) fn build(
    grammar: &Grammar,
    steps: &Steps,
    alphabet: &Alphabet,
    faults: &mut Faults,
) -> Result<(Vec<u32>, Vec<Vec<TokenKind>>), Stop> {
    let (states, known) = (vec![Vec::new()], HashMap::from([(Vec::new(), DEAD)]));
    let mut subsets = Subsets { steps, states, known, visited: vec![0; steps.steps.len()], work: 0 };
    // The start is a state of its own, so that no token runs through it again.
    let first_steps = subsets.closure(steps.tokens.iter().filter_map(|token| token.start).collect());
    subsets.states.push(first_steps);

    let mut next = vec![DEAD; alphabet.count * START as usize];
    let mut by_class = vec![Vec::new(); alphabet.count];
    let most_states = limits::LEXER_STATES + steps.written_size;
    while let Some(state) = subsets.states.get(next.len() / alphabet.count) {
        if subsets.states.len() > most_states || subsets.work > most_states * WORK_PER_STATE {
            return Err(faults.stop(too_large(
                grammar,
                steps,
                state,
                "the number of the lexer's states",
                limits::LEXER_STATES,
            )));
        } else if next.len() > limits::LEXER_CELLS {
            return Err(faults.stop(too_large(
                grammar,
                steps,
                state,
                "the size of the lexer's table",
                limits::LEXER_CELLS,
            )));
        }
        for &step in state {
            let Step::Take(set, target) = steps.steps[step as usize] else { continue };
            alphabet.of_set[set as usize].iter().for_each(|&class| by_class[class as usize].push(target));
        }
        // Many classes lead where the one before does.
        let (mut last_targets, mut last_state) = (Vec::new(), DEAD);
        for targets in &mut by_class {
            if !targets.is_empty() && *targets != last_targets {
                last_targets.clone_from(targets);
                last_state = subsets.state(targets.clone());
            }
            next.push(if targets.is_empty() { DEAD } else { last_state });
            targets.clear();
        }
    }

    let accepts = subsets.states.iter().map(|state| {
        let mut tokens: Vec<TokenKind> = accepted(steps, state).collect();
        tokens.sort_by_key(|&token| tie_break(grammar, token));
        tokens
    });
    Ok((next, accepts.collect()))
}

impl Subsets<'_> {
    fn state(&mut self, targets: Vec<u32>) -> u32 {
        let steps = self.closure(targets);
        *self.known.entry(steps).or_insert_with_key(|steps| {
            self.states.push(steps.clone());
            self.states.len() as u32 - 1
        })
    }

    fn closure(&mut self, mut pending: Vec<u32>) -> Vec<u32> {
        let (stamp, mut steps) = (self.work + 1, Vec::new());
        while let Some(step) = pending.pop() {
            self.work += 1;
            match self.steps.steps[step as usize] {
                _ if std::mem::replace(&mut self.visited[step as usize], stamp) == stamp => {}
                Step::Split(first, second) => pending.extend([first, second]),
                Step::Save(_, next) => pending.push(next),
                Step::Take(..) | Step::Accept => steps.push(step),
                Step::Fail => {}
            }
        }
        let ended: Vec<TokenKind> =
            accepted(self.steps, &steps).filter(|token| self.steps.tokens[token.index()].is_lazy).collect();
        steps.retain(|&step| {
            matches!(self.steps.steps[step as usize], Step::Accept)
                || !ended.contains(&self.steps.owners[step as usize])
        });
        steps.sort();
        steps
    }
}

fn accepted(steps: &Steps, state: &[u32]) -> impl Iterator<Item = TokenKind> {
    state
        .iter()
        .filter(|&&step| matches!(steps.steps[step as usize], Step::Accept))
        .map(|&step| steps.owners[step as usize])
}

/// The least wins: an opener, then a token over a skip, a literal over a pattern, and the earlier.
fn tie_break(grammar: &Grammar, kind: TokenKind) -> impl Ord + use<> {
    let token = &grammar.tokens[kind.index()];
    let literal_case = match token.terminal {
        Some(Terminal::Literal(_, case)) => Ok(case),
        _ => Err(()),
    };
    (token.closer.is_none(), token.role == Role::Skip, literal_case, kind)
}

/// Blames the token with the most steps in the state at which the limit was passed.
fn too_large(grammar: &Grammar, steps: &Steps, state: &[u32], what: &str, limit: usize) -> Fault {
    let owner = |&step: &u32| steps.owners[step as usize];
    let most = state.chunk_by(|one, other| owner(one) == owner(other)).max_by_key(|steps| steps.len());
    let span = most.and_then(|steps| grammar.tokens[owner(&steps[0]).index()].span);
    Fault::limit(span, what, limit).help("simplify the pattern, or write a part of it as rules")
}
