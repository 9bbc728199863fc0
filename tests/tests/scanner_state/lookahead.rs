//! What a scanner is asked and told where the automaton looks ahead, or is unsure of what can come.

use crate::logged::{Logged, grammar, is_known, spelled, tokens};
use earley_runtime::ErrorKind;

#[test]
fn the_token_that_ends_a_node_is_asked_for_again() {
    let grammar = grammar(
        r#"%skip / +/; %extern KNOWN; %word NAME = /[a-z]+/;
           s = (declaration | NAME | KNOWN)*; declaration = "let" declared; declared = NAME "!"?;"#,
    );
    let [known] = tokens(&grammar, ["KNOWN"]);
    let mut scanner = Logged::new(&grammar, &["declared"], |place, log| {
        is_known(place, log, "declared").then(|| (known, place.lexed().unwrap().1))
    });
    scanner.parse("a let a a").unwrap();
    assert_eq!(scanner.log, [("declared".into(), "a".into()), ("KNOWN".into(), "a".into())]);
}

#[test]
fn an_empty_node_sits_before_the_token_that_is_taken_in_the_end() {
    let grammar = grammar(r#"%skip / +/; %extern RAW; s = "a" t; t = none (RAW | "b"); none = "c"?;"#);
    let [raw] = tokens(&grammar, ["RAW"]);
    let mut scanner =
        Logged::new(&grammar, &["none"], |place, log| (log.len() == 1).then(|| (raw, place.position()..4)));
    let tree = grammar.parser().parse_scanned("a  b", &mut scanner).unwrap();
    assert_eq!(tree.node().children().next_back().unwrap().text(), "  b");
}

/// After `x`, one state of the automaton serves both contexts, and allows what either does.
const MERGED: &str = r#"%extern MARK; s = "(" x MARK | "[" x "!" | "{" x MARK "!"; x = "x" "y"?;"#;

#[test]
fn a_token_that_only_another_context_accepts_is_taken_back() {
    let grammar = grammar(MERGED);
    let [mark] = tokens(&grammar, ["MARK"]);
    let mut scanner = Logged::new(&grammar, &[], |place, _| spelled(place, mark, "!"));
    assert_eq!(scanner.parse("[x!").unwrap(), r#"(s "[" (x "x") "!")"#);
    assert!(scanner.log.is_empty());
    scanner.parse("(x!").unwrap();
    assert_eq!(scanner.log.len(), 1);
}

#[test]
fn a_scanner_may_act_on_what_is_not_acceptable() {
    let grammar = grammar(MERGED);
    let [mark] = tokens(&grammar, ["MARK"]);
    let mut scanner = Logged::new(&grammar, &[], |place, _| {
        (!place.accepts(place.lexed()?.0)).then(|| (mark, place.position()..place.position()))
    });
    assert_eq!(scanner.parse("{x!").unwrap(), r#"(s "{" (x "x") "" "!")"#);
    assert_eq!(scanner.parse("[x!").unwrap(), r#"(s "[" (x "x") "!")"#);
}

#[test]
fn trials_and_forks_see_the_state_that_their_tokens_make() {
    let grammar = grammar(
        r#"%extern ODD, EVEN; s = (a pairs "!" | b pairs "?")*; a = "x"; b = "x"; pairs = (ODD EVEN)*;"#,
    );
    let [odd, even] = tokens(&grammar, ["ODD", "EVEN"]);
    let mut scanner = Logged::new(&grammar, &["a", "b"], |place, log| {
        let is_even = log.iter().rfind(|told| told.1 == "-").is_some_and(|last| last.0 == "ODD");
        place.text()[place.start()..]
            .starts_with('-')
            .then(|| (if is_even { even } else { odd }, place.start()..place.start() + 1))
    });
    for pairs in [0, 1, 30, 400] {
        let dashes = "--".repeat(pairs);
        scanner.parse(&format!("x{dashes}?x{dashes}!")).unwrap();
        let nodes: Vec<&str> = scanner.log.iter().filter(|told| told.1 == "x").map(|told| &*told.0).collect();
        assert_eq!((nodes, scanner.log.len()), (vec!["b", "a"], 2 + 4 * pairs));
        assert!(scanner.error(&format!("x{dashes}-?")).ends_with(r#"expected EVEN, found "?""#));
    }
}

#[test]
fn an_ambiguous_text_has_a_forest() {
    let grammar = grammar(r#"%extern ONE; e = e "-" e | ONE;"#);
    let [one] = tokens(&grammar, ["ONE"]);
    let scanner = |rules| Logged::new(&grammar, rules, |place, _| spelled(place, one, "1"));
    for rules in [&[][..], &["e"]] {
        let forest = grammar.parser().forest_scanned("1-1-1-1", &mut scanner(rules)).unwrap();
        assert_eq!(forest.count().to_u64(), Some(5));
        assert_eq!(scanner(rules).parse("1-1-1").unwrap_err().kind(), ErrorKind::Ambiguous);
    }
}

#[test]
fn a_grammar_without_an_automaton_is_read_by_the_chart() {
    let rules = (0..450).map(|index| format!(r#"s |= "k{index}" r{index} "x"?; r{index} = ONE "x"?;"#));
    let grammar = grammar(&format!("%extern ONE; s = ONE+; {}", String::from_iter(rules)));
    assert!(grammar.__stages().program.tables.automaton.entry_state.is_empty());
    let [one] = tokens(&grammar, ["ONE"]);
    let scanner =
        |rules| Logged::new(&grammar, rules, |place, log| spelled(place, one, &log.len().to_string()));
    assert_eq!(scanner(&[]).parse("012").unwrap(), r#"(s "0" "1" "2")"#);
    assert_eq!(scanner(&[]).parse("013").unwrap_err().span(), 2..3);
    assert_eq!(grammar.parser().recover_scanned("01?23", &mut scanner(&[])).unwrap().cost(), 1);
    assert!(scanner(&["s"]).error("012").ends_with("the grammar is too large for an automaton"));
}

#[test]
fn the_chart_asks_for_tokens_but_cannot_tell_of_nodes() {
    let grammar = grammar(r#"%extern ONE; e = e e | ONE;"#);
    let ([one], text) = (tokens(&grammar, ["ONE"]), "1".repeat(70));
    let scanner = |rules| Logged::new(&grammar, rules, |place, _| spelled(place, one, "1"));
    let mut unwatching = scanner(&[]);
    assert!(grammar.parser().forest_scanned(&text, &mut unwatching).is_ok());
    assert_eq!(unwatching.log.len(), text.len());
    let error = scanner(&["e"]).parse(&text).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("told of nodes"), "{error}");
}
