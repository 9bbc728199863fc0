//! The LR automaton as rows of actions.

use super::characters;
use super::contests::Contests;
use super::grid::Grid;
use super::lexer;
use crate::analysis::Lookahead;
use crate::automaton::{Automaton, Move, State, Step, late_label};
use crate::context::Context;
use crate::diagram::{Diagram, Diagrams, Purpose};
use crate::grammar::{AlternativeId, END, Grammar, Id, NO_LABEL, RuleId, TokenKind};
use crate::graph;
use crate::sets::{Set, distinct};
use earley_runtime::__private::{Action, AutomatonTables, NONE, Packed, choice_flags, state_flags};
use std::collections::HashMap;

/// How many cells the rows may have before they are cut into blocks.
const MAX_WORK: usize = 1 << 23;
/// How many words may be stored. This also keeps the number of a block within 16 bits.
const MAX_WORDS: usize = 1 << 20;

struct Builder<'a> {
    grammar: &'a Grammar,
    diagrams: &'a Diagrams,
    sets: &'a mut Lookahead,
    tables: AutomatonTables,
    grid: Grid,
    reductions: HashMap<(RuleId, AlternativeId), u32>,
    conflicts: HashMap<Vec<u32>, u32>,
    context: Option<&'a Context>,
    contests: Contests<'a>,
    /// For the tokens of a state, the set that its lexer gets.
    readable: HashMap<Set, Set>,
    /// For a state that only reduces, by its lookahead: its row, and the tokens that are contested.
    plain_rows: HashMap<Set, (u32, Set)>,
    /// By the tokens that a state allows and those that it shifts.
    contested: HashMap<(Set, Set), Set>,
    work: usize,
}

/// `None` if they would be too large.
pub(super) fn build(
    automaton: Automaton,
    grammar: &Grammar,
    written: &Diagrams,
    diagrams: &Diagrams,
    lexer: &lexer::Automaton,
    context: Option<&Context>,
    sets: &mut Lookahead,
) -> Option<AutomatonTables> {
    let contests = Contests::new(grammar, diagrams, lexer, context, sets);
    let tables = AutomatonTables {
        entry_state: (0..diagrams.entries.len() as u32).collect(),
        is_pruned: automaton.is_pruned.into(),
        has_cycle: automaton.is_cyclic.contains(&true).into(),
        hiding: contests.hiding.0,
        floor: NONE,
        rule_choices: rule_choices(written, diagrams, &automaton).into(),
        ..AutomatonTables::default()
    };
    let loops = can_loop(&automaton, diagrams, sets);
    let (grid, (reductions, conflicts, readable, plain_rows, contested, work)) =
        (Grid::new(), Default::default());
    let mut builder = Builder {
        grammar,
        diagrams,
        sets,
        tables,
        grid,
        reductions,
        conflicts,
        context,
        contests,
        readable,
        plain_rows,
        contested,
        work,
    };
    let has_inlined = has_inlined_children(grammar, diagrams);
    for (state, can_loop) in automaton.states.iter().zip(loops) {
        builder.add_facts(state, &automaton, &has_inlined, can_loop);
        builder.add_rows(state, can_loop);
        let words =
            builder.grid.cells.cells.len() + builder.grid.blocks.cells.len() + builder.tables.conflicts.len();
        let operands = automaton.states.len().max(builder.reductions.len()).max(builder.conflicts.len());
        if builder.work > MAX_WORK || words > MAX_WORDS || operands >= Action::OPERANDS {
            return None;
        }
    }
    if !builder.conflicts.is_empty() && !grammar.is_scannerless {
        builder.add_floor(&automaton);
    }
    let Builder { mut tables, grid, .. } = builder;
    let labels: Vec<u32> =
        tables.reduction_alternative.iter().map(|&it| late_label(grammar, AlternativeId(it)).0).collect();
    if labels.iter().any(|&label| label != NO_LABEL.0) {
        tables.reduction_label = labels.into();
    }
    (tables.blocks, tables.cells) =
        (Packed::from_cells(&grid.blocks.cells), Packed::from_cells(&grid.cells.cells));
    if grammar.is_scannerless {
        characters::add(&mut tables, grammar, lexer, &sets.pool);
    }
    Some(tables)
}

