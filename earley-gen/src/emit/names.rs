//! The grammar's names as Rust's. `docs/api.md` states these rules, which users' code depends on.

use super::grouped;
use crate::grammar::{Grammar, Rule, RuleId, Token};
use crate::syntax::Terminal;
use proc_macro2::{Ident, Span};
use std::collections::{HashMap, HashSet};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

/// The end of the text and the lack of a match come before the grammar's own tokens.
pub(super) const FIRST_TOKEN: usize = 2;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type \
    typeof unsafe unsized use virtual where while yield";
/// These cannot be raw identifiers.
const PATH_KEYWORDS: [&str; 4] = ["self", "Self", "super", "crate"];
const PUNCTUATION: &str = "!BANG \"DOUBLE_QUOTE #HASH $DOLLAR %PERCENT &AMPERSAND 'QUOTE (LEFT_PAREN )RIGHT_PAREN *STAR \
    +PLUS ,COMMA -MINUS .DOT /SLASH :COLON ;SEMICOLON <LESS =EQUALS >GREATER ?QUESTION @AT [LEFT_BRACKET \\BACKSLASH \
    ]RIGHT_BRACKET ^CARET _UNDERSCORE `BACKTICK {LEFT_BRACE |BAR }RIGHT_BRACE ~TILDE \nNEWLINE \rRETURN \tTAB";

pub(super) struct Names {
    /// The view of each rule, and then those of all variants. An inlined rule has none, and its name is not used.
    pub views: Vec<Ident>,
    /// For each rule with named alternatives, the variants of its view.
    pub variants: Vec<Vec<Variant>>,
    pub tokens: Vec<Ident>,
    /// For each entry point, `parse_rule` and then `rule_parser`.
    pub entries: Vec<Ident>,
}

pub(super) struct Variant {
    pub name: Ident,
    /// An index into `views`.
    pub view: usize,
    pub alternatives: Vec<u32>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let view = |rule: &Rule| if rule.is_inlined { "_".to_owned() } else { camel_case(&rule.title) };
        let mut views: Vec<String> = grammar.rules.iter().map(view).collect();
        let mut variants = Vec::new();
        for rule in grammar.rule_ids() {
            let (mut groups, mut own) = (variant_groups(grammar, rule), Vec::new());
            let word = |name: Option<&str>| camel_case(name.unwrap_or("other"));
            for (at, name) in unique(groups.iter().map(|group| word(group.0)), "").into_iter().enumerate() {
                own.push(Variant {
                    name,
                    view: views.len(),
                    alternatives: std::mem::take(&mut groups[at].1),
                });
                views.push(view(grammar.rule(rule)) + &word(groups[at].0));
            }
            variants.push(own);
        }
        let mut functions = Vec::new();
        for &rule in &grammar.entries {
            let name = snake_case(&grammar.rule(rule).name);
            functions.push(format!("parse_{name}"));
            functions.push(format!("{name}_parser"));
        }
        let tokens = token_names(&grammar.tokens[..grammar.set_size()]);
        Self { views: unique(views, ""), variants, tokens, entries: unique(functions, "_") }
    }
}

/// Alternatives of one name share a variant, and so do all that have none.
fn variant_groups(grammar: &Grammar, rule: RuleId) -> Vec<(Option<&str>, Vec<u32>)> {
    let mut named = Vec::new();
    for (id, alternative) in grammar.alternatives_of(rule) {
        named.push((alternative.name.as_deref(), id.0));
    }
    let has_variants = !grammar.rule(rule).is_inlined && named.iter().any(|(name, _)| name.is_some());
    if has_variants { grouped(named) } else { Vec::new() }
}

/// Named tokens get the first pick.
fn token_names(tokens: &[Token]) -> Vec<Ident> {
    let (mut order, others): (Vec<usize>, Vec<usize>) =
        (0..tokens.len()).partition(|&index| tokens[index].is_named);
    order.extend_from_slice(&others);
    let name =
        |&at: &usize| if at < FIRST_TOKEN { "_".to_owned() } else { token_word(&tokens[at]).to_uppercase() };
    let mut names = vec![ident("_"); tokens.len()];
    for (at, name) in unique(order.iter().map(name), "_").into_iter().enumerate() {
        names[order[at]] = name;
    }
    names
}

/// What names call the token, in snake case.
pub(super) fn token_word(token: &Token) -> String {
    match &token.terminal {
        _ if token.is_named => snake_case(&token.spelling),
        Some(Terminal::Literal(text, _)) => literal_name(text).to_lowercase(),
        _ => "pattern".to_owned(),
    }
}

