//! Refines each token by the class of the gap before it, and by the tests that hold where it stands.

use super::decisions::{Knowledge, Question, Site, Tree, check_size};
use super::matches::Matches;
use super::{Branch, Context, Gaps, Refined, TestId, Tests, predicates};
use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, Formula, Gate};
use crate::fault::{Faults, Stop};
use crate::grammar::{END, Grammar, Id, TokenKind};
use crate::limits::Passed;
use crate::sets::Set;
use crate::syntax::{Demand, Role};
use crate::tables::lexer::Automaton;
use earley_runtime::__private::NO_MATCH;
use earley_runtime::__private::gap_kinds::{ANY, BLANK, GLUED, LINE};
use std::collections::HashMap;
use std::rc::Rc;

struct Builder<'a> {
    grammar: &'a Grammar,
    context: Context,
    matches: Matches,
    trees: HashMap<Question, Rc<Tree>>,
}

impl Context {
    /// `diagrams` are [specialised](super::specialise), with these `tests`.
    pub fn new(
        grammar: &Grammar,
        lexer: &Automaton,
        mut tests: Tests,
        diagrams: &Diagrams,
        faults: &mut Faults,
    ) -> Result<Self, Stop> {
        let mut own_tests = Vec::new();
        for token in &grammar.tokens {
            let mut all = Gate::OPEN;
            for &id in &token.guards {
                let guard = &grammar.guards[id as usize];
                let presence =
                    tests.of_guard(grammar, id, 0, None).map_err(|it| faults.stop(it.at(guard.span)))?;
                let test =
                    if guard.demand == Demand::Present { presence } else { tests.formulas.not(presence) };
                all = tests.formulas.both(all, test);
            }
            own_tests.push(all);
        }
        let last_guard = grammar.guards.last().map(|guard| guard.span);
        let span = last_guard.or(grammar.tokens.last().and_then(|skip| skip.span));
        let help = "use fewer guards that look past the next token, or fewer different sets of skips";
        let mut relevant = relevant_tests(grammar, diagrams);
        if grammar.standalone.is_some() {
            predicates::keep_within_budget(grammar, &tests, &mut relevant, faults);
        }
        let build = || {
            let (matches, gaps) = (Matches::new(grammar, lexer, &tests)?, Gaps::new(grammar)?);
            let context = Self { tests, gaps, first_refined: grammar.tokens.len(), ..Self::default() };
            Builder { grammar, context, matches, trees: HashMap::new() }.run(&own_tests, &relevant)
        };
        build().map_err(|passed| faults.stop(passed.at(span).help(help)))
    }
}

/// For each token, the tests of the guards that can stand right before it.
fn relevant_tests(grammar: &Grammar, diagrams: &Diagrams) -> Vec<Vec<TestId>> {
    let mut sets = Lookahead::new(diagrams, grammar.token_count);
    let mut before = vec![Vec::new(); diagrams.gates.formulas().len()];
    for state in &diagrams.states {
        for edge in state.edges.iter().filter(|edge| edge.gate != Gate::OPEN) {
            before[edge.gate.0 as usize].push(sets.selection(edge));
        }
        state.accepts.iter().for_each(|it| before[it.gate.0 as usize].push(sets.follow[state.rule.index()]));
    }
    let mut relevant = vec![Vec::new(); grammar.token_count];
    // A formula comes after its parts, so it has all its tokens before it hands them down.
    while let Some(parts) = before.pop() {
        let tokens = sets.pool.union(parts);
        match diagrams.gates.formula(Gate(before.len() as u32)) {
            Formula::Both(one, other) | Formula::Either(one, other) => {
                before[one.0 as usize].push(tokens);
                before[other.0 as usize].push(tokens);
            }
            Formula::Not(inner) => before[inner.0 as usize].push(tokens),
            // Without a scanner, the tokens at one position share an Earley set, and so must agree on all tests.
            Formula::Test(test) if grammar.is_scannerless => relevant.iter_mut().for_each(|it| it.push(test)),
            Formula::Test(test) => {
                sets.pool.members(tokens).iter().for_each(|it| relevant[it.index()].push(test))
            }
            _ => {}
        }
    }
    relevant
}

