//! Matching XML tags, in a grammar that is loaded at run time.

use crate::STRATEGIES;
use crate::logged::{Answer, Logged, Told, grammar, tokens};
use earley_gen::Grammar;
use earley_runtime::{ErrorKind, Place};

const XML: &str = r#"
    %extern SAME_NAME;
    %token NAME = /[a-z]+/;
    element = "<" opening ">" (element | /[0-9]+/)* "</" SAME_NAME ">";
    opening = NAME;
"#;

fn scanner(xml: &Grammar) -> Logged<'_, impl Fn(&Place<'_>, &[Told]) -> Answer> {
    let [same] = tokens(xml, ["SAME_NAME"]);
    Logged::new(xml, &["opening", "element"], move |place, log| {
        let (mut open, (_, span)) = (Vec::new(), place.lexed().filter(|_| place.accepts(same))?);
        for (name, text) in log {
            match name.as_str() {
                "opening" => open.push(text),
                "element" => drop(open.pop().unwrap()),
                _ => {}
            }
        }
        (**open.last()? == place.text()[span.clone()]).then_some((same, span))
    })
}

#[test]
fn an_end_tag_must_match() {
    let xml = grammar(XML);
    let mut scanner = scanner(&xml);
    assert!(scanner.parse("<a><b>1</b><a></a></a>").is_ok());
    assert_eq!(scanner.saves.get(), 1, "a text without conflicts needs no more");
    assert_eq!(scanner.error("<a><b></a></b>"), r#"1:9: expected SAME_NAME, found NAME "a""#);
}

#[test]
fn recovery_keeps_track_of_the_open_tags() {
    let (xml, text) = (grammar(XML), "<a><b>1</x><c><d>2</d></c><e>3</y><f></f></a>");
    for strategy in STRATEGIES {
        let recovered = xml.parser().recovery(strategy).recover_scanned(text, &mut scanner(&xml)).unwrap();
        let blamed: Vec<&str> = recovered.errors().iter().map(|error| &text[error.span()]).collect();
        assert_eq!(blamed, ["x", "y"], "{strategy:?}");
    }
}

#[test]
fn error_productions_see_the_same_tokens() {
    let xml =
        grammar(&format!(r#"{XML} element |= "<" opening "/>" %report "no empty tags" | "<" %error ">";"#));
    assert_eq!(scanner(&xml).error("<a><b></b><c/></a>"), "1:11: no empty tags");
    let recovered = xml.parser().recover_scanned("<a><b></b><c/></a>", &mut scanner(&xml)).unwrap();
    assert_eq!(recovered.errors()[0].kind(), ErrorKind::Reported);
}

#[test]
fn depth_is_no_limit() {
    let xml = grammar(XML);
    let [same] = tokens(&xml, ["SAME_NAME"]);
    let any_name =
        |place: &Place<'_>, _: &[Told]| Some((same, place.lexed().filter(|_| place.accepts(same))?.1));
    let text = "<a>".repeat(5_000) + &"</a>".repeat(5_000);
    assert!(xml.parser().parse_scanned(&text, &mut Logged::new(&xml, &["opening"], any_name)).is_ok());
}
