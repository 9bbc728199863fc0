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
use crate::syntax::{Expr, ExprKind, Rule, Times};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// For each state that can be reached, what leads there.
type Exits = BTreeMap<State, Path>;

pub(super) struct Product<'r> {
    rules: &'r [Rule],
    indexes: &'r HashMap<&'r str, u32>,
    /// For each rule, whether it leads to a value beyond ASCII.
    is_wide: Vec<bool>,
    decoder: Decoder,
    pub paths: Paths,
    pub items: Vec<&'r Expr>,
    pub exits: HashMap<Call, Exits>,
    /// For each rule that changes, what its alternatives become.
    pub bodies: BTreeMap<usize, Vec<Option<Path>>>,
    callers: HashMap<Call, BTreeSet<Call>>,
    pending: Vec<Call>,
    current: Call,
    /// The exits of the current rule's items, by their addresses.
    known: HashMap<(*const Expr, State), Exits>,
}

pub(super) fn build<'r>(rules: &'r [Rule], uses: &'r Uses<'r>) -> Read<Product<'r>> {
    let is_wide = wide_rules(rules, uses);
    let mut pending: Vec<Call> = uses.bottom_up().filter(|&it| is_wide[it]).map(|it| (it, BETWEEN)).collect();
    pending.reverse();
    let exits = pending.iter().map(|&call| (call, Exits::new())).collect();
    let mut sets = Vec::new();
    rules.iter().for_each(|rule| rule.visit(|expr| sets.extend(values(expr))));
    let (items, bodies, callers, current, known) = Default::default();
    let (indexes, decoder, paths) = (&uses.indexes, Decoder::new(&sets), Paths::new());
    let mut product = Product {
        rules,
        indexes,
        is_wide,
        decoder,
        paths,
        items,
        exits,
        bodies,
        callers,
        pending,
        current,
        known,
    };
    while let Some(call) = product.pending.pop() {
        product.follow_rule(call).map_err(|passed| passed.at(rules[call.0].name.span))?;
    }
    Ok(product)
}

fn wide_rules(rules: &[Rule], Uses { successors, .. }: &Uses<'_>) -> Vec<bool> {
    let (mut users, mut roots) = (vec![Vec::new(); rules.len()], Vec::new());
    for (index, rule) in (0..).zip(rules) {
        successors[index as usize].iter().for_each(|&used| users[used as usize].push(index));
        rule.visit(|expr| roots.extend(passes(expr, LAST_ASCII).then_some(index)));
    }
    graph::reachable(&users, roots)
}

impl<'r> Product<'r> {
    /// If the rule has more exits than were known, its callers are followed again.
    fn follow_rule(&mut self, call @ (rule, from): Call) -> Bounded<()> {
        (self.current, self.known) = (call, HashMap::new());
        let (mut exits, mut bodies) = (Exits::new(), Vec::new());
        for alternative in &self.rules[rule].alternatives {
            let own = self.follow(&alternative.body, from)?;
            bodies.push(own.get(&BETWEEN).copied());
            self.join(&mut exits, own)?;
        }
        if from == BETWEEN {
            self.bodies.insert(rule, bodies);
        }
        if exits.len() > self.exits[&call].len() {
            self.pending.extend(self.callers.remove(&call).unwrap_or_default());
        }
        self.exits.insert(call, exits);
        Ok(())
    }

    fn follow(&mut self, expr: &'r Expr, from: State) -> Bounded<Exits> {
        self.paths.spend(1)?;
        if let Some(exits) = self.known.get(&(expr as *const Expr, from)) {
            return Ok(exits.clone());
        }
        let start = Exits::from([(from, EMPTY)]);
        let exits = match &expr.kind {
            _ if from == BETWEEN && !self.is_wide_item(expr) => Exits::from([(BETWEEN, self.item(expr)?)]),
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
        self.known.insert((expr, from), exits.clone());
        Ok(exits)
    }

    fn is_wide_item(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Name(name, _) => self.indexes.get(&**name).is_some_and(|&it| self.is_wide[it as usize]),
            _ => passes(expr, LAST_ASCII) || expr.parts().any(|part| self.is_wide_item(part)),
        }
    }

