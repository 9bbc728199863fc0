//! Algorithms on directed graphs, each given as a list of successors for each node, and the minimisation of automata.
//!
//! `petgraph` would add four seconds to the cold build of every parser.

use std::collections::HashMap;
use std::hash::Hash;

/// The strongly connected components, each after all that it can reach (Tarjan, 1972, without recursion).
pub fn components(successors: &[Vec<u32>]) -> Vec<Vec<u32>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // For a node on the stack, the lowest index on the stack that it is known to reach.
    let mut lowest = vec![UNSEEN; successors.len()];
    let (mut stack, mut path, mut components) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..successors.len() {
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                lowest[node] = stack.len();
                path.push((node, stack.len(), 0));
                stack.push(node as u32);
            }
            let Some((node, depth, next)) = path.last_mut() else { break };
            match successors[*node].get(*next).map(|&successor| successor as usize) {
                Some(successor) if lowest[successor] == UNSEEN => entering = Some(successor),
                Some(successor) => (lowest[*node], *next) = (lowest[*node].min(lowest[successor]), *next + 1),
                None => {
                    if lowest[*node] == *depth {
                        let component = stack.split_off(*depth);
                        component.iter().for_each(|&member| lowest[member as usize] = DONE);
                        components.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    components
}

/// All nodes, each after those that it reaches, cycles aside.
pub fn bottom_up(successors: &[Vec<u32>]) -> Vec<u32> {
    components(successors).concat()
}

/// For each node, the index of its component among the [`components`].
pub fn component_numbers(successors: &[Vec<u32>]) -> Vec<usize> {
    let mut numbers = vec![0; successors.len()];
    for (number, members) in components(successors).iter().enumerate() {
        members.iter().for_each(|&member| numbers[member as usize] = number);
    }
    numbers
}

/// For each node, whether some path leads from it back to it.
pub fn on_cycles(successors: &[Vec<u32>]) -> Vec<bool> {
    let mut cyclic = vec![false; successors.len()];
    for component in components(successors) {
        for &node in &component {
            cyclic[node as usize] = component.len() > 1 || successors[node as usize].contains(&node);
        }
    }
    cyclic
}

/// A shortest path from `node` back to it, with `node` at both ends, through nodes that are `usable`.
pub fn cycle_through(successors: &[Vec<u32>], node: u32, usable: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
    let (mut before, mut queue, mut next) = (HashMap::new(), vec![node], 0);
    while !before.contains_key(&node) {
        let from = *queue.get(next)?;
        next += 1;
        for &to in &successors[from as usize] {
            if usable(to) && !before.contains_key(&to) {
                before.insert(to, from);
                queue.push(to);
            }
        }
    }
    let mut path = vec![node, before[&node]];
    while path[path.len() - 1] != node {
        path.push(before[&path[path.len() - 1]]);
    }
    path.reverse();
    Some(path)
}

/// The graph with each edge turned round.
pub fn reversed(successors: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (from, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|to| predecessors[*to as usize].push(from as u32));
    }
    predecessors
}

/// For each node, whether it is a root or a path leads to it from one.
pub fn reachable(successors: &[Vec<u32>], roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; successors.len()], Vec::new());
    // `collect` would be compiled anew for each caller.
    for root in roots {
        pending.push(root);
    }
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node as usize], true) {
            pending.extend_from_slice(&successors[node as usize]);
        }
    }
    reached
}

/// For each state of a deterministic automaton, a class that it shares with those that accept the same (Moore, 1956).
///
/// `signature` tells whether a state accepts, and to which of the given classes its edges lead. Classes are numbered in
/// the order of their first states. `None` if they are not settled after `most_rounds`.
pub fn classes<S, K: Eq + Hash>(
    states: &[S],
    most_rounds: usize,
    signature: impl Fn(&S, &[u32]) -> K,
) -> Option<Vec<u32>> {
    let mut classes = vec![0; states.len()];
    for _ in 0..most_rounds {
        let (mut known, mut finer) = (HashMap::new(), Vec::new());
        for state in states {
            let next = known.len() as u32;
            finer.push(*known.entry(signature(state, &classes)).or_insert(next));
        }
        if finer == classes {
            return Some(classes);
        }
        classes = finer;
    }
    None
}

/// The automaton with one state for each of the [`classes`], which `renumbered` makes.
pub fn merged<S: Eq + Hash>(
    states: &[S],
    most_rounds: usize,
    renumbered: impl Fn(&S, &[u32]) -> S,
) -> Option<Vec<S>> {
    let (classes, mut kept) = (classes(states, most_rounds, &renumbered)?, Vec::new());
    for (index, &class) in classes.iter().enumerate() {
        if class as usize == kept.len() {
            kept.push(renumbered(&states[index], &classes));
        }
    }
    Some(kept)
}
