//! Keys that are equal for equal definitions, whatever their places, blanks and comments.

use crate::syntax::{Expr, ExprKind, Extension, Layout, Name, Rule, Token};
use std::{fmt::Write, mem::discriminant};

pub fn of_rule(Rule { name, parameters, alternatives, levels, .. }: &Rule) -> String {
    let mut key = format!("{:?}", (&name.text, texts(parameters), levels));
    for it in alternatives {
        key += &format!("{:?}", (of_expr(&it.body), &it.name, &it.report, it.level));
    }
    key
}

pub fn of_extension(Extension { rule, anchor }: &Extension) -> String {
    format!("{:?}{}", anchor.as_ref().map(|(side, name)| (side, &name.text)), of_rule(rule))
}

pub fn of_token(Token { role, name, terminal, closer, guards, scope, .. }: &Token) -> String {
    format!("{:?}", (role, texts(name.as_slice()), terminal, closer, of_exprs(guards), texts(scope)))
}

pub fn of_layout(Layout { names, pairs, .. }: &Layout) -> String {
    let mut pairs: Vec<String> = pairs.iter().map(|pair| of_exprs(pair)).collect();
    pairs.sort_unstable();
    format!("{:?}", (texts(names), pairs))
}

fn of_exprs(exprs: &[Expr]) -> String {
    exprs.iter().map(of_expr).collect()
}

pub fn of_expr(expr: &Expr) -> String {
    let mut key = String::new();
    expr.visit(&mut |expr| {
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
    });
    key
}

pub fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| &*name.text).collect()
}
