//! Finds the operators of each rule with levels: their shapes, and the helper rules that hold some of them.
//!
//! All copies of a rule share one table, so that they agree on what a bound means.

use super::bounds::Reach;
use super::check_size;
use crate::diagram::{Diagrams, Edge, Purpose};
use crate::grammar::{Expr, Grammar, Id, RuleId, Symbol, TokenKind};
use crate::graph;
use crate::limits::Passed;
use crate::numbering::Numbering;
use crate::sets::distinct;
use crate::syntax::Associativity;
use std::collections::{HashMap, HashSet};

/// The shapes that some nodes can have.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Shapes {
    /// Open on the right alone.
    pub prefix: bool,
    /// Open on the left alone.
    pub postfix: bool,
    /// Open on both sides.
    pub infix: bool,
    /// One child, which is of its own rule.
    pub chain: bool,
    /// A prefix whose token is an infix too.
    pub twofold: bool,
}

#[derive(Default)]
pub(super) struct Table {
    pub levels: Vec<Shapes>,
    /// For each number of levels, from the tightest on, where the last of each shape is among them.
    pub reaches: Vec<Reach>,
    pub associativities: Vec<Associativity>,
    /// The diagrams through which some alternative is open.
    pub helpers: HashSet<RuleId>,
    /// Each `T` of an `e T e`.
    pub infixes: HashSet<TokenKind>,
}

pub(super) struct Operators<'a> {
    pub grammar: &'a Grammar,
    pub written: &'a Diagrams,
    /// For each alternative, whether it [is one child](is_one_child).
    is_one_child: Vec<bool>,
    /// By the rule as written.
    tables: HashMap<RuleId, Table>,
}

/// Whether an alternative is one symbol or a choice of symbols, guards aside.
pub fn is_one_child(body: &Expr) -> bool {
    match body {
        Expr::Symbol(..) => true,
        Expr::Choice(_) | Expr::Flagged(..) => body.parts().all(is_one_child),
        Expr::Sequence(items) => {
            let mut children = items.iter().filter(|item| !matches!(item, Expr::Guard(_)));
            children.next().is_some_and(is_one_child) && children.next().is_none()
        }
        _ => false,
    }
}

impl Shapes {
    fn add(&mut self, other: Self) {
        self.prefix |= other.prefix;
        self.postfix |= other.postfix;
        self.infix |= other.infix;
        self.chain |= other.chain;
        self.twofold |= other.twofold;
    }
}

impl<'a> Operators<'a> {
    pub fn new(grammar: &'a Grammar, written: &'a Diagrams) -> Result<Self, (RuleId, Passed)> {
        let is_one_child = grammar.alternatives.iter().map(|it| is_one_child(&it.body)).collect();
        let mut all = Self { grammar, written, is_one_child, tables: HashMap::new() };
        let with_levels = written.rule_ids().filter(|&rule| all.has_levels(rule));
        let by_owner = distinct(with_levels.map(|rule| (all.original(rule), rule)).collect());
        let (components, mut searched) = (all.outermost_components(), 0);
        for group in by_owner.chunk_by(|one, other| one.0 == other.0) {
            let (owner, copies) = (group[0].0, Vec::from_iter(group.iter().map(|it| it.1)));
            let table = all.new_table(owner, &copies, &components, &mut searched);
            check_size(searched).map_err(|passed| (owner, passed))?;
            all.tables.insert(owner, table);
        }
        Ok(all)
    }

    /// `rule` has levels.
    pub fn table(&self, rule: RuleId) -> &Table {
        &self.tables[&self.original(rule)]
    }

    pub fn original(&self, rule: RuleId) -> RuleId {
        self.grammar.rule(self.written.written(rule)).original
    }

    pub fn has_levels(&self, rule: RuleId) -> bool {
        let diagram = &self.written.rules[rule.index()];
        diagram.purpose != Purpose::Entry && !self.grammar.rule(diagram.written).levels.is_empty()
    }

