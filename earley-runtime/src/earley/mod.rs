//! The Earley engine: a stack wherever the lookahead leaves one step, and a chart across the rest.
//!
//! Items are states of a rule's transition diagram. Predicted items are never made: a set records which
//! rules it predicts, and a rule's item appears once its first child is there. Empty rules are passed over
//! as by Aycock and Horspool (Practical Earley Parsing, 2002).

mod frontier;
mod leo;
mod sets;
mod stack;

use crate::error::{Error, ErrorKind};
use crate::forest::{Graph, Link, NO_NODE, Reference};
use crate::ids::{END, NONE, StateId};
use crate::lexer::{Lexer, Scan};
use crate::parser::Input;
use crate::tables::{RuleTables, Tables};
use crate::tree::{Builder, Entry};
use crate::{bits, ids::NO_LABEL};
use alloc::{format, vec, vec::Vec};
use frontier::{Frontier, Item, Lookahead};
use leo::Shortcuts;
pub(crate) use leo::{Shortcut, ShortcutId};
use sets::{SetId, Sets, Wait};
use stack::{Halt, Stack};

/// The forest may hold this many links, and [`LINKS_PER_BYTE`] more for each byte of text.
const BASE_LINKS: usize = 1 << 25;
const LINKS_PER_BYTE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    StackAndChart,
    /// Keeps every node in the forest.
    ChartOnly,
}

/// What a parse took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Items tried, forest links made and tree entries written.
    pub steps: usize,
    pub switches_to_stack: usize,
    pub switches_to_chart: usize,
}

pub(crate) enum Outcome {
    /// The stack did it all.
    Tree(Vec<Entry>),
    Forest(Graph),
}

pub(crate) fn run(input: &Input<'_>, tree: Builder, mode: Mode, work: &mut Work) -> Result<Outcome, Error> {
    let tables = &input.program.tables;
    let scan = input.program.code.scan.filter(|_| !input.lexer.has_given_tokens());
    let scan = scan.unwrap_or(|lexer, allowed| lexer.scan(allowed));
    let mut reader = Reader { tables, scan, lexer: input.lexer, tree };
    let start = StateId(tables.rules.entry_state.at(input.entry));
    let mut stack = Stack::default();
    let halt = match mode {
        Mode::ChartOnly => Halt::NoProgress,
        Mode::StackAndChart => {
            scan(&mut reader.lexer, tables.rules.token_set(tables.rules.state_lookahead.at(start)));
            stack.run(&mut reader, start)
        }
    };
    if halt == Halt::Accepted {
        work.steps += reader.tree.entries.len();
        return Ok(Outcome::Tree(reader.tree.entries));
    }

    let mut engine = Engine::new(reader, stack, mode, work);
    if halt == Halt::Paused {
        engine.take_over(Item { state: start, origin: SetId(0), node: NO_NODE });
        engine.scan();
    } else {
        engine.reader.lexer = input.lexer;
        engine.reader.tree.last_end = input.lexer.current.end;
        engine.seeds.push((start, SetId(0), Link::no_children()));
    }
    engine.run().map(Outcome::Forest)
}

/// What the stack and the chart share.
struct Reader<'a> {
    tables: &'a Tables,
    scan: Scan,
    lexer: Lexer<'a>,
    /// The chart's tokens and the stack's subtrees. The chart's positions are indexes into it.
    tree: Builder,
}

struct Engine<'a, 'w> {
    reader: Reader<'a>,
    rules: &'a RuleTables,
    mode: Mode,
    stack: Stack,
    sets: Sets,
    frontier: Frontier,
    /// The items that took the last token, which start the next set.
    seeds: Vec<(StateId, SetId, Link)>,
    allowed: Vec<u32>,
    work: &'w mut Work,
}

impl<'a, 'w> Engine<'a, 'w> {
    fn new(reader: Reader<'a>, stack: Stack, mode: Mode, work: &'w mut Work) -> Self {
        let rules = &reader.tables.rules;
        let (sets, frontier, seeds) = Default::default();
        let allowed = vec![0; rules.token_width as usize];
        Self { reader, rules, mode, stack, sets, frontier, seeds, allowed, work }
    }

    fn run(mut self) -> Result<Graph, Error> {
        loop {
            self.read_token_and_close()?;
            if self.reader.lexer.current.token == END {
                return Ok(self.finish());
            }
            if !self.run_stack() {
                self.sets.push(self.rules, self.reader.tree.mark(), &mut self.frontier.waits);
            }
            self.scan();
            check_size(&self.frontier.graph, self.reader.lexer.text, self.reader.tree.last_end)?;
        }
    }

