//! Definitions, references and renaming.

use super::Project;
use serde_json::json;

const BASE: &str = r#"%skip / +/;
%fragment DIGIT = /[0-9]/;
%token NUMBER = /(?&DIGIT)+[(?&DIGIT)]?/;
// e, "e" and /e/
e = NUMBER | "e" | /e+/ -> e
  > %left e:e "+" e -> sum;
"#;
const DIALECT: &str = r#"%import "../base.earley";
%start e; %prefer longest e; %allow ambiguous in e; %display e, NUMBER = "e";
%skip /#/ !NUMBER in e;
e |= %at sum e "-" own;
%override NUMBER = /(?&DIGIT)/;
own = !NUMBER list<e>;
list<e> = e+;
"#;
const OTHER: &str = "%import \"base.earley\";\n%override e = own;\nown = \"o\";\ntaken = \"t\";\n";

fn family(name: &str) -> Project {
    let files = [
        ("base.earley", BASE),
        ("sub/dialect.earley", DIALECT),
        ("other.earley", OTHER),
        ("stranger.earley", "e = \"e\"; free = e;"),
        ("target/copy.earley", "%import \"../base.earley\"; s = e;"),
    ];
    let mut project = Project::new(name, &files);
    project.open("base.earley");
    project
}

#[test]
fn definitions_cross_imports_and_respect_scopes() {
    let mut project = family("definitions");
    project.open("sub/dialect.earley");
    let mut of = |place| project.places("definition", "sub/dialect.earley", place, json!({}));
    assert_eq!(of("%start e‸;"), ["base.earley:4:0"]);
    assert_eq!(of("e |="), ["base.earley:4:0"]);
    assert_eq!(of("sum"), ["base.earley:5:23"]);
    assert_eq!(of("DIGIT"), ["base.earley:1:10"]);
    assert_eq!(of("NUMBER list"), ["sub/dialect.earley:4:10", "base.earley:2:7"]);
    assert_eq!(of("e+"), ["sub/dialect.earley:6:5"]);
    assert_eq!(of("base"), ["base.earley:0:0"]);
    assert_eq!(of("longest"), [""; 0]);
}

#[test]
fn references_reach_the_importers_on_disk() {
    let mut project = family("references");
    let mut of = |with| {
        project.places(
            "references",
            "base.earley",
            "NUMBER",
            json!({ "context": { "includeDeclaration": with } }),
        )
    };
    let uses =
        ["base.earley:4:4", "sub/dialect.earley:1:64", "sub/dialect.earley:2:11", "sub/dialect.earley:5:7"];
    assert_eq!(of(false), uses);
    assert_eq!(of(true).len(), uses.len() + 2);
    std::fs::write(project.folder.join("sub/new.earley"), "%import \"dialect.earley\"; n = NUMBER;").unwrap();
    assert!(
        project
            .places("references", "base.earley", "NUMBER", json!({}))
            .contains(&"sub/new.earley:0:30".into())
    );
}

#[test]
fn a_rename_changes_each_mention_and_nothing_else() {
    let changed = family("rename").rename("base.earley", "e = NUMBER", "x'").unwrap();
    assert_eq!(changed.keys().collect::<Vec<_>>(), ["base.earley", "other.earley", "sub/dialect.earley"]);
    assert_eq!(
        changed["base.earley"],
        BASE.replace("e = N", "x' = N").replace("e:e \"+\" e", "e:x' \"+\" x'")
    );
    assert_eq!(changed["other.earley"], OTHER.replace(" e =", " x' ="));
    let dialect = DIALECT.replace(" e;", " x';").replace(" e,", " x',").replace("e |=", "x' |=");
    assert_eq!(changed["sub/dialect.earley"], dialect.replace("sum e", "sum x'").replace("<e>;", "<x'>;"));
}

