//! What a user of a generated ANTLR parser meets: typed views, skips, predicates and errors.

include!(concat!(env!("OUT_DIR"), "/Calc.rs"));

use calc::{Expr, Statement};

fn value(expr: Expr<'_>) -> u64 {
    match expr {
        Expr::Product(it) if it.op().text() == "*" => value(it.left()) * value(it.right()),
        Expr::Product(it) => value(it.left()) / value(it.right()),
        Expr::Sum(it) if it.op().text() == "+" => value(it.left()) + value(it.right()),
        Expr::Sum(it) => value(it.left()) - value(it.right()),
        Expr::Factorial(it) => (1..=value(it.expr())).product(),
        Expr::Group(it) => value(it.expr()),
        Expr::Number(it) => it.number().text().parse().unwrap(),
        Expr::Variable(_) => 0,
    }
}

#[test]
fn labels_and_named_alternatives_reach_the_views() {
    let tree = Calc::parse("a = 1 + 2 * 2! - (6 / 3); say \"b = 1;\";").unwrap();
    let statements: Vec<_> = tree.root().statements().collect();
    let [Statement::Assign(assign), Statement::Say(say)] = statements[..] else { panic!("{tree}") };
    assert_eq!((assign.name().text(), value(assign.value())), ("a", 23));
    assert_eq!(say.text().text(), "\"b = 1;\"");
}

#[test]
fn hidden_tokens_are_named_skips() {
    let tree = Calc::parse("say \"/*\" /* a /* b /* c */ */ */;").unwrap();
    let pieces = tree.node().tokens().last().unwrap().skipped_before().pieces();
    let pieces: Vec<_> = pieces.map(|piece| (piece.name().unwrap(), piece.text())).collect();
    assert_eq!(pieces, [("BLANK", " "), ("COMMENT", "/* a /* b /* c */ */ */")]);
}

#[test]
fn a_predicate_is_asked_about_its_place() {
    let text = "a = 1; b = a + c;";
    assert!(Calc::parse(text).is_ok());
    let is_defined = |it: &earley_runtime::Predicate<'_>| {
        let (before, after) = it.text().split_at(it.span().end);
        before.contains(&format!("{} =", &after[..1]))
    };
    let error = Calc::parser().predicates(&is_defined).parse(text).unwrap_err();
    assert_eq!(&text[error.span()], "c");
}

#[test]
fn errors_and_repairs_speak_of_the_literals() {
    assert_eq!(Calc::parse("a = (1;").unwrap_err().span(), 6..7);
    let recovered = Calc::recover("a = (1; b = 2; c = 3; say ;").unwrap();
    let edits: Vec<_> = recovered.errors().iter().map(|error| error.edits()[0].text().trim()).collect();
    assert_eq!(edits, [")", "\"\""]);
}
