//! Files that are in another notation than their name says.

use crate::{NONE, diagnostics};
use earley_gen::Builder;

const EXTENSIONS: [&str; 6] = ["earley", "abnf", "ebnf", "y", "cfg", "txt"];

/// The code and the text of the only error.
#[track_caller]
fn error(file: &str, text: &str) -> (String, String) {
    let error = Builder::from_text(file, text).load().unwrap_err();
    assert_eq!(error.diagnostics().len(), 1, "{error}");
    (error.diagnostics()[0].code().to_owned(), error.to_string())
}

#[test]
fn a_notation_that_is_not_read_is_refused_by_name() {
    for (name, text) in [
        ("pest", "// A list; no more.\nitem = @{ 'a'..'z'+ }\nlist = {\n  item ~ (\";\" ~ item)*\n}"),
        ("Lark", "?start: item+\nitem: WORD \";\"\n\n%import common.WORD\n%ignore \" \""),
        ("Lark", "list: item | list item\nitem: /[a-z]+/"),
        ("ISO EBNF", "item list = item, {\",\", item};\nitem = \"x\" | ? any letter ?;"),
        ("ISO EBNF", "(* 100% of a/b *)\nsum = term {'+' term} .\nterm = 'x' ."),
    ] {
        for extension in EXTENSIONS {
            let (code, message) = error(&format!("g.{extension}"), text);
            assert!(code == "unsupported" && message.contains(name), "{extension}: {message}");
        }
    }
    assert_eq!(error("g.ebnf", "bit = '0' | '1';").0, "unsupported");
}

#[test]
fn an_extension_counts_only_if_the_file_cannot_be_read() {
    for (file, name) in [("g.pest", "pest"), ("g.LARK", "Lark")] {
        let (code, message) = error(file, "what ever");
        assert!(code == "unsupported" && message.contains(name), "{message}");
        assert_eq!(diagnostics(file, "a = \"x\";"), NONE);
    }
}

#[test]
fn a_lex_file_belongs_beside_a_yacc_file() {
    for (file, options) in
        [("g.l", ""), ("g.LL", ""), ("g.txt", "%option noyywrap\n"), ("g.y", "%option stack\n")]
    {
        let (code, message) = error(file, &format!("{options}%%\n[a-z]+ return NAME;"));
        assert!(code == "import" && message.contains("`--with`"), "{message}");
    }
}

#[test]
fn a_notation_that_is_read_gets_a_hint() {
    for (notation, own, text) in [
        ("earley", "earley txt", "%skip / +/;\nlist = \"x\"+;"),
        ("abnf", "abnf", "list = 1*item ; any number\nitem = %x61-7A"),
        ("ebnf", "ebnf", "list ::= item+\nitem ::= [a-z]"),
        ("ebnf", "ebnf", "<list> ::= x | <list> x"),
        ("yacc", "y", "%token X\n%%\nlist: X | list X;"),
        ("nltk", "cfg", "S -> N 'runs'\nN -> 'it'"),
    ] {
        for extension in EXTENSIONS.iter().filter(|it| !own.split(' ').any(|own| own == **it)) {
            let (code, message) = error(&format!("g.{extension}"), text);
            assert!(code == "syntax" && message.contains(&format!("`--from {notation}`")), "{message}");
        }
    }
}

#[test]
fn a_count_in_a_rule_is_named_as_that() {
    for count in ["{2}", "{2,3}", "{2, }", "{,3}"] {
        let (code, message) = error("g.earley", &format!("s = \"a\"{count};"));
        assert!(code == "syntax" && message.contains("only a pattern can have a count"), "{message}");
    }
}

#[test]
fn a_slip_is_no_other_notation() {
    for (file, text) in [
        ("g.earley", "a = \"x\""),
        ("g.earley", "a = \"x\"; %engine ll1"),
        ("g.earley", "a = b\nb = \"x\";"),
        ("g.earley", "pair = b, b;\nb = \"x\";"),
        ("g.earley", "a: \"x\";"),
        ("g.abnf", "; Note: a, b, c.\na = \"x\" | \"y\""),
        ("g.ebnf", "a ::= b\nb = 'x' | 'y';"),
        ("g.y", "%%\nstart: 'x' )"),
        ("g.g4", ""),
    ] {
        let error = Builder::from_text(file, text).load().unwrap_err().to_string();
        assert!(error.starts_with("error[syntax]") && !error.contains("looks like"), "{error}");
    }
}
