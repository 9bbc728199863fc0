//! Asks the parser about a whole text. The writer sees one token at a time and one reading, so it cannot be sure of
//! guards that look further, of the guards of rival tokens, or of the skips that other readings allow.

use super::gaps::{Gaps, Step};
use super::text::Text;
use crate::Sentence;
use earley_gen_core::grammar::Id;
use earley_gen_core::syntax::Role;
use earley_runtime::__private::packed;
use earley_runtime::{Error, ErrorKind, TokenKind};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A text that takes more steps than these, and as many again for each hundred tokens, is given up for a shorter one.
const STEPS: usize = 1_000_000;

/// What must hold of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    /// It is a sentence, of the tokens that it was made from.
    Tokens,
    /// Also, the way that was walked is one of its readings.
    Way,
}

type Tokens = Vec<(TokenKind, Range<usize>)>;

/// What the parser has said of each text. In the search for one sentence, short ones come up again and again.
#[derive(Default)]
pub(super) struct Proofs(HashMap<(String, Tokens), Option<usize>>);

impl Proofs {
    /// The index of the first token that is not as it was meant. `sentence` is that of the finished `text`.
    pub fn first_fault(&mut self, sentence: &Sentence<'_>, text: &Text<'_>, claim: Claim) -> Option<usize> {
        let stages = sentence.grammar.__stages();
        if stages.context().is_none() && stages.grammar.standalone.is_none() {
            return None;
        }
        let shut = || first_shut(sentence, &text.steps, &text.gaps);
        if let Some(fault) = (claim == Claim::Way).then(shut).flatten() {
            return Some(fault);
        }
        let key = (sentence.text.clone(), sentence.tokens.clone());
        let misread = *self.0.entry(key).or_insert_with(|| first_misread(sentence));
        // Behind a gate that fails, the parser may go on for long by another reading.
        misread.map(|misread| shut().map_or(misread, |shut| shut.min(misread)))
    }
}

/// The index of the first token that the parser does not read as it was meant.
fn first_misread(sentence: &Sentence<'_>) -> Option<usize> {
    let Sentence { grammar, text, tokens } = sentence;
    let parser = grammar.parser().max_steps(STEPS.saturating_mul(1 + tokens.len() / 100));
    let at_error = |error: Error| Some(tokens.partition_point(|(_, span)| span.end <= error.span().start));
    if sentence.needs_own_lexer() {
        let error = parser.parse_tokens(text, sentence.tokens()).err();
        return error.filter(|error| error.kind() != ErrorKind::Ambiguous).and_then(at_error);
    }
    let read: HashSet<_> = match parser.parse(text) {
        Ok(tree) if !grammar.__stages().grammar.is_scannerless => {
            let mut read = tree.node().tokens().map(|token| (token.kind(), token.span()));
            let differs = sentence.tokens().position(|token| read.next() != Some(token));
            return differs.or(read.next().map(|_| tokens.len()));
        }
        Err(error) if error.kind() != ErrorKind::Ambiguous => return at_error(error),
        _ => match parser.forest(text) {
            Ok(forest) => {
                let choices = packed::productions(&forest).into_iter().flat_map(|it| it.alternatives);
                let leaves = choices.flat_map(|(_, parts)| parts).filter_map(|part| part.child);
                leaves.filter_map(|child| Some((child.kind()?, child.span()))).collect()
            }
            Err(error) => return at_error(error),
        },
    };
    tokens.iter().position(|token| !read.contains(token))
}

/// The index of the first token whose gate fails. The text may then be a sentence, but not by the way that was walked.
fn first_shut(sentence: &Sentence<'_>, steps: &[Step], gaps: &Gaps<'_>) -> Option<usize> {
    let (grammar, parser) = (sentence.grammar.__stages().grammar, sentence.grammar.parser());
    let refined = parser.__refined(&sentence.text, sentence.tokens()).ok()?;
    // Among given tokens, a guard does not see the line end that a layout token stands for.
    let is_shut = |(&step, refined): (&Step, TokenKind)| {
        grammar.tokens[step.token.index()].role != Role::Layout
            && gaps.is_doubtful(step)
            && !gaps.passes(step.gate, refined.0)
    };
    steps.iter().zip(refined).position(is_shut)
}
