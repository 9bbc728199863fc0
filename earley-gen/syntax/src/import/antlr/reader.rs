//! Parses one `.g4` file.

use super::document::{
    Alternative, Document, Element, ElementKind, FIRST_MODE, Greed, Part, Rule, Settings, Word, setting,
};
use super::lexer::{self, Kind};
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::{Lexemes, Read};
use crate::source::Span;
use crate::syntax::Times;

pub(super) fn lex(text: &str, start: usize) -> Lexemes<'_, Kind<'_>> {
    let mut previous = None;
    Lexemes::new(text, start, &mut |_, rest| {
        let found = lexer::next(previous, rest);
        previous = found.0.as_ref().map_or(None, |kind| kind.or(previous));
        found
    })
}

/// Reads the part `span` of `text`.
pub fn read<'t>(text: &'t str, span: Span, faults: &mut Faults) -> Document<'t> {
    let mut lexemes = lex(&text[..span.end], span.start);
    let mut document = Document::default();
    if lexemes.is_done() {
        faults.push(Fault::error("syntax", span, "expected `grammar`, found the end of the file"));
    } else if let Err(fault) = lexemes.heading(&mut document) {
        faults.push(*fault);
    } else {
        let follows_end = |it: &Lexemes<'_, _>| it.text[it.last_span().range()] == *";";
        lexemes.read_all(faults, follows_end, |lexemes| lexemes.definition(&mut document));
    }
    document
}

