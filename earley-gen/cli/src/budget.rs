//! The arguments that bound what one input may take.

use earley_runtime::Parser;

#[derive(clap::Args)]
pub struct BudgetArguments {
    /// Rejects an input that takes more steps than these
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
    /// Rejects an input whose chart, forest and tree take more bytes than these
    #[arg(long, value_name = "BYTES")]
    max_memory: Option<usize>,
}

impl BudgetArguments {
    pub fn apply<'g>(&self, parser: Parser<'g>) -> Parser<'g> {
        let parser = self.max_steps.into_iter().fold(parser, Parser::max_steps);
        self.max_memory.into_iter().fold(parser, Parser::max_memory)
    }
}
