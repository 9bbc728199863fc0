//! The smallest deterministic automaton over a rule's children, whatever their labels and alternatives.

use crate::draw::symbols::Symbols;
use crate::draw::{Error, limits};
use earley_gen_core::diagnostic::Faults;
use earley_gen_core::diagram::{Diagrams, Edge, Purpose, StateId};
use earley_gen_core::grammar::{AlternativeId, Id, NO_LABEL, RuleId, Symbol, TokenKind};
use std::collections::HashMap;
use std::hash::Hash;

/// State 0 is the start. The others are numbered breadth first, in the order in which the rule is written.
pub struct Automaton {
    pub accepts: Vec<bool>,
    pub arrows: Vec<Arrow>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub symbols: Vec<Symbol>,
}

/// Numbers things in the order in which they come.
struct Numbering<T> {
    numbers: HashMap<T, usize>,
    things: Vec<T>,
}

impl Automaton {
    pub fn new(symbols: &Symbols<'_>, written: &Diagrams, rule: RuleId) -> Result<Self, Error> {
        let (alone, alphabet) = alone(symbols, written, rule);
        let diagram = alone
            .deterministic(symbols.grammar, &mut Faults::default())
            .map_err(|_| limits::STATES.passed())?;
        limits::STATES.check(diagram.states.len())?;
        let classes = classes(&diagram);

        let mut automaton = Self { accepts: Vec::new(), arrows: Vec::new() };
        let mut found = Numbering::of(classes[0]);
        while let Some(&class) = found.things.get(automaton.accepts.len()) {
            let (from, first) = (automaton.accepts.len(), automaton.arrows.len());
            let member = classes.iter().position(|&other| other == class).expect("a class has a state");
            automaton.accepts.push(!diagram.states[member].accepts.is_empty());
            for edge in &diagram.states[member].edges {
                let symbol = alphabet[edge.symbol.as_token().expect("each letter is a token").index()];
                let to = found.number(classes[edge.target.index()]);
                match automaton.arrows[first..].iter_mut().find(|arrow| arrow.to == to) {
                    Some(arrow) => arrow.symbols.push(symbol),
                    None => automaton.arrows.push(Arrow { from, to, symbols: vec![symbol] }),
                }
            }
            limits::ARROWS.check(automaton.arrows.len())?;
        }
        Ok(automaton)
    }
}

/// A copy of one rule's diagram in which each child is a token, so that it leads to no other rule, and what each
/// such token stands for.
fn alone(symbols: &Symbols<'_>, written: &Diagrams, rule: RuleId) -> (Diagrams, Vec<Symbol>) {
    let mut alone = Diagrams::default();
    let only = alone.add_rule(rule, Purpose::Rule);
    alone.entries.push(only);
    let (mut states, mut alphabet) = (Numbering::of(written.start(rule)), Numbering::new());
    let mut index = 0;
    while let Some(&state) = states.things.get(index) {
        let copy = if index == 0 { alone.start(only) } else { alone.add_state(only, None) };
        for edge in &written.state(state).edges {
            let letter = TokenKind::new(alphabet.number(symbols.original(edge.symbol)));
            alone.add_edge(
                copy,
                Edge::new(Symbol::Token(letter), NO_LABEL, StateId::new(states.number(edge.target))),
            );
        }
        alone.states[index].accepts.extend(written.state(state).accepts.first().map(|_| AlternativeId(0)));
        index += 1;
    }
    (alone, alphabet.things)
}

/// For each state, a number that it shares with those that accept the same.
fn classes(diagram: &Diagrams) -> Vec<usize> {
    let classes = earley_gen_core::graph::classes(&diagram.states, usize::MAX, |state, classes| {
        let edges = state.edges.iter().map(|edge| (edge.symbol, classes[edge.target.index()]));
        (state.accepts.is_empty(), edges.collect::<Vec<_>>())
    });
    classes.expect("the rounds have no limit").into_iter().map(|class| class as usize).collect()
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new() -> Self {
        Self { numbers: HashMap::new(), things: Vec::new() }
    }

    fn of(first: T) -> Self {
        let mut numbering = Self::new();
        numbering.number(first);
        numbering
    }

    fn number(&mut self, thing: T) -> usize {
        *self.numbers.entry(thing).or_insert_with_key(|thing| {
            self.things.push(thing.clone());
            self.things.len() - 1
        })
    }
}