    pub fn first_edges(&self, rule: RuleId) -> &'a [Edge] {
        &self.written.state(self.written.start(rule)).edges
    }

    pub fn after(&self, edge: &Edge) -> &'a [Edge] {
        &self.written.state(edge.target).edges
    }

    pub fn can_end(&self, edge: &Edge) -> bool {
        !self.written.state(edge.target).accepts.is_empty()
    }

    pub fn level(&self, edge: &Edge) -> u32 {
        self.written.alternative_of(edge).map_or(0, |it| self.grammar.alternative(it).level)
    }

    /// Whether the child is an `owner`, so that a node with it as first or last child is open on that side.
    pub fn is_operand(&self, owner: RuleId, edge: &Edge) -> bool {
        edge.symbol.as_rule().is_some_and(|child| self.original(child) == owner)
    }

    /// Whether the child is all of its alternative.
    pub fn is_whole(&self, edge: &Edge) -> bool {
        self.written.alternative_of(edge).is_some_and(|it| self.is_one_child[it.index()])
    }

    /// Whether the first edge `first` is the `T` of a `T e`, and can be one of the `infixes`.
    pub fn is_twofold(&self, owner: RuleId, first: &Edge, infixes: &HashSet<TokenKind>) -> bool {
        let is_last = |edge: &Edge| self.is_operand(owner, edge) && self.after(edge).is_empty();
        !self.can_end(first)
            && self.after(first).iter().all(is_last)
            && self.tokens(first.symbol).iter().any(|token| infixes.contains(token))
    }

    /// The tokens that `symbol` can be all by itself, as in `_sign = "+" | "-";`.
    pub fn tokens(&self, symbol: Symbol) -> Vec<TokenKind> {
        let (mut tokens, mut pending, mut seen) = (Vec::new(), vec![symbol], HashSet::new());
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) if !self.has_levels(rule) && seen.insert(rule) => {
                    let edges = self.first_edges(rule).iter().filter(|edge| self.is_whole(edge));
                    pending.extend(edges.map(|edge| edge.symbol));
                }
                Symbol::Rule(_) => {}
            }
        }
        tokens
    }

    /// Groups the rules as written that lead to one another by first and last children. A helper is in its owner's
    /// group, so a ladder of rules is not searched from each rung.
    fn outermost_components(&self) -> Vec<usize> {
        let mut successors = vec![Vec::new(); self.grammar.rules.len()];
        for (state, edge) in self.written.edges() {
            let parent = self.written.state(state).rule;
            if state == self.written.start(parent) || self.can_end(edge) {
                let child = edge.symbol.as_rule().map(|child| self.original(child).0);
                successors[self.original(parent).index()].extend(child);
            }
        }
        graph::component_numbers(&successors)
    }

    fn new_table(
        &self,
        owner: RuleId,
        copies: &[RuleId],
        components: &[usize],
        searched: &mut usize,
    ) -> Table {
        let associativities = self.grammar.rule(owner).levels.clone();
        // The first edges of each level, and then of each rule that may be a helper.
        let mut parts = vec![Vec::new(); associativities.len()];
        for edge in copies.iter().flat_map(|&rule| self.first_edges(rule)) {
            parts[self.level(edge) as usize].push(edge);
        }
        let (mut helpers, mut uses) = (Numbering::default(), vec![Vec::new()]);
        while let Some(edges) = parts.get(uses.len()) {
            let whole = edges.iter().filter(|edge| self.is_whole(edge) && !self.is_operand(owner, edge));
            let rules = whole.filter_map(|edge| edge.symbol.as_rule());
            let near = rules.filter(|&it| components[self.original(it).index()] == components[owner.index()]);
            uses.push(near.map(|rule| associativities.len() as u32 + helpers.number(rule)).collect());
            for &rule in helpers.values[parts.len() - associativities.len()..].iter().map(|rule| &**rule) {
                parts.push(self.first_edges(rule).iter().collect());
                *searched += self.first_edges(rule).len();
            }
        }

        let infixes = parts.iter().flatten().flat_map(|first| self.infixes(owner, first)).collect();
        let mut shapes = vec![Shapes::default(); parts.len()];
        for component in graph::components(&uses) {
            let mut all = Shapes::default();
            for part in component.iter().map(|&part| part as usize) {
                all.add(self.shapes(owner, &parts[part], &infixes));
                uses[part].iter().for_each(|&helper| all.add(shapes[helper as usize]));
            }
            component.into_iter().for_each(|part| shapes[part as usize] = all);
        }
        let of_helpers = helpers.values.iter().zip(shapes.split_off(associativities.len()));
        let helpers = of_helpers.filter(|(_, it)| *it != Shapes::default()).map(|(rule, _)| **rule).collect();
        Table { reaches: Reach::of(&shapes), levels: shapes, associativities, helpers, infixes }
    }

    /// Each `T` of an `e T e` that starts with `first`. A mistake has no say in what the sentences mean.
    fn infixes(&self, owner: RuleId, first: &Edge) -> Vec<TokenKind> {
        let report =
            self.written.alternative_of(first).and_then(|it| self.grammar.alternative(it).report.as_ref());
        // In a loop, the order of the turns tells a juxtaposition from an infix.
        if report.is_some() || !self.is_operand(owner, first) || self.grammar.rule(owner).first_turn.is_some()
        {
            return Vec::new();
        }
        let is_last = |edge: &Edge| self.is_operand(owner, edge) && self.can_end(edge);
        let operators = self.after(first).iter().filter(|edge| self.after(edge).iter().any(is_last));
        operators.flat_map(|edge| self.tokens(edge.symbol)).collect()
    }

    fn shapes(&self, owner: RuleId, first_edges: &[&Edge], infixes: &HashSet<TokenKind>) -> Shapes {
        let (mut shapes, mut pending, mut seen) = (Shapes::default(), Vec::new(), HashSet::new());
        for &first in first_edges {
            let is_open_left = self.is_operand(owner, first);
            shapes.chain |= is_open_left && self.can_end(first);
            shapes.twofold |= self.is_twofold(owner, first, infixes);
            pending.push((first, is_open_left));
        }
        while let Some((before, is_open_left)) = pending.pop() {
            if !seen.insert((before.target, is_open_left)) {
                continue;
            }
            for edge in self.after(before) {
                pending.push((edge, is_open_left));
                match (is_open_left, self.is_operand(owner, edge)) {
                    _ if !self.can_end(edge) => {}
                    (true, true) => shapes.infix = true,
                    (true, false) => shapes.postfix = true,
                    (false, true) => shapes.prefix = true,
                    (false, false) => {}
                }
            }
        }
        shapes
    }
}
