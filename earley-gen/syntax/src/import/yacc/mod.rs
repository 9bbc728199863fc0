//! Yacc and Bison: the grammar, without the code and the options.

mod annotations;
mod levels;
mod lexer;
mod sections;

use super::rules::{self, Rules};
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::Lexemes;
use crate::source::Span;
use crate::syntax::{Annotation, Expr, ExprKind, File, Role, Says, Token};
use lexer::Kind;
use sections::{Sections, Symbol};
use std::collections::{HashMap, HashSet};

const ERRORS: [&str; 2] = ["error", "YYerror"];
/// Tokens that Bison declares itself.
const PREDEFINED: [&str; 2] = ["YYEOF", "YYUNDEF"];

/// How a lexer's code names the tokens.
pub(super) struct Interface {
    /// What stands before each name.
    pub prefix: String,
    /// The names that end the text or report an error, unless a rule still has them as tokens.
    pub stops: Vec<String>,
}

pub(super) fn read(text: &str, faults: &mut Faults) -> (File, Interface) {
    let mut sections = sections::read(text, faults);
    replace_aliases(&mut sections);
    let mut annotations = annotations::of(&sections);
    drop_final_ends(&mut sections, &mut annotations);
    let mut rules = Rules::default();
    for production in &sections.productions {
        let items: Vec<Expr> = production.symbols.iter().map(item).collect();
        let body = Expr::one_or(items, ExprKind::Sequence, production.span);
        rules.add(production.name, production.name_span, vec![body]);
    }
    let mut file = rules::file(rules.list);
    file.prefers_everywhere = true;
    file.starts = sections.starts.iter().map(|(kind, span)| rules::named(spelling(kind), *span)).collect();
    let mut symbols = Vec::<&Symbol<'_>>::new();
    sections.productions.iter().for_each(|production| symbols.extend(&production.symbols));
    let used = symbols.iter().map(|(kind, _)| kind).collect();
    file.tokens = externs(&sections, &symbols, &used);
    if file.tokens.is_empty() {
        // With `%extern` tokens, the lexer that gives them would do the skipping.
        file.tokens.push(rules::skip(super::spaces_between(symbols.iter().map(|(kind, _)| spelling(kind)))));
    } else {
        // It is the custom to declare tokens that only the lexer uses.
        file.allow("unused-token");
    }
    file.annotations = annotations;
    drop_empty_nonterminals(&sections, &mut file, faults);
    levels::assign(&sections, &mut file.rules, faults);
    (file, interface(&sections, &used))
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    let mut marks = 0;
    Lexemes::new(text, start, &mut |before, rest| lexer::next(&mut marks, before, rest)).passed
}

fn interface(sections: &Sections<'_>, used: &HashSet<&Kind<'_>>) -> Interface {
    let mut stops = [&PREDEFINED[..], &["EOF"]].concat();
    sections.ends.iter().for_each(|end| stops.push(spelling(end)));
    stops.retain(|name| !used.contains(&Kind::Name(name)));
    let stops = [&stops[..], &ERRORS].concat().iter().map(|&name| name.to_owned()).collect();
    Interface { prefix: sections.token_prefix.to_owned(), stops }
}

/// A name that `%nterm` declares, and that has no rules, matches nothing.
fn drop_empty_nonterminals(sections: &Sections<'_>, file: &mut File, faults: &mut Faults) {
    let (rules, tokens, mut empty) = (file.rule_names(), file.token_names(), HashSet::new());
    for (kind, span) in &sections.nonterminals {
        let name = spelling(kind);
        if !rules.contains(name) && !tokens.contains(name) && empty.insert(name) {
            let message = format!("`{name}` has no rules, so it derives nothing");
            faults.push(Fault::warning("undefined", *span, message).in_rule(name));
        }
    }
    file.rules.iter_mut().for_each(|rule| rules::drop_names(rule, &mut |name, _| empty.contains(name)));
}

fn replace_aliases<'t>(Sections { aliases, levels, productions, .. }: &mut Sections<'t>) {
    let mut indexes = HashMap::new();
    for (index, (alias, _)) in aliases.iter().enumerate().rev() {
        indexes.insert(alias, index);
    }
    let replace = |symbols: &mut [Symbol<'t>]| {
        for (kind, _) in symbols {
            let Some(&index) = indexes.get(kind) else { continue };
            *kind = aliases[index].1.clone();
        }
    };
    for production in productions {
        replace(&mut production.symbols);
        replace(production.prec.as_mut_slice());
    }
    levels.iter_mut().for_each(|level| replace(&mut level.symbols));
}

/// Drops an end-of-input token at the end of a start rule, since the end follows a start rule anyway.
fn drop_final_ends(sections: &mut Sections<'_>, annotations: &mut [Annotation]) {
    let Sections { starts, ends, productions, .. } = sections;
    let first = productions.first().map(|production| production.name).filter(|_| starts.is_empty());
    for (index, production) in productions.iter_mut().enumerate() {
        let is_start = first == Some(production.name)
            || starts.iter().any(|(kind, _)| spelling(kind) == production.name);
        let is_end = |(kind, _): &mut Symbol<'_>| ends.contains(kind) || *kind == Kind::Name("YYEOF");
        if let Says::Yacc(said) = &mut annotations[index].says
            && production.symbols.pop_if(|last| is_start && is_end(last)).is_some()
        {
            said.symbols.pop();
            said.ends_text = true;
        }
    }
}

fn spelling<'k>(kind: &'k Kind<'_>) -> &'k str {
    match kind {
        Kind::Name(name) => name,
        Kind::Character(text) | Kind::Text(text) => text,
        _ => "",
    }
}

fn item((kind, span): &Symbol<'_>) -> Expr {
    let kind = match kind {
        Kind::Name(name) if ERRORS.contains(name) => ExprKind::Error,
        Kind::Name(name) => rules::reference(name),
        _ => rules::literal(spelling(kind)),
    };
    Expr { kind, span: *span }
}

/// Declares the named tokens as `%extern`, except those that only name a precedence.
fn externs(sections: &Sections<'_>, symbols: &[&Symbol<'_>], used: &HashSet<&Kind<'_>>) -> Vec<Token> {
    let (mut candidates, mut passed, mut externs) =
        (Vec::from_iter(&sections.tokens), HashSet::new(), Vec::new());
    for level in &sections.levels {
        candidates.extend(&level.symbols);
        level.symbols.iter().for_each(|(kind, _)| passed.extend((!used.contains(kind)).then_some(kind)));
    }
    candidates.extend(symbols.iter().filter(|(kind, _)| PREDEFINED.contains(&spelling(kind))));
    for (kind, span) in candidates {
        if let Kind::Name(name) = *kind
            && !ERRORS.contains(&name)
            && passed.insert(kind)
        {
            externs.push(rules::token(Role::Extern, Some(rules::named(name, *span)), None));
        }
    }
    externs
}
