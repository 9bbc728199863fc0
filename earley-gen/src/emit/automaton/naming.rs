//! The names of the automaton's states, and the grammar text that heads their functions.

use crate::emit::ids::alternative_name;
use crate::emit::names::snake_case;
use crate::emit::{Emitter, docs};
use crate::grammar::{AlternativeId, Id, RuleId, TokenKind};
use crate::sets::distinct;
use earley_runtime::__private::StateId;
use proc_macro2::TokenStream;
use std::collections::{HashMap, HashSet, VecDeque};

/// How many alternatives a comment quotes.
const MAX_QUOTED: usize = 3;

/// What is known of each state of the rules' diagrams, and so of each item.
pub(super) struct Items<'a> {
    emitter: &'a Emitter<'a>,
    /// The state before it on a shortest non-empty path from the start of its rule, and the symbol between them.
    earlier: Vec<Option<(StateId, u32)>>,
}

impl<'a> Items<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        let rules = &emitter.tables.rules;
        let mut earlier = vec![None; rules.state_rule.len()];
        let mut pending: VecDeque<StateId> = rules.rule_start.iter().copied().map(StateId).collect();
        while let Some(state) = pending.pop_front() {
            for edge in rules.edges(state) {
                let target = StateId(rules.edge_target[edge]);
                if earlier[target.index()].is_none() {
                    earlier[target.index()] = Some((state, rules.edge_symbol[edge]));
                    pending.push_back(target);
                }
            }
        }
        Self { emitter, earlier }
    }

    /// A name for each state: its first alternative, and a number that counts the states of that name.
    pub fn state_names(&self) -> Vec<(String, u32)> {
        let (grammar, mut counts) = (self.emitter.grammar, HashMap::<String, u32>::new());
        let name = |state| {
            let name = match self.alternatives(self.of(state)).first() {
                Some(&first) => alternative_name(grammar, grammar.alternative(first)),
                None if state == self.emitter.tables.automaton.floor => "floor".to_owned(),
                None => "text".to_owned(),
            };
            let count = counts.entry(name.clone()).or_default();
            *count += 1;
            (name, *count)
        };
        (0..self.emitter.tables.automaton.state_flags.len() as u32).map(name).collect()
    }

    /// The comment of the function that serves these states: what has been read, and in which alternatives.
    pub fn heading(&self, states: &[u32]) -> TokenStream {
        let (grammar, items) = (self.emitter.grammar, self.of(states[0]));
        let Some(&first) = items.first() else {
            return docs::line("After a node that the forks have handed back.");
        };
        let read = self.symbols_before(first);
        let alternatives = self.alternatives(items);
        let mut lines = vec![match (&alternatives[..], &read[..]) {
            ([], "") => "At the start of the text.".to_owned(),
            ([], _) => format!("After {}, as the whole text.", docs::code(&read)),
            _ => format!("After {} in", docs::code(&read)),
        }];
        for alternative in alternatives.iter().take(MAX_QUOTED).map(|&id| grammar.alternative(id)) {
            let source = &self.emitter.source.text[alternative.span.range()];
            // Blanks that line up the alternatives' names are of no use here.
            let source = match source.rsplit_once("->").filter(|_| alternative.name.is_some()) {
                Some((body, name)) => format!("{} ->{name}", body.trim_end()),
                None => source.to_owned(),
            };
            lines.push(docs::code(&format!("{} = {source}", grammar.rule(alternative.rule).title)));
        }
        let more = alternatives.len().saturating_sub(MAX_QUOTED);
        lines.extend((more > 0).then(|| format!("and {more} more.")));
        lines.extend((states.len() > 1).then(|| format!("{} states share this code.", states.len())));
        lines.iter().map(|line| docs::line(line)).collect()
    }

    /// The title of the written rule that `rule`, perhaps a precedence variant, comes from.
    pub fn rule_title(&self, rule: RuleId) -> &'a str {
        &self.emitter.grammar.rule(RuleId(self.emitter.tables.rules.rule_written.at(rule))).title
    }

    pub fn rule_word(&self, rule: RuleId) -> String {
        snake_case(self.rule_title(rule))
    }

    fn of(&self, state: u32) -> &'a [u32] {
        let automaton = &self.emitter.tables.automaton;
        &automaton.items[automaton.item_lists.range(state)]
    }

    fn symbols_before(&self, item: u32) -> String {
        const MAX_SYMBOLS: usize = 12;
        let rules = &self.emitter.tables.rules;
        let start = rules.rule_start.at(rules.state_rule.at(item));
        let step_before =
            |&(state, _): &(StateId, u32)| self.earlier[state.index()].filter(|_| state.0 != start);
        let steps = std::iter::successors(self.earlier[item as usize], step_before);
        let spell =
            |(index, (_, symbol)): (usize, (StateId, u32))| match symbol.checked_sub(rules.token_count) {
                _ if index == MAX_SYMBOLS => "…",
                Some(rule) => self.rule_title(RuleId(rule)),
                None => &self.emitter.grammar.tokens[TokenKind(symbol).index()].spelling,
            };
        let mut symbols: Vec<&str> = steps.enumerate().take(MAX_SYMBOLS + 1).map(spell).collect();
        symbols.reverse();
        symbols.join(" ")
    }

    /// The alternatives that the items can end, the nearest first. The items of an entry point end none.
    fn alternatives(&self, items: &[u32]) -> Vec<AlternativeId> {
        let rules = &self.emitter.tables.rules;
        let is_entry =
            |&item: &u32| rules.entry_state.contains(&rules.rule_start.at(rules.state_rule.at(item)));
        let mut reached = distinct(items.iter().copied().filter(|item| !is_entry(item)).collect());
        let (mut seen, mut found) = (reached.iter().copied().collect::<HashSet<_>>(), Vec::new());
        let mut next = 0;
        while let Some(state) = reached.get(next).copied().map(StateId) {
            found.extend(rules.accepted(state).filter(|it| !found.contains(it)).collect::<Vec<_>>());
            reached
                .extend(rules.edges(state).map(|edge| rules.edge_target[edge]).filter(|&it| seen.insert(it)));
            next += 1;
        }
        found
    }
}
