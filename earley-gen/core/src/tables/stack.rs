//! The steps that the Earley engine can take without a chart.
//!
//! This is left-corner parsing with one token of lookahead (Rosenkrantz and Lewis, Deterministic Left Corner
//! Parsing, 1970), except that a conflict is no error: the table says `STOP`, and the chart goes on.

use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, Edge, Purpose, StateId};
use crate::grammar::{END, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::ordered::OrderedMap;
use crate::sets::Set;
use earley_runtime::__private::{Action, Column, NONE, Packed, StackTables};
use std::collections::HashMap;

/// States that are left when either budget runs out say `UNKNOWN` on every token.
const MAX_CELLS: usize = 1 << 20;
const MAX_WORK: usize = 1 << 21;

/// What each conflicting step counts as. A grammar that is mostly conflicts gains nothing, and so ends early.
const RIVAL_WORK: usize = 32;
/// A conflict between more steps than this is left to the chart at once.
const MAX_RIVALS: usize = 4;

const FINISH: Action = Action::new(Action::FINISH, NO_LABEL, 0);

/// A step, and the lookaheads on which it can lead somewhere.
type Candidate = (Action, Set);

struct Builder<'a> {
    written: &'a Diagrams,
    diagrams: &'a Diagrams,
    sets: &'a mut Lookahead,
    token_count: usize,
    /// The row and the lookahead of each point.
    points: Vec<(u32, Set)>,
    actions: Rows,
    /// The row of every state that can only end its rule.
    finish_row: u32,
    returns: Rows,
    choices: HashMap<Vec<Candidate>, u32>,
    /// The first two are those of `DEAD` and `UNKNOWN`.
    conflicts: Vec<Vec<u32>>,
    conflict_ids: HashMap<Vec<u32>, u32>,
    work: usize,
}

/// The rows of a table, each stored once.
#[derive(Default)]
pub(super) struct Rows {
    pub cells: Vec<u32>,
    known: HashMap<Vec<u32>, u32>,
}

pub(super) fn build(
    grammar: &Grammar,
    written: &Diagrams,
    diagrams: &Diagrams,
    sets: &mut Lookahead,
) -> StackTables {
    let points = sets.next.iter().map(|&next| (0, next)).collect();
    let (returns, choices, conflict_ids, work) = Default::default();
    let mut actions = Rows::default();
    actions.add(vec![Action::UNKNOWN.0; grammar.token_count]);
    let finish_row = actions.add(vec![FINISH.0; grammar.token_count]);
    let conflicts = vec![Vec::new(); 2];
    let mut builder = Builder {
        written,
        diagrams,
        sets,
        token_count: grammar.token_count,
        points,
        actions,
        finish_row,
        returns,
        choices,
        conflicts,
        conflict_ids,
        work,
    };
    let mut state_returns = vec![0; diagrams.states.len()];
    // Entry points come last among the states, and nothing starts without them.
    let (entries, others): (Vec<_>, Vec<_>) = diagrams
        .state_ids()
        .partition(|&state| diagrams.rules[diagrams.state(state).rule.index()].purpose == Purpose::Entry);
    for state in entries.into_iter().chain(others) {
        if !builder.has_room() {
            break;
        }
        state_returns[state.index()] = builder.add_state(state);
    }

    let node = |state: &crate::diagram::State| {
        let is_inlined = grammar.rule(diagrams.rules[state.rule.index()].written).is_inlined;
        state.accepts.first().filter(|_| !is_inlined).map_or(NONE, |alternative| alternative.0)
    };
    let (mut conflict_lists, mut conflicts) = (Column::default(), Column::default());
    for steps in builder.conflicts {
        conflicts.extend(steps);
        conflict_lists.end_list(&conflicts);
    }
    StackTables {
        conflict_lists,
        conflicts,
        point_row: builder.points.iter().map(|&(row, _)| row).collect(),
        point_lookahead: builder.points.iter().map(|(_, lookahead)| lookahead.0).collect(),
        actions: Packed::from_cells(&builder.actions.cells),
        state_returns: state_returns.into(),
        returns: Packed::from_cells(&builder.returns.cells),
        state_node: diagrams.states.iter().map(node).collect(),
    }
}

