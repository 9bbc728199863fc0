//! The sentences of a grammar that a finite automaton accepts too.
//!
//! ```
//! use earley_gen::Grammar;
//! use earley_tools::intersect::{Automaton, Intersection};
//!
//! let grammar = Grammar::new(r#"E = E "+" E | "int" | "(" E ")";"#)?;
//! let automaton = Automaton::from_pattern(&grammar, r#""(" . . . ")""#)?;
//! let both = Intersection::new(&grammar, &automaton)?;
//! assert_eq!(both.count()?.to_u64(), Some(2));
//!
//! let sentences = both.shortest_sentences(10)?;
//! assert!(sentences.iter().any(|sentence| sentence.text() == "( int + int )"));
//! assert!(Grammar::new(&both.to_notation()?)?.parser().parse("((int))").is_ok());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod count;
mod deterministic;
mod links;
mod pattern;
mod product;
mod ropes;
mod rules;
mod words;

use crate::additions::{demand_own_tokens, demand_plain};
use crate::faults::refusal;
use crate::{Sentence, expanded};
pub use automaton::{Automaton, Step};
use earley_gen::{Error, Grammar};
use earley_gen_core::diagram::Diagrams;
use earley_gen_core::fault::Faults;
use earley_gen_core::grammar::Id;
use earley_gen_core::syntax::Terminal;
use earley_runtime::TokenKind;
use earley_runtime::forest::Count;
use product::Product;
use std::fmt;

/// What a grammar and an automaton have in common. Each sentence keeps the readings that the grammar gives it,
/// however many paths the automaton has for it.
pub struct Intersection<'g> {
    grammar: &'g Grammar,
    diagrams: Diagrams,
    product: Product,
}

impl<'g> Intersection<'g> {
    /// Starts from the grammar's first entry point.
    ///
    /// # Errors
    /// If the grammar has guards, flags, a rule's own skips or layout, or if the automaton or the intersection passes a
    /// limit.
    pub fn new(grammar: &'g Grammar, automaton: &Automaton) -> Result<Self, Error> {
        demand_plain(grammar, "intersect")?;
        let automaton = deterministic::states(automaton).map_err(|limit| {
            let help =
                "after a loop over any token, each further `.` can double the states; name more tokens";
            refusal(grammar, limit.at(None).help(help))
        })?;
        let written = grammar.__stages().grammar;
        let diagrams = expanded::diagrams(grammar)
            .deterministic(written, &mut Faults::default())
            .expect("it was within the limits when the grammar was loaded");
        let product = Product::new(&diagrams, written.token_count, &automaton).map_err(|limit| {
            refusal(grammar, limit.at(None).help("use a shorter pattern, or one with fewer gaps"))
        })?;
        Ok(Self { grammar, diagrams, product })
    }

    /// Whether no sentence matches.
    pub fn is_empty(&self) -> bool {
        self.product.links.is_empty()
    }

    /// How many trees all the sentences have together.
    ///
    /// # Errors
    /// If the number is finite, but passes the limit on its digits.
    pub fn count(&self) -> Result<Count, Error> {
        count::trees(&self.product).map_err(|limit| refusal(self.grammar, limit.at(None)))
    }

    /// Up to `most` different sentences, shortest first. Those of one length come in the same order on every run.
    ///
    /// # Errors
    /// If one of them is longer than the limit, or there are too many to list.
    pub fn shortest_sentences(&self, most: usize) -> Result<Vec<Sentence<'g>>, Error> {
        let words =
            words::shortest(&self.product, most).map_err(|limit| refusal(self.grammar, limit.at(None)))?;
        Ok(words.into_iter().map(|word| self.sentence(word)).collect())
    }

    /// The intersection as an `.earley` file, in which each rule is part of some sentence. If it is empty, this is
    /// only a comment, since a grammar must have a sentence.
    ///
    /// # Errors
    /// If it passes the limits of a grammar, or if the grammar has the lexer of ANTLR or lex.
    pub fn to_notation(&self) -> Result<String, Error> {
        if self.is_empty() {
            return Ok("// No sentence matches.\n".to_owned());
        }
        demand_own_tokens(self.grammar, "intersect")?;
        rules::write(self.grammar.__stages(), &self.diagrams, &self.product).map_err(|limit| {
            refusal(self.grammar, limit.at(None).note("its count and its sentences can still be had"))
        })
    }

    fn sentence(&self, word: Vec<TokenKind>) -> Sentence<'g> {
        let (mut text, mut tokens) = (String::new(), Vec::with_capacity(word.len()));
        for kind in word {
            let token = &self.grammar.__stages().grammar.tokens[kind.index()];
            text.extend((!tokens.is_empty()).then_some(' '));
            let start = text.len();
            text += match (&token.terminal, &token.closer) {
                (Some(Terminal::Literal(literal, _)), None) => literal,
                _ => &token.spelling,
            };
            tokens.push((kind, start..text.len()));
        }
        Sentence { grammar: self.grammar, text, tokens }
    }
}

impl fmt::Debug for Intersection<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Intersection").field("is_empty", &self.is_empty()).finish_non_exhaustive()
    }
}
