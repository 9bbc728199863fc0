//! Going on after errors: how well, and how fast.

use super::{Outcome, Stop};
use crate::report::{Report, Target};
use crate::timing::best_times;
use common::generated::{MB, Random};
use common::{Goal, Result, corpus};
use earley_runtime::{Event, Parser, Recovered, Recovery, TokenKind, Tree};
use peers::TreeSitter;
use std::ops::Range;

const SLIPS: usize = 6_000;
const DELETIONS: usize = 3_000;
const MISSING_IN_LUA: usize = 1_500;
/// The files of JavaScript and JSON are a hundred times as long.
const MISSING_IN_LONG_FILES: usize = 200;
/// The lines of a minified file are longer than this on average.
const LONGEST_LINES: usize = 200;
const STRATEGIES: [(&str, Recovery); 2] = [("local", Recovery::Local), ("panic", Recovery::Panic)];

/// Both parsers of a language, and the files that both take.
struct Language<'g> {
    parser: Parser<'g>,
    peer: TreeSitter,
    files: Vec<File>,
}

/// A text, the spans of its tokens, and their kinds by each parser.
struct File {
    text: String,
    tokens: Vec<Range<usize>>,
    kinds: Vec<TokenKind>,
    peer_kinds: Vec<u16>,
}

/// The index of a file, a span of it, and the span whose text takes its place.
type Slip = (usize, Range<usize>, Range<usize>);

/// How many broken texts got no error, one, and more, and how many a right repair.
#[derive(Default)]
struct Tally {
    errors: [usize; 3],
    right: usize,
}

pub fn slips(report: &mut Report) -> Outcome {
    let (mut lua, mut random) = (lua()?, Random(0));
    let slips = (0..SLIPS).map(|_| {
        let file = random.below(lua.files.len());
        let tokens = &lua.files[file].tokens;
        let [span, other] = [(); 2].map(|()| tokens[random.below(tokens.len())].clone());
        let (end, new) =
            [(span.end, 0..0), (span.start, other.clone()), (span.end, other)][random.below(3)].clone();
        (file, span.start..end, new)
    });
    lua.score(report, "Lua, one token deleted, inserted or replaced", slips.collect(), Target::None)?;
    lua.score(report, "Lua, one token deleted", lua.deletions(None, DELETIONS), Target::AtLeast(70.0))?;
    lua.score_missing(report, "Lua", "end", MISSING_IN_LUA)?;
    lua.score_missing(report, "Lua", "}", MISSING_IN_LUA)?;

    let texts = ["citm_catalog.json", "twitter.json"].map(corpus::json).into_iter().collect::<Result<_>>();
    let mut json = Language::new(ours::json_parsers()[0], TreeSitter::json(), texts.map_err(Stop::Missing)?)?;
    json.score_missing(report, "Indented JSON", "}", MISSING_IN_LONG_FILES)?;

    let mut texts = corpus::javascript(Goal::Script).map_err(Stop::Missing)?;
    texts.retain(|text| text.len() < text.lines().count() * LONGEST_LINES);
    // Every engine gives the same repairs, and this one takes no time to build.
    let grammar = ours::load(
        "javascript.earley",
        include_str!("../../../../examples/javascript/src/javascript.earley"),
    )?;
    let mut javascript = Language::new(grammar.parser(), TreeSitter::javascript(), texts)?;
    Ok(javascript.score_missing(report, "JavaScript", "}", MISSING_IN_LONG_FILES)?)
}

pub fn noise(report: &mut Report) -> Outcome {
    let Language { files, parser, .. } = lua()?;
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
            let errors = recover(parser, &text, strategy)?.errors().len();
            let seconds =
                best_times(1, report.budget / 4, |_| drop(parser.recovery(strategy).recover(&text)))[0];
            let work = format!("{megabytes} MB of random Lua tokens, {name}");
            println!("{work}: {errors} errors in {seconds:.3} s");
            report.figure(work, seconds * 1e9 / text.len() as f64, " ns/B", Target::None);
        }
    }
    Ok(())
}

fn lua() -> std::result::Result<Language<'static>, Stop> {
    Ok(Language::new(ours::lua_parser(), TreeSitter::lua(), corpus::lua().map_err(Stop::Missing)?)?)
}

