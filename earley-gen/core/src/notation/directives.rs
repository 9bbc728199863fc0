//! The directives that stand between rules.

use super::{Kind, Lexeme, Read, Reader};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::syntax::{Allowance, Closer, Display, Engine, Expr, ExprKind, Name, Role, Token};

pub(super) const NAMES: [&str; 10] =
    ["start", "token", "word", "skip", "extern", "scannerless", "engine", "prefer", "allow", "display"];

impl Reader<'_> {
    pub(super) fn directive(&mut self) -> Read<()> {
        let docs = self.docs();
        if self.eat_directive("start") {
            let names = self.names("the name of a rule")?;
            self.file.starts.extend(names);
        } else if self.eat_directive("token") {
            self.named_token(Role::Token, docs)?;
        } else if self.eat_directive("word") {
            self.named_token(Role::Word, docs)?;
        } else if self.eat_directive("skip") {
            self.token(Role::Skip, None, docs)?;
        } else if self.eat_directive("extern") {
            for name in self.names("the name of a token")? {
                let (span, name, docs) = (name.span, Some(name), docs.clone());
                self.file.tokens.push(Token {
                    role: Role::Extern,
                    name,
                    terminal: None,
                    closer: None,
                    docs,
                    span,
                });
            }
        } else if self.eat_directive("scannerless") {
            self.file.is_scannerless = true;
        } else if self.eat_directive("engine") {
            self.engine()?;
        } else if self.eat_directive("prefer") {
            self.prefer()?;
        } else if self.eat_directive("allow") {
            self.allow()?;
        } else if self.eat_directive("display") {
            self.display()?;
        } else {
            let known = NAMES.map(|name| format!("`%{name}`")).join(", ");
            return Err(Box::new(
                self.unexpected("a rule or a directive").help(format!("the directives are {known}")),
            ));
        }
        self.end_of_definition("`;`")
    }

    fn named_token(&mut self, role: Role, docs: Vec<String>) -> Read<()> {
        let name = self.name("the name of a token")?;
        self.expect("=")?;
        self.token(role, Some(name), docs)
    }

    fn token(&mut self, role: Role, name: Option<Name>, docs: Vec<String>) -> Read<()> {
        let Kind::Terminal(terminal) = self.peek().kind.clone() else {
            return Err(self.unexpected("a literal or a pattern"));
        };
        let span = Some(self.peek().span);
        self.at += 1;
        let closer = if role != Role::Word && self.eat_word("until") {
            Some(Closer::Until(self.string("the closing text")?))
        } else if role != Role::Word && self.eat_word("nested") {
            Some(Closer::Nested(self.string("the closing text")?))
        } else {
            None
        };
        self.file.tokens.push(Token { role, name, terminal: Some(terminal), closer, docs, span });
        Ok(())
    }

    fn engine(&mut self) -> Read<()> {
        let engine =
            [Engine::Ll1, Engine::Earley].into_iter().find(|engine| self.eat_word(&engine.to_string()));
        let engine = engine.ok_or_else(|| self.unexpected("`ll1` or `earley`"))?;
        match self.file.engine.replace(engine) {
            Some(earlier) if earlier != engine => {
                let message = format!("the grammar already demands the engine `{earlier}`");
                Err(Box::new(Fault::error("duplicate", self.last_span(), message)))
            }
            _ => Ok(()),
        }
    }

    fn allow(&mut self) -> Read<()> {
        let mut codes = vec![self.code()?];
        while self.eat(",") {
            codes.push(self.code()?);
        }
        let rules = if self.eat_word("in") { self.names("the name of a rule")? } else { Vec::new() };
        self.file.allowances.extend(codes.into_iter().map(|code| Allowance { code, rules: rules.clone() }));
        Ok(())
    }

    fn display(&mut self) -> Read<()> {
        let mut subjects = Vec::new();
        while subjects.is_empty() || self.eat(",") {
            let kind = if let Kind::Terminal(terminal) = self.peek().kind.clone() {
                self.at += 1;
                ExprKind::Terminal(terminal)
            } else {
                ExprKind::Name(self.name("a rule or a token")?.text, Vec::new())
            };
            subjects.push(Expr { kind, span: self.last_span() });
        }
        self.expect("=")?;
        let text = self.message("the display name")?;
        for subject in subjects {
            self.file.displays.push(Display { subject, text: text.clone() });
        }
        Ok(())
    }

    /// Words with hyphens, and nothing else, between them.
    fn code(&mut self) -> Read<Name> {
        let start = self.peek().span;
        self.name("the code of a warning")?;
        loop {
            let end = self.last_span().end;
            let Lexeme { kind, span, .. } = self.ahead(1);
            if !(self.text[end..].starts_with('-') && matches!(kind, Kind::Name(_)) && span.start == end + 1)
            {
                let span = Span::from(start.start..end);
                return Ok(Name { text: self.text[span.range()].to_owned(), span: Some(span) });
            }
            self.at += 2;
        }
    }

    fn prefer(&mut self) -> Read<()> {
        if !self.eat_word("longest") {
            return Err(self.unexpected("`longest`"));
        }
        if matches!(self.peek().kind, Kind::Name(_)) && !self.is_at_definition() {
            let names = self.names("the name of a rule")?;
            self.file.preferred.extend(names);
        } else {
            self.file.prefers_everywhere = true;
        }
        Ok(())
    }
}
