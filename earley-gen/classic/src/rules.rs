//! The grammar as a list of productions, without the useless ones.

use crate::Algorithm;
use earley_gen::{Error, Grammar};
use earley_gen_core::analysis::Lookahead;
use earley_gen_core::diagram::{Diagrams, Edge, Purpose};
use earley_gen_core::sets::Set;
use earley_runtime::__private::{END, NO_LABEL};
use earley_tools::bnf::{Alternative, Bnf, Id, RuleId, Style, Symbol, TokenKind};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

/// A row of a trace shows so many symbols of a stack, or on each side of a dot.
const SHOWN_SYMBOLS: usize = 12;

earley_runtime::__ids! {
    pub(crate) ProductionId;
}

/// One alternative of a rule.
pub(crate) struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub head: usize,
    /// The grammar's rule of which it makes a node, if it makes one.
    pub node: Option<RuleId>,
}

pub(crate) struct Rules {
    pub bnf: Bnf,
    pub start: RuleId,
    productions: Vec<Production>,
    of_rule: Vec<Range<u32>>,
    sets: OnceLock<Sets>,
}

pub(crate) struct Sets {
    pub lookahead: Lookahead,
    /// For each production, the tokens on which a predictive parser picks it.
    pub selection: Vec<Set>,
}

/// Productions, by one of their symbols.
pub(crate) struct Index(HashMap<Option<Symbol>, Vec<ProductionId>>);

impl Rules {
    pub fn new(grammar: &Grammar, algorithm: Algorithm) -> Result<Self, Error> {
        let style = if algorithm == Algorithm::Ll1 { Style::Predictive } else { Style::Solid };
        let mut bnf = Bnf::new(grammar, style)?;
        let start = bnf.starts[0];
        bnf.retain(&bnf.productive().members);
        bnf.retain(&bnf.reachable([start]));
        if algorithm == Algorithm::Cyk {
            bnf.make_binary();
        }
        let (mut productions, mut of_rule) = (Vec::new(), Vec::new());
        for rule in bnf.ids() {
            let first = productions.len() as u32;
            for Alternative { symbols, head, node } in bnf[rule].alternatives.iter().cloned() {
                productions.push(Production { rule, symbols, head: head.unwrap_or(0), node });
            }
            of_rule.push(first..productions.len() as u32);
        }
        Ok(Self { bnf, start, productions, of_rule, sets: OnceLock::new() })
    }

    pub fn all(&self) -> impl Iterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId::new)
    }

    pub fn of(&self, rule: RuleId) -> impl DoubleEndedIterator<Item = ProductionId> + use<> {
        self.of_rule[rule.index()].clone().map(ProductionId)
    }

    pub fn index_by(&self, key: impl Fn(&Production) -> Option<&Symbol>) -> Index {
        let mut index: HashMap<_, Vec<_>> = HashMap::new();
        self.all().for_each(|id| index.entry(key(&self[id]).copied()).or_default().push(id));
        Index(index)
    }

    pub fn selects(&self, production: ProductionId, token: TokenKind) -> bool {
        self.sets().lookahead.pool.contains(self.sets().selection[production.index()], token.0)
    }

    pub fn can_follow(&self, rule: RuleId, token: TokenKind) -> bool {
        let Lookahead { pool, follow, .. } = &self.sets().lookahead;
        pool.contains(follow[rule.index()], token.0)
    }

    /// The lookahead sets. The generator computes them on transition diagrams, so each production is made a chain
    /// of states.
    pub fn sets(&self) -> &Sets {
        self.sets.get_or_init(|| {
            let mut diagrams = Diagrams::default();
            self.bnf.ids().for_each(|rule| _ = diagrams.add_rule(rule, Purpose::Rule));
            let entry = diagrams.add_rule(self.start, Purpose::Entry);
            diagrams.entries.push(entry);
            add_chain(&mut diagrams, entry, &[Symbol::Rule(self.start), Symbol::Token(END)]);
            let firsts: Vec<_> = self
                .productions
                .iter()
                .map(|it| (it.rule, add_chain(&mut diagrams, it.rule, &it.symbols)))
                .collect();
            let mut lookahead = Lookahead::new(&diagrams, self.bnf.tokens.len());
            let selection = firsts.into_iter().map(|(rule, first)| match first {
                Some(edge) => lookahead.selection(&edge),
                None => lookahead.follow[rule.index()],
            });
            Sets { selection: selection.collect(), lookahead }
        })
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.bnf.name(symbol)
    }

    pub fn show(&self, production: ProductionId) -> String {
        let Production { rule, symbols, .. } = &self[production];
        let right =
            if symbols.is_empty() { "%empty".into() } else { self.show_symbols(symbols.iter().copied()) };
        format!("{} = {right}", self.bnf[*rule].name)
    }

    /// With a dot after what has been found.
    pub fn show_dotted(&self, production: ProductionId, dot: usize) -> String {
        let (before, after) = self[production].symbols.split_at(dot);
        let before = show_top_last(before.iter().rev().map(|&symbol| self.name(symbol).to_owned()));
        let words = [
            &self.bnf[self[production].rule].name,
            "=",
            &before,
            "•",
            &self.show_symbols(after.iter().copied()),
        ];
        words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    pub fn show_symbols(&self, symbols: impl Iterator<Item = Symbol>) -> String {
        abridged(symbols.map(|symbol| self.name(symbol).to_owned())).join(" ")
    }
}

/// The first few words, and an ellipsis if there are more.
pub(crate) fn abridged(mut words: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<String> = words.by_ref().take(SHOWN_SYMBOLS).collect();
    shown.extend(words.next().map(|_| "…".to_owned()));
    shown
}

/// Shows a stack with its top on the right. `words` starts from the top.
pub(crate) fn show_top_last(words: impl Iterator<Item = String>) -> String {
    abridged(words).into_iter().rev().collect::<Vec<_>>().join(" ")
}

/// Adds a chain of states for `symbols` to the rule's diagram, and gives its first edge.
fn add_chain(diagrams: &mut Diagrams, rule: RuleId, symbols: &[Symbol]) -> Option<Edge> {
    let (mut state, mut first) = (diagrams.start(rule), None);
    for &symbol in symbols {
        let edge = Edge::new(symbol, NO_LABEL, diagrams.add_state(rule, None));
        first.get_or_insert_with(|| edge.clone());
        diagrams.add_edge(std::mem::replace(&mut state, edge.target), edge);
    }
    diagrams.states[state.index()].accepts.push(Id::new(0));
    first
}

impl std::ops::Index<ProductionId> for Rules {
    type Output = Production;

    fn index(&self, production: ProductionId) -> &Production {
        &self.productions[production.index()]
    }
}

impl Production {
    /// Its rule, as a symbol.
    pub fn left(&self) -> Symbol {
        Symbol::Rule(self.rule)
    }
}

impl Index {
    /// `None` gives those that have no such symbol.
    pub fn get(&self, symbol: impl Into<Option<Symbol>>) -> impl Iterator<Item = ProductionId> {
        self.0.get(&symbol.into()).into_iter().flatten().copied()
    }
}