impl<'g> Language<'g> {
    fn new(parser: Parser<'g>, mut peer: TreeSitter, texts: Vec<String>) -> Result<Self> {
        let mut files = Vec::new();
        for text in texts {
            let (tree, reading) = (parser.parse(&text).map_err(|error| error.to_string())?, peer.read(&text));
            let tokens: Vec<_> = tree.node().tokens().map(|token| token.span()).collect();
            if !tokens.is_empty() && reading.errors == 0 {
                let kinds = kinds(&tree);
                files.push(File { text, tokens, kinds, peer_kinds: reading.kinds });
            }
        }
        println!("{} files", files.len());
        Ok(Self { parser, peer, files })
    }

    /// Deletions of tokens with this `spelling`, or of any. Each file is as likely as another, or one large table of data
    /// would decide the score.
    fn deletions(&self, spelling: Option<&str>, count: usize) -> Vec<Slip> {
        let (mut by_file, mut random) = (Vec::new(), Random(0));
        for (index, File { text, tokens, .. }) in self.files.iter().enumerate() {
            let spans = tokens.iter().filter(|&span| spelling.is_none_or(|it| it == &text[span.clone()]));
            by_file.push(spans.map(|span| (index, span.clone(), 0..0)).collect::<Vec<_>>());
        }
        by_file.retain(|slips| !slips.is_empty());
        let pick = |_| {
            let slips = &by_file[random.below(by_file.len())];
            slips[random.below(slips.len())].clone()
        };
        (0..count).map(pick).collect()
    }

    fn score_missing(&mut self, report: &mut Report, name: &str, closer: &str, count: usize) -> Result<()> {
        let slips = self.deletions(Some(closer), count);
        self.score(report, &format!("{name}, one `{closer}` deleted"), slips, Target::AtLeast(85.0))
    }

    /// `target` is for the right repairs of `local`.
    fn score(&mut self, report: &mut Report, work: &str, slips: Vec<Slip>, target: Target) -> Result<()> {
        let mut tallies: [Tally; 3] = Default::default();
        for (file, old, new) in slips {
            let File { text, kinds: wanted, peer_kinds, .. } = &self.files[file];
            let text = format!("{} {} {}", &text[..old.start], &text[new], &text[old.end..]);
            if self.parser.parse(&text).is_ok() {
                continue;
            }
            for (tally, (_, strategy)) in tallies.iter_mut().zip(STRATEGIES) {
                let recovered = recover(self.parser, &text, strategy)?;
                tally.add(recovered.errors().len(), kinds(recovered.tree()) == *wanted);
            }
            let reading = self.peer.read(&text);
            tallies[2].add(reading.errors, reading.kinds == *peer_kinds);
        }
        let names = STRATEGIES.map(|(name, _)| name).into_iter().chain(["tree-sitter"]);
        let mut targets = Some((target, Target::AtLeast(99.0)));
        for (name, Tally { errors: [none, one, more], right }) in names.zip(tallies) {
            println!("{work}, {name}: no error {none}, one {one}, more {more}; a right repair {right}");
            let (of_right, of_one) = targets.take().unwrap_or((Target::None, Target::None));
            let share = |count| 100.0 * count as f64 / (none + one + more) as f64;
            report.figure(format!("{work}: a right repair, {name}"), share(right), "%", of_right);
            report.figure(format!("{work}: exactly one error, {name}"), share(one), "%", of_one);
        }
        Ok(())
    }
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

/// Fails if the tree has lost text.
fn recover<'a>(parser: Parser<'a>, text: &'a str, strategy: Recovery) -> Result<Recovered<'a>> {
    let recovered = parser.recovery(strategy).recover(text).map_err(|error| error.to_string())?;
    let length = |event| match event {
        Event::Token(token) => token.skipped_before().text().len() + token.text().len(),
        _ => 0,
    };
    let tree = recovered.tree();
    let kept = tree.node().walk().map(length).sum::<usize>() + tree.skipped_at_end().text().len();
    if kept == text.len() { Ok(recovered) } else { Err(format!("{strategy:?} loses text")) }
}

impl Tally {
    fn add(&mut self, errors: usize, is_right: bool) {
        self.errors[errors.min(2)] += 1;
        self.right += usize::from(is_right);
    }
}
