use crate::{Both, NONE, diagnostics, load};

fn yacc(text: &str) -> Both {
    load("g.y", text)
}

/// The tree with brackets around each node of several children, and no names.
fn shape(grammar: &Both, text: &str) -> String {
    let [original, converted] = [&grammar.original, &grammar.converted].map(|grammar| {
        let tree = grammar.parser().parse(text).unwrap().to_string();
        tree.replace("(e \"N\")", "N").replace("(e ", "(").replace(['"', ' '], "")
    });
    assert_eq!(original, converted);
    original
}

#[test]
fn code_and_options_are_passed_over() {
    let text = r#"
%{ const char *s = "%}"; /* %} */ %}
%define api.value.type {std::variant<int>}
%name-prefix="x" %union { int i; } %code requires { char c = '}'; int n = 1'000; }
%token <std::vector<int>> NUM 300 "number" PLUS _("plus")
%destructor { free($$); } <*> NUM
%start list
%%
item[out]: "number"[n] { if (x) { puts("}\""); } // }
    } <int>{ /* } */ } '\x2b' %dprec 1 | error ';'
%token LATE;
list: %empty | list item ; ; | list "plus" LATE "==" %?{ ok }
%%
' { anything
"#;
    let grammar = yacc(text);
    grammar.check(&["", "NUM + NUM+", "PLUS LATE =="], &[";", "number +", "PLUSLATE =="]);
    assert_eq!(grammar.size(), (2, 5));
    assert_eq!(diagnostics("g.y", text), NONE);
    assert!(grammar.text.contains(r#"%error ";""#), "{}", grammar.text);
}

#[test]
fn names_stand_between_spaces_and_characters_for_themselves() {
    yacc("%token A AB B\n%%\ns: A B | AB 'x' 'y' '\\n'").check(&["A\nB\n", "AB xy \r\n"], &["AB", "AB xy"]);
    yacc("%%\ns: 'a' s 'b' | ;").check(&["aabb", "a a b b\n"], &["aab"]);
}

#[test]
fn an_underscore_inlines_nothing() {
    assert_eq!(yacc("%%\ns: _a.b-c; _a.b-c: 'x'").tree("x"), r#"(s (_a.b-c "x"))"#);
}

#[test]
fn precedence_becomes_levels() {
    let text = "%token N\n%right '?' ':'\n%nonassoc '<'\n%left '+' '-'\n%left '*'\n%precedence NEG\n%right '^'\n%left '['\n%%\n\
                e: e '+' e | N | e '*' e | e '-' e | '-' e %prec NEG | e '^' e | e '<' e | e '?' e ':' e | e '[' e ']'";
    let grammar = yacc(text);
    assert_eq!(shape(&grammar, "N - N + N * N"), "((N-N)+(N*N))");
    assert_eq!(shape(&grammar, "- N ^ N ^ - N * N"), "((-(N^(N^(-N))))*N)");
    assert_eq!(shape(&grammar, "N ? N : N ? N : - N [ N ]"), "(N?N:(N?N:(-(N[N]))))");
    assert_eq!(grammar.check(&["N < N"], &["N < N < N", "NEG"]).readings("N + N * N + N"), "1");
    assert_eq!(diagnostics("g.y", text), NONE);
}

#[test]
fn precedence_that_cannot_become_levels_gets_a_warning() {
    let dangling = "%token N\n%nonassoc LOW\n%nonassoc 'e'\n%%\ne: 'i' e %prec LOW | 'i' e 'e' e | N";
    assert_eq!(diagnostics("g.y", dangling), ["warning precedence 3:11", "warning precedence 5:4"]);
    assert_eq!(shape(&yacc(dangling), "i i N e N"), "(i(iNeN))");
    assert_eq!(diagnostics("g.y", "%left '+'\n%%\ne: sum | 'n';\nsum: e '+' e"), ["warning precedence 4:6"]);
    assert_eq!(diagnostics("g.y", "%left '+'\n%%\ne: e '+' e | e '*' e | 'n'"), ["warning precedence 3:14"]);
    assert_eq!(diagnostics("g.y", "%left '+'\n%%\ns: e ';' | n '+' n; e: e '+' e | n; n: 'n'"), NONE);
}

#[test]
fn mistakes_have_their_places() {
    for (text, wanted) in [
        ("%%\na: B", "undefined 2:4"),
        ("%token a\n%%\na: 'x'", "duplicate 3:1"),
        ("%%\na: 'x' { {", "syntax 2:8"),
        ("%{ open", "syntax 1:1"),
        ("%%\na: 'x", "syntax 2:4"),
        ("%%\na: '\\q'", "syntax 2:4"),
        ("%%\na: 'x' %empty", "syntax 2:8"),
        ("%%\na: 'x' %prec ;", "syntax 2:14"),
        ("%%\na 'x'", "syntax 2:3"),
        ("%start b\n%%\na: 'x'", "undefined 1:8"),
    ] {
        assert_eq!(diagnostics("g.y", text), [format!("error {wanted}")], "{text}");
    }
}
