//! Copies a level or a helper, with a bound on each operand.
//!
//! An operand gets two edges: as the last child, and as not the last. Its bounds must follow from the children alone,
//! whichever way they take through the diagram. Otherwise one reading would count twice.

use super::bounds::{Bounds, Operands};
use super::lists::List;
use super::{Demand, Expander, Job};
use crate::diagram::{Edge, StateId};
use crate::grammar::{Id, RuleId, Symbol};
use crate::limits::Passed;
use crate::sets::distinct;
use std::collections::HashMap;

/// What the node does after a child.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ending {
    GoesOn,
    Ends,
    Either,
}

/// What the bounds of later operands need to know of the children so far.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct History {
    /// In an alternative with a list of operands: all the states that these children lead to.
    states: Vec<StateId>,
    /// The owner that they are all operands of, if a juxtaposition matters to it.
    run_of: Option<RuleId>,
}

impl Expander<'_> {
    /// Fills `diagram` with one `level` of `rule`, or with all of it.
    pub(super) fn copy(
        &mut self,
        rule: RuleId,
        level: Option<u32>,
        demands: &[Demand],
        diagram: RuleId,
    ) -> Result<(), Passed> {
        let (all, start) = (self.operators, self.result.start(diagram));
        let (written, is_wanted) = (all.written, |other| level.is_none_or(|level| level == other));
        for &accept in &written.state(written.start(rule)).accepts {
            if is_wanted(all.grammar.alternative(accept.alternative).level) {
                self.result.add_accept(start, accept);
            }
        }
        let list_of = |&Demand { owner, .. }: &Demand| {
            self.lists.entry((rule, owner)).or_insert_with(|| List::new(all, rule, owner).into()).clone()
        };
        let lists: Vec<_> = demands.iter().map(list_of).collect();

        let beginning = History { states: vec![written.start(rule)], run_of: None };
        let (mut copies, mut pending) = (HashMap::new(), vec![(all.first_edges(rule), start, beginning)]);
        while let Some((edges, copy, before)) = pending.pop() {
            for edge in edges.iter().filter(|edge| copy != start || is_wanted(all.level(edge))) {
                let own = demands.iter().position(|demand| all.is_operand(demand.owner, edge));
                let owner = own.map(|own| demands[own].owner);
                let is_run = |&owner: &RuleId| {
                    (copy == start || before.run_of == Some(owner))
                        && all.table(owner).levels.iter().any(|level| level.twofold)
                };
                let mut history = History { states: Vec::new(), run_of: owner.filter(is_run) };
                let alternative = written.alternative_of(edge);
                if lists.iter().any(|list| alternative.is_some_and(|it| list.alternatives.contains(&it.0))) {
                    history.states = self.states_after(&before.states, edge)?;
                }

                let uses = match own.zip(edge.symbol.as_rule()) {
                    None if copy == start => vec![(Ending::Either, self.first_child(edge, level, demands))],
                    None => vec![(Ending::Either, Some(edge.symbol))],
                    Some((own, child)) => {
                        let Operands { first, last, only, between, .. } = demands[own].operands;
                        let (mut bounds, is_juxtaposed) = ([first, only], history.run_of.is_some());
                        if copy != start {
                            let inner = self.inner_bounds(between, &lists[own], &history.states);
                            bounds = [Some(inner), last].map(|it| Some(Bounds { is_juxtaposed, ..it? }));
                        }
                        let mut symbol =
                            |it: Option<_>| Some(Symbol::Rule(self.selector(child, it?, vec![])));
                        vec![(Ending::GoesOn, symbol(bounds[0])), (Ending::Ends, symbol(bounds[1]))]
                    }
                };
                for (ending, symbol) in uses {
                    let Some(symbol) = symbol else { continue };
                    let target = written.state(edge.target);
                    let history = if ending == Ending::Ends { History::default() } else { history.clone() };
                    let next = *copies.entry((edge.target, ending, history)).or_insert_with_key(|key| {
                        let next = self.result.add_state(diagram, target.occurrence);
                        if ending != Ending::GoesOn {
                            self.result.states[next.index()].accepts = target.accepts.clone();
                        }
                        if ending != Ending::Ends {
                            pending.push((&target.edges, next, key.2.clone()));
                        }
                        next
                    });
                    self.result.add_edge(copy, Edge { symbol, target: next, ..edge.clone() });
                    self.spend(1)?;
                }
            }
        }
        Ok(())
    }

    /// Where the child of `edge` leads from any of `states`, within its alternative.
    fn states_after(&mut self, states: &[StateId], edge: &Edge) -> Result<Vec<StateId>, Passed> {
        let written = self.operators.written;
        let child = |edge: &Edge| (edge.symbol, edge.label, written.alternative_of(edge));
        let (wanted, mut targets, mut count) = (child(edge), Vec::new(), 0);
        for &state in states {
            count += written.state(state).edges.len();
            for other in written.state(state).edges.iter().filter(|other| child(other) == wanted) {
                targets.push(other.target);
            }
        }
        self.spend(count / 64).map(|()| distinct(targets))
    }

    /// The bounds of an operand that is neither first nor last, and leads to `states`. One that could be the last is
    /// bound on its left as that is. If the operator comes again, it is also bound on its right as the first is.
    fn inner_bounds(&self, between: Bounds, list: &List, states: &[StateId]) -> Bounds {
        let written = self.operators.written;
        if !states.iter().any(|state| list.operands.contains(&state.0)) {
            return Bounds::FREE;
        }
        let is_operator = |edge: &Edge| {
            written.alternative_of(edge).is_some_and(|it| list.operators.contains(&(it, edge.symbol)))
        };
        let repeats = states.iter().all(|&state| written.state(state).edges.iter().all(is_operator));
        if repeats { between } else { Bounds { left: between.left, ..Bounds::FREE } }
    }

    /// What stands for a first child that is no operand. `None` if it may not come.
    fn first_child(&mut self, edge: &Edge, level: Option<u32>, demands: &[Demand]) -> Option<Symbol> {
        let all = self.operators;
        let bars = |it: &&Demand| {
            it.operands.bars_twofold && all.is_twofold(it.owner, edge, &all.table(it.owner).infixes)
        };
        if let Some(demand) = demands.iter().find(bars) {
            return self.prefixes(edge.symbol, demand.owner);
        }
        let Some(child) = edge.symbol.as_rule().filter(|_| all.is_whole(edge)) else {
            return Some(edge.symbol);
        };
        // On a rule's first level, another rule is an operand and so stays closed.
        let mut demands = demands[..demands.len() - usize::from(level == Some(0))].to_vec();
        demands.retain(|it| all.table(it.owner).helpers.contains(&child));
        Some(Symbol::Rule(match demands[..] {
            [] => child,
            _ if all.has_levels(child) => self.selector(child, Bounds::FREE, demands),
            _ => self.request(child, Job::Helper(demands)),
        }))
    }

    /// An operator, without the tokens that are also infixes of `owner`.
    fn prefixes(&mut self, operator: Symbol, owner: RuleId) -> Option<Symbol> {
        let (tokens, infixes) = (self.operators.tokens(operator), &self.operators.table(owner).infixes);
        self.edges += tokens.len();
        if !tokens.iter().any(|token| infixes.contains(token)) {
            return Some(operator);
        }
        operator.as_rule().map(|rule| Symbol::Rule(self.request(rule, Job::Prefixes(owner))))
    }

    pub(super) fn copy_prefixes(
        &mut self,
        rule: RuleId,
        owner: RuleId,
        diagram: RuleId,
    ) -> Result<(), Passed> {
        self.copy(rule, None, &[], diagram)?;
        let start = self.result.start(diagram);
        // Without demands, the copy has the same first edges in the same order.
        let edges = std::mem::take(&mut self.result.states[start.index()].edges);
        for (index, edge) in edges.into_iter().enumerate() {
            let is_whole = self.operators.is_whole(&self.operators.first_edges(rule)[index]);
            let symbol = if is_whole { self.prefixes(edge.symbol, owner) } else { Some(edge.symbol) };
            if let Some(symbol) = symbol {
                self.result.add_edge(start, Edge { symbol, ..edge });
            }
        }
        Ok(())
    }
}
