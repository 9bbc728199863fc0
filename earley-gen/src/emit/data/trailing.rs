//! Tells a trailing separator, as in `x ++ "," ","?`, from the others. It alone then needs a field.

use super::pattern::{Pattern, is_literal};
use crate::emit::shapes::Key;
use crate::grammar::{Grammar, TokenKind};
use std::collections::{BTreeMap, BTreeSet};

/// The children that can come next. `None` is the end of the node.
pub(super) type Followers = BTreeSet<Option<Key>>;

/// Gives an optional literal a key of its own if it also stands elsewhere, and the child after it tells which it is.
pub(super) fn set_apart(grammar: &Grammar, pattern: &mut Pattern) -> BTreeMap<TokenKind, Followers> {
    // What follows its optional uses, and the others.
    let mut uses: BTreeMap<TokenKind, [Followers; 2]> = BTreeMap::new();
    for_each_use(pattern, &[None].into(), false, &mut |keys, is_optional, followers| {
        for key in keys.iter() {
            if let Key::Token(token) = *key {
                uses.entry(token).or_default()[usize::from(!is_optional)].extend(followers);
            }
        }
    });
    uses.retain(|&token, [optional, others]| {
        is_literal(grammar, token)
            && !optional.is_empty()
            && !others.is_empty()
            && optional.is_disjoint(others)
    });
    for_each_use(pattern, &Followers::new(), false, &mut |keys, is_optional, _| match keys[0] {
        Key::Token(token) if is_optional && uses.contains_key(&token) => keys[0] = Key::Trailing(token),
        _ => {}
    });
    uses.into_iter().map(|(token, [optional, _])| (token, optional)).collect()
}

fn for_each_use(
    pattern: &mut Pattern,
    followers: &Followers,
    is_optional: bool,
    visit: &mut dyn FnMut(&mut [Key], bool, &Followers),
) {
    match pattern {
        Pattern::Leaf(keys) => {
            let is_optional = is_optional && keys.len() == 1;
            visit(keys, is_optional, followers);
        }
        Pattern::Sequence(items) => {
            let mut followers = followers.clone();
            for item in items.iter_mut().rev() {
                let before = firsts(item, &followers);
                for_each_use(item, &followers, false, visit);
                followers = before;
            }
        }
        Pattern::Choice(branches) => {
            let is_option = branches.iter().any(Pattern::can_be_empty);
            branches.iter_mut().for_each(|branch| for_each_use(branch, followers, is_option, visit));
        }
        Pattern::Repeat(item, _) => for_each_use(item, &(&firsts(item, followers) | followers), false, visit),
    }
}

/// What can come first in the pattern, or after it if it is empty.
fn firsts(pattern: &Pattern, followers: &Followers) -> Followers {
    match pattern {
        Pattern::Leaf(keys) => keys.iter().copied().map(Some).collect(),
        Pattern::Sequence(items) => items.iter().rfold(followers.clone(), |after, item| firsts(item, &after)),
        Pattern::Choice(branches) => branches.iter().flat_map(|branch| firsts(branch, followers)).collect(),
        Pattern::Repeat(item, times) if times.min == 0 => &firsts(item, followers) | followers,
        Pattern::Repeat(item, _) => firsts(item, followers),
    }
}
