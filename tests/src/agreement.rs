//! Holds a parser against the reference, through each of its engines.

use crate::model::Grammar;
use crate::random::{self, Random};
use crate::reference::{self, Pick, Reference, Rejection, Summary, Verdict};
use earley_runtime::__private::{Work, testing, testing::Mode};
use earley_runtime::{Error, ErrorKind, Event, Forest, Node, Parser, Tree};
use std::collections::BTreeSet;
use std::fmt::{Debug, Write};
use std::panic::{self, AssertUnwindSafe};

/// What was reached, so that a test can tell that it has not passed for lack of cases.
#[derive(Debug, Default)]
pub struct Tally {
    pub grammars: usize,
    pub rejected: usize,
    /// Of those, the ones with a wrong indentation, and the ones whose expected tokens are known only within bounds.
    pub misindented: usize,
    pub loosely_expected: usize,
    /// The parser sees sooner than the reference that a guard dooms the text.
    pub dead_ends: usize,
    pub one_reading: usize,
    pub preferred: usize,
    pub ambiguous: usize,
    pub infinite: usize,
    /// The reference gave up, or the notation leaves the pick open. The engines must still agree.
    pub undecided: usize,
    pub descended: usize,
    pub fell_back: usize,
    /// How often the automaton met each thing that is not a plain step.
    pub probes: usize,
    pub forks: usize,
    pub merges: usize,
    pub handed_back: usize,
    pub rereads: usize,
    pub local_charts: usize,
    /// Texts with a tree that the automaton left to the chart, and all those with a tree.
    pub charted: usize,
    pub parsed: usize,
    faults: Vec<String>,
}

/// What recursive descent must do with a sentence. Whatever it does give must be right.
#[derive(Clone, Copy, PartialEq)]
pub enum Descent {
    Succeeds,
    MayGiveUp,
}

type Fault = Result<(), String>;

