use crate::picture::{HOSTILE, Picture, number};
use earley_gen::{Builder, Grammar};
use earley_tools::draw::{Diagrams, Error, Kind};

fn railroad(grammar: &Grammar, rule: &str) -> String {
    Diagrams::new(grammar).rule(rule).kind(Kind::Railroad).to_svg().unwrap()
}

#[test]
fn whatever_a_grammar_holds_stays_text() {
    for (token, shown) in HOSTILE {
        let text = format!(
            "/// </p><script>\u{1}\ns = t<{token:?}> | {token:?} N %report {token:?}; t<X> = X {token:?};\n\
             %token N = /<\u{1}b>/ until {token:?};"
        );
        let grammar = Builder::from_text("<script>.earley", text).load().unwrap();
        for picture in [Diagrams::new(&grammar).to_html(), Diagrams::new(&grammar).to_svg()] {
            assert!(Picture::read(&picture.unwrap()).texts("token").contains(&shown), "{shown}");
        }
    }
}

#[test]
fn each_feature_of_the_notation_shows() {
    let grammar = Grammar::new(
        r#"%extern IN; e' = "x"i | key:_pair | list<IN> ** "," | %error ";" | "!" %report "no"
                    > %right left:e' "^" e' -> raise;
           _pair = /[0-9]/ ^e'; list<T> = T+; lost = lost;"#,
    )
    .unwrap();
    let svg = railroad(&grammar, "e'");
    let picture = Picture::read(&svg);
    assert_eq!(picture.texts("token"), [r#""x"i"#, r#"",""#, r#"";""#, r#""!""#, r#""^""#]);
    assert_eq!(picture.texts("rule"), ["list<IN>", "e'", "e'"]);
    assert_eq!((picture.texts("rule inlined"), picture.texts("broken")), (vec!["_pair"], vec!["%error"]));
    for note in ["key", "left", "level 1", r#"%report "no""#, "raise (level 2, right)"] {
        assert!(picture.texts("note").contains(&note), "{note}");
    }

    let html = Diagrams::new(&grammar).to_html().unwrap();
    let page = Picture::read(&html);
    let headings: Vec<_> = page.named("h2").map(|heading| heading.text().unwrap().trim()).collect();
    assert_eq!(headings, ["e'", "_pair", "lost", "list<IN>", "Tokens"]);
    assert_eq!(page.named("svg").count(), 8);
    let is_rule = |class: &str| class.starts_with("rule");
    assert!(page.named("g").all(|unlinked| !unlinked.attribute("class").is_some_and(is_rule)));
}

#[test]
fn a_way_back_reads_from_right_to_left() {
    let svg = railroad(&Grammar::new(r#"s = ("a" "b") ++ ("c" "d" ++ ("e" "f"));"#).unwrap(), "s");
    let picture = Picture::read(&svg);
    let x =
        |name| number(picture.named("text").find(|text| text.text().unwrap().contains(name)).unwrap(), "x");
    assert!(x('a') < x('b') && x('c') > x('d') && x('e') < x('f'));
}

#[test]
fn counted_repetitions_give_their_counts() {
    let grammar = Builder::from_text("g.abnf", "s = 2*5a 3a 2*a *4a\na = \"x\" s / \"y\"\n").load().unwrap();
    let svg = railroad(&grammar, "s");
    assert_eq!(
        Picture::read(&svg).texts("note"),
        ["2 to 5 times", "3 times", "2 or more times", "up to 4 times"]
    );
}

#[test]
fn rules_are_chosen_by_name() {
    let grammar = Grammar::new(r#"s = l<"a"> l<"b">; l<T> = T*;"#).unwrap();
    assert_eq!(Picture::read(&railroad(&grammar, "l")).texts("heading"), [r#"l<"a">"#, r#"l<"b">"#]);
    assert_eq!(Picture::read(&railroad(&grammar, r#"l<"b">"#)).texts("heading"), [r#"l<"b">"#]);
    assert_eq!(Diagrams::new(&grammar).rule("s").rule("t").to_html(), Err(Error::UnknownRule("t".into())));
}

#[test]
fn a_long_rule_is_folded_and_loses_only_its_transition_diagram() {
    let svg =
        Diagrams::new(&Grammar::new(&format!("s = {};", "\"x\" ".repeat(300))).unwrap()).to_svg().unwrap();
    let picture = Picture::read(&svg);
    assert!(number(picture.0.root_element(), "width") < 1100);
    assert_eq!(picture.texts("token").len(), 300);
    let excuse = "Not drawn: the number of states in a transition diagram passes the limit of 300.";
    assert_eq!(picture.texts("note"), [excuse]);
}

#[test]
fn too_many_items_are_refused_and_one_rule_of_them_is_not() {
    let rules = (0..100).map(|number| format!("r{number} = %error l<{}>;", "\"x\" ".repeat(number + 1)));
    let grammar =
        Grammar::new(&format!("s = \"x\"; l<T> = %error {}; {}", "T ".repeat(40), rules.collect::<String>()));
    let grammar = grammar.unwrap();
    assert!(matches!(Diagrams::new(&grammar).to_html(), Err(Error::Limit { limit: 200_000, .. })));
    assert_eq!(Picture::read(&railroad(&grammar, "s")).texts("token"), ["\"x\""]);
}

#[test]
fn the_deepest_nesting_and_the_examples_are_drawn() {
    let deep = format!(r#"s = {}"x"{};"#, r#""[" ("a" | "#.repeat(99), r#") ** "," "]""#.repeat(99));
    let examples =
        ["lua/src/lua.earley", "uri/src/uri.abnf"].map(|it| Grammar::load(format!("../../examples/{it}")));
    for grammar in examples.into_iter().chain([Grammar::new(&deep)]) {
        let grammar = grammar.unwrap();
        let html = Diagrams::new(&grammar).to_html().unwrap();
        assert!(Picture::read(&html).named("svg").count() >= 2);
        assert!(html == Diagrams::new(&grammar).to_html().unwrap());
    }
}
