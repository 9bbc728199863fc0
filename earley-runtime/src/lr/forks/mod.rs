//! Follows all ways out of a conflict at once, on a graph-structured stack (Tomita, Efficient Parsing for Natural
//! Language, 1985), until one is left.
//!
//! Where two readings meet, `%prefer` keeps one. So no forest is built, and the winner's children are written to the
//! tree as they are. A choice that cannot be made that way is marked as a doubt, and if it gets into the tree the chart
//! decides.

mod chains;
mod children;
mod collect;
mod compare;
mod enclosed;
mod first;
mod graph;
mod steps;
mod write;

use super::driver::{Driver, Onward, Outcome};
use crate::base::ids::Id;
use crate::budget::Budget;
use crate::error::Error;
use crate::machine::Halt;
use crate::observer::{Observation, Observer, tell};
use crate::tables::Action;
use alloc::vec::Vec;
use graph::{Graph, NodeId};
use steps::Stepper;

/// The forks may take this many steps, and more for each position that they pass and each entry of the tree. That keeps
/// them linear. Past it the chart reads the text, since its worst case is better.
const BASE_STEPS: usize = 1 << 16;
const STEPS_PER_POSITION: usize = 512;
const STEPS_PER_ENTRY: usize = 32;

/// A token that has matched, and that a node takes once the forks get to its end.
#[derive(Clone, Copy)]
struct Arc {
    end: u32,
    from: NodeId,
    step: Action,
    /// An index into the graph's lexemes.
    lexeme: u32,
}

#[derive(Default)]
pub(super) struct Forks {
    graph: Graph,
    arcs: Vec<Arc>,
    positions: usize,
    /// The real stack that it last ran on.
    stack: usize,
}

impl Forks {
    /// Follows all actions of the conflict in `state`. `driver.found` holds the tokens that come next.
    pub fn follow(&mut self, driver: &mut Driver<'_>, state: u32) -> Result<Onward, Error> {
        let Graph { steps, merges, doubts, .. } = self.graph;
        tell(driver.observer, || Observation::Forks { steps });
        let onward = self.run(driver, state);
        tell(driver.observer, || Observation::ForksEnd {
            steps: self.graph.steps,
            merges: self.graph.merges - merges,
            doubts: self.graph.doubts - doubts,
            has_given_up: matches!(onward, Ok(Onward::Break(Outcome::Unsettled))),
        });
        driver.work.forks += 1;
        driver.work.steps += self.graph.steps - steps;
        driver.work.merges = self.graph.merges;
        onward
    }

    fn run(&mut self, driver: &mut Driver<'_>, state: u32) -> Result<Onward, Error> {
        if core::mem::replace(&mut self.stack, driver.nesting.stack) != self.stack {
            self.graph.chain_tops.of_real_frames.forget_above(0);
        }
        self.arcs.clear();
        self.graph.clear(driver.automaton.state_flags.len(), driver.machine.tree.last_end);
        self.stepper(driver).start(state);
        driver.source.allow([state]);
        let (mut accepted, mut at) = (None, driver.machine.tree.last_end);
        loop {
            let is_done = self.take_tokens(driver, at, &mut accepted);
            if let Some(observer) = driver.observer {
                self.show_position(driver, observer);
            }
            if !is_done {
                return Ok(Onward::Break(Outcome::Unsettled));
            }
            let Some(end) = self.arcs.iter().map(|arc| arc.end).min() else { break };
            at = end;
            if self.graph.is_due_for_collection() {
                self.graph.collect(self.arcs.iter_mut().map(|arc| &mut arc.from).chain(&mut accepted));
            }
            if !self.is_within_budget(driver) || !self.arrive(driver, at) {
                return Ok(Onward::Break(Outcome::Unsettled));
            }
            if driver.source.is_lattice() {
                driver.machine.lexer.current.end = at;
            }
            while self.arcs.is_empty() && accepted.is_none() {
                if let Some(top) = self.graph.sole_stack(driver.automaton) {
                    self.graph.write(driver, top)?;
                    return Ok(Onward::Continue(Halt::Read(self.graph.state(top))));
                }
                let Some((top, opener)) = self.graph.sole_opener(driver.automaton) else { break };
                match self.hand_back(driver, top, opener)? {
                    Outcome::Closed => at = self.graph.enclosed.tree.last_end,
                    Outcome::Overrun => break,
                    outcome => return Ok(Onward::Break(outcome)),
                }
            }
            if driver.nesting.depth > 0
                && self.graph.tops(driver.automaton).any(|(_, state)| state == driver.automaton.floor)
            {
                return Ok(Onward::Break(Outcome::Overrun));
            }
            self.read(driver, at);
        }
        let Some(top) = accepted else { return Ok(Onward::Break(Outcome::Rejected)) };
        self.graph.write(driver, top)?;
        Ok(Onward::Break(Outcome::Accepted))
    }

