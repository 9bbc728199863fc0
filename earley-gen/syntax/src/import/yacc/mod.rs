//! Yacc and Bison: the grammar, without the code and the options.

mod annotations;
mod levels;
mod lexer;
mod sections;

use super::rules::{self, Rules};
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::Lexemes;
use crate::source::Span;
use crate::syntax::{Annotation, Expr, ExprKind, File, Import, Role, Says, Token};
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
        rules.add(production.name, production.name, production.name_span, vec![body]);
    }
    let mut file = rules::file(rules.list, Import::default());
    file.prefers_everywhere = true;
    file.starts = sections.starts.iter().map(|(kind, span)| rules::named(spelling(kind), *span)).collect();
    file.tokens = externs(&sections);
    // It is the custom to declare tokens that only the lexer uses.
    file.allowances.extend((!file.tokens.is_empty()).then(|| rules::allowance("unused-token", Vec::new())));
    // With `%extern` tokens, the lexer that gives them does the skipping.
    if file.tokens.is_empty() {
        let symbols = sections.productions.iter().flat_map(|production| &production.symbols);
        file.tokens.push(rules::skip(super::spaces_between(symbols.map(|(kind, _)| spelling(kind)))));
    }
    file.annotations = annotations;
    drop_empty_nonterminals(&sections, &mut file, faults);
    levels::assign(&sections, &mut file.rules, faults);
    (file, interface(&sections))
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    let mut marks = 0;
    Lexemes::starting_at(text, start, |before, rest| lexer::next(&mut marks, before, rest)).passed
}

fn interface(Sections { token_prefix, ends, productions, .. }: &Sections<'_>) -> Interface {
    let symbols = productions.iter().flat_map(|production| &production.symbols);
    let used: HashSet<&Kind<'_>> = symbols.map(|(kind, _)| kind).collect();
    let names = ends.iter().map(spelling).chain(PREDEFINED).chain(["EOF"]);
    let stops = names.filter(|name| !used.contains(&Kind::Name(name))).chain(ERRORS);
    Interface { prefix: (*token_prefix).to_owned(), stops: stops.map(str::to_owned).collect() }
}

/// A name that `%nterm` declares, and that has no rules, matches nothing.
fn drop_empty_nonterminals(sections: &Sections<'_>, file: &mut File, faults: &mut Faults) {
    let defined: HashSet<&str> = file.defined_names().map(|name| &*name.text).collect();
    let mut empty = HashSet::new();
    for (kind, span) in &sections.nonterminals {
        let name = spelling(kind);
        if !defined.contains(name) && empty.insert(name) {
            let message = format!("`{name}` has no rules, so it derives nothing");
            faults.push(Fault::warning("undefined", *span, message).in_rule(name));
        }
    }
    for rule in &mut file.rules {
        rule.visit_mut(|expr| {
            if matches!(&expr.kind, ExprKind::Name(name, _) if empty.contains(&**name)) {
                expr.kind = rules::NOTHING;
            }
        });
    }
}

fn replace_aliases(Sections { aliases, levels, productions, .. }: &mut Sections<'_>) {
    let tokens: HashMap<&Kind<'_>, &Kind<'_>> =
        aliases.iter().rev().map(|(alias, token)| (alias, token)).collect();
    let in_rules = productions
        .iter_mut()
        .flat_map(|production| production.symbols.iter_mut().chain(&mut production.prec));
    for (kind, _) in in_rules.chain(levels.iter_mut().flat_map(|level| &mut level.symbols)) {
        if let Some(&token) = tokens.get(kind) {
            *kind = token.clone();
        }
    }
}

/// Drops an end-of-input token at the end of a start rule, since the end follows a start rule anyway.
fn drop_final_ends(
    Sections { starts, ends, productions, .. }: &mut Sections<'_>,
    annotations: &mut [Annotation],
) {
    let first = productions.first().map(|production| production.name).filter(|_| starts.is_empty());
    for (production, annotation) in productions.iter_mut().zip(annotations) {
        let is_start = first == Some(production.name)
            || starts.iter().any(|(kind, _)| spelling(kind) == production.name);
        let is_end = |(kind, _): &mut Symbol<'_>| ends.contains(kind) || *kind == Kind::Name("YYEOF");
        if let Says::Yacc(said) = &mut annotation.says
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
fn externs(Sections { tokens, levels, productions, .. }: &Sections<'_>) -> Vec<Token> {
    let in_rules = || productions.iter().flat_map(|production| &production.symbols);
    let in_levels = || levels.iter().flat_map(|level| &level.symbols);
    let used: HashSet<&Kind<'_>> = in_rules().map(|(kind, _)| kind).collect();
    let mut passed: HashSet<&Kind<'_>> =
        in_levels().map(|(kind, _)| kind).filter(|kind| !used.contains(kind)).collect();
    let predefined = in_rules().filter(|(kind, _)| PREDEFINED.contains(&spelling(kind)));
    let declare = |(kind, span): &Symbol<'_>| match kind {
        Kind::Name(name) if !ERRORS.contains(name) => {
            Some(rules::token(Role::Extern, Some(rules::named(name, *span)), None))
        }
        _ => None,
    };
    let named = tokens.iter().chain(in_levels()).chain(predefined);
    named.filter(|(kind, _)| passed.insert(kind)).filter_map(declare).collect()
}
