//! A text before an entry point, and the choice of the engine that reads it. The fastest engine goes first, and hands
//! the text to the next if it cannot decide.

use super::Program;
use super::doubts::Draft;
use crate::budget::{Budget, Config, Work};
use crate::earley;
use crate::error::Error;
use crate::forest::{Findings, Form, Graph, Sole, Weigh};
use crate::lexer::{Lexer, Scan};
use crate::lr::{Driver, Goal, Outcome};
use crate::machine::{Machine, Run};
use crate::observer::{Observation, Observer, tell};
use crate::prefix::{Describer, TAIL, before_tail};
use crate::tables::{Tables, rule_flags};
use crate::tree::{Buffers, Builder, Entry};
use alloc::vec::Vec;

/// A text, with the grammar and entry point to read it by. It has no type parameter, so the engines are compiled only
/// once.
pub struct Input<'a> {
    pub(crate) program: &'a Program,
    pub(crate) entry: u32,
    pub(crate) budget: Budget,
    pub(crate) lexer: Lexer<'a>,
    pub(crate) observer: Option<Observer<'a>>,
}

pub(crate) const BY_TABLES: Scan = |lexer, allowed| lexer.scan(allowed);

pub enum Attempt {
    Tree(Vec<Entry>),
    /// The text is no sentence. These are the tokens before the error, or the first of them, with the nodes that were
    /// finished.
    Stopped(Vec<Entry>),
}

