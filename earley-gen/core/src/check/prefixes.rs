//! Finds all LL(1) conflicts of a rule, and the shortest run of tokens that leads to each.

use super::shortest::{HUGE, LONGEST_EXAMPLE, Shortest};
use crate::analysis::{Conflict, Lookahead};
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{AlternativeId, Id, RuleId, Symbol, TokenKind};
use crate::sets::{Set, distinct};
use crate::sort;
use crate::stages::Stages;
use earley_runtime::__private::Agenda;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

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

    /// The conflict that stopped the plan of recursive descent, and the others of its rule.
    pub fn conflicts_like(&mut self, first: &Conflict) -> Vec<Reached> {
        let mut found = self.conflicts_of(first.rule);
        let is_first = |(conflict, _): &Reached| {
            first.alternatives.iter().all(|alternative| conflict.alternatives.contains(alternative))
        };
        if !found.iter().any(is_first) {
            found.insert(0, (Conflict { ..*first }, self.at_end_of_operand(first)));
        }
        found
    }

    /// Follows alternatives together while they have the same children, as recursive descent does.
    fn conflicts_of(&mut self, rule: RuleId) -> Vec<Reached> {
        let (start, own) = (self.written.start(rule), Symbol::Rule(rule));
        let mut pending = BinaryHeap::from([Reverse((0, vec![start], Vec::new()))]);
        let (mut seen, mut found, mut steps) = (HashSet::new(), Vec::<Reached>::new(), 0);
        while let Some(Reverse((length, states, children))) = pending.pop().filter(|_| steps < STEPS_PER_RULE)
        {
            if !seen.insert(states.clone()) {
                continue;
            }
            let mut choices: Vec<(Way<'_>, Set)> = Vec::new();
            let mut onward: HashMap<Symbol, Vec<StateId>> = HashMap::new();
            for way in self.ways(&states) {
                steps += 1 + children.len() / 16;
                let symbol = way.1.map(|edge| edge.symbol);
                way.1.into_iter().for_each(|edge| onward.entry(edge.symbol).or_default().push(edge.target));
                if children.is_empty() && symbol == Some(own) {
                    continue;
                }
                let tokens = match way.1 {
                    Some(edge) => self.sets.selection(edge),
                    None => self.sets.follow[rule.index()],
                };
                let rivals = choices
                    .iter()
                    .filter(|((_, edge), _)| symbol.is_none() || edge.map(|it| it.symbol) != symbol);
                for &(rival, rival_tokens) in rivals.take(STEPS_PER_RULE.saturating_sub(steps)) {
                    steps += 1;
                    let tokens = self.sets.pool.intersection(tokens, rival_tokens);
                    let alternatives = [rival.0.min(way.0), rival.0.max(way.0)].map(Some);
                    let is_new = || found.iter().all(|(other, _)| other.alternatives != alternatives);
                    if tokens != Set::EMPTY && found.len() < CONFLICTS_PER_RULE && is_new() {
                        let example = self.through(rule, &children, [rival, way], tokens);
                        found.push((Conflict { rule, alternatives, tokens }, example));
                    }
                }
                choices.push((way, tokens));
            }
            for (symbol, targets) in onward {
                let length = HUGE.min(length + self.shortest.of(symbol));
                pending.push(Reverse((length, distinct(targets), [&children[..], &[symbol]].concat())));
            }
        }
        sort::by_key(&mut found, |(conflict, _)| conflict.alternatives);
        found
    }

    fn ways(&self, states: &[StateId]) -> Vec<Way<'a>> {
        let (written, mut ways) = (self.written, Vec::new());
        for state in states.iter().map(|&state| written.state(state)) {
            ways.extend(state.accepts.iter().map(|accept| (accept.alternative, None)));
            ways.extend(
                state.edges.iter().filter_map(|edge| Some((written.alternative_of(edge)?, Some(edge)))),
            );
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
            return self.write(&[before, vec![own, next]].concat());
        }
        let mut ways = self.ways(&[self.written.start(*rule)]).into_iter();
        let edge = ways.find(|way| Some(way.0) == alternatives[0])?.1?;
        let mut tokens = self.write(&[self.before(*rule, Follower::Any)?, vec![edge.symbol]].concat())?;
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
        let members = self.sets.pool.members(tokens).into_iter().map(TokenKind);
        let both_take =
            |token: &TokenKind| ways.iter().all(|way| way.1.is_some_and(|edge| is_inside(token.0, edge)));
        match members.clone().find(both_take) {
            Some(token) => example(token, Follower::Any),
            None => members.take(4).filter_map(|it| example(it, Follower::Token(it))).min_by_key(Vec::len),
        }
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
                let steps =
                    std::iter::successors(agenda.steps[node.index()], |(node, _)| agenda.steps[node.index()]);
                let symbols: Vec<Symbol> = steps.filter_map(|(_, symbol)| symbol).collect();
                return Some(symbols.into_iter().rev().collect());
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