impl Builder<'_> {
    /// Each token has its `own_tests`, and the `relevant` ones that can stand before it.
    fn run(mut self, own_tests: &[Gate], relevant: &[Vec<TestId>]) -> Result<Context, Passed> {
        own_tests.iter().try_for_each(|&test| self.add_token_guard(test))?;
        if self.grammar.skip_sets.len() > 1 || relevant.iter().any(|tests| !tests.is_empty()) {
            for (token, tests) in relevant.iter().enumerate() {
                for class in 0..self.context.gaps.classes.len() as u32 {
                    self.refine(TokenKind::new(token), class, tests)?;
                }
            }
        }
        Ok(self.context)
    }

    fn tree(&mut self, question: Question, outcomes: Vec<Set>) -> Result<Rc<Tree>, Passed> {
        if let Some(tree) = self.trees.get(&question) {
            return Ok(Rc::clone(tree));
        }
        let elsewhere = Knowledge { outcomes, externs: self.unasked(), kinds: ANY, is_aligned: false };
        let tree = Tree::new(&self.context.tests, &question, &self.matches.pool, &elsewhere)?;
        Ok(Rc::clone(self.trees.entry(question).or_insert(Rc::new(tree))))
    }

    fn unasked(&self) -> Vec<(TokenKind, Option<bool>)> {
        self.matches.externs.iter().map(|&token| (token, None)).collect()
    }

    fn add_token_guard(&mut self, test: Gate) -> Result<(), Passed> {
        // Its tokens pass no skips, so they can match where only skipped text is left.
        let Matches { pool, in_text, .. } = &mut self.matches;
        let (end, mut outcomes) = (pool.of([END.0]), Vec::new());
        for &outcome in in_text.iter().take_while(|_| test != Gate::OPEN) {
            outcomes.extend_from_slice(&[outcome, pool.union([outcome, end])]);
        }
        let tree = self.tree((vec![test.0], Vec::new()), outcomes)?;
        let values: Vec<u32> = tree.results.iter().map(|holding| holding.len() as u32).collect();
        self.context.token_guards.push(tree.add_to(&mut self.context.decisions, &values));
        Ok(())
    }

    /// What each set of skips finds where `token` comes next after a gap of `class`. With `usual_kind`, this is for
    /// the ordinary case: that kind of gap, and no skip that matches at the token's start.
    fn knowledge(&self, token: TokenKind, class: u32, usual_kind: Option<u32>) -> Vec<(Site, Knowledge)> {
        let Matches { pool, in_text, of_token, skips_at, .. } = &self.matches;
        let (role, mut known) = (self.grammar.token(token).role, Vec::new());
        let is_sole = matches!(role, Role::Layout | Role::Extern);
        let kinds = usual_kind.unwrap_or(if class == 0 { ANY } else { BLANK | LINE });
        for (set, skips) in self.grammar.skip_sets.iter().enumerate() {
            let is_alone =
                usual_kind.is_some() || skips.iter().all(|it| !pool.contains(skips_at[token.index()], it.0));
            let is_aligned =
                role != Role::Layout && self.context.gaps.classes[class as usize] >> set & 1 != 0 && is_alone;
            // A predicate can fail before any token.
            let externs =
                if is_sole && self.grammar.standalone.is_none() { Vec::new() } else { self.unasked() };
            let outcomes = if is_aligned || is_sole { &of_token[token.index()] } else { in_text }.clone();
            let kinds = if is_aligned { kinds } else { ANY };
            known.push(((None, Some(set as u32)), Knowledge { outcomes, externs, kinds, is_aligned }));
        }
        known
    }

    fn refine(&mut self, token: TokenKind, class: u32, tests: &[TestId]) -> Result<(), Passed> {
        if token == NO_MATCH || self.grammar.token(token).is_only_in_guards {
            self.context.roots.push(Branch::Result(token.0));
            return Ok(());
        }
        let mut tree_for = |usual_kind| {
            let question = (tests.to_vec(), self.knowledge(token, class, usual_kind));
            self.tree(question, self.matches.anywhere.clone())
        };
        let (tree, mut kinds_of) = (tree_for(None)?, HashMap::new());
        for kind in [GLUED, BLANK, LINE] {
            for holding in &tree_for(Some(kind))?.results {
                *kinds_of.entry(holding.clone()).or_insert(0) |= kind;
            }
        }
        let (context, mut ids, mut values) = (&mut self.context, HashMap::new(), Vec::new());
        for holding in &tree.results {
            values.push(*ids.entry(holding.clone()).or_insert_with(|| {
                let kinds = kinds_of.get(holding).copied().unwrap_or(0);
                context.refined.push(Refined { token, class, holding: holding.clone(), kinds });
                context.set_size() as u32 - 1
            }));
        }
        context.roots.push(tree.add_to(&mut context.decisions, &values));
        check_size(&context.decisions)
    }
}
