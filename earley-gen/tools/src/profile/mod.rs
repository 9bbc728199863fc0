//! Where a parse spends its work, why, and what would spare it. All is counted in steps, so it is the same on every run.

mod advice;
mod blame;
mod conflict;
mod growth;
mod long_reads;
mod naming;
mod record;
mod shapes;
mod tree;
mod wording;

pub use growth::Growth;

use crate::tokens::lexemes_of;
use blame::{Blame, Cause};
use earley_gen::{Engine, Grammar};
use earley_gen_core::grammar;
use earley_runtime::__private::{Id, Inspection, Lexeme, Observation};
use earley_runtime::{Error, Parser};
use indexmap::IndexMap;
use record::{Record, Recorder};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::ops::Range;
use wording::Wording;

pub struct Profile {
    pub tokens: usize,
    pub work: Work,
    /// The rules that took any work, the costliest first.
    pub rules: Vec<(String, Work)>,
    /// Those that grow first, and then the costliest. With none, the parse has stayed on its fast path.
    pub findings: Vec<Finding>,
    /// What `parse` gives.
    pub error: Option<Error>,
}

#[derive(Clone, Copy, Default)]
pub struct Work {
    /// The nodes and tokens that were written. That is all the work of the fast path.
    pub tree: usize,
    pub lexer: Count,
    pub trials: Count,
    pub forks: Count,
    pub chart: Count,
}

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub times: usize,
    pub steps: usize,
}

/// One cause of work beyond the fast path.
pub struct Finding {
    /// The costliest kind of work that it has led to, such as `trials` or `growth`.
    pub kind: &'static str,
    pub rule: Option<String>,
    pub message: String,
    pub work: Work,
    pub growth: Option<Growth>,
    /// The costliest few in the text.
    pub places: Vec<Place>,
    pub sites: Vec<Site>,
    pub notes: Vec<String>,
    pub help: String,
}

pub struct Place {
    pub span: Range<usize>,
    pub steps: usize,
}

/// A place in the grammar.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Site {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// What the parser could do there.
    pub role: &'static str,
    pub text: String,
}

impl Work {
    pub fn steps(&self) -> usize {
        self.tree + self.beyond_tree().iter().map(|(_, count)| count.steps).sum::<usize>()
    }

    /// Each with its name.
    pub fn beyond_tree(&self) -> [(&'static str, Count); 4] {
        [("lexer", self.lexer), ("trials", self.trials), ("forks", self.forks), ("chart", self.chart)]
    }

    fn add(&mut self, other: &Self) {
        self.tree += other.tree;
        let own = [&mut self.lexer, &mut self.trials, &mut self.forks, &mut self.chart];
        for (own, (_, other)) in own.into_iter().zip(other.beyond_tree()) {
            (own.times, own.steps) = (own.times + other.times, own.steps + other.steps);
        }
    }
}

impl Count {
    fn add(&mut self, steps: usize) {
        (self.times, self.steps) = (self.times + 1, self.steps + steps);
    }
}

/// `parser` is that of the first entry point of `grammar`, perhaps with a budget. Fails if the text is refused unread.
pub fn profile(grammar: &Grammar, parser: Parser<'_>, text: &str) -> Result<Profile, Error> {
    let stages = grammar.__stages();
    let tables = &stages.program.tables;
    let recorder = RefCell::new(Recorder::new(tables));
    let observer = |observation: Observation<'_>| recorder.borrow_mut().note(observation);
    let Inspection { entries, is_whole, error, .. } =
        Inspection::new(parser.untyped(), text, Some(&observer))?;
    let (record, rules) = (&recorder.into_inner().finish(), &tables.rules);

    let tokens: Vec<Lexeme> =
        lexemes_of(&entries).map(|it| Lexeme { token: rules.base(it.token), ..it }).collect();
    let survey = tree::survey(stages.grammar, &entries);
    let mut blame = Blame { record, rules, tokens: &tokens, is_whole, cases: IndexMap::new() };
    blame.add_all();
    if let ([first, _], true) = (&record.passes[..], is_whole) {
        let case = blame.case(Cause::Yacc);
        case.work.tree = first.entries;
        case.add_place(first.end..first.end, first.entries);
    }
    if let Some((rule, start)) = survey.too_deep.filter(|_| grammar.engine() == Engine::Ll1) {
        blame.case(Cause::Depth(rule)).add_place(start..start, 0);
    }
    // Without a scanner, each length of a long match is a token, so reading it is not in vain.
    if let Some(pass) = record.passes.iter().find(|pass| pass.long_reads / long_reads::REREADS > text.len())
        && let Some((span, token)) = long_reads::first(&tables.lexer, text, &tokens)
            .or_else(|| (!stages.grammar.is_scannerless).then(Default::default))
    {
        let case = blame.case(Cause::LongReads(token));
        case.work.lexer.add(pass.long_reads);
        case.add_place(span, pass.long_reads);
    }

    let (endings, has_cycle) = (tree::endings(rules, &entries), tables.automaton.has_cycle == 1);
    let wording =
        Wording { grammar: stages.grammar, source: stages.source, has_cycle, record, text, endings };
    let mut findings: Vec<Finding> =
        blame.cases.iter().map(|(&cause, case)| wording.finding(cause, case)).collect();
    findings.sort_by_key(|finding| Reverse((finding.growth.is_some(), finding.work.steps())));
    // A budget may have ended the parse without a tree.
    let written =
        entries.len().max(record.passes.last().filter(|_| entries.is_empty()).map_or(0, |it| it.entries));
    let mut work = Work { tree: written, ..Work::default() };
    findings.iter().for_each(|finding| work.add(&finding.work));
    let rules = by_rule(stages.grammar, record, &survey.entries, &findings);
    Ok(Profile { tokens: tokens.len(), work, rules, findings, error })
}

/// `entries` has the number of nodes and tokens of each rule. Copies of a rule count as that rule.
fn by_rule(
    grammar: &grammar::Grammar,
    record: &Record,
    entries: &[usize],
    findings: &[Finding],
) -> Vec<(String, Work)> {
    let mut rules = IndexMap::<&str, Work>::new();
    for rule in grammar.rule_ids() {
        let chart = Count { times: 0, steps: record.chart_steps[rule.index()] };
        let own = Work { tree: entries[rule.index()], chart, ..Work::default() };
        rules.entry(&grammar.rule(rule).name).or_default().add(&own);
    }
    for Finding { rule, work, .. } in findings {
        if let Some(own) = rule.as_deref().and_then(|rule| rules.get_mut(rule)) {
            own.add(&Work { trials: work.trials, forks: work.forks, ..Work::default() });
        }
    }
    let mut rules: Vec<_> =
        rules.into_iter().filter(|it| it.1.steps() > 0).map(|it| (it.0.to_owned(), it.1)).collect();
    rules.sort_by_key(|(_, work)| Reverse(work.steps()));
    rules
}
