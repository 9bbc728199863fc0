//! Compiles guards, flags and a rule's own skips away, so that the engines need little more than sets of tokens.
//!
//! Flags, and the skips that inlined rules inherit, become copies of rules. What depends on the text becomes part of
//! the next token: the lexer *refines* each token by the skips before it and by the outcome of the guards that can
//! stand before it. A gate is then a set of refined tokens, and lookahead sets tell guarded choices apart.
//!
//! In a set, the grammar's own tokens come first, then the skips, and then the refined tokens. A token that is not
//! refined passes every gate. Only recovery inserts such tokens.

mod copies;
mod decisions;
mod gaps;
mod matches;
mod predicates;
mod probes;
mod refine;
mod refined;

pub use copies::specialise;
pub use decisions::{Branch, Decision};
pub use gaps::{Gaps, with_gap_gates};
use probes::TestId;
pub use probes::{Probe, Subject, Tests};
pub use refined::{Context, Refined};
