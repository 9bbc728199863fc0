//! Rules, and what their right sides are made of.

use super::{Docs, Kind, Lexemes, Read, is_at_definition, is_cut_short};
use crate::source::Span;
use crate::syntax::{
    Alternative, Associativity, Condition, Demand, Expr, ExprKind, Extension, File, Name, Rule, Side, Times,
};

pub(super) fn rule(lexemes: &mut Lexemes<'_>, comments: &mut Docs, file: &mut File) -> Read<()> {
    let (docs, start) = (comments.take(lexemes), lexemes.span());
    let name = lexemes.head("a rule or a directive")?;
    let mut parameters = Vec::new();
    if lexemes.eat_mark("<") {
        parameters = lexemes.names("the name of a parameter")?;
        lexemes.expect_mark(">")?;
    }
    let mut alternative_docs = comments.take(lexemes);
    let is_extension = lexemes.eat_mark("|=");
    if !is_extension {
        lexemes.expect_mark("=")?;
    }
    let mut anchor = None;
    if let Some(&side) = Side::ALL.iter().find(|side| is_extension && lexemes.eat_directive(side.name())) {
        anchor = Some((side, lexemes.name("the name of an alternative")?));
    }
    let (mut alternatives, mut levels) = (Vec::new(), vec![associativity(lexemes)]);
    loop {
        alternative_docs.extend(comments.take(lexemes));
        alternatives.push(alternative(lexemes, levels.len() as u32 - 1, alternative_docs)?);
        alternative_docs = comments.take(lexemes);
        if lexemes.eat_mark(">") {
            alternative_docs.extend(comments.take(lexemes));
            levels.push(associativity(lexemes));
        } else if !lexemes.eat_mark("|") {
            break;
        }
    }
    // A rule that lacks only its `;` is kept, so that the names in it are checked.
    let is_whole = lexemes.is_done() || is_cut_short(lexemes);
    let ending = lexemes.end_of_definition("`|`, `>` or `;`");
    if ending.is_err() && !is_whole {
        return ending;
    }
    if levels == [Associativity::Unstated] {
        levels.clear();
    }
    let span = lexemes.since(start);
    let rule = Rule { name, parameters, docs, alternatives, levels, turns: None, span };
    if is_extension {
        file.extensions.push(Extension { rule, anchor });
    } else {
        file.rules.push(rule);
    }
    ending
}

fn associativity(lexemes: &mut Lexemes<'_>) -> Associativity {
    use Associativity::{Left, Nonassoc, Right, Unstated};
    let named = [("left", Left), ("right", Right), ("nonassoc", Nonassoc)];
    named.iter().find(|(name, _)| lexemes.eat_directive(name)).map_or(Unstated, |it| it.1)
}

fn alternative(lexemes: &mut Lexemes<'_>, level: u32, docs: Vec<String>) -> Read<Alternative> {
    let body = sequence(lexemes)?;
    let report = if lexemes.eat_directive("report") { Some(lexemes.message("the message")?) } else { None };
    let name =
        if lexemes.eat_mark("->") { Some(lexemes.name("the name of the alternative")?.text) } else { None };
    Ok(Alternative { span: body.span.to(lexemes.last_span()), body, name, report, level, docs })
}

fn choice(lexemes: &mut Lexemes<'_>) -> Read<Expr> {
    let (start, choices) = (lexemes.span(), lexemes.list(&Kind::Mark("|"), sequence)?);
    Ok(Expr::one_or(choices, ExprKind::Choice, lexemes.since(start)))
}

fn sequence(lexemes: &mut Lexemes<'_>) -> Read<Expr> {
    if lexemes.eat_directive("empty") {
        return Ok(since(lexemes, lexemes.last_span(), ExprKind::Sequence(Vec::new())));
    }
    if matches!(lexemes.peek(), Some(Kind::Mark(";" | "|" | ")" | "->"))) {
        return Err(Box::new(lexemes.unexpected("an item").help("an empty alternative is written `%empty`")));
    }
    let (start, mut items) = (lexemes.span(), vec![item(lexemes)?]);
    while is_at_item(lexemes) {
        items.push(item(lexemes)?);
    }
    Ok(Expr::one_or(items, ExprKind::Sequence, lexemes.since(start)))
}

fn is_at_item(lexemes: &Lexemes<'_>) -> bool {
    match lexemes.peek() {
        Some(Kind::Name(_)) => !is_at_definition(lexemes),
        Some(Kind::Directive(name)) => name == "error" || Condition::ALL.iter().any(|it| it.name() == name),
        Some(Kind::Terminal(_) | Kind::Mark("(" | "^" | "&" | "!")) => true,
        _ => false,
    }
}

