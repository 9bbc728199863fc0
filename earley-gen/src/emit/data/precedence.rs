//! The levels of precedence as the printer of an AST needs them, to bracket an operand that was put in by hand.

use super::operators::literal_text;
use super::pattern::Patterns;
use crate::emit::{Emitter, number};
use crate::grammar::{Alternative, AlternativeId, Expr, Grammar, Id, RuleId, Symbol, TokenKind};
use crate::syntax::{Associativity, Times};
use proc_macro2::TokenStream;
use quote::quote;

/// For each rule that has levels and can stand in parentheses.
pub(super) fn operands(emitter: &Emitter<'_>, patterns: &Patterns<'_>) -> Vec<TokenStream> {
    let grammar = emitter.grammar;
    let with_levels = grammar
        .rule_ids()
        .filter(|&rule| !grammar.rule(rule).is_inlined && !grammar.rule(rule).levels.is_empty());
    let operands = with_levels.filter_map(|rule| {
        let brackets = parentheses(grammar, rule)?.map(|token| emitter.ids.token(token));
        let operators = grammar
            .alternatives_of(rule)
            .map(|(id, alternative)| operator(emitter, patterns, id, alternative));
        let rule = emitter.ids.rule(rule);
        Some(quote!(Operands { rule: #rule, brackets: [#(#brackets),*], operators: &[#(#operators),*] }))
    });
    operands.collect()
}

fn operator(
    emitter: &Emitter<'_>,
    patterns: &Patterns<'_>,
    id: AlternativeId,
    alternative: &Alternative,
) -> TokenStream {
    let (grammar, own, level) = (emitter.grammar, Symbol::Rule(alternative.rule), alternative.level);
    let symbols: Vec<Symbol> = patterns.children(&[id.0]).into_iter().map(|child| child.1).collect();
    let (tokens, rules) = (
        symbols.iter().filter_map(|it| it.as_token()).map(|token| emitter.ids.token(token)),
        symbols.iter().filter_map(|it| it.as_rule()).map(|rule| emitter.ids.rule(rule)),
    );
    let is_helper =
        level > 0 && only_rules(&alternative.body).is_some_and(|rules| !rules.contains(&alternative.rule));
    let opens =
        [Side::Left, Side::Right].map(|side| is_helper || can_end_with(&alternative.body, own, side).0);
    let associativity = grammar.rule(alternative.rule).levels[level as usize];
    let chains = [Associativity::Right, Associativity::Left]
        .map(|against| ![against, Associativity::Nonassoc].contains(&associativity));
    let Times { min, max } = patterns.of(&[id.0]).map_or(Times::ANY, |pattern| pattern.count(&|_| true));
    let form = match &alternative.body {
        _ if is_helper => quote!(Helper),
        body if is_list(body, own) => quote!(List),
        _ => quote!(Plain),
    };
    let (level, min, max) =
        (number(level), number(min), max.map(number).map_or(quote!(u32::MAX), |max| quote!(#max)));
    quote! {
        Operator {
            level: #level, opens: [#(#opens),*], chains: [#(#chains),*], children: [#min, #max],
            tokens: &[#(#tokens),*], rules: &[#(#rules),*], form: OperatorForm::#form,
        }
    }
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// Whether the symbol can be the outermost child on this side, and whether there can be no child at all.
fn can_end_with(expr: &Expr, symbol: Symbol, side: Side) -> (bool, bool) {
    let mut parts: Vec<(bool, bool)> = expr.parts().map(|part| can_end_with(part, symbol, side)).collect();
    match expr {
        Expr::Symbol(own, _) => (*own == symbol, false),
        Expr::Choice(_) => (parts.iter().any(|it| it.0), parts.iter().any(|it| it.1)),
        Expr::Repeat(_, times) => (parts[0].0, parts[0].1 || times.min == 0),
        Expr::Separated(..) => parts[0],
        _ => {
            if matches!(side, Side::Right) {
                parts.reverse();
            }
            parts
                .into_iter()
                .fold((false, true), |(can, is_empty), part| (can || is_empty && part.0, is_empty && part.1))
        }
    }
}

/// Its children without its guards, if it is a plain sequence.
fn items(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Sequence(_) | Expr::Flagged(..) | Expr::Guard(_) => expr.parts().flat_map(items).collect(),
        _ => vec![expr],
    }
}

/// The rules among which it chooses, if that is all that it does.
fn only_rules(expr: &Expr) -> Option<Vec<RuleId>> {
    match items(expr)[..] {
        [Expr::Symbol(symbol, _)] => symbol.as_rule().map(|rule| vec![rule]),
        [Expr::Choice(branches)] => {
            Some(branches.iter().map(only_rules).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

/// Whether it is like `e ("&" e)+` or `e ++ "&"`.
fn is_list(body: &Expr, own: Symbol) -> bool {
    let is_own = |expr: &Expr| matches!(items(expr)[..], [Expr::Symbol(symbol, _)] if *symbol == own);
    match items(body)[..] {
        [Expr::Separated(item, _)] => is_own(item),
        [first, Expr::Repeat(turn, Times { max: None, .. })] => {
            is_own(first) && matches!(items(turn)[..], [operator, last] if !is_own(operator) && is_own(last))
        }
        _ => false,
    }
}

/// The tokens `(` and `)`, if the rule leads by single children to an alternative that has one rule between them.
fn parentheses(grammar: &Grammar, rule: RuleId) -> Option<[TokenKind; 2]> {
    let units = |rule| {
        grammar
            .alternatives_of(rule)
            .filter_map(|(_, it)| only_rules(&it.body))
            .flatten()
            .map(|it| it.0)
            .collect()
    };
    let reached = crate::graph::reachable(&grammar.rule_ids().map(units).collect::<Vec<_>>(), [rule.0]);
    let mut alternatives =
        grammar.alternatives.iter().filter(|alternative| reached[alternative.rule.index()]);
    alternatives.find_map(|alternative| match items(&alternative.body)[..] {
        [&Expr::Symbol(Symbol::Token(open), _), inner, &Expr::Symbol(Symbol::Token(close), _)] => {
            let are_parentheses = [open, close].map(|token| literal_text(grammar, token)) == ["(", ")"];
            (are_parentheses && only_rules(inner).is_some()).then_some([open, close])
        }
        _ => None,
    })
}
