//! The refined tokens of a grammar, and the gates and sets that are made of them.

use super::decisions::kinds_with;
use super::{Branch, Decision, Gaps, Probe, TestId, Tests};
use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, Formula, Gate, Gates, Purpose, Refinement};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::sets::{Pool, Set, distinct};
use earley_runtime::__private::gap_kinds::{BLANK, GLUED};

/// What the lexer needs in a grammar with guards, layout or a rule's own skips.
#[derive(Debug, Default)]
pub struct Context {
    pub tests: Tests,
    pub gaps: Gaps,
    /// They are numbered from `first_refined` on, in the order of their tokens. There are none if no rule has a gate.
    pub refined: Vec<Refined>,
    pub first_refined: usize,
    pub decisions: Vec<Decision>,
    /// For each token and each class of gaps, what finds its refined token.
    pub roots: Vec<Branch>,
    /// For each token and skip, what gives 1 if its own guards hold.
    pub token_guards: Vec<Branch>,
}

#[derive(Debug)]
pub struct Refined {
    pub token: TokenKind,
    pub class: u32,
    /// The tests that hold, among those that can stand before the token.
    pub(super) holding: Vec<TestId>,
    /// The `gap_kinds` after which the token's own text can make it this one.
    pub kinds: u32,
}

impl Context {
    /// How many members a set of tokens can have.
    pub fn set_size(&self) -> usize {
        self.first_refined + self.refined.len()
    }

    /// What a member of a set refines, unless it is a token as written.
    pub fn get(&self, member: u32) -> Option<&Refined> {
        self.refined.get((member as usize).checked_sub(self.first_refined)?)
    }

    /// The first member that refines `token` or a later one.
    pub fn first_of(&self, token: usize) -> u32 {
        (self.first_refined + self.refined.partition_point(|refined| refined.token.index() < token)) as u32
    }

    /// The token as written.
    pub fn base(&self, member: u32) -> TokenKind {
        self.get(member).map_or(TokenKind(member), |refined| refined.token)
    }

    /// What `token` is refined to after `blank`, a skip of one space, or else after no skip. `None` if it takes more of
    /// the text to tell.
    pub fn sure_refinement(
        &self,
        grammar: &Grammar,
        token: TokenKind,
        blank: Option<TokenKind>,
    ) -> Option<TokenKind> {
        if self.refined.is_empty() {
            return Some(token);
        }
        let class = blank.map_or(Some(0), |skip| self.gaps.after[0][skip.index() - grammar.token_count])?;
        let root = self.roots[token.index() * self.gaps.classes.len() + class as usize];
        match self.after_gap(root, if blank.is_some() { BLANK } else { GLUED }) {
            Branch::Result(refined) => Some(TokenKind(refined)),
            Branch::Decision(_) => None,
        }
    }

    /// Follows `branch` through the decisions that one of the `gap_kinds` settles by itself.
    pub fn after_gap(&self, mut branch: Branch, kind: u32) -> Branch {
        while let Branch::Decision(index) = branch {
            let Decision { probe, is_aligned, branches } = self.decisions[index as usize];
            let Probe { after, subject, .. } = self.tests.probes[probe as usize];
            if !is_aligned || after.is_some() || subject.as_token().is_some() {
                break;
            }
            branch = branches[usize::from(kinds_with(subject) & kind != 0)];
        }
        branch
    }

    /// Turns each gate of the specialised `diagrams` into a set of refined tokens.
    pub fn resolve(&self, grammar: &Grammar, diagrams: &mut Diagrams) {
        let symbolic = std::mem::take(&mut diagrams.gates);
        let mut resolved: Vec<Gate> = Vec::new();
        if !self.refined.is_empty() {
            diagrams.gates = self.empty_gates(grammar);
        }
        let gates = &mut diagrams.gates;
        for formula in symbolic.formulas() {
            let part = |gate: Gate| resolved[gate.0 as usize];
            resolved.push(match formula {
                Formula::Constant(true) => Gate::OPEN,
                Formula::Both(one, other) => gates.both(part(one), part(other)),
                Formula::Either(one, other) => gates.either(part(one), part(other)),
                Formula::Not(inner) => gates.not(part(inner)),
                Formula::Test(test) if !self.refined.is_empty() => {
                    self.gate(gates, &|it| it.holding.contains(&test))
                }
                _ => Gate::SHUT,
            });
        }
        for state in &mut diagrams.states {
            state.edges.iter_mut().for_each(|edge| edge.gate = resolved[edge.gate.0 as usize]);
            state.accepts.iter_mut().for_each(|accept| accept.gate = resolved[accept.gate.0 as usize]);
        }
        diagrams.drop_impassable();
    }

    fn empty_gates(&self, grammar: &Grammar) -> Gates {
        let (mut pool, mut of_token) = (Pool::new(self.set_size()), Vec::new());
        for token in 0..grammar.token_count {
            of_token.push(pool.of(self.first_of(token)..self.first_of(token + 1)));
        }
        let (all, mut gates) = (pool.of(self.first_refined as u32..self.set_size() as u32), Gates::default());
        gates.refined = Some(Refinement { pool, of_token, all, gaps: Vec::new() });
        for set in 0..grammar.skip_sets.len() {
            let gate = self.gate(&mut gates, &|it| self.gaps.classes[it.class as usize] >> set & 1 != 0);
            gates.refined.as_mut().expect("it was just set").gaps.push(gate);
        }
        gates
    }

    fn gate(&self, gates: &mut Gates, passes: &dyn Fn(&Refined) -> bool) -> Gate {
        let passing = (0..self.refined.len()).filter(|&index| passes(&self.refined[index]));
        let tokens = gates.pool().of(passing.map(|index| (self.first_refined + index) as u32));
        gates.among(tokens)
    }

    /// The set that the lexer takes for these tokens: it also holds what they refine, and the skips that can come
    /// before them.
    pub fn readable(&self, grammar: &Grammar, pool: &mut Pool, tokens: Set) -> Set {
        let (mut members, mut classes) = (Vec::new(), vec![false; self.gaps.classes.len()]);
        for member in pool.members(tokens) {
            classes[self.get(member).map_or(0, |it| it.class) as usize] = true;
            members.extend_from_slice(&[member, self.base(member).0]);
        }
        let ends_line = grammar.layout.as_ref().filter(|layout| members.contains(&layout.newline.0));
        for skip in grammar.skip_ids() {
            let class = self.gaps.after[0][skip.index() - grammar.token_count];
            if classes.len() == 1
                || class.is_some_and(|class| classes[class as usize])
                || ends_line.is_some_and(|layout| layout.line_end == skip)
            {
                members.push(skip.0);
            }
        }
        pool.of(members)
    }

    /// For each set of skips, the tokens that can come after a gap in a rule that has it.
    pub fn tokens_after_gaps(
        &self,
        grammar: &Grammar,
        diagrams: &Diagrams,
        sets: &mut Lookahead,
    ) -> Vec<Vec<u32>> {
        let (mut firsts, mut after_gaps) = (vec![Vec::new(); grammar.skip_sets.len()], Vec::new());
        for state in diagrams.state_ids() {
            let rule = &diagrams.rules[diagrams.state(state).rule.index()];
            if state != rule.start || rule.purpose == Purpose::Entry {
                firsts[rule.skips as usize].push(sets.first[state.index()]);
            }
        }
        for parts in firsts {
            let tokens = sets.pool.union(parts);
            after_gaps.push(distinct(sets.pool.members(tokens).iter().map(|&it| self.base(it).0).collect()));
        }
        after_gaps
    }
}
