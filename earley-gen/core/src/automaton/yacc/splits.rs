//! Splits the states of LALR(1) until each conflict has the lookaheads of canonical LR(1), for `%define lr.type`.
//!
//! As in IELR(1) (Denny and Malloy, 2010), states are told apart only by the tokens of their items' lookaheads that can
//! flow into a conflict. The parser then takes the same texts as the canonical one, and gives the same trees.

use super::contested;
use crate::analysis::Lookahead;
use crate::automaton::predictions::Predictions;
use crate::automaton::states::MAX_STATES;
use crate::automaton::{Item, Move, Rules, State};
use crate::diagram::StateId;
use crate::grammar::Id;
use crate::numbering::Numbering;
use crate::sets::{Pool, Set, distinct};
use std::collections::HashMap;

/// Where a lookahead comes from in a state: the tokens that it always has, and the kernel items that add theirs.
#[derive(Clone)]
struct Flow {
    tokens: Set,
    items: Vec<usize>,
}

/// The flows of one state.
struct Flows {
    /// For each state of a diagram that the next child can lead to.
    onward: HashMap<StateId, Flow>,
    /// For each move.
    moves: Vec<Flow>,
    contested: Set,
}

/// `None` if the states are too many.
pub(super) fn split(rules: Rules<'_>, sets: &mut Lookahead, merged: &[State]) -> Option<Vec<State>> {
    let (mut flows, relevant) = (Vec::new(), vec![Vec::new(); merged.len()]);
    flows.resize_with(merged.len(), || None);
    let mut splitter = Splitter { rules, sets, merged, flows, relevant };
    splitter.find_relevant();
    let (mut keys, mut states) = (Numbering::default(), Vec::new());
    for entry in 0..rules.diagrams.entries.len() as u32 {
        keys.number((entry, vec![Set::EMPTY]));
    }
    while let Some(key) = keys.values.get(states.len()).cloned() {
        if keys.values.len() > MAX_STATES {
            return None;
        }
        let (id, lookaheads) = (key.0, &key.1);
        let (mut shifts, mut gotos) = (merged[id as usize].shifts.clone(), merged[id as usize].gotos.clone());
        let mut split = |target| keys.number((target, splitter.lookaheads_after(id, lookaheads, target)));
        shifts.iter_mut().for_each(|(_, step)| step.target = split(step.target));
        gotos.iter_mut().for_each(|(_, step)| step.target = split(step.target));
        states.push(State { shifts, gotos, moves: splitter.moves(id, lookaheads), ..State::default() });
    }
    Some(states)
}

struct Splitter<'a> {
    rules: Rules<'a>,
    sets: &'a mut Lookahead,
    merged: &'a [State],
    /// Only for the states that have a conflict, or hand tokens on to one.
    flows: Vec<Option<Flows>>,
    /// For each item of each state, the tokens that can flow from its lookahead into a conflict. Empty if none can.
    relevant: Vec<Vec<Set>>,
}

impl Flow {
    fn of(items: Vec<usize>) -> Self {
        Self { tokens: Set::EMPTY, items }
    }

    fn tokens(&self, pool: &mut Pool, lookaheads: &[Set]) -> Set {
        let mut parts = vec![self.tokens];
        self.items.iter().for_each(|&item| parts.extend(lookaheads.get(item).copied()));
        pool.union(parts)
    }
}

