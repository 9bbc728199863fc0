//! Everything that the runtime knows of a grammar.
//!
//! Generated code holds these as constants, and a grammar loaded at run time owns them. They are flat
//! columns of integers, because rustc is slow on big nested literals. A column named `x_lists` holds offsets:
//! list `i` runs from its entry `i` to its entry `i + 1`, in the columns that follow it.

mod automaton;
mod column;
mod context;
mod lexer;
mod names;
mod rules;
mod standalone;

pub use automaton::{Action, AutomatonTables, BLOCK, choice_flags, state_flags};
pub use column::{Column, Field, Narrow, Packed, Shared, Strings, Value};
pub use context::{ContextTables, DECISION, gap_kinds, line_starts, shortcuts, subjects, token_roles};
pub use lexer::{Instruction, LexerTables};
pub use names::{NameTables, token_shapes};
pub use rules::{RuleTables, rule_flags};
pub use standalone::{StandaloneTables, mode_changes, operations};

#[derive(Debug, Default)]
pub struct Tables {
    pub names: NameTables,
    pub lexer: LexerTables,
    /// If the grammar has guards that look at the text, layout or a rule's own skips.
    pub context: Option<Shared<ContextTables>>,
    pub rules: RuleTables,
    pub automaton: AutomatonTables,
    /// If the grammar has any `%error` or `%report`: the rules with those in them. `%error` is `NO_MATCH` there.
    pub lenient: Option<Shared<RuleTables>>,
    /// For a yacc grammar with conflicts: the same with the automaton that makes yacc's choices. It reads a text first.
    pub resolved: Option<Shared<Tables>>,
    /// If that grammar has an `%error`: the same once more with it in the rules, for the tokens of a mended text.
    pub resolved_lenient: Option<Shared<Tables>>,
    /// In generated code: these same tables, for a tree that outlives its borrow of them.
    pub in_static: Option<fn() -> &'static Tables>,
}