    /// Builds the next set, with the next token as its lookahead.
    ///
    /// The exact acceptable tokens are known only once the set is whole. So the lexer first gets a superset,
    /// and the exact set is computed only if its choice leads nowhere.
    fn read_token_and_close(&mut self) -> Result<(), Error> {
        let rules = self.rules;
        let before = self.reader.lexer;
        self.allowed.fill(0);
        for &(state, ..) in &self.seeds {
            bits::unite(&mut self.allowed, rules.token_set(rules.state_lookahead.at(state)));
        }
        (self.reader.scan)(&mut self.reader.lexer, &self.allowed);
        let size = self.frontier.graph.size();
        self.close(Lookahead::Token(self.reader.lexer.current.token));
        if !self.frontier.waits.is_empty() {
            return Ok(());
        }

        self.close(Lookahead::Any);
        self.frontier.expected(rules, &mut self.allowed);
        self.frontier.graph.truncate(size);
        let lexer = &mut self.reader.lexer;
        *lexer = before;
        lexer.scan(&self.allowed);
        let token = lexer.current.token;
        if !bits::contains(&self.allowed, token.0) {
            return Err(Error::unexpected(self.reader.tables, lexer, before.current.end, &self.allowed));
        }
        self.close(Lookahead::Token(token));
        Ok(())
    }

    fn close(&mut self, lookahead: Lookahead) {
        self.frontier.close(self.rules, &self.sets, self.reader.tree.mark(), &self.seeds, lookahead);
    }

    /// Moves every item of the last set that can over the current token.
    fn scan(&mut self) {
        let (lexeme, position) = (self.reader.lexer.current, self.reader.tree.mark());
        self.reader.tree.leaf(lexeme, NO_LABEL);
        let leaf = self.frontier.graph.add_built(position..position + 1);
        self.seeds.clear();
        self.sets.for_each_wait(self.rules, self.sets.last(), lexeme.token.0, |wait| {
            self.seeds.push((
                self.rules.target(wait.edge),
                wait.origin,
                Link::child(wait.left, leaf.into(), wait.edge),
            ));
        });
    }

    /// If one item alone can take the token, lets the stack go on from it. Tells whether it got further.
    fn run_stack(&mut self) -> bool {
        let alone =
            self.frontier.sole_item().filter(|_| self.mode == Mode::StackAndChart && !self.sets.is_empty());
        let Some(item) = alone else { return false };
        let moved = self.stack.run(&mut self.reader, item.state) == Halt::Paused;
        if moved {
            self.work.switches_to_stack += 1;
            self.take_over(item);
        }
        moved
    }

    /// Turns each frame of the paused stack into a set of one item. `base` is the item it started from.
    fn take_over(&mut self, base: Item) {
        self.work.switches_to_chart += 1;
        let (mut origin, mut node) = (base.origin, base.node);
        for (state, children) in self.stack.frames(self.reader.tree.mark()) {
            let (graph, waits) = (&mut self.frontier.graph, &mut self.frontier.waits);
            if !children.is_empty() {
                let built = graph.add_built(children.clone());
                let link = Link { left: node.into(), right: built.into(), tag: NONE };
                node = graph.add_prefix(self.sets.position(origin)..children.end);
                graph.add_link(node, link);
            }
            let left = Reference::from(node);
            let token = self.reader.lexer.current.token;
            waits.clear();
            waits.extend(self.rules.token_edges(state, token).map(|edge| Wait {
                symbol: token.0,
                origin,
                left,
                edge,
            }));
            let on_rules = self.rules.rule_edges(state);
            waits.extend(on_rules.map(|(edge, rule)| Wait {
                symbol: self.rules.symbol(rule),
                origin,
                left,
                edge,
            }));
            self.sets.push(self.rules, children.end, waits);
            (origin, node) = (self.sets.last(), NO_NODE);
        }
    }

    fn finish(self) -> Graph {
        let Frontier { mut graph, waits, shortcuts, steps, .. } = self.frontier;
        graph.built = self.reader.tree.entries;
        graph.expand(self.rules, &shortcuts.into_steps(), waits[0].left.node());
        self.work.steps += steps + graph.size().links + graph.built.len();
        graph
    }
}

fn check_size(graph: &Graph, text: &str, at: u32) -> Result<(), Error> {
    let limit = text.len().saturating_mul(LINKS_PER_BYTE).saturating_add(BASE_LINKS).min(1 << 30);
    if graph.size().links <= limit {
        return Ok(());
    }
    let message = format!("the text is so ambiguous that its forest passes the limit of {limit} links");
    Err(Error::new(ErrorKind::Limit, text, at as usize..at as usize, message))
}
