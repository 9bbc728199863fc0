//! Names for what the grammar does not name. They come from what an alternative holds and not from its place, so
//! reordering a rule cannot silently swap two meanings.

use super::model::Form;
use super::units::Unit;
use crate::emit::names::{camel_case, token_word, unique};
use crate::grammar::{Alternative, Expr, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::syntax::Terminal;
use earley_runtime::ast::__private::Slot;
use proc_macro2::Ident;
use std::collections::HashMap;

const MOST_WORDS: usize = 6;
const PAIRS: [[&str; 3]; 3] = [
    ["LeftParen", "RightParen", "Parens"],
    ["LeftBracket", "RightBracket", "Brackets"],
    ["LeftBrace", "RightBrace", "Braces"],
];

/// The fewest first symbols that tell each from the others. The rule itself counts only where that is needed.
pub(super) fn of_alternatives(grammar: &Grammar, rule: RuleId, alternatives: &[u32]) -> Vec<String> {
    let body = |id: u32| &grammar.alternatives[id as usize];
    let lists: Vec<Vec<String>> =
        alternatives.iter().map(|&id| words(grammar, body(id), Some(rule))).collect();
    let mut names = Vec::new();
    for (prefix, &id) in unique_prefixes(&lists).into_iter().zip(alternatives) {
        names.push(prefix.unwrap_or_else(|| words(grammar, body(id), None).concat()));
    }
    names
}

/// The units that the form's `order` lists, with the names of their variants.
pub(super) fn of_listed(grammar: &Grammar, form: &Form) -> Vec<(Unit, Ident)> {
    let units = (0..form.plan.is_listed.len()).filter(|&unit| form.plan.is_listed[unit]);
    let name = |unit| match form.slot(unit) {
        Slot::Trailing(token) => format!("Trailing{}", of_symbol(grammar, Symbol::Token(token))),
        Slot::Literal(token) => of_symbol(grammar, Symbol::Token(token)),
        Slot::Field(field) => camel_case(&text(&form.fields[field as usize].name)),
    };
    units.clone().zip(unique(units.map(name), "")).collect()
}

/// The name as a user sees it, without `r#`.
pub(super) fn text(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

fn unique_prefixes(lists: &[Vec<String>]) -> Vec<Option<String>> {
    let mut names = vec![None; lists.len()];
    for length in 1..=MOST_WORDS {
        // How many lists start so, and how many are just that.
        let mut uses: HashMap<&[String], (usize, usize)> = HashMap::new();
        let prefix = |index: usize| &lists[index][..length.min(lists[index].len())];
        for (index, list) in lists.iter().enumerate() {
            let (starting, whole) = uses.entry(prefix(index)).or_default();
            (*starting, *whole) = (*starting + 1, *whole + usize::from(list.len() <= length));
        }
        for (index, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_none()) {
            let (starting, whole) = uses[prefix(index)];
            if starting == 1 || whole == 1 && lists[index].len() <= length {
                *name = Some(prefix(index).concat());
            }
        }
    }
    names
}

fn words(grammar: &Grammar, alternative: &Alternative, left_out: Option<RuleId>) -> Vec<String> {
    let mut words = Vec::new();
    alternative.body.visit(&mut |expr| match *expr {
        Expr::Symbol(Symbol::Rule(rule), _) if Some(rule) == left_out => {}
        Expr::Symbol(Symbol::Token(token), label)
            if label != NO_LABEL && is_bare_pattern(grammar, token.index()) =>
        {
            words.push(camel_case(&grammar.labels[label.index()]));
        }
        Expr::Symbol(symbol, _) => words.push(of_symbol(grammar, symbol)),
        Expr::Error => words.push("Error".to_owned()),
        _ => {}
    });
    let is_around = |[open, close, _]: &&[&str; 3]| matches!(&words[..], [first, .., last] if first == open && last == close);
    if let Some([_, _, pair]) = PAIRS.iter().find(is_around) {
        words.pop();
        words[0] = (*pair).to_owned();
    }
    words.truncate(MOST_WORDS);
    match (words.is_empty(), left_out) {
        (true, Some(_)) if alternative.body.parts().next().is_some() => {
            self::words(grammar, alternative, None)
        }
        (true, _) => vec!["Empty".to_owned()],
        _ => words,
    }
}

fn is_bare_pattern(grammar: &Grammar, token: usize) -> bool {
    !grammar.tokens[token].is_named && !matches!(grammar.tokens[token].terminal, Some(Terminal::Literal(..)))
}

pub(super) fn of_symbol(grammar: &Grammar, symbol: Symbol) -> String {
    match symbol {
        Symbol::Rule(rule) => camel_case(&grammar.rule(rule).title),
        Symbol::Token(token) => camel_case(&token_word(&grammar.tokens[token.index()])),
    }
}
