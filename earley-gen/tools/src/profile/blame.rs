//! Attributes each piece of work to its cause. All the work that one conflict has led to, from its trials to the chart, is
//! one case.

use super::record::{Engine, Record, Run};
use super::{Growth, Place, Work};
use earley_runtime::__private::{Lexeme, RuleId, RuleTables};
use earley_runtime::TokenKind;
use indexmap::IndexMap;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    /// An index into the record's conflicts.
    Conflict(usize),
    /// A token that can hide another.
    Hiding(TokenKind),
    /// A rule that the chart has read, where the forks have met no conflict.
    Chart(RuleId),
    NoAutomaton,
    Yacc,
    Depth(RuleId),
    LongReads(Option<TokenKind>),
}

/// Why the chart has read the whole text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Whole {
    /// The automaton has made a draft, in which the chart could not read single nodes.
    Doubt,
    GivenUp,
}

#[derive(Default)]
pub(super) struct Case {
    pub work: Work,
    /// The steps by their place, which is a start and an end.
    places: BTreeMap<(usize, usize), usize>,
    /// The tokens that the conflict has come up before.
    pub tokens: BTreeSet<TokenKind>,
    /// The tokens that the tree has where it has come up.
    pub taken: BTreeSet<TokenKind>,
    /// For each way of a conflict, the tokens that trials have read to find that it is right.
    pub lookaheads: BTreeMap<u32, BTreeSet<Vec<TokenKind>>>,
    /// The most tokens that it took to settle.
    pub longest: usize,
    /// Whether readings have met again, so that they differ in nothing that is still to come.
    pub has_met: bool,
    pub ambiguous: BTreeSet<RuleId>,
    pub whole: Option<Whole>,
    pub growth: Option<(RuleId, Growth)>,
}

impl Case {
    pub fn add_place(&mut self, span: Range<usize>, steps: usize) {
        *self.places.entry((span.start, span.end)).or_default() += steps;
    }

    /// The costliest first.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        let places = self.places.iter().map(|(&(start, end), &steps)| Place { span: start..end, steps });
        places.sorted_by_key(|place| Reverse(place.steps))
    }
}

pub(super) struct Blame<'r> {
    pub record: &'r Record,
    pub rules: &'r RuleTables,
    /// The tokens of the text as written, as far as they are known.
    pub tokens: &'r [Lexeme],
    /// Whether the text has a tree.
    pub is_whole: bool,
    pub cases: IndexMap<Cause, Case>,
}

