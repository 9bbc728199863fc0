//! The directives that stand between rules.

use super::lexer::code_length;
use super::{Kind, Lexemes, Read, is_at_definition, rules};
use crate::fault::Fault;
use crate::shape;
use crate::source::Span;
use crate::syntax::{
    Allowance, Closer, Display, Engine, Expr, ExprKind, File, Fragment, Inclusion, Layout, Name, Role,
    Terminal, Token,
};

pub const NAMES: [&str; 15] = [
    "start",
    "token",
    "word",
    "skip",
    "extern",
    "scannerless",
    "engine",
    "prefer",
    "allow",
    "display",
    "flag",
    "layout",
    "fragment",
    "import",
    "override",
];

pub(super) fn directive(lexemes: &mut Lexemes<'_>, docs: Vec<String>, file: &mut File) -> Read<()> {
    let Some(&directive) = NAMES.iter().find(|name| lexemes.eat_directive(name)) else {
        let help = format!("the directives are `%{}`", NAMES.join("`, `%"));
        return Err(Box::new(lexemes.unexpected("a rule or a directive").help(help)));
    };
    match directive {
        "start" => file.starts.extend(lexemes.names("the name of a rule")?),
        "token" => file.tokens.push(token(lexemes, Role::Token, docs)?),
        "word" => file.tokens.push(token(lexemes, Role::Word, docs)?),
        "skip" => skip(lexemes, docs, file)?,
        "flag" => file.flags.extend(lexemes.names("the name of a flag")?),
        "layout" => layout(lexemes, &docs, file)?,
        "extern" => declare(lexemes.names("the name of a token")?, Role::Extern, &docs, file),
        "scannerless" => {
            file.is_scannerless = true;
            file.switches.push((directive.into(), lexemes.last_span()));
        }
        "engine" => engine(lexemes, file)?,
        "prefer" => prefer(lexemes, file)?,
        "allow" => allow(lexemes, file)?,
        "display" => display(lexemes, file)?,
        "fragment" => fragment(lexemes, file)?,
        "import" => return import(lexemes, file),
        _ => unreachable!("each of `NAMES` has an arm, and the caller reads `%override`"),
    }
    lexemes.end_of_definition("`;`")
}

fn import(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let path = lexemes.message("the path of a file").inspect_err(|_| file.lacks_import = true)?;
    let (span, ending) = (lexemes.last_span(), lexemes.end_of_definition("`;`"));
    // The file is cut after an import, and what follows a broken one would be read as a new definition.
    if ending.is_ok() || is_at_definition(lexemes) || lexemes.is_done() {
        file.inclusions.push(Inclusion { path, span, end: lexemes.last_span().end });
    } else {
        file.lacks_import = true;
    }
    ending
}

fn fragment(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let name = lexemes.head_of_terminal("the name of a fragment")?;
    lexemes.expect_mark("=")?;
    let (pattern, span) = lexemes.take("a pattern between slashes", |kind| match kind {
        Kind::Terminal(Terminal::Pattern(pattern)) => Some(pattern.clone()),
        _ => None,
    })?;
    file.fragments.push(Fragment { name, pattern, span });
    Ok(())
}

/// Adds tokens that have no terminal.
fn declare(names: Vec<Name>, role: Role, docs: &[String], file: &mut File) {
    for name in names {
        let (span, name, docs) = (name.span, Some(name), docs.to_vec());
        file.tokens.push(Token { role, name, docs, span, ..Token::default() });
    }
}

fn skip(lexemes: &mut Lexemes<'_>, docs: Vec<String>, file: &mut File) -> Read<()> {
    if lexemes.ahead(1) != Some(&Kind::Mark("=")) && lexemes.eat_word("none") {
        lexemes.expect(&Kind::Name("in".into()), "in")?;
        file.skipless.extend(lexemes.names("the name of a rule")?);
        return Ok(());
    }
    if matches!(lexemes.peek(), Some(Kind::Name(_))) && lexemes.ahead(1) != Some(&Kind::Mark("=")) {
        let help = "a skip is declared where it is used, as in `%skip COMMENT = /#.*/ in rule, other;`";
        return Err(Box::new(lexemes.unexpected("a literal or a pattern").help(help)));
    }
    let skip = token(lexemes, Role::Skip, docs)?;
    file.tokens.push(Token { scope: lexemes.scope()?, ..skip });
    Ok(())
}

