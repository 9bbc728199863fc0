//! Random yacc grammars give Bison's trees, by every way into a parser. `scripts/check_bison.py` asks Bison itself.

mod reference;

use earley_gen::Builder;
use earley_runtime::__private::testing::{Mode, parse_by};
use earley_runtime::{Error, Parser, Place, Scanner, TokenKind, Tree};
use earley_tests::random::yacc::{Yacc, letter};
use earley_tests::random::{Random, seeds};
use reference::Bison;
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::{fs, process};

mod generated {
    include!(concat!(env!("OUT_DIR"), "/yacc.rs"));
}

/// A forest with more readings is not searched for Bison's.
const MAX_READINGS: u64 = 60;

#[derive(Debug, Default)]
struct Tally {
    /// Texts that Bison accepts, and those of them that have several readings.
    accepted: usize,
    ambiguous: usize,
    /// Sentences that Bison's choices lose, and that are accepted.
    lost: usize,
}

/// Gives each letter as its token.
struct Letters(Vec<Option<TokenKind>>);

impl Letters {
    fn new(yacc: &Yacc, parser: Parser<'_>) -> Self {
        Self((0..yacc.tokens).map(|token| parser.token(&yacc.name(token).replace('\'', "\""))).collect())
    }

    fn at(&self, text: &str, at: usize) -> Option<(TokenKind, Range<usize>)> {
        Some((self.0[usize::from(text.as_bytes().get(at)? - b'a')]?, at..at + 1))
    }

    fn all(&self, text: &str) -> Vec<(TokenKind, Range<usize>)> {
        (0..text.len()).filter_map(|at| self.at(text, at)).collect()
    }
}

impl Scanner for Letters {
    type Saved = ();

    fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
        self.at(place.text(), place.start())
    }

    fn save(&self) {}

    fn restore(&mut self, (): &()) {}
}

/// The tree, or where the error is.
fn outcome(result: Result<Tree<'_>, Error>) -> Result<String, usize> {
    result.map(|tree| tree.to_string()).map_err(|error| error.span().start)
}

/// The outcome on which all ways to parse `text` agree.
fn parse(yacc: &Yacc, parser: Parser<'_>, text: &str) -> Result<String, usize> {
    let mut letters = Letters::new(yacc, parser);
    let (tokens, recovered) = (letters.all(text), parser.recover_tokens(text, letters.all(text)).unwrap());
    let leaves: String = recovered.tree().node().tokens().map(|token| token.text()).collect();
    assert_eq!(leaves, text, "{yacc}");
    let mut others = vec![
        outcome(recovered.errors().first().map_or(Ok(recovered.tree().clone()), |error| Err(error.clone()))),
        outcome(parser.parse_scanned(text, &mut letters)),
    ];
    if !yacc.has_names {
        others.push(outcome(parser.parse(text)));
        let by_mode = |mode| outcome(parse_by(parser, text, mode, &mut Default::default()));
        others.extend([Mode::Tables, Mode::Detours].map(by_mode));
    }
    let wanted = outcome(parser.parse_tokens(text, tokens));
    assert!(others.iter().all(|other| *other == wanted), "{yacc}on {text:?}: {wanted:?} and {others:#?}");
    wanted
}

fn check(seed: u64, parser: Parser<'_>, sentences: usize, tally: &mut Tally) {
    let (yacc, random) = (Yacc::new(seed), &mut Random(seed));
    let (bison, letters) = (Bison::new(&yacc), Letters::new(&yacc, parser));
    let has_nonassoc = yacc.levels.iter().any(|&(directive, _)| directive == "nonassoc");
    for text in (0..sentences).map(|_| yacc.sentence(random)).collect::<BTreeSet<_>>() {
        let (got, context) = (parse(&yacc, parser, &text), format!("seed {seed}:\n{yacc}on {text:?}"));
        let Some(wanted) = bison.parse(&text) else {
            assert!(got.is_ok() || has_nonassoc, "{context}");
            tally.lost += usize::from(got.is_ok());
            continue;
        };
        assert_eq!(got.as_deref(), Ok(wanted.trim_start()), "{context}");
        let forest = parser.forest_tokens(&text, letters.all(&text)).expect(&context);
        let count = forest.count().to_u64().unwrap_or(u64::MAX);
        assert!(
            count > MAX_READINGS || forest.trees().any(|tree| tree.to_string() == wanted[1..]),
            "{context}"
        );
        tally.accepted += 1;
        tally.ambiguous += usize::from(count > 1);
    }
    // Most of these are no sentences.
    for _ in 0..sentences / 8 {
        let mut text = yacc.sentence(random);
        let token = random.below(yacc.tokens);
        text.insert(random.below(text.len() + 1), letter(token));
        if letters.0[token].is_some() {
            _ = parse(&yacc, parser, &text);
        }
    }
}

#[test]
fn a_loaded_grammar_gives_bisons_trees() {
    let mut tally = Tally::default();
    for seed in seeds(80) {
        let grammar = Builder::from_text("g.y", Yacc::new(seed).to_string()).load().unwrap();
        check(seed, grammar.parser(), 16, &mut tally);
    }
    assert!(tally.ambiguous.min(tally.lost) > 40 && tally.accepted > 200, "{tally:?}");
}

/// Guards, a rule's own skips and levels each change the automaton that must follow Bison's.
#[test]
fn an_imported_grammar_gives_bisons_trees() {
    let additions = [
        r#"other = first:"z" !"z" r:"y"*;"#,
        r#"other = "z"; %skip /_/ in r0;"#,
        r#"other = "z" > %left other "y" other;"#,
    ];
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("yacc-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    let mut tally = Tally::default();
    for (seed, addition) in seeds(30).zip(additions.iter().cycle()) {
        fs::write(folder.join("g.y"), Yacc::new(seed).to_string()).unwrap();
        let text = format!("%import \"g.y\"; %start r0, other; {addition}");
        check(
            seed,
            Builder::from_text(folder.join("g.earley"), text).load().unwrap().parser(),
            12,
            &mut tally,
        );
    }
    fs::remove_dir_all(folder).unwrap();
    assert!(tally.ambiguous.min(tally.lost) > 10, "{tally:?}");
}

#[test]
fn generated_code_gives_bisons_trees() {
    let mut tally = Tally::default();
    generated::PARSERS.iter().for_each(|&(seed, _, parser)| check(seed, parser(), 64, &mut tally));
    assert!(tally.ambiguous.min(tally.lost) > 10, "{tally:?}");
}
