//! Everything that the runtime knows of a grammar.
//!
//! Generated code holds these as constants, and a grammar loaded at run time owns them. They are flat
//! columns of integers, because rustc is slow on big nested literals. A column named `x_lists` holds offsets:
//! list `i` runs from its entry `i` to its entry `i + 1`, in the columns that follow it.

mod automaton;
mod column;
mod context;
mod fields;
mod lexer;
mod names;
mod rules;
mod standalone;

use crate::base::ids::TokenKind;
pub use automaton::{Action, AutomatonTables, BLOCK, choice_flags, state_flags};
pub use column::{Column, Narrow, Packed, Shared, Strings};
pub use context::{ContextTables, DECISION, gap_kinds, line_starts, shortcuts, subjects, token_roles};
pub use fields::{Field, Value};
pub use lexer::{DEAD, Instruction, LexerTables, START};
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

impl Tables {
    pub(crate) fn is_layout_token(&self, token: TokenKind) -> bool {
        self.context.as_ref().is_some_and(|context| context.is_layout_token(token))
    }

    /// The numbers under which a parser reads `token`: its refinements, or else its own.
    #[inline]
    pub(crate) fn forms_of(&self, token: TokenKind) -> core::ops::Range<u32> {
        match self.context.as_deref() {
            Some(context) if context.is_refined() => context.refinements(token),
            _ => token.0..token.0 + 1,
        }
    }
}
