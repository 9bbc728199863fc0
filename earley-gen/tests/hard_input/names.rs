//! Names that are the same to someone else, and names that nobody wrote.

use earley_gen::Builder;

#[test]
fn names_that_rustc_takes_for_the_same_get_numbers() {
    let pairs = [
        ("café", "cafe\u{301}"),
        ("한", "\u{1112}\u{1161}\u{11ab}"),
        ("Aạ\u{307}", "Aȧ\u{323}"),
        ("K", "\u{212a}"),
    ];
    for (one, other) in pairs {
        let grammar = format!(r#"s = {one} {other}; {one} = "a"; {other} = "b";"#);
        let rust = Builder::from_text("g.earley", grammar).generate().unwrap().text;
        let second = rust.lines().rfind(|line| line.contains("pub struct")).unwrap();
        assert!(second.contains("2<'t>"), "{second}");
        assert_eq!(rust.matches("_2(self)").count(), 1, "{one}");
        assert_eq!(rust.matches("_2(p: &mut Descent").count(), 1, "{one}");
    }
    let rust = Builder::from_text("g.earley", r#"café = cafè; cafè = "a";"#).generate().unwrap().text;
    assert!(rust.contains("pub struct Cafè<'t>"));
}

#[test]
fn an_entry_point_is_found_in_any_case_only_in_abnf() {
    let abnf = Builder::from_text("g.abnf", "Greeting = \"hi\"\n").load().unwrap();
    assert!(abnf.parser_for("GREETING").unwrap().parse("hi").is_ok());
    let two = Builder::from_text("g.abnf", "List = 1*Item-Name\nItem-Name = \"a\"\n");
    let two = two.start("list").start("ITEM-NAME").start("digit").load().unwrap();
    for (name, text) in [("item-name", "a"), ("<Item-name>", "a"), ("LIST", "aa"), ("Digit", "1")] {
        assert!(two.parser_for(name).unwrap().parse(text).is_ok(), "{name}");
    }
    let own = Builder::from_text("g.earley", r#"Greeting = "hi";"#).load().unwrap();
    assert!(own.parser_for("GREETING").is_none());
}

#[test]
fn errors_name_no_token_that_the_file_lacks() {
    let cases = [
        ("g.cfg", "S -> 'a' 'b'", "a cat", r#"expected "b", found "cat""#),
        ("g.y", "%token A B\n%%\ns : A B;", "A Bee", r#"expected B, found "Bee""#),
    ];
    for (file, grammar, text, message) in cases {
        let grammar = Builder::from_text(file, grammar).spell_externs().load().unwrap();
        assert_eq!(grammar.parser().parse(text).unwrap_err().message(), message);
    }
}
