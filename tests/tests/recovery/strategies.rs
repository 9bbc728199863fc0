//! What each strategy assumes.

use crate::{STATEMENTS, lua, recover};
use earley_gen::Grammar;
use earley_runtime::Recovery::{Local, Minimal, Panic};
use earley_runtime::{ErrorKind, Event};
use earley_tests::mending::{self, STRATEGIES};
use earley_tests::random::Random;

#[test]
fn one_slip_is_one_edit() {
    for (text, wanted) in [
        ("a = b c = d;", r#"1:7 insert ";" after "b""#),
        ("a = (b + c; d = e;", r#"1:11 insert ")" after "c""#),
        ("a = b;; c = d;", r#"1:7 delete ";""#),
        ("a = b §§ c;", r#"1:7 replace "§§" with "*""#),
        ("a = b;\n\nx then y = z; end", r#"3:3 insert "if" after ";""#),
        ("if a then { b = c; end d = e;", r#"1:20 insert "}" after ";""#),
    ] {
        assert_eq!(recover(STATEMENTS, text, Local).1, [wanted], "{text}");
        assert_eq!(recover(STATEMENTS, text, Minimal).1, [wanted], "{text}");
    }
}

#[test]
fn an_inserted_token_is_an_empty_leaf_and_dropped_text_is_a_node() {
    let (tree, _) = recover(STATEMENTS, "a = ; ) b = c;", Panic);
    assert_eq!(
        tree,
        r#"(program (statement "a" "=" (%error ";" ")") (expr "") "") (statement "b" "=" (expr "c") ";"))"#
    );
    assert_eq!(
        recover(STATEMENTS, ") a = b; )", Local).0,
        r#"(program (%error ")") (statement "a" "=" (expr "b") ";") (%error ")"))"#
    );
    assert_eq!(recover(STATEMENTS, "§", Panic).0, r#"(program (%error "§"))"#);
}

#[test]
fn edits_keep_tokens_apart_and_stand_where_one_would_write_them() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    for (text, wanted) in [
        ("if a§then end", "if a then end"),
        ("if a)then end", "if (a)then end"),
        ("a = b;\n\n  x then end", "a = b;\n\n  if x then end"),
        ("a = (b /* why */ ;", "a = (b) /* why */ ;"),
        ("if a", "if a then end"),
    ] {
        assert_eq!(mending::edited(text, grammar.parser().recover(text).unwrap().errors()), wanted);
    }
}

#[test]
fn errors_within_three_tokens_are_one() {
    for strategy in [Local, Panic] {
        assert_eq!(recover(STATEMENTS, "a = b b b b b b b b; x = y;", strategy).1.len(), 1);
        assert_eq!(recover(STATEMENTS, "a = ; b = ; c = ;", strategy).1.len(), 3);
    }
}

#[test]
fn a_token_that_is_never_closed_is_one_error() {
    for strategy in STRATEGIES {
        assert_eq!(recover(STATEMENTS, "a = b; /* c = = d", strategy).1, [r#"1:8 delete "/* c = = d""#]);
    }
}

#[test]
fn panic_leaves_deep_nesting_for_the_next_statement() {
    let text = format!("a = {}b; c = d; e = f;", "(".repeat(500));
    let (tree, errors) = recover(STATEMENTS, &text, Panic);
    assert!(errors.len() == 1 && !tree.contains("%error"), "{errors:?}");
}

#[test]
fn an_ambiguous_text_gets_a_tree_and_its_error() {
    let grammar = Grammar::new(r#"s = (e ";")*; e = e "-" e | "n";"#).unwrap();
    let kinds = |text| {
        grammar.parser().recover(text).unwrap().errors().iter().map(|error| error.kind()).collect::<Vec<_>>()
    };
    assert_eq!(kinds("n-n-n;"), [ErrorKind::Ambiguous]);
    assert_eq!(kinds("n-n-n;n;n"), [ErrorKind::Ambiguous, ErrorKind::Unexpected]);
    assert_eq!(kinds("n-nn;"), [ErrorKind::Unexpected]);

    // One reading ends in a skip where the other has a token.
    let grammar = Grammar::new(r#"%scannerless; %skip "b"; s = "a" "b"?;"#).unwrap();
    assert_eq!(grammar.parser().recover("ab").unwrap().errors(), [grammar.parser().parse("ab").unwrap_err()]);
}

#[test]
fn limits_are_named() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    let long = "a = b;".repeat(500);
    assert_eq!(grammar.parser().recovery(Minimal).recover(&long[..long.len() - 1]).unwrap().cost(), 1);
    assert_eq!(grammar.parser().recovery(Minimal).recover(&long.repeat(2)).unwrap().cost(), 0);
    let error = grammar.parser().recovery(Minimal).recover(&(long + ";")).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("2000 tokens"), "{error}");

    let doubling: String = (0..40).map(|level| format!("r{level} = r{0} r{0};", level + 1)).collect();
    let grammar = Grammar::new(&(doubling + r#"r40 = "a";"#)).unwrap();
    assert!(grammar.parser().recover("a").unwrap_err().message().contains("inserted tokens"));
}

#[test]
fn minimal_refuses_noise_long_before_its_limit() {
    let (grammar, source, mut random) = (lua(), include_str!("queue.lua"), Random(0));
    let tokens = grammar.parser().lex(source).unwrap();
    let noise: String = (0..1_500).flat_map(|_| [&source[random.pick(&tokens).1], "\n"]).collect();
    let error = grammar.parser().recovery(Minimal).recover(&noise).unwrap_err();
    assert!(error.message().contains("would pass its limit") && error.line() < 400, "{error}");
}

/// The benchmarks do the same on other people's files.
#[test]
fn one_wrong_token_in_lua_is_one_error_and_leaves_the_other_statements_whole() {
    let (grammar, mut random) = (lua(), Random(1));
    let (parser, text) = (grammar.parser(), include_str!("queue.lua"));
    let tokens = parser.lex(text).unwrap();
    let (mut broken, mut single) = (0, 0);
    for _ in 0..300 {
        let (span, other) = (random.pick(&tokens).1, &text[random.pick(&tokens).1]);
        let (end, new) = random.pick(&[(span.end, ""), (span.start, other), (span.end, other)]);
        let mutant = format!("{} {new} {}", &text[..span.start], &text[end..]);
        let recovered = parser.recover(&mutant).unwrap();
        mending::check(parser, &mutant, &recovered);
        assert!(parser.forest(&mending::edited(&mutant, recovered.errors())).is_ok(), "{mutant}");
        let is_dropped = |event: &Event<'_>| matches!(event, Event::Enter(node) if node.is_error() && node.tokens().count() > 8);
        assert!(!recovered.tree().node().walk().any(|event| is_dropped(&event)), "{mutant}");
        broken += usize::from(!recovered.errors().is_empty());
        single += usize::from(recovered.errors().len() == 1);
    }
    assert!(broken > 200 && single * 100 >= broken * 95, "{single} of {broken}");
}

#[test]
fn an_inserted_token_does_not_start_a_comment() {
    let grammar = Grammar::new(r##"%skip "#" until "\n"; s = "(" /#!|;;;/ ")";"##).unwrap();
    let recovered = grammar.parser().recover("()").unwrap();
    assert_eq!(recovered.errors()[0].edits()[0].text(), ";;;");
}
