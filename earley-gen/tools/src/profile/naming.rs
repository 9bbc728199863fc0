//! How findings and advice name rules, alternatives and tokens.

use super::wording::Wording;
use earley_runtime::__private::{AlternativeId, END, Id, RuleId, shortened};
use earley_runtime::TokenKind;
use itertools::Itertools;

/// How many places, tokens or alternatives are listed.
pub(super) const LISTED: usize = 3;

impl Wording<'_> {
    pub fn rule_of(&self, id: AlternativeId) -> RuleId {
        self.grammar.alternative(id).rule
    }

    pub fn rule_name(&self, rule: RuleId) -> &str {
        &self.grammar.rule(rule).name
    }

    pub fn spell(&self, token: TokenKind) -> &str {
        if token == END { "%end" } else { &self.grammar.tokens[token.index()].spelling }
    }

    /// The alternative as written, on one line and without its name.
    pub fn body(&self, id: AlternativeId) -> String {
        let alternative = self.grammar.alternative(id);
        let source = self.source.text.get(alternative.span.range()).unwrap_or_default();
        let body = source.rsplit_once("->").filter(|_| alternative.name.is_some()).map_or(source, |it| it.0);
        shortened(&body.lines().map(str::trim).join(" ")).into_owned()
    }

    /// As in `rule = body`.
    pub fn production(&self, id: AlternativeId) -> String {
        format!("{} = {}", self.rule_name(self.rule_of(id)), self.body(id))
    }

    pub fn list_rules<'r>(&self, rules: impl IntoIterator<Item = &'r RuleId>) -> String {
        listed(rules.into_iter().map(|&rule| format!("`{}`", self.rule_name(rule))), "and")
    }

    pub fn list_tokens<'t>(
        &self,
        tokens: impl IntoIterator<Item = &'t TokenKind>,
        conjunction: &str,
    ) -> String {
        listed(tokens.into_iter().map(|&token| self.spell(token).to_owned()), conjunction)
    }
}

/// The first few, as in "a, b or c".
pub(super) fn listed(words: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut words = words.into_iter().collect_vec();
    if words.len() > LISTED + 1 {
        let more = words.drain(LISTED..).len();
        words.push(format!("{more} more"));
    }
    match &words[..] {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => words.concat(),
    }
}
