//! Errors, and going on after them.

mod choice;
mod context;
mod generated;
mod growth;
mod indentation;
mod messages;
mod miscuts;
mod productions;
mod random;
mod skimming;
mod strategies;

use earley_gen::Grammar;
use earley_runtime::Recovery;
use earley_tests::mending;

const STATEMENTS: &str = r#"
    %skip /\s+/;
    %skip "/*" until "*/";
    %word NAME = /[a-z]+/;
    program = statement*;
    statement = NAME "=" expr ";" | "{" statement* "}" | "if" expr "then" statement* "end";
    expr = NAME | "(" expr ")" | "[" expr ** "," "]" | "-" NAME > %left expr ("*" | "/") expr > %left expr "+" expr;
"#;

fn json() -> Grammar {
    Grammar::load(earley_tests::project().join("examples/json/src/json.earley")).unwrap()
}

/// The names of a sentence's tokens.
fn kinds(grammar: &Grammar, text: &str) -> Vec<String> {
    let tree = grammar.parser().parse(text).unwrap();
    tree.node().tokens().map(|token| token.name().to_owned()).collect()
}

/// Whether `broken` gets one error, whose edits bring back the tokens of `original`.
fn is_restored(grammar: &Grammar, broken: &str, original: &str) -> bool {
    let recovered = grammar.parser().recover(broken).unwrap();
    mending::check(grammar.parser(), broken, &recovered);
    let edited = mending::edited(broken, recovered.errors());
    recovered.errors().len() == 1 && kinds(grammar, &edited) == kinds(grammar, original)
}

fn lua() -> Grammar {
    Grammar::load(earley_tests::project().join("examples/lua/src/lua.earley")).unwrap()
}

/// The tree, and each error's location with its edits in words. The edited text must be a sentence.
#[track_caller]
fn recover(grammar: &str, text: &str, strategy: Recovery) -> (String, Vec<String>) {
    let grammar = Grammar::new(grammar).unwrap();
    let recovered = grammar.parser().recovery(strategy).recover(text).unwrap();
    mending::check(grammar.parser(), text, &recovered);
    let edited = mending::edited(text, recovered.errors());
    assert!(grammar.parser().forest(&edited).is_ok(), "{edited:?}");
    let show = |error: &earley_runtime::Error| {
        let edits: Vec<String> = error.edits().iter().map(ToString::to_string).collect();
        format!("{}:{} {}", error.line(), error.column(), edits.join(", "))
    };
    (recovered.tree().to_string(), recovered.errors().iter().map(show).collect())
}
