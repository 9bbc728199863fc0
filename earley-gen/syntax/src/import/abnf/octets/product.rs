//! Works out, for each rule and each state of the decoder that it can start in, what leads to which state.

use super::decoder::{BETWEEN, Decoder, State, Step};
use super::paths::{Call, EMPTY, Node, Path, Paths};
use super::{LAST_ASCII, passes, values};
use crate::graph;
use crate::import::CharSet;
use crate::import::elimination::{Algebra, Bounded, Graph};
use crate::import::rules::Uses;
use crate::notation::lexemes::Read;
use crate::numbering::Numbering;
use crate::sets::distinct;
use crate::syntax::{Expr, ExprKind, Rule, Times};
use std::collections::{HashMap, hash_map::Entry};

/// Each state that can be reached, in order, with what leads there.
type Exits = Vec<(State, Path)>;

pub(super) struct Product<'r> {
    rules: &'r [Rule],
    indexes: &'r HashMap<&'r str, usize>,
    /// For each rule, whether it leads to a value beyond ASCII.
    is_wide: Vec<bool>,
    decoder: Decoder,
    pub paths: Paths,
    pub items: Vec<&'r Expr>,
    pub exits: HashMap<Call, Exits>,
    /// For each rule, what its alternatives become if it changes.
    pub bodies: Vec<Option<Vec<Option<Path>>>>,
    callers: HashMap<Call, Vec<Call>>,
    pending: Vec<Call>,
    current: Call,
    /// The exits of the current rule's items, by their addresses.
    known: HashMap<(usize, State), Exits>,
}

pub(super) fn build<'r>(rules: &'r [Rule], uses: &'r Uses<'r>) -> Read<Product<'r>> {
    let mut sets = Vec::new();
    rules.iter().for_each(|rule| rule.visit(|expr| sets.extend(values(expr))));
    let mut product = Product {
        rules,
        indexes: &uses.indexes,
        is_wide: wide_rules(rules, uses),
        decoder: Decoder::new(&sets),
        paths: Paths::new(),
        items: Vec::new(),
        exits: HashMap::new(),
        bodies: vec![None; rules.len()],
        callers: HashMap::new(),
        pending: Vec::new(),
        current: (0, BETWEEN),
        known: HashMap::new(),
    };
    for &rule in graph::bottom_up(&uses.successors).iter().rev() {
        if product.is_wide[rule as usize] {
            product.demand((rule as usize, BETWEEN));
        }
    }
    while let Some(call) = product.pending.pop() {
        product.follow_rule(call).map_err(|passed| passed.at(rules[call.0].name.span))?;
    }
    Ok(product)
}

fn wide_rules(rules: &[Rule], Uses { successors, .. }: &Uses<'_>) -> Vec<bool> {
    let (mut users, mut roots) = (vec![Vec::new(); rules.len()], Vec::new());
    for (index, rule) in rules.iter().enumerate() {
        successors[index].iter().for_each(|&used| users[used as usize].push(index as u32));
        rule.visit(|expr| roots.extend(passes(expr, LAST_ASCII).then_some(index as u32)));
    }
    graph::reachable(&users, roots)
}

impl<'r> Product<'r> {
    /// Queues a call that is new.
    fn demand(&mut self, call: Call) {
        if let Entry::Vacant(entry) = self.exits.entry(call) {
            entry.insert(Exits::new());
            self.pending.push(call);
        }
    }

    /// If the rule has more exits than were known, its callers are followed again.
    fn follow_rule(&mut self, call @ (rule, from): Call) -> Bounded<()> {
        (self.current, self.known) = (call, HashMap::new());
        let (mut exits, mut bodies) = (Exits::new(), Vec::new());
        for alternative in &self.rules[rule].alternatives {
            let own = self.follow(&alternative.body, from)?;
            bodies.push(own.first().filter(|(to, _)| *to == BETWEEN).map(|&(_, path)| path));
            self.join(&mut exits, own)?;
        }
        if from == BETWEEN {
            self.bodies[rule] = Some(bodies);
        }
        if exits.len() > self.exits[&call].len() {
            self.pending.append(&mut distinct(self.callers.remove(&call).unwrap_or_default()));
        }
        self.exits.insert(call, exits);
        Ok(())
    }

    fn follow(&mut self, expr: &'r Expr, from: State) -> Bounded<Exits> {
        self.paths.spend(1)?;
        let key = (std::ptr::from_ref(expr).addr(), from);
        if let Some(exits) = self.known.get(&key) {
            return Ok(exits.clone());
        }
        let start = vec![(from, EMPTY)];
        let exits = match &expr.kind {
            _ if from == BETWEEN && !self.is_wide_item(expr) => vec![(BETWEEN, self.item(expr)?)],
            ExprKind::Name(name, _) => self.call(expr, name, from)?,
            ExprKind::Terminal(_) if passes(expr, LAST_ASCII) => {
                values(expr).iter().try_fold(start, |exits, octets| self.read(exits, octets))?
            }
            ExprKind::Sequence(items) => {
                items.iter().try_fold(start, |exits, item| self.then(exits, item))?
            }
            ExprKind::Choice(choices) => {
                let mut exits = Exits::new();
                for choice in choices {
                    let more = self.follow(choice, from)?;
                    self.join(&mut exits, more)?;
                }
                exits
            }
            ExprKind::Repeat(item, times) => self.repeat(item, *times, from)?,
            ExprKind::Separated(parts) => {
                let first = self.follow(&parts[0], from)?;
                self.any_number(first, &[&parts[1], &parts[0]])?
            }
            _ => Exits::new(),
        };
        self.known.insert(key, exits.clone());
        Ok(exits)
    }

