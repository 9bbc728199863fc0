//! Says in a few words which tokens can come next: by the rules that they start, and by their display names.

use crate::base::bits;
use crate::base::ids::{END, RuleId, StateId};
use crate::base::pair_map::PairMap;
use crate::earley::Item;
use crate::tables::{NameTables, RuleTables, rule_flags};
use alloc::{format, string::String, vec::Vec};

/// A longer list of tokens is summed up by rule even where the rules have no display names.
const SHORT_LIST: u32 = 4;
/// A rule without a display name must stand for at least this many tokens.
const LEAST_COVERED: u32 = 3;
const MOST_RULES: usize = 4;
const MOST_SHOWN: usize = 12;

/// `items` are those of a closed set, and `expected` the tokens that they can take.
pub(super) fn summary(names: &NameTables, rules: &RuleTables, items: &[Item], expected: &[u32]) -> String {
    let is_long = bits::count_common(expected, expected) > SHORT_LIST;
    let (mut rest, mut words) = (expected.to_vec(), Vec::new());
    let candidates = candidates(names, rules, items, is_long);
    while words.len() < MOST_RULES {
        let mut best = None;
        for &rule in &candidates {
            let covered = bits::count_common(&rest, rules.token_set(rules.rule_first.at(rule)));
            let is_named = display(names, rules, rule).is_some();
            if covered >= if is_named { 1 } else { LEAST_COVERED } {
                best = best.max(Some((covered, is_named, !rule.0)));
            }
        }
        let Some((.., rule)) = best else { break };
        bits::subtract(&mut rest, rules.token_set(rules.rule_first.at(!rule)));
        add(&mut words, &rule_in_words(names, rules, RuleId(!rule)));
    }
    let mut operators = alloc::vec![0; rest.len()];
    for item in items.iter().filter(|item| is_long && follows_operand(rules, item.state)) {
        bits::unite(&mut operators, rules.token_set(rules.state_first.at(item.state)));
    }
    let has_operators = bits::count_common(&rest, &operators) >= LEAST_COVERED;
    let mut more = 0;
    for token in bits::members(&rest).filter(|&token| token != END.0) {
        let is_operator = has_operators && bits::contains(&operators, token);
        let word = names.token_displays.get(token).or(is_operator.then_some("an operator"));
        if words.len() > MOST_SHOWN {
            more += usize::from(word.is_none_or(|word| !words.iter().any(|known| known == word)));
        } else {
            add(&mut words, word.unwrap_or(names.tokens.at(token)));
        }
    }
    if more > 0 {
        words[MOST_SHOWN] = format!("{} other tokens", more + 1);
    }
    if bits::contains(expected, END.0) {
        words.push("the end of the text".into());
    }
    let mut list = String::from(if words.is_empty() { "nothing" } else { "" });
    for (index, word) in words.iter().enumerate() {
        if index > 0 {
            list += if index + 1 == words.len() { " or " } else { ", " };
        }
        list += word;
    }
    list
}

#[inline(never)]
fn add(words: &mut Vec<String>, word: &str) {
    if !words.iter().any(|known| known == word) {
        words.push(word.into());
    }
}

/// The outermost rules that can start here and whose names would mean something to the text's author.
fn candidates(names: &NameTables, rules: &RuleTables, items: &[Item], is_long: bool) -> Vec<RuleId> {
    let (mut found, mut seen) = (Vec::new(), PairMap::default());
    let (mut states, mut items) = (Vec::new(), items.iter());
    while let Some(state) = states.pop().or_else(|| Some(items.next()?.state)) {
        if !seen.add((state.0, 0)) {
            continue;
        }
        for (edge, rule) in rules.rule_edges(state) {
            let start = StateId(rules.rule_start.at(rule));
            let is_wrapper = rules.edges(start).len() == 1 && !rules.is(rule, rule_flags::SELECTOR);
            let is_telling = !is_wrapper && !rules.is(rule, rule_flags::INLINED | rule_flags::NULLABLE);
            if is_long && is_telling || display(names, rules, rule).is_some() {
                found.push(rule);
            } else {
                states.push(start);
            }
            if rules.is(rule, rule_flags::NULLABLE) {
                states.push(rules.target(edge));
            }
        }
    }
    found
}

/// Whether `state` stands after the first operand of a rule with precedence.
fn follows_operand(rules: &RuleTables, state: StateId) -> bool {
    let rule = rules.rule_of(state);
    let is_own = |child| rules.rule_written.at(child) == rules.rule_written.at(rule);
    let mut first_children = rules.rule_edges(StateId(rules.rule_start.at(rule)));
    rules.is(rule, rule_flags::VARIANT)
        && first_children.any(|(edge, child)| rules.target(edge) == state && is_own(child))
}

#[inline(never)]
fn display<'n>(names: &'n NameTables, rules: &RuleTables, rule: RuleId) -> Option<&'n str> {
    names.rule_displays.get(rules.rule_written.at(rule))
}

fn rule_in_words(names: &NameTables, rules: &RuleTables, rule: RuleId) -> String {
    if let Some(display) = display(names, rules, rule) {
        return display.into();
    }
    let name = names.rules.at(rules.rule_written.at(rule));
    let article = match name.as_bytes() {
        [.., before, b's'] if !b"su".contains(before) => "",
        [first, ..] if b"aeiou".contains(&first.to_ascii_lowercase()) => "an ",
        _ => "a ",
    };
    let mut words = String::from(article);
    name.chars().for_each(|character| words.push(if character == '_' { ' ' } else { character }));
    words
}
