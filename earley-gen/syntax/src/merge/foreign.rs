//! Adds the definitions of the imported files that are in another notation.

use crate::syntax::{File, Name, Role};

/// Gives the rules that those files put under `%prefer longest`. It must not reach the importer's own.
pub(super) fn add(file: &mut File, foreign: Vec<File>) -> Vec<Name> {
    let mut preferred = Vec::new();
    for mut other in foreign {
        // Another notation's skip is only a default.
        if file.layout.is_some() || file.tokens.iter().any(|token| token.role == Role::Skip) {
            other.tokens.retain(|token| token.role != Role::Skip);
        }
        if other.prefers_everywhere {
            other.rules.iter().for_each(|rule| preferred.push(rule.name.clone()));
        }
        file.lacks_import |= other.lacks_import;
        file.unread_words = file.unread_words.take().or(other.unread_words);
        file.rules.extend(other.rules);
        file.tokens.extend(other.tokens);
        file.starts.extend(other.starts);
        file.annotations.extend(other.annotations);
    }
    preferred
}

/// Leaves out those that have become tokens, and those that a `%prefer` names.
pub(super) fn prefer_longest(file: &mut File, mut names: Vec<Name>) {
    let mut open = file.rule_names();
    for name in file.preferred.iter().chain(&file.preferred_first) {
        open.remove(&*name.text);
    }
    names.retain(|name| open.remove(&*name.text));
    file.preferred.extend(names);
}
