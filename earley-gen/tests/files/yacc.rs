//! A grammar that imports a yacc file.

use crate::Project;

const SUMS: &str = "%token N SPARE\n%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | N;\nspare: N;";
const NUMBERS: &str = "%skip / +/; %token N = /[0-9]+/;";

fn importing(yacc: &str, main: &str) -> Project {
    Project::new(&format!("%import \"lib.y\";\n{main}"), &[("lib.y", yacc)])
}

fn tree(project: &Project, text: &str) -> String {
    project.builder().load().unwrap().parser().parse(text).unwrap().to_string().replace('"', "")
}

#[test]
fn tokens_get_their_patterns() {
    let project = importing(SUMS, NUMBERS);
    project.gives("1 + 20*3", "(e (e 1) + (e (e 20) * (e 3)))");
    project.refuses("N");
    assert!(project.builder().files().contains(&"lib.y".into()));
    let words = "%skip / +/; %token IF = \"if\"; %word NAME = /[a-z]+/;";
    let project = importing("%token IF NAME\n%start s\n%%\nname: NAME;\ns: IF s | name;", words);
    project.gives("if iffy", "(s if (s (name iffy)))");
    project.refuses("if");
}

#[test]
fn the_rules_keep_the_choices_of_yacc() {
    let yacc = "%token N\n%left '+'\n%left '*'\n%%\nv: N | c;\nc: v '+' v | v '*' v;";
    assert_eq!(tree(&importing(yacc, NUMBERS), "1+2*3"), "(v (c (v 1) + (v (c (v 2) * (v 3)))))");
    let wrapped =
        importing("%token N\n%%\ne: e '-' e | N;", &format!("{NUMBERS} %start list; list = e ++ \",\";"));
    assert_eq!(tree(&wrapped, "1-2-3, 4"), "(list (e (e 1) - (e (e 2) - (e 3))) , (e 4))");
}

#[test]
fn rules_can_be_added_to_and_replaced() {
    importing(SUMS, &format!("{NUMBERS} e |= \"(\" e \")\";"))
        .gives("(1+2)*3", "(e (e ( (e (e 1) + (e 2)) )) * (e 3))");
    importing("%%\ns: a b;\na: 'a';\nb: 'b';", "%override a = \"x\"+; %override %token b = /y+/;")
        .gives("x x yy", "(s (a x x) yy)");
}

#[test]
fn the_importer_has_its_own_skips_and_preferences() {
    let letters = "%%\ns: 'a' 'b';";
    importing(letters, "").gives("a \n b", "(s a b)");
    let project = importing(letters, "%skip /-/;");
    project.gives("a-b", "(s a b)");
    project.refuses("a b");
    importing(letters, "%prefer first s;").gives("ab", "(s a b)");
    importing(letters, "%start t; t = s | u; u = s;").reports(&["ambiguous main:2:11"]);
}

#[test]
fn only_the_importers_own_rules_are_inlined() {
    let project = importing("%%\n_a: 'a';", "%start s; s = _b; _b = _a \"b\";");
    assert_eq!(tree(&project, "ab"), "(s (_a a) b)");
}

#[test]
fn a_mistake_is_reported_once_in_its_file() {
    importing("%%\ns: 'a' );", "t = s;").reports(&["syntax lib.y:2:8"]);
    importing("%%\ns: 'a' missing;", "").reports(&["undefined lib.y:2:8"]);
    importing(SUMS, "e = \"x\";").reports(&["duplicate main:2:1"]);
}
