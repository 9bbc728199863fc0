//! Conflicts of the kinds that real grammars have. Each is settled without the chart, in linear steps, and as the pick
//! from the finished forest has it.

use earley_gen::{Builder, Grammar};
use earley_runtime::__private::{Work, testing, testing::Mode};
use earley_tests::agreement::{Tally, describe};

/// The text is the first part, the second repeated, the third, the fourth repeated, and the fifth.
type Parts<'a> = [&'a str; 5];

fn text([first, before, middle, after, last]: Parts<'_>, size: usize) -> String {
    [first, &before.repeat(size), middle, &after.repeat(size), last].concat()
}

fn work(grammar: &Grammar, text: &str) -> Work {
    let mut work = Work::default();
    if let Err(error) = testing::parse_by(grammar.parser(), text, Mode::Tables, &mut work) {
        panic!("{text:.60}: {error}");
    }
    work
}

/// Gives the work on the longest text.
#[track_caller]
fn assert_settled(grammar: &Grammar, parts: Parts<'_>) -> Work {
    for size in [0, 1, 2, 3, 12] {
        let text = text(parts, size);
        Tally::default()
            .try_engines(grammar.parser(), &text)
            .unwrap_or_else(|fault| panic!("{text}: {fault}"));
    }
    let [small, large] = [3_000, 6_000].map(|size| work(grammar, &text(parts, size)));
    assert!(large.charts == 0 && large.steps * 10 < small.steps * 21, "{parts:?}: {small:?}, then {large:?}");
    large
}

fn preferred(rules: &str) -> Grammar {
    Grammar::new(&format!("%prefer longest; {rules}")).unwrap()
}

fn ordered(rules: &str) -> Grammar {
    Grammar::new(&format!("%prefer first; {rules}")).unwrap()
}

fn lua() -> Grammar {
    Grammar::new(include_str!("../../examples/lua/src/lua.earley")).unwrap()
}

