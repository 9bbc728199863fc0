//! Guards, flags, a rule's own skips and layout.

use crate::picture::{HOSTILE, Picture};
use earley_gen::Grammar;
use earley_tools::draw::{self, Diagrams, Kind};

const GUARDED: &str = r#"%flag f, g;
    s = !("a" !%newline "b" | %end) x[+f, -g] ("c" x)[+g] (&%space | !f);
    x = "a" | "b";"#;

fn drawn(source: &str, kind: Kind) -> String {
    Diagrams::new(&Grammar::new(source).unwrap()).rule("s").kind(kind).to_svg().unwrap()
}

#[test]
fn a_railroad_shows_guards_and_settings() {
    let svg = drawn(GUARDED, Kind::Railroad);
    let picture = Picture::read(&svg);
    assert_eq!(picture.texts("guard"), [r#"!("a" !%newline "b" | %end)"#, "&%space", "!f"]);
    assert_eq!(picture.texts("rule"), ["x[+f, -g]", "x"]);
    assert_eq!(picture.texts("note"), ["begin [+g]", "end [+g]"]);
}

#[test]
fn a_transition_diagram_shows_gates_and_settings() {
    let svg = drawn(GUARDED, Kind::Transition);
    let picture = Picture::read(&svg);
    assert_eq!(picture.texts("rule"), [r#"!("a" !%newline "b" | %end) x[+f, -g]"#, "x[+g]"]);
    assert_eq!(picture.texts("guard"), ["(&%space | !f)"]);
    // Five states, and the rule ends only behind the last gate.
    assert_eq!(picture.named("circle").count(), 6);
}

#[test]
fn the_text_of_a_guard_stays_text() {
    for (text, shown) in HOSTILE {
        for kind in [Kind::Railroad, Kind::Transition] {
            let svg = drawn(&format!("s = \"a\" !{text:?};"), kind);
            assert_eq!(Picture::read(&svg).texts("guard"), [format!("!{shown}")]);
        }
    }
}

#[test]
fn the_page_tells_of_layout_skips_and_the_guards_of_tokens() {
    let source = format!("{}%skip / / in hole;", include_str!("../grammars/snake.earley"));
    let html = Diagrams::new(&Grammar::new(&source).unwrap()).to_html().unwrap();
    let picture = Picture::read(&html);
    let texts = |tag| picture.named(tag).filter_map(|node| node.text()).collect::<Vec<_>>();
    for wanted in ["%layout", "%skip /#.*/", "/ / in hole"] {
        assert!(texts("code").contains(&wanted), "{wanted}");
    }
    assert!(texts("code").iter().any(|text| text.ends_with(r#"/ !".""#)));
    assert_eq!(texts("small"), ["start", "no skips", "own skips"]);
}

#[test]
fn each_layout_token_has_a_box_with_its_name() {
    let grammar = Grammar::new(r#"%layout NL, IN, OUT; %skip / /; s = "a" NL (IN s OUT)?;"#).unwrap();
    let (parser, text) = (grammar.parser(), "a\n a\n  a");
    let pictures =
        [draw::tree(parser.parse(text).unwrap().node()), draw::forest(&parser.forest(text).unwrap())];
    for svg in pictures.map(Result::unwrap) {
        let picture = Picture::read(&svg);
        let count = |name| picture.texts("token").into_iter().filter(|&text| text == name).count();
        assert_eq!(["NL", "IN", "OUT"].map(count), [3, 2, 2]);
    }
}
