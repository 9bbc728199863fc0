//! The automaton of a lexer that ignores the parser. Its states are the lists of paths that the runtime's [`Follower`]
//! gives. It ends where a rule recurses for the second time, and at the lexer's limits: the runtime goes on from there.

use super::alphabet::Alphabet;
use super::endings::{self, Kinds};
use super::steps::{Step, Steps, too_large};
use super::subsets::{WORK_PER_STATE, add_row};
use super::{Automaton, DEAD, START};
use crate::fault::{Faults, Stop};
use crate::grammar::{Grammar, Id, Symbol, TokenKind};
use crate::limits;
use crate::numbering::Numbering;
use crate::sets::distinct;
use crate::standalone::{Ending, LexerRule, Mark, Outcome, Standalone};
use crate::subsets::determinize;
use crate::syntax::Role;
use earley_runtime::__private::{
    Follower, NO_MATCH, NONE, Narrow, Path, Reached, Shared, Stacks, StandaloneTables, Strings, operations,
};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subset {
    Dead,
    /// A mode's first state also has its own number, so that no token runs through it again.
    Paths(Reached, Option<usize>),
    Escape,
}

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
    let alphabet = Alphabet::new(&steps.sets.values);
    let failure_of = |code: &String| kinds.of(&Outcome::Token(Standalone::failure_of(code)));
    let mut tables = StandaloneTables {
        steps: Narrow::from_cells(&cells(&steps, &starts, &ending_of)),
        set_classes: Narrow::from_cells(&set_classes(&alphabet)),
        leftover: kinds.of(&Outcome::Skip(Standalone::LEFTOVER.into())),
        predicates: Strings::Owned(rules.predicates.clone()),
        predicate_token: rules.predicates.iter().map(failure_of).collect(),
        ..StandaloneTables::default()
    };
    endings::add(&mut tables, &endings.values, &kinds);
    for mode in &rules.modes {
        for starts_line in [false, true] {
            for &rule in mode.iter().filter(|&&rule| starts_line || !rules.rules[rule as usize].starts_line) {
                tables.entry_steps.push(starts[rule as usize]);
            }
            tables.entry_lists.end_list(&tables.entry_steps);
        }
    }
    let (next, cut_short) = add_states(&mut tables, &steps, &alphabet);

    // A state accepts the token of its ending, and the escape accepts those of the rules that lead to it.
    let mut accepts = vec![Vec::new(); tables.state_ending.len()];
    let as_token = |token: u32| (NO_MATCH.0 < token && token < NONE).then_some(TokenKind(token));
    for (state, &ending) in tables.state_ending.iter().enumerate() {
        accepts[state].extend(tables.ending_token.get(ending as usize).and_then(|&token| as_token(token)));
    }
    let mut deep = Vec::new();
    for rule in (0..starts.len()).filter(|&rule| cut_short.contains(&starts[rule])) {
        for (_, ending) in &rules.rules[rule].alternatives {
            deep.extend(as_token(kinds.of(&ending.outcome)));
        }
    }
    accepts[tables.escape as usize] = distinct(deep);
    let mut automaton = Automaton::of_rows(grammar, alphabet, next, accepts);
    endings::add_modes_after(&mut tables, &rules, &kinds, &endings.values, &automaton);
    tables.keeps_mark = (rules.reads_mark && can_start_token(grammar, &automaton, '\u{feff}')).into();
    automaton.extras.standalone = Some(Shared::Owned(Box::new(tables)));
    Ok(automaton)
}

/// Whether a text that starts with `first` can start with a token that some rule has.
fn can_start_token(grammar: &Grammar, automaton: &Automaton, first: char) -> bool {
    let (tokens, mut is_used) = (automaton.tokens_from(&[automaton.step(START, first)]), false);
    for alternative in &grammar.alternatives {
        alternative.body.for_each_symbol(&mut |symbol| {
            is_used |= matches!(symbol, Symbol::Token(token) if tokens.binary_search(&token.0).is_ok())
        });
    }
    is_used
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

/// `starts` has the first step of each rule.
fn cells(steps: &Steps, starts: &[u32], ending_of: &HashMap<u32, u32>) -> Vec<u32> {
    let of_step = |id: u32| match steps.steps[id as usize] {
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
    (0..steps.steps.len() as u32).map(of_step).collect::<Vec<_>>().into_flattened()
}

fn set_classes(alphabet: &Alphabet) -> Vec<u32> {
    let mut cells = vec![0; alphabet.of_set.len() * alphabet.count];
    for (set, classes) in alphabet.of_set.iter().enumerate() {
        classes.iter().for_each(|class| cells[set * alphabet.count + class.index()] = 1);
    }
    cells
}

/// Gives the transitions, and the first steps of the rules that lead past them.
fn add_states(tables: &mut StandaloneTables, steps: &Steps, alphabet: &Alphabet) -> (Vec<u32>, HashSet<u32>) {
    let (follower, cut_short) = (RefCell::new(Follower::default()), RefCell::new(HashSet::new()));
    let follow = |paths: &[Path]| follower.borrow_mut().follow(tables, paths, &mut |_| true);
    let (mut entries, mut entry_state, mut first_states) = (HashMap::new(), Vec::new(), vec![Subset::Dead]);
    for entry in 0..tables.entry_lists.len() as u32 - 1 {
        entry_state.push(*entries.entry(tables.first_paths(entry)).or_insert_with_key(|paths| {
            first_states.push(Subset::Paths(follow(paths), Some(first_states.len())));
            first_states.len() as u32 - 1
        }));
    }
    let escape = first_states.len() as u32;
    first_states.push(Subset::Escape);

    let subset = |paths: &[Path], _: &mut usize| {
        let reached = follow(paths);
        let deep = reached.paths.iter().find(|path| repeats_call(&follower.borrow().calls, path[1]));
        if let Some(path) = deep {
            cut_short.borrow_mut().insert(path[2]);
            return Subset::Escape;
        }
        if reached.paths.is_empty() && reached.ending == NONE {
            Subset::Dead
        } else {
            Subset::Paths(reached, None)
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
            reached.paths.iter().for_each(|path| _ = cut_short.borrow_mut().insert(path[2]));
            next.resize(next.len() + alphabet.count, if reached.paths.is_empty() { DEAD } else { escape });
        } else {
            for (set, path) in reached.paths.iter().filter_map(|&path| tables.awaited(path)) {
                alphabet.of_set[set as usize].iter().for_each(|&class| by_class[class as usize].push(path));
            }
            add_row(&mut next, &mut by_class, subsets);
        }
        Ok([reached.ending, follower.borrow_mut().last_ending(tables, reached, &mut |_| true)])
    });
    let has_last_endings = endings.iter().any(|[ending, last]| ending != last);
    for &[ending, last] in &endings {
        tables.state_ending.push(ending);
        tables.state_last_ending.extend(has_last_endings.then_some(last));
    }
    (tables.entry_state, tables.escape) = (entry_state.into(), escape);
    tables.most_paths = (most_paths + limits::LEXER_PATHS) as u32;
    (next, cut_short.into_inner())
}

/// Whether a path is inside the same call twice.
fn repeats_call(calls: &Stacks, stack: u32) -> bool {
    let frames = std::iter::successors(calls.pop(stack), |&(rest, _)| calls.pop(rest));
    let returns: Vec<u32> = frames.map(|(_, step)| step).collect();
    (1..returns.len()).any(|index| returns[..index].contains(&returns[index]))
}
