//! Generated code stays readable and small. `UPDATE_SNAPSHOTS=1` writes the snapshots anew.
#![cfg(feature = "format")]

use earley_gen::{Builder, Engine};
use std::{env, fs};

fn rust(builder: Builder) -> String {
    builder.generate().unwrap().text
}

#[test]
fn the_code_of_each_engine_matches_its_snapshot() {
    for engine in [Engine::Ll1, Engine::Earley] {
        let path = format!("tests/generated/settings.{engine}.rs");
        let actual = rust(Builder::new("tests/generated/settings.earley").engine(engine));
        if env::var_os("UPDATE_SNAPSHOTS").is_some() {
            fs::write(&path, &actual).unwrap();
        }
        assert!(
            fs::read_to_string(&path).unwrap() == actual,
            "{path} is out of date: run with UPDATE_SNAPSHOTS=1"
        );
    }
}

#[test]
fn the_manual_quotes_the_snapshots() {
    let read = |path: &str| fs::read_to_string(path).unwrap();
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let files =
        ["earley", "ll1.rs", "earley.rs"].map(|ending| read(&format!("tests/generated/settings.{ending}")));
    let (manual, files) = (read("../docs/generated-code.md"), unindented(&files.concat()));
    let blocks: Vec<&str> = manual.split("\n````").skip(1).step_by(2).collect();
    assert!(blocks.len() > 5);
    for block in blocks {
        assert!(files.contains(&unindented(block.split_once('\n').unwrap().1)), "no snapshot has{block}");
    }
}

#[test]
fn the_lua_parser_is_short_and_narrow() {
    let rust = rust(Builder::new("../examples/lua/src/lua.earley"));
    assert!(rust.len() <= 450_000, "{} bytes", rust.len());
    for line in rust.lines() {
        assert!(line.chars().count() <= 200 && line.len() - line.trim_start().len() <= 60, "{line}");
    }
    assert!(rust.contains(r#"b"elseif" => tokens::ELSEIF,"#));
}

#[test]
fn thirty_levels_of_precedence_stay_small() {
    let level =
        |index| [format!(r#"%left e "l{index}" e"#), format!(r#""p{index}" e"#), format!(r#"e "q{index}""#)];
    let levels: Vec<String> = (0..10).flat_map(level).collect();
    let grammar = format!(r#"e = "n" | "(" e ")" > {};"#, levels.join(" > "));
    for engine in [Engine::Ll1, Engine::Earley] {
        let bytes = rust(Builder::from_text("levels.earley", grammar.clone()).engine(engine)).len();
        assert!(bytes < 2_000_000, "{bytes} bytes for {engine}");
    }
}

/// `syn` and the printer recurse on nested blocks, and a test's thread has a small stack.
#[test]
fn a_deeply_nested_rule_is_formatted_on_a_small_stack() {
    for depth in [10, 20, 23, 24, 25, 30, 90] {
        let body =
            (0..depth).fold(r#""x""#.to_owned(), |inner, at| format!(r#"("a{at}" {inner} | "b{at}" "c")"#));
        assert!(rust(Builder::from_text("deep.earley", format!("s = {body};"))).contains("fn parse_s("));
    }
}

#[test]
fn comments_quote_the_grammar_faithfully_and_safely() {
    let quoted = rust(Builder::from_text("g.earley", r#"s = "a  -> b";"#));
    assert!(quoted.contains(r#"/// `"a  -> b"`"#));
    let named = rust(Builder::from_text("g.bnf", "<a`\u{202e}b> ::= \"x\"\n"));
    assert!(!named.contains('\u{202e}') && named.contains("as `` a`\u{fffd}b ``."));
}