impl Input<'_> {
    pub(crate) fn parse(&self, buffers: Buffers) -> Result<Vec<Entry>, Error> {
        match self.attempt(buffers, None)? {
            Attempt::Tree(entries) => Ok(entries),
            Attempt::Stopped(taken) => Err(self.rejection(&taken)),
        }
    }

    /// Why the text is no sentence, where an engine stopped after `taken`.
    #[cold]
    pub(crate) fn rejection(&self, taken: &[Entry]) -> Error {
        self.error_after(before_tail(taken, TAIL))
    }

    /// The same error, found by reading only the text after the entries `settled`.
    pub(crate) fn error_after(&self, settled: &[Entry]) -> Error {
        self.first_error(settled, None)
    }

    /// The same with a user's scanner, by which that text may prove a sentence after all. `if_sentence` then explains.
    pub(super) fn first_error(&self, settled: &[Entry], if_sentence: Option<&dyn Fn() -> Error>) -> Error {
        let Self { program, entry, budget, .. } = *self;
        let mut lexer = self.lexer.afresh();
        let mut reader = program.reader(&program.tables.rules, entry, lexer.first_position(), budget);
        reader.skim(&mut lexer, settled);
        let error = match (reader.read_on(&mut lexer), if_sentence) {
            (Err(limit), _) => return limit,
            (Ok(true), Some(explain)) => return explain(),
            _ => Describer::default().error(&mut reader, &mut lexer, settled),
        };
        program
            .parts
            .reports
            .and_then(|first_report| first_report(self, &error, reader.cursor.at))
            .unwrap_or(error)
    }

    /// All readings, as a flat tree if there is just one.
    pub(crate) fn readings(&self) -> Result<Form, Error> {
        let sole = match self.sole_reading()? {
            Some(Attempt::Tree(entries)) => Sole::new(&self.program.tables, entries),
            Some(Attempt::Stopped(taken)) => return Err(self.rejection(&taken)),
            None => None,
        };
        sole.map_or_else(|| self.graph().map(Form::Graph), |sole| Ok(Form::Sole(sole)))
    }

    /// All readings, by the chart.
    pub(crate) fn graph(&self) -> Result<Graph, Error> {
        let mut graph = self.chart(&mut Work::default())?.ok_or_else(|| self.rejection(&[]))?;
        graph.finish(self.lexer.text, self.config())?;
        graph.lower_labels(&self.program.tables);
        Ok(graph)
    }

    /// Runs the engines. With `findings`, an ambiguity is noted there and is no error.
    pub(crate) fn attempt(
        &self,
        buffers: Buffers,
        findings: Option<&mut Findings>,
    ) -> Result<Attempt, Error> {
        match self.descend(self.builder(buffers)) {
            Ok(attempt) => Ok(attempt),
            Err(tree) => self.in_general(tree, self.code(), &mut Work::default(), findings),
        }
    }

    /// Runs the automaton, and then the chart if the automaton cannot decide. Yacc's automaton goes before both, and
    /// leaves them the sentences that its choices lose.
    pub(crate) fn in_general(
        &self,
        mut tree: Builder,
        mut code: Option<Run>,
        work: &mut Work,
        findings: Option<&mut Findings>,
    ) -> Result<Attempt, Error> {
        let tables = &self.program.tables;
        if let Some(resolved) = &tables.resolved {
            if let Some(entries) = self.by_resolved(resolved, tree, code.take(), work)? {
                return Ok(Attempt::Tree(entries));
            }
            tree = self.builder(Buffers::default());
        }
        let by_chart = || self.program.parts.by_chart.expect("only a conflict is left to the chart");
        self.by_automaton(tables, tree, code, Goal::Preferred, work)?
            .or_else(|draft| by_chart()(self, draft, work, findings))
    }

    /// The tree by an automaton that makes yacc's choices, if those lead to one.
    pub(crate) fn by_resolved(
        &self,
        resolved: &Tables,
        tree: Builder,
        code: Option<Run>,
        work: &mut Work,
    ) -> Result<Option<Vec<Entry>>, Error> {
        let outcome = self.by_automaton(resolved, tree, code, Goal::Preferred, work)?;
        Ok(if let Ok(Attempt::Tree(entries)) = outcome { Some(entries) } else { None })
    }

    /// The tree with the nodes of inlined rules, or `None` if it takes the chart to tell that there is no other reading.
    fn sole_reading(&self) -> Result<Option<Attempt>, Error> {
        let tables @ Tables { rules, automaton, resolved, .. } = &self.program.tables;
        if automaton.is_pruned == 1 {
            return Ok(None);
        }
        let (tree, work) = (self.builder(Buffers::default()), &mut Work::default());
        // Generated code makes no nodes of inlined rules, and that of a resolved automaton lacks readings.
        if resolved.is_some() || rules.has_any(rule_flags::INLINED) {
            return self.by_automaton(tables, tree, None, Goal::Sole, work).map(Result::ok);
        }
        match self.descend(tree) {
            Ok(attempt) => Ok(Some(attempt)),
            Err(tree) => self.by_automaton(tables, tree, self.code(), Goal::Sole, work).map(Result::ok),
        }
    }

    /// The unfinished forest, unless the text is no sentence.
    pub(crate) fn chart(&self, work: &mut Work) -> Result<Option<Graph>, Error> {
        // The chart's sets hold no skips, which a generated scanner needs once there is a context.
        let scan = if self.lexer.context.is_some() { BY_TABLES } else { self.scan() };
        earley::run(self.config(), self.entry, self.lexer.afresh(), scan, work)
    }

    /// The reading of `graph` that `parse` gives.
    pub(crate) fn pick(
        &self,
        mut graph: Graph,
        config: Config<'_>,
        findings: Option<&mut Findings>,
    ) -> Result<Vec<Entry>, Error> {
        if let Some(Weigh(weigh)) = self.program.parts.weigh {
            weigh(&mut graph, self.lexer.text, config)?;
        }
        graph.pick(self.lexer.text, config, findings)
    }

    /// Runs recursive descent. If there is none or it cannot decide, the builder comes back empty.
    #[inline]
    pub(crate) fn descend(&self, tree: Builder) -> Result<Attempt, Builder> {
        let descend = self.program.code.descents.get(self.entry as usize).filter(|_| self.can_run_code());
        let Some(descend) = descend else { return Err(tree) };
        let most_entries = Budget::ENDLESS.entries(self.lexer.text);
        let mut descent = Machine { most_entries, ..Machine::new(self.lexer.afresh(), tree) };
        if descend(&mut descent).is_some() && !descent.is_full() {
            return Ok(Attempt::Tree(descent.tree.entries));
        }
        let Tables { rules, automaton, .. } = &self.program.tables;
        // Descent lets the lexer choose among more tokens than are acceptable, so the winner may have hidden the right
        // one.
        let may_be_miscut =
            automaton.entry_state.is_empty() || rules.set_has(automaton.hiding, descent.token());
        if descent.is_too_deep || descent.is_full() || may_be_miscut {
            return Err(self.builder(Buffers(descent.tree.entries)));
        }
        Ok(Attempt::Stopped(descent.tree.entries))
    }

    /// The inner `Err` means that the chart must decide. It holds the automaton's tree, if there is one.
    fn by_automaton(
        &self,
        tables: &Tables,
        tree: Builder,
        code: Option<Run>,
        goal: Goal,
        work: &mut Work,
    ) -> Result<Result<Attempt, Option<Draft>>, Error> {
        let helpers = self.program.parts.automaton;
        if tables.automaton.entry_state.is_empty() {
            return Ok(Err(None));
        }
        let mut driver =
            Driver::new(tables, (self.lexer.afresh(), self.scan()), tree, helpers, goal, self.budget);
        driver.observer = self.observer;
        let outcome = driver.run(self.entry, code);
        let Machine { tree, ref lexer, .. } = driver.machine;
        let (entries, long_reads, end) = (tree.entries.len(), lexer.memo.read, tree.last_end);
        tell(self.observer, || Observation::AutomatonEnd { entries, long_reads, end });
        let outcome = outcome?;
        *work = driver.work;
        let (entries, doubts, end) = (tree.entries, driver.doubts, lexer.current.token);
        Ok(match outcome {
            Outcome::Accepted if doubts.is_empty() => Ok(Attempt::Tree(entries)),
            Outcome::Accepted => Err(Some(Draft { entries, doubts, end })),
            Outcome::Rejected => Ok(Attempt::Stopped(entries)),
            Outcome::Unsettled | Outcome::Closed | Outcome::Overrun => Err(None),
        })
    }

    pub(crate) fn builder(&self, buffers: Buffers) -> Builder {
        let text = self.lexer.text;
        let mut tree = Builder::new(buffers.0, (text.len() / 8 + 64).min(self.budget.entries(text)), text);
        tree.last_end = self.lexer.tables.text_start(text);
        tree
    }

    pub(super) fn config(&self) -> Config<'_> {
        let Tables { names, rules, .. } = &self.program.tables;
        Config { names, rules, budget: self.budget, observer: self.observer }
    }

    /// The automaton's generated code, if it can take this text.
    fn code(&self) -> Option<Run> {
        self.program.code.automaton.filter(|_| self.can_run_code())
    }

    /// Generated code keeps to no budget, and reads a user's own tokens only if its grammar has an `%extern`.
    fn can_run_code(&self) -> bool {
        let lexer = &self.program.tables.lexer;
        let takes_given_tokens = lexer.extern_count > 0 && lexer.is_scannerless == 0;
        self.budget == Budget::ENDLESS && (takes_given_tokens || !self.lexer.has_given_tokens())
    }

    fn scan(&self) -> Scan {
        let generated =
            self.program.code.scan.filter(|_| !self.lexer.has_given_tokens() && !self.lexer.has_scanner());
        generated.unwrap_or(BY_TABLES)
    }
}
