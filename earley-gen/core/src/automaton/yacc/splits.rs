//! Splits the states of LALR(1) until each conflict has the lookaheads of canonical LR(1), for `%define lr.type`.
//!
//! As in IELR(1) (Denny and Malloy, 2010), states are told apart only by the tokens of their items' lookaheads that can
//! flow into a conflict. The parser then takes the same texts as the canonical one, and gives the same trees.

use super::resolution::contested;
use crate::analysis::Lookahead;
use crate::automaton::predictions::Predictions;
use crate::automaton::states::MAX_STATES;
use crate::automaton::{Move, Rules, State, Step};
use crate::diagram::StateId;
use crate::grammar::{Id, RuleId};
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
    let mut splitter = Splitter { rules, sets, merged, flows: HashMap::new(), relevant: Vec::new() };
    splitter.find_relevant();
    let (mut keys, mut states) = (Numbering::default(), Vec::new());
    for entry in 0..rules.diagrams.entries.len() as u32 {
        keys.number((entry, vec![Set::EMPTY]));
    }
    while let Some(key) = keys.values.get(states.len()).cloned() {
        if keys.values.len() > MAX_STATES {
            return None;
        }
        let (id, lookaheads, mut state) = (key.0, &key.1, State::default());
        let core = &merged[id as usize];
        let mut step = |step: Step| {
            let target = keys.number((step.target, splitter.lookaheads_after(id, lookaheads, step.target)));
            Step { target, ..step }
        };
        state.shifts = core.shifts.iter().map(|&(token, to)| (token, step(to))).collect();
        state.gotos = core.gotos.iter().map(|&(rule, to)| (rule, step(to))).collect();
        state.moves = splitter.moves(id, lookaheads);
        states.push(state);
    }
    Some(states)
}

struct Splitter<'a> {
    rules: Rules<'a>,
    sets: &'a mut Lookahead,
    merged: &'a [State],
    /// Only for the states that have a conflict, or hand tokens on to one.
    flows: HashMap<u32, Flows>,
    /// For each item of each state, the tokens that can flow from its lookahead into a conflict. Empty if none can.
    relevant: Vec<Vec<Set>>,
}

impl Flow {
    fn tokens(&self, pool: &mut Pool, lookaheads: &[Set]) -> Set {
        pool.union(self.items.iter().filter_map(|&item| lookaheads.get(item).copied()).chain([self.tokens]))
    }
}

impl Splitter<'_> {
    fn find_relevant(&mut self) {
        let (merged, mut pending) = (self.merged, Vec::new());
        let mut predecessors = vec![Vec::new(); merged.len()];
        self.relevant = vec![Vec::new(); merged.len()];
        for (id, state) in (0..).zip(merged) {
            let steps = state.shifts.iter().map(|it| it.1).chain(state.gotos.iter().map(|it| it.1));
            steps.for_each(|step| predecessors[step.target as usize].push(id));
            let contested = self.contested(state);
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
            pending.extend((std::mem::replace(&mut relevant[item], all) != all).then_some((id, item)));
        }
    }

    fn contested(&mut self, state: &State) -> Set {
        let lookaheads: Vec<Set> = state.moves.iter().map(|&(_, tokens)| tokens).collect();
        contested(&mut self.sets.pool, state.shifts.iter().map(|&(token, _)| token), &lookaheads)
    }

    fn flows_of(&mut self, id: u32) -> &Flows {
        if !self.flows.contains_key(&id) {
            let flows = self.new_flows(&self.merged[id as usize]);
            self.flows.insert(id, flows);
        }
        &self.flows[&id]
    }

    fn new_flows(&mut self, state: &State) -> Flows {
        let (rules, own) = (self.rules, |item| Flow { tokens: Set::EMPTY, items: vec![item] });
        let (mut onward, mut goals) = (HashMap::new(), Vec::new());
        for (index, item) in state.items.iter().enumerate() {
            for edge in &rules.diagrams.state(item.state).edges {
                onward
                    .entry(edge.target)
                    .or_insert(Flow { tokens: Set::EMPTY, items: Vec::new() })
                    .items
                    .push(index);
                goals.extend(rules.goal(self.sets, edge).map(|goal| (goal, edge.target, index)));
            }
        }
        let awaited = distinct(goals.iter().map(|&(goal, ..)| goal).collect());
        let mut predicted = HashMap::<RuleId, Flow>::new();
        for rule in Predictions::new(rules, self.sets, &awaited, &[]).rules {
            let ended =
                goals.iter().filter(|(goal, ..)| rule.can_end(awaited.partition_point(|it| it < goal)));
            let follow =
                ended.clone().map(|&(_, after, _)| self.sets.first[after.index()]).chain([rule.follow]);
            let items = ended.filter(|&&(_, after, _)| self.sets.can_end[after.index()]).map(|it| it.2);
            let flow = Flow { tokens: self.sets.pool.union(follow), items: items.collect() };
            onward.extend(rules.first_edges(rule.rule).iter().map(|edge| (edge.target, flow.clone())));
            predicted.insert(rule.rule, flow);
        }
        let ends = |alternative, item: &usize| {
            rules
                .diagrams
                .state(state.items[*item].state)
                .accepts
                .iter()
                .any(|it| it.alternative == alternative)
        };
        let moves = state.moves.iter().map(|&(action, _)| match action {
            Move::Reduce { alternative, .. } => {
                own((0..state.items.len()).find(|item| ends(alternative, item)).expect("an item makes it"))
            }
            Move::Empty { rule, .. } => predicted[&rule].clone(),
            Move::Narrow(_) => unreachable!("the guide has no labels, gates or frames"),
        });
        Flows { onward, moves: moves.collect(), contested: self.contested(state) }
    }

    /// The relevant lookaheads of the items of `target`, after a step from the state `id` with these `lookaheads`.
    fn lookaheads_after(&mut self, id: u32, lookaheads: &[Set], target: u32) -> Vec<Set> {
        let pool = &mut self.sets.pool;
        let items = self.merged[target as usize].items.iter().zip(&self.relevant[target as usize]);
        let lookahead = |(item, &relevant): (&crate::automaton::Item, &Set)| {
            if relevant == Set::EMPTY {
                return relevant;
            }
            let tokens = self.flows[&id].onward[&item.state].tokens(pool, lookaheads);
            pool.intersection(tokens, relevant)
        };
        items.map(lookahead).collect()
    }

    /// The moves of the state `id`, without the contested tokens that these `lookaheads` do not give them.
    fn moves(&mut self, id: u32, lookaheads: &[Set]) -> Vec<(Move, Set)> {
        let (pool, mut moves) = (&mut self.sets.pool, self.merged[id as usize].moves.clone());
        let Some(flows) = self.flows.get(&id) else { return moves };
        for ((_, tokens), flow) in moves.iter_mut().zip(&flows.moves) {
            let given = flow.tokens(pool, lookaheads);
            let spurious = pool.difference(flows.contested, given);
            *tokens = pool.difference(*tokens, spurious);
        }
        moves
    }
}