    fn item(&mut self, expr: &'r Expr) -> Bounded<Path> {
        self.items.push(expr);
        self.paths.add(Node::Item(self.items.len() - 1))
    }

    fn call(&mut self, expr: &'r Expr, name: &str, from: State) -> Bounded<Exits> {
        let Some(&rule) = self.indexes.get(name) else { return Ok(Exits::new()) };
        let call = (rule as usize, from);
        self.callers.entry(call).or_default().insert(self.current);
        let known = self.exits.entry(call).or_insert_with(|| {
            self.pending.push(call);
            Exits::new()
        });
        let states: Vec<State> = known.keys().copied().collect();
        let mut path = |to| match (from, to) {
            (BETWEEN, BETWEEN) => self.item(expr),
            _ => self.paths.add(Node::Part(call, to)),
        };
        states.into_iter().map(|to| Ok((to, path(to)?))).collect()
    }

    fn join(&mut self, exits: &mut Exits, more: Exits) -> Bounded<()> {
        for (state, path) in more {
            let either = exits.get(&state).map_or(Ok(path), |&known| self.paths.either(known, path))?;
            exits.insert(state, either);
        }
        Ok(())
    }

    /// Goes on from each of the `exits` by what `next` gives for its state.
    fn extend(&mut self, exits: Exits, next: impl Fn(&mut Self, State) -> Bounded<Exits>) -> Bounded<Exits> {
        let mut all = Exits::new();
        for (state, first) in exits {
            let mut more = next(self, state)?;
            for path in more.values_mut() {
                *path = self.paths.add(Node::Sequence([first, *path]))?;
            }
            self.join(&mut all, more)?;
        }
        Ok(all)
    }

    fn then(&mut self, exits: Exits, item: &'r Expr) -> Bounded<Exits> {
        self.extend(exits, |this, state| this.follow(item, state))
    }

    fn read(&mut self, exits: Exits, octets: &CharSet) -> Bounded<Exits> {
        self.extend(exits, |this, state| {
            let steps = this.decoder.steps(state, octets);
            this.paths.spend(std::mem::take(&mut this.decoder.work))?;
            let exit =
                |Step { token, to }| Ok((to, this.paths.add(token.map_or(Node::Empty, Node::Characters))?));
            steps.into_iter().map(exit).collect()
        })
    }

    fn repeat(&mut self, item: &'r Expr, times: Times, from: State) -> Bounded<Exits> {
        if let [(&to, &path)] = self.follow(item, from)?.iter().collect::<Vec<_>>()[..]
            && to == from
        {
            return Ok(Exits::from([(from, self.paths.add(Node::Repeat(path, times))?)]));
        }
        let (mut exits, mut last) = (Exits::new(), Exits::from([(from, EMPTY)]));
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
        let entrances: Vec<_> = exits.into_iter().map(|(state, path)| (states.number(state), path)).collect();
        while let Some(state) = states.values.get(turns.len()) {
            let start = Exits::from([(**state, EMPTY)]);
            let turn = items.iter().try_fold(start, |exits, item| self.then(exits, item))?;
            turns
                .push(turn.into_iter().map(|(state, path)| (states.number(state), path)).collect::<Vec<_>>());
        }
        // After the states come the entry, and an exit for each of them.
        let entry = turns.len();
        self.paths.spend(entry * entry)?;
        let mut graph = Graph::new(&mut self.paths, 2 * entry + 1);
        for (source, edges) in turns.into_iter().chain([entrances]).enumerate() {
            edges.into_iter().try_for_each(|(target, path)| graph.add(source, target as usize, path))?;
        }
        (0..entry).try_for_each(|source| graph.add(source, entry + 1 + source, EMPTY))?;
        let paths = graph.paths_from(entry)?.into_iter();
        Ok(paths.map(|(exit, path)| (*states.values[exit - entry - 1], path)).collect())
    }
}
