//! The textbook parsing algorithms, written to be read and watched. For speed, use [`Grammar::parser`].
//!
//! Each gives a tree in the grammar as written, and a trace of its steps.
//!
//! ```
//! use earley_classic::{Algorithm, Parser};
//!
//! let grammar = earley_gen::Grammar::new(r#"S = "a" S "b" | "c";"#)?;
//! let parser = Parser::new(&grammar, Algorithm::ShiftReduce)?;
//! let trace = parser.trace("acb");
//! assert_eq!(trace.tree?.to_string(), r#"(S "a" (S "c") "b")"#);
//! assert_eq!((trace.steps, trace.max_stack), (5, Some(3)));
//! assert_eq!(trace.tables[0].rows[0], ["1", r#"shift "a""#, r#""a""#, "c b"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod algorithms;
mod backtrack;
mod input;
mod item;
mod links;
mod refusal;
mod rules;
mod run;
mod stack;
mod tree;

use earley_gen::Grammar;
use earley_runtime::{Error, ErrorKind};
use input::Input;
use rules::Rules;
use run::Run;

pub use algorithm::{Algorithm, WordOrder};
pub use run::Table;
pub use tree::{Event, Tree};

/// The limit on steps is reached.
struct Exhausted;

/// One algorithm, made ready for the first start rule of one grammar.
pub struct Parser<'g> {
    grammar: &'g Grammar,
    algorithm: Algorithm,
    rules: Rules,
    max_steps: usize,
}

/// What an algorithm made of a text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace<'a> {
    /// The first reading that it found. At the limit on steps the error is of the kind [`ErrorKind::Limit`].
    pub tree: Result<Tree<'a>, Error>,
    /// How many steps it took, those that led nowhere included.
    pub steps: usize,
    /// The deepest stack on the path that succeeds, if the algorithm has a stack and there is such a path.
    pub max_stack: Option<usize>,
    /// For [`Algorithm::LinkedList`], the most predictions that were alive after a token.
    pub max_list: Option<usize>,
    /// The steps, and for CYK on a short text its triangle. [`Parser::parse`] leaves this empty.
    pub tables: Vec<Table>,
}

impl<'g> Parser<'g> {
    /// Makes `algorithm` ready for `grammar`.
    ///
    /// # Errors
    /// If the algorithm cannot take the grammar. The error says why, and names the pass that helps. None takes
    /// guards, flags, a rule's own skips or layout.
    pub fn new(grammar: &'g Grammar, algorithm: Algorithm) -> Result<Self, earley_gen::Error> {
        earley_tools::bnf::demand_plain(grammar, "trace")?;
        let rules = Rules::new(grammar, algorithm)?;
        refusal::check(grammar, &rules, algorithm)?;
        Ok(Self { grammar, algorithm, rules, max_steps: algorithm.max_steps() })
    }

    /// Gives up after so many steps, and not after [`Algorithm::max_steps`].
    #[must_use]
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Parses `text`, and only counts the steps.
    pub fn parse<'a>(&'a self, text: &'a str) -> Trace<'a> {
        self.run(text, Vec::new())
    }

    /// Parses `text`, and writes the steps down.
    pub fn trace<'a>(&'a self, text: &'a str) -> Trace<'a> {
        let columns = ["step"].iter().chain(self.algorithm.columns()).map(ToString::to_string).collect();
        self.run(text, vec![Table { columns, rows: Vec::new(), omitted: 0 }])
    }

    fn run<'a>(&'a self, text: &'a str, tables: Vec<Table>) -> Trace<'a> {
        let (tokens, fault) = input::tokens(self.grammar, text);
        let input = Input { rules: &self.rules, text, tokens: &tokens };
        let mut run = Run { max_steps: self.max_steps, tables, ..Run::default() };
        let found = self.algorithm.parse(input, &mut run);
        let written = |root| Tree::new(self, text, &tokens, &run.nodes, root);
        let tree = match found.and_then(|root| root.map(written).transpose()) {
            Ok(Some(tree)) => Ok(tree),
            Ok(None) => Err(self.rejection(input, fault)),
            Err(Exhausted) => {
                let message = format!("`{}` stops at the limit of {} steps", self.algorithm, self.max_steps);
                Err(Error::__new(ErrorKind::Limit, text, 0..0, message))
            }
        };
        let Run { steps, max_stack, max_list, tables, .. } = run;
        Trace { max_stack: max_stack.filter(|_| tree.is_ok()), tree, steps, max_list, tables }
    }

    /// The error of the main engine is used, since it has the right span. With free word order only its lexer
    /// applies.
    fn rejection(&self, input: Input<'_>, fault: Option<Error>) -> Error {
        let is_free = self.algorithm == Algorithm::HeadCorner(WordOrder::Free);
        let fault = if is_free { self.grammar.parser().lex(input.text).err() } else { fault };
        let message = format!("`{}` finds no reading", self.algorithm);
        fault.unwrap_or_else(|| Error::__new(ErrorKind::Unexpected, input.text, 0..input.text.len(), message))
    }
}

impl std::fmt::Debug for Parser<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Parser").field("algorithm", &self.algorithm).finish_non_exhaustive()
    }
}