impl Blame<'_> {
    pub fn add_all(&mut self) {
        let record = self.record;
        for reread in &record.rereads {
            let case = self.case(Cause::Hiding(self.rules.base(reread.token)));
            case.work.lexer.add(1);
            case.add_place(reread.span(), 1);
        }
        (0..record.stops.len()).for_each(|stop| self.add_trials(stop));
        for run in &record.runs {
            let cause = match run.engine {
                Engine::Forks(stop) => self.add_forks(run, stop),
                _ => self.add_chart(run),
            };
            for (rule, growth) in &run.growths {
                let cause = self.commonest(&growth.span).unwrap_or(cause);
                let worst = &mut self.case(cause).growth;
                if worst.as_ref().is_none_or(|(_, worst)| worst.steps < growth.steps) {
                    *worst = Some((*rule, growth.clone()));
                }
            }
        }
        for (rule, span) in &record.ambiguities {
            let case = self.case(self.commonest(span).unwrap_or(self.by_chart(*rule)));
            case.has_met = true;
            case.ambiguous.insert(*rule);
            case.places.entry((span.start, span.end)).or_default();
        }
        for met in &record.met {
            if let Some(case) = self.cases.get_mut(&Cause::Conflict(met.conflict)) {
                case.tokens.insert(self.rules.base(met.next.token));
            }
        }
    }

    pub fn case(&mut self, cause: Cause) -> &mut Case {
        self.cases.entry(cause).or_default()
    }

    fn by_chart(&self, rule: RuleId) -> Cause {
        if self.record.passes.is_empty() { Cause::NoAutomaton } else { Cause::Chart(rule) }
    }

    fn cause_of(&self, stop: usize) -> Cause {
        let stop = &self.record.stops[stop];
        let met = || self.commonest(&(stop.token.start as usize..stop.token.start as usize));
        let hiding = Cause::Hiding(self.rules.base(stop.token.token));
        stop.conflict.map(Cause::Conflict).or_else(met).unwrap_or(hiding)
    }

    fn add_trials(&mut self, index: usize) {
        let stop = &self.record.stops[index];
        let span = stop.token.start as usize..stop.reach as usize;
        let (seen, token) = (
            self.tokens_in(&span).iter().map(|it| it.token).collect_vec(),
            self.rules.base(stop.token.token),
        );
        let case = self.case(self.cause_of(index));
        case.tokens.insert(token);
        case.taken.extend(seen.first());
        case.add_place(span, stop.trial_steps);
        if stop.trial_steps > 0 {
            case.work.trials.add(stop.trial_steps);
        }
        if let Some(winner) = stop.winner {
            case.longest = case.longest.max(seen.len());
            let lookaheads = case.lookaheads.entry(winner).or_default();
            // Another text could show another lookahead.
            lookaheads.extend((winner == 0 && stop.has_open_sequel).then(Vec::new));
            // All that matters is whether there is just one.
            if lookaheads.len() < 2 {
                lookaheads.insert(seen);
            }
        }
    }

    fn add_forks(&mut self, run: &Run, stop: usize) -> Cause {
        // A conflict that comes up again and again while the forks last is what keeps them going.
        let costly = run.growths.first().and_then(|(_, growth)| self.commonest(&growth.span));
        let cause = costly.unwrap_or_else(|| self.cause_of(stop));
        let length = self.tokens_in(&run.span).len();
        let case = self.case(cause);
        case.work.forks.add(run.steps);
        case.longest = case.longest.max(length);
        case.add_place(run.span.clone(), run.steps);
        // Of a text with a tree, the chart tells which doubts have mattered.
        if run.merges > 0 || run.doubts > 0 && !self.is_whole {
            let case = self.case(self.commonest(&run.span).unwrap_or(cause));
            case.has_met = true;
            case.places.entry((run.span.start, run.span.end)).or_default();
        }
        cause
    }

    fn add_chart(&mut self, run: &Run) -> Cause {
        let record = self.record;
        let forks = |is_wanted: fn(&Run) -> bool| {
            record.runs.iter().find(|it| is_wanted(it)).map(|it| it.span.clone())
        };
        let (span, whole) = match run.engine {
            Engine::TextChart { has_draft: true } => {
                let ambiguous = record.ambiguities.last().map(|it| it.1.clone());
                (ambiguous.or_else(|| forks(|it| it.doubts > 0)), Some(Whole::Doubt))
            }
            Engine::TextChart { .. } if record.stops.is_empty() => (None, None),
            Engine::TextChart { .. } => {
                let last = record.stops.last().map(|stop| stop.token.span());
                (forks(|it| it.has_given_up).or(last), Some(Whole::GivenUp))
            }
            _ => (Some(run.span.clone()), None),
        };
        let cause = span.as_ref().and_then(|span| self.commonest(span)).unwrap_or_else(|| match run.engine {
            Engine::NodeChart(rule) => Cause::Chart(rule),
            Engine::TextChart { .. } if whole.is_some() => self.cause_of(record.stops.len() - 1),
            _ => self.by_chart(record.busiest_rule()),
        });
        let case = self.case(cause);
        case.work.chart.add(run.steps);
        case.whole = case.whole.or(whole);
        case.has_met |= whole != Some(Whole::GivenUp) && span.is_some();
        case.add_place(span.unwrap_or(run.peak.1 as usize..run.peak.1 as usize), run.steps);
        cause
    }

    /// The conflict that the forks have met most often in `span`, or at its end. Of several, it is the first. One right
    /// before the span counts half, since it may be that of the node before.
    fn commonest(&self, span: &Range<usize>) -> Option<Cause> {
        let met = &self.record.met;
        let first = met.partition_point(|it| (it.next.start as usize) < span.start);
        let mut counts = IndexMap::<usize, usize>::new();
        for it in met[first..].iter().take_while(|it| it.at <= span.end) {
            *counts.entry(it.conflict).or_default() += if it.at > span.start { 2 } else { 1 };
        }
        let commonest = counts.into_iter().rev().max_by_key(|&(_, count)| count);
        commonest.map(|(conflict, _)| Cause::Conflict(conflict))
    }

    fn tokens_in(&self, span: &Range<usize>) -> &[Lexeme] {
        let first = self.tokens.partition_point(|token| (token.start as usize) < span.start);
        let rest = &self.tokens[first..];
        &rest[..rest.partition_point(|token| token.end as usize <= span.end)]
    }
}
