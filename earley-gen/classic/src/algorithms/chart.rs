//! Bottom-up chart parsing with an agenda (Kay, Algorithm Schemata and Data Structures in Syntactic Processing, 1980).
//!
//! An edge spans some tokens. A passive one is a symbol that has been found, and an active one is an alternative that
//! has been found up to a dot. Each new edge waits on the agenda, and then enters the chart:
//!
//! - By the bottom-up rule, a passive edge starts each alternative that begins with its symbol.
//! - By the fundamental rule, an active edge and the passive edge that it needs next make a longer one.

use crate::Exhausted;
use crate::input::Input;
use crate::item::Item;
use crate::run::{Outcome, Run};
use crate::tree::NodeId;
use earley_tools::bnf::Symbol;
use std::collections::{HashMap, HashSet, VecDeque};

#[derive(Clone, Copy)]
struct Passive {
    symbol: Symbol,
    start: usize,
    end: usize,
    node: NodeId,
    step: usize,
}

enum Edge<'a> {
    Passive(Passive),
    /// With its end, and the symbol that it needs next.
    Active(Item<'a>, usize, Symbol),
}

struct Agenda<'a> {
    input: Input<'a>,
    run: &'a mut Run,
    edges: VecDeque<Edge<'a>>,
    /// The production, the dot, the start and the end of each edge.
    seen: HashSet<(usize, usize, usize, usize)>,
    found: HashMap<(Symbol, usize, usize), NodeId>,
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let by_first = input.rules.index_by(|production| production.symbols.first());
    let mut agenda =
        Agenda { input, run, edges: VecDeque::new(), seen: HashSet::new(), found: HashMap::new() };
    // The chart: passive edges by where they start, and active ones by where they end.
    let mut passives: HashMap<(usize, Symbol), Vec<Passive>> = HashMap::new();
    let mut actives: HashMap<(usize, Symbol), Vec<Item<'_>>> = HashMap::new();
    for at in 0..=input.len() {
        by_first.get(None).try_for_each(|empty| agenda.add(Item::new(empty, at), at, || "empty".into()))?;
        if at < input.len() {
            agenda.add_token(at)?;
        }
        while let Some(edge) = agenda.edges.pop_front() {
            match edge {
                Edge::Passive(passive) => {
                    for production in by_first.get(passive.symbol) {
                        let begun = Item::new(production, passive.start).after(passive.node);
                        agenda.add(begun, passive.end, || format!("bottom-up from {}", passive.step))?;
                    }
                    let key = (passive.start, passive.symbol);
                    for active in actives.get(&key).into_iter().flatten() {
                        agenda.combine(active, &passive)?;
                    }
                    passives.entry(key).or_default().push(passive);
                }
                Edge::Active(active, end, needed) => {
                    for passive in passives.get(&(end, needed)).into_iter().flatten() {
                        agenda.combine(&active, passive)?;
                    }
                    actives.entry((end, needed)).or_default().push(active);
                }
            }
        }
    }
    Ok(agenda.found.get(&(Symbol::Rule(input.rules.start), 0, input.len())).copied())
}

impl<'a> Agenda<'a> {
    fn add_token(&mut self, at: usize) -> Result<(), Exhausted> {
        let (input, symbol) = (self.input, self.input.symbol(at));
        self.run.step(|| [format!("{at}..{}", at + 1), input.rules.name(symbol).into(), "token".into()])?;
        let passive =
            Passive { symbol, start: at, end: at + 1, node: NodeId::leaf(at), step: self.run.steps };
        self.edges.push_back(Edge::Passive(passive));
        Ok(())
    }

    fn combine(&mut self, active: &Item<'a>, passive: &Passive) -> Result<(), Exhausted> {
        let why = || format!("fundamental, {} and {}", active.step, passive.step);
        self.add(active.after(passive.node), passive.end, why)
    }

    /// An edge whose dot is at the end is passive.
    fn add(&mut self, edge: Item<'a>, end: usize, why: impl FnOnce() -> String) -> Result<(), Exhausted> {
        self.run.attempt()?;
        let (rules, step, dot) = (self.input.rules, self.run.steps, edge.children.len());
        let Item { production, origin: start, .. } = edge;
        if !self.seen.insert((production.id, dot, start, end)) {
            return Ok(());
        }
        self.run.note(|| [format!("{start}..{end}"), rules.show_dotted(production, dot), why()]);
        let symbol = production.left();
        match production.symbols.get(dot) {
            Some(&needed) => self.edges.push_back(Edge::Active(Item { step, ..edge }, end, needed)),
            None if self.found.contains_key(&(symbol, start, end)) => {}
            None => {
                let node = self.run.nodes.add(production.node, edge.children.to_vec());
                self.found.insert((symbol, start, end), node);
                self.edges.push_back(Edge::Passive(Passive { symbol, start, end, node, step }));
            }
        }
        Ok(())
    }
}
