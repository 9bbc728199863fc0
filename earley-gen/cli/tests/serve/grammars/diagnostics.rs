//! The diagnostics are those of `earley check`, for the texts as the editor has them.

use super::{Project, offset_in};
use crate::editor::{position, range};
use crate::root;
use earley_gen::{Grammar, Severity};
use serde_json::{Value, json};
use std::fs;

const NONE: [&str; 0] = [];

#[test]
fn each_kind_has_the_code_and_the_place_that_check_gives() {
    let (mut project, mut count) = (Project::new("kinds", &[]), 0);
    project.folder = fs::canonicalize(root().join("earley-gen/tests/diagnostics")).unwrap();
    for entry in fs::read_dir(&project.folder).unwrap() {
        let path = entry.unwrap().path();
        let (name, text) = (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path));
        let is_large = name.starts_with("fixed-predicate") || name.starts_with("limit");
        let Some(text) = text.ok().filter(|_| !name.ends_with(".snap") && !is_large) else { continue };
        let loaded = Grammar::load(&path);
        let all = loaded.as_ref().map_or_else(|error| error.diagnostics(), Grammar::warnings);
        let own = all.iter().filter(|it| it.file() == path.to_str().unwrap());
        let expected: Vec<Value> = own
            .map(|it| {
                json!([it.code(), it.severity() == Severity::Error, it.line(), it.column(), it.message()])
            })
            .collect();
        let describe = |it: &Value| {
            let (line, column) =
                earley_runtime::line_and_column(&text, offset_in(&text, &it["range"]["start"]));
            json!([
                it["code"],
                it["severity"] == 1,
                line,
                column,
                it["message"].as_str().unwrap().lines().next()
            ])
        };
        println!("{name}: {expected:?}");
        project.open(name);
        while project.published(name).iter().map(describe).collect::<Vec<_>>() != expected {}
        project.close(name);
        count += expected.len();
    }
    assert!(count > 40, "{count}");
}

#[test]
fn a_broken_rule_hides_no_other_error_and_causes_none() {
    let text = "s = a b c;\na = (\"x\" helper\nb = missing;\nc = \"c\"\nhelper = \"h\";\n";
    let mut project = Project::with_text("broken", text);
    assert_eq!(project.next_diagnostics("g.earley"), ["syntax ", "undefined missing", "syntax "]);
}

#[test]
fn a_name_in_a_comment_or_a_sound_directive_is_not_taken_for_a_lost_definition() {
    let text = "%start s, top;\n/// An item.\ns = item lost;\nlost = (;\n/// Another item.\nt = hidden; /*\nhidden = t;";
    let found = Project::with_text("lost", text).next_diagnostics("g.earley");
    assert_eq!(found, ["undefined top", "undefined item", "syntax ;", "syntax /*"]);
}

#[test]
fn places_count_utf16_after_a_mark_and_crlf() {
    let mut project = Project::with_text("places", "\u{feff}s = \"😀\" one\r\n  | \"𝐚é\" two;\r\n");
    assert_eq!(project.next_diagnostics("g.earley"), ["undefined one", "undefined two"]);
}

#[test]
fn an_unsaved_import_wins_until_it_is_closed() {
    let files = [
        ("main.earley", "%import \"lib/a.earley\";\n%start s;\ns = word;\n"),
        ("lib/a.earley", "word = \"w\";"),
    ];
    let mut project = Project::new("unsaved", &files);
    project.open("main.earley");
    assert_eq!(project.next_diagnostics("main.earley"), NONE);
    project.set("lib/a.earley", "other = \"w\";");
    assert_eq!(project.next_diagnostics("main.earley"), ["undefined word"]);
    project.close("lib/a.earley");
    assert_eq!(project.next_diagnostics("main.earley"), NONE);
}

