//! Chomsky normal form. Alternatives are cut into pairs before the empty ones go, which keeps the result within the
//! square of the grammar's size (Lange and Leiß, To CNF or not to CNF?, 2009).

use super::work::Work;
use super::{chain, empty, useless};
use crate::bnf::{Alternative, Bnf, Id, RuleId, Spent, Symbol, TokenKind};
use earley_gen_core::import::convert::names::valid;
use std::collections::HashMap;

/// The name of a token's rule takes at most so many of its characters.
const NAME_LENGTH: usize = 20;

pub(super) fn convert(work: &mut Work) -> Result<(), Spent> {
    useless::remove(work);
    let count = work.bnf.rules.len();
    work.bnf.make_binary();
    work.note_rules("rules for pairs", work.bnf.ids().skip(count));
    work.run_and_clean(empty::remove)?;
    work.run_and_clean(chain::remove)?;
    let count = work.bnf.rules.len();
    wrap_tokens(&mut work.bnf);
    work.note_rules("rules for tokens", work.bnf.ids().skip(count));
    Ok(())
}

/// Each token in a pair gives way to a rule that is just that token.
fn wrap_tokens(bnf: &mut Bnf) {
    let mut wrappers: HashMap<TokenKind, RuleId> = HashMap::new();
    let last = bnf.ids().max_by_key(|&rule| bnf[rule].written);
    bnf.edit_alternatives(|bnf, rule, alternative| {
        let [left, right] = &mut alternative.symbols[..] else { return };
        for symbol in [left, right] {
            let Symbol::Token(token) = *symbol else { continue };
            *symbol = Symbol::Rule(*wrappers.entry(token).or_insert_with(|| {
                let name = wrapper_name(&bnf.tokens[token.index()]);
                bnf.add(last.unwrap_or(rule), &name, vec![Alternative::of([Symbol::Token(token)])])
            }));
        }
    });
}

/// `T_if` for `"if"`, and `T_plus` for `"+"`.
fn wrapper_name(spelling: &str) -> String {
    const SIGNS: &str = "+plus -minus *star /slash (open )close [open_bracket ]close_bracket {open_brace \
        }close_brace <less >greater =equals ,comma ;semicolon :colon .dot !bang ?question &and |bar ^caret %percent \
        #hash @at ~tilde $dollar";
    if spelling.starts_with('/') {
        return "T_pattern".into();
    }
    let text = spelling.strip_suffix("\"i").unwrap_or(spelling);
    let word = |character: char| match SIGNS.split(' ').find_map(|sign| sign.strip_prefix(character)) {
        Some(name) => format!(" {name} "),
        None => if character.is_alphanumeric() { character } else { ' ' }.into(),
    };
    let words: String = text.chars().take(NAME_LENGTH).map(word).collect();
    valid(&["T"].into_iter().chain(words.split_whitespace()).collect::<Vec<_>>().join("_"))
}
