//! Tells a trailing separator, as in `x ++ "," ","?`, from the others. It alone then needs a field.

use super::pattern::{Pattern, is_literal};
use crate::emit::shapes::Key;
use crate::grammar::{Grammar, TokenKind};
use crate::sets::distinct;

/// The children that can come next, in order. `None` is the end of the node.
pub(super) type Followers = Vec<Option<Key>>;

/// Gives an optional literal a key of its own if it also stands elsewhere, and the child after it tells which it is.
pub(super) fn set_apart(grammar: &Grammar, pattern: &mut Pattern) -> Vec<(TokenKind, Followers)> {
    let (mut uses, mut candidates, mut trailing) = (Vec::new(), Vec::new(), Vec::new());
    find_uses(pattern, &[None], false, &mut uses);
    for Use { keys, is_optional, .. } in &uses {
        match keys[0] {
            Key::Token(token) if *is_optional && is_literal(grammar, token) => candidates.push(token),
            _ => {}
        }
    }
    for token in distinct(candidates) {
        let (mut optional, mut others) = (Vec::new(), Vec::new());
        for it in uses.iter().filter(|it| it.keys.contains(&Key::Token(token))) {
            if it.is_optional { &mut optional } else { &mut others }.extend_from_slice(&it.followers);
        }
        let optional = distinct(optional);
        if !others.is_empty() && others.iter().all(|other| optional.binary_search(other).is_err()) {
            for it in uses.iter_mut().filter(|it| it.is_optional && it.keys[0] == Key::Token(token)) {
                it.keys[0] = Key::Trailing(token);
            }
            trailing.push((token, optional));
        }
    }
    trailing
}

/// A leaf of the pattern.
struct Use<'p> {
    keys: &'p mut [Key],
    is_optional: bool,
    followers: Followers,
}

fn find_uses<'p>(
    pattern: &'p mut Pattern,
    followers: &[Option<Key>],
    is_optional: bool,
    uses: &mut Vec<Use<'p>>,
) {
    match pattern {
        Pattern::Leaf(keys) => {
            uses.push(Use {
                is_optional: is_optional && keys.len() == 1,
                keys,
                followers: followers.to_vec(),
            });
        }
        Pattern::Sequence(items) => {
            let mut followers = followers.to_vec();
            for item in items.iter_mut().rev() {
                let before = firsts(item, &followers);
                find_uses(item, &followers, false, uses);
                followers = before;
            }
        }
        Pattern::Choice(branches) => {
            let is_option = branches.iter().any(Pattern::can_be_empty);
            branches.iter_mut().for_each(|branch| find_uses(branch, followers, is_option, uses));
        }
        Pattern::Repeat(item, _) => {
            let followers = distinct([&firsts(item, followers), followers].concat());
            find_uses(item, &followers, false, uses);
        }
    }
}

/// What can come first in the pattern, or after it if it is empty.
fn firsts(pattern: &Pattern, followers: &[Option<Key>]) -> Followers {
    let mut all = Vec::new();
    match pattern {
        Pattern::Leaf(keys) => keys.iter().for_each(|&key| all.push(Some(key))),
        Pattern::Sequence(items) => {
            all = items.iter().rfold(followers.to_vec(), |after, it| firsts(it, &after))
        }
        Pattern::Choice(branches) => branches.iter().for_each(|it| all.append(&mut firsts(it, followers))),
        Pattern::Repeat(item, times) if times.min == 0 => {
            all = [&firsts(item, followers), followers].concat()
        }
        Pattern::Repeat(item, _) => all = firsts(item, followers),
    }
    distinct(all)
}
