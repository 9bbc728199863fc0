//! Rules, and what their right sides are made of.

use super::{Kind, Read, Reader, is_at_definition, starts_line};
use crate::source::Span;
use crate::syntax::{Alternative, Associativity, Expr, ExprKind, Rule, Times};

impl Reader<'_> {
    pub(super) fn rule(&mut self) -> Read<()> {
        let (docs, start) = (self.docs(), self.lexemes.span());
        let name = self.name("a rule or a directive")?;
        let mut parameters = Vec::new();
        if self.eat("<") {
            parameters = self.names("the name of a parameter")?;
            self.expect(">")?;
        }
        let mut docs_before_mark = self.docs();
        self.expect("=")?;
        let (mut alternatives, mut levels) = (Vec::new(), vec![self.associativity()]);
        loop {
            alternatives.push(self.alternative(levels.len() as u32 - 1, docs_before_mark)?);
            docs_before_mark = self.docs();
            if self.eat(">") {
                docs_before_mark.extend(self.docs());
                levels.push(self.associativity());
            } else if !self.eat("|") {
                break;
            }
        }
        // A rule that lacks only its `;` is kept, so that the names in it are checked.
        let is_whole = self.lexemes.is_done()
            || is_at_definition(&self.lexemes) && starts_line(self.text, &self.lexemes);
        let ending = self.end_of_definition("`|`, `>` or `;`");
        if ending.is_err() && !is_whole {
            return ending;
        }
        if levels == [Associativity::Unstated] {
            levels.clear();
        }
        let span = self.lexemes.since(start);
        self.file.rules.push(Rule { name, parameters, docs, alternatives, levels, span });
        ending
    }

    fn associativity(&mut self) -> Associativity {
        [
            ("left", Associativity::Left),
            ("right", Associativity::Right),
            ("nonassoc", Associativity::Nonassoc),
        ]
        .into_iter()
        .find(|(name, _)| self.eat_directive(name))
        .map_or(Associativity::Unstated, |(_, associativity)| associativity)
    }

    fn alternative(&mut self, level: u32, mut docs: Vec<String>) -> Read<Alternative> {
        docs.extend(self.docs());
        let body = self.sequence()?;
        let report = if self.eat_directive("report") { Some(self.message("the message")?) } else { None };
        let name = if self.eat("->") { Some(self.name("the name of the alternative")?.text) } else { None };
        Ok(Alternative { span: body.span.to(self.lexemes.last_span()), body, name, report, level, docs })
    }

    fn choice(&mut self) -> Read<Expr> {
        let choices = self.list("|", Self::sequence)?;
        Ok(self.one_or(choices, ExprKind::Choice))
    }

    fn sequence(&mut self) -> Read<Expr> {
        if self.eat_directive("empty") {
            return Ok(self.since(self.lexemes.last_span(), ExprKind::Sequence(Vec::new())));
        }
        if matches!(self.lexemes.peek(), Some(Kind::Mark(";" | "|" | ")" | "->"))) {
            return Err(Box::new(
                self.lexemes.unexpected("an item").help("an empty alternative is written `%empty`"),
            ));
        }
        let mut items = vec![self.item()?];
        while self.is_at_item() {
            items.push(self.item()?);
        }
        Ok(self.one_or(items, ExprKind::Sequence))
    }

    fn is_at_item(&self) -> bool {
        match self.lexemes.peek() {
            Some(Kind::Name(_)) => !is_at_definition(&self.lexemes),
            Some(Kind::Directive(name)) => name == "error",
            Some(Kind::Terminal(_) | Kind::Mark("(" | "^")) => true,
            _ => false,
        }
    }

    fn item(&mut self) -> Read<Expr> {
        let start = self.lexemes.span();
        let is_labelled = self.lexemes.ahead(1) == Some(&Kind::Mark(":"));
        let label = if is_labelled { Some(self.name("a label")?.text) } else { None };
        self.lexemes.at += usize::from(is_labelled);
        let is_head = self.eat("^");
        let mut item = self.atom()?;
        if let Some((_, times)) = Times::OPERATORS.into_iter().find(|&(mark, _)| self.eat(mark)) {
            item = self.since(start, ExprKind::Repeat(Box::new(item), times));
        } else if let Some(mark) = ["**", "++"].into_iter().find(|mark| self.eat(mark)) {
            let separator = self.atom()?;
            item = self.since(start, ExprKind::Separated(Box::new(item), Box::new(separator)));
            if mark == "**" {
                item = self.since(start, ExprKind::Repeat(Box::new(item), Times::OPTIONAL));
            }
        }
        if is_head {
            item = self.since(start, ExprKind::Head(Box::new(item)));
        }
        Ok(match label {
            Some(label) => self.since(start, ExprKind::Labelled(label, Box::new(item))),
            None => item,
        })
    }

    fn atom(&mut self) -> Read<Expr> {
        let start = self.lexemes.span();
        let kind = if self.eat("(") {
            self.lexemes.open()?;
            let group = self.choice()?;
            self.lexemes.close(start, &Kind::Mark(")"), ")")?;
            return Ok(match group.kind {
                ExprKind::Sequence(_) | ExprKind::Choice(_) => self.since(start, group.kind),
                _ => self.since(start, ExprKind::Sequence(vec![group])),
            });
        } else if self.eat_directive("error") {
            ExprKind::Error
        } else if let Some(terminal) = self.eat_terminal() {
            ExprKind::Terminal(terminal)
        } else {
            ExprKind::Name(self.name("a name, a literal, a pattern or `(`")?.text, self.arguments()?)
        };
        Ok(self.since(start, kind))
    }

    fn arguments(&mut self) -> Read<Vec<Expr>> {
        if !self.eat("<") {
            return Ok(Vec::new());
        }
        let opener = self.lexemes.open()?;
        let arguments = self.list(",", Self::choice)?;
        self.lexemes.close(opener, &Kind::Mark(">"), ">")?;
        Ok(arguments)
    }

    fn since(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.lexemes.since(start) }
    }

    fn one_or(&self, mut parts: Vec<Expr>, many: fn(Vec<Expr>) -> ExprKind) -> Expr {
        if parts.len() == 1 { parts.remove(0) } else { self.since(parts[0].span, many(parts)) }
    }
}
