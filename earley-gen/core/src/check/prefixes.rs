//! Finds all LL(1) conflicts of a rule, and the shortest run of tokens that leads to each.

use super::shortest::{HUGE, LONGEST_EXAMPLE, Shortest};
use crate::analysis::{Conflict, Lookahead};
use crate::diagram::{Diagrams, Edge, State, StateId};
use crate::grammar::{AlternativeId, Id, RuleId, Symbol, TokenKind};
use crate::sets::{Set, distinct};
use crate::stages::Stages;
use earley_runtime::__private::Agenda;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

const CONFLICTS_PER_RULE: usize = 10;
const STEPS_PER_RULE: usize = 20_000;

pub(super) struct Prefixes<'a> {
    written: &'a Diagrams,
    pub sets: Lookahead,
    shortest: Shortest<'a>,
}

/// One way to go on: by an edge, or else by ending the alternative.
type Way<'a> = (AlternativeId, Option<&'a Edge>);

/// What has to be able to come after a use of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Follower {
    Any,
    Token(TokenKind),
    /// The token, but not by way of the rule's own left recursion.
    Outside(TokenKind),
}

/// A conflict and an example that reaches it, unless that is too long. Its last token is one that both ways can take.
type Reached = (Conflict, Option<Vec<TokenKind>>);

impl<'a> Prefixes<'a> {
    pub fn new(Stages { written, sets, .. }: Stages<'a>) -> Self {
        Self { written, sets: sets.clone(), shortest: Shortest::new(written) }
    }

    /// The conflict that stopped the plan of recursive descent, and the others of its rule. This search does not see
    /// gates, so if the grammar `has_gates` it leaves out the others, which those may settle.
    pub fn conflicts_like(&mut self, first: &Conflict, has_gates: bool) -> Vec<Reached> {
        let mut found = self.conflicts_of(first.rule);
        let covers = |one: &Conflict, other: &Conflict| {
            other.alternatives.iter().all(|it| one.alternatives.contains(it))
        };
        if !found.iter().any(|(conflict, _)| covers(conflict, first)) {
            found.insert(0, (*first, self.at_end_of_operand(first)));
        }
        found.retain(|(conflict, _)| !has_gates || covers(first, conflict));
        found
    }

