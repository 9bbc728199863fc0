//! A plan of recursive descent: a routine for each rule, which the emitter turns into a function.

use crate::grammar::{AlternativeId, LabelId, RuleId, TokenKind};
use crate::sets::Set;

#[derive(Debug)]
pub struct Plan {
    /// One for each rule that an entry point leads to.
    pub routines: Vec<Routine>,
    /// For each entry point, the tokens that a text can start with.
    pub entry_tokens: Vec<Set>,
    /// For each entry point, the point that calls its rule, and the tokens that end the text.
    pub entries: Vec<(Vec<Arm>, Set)>,
    /// For each diagram, the grammar's rule that it stands for.
    pub written: Vec<RuleId>,
}

/// The function that parses one rule.
#[derive(Debug)]
pub struct Routine {
    pub rule: RuleId,
    /// The routine starts at the first.
    pub points: Vec<Point>,
    /// With left recursion: the point at which a finished node either becomes the first child of another, or is
    /// returned.
    pub again: Option<usize>,
    /// Whether that first child waits for its label in the first slot.
    pub holds_first_child: bool,
}

/// A step of a routine at which the next token picks one of the arms.
#[derive(Clone, Debug, Default)]
pub struct Point {
    pub arms: Vec<Arm>,
    /// The ways to end the rule that a guard restricts to some tokens.
    pub exits: Vec<(Set, Finish)>,
    /// What happens on any other token.
    pub finish: Option<Finish>,
}

/// On one of `tokens`: takes a child, and goes on at the point `target`.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub tokens: Set,
    /// Whether the child may take a token that is not among them.
    pub is_gated: bool,
    /// The precedence level of the operator that it starts.
    pub level: Option<u32>,
    /// The labels that the held children turn out to have.
    pub released: Vec<LabelId>,
    pub step: Step,
    pub labelling: Labelling,
    pub target: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Takes the token, and reads the next one among `allowed`.
    Shift { token: TokenKind, allowed: Set },
    /// Takes only operators of levels below `bound`. One of `forbidden` after that is an error.
    Call { rule: RuleId, bound: Option<u32>, forbidden: Set },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Labelling {
    Known(LabelId),
    /// The alternatives that are still open disagree, so this slot holds the child until its label is known.
    Held(usize),
}

/// Ends the rule as this alternative, and gives the held children their labels.
#[derive(Clone, Debug, PartialEq)]
pub struct Finish {
    pub alternative: AlternativeId,
    pub released: Vec<LabelId>,
}
