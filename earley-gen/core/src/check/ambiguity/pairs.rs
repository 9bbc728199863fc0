//! Searches for an ambiguous sentence. Two parsers start at a conflict and extend one text to the left and right, until
//! both have read it as the same node (after Isradisaikul and Myers, Finding Counterexamples from Parsing Conflicts,
//! 2015). The order is that of A*.
//!
//! Whether a part is empty is decided as soon as it is expected. So each expected part costs at least one token, there
//! are finitely many pairs of each length, and a cycle cannot keep the search from a sentence.

use super::items::{Conflict, ConflictKind, Item, ItemId};
use super::space::SearchSpace;
use crate::check::shortest::{HUGE, NEVER};
use crate::diagram::{Edge, StateId};
use crate::grammar::{Id, RuleId, Symbol, TokenKind};
use crate::sets::Set;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Where both parsers expect the same rule, they read the same text of it. That finds long examples soon.
    Quick,
    Exhaustive,
}

/// What a parser expects: a token, or some tokens from a state to the end of its rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Token(TokenKind),
    Rest(StateId),
}

/// One of the two parsers.
#[derive(Clone)]
struct Side {
    /// Where the parser stands at the left end of the text so far.
    item: ItemId,
    /// What it expects after the right end, until that item's rule ends. The next part is the last.
    parts: Vec<Part>,
}

/// How the text grew.
#[derive(Clone, Copy)]
enum Growth {
    None,
    Left(Symbol),
    Right(Part),
    /// At the start: by a child and the rest of its rule.
    Merged(Symbol, StateId),
}

/// A node of the search: both parsers, after the same text.
#[derive(Clone)]
struct Pair {
    sides: [Side; 2],
    /// The number of tokens in the text so far.
    length: u32,
    growth: Growth,
    parent: Option<usize>,
    group: usize,
}

impl Pair {
    fn next_parts(&self) -> (Option<Part>, Option<Part>) {
        (self.sides[0].parts.last().copied(), self.sides[1].parts.last().copied())
    }
}

/// A sentence that has two readings, as far as the diagrams know.
pub(super) struct Meeting {
    pair: usize,
    pub group: usize,
    /// The number of its tokens, the end of the text included.
    pub length: u32,
    /// The diagram whose node has both readings.
    pub rule: RuleId,
}

pub(super) struct Pairs<'a> {
    space: &'a SearchSpace<'a>,
    reach: Reach,
    list: Vec<Pair>,
    /// Indexes into `list`, by the least length of a sentence, and then by how much of it is still to come.
    pending: BinaryHeap<Reverse<(u64, u32)>>,
    /// The least length with which each pair was seen, by its hash.
    seen: HashMap<u64, u32>,
    pub steps: usize,
}

