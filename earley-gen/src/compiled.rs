//! Runs the stages of the pipeline after the draft, and keeps all results in a [`Grammar`].

use crate::analysis::{self, Choice, Greed, Lookahead, RuleSets};
use crate::check::{self, Effort, Judgement, Outline, Policy, Verdict};
use crate::diagnostic::{Diagnostic, Error, failure, located};
use crate::diagram::Diagrams;
use crate::drafting::{self, Findings};
use crate::emit::CodeOptions;
use crate::fault::{Faults, Stop};
use crate::grammar;
use crate::source::Source;
use crate::stages::{Draft, Gated, Stages};
use crate::syntax::{Engine, Options};
use crate::tables::lexer::Automaton;
use crate::{Notation, emit, program};
use earley_runtime::__private::Program;
use earley_runtime::Parser;
use proc_macro2::{Ident, TokenStream};
use std::{fmt, sync::Arc, sync::OnceLock, thread};

/// A checked grammar. It parses at once, into untyped trees, and can tell about itself.
pub struct Grammar {
    source: Arc<Source>,
    grammar: grammar::Grammar,
    written: Diagrams,
    /// `written` with its labels lifted, if that changes anything.
    lifted: Option<Diagrams>,
    sets: Lookahead,
    /// Only with guards, flags, layout or a rule's own skips.
    gated: Option<Box<Gated>>,
    choice: Choice,
    lexer: Automaton,
    /// Boxed, since a debug build would copy it into every stack frame on the way.
    program: Box<Program>,
    checks: Checks,
}

/// What the checks need, and their results. Each is worked out when it is first asked for.
#[derive(Default)]
struct Checks {
    outline: Outline,
    effort: Effort,
    /// The warnings that the stages gave on their way.
    early: Faults,
    warnings: OnceLock<Vec<Diagnostic>>,
    judgement: OnceLock<Judgement>,
    verdict_reason: OnceLock<String>,
    engine_reason: OnceLock<String>,
}

impl Grammar {
    pub(crate) fn compile(
        source: Source,
        notation: Notation,
        options: &Options,
        policy: &Policy,
    ) -> Result<Self, Error> {
        let (mut findings, draft) = drafting::draft(source, notation, options, policy);
        let draft = match draft {
            Some(draft) if findings.faults.stop_at_errors().is_ok() => draft,
            draft => return Err(failure(findings.into_diagnostics(draft.as_ref()))),
        };
        let Ok(mut grammar) = Self::finish(draft, &findings.source, &mut findings.faults) else {
            return Err(failure(findings.into_diagnostics(None)));
        };
        let Findings { outline, mut faults, wrong_allowances, .. } = findings;
        faults.append(wrong_allowances);
        grammar.checks = Checks { outline, effort: policy.effort, ..Checks::default() };
        if grammar.grammar.engine == Some(Engine::Ll1) {
            check::demand_descent(grammar.__stages(), &grammar.choice, &mut faults);
        }
        if faults.stop_at_errors().is_err() {
            return Err(failure(grammar.with_warnings(faults)));
        }
        grammar.checks.early = faults;
        Ok(grammar)
    }

    fn finish(draft: Draft, source: &Arc<Source>, faults: &mut Faults) -> Result<Self, Stop> {
        let Draft { grammar, written, mut sets } = draft;
        let lexer = Automaton::new(&grammar, faults)?;
        let lifted = written.with_lifted_labels(&grammar);
        let (strict, lenient) = (lifted.as_ref().unwrap_or(&written), program::lenient(&grammar, faults)?);
        let (mut program, mut gated) = program::build(&grammar, strict, lenient, &lexer, faults)?;
        let choice = match gated.as_deref_mut() {
            Some(Gated { diagrams, sets, .. }) => analysis::choose_engine(&grammar, diagrams, sets),
            None => analysis::choose_engine(&grammar, &written, &mut sets),
        };
        // Recursive descent proves that there is only one reading, which is then yacc's too.
        if choice.plan().is_some() {
            (program.tables.resolved, program.tables.resolved_lenient) = (None, None);
        }
        let (source, checks) = (Arc::clone(source), Checks::default());
        Ok(Self { source, grammar, written, lifted, sets, gated, choice, lexer, program, checks })
    }

    fn with_warnings(&self, mut faults: Faults) -> Vec<Diagnostic> {
        let outline = &self.checks.outline;
        check::rules(&self.grammar, &self.written, outline, &mut faults);
        check::tokens(self.__stages(), outline, self.checks.effort, &mut faults);
        check::guards(self.__stages(), outline, &mut faults);
        // The search for ambiguity is slow, so it runs only if it could warn.
        let can_warn =
            |rule: &grammar::Rule| !rule.is_preferred && !outline.allows("ambiguous", Some(&rule.name));
        if self.grammar.rules.iter().any(can_warn) {
            self.judgement().warnings.iter().for_each(|warning| faults.push(warning.clone()));
        }
        outline.drop_allowed(&mut faults);
        located(faults, &self.source)
    }

    fn judgement(&self) -> &Judgement {
        self.checks.judgement.get_or_init(|| check::judge(self.__stages(), &self.choice, self.checks.effort))
    }

