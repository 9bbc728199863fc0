//! The names of the automaton's states, and the grammar text that heads their functions.

use crate::emit::ids::alternative_name;
use crate::emit::names::snake_case;
use crate::emit::{Emitter, docs};
use crate::grammar::{AlternativeId, RuleId};
use crate::sets::distinct;
use earley_runtime::__private::StateId;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{HashMap, HashSet, VecDeque};

/// How many alternatives a comment quotes.
const MAX_QUOTED: usize = 3;

/// What is known of each state of the rules' diagrams, and so of each item.
pub(super) struct Items<'a> {
    emitter: &'a Emitter<'a>,
    /// The state before it on a shortest non-empty path from the start of its rule, and the symbol between them.
    earlier: Vec<Option<(u32, u32)>>,
}

impl<'a> Items<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        let rules = &emitter.tables.rules;
        let mut earlier = vec![None; rules.state_rule.len()];
        let mut pending = VecDeque::from(rules.rule_start.to_vec());
        while let Some(state) = pending.pop_front() {
            for edge in rules.edges(StateId(state)) {
                let target = rules.edge_target[edge];
                if earlier[target as usize].is_none() {
                    earlier[target as usize] = Some((state, rules.edge_symbol[edge]));
                    pending.push_back(target);
                }
            }
        }
        Self { emitter, earlier }
    }

    /// A name for each state: its first alternative, and a number that counts the states of that name.
    pub fn state_names(&self) -> Vec<(String, usize)> {
        let (grammar, mut counts) = (self.emitter.grammar, HashMap::<String, usize>::new());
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
        let lines = lines.iter().map(|line| docs::line(line));
        quote!(#(#lines)*)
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
        let (mut symbols, mut step) = (Vec::new(), self.earlier[item as usize]);
        while let Some((state, symbol)) = step.filter(|_| symbols.len() <= MAX_SYMBOLS) {
            symbols.push(match symbol.checked_sub(rules.token_count) {
                _ if symbols.len() == MAX_SYMBOLS => "…",
                Some(rule) => self.rule_title(RuleId(rule)),
                None => &self.emitter.grammar.tokens[symbol as usize].spelling,
            });
            step = self.earlier[state as usize].filter(|_| state != start);
        }
        symbols.reverse();
        symbols.join(" ")
    }

    /// The alternatives that the items can end, the nearest first. The items of an entry point end none.
    fn alternatives(&self, items: &[u32]) -> Vec<AlternativeId> {
        let rules = &self.emitter.tables.rules;
        let (mut reached, mut seen, mut found) = (distinct(items.to_vec()), HashSet::new(), Vec::new());
        reached.retain(|&item| !rules.entry_state.contains(&rules.rule_start.at(rules.state_rule.at(item))));
        reached.iter().for_each(|&item| _ = seen.insert(item));
        let mut pending = VecDeque::from(reached);
        while let Some(state) = pending.pop_front().map(StateId) {
            let known = found.len();
            for alternative in rules.accepted(state) {
                if !found[..known].contains(&alternative) {
                    found.push(alternative);
                }
            }
            for edge in rules.edges(state).filter(|&edge| seen.insert(rules.edge_target[edge])) {
                pending.push_back(rules.edge_target[edge]);
            }
        }
        found
    }
}