impl<'a> Pairs<'a> {
    pub fn new(space: &'a SearchSpace<'a>, reach: Reach) -> Self {
        Self { space, reach, list: Vec::new(), pending: BinaryHeap::new(), seen: HashMap::new(), steps: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.pending.is_empty()
    }

    /// Starts from each of a group's conflicts, until `steps` reaches `limit`.
    pub fn start(&mut self, conflicts: &[Conflict<'_>], group: usize, limit: usize) {
        for &Conflict { items: [one, other], kind } in conflicts {
            if self.steps >= limit {
                break;
            }
            let sides = [Side { item: one, parts: Vec::new() }, Side { item: other, parts: Vec::new() }];
            let pair = Pair { sides, length: 0, growth: Growth::None, parent: None, group };
            match kind {
                ConflictKind::ReduceReduce => self.offer(pair),
                ConflictKind::ShiftReduce(edge) => self.offer_edge(&pair, 1, edge),
                ConflictKind::Merge(&Edge { symbol, target, .. }) => {
                    let length = self.space.shortest.of(symbol) + self.space.shortest.rest(target);
                    self.offer(Pair { length, growth: Growth::Merged(symbol, target), ..pair });
                }
            }
        }
    }

    /// Goes on until `steps` reaches `limit`. An exhaustive search passes over the sentences of a group that are no
    /// shorter than its bound.
    pub fn next_meeting(&mut self, bounds: &[u32], limit: usize) -> Option<Meeting> {
        while self.steps < limit {
            let Reverse((key, id)) = self.pending.pop()?;
            let (length, id) = ((key >> 32) as u32, id as usize);
            let pair = &self.list[id];
            if self.reach == Reach::Exhaustive && length >= bounds[pair.group] {
                continue;
            }
            let pair = Pair { parent: Some(id), growth: Growth::None, ..pair.clone() };
            match pair.next_parts() {
                (Some(one), Some(other)) => self.grow_right(pair, [one, other]),
                (None, None) if pair.sides[0].item == pair.sides[1].item => {
                    let rule = self.space.diagrams.state(self.item(&pair.sides[0]).state).rule;
                    return Some(Meeting { pair: id, group: pair.group, length, rule });
                }
                _ => self.grow_left(&pair),
            }
        }
        None
    }

    fn item(&self, side: &Side) -> &'a Item<'a> {
        &self.space.items.list[side.item as usize]
    }

    fn grow_right(&mut self, mut pair: Pair, heads: [Part; 2]) {
        let height =
            |part| if let Part::Rest(state) = part { 1 + self.space.heights[state.index()] } else { 0 };
        let (is_quick, one, other) = (self.reach == Reach::Quick, height(heads[0]), height(heads[1]));
        if !(is_quick && heads[0] == heads[1]) {
            // The higher part may begin with the lower one, which both sides can then take as a whole.
            self.open(&mut pair, usize::from(other > one), heads);
            if is_quick && one == other {
                self.open(&mut pair, 1, heads);
            }
        }
        if heads[0] == heads[1] {
            pair.sides[0].parts.pop();
            pair.sides[1].parts.pop();
            let length = pair.length + self.length(heads[0]);
            self.offer(Pair { length, growth: Growth::Right(heads[0]), ..pair });
        }
    }

    /// Replaces one side's next part by each child that it can start with, and what comes after that. `pair` ends as
    /// it began.
    fn open(&mut self, pair: &mut Pair, side: usize, heads: [Part; 2]) {
        let SearchSpace { diagrams, shortest, .. } = self.space;
        let Part::Rest(state) = heads[side] else { return };
        pair.sides[side].parts.pop();
        for edge in &diagrams.state(state).edges {
            self.steps += 1;
            if self.start_alike(self.part(edge.symbol), heads[1 - side]) {
                self.offer_edge(pair, side, edge);
            }
            if shortest.of(edge.symbol) == 0 && shortest.nonempty_rest(edge.target) != NEVER {
                let mut pair = pair.clone();
                pair.sides[side].parts.push(Part::Rest(edge.target));
                self.offer(pair);
            }
        }
        pair.sides[side].parts.push(heads[side]);
    }

    /// A side has ended its rule, and must find the rule around it. To reach its start, both sides go back over the
    /// same children.
    fn grow_left(&mut self, pair: &Pair) {
        let items = [self.item(&pair.sides[0]), self.item(&pair.sides[1])];
        let has_ended = |side: usize| items[side].is_predicted && pair.sides[side].parts.is_empty();
        let must_end = has_ended(0) || has_ended(1);
        for side in (0..2).filter(|&side| if must_end { has_ended(side) } else { items[side].is_predicted }) {
            for &(parent, edge) in &items[side].sources {
                for &takes_token in self.rests(edge.target) {
                    let mut pair = pair.clone();
                    pair.sides[side].item = parent;
                    if takes_token {
                        pair.sides[side].parts.insert(0, Part::Rest(edge.target));
                    }
                    self.offer(pair);
                }
            }
        }
        if items[0].is_predicted || items[1].is_predicted {
            return;
        }
        let (space, others) = (self.space, &items[1].sources);
        let set = |item: ItemId| space.items.list[item as usize].set;
        for &(one, edge) in &items[0].sources {
            let first = others.partition_point(|&(other, _)| set(other) < set(one));
            for &(other, _) in others[first..].iter().take_while(|&&(other, _)| set(other) == set(one)) {
                let length = pair.length + space.shortest.of(edge.symbol);
                let mut pair = Pair { length, growth: Growth::Left(edge.symbol), ..pair.clone() };
                (pair.sides[0].item, pair.sides[1].item) = (one, other);
                self.offer(pair);
            }
        }
    }

    /// Offers the pair with one side expecting the child of `edge`, and then the rest of its rule.
    fn offer_edge(&mut self, pair: &Pair, side: usize, edge: &Edge) {
        for &takes_token in self.rests(edge.target) {
            let mut pair = pair.clone();
            if takes_token {
                pair.sides[side].parts.push(Part::Rest(edge.target));
            }
            pair.sides[side].parts.push(self.part(edge.symbol));
            self.offer(pair);
        }
    }

    /// For each way in which a rule can end from `state`, whether it takes a token.
    fn rests(&self, state: StateId) -> &'static [bool] {
        match (self.space.shortest.rest(state), self.space.shortest.nonempty_rest(state)) {
            (_, NEVER) => &[false],
            (0, _) => &[false, true],
            _ => &[true],
        }
    }

    fn part(&self, symbol: Symbol) -> Part {
        match symbol {
            Symbol::Token(token) => Part::Token(token),
            Symbol::Rule(rule) => Part::Rest(self.space.diagrams.start(rule)),
        }
    }

    fn offer(&mut self, pair: Pair) {
        self.steps += 1;
        if !self.can_agree(&pair) {
            return;
        }
        let mix = |hash: u64, word: u64| {
            let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            mixed ^ mixed >> 29
        };
        let (mut hash, mut to_come) = (mix(1 << 63, pair.group as u64), 0);
        for Side { item, parts } in &pair.sides {
            let mut length = self.space.context_length(*item);
            hash = mix(hash, u64::from(*item) << 2);
            for &part in parts {
                length = HUGE.min(length + self.length(part));
                hash = match part {
                    Part::Token(token) => mix(hash, u64::from(token.0) << 2 | 1),
                    Part::Rest(state) => mix(hash, u64::from(state.0) << 2 | 2),
                };
            }
            self.steps += parts.len() / 8;
            to_come = length.max(to_come);
        }
        let least = self.seen.entry(hash).or_insert(u32::MAX);
        if pair.length < *least {
            *least = pair.length;
            let key = u64::from(HUGE.min(pair.length + to_come)) << 32 | u64::from(to_come);
            self.pending.push(Reverse((key, self.list.len() as u32)));
            self.list.push(Pair { length: HUGE.min(pair.length), ..pair });
        }
    }

    fn length(&self, part: Part) -> u32 {
        if let Part::Rest(state) = part { self.space.shortest.nonempty_rest(state) } else { 1 }
    }

    /// Whether some token can come next on both sides.
    fn can_agree(&self, pair: &Pair) -> bool {
        let follow = |side: usize| self.space.items.lookaheads[pair.sides[side].item as usize];
        match pair.next_parts() {
            (Some(one), Some(other)) => self.start_alike(one, other),
            (Some(part), None) => self.starts_in(part, follow(1)),
            (None, Some(part)) => self.starts_in(part, follow(0)),
            // Nothing follows an entry point.
            (None, None) => follow(0) == follow(1) || self.space.sets.pool.overlap(follow(0), follow(1)),
        }
    }

    fn start_alike(&self, one: Part, other: Part) -> bool {
        match (one, other) {
            (Part::Token(one), Part::Token(other)) => one == other,
            (part, Part::Rest(state)) | (Part::Rest(state), part) => {
                self.starts_in(part, self.space.sets.first[state.index()])
            }
        }
    }

    fn starts_in(&self, part: Part, tokens: Set) -> bool {
        let sets = self.space.sets;
        match part {
            Part::Token(token) => sets.has_token(tokens, token),
            Part::Rest(state) => sets.pool.overlap(sets.first[state.index()], tokens),
        }
    }

    /// The entry point and the tokens of the sentence that `meeting` stands for.
    pub fn sentence(&self, meeting: &Meeting) -> (u32, Vec<TokenKind>) {
        let (shortest, mut tokens, mut growths) = (&self.space.shortest, Vec::new(), Vec::new());
        let mut next = Some(meeting.pair);
        while let Some(id) = next {
            let Pair { growth, parent, .. } = self.list[id];
            if let Growth::Left(symbol) | Growth::Merged(symbol, _) = growth {
                shortest.write(symbol, &mut tokens);
            }
            growths.push(growth);
            next = parent;
        }
        while let Some(growth) = growths.pop() {
            match growth {
                Growth::Merged(_, state) => shortest.write_rest(state, &mut tokens),
                Growth::Right(Part::Rest(state)) => shortest.write_nonempty_rest(state, &mut tokens),
                Growth::Right(Part::Token(token)) => tokens.push(token),
                Growth::Left(_) | Growth::None => {}
            }
        }
        self.space.sentence(self.list[meeting.pair].sides[0].item, &tokens)
    }
}
