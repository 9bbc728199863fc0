//! The rules of a lexer that ignores the parser, as ANTLR and lex write them.

use crate::source::Span;
use regex_syntax::hir::{Capture, Hir, HirKind};

#[derive(Clone, Debug, Default)]
pub struct Standalone {
    pub rules: Vec<LexerRule>,
    /// For each mode, the rules that compete in it, the winner of a tie first. Lexing starts in the first mode.
    pub modes: Vec<Vec<u32>>,
    /// Whether a byte-order mark is a character like any other, as it is for ANTLR.
    pub reads_mark: bool,
    /// The code of each predicate.
    pub predicates: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct LexerRule {
    pub name: String,
    pub span: Span,
    /// Whether it competes only at the start of a line.
    pub starts_line: bool,
    /// Their patterns may hold [`Mark`]s. An ending counts only where no other rule has called this one.
    pub alternatives: Vec<(Hir, Ending)>,
}

/// What happens once a rule has matched.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ending {
    pub outcome: Outcome,
    pub extent: Extent,
    pub changes: Vec<ModeChange>,
}

/// A token or a skip is named by its spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// If the grammar has no such token, the text is an error.
    Token(String),
    Skip(String),
    /// The text becomes the start of the next match.
    More,
}

/// How much of a match counts. The rest is read again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    Whole,
    /// This many characters.
    First(u32),
    AllButLast(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Set(u32),
    Push(u32),
    Pop,
}

/// What a regular expression cannot say. In a pattern it is a group, with a name that no written pattern can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// What the rule with this index matches.
    Call(u32),
    /// Holds if the predicate with this index does.
    Test(u32),
    EndOfText,
}

impl Standalone {
    /// The skip for text that `more` leaves at the end.
    pub const LEFTOVER: &str = "more";

    /// The token that a guard finds where the predicate with this code fails.
    pub fn failure_of(code: &str) -> String {
        format!("{{{code}}}?")
    }

    /// The patterns that give the token or skip with this spelling in the first mode, and stay in it.
    pub fn first_patterns_of(&self, spelling: &str) -> Vec<&Hir> {
        let mut patterns = Vec::new();
        for (pattern, Ending { outcome, changes, .. }) in self.alternatives_in(0) {
            let gives = matches!(outcome, Outcome::Token(own) | Outcome::Skip(own) if own == spelling);
            patterns.extend((gives && changes.is_empty()).then_some(pattern));
        }
        patterns
    }

    pub(crate) fn alternatives_in(&self, mode: usize) -> Vec<&(Hir, Ending)> {
        let mut all = Vec::new();
        self.modes[mode].iter().for_each(|&rule| all.extend(&self.rules[rule as usize].alternatives));
        all
    }

    /// Whether some rule of a mode only starts the next token, so that there can be a [`LEFTOVER`](Self::LEFTOVER).
    pub(crate) fn has_more(&self) -> bool {
        (0..self.modes.len())
            .any(|mode| self.alternatives_in(mode).iter().any(|it| it.1.outcome == Outcome::More))
    }
}

impl Ending {
    pub fn new(outcome: Outcome) -> Self {
        Self { outcome, extent: Extent::Whole, changes: Vec::new() }
    }
}

impl Mark {
    pub fn to_pattern(self) -> Hir {
        let (name, index) = match self {
            Self::Call(rule) => ("%call", rule),
            Self::Test(predicate) => ("%test", predicate),
            Self::EndOfText => ("%end", 0),
        };
        // The repetition of a group without a character would be simplified away.
        Hir::capture(Capture { index, name: Some(name.into()), sub: Box::new(Hir::literal(*b"%")) })
    }

    pub fn of(pattern: &Hir) -> Option<Self> {
        let HirKind::Capture(Capture { index, name: Some(name), .. }) = pattern.kind() else { return None };
        match &**name {
            "%call" => Some(Self::Call(*index)),
            "%test" => Some(Self::Test(*index)),
            "%end" => Some(Self::EndOfText),
            _ => None,
        }
    }
}
