//! Which skips each rule has, and the tokens of `%layout`.

use super::names::{Meaning, Scope};
use super::tokens::Tokens;
use super::{Grammar, Id, Layout, TokenKind};
use crate::fault::{Fault, Faults, Stop};
use crate::limits;
use crate::numbering::Numbering;
use crate::sets::distinct;
use crate::syntax::{Expr, ExprKind, File, Role};
use std::collections::HashMap;

/// Fills in the grammar's `skip_sets`, and each rule's `skips`.
pub(super) fn assign(
    file: &File,
    tokens: &Tokens,
    grammar: &mut Grammar,
    faults: &mut Faults,
) -> Result<(), Stop> {
    let mut own: HashMap<&str, Vec<TokenKind>> =
        file.skipless.iter().map(|name| (&*name.text, Vec::new())).collect();
    // The skips of options and of the layout are not declared, and are general.
    let mut is_general: HashMap<TokenKind, bool> = HashMap::new();
    for (index, declaration) in file.tokens.iter().enumerate().filter(|(_, it)| it.role == Role::Skip) {
        let skip = tokens.declared_skip(index);
        *is_general.entry(skip).or_default() |= declaration.scope.is_empty();
        declaration.scope.iter().for_each(|name| own.entry(&name.text).or_default().push(skip));
    }
    let skips = (grammar.token_count..grammar.tokens.len()).map(TokenKind::new);
    let mut sets = Numbering::default();
    sets.number(skips.clone().filter(|skip| is_general.get(skip) != Some(&false)).collect::<Vec<_>>());
    for rule in &mut grammar.rules {
        let named = own.get(&*rule.name).map(|skips| sets.number(distinct(skips.clone())));
        rule.skips = named.or((!rule.is_inlined).then_some(0));
        if sets.values.len() > limits::SKIP_SETS {
            let what = "the number of different sets of skips";
            return Err(faults.stop(Fault::limit(rule.name_span, what, limits::SKIP_SETS)));
        }
    }
    // With only one set every skip applies everywhere, so that of an unused template needs a second.
    if sets.values.len() == 1 {
        sets.number(skips.collect());
    }
    grammar.skip_sets = sets.values.iter().map(|set| set.to_vec()).collect();
    Ok(())
}

pub(super) fn layout(file: &File, scope: &Scope, tokens: &Tokens, faults: &mut Faults) -> Option<Layout> {
    let layout = file.layout.as_ref()?;
    let named =
        |name: &str| if let Meaning::Token(token) = scope.meanings[name] { Some(token) } else { None };
    let own: Vec<TokenKind> = layout.names.iter().map(|name| named(&name.text)).collect::<Option<_>>()?;
    if file.is_scannerless {
        let fault = Fault::error("layout", layout.span, "`%layout` needs one way to cut the text into lines");
        faults.push(fault.help("remove `%scannerless`"));
    }
    let mut sides = HashMap::new();
    let mut bracket = |side: usize, expr: &Expr| {
        let token = match &expr.kind {
            ExprKind::Name(name, _) => named(name).filter(|token| !own.contains(token)),
            ExprKind::Terminal(terminal) => Some(tokens.find(terminal)),
            _ => None,
        };
        let (message, help) = match token {
            Some(token) if *sides.entry(token).or_insert(side) == side => return Some(token),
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
