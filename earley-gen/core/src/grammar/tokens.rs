//! Gathers the tokens: those declared, and the literals and patterns that stand in rules.

use super::fragments::Fragments;
use super::{Id, Token, TokenKind, pattern};
use crate::fault::{Fault, Faults};
use crate::import::{self, CharSet};
use crate::source::Span;
use crate::syntax::{self, Case, Closer, ExprKind, Options, Role, Terminal};
use std::collections::{HashMap, HashSet};

pub(super) struct Tokens {
    pub list: Vec<Token>,
    /// A terminal in a rule means the first token declared with it, if there is one.
    by_terminal: HashMap<Terminal, TokenKind>,
    ignores_case: bool,
    /// For each token that the file declares, how far from the end of the list it is if it is a skip. Placeholders
    /// come before the skips, and so do not change that.
    skips_from_end: Vec<usize>,
}

impl Tokens {
    pub fn find(&self, terminal: &Terminal) -> TokenKind {
        self.get(terminal).expect("every terminal of a rule was gathered")
    }

    pub fn get(&self, terminal: &Terminal) -> Option<TokenKind> {
        self.by_terminal.get(&terminal.effective(self.ignores_case)).copied()
    }

    /// The skip that the file's token with this index declares.
    pub fn declared_skip(&self, index: usize) -> TokenKind {
        TokenKind::new(self.list.len() - self.skips_from_end[index])
    }

    /// Adds a token for each undefined name, so that the rules can still be checked. Gives the index of the first.
    pub fn add_placeholders(&mut self, names: &[&str]) -> usize {
        let first = first_skip(&self.list);
        let mut skips = self.list.split_off(first);
        for &name in names {
            self.list.push(anonymous(name.into(), Role::Extern, None, None));
        }
        self.list.append(&mut skips);
        first
    }
}

pub(super) fn collect(file: &syntax::File, options: &Options, faults: &mut Faults) -> Tokens {
    // A standalone lexer reads real text, in which no token is spelled by its name.
    let options =
        &Options { spells_externs: options.spells_externs && file.standalone.is_none(), ..options.clone() };
    let (mut list, skip_spans) = declarations(file, options);
    add_inline_terminals(file, options, &mut list);
    if let Some(layout) = &file.layout {
        list.push(unnamed_pattern(r"\r\n?|\n", Role::Skip, Some(layout.span)));
    }
    let ranks: HashMap<_, _> = file.tokens.iter().map(|token| (token.span, token.rank())).collect();
    list.sort_by_key(|token| (token.role == Role::Skip, *ranks.get(&token.span).unwrap_or(&token.span)));

    let spaces = if options.spells_externs { make_externs_keywords(file, &mut list) } else { None };
    for skip in options.skips.iter().map(String::as_str).chain(spaces) {
        list.push(unnamed_pattern(skip, Role::Skip, None));
    }
    list.insert(0, anonymous("$".into(), Role::Token, None, None));
    list.insert(1, anonymous("%invalid".into(), Role::Token, None, None));

    let (mut by_terminal, mut fragments) = (HashMap::new(), Fragments::new(file, faults));
    for (index, token) in list.iter_mut().enumerate() {
        if let Some(terminal) = plain_terminal(token) {
            by_terminal.entry(terminal.clone()).or_insert(TokenKind::new(index));
        }
        let mut is_verbatim = true;
        if let Some(Terminal::Pattern(pattern)) = &mut token.terminal {
            let Some(expanded) = fragments.expand(pattern, token.span, faults) else { continue };
            is_verbatim = *pattern == expanded;
            *pattern = expanded;
        }
        if let Err(mut fault) = check(token) {
            fault.span = if is_verbatim { fault.span } else { token.span };
            faults.push(*fault);
        }
    }
    let from_end = |span| list.iter().rev().position(|token| token.span == span).map_or(0, |index| index + 1);
    let skips_from_end = skip_spans.into_iter().map(|span| span.map_or(0, from_end)).collect();
    Tokens { list, by_terminal, ignores_case: options.ignores_case, skips_from_end }
}

/// Adds the literals and patterns that stand in rules, unless a token is declared with them.
fn add_inline_terminals(file: &syntax::File, options: &Options, list: &mut Vec<Token>) {
    let mut known: HashSet<Terminal> = list.iter().filter_map(plain_terminal).cloned().collect();
    let mut gather = |expr: &syntax::Expr| {
        let ExprKind::Terminal(terminal) = &expr.kind else { return };
        let effective = terminal.effective(options.ignores_case);
        if known.insert(effective.clone()) {
            list.push(anonymous(terminal.to_string(), Role::Token, Some(effective), Some(expr.span)));
        }
    };
    let mut alternatives: Vec<&syntax::Alternative> = Vec::new();
    file.rules.iter().for_each(|rule| alternatives.extend(&rule.alternatives));
    if !file.extended.is_empty() {
        // A terminal ranks by its first use in the text, and `|=` has moved some.
        alternatives.sort_by_key(|alternative| alternative.span);
    }
    alternatives.iter().for_each(|alternative| alternative.body.visit(&mut gather));
    file.visit_directives(gather);
}

