//! What the comments and the names of generated functions call rules and tokens.

use super::{Emitter, docs, members, names};
use crate::grammar::{END, Id, RuleId, Symbol, TokenKind};
use crate::sets::distinct;

impl Emitter<'_> {
    /// The tokens as written that some members of a set stand for.
    pub fn written_tokens(&self, members: &[TokenKind]) -> Vec<TokenKind> {
        let mut tokens = Vec::new();
        for &member in members {
            tokens.push(self.tables.rules.base(member));
        }
        tokens.retain(|&token| !self.is_skip(token));
        distinct(tokens)
    }

    /// The text of a rule. If it is mostly something else, as yacc's actions are, then just its alternatives.
    pub fn rule_text(&self, rule: RuleId) -> String {
        let (definition, text) = (self.grammar.rule(rule), &self.source.text);
        let mut alternatives = Vec::new();
        for (_, alternative) in self.grammar.alternatives_of(rule) {
            alternatives.push(&text[alternative.span.range()]);
        }
        let brief = format!("{} = {};", definition.title, alternatives.join("\n    | "));
        let mut whole = text[definition.span.range()].to_owned();
        let words = |text: &str| text.split_whitespace().count();
        if words(&whole) > 2 * words(&brief) && definition.levels.is_empty() {
            return brief;
        }
        for span in self.grammar.extensions.get(&definition.name).map_or(&[][..], Vec::as_slice) {
            whole = whole + "\n" + &text[span.range()];
        }
        whole
    }

    /// What a comment calls the token.
    pub fn token_text(&self, token: TokenKind) -> String {
        let definition = &self.grammar.tokens[token.index()];
        if token == END { "the end of the text".to_owned() } else { docs::code(&definition.spelling) }
    }

    /// What a comment calls the rule or the token.
    pub fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule) => docs::code(&self.grammar.rule(rule).title),
            Symbol::Token(token) => self.token_text(token),
        }
    }

    /// What a comment calls these tokens.
    pub fn token_list(&self, tokens: &[TokenKind]) -> String {
        docs::list(tokens.iter().map(|&token| self.token_text(token)))
    }

    /// What a comment calls a set of tokens.
    pub fn set_text(&self, set: &[u32]) -> String {
        self.token_list(&self.written_tokens(&members(set)))
    }

    /// What the name of a function calls a set of tokens.
    pub fn set_word(&self, tokens: &[TokenKind]) -> String {
        match self.written_tokens(tokens)[..] {
            [] => "nothing".to_owned(),
            [only] => self.token_word(only),
            [one, other] => format!("{}_or_{}", self.token_word(one), self.token_word(other)),
            [END, first, ..] | [first, ..] => format!("{}_etc", self.token_word(first)),
        }
    }

    /// What the name of a function calls the token.
    pub fn token_word(&self, token: TokenKind) -> String {
        let definition = &self.grammar.tokens[token.index()];
        match token {
            END => "end_of_text".to_owned(),
            _ if self.is_skip(token) && !definition.is_named => "skip".to_owned(),
            _ => names::token_word(definition),
        }
    }
}
