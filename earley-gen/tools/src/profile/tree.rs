//! What the tree itself tells of the work.

use earley_gen_core::grammar::Grammar;
use earley_gen_core::graph::on_cycles;
use earley_runtime::__private::{AlternativeId, END, Entry, Id, MAX_DEPTH, RuleId, RuleTables};
use earley_runtime::TokenKind;
use rustc_hash::FxHashSet;

pub(super) struct Survey {
    /// For each rule, its nodes and the tokens right below them.
    pub entries: Vec<usize>,
    /// The rule and the start of the first node that lies deeper than recursive descent goes.
    pub too_deep: Option<(RuleId, usize)>,
}

/// `entries` are subtrees in post-order. Tokens that lie in none count for the start rule.
pub(super) fn survey(grammar: &Grammar, entries: &[Entry]) -> Survey {
    let mut survey = Survey { entries: vec![0; grammar.rules.len()], too_deep: None };
    // As in generated code, the rules on a cycle count toward the depth.
    let is_recursive = on_cycles(&grammar.rule_ids().map(|rule| children(grammar, rule)).collect::<Vec<_>>());
    // The nodes around an entry, each with the index of its first entry, its rule and its depth.
    let mut around = Vec::<(usize, RuleId, u32)>::new();
    for (index, entry) in entries.iter().enumerate().rev() {
        while around.pop_if(|node| node.0 > index).is_some() {}
        let (parent_first, parent, depth) =
            around.last().copied().unwrap_or((usize::MAX, grammar.entries[0], 0));
        if entry.is_token() {
            survey.entries[parent.index()] += 1;
            continue;
        }
        let (first, rule) =
            (index - entry.descendants() as usize, grammar.alternative(entry.alternative()).rule);
        // Left recursion is a loop.
        let is_call = is_recursive[rule.index()] && (first, rule) != (parent_first, parent);
        around.push((first, rule, depth + u32::from(is_call)));
        survey.entries[rule.index()] += 1;
        if is_call && depth == MAX_DEPTH {
            survey.too_deep = Some((rule, entries[first].next_start() as usize));
        }
    }
    survey
}

/// The alternative of each node, with the token that comes after it.
pub(super) fn endings(rules: &RuleTables, entries: &[Entry]) -> FxHashSet<(AlternativeId, TokenKind)> {
    let (mut endings, mut next) = (FxHashSet::default(), END);
    for entry in entries.iter().rev() {
        match entry.is_token() {
            true => next = rules.base(entry.token()),
            false => _ = endings.insert((entry.alternative(), next)),
        }
    }
    endings
}

fn children(grammar: &Grammar, rule: RuleId) -> Vec<u32> {
    let mut children = Vec::new();
    for (_, alternative) in grammar.alternatives_of(rule) {
        alternative.body.for_each_symbol(&mut |symbol| children.extend(symbol.as_rule().map(|it| it.0)));
    }
    children
}
