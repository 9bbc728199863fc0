//! The automaton of a lexer that ignores the parser. Its states are the lists of paths that the runtime's [`Follower`]
//! gives. It ends where a rule recurses for the second time, and at the lexer's limits: the runtime goes on from there.

use super::alphabet::Alphabet;
use super::steps::{Step, Steps, too_large};
use super::subsets::{WORK_PER_STATE, add_row};
use super::{Automaton, DEAD, START, State};
use crate::fault::{Faults, Stop};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::graph;
use crate::limits;
use crate::numbering::Numbering;
use crate::sets::{Pool, Set, distinct};
use crate::standalone::{Ending, Extent, LexerRule, Mark, ModeChange, Outcome, Standalone};
use crate::subsets::determinize;
use crate::syntax::Role;
use earley_runtime::__private::{
    Follower, NO_MATCH, NONE, Narrow, Path, Reached, Stacks, StandaloneTables, mode_changes, operations,
};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subset {
    Dead,
    /// With the mode's first list of rules that it starts. That is a state of its own, so that no token runs through it.
    Paths(Reached, Option<usize>),
    Escape,
}

/// The tokens and skips by their spellings.
struct Kinds<'g>(HashMap<(&'g str, bool), u32>);

pub(super) fn build(grammar: &Grammar, written: &Standalone, faults: &mut Faults) -> Result<Automaton, Stop> {
    let (rules, kinds) = (with_added_skips(grammar, written), Kinds::new(grammar));
    let (mut steps, mut endings) = (Steps::default(), Numbering::default());
    let (mut starts, mut ending_of) = (Vec::new(), HashMap::new());
    for LexerRule { span, alternatives, .. } in &rules.rules {
        steps.written_size += span.range().len();
        let mut start = None;
        for (pattern, ending) in alternatives.iter().rev() {
            let accept = steps.add(Step::Accept);
            ending_of.insert(accept, endings.number(ending.clone()));
            let own = steps.pattern(pattern, accept);
            start = Some(start.map_or(own, |later| steps.add(Step::Split(own, later))));
        }
        starts.push(start.unwrap_or_else(|| steps.add(Step::Fail)));
        if steps.is_too_large() {
            return Err(faults.stop(too_large(Some(*span))));
        }
    }
    let (alphabet, endings): (_, Vec<&Ending>) =
        (Alphabet::new(&steps.sets.values), endings.values.iter().map(|it| &**it).collect());
    let mut tables = StandaloneTables {
        steps: Narrow::from_cells(&cells(&steps, &starts, &ending_of)),
        set_classes: Narrow::from_cells(&set_classes(&alphabet)),
        leftover: kinds.skip(Standalone::LEFTOVER),
        predicates: rules.predicates.iter().cloned().collect(),
        predicate_token: rules
            .predicates
            .iter()
            .map(|code| kinds.token(&Standalone::failure_of(code)))
            .collect(),
        ..StandaloneTables::default()
    };
    add_endings(&mut tables, &endings, &kinds);
    for (mode, starts_line) in rules.modes.iter().flat_map(|mode| [(mode, false), (mode, true)]) {
        let competing = mode.iter().filter(|&&rule| starts_line || !rules.rules[rule as usize].starts_line);
        tables.entry_steps.extend(competing.map(|&rule| starts[rule as usize]));
        tables.entry_lists.end_list(&tables.entry_steps);
    }
    let (next, cut_short) = add_states(&mut tables, &steps, &alphabet);
    add_modes_after(&mut tables, &rules, &kinds, &endings, (&next, alphabet.count));

    let accepted =
        |ending: u32| tables.ending_token.get(ending as usize).filter(|&&it| NO_MATCH.0 < it && it < NONE);
    let deep = rules.rules.iter().zip(&starts).filter(|(_, start)| cut_short.contains(start));
    let deep = deep.flat_map(|(rule, _)| &rule.alternatives).map(|(_, ending)| kinds.of(&ending.outcome));
    let deep = distinct(deep.filter(|&token| NO_MATCH.0 < token && token < NONE).map(TokenKind).collect());
    let state = |(id, &ending): (u32, &u32)| {
        let own = accepted(ending).map(|&token| TokenKind(token)).into_iter().collect();
        State {
            accepts: if id == tables.escape { deep.clone() } else { own },
            alive: None,
            voids: Set::EMPTY,
        }
    };
    let states = (0..).zip(tables.state_ending.iter()).map(state).collect();
    let (pool, (capture_starts, instructions, standalone)) =
        (Pool::new(grammar.set_size()), Default::default());
    let automaton = Automaton { alphabet, next, states, pool, capture_starts, instructions, standalone };
    tables.keeps_mark = (rules.reads_mark && can_start_token(grammar, &automaton, '\u{feff}')).into();
    Ok(Automaton { standalone: Some(Box::new(tables)), ..automaton })
}

