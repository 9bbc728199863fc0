//! The diagrams and prediction tables of the Earley engine.

use super::{Inputs, flag_word, gates};
use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, Edge, Purpose, StateId};
use crate::grammar::{Grammar, Id, Symbol};
use crate::graph;
use crate::sets::{Pool, Set};
use earley_runtime::__private::{NONE, RuleTables, rule_flags};

/// The sets of predicted rules take quadratic space. Past this many rules the runtime searches instead.
const MAX_PREDICTED_RULES: usize = 8_192;

pub(super) fn build(inputs: Inputs<'_>, sets: Lookahead) -> RuleTables {
    let Inputs { grammar, written, diagrams, context, .. } = inputs;
    let mut sets = sets.with_unrefined(diagrams);
    let mut tables = RuleTables {
        token_count: grammar.token_count as u32,
        token_width: sets.pool.width as u32,
        entry_state: diagrams.entries.iter().map(|&entry| diagrams.start(entry).0).collect(),
        alternative_owner: alternative_owners(grammar, diagrams, &sets).into(),
        ..RuleTables::default()
    };
    add_rules(&mut tables, grammar, diagrams, &sets);
    add_states(&mut tables, diagrams, &sets);
    super::weights::add(&mut tables, grammar);
    add_corners(&mut tables, diagrams, &sets);
    if let Some(context) = context.filter(|_| sets.is_refined()) {
        gates::add(&mut tables, diagrams, context, &mut sets);
    }
    if diagrams.rules.iter().any(|rule| grammar.rule(rule.written).is_preferred) {
        add_occurrences(&mut tables, grammar, written, diagrams);
        super::order::add(&mut tables, grammar, written, diagrams);
    }
    tables.token_sets = sets.pool.words.into();
    tables
}

/// Whether the rule takes no further token, and ends whatever comes next.
fn is_tail(sets: &Lookahead, state: StateId) -> bool {
    sets.first[state.index()] == Set::EMPTY && sets.end_mask(state).is_none()
}

fn add_rules(tables: &mut RuleTables, grammar: &Grammar, diagrams: &Diagrams, sets: &Lookahead) {
    let mut ends_in = vec![Vec::new(); diagrams.rules.len()];
    for (state, edge) in diagrams.edges() {
        let last = edge.symbol.as_rule().filter(|_| is_tail(sets, edge.target));
        ends_in[diagrams.state(state).rule.index()].extend(last.map(|rule| rule.0));
    }
    let is_right_recursive = graph::on_cycles(&ends_in);
    for rule in diagrams.rule_ids() {
        let diagram = &diagrams.rules[rule.index()];
        let written = grammar.rule(diagram.written);
        tables.rule_start.push(diagram.start.0);
        tables.rule_written.push(written.original.0);
        tables.rule_first.push(sets.first_of(rule).0);
        tables.rule_follow.push(sets.follow[rule.index()].0);
        tables.rule_flags.push(flag_word(&[
            (rule_flags::NULLABLE, sets.is_nullable(rule)),
            (rule_flags::INLINED, written.is_inlined),
            (rule_flags::SELECTOR, diagram.purpose == Purpose::Selector),
            (rule_flags::VARIANT, diagram.purpose == Purpose::Rule && written.has_variants()),
            (rule_flags::RIGHT_RECURSIVE, is_right_recursive[rule.index()]),
            (rule_flags::PREFERRED, written.is_preferred),
        ]));
    }
}

fn alternative_owners(grammar: &Grammar, diagrams: &Diagrams, sets: &Lookahead) -> Vec<u32> {
    // The last alternative is that of `%error` nodes.
    let mut owners = vec![None; grammar.alternatives.len() + 1];
    for state in diagrams.states.iter().filter(|state| sets.first_of(state.rule) != Set::EMPTY) {
        let rule = &diagrams.rules[state.rule.index()];
        if rule.purpose == Purpose::Rule && !grammar.rule(rule.written).has_variants() {
            for accept in &state.accepts {
                let owner = owners[accept.alternative.index()].get_or_insert(state.rule.0);
                *owner = if *owner == state.rule.0 { *owner } else { NONE };
            }
        }
    }
    owners.iter().map(|owner| owner.unwrap_or(NONE)).collect()
}

fn number(tables: &RuleTables, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Token(token) => token.0,
        Symbol::Rule(rule) => tables.token_count + rule.0,
    }
}

