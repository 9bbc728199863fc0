//! What generated code tells of its types: their names, and how to find their text again.

use crate::base::ids::TokenKind;
use crate::engine::Program;

#[derive(Debug)]
pub struct Struct {
    pub name: &'static str,
    /// The span is the last, and an `order` stands just before it.
    pub field_names: &'static [&'static str],
    /// None for the struct of a variant.
    pub rule: Option<u32>,
    /// Which of the grammar's sets of skips applies between its children.
    pub skips: u32,
    /// The token of each field that holds just one kind.
    pub tokens: &'static [(u32, TokenKind)],
    pub steps: &'static [Step],
    /// What each variant of its `order` stands for.
    pub listed: &'static [Slot],
    /// What must stand between two neighbours. None is the node's edge.
    pub gaps: &'static [(Option<Slot>, Option<Slot>, Gap)],
}

impl Struct {
    pub const PLAIN: Self = Self {
        name: "",
        field_names: &[],
        rule: None,
        skips: 0,
        tokens: &[],
        steps: &[],
        listed: &[],
        gaps: &[],
    };
}

#[derive(Debug)]
pub struct Enum {
    pub name: &'static str,
    pub variant_names: &'static [&'static str],
    /// None for the enum of a field.
    pub rule: Option<u32>,
    /// The token of each variant that is just one, in order.
    pub tokens: &'static [(u32, TokenKind)],
}

/// Where a child comes from: the next value of a field, or the grammar alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Field(u32),
    Literal(TokenKind),
    /// A literal at the end of a list that it also separates.
    Trailing(TokenKind),
}

/// A step of listing a node's children.
#[derive(Debug)]
pub enum Step {
    Child(Slot),
    /// The first branch whose test holds, or else the last steps.
    Choose(&'static [(Test, &'static [Step])], &'static [Step]),
    While(Test, &'static [Step]),
    Times(u32, &'static [Step]),
    /// All that the `order` lists.
    Listed,
}

#[derive(Debug)]
pub enum Test {
    /// These fields together have more values left than this.
    More(&'static [u32], u32),
    /// The `order` goes on with one of these.
    Next(&'static [Slot]),
}

/// What guards and an inlined rule's own skips ask of the text between two tokens. Of two demands, the later wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    #[default]
    Any,
    Nothing,
    Blank,
    Newline,
}

#[derive(Debug)]
pub struct Language {
    pub program: &'static Program,
    /// For each token, its text if it is a literal.
    pub literals: &'static [&'static str],
    /// For each rule with levels of precedence, in order.
    pub operands: &'static [Operands],
}

#[derive(Debug)]
pub struct Operands {
    pub rule: u32,
    /// The tokens that make an operand of any node of the rule.
    pub brackets: [TokenKind; 2],
    pub operators: &'static [Operator],
}

/// An alternative of a rule with levels.
#[derive(Debug)]
pub struct Operator {
    pub level: u32,
    /// Whether it can be open on the left, and on the right.
    pub opens: [bool; 2],
    /// Whether its first operand may be of its own level, and its last.
    pub chains: [bool; 2],
    /// The fewest children that it can have, and the most.
    pub children: [u32; 2],
    pub tokens: &'static [TokenKind],
    pub rules: &'static [u32],
    pub form: OperatorForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorForm {
    Plain,
    /// It is another rule, which holds the operands.
    Helper,
    /// It is a list of operands.
    List,
}
