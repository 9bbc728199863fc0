//! The names of the algorithms.

use earley_gen_core::unknown_name::{UnknownName, find_named};
use std::fmt;

/// A way to parse. `Display` and `FromStr` use its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Earley's item sets: predict, scan and complete. It takes every grammar.
    Earley,
    /// A stack and the LL(1) table. It takes no left recursion and no conflict.
    Ll1,
    /// Top-down with backtracking. It takes no left recursion.
    TopDown,
    /// Top-down with a list of all live predictions. It takes no left recursion.
    LinkedList,
    /// Bottom-up with backtracking. It takes no empty rules and no cycles.
    ShiftReduce,
    /// Eager left-corner parsing with backtracking. It takes no cycles and no hidden left recursion.
    LeftCorner,
    /// From each alternative's `^` mark outwards, with backtracking. It takes no empty rules and no cycles.
    HeadCorner(WordOrder),
    /// A bottom-up chart with an agenda. It takes every grammar.
    Chart,
    /// The table of Cocke, Younger and Kasami. It takes every grammar.
    Cyk,
}

/// Where the head-corner parser looks for the other symbols of an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WordOrder {
    /// Where they are written.
    Fixed,
    /// On either side of the head, in any order. This accepts more than the grammar's sentences.
    Free,
}

impl Algorithm {
    /// Every algorithm, with fixed word order.
    pub const ALL: &[Self] = &[
        Self::Earley,
        Self::Ll1,
        Self::TopDown,
        Self::LinkedList,
        Self::ShiftReduce,
        Self::LeftCorner,
        Self::HeadCorner(WordOrder::Fixed),
        Self::Chart,
        Self::Cyk,
    ];

    /// What the command calls it, such as `left-corner`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Earley => "earley",
            Self::Ll1 => "ll1",
            Self::TopDown => "top-down",
            Self::LinkedList => "linked-list",
            Self::ShiftReduce => "shift-reduce",
            Self::LeftCorner => "left-corner",
            Self::HeadCorner(_) => "head-corner",
            Self::Chart => "chart",
            Self::Cyk => "cyk",
        }
    }

    /// After how many steps it gives up by default. Those that can take exponential time get fewer.
    pub fn max_steps(self) -> usize {
        match self {
            Self::Earley | Self::Ll1 | Self::Chart | Self::Cyk => 5_000_000,
            _ => 1_000_000,
        }
    }

    pub(crate) fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Earley => &["set", "item", "from", "by"],
            Self::Ll1 | Self::TopDown | Self::ShiftReduce | Self::LeftCorner => &["action", "stack", "input"],
            Self::LinkedList => &["action", "owes", "input", "list"],
            Self::HeadCorner(_) => &["action", "goals", "found"],
            Self::Chart => &["span", "edge", "by"],
            Self::Cyk => &["span", "text", "found", "by"],
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl std::str::FromStr for Algorithm {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_named(Self::ALL, name)
    }
}
