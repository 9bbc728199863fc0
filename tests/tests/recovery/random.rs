//! Random grammars and texts, against the reference.

use earley_gen::Grammar;
use earley_runtime::Edit;
use earley_tests::mending::{self, STRATEGIES};
use earley_tests::model::{self, Token};
use earley_tests::random::{self, Family, Random, seeds};
use earley_tests::reference::Reference;

fn for_each_grammar(
    families: &[Family],
    count: u64,
    mut test: impl FnMut(&model::Grammar, &Grammar, Random),
) {
    for (family, seed) in families.iter().flat_map(|family| seeds(count).map(move |seed| (family, seed))) {
        let model = family.grammar(seed);
        if let Ok(grammar) = Grammar::new(&model.to_string()) {
            println!("{family:?} {seed}\n{model}");
            test(&model, &grammar, Random(seed));
        }
    }
}

const WITH_LITERALS: [Family; 4] = [Family::Plain, Family::Extended, Family::Predictable, Family::Precedence];

#[test]
fn minimal_costs_the_edit_distance_and_every_edited_text_parses() {
    let (mut costs, mut beats_local) = ([0; 8], 0);
    for_each_grammar(&WITH_LITERALS, 120, |model, grammar, mut random| {
        for _ in 0..4 {
            let tokens: Vec<Option<usize>> = (0..random.below(8))
                .map(|_| random.percent(95).then(|| random.below(model.tokens.len())))
                .collect();
            let spell = |token: &Option<usize>| match token.map(|token| &model.tokens[token]) {
                Some(Token::Literal(text)) => *text,
                _ => "?",
            };
            let text = tokens.iter().map(spell).collect::<Vec<_>>().join(" ");
            let [local, panic, minimal] = STRATEGIES.map(|strategy| {
                println!("{strategy:?} on {text:?}");
                let recovered = grammar.parser().recovery(strategy).recover(&text).unwrap();
                mending::check(grammar.parser(), &text, &recovered);
                let edited = mending::edited(&text, recovered.errors());
                assert!(grammar.parser().forest(&edited).is_ok(), "{edited:?}");
                recovered.cost()
            });
            assert!(minimal <= local.min(panic));
            assert_eq!(grammar.parser().distance(&text, minimal), Ok(Some(minimal)));
            assert!(minimal == 0 || grammar.parser().distance(&text, minimal - 1) == Ok(None));
            if let Some(count) = costs.get_mut(minimal) {
                assert_eq!(Reference::new(model).distance(&tokens, minimal), Some(minimal));
                *count += 1;
            }
            beats_local += usize::from(minimal < local);
        }
    });
    assert!(costs[..5].iter().all(|&count| count > 20) && beats_local > 20, "{costs:?} {beats_local}");
}

/// Whether a blank is skipped, and part of no token. Otherwise some sequences of tokens have no text.
fn has_separator(model: &model::Grammar) -> bool {
    let text = model.to_string();
    let (skips, others): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.starts_with("%skip"));
    let holds_blank = |line: &&str| ["\" \"", " ]", "[^", "\\n"].iter().any(|piece| line.contains(piece));
    !skips.is_empty()
        && skips.iter().all(|skip| ["%skip /[ ]/;", "%skip /([ \\n])+/;"].contains(skip))
        && !others.iter().any(holds_blank)
}

#[test]
fn overlapping_tokens_lose_no_text_and_parse_when_edited_if_a_blank_can_part_them() {
    let mut parsed = 0;
    for_each_grammar(&[Family::Lexical, Family::Scannerless], 250, |model, grammar, mut random| {
        for _ in 0..4 {
            let text = random::text(model, &mut random, 4) + &random::text(model, &mut random, 3);
            for strategy in STRATEGIES.into_iter().filter(|_| text.len() < 30) {
                println!("{strategy:?} on {text:?}");
                let parser = grammar.parser();
                let recovered = parser.recovery(strategy).recover(&text).unwrap();
                mending::check(parser, &text, &recovered);
                // A token that loses every tie has no text of its own.
                let is_spelled = |edit: &Edit| {
                    let tokens = parser.lex(edit.text()).unwrap_or_default();
                    tokens.iter().filter_map(|token| parser.token_name(token.0)).eq(edit.inserted())
                };
                let mut edits = recovered.errors().iter().flat_map(|error| error.edits());
                if recovered.cost() > 0 && has_separator(model) && edits.all(is_spelled) {
                    let edited = mending::edited(&text, recovered.errors());
                    assert!(parser.forest(&edited).is_ok(), "{edited:?}");
                    parsed += 1;
                }
            }
        }
    });
    assert!(parsed > 100, "{parsed}");
}

#[test]
fn error_productions_anywhere_leave_sentences_alone_and_edits_whole() {
    let mut used = [0, 0];
    for_each_grammar(&WITH_LITERALS, 100, |model, plain, mut random| {
        let mut written = String::new();
        for piece in model.to_string().split_inclusive(";\n") {
            let literal = model.spelling(random.below(model.tokens.len()));
            let extra = match random.below(4) {
                _ if piece.starts_with('%') => None,
                0 => Some(format!("%error {literal}")),
                1 => Some(format!("{literal} %error")),
                2 => Some(format!("{literal} r0 {literal} {literal} %report \"twice\"")),
                _ => Some(format!("{literal} %report \"alone\"")),
            };
            written +=
                &extra.map_or(piece.to_owned(), |extra| piece.replace(";\n", &format!(" | {extra};\n")));
        }
        let grammar = Grammar::new(&written).unwrap();
        for _ in 0..4 {
            let text = random::text(model, &mut random, 5) + &random::text(model, &mut random, 4);
            let count = |grammar: &Grammar| grammar.parser().forest(&text).ok().map(|forest| forest.count());
            assert_eq!(count(&grammar), count(plain));
            for strategy in STRATEGIES {
                println!("{written}{strategy:?} on {text:?}");
                let recovered = grammar.parser().recovery(strategy).recover(&text).unwrap();
                mending::check(grammar.parser(), &text, &recovered);
                assert!(grammar.parser().forest(&mending::edited(&text, recovered.errors())).is_ok());
                used[0] += usize::from(recovered.errors().iter().any(|error| error.expected().len() == 0));
                used[1] += usize::from(
                    plain.parser().recovery(strategy).recover(&text).unwrap().cost() != recovered.cost(),
                );
            }
        }
    });
    assert!(used.iter().all(|&count| count > 100), "{used:?}");
}
