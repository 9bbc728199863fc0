//! ABNF whose values are the octets of UTF-8.

use crate::random::Random;
use crate::{Both, NONE, diagnostics, diagnostics_of};
use earley_gen::Builder;

const SPELLED_OUT: &str = "text = *(VCHAR / two / three / four)
    two = %xC2-DF tail
    three = %xE0 %xA0-BF tail / %xE1-EF 2tail
    four = %xF0 %x90-BF 2tail / %xF1-F3 3tail / %xF4 %x80-8F 2tail
    tail = %x80-BF";

fn octets(text: &str) -> Builder {
    Builder::from_text("g.abnf", text).octets()
}

#[test]
fn a_rule_makes_a_node_only_of_whole_characters() {
    let wanted = r#"(text (VCHAR "a") (two "é") (three "€") (four "😀"))"#;
    assert_eq!(Both::new(octets(SPELLED_OUT)).tree("aé€😀"), wanted);
    assert_eq!(diagnostics_of(&octets(SPELLED_OUT).start("text")), NONE);
    let loose = Both::new(octets("word = 1*(ALPHA / high)\nhigh = %x80-FF").start("word"));
    assert_eq!(loose.tree("né😀"), r#"(word (ALPHA "n") "é" "😀")"#);
    assert_eq!(loose.readings("né😀"), "1");
    assert!(loose.converted.warnings().is_empty());
}

#[test]
fn repetitions_count_octets() {
    Both::new(octets("a = 2OCTET")).check(&["é", "ab"], &["éé", "€", "a", "aé"]);
    assert_eq!(Both::new(octets("a = 1*9OCTET")).tree("é€x€"), r#"(a "é" "€" (OCTET "x") "€")"#);
    let long = Both::new(octets("a = 1*63OCTET"));
    long.check(&[&"€".repeat(21), &("é".repeat(31) + "x")], &[&"é".repeat(32), &("€".repeat(21) + "x"), ""]);
}

#[test]
fn values_are_octets_and_strings_are_text() {
    Both::new(octets(r#"a = %xC3.A9 / "ü" / %xE2.82 %xA0-AF / %xE9"#))
        .check(&["é", "ü", "€"], &["Ã©", "₰", "è"]);
}

#[test]
fn a_grammar_that_spells_utf8_out_gets_a_hint() {
    assert_eq!(diagnostics("g.abnf", SPELLED_OUT), ["warning encoding 2:11"]);
    assert_eq!(diagnostics_of(&Builder::from_text("g.abnf", SPELLED_OUT).allow("encoding")), NONE);
    assert_eq!(diagnostics("g.abnf", "a = \"x\"\nmark = %xEF.BB.BF"), ["warning encoding 2:8"]);
    assert_eq!(diagnostics("g.abnf", "a = *OCTET / %x80-FF / %xE9.E8 / %xC0-10FFFF %xB7"), NONE);
}

#[test]
fn mistakes_have_their_places() {
    assert_eq!(diagnostics_of(&octets("a = \"x\" %x80-10FFFF")), ["error encoding 1:9"]);
    assert_eq!(diagnostics_of(&octets("a = \"x\"\nb = %x80-10FFFF")), NONE);
    assert_eq!(diagnostics_of(&octets("a = %x80-BF")), ["error unproductive 1:1"]);
    assert_eq!(diagnostics_of(&octets("a = OCTET b")), ["error undefined 1:11"]);
    assert_eq!(
        diagnostics_of(&Builder::from_text("g.ebnf", "a ::= 'x'").octets()),
        ["error unsupported 1:1"]
    );
}

fn random_item(random: &mut Random, depth: usize, values: &[&str]) -> String {
    let choice = if depth == 0 { random.below(3) } else { random.below(8) };
    let (value, form) = (values[random.below(values.len())], ["*", "1*", "2", "1*3", "*1"][random.below(5)]);
    let rule = random.below(3);
    let mut part = || random_item(random, depth - 1, values);
    match choice {
        0 | 1 => value.to_owned(),
        2 => format!("r{rule}"),
        3 | 4 => format!("({} {})", part(), part()),
        5 => format!("({} / {})", part(), part()),
        _ => format!("{form}({})", part()),
    }
}

/// Read as characters, the same grammar takes the same octets if each is written as a character of its own.
#[test]
fn random_grammars_take_exactly_their_octets() {
    let letters = ["", "a", "é", "ö", "€", "😀"];
    let pairs = letters.map(|first| letters.map(|second| [first, second].concat())).concat();
    let texts: Vec<String> =
        pairs.iter().flat_map(|pair| ["", "é"].map(|last| format!("{pair}{last}"))).collect();
    let loose = ["OCTET", "%x80-FF", "%x80-BF", "%x61", "%xC2-F4"];
    let exact = ["OCTET", "%x80-FF", "%x80-BF", "%x61", "%xC3", "%xA0-AF", "%xE2.82"];
    let (random, mut accepted) = (&mut Random(3), 0);
    for values in [&loose[..], &exact].repeat(5) {
        let mut rule = |index| format!("r{index} = {} / {}\n", random_item(random, 2, values), values[index]);
        let source = format!("s = \"!\" / r0\n{}{}{}", rule(0), rule(1), rule(2));
        let (decoded, plain) =
            (octets(&source).load().unwrap(), Builder::from_text("g.abnf", &*source).load().unwrap());
        for text in &texts {
            let wanted = plain.parser().forest(&text.bytes().map(char::from).collect::<String>()).is_ok();
            assert_eq!(decoded.parser().parse(text).is_ok(), wanted, "{text:?} in\n{source}");
            accepted += usize::from(wanted && !text.is_ascii());
        }
    }
    assert!(accepted > 50, "{accepted}");
}
