//! What advice needs to know of how alternatives are written.

use super::conflict::Way;
use super::wording::Wording;
use earley_gen_core::grammar::{Alternative, Expr, Symbol};
use earley_gen_core::syntax::{Terminal, Times};
use earley_runtime::__private::{AlternativeId, Id, RuleId};
use earley_runtime::TokenKind;

#[derive(Clone, Copy)]
pub(super) enum Side {
    First,
    Last,
}

impl Wording<'_> {
    /// Whether the way takes a token that opens `rule` within itself. Writing such a rule out has no end.
    pub fn nests(&self, way: &Way, rule: RuleId) -> bool {
        let grammar = self.grammar;
        let nests = |&id: &AlternativeId| {
            let Alternative { rule: own, body: Expr::Sequence(items), .. } = grammar.alternative(id) else {
                return false;
            };
            let [Expr::Symbol(Symbol::Token(_), _), Expr::Symbol(Symbol::Rule(inner), _), _, ..] = items[..]
            else {
                return false;
            };
            [*own, inner].iter().all(|&it| grammar.rule(it).original == rule)
        };
        matches!(way, Way::Take(_)) && way.alternatives().iter().any(nests)
    }

    /// The rules at one end of an alternative that it is an operator of: its own, or one that has its own as an
    /// alternative.
    pub fn operands(&self, id: AlternativeId, side: Side) -> impl Iterator<Item = RuleId> {
        let grammar = self.grammar;
        let Alternative { rule: own, body, .. } = grammar.alternative(id);
        let is_own = move |it: &Expr| matches!(it, Expr::Symbol(Symbol::Rule(only), _) if only == own);
        self.outer_rules(id, side).into_iter().filter(move |&rule| {
            matches!(body, Expr::Sequence(_))
                && (rule == *own || grammar.alternatives_of(rule).any(|(_, it)| is_own(&it.body)))
        })
    }

    pub fn ends_in_option(&self, id: AlternativeId) -> bool {
        let body = &self.grammar.alternative(id).body;
        let last = if let Expr::Sequence(items) = body { items.last() } else { Some(body) };
        matches!(last, Some(Expr::Repeat(_, Times { min: 0, max: Some(1) })))
    }

    pub fn literal(&self, token: TokenKind) -> Option<&str> {
        match &self.grammar.tokens[token.index()].terminal {
            Some(Terminal::Literal(text, _)) => Some(text),
            _ => None,
        }
    }

    /// Whether the way goes on in an alternative of `list` that ends in that rule again.
    pub fn lengthens_list(&self, way: &Way, list: RuleId) -> bool {
        let grammar = self.grammar;
        let recurs = |&id: &AlternativeId| {
            grammar.rule(self.rule_of(id)).original == list
                && self.outer_rules(id, Side::Last).contains(&list)
        };
        matches!(way, Way::Take(_))
            && grammar.rule(list).levels.is_empty()
            && way.alternatives().iter().any(recurs)
    }

    /// The rules that are written at one end of an alternative.
    fn outer_rules(&self, alternative: AlternativeId, side: Side) -> Vec<RuleId> {
        let (mut rules, mut pending) = (Vec::new(), vec![&self.grammar.alternative(alternative).body]);
        while let Some(expr) = pending.pop() {
            match expr {
                Expr::Symbol(symbol, _) => {
                    rules.extend(symbol.as_rule().map(|it| self.grammar.rule(it).original))
                }
                Expr::Sequence(items) => {
                    let mut items = items.iter().filter(|item| !matches!(item, Expr::Guard(_)));
                    pending.extend(if let Side::First = side { items.next() } else { items.next_back() });
                }
                _ => pending.extend(expr.parts()),
            }
        }
        rules
    }
}
