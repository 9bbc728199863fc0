//! Each pass keeps the sentences and reaches its normal form. `EARLEY_SEEDS=5000..90000` tries other grammars.

use earley_gen::{Builder, Grammar};
use earley_tests::random::{Family, Random, seeds};
use earley_tests::short;
use earley_tools::transform::{self, Pass, Rewritten, Rule};
use std::collections::BTreeSet;

type Names<'r> = BTreeSet<&'r str>;

/// The least set of rules that `joins` adds none to.
fn closure<'r>(rules: &'r [Rule], joins: impl Fn(&Rule, &Names<'r>) -> bool) -> Names<'r> {
    let mut set = Names::new();
    while let Some(rule) = rules.iter().find(|rule| !set.contains(&*rule.name) && joins(rule, &set)) {
        set.insert(&rule.name);
    }
    set
}

fn is_normal(pass: Pass, rules: &[Rule]) -> bool {
    let is_rule = |symbol: &String| rules.iter().any(|rule| rule.name == *symbol);
    let alternatives = || rules.iter().flat_map(|rule| rule.alternatives.iter().map(move |it| (rule, it)));
    let may_be_empty =
        |rule: &Rule| *rule == rules[0] && alternatives().all(|(_, it)| !it.contains(&rule.name));
    let derives = |rule: &Rule, is_known: &dyn Fn(&String) -> bool| {
        rule.alternatives.iter().any(|it| it.iter().all(is_known))
    };
    match pass {
        Pass::Useless => {
            let productive =
                closure(rules, |rule, set| derives(rule, &|it| !is_rule(it) || set.contains(&**it)));
            let reachable = closure(rules, |rule, set| {
                *rule == rules[0]
                    || alternatives().any(|(user, it)| set.contains(&*user.name) && it.contains(&rule.name))
            });
            productive.len() == rules.len() && reachable.len() == rules.len()
        }
        Pass::Empty => alternatives().all(|(rule, it)| !it.is_empty() || may_be_empty(rule)),
        Pass::Chain => alternatives().all(|(_, it)| !matches!(&it[..], [only] if is_rule(only))),
        Pass::LeftRecursion => {
            let nullable = closure(rules, |rule, set| derives(rule, &|it| set.contains(&**it)));
            let grounded = closure(rules, |rule, set| {
                rule.alternatives.iter().all(|symbols| {
                    let empties = symbols.iter().take_while(|it| nullable.contains(it.as_str())).count();
                    symbols.iter().take(empties + 1).all(|it| !is_rule(it) || set.contains(&**it))
                })
            });
            grounded.len() == rules.len()
        }
        Pass::Factor => rules.iter().all(|rule| {
            rule.alternatives.iter().map(|it| it.first()).collect::<BTreeSet<_>>().len()
                == rule.alternatives.len()
        }),
        _ => alternatives().all(|(rule, it)| match &it[..] {
            [] => may_be_empty(rule),
            [only] => !is_rule(only),
            pair => pair.len() == 2 && pair.iter().all(is_rule),
        }),
    }
}

/// Whether it is a sentence, and if not, where it goes wrong and how many tokens could stand there.
fn verdict(grammar: &Grammar, text: &str) -> Option<(usize, usize)> {
    grammar.parser().forest(text).err().map(|error| (error.span().start, error.expected().len()))
}

fn keeps_the_sentences(family: Family, count: u64) {
    let (mut sentences, mut changed) = (0, 0);
    for seed in seeds(count) {
        let model = family.grammar(seed);
        let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
        let texts = short::texts(&model, grammar.parser(), seed, 4);
        let verdicts: Vec<_> = texts.iter().map(|text| verdict(&grammar, text)).collect();
        sentences += verdicts.iter().filter(|it| it.is_none()).count();
        let (plain, mut random) = (transform::apply(&grammar, &[]).unwrap(), Random(seed));
        let mixed = (0..3).map(|_| random.pick(Pass::ALL)).collect();
        for passes in Pass::ALL.iter().map(|&pass| vec![pass]).chain([mixed]) {
            let rewritten = transform::apply(&grammar, &passes).unwrap();
            let context = format!("seed {seed}, {passes:?}\n{model}\n{rewritten}");
            assert!(is_normal(passes[passes.len() - 1], rewritten.rules()), "{context}");
            changed += usize::from(rewritten.rules() != plain.rules());
            let other =
                Grammar::new(&rewritten.to_string()).unwrap_or_else(|error| panic!("{context}{error}"));
            for (text, wanted) in texts.iter().zip(&verdicts) {
                assert_eq!(verdict(&other, text), *wanted, "{text:?}, {context}");
            }
        }
    }
    assert!(sentences.min(changed) as u64 > count, "{sentences} sentences, {changed} changes");
}

#[test]
fn plain_grammars() {
    keeps_the_sentences(Family::Plain, 100);
}

#[test]
fn extended_grammars() {
    keeps_the_sentences(Family::Extended, 25);
}

#[test]
fn precedence_levels() {
    keeps_the_sentences(Family::Precedence, 12);
    keeps_the_sentences(Family::Helpers, 6);
}

#[test]
fn overlapping_tokens() {
    keeps_the_sentences(Family::Lexical, 30);
    keeps_the_sentences(Family::Scannerless, 12);
}

fn rewritten(grammar: &str, passes: &[Pass]) -> Rewritten {
    transform::apply(&Grammar::new(grammar).unwrap(), passes).unwrap()
}

#[track_caller]
fn assert_gives(grammar: &str, pass: Pass, lines: &[&str]) {
    let text = rewritten(grammar, &[pass]).to_string();
    assert_eq!(text.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>(), lines);
    Grammar::new(&text).unwrap();
}

#[test]
fn a_keyword_stays_reserved_when_its_rule_goes() {
    let wanted = ["%allow unused-token;", "%word NAME = /[a-z]+/;", r#"%token TOKEN_1 = "if";"#, "s = NAME;"];
    assert_gives(r#"%word NAME = /[a-z]+/; s = NAME; gone = "if" "+";"#, Pass::Useless, &wanted);
}

#[test]
fn the_earlier_pattern_still_wins_a_tie() {
    let wanted = ["%token TOKEN_1 = /[a-f]/;", "%token TOKEN_2 = /[a-z]/;", r#"s = /[a-z]/ | /[a-f]/ "!";"#];
    assert_gives(r#"gone = /[a-f]/; s = /[a-z]/ | /[a-f]/ "!"; %start s;"#, Pass::Useless, &wanted);
}

#[test]
fn start_rules_keep_their_names_and_the_empty_sentence() {
    let wanted = ["%start b, a;", r#"b = "b" a_2 | "b";"#, "a = a_2 | %empty;", r#"a_2 = "a" a_2 | "a";"#];
    assert_gives(r#"%start b, a; a = "a" a | %empty; b = "b" a;"#, Pass::Empty, &wanted);
}

#[test]
fn new_names_are_free() {
    let wanted = ["%token E'' = \"n\";", "E = E' E''';", r#"E''' = "+" E''' | %empty;"#, "E' = E'';"];
    assert_gives(r#"%token E'' = "n"; E = E "+" | E'; E' = E'';"#, Pass::LeftRecursion, &wanted);
}

#[test]
fn precedence_becomes_a_ladder() {
    let grammar = r#"e = "n" > %left e ("*" | "/") e > %nonassoc e "<" e;"#;
    let wanted = [r#"e = e_2 "<" e_2 | e_2;"#, r#"e_2 = e_2 "*" e_3 | e_2 "/" e_3 | e_3;"#, r#"e_3 = "n";"#];
    assert_gives(grammar, Pass::Useless, &wanted);
}

#[test]
fn templates_heads_and_display_names_are_kept_and_mistakes_are_not() {
    let grammar =
        r#"%display s = "thing"; s = "(" ^two<x> | %error ";" | ")" %report "no"; two<T> = T T; x = "x";"#;
    let wanted = [r#"%display s = "thing";"#, r#"s = "(" ^two_x;"#, r#"x = "x";"#, "two_x = x x;"];
    assert_gives(grammar, Pass::Factor, &wanted);
}

#[test]
fn options_and_foreign_names_are_written_in() {
    let builder =
        Builder::from_text("g.abnf", "a-b = 2*3c\nc = \"xy\"\nd = a-b \"z\"\n").start("d").skip("/");
    let text = transform::apply(&builder.load().unwrap(), &[Pass::Cnf]).unwrap().to_string();
    let grammar = Grammar::new(&text).unwrap();
    let accepted = ["xyz", "xy/XYz", "xyxyxyz", "xyxyxyxyz"].map(|text| grammar.parser().parse(text).is_ok());
    assert_eq!(accepted, [false, true, true, false], "{text}");
}

fn size(rewritten: &Rewritten) -> usize {
    rewritten.rules().iter().flat_map(|rule| &rule.alternatives).map(Vec::len).sum()
}

#[test]
fn many_empty_symbols_cost_linear_room() {
    let rules: String = (0..60).map(|it| format!("a{it} = \"a{it}\" | %empty;")).collect();
    let symbols: String = (0..60).map(|it| format!(" a{it}")).collect();
    assert!(size(&rewritten(&format!("s = {symbols}; {rules}"), &[Pass::Empty])) < 15 * 60);
}

/// Substituting these rules into one another gives 2 to the 40 alternatives.
#[test]
fn a_ring_of_left_recursion_costs_linear_room() {
    let rules: String =
        (0..40).map(|it| format!("a{it} = a{0} \"x\" | a{0} \"y\" | \"z\";", (it + 1) % 40)).collect();
    assert!(size(&rewritten(&rules, &[Pass::LeftRecursion])) < 10 * 40);
}

#[test]
fn too_large_a_result_is_refused() {
    let rules: String = (0..1200).map(|it| format!("a{it} = a{0} | \"x\" a{0};", it + 1)).collect();
    let error = transform::apply(&Grammar::new(&format!("{rules} a1200 = \"x\";")).unwrap(), &[Pass::Chain])
        .unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "limit");
}

#[test]
fn a_run_of_options_takes_linear_space() {
    let options: String = (0..100).map(|number| format!(r#""o{number};"? "#)).collect();
    let grammar = earley_gen::Grammar::new(&format!("s = {options};")).unwrap();
    let rewritten = earley_tools::transform::apply(&grammar, &[Pass::Useless]).unwrap();
    assert!(rewritten.rules().iter().map(|rule| rule.alternatives.len()).sum::<usize>() < 210);
    let plain = earley_gen::Grammar::new(&rewritten.to_string()).unwrap();
    assert!(plain.is_ll1() && plain.parser().parse("o3;o50;").is_ok() && plain.parser().parse("").is_ok());
}