impl<'t> Lexemes<'t, Kind<'t>> {
    fn eat_mark(&mut self, mark: &'static str) -> bool {
        self.eat(&Kind::Mark(mark))
    }

    fn expect_mark(&mut self, mark: &'static str) -> Read<()> {
        self.expect(&Kind::Mark(mark), mark)
    }

    fn sees(&self, distance: usize, mark: &'static str) -> bool {
        self.ahead(distance) == Some(&Kind::Mark(mark))
    }

    fn name(&mut self) -> Read<Word<'t>> {
        let (text, span) =
            self.take("a name", |kind| if let Kind::Name(name) = *kind { Some(name) } else { None })?;
        Ok(Word { text, span })
    }

    fn code(&mut self) -> Read<()> {
        self.take("`{`", |kind| matches!(kind, Kind::Code(_)).then_some(())).map(drop)
    }

    /// The value of an option or of a command.
    fn value(&mut self) -> Read<Word<'t>> {
        let (mut text, start) = self.take("a value", |kind| match *kind {
            Kind::Name(text) | Kind::Number(text) | Kind::Literal(text) | Kind::Code(text) => Some(text),
            _ => None,
        })?;
        while self.eat_mark(".") {
            text = &self.text[start.to(self.name()?.span).range()];
        }
        Ok(Word { text, span: self.since(start) })
    }

    fn heading(&mut self, document: &mut Document<'t>) -> Read<()> {
        if self.eat(&Kind::Name("lexer")) {
            document.part = Part::Lexer;
        } else if self.eat(&Kind::Name("parser")) {
            document.part = Part::Parser;
        }
        self.expect(&Kind::Name("grammar"), "grammar")?;
        document.name = self.name()?;
        self.expect_mark(";")
    }

    fn definition(&mut self, document: &mut Document<'t>) -> Read<()> {
        if self.settings(&mut document.options)? {
            return Ok(());
        }
        match self.peek().copied() {
            Some(Kind::Name(list @ ("tokens" | "channels"))) if self.sees(1, "{") => {
                self.at += 2;
                while !self.eat_mark("}") {
                    document.tokens.extend(Some(self.name()?).filter(|_| list == "tokens"));
                    _ = self.eat_mark(",") || self.eat_mark(";");
                }
            }
            Some(Kind::Name("import")) => {
                self.at += 1;
                loop {
                    let name = self.name()?;
                    document.imports.push(if self.eat_mark("=") { self.name()? } else { name });
                    if !self.eat_mark(",") {
                        return self.expect_mark(";");
                    }
                }
            }
            Some(Kind::Name("mode")) if self.sees(2, ";") => {
                self.at += 1;
                document.modes.push(self.name()?.text);
                self.expect_mark(";")?;
            }
            _ => document.rules.push(self.rule(document.modes.last().copied().unwrap_or(FIRST_MODE))?),
        }
        Ok(())
    }

    /// Reads `options { … }` or a named action, and tells whether one was there.
    fn settings(&mut self, options: &mut Settings<'t>) -> Read<bool> {
        if self.eat_mark("@") {
            self.name()?;
            if self.eat_mark("::") {
                self.name()?;
            }
            return self.code().map(|()| true);
        } else if self.peek() != Some(&Kind::Name("options")) || !self.sees(1, "{") {
            return Ok(false);
        }
        self.at += 2;
        while !self.eat_mark("}") {
            let key = self.name()?;
            self.expect_mark("=")?;
            options.push((key, self.value()?));
            self.expect_mark(";")?;
        }
        Ok(true)
    }

    fn rule(&mut self, mode: &'t str) -> Read<Rule<'t>> {
        let (start, mut is_fragment, mut options) = (self.span(), false, Vec::new());
        let mut name = self.name()?;
        while ["fragment", "public", "private", "protected"].contains(&name.text) && !self.sees(0, ":") {
            (is_fragment, name) = (is_fragment || name.text == "fragment", self.name()?);
        }
        while !self.eat_mark(":") {
            match self.peek().copied() {
                Some(Kind::Arguments | Kind::Name("returns" | "locals")) => self.at += 1,
                Some(Kind::Name("throws")) => {
                    self.at += 1;
                    self.list(&Kind::Mark(","), Self::value)?;
                }
                _ if self.settings(&mut options)? => {}
                _ => return Err(self.unexpected("`:`")),
            }
        }
        let alternatives = self.list(&Kind::Mark("|"), Self::alternative)?;
        self.expect_mark(";")?;
        let span = self.since(start);
        while matches!(self.peek(), Some(Kind::Name("catch" | "finally"))) && !self.sees(1, ":") {
            self.at += 1;
            self.eat(&Kind::Arguments);
            self.code()?;
        }
        Ok(Rule { name, is_fragment, mode, options, alternatives, span })
    }

    fn alternative(&mut self) -> Read<Alternative<'t>> {
        let (start, mut elements, mut commands) = (self.span(), Vec::new(), Vec::new());
        let is_right_associative =
            setting(&self.element_options()?, "assoc").is_some_and(|it| it.text == "right");
        while !matches!(self.peek(), Some(Kind::Mark("|" | ";" | ")" | "#" | "->"))) {
            elements.extend(self.element()?);
        }
        while self.eat_mark(if commands.is_empty() { "->" } else { "," }) {
            let (command, mut argument) = (self.name()?, None);
            if self.eat_mark("(") {
                argument = Some(self.value()?);
                self.expect_mark(")")?;
            }
            commands.push((command, argument));
        }
        let span = self.since(start);
        let name = if self.eat_mark("#") { Some(self.name()?.text) } else { None };
        Ok(Alternative { elements, name, is_right_associative, commands, span })
    }

    /// Reads any `<…>`.
    fn element_options(&mut self) -> Read<Settings<'t>> {
        let mut options = Vec::new();
        while self.eat_mark(if options.is_empty() { "<" } else { "," }) {
            let key = self.value()?;
            options.push((key, if self.eat_mark("=") { self.value()? } else { Word::default() }));
        }
        if !options.is_empty() {
            self.expect_mark(">")?;
        }
        Ok(options)
    }

    /// `None` for an action.
    fn element(&mut self) -> Read<Option<Element<'t>>> {
        let start = self.span();
        if let Some(&Kind::Code(code)) = self.peek() {
            self.at += 1;
            let kind = self.eat_mark("?").then_some(ElementKind::Predicate(code.trim()));
            let span = self.since(start);
            return self.element_options().map(|_| kind.map(|kind| Element { kind, span }));
        }
        let label = if self.sees(1, "=") || self.sees(1, "+=") { Some(self.name()?) } else { None };
        self.at += usize::from(label.is_some());
        let mut element = self.atom()?;
        if let Some(label) = label {
            let kind = ElementKind::Labelled(label.text, Box::new(element));
            element = Element { kind, span: self.since(start) };
        }
        if let Some(times) = Times::read(&mut |operator| self.eat_mark(operator)) {
            let greed = if self.eat_mark("?") { Greed::Lazy } else { Greed::Greedy };
            let kind = ElementKind::Repeat(Box::new(element), times, greed);
            element = Element { kind, span: self.since(start) };
        }
        Ok(Some(element))
    }

    fn atom(&mut self) -> Read<Element<'t>> {
        let start = self.span();
        let kind = if self.sees(0, "(") {
            ElementKind::Group(self.group(&Kind::Mark(")"), ")", Self::block)?)
        } else if self.sees(0, "~") {
            ElementKind::Not(Box::new(self.nested(Self::atom)?))
        } else {
            self.symbol()?
        };
        let span = self.since(start);
        self.eat(&Kind::Arguments);
        self.element_options().map(|_| Element { kind, span })
    }

    /// What stands between parentheses.
    fn block(&mut self) -> Read<Vec<Alternative<'t>>> {
        while self.settings(&mut Vec::new())? {}
        self.eat_mark(":");
        self.list(&Kind::Mark("|"), Self::alternative)
    }

    fn symbol(&mut self) -> Read<ElementKind<'t>> {
        let (kind, _) = self.take("an element or `;`", |kind| match *kind {
            Kind::Name(name) => Some(ElementKind::Name(name)),
            Kind::Literal(text) => Some(ElementKind::Literal(text)),
            Kind::Set(text) => Some(ElementKind::Set(text)),
            Kind::Mark(".") => Some(ElementKind::Any),
            _ => None,
        })?;
        match kind {
            ElementKind::Literal(first) if self.eat_mark("..") => {
                let literal =
                    |kind: &Kind<'t>| if let Kind::Literal(text) = *kind { Some(text) } else { None };
                Ok(ElementKind::Range(first, self.take("a literal", literal)?.0))
            }
            _ => Ok(kind),
        }
    }
}
