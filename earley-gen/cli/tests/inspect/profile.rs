//! What a profile finds, and that its advice settles it.

use earley_gen::{Builder, Grammar};
use earley_runtime::__private::{Work, testing, testing::Mode};
use earley_runtime::ErrorKind;
use earley_tools::profile::{Profile, profile};
use itertools::Itertools;

const MINUS: &str = r#"e = e "-" e | "1";"#;
const MIRROR: &str = r#"s = "a" s "a" | "b" s "b" | %empty;"#;

fn of(rules: &str, text: &str) -> Profile {
    let grammar = Grammar::new(rules).unwrap();
    profile(&grammar, grammar.parser(), text).unwrap()
}

fn chain(operators: usize) -> String {
    "1".to_owned() + &"-1".repeat(operators)
}

/// The first finding is of `kind`. Each remedy has words of its help, and the grammar that follows them.
#[track_caller]
fn assert_settles(rules: &str, text: &str, kind: &str, remedies: &[(&str, &str)]) {
    let finding = of(rules, text).findings.remove(0);
    assert_eq!(finding.kind, kind, "{rules}");
    for (words, mended) in remedies {
        assert!(finding.help.contains(words), "{rules}: {}", finding.help);
        let Profile { findings, error, .. } = of(mended, text);
        assert!(findings.is_empty() && error.is_none(), "{mended}: {error:?}");
    }
}

/// The same for a remedy that is the directive in its words.
#[track_caller]
fn assert_preference_settles(rules: &str, text: &str) {
    let help = of(rules, text).findings.remove(0).help;
    let directive = help.split('`').find(|words| words.starts_with("%prefer")).unwrap();
    let Profile { findings, error, .. } = of(&format!("{directive} {rules}"), text);
    assert!(findings.is_empty() && error.is_none(), "{directive} {rules}");
}