fn rule_choices(written: &Diagrams, diagrams: &Diagrams, automaton: &Automaton) -> Vec<u32> {
    let all = choice_flags::SETTLES | choice_flags::HAS_KNOWN_OCCURRENCES;
    let mut flags: Vec<u32> =
        automaton.settles.iter().map(|&settles| if settles { all } else { 0 }).collect();
    let alternative = |occurrence| written.state(occurrence).occurrence.map(|(_, alternative)| alternative);
    for (state, edge) in diagrams.edges() {
        if edge.occurrences.windows(2).any(|pair| alternative(pair[0]) == alternative(pair[1])) {
            flags[diagrams.state(state).rule.index()] &= !choice_flags::HAS_KNOWN_OCCURRENCES;
        }
    }
    diagrams.rule_ids().for_each(|rule| flags[rule.index()] |= automaton.ordered.choice_flags(rule));
    flags
}

fn makes_no_node(grammar: &Grammar, diagram: &Diagram) -> bool {
    grammar.rule(diagram.written).is_inlined || matches!(diagram.purpose, Purpose::Action(_))
}

fn has_inlined_children(grammar: &Grammar, diagrams: &Diagrams) -> Vec<bool> {
    let mut found = vec![false; diagrams.rules.len()];
    for (state, edge) in diagrams.edges() {
        let is_inlined = |rule: RuleId| makes_no_node(grammar, &diagrams.rules[rule.index()]);
        found[diagrams.state(state).rule.index()] |= edge.symbol.as_rule().is_some_and(is_inlined);
    }
    found
}

/// For each state, whether its reductions could come back to it without a token. Those count as conflicts, since
/// only the forks notice that they have been there before.
fn can_loop(automaton: &Automaton, diagrams: &Diagrams, sets: &Lookahead) -> Vec<bool> {
    let after_empty = |state: &State| {
        let empty =
            state.gotos.iter().filter(|&&(rule, _)| sets.is_nullable(rule)).map(|(_, step)| step.target);
        let narrowed = state.moves.iter().filter_map(|(action, _)| match action {
            Move::Narrow(step) => Some(step.target),
            _ => None,
        });
        empty.chain(narrowed).collect()
    };
    let on_cycles = graph::on_cycles(&automaton.states.iter().map(after_empty).collect::<Vec<_>>());
    let of_state = |(state, is_on_cycle): (&State, bool)| {
        state.moves.iter().any(|(action, _)| match action {
            Move::Reduce { rule, .. } => automaton.is_cyclic[diagrams.rules[rule.index()].written.index()],
            Move::Empty { .. } => is_on_cycle,
            Move::Narrow(_) => false,
        })
    };
    automaton.states.iter().zip(on_cycles).map(of_state).collect()
}

fn step(operation: u32, Step { pops, target }: Step) -> u32 {
    Action::new(operation, pops, target).0
}

fn only_reduces(state: &State) -> Option<Set> {
    match state.moves[..] {
        [(Move::Reduce { .. }, lookahead)]
            if state.shifts.is_empty() && state.gotos.is_empty() && !state.is_gated =>
        {
            Some(lookahead)
        }
        _ => None,
    }
}

