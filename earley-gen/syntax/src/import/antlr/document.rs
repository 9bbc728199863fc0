//! One `.g4` file as it is written, without its actions, arguments and exception handlers.

use super::lexer::is_token_name;
pub use super::reader::read;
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

pub(super) fn setting<'t>(options: &Settings<'t>, name: &str) -> Option<Word<'t>> {
    options.iter().find(|(key, _)| key.text == name).map(|&(_, value)| value)
}

impl<'t> Element<'t> {
    /// Calls `visit` on this and all inside it, in the order of the text.
    fn visit<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        match &self.kind {
            ElementKind::Not(inner) | ElementKind::Repeat(inner, ..) | ElementKind::Labelled(_, inner) => {
                inner.visit(visit)
            }
            ElementKind::Group(choices) => Self::visit_all(choices, visit),
            _ => {}
        }
    }

    fn visit_all<'e>(alternatives: &'e [Alternative<'t>], visit: &mut dyn FnMut(&'e Self)) {
        for alternative in alternatives {
            alternative.elements.iter().for_each(|element| element.visit(visit));
        }
    }
}

impl<'t> Rule<'t> {
    pub fn is_for_lexer(&self) -> bool {
        is_token_name(self.name.text)
    }

    pub fn visit<'r>(&'r self, mut visit: impl FnMut(&'r Element<'t>)) {
        Element::visit_all(&self.alternatives, &mut visit);
    }

    /// The names that stand in it.
    pub(super) fn uses(&self) -> Vec<&'t str> {
        let mut names = Vec::new();
        self.visit(|it| names.extend(if let ElementKind::Name(name) = it.kind { Some(name) } else { None }));
        names
    }
}
