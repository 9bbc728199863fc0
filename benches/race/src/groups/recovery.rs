//! Going on after errors: how well, and how fast.

use super::{Outcome, Stop};
use crate::report::{Report, Target};
use crate::timing::best_times;
use common::generated::{MB, Random};
use common::{Result, corpus};
use earley_runtime::{Event, Parser, Recovery, TokenKind, Tree};
use std::ops::Range;

const SLIPS: usize = 6_000;
const MISSING_ENDS: usize = 1_500;
const STRATEGIES: [(&str, Recovery); 2] = [("local", Recovery::Local), ("panic", Recovery::Panic)];

/// A Lua file that both parsers take, and the spans and kinds of its tokens.
struct File {
    text: String,
    tokens: Vec<Range<usize>>,
    kinds: Vec<TokenKind>,
}

/// How many broken texts got no error, one, and more.
#[derive(Default)]
struct Tally([usize; 3]);

pub fn slips(report: &mut Report) -> Outcome {
    let (files, mut random) = (files()?, Random(0));
    let slips = (0..SLIPS).map(|_| {
        let file = &files[random.below(files.len())];
        let [span, other] = [(); 2].map(|()| file.tokens[random.below(file.tokens.len())].clone());
        let (end, new) =
            [(span.end, 0..0), (span.start, other.clone()), (span.end, other)][random.below(3)].clone();
        (file, file.with(span.start..end, &file.text[new]))
    });
    count_errors(report, "One token deleted, inserted or replaced", slips)?;

    let ends = files.iter().flat_map(|file| file.tokens.iter().map(move |span| (file, span.clone())));
    let ends: Vec<_> = ends.filter(|(file, span)| &file.text[span.clone()] == "end").collect();
    let missing = (0..MISSING_ENDS).map(|_| &ends[random.below(ends.len())]);
    Ok(count_errors(
        report,
        "One `end` deleted",
        missing.map(|(file, span)| (*file, file.with(span.clone(), ""))),
    )?)
}

pub fn noise(report: &mut Report) -> Outcome {
    let (files, parser) = (files()?, ours::lua_parser());
    for megabytes in [1, 10] {
        let (mut text, mut random) = (String::new(), Random(0));
        while text.len() < megabytes * MB {
            let file = &files[random.below(files.len())];
            let token = &file.text[file.tokens[random.below(file.tokens.len())].clone()];
            // Nothing can follow a `return` outside any block, so all the rest would be one cheap error.
            text += if token == "return" { "" } else { token };
            // A `#` that is dropped takes the rest of its line with it.
            text += if random.below(8) == 0 { "\n" } else { " " };
        }
        for (name, strategy) in STRATEGIES {
            let errors = errors(parser, &text, strategy)?;
            let seconds =
                best_times(1, report.budget / 4, |_| drop(parser.recovery(strategy).recover(&text)))[0];
            let work = format!("{megabytes} MB of random Lua tokens, {name}");
            println!("{work}: {errors} errors in {seconds:.3} s");
            report.figure(work, seconds * 1e9 / text.len() as f64, " ns/B", Target::None);
        }
    }
    Ok(())
}

fn files() -> std::result::Result<Vec<File>, Stop> {
    let (mut files, mut peer) = (Vec::new(), peers::TreeSitterLua::default());
    for text in corpus::lua().map_err(Stop::Missing)? {
        let tree = ours::lua_parser().parse(&text).map_err(|error| error.to_string())?;
        let tokens: Vec<_> = tree.node().tokens().map(|token| token.span()).collect();
        if !tokens.is_empty() && peer.errors(&text) == 0 {
            let kinds = kinds(&tree);
            files.push(File { text, tokens, kinds });
        }
    }
    println!("{} Lua files", files.len());
    Ok(files)
}

/// The kinds of the tokens that the tree keeps or has inserted, without those that recovery dropped.
fn kinds(tree: &Tree<'_>) -> Vec<TokenKind> {
    let (mut kinds, mut open_errors) = (Vec::new(), 0);
    for event in tree.node().walk() {
        match event {
            Event::Enter(node) if node.is_error() => open_errors += 1,
            Event::Leave(node) if node.is_error() => open_errors -= 1,
            Event::Token(token) if open_errors == 0 => kinds.push(token.kind()),
            _ => {}
        }
    }
    kinds
}

/// Each text comes with the file that it was made from.
fn count_errors<'f>(
    report: &mut Report,
    work: &str,
    texts: impl Iterator<Item = (&'f File, String)>,
) -> Result<()> {
    let (parser, mut peer) = (ours::lua_parser(), peers::TreeSitterLua::default());
    let (mut tallies, mut restored): ([Tally; 3], usize) = Default::default();
    for (file, text) in texts.filter(|(_, text)| parser.parse(text).is_err()) {
        for (tally, (_, strategy)) in tallies.iter_mut().zip(STRATEGIES) {
            tally.add(errors(parser, &text, strategy)?);
        }
        tallies[2].add(peer.errors(&text));
        let recovered = parser.recover(&text).map_err(|error| error.to_string())?;
        restored += usize::from(kinds(recovered.tree()) == file.kinds);
    }
    let share = 100.0 * restored as f64 / tallies[0].0.iter().sum::<usize>() as f64;
    report.figure(format!("{work}: a right repair, local"), share, "%", Target::None);
    let names = STRATEGIES.map(|(name, _)| name).into_iter().chain([peers::TREE_SITTER]);
    for ((name, Tally([none, one, more])), target) in
        names.zip(tallies).zip([Target::AtLeast(90.0), Target::None, Target::None])
    {
        println!("{work}, {name}: no error {none}, one {one}, more {more}");
        let share = 100.0 * one as f64 / (none + one + more) as f64;
        report.figure(format!("{work}: exactly one error, {name}"), share, "%", target);
    }
    Ok(())
}

/// Fails if the tree has lost text.
fn errors(parser: Parser<'_>, text: &str, strategy: Recovery) -> Result<usize> {
    let recovered = parser.recovery(strategy).recover(text).map_err(|error| error.to_string())?;
    let length = |event| match event {
        Event::Token(token) => token.skipped_before().text().len() + token.text().len(),
        _ => 0,
    };
    let tree = recovered.tree();
    let kept = tree.node().walk().map(length).sum::<usize>() + tree.skipped_at_end().text().len();
    if kept == text.len() { Ok(recovered.errors().len()) } else { Err(format!("{strategy:?} loses text")) }
}

impl File {
    fn with(&self, span: Range<usize>, new: &str) -> String {
        format!("{} {new} {}", &self.text[..span.start], &self.text[span.end..])
    }
}

impl Tally {
    fn add(&mut self, errors: usize) {
        self.0[errors.min(2)] += 1;
    }
}
