//! The ways in which a rival can take a token's text.

use crate::grammar::TokenKind;

pub(super) struct Suspect {
    pub contest: Contest,
    pub rival: TokenKind,
    /// Tokens in a row. The rival competes with the first.
    pub pieces: Vec<Piece>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Contest {
    /// The rival matches the same text, and wins.
    Tie,
    /// A comment starts in the token's text.
    Skip,
    /// The rival is a pattern that reads on into a sign, as `1.` does in `1..2`.
    InSign,
    /// The rival is a literal that ends inside a name, as `not in` does in `not inside`.
    InName,
    /// The rival reads on into the next token, and no blank can stop it.
    Overrun,
    /// A literal is cut off the front of a name, since no `%word` matches it. The rival takes names such as `name`.
    Split { name: String },
}

#[derive(Clone)]
pub(super) struct Piece {
    pub token: TokenKind,
    pub text: String,
    /// What stands before it, unless it is the first.
    pub gap: Gap,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Nothing,
    /// A blank, if the rule allows one.
    Blank,
    /// The same, but only if the tokens might run together.
    Tidy,
}

impl Piece {
    /// One with nothing before it.
    pub fn tight(token: TokenKind, text: &str) -> Self {
        Self { token, text: text.to_owned(), gap: Gap::Nothing }
    }
}

impl Contest {
    pub fn code(&self) -> &'static str {
        match self {
            Self::Tie => "shadowed-token",
            Self::Split { .. } => "missing-word",
            _ => "swallowed-token",
        }
    }
}

impl Suspect {
    pub fn victim(&self) -> TokenKind {
        self.pieces[0].token
    }

    /// The token that a warning would be about.
    pub fn subject(&self) -> TokenKind {
        if matches!(self.contest, Contest::Split { .. }) { self.rival } else { self.victim() }
    }
}
