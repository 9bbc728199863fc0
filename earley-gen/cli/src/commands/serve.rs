//! `earley serve`: a language server for the grammar's language.

use crate::budget::BudgetArguments;
use crate::grammar::GrammarArguments;
use crate::output::{Failure, Outcome, Output, Status};
use earley_gen::Grammar;
use earley_runtime::Parser;
use earley_server::__private::{Ending, Source, serve_reloading};
use std::io::{self, ErrorKind};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley serve calc.earley
  earley serve JSON.g4 --roles editor/json.roles")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    budget: BudgetArguments,
    /// The lines that give an outline and colours. The default is the grammar's file with the extension .roles
    #[arg(long, value_name = "FILE")]
    roles: Option<PathBuf>,
    /// Changes nothing. Some editors pass it to every server
    #[arg(long)]
    stdio: bool,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let grammar = arguments.grammar.path();
    // A pipe could be read only once.
    let mut watched = grammar.exists().then_some(grammar).into_iter().chain(arguments.roles.as_deref());
    if let Some(path) = watched.find(|path| !path.is_file()) {
        return Err(Failure::Other(format!("`{}` is not a file", path.display())));
    }
    let roles = arguments.roles.clone().unwrap_or_else(|| grammar.with_extension("roles"));
    conclude(serve_reloading(arguments, &roles)?, output)
}

/// Turns the end of a connection into the command's.
pub fn conclude(ending: io::Result<Ending>, output: &mut Output) -> Outcome {
    match ending {
        Ok(Ending::Orderly) => {}
        Ok(Ending::Abrupt) => output.status = Status::Rejected,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {}
        Err(error) => return Err(Failure::Other(format!("the connection to the editor failed: {error}"))),
    }
    Ok(())
}

impl Source for Arguments {
    type Grammar = Grammar;
    type Error = earley_gen::Error;

    fn files(&self) -> Vec<PathBuf> {
        self.grammar.builder().files()
    }

    fn load(&self) -> Result<Grammar, Self::Error> {
        self.grammar.builder().spell_externs().load()
    }

    fn parser<'g>(&self, grammar: &'g Grammar) -> Parser<'g> {
        self.budget.apply(grammar.parser())
    }
}