impl Builder<'_> {
    fn add_facts(&mut self, state: &State, automaton: &Automaton, has_inlined: &[bool], can_loop: bool) {
        let rules = || state.items.iter().map(|item| self.diagrams.state(item.state).rule);
        let flags = [
            (state_flags::REDUCES_AT_ONCE, only_reduces(state).is_some() && !can_loop),
            (state_flags::SETTLES, rules().all(|rule| automaton.settles[rule.index()])),
            (
                state_flags::IS_CLEAR,
                rules().all(|it| automaton.ordered.choice_flags(it) & choice_flags::IS_CLEAR != 0),
            ),
            (state_flags::IS_GATED, state.is_gated),
            (state_flags::HAS_ONE_ITEM, state.items.len() == 1),
            (state_flags::REACHES_BELOW, state.items.iter().any(|item| item.depth > 0)),
            (state_flags::HAS_WHOLE_CHILDREN, !rules().any(|rule| has_inlined[rule.index()])),
        ];
        let owner = rules().next().filter(|&first| rules().all(|rule| rule == first));
        self.tables
            .state_flags
            .push(flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum());
        self.tables.state_owner.push(owner.map_or(NONE, |rule| rule.0));
        self.tables.items.extend(state.items.iter().map(|item| item.state.0));
        self.tables.item_lists.end_list(&self.tables.items);
        self.tables.state_label.push(state.label.unwrap_or(NO_LABEL).0);
    }

    fn add_rows(&mut self, state: &State, can_loop: bool) {
        let gotos: Vec<_> = state.gotos.iter().map(|&(rule, to)| (rule.0, step(Action::STEP, to))).collect();
        self.work += self.diagrams.rules.len() / 16;
        self.tables.state_gotos.push(self.grid.add(&gotos, self.diagrams.rules.len() as u32));
        let moves: Vec<(u32, Set)> =
            state.moves.iter().map(|&(action, tokens)| (self.action(action), tokens)).collect();
        // A state whose usual action narrows it does nothing else.
        let is_usual = |&action: &u32| !state.is_gated || Action(action).operation() != Action::NARROW;
        let usual = moves.iter().map(|&(action, _)| action).find(is_usual).unwrap_or(Action::FAIL);
        let shifted = self.sets.pool.of(state.shifts.iter().map(|(token, _)| token.0));
        let mut allowed = self.sets.pool.union(moves.iter().map(|&(_, tokens)| tokens).chain([shifted]));
        if let Some(context) = self.context {
            let readable = || context.readable(self.grammar, &mut self.sets.pool, allowed);
            allowed = *self.readable.entry(allowed).or_insert_with(readable);
        }

        let plain = only_reduces(state).filter(|_| !can_loop);
        let known = plain.and_then(|lookahead| self.plain_rows.get(&lookahead).copied());
        let (row, contested) = known.unwrap_or_else(|| {
            self.work += self.sets.pool.width;
            let row = self.add_actions(state, &moves, usual, can_loop);
            let contested = || self.contests.contested(&mut self.sets.pool, allowed, shifted);
            (row, *self.contested.entry((allowed, shifted)).or_insert_with(contested))
        });
        self.plain_rows.extend(plain.map(|lookahead| (lookahead, (row, contested))));
        self.tables.state_actions.push(row);
        self.tables.state_reduction.push(usual);
        self.tables.state_allowed.push(allowed.0);
        self.tables.state_contested.push(contested.0);
    }

    /// Lets the forks hand back the rules that end with a token, and are then reduced at once.
    fn add_floor(&mut self, automaton: &Automaton) {
        let (diagrams, floor) = (self.diagrams, automaton.states.len() as u32);
        let mut is_closed: Vec<bool> = diagrams
            .rules
            .iter()
            .map(|rule| rule.purpose == Purpose::Rule && diagrams.state(rule.start).accepts.is_empty())
            .collect();
        for (_, edge) in diagrams.edges().filter(|(_, edge)| edge.symbol.as_rule().is_some()) {
            let after = diagrams.state(edge.target);
            is_closed[after.rule.index()] &= after.accepts.is_empty();
        }
        // `%prefer first` looks inside two nodes that start together and end apart, as those of a left recursion do.
        if self.grammar.rules.iter().any(|rule| rule.prefers_first) {
            let mut may_recur = vec![false; self.grammar.rules.len()];
            let original = |rule: &Diagram| self.grammar.rule(rule.written).original.index();
            for rule in &diagrams.rules {
                may_recur[original(rule)] |=
                    diagrams.state(rule.start).edges.iter().any(|it| it.symbol.as_rule().is_some());
            }
            is_closed
                .iter_mut()
                .zip(&diagrams.rules)
                .for_each(|(is_closed, rule)| *is_closed &= !may_recur[original(rule)]);
        }
        let mut reductions = vec![NONE; is_closed.len()];
        for (id, state) in (0..).zip(&automaton.states) {
            for end in
                state.items.iter().map(|item| diagrams.state(item.state)).filter(|it| !it.accepts.is_empty())
            {
                match self.tables.sure_reduction(id) {
                    Some(reduction) => reductions[end.rule.index()] = reduction.operand(),
                    None => is_closed[end.rule.index()] = false,
                }
            }
        }
        let (mut flags, mut rules) = (self.tables.state_flags.to_vec(), Vec::new());
        for (flags, &owner) in flags.iter_mut().zip(self.tables.state_owner.iter()) {
            let is_inside = *flags & (state_flags::REACHES_BELOW | state_flags::REDUCES_AT_ONCE) == 0;
            if is_inside && is_closed.get(owner as usize) == Some(&true) && reductions[owner as usize] != NONE
            {
                *flags |= state_flags::ENCLOSES;
                rules.push(RuleId(owner));
            }
        }
        if rules.is_empty() {
            return;
        }
        (self.tables.floor, self.tables.state_flags, self.tables.rule_reduction) =
            (floor, flags.into(), reductions.into());
        let gotos = distinct(rules).into_iter().map(|rule| (rule, Step { pops: 0, target: floor })).collect();
        let state = State { gotos, ..State::default() };
        self.add_facts(&state, automaton, &[], false);
        self.add_rows(&state, false);
    }

    fn add_actions(&mut self, state: &State, moves: &[(u32, Set)], usual: u32, can_loop: bool) -> u32 {
        let shift = |&(token, to): &(TokenKind, Step)| {
            let is_end = self.context.map_or(token, |context| context.base(token.0)) == END;
            (token.0, if is_end { Action::ACCEPT } else { step(Action::STEP, to) })
        };
        let mut actions: Vec<(u32, u32)> = state.shifts.iter().map(shift).collect();
        for &(action, tokens) in moves {
            actions.extend(self.sets.pool.members(tokens).into_iter().map(|token| (token, action)));
        }
        // The stable sort is quick on runs that are sorted already.
        actions.sort_by_key(|&(token, _)| token);
        self.work += actions.len() + self.sets.pool.width;
        let cell = |rivals: &[(u32, u32)]| match *rivals {
            [(token, action)] if Action(action).operation() == Action::STEP => (token, action),
            [(token, action)] if !can_loop => (token, if action == usual { Action::USUAL } else { action }),
            _ => (rivals[0].0, self.conflict(rivals.iter().map(|&(_, action)| action).collect())),
        };
        let cells: Vec<_> = actions.chunk_by(|one, other| one.0 == other.0).map(cell).collect();
        self.grid.add(&cells, self.context.map_or(self.grammar.token_count, Context::set_size) as u32)
    }

    fn action(&mut self, action: Move) -> u32 {
        match action {
            Move::Reduce { rule, alternative, depth } => {
                Action::new(Action::REDUCE, depth, self.reduction(rule, alternative)).0
            }
            Move::Empty { rule, alternative } => {
                Action::new(Action::EMPTY, 0, self.reduction(rule, alternative)).0
            }
            Move::Narrow(to) => step(Action::NARROW, to),
        }
    }

    fn reduction(&mut self, rule: RuleId, alternative: AlternativeId) -> u32 {
        *self.reductions.entry((rule, alternative)).or_insert_with(|| {
            let is_inlined = makes_no_node(self.grammar, &self.diagrams.rules[rule.index()]);
            self.tables.reduction_rule.push(rule.0);
            self.tables.reduction_alternative.push(alternative.0);
            self.tables.reduction_node.push(if is_inlined { NONE } else { alternative.0 });
            self.tables.reduction_rule.len() as u32 - 1
        })
    }

    fn conflict(&mut self, actions: Vec<u32>) -> u32 {
        let (next, tables) = (self.conflicts.len() as u32, &mut self.tables);
        self.work += 4 * actions.len();
        let list = *self.conflicts.entry(actions).or_insert_with_key(|actions| {
            tables.conflicts.extend(actions.iter().copied());
            tables.conflict_lists.end_list(&tables.conflicts);
            next
        });
        Action::new(Action::CONFLICT, 0, list).0
    }
}