fn layout(lexemes: &mut Lexemes<'_>, docs: &[String], file: &mut File) -> Read<()> {
    let (start, names) = (lexemes.last_span(), lexemes.names("the name of a token")?);
    let span = lexemes.since(start);
    let pair = |lexemes: &mut Lexemes<'_>| {
        Ok([subject(lexemes, "an opening token")?, subject(lexemes, "a closing token")?])
    };
    let pairs = if lexemes.eat_word("outside") { lexemes.list(&Kind::Mark(","), pair)? } else { Vec::new() };
    let (count, layout) = (names.len(), Layout { names, pairs, span });
    if !matches!(count, 1 | 3) {
        let fault = Fault::error("layout", span, format!("`%layout` takes one name or three, not {count}"));
        return Err(Box::new(fault.help("write `%layout NEWLINE;` or `%layout NEWLINE, INDENT, DEDENT;`")));
    } else if let Some(earlier) = &file.layout {
        if shape::of_layout(earlier) == shape::of_layout(&layout) {
            return Ok(());
        }
        let fault = Fault::error("duplicate", span, "the grammar has a `%layout` already");
        return Err(Box::new(fault.related(earlier.span, "first given here").help("list all pairs in one")));
    }
    declare(layout.names.clone(), Role::Layout, docs, file);
    file.layout = Some(layout);
    Ok(())
}

fn token(lexemes: &mut Lexemes<'_>, role: Role, docs: Vec<String>) -> Read<Token> {
    let mut name = None;
    if role != Role::Skip || lexemes.ahead(1) == Some(&Kind::Mark("=")) {
        name = Some(lexemes.head_of_terminal("the name of a token")?);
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
    let mut guards = Vec::new();
    while let Some(guard) = rules::guard(lexemes)? {
        guards.push(guard);
    }
    Ok(Token { role, name, terminal: Some(terminal), closer, guards, docs, span, ..Token::default() })
}

fn engine(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let engine = [Engine::Ll1, Engine::Earley].iter().find(|engine| lexemes.eat_word(&engine.to_string()));
    let engine = *engine.ok_or_else(|| lexemes.unexpected("`ll1` or `earley`"))?;
    file.switches.push((format!("engine {engine}"), lexemes.last_span()));
    match file.engine.replace(engine) {
        Some(earlier) if earlier != engine => {
            let message = format!("the grammar already demands the engine `{earlier}`");
            let fault = Fault::error("duplicate", lexemes.last_span(), message);
            Err(Box::new(fault.help("keep one `%engine` in the grammar and the files that it imports")))
        }
        _ => Ok(()),
    }
}

fn allow(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let (codes, rules) = (lexemes.list(&Kind::Mark(","), code)?, lexemes.scope()?);
    for code in codes {
        file.allowances.push(Allowance { code, rules: rules.clone() });
    }
    Ok(())
}

/// Reads a name or a terminal.
fn subject(lexemes: &mut Lexemes<'_>, what: &str) -> Read<Expr> {
    let kind = match lexemes.eat_terminal() {
        Some(terminal) => ExprKind::Terminal(terminal),
        None => ExprKind::Name(lexemes.head_of_terminal(what)?.text, Vec::new()),
    };
    Ok(Expr { kind, span: lexemes.last_span() })
}

fn display(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let subjects = lexemes.list(&Kind::Mark(","), |lexemes| subject(lexemes, "a rule or a token"))?;
    lexemes.expect_mark("=")?;
    let text = lexemes.message("the display name")?;
    for subject in subjects {
        file.displays.push(Display { subject, text: text.clone() });
    }
    Ok(())
}

/// A code such as `unused-token` is several lexemes, since a name holds no hyphen.
fn code(lexemes: &mut Lexemes<'_>) -> Read<Name> {
    let start = lexemes.span().start;
    lexemes.name("the code of a warning")?;
    let end = start + code_length(&lexemes.text[start..]);
    while !lexemes.is_done() && lexemes.span().end <= end {
        lexemes.at += 1;
    }
    let span = Span::from(start..lexemes.last_span().end);
    Ok(Name { text: lexemes.text[span.range()].to_owned(), span: Some(span) })
}

fn prefer(lexemes: &mut Lexemes<'_>, file: &mut File) -> Read<()> {
    let (named, everywhere) = if lexemes.eat_word("longest") {
        (&mut file.preferred, &mut file.prefers_everywhere)
    } else if lexemes.eat_word("first") {
        (&mut file.preferred_first, &mut file.prefers_first_everywhere)
    } else {
        return Err(lexemes.unexpected("`longest` or `first`"));
    };
    if matches!(lexemes.peek(), Some(Kind::Name(_))) && !is_at_definition(lexemes) {
        named.extend(lexemes.names("the name of a rule")?);
    } else {
        *everywhere = true;
        let order = lexemes.last_span();
        file.switches.push((format!("prefer {}", &lexemes.text[order.range()]), order));
    }
    Ok(())
}
