//! Records the observations that the engines report during one parse.

use super::conflict::{Conflict, rule_of_item, rule_of_state, sequels};
use super::growth::{Detector, Growth};
use earley_runtime::__private::{Action, Id, Lexeme, Observation, RuleId, StateId, Tables};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Record {
    pub conflicts: IndexSet<Conflict>,
    pub stops: Vec<Stop>,
    /// In the order of the text.
    pub met: Vec<Met>,
    pub runs: Vec<Run>,
    pub rereads: Vec<Lexeme>,
    pub ambiguities: Vec<(RuleId, Range<usize>)>,
    /// How far each automaton has read. Only a yacc grammar has two.
    pub passes: Vec<Pass>,
    /// For each rule, its share of the chart's steps.
    pub chart_steps: Vec<usize>,
}

pub(super) struct Recorder<'g> {
    tables: &'g Tables,
    record: Record,
    /// By the number of the automaton, a state and a token: an index into the record's conflicts.
    known: FxHashMap<(usize, u32, u32), Option<usize>>,
    /// The runs that go on, the innermost last, each with the steps that its engine has counted.
    running: Vec<(Run, Detector, usize)>,
    /// The states and origins that have been reported for the current position.
    open: Vec<(u32, u32)>,
}

/// The automaton has stopped at a conflict.
pub(super) struct Stop {
    /// `None` if only the token is in doubt.
    pub conflict: Option<usize>,
    pub token: Lexeme,
    pub trial_steps: usize,
    /// The byte up to which the trials have read.
    pub reach: u32,
    /// The index of the way that they have chosen.
    pub winner: Option<u32>,
    /// Whether its first way takes the token, and the tables allow several tokens after that.
    pub has_open_sequel: bool,
}

/// The forks have come to a conflict `at` the end of a token, before the `next`.
pub(super) struct Met {
    pub conflict: usize,
    pub at: usize,
    pub next: Lexeme,
}

pub(super) struct Pass {
    pub entries: usize,
    pub long_reads: usize,
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Engine {
    /// They started at the stop with this index.
    Forks(usize),
    NodeChart(RuleId),
    TextChart {
        has_draft: bool,
    },
}

/// One use of the forks or of the chart.
pub(super) struct Run {
    pub engine: Engine,
    pub span: Range<usize>,
    pub steps: usize,
    pub merges: usize,
    pub doubts: usize,
    pub has_given_up: bool,
    /// The steps of its costliest position, and that byte.
    pub peak: (usize, u32),
    pub growths: Vec<(RuleId, Growth)>,
}

impl Record {
    /// The rule with the largest share of the chart's steps.
    pub fn busiest_rule(&self) -> RuleId {
        RuleId::new(self.chart_steps.iter().position_max().unwrap_or(0))
    }
}

impl<'g> Recorder<'g> {
    pub fn new(tables: &'g Tables) -> Self {
        let record =
            Record { chart_steps: vec![0; tables.names.rules.count() as usize], ..Record::default() };
        Self { tables, record, known: FxHashMap::default(), running: Vec::new(), open: Vec::new() }
    }

    pub fn note(&mut self, observation: Observation<'_>) {
        match observation {
            Observation::Reread(lexeme) => self.record.rereads.push(lexeme),
            Observation::Conflict { state, found } => {
                let (conflict, token) = (self.conflict(state, found), found[found.len() - 1]);
                let has_open_sequel = conflict.is_some() && sequels(self.current(), state, token.token) > 1;
                let stop =
                    Stop { conflict, token, trial_steps: 0, reach: token.end, winner: None, has_open_sequel };
                self.record.stops.push(stop);
            }
            Observation::Trials { steps, reach, winner } => {
                let stop = self.record.stops.last_mut().expect("trials start at a conflict");
                (stop.trial_steps, stop.reach, stop.winner) = (steps, stop.reach.max(reach), winner);
            }
            Observation::Forks { steps } => {
                let stop = self.record.stops.len() - 1;
                self.start(Engine::Forks(stop), self.record.stops[stop].token.span(), steps);
            }
            Observation::ForksEnd { steps, merges, doubts, has_given_up } => {
                let (run, _, counted) = self.running.last_mut().expect("they have started");
                run.steps += steps - *counted;
                (run.merges, run.doubts, run.has_given_up) = (merges, doubts, has_given_up);
                self.end_run();
            }
            Observation::AutomatonEnd { entries, long_reads, end } => {
                self.record.passes.push(Pass { entries, long_reads, end: end as usize });
            }
            Observation::NodeChart { rule, start, end } => {
                self.end_run();
                let rule = RuleId(self.tables.rules.rule_written.at(rule));
                self.start(Engine::NodeChart(rule), start as usize..end as usize, 0);
            }
            Observation::TextChart { has_draft } => {
                self.end_run();
                self.start(Engine::TextChart { has_draft }, 0..0, 0);
            }
            Observation::Open { state, origin } => self.open.push((state, origin)),
            Observation::Position { at, steps, found } => self.add_position(at, steps, found),
            Observation::Ambiguity { rule, start, end } => {
                self.record.ambiguities.push((rule, start as usize..end as usize))
            }
        }
    }

