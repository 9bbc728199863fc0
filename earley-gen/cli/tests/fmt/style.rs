//! What the style looks like.

use crate::format;

#[track_caller]
fn check(written: &str, wanted: &str) {
    assert_eq!(format(written).unwrap(), wanted);
    assert_eq!(format(wanted).unwrap(), wanted);
}

/// `wanted` has no comment and no blank line, so the same must come of it on one line.
#[track_caller]
fn check_layout(wanted: &str) {
    check(&wanted.split_whitespace().collect::<Vec<_>>().join(" "), wanted);
}

#[test]
fn items_are_spaced() {
    check(
        r#"a < T,U >=k : ^ b ? ( c|d ) * & ! "x"i e [ + f,- g ] + h<i|j,k<l>>** "," ! %space%report"no"->n ;"#,
        "a<T, U> = k:^b? (c | d)* &!\"x\"i e[+f, -g]+ h<i | j, k<l>> ** \",\" !%space %report \"no\" -> n;\n",
    );
}

#[test]
fn each_directive_has_a_line() {
    check_layout(
        r#"%import "missing.earley";
%start a, b;
%allow unused-token, no-2nd in a;
%layout NEWLINE, INDENT, DEDENT outside "(" ")", "[" "]";
%skip "/*" nested "*/" in a, b;
%skip none in c;
%token LONG    = /\[(=*)\[/ until "]$1]" !"." &/x/;
%word NAME     = /[a-z]+/;
%fragment 名前 = /x/;
%override %token N = "n";
%display a, "x" = "a name";
%extern A, B;
%flag f;
%prefer first a;
%engine ll1;
%scannerless;
"#,
    );
}

#[test]
fn levels_and_names_line_up() {
    check_layout(
        r#"e = N                 -> number
  | "(" e ")"         -> group
  > %right    e "^" e -> power
  >           "-" e
  > %nonassoc e "<" e -> less
  |           e ">" e -> more;
e     |= %above less %left e "*" e | e "/" e
       > %left e "+" e;
other |= "x";
"#,
    );
}

#[test]
fn neighbours_share_the_column_of_their_mark_unless_that_wraps_one() {
    let (long, wide) = ("n".repeat(30), "x ".repeat(57));
    check(
        &format!("a = b; abc = d;\n\nab = c; {long} = d;\n\nabc = d; a = {wide}y;"),
        &format!("a   = b;\nabc = d;\n\nab = c;\n{long} = d;\n\nabc = d;\na = {wide}y;\n"),
    );
}

#[test]
fn long_choices_and_sequences_wrap() {
    check_layout(
        r#"word = "alpha" | "bravo" | "charlie" | "delta" | "echo" | "foxtrot" | "golf" | "hotel" | "india" | "juliett" | "kilo"
     | "lima";
line = "if" condition:expression "then" block
     | "while" condition:expression "do" block
     | "for" variable:name "from" first:expression "to" last:expression ("by" step:expression)? "do" body:block "done"
       otherwise:block?;
call = name ( "(" arguments:expression ** "," ("," keywords:keyword_argument)* ")"
            | "[" lower:expression? ":" upper:expression? (":" step:expression)? "]"
            )+ ";";
a_template_with_a_long_head<First, Second> =
    First Second -> both
  | Second       -> second;
"#,
    );
}

#[test]
fn a_long_directive_wraps_after_commas() {
    let names = |count| vec!["abcdefgh"; count].join(", ");
    check_layout(&format!("%extern {},\n        {};\n", names(11), names(2)));
}

#[test]
fn comments_stay_with_their_lexemes() {
    check(
        "\n\n// Top.  \n\n\n  /// Doc.  \na=b;// one\nlong=c /* two */ d ;   // three\n\n\
         e=// four\nf\n\n// five\n|g// six\n;/* seven\n  eight */\n  // End.",
        "// Top.\n\n/// Doc.  \na    = b;             // one\nlong = c /* two */ d; // three\n\n\
         e = // four\n    f\n\n  // five\n  | g // six\n  ; /* seven\n  eight */\n// End.\n",
    );
}

#[test]
fn a_comment_on_an_alternative_gives_each_a_line() {
    check("a = b | c /* this */ | d;", "a = b\n  | c /* this */\n  | d;\n");
    check("a = b | c; // all", "a = b | c; // all\n");
}

#[test]
fn lexemes_of_several_lines_are_not_touched() {
    let text = "%token A = /(?x) a  \r\n\t b /;\nb = \"x\\\n   y\" c;\n";
    check(text, text);
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    check("\u{feff}a=b; /* c\nd */\r\ne=f;\n", "\u{feff}a = b; /* c\r\nd */\r\ne = f;\r\n");
    check("a=b; // c\re=f;\u{1a}", "a = b; // c\ne = f;\n");
    check(" \n", "");
}

#[test]
fn a_syntax_error_has_its_place() {
    let error = format("a = b;\nc = (d;\n").unwrap_err();
    let first = &error.diagnostics()[0];
    assert_eq!((first.code(), first.line(), first.column()), ("syntax", 2, 7));
}

#[test]
fn a_layout_that_would_change_a_lexeme_is_refused() {
    let error = format("a = /[x/\n/]/;").unwrap_err();
    assert_eq!(error.diagnostics()[0].message(), "this would be read otherwise once the file is formatted");
}

#[test]
fn nesting_is_bounded_and_so_is_its_indentation() {
    let nested = |depth| format!("a = {}x{};", "some_item (b | ".repeat(depth), ")".repeat(depth));
    let formatted = format(&nested(100)).unwrap();
    assert!(formatted.lines().all(|line| line.len() <= 120));
    assert_eq!(format(&formatted).unwrap(), formatted);
    assert_eq!(format(&nested(10_000)).unwrap_err().diagnostics()[0].code(), "limit");
}

#[test]
fn a_bar_at_the_end_of_a_line_leaves_its_comments_with_their_alternatives() {
    check(
        "a = b | // B.\n  c |\n  /// D.\n  d > // Looser.\n  (e | // E.\n f);",
        "a = b // B.\n  | c\n  /// D.\n  | d   // Looser.\n  > ( e // E.\n    | f\n    );\n",
    );
}