fn item(lexemes: &mut Lexemes<'_>) -> Read<Expr> {
    let start = lexemes.span();
    let is_labelled = lexemes.ahead(1) == Some(&Kind::Mark(":"));
    let label = if is_labelled { Some(lexemes.name("a label")?.text) } else { None };
    lexemes.at += usize::from(is_labelled);
    let is_head = lexemes.eat_mark("^");
    let mut item = repeated(lexemes, start)?;
    if is_head {
        item = since(lexemes, start, ExprKind::Head(Box::new(item)));
    }
    let Some(label) = label else { return Ok(item) };
    Ok(since(lexemes, start, ExprKind::Labelled(label, Box::new(item))))
}

/// Reads a guard, if one comes next.
pub(super) fn guard(lexemes: &mut Lexemes<'_>) -> Read<Option<Expr>> {
    let Some(&Kind::Mark(mark @ ("&" | "!"))) = lexemes.peek() else { return Ok(None) };
    let demand = if mark == "&" { Demand::Present } else { Demand::Absent };
    let start = lexemes.span();
    let item = lexemes.nested(|lexemes| repeated(lexemes, lexemes.span()))?;
    Ok(Some(since(lexemes, start, ExprKind::Guard(demand, Box::new(item)))))
}

/// Reads an item after its label and its `^`. The whole item begins at `start`.
fn repeated(lexemes: &mut Lexemes<'_>, start: Span) -> Read<Expr> {
    if let Some(guard) = guard(lexemes)? {
        return Ok(guard);
    }
    let mut item = flagged(lexemes)?;
    if let Some(times) = Times::read(&mut |operator| lexemes.eat_mark(operator)) {
        item = since(lexemes, start, ExprKind::Repeat(Box::new(item), times));
    } else if let Some(&Kind::Mark(mark @ ("**" | "++"))) = lexemes.peek() {
        lexemes.at += 1;
        let separator = flagged(lexemes)?;
        item = since(lexemes, start, ExprKind::Separated(Box::new([item, separator])));
        if mark == "**" {
            item = since(lexemes, start, ExprKind::Repeat(Box::new(item), Times::OPTIONAL));
        }
    }
    Ok(item)
}

fn flagged(lexemes: &mut Lexemes<'_>) -> Read<Expr> {
    let item = atom(lexemes)?;
    // Other brackets are more likely another notation's option or class.
    let touches = lexemes.span().start == item.span.end;
    let has_setting = match lexemes.ahead(1) {
        Some(Kind::Name(_)) => touches,
        next => matches!(next, Some(Kind::Mark("+" | "-"))),
    };
    if lexemes.peek() != Some(&Kind::Mark("[")) || !has_setting {
        return Ok(item);
    }
    let settings = lexemes.group(&Kind::Mark("]"), "]", |lexemes| lexemes.list(&Kind::Mark(","), setting))?;
    Ok(since(lexemes, item.span, ExprKind::Flagged(Box::new(item), settings)))
}

fn setting(lexemes: &mut Lexemes<'_>) -> Read<(Name, bool)> {
    let is_on = lexemes.eat_mark("+");
    if !is_on && !lexemes.eat_mark("-") {
        let help = "`[+f]` turns the flag `f` on and `[-f]` turns it off; an optional item is `item?`";
        return Err(Box::new(lexemes.unexpected("`+` or `-`").help(help)));
    }
    Ok((lexemes.name("the name of a flag")?, is_on))
}

fn atom(lexemes: &mut Lexemes<'_>) -> Read<Expr> {
    let start = lexemes.span();
    let kind = if lexemes.peek() == Some(&Kind::Mark("(")) {
        let group = lexemes.group(&Kind::Mark(")"), ")", choice)?;
        return Ok(match group.kind {
            ExprKind::Sequence(_) | ExprKind::Choice(_) => since(lexemes, start, group.kind),
            _ => since(lexemes, start, ExprKind::Sequence(vec![group])),
        });
    } else if lexemes.eat_directive("error") {
        ExprKind::Error
    } else if let Some(&condition) = Condition::ALL.iter().find(|it| lexemes.eat_directive(it.name())) {
        ExprKind::Condition(condition)
    } else if let Some(terminal) = lexemes.eat_terminal() {
        ExprKind::Terminal(terminal)
    } else {
        ExprKind::Name(lexemes.name("a name, a literal, a pattern or `(`")?.text, arguments(lexemes)?)
    };
    Ok(since(lexemes, start, kind))
}

fn arguments(lexemes: &mut Lexemes<'_>) -> Read<Vec<Expr>> {
    if lexemes.peek() != Some(&Kind::Mark("<")) {
        return Ok(Vec::new());
    }
    lexemes.group(&Kind::Mark(">"), ">", |lexemes| lexemes.list(&Kind::Mark(","), choice))
}

fn since(lexemes: &Lexemes<'_>, start: Span, kind: ExprKind) -> Expr {
    Expr { kind, span: lexemes.since(start) }
}