    #[cold]
    fn show_position(&self, Driver { machine, found, .. }: &Driver<'_>, observer: Observer<'_>) {
        let graph = &self.graph;
        for link in &graph.links[graph.first_link..] {
            let origin = match link.below.as_real() {
                Some(frame) => machine.tree.end_before(machine.frames[frame].mark),
                None => graph.nodes[link.below.index()].at,
            };
            observer(Observation::Open { state: graph.state(link.node), origin });
        }
        observer(Observation::Position { at: graph.at, steps: graph.steps, found });
    }

    fn stepper<'s>(&'s mut self, driver: &'s Driver<'_>) -> Stepper<'s> {
        let earned =
            self.positions * STEPS_PER_POSITION + driver.machine.tree.entries.len() * STEPS_PER_ENTRY;
        Stepper::new(&mut self.graph, driver, BASE_STEPS + earned)
    }

    fn read(&self, driver: &mut Driver<'_>, at: u32) {
        driver.source.allow(self.graph.tops(driver.automaton).map(|(_, state)| state));
        let lexer = &mut driver.machine.lexer;
        if let Some(read_lattice) = driver.source.read_lattice {
            return read_lattice(lexer, at, &driver.source.allowed, &mut driver.found);
        }
        (driver.source.scan)(lexer, &driver.source.allowed);
        driver.found.clear();
        driver.found.push(lexer.current);
    }

    /// Makes the reductions that the tokens after `at` call for, and notes who takes them. Tells whether the steps
    /// sufficed.
    fn take_tokens(&mut self, driver: &mut Driver<'_>, at: u32, accepted: &mut Option<NodeId>) -> bool {
        loop {
            let doubtful = driver.source.doubtful_token(&mut driver.machine.lexer);
            // An opener that is never closed is an error only if it is acceptable.
            let stand_in = doubtful.filter(|&token| token != driver.found[0].token);
            if let Some(token) = stand_in {
                // A refined token may stand in for a skip that led nowhere. The chart tells whether that applies.
                if driver.source.tables.rules.is_refined() {
                    return false;
                }
                driver.found[0].token = token;
            }
            if !self.stepper(driver).reduce_all(&driver.found) {
                return false;
            }
            self.note_shifts(driver, accepted);
            let Some(token) = doubtful.filter(|_| self.arcs.is_empty() && accepted.is_none()) else {
                if stand_in.is_some() {
                    self.arcs.clear();
                }
                return true;
            };
            driver.work.rereads += 1;
            driver.source.read_without(&mut driver.machine.lexer, token, at);
            driver.found[0] = driver.machine.lexer.current;
        }
    }

    fn note_shifts(&mut self, driver: &mut Driver<'_>, accepted: &mut Option<NodeId>) {
        let automaton = driver.automaton;
        for &lexeme in &driver.found {
            let index = self.graph.lexemes.len() as u32;
            self.graph.lexemes.push(lexeme);
            for (from, state) in self.graph.tops(automaton) {
                let mut step = automaton.action(state, lexeme.token);
                if step.operation() == Action::CONFLICT {
                    // A conflict lists its shift first.
                    step = automaton.rivals(step).next().unwrap_or(step);
                }
                match step.operation() {
                    Action::STEP => self.arcs.push(Arc { end: lexeme.end, from, step, lexeme: index }),
                    // Without a scanner, the last token may end before or after skipped text. The chart must then
                    // choose the root.
                    Action::ACCEPT => driver.doubts.extend(accepted.replace(from).map(|_| 0..0)),
                    _ => {}
                }
            }
        }
    }

    /// Takes the tokens that end `at` this byte. Tells whether the steps sufficed.
    fn arrive(&mut self, driver: &Driver<'_>, at: u32) -> bool {
        self.positions += 1;
        self.graph.next_position(at);
        self.graph.steps += self.arcs.len();
        let mut arcs = core::mem::take(&mut self.arcs);
        let mut stepper = self.stepper(driver);
        arcs.extract_if(.., |arc| arc.end == at)
            .for_each(|arc| stepper.shift(arc.from, arc.lexeme, arc.step));
        let is_done = stepper.reduce_all(&[]);
        self.arcs = arcs;
        is_done
    }

    /// Passing the budget is no error here, since the chart may need less.
    fn is_within_budget(&self, driver: &Driver<'_>) -> bool {
        let (entries, Budget { steps, bytes, .. }) = (&driver.machine.tree.entries[..], driver.budget);
        self.graph.steps + entries.len() <= steps
            && self.graph.bytes() + size_of_val(&self.arcs[..]) + size_of_val(entries) <= bytes
    }
}
