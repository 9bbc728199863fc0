//! Files that are given with the grammar's own.

use crate::{Project, assert_reports};
use earley_gen::{Builder, Grammar, Notation};
use std::path::PathBuf;

fn together(project: &Project, notation: Notation, files: &[&str]) -> Builder {
    files.iter().fold(project.builder().notation(notation), Builder::with)
}

#[test]
fn each_file_counts_once_and_is_watched() {
    let project = Project::new("a ::= b b", &[("lib", "b ::= 'x'")]);
    let builder = together(&project, Notation::Ebnf, &["lib", "./lib", "main"]);
    assert_eq!(builder.load().unwrap().parser().parse("xx").unwrap().to_string(), r#"(a (b "x") (b "x"))"#);
    let files = together(&project, Notation::Ebnf, &["lib", "missing"]).files();
    assert_eq!(files, ["main", "lib", "missing"].map(PathBuf::from));
}

/// The tree of a text, without its quotes. What `convert` prints must take the text too, and there may be no warning.
fn tree(notation: Notation, main: &str, others: &[&str], text: &str) -> String {
    let names = ["second", "third"];
    let project = Project::new(main, &names.into_iter().zip(others.iter().copied()).collect::<Vec<_>>());
    let builder = together(&project, notation, &names[..others.len()]).deny_warnings();
    Grammar::new(&builder.convert().unwrap().text).unwrap().parser().parse(text).unwrap();
    builder.load().unwrap().parser().parse(text).unwrap().to_string().replace('"', "")
}

#[test]
fn each_abnf_file_has_its_own_names() {
    let library = "mail = word \"@\" CHAR\nword = \"m\"\nspare = missing <prose>";
    let main = "top = word MAIL\nword = \"w\"\nCHAR = \"c\"\nmail = <see elsewhere>";
    assert_eq!(
        tree(Notation::Abnf, main, &[library], "wm@!"),
        "(top (word w) (mail (word_2 m) @ (CHAR_2 !)))"
    );
    assert_eq!(tree(Notation::Abnf, "top = CHAR", &["char = \"c\""], "!"), "(top (CHAR !))");
}

#[test]
fn prose_may_name_the_rule_of_another_file() {
    let main = "gap = <gap, see [HTTP]>\nrequest = Host gap name\nname = <host, see [URI], Section 3>";
    let http = "Host = name \":\"\nname = <host, see [URI]>\ngap = SP";
    let wanted = "(request (Host (name_2 (host h)) :) (gap (SP  )) (name (host h)))";
    assert_eq!(tree(Notation::Abnf, main, &[http, "host = \"h\""], "h: h"), wanted);
}

#[test]
fn an_abnf_file_adds_to_the_rule_of_another() {
    let (main, base) = ("top = 1*word\nword =/ \"a\"", "word = \"b\"");
    assert_eq!(
        tree(Notation::Abnf, main, &["WORD =/ \"c\"", base], "abc"),
        "(top (word a) (word b) (word c))"
    );
}

#[test]
fn a_rule_of_another_file_takes_the_place_of_a_link() {
    let names = "Name ::= Part+\nPart ::= 'n'\n@terminals\nDigits ::= [0-9]+";
    let main = "top ::= Name Part Alias Digits\nName ::= [http://x/#NT-Name]Names\nPart ::= 'p'\nAlias ::= [http://x/#NT-Part]Names";
    assert_eq!(
        tree(Notation::Ebnf, main, &[names], "npn12"),
        "(top (Name (Part_2 n)) (Part p) (Alias (Part_2 n)) 12)"
    );
    let main = "top ::= Name\n@terminals\nName ::= [http://x/#prod-Name]Names";
    assert_eq!(tree(Notation::Ebnf, main, &[names], "nn"), "(top nn)");
}

#[test]
fn a_diagnostic_names_its_file() {
    let project = Project::new("a = b", &[("lib", "\nb = c")]);
    assert_reports(&together(&project, Notation::Abnf, &["lib"]), &["undefined lib:2:5"]);
    assert_reports(&together(&project, Notation::Abnf, &["lib", "missing"]), &["io missing:1:1"]);
    project.write("damaged", b"c = \"\xc3\xa9\xff\"");
    assert_reports(&together(&project, Notation::Abnf, &["damaged", "lib"]), &["encoding damaged:1:7"]);
}

#[test]
fn some_notations_take_no_further_file() {
    let project = Project::new("a = b;", &[("lib", "b = \"x\";")]);
    for notation in [Notation::Earley, Notation::Nltk] {
        assert_reports(&together(&project, notation, &["lib"]), &["import lib:1:1"]);
    }
}

#[test]
fn the_limit_on_bytes_is_for_all_files() {
    let project = Project::new("a = \"x\"", &[]);
    std::fs::File::create(project.0.join("large")).unwrap().set_len(1 << 25).unwrap();
    assert_reports(&together(&project, Notation::Abnf, &["large"]), &["limit large:1:1"]);
}
