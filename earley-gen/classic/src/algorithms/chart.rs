//! Bottom-up chart parsing with an agenda (Kay, Algorithm Schemata and Data Structures in Syntactic Processing, 1980).
//!
//! An edge spans some tokens. A passive one is a symbol that has been found, and an active one is an alternative that
//! has been found up to a dot. Each new edge waits on the agenda, and then enters the chart:
//!
//! - By the bottom-up rule, a passive edge starts each alternative that begins with its symbol.
//! - By the fundamental rule, an active edge and the passive edge that it needs next make a longer one.

use crate::Exhausted;
use crate::input::Input;
use crate::rules::ProductionId;
use crate::run::{Outcome, Run};
use crate::stack::Stack;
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

#[derive(Clone)]
struct Active {
    production: ProductionId,
    start: usize,
    end: usize,
    children: Stack<NodeId>,
    step: usize,
}

enum Edge {
    Passive(Passive),
    /// With the symbol that it needs next.
    Active(Active, Symbol),
}

struct Agenda<'r, 't, 'p> {
    input: Input<'r, 't>,
    run: &'p mut Run,
    edges: VecDeque<Edge>,
    seen: HashSet<(ProductionId, usize, usize, usize)>,
    found: HashMap<(Symbol, usize, usize), NodeId>,
}

pub(super) fn parse(input: Input<'_, '_>, run: &mut Run) -> Outcome {
    let by_first = input.rules.index_by(|production| production.symbols.first());
    let mut agenda =
        Agenda { input, run, edges: VecDeque::new(), seen: HashSet::new(), found: HashMap::new() };
    // The chart: passive edges by where they start, and active ones by where they end.
    let mut passives: HashMap<(usize, Symbol), Vec<Passive>> = HashMap::new();
    let mut actives: HashMap<(usize, Symbol), Vec<Active>> = HashMap::new();
    for at in 0..=input.len() {
        by_first.get(None).try_for_each(|empty| agenda.add(Active::new(empty, at), || "empty".into()))?;
        if at < input.len() {
            agenda.add_token(at)?;
        }
        while let Some(edge) = agenda.edges.pop_front() {
            match edge {
                Edge::Passive(passive) => {
                    for production in by_first.get(passive.symbol) {
                        let begun = Active::new(production, passive.start).over(&passive);
                        agenda.add(begun, || format!("bottom-up from {}", passive.step))?;
                    }
                    let key = (passive.start, passive.symbol);
                    actives
                        .get(&key)
                        .into_iter()
                        .flatten()
                        .try_for_each(|active| agenda.combine(active, &passive))?;
                    passives.entry(key).or_default().push(passive);
                }
                Edge::Active(active, needed) => {
                    let key = (active.end, needed);
                    passives
                        .get(&key)
                        .into_iter()
                        .flatten()
                        .try_for_each(|passive| agenda.combine(&active, passive))?;
                    actives.entry(key).or_default().push(active);
                }
            }
        }
    }
    Ok(agenda.found.get(&(Symbol::Rule(input.rules.start), 0, input.len())).copied())
}

impl Agenda<'_, '_, '_> {
    fn add_token(&mut self, at: usize) -> Result<(), Exhausted> {
        let (input, symbol) = (self.input, self.input.symbol(at));
        self.run.step(|| [format!("{at}..{}", at + 1), input.rules.name(symbol).into(), "token".into()])?;
        let passive =
            Passive { symbol, start: at, end: at + 1, node: NodeId::leaf(at), step: self.run.steps };
        self.edges.push_back(Edge::Passive(passive));
        Ok(())
    }

    fn combine(&mut self, active: &Active, passive: &Passive) -> Result<(), Exhausted> {
        self.add(active.over(passive), || format!("fundamental, {} and {}", active.step, passive.step))
    }

    /// An edge whose dot is at the end is passive.
    fn add(&mut self, edge: Active, why: impl FnOnce() -> String) -> Result<(), Exhausted> {
        self.run.attempt()?;
        let (rules, step, dot) = (self.input.rules, self.run.steps, edge.children.len());
        let Active { production, start, end, .. } = edge;
        if !self.seen.insert((production, dot, start, end)) {
            return Ok(());
        }
        self.run.note(|| [format!("{start}..{end}"), rules.show_dotted(production, dot), why()]);
        let symbol = rules[production].left();
        match rules[production].symbols.get(dot) {
            Some(&needed) => self.edges.push_back(Edge::Active(Active { step, ..edge }, needed)),
            None if self.found.contains_key(&(symbol, start, end)) => {}
            None => {
                let node = self.run.nodes.add(production, edge.children.to_vec());
                self.found.insert((symbol, start, end), node);
                self.edges.push_back(Edge::Passive(Passive { symbol, start, end, node, step }));
            }
        }
        Ok(())
    }
}

impl Active {
    fn new(production: ProductionId, at: usize) -> Self {
        Self { production, start: at, end: at, children: Stack::EMPTY, step: 0 }
    }

    fn over(&self, passive: &Passive) -> Self {
        Self { end: passive.end, children: self.children.with(passive.node), ..*self }
    }
}
