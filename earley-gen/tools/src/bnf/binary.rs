//! Cuts long alternatives into pairs.

use super::{Alternative, Bnf, Symbol};
use std::collections::HashMap;

impl Bnf {
    /// `A = x y z` becomes `A = x A_2` and `A_2 = y z`. Alternatives that end alike share the new rules, and
    /// those make no nodes.
    pub fn make_binary(&mut self) {
        let mut pairs = HashMap::new();
        for rule in self.ids() {
            let mut alternatives = std::mem::take(&mut self[rule].alternatives);
            for Alternative { symbols, head, .. } in &mut alternatives {
                while let [_, .., left, right] = symbols[..] {
                    let at = symbols.len() - 2;
                    let pair = Alternative {
                        head: head.and_then(|head| head.checked_sub(at)),
                        ..Alternative::of([left, right])
                    };
                    let key = (left, right, pair.head);
                    let added = *pairs.entry(key).or_insert_with(|| self.add_numbered(rule, vec![pair]));
                    symbols.splice(at.., [Symbol::Rule(added)]);
                    *head = head.map(|head| head.min(at));
                }
            }
            self[rule].alternatives = alternatives;
        }
    }
}
