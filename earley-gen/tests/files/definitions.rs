//! Which of several definitions counts.

use crate::{alone, diamond, over};

#[test]
fn equal_definitions_are_one() {
    let text = r#"%skip / /; %skip C = /#/; %fragment F = /f/; %word W = /(?&F)+/; %display W = "a word";
        %prefer longest s; %engine earley; s = W t<W> -> pair; t<X> = X;"#;
    over(text, &format!("/// Another comment.\n{}", text.replace("= X", "=  ( X )")))
        .gives("f #ff", "(s f (t ff))");
    let text = r#"%flag f; %extern E; %layout N outside "(" ")"; s = E N;"#;
    assert!(over(text, text).builder().load().is_ok());
}

#[test]
fn different_definitions_are_refused() {
    over(r#"s = "a";"#, r#"s = "a" -> named;"#).reports(&["duplicate main:2:1"]);
    over(r#"s = A; %token A = /a/;"#, "%word A = /a/;").reports(&["duplicate main:2:7"]);
    over("s = /(?&F)/; %fragment F = /a/;", "%fragment F = /b/;").reports(&["duplicate main:2:11"]);
    over("s = N; %layout N;", "%layout M;").reports(&["duplicate main:2:1"]);
    diamond(r#"s = "s";"#, [r#"%display s = "l";"#, r#"%display s = "r";"#], "")
        .reports(&["duplicate right:2:10"]);
}

#[test]
fn a_file_renames_what_it_imports() {
    let project = over(r#"s = N; %token N = /n/; %display N = "old";"#, r#"%display N = "new";"#);
    let error = project.builder().load().unwrap().parser().parse("").unwrap_err();
    assert!(error.message().starts_with("expected new"), "{error}");
}

#[test]
fn a_token_replaces_an_imported_extern() {
    over("%extern N; s = N;", "%token N = /n/;").gives("n", "(s n)");
    diamond("", ["%extern N; s = N;", "%word N = /n/;"], "").gives("n", "(s n)");
    over("%token N = /n/; s = N;", "%extern N;").reports(&["duplicate main:2:9"]);
    alone("%extern N; s = N;\n%token N = /n/;").reports(&["duplicate main:2:8"]);
}

#[test]
fn an_overridden_token_keeps_its_role_and_rank() {
    let project = over(r#"%word W = /[a-z]+/; s = W | "if" "!";"#, "%override W = /[a-z0-9]+/;");
    project.gives("a1", "(s a1)");
    project.refuses("if");
    let lib = "%token A = /a/; %token B = /[ab]/; s = a | b; a = A; b = B;";
    over(lib, "%override A = /[ac]/;").gives("a", "(s (a a))");
    over(lib, "%override %token A = /[ac]/;").gives("a", "(s (a a))");
    over(lib, r#"%override A = "<" until ">";"#).gives("<b>", "(s (a <b>))");
    over(lib, r#"%override A = "x" | "y";"#).gives("y", "(s (a (A y)))");
    over("%extern A; s = A;", r#"%override A = "a";"#).gives("a", "(s a)");
}

#[test]
fn skips_fragments_and_templates_can_be_overridden() {
    let project = over(r##"%skip C = "#"; s = "a"+;"##, r#"%override C = ";";"#);
    project.gives("a;a", "(s a a)");
    project.refuses("a#a");
    over("%fragment F = /a/; s = /(?&F)+/;", "%override %fragment F = /b/;").gives("bb", "(s bb)");
    over(r#"s = t<"a">; t<X> = X;"#, "%override t<Y> = Y Y;").gives("aa", "(s (t a a))");
    over(r#"s = "a"; %display "a" = "an a";"#, r#"%override s = "b";"#).gives("b", "(s b)");
}

#[test]
fn the_override_of_the_importing_file_wins() {
    let (lib, sides) = (r#"s = "s";"#, [r#"%override s = "l";"#, r#"%override s = "r";"#]);
    diamond(lib, sides, "").reports(&["duplicate right:2:11"]);
    diamond(lib, sides, r#"%override s = "m";"#).gives("m", "(s m)");
    diamond(lib, [sides[0]; 2], "").gives("l", "(s l)");
    diamond("", [r#"s = "l";"#, r#"s = "r";"#], r#"%override s = "m";"#).gives("m", "(s m)");
}

#[test]
fn a_misused_override_is_refused() {
    let lib = r#"s = "s" N; %skip C = / /; %layout N;"#;
    for (main, wanted) in [
        (r#"%override t = "t";"#, "undefined main:2:11"),
        ("%override %fragment s = /t/;", "undefined main:2:21"),
        (r#"%override s |= "t";"#, "syntax main:2:11"),
        ("%override %start s;", "syntax main:2:11"),
        ("%override", "syntax main:2:10"),
        (r#"%override C = "a" | "b";"#, "duplicate main:2:11"),
        (r#"%override N = "n";"#, "duplicate main:2:11"),
        (r#"s = "a"; %override s = "b";"#, "duplicate main:2:1"),
    ] {
        over(lib, main).reports(&[wanted]);
    }
}
