use crate::{Both, NONE, diagnostics, diagnostics_of, load};
use earley_gen::Builder;

fn abnf(text: &str) -> Both {
    load("g.abnf", text)
}

#[test]
fn every_form_of_repetition_has_its_bounds() {
    let forms = [
        ("*", 0, 99),
        ("1*", 1, 99),
        ("3*", 3, 99),
        ("19*", 19, 99),
        ("*2", 0, 2),
        ("2*3", 2, 3),
        ("4", 4, 4),
        ("1", 1, 1),
        ("0", 0, 0),
        ("*0", 0, 0),
        ("*9", 0, 9),
        ("*20", 0, 20),
        ("11*37", 11, 37),
        ("37", 37, 37),
    ];
    for (form, min, max) in forms {
        let grammar = abnf(&format!(r#"a = {form}("x" "y") "z""#));
        for count in 0..40 {
            let text = "xy".repeat(count) + "z";
            assert_eq!(grammar.accepts(&text), (min..=max).contains(&count), "{count} for {form}");
            if let Ok(forest) = grammar.converted.parser().forest(&text) {
                assert_eq!(forest.count().to_string(), "1");
            }
        }
    }
}

#[test]
fn a_long_repetition_is_converted_to_a_short_text() {
    let grammar = abnf("line = *998VCHAR");
    grammar.check(&["", &"x".repeat(998)], &[&"x".repeat(999)]);
    assert!(grammar.text.len() < 600, "{}", grammar.text);
}

#[test]
fn numbers_are_unicode_characters() {
    abnf("a = %x41.42 %d67 %b1000100 %X1F600-1f64F").check(&["ABCD😀"], &["abcd😀", "ABCD"]);
    abnf("a = %x80-FFFFFFFF").check(&["é", "\u{d7ff}", "\u{e000}", "\u{10ffff}"], &["e"]);
    abnf("a = %xD800-DFFF / %xD800.41 / %x0").check(&["\0"], &["\u{d7ff}", "\u{e000}", "A"]);
}

#[test]
fn strings_ignore_ascii_case_unless_told_not_to() {
    abnf(r#"a = "ab" %i"cd" %s"Ef" """#).check(&["aBCdEf"], &["abcdef"]);
    abnf(r#"a = "ask/." / "k""#).check(&["ASK/.", "K"], &["aſk/.", "\u{212a}", "ask/x"]);
    abnf(r#"a = "éa" / %s"üa""#).check(&["éA", "üa"], &["Éa", "üA"]);
    abnf(r#"a = "\" ";""#).check(&["\\;"], &[]);
}

#[test]
fn names_have_any_case_and_trees_keep_the_first() {
    let text = "Some-Rule = other digit\nOTHER = \"x\"\nsome-rule =/ \"y\"";
    let grammar = abnf(text);
    assert_eq!(grammar.tree("x1"), r#"(Some-Rule (OTHER "x") (DIGIT "1"))"#);
    assert_eq!(grammar.check(&["y"], &["x"]).size(), (2, 3));
    for (start, sentence) in [("other", "x"), ("<SOME-RULE>", "y"), ("hexdig", "7")] {
        Both::new(Builder::from_text("g.abnf", text).start(start)).check(&[sentence], &["z"]);
    }
}

#[test]
fn core_rules_are_there_unless_the_file_has_its_own() {
    abnf("a = ALPHA BIT CHAR CRLF CTL DQUOTE HEXDIG HTAB LWSP OCTET SP VCHAR WSP")
        .check(&["z1\x7f\r\n\0\"f\t \r\n\tÿ ~\t"], &["z2\x7f\r\n\0\"f\tÿ ~\t"]);
    abnf("a = CHAR\nchar = \"c\"").check(&["c"], &["d"]);
}

#[test]
fn a_rule_is_unreachable_only_from_a_start_that_is_named() {
    let text = "a = ALPHA\nb = HEXDIG";
    assert_eq!(diagnostics("g.abnf", text), NONE);
    assert!(abnf(text).converted.warnings().is_empty());
    assert_eq!(diagnostics_of(&Builder::from_text("g.abnf", text).start("A")), ["warning unreachable 2:1"]);
}

#[test]
fn a_real_definition_takes_the_place_of_prose() {
    for prose in ["<Defined in RFC 5234>", "<see [RFC5234]>", "<DIGIT, see [ABNF], Appendix B>", "<DIGIT>"] {
        assert_eq!(
            abnf(&format!("DIGIT = {prose}\npin = 2DIGIT")).tree("47"),
            r#"(pin (DIGIT "4") (DIGIT "7"))"#
        );
    }
    assert_eq!(diagnostics("g.abnf", "a = DIGIT\nDIGIT = <a digit of any script>"), ["error prose 2:9"]);
    assert_eq!(diagnostics("g.abnf", "a = b\nb = <b>"), ["error prose 2:5"]);
    abnf("a = b c\nb = <see RFC 1>\nc = \"c\"\nB = \"b\"\nc = <as above>").check(&["bc"], &["b"]);
}

#[test]
fn prose_is_followed_where_it_is_exact() {
    assert_eq!(
        abnf("a = \"(\" [<a> / <b>] \")\"\nb = <BIT>").tree("((1))"),
        r#"(a "(" (a "(" (b (BIT "1")) ")") ")")"#
    );
    let text = "word = 1*<any plain except \"q\", %x2B and\n marks>\nplain = <any CHAR except CTL or SP>\nmarks = \"(\" / DQUOTE";
    abnf(text).check(&["a)~"], &["Q", "+", "(", "\"", " ", "\n", "é"]);
    for prose in ["<any CHAR except CRLF>", "<any CHAR except for SP>", "<any CHAR>", "<any a except SP>"] {
        assert_eq!(diagnostics("g.abnf", format!("a = {prose}")), ["error prose 1:5"], "{prose}");
    }
}

#[test]
fn text_may_be_pasted_from_an_rfc() {
    let text = "      a = b\r\n c ; note\r\n\r\nSomeone     Standards Track     [Page 7]\r\n\x0c\r\n\
                RFC 9999     Title     May 2020\r\n\r\n/ c\r\n   b\r\n  = \"b\"\r\n\tc=\"c\"\r\nc = \"c\"";
    assert_eq!(abnf(text).check(&["bc", "c"], &["b"]).size(), (3, 4));
}

#[test]
fn lists_of_http_are_read() {
    abnf(r#"a = 1#"x" ";" #"y""#).check(&["x;", "x ,\tx;y,y"], &[";", "xx;"]);
    for (form, min, max) in [("2#3", 2, 3), ("#2", 0, 2), ("3#", 3, 9), ("1#1", 1, 1), ("#0", 0, 0)] {
        let grammar = abnf(&format!("a = {form}DIGIT"));
        for count in 0..6 {
            assert_eq!(
                grammar.accepts(&vec!["7"; count].join(" , ")),
                (min..=max).contains(&count),
                "{form}"
            );
        }
    }
}

#[test]
fn what_is_missing_is_an_error_only_where_it_can_be_reached() {
    assert_eq!(diagnostics("g.abnf", "a = \"x\" 0<never>"), NONE);
    let text = "a = \"x\"\nb = <any\n text> / c";
    assert_eq!(diagnostics("g.abnf", text), ["warning undefined 3:10"]);
    abnf(text).check(&["x"], &[""]);
    let error = Builder::from_text("g.abnf", text).start("B").load().unwrap_err();
    assert_eq!(error.diagnostics().iter().map(|it| it.code()).collect::<Vec<_>>(), ["prose", "undefined"]);
    assert!(error.diagnostics()[0].message().contains("<any text>"));
}

#[test]
fn merged_characters_leave_trees_and_readings_alone() {
    let grammar = abnf(r#"a = "+" / "-" / %x30-39"#);
    assert_eq!((grammar.tree("-").as_str(), grammar.size()), (r#"(a "-")"#, (1, 3)));
    assert!(grammar.text.contains(r"a = /[+\-0-9]/;"), "{}", grammar.text);
    assert_eq!(abnf(r#"a = "1" / %x30-39"#).readings("1"), "2");
    assert_eq!(abnf(r#"a = "1" / "2" / %x31-32"#).readings("1"), "2");
    assert_eq!(abnf(r#"a = *("1" / "2") *"1""#).readings("11"), "1");
    Both::new(Builder::from_text("g.abnf", "a = %x61 / %x62").ignore_case()).check(&["B"], &["c"]);
}

#[test]
fn the_longest_reading_is_preferred() {
    assert_eq!(abnf("a = w w\nw = *\" \"").tree("  "), r#"(a (w " " " ") (w))"#);
}

#[test]
fn mistakes_have_their_places() {
    for (text, wanted) in [
        ("a = b", "undefined 1:5"),
        ("a = \"x", "syntax 1:5"),
        ("a = \"x\" | \"y\"", "syntax 1:9"),
        ("a = (\"x\"\nb = \"y\"", "syntax 2:1"),
        ("a = \"x\" /\nb = \"y\"", "syntax 1:9"),
        ("a = %x39-30", "syntax 1:5"),
        ("a = %x110000", "syntax 1:5"),
        ("a = %b12", "syntax 1:5"),
        ("a = 3*2\"x\"", "syntax 1:5"),
        ("a = 99999999999\"x\"", "limit 1:5"),
        ("a = 2000(2000\"x\")", "limit 1:5"),
        ("a = \"x\"\nA = \"y\"", "duplicate 2:1"),
        (&format!("a = {}", "(".repeat(10_000)), "limit 1:105"),
        (&format!("a = {}b{}", "2#(".repeat(50), ")".repeat(50)), "limit 1:104"),
        ("; nothing", "syntax 1:1"),
    ] {
        assert_eq!(diagnostics("g.abnf", text), [format!("error {wanted}")], "{text}");
    }
    assert_eq!(diagnostics("g.abnf", "a =/ \"x\""), ["warning undefined 1:1"]);
}
