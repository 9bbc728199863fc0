//! What a notation means without saying so in the file.

use earley_gen::Builder;

fn verdicts<const N: usize>(builder: Builder, texts: [&str; N]) -> [bool; N] {
    let grammar = builder.spell_externs().load().unwrap();
    texts.map(|text| grammar.parser().parse(text).is_ok())
}

#[test]
fn an_increment_adds_to_a_core_rule() {
    let builder = Builder::from_text("g.abnf", "a = ALPHA\nalpha =/ \"_\"\n");
    assert!(builder.generate().unwrap().warnings.is_empty());
    assert_eq!(verdicts(builder, ["a", "Z", "_", "1"]), [true, true, true, false]);
}

#[test]
fn bisons_end_token_after_a_start_rule_is_the_end_of_the_text() {
    for grammar in ["%token ID END 0 \"eof\"\n%%\ns: ID \"eof\";", "%token ID\n%%\ns: ID YYEOF;"] {
        assert_eq!(verdicts(Builder::from_text("g.y", grammar), ["ID", "ID ID"]), [true, false], "{grammar}");
    }
}

#[test]
fn ignoring_case_reaches_the_opener_of_an_until_token() {
    let builder = Builder::from_text("g.earley", r#"%token T = "begin" until "."; s = T;"#).ignore_case();
    assert_eq!(verdicts(builder, ["BEGIN x.", "begin x"]), [true, false]);
}
