//! Every short text that tells something about a grammar.

use crate::model::{Grammar, Token};
use crate::random::{self, Random};
use earley_runtime::Parser;

/// Of each length, only so many prefixes are extended. That is all of them up to three tokens, if the grammar has four.
const MOST_PREFIXES: usize = 16;

/// The texts of up to `length` literals that are a prefix of a sentence but for their last, and some random ones.
pub fn texts(model: &Grammar, parser: Parser<'_>, seed: u64, length: usize) -> Vec<String> {
    let literal = |token: &Token| if let Token::Literal(text) = token { Some(*text) } else { None };
    let literals: Vec<&str> = model.tokens.iter().filter_map(literal).collect();
    let (mut texts, mut prefixes, mut random) = (vec![String::new()], vec![String::new()], Random(seed));
    for _ in 0..length {
        let longer =
            prefixes.iter().flat_map(|prefix| literals.iter().map(move |last| format!("{prefix}{last}")));
        prefixes = longer.collect();
        texts.extend(prefixes.iter().cloned());
        prefixes.retain(|text| parser.forest(text).err().is_none_or(|error| error.span().is_empty()));
        while prefixes.len() > MOST_PREFIXES {
            prefixes.swap_remove(random.below(prefixes.len()));
        }
    }
    texts.extend((0..12).map(|_| random::text(model, &mut random, 8)));
    texts
}
