//! The LR automaton as rows of actions.

use super::contests::Contests;
use super::grid::Grid;
use super::{Inputs, characters, flag_word, floor};
use crate::analysis::Lookahead;
use crate::automaton::{Automaton, Move, State, Step, late_label};
use crate::diagram::{Diagrams, Purpose};
use crate::grammar::{AlternativeId, END, Id, NO_LABEL, RuleId};
use crate::graph;
use crate::sets::Set;
use earley_runtime::__private::{Action, AutomatonTables, NONE, Packed, choice_flags, state_flags};
use std::collections::HashMap;

/// How many cells the rows may have before they are cut into blocks.
const MAX_WORK: usize = 1 << 23;
/// How many words may be stored. This also keeps the number of a block within 16 bits.
const MAX_WORDS: usize = 1 << 20;

struct Builder<'a> {
    inputs: Inputs<'a>,
    automaton: &'a Automaton,
    sets: &'a mut Lookahead,
    /// For each rule, whether each of its children makes a node.
    has_whole_children: Vec<bool>,
    tables: AutomatonTables,
    grid: Grid,
    /// The number of each reduction, by its rule and its alternative.
    reductions: HashMap<(u32, u32), u32>,
    conflicts: HashMap<Vec<u32>, u32>,
    contests: Contests<'a>,
    /// For the set of a state's tokens, the set that its lexer gets.
    readable: HashMap<u32, u32>,
    /// The first state that only reduces, by its lookahead set. The later ones share its row.
    plain_states: HashMap<u32, u32>,
    /// The set of contested tokens, by the sets that a state allows and that it shifts.
    contested: HashMap<(u32, u32), u32>,
    work: usize,
}

