//! The directives that stand between rules.

use super::lexemes::length_while;
use super::{Kind, Lexemes, Read, is_at_definition};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::syntax::{Allowance, Closer, Display, Engine, Expr, ExprKind, File, Name, Role, Token};
use unicode_ident::is_xid_continue;

pub(super) const NAMES: [&str; 10] =
    ["start", "token", "word", "skip", "extern", "scannerless", "engine", "prefer", "allow", "display"];

pub(super) fn directive(lexemes: &mut Lexemes<'_>, docs: Vec<String>, file: &mut File) -> Read<()> {
    let is_next = |name: &&str| matches!(lexemes.peek(), Some(Kind::Directive(next)) if next == name);
    let Some(directive) = NAMES.into_iter().find(is_next) else {
        let help = format!("the directives are `%{}`", NAMES.join("`, `%"));
        return Err(Box::new(lexemes.unexpected("a rule or a directive").help(help)));
    };
    lexemes.at += 1;
    match directive {
        "start" => file.starts.extend(lexemes.names("the name of a rule")?),
        "token" => file.tokens.push(token(lexemes, Role::Token, docs)?),
        "word" => file.tokens.push(token(lexemes, Role::Word, docs)?),
        "skip" => file.tokens.push(token(lexemes, Role::Skip, docs)?),
        "extern" => {
            for name in lexemes.names("the name of a token")? {
                let (span, name, docs) = (name.span, Some(name), docs.clone());
                file.tokens.push(Token { role: Role::Extern, name, docs, span, ..Token::default() });
            }
        }
        "scannerless" => file.is_scannerless = true,
        "engine" => engine(lexemes, file)?,
        "prefer" => prefer(lexemes, file)?,
        "allow" => allow(lexemes, file)?,
        "display" => display(lexemes, file)?,
        _ => unreachable!("each of `NAMES` has an arm"),
    }
    lexemes.end_of_definition("`;`")
}

fn token(lexemes: &mut Lexemes<'_>, role: Role, docs: Vec<String>) -> Read<Token> {
    let mut name = None;
    if role != Role::Skip {
        name = Some(lexemes.name("the name of a token")?);
        lexemes.expect_mark("=")?;
    }
    let terminal = lexemes.eat_terminal().ok_or_else(|| lexemes.unexpected("a literal or a pattern"))?;
    let span = Some(lexemes.last_span());
    let closer = if role != Role::Word && lexemes.eat_word("until") {
        Some(Closer::Until(lexemes.string("the closing text")?))
    } else if role != Role::Word && lexemes.eat_word("nested") {
        Some(Closer::Nested(lexemes.string("the closing text")?))
    } else {
        None
    };
    Ok(Token { role, name, terminal: Some(terminal), closer, docs, span })
}

fn engine(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let engine =
        [Engine::Ll1, Engine::Earley].into_iter().find(|engine| lexemes.eat_word(&engine.to_string()));
    let engine = engine.ok_or_else(|| lexemes.unexpected("`ll1` or `earley`"))?;
    match file.engine.replace(engine) {
        Some(earlier) if earlier != engine => {
            let message = format!("the grammar already demands the engine `{earlier}`");
            Err(Box::new(Fault::error("duplicate", lexemes.last_span(), message)))
        }
        _ => Ok(()),
    }
}

fn allow(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let codes = lexemes.list(&Kind::Mark(","), code)?;
    let rules = if lexemes.eat_word("in") { lexemes.names("the name of a rule")? } else { Vec::new() };
    file.allowances.extend(codes.into_iter().map(|code| Allowance { code, rules: rules.clone() }));
    Ok(())
}

fn display(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let subjects = lexemes.list(&Kind::Mark(","), |lexemes| {
        let kind = match lexemes.eat_terminal() {
            Some(terminal) => ExprKind::Terminal(terminal),
            None => ExprKind::Name(lexemes.name("a rule or a token")?.text, Vec::new()),
        };
        Ok(Expr { kind, span: lexemes.last_span() })
    })?;
    lexemes.expect_mark("=")?;
    let text = lexemes.message("the display name")?;
    file.displays.extend(subjects.into_iter().map(|subject| Display { subject, text: text.clone() }));
    Ok(())
}

/// A code such as `unused-token` is several lexemes, since a name holds no hyphen.
fn code(lexemes: &mut Lexemes<'_>) -> Read<Name> {
    let start = lexemes.span().start;
    lexemes.name("the code of a warning")?;
    let end = start + length_while(&lexemes.text[start..], |next| next == '-' || is_xid_continue(next));
    while !lexemes.is_done() && lexemes.span().end <= end {
        lexemes.at += 1;
    }
    let span = Span::from(start..lexemes.last_span().end);
    Ok(Name { text: lexemes.text[span.range()].to_owned(), span: Some(span) })
}

fn prefer(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    if !lexemes.eat_word("longest") {
        return Err(lexemes.unexpected("`longest`"));
    }
    if matches!(lexemes.peek(), Some(Kind::Name(_))) && !is_at_definition(lexemes) {
        file.preferred.extend(lexemes.names("the name of a rule")?);
    } else {
        file.prefers_everywhere = true;
    }
    Ok(())
}