#[test]
fn each_kind_of_name_is_renamed_in_its_own_scope() {
    let mut project = family("scopes");
    let changed = project.rename("base.earley", "DIGIT", "D").unwrap();
    assert_eq!(changed["base.earley"], BASE.replacen("DIGIT", "D", 2));
    assert_eq!(changed["sub/dialect.earley"], DIALECT.replace("DIGIT", "D"));
    assert_eq!(
        project.rename("base.earley", "e:e", "left").unwrap()["base.earley"],
        BASE.replace("e:e", "left:e")
    );
    assert_eq!(
        project.rename("base.earley", "sum", "plus").unwrap()["sub/dialect.earley"],
        DIALECT.replace("sum", "plus")
    );

    // The other importer has an `own` of its own.
    project.open("sub/dialect.earley");
    let changed = project.rename("sub/dialect.earley", "own", "taken").unwrap();
    assert_eq!(changed.into_values().collect::<Vec<_>>(), [DIALECT.replace("own", "taken")]);

    let text = "%flag f, in; %skip \"#\" !in in s; s = t<s>[+f, -in] !f; t<f> = f; t<f> |= f f; u<f> = f;";
    project.set("g.earley", text);
    let mut renamed = |place| project.rename("g.earley", place, "z").unwrap().remove("g.earley").unwrap();
    assert_eq!(renamed("f, in"), text.replace("f,", "z,").replace("!f", "!z"));
    assert_eq!(renamed("in;"), text.replace(" in;", " z;").replace("!in", "!z").replace("-in", "-z"));
    assert_eq!(renamed("f f"), text.replace("t<f> = f; t<f> |= f f", "t<z> = z; t<z> |= z z"));
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    let mut project = family("refusals");
    for name in ["", "1a", "a b", "a-b", "%left", "\"a\"", "'"] {
        assert!(
            project.rename("base.earley", "NUMBER", name).unwrap_err().contains("is not a name"),
            "{name}"
        );
    }
    assert_eq!(
        project.rename("base.earley", "e = N", "taken").unwrap_err(),
        "other.earley:4: `taken` is taken by this rule"
    );
    assert!(project.rename("base.earley", "sum", "e").unwrap_err().contains("taken by this alternative"));
    assert!(project.rename("base.earley", "// ‸e", "x").unwrap_err().contains("no name here"));
    assert!(project.rename("base.earley", "e = N", "free").is_ok());

    project.set("g.earley", "s = t<a, a>; a = \"a\"; t<P, Q> = P Q a;");
    assert!(project.rename("g.earley", "a =", "P").unwrap_err().contains("both a parameter"));
    assert!(project.rename("g.earley", "P", "a").unwrap_err().contains("both a parameter"));
    assert!(project.rename("g.earley", "P", "Q").unwrap_err().contains("taken by this parameter"));
    assert!(project.rename("g.earley", "P", "s").is_ok());

    project.set("sums.y", "%token N\n%%\ne: N;");
    project.set("g.earley", "%import \"sums.y\"; s = e;");
    assert_eq!(project.places("definition", "g.earley", "e;", json!({})), ["sums.y:2:0"]);
    assert!(project.rename("g.earley", "e;", "x").unwrap_err().contains("sums.y"));
}

/// The generator is the reference: a name that a rename missed would be undefined, and a keyword that it took would be
/// a syntax error.
#[test]
fn renaming_every_name_leaves_the_same_grammar() {
    let text = r#"%layout NL, IN, OUT outside OPEN ")"; %skip BLANK = / +/; %skip none in quote; %flag on;
        %fragment LETTER = /[a-z]/; %word NAME = /(?&LETTER)+/ !OPEN; %token OPEN = "("; %extern OUTSIDE;
        %token RAW = "<" until ">"; %skip NOTE = "{" nested "}" in block; %engine earley; %prefer first block;
        %allow unused-token, unreachable in OUTSIDE, spare; %display block, "!" = "x"; %start block;
        block = head:^NAME NL IN pair<quote[+on], RAW> OUT -> whole > %left block "!" block;
        block |= %below whole OPEN ")"; pair<A, B> = A ** B; quote = &on "'" _rest; _rest = NAME; spare = OUTSIDE;"#;
    let names = "NL IN, OUT OPEN BLANK quote on; LETTER NAME OUTSIDE RAW NOTE block spare head whole pair A, B> _rest";
    let mut project = Project::with_text("all", text);
    let mut expected = text.to_owned();
    for (number, place) in names.split(' ').enumerate() {
        let (name, new) = (place.trim_end_matches([',', ';', '>']), format!("_{number}"));
        let words = expected.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_');
        let replace =
            |word: &str| if &word[..word.len() - 1] == name { word.replace(name, &new) } else { word.into() };
        expected = words.map(replace).collect();
        let renamed = project.rename("g.earley", place, &new).unwrap().remove("g.earley").unwrap();
        assert_eq!(renamed, expected);
        project.set("g.earley", &renamed);
    }
    assert_eq!(earley_gen::Grammar::new(&expected).unwrap().rule_count(), 5);
}
