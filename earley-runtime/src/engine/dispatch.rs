//! The choice of engine.

use super::Input;
use crate::budget::{Budget, Work};
use crate::descent::{Descent, Step};
use crate::earley;
use crate::error::Error;
use crate::forest::{Findings, Graph, Terms};
use crate::tables::Tables;
use crate::tree::{Buffers, Builder, Entry};
use alloc::vec::Vec;

pub(crate) enum Attempt {
    Tree(Vec<Entry>),
    /// The text is no sentence. These are the tokens that were taken, or some first ones of them, with the nodes that
    /// were finished.
    Stopped(Vec<Entry>),
}

impl Input<'_> {
    /// `findings` is as for a pick.
    pub fn attempt(&self, buffers: Buffers, findings: Option<&mut Findings>) -> Result<Attempt, Error> {
        let (step, tree) = self.descend(self.builder(buffers));
        match step {
            Some(()) => Ok(Attempt::Tree(tree.entries)),
            None => Ok(match self.by_chart(&mut Work::default(), findings)? {
                Attempt::Stopped(_) => Attempt::Stopped(tree.entries),
                tree => tree,
            }),
        }
    }

    /// The tree with the nodes of inlined rules, or `None` if it takes the chart to tell that there is no other reading.
    pub fn sole_reading(&self) -> Result<Option<Attempt>, Error> {
        let flags = &self.program.tables.rules.rule_flags;
        let has_inlined = flags.iter().any(|flags| flags & crate::tables::rule_flags::INLINED != 0);
        let (step, tree) = self.descend(self.builder(Buffers::default()));
        Ok(step.filter(|()| !has_inlined).map(|()| Attempt::Tree(tree.entries)))
    }

    pub fn descend(&self, tree: Builder) -> (Step, Builder) {
        // Recursive descent counts nothing.
        let descend =
            self.program.code.descents.get(self.entry as usize).filter(|_| self.budget == Budget::ENDLESS);
        let Some(descend) = descend.filter(|_| !self.lexer.has_given_tokens() || self.has_externs()) else {
            return (None, tree);
        };
        let mut descent = Descent { lexer: self.lexer.clone(), tree };
        (descend(&mut descent), descent.tree)
    }

    /// Only then does the generated scanner look for given tokens.
    fn has_externs(&self) -> bool {
        self.program.tables.lexer.extern_count > 0
    }

    /// Picks from the forest of the whole text.
    pub fn by_chart(&self, work: &mut Work, findings: Option<&mut Findings>) -> Result<Attempt, Error> {
        let Tables { names, rules, .. } = &self.program.tables;
        let Some(graph) = self.chart(work)? else { return Ok(Attempt::Stopped(Vec::new())) };
        graph.pick(self.lexer.text, Terms { names, rules, budget: self.budget }, findings).map(Attempt::Tree)
    }

    /// The unfinished forest, unless the text is no sentence.
    pub fn chart(&self, work: &mut Work) -> Result<Option<Graph>, Error> {
        let scan = self.program.code.scan.filter(|_| !self.lexer.has_given_tokens());
        earley::run(&self.program.tables, self.entry, self.lexer.clone(), scan, self.budget, work)
    }
}
