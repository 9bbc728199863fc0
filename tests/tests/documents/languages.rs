//! The examples' grammars, on texts long enough for a document as users get it.

use earley_gen::Builder;
use earley_runtime::Parser;
use earley_tests::editing::{Editor, Tally};
use earley_tests::project;
use earley_tests::random::{Random, seeds};
use earley_tools::sample::Sampler;

const LENGTH: usize = 5000;

/// `extra` is text that the sampler would not write, such as comments.
fn edit_samples(path: &str, extra: &[&str]) {
    let grammar = Builder::new(project().join(path)).spell_externs().load().unwrap();
    let (mut sampler, parser) = (Sampler::new(&grammar).max_tokens(40), grammar.parser());
    let mut pool: Vec<String> = extra.iter().map(|&text| text.to_owned()).collect();
    let mut text = String::new();
    for turn in 0..2000 {
        let piece = match extra.get(turn % 10) {
            Some(&extra) => extra.to_owned(),
            None => sampler.sentence().map(|it| it.text().to_owned()).unwrap_or_default(),
        };
        // It must be a sentence before more text, too.
        if parser.parse(&format!("{piece}\n{piece}\n")).is_ok()
            && parser.parse(&format!("{text}{piece}\n")).is_ok()
        {
            text += &format!("{piece}\n");
            pool.push(piece);
        }
        if text.len() > LENGTH {
            let tally = edit(parser, &text, &pool, path, 100);
            assert!(
                tally.sound * 4 > tally.steps && tally.mostly_reused * 2 > tally.sound,
                "{path}: {tally:?}"
            );
            return;
        }
    }
    panic!("{path}: {text}");
}

/// Makes 100 edits for each seed, and starts again from `text` after so many.
pub fn edit(parser: Parser<'_>, text: &str, pool: &[String], title: &str, steps: usize) -> Tally {
    let (editor, mut tally) = (Editor { parser, pool, longest: 2 * text.len(), title }, Tally::default());
    for mut random in seeds(1).map(Random) {
        for _ in 0..100 / steps {
            editor.run(parser.document(text.to_owned()).unwrap(), steps, &mut random, &mut tally);
        }
    }
    tally
}

#[test]
fn lua() {
    edit_samples("examples/lua/src/lua.earley", &["--[==[ a ]] b\n ]==] x = [[s]] -- c", "f(a)(b)\n(c)()"]);
}

#[test]
fn python() {
    let block =
        "if a:\n  # note\n\n  while (b,\n c):\n    x = f'''{d} e\n'''\n      # more\n  y = 1\nelse:\n\tpass";
    edit_samples("examples/python/src/python.earley", &[block]);
}

#[test]
fn javascript() {
    let lines = "a = b /* c\n*/ ++d\nx = (p, q) => `t${/r/.test(u)}` // e\nlet\nz = 1 / 2;";
    edit_samples("examples/javascript/src/javascript.earley", &[lines]);
}

#[test]
fn antlr_modes() {
    edit_samples("tests/tests/antlr/Calc.g4", &[r#"say "a /* b"; /* c /* "d */ */ say "";"#]);
}
