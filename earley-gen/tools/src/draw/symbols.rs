//! What a grammar's rules and tokens are called in its pictures, and where their links lead.

use super::text::{Caption, Role};
use earley_gen_core::grammar::{Grammar, Id, RuleId, Symbol};
use std::collections::HashSet;

pub struct Symbols<'g> {
    pub grammar: &'g Grammar,
    /// The symbols that the picture defines. Only these are links.
    pub defined: HashSet<Symbol>,
}

impl Symbols<'_> {
    /// The copies that labels make of an inlined rule are drawn as that rule.
    pub fn original(&self, symbol: Symbol) -> Symbol {
        symbol.as_rule().map_or(symbol, |rule| Symbol::Rule(self.grammar.rule(rule).original))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Rule(rule) => &self.grammar.rule(rule).title,
            Symbol::Token(token) => &self.grammar.tokens[token.index()].spelling,
        }
    }

    /// The name, with any guards before it and flag settings after it.
    pub fn caption(&self, before: &str, symbol: Symbol, after: &str) -> Caption {
        let symbol = self.original(symbol);
        let role = match symbol {
            Symbol::Rule(rule) if self.grammar.rule(rule).is_inlined => Role::INLINED,
            Symbol::Rule(_) => Role::RULE,
            Symbol::Token(_) => Role::TOKEN,
        };
        let link = self.defined.contains(&symbol).then(|| self.id(symbol));
        Caption { link, ..Caption::new(&[before, self.name(symbol), after].concat(), role) }
    }

    /// The id of the element that defines the symbol. It is unique, and needs no escape in an attribute or a URL.
    pub fn id(&self, symbol: Symbol) -> String {
        let (prefix, name) = match symbol {
            Symbol::Rule(rule) => ("rule", &*self.grammar.rule(rule).name),
            Symbol::Token(_) => ("token", self.name(symbol)),
        };
        let spelled = name.chars().map(|character| match character {
            '0'..='9' | 'A'..='Z' | 'a'..='z' | '_' | '-' => character.to_string(),
            _ => format!(".{:x}.", u32::from(character)),
        });
        let instance = symbol.as_rule().filter(|_| name != self.name(symbol));
        let number = instance.map_or(String::new(), |RuleId(number)| format!(":{number}"));
        format!("{prefix}-{}{number}", spelled.collect::<String>())
    }
}