    /// Follows alternatives together while they have the same children, as recursive descent does.
    fn conflicts_of(&mut self, rule: RuleId) -> Vec<Reached> {
        let (start, own) = (self.written.start(rule), Symbol::Rule(rule));
        let mut pending = BinaryHeap::new();
        pending.push(Reverse((0, vec![start], Vec::new())));
        let (mut seen, mut found, mut steps) = (HashSet::new(), Vec::<Reached>::new(), 0);
        while let Some(Reverse((length, states, children))) = pending.pop().filter(|_| steps < STEPS_PER_RULE)
        {
            if !seen.insert(states.clone()) {
                continue;
            }
            let (mut choices, mut onward) = (Vec::<(Way<'_>, Set)>::new(), Vec::new());
            for way in self.ways(&states) {
                steps += 1 + children.len() / 16;
                let symbol = way.1.map(|edge| edge.symbol);
                onward.extend(way.1.map(|edge| (edge.symbol, edge.target)));
                if children.is_empty() && symbol == Some(own) {
                    continue;
                }
                let tokens = match way.1 {
                    Some(edge) => self.sets.selection(edge),
                    None => self.sets.follow[rule.index()],
                };
                for &(rival, rival_tokens) in &choices {
                    if steps >= STEPS_PER_RULE {
                        break;
                    } else if rival.1.is_some_and(|edge| Some(edge.symbol) == symbol) {
                        continue;
                    }
                    steps += 1;
                    let tokens = self.sets.pool.intersection(tokens, rival_tokens);
                    let alternatives = [Some(rival.0.min(way.0)), Some(rival.0.max(way.0))];
                    if tokens != Set::EMPTY
                        && found.len() < CONFLICTS_PER_RULE
                        && let Err(index) = found.binary_search_by_key(&alternatives, |it| it.0.alternatives)
                    {
                        let example = self.through(rule, &children, [rival, way], tokens);
                        found.insert(index, (Conflict { rule, alternatives, tokens }, example));
                    }
                }
                choices.push((way, tokens));
            }
            for edges in distinct(onward).chunk_by(|one, other| one.0 == other.0) {
                let (symbol, targets) = (edges[0].0, edges.iter().map(|&(_, target)| target).collect());
                let length = HUGE.min(length + self.shortest.of(symbol));
                pending.push(Reverse((length, targets, [&children[..], &[symbol]].concat())));
            }
        }
        found
    }

    fn ways(&self, states: &[StateId]) -> Vec<Way<'a>> {
        let (written, mut ways) = (self.written, Vec::new());
        for &state in states {
            let State { accepts, edges, .. } = written.state(state);
            accepts.iter().for_each(|accept| ways.push((accept.alternative, None)));
            for edge in edges {
                ways.extend(written.alternative_of(edge).map(|alternative| (alternative, Some(edge))));
            }
        }
        ways
    }

    /// An example for a conflict in the loop that replaces left recursion. It lies after the first operand, or after an
    /// operator's last operand.
    fn at_end_of_operand(
        &self,
        Conflict { rule, alternatives, tokens }: &Conflict,
    ) -> Option<Vec<TokenKind>> {
        let token = TokenKind(*self.sets.pool.members(*tokens).first()?);
        let (own, next) = (Symbol::Rule(*rule), Symbol::Token(token));
        if let Some(before) = self.before(*rule, Follower::Outside(token)) {
            return self.write(&[&before[..], &[own, next]].concat());
        }
        let edge =
            self.ways(&[self.written.start(*rule)]).iter().find(|way| Some(way.0) == alternatives[0])?.1?;
        let mut tokens = self.write(&[&self.before(*rule, Follower::Any)?[..], &[edge.symbol]].concat())?;
        (self.shortest.rest(edge.target) <= LONGEST_EXAMPLE).then(|| {
            self.shortest.write_rest(edge.target, &mut tokens);
            tokens.push(token);
            tokens
        })
    }

    /// An example that reaches `rule`, takes `children`, and ends with one of the `tokens` on which both `ways` go on.
    fn through(
        &self,
        rule: RuleId,
        children: &[Symbol],
        ways: [Way<'_>; 2],
        tokens: Set,
    ) -> Option<Vec<TokenKind>> {
        let is_inside = |token: u32, edge: &Edge| {
            let has = |set: Set| self.sets.pool.contains(set, token);
            let child = edge.symbol.as_rule();
            child.is_none_or(|child| {
                has(self.sets.first_of(child)) || has(self.sets.first[edge.target.index()])
            })
        };
        let example = |token: TokenKind, follower: Follower| {
            self.write(&[&self.before(rule, follower)?, children, &[Symbol::Token(token)]].concat())
        };
        // A token that both ways take inside the rule fits any use of the rule. Any other must be able to follow the
        // use, so a few are tried and the shortest example wins.
        let members = self.sets.pool.members(tokens);
        let both_take =
            |&&token: &&u32| ways.iter().all(|way| way.1.is_some_and(|edge| is_inside(token, edge)));
        if let Some(&token) = members.iter().find(both_take) {
            return example(TokenKind(token), Follower::Any);
        }
        let tried = members.iter().take(4).map(|&token| TokenKind(token));
        tried.filter_map(|token| example(token, Follower::Token(token))).min_by_key(Vec::len)
    }

    /// The symbols before the nearest use of `rule` that `follower` can follow.
    fn before(&self, rule: RuleId, follower: Follower) -> Option<Vec<Symbol>> {
        // A node of the search is a state, and in its lowest bit whether the follower can come after the state's rule.
        let node_of = |state: StateId, is_followed: bool| state.0 << 1 | u32::from(is_followed);
        let starts = self.written.entries.iter().map(|&entry| node_of(self.written.start(entry), false));
        let mut agenda = Agenda::<(u32, Option<Symbol>)>::new(2 * self.written.states.len(), starts);
        while let Some((node, length)) = agenda.settle() {
            let (state, is_followed) = (StateId(node >> 1), node & 1 == 1);
            if state == self.written.start(rule) && (is_followed || follower == Follower::Any) {
                let (mut symbols, mut node) = (Vec::new(), node);
                while let Some((earlier, symbol)) = agenda.steps[node.index()] {
                    symbols.extend(symbol);
                    node = earlier;
                }
                symbols.reverse();
                return Some(symbols);
            }
            for Edge { symbol, target, .. } in &self.written.state(state).edges {
                let further = length + u64::from(self.shortest.of(*symbol));
                agenda.offer(node_of(*target, is_followed), further, (node, Some(*symbol)));
                if let Symbol::Rule(child) = symbol {
                    let is_next = match follower {
                        Follower::Any => false,
                        Follower::Outside(_) if *child == rule && state == self.written.start(rule) => false,
                        Follower::Token(token) | Follower::Outside(token) => {
                            self.sets.pool.contains(self.sets.first[target.index()], token.0)
                        }
                    };
                    let is_followed = is_next || is_followed && self.sets.can_end[target.index()];
                    agenda.offer(node_of(self.written.start(*child), is_followed), length, (node, None));
                }
            }
        }
        None
    }

    fn write(&self, symbols: &[Symbol]) -> Option<Vec<TokenKind>> {
        let mut tokens = Vec::new();
        for &symbol in symbols {
            if tokens.len() as u32 + self.shortest.of(symbol) > LONGEST_EXAMPLE {
                return None;
            }
            self.shortest.write(symbol, &mut tokens);
        }
        Some(tokens)
    }
}
