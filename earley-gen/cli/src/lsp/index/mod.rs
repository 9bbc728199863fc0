//! Where one file defines and uses its names.

mod foreign;
mod own;

use earley_gen::Notation;
use earley_gen_core::notation::lexer::Kind;
use std::ops::Range;

/// Each list is in the order of the text.
#[derive(Default)]
pub struct Index {
    /// A file in another notation has none.
    pub lexemes: Vec<Lexeme>,
    pub statements: Vec<Statement>,
    pub mentions: Vec<Mention>,
}

pub struct Lexeme {
    /// `None` if it is malformed.
    pub kind: Option<Kind>,
    pub span: Range<usize>,
    /// Only a name has one.
    pub role: Option<Role>,
}

/// A rule or a directive, or as much of one as has been typed.
#[derive(Default)]
pub struct Statement {
    pub span: Range<usize>,
    /// Without its `%`, and after any `%override`.
    pub directive: Option<&'static str>,
    pub is_override: bool,
    pub docs: Vec<String>,
    /// The indexes of its mentions.
    pub mentions: Range<usize>,
}

/// One occurrence of a name: a definition or a use.
pub struct Mention {
    pub key: Key,
    pub span: Range<usize>,
    pub role: Role,
    /// The index of its statement.
    pub statement: usize,
}

/// Two mentions in one grammar mean the same thing if their keys are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub scope: Scope,
    pub name: String,
}

/// The local ones have the name of their rule, whose `|=` and `%override` share them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Rules, tokens, skips and flags.
    Symbols,
    Fragments,
    Parameters(String),
    Labels(String),
    Alternatives(String),
}

/// What a name does where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Defines(Sort),
    /// The head of a `|=`.
    Extends,
    Uses(Slot),
    Keyword,
    /// A part of a warning's code.
    Code,
}

/// The kind of thing that a name is defined as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Rule,
    Token,
    Skip,
    Flag,
    Fragment,
    Parameter,
    Label,
    Alternative,
}

/// What a name can refer to, by where it is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    /// The start of a rule that has no `=` yet.
    Head,
    /// All that a right side or a guard can hold.
    Item,
    /// A rule or a token.
    Subject,
    Only(Sort),
}

impl Index {
    pub fn new(notation: Notation, text: &str) -> Self {
        if notation == Notation::Earley { own::index(text) } else { foreign::index(notation, text) }
    }

    /// A cursor at the end of a name is still on it.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let started = self.mentions.partition_point(|it| it.span.start <= offset);
        self.mentions[..started].last().filter(|it| offset <= it.span.end)
    }

    /// The lexemes that start before an offset, and the others.
    pub fn lexemes_around(&self, offset: usize) -> (&[Lexeme], &[Lexeme]) {
        self.lexemes.split_at(self.lexemes.partition_point(|it| it.span.start < offset))
    }

    /// The last one that starts at or before the offset.
    pub fn statement_at(&self, offset: usize) -> Option<&Statement> {
        self.statements[..self.statements.partition_point(|it| it.span.start <= offset)].last()
    }

    pub fn mentions_in(&self, statement: &Statement) -> &[Mention] {
        &self.mentions[statement.mentions.clone()]
    }

    pub fn mentions_of<'a>(&'a self, key: &Key) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |it| it.key == *key)
    }
}

impl Key {
    pub fn symbol(name: &str) -> Self {
        Self { scope: Scope::Symbols, name: name.to_owned() }
    }

    pub fn is_global(&self) -> bool {
        matches!(self.scope, Scope::Symbols | Scope::Fragments)
    }
}

impl Mention {
    pub fn defines(&self) -> Option<Sort> {
        if let Role::Defines(sort) = self.role { Some(sort) } else { None }
    }
}

impl Lexeme {
    pub fn is_mark(&self, mark: &str) -> bool {
        matches!(self.kind, Some(Kind::Mark(own)) if own == mark)
    }

    pub fn is_any_mark(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.is_mark(mark))
    }

    pub fn opens_guard(&self) -> bool {
        self.is_any_mark(&["&", "!"])
    }

    /// Without its `%`.
    pub fn directive(&self) -> Option<&str> {
        if let Some(Kind::Directive(name)) = &self.kind { Some(name) } else { None }
    }

    pub fn name(&self) -> Option<&str> {
        if let Some(Kind::Name(name)) = &self.kind { Some(name) } else { None }
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.kind, Some(Kind::Terminal(_)))
    }
}

impl Sort {
    pub fn name(self) -> &'static str {
        ["rule", "token", "skip", "flag", "fragment", "parameter", "label", "alternative"][self as usize]
    }
}
