//! Rules, and what their right sides are made of.

use super::{Kind, Read, Reader};
use crate::diagnostic::Fault;
use crate::limits;
use crate::source::Span;
use crate::syntax::{Alternative, Associativity, Expr, ExprKind, Rule, Times};

impl Reader<'_> {
    pub(super) fn rule(&mut self) -> Read<()> {
        let (docs, start) = (self.docs(), self.peek().span);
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
        let is_whole = self.peek().kind == Kind::End || self.is_at_definition() && self.starts_line();
        let ending = self.end_of_definition("`|`, `>` or `;`");
        if ending.is_err() && !is_whole {
            return ending;
        }
        if levels == [Associativity::Unstated] {
            levels.clear();
        }
        self.file.rules.push(Rule {
            name,
            parameters,
            docs,
            alternatives,
            levels,
            span: start.to(self.last_span()),
        });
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
        Ok(Alternative { span: body.span.to(self.last_span()), body, name, report, level, docs })
    }

    fn choice(&mut self) -> Read<Expr> {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            return Err(Box::new(Fault::limit(self.last_span(), "this nesting", limits::NESTING)));
        }
        let mut choices = vec![self.sequence()?];
        while self.eat("|") {
            choices.push(self.sequence()?);
        }
        self.nesting -= 1;
        Ok(self.one_or(choices, ExprKind::Choice))
    }

    fn sequence(&mut self) -> Read<Expr> {
        if self.eat_directive("empty") {
            return Ok(self.since(self.last_span(), ExprKind::Sequence(Vec::new())));
        }
        if matches!(self.peek().kind, Kind::Mark(";" | "|" | ")" | "->")) {
            return Err(Box::new(
                self.unexpected("an item").help("an empty alternative is written `%empty`"),
            ));
        }
        let mut items = vec![self.item()?];
        while self.is_at_item() {
            items.push(self.item()?);
        }
        Ok(self.one_or(items, ExprKind::Sequence))
    }

    fn is_at_item(&self) -> bool {
        match &self.peek().kind {
            Kind::Name(_) => !self.is_at_definition(),
            Kind::Directive(name) => name == "error",
            Kind::Terminal(_) | Kind::Mark("(" | "^") => true,
            _ => false,
        }
    }

    fn item(&mut self) -> Read<Expr> {
        let start = self.peek().span;
        let label =
            if self.ahead(1).kind == Kind::Mark(":") { Some(self.name("a label")?.text) } else { None };
        self.at += usize::from(label.is_some());
        let is_head = self.eat("^");
        let mut item = self.atom()?;
        let repeats = [("?", Times::OPTIONAL), ("*", Times::ANY), ("+", Times::SOME)];
        if let Some((_, times)) = repeats.into_iter().find(|&(mark, _)| self.eat(mark)) {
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
        let start = self.peek().span;
        let kind = if self.eat("(") {
            let group = self.choice()?;
            self.expect(")").map_err(|fault| fault.related(start, "the group starts here"))?;
            return Ok(match group.kind {
                ExprKind::Sequence(_) | ExprKind::Choice(_) => self.since(start, group.kind),
                _ => self.since(start, ExprKind::Sequence(vec![group])),
            });
        } else if self.eat_directive("error") {
            ExprKind::Error
        } else if let Kind::Terminal(terminal) = self.peek().kind.clone() {
            self.at += 1;
            ExprKind::Terminal(terminal)
        } else {
            ExprKind::Name(self.name("a name, a literal, a pattern or `(`")?.text, self.arguments()?)
        };
        Ok(self.since(start, kind))
    }

    fn arguments(&mut self) -> Read<Vec<Expr>> {
        let mut arguments = Vec::new();
        if self.eat("<") {
            while arguments.is_empty() || self.eat(",") {
                arguments.push(self.choice()?);
            }
            self.expect(">")?;
        }
        Ok(arguments)
    }

    fn since(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: start.to(self.last_span()) }
    }

    fn one_or(&self, mut parts: Vec<Expr>, many: fn(Vec<Expr>) -> ExprKind) -> Expr {
        if parts.len() == 1 { parts.remove(0) } else { self.since(parts[0].span, many(parts)) }
    }
}