    pub fn finish(mut self) -> Record {
        // No observation ends the last chart.
        self.end_run();
        self.record.met.sort_by_key(|met| met.next.start);
        self.record
    }

    /// The tables of the engine that is running. Yacc's automaton reads first.
    fn current(&self) -> &'g Tables {
        self.tables.resolved.as_deref().filter(|_| self.record.passes.is_empty()).unwrap_or(self.tables)
    }

    fn conflict(&mut self, state: u32, found: &[Lexeme]) -> Option<usize> {
        let tables = self.current();
        let mut describe = || Some(self.record.conflicts.insert_full(Conflict::new(tables, state, found)?).0);
        let [only] = found else { return describe() };
        *self.known.entry((self.record.passes.len(), state, only.token.0)).or_insert_with(describe)
    }

    fn start(&mut self, engine: Engine, span: Range<usize>, counted: usize) {
        let (steps, merges, doubts, has_given_up, peak, growths) = Default::default();
        let run = Run { engine, span, steps, merges, doubts, has_given_up, peak, growths };
        self.running.push((run, Detector::default(), counted));
    }

    fn end_run(&mut self) {
        let Some((mut run, detector, _)) = self.running.pop() else { return };
        let rule = |state| match run.engine {
            Engine::Forks(_) => rule_of_state(self.current(), state),
            _ => rule_of_item(self.tables, StateId(state)),
        };
        run.growths = detector.finish().into_iter().map(|(state, growth)| (rule(state), growth)).collect();
        self.record.runs.push(run);
    }

    fn add_position(&mut self, at: u32, total: usize, found: &[Lexeme]) {
        let mut open = std::mem::take(&mut self.open);
        open.sort_unstable();
        open.dedup();
        let (run, detector, counted) = self.running.last_mut().expect("an engine is running");
        // The chart takes back the links of a set that has led nowhere.
        let steps = total.saturating_sub(*counted);
        (*counted, run.steps, run.span.end) =
            (total.max(*counted), run.steps + steps, run.span.end.max(at as usize));
        run.peak = if steps > run.peak.0 { (steps, at) } else { run.peak };
        detector.add(at, steps, &open);
        if let Engine::Forks(_) = run.engine {
            self.note_conflicts(at, &open, found);
        } else {
            for (index, &(item, _)) in open.iter().enumerate() {
                let share = steps / open.len() + usize::from(index < steps % open.len());
                self.record.chart_steps[rule_of_item(self.tables, StateId(item)).index()] += share;
            }
        }
        open.clear();
        self.open = open;
    }

    fn note_conflicts(&mut self, at: u32, open: &[(u32, u32)], found: &[Lexeme]) {
        let automaton = &self.current().automaton;
        for state in open.chunk_by(|one, other| one.0 == other.0).map(|alike| alike[0].0) {
            let goes_on = |it: &Lexeme| automaton.action(state, it.token).operation() != Action::FAIL;
            let taken: Vec<Lexeme> = found.iter().copied().filter(goes_on).collect();
            if let Some(&last) = taken.last().filter(|_| automaton.sure_reduction(state).is_none()) {
                let conflict = self.conflict(state, &taken);
                self.record.met.extend(conflict.map(|conflict| Met {
                    conflict,
                    at: at as usize,
                    next: last,
                }));
            }
        }
    }
}