#[test]
fn an_import_may_be_only_in_the_editor_or_change_on_disk() {
    let mut project = Project::with_text("disk", "%import \"a.earley\";\n%start s;\ns = word;\n");
    assert_eq!(project.next_diagnostics("g.earley"), ["io \"a.earley\""]);
    project.set("a.earley", "word = \"w\";");
    assert_eq!(project.next_diagnostics("g.earley"), NONE);
    project.close("a.earley");
    assert_eq!(project.next_diagnostics("g.earley"), ["io \"a.earley\""]);

    fs::write(project.folder.join("a.earley"), "word = wrong;").unwrap();
    project.await_diagnostics("a.earley", &["undefined wrong"]);
    project.close("g.earley");
    assert_eq!(project.next_diagnostics("a.earley"), NONE);
}

#[test]
fn an_import_that_cannot_be_read_hides_no_syntax_error() {
    let mut project = Project::with_text("hidden", "\u{feff}s = (word;\n%import \"gone.earley\";\nt = ;");
    assert_eq!(project.next_diagnostics("g.earley"), ["syntax ;", "io \"gone.earley\"", "syntax ;"]);
    project.set("g.earley", "%import \"a.abnf\";\ns = (word;");
    assert_eq!(project.next_diagnostics("g.earley"), ["import \"a.abnf\"", "syntax ;"]);

    fs::write(project.folder.join("latin.earley"), b"word = \"\xe9\";").unwrap();
    project.set("g.earley", "%import \"latin.earley\"; %import \"part.earley\";\ns = (word;");
    project.set("part.earley", "part = );");
    project.await_diagnostics("g.earley", &["syntax ;"]);
    project.set("part.earley", "part = ];");
    assert_eq!(project.next_diagnostics("part.earley"), ["syntax ]"]);

    project.set("P.g4", "grammar P; import Gone; s: (A;");
    assert_eq!(project.next_diagnostics("P.g4"), ["io Gone", "syntax ;"]);
}

#[test]
fn a_part_is_checked_as_its_importers_use_it() {
    let files = [
        ("main.earley", "%import \"parts/list.earley\";\n%start list;\nitem = ITEM;\n"),
        ("parts/list.earley", "%token ITEM = \"i\";\nspare = \"s\";\nlist = item | list list;\n"),
    ];
    let mut project = Project::new("part", &files);
    project.open("parts/list.earley");
    project.await_diagnostics("parts/list.earley", &["ambiguous list"]);
    project.set("parts/list.earley", "list = item typo;");
    assert_eq!(project.next_diagnostics("parts/list.earley"), ["undefined typo"]);
    project.set("parts/list.earley", "%start list; list = item;");
    assert_eq!(project.next_diagnostics("parts/list.earley"), ["undefined item"]);
}

#[test]
fn a_closed_importer_that_cannot_be_read_hides_nothing() {
    let mut project =
        Project::new("unread", &[("main.earley", "%import \"g.earley\"; %import \"gone.earley\";")]);
    project.set("g.earley", "s = typo;");
    assert_eq!(project.next_diagnostics("g.earley"), ["undefined typo"]);
}

#[test]
fn files_may_import_each_other() {
    let files =
        [("a.earley", "%import \"b.earley\"; a = b one;"), ("b.earley", "%import \"a.earley\"; b = a? two;")];
    let mut project = Project::new("cycle", &files);
    project.open("a.earley");
    assert_eq!(project.next_diagnostics("a.earley"), ["undefined one"]);
    assert_eq!(project.next_diagnostics("b.earley"), ["undefined two"]);
}

