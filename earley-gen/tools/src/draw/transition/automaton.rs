//! The smallest deterministic automaton over a rule's children, whatever their labels and alternatives.

use crate::draw::symbols::Symbols;
use crate::draw::{Error, limits};
use earley_gen_core::diagram::{Diagrams, Gate, StateId};
use earley_gen_core::grammar::{RuleId, Settings, Symbol};
use earley_gen_core::limits::EDGES;
use earley_gen_core::{graph, sets::distinct, subsets::determinize};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

/// State 0 is the start. The others are numbered breadth first, in the order in which the rule is written.
pub struct Automaton {
    pub accepts: Vec<bool>,
    /// What leads from one state to another.
    pub arrows: IndexMap<(usize, usize), Vec<Step>>,
}

/// One line of an arrow's label.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub gate: Gate,
    /// A rule that ends behind a gate has an arrow for that gate alone.
    pub child: Option<(Symbol, Settings)>,
}

/// The state that such an arrow leads to.
const PAST_GATE: StateId = StateId(u32::MAX);

/// Whether a state accepts, and its edges in the order of their letters. A letter is the number of a step.
type State<Target> = (bool, Vec<(u32, Target)>);

impl Automaton {
    pub fn new(symbols: &Symbols<'_>, written: &Diagrams, rule: RuleId) -> Result<Self, Error> {
        let mut alphabet = IndexSet::new();
        let letter = |Step { gate, child }| {
            let child = child.map(|(symbol, settings)| (symbols.original(symbol), settings));
            alphabet.insert_full(Step { gate, child }).0 as u32
        };
        let states = deterministic(written, rule, letter)?;
        let renumbered = |(accepts, edges): &State<u32>, classes: &[u32]| {
            (*accepts, edges.iter().map(|&(letter, target)| (letter, classes[target as usize])).collect())
        };
        let states = graph::merged(&states, usize::MAX, renumbered).expect("the rounds have no limit");

        let mut arrows: IndexMap<_, Vec<_>> = IndexMap::new();
        for (from, (_, edges)) in states.iter().enumerate() {
            for &(letter, to) in edges {
                arrows.entry((from, to as usize)).or_default().push(alphabet[letter as usize]);
            }
            limits::ARROWS.check(arrows.len())?;
        }
        Ok(Self { accepts: states.iter().map(|&(accepts, _)| accepts).collect(), arrows })
    }
}

fn deterministic(
    written: &Diagrams,
    rule: RuleId,
    mut letter: impl FnMut(Step) -> u32,
) -> Result<Vec<State<u32>>, Error> {
    // A subset is known by its edges and not by its members, so that few more states are made than are drawn.
    let mut subset = |members: &[StateId], work: &mut usize| -> State<StateId> {
        let is_past_gate = members.contains(&PAST_GATE);
        let members =
            members.iter().filter(|&&member| member != PAST_GATE).map(|&member| written.state(member));
        let edges = members.clone().flat_map(|member| &member.edges);
        *work += edges.clone().count();
        // The members often have the same edges.
        let mut seen = FxHashSet::default();
        let edges =
            edges.map(|it| (Step { gate: it.gate, child: Some((it.symbol, it.settings)) }, it.target));
        let ends = members.flat_map(|member| &member.accepts).map(|accept| accept.gate);
        let accepts = is_past_gate || ends.clone().any(|gate| gate == Gate::OPEN);
        let ends = ends.filter(|_| !accepts).map(|gate| (Step { gate, child: None }, PAST_GATE));
        let edges = edges.chain(ends).filter(|&edge| seen.insert(edge));
        (accepts, distinct(edges.map(|(step, target)| (letter(step), target)).collect()))
    };
    determinize([subset(&[written.start(rule)], &mut 0)], subset, |(accepts, edges), subsets| {
        limits::STATES.check(subsets.count())?;
        if subsets.work() > 4 * EDGES {
            return Err(limits::STATES.passed());
        }
        let edges = edges.chunk_by(|one, other| one.0 == other.0).map(|group| {
            (group[0].0, subsets.target(&group.iter().map(|&(_, target)| target).collect::<Vec<_>>()))
        });
        Ok((*accepts, edges.collect()))
    })
}