#[test]
fn precedence_settles_operators() {
    assert_settles(MINUS, &chain(9), "growth", &[(r#"`> %left e "-" e`"#, r#"e = "1" > %left e "-" e;"#)]);
    assert_settles(MINUS, &chain(2), "chart", &[(r#"`> %left e "-" e`"#, r#"e = "1" > %left e "-" e;"#)]);
    assert_settles(
        r#"x = x x | "a";"#,
        &"a".repeat(12),
        "growth",
        &[("`> %left x x`", r#"x = "a" > %left x x;"#)],
    );
    let (helper, mended) = (r#"e = less | "1"; less = e "-" e;"#, r#"e = "1" > %left less; less = e "-" e;"#);
    assert_settles(helper, &chain(9), "growth", &[("`> %left less`", mended)]);
    let (list, mended) = (r#"e = e ("-" e)+ | "1";"#, r#"e = "1" > %nonassoc e ("-" e)+;"#);
    assert_settles(list, &chain(9), "growth", &[(r#"`> %nonassoc e ("-" e)+`"#, mended)]);
    let ordered = format!("%prefer first; {MINUS}");
    assert_settles(
        &ordered,
        &chain(9),
        "growth",
        &[("precedence", r#"%prefer first; e = "1" > %left e "-" e;"#)],
    );
}

#[test]
fn a_preference_or_a_guard_settles_an_ambiguity() {
    let (branches, lines) = (r#"s = "i" s ("e" s)? | "x";"#, r#"text = line*; line = "w"+;"#);
    assert_settles(
        branches,
        "iiixexex",
        "chart",
        &[(r#"`(x | !"e")`"#, r#"s = "i" s ("e" s | !"e") | "x";"#)],
    );
    assert_settles(lines, &"w".repeat(12), "growth", &[(r#"`!"w"`"#, r#"text = line*; line = "w"+ !"w";"#)]);
    for (rules, text) in
        [(branches, "iixex"), (lines, "wwww"), (MINUS, "1-1-1"), (r#"x = x x | "a";"#, "aaaa")]
    {
        assert_preference_settles(rules, text);
    }
    let twins = r#"all = (a | b)*; a = "n" ";"; b = "n" ";" | "m";"#;
    assert_settles(twins, "n;m", "chart", &[("narrow", r#"all = (a | b)*; a = "n" ";"; b = "m";"#)]);
    // The conflict lies after the node, and after a blank.
    let legs = r#"%skip / +/; trip = leg leg; leg = "by" mode | "by" "air"; mode = "air" | "sea";"#;
    assert!(of(legs, "by air by air").findings.iter().all(|it| it.help.contains("narrow")));
    assert_settles(r#"s = s | "a";"#, "a", "chart", &[("derive just itself", r#"s = "a";"#)]);
}

#[test]
fn a_guard_is_advised_only_if_the_text_can_do_without_the_other_way() {
    // As in Lua, a bracket can go on with a call or start a statement. That is no matter of precedence.
    let calls = |guard| {
        format!(
            r#"%prefer longest; all = s*; s = "=" e | call; e = p {guard};
               p = "n" | call | "(" e ")"; call = p "(" e ")";"#
        )
    };
    let advised = r#"end `e = p` with the guard `!"("`"#;
    assert_settles(&calls(""), "=n(n)(n)(n)", "forks", &[(advised, &calls(r#"!"(""#))]);

    let types = r#"%prefer longest; all = (t "n" ";" | e ";")*; t = "n" ("<" t ">")?;
                   e = "n" > %left e ("<" | ">") e;"#;
    let joined = r#"all = (e ";")*; e = "n" > %left e ("<" | ">") e;"#;
    assert_settles(types, "n<n>n;n<n;", "forks", &[("this text needs each way", joined)]);
}

#[test]
fn a_grammar_without_an_automaton_has_one_finding() {
    let names = (0..450).map(|word| format!("w{word}"));
    let words = names.clone().map(|name| format!(r#"{name} = "{name}" "a"?;"#)).join(" ");
    let rules = format!(r#"all = ({} | s)*; s = s s | "a"; {words}"#, names.format("|"));
    let findings = of(&rules, &"a".repeat(12)).findings;
    assert_eq!((findings.len(), findings[0].kind, findings[0].rule.as_deref()), (1, "growth", Some("s")));
    assert!(findings[0].message.contains("no automaton"));
}

#[test]
fn rewriting_or_guards_settle_a_look_ahead() {
    let rules = |body: &str| format!("%token N = /[a-z]/; g = r*; r = N \"=\" {body};");
    let guarded = rules(r#"(!(N "=") N)* !(N !"=")"#);
    let remedies = [
        (r#"with `!(N !"=")`, and put `!(N "=")` before"#, &*guarded),
        ("write out `r`", r#"%token N = /[a-z]/; g = (N "=" N*)*;"#),
    ];
    assert_settles(&rules("N*"), "a=bcd=ef=g", "trials", &remedies);

    let list = |list: &str| format!(r#"e = "n" | "(" list ","? ")"; list = {list};"#);
    let remedies = [
        ("left recursion", &*list(r#"(list ",")? e"#)),
        (r#"with `!("," !")")`, and put `!("," ")")`"#, &list(r#"e (!("," ")") "," list)? !("," !")")"#)),
    ];
    assert_settles(&list(r#"e ("," list)?"#), "(n,n,n,)", "trials", &remedies);

    let (apart, shared) =
        (r#"s = a "x"* "!" | b "x"* "?"; a = "n"; b = "n";"#, r#"s = a "x"* "!" | a "x"* "?"; a = "n";"#);
    assert_settles(apart, "nxx?", "trials", &[("one rule for what `a` and `b`", shared)]);
    assert_settles(
        apart,
        &format!("n{}?", "x".repeat(200)),
        "forks",
        &[("one rule for what `a` and `b`", shared)],
    );

    let labels = r#"s = x:"a" "b" "c" | y:"a" "b" "d";"#;
    assert_settles(labels, "abd", "trials", &[("the same label", &labels.replace("y:", "x:"))]);
}

#[test]
fn the_lexer_has_findings_too() {
    let words = |word: &str| format!(r#"%scannerless; %token W = {word}; all = (W | " ")*;"#);
    assert_settles(
        &words("/[a-z]+/"),
        "ab c",
        "chart",
        &[("/[a-z]+/ !/[a-z]/", &words("/[a-z]+/ !/[a-z]/"))],
    );
    let shifts = |shift: &str| {
        format!(r#"all = (t ";" | "=" name {shift})*; t = name ("<" t ">")?; name = "n" "!"?;"#)
    };
    assert_settles(
        &shifts(r#"">>""#),
        "n<n<n>>;=n>>",
        "lexer",
        &[("`!%space`", &shifts(r#"">" !%space ">""#))],
    );
    let remedy = ("a rule of shorter tokens", r#"s = ("a" | "b")*;"#);
    assert_settles(r#"s = (/a*b/ | "a")*;"#, &"a".repeat(300), "lexer", &[remedy]);
}

#[test]
fn a_second_reading_of_the_whole_text_is_told() {
    let list = r#"l = "a" l | "b";"#;
    assert_settles(list, &("a".repeat(400) + "b"), "reread", &[("a repetition", r#"l = "a"* "b";"#)]);
    assert!(of(list, &("a".repeat(399) + "b")).findings.is_empty());
    assert!(of(r#"l = l "a" | "a";"#, &"a".repeat(999)).findings.is_empty());

    let yacc = Builder::from_text("g.y", "%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'n'; b: 'n';").load().unwrap();
    let kinds =
        |text| Vec::from_iter(profile(&yacc, yacc.parser(), text).unwrap().findings.iter().map(|it| it.kind));
    assert!(kinds("nxy").is_empty() && kinds("nxz").contains(&"reread"));
}

#[test]
fn growth_has_its_power_and_its_place() {
    let exponent =
        |rules, text: &str| of(rules, text).findings[0].growth.as_ref().unwrap().exponent().round();
    assert_eq!(exponent(MINUS, &chain(80)), 3.0);
    assert_eq!(exponent(r#"s = "i" s ("e" s)? | "x";"#, &("i".repeat(20) + "x" + &"ex".repeat(10))), 3.0);
    assert_eq!(exponent(MIRROR, &"a".repeat(400)), 2.0);
    assert!(of(MIRROR, &"a".repeat(20)).findings[0].help.contains("mark that place"));
    assert!(of(r#"s = "a" s "a" | "m";"#, &["a".repeat(20), "a".repeat(20)].join("m")).findings.is_empty());

    // The readings part after the second operand of the long chain.
    let text = format!("{}{};1-1;", "1;".repeat(500), chain(12));
    let finding = of(&format!(r#"all = (e ";")*; {MINUS}"#), &text).findings.remove(0);
    assert_eq!((finding.rule.as_deref(), finding.places[0].span.clone()), (Some("e"), 1002..1025));
    assert_eq!((finding.sites[0].line, finding.sites[0].column), (1, 21));
}

#[test]
fn work_can_grow_with_few_rules_open() {
    let word = |rules: &str| format!("%scannerless; %prefer longest; %token W = /[a-z]+/; {rules}");
    for (rules, end) in [
        (word("s = W+;"), ""),
        (word("s = W W;"), ""),
        (word(r#"s = W "!";"#), "!"),
        (r#"s = a "a"* "b"; a = "a" a | %empty;"#.to_owned(), "b"),
    ] {
        let [half, whole] = [200, 400].map(|length| of(&rules, &("a".repeat(length) + end)));
        assert!(
            whole.work.steps() > 2 * half.work.steps() || whole.work.chart.steps > 3 * half.work.chart.steps
        );
        assert_eq!(whole.findings[0].kind, "growth", "{rules}");
        assert!(whole.findings.iter().all(|it| it.kind != "lexer"), "{rules}");
    }
    let findings = of(&word(r#"%skip " "; s = W+;"#), &"some plain words ".repeat(50)).findings;
    assert!(!findings.is_empty() && findings.iter().all(|it| it.growth.is_none()));
}

#[test]
fn advice_fits_the_grammar() {
    // No child has a label here.
    let runs = |run: &str| format!(r#"s = ("a" | l)* "c"; l = {run} "b";"#);
    let remedy = ("let `l` start with a token that it does not repeat", &*runs(r#""(" "a"+"#));
    assert_settles(&runs(r#""a"+"#), &("a".repeat(40) + "c"), "growth", &[remedy]);

    // A rule within itself cannot be written out.
    assert!(of(MIRROR, "abbaabbaabba").findings.iter().all(|it| it.help.contains("mark that place")));

    // At the start of the text no alternative has begun.
    let findings = of(r#"s = a "a" "b"; a = "a" a | %empty;"#, "ab").findings;
    assert_eq!(findings[0].message, r#"before "a", the parser can go on in `a` or make an empty `a`"#);

    // These tokens are no patterns.
    let path = |slash: &str| format!(r#"%scannerless; s = "//"? ({slash} "a")*;"#);
    let remedy = (r#"put the guard `!"//"` before "/""#, &*path(r#"!"//" "/""#));
    assert_settles(&path(r#""/""#), "///a", "trials", &[remedy]);
    let split = (r#"write "//" as "/" and the rest"#, r#"%scannerless; s = "/" "/" "b" | "/" "/" "a";"#);
    assert_settles(r#"%scannerless; s = "//" "b" | "/" "/" "a";"#, "//a", "trials", &[split]);
}

#[test]
fn the_conflict_that_grows_is_told_from_one_around_it() {
    let rules = format!(r#"s = a e "!" | b e "?"; a = "n"; b = "n"; {MINUS}"#);
    let finding = of(&rules, &format!("n{}?", chain(20))).findings.remove(0);
    assert!(finding.kind == "growth" && finding.help.contains("precedence"), "{}", finding.help);
}

#[test]
fn linear_work_is_not_taken_for_growth() {
    let long = |parts: [&str; 5]| {
        [parts[0], &parts[1].repeat(150), parts[2], &parts[3].repeat(150), parts[4]].concat()
    };
    for (rules, parts) in [
        (r#"all = (e ";")*; e = e "-" e | "1";"#, ["", "1-1-1;", "", "", ""]),
        (
            r#"s = a l "x" | b l "y"; a = "i"; b = "i"; l = "(" l ")" | "-" l | "n";"#,
            ["i", "(--", "n", ")", "y"],
        ),
        (r#"s = a | b; a = "x" a "y" | "c"; b = "x" b "y" "y" | "c";"#, ["", "x", "c", "yy", ""]),
        (
            r#"%prefer longest; all = stmt*; stmt = e ";"?; e = "n" > "-" e > %left e "-" e;"#,
            ["n", "-n", ";", "-n", ""],
        ),
        (
            r#"%prefer longest; s = s | l; l = "a" l e | "(" l ")" | "n"; e = %empty;"#,
            ["", "a(a", "n", ")", ""],
        ),
        (
            r#"e = "n" | p "=" e | "[" e ** "," "]"; p = "n" | "[" (p ("=" e)?) ** "," "]";"#,
            ["", "[", "n", "]", ""],
        ),
    ] {
        let findings = of(rules, &long(parts)).findings;
        assert!(!findings.is_empty() && findings.iter().all(|it| it.growth.is_none()), "{rules}");
    }
}

#[test]
fn an_error_or_a_budget_keeps_what_came_before() {
    let rejected = of(MINUS, &(chain(12) + "-"));
    assert_eq!(
        (rejected.findings[0].kind, rejected.error.unwrap().kind()),
        ("growth", ErrorKind::Unexpected)
    );
    let grammar = Grammar::new(MINUS).unwrap();
    let stopped = profile(&grammar, grammar.parser().max_steps(20_000), &chain(5_000)).unwrap();
    assert_eq!((stopped.findings[0].kind, stopped.error.unwrap().kind()), ("growth", ErrorKind::Limit));
}

#[test]
fn the_counts_are_those_of_the_engines_and_add_up_by_rule() {
    let rules = r#"%prefer longest; all = (item ";" | t "," "!" | "t" "," "?")*; t = "t";
                   item = "a"? "a"* (x | y); x = "b"; y = "b";"#;
    let (grammar, text, mut counted) = (Grammar::new(rules).unwrap(), "aab;t,!t,?ab;aab;", Work::default());
    testing::parse_by(grammar.parser(), text, Mode::Tables, &mut counted).unwrap();
    let Profile { work, rules, .. } = profile(&grammar, grammar.parser(), text).unwrap();
    assert!(counted.probes > 0 && counted.local_charts > 0);
    let times = [work.trials.times, work.forks.times, work.chart.times];
    assert_eq!(times, [counted.probes + counted.forks, counted.forks, counted.local_charts]);
    assert_eq!(rules.iter().map(|(_, work)| work.steps()).sum::<usize>(), work.steps());
}
