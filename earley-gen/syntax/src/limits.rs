//! Bounds on a grammar's size, so that a refusal comes quickly and nothing overflows. `docs/limits.md` lists them.

use crate::fault::Fault;
use crate::source::Span;

/// Bytes in a grammar's files together.
pub const FILE_BYTES: usize = 1 << 25;
pub const FILES: usize = 1_000;
pub const IMPORTED_YACC_FILES: usize = 20;
/// Bytes that writing fragments out adds to one pattern, and to all patterns and fragments.
pub const FRAGMENT_BYTES: usize = 100_000;
pub const ALL_FRAGMENT_BYTES: usize = 1_000_000;
/// Groups and template arguments inside one another, after templates are expanded; also in a pattern.
pub const NESTING: usize = 100;
/// How deeply instances of templates may use other templates.
pub const TEMPLATE_DEPTH: usize = 100;
pub const TEMPLATE_INSTANCES: usize = 10_000;
/// Items in all rules, after templates and counted repetitions are expanded.
pub const ITEMS: usize = 1_000_000;
pub const FLAGS: usize = 64;
/// Copies of rules for the flags and the skips that they are used with.
pub const RULE_COPIES: usize = 10_000;
/// Different sets of skips, the general one included.
pub const SKIP_SETS: usize = 32;
/// Tokens and conditions in one guard, with its inlined rules written out and its choices multiplied out.
pub const GUARD_SIZE: usize = 1_000;
/// Outcomes that the guards tell apart, over all tokens that they can stand before.
pub const GUARD_OUTCOMES: usize = 20_000;
/// Of those, the outcomes that ANTLR's predicates add. Further predicates are taken to hold.
pub const PREDICATE_OUTCOMES: usize = 4_000;
/// Edges in all transition diagrams.
pub const EDGES: usize = 4_000_000;
/// States that making one rule deterministic may add.
pub const RULE_STATES: usize = 20_000;
/// States of the lexer, beyond one for each character of a literal or a pattern.
pub const LEXER_STATES: usize = 20_000;
/// States of the lexer times its classes of characters.
pub const LEXER_CELLS: usize = 1 << 25;
/// Paths through the rules of a standalone lexer at once, beyond the most that a state of its automaton has.
pub const LEXER_PATHS: usize = 2_000;
/// NFA steps of all patterns, after counted repetitions are expanded, beyond two for each of their characters.
pub const PATTERN_SIZE: usize = 100_000;
/// Bytes in the different FIRST and FOLLOW sets, at one bit for each token.
pub const SET_BYTES: usize = 250_000_000;
/// Diagnostics with one code that are reported.
pub const DIAGNOSTICS: usize = 1_000;
/// Rules and named alternatives, which each become a type of generated code.
pub const GENERATED_TYPES: usize = 20_000;
/// Numbers in the tables of generated code.
pub const GENERATED_NUMBERS: usize = 3_000_000;
/// Nodes in the smallest tree that a rule has for no text.
pub const EMPTY_TREE: usize = 1_000_000;
/// States of the automaton for one `A - B` in EBNF.
pub const DIFFERENCE_STATES: usize = 2_000;
/// Steps of all the patterns that an EBNF file's rules become, and of all their parts.
pub const IMPORTED_PATTERNS: usize = 2_000_000;
/// Steps of turning an ABNF grammar over octets into one over characters.
pub const OCTET_STEPS: usize = 2_000_000;

/// A limit that was passed, and what passed it.
pub struct Passed {
    pub what: &'static str,
    pub limit: usize,
}

pub fn check(what: &'static str, size: usize, limit: usize) -> Result<(), Passed> {
    if size > limit { Err(Passed { what, limit }) } else { Ok(()) }
}

/// As [`check`], where the place is known.
pub(crate) fn check_at(what: &str, size: usize, limit: usize, span: Span) -> Result<(), Box<Fault>> {
    if size > limit { Err(Box::new(Fault::limit(span, what, limit))) } else { Ok(()) }
}

impl Passed {
    pub fn at(&self, span: impl Into<Option<Span>>) -> Fault {
        Fault::limit(span, self.what, self.limit)
    }
}
