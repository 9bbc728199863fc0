//! The arguments of the commands that parse each input with one grammar.

use crate::budget::BudgetArguments;
use crate::grammar::GrammarArguments;
use crate::input::{Input, InputArguments, OnRejection, Verdict};
use crate::output::{Outcome, Output};
use earley_gen::Grammar;
use earley_runtime::Parser;
use std::io::Write;

#[derive(clap::Args)]
pub struct ParsingArguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    budget: BudgetArguments,
}

impl ParsingArguments {
    pub fn load(&self) -> Outcome<Grammar> {
        Ok(self.grammar.builder().spell_externs().load()?)
    }

    /// As [`InputArguments::for_each`], with the parser of `grammar` under the budget.
    pub fn for_each(
        &self,
        grammar: &Grammar,
        output: &mut Output,
        on_rejection: OnRejection,
        process: impl Fn(Parser<'_>, Input<'_>, &mut dyn Write) -> Outcome<Verdict> + Sync,
    ) -> Outcome {
        let parser = self.budget.apply(grammar.parser());
        self.input.for_each(output, on_rejection, |input, out| process(parser, input, out))
    }
}
