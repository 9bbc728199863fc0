//! Which skips each rule has, and the tokens of `%layout`.

use super::names::{Meaning, Scope};
use super::tokens::Tokens;
use super::{Grammar, Id, Layout, TokenKind};
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::sets::distinct;
use crate::syntax::{Expr, ExprKind, File, Role};
use std::collections::HashMap;

/// Fills in the grammar's `skip_sets`, and each rule's `skips`.
pub(super) fn assign(file: &File, tokens: &Tokens, grammar: &mut Grammar) -> Result<(), Box<Fault>> {
    let mut own: HashMap<&str, Vec<TokenKind>> = HashMap::new();
    for name in &file.skipless {
        own.entry(&name.text).or_default();
    }
    // The skips of options and of the layout are not declared, and are general.
    let mut is_general = vec![None; grammar.tokens.len()];
    for (index, declaration) in file.tokens.iter().enumerate().filter(|(_, it)| it.role == Role::Skip) {
        let skip = tokens.declared_skip(index);
        *is_general[skip.index()].get_or_insert(false) |= declaration.scope.is_empty();
        declaration.scope.iter().for_each(|name| own.entry(&name.text).or_default().push(skip));
    }
    let all: Vec<TokenKind> = grammar.skip_ids().collect();
    let mut sets = vec![all.clone()];
    sets[0].retain(|skip| is_general[skip.index()] != Some(false));
    for rule in &mut grammar.rules {
        rule.skips = (!rule.is_inlined).then_some(0);
        let Some(skips) = own.get(&*rule.name).cloned().map(distinct) else { continue };
        let index = sets.iter().position(|set| *set == skips).unwrap_or(sets.len());
        rule.skips = Some(index as u32);
        if index == sets.len() {
            sets.push(skips);
            let what = "the number of different sets of skips";
            limits::check(what, sets.len(), limits::SKIP_SETS).map_err(|passed| passed.at(rule.name_span))?;
        }
    }
    // With only one set every skip applies everywhere, so that of an unused template needs a second.
    if sets.len() == 1 && sets[0] != all {
        sets.push(all);
    }
    grammar.skip_sets = sets;
    Ok(())
}

pub(super) fn layout(file: &File, scope: &Scope, faults: &mut Faults) -> Option<Layout> {
    let (layout, Scope { meanings, tokens, .. }) = (file.layout.as_ref()?, scope);
    let named = |name: &str| if let Meaning::Token(token) = meanings[name] { Some(token) } else { None };
    let own: Vec<TokenKind> = layout.names.iter().map(|name| named(&name.text)).collect::<Option<_>>()?;
    if file.is_scannerless {
        let fault = Fault::error("layout", layout.span, "`%layout` needs one way to cut the text into lines");
        faults.push(fault.help("remove `%scannerless`"));
    }
    let mut sides = vec![None; tokens.list.len()];
    let mut bracket = |side: usize, expr: &Expr| {
        let token = match &expr.kind {
            ExprKind::Name(name, _) => named(name).filter(|token| !own.contains(token)),
            ExprKind::Terminal(terminal) => Some(tokens.find(terminal)),
            _ => None,
        };
        let (message, help) = match token {
            Some(token) if *sides[token.index()].get_or_insert(side) == side => return Some(token),
            Some(_) => {
                ("this token both opens and closes a pair", "make such a string one token, or leave it out")
            }
            None => ("this is no token that a pair can have", "name a literal, a pattern or a `%token`"),
        };
        faults.push(Fault::error("layout", expr.span, message).help(help));
        None
    };
    let pairs =
        layout.pairs.iter().filter_map(|[opener, closer]| Some([bracket(0, opener)?, bracket(1, closer)?]));
    let line_end = tokens.list.iter().rposition(|token| token.span == Some(layout.span))?;
    Some(Layout {
        pairs: pairs.collect(),
        newline: own[0],
        blocks: own[1..].try_into().ok(),
        line_end: TokenKind::new(line_end),
        span: layout.span,
    })
}