/// Only ASCII gets into it, since rustc warns of identifiers that look alike, whatever `allow` says.
fn literal_name(text: &str) -> String {
    const MOST_WORDS: usize = 6;
    let characters: Vec<char> = text.chars().collect();
    let runs = characters.chunk_by(|one, other| one.is_ascii_alphanumeric() && other.is_ascii_alphanumeric());
    let word = |run: &[char]| match PUNCTUATION.split(' ').find_map(|entry| entry.strip_prefix(run[0])) {
        Some(name) => name.to_owned(),
        None if run[0] == ' ' => "SPACE".to_owned(),
        None if run[0].is_ascii_alphanumeric() => run.iter().map(char::to_ascii_uppercase).collect(),
        None => format!("U{:04X}", u32::from(run[0])),
    };
    runs.take(MOST_WORDS).map(word).collect::<Vec<_>>().join("_")
}

/// The first of equal names stays as it is. Each later one gets the lowest number from 2 that is free.
pub(super) fn unique(names: impl IntoIterator<Item = String>, separator: &str) -> Vec<Ident> {
    let mut valid_names = Vec::new();
    for name in names {
        valid_names.push(valid(&name));
    }
    number_repeats(&valid_names, separator)
}

fn number_repeats(names: &[String], separator: &str) -> Vec<Ident> {
    let (mut taken, mut last_numbers) = (HashSet::new(), HashMap::new());
    for name in names {
        taken.insert(key(name));
    }
    let mut idents = Vec::new();
    for name in names {
        let number: &mut usize = last_numbers.entry(key(name)).or_insert(0);
        *number += 1;
        while *number > 1 && !taken.insert(key(&format!("{name}{separator}{number}"))) {
            *number += 1;
        }
        idents.push(if *number == 1 { ident(name) } else { ident(&format!("{name}{separator}{number}")) });
    }
    idents
}

/// Equal for names that rustc takes for the same, which are those that Unicode calls canonically equivalent.
/// It is also equal where only the order of the marks on one letter differs, since such names look the same.
fn key(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let mut characters: Vec<char> = name.nfd().collect();
    let is_mark =
        |&character: &char| !character.is_ascii() && !is_xid_start(character) && !character.is_numeric();
    characters.chunk_by_mut(|one, other| is_mark(one) && is_mark(other)).for_each(<[char]>::sort_unstable);
    characters.into_iter().collect()
}

fn valid(name: &str) -> String {
    match name.chars().next() {
        None | Some('_') if name.len() <= 1 => "__".to_owned(),
        Some(first) if first != '_' && !is_xid_start(first) => format!("_{name}"),
        _ if PATH_KEYWORDS.contains(&name) => format!("{name}_"),
        _ => name.to_owned(),
    }
}

pub(super) fn ident(name: &str) -> Ident {
    let name = valid(name);
    let is_keyword = name.len() <= 8
        && name.starts_with(|first: char| first.is_ascii_lowercase())
        && KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_keyword { Ident::new_raw(&name, Span::call_site()) } else { Ident::new(&name, Span::call_site()) }
}

/// The type for a grammar file with this stem.
pub(crate) fn type_name(stem: &str) -> Ident {
    ident(&camel_case(stem))
}

/// The module of a parser's views. Where a script has no case, it must still differ from the type.
pub(super) fn module_name(parser: &Ident, chosen: Option<&str>) -> Ident {
    let name = ident(&snake_case(chosen.unwrap_or(&parser.to_string()).trim_start_matches("r#")));
    if name == *parser { quote::format_ident!("{}_views", name) } else { name }
}

/// The runs of characters that an identifier can hold. A prime is the word `prime`.
fn words(name: &str) -> Vec<Vec<char>> {
    let mut words = Vec::new();
    for word in name.replace('\'', " prime ").split(|it| it == '_' || !is_xid_continue(it)) {
        if !word.is_empty() {
            words.push(word.chars().collect());
        }
    }
    words
}

pub(super) fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in words(name) {
        camel.extend(word[0].to_uppercase());
        camel.extend(&word[1..]);
    }
    camel
}

pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for word in words(name) {
        for (at, character) in word.iter().enumerate() {
            let is_lower = |at: usize| word.get(at).is_some_and(|other| other.is_lowercase());
            let starts_word = at == 0 || character.is_uppercase() && (is_lower(at - 1) || is_lower(at + 1));
            if starts_word && !snake.is_empty() {
                snake.push('_');
            }
            snake.extend(character.to_lowercase());
        }
    }
    snake
}
