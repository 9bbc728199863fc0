//! Rewrites a grammar into another that has the same sentences.
//!
//! ```
//! use earley_tools::transform::{self, Pass};
//!
//! let grammar = earley_gen::Grammar::new(r#"E = E "+" "n" | "n";"#)?;
//! let rewritten = transform::apply(&grammar, &[Pass::LeftRecursion])?;
//! assert_eq!(rewritten.to_string(), "E = \"n\" E';\nE' = \"+\" \"n\" E' | %empty;\n");
//! # Ok::<(), earley_gen::Error>(())
//! ```

mod chain;
mod cnf;
mod empty;
mod factor;
mod file;
mod left_recursion;
mod unhide;
mod useless;
mod work;

use crate::bnf::{self, Alternative, Bnf, Spent, Style};
use earley_gen::{Error, Grammar};
use earley_gen_core::fault::Fault;
use earley_gen_core::limits::ITEMS;
use earley_gen_core::unknown_name::{UnknownName, find_named};
use earley_runtime::__private::MAX_KINDS;
use std::fmt;
use work::Work;

/// One way to rewrite a grammar. `Display` and `FromStr` use its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// Removes the rules that derive no text, and then those that no start rule leads to.
    Useless,
    /// Removes empty alternatives. A start rule keeps one if it needs it, and then no rule uses it.
    Empty,
    /// Removes the alternatives that are one rule and nothing else.
    Chain,
    /// Removes left recursion: direct, indirect, and hidden behind what can be empty.
    LeftRecursion,
    /// Leaves no two alternatives of a rule that begin with the same symbol.
    Factor,
    /// Gives Chomsky normal form: each alternative is two rules or one token, or else empty as after
    /// [`Empty`](Self::Empty).
    Cnf,
}

/// A rewritten grammar. `Display` gives it as a `.earley` file.
#[derive(Clone, Debug)]
pub struct Rewritten {
    text: String,
    rules: Vec<Rule>,
    explanation: Vec<String>,
}

/// A rule of a [`Rewritten`] grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Its name in the file.
    pub name: String,
    /// The symbols of each alternative, spelled as in the file.
    pub alternatives: Vec<Vec<String>>,
}

/// Writes the grammar as plain BNF, and runs the passes on it in order.
///
/// # Errors
/// If the grammar has guards, flags, a rule's own skips or layout, or if the result would pass the limits on a
/// grammar's size.
pub fn apply(grammar: &Grammar, passes: &[Pass]) -> Result<Rewritten, Error> {
    bnf::demand_plain(grammar, "transform")?;
    crate::additions::demand_own_tokens(grammar, "transform")?;
    let too_large = |what: &str, limit| bnf::refusal(grammar, Fault::limit(None, what, limit));
    let mut work = Work::new(Bnf::new(grammar, Style::Predictive)?);
    for &pass in passes {
        work.run(pass)
            .map_err(|Spent| too_large(&format!("the number of items that `{pass}` makes"), ITEMS))?;
    }
    let Work { bnf, explanation, .. } = work;
    if bnf.alternatives().map(|(_, alternative)| alternative.size()).sum::<usize>() > ITEMS {
        return Err(too_large("the number of items in the result", ITEMS));
    }
    if bnf.alternatives().count() > MAX_KINDS - 2 {
        return Err(too_large("the number of alternatives in the result", MAX_KINDS - 2));
    }
    let spelled = |it: &Alternative| it.symbols.iter().map(|&symbol| bnf.name(symbol).to_owned()).collect();
    let rules = file::order(&bnf).into_iter().map(|rule| Rule {
        name: bnf[rule].name.clone(),
        alternatives: bnf[rule].alternatives.iter().map(spelled).collect(),
    });
    Ok(Rewritten { rules: rules.collect(), text: file::write(&bnf, grammar.__stages()), explanation })
}

impl Rewritten {
    /// The rules in the order of the file, the start rule first.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The working, line by line, for a person to read: the sets in each round, and what each pass changed.
    pub fn explanation(&self) -> &[String] {
        &self.explanation
    }
}

impl fmt::Display for Rewritten {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Pass {
    /// Every pass.
    pub const ALL: &[Self] =
        &[Self::Useless, Self::Empty, Self::Chain, Self::LeftRecursion, Self::Factor, Self::Cnf];

    /// What the command calls it, such as `left-recursion`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Useless => "useless",
            Self::Empty => "empty",
            Self::Chain => "chain",
            Self::LeftRecursion => "left-recursion",
            Self::Factor => "factor",
            Self::Cnf => "cnf",
        }
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl std::str::FromStr for Pass {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_named(Self::ALL, name)
    }
}