impl Tally {
    /// Short texts go to the reference. On longer ones the engines are held against one another.
    pub fn try_grammar(
        &mut self,
        grammar: &Grammar,
        parser: Parser<'_>,
        descent: Descent,
        seed: u64,
        texts: usize,
    ) {
        let (reference, mut random) = (Reference::new(grammar), Random(seed));
        let (mut tried, ambiguous_before) = (Vec::new(), self.ambiguous + self.preferred);
        self.grammars += 1;
        for round in 0..texts {
            // The time is cubic where readings abound, so only the other grammars get long texts.
            let is_long = round % 5 == 4 && self.ambiguous + self.preferred < ambiguous_before + 2;
            let text = random::text(grammar, &mut random, if is_long { 24 } else { 2 + round % 7 });
            if tried.contains(&text) || grammar.is_scannerless && text.len() > 20 {
                continue;
            }
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| match is_long {
                true => self.try_text(parser, descent, &text, Verdict::TooLong),
                false => self.try_judged(&reference, parser, descent, &text),
            }));
            if let Err(fault) = outcome.unwrap_or_else(|_| Err("a panic".into())) {
                return self.faults.push(format!("seed {seed}\n{grammar}on {text:?}: {fault}\n"));
            }
            tried.push(text);
        }
    }

    /// Holds the engines against one another, on a text of any grammar.
    pub fn try_engines(&mut self, parser: Parser<'_>, text: &str) -> Fault {
        self.try_text(parser, Descent::MayGiveUp, text, Verdict::TooLong)
    }

    /// Holds each engine against the reference, on one text.
    pub fn try_judged(
        &mut self,
        reference: &Reference<'_>,
        parser: Parser<'_>,
        descent: Descent,
        text: &str,
    ) -> Fault {
        match self.try_text(parser, descent, text, reference.judge(text)) {
            Err(_) if reference.may_be_dead_end(text) => {
                self.dead_ends += 1;
                self.try_text(parser, descent, text, Verdict::TooLong)
            }
            outcome => outcome,
        }
    }

    /// Fails with the shortest faults.
    pub fn finish(mut self) -> Self {
        let mut faults = std::mem::take(&mut self.faults);
        faults.sort_by_key(String::len);
        println!("{self:?}");
        assert!(
            faults.is_empty(),
            "{} grammars fail:\n\n{}",
            faults.len(),
            faults[..faults.len().min(4)].join("\n")
        );
        self
    }

    fn try_text(&mut self, parser: Parser<'_>, descent: Descent, text: &str, verdict: Verdict) -> Fault {
        let parsed = self.parse_by_each_engine(parser, descent, text)?;
        let forest = parser.forest(text);
        if let Err(error) = &forest {
            same("the forest's error", &parsed.as_ref().err(), &Some(error))?;
        }
        match (verdict, forest) {
            (Verdict::TooLong, _) => Ok(()),
            (Verdict::Rejected(_), Ok(_)) => Err("it is accepted, but is no sentence".into()),
            (Verdict::Accepted(_), Err(error)) => Err(format!("a sentence is rejected: {error}")),
            (Verdict::Rejected(wanted), Err(error)) => {
                self.rejected += 1;
                match wanted {
                    Some(wanted) => self.compare_error(&wanted, &error),
                    None => same("the kind", &ErrorKind::Unexpected, &error.kind()),
                }
            }
            (Verdict::Accepted(None), Ok(_)) => {
                self.undecided += 1;
                Ok(())
            }
            (Verdict::Accepted(Some(summary)), Ok(forest)) => {
                compare_forest(&summary, &forest)?;
                self.compare_pick(summary, parsed)
            }
        }
    }

    fn parse_by_each_engine(
        &mut self,
        parser: Parser<'_>,
        descent: Descent,
        text: &str,
    ) -> Result<Result<String, Error>, String> {
        let show = |tree: Tree<'_>| describe(tree.node());
        let charted = testing::parse_by(parser, text, Mode::Chart, &mut Work::default()).map(show);
        let mut work = Work::default();
        let tabled = testing::parse_by(parser, text, Mode::Tables, &mut work).map(show);
        self.probes += work.probes;
        self.forks += work.forks;
        self.merges += work.merges;
        self.rereads += work.rereads;
        self.local_charts += work.local_charts;
        self.parsed += usize::from(tabled.is_ok());
        self.charted += if tabled.is_ok() { work.charts } else { 0 };
        let mut work = Work::default();
        let detoured = testing::parse_by(parser, text, Mode::Detours, &mut work).map(show);
        self.handed_back += work.handed_back;
        for (engine, result) in [("the automaton", &tabled), ("strides and forks", &detoured)] {
            match (&charted, result) {
                // The message may show another two of the readings.
                (Err(one), Err(other)) if one.kind() == ErrorKind::Ambiguous => {
                    same(
                        &format!("the error of {engine}"),
                        &(one.kind(), one.span()),
                        &(other.kind(), other.span()),
                    )?;
                }
                _ => same(&format!("{engine}, against the chart,"), &charted, result)?,
            }
        }
        same("parse, against the tables,", &tabled, &parser.parse(text).map(show))?;
        match testing::descent_only(parser, text).map(show) {
            Some(tree) => {
                self.descended += 1;
                same("descent, against the chart,", &charted, &Ok(tree))?;
            }
            None if charted.is_ok() && descent == Descent::Succeeds => return Err("descent gives up".into()),
            None => self.fell_back += usize::from(charted.is_ok()),
        }
        Ok(charted)
    }

    fn compare_error(&mut self, wanted: &Rejection, error: &Error) -> Fault {
        let expected: BTreeSet<String> = error.expected().map(str::to_owned).collect();
        let fits = match &wanted.fault {
            reference::Fault::Unexpected { certain, possible } => {
                self.loosely_expected += usize::from(certain != possible);
                error.kind() == ErrorKind::Unexpected
                    && expected.len() == error.expected().len()
                    && certain.is_subset(&expected)
                    && expected.is_subset(possible)
            }
            reference::Fault::Indentation => {
                self.misindented += 1;
                error.kind() == ErrorKind::Indentation
            }
        };
        if fits && wanted.spans.contains(&error.span()) {
            return Ok(());
        }
        Err(format!(
            "the error is\n  {:?} at {:?}, {expected:?}\nand not\n  {:?} at one of {:?}",
            error.kind(),
            error.span(),
            wanted.fault,
            wanted.spans
        ))
    }

    fn compare_pick(&mut self, summary: Summary, parsed: Result<String, Error>) -> Fault {
        self.infinite += usize::from(summary.count.is_none());
        match (summary.pick, parsed) {
            (Pick::Unspecified, _) => self.undecided += 1,
            (Pick::Tree(wanted), Ok(tree)) => {
                *(if summary.count == Some(1) { &mut self.one_reading } else { &mut self.preferred }) += 1;
                same("the tree", &wanted, &tree)?;
            }
            (Pick::Ambiguous(spans), Err(error))
                if error.kind() == ErrorKind::Ambiguous && spans.contains(&error.span()) =>
            {
                self.ambiguous += 1;
            }
            (wanted, parsed) => return Err(format!("parse gives {parsed:?}\nand not {wanted:?}")),
        }
        Ok(())
    }
}

fn compare_forest(summary: &Summary, forest: &Forest<'_>) -> Fault {
    let count = summary.count.map_or("infinite".into(), |count| count.to_string());
    same("the count", &count, &forest.count().to_string())?;
    same("the lack of ambiguities", &(count == "1"), &forest.ambiguities().next().is_none())?;
    let Some(wanted) = &summary.trees else {
        return same("the number of first trees", &8, &forest.trees().take(8).count());
    };
    let mut trees: Vec<String> =
        forest.trees().take(wanted.len() + 1).map(|tree| describe(tree.node())).collect();
    trees.sort();
    same("the set of trees", wanted, &trees)
}

fn same<T: PartialEq + Debug>(what: &str, wanted: &T, got: &T) -> Fault {
    if wanted == got { Ok(()) } else { Err(format!("{what} is\n  {got:?}\nand not\n  {wanted:?}")) }
}

/// A tree with all its labels, alternatives, tokens and spans.
pub fn describe(root: Node<'_>) -> String {
    let mut shown = String::new();
    for event in root.walk() {
        let written = match event {
            Event::Enter(node) => {
                let (label, alternative) = (node.label().unwrap_or(""), node.alternative().unwrap_or(""));
                write!(shown, "({label}:{}/{alternative}@{:?} ", node.rule(), node.span())
            }
            Event::Token(token) => {
                write!(shown, "{}:{}@{:?} ", token.label().unwrap_or(""), token.name(), token.span())
            }
            Event::Leave(_) => write!(shown, ") "),
        };
        written.expect("a string takes any text");
    }
    shown
}
