//! What the stages of the pipeline leave behind, for all that comes after them.

use crate::analysis::{self, Lookahead, RuleSets};
use crate::context::Context;
use crate::diagram::Diagrams;
use crate::grammar;
use crate::source::Source;
use crate::tables::lexer::Automaton;
use earley_runtime::__private::Program;

/// The diagrams as written, once guards, flags and skips are compiled into them.
pub struct Gated {
    /// `None` if flags are all that the grammar has.
    pub context: Option<Context>,
    /// With copies of rules, and gates that are sets of refined tokens. Precedence is not spelled out.
    pub diagrams: Diagrams,
    /// Only with a rule's own skips.
    pub without_gaps: Option<Diagrams>,
    pub sets: Lookahead,
}

/// The results of the stages, for the checks, `earley-tools`, `earley-classic` and the command.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Stages<'g> {
    pub source: &'g Source,
    pub grammar: &'g grammar::Grammar,
    pub written: &'g Diagrams,
    /// The same, with labels lifted off the copies of inlined rules.
    pub lifted: &'g Diagrams,
    pub sets: &'g Lookahead,
    pub gated: Option<&'g Gated>,
    pub lexer: &'g Automaton,
    pub program: &'g Program,
}

impl Gated {
    /// The diagrams before the gaps have their gates, which is what precedence starts from.
    pub fn without_gaps(&self) -> &Diagrams {
        self.without_gaps.as_ref().unwrap_or(&self.diagrams)
    }

    /// The token as written, for a member of one of the sets.
    pub fn base(&self, member: u32) -> u32 {
        self.context.as_ref().map_or(member, |context| context.base(member).0)
    }
}

impl<'g> Stages<'g> {
    /// The diagrams that recursive descent is planned on, and their sets. Conflicts are sets of that pool.
    pub fn for_descent(self) -> (&'g Diagrams, &'g Lookahead) {
        self.gated.map_or((self.written, self.sets), |gated| (&gated.diagrams, &gated.sets))
    }

    pub fn is_ll1_as_written(self) -> bool {
        let (diagrams, sets) = self.for_descent();
        analysis::is_ll1_as_written(diagrams, &mut sets.clone())
    }

    pub fn context(self) -> Option<&'g Context> {
        self.gated?.context.as_ref()
    }
}

/// The rules of a grammar, perhaps one with errors, before any lexer or automaton is made.
pub struct Draft {
    pub grammar: grammar::Grammar,
    pub written: Diagrams,
    pub sets: Lookahead,
}

impl Draft {
    /// Whether guards, flags or skips may make the sets of the whole grammar smaller than these.
    pub fn has_gates(&self) -> bool {
        self.grammar.has_context()
    }

    /// As `Grammar::sets`, but guards take no token out.
    pub fn sets(&self) -> Vec<RuleSets<'_>> {
        analysis::rule_sets(&self.grammar, &self.written, &self.sets, None)
    }
}
