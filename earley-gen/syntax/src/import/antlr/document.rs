//! One `.g4` file as it is written, without its actions, arguments and exception handlers.

use super::lexer::{self, Kind, is_token_name};
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::{Lexemes, Read};
use crate::source::Span;
use crate::syntax::Times;

/// A name, a literal or a number.
#[derive(Clone, Copy, Default)]
pub struct Word<'t> {
    pub text: &'t str,
    pub span: Span,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Part {
    #[default]
    Combined,
    Lexer,
    Parser,
}

/// Each option with its value.
pub type Settings<'t> = Vec<(Word<'t>, Word<'t>)>;

#[derive(Default)]
pub struct Document<'t> {
    pub part: Part,
    pub name: Word<'t>,
    pub options: Settings<'t>,
    pub imports: Vec<Word<'t>>,
    /// Those of `tokens { … }`.
    pub tokens: Vec<Word<'t>>,
    pub modes: Vec<&'t str>,
    pub rules: Vec<Rule<'t>>,
}

pub struct Rule<'t> {
    pub name: Word<'t>,
    pub is_fragment: bool,
    pub mode: &'t str,
    pub options: Settings<'t>,
    pub alternatives: Vec<Alternative<'t>>,
    pub span: Span,
}

pub struct Alternative<'t> {
    pub elements: Vec<Element<'t>>,
    /// What follows its `#`.
    pub name: Option<&'t str>,
    pub is_right_associative: bool,
    /// What follows its `->`: each command with its argument.
    pub commands: Vec<(Word<'t>, Option<Word<'t>>)>,
    pub span: Span,
}

pub struct Element<'t> {
    pub kind: ElementKind<'t>,
    pub span: Span,
}