impl Flows {
    fn new(rules: Rules<'_>, sets: &mut Lookahead, state: &State) -> Self {
        let (diagrams, mut onward, mut goals, mut moves) =
            (rules.diagrams, HashMap::new(), Vec::new(), Vec::new());
        for (index, item) in state.items.iter().enumerate() {
            for edge in &diagrams.state(item.state).edges {
                onward.entry(edge.target).or_insert(Flow::of(Vec::new())).items.push(index);
                goals.extend(rules.goal(sets, edge).map(|goal| (goal, edge.target, index)));
            }
        }
        for (action, _) in &state.moves {
            let Move::Reduce { alternative, .. } = *action else { continue };
            let ends = |item: &Item| {
                diagrams.state(item.state).accepts.iter().any(|it| it.alternative == alternative)
            };
            moves.push(Flow::of(vec![state.items.iter().position(ends).expect("an item makes it")]));
        }
        let awaited = distinct(goals.iter().map(|&(goal, ..)| goal).collect());
        for predicted in Predictions::new(rules, sets, &awaited, &[]).rules {
            let (mut follow, mut items) = (vec![predicted.follow], Vec::new());
            for &(goal, after, item) in &goals {
                if predicted.can_end(awaited.partition_point(|&it| it < goal)) {
                    follow.push(sets.first[after.index()]);
                    items.extend(sets.can_end[after.index()].then_some(item));
                }
            }
            let flow = Flow { tokens: sets.pool.union(follow), items };
            let start = diagrams.state(diagrams.start(predicted.rule));
            for edge in &start.edges {
                onward.insert(edge.target, flow.clone());
            }
            // The guide's only other moves are the empty reductions, which come last and in this order.
            moves.resize(moves.len() + start.accepts.len(), flow);
        }
        debug_assert_eq!(moves.len(), state.moves.len());
        Self { onward, moves, contested: contested(&mut sets.pool, state) }
    }
}

impl Splitter<'_> {
    fn find_relevant(&mut self) {
        let (merged, mut pending) = (self.merged, Vec::new());
        let mut predecessors = vec![Vec::new(); merged.len()];
        for (id, state) in (0..).zip(merged) {
            state.shifts.iter().for_each(|(_, step)| predecessors[step.target as usize].push(id));
            state.gotos.iter().for_each(|(_, step)| predecessors[step.target as usize].push(id));
            let contested = contested(&mut self.sets.pool, state);
            if contested != Set::EMPTY {
                for flow in self.flows_of(id).moves.clone() {
                    self.demand(id, &flow, contested, &mut pending);
                }
            }
        }
        while let Some((id, item)) = pending.pop() {
            let (state, tokens) = (merged[id as usize].items[item].state, self.relevant[id as usize][item]);
            for &earlier in &predecessors[id as usize] {
                let flow = self.flows_of(earlier).onward[&state].clone();
                self.demand(earlier, &flow, tokens, &mut pending);
            }
        }
    }

    /// Notes that it matters which of `tokens` come by `flow`.
    fn demand(&mut self, id: u32, flow: &Flow, tokens: Set, pending: &mut Vec<(u32, usize)>) {
        let (pool, relevant) = (&mut self.sets.pool, &mut self.relevant[id as usize]);
        let unsure = pool.difference(tokens, flow.tokens);
        for &item in flow.items.iter().filter(|_| unsure != Set::EMPTY) {
            relevant.resize(self.merged[id as usize].items.len(), Set::EMPTY);
            let all = pool.union([relevant[item], unsure]);
            if std::mem::replace(&mut relevant[item], all) != all {
                pending.push((id, item));
            }
        }
    }

    fn flows_of(&mut self, id: u32) -> &Flows {
        let state = &self.merged[id as usize];
        self.flows[id as usize].get_or_insert_with(|| Flows::new(self.rules, self.sets, state))
    }

    /// The relevant lookaheads of the items of `target`, after a step from the state `id` with these `lookaheads`.
    fn lookaheads_after(&mut self, id: u32, lookaheads: &[Set], target: u32) -> Vec<Set> {
        let mut after = self.relevant[target as usize].clone();
        for (item, relevant) in self.merged[target as usize].items.iter().zip(&mut after) {
            if *relevant != Set::EMPTY {
                let flows =
                    self.flows[id as usize].as_ref().expect("the state hands tokens on to a conflict");
                let tokens = flows.onward[&item.state].tokens(&mut self.sets.pool, lookaheads);
                *relevant = self.sets.pool.intersection(tokens, *relevant);
            }
        }
        after
    }

    /// The moves of the state `id`, without the contested tokens that these `lookaheads` do not give them.
    fn moves(&mut self, id: u32, lookaheads: &[Set]) -> Vec<(Move, Set)> {
        let (pool, mut moves) = (&mut self.sets.pool, self.merged[id as usize].moves.clone());
        let Some(flows) = &self.flows[id as usize] else { return moves };
        for ((_, tokens), flow) in moves.iter_mut().zip(&flows.moves) {
            let given = flow.tokens(pool, lookaheads);
            let spurious = pool.difference(flows.contested, given);
            *tokens = pool.difference(*tokens, spurious);
        }
        moves
    }
}
