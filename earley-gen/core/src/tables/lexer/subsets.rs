//! Makes the NFA of all tokens deterministic, within the lexer's limits.

use super::DEAD;
use super::alphabet::Alphabet;
use super::steps::{Step, Steps};
use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{Grammar, Id, Token, TokenKind};
use crate::limits;
use crate::sets::distinct;
use crate::subsets::{EmptyClosure, Subsets, determinize};
use crate::syntax::{Case, Role, Terminal};
use std::hash::Hash;

/// Steps visited, for each state that the limit allows.
pub(super) const WORK_PER_STATE: usize = 250;

#[derive(Default, PartialEq, Eq, Hash)]
struct Subset {
    /// The steps that take a character or accept.
    members: Vec<u32>,
    /// The mode that it starts. That is a state of its own, so that no token runs through it again.
    start_of: Option<usize>,
}

/// The transitions, and the tokens that end at each state. Each of the `modes` has a start for its tokens.
pub(super) fn build(
    grammar: &Grammar,
    steps: &Steps,
    alphabet: &Alphabet,
    modes: &[Vec<TokenKind>],
    faults: &mut Faults,
) -> Result<(Vec<u32>, Vec<Vec<TokenKind>>), Stop> {
    let mut closure = EmptyClosure::new(steps.steps.len());
    let mut subset = |targets: &[u32], work: &mut usize| Subset::new(steps, &mut closure, targets, work);
    let mut dead_and_starts = vec![Subset::default()];
    for (mode, tokens) in modes.iter().enumerate() {
        let first_steps: Vec<u32> = tokens.iter().filter_map(|it| steps.tokens[it.index()].start).collect();
        dead_and_starts.push(Subset { start_of: Some(mode), ..subset(&first_steps, &mut 0) });
    }

    let (mut next, mut by_class) = (Vec::new(), vec![Vec::new(); alphabet.count]);
    let most_states = limits::LEXER_STATES + steps.written_size;
    let accepts = determinize(dead_and_starts, subset, |Subset { members, .. }, subsets| {
        let mut refuse = |what, limit| Err(faults.stop(too_large(grammar, steps, members, what, limit)));
        if subsets.count() > most_states || subsets.work() > most_states * WORK_PER_STATE {
            return refuse("the number of the lexer's states", limits::LEXER_STATES);
        } else if next.len() > limits::LEXER_CELLS {
            return refuse("the size of the lexer's table", limits::LEXER_CELLS);
        }
        for &step in members {
            let Step::Take(set, target) = steps.steps[step as usize] else { continue };
            alphabet.of_set[set as usize].iter().for_each(|&class| by_class[class as usize].push(target));
        }
        add_row(&mut next, &mut by_class, subsets);
        let ranked = accepted(steps, members).iter().map(|&it| (rank(grammar.token(it)), it.0)).collect();
        Ok(distinct(ranked).iter().map(|&(_, token)| TokenKind(token)).collect())
    })?;
    Ok((next, accepts))
}

/// Adds to `next` the state that each class leads to, and empties the lists of `by_class`.
pub(super) fn add_row<Q: Clone + Eq + Hash, S: Eq + Hash>(
    next: &mut Vec<u32>,
    by_class: &mut [Vec<Q>],
    subsets: &mut Subsets<'_, Q, S>,
) {
    // Many classes lead where the one before does, and comparing is quicker than a look-up.
    let (mut last_targets, mut last_state) = (Vec::new(), DEAD);
    for targets in by_class {
        if !targets.is_empty() && *targets != last_targets {
            last_targets.clone_from(targets);
            last_state = subsets.target(targets);
        }
        next.push(if targets.is_empty() { DEAD } else { last_state });
        targets.clear();
    }
}

impl Subset {
    fn new(steps: &Steps, closure: &mut EmptyClosure, targets: &[u32], work: &mut usize) -> Self {
        let mut members = closure.of(targets, work, |step, pending| {
            match steps.steps[step as usize] {
                Step::Split(first, second) | Step::LazySplit(first, second) => {
                    pending.extend([first, second])
                }
                Step::Save(_, next) => pending.push(next),
                Step::Take(..) | Step::Accept => return true,
                Step::Fail | Step::Marked(..) => {}
            }
            false
        });
        // A token with a lazy repetition goes no further than its first match.
        let mut ended = accepted(steps, &members);
        ended.retain(|token| steps.tokens[token.index()].is_lazy);
        members.retain(|&step| {
            matches!(steps.steps[step as usize], Step::Accept)
                || !ended.contains(&steps.owners[step as usize])
        });
        Self { members, start_of: None }
    }
}

fn accepted(steps: &Steps, state: &[u32]) -> Vec<TokenKind> {
    let accepting = state.iter().filter(|&&step| matches!(steps.steps[step as usize], Step::Accept));
    accepting.map(|&step| steps.owners[step as usize]).collect()
}

/// The lower rank wins a tie: an opener first, then a token over a skip, and then a literal over a pattern.
/// Among equals, the earlier one wins.
fn rank(token: &Token) -> (bool, bool, u8) {
    let of_terminal = match token.terminal {
        Some(Terminal::Literal(_, Case::Exact)) => 0,
        Some(Terminal::Literal(_, Case::Ignored)) => 1,
        _ => 2,
    };
    (token.closer.is_none(), token.role == Role::Skip, of_terminal)
}

/// Blames the token with the most steps in the state at which the limit was passed.
fn too_large(grammar: &Grammar, steps: &Steps, state: &[u32], what: &str, limit: usize) -> Fault {
    let owner = |&step: &u32| steps.owners[step as usize];
    let most = state.chunk_by(|one, other| owner(one) == owner(other)).max_by_key(|steps| steps.len());
    let span = most.and_then(|steps| grammar.tokens[owner(&steps[0]).index()].span);
    Fault::limit(span, what, limit).help("simplify the pattern, or write a part of it as rules")
}