#[test]
fn what_the_automaton_leaves_out_needs_no_conflict() {
    for (rules, parts) in [
        (r#"e = e "-" e | "1";"#, ["1", "-1", "", "", ""]),
        (r#"e = e "-" e | e "*" e | "-" e | e "!" | "(" e ")" | "1";"#, ["1", "*-(1-1", "", "!)-1", ""]),
        (r#"e = sum | "1"; sum = e "+" e;"#, ["1", "+1", "", "", ""]),
        (r#"e = e e | "a";"#, ["a", "a", "", "", ""]),
        (r#"text = line*; line = "w"+;"#, ["", "w", "", "", ""]),
        (r#"all = stmt*; stmt = "i" "i"* ";"?;"#, ["", "i", ";", "i", ""]),
        (r#"s = "i" s ("e" s)? | "x";"#, ["", "i", "x", "ex", ""]),
        (r#"s = "i" s | "i" s "e" s | "w" s | "x";"#, ["", "iwixe", "x", "", ""]),
        (r#"s = "i" s other? | "x"; other = "e" s;"#, ["", "ii", "x", "ex", ""]),
        (r#"l = "a" ("," l)? ","?;"#, ["", "a,", "a", ",", ""]),
        (
            r#"page = (prose | field)*; prose = /[^{]/+; field = "{" /[a-z]+/ "}";"#,
            ["", "so ", "{a}", " b", ""],
        ),
    ] {
        let work = assert_settled(&preferred(rules), parts);
        assert_eq!(work.probes + work.forks, 0, "{rules}");
    }
}

#[test]
fn blanks_that_neighbouring_rules_share() {
    let abnf = "text = gap value gap\nvalue = \"0\" / open [value *(comma value)] close\n\
                open = gap \"[\" gap\nclose = gap \"]\" gap\ncomma = gap \",\" gap\ngap = *SP\n";
    let grammar = Builder::from_text("lists.abnf", abnf).load().unwrap();
    for parts in [["", " ", "[", " ", "]"], ["[[]", " ", ",", " ", "[0]]"], ["", "[  ", "", "  ]", " "]] {
        assert_eq!(assert_settled(&grammar, parts).forks, 0);
    }
}

#[test]
fn readings_with_one_future_merge_wherever_they_started() {
    for parts in [
        ["a = b", "(c)", "", "", ""],
        ["f", "(c)", "", "", "(d)"],
        ["a = b", "(c)", "(d).x = 1", "", ""],
        ["do local a = b", "(c):d()", "", "[1]{}", " end"],
    ] {
        assert!(assert_settled(&lua(), parts).merges > 0, "{parts:?}");
    }
    let grammar = preferred(r#"all = stmt*; stmt = e ";"?; e = "n" > "-" e > %left e "-" e;"#);
    assert_settled(&grammar, ["n", "-n", ";", "-n", ""]);
}

#[test]
fn a_look_further_ahead_settles_what_has_one_reading() {
    let arrows = Grammar::new(
        r#"all = (e ";")*; e = "n" | "(" e ++ "," ")" | "(" binding ++ "," ")" ">" e; binding = "n" ("=" e)?;"#,
    );
    let arrows = arrows.unwrap();
    let work = assert_settled(&arrows, ["", "(n,n,n)>(n,n);", "", "", ""]);
    assert!(work.probes > 0 && work.forks == 0, "{work:?}");
    // Past that look, the forks go on.
    assert!(assert_settled(&arrows, ["(n", ",n", ")>n;", "", ""]).forks > 0);
}

#[test]
fn that_look_does_not_walk_down_a_right_recursion_each_time() {
    let grammar = Grammar::new(r#"e = "n" | "(" list ","? ")"; list = e ("," list)?;"#).unwrap();
    for parts in [["(n", ",n", ",)", "", ""], ["(n", ",(n,n,n,n,n,n,n,n,n,n,n,n,n,n,)", ")", "", ""]] {
        assert_eq!(assert_settled(&grammar, parts).forks, 0);
    }
}

#[test]
fn nor_does_it_after_forks() {
    let grammar = preferred(r#"s = l "i" "z"; l = t l | t; t = "i" "y" (a | b) ";"; a = "x"; b = "x";"#);
    assert!(assert_settled(&grammar, ["iyx;", "iyx;", "iz", "", ""]).forks > 0);
}

#[test]
fn nor_do_forks() {
    let long = "i".repeat(120) + ";";
    for (rules, first, item, last) in [
        // Each item is too long for trials, so the forks never end.
        (r#"s = l t; l = t l | t; t = "i"* ";";"#, "", &*long, "i;"),
        (r#"s = x:l y:t; l = x:t y:_m; _m = l?; t = "i"* ";";"#, "", &long, "i;"),
        (r#"s = l t; l = t l gap | t; gap = "-"*; t = "i"* ";"; %prefer longest;"#, "", &long, "i;"),
        (r#"s = l t; l = t x:l nothing | t; nothing = %empty; t = "i"* ";";"#, "", &long, "i;"),
        // The list lies inside a conflict that lasts to the end.
        (r#"s = a l t "x" | b l t "y"; a = "i"; b = "i"; l = t l | t; t = "i" ";";"#, "i", "i;", "i;y"),
        (
            r#"%scannerless; s = a l t "x" | b l t "y"; a = "i"; b = "i"; l = t l | t; t = "i;" | "i" "-";"#,
            "i",
            "i;i-",
            "i;y",
        ),
        // Forks start anew at each item, on top of the real stack.
        (
            r#"s = l t; l = t l | t "!"; t = "i"* "!"? ";" | "!" "i"* ";"; "#,
            "",
            &format!("{long}!{long}"),
            "i;!i;",
        ),
        // Both readings of each item end the list, and are compared.
        (
            r#"s = l "i" "z"; l = t l | t; t = "i" (a | b); a = "x"; b = "x"; %prefer longest;"#,
            "",
            "ix",
            "iz",
        ),
        (r#"s = l "i" "z"; l = t l | t; t = "i" "x" | "i" a; a = "x"; %prefer longest;"#, "", "ix", "iz"),
    ] {
        let grammar = Grammar::new(rules).unwrap();
        let text = |size| [first, &item.repeat(size), last].concat();
        let size = 24_000 / item.len();
        for size in [1, 9, 30, size] {
            let text = text(size);
            let by = |mode| testing::parse_by(grammar.parser(), &text, mode, &mut Work::default());
            let by = |mode| by(mode).map(|tree| describe(tree.node()));
            assert!(by(Mode::Tables).unwrap() == by(Mode::Chart).unwrap(), "{rules} on {size} items");
        }
        let [small, large] = [size, 4 * size].map(|size| work(&grammar, &text(size)));
        // Each collection makes the forks walk the stack once more, so the ratio is not quite 4.
        let is_linear = large.steps * 10 < small.steps * 46;
        assert!(large.forks > 0 && large.charts == 0 && is_linear, "{rules}: {small:?}, then {large:?}");
    }
}

#[test]
fn forks_share_what_lies_inside_both() {
    let rules = r#"e = "n" | p "=" e | "[" e ** "," "]"; p = "n" | "[" (p ("=" e)?) ** "," "]";"#;
    let grammar = Grammar::new(rules).unwrap();
    for parts in [["", "[", "n", "]", ""], ["", "[n=", "n", "]", ""], ["", "[n=", "n", "]=n", ""]] {
        assert_settled(&grammar, parts);
    }
}

#[test]
fn an_empty_child_is_not_taken_for_nothing() {
    for (rules, parts) in [
        (r#"text = line*; line = "w"*;"#, ["", "w", "", "", ""]),
        (r#"all = (item ";")*; item = "w" gap?; gap = " "*;"#, ["", "w;w ;", "", "", ""]),
    ] {
        assert!(assert_settled(&preferred(rules), parts).merges > 0);
    }
}

#[test]
fn ties_fall_to_the_earlier_alternative_or_occurrence() {
    let rules = r#"declaration = type "n" ";"; type = "n" ("<" type ">")?; e = "n" > %left e ("<" | ">") e;"#;
    for start in [
        r#"all = stmt*; stmt = declaration | e ";";"#,
        r#"all = stmt*; stmt = e ";" | declaration;"#,
        r#"all = (declaration | stmt)*; stmt = e ";";"#,
        r#"all = (stmt | declaration)*; stmt = e ";";"#,
    ] {
        assert!(
            assert_settled(&preferred(&format!("{start} {rules}")), ["", "n<n>n;", "", "", ""]).merges > 0
        );
    }
    let levels = r#"all = (e ";")*; e = "n" | "(" e ")" > e "<" "n" ">" "(" e ")" > %left e ("<" | ">") e;"#;
    assert!(assert_settled(&preferred(levels), ["", "n<n>(n);", "", "", ""]).merges > 0);
}

#[test]
fn the_chart_reads_only_the_node_that_needs_it() {
    // The forks cannot tell which occurrence of "a" a token is, and so which reading is written earlier.
    let grammar = preferred(r#"all = (item ";")*; item = "a"? "a"* (x | y); x = "b"; y = "b";"#);
    assert_eq!(assert_settled(&grammar, ["", "aab;", "", "", ""]).local_charts, 6_000);

    let grammar = Grammar::new(r#"all = (e ";")*; e = e "-" e | "1";"#).unwrap();
    let (text, mut work) = (text(["", "1-1;", "1-1-1-1;1-1-1;", "1;", ""], 100), Work::default());
    let error = testing::parse_by(grammar.parser(), &text, Mode::Tables, &mut work).unwrap_err();
    assert_eq!((error.span(), work.local_charts, work.charts), (400..405, 2, 0));
}

#[test]
fn a_token_that_only_another_context_allows_is_read_again() {
    let rules = r#"all = (t ";" | "=" name ">>")*; t = name ("<" t ">")?; name = "n" "!"?;"#;
    assert!(assert_settled(&Grammar::new(rules).unwrap(), ["", "n<n<n>>;=n>>", "", "", ""]).rereads > 0);

    // The line end is first taken for the token, inside forks that part and meet.
    let rules = r#"%skip /[ \n]/; %word W = /a/; %token T = /[b-]/;
        s = "--" (y:T* | s "--" ++ s | %empty) | T x:"a-" y:s | T W s? "\n" (y:T T? | y:"--" ** W s) | x:T W "--" s;"#;
    let mut tally = Tally::default();
    tally.try_engines(preferred(rules).parser(), "-a -- ba- --\n").unwrap();
    assert!(tally.forks > 0 && tally.rereads > 0, "{tally:?}");
}

#[test]
fn helpers_lists_and_juxtaposition_need_no_conflict() {
    for (rules, chain) in [
        (r#"e = "n" > %left product > %left sum; product = e "*" e; sum = e "+" e;"#, "+n*n"),
        (
            r#"e = "n" > %right op<"^"> > minus > %left _sum > not;
               op<T> = e T e; minus = "-" e; not = "!" e; _sum = op<"+"> | op<"-">;"#,
            "+-n^n-!n",
        ),
        (r#"e = "n" > %nonassoc e ("," e)+;"#, ",n"),
        (r#"e = "n" > %left e "+" e > %nonassoc e ("&" e)+ > "!" e > %nonassoc e ("," e)+;"#, ",n+n&n&!n"),
        (r#"e = "n" | "(" e ")" > %left e e > "-" e > %left e "-" e;"#, "n-n(-n)"),
        (r#"e = "n" | "(" e ")" > e "!" > "-" e > %nonassoc e e+ > %left e "-" e;"#, "n!-n(-n)"),
    ] {
        let grammar = Grammar::new(rules).unwrap();
        assert!(grammar.__stages().program.tables.automaton.conflicts.is_empty(), "{rules}");
        assert_settled(&grammar, ["n", chain, "", "", ""]);
    }
}

#[test]
fn what_ordered_choice_tries_later_needs_no_conflict() {
    for (rules, parts) in [
        (r#"s = "i" s ("e" s)? | "x";"#, ["", "ii", "x", "ex", ""]),
        (r#"s = "i" s | "i" s "e" s | "x";"#, ["", "ii", "x", "ex", ""]),
        (r#"all = s*; s = if | "x"; if = "i" s other?; other = "e" s;"#, ["", "ii", "x", "ex", ""]),
        (r#"text = line*; line = "w"+;"#, ["", "w", "", "", ""]),
        (r#"text = line*; line = "w" line | "w";"#, ["", "w", "", "", ""]),
        (r#"text = line*; line = "w"+; %prefer longest line;"#, ["", "w", "", "", ""]),
        (r#"all = gap (item gap)*; item = gap "x" gap; gap = " "*;"#, ["", "x  ", "", "", ""]),
        (r#"%scannerless; all = (word | " ")*; word = /[a-z]/+;"#, ["", "abc ", "", "", ""]),
    ] {
        let work = assert_settled(&ordered(rules), parts);
        assert_eq!(work.probes + work.forks, 0, "{rules}");
    }
}

#[test]
fn the_forks_find_the_first_choice_that_differs() {
    let peg = r#"file = stmt*; block = "{" stmt* "}";
        stmt = "i" e block ("e" stmt)? | declaration ";"? | e "=" e ";"? | e ";"? | block;
        declaration = type "n" ("=" e)?; type = "n" ("<" type ">")? "*"*;
        e = sum (("<" | ">") sum)*; sum = product ("-" product)*; product = unary ("*" unary)*;
        unary = "-" unary | "(" type ")" unary | atom ("(" e ** "," ")")*; atom = "n" | "(" e ")";"#;
    for (rules, parts) in [
        (r#"all = (a | b)*; a = "n" ";"; b = "n" ";";"#, ["", "n;", "", "", ""]),
        (r#"all = s all | %empty; s = a | b; a = "n" ";"; b = "n" ";";"#, ["", "n;", "", "", ""]),
        (r#"all = s*; s = "i" s "e" s | "i" s | "x";"#, ["", "iixex", "", "", ""]),
        (r#"text = line*; line = "w" | "w" "w";"#, ["", "w", "", "", ""]),
        (r#"text = line*; line = "w" "w" | "w";"#, ["", "w", "", "", ""]),
        (r#"%scannerless; all = (word | " ")*; word = /[a-z]+/;"#, ["", "abc ", "", "", ""]),
        (peg, ["", "n<n>n;n*n;n=(n)-n(n)n-n;in{in{n}e{n(n)}}", "", "", ""]),
        (peg, ["n=n", "-n", "", "", ""]),
        (peg, ["", "n", "", "", ""]),
        (peg, ["", "{n*n;", "n", "}", ""]),
    ] {
        let work = assert_settled(&ordered(rules), parts);
        assert!(work.merges > 0 && work.local_charts == 0, "{rules}: {work:?}");
    }
}

#[test]
fn ordered_choice_leaves_the_chart_only_the_node_that_needs_it() {
    let grammar = ordered(r#"all = (item ";")*; item = "a"? "a"* (x | y); x = "b"; y = "b";"#);
    assert_eq!(assert_settled(&grammar, ["", "aab;", "", "", ""]).local_charts, 6_000);
}

#[test]
fn the_pick_of_the_first_reading_goes_down_a_deep_forest_once() {
    // Where `l` ends depends on a choice at its bottom.
    let grammar = ordered(r#"s = l "b"?; l = "a" l | "a" "b" | "a";"#);
    let (parser, text) = (grammar.parser().max_steps(3_000_000), "a".repeat(30_000) + "b");
    let tree = testing::parse_by(parser, &text, Mode::Chart, &mut Work::default()).unwrap();
    assert_eq!(tree.node().children().count(), 1);
}

#[test]
fn a_doubt_reaches_the_nodes_that_were_made_before_it() {
    let grammar = Grammar::new(r#"s = "c" > "a" x; x = "c" | y; y = x | s;"#).unwrap();
    Tally::default().try_engines(grammar.parser(), "ac").unwrap();
    assert_eq!(grammar.parser().forest("ac").unwrap().count().to_string(), "infinite");
}

/// The brackets may hold a target or a value, so the forks would have to follow both through the whole block.
#[test]
fn forks_hand_a_bracketed_node_back() {
    let grammar = Grammar::new(
r#"s = target "=" | value; target = "(" mark block "." ")"; mark = "t"; value = "(" "t" block ")" | "v";
           block = "{" (s ";")* "}";"#,
).unwrap();
    let work = assert_settled(&grammar, ["(t{", "v;", "", "", "})"]);
    assert!(work.handed_back == 1 && work.forks == 1, "{work:?}");
    // Past some depth, the forks keep what is inside.
    assert_settled(&grammar, ["", "(t{", "v", ";}.)=", ""]);
}

#[test]
fn ordered_choice_looks_inside_a_bracketed_node_that_may_go_on() {
    let grammar = ordered(
        r#"s = p r t | q r t "x"; p = "a"; q = "a"; t = (k "c")*; k = ",";
           r = "(" "b"* ")" | r "," "c" | "[" "b" "b" "b" "b" "b" "]";"#,
    );
    Tally::default().try_engines(grammar.parser(), &text(["a(", "b", "),c", "", ""], 200)).unwrap();
}

#[test]
fn a_node_that_the_chart_has_read_keeps_its_place_among_errors() {
    let grammar = ordered(r#"%skip / +/; s = "a"* r r; r = e "," (e* | r); e = "c"?;"#);
    let recovered = grammar.parser().recover("c ? ,").unwrap();
    earley_tests::mending::check(grammar.parser(), "c ? ,", &recovered);
    assert!(recovered.tree().node().tokens().is_sorted_by_key(|token| token.span().end));
}
