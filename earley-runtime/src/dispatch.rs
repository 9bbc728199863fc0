//! The choice of engine.

use crate::budget::Budget;
use crate::descent::{Descent, Step};
use crate::earley::{self, Mode, Outcome, Work};
use crate::error::Error;
use crate::forest::{Findings, Terms};
use crate::input::Input;
use crate::lexer::text_start;
use crate::tables::Tables;
use crate::tree::{Buffers, Builder, Entry};
use alloc::vec::Vec;

impl Input<'_> {
    /// `None` if the text is no sentence.
    pub fn attempt(&self, buffers: Buffers) -> Result<Option<Vec<Entry>>, Error> {
        let (step, tree) = self.descend(self.builder(buffers));
        match step {
            Some(()) => Ok(Some(tree.entries)),
            None => self.earley(tree, Mode::StackAndChart, &mut Work::default(), None),
        }
    }

    /// On failure the builder comes back empty, for the Earley engine to use.
    pub fn descend(&self, tree: Builder) -> (Step, Builder) {
        // Recursive descent counts nothing.
        let descend =
            self.program.code.descents.get(self.entry as usize).filter(|_| self.budget == Budget::ENDLESS);
        let Some(descend) = descend.filter(|_| !self.lexer.has_given_tokens() || self.has_externs()) else {
            return (None, tree);
        };
        let mut descent = Descent { lexer: self.lexer.clone(), tree };
        let step = descend(&mut descent);
        if step.is_none() {
            descent.tree.entries.clear();
            descent.tree.last_end = text_start(self.lexer.text);
        }
        (step, descent.tree)
    }

    /// Only then does the generated scanner look for given tokens.
    fn has_externs(&self) -> bool {
        self.program.tables.lexer.extern_count > 0
    }

    /// One reading of a sentence, however many it has.
    pub fn any_reading(&self) -> Result<Vec<Entry>, Error> {
        let (tree, mut findings) = (self.builder(Buffers::default()), Findings::default());
        let entries = self.earley(tree, Mode::StackAndChart, &mut Work::default(), Some(&mut findings))?;
        Ok(entries.expect("it is a sentence"))
    }

    /// `findings` is as for a pick.
    pub fn earley(
        &self,
        tree: Builder,
        mode: Mode,
        work: &mut Work,
        findings: Option<&mut Findings>,
    ) -> Result<Option<Vec<Entry>>, Error> {
        let Tables { names, rules, .. } = &self.program.tables;
        match earley::run(self, tree, mode, work)? {
            Outcome::Tree(entries) => Ok(Some(entries)),
            Outcome::Forest(graph) => {
                graph.pick(self.lexer.text, Terms { names, rules, budget: self.budget }, findings).map(Some)
            }
            Outcome::Rejected => Ok(None),
        }
    }
}
