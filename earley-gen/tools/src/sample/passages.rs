//! Moves every gate onto the token that it looks at, so that a walk never takes a way that a gate will shut.
//!
//! A gate before a rule, or at its end, is *pending* until the next token. Each state is copied for what is pending
//! when it is reached, and for what will be pending when its rule ends.

use earley_gen_core::diagram::{Accept, Diagrams, Edge, Gate, Gates, Purpose, StateId};
use earley_gen_core::grammar::{END, Id, RuleId, Symbol, TokenKind};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

/// Guards can multiply states without bound. The work stops at so many steps for each edge, and some more.
const STEPS_PER_EDGE: usize = 64;
const SPARE_STEPS: usize = 100_000;

/// A state, and the gate that is pending there.
type Place = (StateId, Gate);

/// What is known of the ways from a place to the end of its rule.
#[derive(Default)]
struct Ways {
    /// The gates that can be pending at the end.
    exits: IndexSet<Gate>,
    /// The places that lead here over one child, and so have these exits too.
    heirs: Vec<usize>,
    /// The places whose child starts here, each with the state after that child.
    callers: Vec<(usize, StateId)>,
}

struct Search<'a> {
    diagrams: &'a Diagrams,
    gates: Gates,
    places: IndexMap<Place, Ways, FxBuildHasher>,
    /// Exits that their places do not have yet.
    found: Vec<(usize, Gate)>,
    steps: usize,
}

/// Diagrams of the first entry point, whose start is state 0. A token's gate holds all that bears on it. The ends of
/// that first rule have the gate of the end of the text, and other gates can be ignored. A state after a child does not
/// know its rule. `None` if they would be too large.
pub(super) fn with_gates_on_tokens(diagrams: &Diagrams) -> Option<Diagrams> {
    let (places, found) = Default::default();
    let mut search = Search { diagrams, gates: diagrams.gates.clone(), places, found, steps: 0 };
    search.place((diagrams.start(diagrams.entries[0]), Gate::OPEN));
    let (mut explored, most_steps) = (0, SPARE_STEPS + STEPS_PER_EDGE * diagrams.edges().count());
    while search.steps <= most_steps {
        if let Some((place, exit)) = search.found.pop() {
            search.add_exit(place, exit);
        } else if explored < search.places.len() {
            search.explore(explored);
            explored += 1;
        } else {
            return search.copies(most_steps);
        }
    }
    None
}

impl Search<'_> {
    fn place(&mut self, place: Place) -> usize {
        self.steps += 1;
        let entry = self.places.entry(place);
        let index = entry.index();
        entry.or_default();
        index
    }

    fn admits(&self, gate: Gate, token: TokenKind) -> bool {
        let sets = self.gates.tokens(gate).zip(self.gates.refined.as_ref());
        sets.is_none_or(|(passing, refined)| refined.pool.overlap(passing, refined.of_token[token.index()]))
    }

    /// The edges that can be taken from a place, each with all that must hold before it.
    fn edges(&mut self, (state, pending): Place) -> Vec<Edge> {
        let mut edges = self.diagrams.state(state).edges.clone();
        self.steps += edges.len();
        edges.iter_mut().for_each(|edge| edge.gate = self.gates.both(pending, edge.gate));
        edges.retain(|edge| {
            edge.gate != Gate::SHUT && edge.symbol.as_token().is_none_or(|it| self.admits(edge.gate, it))
        });
        edges
    }

    fn explore(&mut self, index: usize) {
        let (&(state, pending), _) = self.places.get_index(index).expect("it has been added");
        for accept in &self.diagrams.state(state).accepts {
            self.found.push((index, self.gates.both(pending, accept.gate)));
        }
        for Edge { symbol, target, gate, .. } in self.edges((state, pending)) {
            let Symbol::Rule(rule) = symbol else {
                self.link(index, (target, Gate::OPEN));
                continue;
            };
            let child = self.place((self.diagrams.start(rule), gate));
            self.places[child].callers.push((index, target));
            self.places[child].exits.clone().into_iter().for_each(|exit| self.link(index, (target, exit)));
        }
    }

    fn link(&mut self, heir: usize, next: Place) {
        let next = self.place(next);
        self.places[next].heirs.push(heir);
        self.found.extend(self.places[next].exits.iter().map(|&exit| (heir, exit)));
    }

    fn add_exit(&mut self, index: usize, exit: Gate) {
        self.steps += 1;
        let ways = &mut self.places[index];
        if exit != Gate::SHUT && ways.exits.insert(exit) {
            self.found.extend(ways.heirs.iter().map(|&heir| (heir, exit)));
            ways.callers.clone().into_iter().for_each(|(caller, target)| self.link(caller, (target, exit)));
        }
    }

    fn copies(mut self, most_steps: usize) -> Option<Diagrams> {
        let (old, mut result, mut size) = (self.diagrams, Diagrams::default(), 0);
        let entry = old.entries[0];
        let root = result.add_rule(old.written(entry), Purpose::Entry);
        result.entries.push(root);
        // The index of a copy is the id of its state.
        let mut copies =
            IndexSet::<_, FxBuildHasher>::from_iter([((old.start(entry), Gate::OPEN), Gate::OPEN)]);
        let mut next = 0;
        while let Some(&((state, pending), exit)) = copies.get_index(next) {
            let mut copy = |place: Place, exit: Gate| {
                let ((index, is_new), state) = (copies.insert_full((place, exit)), old.state(place.0));
                if is_new && old.start(state.rule) == place.0 {
                    result.add_rule(old.written(state.rule), old.rules[state.rule.index()].purpose);
                } else if is_new {
                    result.add_state(RuleId(0), state.occurrence);
                }
                (StateId::new(index), result.states[index].rule)
            };
            let (mut edges, mut accepts) = (Vec::new(), old.state(state).accepts.clone());
            accepts.retain(|accept| self.gates.both(pending, accept.gate) == exit);
            for edge in self.edges((state, pending)) {
                let leads_on = |pending| self.places[&(edge.target, pending)].exits.contains(&exit);
                match edge.symbol {
                    Symbol::Token(END) => {
                        let last = old.state(edge.target).accepts.iter();
                        accepts.extend(last.map(|accept| Accept { gate: edge.gate, ..*accept }));
                    }
                    Symbol::Token(_) if leads_on(Gate::OPEN) => {
                        edges.push(Edge { target: copy((edge.target, Gate::OPEN), exit).0, ..edge });
                    }
                    Symbol::Token(_) => {}
                    Symbol::Rule(rule) => {
                        let child = (old.start(rule), edge.gate);
                        size += self.places[&child].exits.len();
                        for &between in self.places[&child].exits.iter().filter(|&&it| leads_on(it)) {
                            let symbol = Symbol::Rule(copy(child, between).1);
                            edges.push(Edge {
                                symbol,
                                target: copy((edge.target, between), exit).0,
                                ..edge.clone()
                            });
                        }
                    }
                }
            }
            size += edges.len();
            if size > most_steps {
                return None;
            }
            (result.states[next].edges, result.states[next].accepts) = (edges, accepts);
            next += 1;
        }
        Some(Diagrams { gates: self.gates, ..result })
    }
}
