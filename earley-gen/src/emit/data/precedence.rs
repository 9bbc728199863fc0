//! The levels of precedence as the printer of an AST needs them, to bracket an operand that was put in by hand.

use super::Data;
use super::operators::literal_text;
use crate::emit::{node_rules, number};
use crate::grammar::{Alternative, AlternativeId, Expr, Grammar, Id, Symbol, TokenKind};
use crate::graph;
use crate::syntax::{Associativity, Times};
use proc_macro2::TokenStream;
use quote::quote;

/// For each rule that has levels and can stand in parentheses.
pub(super) fn operands(data: &Data<'_>) -> Vec<TokenStream> {
    let (grammar, ids) = (data.grammar, &data.emitter.ids);
    // For each rule, those that one of its alternatives can be by themselves.
    let (mut chains, mut operands) = (vec![Vec::new(); grammar.rules.len()], Vec::new());
    for alternative in &grammar.alternatives {
        chains[alternative.rule.index()].append(&mut only_rules(&alternative.body).unwrap_or_default());
    }
    for rule in node_rules(grammar).into_iter().filter(|&rule| !grammar.rule(rule).levels.is_empty()) {
        let Some((open, close)) = parentheses(grammar, &graph::reachable(&chains, [rule.0])) else {
            continue;
        };
        let operators = grammar.alternatives_of(rule).map(|(id, it)| operator(data, id, it));
        let (rule, open, close) = (ids.rule(rule), ids.token(open), ids.token(close));
        operands
            .push(quote!(Operands { rule: #rule, brackets: [#open, #close], operators: &[#(#operators),*] }));
    }
    operands
}

fn operator(data: &Data<'_>, id: AlternativeId, alternative: &Alternative) -> TokenStream {
    let (Data { grammar, patterns, .. }, ids) = (data, &data.emitter.ids);
    let (own, level) = (Symbol::Rule(alternative.rule), alternative.level);
    let (mut tokens, mut rules) = (Vec::new(), Vec::new());
    for (_, symbol) in patterns.children(&[id.0]) {
        match symbol {
            Symbol::Token(token) => tokens.push(ids.token(token)),
            Symbol::Rule(rule) => rules.push(ids.rule(rule)),
        }
    }
    let is_helper =
        level > 0 && only_rules(&alternative.body).is_some_and(|rules| !rules.contains(&alternative.rule.0));
    let opens = |side| is_helper || can_end_with(&alternative.body, own, side).0;
    let opens = [opens(Side::Left), opens(Side::Right)];
    let associativity = grammar.rule(alternative.rule).levels[level as usize];
    let chains = |against| associativity != against && associativity != Associativity::Nonassoc;
    let chains = [chains(Associativity::Right), chains(Associativity::Left)];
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
    let mut parts = Vec::new();
    expr.parts().for_each(|part| parts.push(can_end_with(part, symbol, side)));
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
                .iter()
                .fold((false, true), |(can, is_empty), it| (can || is_empty && it.0, is_empty && it.1))
        }
    }
}

/// Its children without its guards, if it is a plain sequence.
fn items(expr: &Expr) -> Vec<&Expr> {
    let mut all = Vec::new();
    match expr {
        Expr::Sequence(_) | Expr::Flagged(..) | Expr::Guard(_) => {
            expr.parts().for_each(|part| all.append(&mut items(part)));
        }
        _ => all.push(expr),
    }
    all
}

/// The rules among which it chooses, if that is all that it does.
fn only_rules(expr: &Expr) -> Option<Vec<u32>> {
    match items(expr)[..] {
        [Expr::Symbol(Symbol::Rule(rule), _)] => Some(vec![rule.0]),
        [Expr::Choice(branches)] => branches.iter().try_fold(Vec::new(), |mut rules, branch| {
            rules.append(&mut only_rules(branch)?);
            Some(rules)
        }),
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

/// The tokens `(` and `)`, if a rule that `is_reached` has an alternative with one rule between them.
fn parentheses(grammar: &Grammar, is_reached: &[bool]) -> Option<(TokenKind, TokenKind)> {
    for alternative in grammar.alternatives.iter().filter(|it| is_reached[it.rule.index()]) {
        if let [&Expr::Symbol(Symbol::Token(open), _), inner, &Expr::Symbol(Symbol::Token(close), _)] =
            items(&alternative.body)[..]
            && (literal_text(grammar, open), literal_text(grammar, close)) == ("(", ")")
            && only_rules(inner).is_some()
        {
            return Some((open, close));
        }
    }
    None
}
