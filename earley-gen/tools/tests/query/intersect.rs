use crate::{both, count, example, grammar, imported};
use earley_gen::{Builder, Grammar};
use earley_tools::intersect::{Automaton, Intersection, Step};

fn texts(both: &Intersection<'_>, most: usize) -> Vec<String> {
    both.shortest_sentences(most).unwrap().iter().map(ToString::to_string).collect()
}

fn printed(source: &Grammar, pattern: &str) -> Grammar {
    let printed = grammar(&both(source, pattern).to_notation().unwrap());
    assert_eq!(count(&printed, ".*"), count(source, pattern));
    let is_unclean =
        |code| ["unreachable", "unproductive", "duplicate-alternative", "unused-token"].contains(&code);
    assert!(!printed.warnings().iter().any(|it| is_unclean(it.code())), "{:?}", printed.warnings());
    printed
}

#[test]
fn the_readings_are_those_of_a_forest() {
    assert_eq!(count(&grammar(r#"s = "a"* "a"*;"#), ". . ."), "1");
    assert_eq!(count(&grammar(r#"s = x:"a"* y:"a"*;"#), ". . ."), "4");
    assert_eq!(count(&grammar(r#"e = "1" > %left e "-" e;"#), ". . . . . . ."), "1");
    assert_eq!(count(&grammar(r#"e = "1" > %nonassoc e "<" e;"#), ".*"), "2");
    assert_eq!(count(&grammar(r#"s = s | "a";"#), "."), "infinite");
    assert_eq!(count(&grammar(r#"s = "a" | "b" %report "no" | "c" %error;"#), ".*"), "1");
    // The 39th Catalan number.
    assert_eq!(count(&grammar(r#"x = x x | "a";"#), &". ".repeat(40)), "680425371729975800390");
}

#[test]
fn lua_gives_its_shortest_functions() {
    let (lua, pattern) = (example("lua"), r#""function" NAME "(" .* "end""#);
    let found = texts(&both(&lua, pattern), 7);
    assert_eq!(found[0], "function NAME ( ) end");
    let mut next = found[1..6].to_vec();
    next.sort();
    let insides = [") ;", ") break", ") return", "... )", "NAME )"];
    assert_eq!(next, insides.map(|inside| format!("function NAME ( {inside} end")));
    assert_eq!(found[6].split(' ').count(), 7);
    assert!(both(&lua, r#".* "return" "return" .*"#).is_empty());
}

#[test]
fn the_printed_grammar_keeps_keywords_labels_and_the_shape_of_trees() {
    let calc = example("calc");
    let sums = printed(&calc, r#""print" NAME . NAME ";""#);
    let tree = sums.parser().parse("print a + b; # sum").unwrap();
    let sum = r#"(expr_1_4 (expr_1_2 "a") "+" (expr_3_4 "b"))"#;
    assert!(tree.to_string().replace("_v2", "").replace("_v3", "").contains(sum), "{tree}");
    assert_eq!(tree.node().tokens().nth(2).unwrap().label(), Some("op"));
    assert!(sums.parser().parse("print let + b;").is_err());
}

#[test]
fn the_printed_grammar_breaks_ties_as_before() {
    let source = grammar(r#"s = "(" /[a-z]/ | t; t = /[a-c]/ "!" | /[a-z]/ "?";"#);
    let printed = printed(&source, r#". ("!" | "?")"#);
    for text in ["a!", "a?", "z?"] {
        assert_eq!(printed.parser().parse(text).is_ok(), source.parser().parse(text).is_ok(), "{text}");
    }
}

#[test]
fn every_kind_of_grammar_prints() {
    let templates = r#"%extern IN; %token RAW = /r(#*)'/ until "'$1"; %skip "(*" nested "*)"; %start _top, E';
        _top = list<E'> | E_prime_0_1; list<T> = T ++ ","; E' = IN | RAW -> raw | RAW -> again; E_prime_0_1 = "x"i;"#;
    let options =
        Builder::from_text("g.earley", r#"s = t "b"; t = "a"+;"#).start("t").skip("/").ignore_case();
    assert!(printed(&options.load().unwrap(), r#""a" ."#).parser().parse("A/a").is_ok());
    for source in [
        grammar(templates),
        imported("g.abnf", "a-list = 1*3item-x \"end\"\nitem-x = DIGIT / \"-\" item-x\n"),
        imported("g.ebnf", "_s ::= 'a' _s 'b' | [0-9]"),
        imported("g.y", "%token ID\n%left '+'\n%%\ne.1: e.1 '+' e.1 | ID;"),
        imported("g.cfg", "S -> NP/x 'runs'\nNP/x -> 'it' | 'a' 'dog'\n"),
    ] {
        for pattern in [".*", ". .? .?"] {
            printed(&source, pattern);
        }
    }
}

#[test]
fn an_automaton_in_code_may_have_gaps_and_any_numbers() {
    let json = example("json");
    let token = |spelling| Step::Token(json.parser().token(spelling).unwrap());
    let mut gaps = Automaton::new();
    assert!(Intersection::new(&json, &gaps).unwrap().is_empty());
    gaps.add_edge(0, Step::Any, 0).add_edge(0, token(r#"":""#), usize::MAX).add_edge(0, token("NUMBER"), 9);
    gaps.add_edge(usize::MAX, Step::Empty, 5)
        .add_edge(5, token(r#""null""#), 6)
        .add_edge(6, Step::Any, 6)
        .accept(6);
    let found = Intersection::new(&json, &gaps).unwrap();
    assert_eq!(texts(&found, 2), ["{ STRING : null }", "[ { STRING : null } ]"]);
}

#[test]
fn a_long_pattern_needs_no_deep_stack() {
    let nested = grammar(r#"s = "(" s ")" | "x";"#);
    let found = both(&nested, &format!("{} . {}", r#""(" "#.repeat(10_000), r#"")" "#.repeat(10_000)));
    assert_eq!(found.count().unwrap().to_u64(), Some(1));
    let sentences = found.shortest_sentences(2).unwrap();
    assert_eq!(sentences.iter().map(|it| it.tokens().len()).collect::<Vec<_>>(), [20_001]);
    assert_eq!(found.to_notation().unwrap().lines().count(), 10_001);
}

#[test]
fn what_doubles_at_each_rule_is_refused() {
    let rules: String = (0..80).map(|rule| format!("r{rule} = r{0} r{0};", rule + 1)).collect();
    let doubling = grammar(&format!(r#"s = "x" | r0; {rules} r80 = "a" | "b";"#));
    let all = both(&doubling, ".*");
    assert_eq!(texts(&all, 1), ["x"]);
    assert!(all.shortest_sentences(2).unwrap_err().to_string().contains("limit of 1000000"));
    assert!(all.count().unwrap_err().to_string().contains("limit of 1048576"));
}
