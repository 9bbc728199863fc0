//! A scanner together with guards, a rule's own skips and layout.

use crate::STRATEGIES;
use crate::logged::{Logged, grammar, is_known, spelled, tokens};
use earley_runtime::ErrorKind;

#[test]
fn the_state_decides_a_guard() {
    let grammar = grammar(
        r#"%skip / +/; %extern IS_TYPE; %word NAME = /[a-z]+/;
           s = ("type" new | cast | call)*; new = NAME; cast = &IS_TYPE NAME "()"; call = !IS_TYPE NAME "()";"#,
    );
    let [is_type] = tokens(&grammar, ["IS_TYPE"]);
    let scanner = || {
        Logged::new(&grammar, &["new"], |place, log| {
            (is_known(place, log, "new") && place.accepts(is_type))
                .then(|| (is_type, place.lexed().unwrap().1))
        })
    };
    let mut plain = scanner();
    let tree = plain.parse("t() type t t() u()").unwrap();
    assert_eq!(tree, r#"(s (call "t" "()") "type" (new "t") (cast "t" "()") (call "u" "()"))"#);
    assert_eq!(plain.log.len(), 1, "a guard takes no token");
    for strategy in STRATEGIES {
        let text = "t() ? t() type t t() u() ? t()";
        let recovered = grammar.parser().recovery(strategy).recover_scanned(text, &mut scanner()).unwrap();
        let children = recovered.tree().node().children().filter_map(|child| child.as_node());
        let rules: Vec<&str> = children.filter(|node| !node.is_error()).map(|node| node.rule()).collect();
        assert_eq!(rules, ["call", "call", "new", "cast", "call", "cast"], "{strategy:?}");
    }
}

#[test]
fn a_guard_rules_out_a_token_where_its_own_is_not_acceptable() {
    let grammar = grammar(r#"%extern RESERVED; %token NAME = /[a-z]+/; s = !RESERVED NAME;"#);
    let [reserved] = tokens(&grammar, ["RESERVED"]);
    let mut scanner = Logged::new(&grammar, &[], |place, _| spelled(place, reserved, "no"));
    assert!(scanner.parse("yes").is_ok());
    assert_eq!(scanner.error("no"), r#"1:1: NAME "no" is ruled out here by a guard"#);
}

#[test]
fn a_guard_is_shown_the_token_that_it_stands_before() {
    for skips in ["", "%skip none in text;"] {
        let grammar = grammar(&format!(
            r#"%skip / +/; {skips} %extern SHORT; s = "<" &SHORT /[a-z]+/ ">" text; text = /[^<]+/ "<"?;"#
        ));
        let [short] = tokens(&grammar, ["SHORT"]);
        let mut scanner = Logged::new(&grammar, &[], |place, _| {
            Some((short, place.lexed().filter(|(_, span)| span.len() < 3 && place.accepts(short))?.1))
        });
        assert!(scanner.parse("< ab>cd").is_ok());
        assert_eq!(scanner.parse("< abc>d").unwrap_err().kind(), ErrorKind::Unexpected);
    }
}

#[test]
fn a_guard_looks_past_tokens_of_the_scanner_and_leaves_its_state_alone() {
    let grammar = grammar(
        r#"%skip / +/; %extern FIRST, SECOND;
           s = &("a" FIRST SECOND "z") yes | !("a" FIRST SECOND "z") no; yes = _rest; no = _rest;
           _rest = "a" (FIRST | SECOND)* "z";"#,
    );
    let [first, second] = tokens(&grammar, ["FIRST", "SECOND"]);
    let mut scanner = Logged::new(&grammar, &[], |place, log| {
        spelled(place, if log.is_empty() { first } else { second }, "-")
    });
    assert_eq!(scanner.parse("a - - z").unwrap(), r#"(s (yes "a" "-" "-" "z"))"#);
    assert_eq!(scanner.log.len(), 2);
    assert!(scanner.parse("a - z").unwrap().starts_with("(s (no"));
    assert!(scanner.parse("a - - - z").unwrap().starts_with("(s (no"));
}

#[test]
fn guards_and_skips_hold_before_a_token_of_the_scanner() {
    let grammar = grammar(
        r#"%skip / +/; %skip none in glued; %extern BANG;
           s = "a" (!%space BANG | "!" "b") | glued; glued = "c" BANG;"#,
    );
    let [bang] = tokens(&grammar, ["BANG"]);
    let mut scanner = Logged::new(&grammar, &[], |place, _| spelled(place, bang, "!"));
    assert!(["a!", "a !b", "c!"].iter().all(|text| scanner.parse(text).is_ok()));
    assert!(["a!b", "a !", "c !"].iter().all(|text| scanner.parse(text).is_err()));
}

#[test]
fn layout_goes_on_around_a_token_of_several_lines() {
    let grammar = grammar(
        r#"%layout NEWLINE, INDENT, DEDENT; %skip / +/; %extern RAW, START;
           s = line*; line = START ("a" | RAW)+ NEWLINE (INDENT line+ DEDENT)?;"#,
    );
    let [raw, start] = tokens(&grammar, ["RAW", "START"]);
    let scanner = || {
        Logged::new(&grammar, &["line"], |place, _| {
            let rest = &place.text()[place.start()..];
            if rest.starts_with(['a', '<'])
                && place.lexed().is_none_or(|it| !it.1.is_empty())
                && place.accepts(start)
            {
                return Some((start, place.start()..place.start()));
            }
            Some((raw, place.start()..place.start() + rest.strip_prefix('<')?.find('>')? + 2))
        })
    };
    let text = "a\n  <x\n y> a\n  a\n    <\n>\na\n";
    let tree = grammar.parser().parse_scanned(text, &mut scanner()).unwrap();
    let lines: Vec<&str> = tree.node().children().map(|line| line.text()).collect();
    assert_eq!(lines, [&text[..text.len() - 3], "a"]);
    assert_eq!(scanner().parse("a\n    a\n  <x>\n").unwrap_err().kind(), ErrorKind::Indentation);

    let broken = text.repeat(8) + "a ? a\n" + &text.repeat(2) + "a\n  a ? a\n" + text;
    assert_eq!(&broken[scanner().parse(&broken).unwrap_err().span()], "?");
    for strategy in STRATEGIES {
        let recovered = grammar.parser().recovery(strategy).recover_scanned(&broken, &mut scanner()).unwrap();
        assert_eq!(recovered.errors().len(), 2, "{strategy:?}: {:?}", recovered.errors());
    }
}

#[test]
fn several_empty_tokens_at_one_place() {
    let grammar = grammar(r#"%extern OPEN, CLOSE; s = (nest ".")*; nest = OPEN nest? CLOSE;"#);
    let [open, close] = tokens(&grammar, ["OPEN", "CLOSE"]);
    let scanner = || {
        Logged::new(&grammar, &[], |place, log| {
            let is_open = log.iter().filter(|told| told.0 == "OPEN").count() * 2 > log.len();
            let is_due = is_open && place.text()[place.start()..].starts_with('.');
            spelled(place, open, "(").or(is_due.then(|| (close, place.start()..place.start())))
        })
    };
    assert_eq!(scanner().parse("((.").unwrap(), r#"(s (nest "(" (nest "(" "") "") ".")"#);
    // The tail that is read again starts at each kind of token in turn.
    for count in 0..7 {
        let text = "(((.".repeat(12) + &"(.".repeat(count) + "(?(.(.";
        assert_eq!(&text[scanner().parse(&text).unwrap_err().span()], "?");
        assert_eq!(grammar.parser().recover_scanned(&text, &mut scanner()).unwrap().cost(), 1);
    }
}
