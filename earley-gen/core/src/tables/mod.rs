//! Fills the runtime's tables. Their layout is described there.

mod automaton;
mod characters;
mod contests;
mod context;
mod floor;
mod gates;
mod grid;
mod layout;
pub mod lexer;
mod names;
mod order;
mod rules;
mod weights;

use crate::analysis::Lookahead;
use crate::automaton::Automaton;
use crate::context::Context;
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, TokenKind};
use earley_runtime::__private::{RuleTables, Shared, Tables};

/// What one set of tables is made from.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub grammar: &'a Grammar,
    pub written: &'a Diagrams,
    /// The written ones, after the later stages.
    pub diagrams: &'a Diagrams,
    pub lexer: &'a lexer::Automaton,
    pub context: Option<&'a Context>,
}

impl Inputs<'_> {
    /// How many different tokens a parser can get, refined ones included.
    fn token_kinds(self) -> u32 {
        self.context.map_or(self.grammar.token_count, Context::set_size) as u32
    }

    /// The token as written.
    fn base(self, member: u32) -> TokenKind {
        self.context.map_or(TokenKind(member), |context| context.base(member))
    }
}

/// Makes the automaton of some diagrams from their sets, unless it is too large.
type MakeAutomaton<'a> = &'a dyn Fn(&mut Lookahead) -> Option<Automaton>;

/// The diagrams must be deterministic, with precedence spelled out. `sets` are theirs.
pub(crate) fn build(inputs: Inputs<'_>, mut sets: Lookahead, automaton: MakeAutomaton<'_>) -> Tables {
    let mut pool = inputs.lexer.pool.clone();
    let context = inputs.context.map(|context| context::build(inputs, context, &mut sets, &mut pool));
    let lexer = inputs.lexer.tables(inputs.grammar, pool);
    let automaton = automaton(&mut sets).and_then(|it| automaton::build(inputs, &it, &mut sets));
    Tables {
        automaton: automaton.unwrap_or_default(),
        names: names::build(inputs.grammar, &lexer),
        lexer,
        context: context.map(|tables| Shared::Owned(Box::new(tables))),
        rules: rules::build(inputs, sets),
        ..Tables::default()
    }
}

/// The rules once more, for recovery, from the diagrams with mistakes.
pub(crate) fn lenient_rules(inputs: Inputs<'_>) -> Shared<RuleTables> {
    let sets = Lookahead::new(inputs.diagrams, inputs.grammar.set_size());
    Shared::Owned(Box::new(rules::build(inputs, sets)))
}

/// The flags that are set, as one word.
fn flag_word(flags: &[(u32, bool)]) -> u32 {
    flags.iter().fold(0, |word, &(flag, is_set)| if is_set { word | flag } else { word })
}
