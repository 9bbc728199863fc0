//! Going on from the engine's partial tree gives what reading the text from its start does.

use crate::{STATEMENTS, lua};
use earley_gen::Grammar;
use earley_runtime::__private::testing::{Rejected, reject_with_tail, with_halved_limits};
use earley_runtime::{Error, ErrorKind, Parser, Recovery};
use earley_tests::mending;
use earley_tests::random::{self, Family, Random, seeds};

/// An error and a repair look twelve tokens back, and an edit three more.
const LEAST_TAIL_OF_REPAIRS: usize = 16;

#[derive(Debug, Default)]
struct Tally {
    errors: usize,
    openers: usize,
    recoveries: usize,
}

impl Tally {
    fn compare(&mut self, parser: Parser<'_>, text: &str, tails: &[usize]) {
        let lexed = parser.lex(text).ok();
        for tokens in [Some(None), lexed.as_deref().map(Some)].into_iter().flatten() {
            let Some(full) = reject_with_tail(parser, text, tokens, usize::MAX) else { continue };
            for &tail in tails {
                let Rejected { error, recovered, skimmed } =
                    reject_with_tail(parser, text, tokens, tail).unwrap();
                let case = format!("{text:?}, tail {tail}, given: {}", tokens.is_some());
                assert_eq!(
                    (error.opener(), error.span()),
                    (full.error.opener(), full.error.span()),
                    "{case}"
                );
                // What a message adds after a colon comes from looking back.
                assert!(full.error.message().starts_with(error.message()), "{case}");
                assert!(error.expected().eq(full.error.expected()), "{case}");
                assert!(tail < LEAST_TAIL_OF_REPAIRS || error == full.error, "{case}");
                self.errors += usize::from(skimmed > 0);
                self.openers += usize::from(skimmed > 0 && error.opener().is_some());
                let (recovered, wanted) = (recovered.unwrap(), full.recovered.as_ref().unwrap());
                if tail >= LEAST_TAIL_OF_REPAIRS && skimmed > 0 {
                    assert_eq!(
                        (recovered.errors(), recovered.tree()),
                        (wanted.errors(), wanted.tree()),
                        "{case}"
                    );
                    self.recoveries += 1;
                }
            }
        }
    }
}

#[test]
fn random_grammars() {
    use Family::{Extended, Lexical, Plain, Precedence, Predictable, Scannerless};
    let mut tally = Tally::default();
    for family in [Plain, Extended, Predictable, Precedence, Lexical, Scannerless] {
        let earlier = tally.errors;
        for seed in seeds(80) {
            let (model, mut random) = (family.grammar(seed), Random(seed));
            let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
            println!("{family:?} {seed}\n{model}");
            for strategy in [Recovery::Local, Recovery::Panic] {
                let text = random::text(&model, &mut random, 40) + &random::text(&model, &mut random, 3);
                tally.compare(grammar.parser().recovery(strategy), &text, &[1, 4, LEAST_TAIL_OF_REPAIRS]);
            }
        }
        assert!(tally.errors > earlier + 10, "{family:?}: {tally:?}");
    }
    assert!(tally.recoveries > 10, "{tally:?}");
}

#[test]
fn slips_in_a_program() {
    let (grammar, source) = (lua(), include_str!("queue.lua"));
    let (tokens, mut random, mut tally) =
        (grammar.parser().lex(source).unwrap(), Random(0), Tally::default());
    for _ in 0..60 {
        let span = random.pick(&tokens).1;
        let rest = if random.percent(30) { "" } else { &source[span.end..] };
        tally.compare(
            grammar.parser(),
            &format!("{}{rest}", &source[..span.start]),
            &[1, LEAST_TAIL_OF_REPAIRS],
        );
    }
    assert!(tally.errors > 100 && tally.openers > 20 && tally.recoveries > 50, "{tally:?}");
}

fn error_at_the_end(parser: Parser<'_>, text: &str) -> Error {
    let error = parser.parse(&format!("{text}?")).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::Unexpected, text.len()), "{error}");
    error
}

#[test]
fn deep_and_wide_trees() {
    const COUNT: usize = 100_000;
    let grammar = Grammar::new(STATEMENTS).unwrap();
    let (open, close) = ("(".repeat(COUNT), ")".repeat(COUNT));
    for inside in [format!("{open}a{close}"), "a,".repeat(COUNT) + "a", "a+".repeat(COUNT) + "a"] {
        let text = format!("{{ x = [{inside}]; {}", "y = z;".repeat(20));
        assert_eq!(grammar.parser().parse(&text).unwrap_err().opener(), Some(0..1));
        let recovered = grammar.parser().recover(&text).unwrap();
        assert_eq!(mending::edited(&text, recovered.errors()), text.clone() + "}");
    }
}

#[test]
fn an_ambiguous_text_is_not_read_again() {
    for (rules, piece) in [
        (r#"e = e "-" e | "a";"#, "a-"),
        (r#"e = "a" | e "*" e > e "-" e;"#, "a*a-"),
        (r#"e = e e | "a";"#, "a"),
        (r#"text = line*; line = "a"+;"#, "a"),
    ] {
        let grammar = Grammar::new(&format!("%prefer longest; {rules}")).unwrap();
        // Reading it all would pass even the whole limit.
        let (parser, text) = (with_halved_limits(grammar.parser(), 4), piece.repeat(20_000) + "a");
        let error = error_at_the_end(parser, &text);
        assert_eq!(error.message(), error_at_the_end(parser, &(piece.repeat(3) + "a")).message());
        assert_eq!(parser.recover(&(text + "?")).unwrap().cost(), 1);
    }
}
