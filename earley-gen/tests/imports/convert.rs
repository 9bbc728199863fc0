use crate::{Both, load};
use earley_gen::{Builder, Notation};
use std::path::Path;

#[test]
fn names_become_valid_and_stay_distinct() {
    let grammar = load(
        "g.cfg",
        "S -> a-b a_b a/b _c r_c 1\na-b -> 'p'\na_b -> 'q'\na/b -> 'r'\n_c -> 's'\nr_c -> 't'\n1 -> 'u'",
    );
    let wanted = r#"(S (a_b_2 "p") (a_b "q") (a_b_3 "r") (r_c_2 "s") (r_c "t") (r1 "u"))"#;
    assert_eq!(grammar.converted.parser().parse("p q r s t u").unwrap().to_string(), wanted);
}

#[test]
fn options_are_written_in() {
    for (file, text) in [("g.ebnf", "a ::= 'a'\nb ::= 'x' 'y'"), ("g.earley", r#"a = "a"; b = "x" "y";"#)] {
        let builder =
            Builder::from_text(file, text).start("b").skip("//[^/\n]*\n").skip(r"\\\/").ignore_case();
        Both::new(builder).check(&["X// note\n\\/y"], &["a", "x y"]);
    }
}

#[test]
fn ignoring_case_reaches_an_opener_unless_it_nests() {
    let text = r#"%token NOTE = "rem" until ";"; %token BLOCK = "begin" nested "end"; a = NOTE | BLOCK;"#;
    let builder = Builder::from_text("g.earley", text).ignore_case();
    Both::new(builder).check(&["REM x;", "begin end"], &["BEGIN end"]);
}

#[test]
fn our_own_notation_is_printed_as_it_was_read() {
    let text = r#"%start e;
%prefer longest list;

%skip "/*" nested "*/";
/// A name.
%word NAME = /[a-z]+/;
%token RAW = /\[(=*)\[/ until "]$1]";

/// An expression.
e = NAME | RAW
  > %left left:^e ("+" | "-"i) right:e -> sum;
list<T> = items:T ** ("," | %empty) %error?;
"#
    .replace("NAME | RAW\n", "NAME\n  | RAW\n  | \"(\" list<e | \"_\"> \")\"\n");
    assert_eq!(Builder::from_text("g.earley", &*text).start("e").convert().unwrap().text, text);
}

#[test]
fn the_deepest_nesting_survives() {
    let text = format!("a = {}\"y\"{}", "*[\"x\" ".repeat(99), "]".repeat(99));
    load("g.abnf", &text).check(&["xx", &("x".repeat(99) + "y")], &["xy"]);
}

#[test]
fn the_notation_may_be_named() {
    let builder = Builder::from_text("g.txt", "a = 2DIGIT").notation("abnf".parse().unwrap());
    Both::new(builder).check(&["12"], &["1"]);
    load("G.ABNF", "a = 2DIGIT").check(&["12"], &["1"]);
    assert!("peg".parse::<Notation>().is_err());
}

#[test]
fn typeset_marks_are_named() {
    let samples = [
        ("g.earley", "a = “x”;", "`\"`"),
        ("g.abnf", "a = %x30–39", "`-`"),
        ("g.ebnf", "a ::= ‘x’", "`'`"),
        ("g.cfg", "A → 'x'", "`->`"),
    ];
    for (file, text, typed) in samples {
        let error = Builder::from_text(file, text).load().unwrap_err();
        assert!(
            error.diagnostics()[0].message().ends_with(&format!("is typeset text; write {typed}")),
            "{error}"
        );
    }
}

#[test]
fn a_comment_in_abnf_may_be_latin_1() {
    assert_eq!(Both::new(Builder::from_text("g.abnf", b"; \xa9 2008\na = \"x\"\n")).tree("x"), r#"(a "x")"#);
}

#[test]
fn files_may_be_saved_in_any_usual_way() {
    let samples = [
        ("G.EARLEY", "// é 𝄞\na = b\n  b;\nb = \"x\";\n", "xx"),
        ("G.ABNF", "; é\na = b\n  b\nb = \"x\" ; note\n", "xx"),
        ("g.ebnf", "# é\n[1] a ::= b\n  b\n[2] b ::= 'x'\n", "xx"),
        ("g.bnf", "; é\n<a> ::= <b>\n  <b>\n<b> ::= x\n", "xx"),
        ("g.y", "// é\n%token X\n%%\na: b // note\n  b\nb: X\n", "X X"),
        ("g.cfg", "# é\nA -> B \\\n  B\nB -> 'x'\n", "x x"),
    ];
    for (file, text, sentence) in samples {
        let marked = format!("\u{feff}{text}");
        let variants = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.trim_end().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
            text.chars().flat_map(|character| u32::from(character).to_be_bytes()).collect(),
            text.replace(' ', "\t").into(),
            text.replace(' ', "\u{a0}").into(),
            text.replace("  ", " \u{200b}").into(),
            marked.replace('\n', "\n\u{feff}").into(),
            format!("{text}\u{1a}").into(),
            marked.into_bytes(),
        ];
        for bytes in variants {
            assert_eq!(
                Both::new(Builder::from_text(file, bytes)).tree(sentence),
                load(file, text).tree(sentence)
            );
        }
    }
}

/// Each example has a comment `accepts: TEXT`, and may be followed by its conversion.
#[test]
fn the_examples_in_the_manual_work() {
    let manual =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/imports.md")).unwrap();
    let blocks: Vec<(&str, &str)> =
        manual.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect();
    let mut checked = 0;
    for (index, &(language, text)) in blocks.iter().enumerate() {
        let Some(notation) = language.parse().ok().filter(|&notation| notation != Notation::Earley) else {
            continue;
        };
        let grammar = Both::new(Builder::from_text("g", text).notation(notation));
        let sentence = text.lines().find_map(|line| line.split_once("accepts: ")).unwrap().1;
        grammar.check(&[sentence], &[]);
        if let Some(&("earley", converted)) = blocks.get(index + 1) {
            // The manual shows it as the command formats it.
            assert!(grammar.text.split_whitespace().eq(converted.split_whitespace()), "{}", grammar.text);
        }
        checked += 1;
    }
    assert_eq!(checked, 7);
}

/// Each as `code line:column`.
pub(crate) fn conversion_warnings(file: &str, text: &str) -> Vec<String> {
    let warnings = Builder::from_text(file, text).convert().unwrap().warnings;
    warnings.iter().map(|it| format!("{} {}:{}", it.code(), it.line(), it.column())).collect()
}
