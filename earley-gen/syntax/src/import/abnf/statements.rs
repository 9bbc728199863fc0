//! Parses one ABNF file into its statements. Names are still as they are spelled.

use super::lexer::{self, Kind};
use super::prose;
use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::import::CharSet;
use crate::import::rules::{self, EMPTY};
use crate::limits;
use crate::notation::lexemes::{self, Read, syntax_error};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, Times};

/// `name = …` or `name =/ …`.
pub(super) struct Statement<'t> {
    pub name: &'t str,
    pub span: Span,
    pub is_increment: bool,
    pub bodies: Vec<Expr>,
}

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

#[derive(Default)]
pub(super) struct Reader {
    /// The items that lists with bounds have copied, in all files.
    copied: usize,
}

impl Statement<'_> {
    /// The prose, if that is all there is to this definition.
    pub fn lone_prose(&self) -> Option<&str> {
        match &self.bodies[..] {
            [only] if !self.is_increment => prose::text_of(only),
            _ => None,
        }
    }
}

fn is_at_rule(lexemes: &Lexemes<'_>) -> bool {
    matches!((lexemes.peek(), lexemes.ahead(1)), (Some(Kind::Name(_)), Some(Kind::Mark("=" | "=/"))))
}

impl Reader {
    /// Reads `text` from `start`. A name has at most one definition with `=` there, prose aside.
    pub fn file<'t>(&mut self, text: &'t str, start: usize, faults: &mut Faults) -> Vec<Statement<'t>> {
        let (mut statements, mut definitions) = (Vec::new(), ByName::default());
        Lexemes::new(text, start, &mut lexer::next).read_all(faults, is_at_rule, |lexemes| {
            let (statement, body) = self.statement(lexemes)?;
            let Statement { name, span, is_increment, .. } = statement;
            if !is_increment && statement.lone_prose().is_none() {
                let all = definitions.group(&name.to_ascii_lowercase());
                all.push((span, body));
                let (first, first_body) = all[0];
                // RFCs state a rule in the text, and again in an appendix.
                let words = |span: Span| text[span.range()].split_whitespace();
                if first != span && !words(body).eq(words(first_body)) {
                    let fault = Fault::defined_twice(span, name, first);
                    return Err(Box::new(fault.help("`=/` adds alternatives")));
                } else if first != span {
                    return Ok(());
                }
            }
            statements.push(statement);
            Ok(())
        });
        statements
    }

    /// Also gives the span of the right side.
    fn statement<'t>(&mut self, lexemes: &mut Lexemes<'t>) -> Read<(Statement<'t>, Span)> {
        let (name, span) = lexemes.take("the name of a rule", |kind| match *kind {
            Kind::Name(name) => Some(name),
            _ => None,
        })?;
        let is_increment = lexemes.eat(&Kind::Mark("=/"));
        if !is_increment && !lexemes.eat(&Kind::Mark("=")) {
            return Err(lexemes.unexpected("`=` or `=/`"));
        }
        let (start, bodies) = (lexemes.span(), self.alternatives(lexemes)?);
        if !lexemes.is_done() && !is_at_rule(lexemes) {
            return Err(lexemes.unexpected("an element, `/` or the next rule"));
        }
        Ok((Statement { name, span, is_increment, bodies }, lexemes.since(start)))
    }

    fn alternatives(&mut self, lexemes: &mut Lexemes<'_>) -> Read<Vec<Expr>> {
        lexemes.list(&Kind::Mark("/"), |lexemes| self.concatenation(lexemes))
    }

    fn concatenation(&mut self, lexemes: &mut Lexemes<'_>) -> Read<Expr> {
        let (start, mut items) = (lexemes.span(), vec![self.repetition(lexemes)?]);
        while !matches!(lexemes.peek(), None | Some(Kind::Mark("/" | ")" | "]" | "=" | "=/")))
            && !is_at_rule(lexemes)
        {
            items.push(self.repetition(lexemes)?);
        }
        Ok(Expr::one_or(items, ExprKind::Sequence, lexemes.since(start)))
    }

    fn repetition(&mut self, lexemes: &mut Lexemes<'_>) -> Read<Expr> {
        let start = lexemes.span();
        let Some(repeat @ &(Kind::Repeat(times) | Kind::List(times))) = lexemes.peek() else {
            return self.element(lexemes);
        };
        let is_list = matches!(repeat, Kind::List(_));
        lexemes.at += 1;
        let item = self.element(lexemes)?;
        let span = lexemes.since(start);
        let kind = match (times.min, times.max) {
            (0, Some(1..) | None) if is_list => {
                rules::optional(self.list(item, Times { min: 1, ..times }, start)?, span)
            }
            (1.., _) if is_list => self.list(item, times, start)?,
            _ => repeated(item, times),
        };
        Ok(Expr { kind, span })
    }

    /// At least one item, with a comma between two, and any blanks around that.
    fn list(&mut self, item: Expr, times: Times, span: Span) -> Read<ExprKind> {
        let at = |kind| Expr { kind, span };
        let blanks = at(ExprKind::Repeat(Box::new(at(CharSet::of([' ', '\t']).to_item())), Times::ANY));
        let separator = at(ExprKind::Sequence(vec![blanks.clone(), at(rules::literal(",")), blanks]));
        if times == Times::SOME {
            return Ok(ExprKind::Separated(Box::new([item, separator])));
        }
        item.visit(&mut |_| self.copied += 1);
        limits::check_at("the number of items", self.copied, limits::ITEMS, span)?;
        let further = at(ExprKind::Sequence(vec![separator, item.clone()]));
        let times = Times { min: times.min - 1, max: times.max.map(|max| max - 1) };
        Ok(ExprKind::Sequence(vec![item, at(repeated(further, times))]))
    }

    fn element(&mut self, lexemes: &mut Lexemes<'_>) -> Read<Expr> {
        let span = lexemes.span();
        let kind = match lexemes.peek() {
            _ if is_at_rule(lexemes) => {
                return Err(syntax_error(lexemes.last_span(), "expected an element after this"));
            }
            Some(Kind::Mark("(")) => return self.group(lexemes, ")"),
            Some(Kind::Mark("[")) => {
                let kind = ExprKind::Repeat(Box::new(self.group(lexemes, "]")?), Times::OPTIONAL);
                return Ok(Expr { kind, span: lexemes.since(span) });
            }
            Some(Kind::Prose(text)) => Some(prose::item(text, span)),
            kind => kind.and_then(Kind::to_item),
        };
        let kind = kind.ok_or_else(|| lexemes.unexpected("a name, a string, a number or a group"))?;
        lexemes.at += 1;
        Ok(Expr { kind, span })
    }

    fn group(&mut self, lexemes: &mut Lexemes<'_>, closer: &'static str) -> Read<Expr> {
        let opener = lexemes.span();
        let choices = lexemes.group(&Kind::Mark(closer), closer, |lexemes| self.alternatives(lexemes))?;
        Ok(Expr::one_or(choices, ExprKind::Choice, lexemes.since(opener)))
    }
}

fn repeated(item: Expr, times: Times) -> ExprKind {
    match (times.min, times.max) {
        (_, Some(0)) => EMPTY,
        (1, Some(1)) => item.kind,
        _ => ExprKind::Repeat(Box::new(item), times),
    }
}
