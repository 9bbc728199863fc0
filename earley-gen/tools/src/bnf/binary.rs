//! Cuts long alternatives into pairs.

use super::Bnf;
use std::collections::HashMap;

impl Bnf {
    /// `A = x y z` becomes `A = x A_2` and `A_2 = y z`. Alternatives that end alike share the new rules, and
    /// those make no nodes.
    pub fn make_binary(&mut self) {
        let mut pairs = HashMap::new();
        for rule in self.ids() {
            let mut alternatives = std::mem::take(&mut self[rule].alternatives);
            for alternative in &mut alternatives {
                while let [_, .., left, right] = alternative.symbols[..] {
                    alternative.fold_tail(alternative.symbols.len() - 2, |pair| {
                        let key = (left, right, pair.head);
                        *pairs.entry(key).or_insert_with(|| self.add_numbered(rule, vec![pair]))
                    });
                }
            }
            self[rule].alternatives = alternatives;
        }
    }
}