impl Rows {
    pub fn add(&mut self, row: Vec<u32>) -> u32 {
        *self.known.entry(row).or_insert_with_key(|row| {
            self.cells.extend(row);
            (self.cells.len() - row.len()) as u32
        })
    }
}

impl Builder<'_> {
    /// A state adds at most one choice for each symbol.
    fn has_room(&self) -> bool {
        self.work < MAX_WORK
            && self.actions.cells.len() + self.returns.cells.len() < MAX_CELLS
            && self.points.len() + self.token_count + self.diagrams.rules.len() < Action::MAX_POINTS
    }

    /// Fills the state's row, and gives where its returns start.
    fn add_state(&mut self, id: StateId) -> u32 {
        let state = self.diagrams.state(id);
        if state.edges.is_empty() && state.accepts.len() == 1 {
            // Whatever comes after will look at the token.
            self.points[id.index()].0 = self.finish_row;
            return 0;
        }

        let follows = self.local_follows(id);
        // Each use costs a set of tokens, and a lexicon has tens of thousands of both.
        let corners = follows.keys().map(|&rule| self.diagrams.state(self.diagrams.start(rule)).edges.len());
        self.work += (state.edges.len() + corners.sum::<usize>()) * (self.token_count / 256);
        if !self.has_room() {
            return 0;
        }
        let uses = self.uses(id, &follows);
        let mut candidates: Vec<Candidate> =
            state.accepts.iter().map(|_| (FINISH, self.sets.follow[state.rule.index()])).collect();
        for (&rule, &follow) in &follows {
            let start = self.diagrams.start(rule);
            let empty = self.diagrams.state(start).accepts.iter();
            candidates.extend(empty.map(|_| (Action::new(Action::EMPTY, NO_LABEL, start.0), follow)));
        }
        let mut returns = Vec::new();
        for (symbol, uses) in uses {
            let action = self.choose(uses);
            match symbol {
                Symbol::Rule(rule) => returns.push((rule, action)),
                Symbol::Token(token) => {
                    let operation = match action.operation() {
                        _ if token == END => Action::ACCEPT,
                        Action::ATTACH => Action::SHIFT,
                        Action::PROJECT => Action::ENTER,
                        _ => Action::STOP,
                    };
                    candidates.push((
                        Action::new(operation, action.label(), action.point()),
                        self.sets.pool.of([token.0]),
                    ));
                }
            }
        }
        self.points[id.index()].0 = self.row(&candidates);

        let (Some(&(first, _)), Some(&(last, _))) = (returns.first(), returns.last()) else { return 0 };
        let mut row = vec![Action::DEAD.0; last.index() - first.index() + 1];
        returns.into_iter().for_each(|(rule, action)| row[rule.index() - first.index()] = action.0);
        self.returns.add(row).wrapping_sub(first.0)
    }

    /// Each rule that `state` predicts, with the tokens that can follow it when it starts there.
    fn local_follows(&mut self, state: StateId) -> OrderedMap<RuleId, Set> {
        let mut follows = OrderedMap::new();
        let edges = self.diagrams.state(state).edges.iter();
        let mut pending: Vec<_> = edges
            .filter_map(|edge| Some((edge.symbol.as_rule()?, self.sets.next[edge.target.index()])))
            .collect();
        while let Some((rule, more)) = pending.pop() {
            let known = follows.get(&rule).copied();
            let follow = self.sets.pool.union(known.into_iter().chain([more]));
            if follows.insert(rule, follow) == Some(follow) {
                continue;
            }
            for edge in &self.diagrams.state(self.diagrams.start(rule)).edges {
                self.work += 1;
                let corner = edge
                    .symbol
                    .as_rule()
                    .filter(|_| known.is_none() || self.sets.can_end[edge.target.index()]);
                pending.extend(corner.map(|corner| (corner, self.after(edge, follow))));
            }
        }
        follows
    }

    /// The tokens that can come after `edge`, if `follow` comes after its rule.
    fn after(&mut self, edge: &Edge, follow: Set) -> Set {
        let first = self.sets.first[edge.target.index()];
        if self.sets.can_end[edge.target.index()] { self.sets.pool.union([first, follow]) } else { first }
    }

    /// For each symbol that can end above `state`, everything that it could be a child of.
    fn uses(
        &mut self,
        state: StateId,
        follows: &OrderedMap<RuleId, Set>,
    ) -> OrderedMap<Symbol, Vec<Candidate>> {
        let mut uses: OrderedMap<Symbol, Vec<Candidate>> = OrderedMap::new();
        for edge in &self.diagrams.state(state).edges {
            let attach = self.step(Action::ATTACH, edge);
            uses.entry(edge.symbol).or_default().push((attach, self.sets.next[edge.target.index()]));
        }
        let is_selector = |rule: RuleId| self.diagrams.rules[rule.index()].purpose == Purpose::Selector;
        let (selectors, rules): (Vec<_>, Vec<_>) = follows.iter().partition(|&(&rule, _)| is_selector(rule));
        for (&rule, &follow) in rules {
            for edge in &self.diagrams.state(self.diagrams.start(rule)).edges {
                let project = self.step(Action::PROJECT, edge);
                uses.entry(edge.symbol).or_default().push((project, self.after(edge, follow)));
            }
        }
        // A selector makes no node, so its variants can go straight to where it would.
        for (&selector, _) in selectors {
            let onward = uses.remove(&Symbol::Rule(selector)).unwrap_or_default();
            for edge in &self.diagrams.state(self.diagrams.start(selector)).edges {
                self.work += onward.len();
                uses.entry(edge.symbol).or_default().extend(&onward);
            }
        }
        uses
    }

    /// The stack forgets which children it took. So where `%prefer` may have to tell at which of two places in
    /// an alternative a child is written, the chart takes that child.
    fn step(&self, operation: u32, edge: &Edge) -> Action {
        let alternative = |place| self.written.state(place).place.map(|(_, alternative)| alternative);
        let is_written_twice =
            edge.places.windows(2).any(|pair| alternative(pair[0]) == alternative(pair[1]));
        if is_written_twice { Action::UNKNOWN } else { Action::new(operation, edge.label, edge.target.0) }
    }

    /// The only use, or a step to a point at which the next token picks one.
    fn choose(&mut self, uses: Vec<Candidate>) -> Action {
        if let [(only, _)] = uses[..] {
            return only;
        }
        let point = match self.choices.get(&uses) {
            Some(&point) => point,
            None if !self.has_room() => return Action::UNKNOWN,
            None => {
                let point = (self.row(&uses), self.sets.pool.union(uses.iter().map(|&(_, tokens)| tokens)));
                self.points.push(point);
                self.choices.insert(uses, self.points.len() as u32 - 1);
                self.points.len() as u32 - 1
            }
        };
        Action::new(Action::PROJECT, NO_LABEL, point)
    }

    fn row(&mut self, candidates: &[Candidate]) -> u32 {
        let mut row = vec![Action::DEAD.0; self.token_count];
        let mut rivals: OrderedMap<u32, Vec<u32>> = OrderedMap::new();
        for &(action, tokens) in candidates {
            for token in self.sets.pool.members(tokens) {
                self.work += 1;
                let earlier = std::mem::replace(&mut row[token as usize], action.0);
                if earlier != Action::DEAD.0 {
                    self.work += RIVAL_WORK;
                    rivals.entry(token).or_insert_with(|| vec![earlier]).push(action.0);
                }
            }
        }
        self.work += self.token_count / 8;
        for (token, steps) in rivals {
            row[token as usize] = self.conflict(steps).0;
        }
        self.actions.add(row)
    }

    fn conflict(&mut self, steps: Vec<u32>) -> Action {
        if steps.len() > MAX_RIVALS || self.conflicts.len() == Action::MAX_POINTS {
            return Action::UNKNOWN;
        }
        let list = *self.conflict_ids.entry(steps).or_insert_with_key(|steps| {
            self.conflicts.push(steps.clone());
            self.conflicts.len() as u32 - 1
        });
        Action::new(Action::STOP, NO_LABEL, list)
    }
}