/// `None` if they would be too large.
pub(super) fn build(
    inputs: Inputs<'_>,
    automaton: &Automaton,
    sets: &mut Lookahead,
) -> Option<AutomatonTables> {
    let Inputs { grammar, written, diagrams, lexer, .. } = inputs;
    let contests = Contests::new(inputs, sets);
    let tables = AutomatonTables {
        entry_state: (0..diagrams.entries.len() as u32).collect(),
        is_pruned: automaton.is_pruned.into(),
        has_cycle: automaton.is_cyclic.contains(&true).into(),
        hiding: contests.hiding.0,
        floor: NONE,
        rule_choices: rule_choices(written, diagrams, automaton).into(),
        ..AutomatonTables::default()
    };
    let is_on_cycle = graph::on_cycles(&empty_steps(automaton, sets));
    let are_whole = |children: &Vec<u32>| children.iter().all(|&child| makes_node(inputs, RuleId(child)));
    let mut builder = Builder {
        inputs,
        automaton,
        sets,
        has_whole_children: diagrams.children().iter().map(are_whole).collect(),
        tables,
        grid: Grid::new(),
        reductions: HashMap::new(),
        conflicts: HashMap::new(),
        contests,
        readable: HashMap::new(),
        plain_states: HashMap::new(),
        contested: HashMap::new(),
        work: 0,
    };
    for (id, state) in automaton.states.iter().enumerate() {
        // Reductions that could come back to the state without a token count as conflicts, since only the forks
        // notice that they have been there before.
        let can_loop = state.moves.iter().any(|(action, _)| match *action {
            Move::Reduce { rule, .. } => automaton.is_cyclic[diagrams.written(rule).index()],
            Move::Empty { .. } => is_on_cycle[id],
            Move::Narrow(_) => false,
        });
        builder.add_facts(state, can_loop);
        builder.add_rows(state, can_loop);
        let words =
            builder.grid.cells.cells.len() + builder.grid.blocks.cells.len() + builder.tables.conflicts.len();
        let operands = automaton.states.len().max(builder.reductions.len()).max(builder.conflicts.len());
        if builder.work > MAX_WORK || words > MAX_WORDS || operands >= Action::OPERANDS {
            return None;
        }
    }
    if !builder.conflicts.is_empty()
        && !grammar.is_scannerless
        && let Some(floor) = floor::add(&mut builder.tables, inputs, automaton)
    {
        builder.add_facts(&floor, false);
        builder.add_rows(&floor, false);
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
    let mut flags = Vec::new();
    for rule in diagrams.rule_ids() {
        let settles = if automaton.settles[rule.index()] { all } else { 0 };
        flags.push(settles | automaton.ordered.choice_flags(rule));
    }
    let alternative = |occurrence| written.state(occurrence).occurrence.map(|(_, alternative)| alternative);
    for (state, edge) in diagrams.edges() {
        if edge.occurrences.windows(2).any(|pair| alternative(pair[0]) == alternative(pair[1])) {
            flags[diagrams.state(state).rule.index()] &= !choice_flags::HAS_KNOWN_OCCURRENCES;
        }
    }
    flags
}

fn makes_node(Inputs { grammar, diagrams, .. }: Inputs<'_>, rule: RuleId) -> bool {
    let diagram = &diagrams.rules[rule.index()];
    !grammar.rule(diagram.written).is_inlined && !matches!(diagram.purpose, Purpose::Action(_))
}

/// For each state, those that it leads to without a token.
fn empty_steps(automaton: &Automaton, sets: &Lookahead) -> Vec<Vec<u32>> {
    let mut targets = vec![Vec::new(); automaton.states.len()];
    for (id, state) in automaton.states.iter().enumerate() {
        for (_, step) in state.gotos.iter().filter(|&&(rule, _)| sets.is_nullable(rule)) {
            targets[id].push(step.target);
        }
        for (action, _) in &state.moves {
            if let Move::Narrow(step) = action {
                targets[id].push(step.target);
            }
        }
    }
    targets
}

fn step(operation: u32, Step { pops, target }: Step) -> u32 {
    Action::new(operation, pops, target).0
}

/// The lookahead of a state that has one reduction, and nothing else.
fn only_reduces(state: &State) -> Option<Set> {
    let [(Move::Reduce { .. }, lookahead)] = state.moves[..] else { return None };
    (state.shifts.is_empty() && state.gotos.is_empty() && !state.is_gated).then_some(lookahead)
}

impl Builder<'_> {
    fn add_facts(&mut self, state: &State, can_loop: bool) {
        let (mut owner, mut reaches_below) = (None, false);
        let (mut settles, mut is_clear, mut has_whole_children) = (true, true, true);
        for item in &state.items {
            let rule = self.inputs.diagrams.state(item.state).rule;
            settles &= self.automaton.settles[rule.index()];
            is_clear &= self.automaton.ordered.choice_flags(rule) & choice_flags::IS_CLEAR != 0;
            has_whole_children &= self.has_whole_children[rule.index()];
            reaches_below |= item.depth > 0;
            owner = Some(if owner.unwrap_or(rule.0) == rule.0 { rule.0 } else { NONE });
            self.tables.items.push(item.state.0);
        }
        self.tables.state_flags.push(flag_word(&[
            (state_flags::REDUCES_AT_ONCE, only_reduces(state).is_some() && !can_loop),
            (state_flags::SETTLES, settles),
            (state_flags::IS_CLEAR, is_clear),
            (state_flags::IS_GATED, state.is_gated),
            (state_flags::HAS_ONE_ITEM, state.items.len() == 1),
            (state_flags::REACHES_BELOW, reaches_below),
            (state_flags::HAS_WHOLE_CHILDREN, has_whole_children),
        ]));
        self.tables.state_owner.push(owner.unwrap_or(NONE));
        self.tables.item_lists.end_list(&self.tables.items);
        self.tables.state_label.push(state.label.unwrap_or(NO_LABEL).0);
    }

    fn add_rows(&mut self, state: &State, can_loop: bool) {
        let gotos: Vec<_> = state.gotos.iter().map(|&(rule, to)| (rule.0, step(Action::STEP, to))).collect();
        let Inputs { grammar, diagrams, context, .. } = self.inputs;
        self.work += diagrams.rules.len() / 16;
        self.tables.state_gotos.push(self.grid.add(&gotos, diagrams.rules.len() as u32));
        let (mut moves, mut lookaheads, mut usual) = (Vec::new(), Vec::new(), None);
        for &(action, tokens) in &state.moves {
            let word = self.action(action);
            // A state whose usual action narrows it does nothing else.
            usual = usual.or((!state.is_gated || !matches!(action, Move::Narrow(_))).then_some(word));
            moves.push((word, tokens));
            lookaheads.push(tokens);
        }
        let shifted = self.sets.pool.of(state.shifts.iter().map(|(token, _)| token.0));
        lookaheads.push(shifted);
        let (usual, mut allowed) = (usual.unwrap_or(Action::FAIL), self.sets.pool.union(lookaheads));
        if let Some(context) = context {
            let readable = || context.readable(grammar, &mut self.sets.pool, allowed).0;
            allowed = Set(*self.readable.entry(allowed.0).or_insert_with(readable));
        }

        let (id, plain) = (self.tables.state_actions.len() as u32, only_reduces(state).filter(|_| !can_loop));
        let model = plain.map_or(id, |lookahead| *self.plain_states.entry(lookahead.0).or_insert(id));
        let (row, contested) = if model == id {
            self.work += self.sets.pool.width;
            let row = self.add_actions(state, &moves, usual, can_loop);
            let contested = || self.contests.contested(&mut self.sets.pool, allowed, shifted).0;
            (row, *self.contested.entry((allowed.0, shifted.0)).or_insert_with(contested))
        } else {
            (self.tables.state_actions.at(model), self.tables.state_contested.at(model))
        };
        self.tables.state_actions.push(row);
        self.tables.state_reduction.push(usual);
        self.tables.state_allowed.push(allowed.0);
        self.tables.state_contested.push(contested);
    }

    fn add_actions(&mut self, state: &State, moves: &[(u32, Set)], usual: u32, can_loop: bool) -> u32 {
        let (mut actions, mut cells) = (Vec::new(), Vec::new());
        for &(token, to) in &state.shifts {
            let is_end = self.inputs.base(token.0) == END;
            actions.push((token.0, if is_end { Action::ACCEPT } else { step(Action::STEP, to) }));
        }
        for &(action, tokens) in moves {
            for token in self.sets.pool.members(tokens) {
                actions.push((token, action));
            }
        }
        // The stable sort is quick on runs that are sorted already.
        actions.sort_by_key(|&(token, _)| token);
        self.work += actions.len() + self.sets.pool.width;
        for rivals in actions.chunk_by(|one, other| one.0 == other.0) {
            cells.push(match *rivals {
                [(token, action)] if Action(action).operation() == Action::STEP => (token, action),
                [(token, action)] if !can_loop && action == usual => (token, Action::USUAL),
                [only] if !can_loop => only,
                _ => (rivals[0].0, self.conflict(rivals.iter().map(|&(_, action)| action).collect())),
            });
        }
        self.grid.add(&cells, self.inputs.token_kinds())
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
        *self.reductions.entry((rule.0, alternative.0)).or_insert_with(|| {
            self.tables.reduction_rule.push(rule.0);
            self.tables.reduction_alternative.push(alternative.0);
            self.tables.reduction_node.push(if makes_node(self.inputs, rule) { alternative.0 } else { NONE });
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