/// The declared tokens and, for each declaration of a skip, the span of the one that counts.
///
/// A rule's own skip that equals another is that skip, so that the lexer need not choose between the two.
fn declarations(file: &syntax::File, options: &Options) -> (Vec<Token>, Vec<Option<Option<Span>>>) {
    let (mut list, mut spans) = (Vec::<Token>::new(), Vec::new());
    let mut skips: Vec<(&syntax::Token, usize)> = Vec::new();
    for declaration in &file.tokens {
        let token = declared(declaration, options);
        let is_twin = |&&(other, index): &&(&syntax::Token, usize)| {
            let names = other.name.as_ref().zip(declaration.name.as_ref());
            !(other.scope.is_empty() && declaration.scope.is_empty())
                && (other.guards.is_empty() && declaration.guards.is_empty())
                && names.is_none_or(|(one, other)| one.text == other.text)
                && list[index].definition() == token.definition()
        };
        let is_skip = token.role == Role::Skip;
        let twin = if is_skip { skips.iter().find(is_twin).map(|&(_, index)| index) } else { None };
        spans.push(is_skip.then(|| twin.map_or(token.span, |index| list[index].span)));
        match twin {
            Some(index) if token.is_named => list[index] = Token { span: list[index].span, ..token },
            Some(_) => {}
            None => {
                skips.extend(is_skip.then_some((declaration, list.len())));
                list.push(token);
            }
        }
    }
    (list, spans)
}

/// Adds a word token that makes keywords of the `%extern` names, so that none is read out of a longer word. Gives
/// the pattern that skips the spaces between them.
fn make_externs_keywords(file: &syntax::File, list: &mut Vec<Token>) -> Option<&'static str> {
    let (mut firsts, mut others, mut alone) = (String::new(), String::new(), String::new());
    for token in file.tokens.iter().filter(|token| token.role == Role::Extern) {
        let Some(name) = &token.name else { continue };
        firsts.extend(name.text.chars().next());
        others += &name.text;
        alone.extend(name.text.parse::<char>().ok());
    }
    if others.is_empty() {
        return None;
    }
    // The word can only start as one of the names does, so it leaves the grammar's other literals alone.
    let set = |characters: String| CharSet::of(characters.chars());
    let word = format!("{}[0-9A-Z_a-z{}]+|{}", set(firsts), set(others), set(alone));
    list.insert(first_skip(list), unnamed_pattern(&word, Role::Word, None));
    Some(import::spaces_between(list.iter().filter_map(|token| match &token.terminal {
        Some(Terminal::Literal(text, _)) => Some(text.as_str()),
        _ => None,
    })))
}

/// The terminal by which a rule may refer to this token.
fn plain_terminal(token: &Token) -> Option<&Terminal> {
    let is_plain = matches!(token.role, Role::Token | Role::Word) && token.closer.is_none();
    token.terminal.as_ref().filter(|_| is_plain)
}

fn anonymous(spelling: String, role: Role, terminal: Option<Terminal>, span: Option<Span>) -> Token {
    Token { spelling, role, terminal, span, ..Token::default() }
}

fn unnamed_pattern(pattern: &str, role: Role, span: Option<Span>) -> Token {
    let terminal = Terminal::Pattern(pattern.to_owned());
    anonymous(terminal.to_string(), role, Some(terminal), span)
}

pub(super) fn first_skip(list: &[Token]) -> usize {
    list.partition_point(|token| token.role != Role::Skip)
}

fn declared(declaration: &syntax::Token, options: &Options) -> Token {
    let syntax::Token { role, name, terminal, closer, docs, span, .. } = declaration;
    let spelling = name.as_ref().map(|name| name.text.clone()).or(terminal.as_ref().map(Terminal::to_string));
    let spelling = spelling.unwrap_or_default();
    let is_spelled = options.spells_externs && *role == Role::Extern;
    let spelled = is_spelled.then(|| Terminal::Literal(spelling.clone(), Case::Exact));
    let terminal = declaration.effective_terminal(options.ignores_case).or(spelled);
    let plain = anonymous(spelling, if is_spelled { Role::Token } else { *role }, terminal, *span);
    Token { is_named: name.is_some(), closer: closer.clone(), docs: docs.clone(), ..plain }
}

/// Parses the token's pattern into `token.pattern`, and checks that the token is well formed.
fn check(token: &mut Token) -> Result<(), Box<Fault>> {
    let error = |code, message: String| Err(Box::new(Fault::error(code, token.span, message)));
    let (can_be_empty, groups) = match &token.terminal {
        None => return Ok(()),
        Some(Terminal::Literal(text, _)) => (text.is_empty(), 0),
        Some(Terminal::Pattern(source)) => {
            let properties = token.pattern.insert(pattern::parse(source, token.span)?).properties();
            (properties.minimum_len() == Some(0), properties.explicit_captures_len())
        }
    };
    if can_be_empty {
        let what = if token.role == Role::Skip { "skip" } else { "token" };
        let message = format!("the {what} {} can match the empty text", token.spelling);
        let help = "make it take a character, and write `?` or `%empty` in the rule instead";
        return Err(Box::new(Fault::error("empty-token", token.span, message).help(help)));
    }
    match (&token.closer, &token.terminal) {
        (Some(Closer::Until(closer) | Closer::Nested(closer)), _) if closer.is_empty() => {
            error("empty-token", "the closing text is empty".into())
        }
        (Some(Closer::Until(closer)), _) if closer.contains("$1") && groups != 1 => error(
            "pattern",
            format!("`$1` needs an opener with one group, and this has {groups}; `(?:…)` makes none"),
        ),
        (Some(Closer::Nested(_)), Some(Terminal::Pattern(_) | Terminal::Literal(_, Case::Ignored))) => {
            error("pattern", "the opener of a `nested` token must be a plain literal".into())
        }
        _ => Ok(()),
    }
}
