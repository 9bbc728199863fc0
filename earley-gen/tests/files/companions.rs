//! Files that are given with the grammar's own.

use crate::{Project, assert_reports};
use earley_gen::{Builder, Notation};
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