    /// The parser of the first entry point.
    pub fn parser(&self) -> Parser<'_> {
        self.program.parser(0)
    }

    /// The parser of the entry point with this name. `%start` and
    /// [`Builder::start`](crate::Builder::start) make entry points.
    ///
    /// In ABNF the name may be in any case.
    pub fn parser_for(&self, rule: &str) -> Option<Parser<'_>> {
        let entry = self.grammar.entries.iter().position(|&entry| self.grammar.is_called(entry, rule))?;
        Some(self.program.parser(entry as u32))
    }

    /// What is probably not as meant, in the order of the file. The first call does the checking.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.checks.warnings.get_or_init(|| self.with_warnings(self.checks.early.clone()))
    }

    /// The warnings, and those of what the `.earley` notation cannot say. `faults` has those found so far.
    pub(crate) fn conversion_warnings(&self, mut faults: Faults) -> Vec<Diagnostic> {
        faults.append(self.checks.early.clone());
        check::conversion(self.__stages(), &mut faults);
        self.with_warnings(faults)
    }

    /// Does `work` while another thread finds the warnings. Where there are no threads, those are found when asked for.
    pub(crate) fn while_checking<T>(&self, work: impl FnOnce() -> T) -> T {
        // The limits on nesting assume the stack of a main thread.
        let checker = thread::Builder::new().stack_size(8 << 20);
        thread::scope(|scope| {
            _ = checker.spawn_scoped(scope, || _ = self.warnings());
            work()
        })
    }

    /// Whether the grammar was proved unambiguous, shown ambiguous, or neither. `%allow` has no say in it.
    pub fn verdict(&self) -> Verdict {
        self.judgement().verdict
    }

    /// Why it is that verdict, for a person to read.
    pub fn verdict_reason(&self) -> &str {
        self.checks.verdict_reason.get_or_init(|| {
            let caveat =
                ", but the lexer cuts some texts otherwise than the rules mean, as the warnings show";
            format!("{}{}", self.judgement().reason, if self.__has_hollow_proof() { caveat } else { "" })
        })
    }

    /// Whether it is proved unambiguous, while a warning shows that the lexer loses or misreads texts.
    #[doc(hidden)]
    pub fn __has_hollow_proof(&self) -> bool {
        self.verdict() == Verdict::Unambiguous
            && self.warnings().iter().any(|it| check::MISCUTS.contains(&it.code()))
    }

    /// The engine that generated code uses. A grammar loaded at run time gives the same results from tables.
    pub fn engine(&self) -> Engine {
        if self.choice.plan().is_some() { Engine::Ll1 } else { Engine::Earley }
    }

    /// Why it is that engine, for a person to read.
    pub fn engine_reason(&self) -> &str {
        self.checks.engine_reason.get_or_init(|| check::engine_reason(self.__stages(), &self.choice))
    }

    /// Whether selection sets are disjoint as written. The LL(1) engine takes more grammars than those.
    pub fn is_ll1(&self) -> bool {
        self.__stages().is_ll1_as_written()
    }

    /// How many rules the file has.
    pub fn rule_count(&self) -> usize {
        self.grammar.written_size.0
    }

    /// How many alternatives the file has.
    pub fn alternative_count(&self) -> usize {
        self.grammar.written_size.1
    }

    /// Nullable, FIRST, FOLLOW and selection sets: for each rule in order, then for each template instance.
    pub fn sets(&self) -> Vec<RuleSets<'_>> {
        let written = analysis::rule_sets(&self.grammar, &self.written, &self.sets, None);
        let Some(gated) = &self.gated else { return written };
        let gated = analysis::rule_sets(&self.grammar, &gated.diagrams, &gated.sets, gated.context.as_ref());
        // A rule that no entry point leads to has no copy with gates.
        let pairs = gated.into_iter().zip(written);
        pairs.map(|(gated, written)| if written.follow.is_empty() { written } else { gated }).collect()
    }

    #[doc(hidden)]
    pub fn __stages(&self) -> Stages<'_> {
        let Self { source, grammar, written, lifted, sets, gated, lexer, program, .. } = self;
        let lifted = lifted.as_ref().unwrap_or(written);
        Stages { source, grammar, written, lifted, sets, gated: gated.as_deref(), lexer, program }
    }

    /// For the coverage of tests: the same grammar, whose trees have the nodes of inlined rules too.
    #[doc(hidden)]
    pub fn __with_inlined_nodes(mut self) -> Option<Self> {
        let faults = &mut Faults::default();
        let lenient = program::lenient(&self.grammar, faults).ok()?;
        // Once the labels are lifted, this mark decides only whether a node is made.
        self.grammar.rules.iter_mut().for_each(|rule| rule.is_inlined = false);
        self.program =
            program::build(&self.grammar, self.__stages().lifted, lenient, &self.lexer, faults).ok()?.0;
        Some(self)
    }

    /// What goes beside a type that is already defined. Fails if the code would be too large.
    pub(crate) fn to_items(
        &self,
        visibility: &TokenStream,
        parser: &Ident,
        options: &CodeOptions,
    ) -> Result<TokenStream, Error> {
        let (stages, tables, mut faults) = (self.__stages(), &self.program.tables, Faults::default());
        emit::check_size(stages, &mut faults).map_err(|Stop| failure(located(faults, &self.source)))?;
        let (written, sets) = stages.for_descent();
        let mut sets = sets.clone();
        // Where the automaton has settled every conflict by going on, as at an `else`, descent can do the same faster.
        let greedy = match self.choice {
            Choice::Conflicts(_) if tables.automaton.has_no_conflict() && tables.resolved.is_none() => {
                analysis::plan(&self.grammar, written, &mut sets, Greed::GoesOn).ok()
            }
            _ => None,
        };
        let plan = self.choice.plan().or(greedy.as_ref()).map(|plan| (plan, sets.pool));
        Ok(emit::items(stages, plan, visibility, parser, options))
    }

    pub(crate) fn to_rust(&self, name: &str, options: &CodeOptions) -> Result<String, Error> {
        let parser = emit::type_name(name);
        Ok(emit::file(&parser, options, &self.to_items(&quote::quote!(pub), &parser, options)?))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Grammar")
            .field("file", &self.source.name)
            .field("engine", &self.engine())
            .finish_non_exhaustive()
    }
}
