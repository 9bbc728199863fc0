//! The directives that stand between rules.

use super::lexemes::length_while;
use super::{Kind, Read, Reader, is_at_definition};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::syntax::{Allowance, Closer, Display, Engine, Expr, ExprKind, Name, Role, Token};
use unicode_ident::is_xid_continue;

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
                let (role, terminal, closer) = (Role::Extern, None, None);
                self.file.tokens.push(Token { role, name, terminal, closer, docs, span });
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
                self.lexemes.unexpected("a rule or a directive").help(format!("the directives are {known}")),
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
        let terminal =
            self.eat_terminal().ok_or_else(|| self.lexemes.unexpected("a literal or a pattern"))?;
        let span = Some(self.lexemes.last_span());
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
        let engine = engine.ok_or_else(|| self.lexemes.unexpected("`ll1` or `earley`"))?;
        match self.file.engine.replace(engine) {
            Some(earlier) if earlier != engine => {
                let message = format!("the grammar already demands the engine `{earlier}`");
                Err(Box::new(Fault::error("duplicate", self.lexemes.last_span(), message)))
            }
            _ => Ok(()),
        }
    }

    fn allow(&mut self) -> Read<()> {
        let codes = self.list(",", Self::code)?;
        let rules = if self.eat_word("in") { self.names("the name of a rule")? } else { Vec::new() };
        self.file.allowances.extend(codes.into_iter().map(|code| Allowance { code, rules: rules.clone() }));
        Ok(())
    }

    fn display(&mut self) -> Read<()> {
        let subjects = self.list(",", |reader| {
            let kind = match reader.eat_terminal() {
                Some(terminal) => ExprKind::Terminal(terminal),
                None => ExprKind::Name(reader.name("a rule or a token")?.text, Vec::new()),
            };
            Ok(Expr { kind, span: reader.lexemes.last_span() })
        })?;
        self.expect("=")?;
        let text = self.message("the display name")?;
        for subject in subjects {
            self.file.displays.push(Display { subject, text: text.clone() });
        }
        Ok(())
    }

    /// A code such as `unused-token` is several lexemes, since a name holds no hyphen.
    fn code(&mut self) -> Read<Name> {
        let start = self.lexemes.span().start;
        self.name("the code of a warning")?;
        let end = start + length_while(&self.text[start..], |next| next == '-' || is_xid_continue(next));
        while !self.lexemes.is_done() && self.lexemes.span().end <= end {
            self.lexemes.at += 1;
        }
        let span = Span::from(start..self.lexemes.last_span().end);
        Ok(Name { text: self.text[span.range()].to_owned(), span: Some(span) })
    }

    fn prefer(&mut self) -> Read<()> {
        if !self.eat_word("longest") {
            return Err(self.lexemes.unexpected("`longest`"));
        }
        if matches!(self.lexemes.peek(), Some(Kind::Name(_))) && !is_at_definition(&self.lexemes) {
            let names = self.names("the name of a rule")?;
            self.file.preferred.extend(names);
        } else {
            self.file.prefers_everywhere = true;
        }
        Ok(())
    }
}