/// Literals and sets still have their escapes.
pub enum ElementKind<'t> {
    Name(&'t str),
    Literal(&'t str),
    Range(&'t str, &'t str),
    Set(&'t str),
    Any,
    Not(Box<Element<'t>>),
    Group(Vec<Alternative<'t>>),
    Repeat(Box<Element<'t>>, Times, Greed),
    Labelled(&'t str, Box<Element<'t>>),
    Predicate(&'t str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
}

pub(super) const FIRST_MODE: &str = "DEFAULT_MODE";

struct Reader<'t, 'l> {
    lexemes: &'l mut Lexemes<'t, Kind<'t>>,
}

pub(super) fn lex(text: &str, start: usize) -> Lexemes<'_, Kind<'_>> {
    let mut previous = None;
    Lexemes::starting_at(text, start, |_, rest| {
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
    } else if let Err(fault) = (Reader { lexemes: &mut lexemes }).heading(&mut document) {
        faults.push(*fault);
    } else {
        let follows_end = |it: &Lexemes<'_, _>| it.text[it.last_span().range()] == *";";
        lexemes.read_all(faults, follows_end, |lexemes| Reader { lexemes }.definition(&mut document));
    }
    document
}

pub(super) fn setting<'t>(options: &Settings<'t>, name: &str) -> Option<Word<'t>> {
    options.iter().find(|(key, _)| key.text == name).map(|&(_, value)| value)
}

impl<'t> Element<'t> {
    /// Calls `visit` on this and all inside it, in the order of the text.
    pub fn visit<'e>(&'e self, visit: &mut impl FnMut(&'e Self)) {
        visit(self);
        match &self.kind {
            ElementKind::Not(inner) | ElementKind::Repeat(inner, ..) | ElementKind::Labelled(_, inner) => {
                inner.visit(visit)
            }
            ElementKind::Group(choices) => {
                choices.iter().flat_map(|it| &it.elements).for_each(|it| it.visit(visit))
            }
            _ => {}
        }
    }
}

impl<'t> Rule<'t> {
    pub fn is_for_lexer(&self) -> bool {
        is_token_name(self.name.text)
    }

    pub fn visit<'r>(&'r self, mut visit: impl FnMut(&'r Element<'t>)) {
        self.alternatives.iter().flat_map(|it| &it.elements).for_each(|element| element.visit(&mut visit));
    }
}

impl<'t> Reader<'t, '_> {
    fn eat(&mut self, mark: &'static str) -> bool {
        self.lexemes.eat(&Kind::Mark(mark))
    }

    fn expect(&mut self, mark: &'static str) -> Read<()> {
        self.lexemes.expect(&Kind::Mark(mark), mark)
    }

    fn sees(&self, distance: usize, mark: &'static str) -> bool {
        self.lexemes.ahead(distance) == Some(&Kind::Mark(mark))
    }

    fn name(&mut self) -> Read<Word<'t>> {
        let (text, span) = self
            .lexemes
            .take("a name", |kind| if let Kind::Name(name) = *kind { Some(name) } else { None })?;
        Ok(Word { text, span })
    }

    fn code(&mut self) -> Read<()> {
        self.lexemes.take("`{`", |kind| matches!(kind, Kind::Code(_)).then_some(())).map(drop)
    }

    /// The value of an option or of a command.
    fn value(&mut self) -> Read<Word<'t>> {
        let (mut text, start) = self.lexemes.take("a value", |kind| match *kind {
            Kind::Name(text) | Kind::Number(text) | Kind::Literal(text) | Kind::Code(text) => Some(text),
            _ => None,
        })?;
        while self.eat(".") {
            text = &self.lexemes.text[start.to(self.name()?.span).range()];
        }
        Ok(Word { text, span: self.lexemes.since(start) })
    }

    fn heading(&mut self, document: &mut Document<'t>) -> Read<()> {
        if self.lexemes.eat(&Kind::Name("lexer")) {
            document.part = Part::Lexer;
        } else if self.lexemes.eat(&Kind::Name("parser")) {
            document.part = Part::Parser;
        }
        self.lexemes.expect(&Kind::Name("grammar"), "grammar")?;
        document.name = self.name()?;
        self.expect(";")
    }

    fn definition(&mut self, document: &mut Document<'t>) -> Read<()> {
        if self.settings(&mut document.options)? {
            return Ok(());
        }
        match self.lexemes.peek().copied() {
            Some(Kind::Name(list @ ("tokens" | "channels"))) if self.sees(1, "{") => {
                self.lexemes.at += 2;
                while !self.eat("}") {
                    document.tokens.extend(Some(self.name()?).filter(|_| list == "tokens"));
                    _ = self.eat(",") || self.eat(";");
                }
            }
            Some(Kind::Name("import")) => {
                self.lexemes.at += 1;
                loop {
                    let name = self.name()?;
                    document.imports.push(if self.eat("=") { self.name()? } else { name });
                    if !self.eat(",") {
                        return self.expect(";");
                    }
                }
            }
            Some(Kind::Name("mode")) if self.sees(2, ";") => {
                self.lexemes.at += 1;
                document.modes.push(self.name()?.text);
                self.expect(";")?;
            }
            _ => document.rules.push(self.rule(document.modes.last().copied().unwrap_or(FIRST_MODE))?),
        }
        Ok(())
    }

    /// Reads `options { … }` or a named action, and tells whether one was there.
    fn settings(&mut self, options: &mut Settings<'t>) -> Read<bool> {
        if self.eat("@") {
            self.name()?;
            if self.eat("::") {
                self.name()?;
            }
            return self.code().map(|()| true);
        } else if self.lexemes.peek() != Some(&Kind::Name("options")) || !self.sees(1, "{") {
            return Ok(false);
        }
        self.lexemes.at += 2;
        while !self.eat("}") {
            let key = self.name()?;
            self.expect("=")?;
            options.push((key, self.value()?));
            self.expect(";")?;
        }
        Ok(true)
    }

    fn rule(&mut self, mode: &'t str) -> Read<Rule<'t>> {
        let (start, mut is_fragment, mut options) = (self.lexemes.span(), false, Vec::new());
        let mut name = self.name()?;
        while ["fragment", "public", "private", "protected"].contains(&name.text) && !self.sees(0, ":") {
            (is_fragment, name) = (is_fragment || name.text == "fragment", self.name()?);
        }
        while !self.eat(":") {
            match self.lexemes.peek().copied() {
                Some(Kind::Arguments | Kind::Name("returns" | "locals")) => self.lexemes.at += 1,
                Some(Kind::Name("throws")) => {
                    self.lexemes.at += 1;
                    self.lexemes.list(&Kind::Mark(","), |lexemes| Reader { lexemes }.value())?;
                }
                _ if self.settings(&mut options)? => {}
                _ => return Err(self.lexemes.unexpected("`:`")),
            }
        }
        let alternatives = self.alternatives()?;
        self.expect(";")?;
        let span = self.lexemes.since(start);
        while matches!(self.lexemes.peek(), Some(Kind::Name("catch" | "finally"))) && !self.sees(1, ":") {
            self.lexemes.at += 1;
            self.lexemes.eat(&Kind::Arguments);
            self.code()?;
        }
        Ok(Rule { name, is_fragment, mode, options, alternatives, span })
    }

    fn alternatives(&mut self) -> Read<Vec<Alternative<'t>>> {
        self.lexemes.list(&Kind::Mark("|"), |lexemes| Reader { lexemes }.alternative())
    }

    fn alternative(&mut self) -> Read<Alternative<'t>> {
        let (start, mut elements, mut commands) = (self.lexemes.span(), Vec::new(), Vec::new());
        let is_right_associative =
            setting(&self.element_options()?, "assoc").is_some_and(|it| it.text == "right");
        while !["|", ";", ")", "#", "->"].into_iter().any(|mark| self.sees(0, mark)) {
            elements.extend(self.element()?);
        }
        while self.eat(if commands.is_empty() { "->" } else { "," }) {
            let command = self.name()?;
            let argument = self.eat("(").then(|| self.value()).transpose()?;
            argument.map_or(Ok(()), |_| self.expect(")"))?;
            commands.push((command, argument));
        }
        let span = self.lexemes.since(start);
        let name = self.eat("#").then(|| self.name()).transpose()?.map(|name| name.text);
        Ok(Alternative { elements, name, is_right_associative, commands, span })
    }

    /// Reads any `<…>`.
    fn element_options(&mut self) -> Read<Settings<'t>> {
        let mut options = Vec::new();
        while self.eat(if options.is_empty() { "<" } else { "," }) {
            let key = self.value()?;
            options.push((key, if self.eat("=") { self.value()? } else { Word::default() }));
        }
        if !options.is_empty() {
            self.expect(">")?;
        }
        Ok(options)
    }

    /// `None` for an action.
    fn element(&mut self) -> Read<Option<Element<'t>>> {
        let start = self.lexemes.span();
        if let Some(&Kind::Code(code)) = self.lexemes.peek() {
            self.lexemes.at += 1;
            let kind = self.eat("?").then_some(ElementKind::Predicate(code.trim()));
            let span = self.lexemes.since(start);
            return self.element_options().map(|_| kind.map(|kind| Element { kind, span }));
        }
        let label = (self.sees(1, "=") || self.sees(1, "+=")).then(|| self.name()).transpose()?;
        self.lexemes.at += usize::from(label.is_some());
        let mut element = self.atom()?;
        if let Some(label) = label {
            let kind = ElementKind::Labelled(label.text, Box::new(element));
            element = Element { kind, span: self.lexemes.since(start) };
        }
        if let Some((_, times)) = Times::OPERATORS.into_iter().find(|(operator, _)| self.eat(operator)) {
            let greed = if self.eat("?") { Greed::Lazy } else { Greed::Greedy };
            let kind = ElementKind::Repeat(Box::new(element), times, greed);
            element = Element { kind, span: self.lexemes.since(start) };
        }
        Ok(Some(element))
    }

    fn atom(&mut self) -> Read<Element<'t>> {
        let start = self.lexemes.span();
        let kind = if self.sees(0, "(") {
            ElementKind::Group(
                self.lexemes.group(&Kind::Mark(")"), ")", |lexemes| Reader { lexemes }.block())?,
            )
        } else if self.sees(0, "~") {
            ElementKind::Not(Box::new(self.lexemes.nested(|lexemes| Reader { lexemes }.atom())?))
        } else {
            self.symbol()?
        };
        let span = self.lexemes.since(start);
        self.lexemes.eat(&Kind::Arguments);
        self.element_options().map(|_| Element { kind, span })
    }

    /// What stands between parentheses.
    fn block(&mut self) -> Read<Vec<Alternative<'t>>> {
        while self.settings(&mut Vec::new())? {}
        self.eat(":");
        self.alternatives()
    }

    fn symbol(&mut self) -> Read<ElementKind<'t>> {
        let (kind, _) = self.lexemes.take("an element or `;`", |kind| match *kind {
            Kind::Name(name) => Some(ElementKind::Name(name)),
            Kind::Literal(text) => Some(ElementKind::Literal(text)),
            Kind::Set(text) => Some(ElementKind::Set(text)),
            Kind::Mark(".") => Some(ElementKind::Any),
            _ => None,
        })?;
        match kind {
            ElementKind::Literal(first) if self.eat("..") => {
                let literal =
                    |kind: &Kind<'t>| if let Kind::Literal(text) = *kind { Some(text) } else { None };
                Ok(ElementKind::Range(first, self.lexemes.take("a literal", literal)?.0))
            }
            _ => Ok(kind),
        }
    }
}