    fn is_wide_item(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Name(name, _) => self.indexes.get(&**name).is_some_and(|&it| self.is_wide[it]),
            _ => passes(expr, LAST_ASCII) || expr.parts().any(|part| self.is_wide_item(part)),
        }
    }

    fn item(&mut self, expr: &'r Expr) -> Bounded<Path> {
        self.items.push(expr);
        self.paths.add(Node::Item(self.items.len() - 1))
    }

    fn call(&mut self, expr: &'r Expr, name: &str, from: State) -> Bounded<Exits> {
        let Some(&rule) = self.indexes.get(name) else { return Ok(Exits::new()) };
        let call = (rule, from);
        self.callers.entry(call).or_default().push(self.current);
        self.demand(call);
        let mut exits = self.exits[&call].clone();
        for (to, path) in &mut exits {
            let is_whole = (from, *to) == (BETWEEN, BETWEEN);
            *path = if is_whole { self.item(expr)? } else { self.paths.add(Node::Part(call, *to))? };
        }
        Ok(exits)
    }

    fn join(&mut self, exits: &mut Exits, more: Exits) -> Bounded<()> {
        for (state, path) in more {
            match exits.binary_search_by(|exit| exit.0.cmp(&state)) {
                Ok(at) => exits[at].1 = self.paths.either(exits[at].1, path)?,
                Err(at) => exits.insert(at, (state, path)),
            }
        }
        Ok(())
    }

    /// Goes on from each of the `exits` by what `next` gives for its state.
    fn extend(&mut self, exits: Exits, next: &dyn Fn(&mut Self, State) -> Bounded<Exits>) -> Bounded<Exits> {
        let mut all = Exits::new();
        for (state, first) in exits {
            let mut more = next(self, state)?;
            for (_, path) in &mut more {
                *path = self.paths.add(Node::Sequence([first, *path]))?;
            }
            self.join(&mut all, more)?;
        }
        Ok(all)
    }

    fn then(&mut self, exits: Exits, item: &'r Expr) -> Bounded<Exits> {
        self.extend(exits, &|this, state| this.follow(item, state))
    }

    fn read(&mut self, exits: Exits, octets: &CharSet) -> Bounded<Exits> {
        self.extend(exits, &|this, state| {
            let (steps, mut exits) = (this.decoder.steps(state, octets), Exits::new());
            this.paths.spend(std::mem::take(&mut this.decoder.work))?;
            for Step { token, to } in steps {
                exits.push((to, this.paths.add(token.map_or(Node::Empty, Node::Characters))?));
            }
            Ok(distinct(exits))
        })
    }

    fn repeat(&mut self, item: &'r Expr, times: Times, from: State) -> Bounded<Exits> {
        if let [(to, path)] = self.follow(item, from)?[..]
            && to == from
        {
            return Ok(vec![(from, self.paths.add(Node::Repeat(path, times))?)]);
        }
        let (mut exits, mut last) = (Exits::new(), vec![(from, EMPTY)]);
        for turns in 0..times.max.unwrap_or(times.min) {
            if last.is_empty() {
                break;
            } else if turns >= times.min {
                self.join(&mut exits, last.clone())?;
            }
            last = self.then(last, item)?;
        }
        let last = if times.max.is_none() { self.any_number(last, &[item])? } else { last };
        self.join(&mut exits, last)?;
        Ok(exits)
    }

    /// Goes on from the `exits` with any number of turns, each of which is the `items` in order.
    fn any_number(&mut self, exits: Exits, items: &[&'r Expr]) -> Bounded<Exits> {
        let (mut states, mut turns) = (Numbering::default(), Vec::new());
        let numbered = |mut exits: Exits, states: &mut Numbering<State>| {
            exits.iter_mut().for_each(|(state, _)| *state = states.number(*state));
            exits
        };
        let entrances = numbered(exits, &mut states);
        while let Some(state) = states.values.get(turns.len()) {
            let turn = items.iter().try_fold(vec![(**state, EMPTY)], |exits, item| self.then(exits, item))?;
            turns.push(numbered(turn, &mut states));
        }
        // After the states come the entry, and an exit for each of them.
        let entry = turns.len();
        turns.push(entrances);
        self.paths.spend(entry * entry)?;
        let mut graph = Graph::new(&mut self.paths, 2 * entry + 1);
        for (source, edges) in turns.iter().enumerate() {
            edges.iter().try_for_each(|&(target, path)| graph.add(source, target as usize, path))?;
        }
        (0..entry).try_for_each(|source| graph.add(source, entry + 1 + source, EMPTY))?;
        let paths = graph.paths_from(entry)?;
        Ok(distinct(paths.iter().map(|&(exit, path)| (*states.values[exit - entry - 1], path)).collect()))
    }
}
