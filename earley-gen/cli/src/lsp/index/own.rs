//! The index of a `.earley` file. The parser keeps nothing of a rule with a syntax error, which is the very rule that
//! is being typed. So the role of each name is told from the lexemes beside it.

use super::{Index, Key, Lexeme, Mention, Role, Scope, Slot, Sort, Statement};
use earley_gen_core::fault::Faults;
use earley_gen_core::grammar::fragments::Uses;
use earley_gen_core::notation::lexer::{self, Kind};
use earley_gen_core::notation::{directives, is_at_definition};
use earley_gen_core::syntax::{Side, Terminal};
use std::collections::HashSet;
use std::ops::Range;

pub fn index(text: &str) -> Index {
    let (mut cursor, mut docs) = lexer::lex(text, lexer::next);
    // The first lexeme of each statement, and whether each lexeme looks like the start of a definition.
    let (mut lexemes, mut starts, mut heads) = (Vec::<Lexeme>::new(), Vec::<usize>::new(), Vec::new());
    while !cursor.is_done() {
        let (span, is_head) = (cursor.span().range(), is_at_definition(&cursor));
        let continues = starts.last().is_some_and(|&start| {
            let (first, last) = (&lexemes[start], &lexemes[cursor.at - 1]);
            let goes_on = || {
                let is_like_token = matches!(cursor.ahead(2), Some(Kind::Terminal(_)));
                is_like_token || !text[last.span.end..span.start].contains(['\n', '\r'])
            };
            match last.directive() {
                _ if !is_head => !last.is_mark(";"),
                Some("override") => true,
                Some("token" | "word" | "skip" | "fragment" | "display") => goes_on(),
                _ => last.is_mark(",") && first.directive() == Some("display") && goes_on(),
            }
        });
        starts.extend((!continues).then_some(cursor.at));
        heads.push(is_head);
        lexemes.push(Lexeme { kind: cursor.peek().cloned(), span, role: None });
        cursor.at += 1;
    }
    let mut index = Index::default();
    let ends = starts.iter().copied().skip(1).chain([lexemes.len()]);
    for (&start, end) in starts.iter().zip(ends) {
        let is_override = lexemes[start].directive() == Some("override") && start + 1 < end;
        let first = start + usize::from(is_override);
        let statement = Statement {
            span: lexemes[start].span.start..lexemes[end - 1].span.end,
            directive: directives::NAMES.into_iter().find(|&name| lexemes[first].directive() == Some(name)),
            is_override,
            docs: docs[start..=first].iter_mut().flat_map(std::mem::take).collect(),
            mentions: 0..0,
        };
        let own = &mut lexemes[first..end];
        match statement.directive {
            Some(directive) => assign_roles_in_directive(directive, own),
            None => assign_roles_in_rule(own, heads[first], is_override),
        }
        add_statement(&mut index, statement, own);
    }
    Index { lexemes, ..index }
}

fn assign_roles_in_rule(lexemes: &mut [Lexeme], has_head: bool, is_override: bool) {
    let mark = lexemes.iter().position(|it| has_head && it.is_any_mark(&["=", "|="]));
    for at in 0..lexemes.len() {
        let Some(name) = lexemes[at].name() else { continue };
        let is_terminal = |at: usize| lexemes.get(at).is_some_and(Lexeme::is_terminal);
        lexemes[at].role = Some(match (at, mark) {
            (0, None) => Role::Uses(Slot::Head),
            (0, Some(mark)) if lexemes[mark].is_mark("|=") => Role::Extends,
            (0, Some(_)) => Role::Defines(Sort::Rule),
            (_, Some(mark)) if at < mark => Role::Defines(Sort::Parameter),
            // As in `%override COMMENT = "/*" until "*/";`, which looks like a rule.
            (3, Some(1)) if is_override && is_closer(name) && is_terminal(2) && is_terminal(4) => {
                Role::Keyword
            }
            _ => role_in_body(lexemes, at),
        });
    }
}

fn is_closer(name: &str) -> bool {
    matches!(name, "until" | "nested")
}

/// The lexeme is not the first.
fn role_in_body(lexemes: &[Lexeme], at: usize) -> Role {
    let before = &lexemes[at - 1];
    let opens_setting = || at >= 2 && lexemes[at - 2].is_any_mark(&["[", ","]);
    if before.is_mark("->") {
        Role::Defines(Sort::Alternative)
    } else if Side::ALL.iter().any(|side| before.directive() == Some(side.name())) {
        Role::Uses(Slot::Only(Sort::Alternative))
    } else if lexemes.get(at + 1).is_some_and(|it| it.is_mark(":")) {
        Role::Defines(Sort::Label)
    } else if before.is_any_mark(&["+", "-"]) && opens_setting() {
        Role::Uses(Slot::Only(Sort::Flag))
    } else {
        Role::Uses(Slot::Item)
    }
}