/// Whether a text that starts with `first` can start with a token that some rule has.
fn can_start_token(grammar: &Grammar, automaton: &Automaton, first: char) -> bool {
    let (state, mut is_used) = (automaton.step(START, first), vec![false; grammar.tokens.len()]);
    if state == DEAD {
        return false;
    }
    for alternative in &grammar.alternatives {
        alternative.body.for_each_symbol(&mut |symbol| {
            symbol.as_token().into_iter().for_each(|it| is_used[it.index()] = true)
        });
    }
    let reached = automaton.states.iter().zip(graph::reachable(&automaton.successors(), [state]));
    reached
        .filter(|&(_, is_reached)| is_reached)
        .flat_map(|(state, _)| &state.accepts)
        .any(|token| is_used[token.index()])
}

/// A skip that an option gives is the last rule of every mode.
fn with_added_skips(grammar: &Grammar, written: &Standalone) -> Standalone {
    let mut all = written.clone();
    for token in grammar.tokens.iter().filter(|token| token.role == Role::Skip) {
        let Some(pattern) = token.pattern.clone() else { continue };
        let (name, span) = (token.spelling.clone(), token.span.unwrap_or_default());
        let alternatives = vec![(pattern, Ending::new(Outcome::Skip(name.clone())))];
        all.modes.iter_mut().for_each(|mode| mode.push(all.rules.len() as u32));
        all.rules.push(LexerRule { name, span, starts_line: false, alternatives });
    }
    all
}

impl<'g> Kinds<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        Self(
            grammar
                .tokens
                .iter()
                .map(|token| (&*token.spelling, token.role == Role::Skip))
                .zip(0..)
                .collect(),
        )
    }

    fn token(&self, spelling: &str) -> u32 {
        self.0.get(&(spelling, false)).copied().unwrap_or(NO_MATCH.0)
    }

    fn skip(&self, spelling: &str) -> u32 {
        self.0.get(&(spelling, true)).copied().unwrap_or(NO_MATCH.0)
    }

    fn of(&self, outcome: &Outcome) -> u32 {
        match outcome {
            Outcome::Token(spelling) => self.token(spelling),
            Outcome::Skip(spelling) => self.skip(spelling),
            Outcome::More => NONE,
        }
    }
}

/// `starts` has the first step of each rule.
fn cells(steps: &Steps, starts: &[u32], ending_of: &HashMap<u32, u32>) -> Vec<u32> {
    let of_step = |(id, step): (u32, &Step)| match *step {
        Step::Take(set, next) => [operations::TAKE, set, next],
        Step::Split(first, second) => [operations::SPLIT, first, second],
        Step::LazySplit(first, second) => [operations::LAZY_SPLIT, first, second],
        Step::Save(_, next) => [operations::SPLIT, next, next],
        Step::Marked(Mark::Call(rule), next) => [operations::CALL, starts[rule as usize], next],
        Step::Marked(Mark::Test(predicate), next) => [operations::TEST, predicate, next],
        Step::Marked(Mark::EndOfText, next) => [operations::AT_END, 0, next],
        Step::Accept => [operations::RETURN, ending_of[&id], 0],
        Step::Fail => [operations::FAIL, 0, 0],
    };
    (0..).zip(&steps.steps).flat_map(of_step).collect()
}

fn set_classes(alphabet: &Alphabet) -> Vec<u32> {
    let mut cells = vec![0; alphabet.of_set.len() * alphabet.count];
    for (row, classes) in cells.chunks_mut(alphabet.count).zip(&alphabet.of_set) {
        classes.iter().for_each(|&class| row[class as usize] = 1);
    }
    cells
}

fn add_endings(tables: &mut StandaloneTables, endings: &[&Ending], kinds: &Kinds<'_>) {
    let has_extents = endings.iter().any(|ending| ending.extent != Extent::Whole);
    for Ending { outcome, extent, changes } in endings {
        tables.ending_token.push(kinds.of(outcome));
        let (kept, returned) = match *extent {
            Extent::Whole => (NONE, 0),
            Extent::First(count) => (count, 0),
            Extent::AllButLast(count) => (NONE, count),
        };
        tables.ending_kept.extend(has_extents.then_some(kept));
        tables.ending_returned.extend(has_extents.then_some(returned));
        tables.mode_changes.extend(changes.iter().map(|change| match *change {
            ModeChange::Set(mode) => mode,
            ModeChange::Push(mode) => mode_changes::PUSH + mode,
            ModeChange::Pop => mode_changes::POP,
        }));
        tables.change_lists.end_list(&tables.mode_changes);
    }
}

