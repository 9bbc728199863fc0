//! Keys that are equal for equal definitions, whatever their places, blanks and comments.

use crate::sort;
use crate::syntax::{Expr, ExprKind, Extension, Layout, Name, Rule, Token};
use std::{fmt::Write, mem::discriminant};

pub fn of_rule(Rule { name, parameters, alternatives, levels, .. }: &Rule) -> String {
    let alternatives: Vec<_> =
        alternatives.iter().map(|it| (of_exprs([&it.body]), &it.name, &it.report, it.level)).collect();
    format!("{:?}", (&name.text, texts(parameters), alternatives, levels))
}

pub fn of_extension(Extension { rule, anchor }: &Extension) -> String {
    format!("{:?}{}", anchor.as_ref().map(|(side, name)| (side, &name.text)), of_rule(rule))
}

pub fn of_token(Token { role, name, terminal, closer, guards, scope, .. }: &Token) -> String {
    format!("{:?}", (role, texts(name.as_slice()), terminal, closer, of_exprs(guards), texts(scope)))
}

pub fn of_layout(Layout { names, pairs, .. }: &Layout) -> String {
    let mut pairs: Vec<String> = pairs.iter().map(of_exprs).collect();
    sort::by(&mut pairs, Ord::cmp);
    format!("{:?}", (texts(names), pairs))
}

pub fn of_exprs<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> String {
    let mut key = String::new();
    let mut add = |expr: &Expr| {
        let detail = match &expr.kind {
            ExprKind::Name(name, _) | ExprKind::Labelled(name, _) => name.clone(),
            ExprKind::Terminal(terminal) => terminal.to_string(),
            ExprKind::Repeat(_, times) => format!("{times:?}"),
            ExprKind::Guard(demand, _) => demand.mark().into(),
            ExprKind::Condition(condition) => condition.name().into(),
            ExprKind::Flagged(_, settings) => {
                settings.iter().map(|(name, is_on)| format!("{} {is_on} ", name.text)).collect()
            }
            // Parentheses around one item change nothing.
            ExprKind::Sequence(items) if items.len() == 1 => return,
            ExprKind::Error
            | ExprKind::Sequence(_)
            | ExprKind::Choice(_)
            | ExprKind::Separated(_)
            | ExprKind::Head(_) => String::new(),
        };
        // Writing to a string cannot fail.
        let _ = write!(key, "{:?}{detail:?}{}", discriminant(&expr.kind), expr.parts().len());
    };
    exprs.into_iter().for_each(|expr| expr.visit(&mut add));
    key
}

pub fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| &*name.text).collect()
}
