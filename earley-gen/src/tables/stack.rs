//! The steps that the Earley engine can take without a chart.
//!
//! This is left-corner parsing with one token of lookahead (Rosenkrantz and Lewis, Deterministic Left Corner
//! Parsing, 1970), except that a conflict is no error: the table says `STOP`, and the chart goes on.

use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, Edge, Purpose, StateId};
use crate::grammar::{END, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::sets::Set;
use earley_runtime::__private::{Action, NONE, StackTables};
use std::collections::{BTreeMap, HashMap};

/// States that are left when either budget runs out say `STOP` on every token.
const MAX_CELLS: usize = 1 << 18;
const MAX_WORK: usize = 1 << 20;

const STOP: Action = Action(Action::STOP);

/// A step, and the lookaheads on which it can lead somewhere.
type Candidate = (Action, Set);

struct Builder<'a> {
    diagrams: &'a Diagrams,
    sets: &'a mut Lookahead,
    token_count: usize,
    /// The row and the lookahead of each point.
    points: Vec<(u32, Set)>,
    actions: Rows,
    returns: Rows,
    choices: HashMap<Vec<Candidate>, u32>,
    work: usize,
}

#[derive(Default)]
struct Rows {
    cells: Vec<u32>,
    known: HashMap<Vec<u32>, u32>,
}

pub(super) fn build(grammar: &Grammar, diagrams: &Diagrams, sets: &mut Lookahead) -> StackTables {
    let points = sets.next.iter().map(|&next| (0, next)).collect();
    let (actions, returns, choices, work) = Default::default();
    let mut builder =
        Builder { diagrams, sets, token_count: grammar.token_count, points, actions, returns, choices, work };
    builder.actions.add(vec![STOP.0; grammar.token_count]);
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
    StackTables {
        point_row: builder.points.iter().map(|&(row, _)| row).collect(),
        point_lookahead: builder.points.iter().map(|(_, lookahead)| lookahead.0).collect(),
        actions: builder.actions.cells.into(),
        state_returns: state_returns.into(),
        returns: builder.returns.cells.into(),
        state_node: diagrams.states.iter().map(node).collect(),
    }
}

impl Rows {
    fn add(&mut self, row: Vec<u32>) -> u32 {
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
        let finish = Action::new(Action::FINISH, NO_LABEL, 0);
        if state.edges.is_empty() && state.accepts.len() == 1 {
            // Whatever comes after will look at the token.
            self.points[id.index()].0 = self.actions.add(vec![finish.0; self.token_count]);
            return 0;
        }

        let follows = self.local_follows(id);
        let uses = self.uses(id, &follows);
        let mut candidates: Vec<Candidate> =
            state.accepts.iter().map(|_| (finish, self.sets.follow[state.rule.index()])).collect();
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
        let mut row = vec![STOP.0; last.index() - first.index() + 1];
        returns.into_iter().for_each(|(rule, action)| row[rule.index() - first.index()] = action.0);
        self.returns.add(row).wrapping_sub(first.0)
    }

    /// Each rule that `state` predicts, with the tokens that can follow it when it starts there.
    fn local_follows(&mut self, state: StateId) -> BTreeMap<RuleId, Set> {
        let mut follows = BTreeMap::new();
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
    fn uses(&mut self, state: StateId, follows: &BTreeMap<RuleId, Set>) -> BTreeMap<Symbol, Vec<Candidate>> {
        let mut uses: BTreeMap<Symbol, Vec<Candidate>> = BTreeMap::new();
        for edge in &self.diagrams.state(state).edges {
            let attach = Action::new(Action::ATTACH, edge.label, edge.target.0);
            uses.entry(edge.symbol).or_default().push((attach, self.sets.next[edge.target.index()]));
        }
        let is_selector = |rule: RuleId| self.diagrams.rules[rule.index()].purpose == Purpose::Selector;
        let (selectors, rules): (Vec<_>, Vec<_>) = follows.iter().partition(|&(&rule, _)| is_selector(rule));
        for (&rule, &follow) in rules {
            for edge in &self.diagrams.state(self.diagrams.start(rule)).edges {
                let project = Action::new(Action::PROJECT, edge.label, edge.target.0);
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

    /// The only use, or a step to a point at which the next token picks one.
    fn choose(&mut self, uses: Vec<Candidate>) -> Action {
        if let [(only, _)] = uses[..] {
            return only;
        }
        let point = match self.choices.get(&uses) {
            Some(&point) => point,
            None if self.actions.cells.len() >= MAX_CELLS => return STOP,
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
        let mut row = vec![None; self.token_count];
        for &(action, tokens) in candidates {
            for token in self.sets.pool.members(tokens) {
                self.work += 1;
                let cell = &mut row[token as usize];
                *cell = Some(if cell.is_some() { STOP } else { action });
            }
        }
        self.work += self.token_count / 8;
        self.actions.add(row.into_iter().map(|cell| cell.unwrap_or(STOP).0).collect())
    }
}
