//! The warnings, and the search for ambiguity. `docs/diagnostics.md` has a row for each code.
//!
//! Each check takes time near linear in the grammar, or has a budget in steps. `written` always means the rules'
//! diagrams as the file has them, before precedence is spelled out.

mod ambiguity;
mod associativity;
mod conflicts;
mod conversion;
mod guards;
mod losses;
mod outline;
mod prefixes;
mod rules;
mod samples;
mod shortest;
mod tokens;

pub use ambiguity::{Effort, Judgement, Verdict, judge};
pub use conflicts::{demand_descent, engine_reason};
pub use conversion::conversion;
pub use guards::guards;
pub use outline::Outline;
pub use rules::rules;
pub use tokens::tokens;

use crate::fault::Fault;
use crate::grammar::{Expr, Grammar, RuleId, Token};

/// The code of each warning. `%allow` takes these.
pub const WARNINGS: &[&str] = &[
    "action",
    "ambiguous",
    "conversion",
    "associativity",
    "cyclic",
    "duplicate-alternative",
    "empty-match",
    "encoding",
    "fixed-predicate",
    "missing-word",
    "not-a-word",
    "precedence",
    "predicate",
    "probability",
    "shadowed-token",
    "superclass",
    "swallowed-token",
    "undefined",
    "unproductive",
    "unreachable",
    "unsupported",
    "unused-flag",
    "unused-token",
];

/// The warnings that tell of a text which the lexer cuts otherwise than the rules mean.
pub const MISCUTS: [&str; 3] = ["missing-word", "shadowed-token", "swallowed-token"];

/// What the builder, the derive or the command asks of the checks.
#[derive(Clone, Debug, Default)]
pub struct Policy {
    pub effort: Effort,
    /// The codes that are allowed in the whole grammar.
    pub allowed: Vec<String>,
}

/// Quotes a user's text for a message: in backticks where that is safe and clear, and else with escapes.
fn quoted(text: &str) -> String {
    let is_plain =
        |character: char| character == ' ' || character.is_ascii_graphic() || character.is_alphanumeric();
    if !text.is_empty() && text.trim() == text && text.chars().all(is_plain) && !text.contains('`') {
        format!("`{text}`")
    } else {
        format!("{text:?}")
    }
}

/// A warning about `token`, which may point at another token too, with a label.
fn token_warning(code: &'static str, token: &Token, message: String, other: Option<(&Token, &str)>) -> Fault {
    let fault = Fault::warning(code, token.span.unwrap_or_default(), message).about_token(&token.spelling);
    let Some((&Token { span: Some(span), .. }, label)) = other else { return fault };
    fault.related(span, label)
}

/// Says where an example starts, unless that is the first entry point.
fn noting_entry(fault: Fault, grammar: &Grammar, entry: u32) -> Fault {
    let start = &grammar.rule(grammar.entries[entry as usize]).name;
    if entry == 0 { fault } else { fault.note(format!("the text starts from `{start}`")) }
}

/// Visits every part of the alternatives and of the guards.
fn visit_all(grammar: &Grammar, visit: &mut dyn FnMut(&Expr)) {
    grammar.alternatives.iter().for_each(|alternative| alternative.body.visit(visit));
    grammar.guards.iter().for_each(|guard| guard.item.visit(visit));
}

fn is_in_word(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

/// Writes a path of rules for a message.
fn show_path(grammar: &Grammar, path: &[u32]) -> String {
    const SHOWN: usize = 12;
    let mut titles: Vec<&str> = path.iter().map(|&rule| &*grammar.rule(RuleId(rule)).title).collect();
    if titles.len() > SHOWN {
        titles = [&titles[..SHOWN - 3], &["…"], &titles[titles.len() - 2..]].concat();
    }
    titles.join(" → ")
}