fn add_states(tables: &mut RuleTables, diagrams: &Diagrams, sets: &Lookahead) {
    for (index, state) in diagrams.states.iter().enumerate() {
        tables.state_rule.push(state.rule.0);
        tables.state_first.push(sets.first[index].0);
        tables.state_lookahead.push(sets.next[index].0);
        tables.state_is_tail.push(is_tail(sets, StateId::new(index)).into());
        state.accepts.iter().for_each(|accept| tables.accepts.push(accept.alternative.0));
        tables.accept_lists.end_list(&tables.accepts);
        // A state's edges are sorted, so those on tokens come first.
        let (on_tokens, on_rules) =
            state.edges.split_at(state.edges.partition_point(|edge| edge.symbol.as_token().is_some()));
        for edges in [on_tokens, on_rules] {
            for edge in edges {
                tables.edge_symbol.push(number(tables, edge.symbol));
                tables.edge_target.push(edge.target.0);
                tables.edge_label.push(edge.label.0);
            }
            tables.edge_lists.end_list(&tables.edge_symbol);
        }
    }
}

fn add_corners(tables: &mut RuleTables, diagrams: &Diagrams, sets: &Lookahead) {
    let is_nullable = |edge: &Edge| edge.symbol.as_rule().is_some_and(|rule| sets.is_nullable(rule));
    let mut after_empty = vec![Vec::new(); diagrams.states.len()];
    for (state, edge) in diagrams.edges() {
        after_empty[state.index()].extend(is_nullable(edge).then_some(edge.target.0));
    }
    let predictable = diagrams.rules.iter().filter(|rule| rule.purpose != Purpose::Entry);
    let is_initial = graph::reachable(&after_empty, predictable.map(|rule| rule.start.0));

    let mut follows_empty = vec![false; diagrams.states.len()];
    let mut corners = vec![Vec::new(); tables.token_count as usize + diagrams.rules.len()];
    let mut predicts = vec![Vec::new(); diagrams.rules.len()];
    for (id, (state, edge)) in diagrams.edges().enumerate() {
        if is_initial[state.index()] {
            follows_empty[edge.target.index()] |= is_nullable(edge);
            corners[number(tables, edge.symbol) as usize].push((id as u32, state));
            predicts[diagrams.state(state).rule.index()].extend(edge.symbol.as_rule().map(|rule| rule.0));
        }
    }
    for corners in &corners {
        for &(edge, source) in corners {
            tables.corner_edge.push(edge);
            tables.corner_rule.push(diagrams.state(source).rule.0);
            tables.corner_source.push(if follows_empty[source.index()] { source.0 } else { NONE });
        }
        tables.corner_lists.end_list(&tables.corner_edge);
    }
    if !sets.is_refined() {
        add_predictions(tables, &predicts);
    }
}

fn add_predictions(tables: &mut RuleTables, predicts: &[Vec<u32>]) {
    let mut pool = Pool::new(predicts.len());
    tables.rule_width = pool.width as u32;
    if predicts.len() <= MAX_PREDICTED_RULES {
        let mut kept = Pool::new(predicts.len());
        let closures = pool.closure(predicts, |pool, rule| pool.of([rule as u32]));
        tables.rule_predicts = closures.iter().map(|&set| kept.intern(pool.get(set)).0).collect();
        tables.rule_sets = kept.words.into();
        return;
    }
    for rules in predicts {
        tables.predicts.extend(rules.iter().copied());
        tables.predict_lists.end_list(&tables.predicts);
    }
}

/// What `%prefer` needs to tell which child is written earlier.
fn add_occurrences(tables: &mut RuleTables, grammar: &Grammar, written: &Diagrams, diagrams: &Diagrams) {
    for (_, edge) in diagrams.edges() {
        edge.occurrences.iter().for_each(|state| tables.occurrences.push(state.0));
        tables.occurrence_lists.end_list(&tables.occurrences);
    }
    for state in &written.states {
        if state.occurrence.is_some() && grammar.rule(state.rule).is_preferred {
            state.edges.iter().for_each(|edge| tables.successors.push(edge.target.0));
        }
        tables.successor_lists.end_list(&tables.successors);
        tables.occurrence_ends.push(state.accepts.first().map_or(NONE, |accept| accept.alternative.0));
    }
}
