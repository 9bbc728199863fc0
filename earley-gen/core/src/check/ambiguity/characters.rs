//! Without a scanner, one text can be cut into tokens in two ways. So the search runs on characters: each token
//! becomes a rule that is its part of the lexer's automaton. Character class `n` becomes token `n + 1`, since token 0
//! is the end of the text.

use crate::check::samples::Samples;
use crate::diagram::{Accept, Diagrams, Edge, Purpose, StateId};
use crate::grammar::{AlternativeId, END, Id, NO_LABEL, Symbol, TokenKind};
use crate::stages::Stages;
use crate::syntax::Role;
use crate::tables::lexer::{DEAD, START};
use std::collections::HashMap;

/// `None` if some token is more than a path of the lexer's automaton, as a `%word` or one with a closer is, or if the
/// steps run out.
pub(super) fn spell_out(samples: &Samples<'_>, diagrams: &Diagrams, mut steps: usize) -> Option<Diagrams> {
    let Stages { grammar, lexer, .. } = samples.stages;
    let mut before = vec![Vec::new(); lexer.states.len()];
    for state in START..lexer.states.len() as u32 {
        for (class, &next) in (0..).zip(lexer.row(state)).filter(|&(_, &next)| next != DEAD) {
            before[next as usize].push((state, TokenKind(class + 1)));
        }
    }
    let (mut result, mut rules) = (diagrams.clone(), vec![None; grammar.tokens.len()]);
    // The sets of the gates are not sets of characters. Each example is parsed, so the guards still have their say.
    result.gates.refined = None;
    for (state, edge) in diagrams.edges() {
        let Some(kind) = edge.symbol.as_token().filter(|&kind| kind != END && rules[kind.index()].is_none())
        else {
            continue;
        };
        let token = grammar.token(kind);
        if token.role != Role::Token || token.closer.is_some() {
            return None;
        }
        let rule = result.add_rule(diagrams.written(diagrams.state(state).rule), Purpose::Rule);
        rules[kind.index()] = Some(rule);
        // For each state of the lexer that leads to the token, the number of its copy.
        let (mut copies, mut pending) = (HashMap::new(), samples.ends[kind.index()].clone());
        copies.insert(START, result.start(rule).0);
        for &end in &pending {
            let copy = result.add_state(rule, None);
            result.add_accept(copy, Accept::new(AlternativeId(0)));
            copies.insert(end, copy.0);
        }
        while let Some(state) = pending.pop() {
            let target = StateId(copies[&state]);
            for &(source, class) in &before[state as usize] {
                steps = steps.checked_sub(1)?;
                let source = *copies.entry(source).or_insert_with(|| {
                    pending.push(source);
                    result.add_state(rule, None).0
                });
                result.add_edge(StateId(source), Edge::new(Symbol::Token(class), NO_LABEL, target));
            }
        }
    }
    for state in &mut result.states[..diagrams.states.len()] {
        for edge in &mut state.edges {
            if let Some(rule) = edge.symbol.as_token().and_then(|kind| rules[kind.index()]) {
                edge.symbol = Symbol::Rule(rule);
            }
        }
    }
    result.trim();
    Some(result)
}
