//! Says in a few words which tokens can come next: by the rules that they start, and by their display names.

use crate::base::bits;
use crate::base::ids::{END, RuleId, StateId};
use crate::base::pair_map::PairMap;
use crate::earley::Item;
use crate::tables::{NameTables, RuleTables, rule_flags};
use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;

/// A longer list of tokens is summed up by rule even where the rules have no display names.
const SHORT_LIST: u32 = 4;
/// A rule without a display name must stand for at least this many tokens.
const LEAST_COVERED: u32 = 3;
const MOST_RULES: usize = 4;
const MOST_SHOWN: usize = 12;

/// `items` are those of a closed set, and `expected` the tokens that they can take.
#[inline(never)]
pub(super) fn summary(names: &NameTables, rules: &RuleTables, items: &[Item], expected: &[u32]) -> String {
    let is_long = bits::count_common(expected, expected) > SHORT_LIST;
    let (mut rest, mut words) = (expected.to_vec(), Vec::new());
    let candidates = candidates(names, rules, items, is_long);
    while words.len() < MOST_RULES {
        let (mut best, mut best_rule) = (0, RuleId(0));
        for &rule in &candidates {
            let covered = bits::count_common(&rest, first(rules, rule));
            let is_named = display(names, rules, rule).is_some();
            // The most tokens win, then a display name, then the earlier rule.
            let rank = u64::from(2 * covered + u32::from(is_named)) << 32 | u64::from(!rule.0);
            if covered >= if is_named { 1 } else { LEAST_COVERED } && rank > best {
                (best, best_rule) = (rank, rule);
            }
        }
        if best == 0 {
            break;
        }
        bits::subtract(&mut rest, first(rules, best_rule));
        add(&mut words, &rule_in_words(names, rules, best_rule));
    }
    let mut others = rest.clone();
    for item in items.iter().filter(|item| is_long && follows_operand(rules, item.state)) {
        bits::subtract(&mut others, rules.token_set(rules.state_first.at(item.state)));
    }
    let has_operators =
        bits::count_common(&rest, &rest) - bits::count_common(&others, &others) >= LEAST_COVERED;
    let mut more = 0;
    for token in bits::members(&rest).filter(|&token| token != END.0) {
        let is_operator = has_operators && !bits::contains(&others, token);
        let word = names.token_displays.get(token).or(is_operator.then_some("an operator"));
        add(&mut words, word.unwrap_or(names.tokens.at(token)));
        if words.len() > MOST_SHOWN + 1 {
            words.pop();
            more += 1;
        }
    }
    if more > 0 {
        words.pop();
        add(&mut words, &format!("{} other tokens", more + 1));
    }
    if bits::contains(expected, END.0) {
        add(&mut words, "the end of the text");
    }
    let mut list = String::new();
    for (index, word) in words.iter().enumerate() {
        _ = write!(list, "{word}{}", ["", " or ", ", "][(words.len() - 1 - index).min(2)]);
    }
    if words.is_empty() { "nothing".into() } else { list }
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
fn first(rules: &RuleTables, rule: RuleId) -> &[u32] {
    rules.token_set(rules.rule_first.at(rule))
}

#[inline(never)]
fn display<'n>(names: &'n NameTables, rules: &RuleTables, rule: RuleId) -> Option<&'n str> {
    names.rule_displays.get(rules.rule_written.at(rule))
}

#[inline(never)]
fn rule_in_words(names: &NameTables, rules: &RuleTables, rule: RuleId) -> String {
    if let Some(display) = display(names, rules, rule) {
        return display.into();
    }
    let name = names.rules.at(rules.rule_written.at(rule));
    let mut words = String::from(article(name.as_bytes()));
    for character in name.chars() {
        _ = write!(words, "{}", if character == '_' { ' ' } else { character });
    }
    words
}

/// What goes before a rule's name, by how that is likely to be said. A plural gets nothing.
#[inline(never)]
fn article(name: &[u8]) -> &'static str {
    let word = name.split(|byte| !byte.is_ascii_alphabetic()).next().unwrap_or_default();
    let is_spelled = word.len() == 1 || word.iter().all(|byte| b"BCDFGHJKLMNPQRSTVWXZ".contains(byte));
    let letter = |at: usize| word.get(at).map_or(0, u8::to_ascii_lowercase);
    let starts_with_vowel = match [letter(0), letter(1), letter(2), letter(3)] {
        _ if matches!(name, [.., before, b's'] if !matches!(before, b's' | b'u')) => return "",
        [letter, ..] if is_spelled => b"aefhilmnorsx".contains(&letter),
        [b'u', b'n', b'a', b'r'] | [b'u', b'n', b'i', ..] | [b'u', b'r', b'i' | b'l', _] => false,
        [b'u', b'i' | b's' | b't' | b'u', ..] | [b'o', b'n', b'e', _] => false,
        [b'a' | b'e' | b'i' | b'o' | b'u' | b'x', ..] | [b'h', b't', ..] | [b'h', b'o', b'u', b'r'] => true,
        _ => false,
    };
    if starts_with_vowel { "an " } else { "a " }
}