#[test]
fn other_notations_are_read_as_a_build_reads_them() {
    let files = [
        ("P.g4", "parser grammar P; options { tokenVocab = L; } s: A typo;"),
        ("L.g4", "lexer grammar L; A: 'a';"),
        ("sums.y", "%token N\n%%\ne: e '+' N | typo;"),
        ("main.earley", "%import \"sums.y\"; %token N = /[0-9]/;"),
        ("x.abnf", "s = \"a\" typo\r\n"),
    ];
    let mut project = Project::new("foreign", &files);
    ["L.g4", "P.g4", "main.earley", "x.abnf"].into_iter().for_each(|file| project.open(file));
    assert_eq!(project.next_diagnostics("L.g4"), NONE);
    for file in ["P.g4", "sums.y", "x.abnf"] {
        assert_eq!(project.next_diagnostics(file), ["undefined typo"]);
    }
    assert_eq!(project.places("definition", "P.g4", "A typo", json!({})), ["L.g4:0:17"]);
}

#[test]
fn a_text_with_no_file_is_checked_but_imports_nothing() {
    let mut project = Project::new("untitled", &[]);
    project.set("untitled:Untitled-1", "s = a b; a = \"a\";");
    assert_eq!(project.next_diagnostics("untitled:Untitled-1"), ["undefined b"]);
    assert_eq!(
        project.places("definition", "untitled:Untitled-1", "a b", json!({})),
        ["untitled:Untitled-1:0:9"]
    );
    project.set("untitled:Untitled-1", "%import \"Cargo.toml\";");
    assert_eq!(project.next_diagnostics("untitled:Untitled-1"), ["import \"Cargo.toml\""]);
}

#[cfg(unix)]
#[test]
fn imports_start_from_where_a_link_leads() {
    let files = [("real/a.earley", "%import \"b.earley\"; s = word;"), ("real/b.earley", "word = \"w\";")];
    let mut project = Project::new("links", &files);
    std::os::unix::fs::symlink("real/a.earley", project.folder.join("link.earley")).unwrap();
    project.set("link.earley", "%import \"b.earley\"; %start s; s = word typo;");
    assert_eq!(project.next_diagnostics("link.earley"), ["undefined typo"]);
    assert_eq!(project.places("definition", "link.earley", "word", json!({})), ["real/b.earley:0:0"]);
}

#[test]
fn a_closed_import_is_decoded_as_a_build_decodes_it() {
    let (mut project, text) = (Project::new("encodings", &[]), "\u{feff}s = \"😀\" one\r\n  | two;");
    fs::write(project.folder.join("8.earley"), text).unwrap();
    let units: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(project.folder.join("16.earley"), units).unwrap();
    for file in ["8.earley", "16.earley"] {
        project.set("g.earley", &format!("%import \"{file}\";"));
        let ranges: Vec<Value> = project.published(file).iter().map(|it| it["range"].clone()).collect();
        assert_eq!(ranges, [range(0, 9, 0, 12), range(1, 4, 1, 7)]);
    }
}

#[test]
fn an_unfinished_definition_has_its_error_at_its_end_and_leaves_the_next_one_whole() {
    let mut project = Project::new("unfinished", &[]);
    let starts = "a,a =,a = b |,a = (,a = (b,a = b ->,a = x:,a = b **,a = !,a = t<,a = t<b,a = b[+f,t<T,%start,%flag,\
        %token,%token A,%token A =,%token A = \"a\" until,%skip,%skip none,%fragment,%fragment F =,%display,%display s,\
        %engine,%prefer,%layout N outside";
    for start in starts.split(',') {
        for next in ["b = typo;", "%word b = /b/ !typo;"] {
            project.set("g.earley", &format!("s = b;\n{start}\n\n{next}"));
            let found = project.published("g.earley");
            assert_eq!(project.brief("g.earley", &found), ["syntax ", "undefined typo"], "{start}");
            assert_eq!(found[0]["range"]["start"], position(1, start.len() as u32), "{start}");
        }
    }
}

#[test]
fn a_broken_declaration_of_flags_causes_no_error_at_their_uses() {
    let mut project = Project::with_text("flags", "%flag f,\ns = t[+f] t[-f, +other];\nt = &f \"t\";");
    assert_eq!(project.next_diagnostics("g.earley"), ["syntax ", "undefined other"]);
}