/// Gives the transitions, and the first steps of the rules that lead past them.
fn add_states(tables: &mut StandaloneTables, steps: &Steps, alphabet: &Alphabet) -> (Vec<u32>, HashSet<u32>) {
    let (follower, mut recursive, mut cut_short) =
        (RefCell::new(Follower::default()), Vec::new(), HashSet::new());
    let follow = |paths: &[Path]| follower.borrow_mut().follow(tables, paths, &mut |_| true);
    let (mut entries, mut first_states) = (Numbering::default(), vec![Subset::Dead]);
    let entry_count = tables.entry_lists.len() as u32 - 1;
    let entry_state: Vec<u32> =
        (0..entry_count).map(|entry| 1 + entries.number(tables.first_paths(entry))).collect();
    first_states
        .extend(entries.values.iter().enumerate().map(|(entry, it)| Subset::Paths(follow(it), Some(entry))));
    let escape = first_states.len() as u32;
    first_states.push(Subset::Escape);

    let subset = |paths: &[Path], _: &mut usize| {
        let reached = follow(paths);
        let deep = reached.paths.iter().find(|path| repeats_call(&follower.borrow().calls, path[1]));
        recursive.extend(deep.map(|path| path[2]));
        match deep {
            Some(_) => Subset::Escape,
            None if reached.paths.is_empty() && reached.ending == NONE => Subset::Dead,
            None => Subset::Paths(reached, None),
        }
    };
    let (mut next, mut by_class, mut most_paths) = (Vec::new(), vec![Vec::new(); alphabet.count], 0);
    let most_states = limits::LEXER_STATES + steps.steps.len();
    let Ok(endings) = determinize(first_states, subset, |subset, subsets| {
        let Subset::Paths(reached, _) = subset else {
            next.resize(next.len() + alphabet.count, if *subset == Subset::Dead { DEAD } else { escape });
            return Ok::<_, Infallible>([NONE; 2]);
        };
        most_paths = reached.paths.len().max(most_paths);
        let work = follower.borrow().work + subsets.work();
        if subsets.count() > most_states
            || work > most_states * WORK_PER_STATE
            || subsets.count() * alphabet.count > limits::LEXER_CELLS
        {
            cut_short.extend(reached.paths.iter().map(|path| path[2]));
            next.resize(next.len() + alphabet.count, if reached.paths.is_empty() { DEAD } else { escape });
        } else {
            for (set, path) in reached.paths.iter().filter_map(|&path| tables.awaited(path)) {
                alphabet.of_set[set as usize].iter().for_each(|&class| by_class[class as usize].push(path));
            }
            add_row(&mut next, &mut by_class, subsets);
        }
        Ok([reached.ending, follower.borrow_mut().last_ending(tables, reached, &mut |_| true)])
    });
    tables.state_ending = endings.iter().map(|endings| endings[0]).collect();
    if endings.iter().any(|[ending, last]| ending != last) {
        tables.state_last_ending = endings.iter().map(|endings| endings[1]).collect();
    }
    (tables.entry_state, tables.escape) = (entry_state.into(), escape);
    tables.most_paths = (most_paths + limits::LEXER_PATHS) as u32;
    cut_short.extend(recursive);
    (next, cut_short)
}

/// Whether a path is inside the same call twice.
fn repeats_call(calls: &Stacks, stack: u32) -> bool {
    let frames = std::iter::successors(calls.pop(stack), |&(rest, _)| calls.pop(rest));
    let returns: Vec<u32> = frames.map(|(_, step)| step).collect();
    (1..returns.len()).any(|index| returns[..index].contains(&returns[index]))
}

/// The mode after `ending` in `mode`, unless that is a saved one.
fn mode_after(mode: u32, ending: &Ending) -> Option<u32> {
    let mut stack = vec![mode];
    for change in &ending.changes {
        let (popped, pushed) = match *change {
            ModeChange::Set(mode) => (1, Some(mode)),
            ModeChange::Push(mode) => (0, Some(mode)),
            ModeChange::Pop => (1, None),
        };
        stack.truncate(stack.len().saturating_sub(popped));
        stack.extend(pushed);
    }
    stack.pop()
}

/// Fills `token_mode` and `state_onward`.
fn add_modes_after(
    tables: &mut StandaloneTables,
    rules: &Standalone,
    kinds: &Kinds<'_>,
    endings: &[&Ending],
    (next, class_count): (&[u32], usize),
) {
    let mut of_token = HashMap::new();
    for (mode, members) in (0..).zip(&rules.modes) {
        for (_, ending) in members.iter().flat_map(|&rule| &rules.rules[rule as usize].alternatives) {
            let after = mode_after(mode, ending);
            let known = of_token.entry(kinds.of(&ending.outcome)).or_insert(after);
            *known = known.filter(|_| *known == after);
        }
    }
    if !tables.mode_changes.is_empty() {
        let tokens = 0..kinds.0.len() as u32;
        tables.token_mode =
            tokens.map(|token| of_token.get(&token).copied().flatten().unwrap_or(NONE)).collect();
    }
    if !of_token.contains_key(&NONE) {
        return;
    }
    // Rules of several modes share an ending, so each state takes the first mode that leads to it.
    let successors: Vec<Vec<u32>> = next.chunks(class_count).map(|row| distinct(row.to_vec())).collect();
    let mut onward = vec![DEAD; successors.len()];
    for (mode, firsts) in tables.entry_state.chunks(2).enumerate().rev() {
        let reached = graph::reachable(&successors, firsts.iter().copied());
        for (state, &ending) in tables.state_ending.iter().enumerate().filter(|&(state, _)| reached[state]) {
            let more = endings.get(ending as usize).filter(|ending| ending.outcome == Outcome::More);
            let after = more.and_then(|ending| mode_after(mode as u32, ending));
            onward[state] = after.map_or(DEAD, |mode| tables.entry_state[2 * mode as usize]);
        }
    }
    tables.state_onward = onward.into();
}
