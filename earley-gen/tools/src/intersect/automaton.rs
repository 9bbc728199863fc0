//! The finite automaton over tokens that a user builds, or gets from a pattern.

use earley_gen::{Error, Grammar};
use earley_runtime::TokenKind;

/// A finite automaton over a grammar's tokens. It may loop, and need not be deterministic.
///
/// States are any numbers, and 0 is the start. So the positions of a word lattice serve as they are:
///
/// ```
/// use earley_tools::intersect::{Automaton, Intersection, Step};
///
/// let grammar = earley_gen::Grammar::new(r#"s = "I" "scream" | "ice" "cream" "melts";"#)?;
/// let mut lattice = Automaton::new();
/// for (from, word, to) in [(0, "I", 2), (0, "ice", 3), (2, "scream", 7), (3, "cream", 7)] {
///     let token = grammar.parser().token(&format!("{word:?}")).unwrap();
///     lattice.add_edge(from, Step::Token(token), to);
/// }
/// lattice.accept(7);
/// let heard = Intersection::new(&grammar, &lattice)?.shortest_sentences(5)?;
/// assert_eq!(heard.iter().map(|it| it.text()).collect::<Vec<_>>(), ["I scream"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub(super) edges: Vec<(usize, Step, usize)>,
    pub(super) accepting: Vec<usize>,
}

/// What an edge of an [`Automaton`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// This token.
    Token(TokenKind),
    /// Any one token. From a state to itself, it is a gap of any length.
    Any,
    /// No token.
    Empty,
}

impl Automaton {
    /// One that accepts nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a regular expression over the grammar's tokens. It is written as a rule's right side is, with `.` for
    /// any one token: `"class" NAME "{" .* "}"`.
    ///
    /// # Errors
    /// With the span at which it is malformed, or names no token of the grammar.
    pub fn from_pattern(grammar: &Grammar, pattern: &str) -> Result<Self, Error> {
        super::pattern::read(grammar, pattern)
    }

    /// Lets `step` lead from one state to another.
    pub fn add_edge(&mut self, from: usize, step: Step, to: usize) -> &mut Self {
        self.edges.push((from, step, to));
        self
    }

    /// Lets a sentence end in this state.
    pub fn accept(&mut self, state: usize) -> &mut Self {
        self.accepting.push(state);
        self
    }
}
