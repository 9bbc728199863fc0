use crate::{Both, NONE, diagnostics, load};
use earley_gen::Builder;

fn ebnf(text: &str) -> Both {
    load("g.ebnf", text)
}

#[test]
fn numbers_notes_and_comments_are_passed_over() {
    let grammar = ebnf(
        "/* start */\n[1]\u{a0} a ::= b c [ WFC: It's So ] /* ws: explicit */\n | 'z' [vc: Other]\n\
         [2a] b ::= [01]\n[3]\nc ::= #x43 # note\n",
    );
    assert_eq!(grammar.check(&["0C", "z"], &["0Cc", "0C3"]).size(), (3, 4));
}

#[test]
fn a_class_of_digits_before_a_rule_is_no_number() {
    ebnf("a ::= b c [01]\nb ::=\n  [23]\nc ::= [4] d ::= 'd'").check(&["240"], &["24", "40"]);
}

#[test]
fn a_class_takes_backslashes_and_loose_hyphens_as_they_are() {
    ebnf(r"a ::= [\n] [+-] [-#] [^#x0-#x40\] []/^]")
        .check(&["\\+-A]", "n-#é^"], &["\n+-A]", "n+-\\]", "n+-@]"]);
    ebnf(r#"a ::= '\' "'" [^#x0-#xD7FF#xE000-#xFFFF]"#).check(&["\\'😀"], &["\\'\u{e000}", "\\'\u{d7ff}"]);
}

#[test]
fn a_difference_is_exact() {
    let text = "doc ::= data ('<?' target ' ' (Char* - (Char* '?>' Char*)) '?>' data)*\n\
                data ::= [^<&]* - ([^<&]* ']]>' [^<&]*)\n\
                target ::= Name - (('X' | 'x') ('M' | 'm') ('L' | 'l'))\n\
                Name ::= [a-zA-Z]+\nChar ::= [#x20-#xD7FF]";
    ebnf(text).check(
        &["", "]]", "]>]", "a<?xmls ??>b", "<?xm ?>", "<?p ?>?>"],
        &["a]]]>", "<?XmL ?>", "<?p ?>&?>"],
    );
    assert_eq!(diagnostics("g.ebnf", text), NONE);
    ebnf("a ::= 'x' [a-c] - 'a' - 'b' 'y'").check(&["xcy"], &["xay", "xby"]);
}

#[test]
fn a_name_may_exclude_many_keywords() {
    let keywords: Vec<String> = (0..150_u32).map(|index| format!("'k{}'", index * 7919)).collect();
    ebnf(&format!("a ::= ([a-z] [a-z0-9]*) - ({})", keywords.join(" | ")))
        .check(&["k791", "k79190x"], &["k7919", "k0"]);
}

#[test]
fn rules_after_terminals_are_tokens() {
    let text = "list ::= (NUMBER | 'x' SIGN)*\n@terminals\nNUMBER ::= DIGIT NUMBER?\nDIGIT ::= [0-9]\nSIGN ::= '+'? '-'?";
    let grammar = Both::new(Builder::from_text("g.bnf", text).skip(" +"));
    assert_eq!(grammar.tree("12 3 x x +-"), r#"(list "12" "3" "x" "x" "+-")"#);
    assert_eq!((grammar.readings("123").as_str(), grammar.size()), ("1", (4, 4)));
    grammar.check(&[], &["x + -"]);
    assert_eq!(diagnostics("g.ebnf", text), NONE);
    assert_eq!(Both::new(Builder::from_text("g.bnf", text).start("NUMBER")).tree("12"), r#"(NUMBER "12")"#);
    ebnf("a ::= N N\n@terminals\nN ::= N [0-9] | 'n'\n@pass ::= ' '*").check(&["n12  n"], &["n 1n"]);
}

#[test]
fn a_doubled_operator_makes_a_list() {
    let grammar = ebnf(
        "row ::= '[' (cell ** ';') ']' ID?\ncell ::= 'x'++ (',' | ' ')\n@terminals\nID ::= [a-c] ++ '.'",
    );
    assert_eq!(grammar.tree("[x,x;x]a.b"), r#"(row "[" (cell "x" "," "x") ";" (cell "x") "]" "a.b")"#);
    grammar.check(&["[]"], &["[x;]", "[xx]", "[x,]", "[;]", "[]a."]);
    ebnf("a ::= ('x'++) 'y'**").check(&["xxyy", "x"], &["y"]);
    load("g.bnf", "<a> ::= \"x\" ++ \",\"").check(&["x,x"], &["xx,"]);
}

#[test]
fn pass_needs_no_definition_mark() {
    for text in [
        "a ::= B B\n@pass GAP | '#'\n@terminals\nB ::= [01]\nGAP ::= ' '+",
        "a ::= B B\n@terminals\nB ::= [01]\n@pass [ #]",
    ] {
        assert_eq!(ebnf(text).tree(" 0 # 1"), r#"(a "0" "1")"#);
        assert_eq!(diagnostics("g.ebnf", text), NONE);
    }
}

#[test]
fn an_explicit_rule_skips_nothing_between_its_own_items() {
    let text = "note ::= 'say' tag\ntag ::= '<' pair '>' /* ws: explicit */ /* other */\npair ::= 'a' 'b'";
    Both::new(Builder::from_text("g.ebnf", text).skip(" +"))
        .check(&["say <a b> "], &["say< ab>", "say<ab >"]);
}

#[test]
fn without_terminals_it_is_scannerless() {
    assert_eq!(ebnf("a ::= n n\nn ::= [0-9]+").readings("123"), "2");
}

#[test]
fn what_is_not_regular_is_an_error_where_it_is_needed() {
    let nested = "@terminals\nA ::= 'a'\nC ::= '(' C* ')'";
    assert_eq!(diagnostics("g.ebnf", format!("s ::= A\n{nested}")), NONE);
    assert_eq!(diagnostics("g.ebnf", format!("s ::= A C\n{nested}")), ["error not-regular 4:1"]);
    assert_eq!(diagnostics("g.ebnf", "s ::= p - '()'\np ::= '(' p? ')'"), ["error not-regular 2:1"]);
}

#[test]
fn a_long_chain_of_tokens_is_refused() {
    let chain: String = (0..5000).map(|index| format!("T{index} ::= 'x' T{}\n", index + 1)).collect();
    let found = diagnostics("g.ebnf", format!("a ::= T0\n@terminals\n{chain}T5000 ::= 'x'"));
    assert!(matches!(&found[..], [only] if only.starts_with("error limit")), "{found:?}");
}

#[test]
fn plain_bnf_is_read() {
    let grammar =
        load("g.bnf", "<an expr> ::= <an expr>+<_d> | (<an expr>) | <_d>\n<_d> ::= 0 | 1\n<_d> ::= <= | ε");
    assert_eq!(grammar.tree("0+1"), r#"(an expr (an expr (_d "0")) "+" (_d "1"))"#);
    assert_eq!(grammar.check(&["(<=)", "+"], &["(0", "00"]).size(), (2, 7));
    load("g.bnf", "<s> ::= \" <c> \" | ' <c> '\n<c> ::= a |").check(&["\"a\"", "''"], &["a"]);
}

#[test]
fn bnf_with_quotes_has_operators() {
    let text =
        "; note\n<a> ::= [<sign>] [0-9]+ { \",\" <a> } [\"!\"] | '<a>' | \"\"\n<sign> ::= \"|\" | minus";
    load("g.bnf", text).check(&["|12,minus3!", "<a>", ""], &["|", "1!!!"]);
}

#[test]
fn mistakes_have_their_places() {
    let doubling: String = (0..40).map(|index| format!("T{index} ::= T{0} T{0}\n", index + 1)).collect();
    for (text, wanted) in [
        ("a ::= b", "undefined 1:7"),
        ("a ::= T\n@terminals\nT ::= U", "undefined 3:7"),
        ("a ::= [a-z", "syntax 1:7"),
        ("a ::= [z-a]", "syntax 1:7"),
        ("a ::= 'x' /* open", "syntax 1:11"),
        ("a ::= ('x'", "syntax 1:11"),
        ("a ::= 'x' -", "syntax 1:12"),
        ("a = 'x';", "syntax 1:3"),
        ("a ::= #x110000", "syntax 1:7"),
        ("a ::= 'x'\na ::= 'y'", "duplicate 2:1"),
        ("a ::= [http://example.org/#NT-Name]Names", "prose 1:7"),
        (&format!("a ::= [ab]* - ([ab]* 'a' {})", "[ab] ".repeat(20)), "limit 1:7"),
        (&format!("a ::= T0\n@terminals\n{doubling}T40 ::= 'x'"), "limit 26:9"),
        (&format!("a ::= {}", "(".repeat(10_000)), "limit 1:107"),
    ] {
        assert_eq!(diagnostics("g.ebnf", text), [format!("error {wanted}")], "{text}");
    }
}