fn assign_roles_in_directive(directive: &str, lexemes: &mut [Lexeme]) {
    // Whether `in` or `outside` has come, and how many groups are open.
    let (mut is_in_list, mut groups) = (false, 0);
    for at in 1..lexemes.len() {
        let before = &lexemes[at - 1];
        groups += i32::from(before.is_mark("(")) - i32::from(before.is_mark(")"));
        let Some(name) = lexemes[at].name() else { continue };
        let is_named = || lexemes.get(2).is_some_and(|it| it.is_mark("="));
        let follows_item = at > 1 && groups == 0 && !before.is_any_mark(&["&", "!", ",", "-"]);
        let role = match (directive, name) {
            ("skip", _) if is_in_list => Role::Uses(Slot::Only(Sort::Rule)),
            _ if is_in_list => Role::Uses(Slot::Subject),
            ("skip" | "allow", "in") | ("layout", "outside") if follows_item => {
                is_in_list = true;
                Role::Keyword
            }
            ("skip", "none") if at == 1 && !is_named() => Role::Keyword,
            ("skip", _) if at == 1 => Role::Defines(Sort::Skip),
            ("token" | "word", _) if at == 1 => Role::Defines(Sort::Token),
            ("fragment", _) if at == 1 => Role::Defines(Sort::Fragment),
            ("skip" | "token", _) if is_closer(name) && follows_item && before.is_terminal() => Role::Keyword,
            ("extern" | "layout", _) => Role::Defines(Sort::Token),
            ("flag", _) => Role::Defines(Sort::Flag),
            ("engine" | "prefer", _) if at == 1 => Role::Keyword,
            ("start" | "prefer", _) => Role::Uses(Slot::Only(Sort::Rule)),
            ("allow", _) => Role::Code,
            ("display", _) => Role::Uses(Slot::Subject),
            _ => role_in_body(lexemes, at),
        };
        lexemes[at].role = Some(role);
    }
}

fn add_statement(index: &mut Index, statement: Statement, lexemes: &[Lexeme]) {
    let (first, number) = (index.mentions.len(), index.statements.len());
    let (rule, mut parameters) = (lexemes[0].name().unwrap_or_default(), HashSet::new());
    let mut add = |scope, name: &str, span, role| {
        let key = Key { scope, name: name.to_owned() };
        index.mentions.push(Mention { key, span, role, statement: number })
    };
    for lexeme in lexemes {
        for (name, span) in fragments_in(lexeme) {
            add(Scope::Fragments, name, span, Role::Uses(Slot::Only(Sort::Fragment)));
        }
        let Some((name, role)) = lexeme.name().zip(lexeme.role) else { continue };
        parameters.extend((role == Role::Defines(Sort::Parameter)).then_some(name));
        let scope = match role {
            Role::Keyword | Role::Code => continue,
            Role::Defines(Sort::Parameter) | Role::Uses(Slot::Item) if parameters.contains(name) => {
                Scope::Parameters(rule.to_owned())
            }
            Role::Defines(Sort::Label) => Scope::Labels(rule.to_owned()),
            Role::Defines(Sort::Alternative) | Role::Uses(Slot::Only(Sort::Alternative)) => {
                Scope::Alternatives(rule.to_owned())
            }
            Role::Defines(Sort::Fragment) => Scope::Fragments,
            _ => Scope::Symbols,
        };
        add(scope, name, lexeme.span.clone(), role);
    }
    index.statements.push(Statement { mentions: first..index.mentions.len(), ..statement });
}

/// The name of each `(?&NAME)` in a pattern.
fn fragments_in(lexeme: &Lexeme) -> Vec<(&str, Range<usize>)> {
    let Some(Kind::Terminal(Terminal::Pattern(pattern))) = &lexeme.kind else { return Vec::new() };
    let uses = pattern.contains("(?&").then(|| Uses::find(pattern, None, &mut Faults::default())).flatten();
    // The slash before the pattern makes up for the `)` after the name.
    let end = |range: &Range<usize>| lexeme.span.start + range.end;
    uses.iter()
        .flat_map(Uses::names)
        .map(|(name, range)| (name, end(range) - name.len()..end(range)))
        .collect()
}
