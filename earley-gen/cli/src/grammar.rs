//! The arguments that name a grammar and say how to read it.

use earley_gen::{Builder, Notation};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct GrammarArguments {
    /// The grammar file
    grammar: PathBuf,
    #[command(flatten)]
    reading: ReadingArguments,
}

#[derive(clap::Args)]
pub struct ReadingArguments {
    /// Reads it as earley, abnf, ebnf, yacc, nltk or antlr, whatever its extension says
    #[arg(long, alias = "notation", value_name = "NOTATION")]
    from: Option<Notation>,
    /// Also reads this file: rules to borrow, a lex file for yacc, or a part of an ANTLR grammar
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Starts from this rule. Each further one is an entry point too
    #[arg(long, value_name = "RULE")]
    start: Vec<String>,
    /// Also skips text that matches this pattern
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    skip: Vec<String>,
    /// Lets every literal match in any case
    #[arg(long)]
    ignore_case: bool,
    /// Takes the values of an ABNF grammar as the octets of UTF-8, not as characters
    #[arg(long)]
    octets: bool,
}

impl GrammarArguments {
    pub fn path(&self) -> &Path {
        &self.grammar
    }

    pub fn builder(&self) -> Builder {
        self.reading.builder(&self.grammar)
    }
}

impl ReadingArguments {
    pub fn builder(&self, grammar: &Path) -> Builder {
        let builder = self.from.into_iter().fold(Builder::new(grammar), Builder::notation);
        let builder = self.with.iter().fold(builder, Builder::with);
        let builder = self.start.iter().fold(builder, Builder::start);
        let builder = self.skip.iter().fold(builder, Builder::skip);
        let builder = if self.octets { builder.octets() } else { builder };
        if self.ignore_case { builder.ignore_case() } else { builder }
    }
}
