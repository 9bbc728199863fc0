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
use crate::syntax::Associativity;
use std::collections::HashSet;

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
    tables: Vec<Table>,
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
        let mut all = Self { grammar, written, is_one_child, tables: Vec::new() };
        let mut copies = vec![Vec::new(); grammar.rules.len()];
        for rule in written.rule_ids().filter(|&rule| all.has_levels(rule)) {
            copies[all.original(rule).index()].push(rule);
        }
        let (components, mut searched) = (all.outermost_components(), 0);
        for owner in grammar.rule_ids() {
            all.tables.push(match &copies[owner.index()][..] {
                [] => Table::default(),
                copies => all.new_table(owner, copies, &components, &mut searched),
            });
            check_size(searched).map_err(|passed| (owner, passed))?;
        }
        Ok(all)
    }

    /// `rule` has levels.
    pub fn table(&self, rule: RuleId) -> &Table {
        &self.tables[self.original(rule).index()]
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
        let mut table =
            Table { associativities: self.grammar.rule(owner).levels.clone(), ..Table::default() };
        let levels = table.associativities.len();
        // The first edges of each level, and then of each rule that may be a helper.
        let mut parts = vec![Vec::new(); levels];
        for &rule in copies {
            self.first_edges(rule).iter().for_each(|edge| parts[self.level(edge) as usize].push(edge));
        }
        // For each part, those of the helpers that it uses. On the first level, another rule is an operand.
        let (mut helpers, mut uses) = (Numbering::default(), vec![Vec::new()]);
        while let Some(edges) = parts.get(uses.len()) {
            let mut used = Vec::new();
            for edge in edges.iter().filter(|edge| self.is_whole(edge) && !self.is_operand(owner, edge)) {
                if let Symbol::Rule(rule) = edge.symbol
                    && components[self.original(rule).index()] == components[owner.index()]
                {
                    used.push(levels as u32 + helpers.number(rule.0));
                }
            }
            uses.push(used);
            for rule in &helpers.values[parts.len() - levels..] {
                let edges = self.first_edges(RuleId(**rule));
                parts.push(edges.iter().collect());
                *searched += edges.len();
            }
        }

        for first in parts.concat() {
            self.add_infixes(owner, first, &mut table.infixes);
        }
        let mut shapes = vec![Shapes::default(); parts.len()];
        for component in graph::components(&uses) {
            let mut all = Shapes::default();
            for part in &component {
                all.add(self.shapes(owner, &parts[part.index()], &table.infixes));
                uses[part.index()].iter().for_each(|helper| all.add(shapes[helper.index()]));
            }
            component.iter().for_each(|part| shapes[part.index()] = all);
        }
        for part in (levels..shapes.len()).filter(|&part| shapes[part] != Shapes::default()) {
            table.helpers.insert(RuleId(*helpers.values[part - levels]));
        }
        shapes.truncate(levels);
        Table { reaches: Reach::of(&shapes), levels: shapes, ..table }
    }

    /// Adds each `T` of an `e T e` that starts with `first`. A mistake has no say in what the sentences mean.
    fn add_infixes(&self, owner: RuleId, first: &Edge, infixes: &mut HashSet<TokenKind>) {
        let report =
            self.written.alternative_of(first).and_then(|it| self.grammar.alternative(it).report.as_ref());
        // In a loop, the order of the turns tells a juxtaposition from an infix.
        let is_loop = self.grammar.rule(owner).first_turn.is_some();
        if report.is_some() || is_loop || !self.is_operand(owner, first) {
            return;
        }
        let is_last = |edge: &Edge| self.is_operand(owner, edge) && self.can_end(edge);
        for operator in self.after(first).iter().filter(|edge| self.after(edge).iter().any(is_last)) {
            infixes.extend(self.tokens(operator.symbol));
        }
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
            if !seen.insert((before.target.0, u32::from(is_open_left))) {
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
