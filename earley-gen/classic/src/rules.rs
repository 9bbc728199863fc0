//! The grammar as a list of productions, without the useless ones.

use crate::Algorithm;
use earley_gen::{Error, Grammar};
use earley_gen_core::analysis::Lookahead;
use earley_gen_core::diagram::{Accept, Diagrams, Edge, Purpose};
use earley_gen_core::sets::Set;
use earley_runtime::__private::{END, NO_LABEL};
use earley_tools::bnf::{Alternative, Bnf, Id, RuleId, Style, Symbol, TokenKind};
use itertools::Itertools;
use std::collections::HashMap;
use std::sync::OnceLock;

/// A row of a trace shows so many symbols of a stack, or on each side of a dot.
const SHOWN_SYMBOLS: usize = 12;

/// One alternative of a rule.
pub(crate) struct Production {
    /// Its index among [`Rules::all`].
    pub id: usize,
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub head: usize,
    /// The grammar's rule of which it makes a node, if it makes one.
    pub node: Option<RuleId>,
}

pub(crate) struct Rules {
    pub bnf: Bnf,
    pub start: RuleId,
    of_rule: Vec<Vec<Production>>,
    sets: OnceLock<Sets>,
}

pub(crate) struct Sets {
    pub lookahead: Lookahead,
    /// For each production, the tokens on which a predictive parser picks it.
    pub selection: Vec<Set>,
}

/// Productions, by one of their symbols.
pub(crate) struct Index<'a>(HashMap<Option<Symbol>, Vec<&'a Production>>);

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
        let mut of_rule: Vec<_> = bnf.ids().map(|_| Vec::new()).collect();
        for (id, (rule, alternative)) in bnf.alternatives().enumerate() {
            let Alternative { symbols, head, node } = alternative.clone();
            of_rule[rule.index()].push(Production { id, rule, symbols, head: head.unwrap_or(0), node });
        }
        Ok(Self { bnf, start, of_rule, sets: OnceLock::new() })
    }

    pub fn all(&self) -> impl Iterator<Item = &Production> {
        self.of_rule.iter().flatten()
    }

    pub fn of(&self, rule: RuleId) -> std::slice::Iter<'_, Production> {
        self.of_rule[rule.index()].iter()
    }

    pub fn index_by(&self, key: impl Fn(&Production) -> Option<&Symbol>) -> Index<'_> {
        Index(self.all().into_group_map_by(|production| key(production).copied()))
    }

    pub fn selects(&self, production: &Production, token: TokenKind) -> bool {
        self.sets().lookahead.pool.contains(self.sets().selection[production.id], token.0)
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
            let firsts = self.all().map(|it| add_chain(&mut diagrams, it.rule, &it.symbols)).collect_vec();
            let mut lookahead = Lookahead::new(&diagrams, self.bnf.tokens.len());
            let selection = self.all().zip(firsts).map(|(production, first)| match first {
                Some(edge) => lookahead.selection(&edge),
                None => lookahead.follow[production.rule.index()],
            });
            Sets { selection: selection.collect(), lookahead }
        })
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.bnf.name(symbol)
    }

    pub fn show(&self, Production { rule, symbols, .. }: &Production) -> String {
        let right =
            if symbols.is_empty() { "%empty".into() } else { self.show_symbols(symbols.iter().copied()) };
        format!("{} = {right}", self.bnf[*rule].name)
    }

    /// With a dot after what has been found.
    pub fn show_dotted(&self, production: &Production, dot: usize) -> String {
        let (before, after) = production.symbols.split_at(dot);
        let before = show_top_last(before.iter().rev().map(|&symbol| self.name(symbol)));
        let after = self.show_symbols(after.iter().copied());
        [self.name(production.left()), "=", &before, "•", &after].iter().filter(|it| !it.is_empty()).join(" ")
    }

    pub fn show_symbols(&self, symbols: impl Iterator<Item = Symbol>) -> String {
        abridged(symbols.map(|symbol| self.name(symbol))).join(" ")
    }
}

/// The first few words, and an ellipsis if there are more.
pub(crate) fn abridged(mut words: impl Iterator<Item: ToString>) -> Vec<String> {
    let mut shown: Vec<String> = words.by_ref().take(SHOWN_SYMBOLS).map(|word| word.to_string()).collect();
    shown.extend(words.next().map(|_| "…".to_owned()));
    shown
}

/// Shows a stack with its top on the right. `words` starts from the top.
pub(crate) fn show_top_last(words: impl Iterator<Item: ToString>) -> String {
    abridged(words).into_iter().rev().join(" ")
}

/// Adds a chain of states for `symbols` to the rule's diagram, and gives its first edge.
fn add_chain(diagrams: &mut Diagrams, rule: RuleId, symbols: &[Symbol]) -> Option<Edge> {
    let (mut state, mut first) = (diagrams.start(rule), None);
    for &symbol in symbols {
        let edge = Edge::new(symbol, NO_LABEL, diagrams.add_state(rule, None));
        first.get_or_insert_with(|| edge.clone());
        diagrams.add_edge(std::mem::replace(&mut state, edge.target), edge);
    }
    diagrams.states[state.index()].accepts.push(Accept::new(Id::new(0)));
    first
}

impl Production {
    /// Its rule, as a symbol.
    pub fn left(&self) -> Symbol {
        Symbol::Rule(self.rule)
    }
}

impl<'a> Index<'a> {
    /// `None` gives those that have no such symbol.
    pub fn get(&self, symbol: impl Into<Option<Symbol>>) -> impl Iterator<Item = &'a Production> {
        self.0.get(&symbol.into()).into_iter().flatten().copied()
    }
}
