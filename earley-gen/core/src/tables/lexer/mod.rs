//! One deterministic automaton for all tokens and skips.
//!
//! It runs on classes of characters, not on bytes. So `\w` costs one state and a table of ranges. The UTF-8 automata of
//! `regex-automata` take a thousand states more for keywords next to `\w+`, thirty times as long to make in a build
//! script, and three seconds to compile.

mod alphabet;
mod hiding;
mod standalone;
mod steps;
mod subsets;

use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{Grammar, Id, Token, TokenKind};
use crate::graph;
use crate::sets::{Pool, Set, distinct};
use crate::syntax::{Closer, Role, Terminal};
pub use alphabet::Alphabet;
use earley_runtime::__private::{Column, LexerTables, NONE, Narrow, Shared, StandaloneTables};
pub use hiding::Hidden;
use std::collections::HashMap;
use steps::Steps;

pub use earley_runtime::__private::{DEAD, START};

#[derive(Debug)]
pub struct Automaton {
    pub alphabet: Alphabet,
    /// The next state, at `state * alphabet.count + class`.
    next: Vec<u32>,
    pub states: Vec<State>,
    /// Holds the states' sets of tokens. Skips are in none of them.
    pub pool: Pool,
    capture_starts: Vec<u32>,
    instructions: Vec<u32>,
    standalone: Option<Box<StandaloneTables>>,
}

#[derive(Debug)]
pub struct State {
    /// What ends here, the winner of a tie first.
    pub accepts: Vec<TokenKind>,
    /// If it is on a loop and leads to no skip: the tokens that reading on could match or make void. The lexer stops
    /// here if the parser allows none of them.
    pub alive: Option<Set>,
    /// The tokens whose shorter matches no longer count, because a `%word` has matched this far.
    pub voids: Set,
}

impl Automaton {
    pub fn new(grammar: &Grammar, faults: &mut Faults) -> Result<Self, Stop> {
        if let Some(rules) = &grammar.standalone {
            return standalone::build(grammar, rules, faults);
        }
        let automaton =
            Self::build(grammar, &[(0..grammar.tokens.len()).map(TokenKind::new).collect()], faults)?;
        automaton.check_line_ends(grammar, faults).map(|()| automaton)
    }

    /// An automaton with a start for each of these lists of tokens and skips, from `START` on. `None` past a limit.
    pub fn in_modes(grammar: &Grammar, modes: &[Vec<TokenKind>]) -> Option<Self> {
        Self::build(grammar, modes, &mut Faults::default()).ok()
    }

    fn build(grammar: &Grammar, modes: &[Vec<TokenKind>], faults: &mut Faults) -> Result<Self, Stop> {
        let steps = Steps::new(grammar, faults)?;
        let alphabet = Alphabet::new(&steps.sets.values);
        let (next, accepts) = subsets::build(grammar, &steps, &alphabet, modes, faults)?;
        let (capture_starts, instructions) = steps.capture_programs(grammar, &alphabet);
        let states =
            accepts.into_iter().map(|accepts| State { accepts, alive: None, voids: Set::EMPTY }).collect();
        let pool = Pool::new(grammar.set_size());
        let mut automaton =
            Self { alphabet, next, states, pool, capture_starts, instructions, standalone: None };
        automaton.reserve_keywords(grammar);
        automaton.find_alive(grammar);
        Ok(automaton)
    }

    pub fn row(&self, state: u32) -> &[u32] {
        &self.next[state as usize * self.alphabet.count..][..self.alphabet.count]
    }

    /// Where `character` leads from `state`.
    pub fn step(&self, state: u32, character: char) -> u32 {
        self.row(state)[self.alphabet.class(character) as usize]
    }

    /// For each state, the other live states that it leads to, and itself if it loops.
    pub fn successors(&self) -> Vec<Vec<u32>> {
        let of_state =
            |state| distinct(self.row(state).iter().copied().filter(|&target| target != DEAD).collect());
        (0..self.states.len() as u32).map(of_state).collect()
    }

    /// For each state, the tokens and skips that can end there or later.
    pub fn tokens_ahead(&self, pool: &mut Pool) -> Vec<Set> {
        pool.closure(&self.successors(), |pool, id| {
            pool.of(self.states[id].accepts.iter().map(|token| token.0))
        })
    }

    /// The layout must see each line end, so no other general skip may match one.
    fn check_line_ends(&self, grammar: &Grammar, faults: &mut Faults) -> Result<(), Stop> {
        let Some(layout) = &grammar.layout else { return Ok(()) };
        let ends = ["\n", "\r\n"].map(|text| text.chars().fold(START, |state, next| self.step(state, next)));
        let mut skips = ends.iter().flat_map(|&state| &self.states[state as usize].accepts);
        let Some(skip) = skips.find(|&skip| *skip != layout.line_end && grammar.skip_sets[0].contains(skip))
        else {
            return Ok(());
        };
        let Token { spelling, span, .. } = &grammar.tokens[skip.index()];
        let fault = Fault::error(
            "layout",
            *span,
            format!("the skip {spelling} takes the line ends that `%layout` needs"),
        );
        let help = r"leave them out, as `/[ \t]+/` does: the layout skips line ends by itself";
        Err(faults.stop(fault.related(layout.span, "the layout is here").help(help)))
    }

    /// Where a word and a literal end together, the literal is a keyword, and the word does not match.
    /// Where a word ends, no shorter match of it or of its keywords counts.
    fn reserve_keywords(&mut self, grammar: &Grammar) {
        let is_word = |token: &TokenKind| grammar.tokens[token.index()].role == Role::Word;
        let is_literal = |token: &TokenKind| {
            let Token { role, terminal, closer, .. } = &grammar.tokens[token.index()];
            *role == Role::Token && closer.is_none() && matches!(terminal, Some(Terminal::Literal(..)))
        };
        let mut keywords: HashMap<TokenKind, Vec<u32>> = HashMap::new();
        for State { accepts, .. } in &self.states {
            for &word in accepts.iter().filter(|token| is_word(token)) {
                let literals = accepts.iter().filter(|token| is_literal(token));
                keywords
                    .entry(word)
                    .or_insert_with(|| vec![word.0])
                    .extend(literals.map(|literal| literal.0));
            }
        }
        let mut sets = HashMap::new();
        for state in &mut self.states {
            let words = state.accepts.iter().filter(|token| is_word(token));
            let voids: Vec<Set> = words
                .map(|word| {
                    *sets.entry(*word).or_insert_with(|| self.pool.of(keywords[word].iter().copied()))
                })
                .collect();
            state.voids = self.pool.union(voids);
            if state.accepts.iter().any(|it| is_literal(it) && !grammar.tokens[it.index()].is_only_in_guards)
            {
                state.accepts.retain(|token| !is_word(token));
            }
        }
    }

    /// Sets each state's `alive`. Without it, a token of an unrelated rule could read to the end of the text from every
    /// position.
    fn find_alive(&mut self, grammar: &Grammar) {
        let mut successors = self.successors();
        let is_on_loop = graph::on_cycles(&successors);
        let on_loops = (0..successors.len() as u32).filter(|&state| is_on_loop[state as usize]);
        let matters = graph::reachable(&successors, on_loops);
        for (targets, _) in successors.iter_mut().zip(&matters).filter(|(_, matters)| !**matters) {
            targets.clear();
        }

        // The end of the text, which the automaton never accepts, stands for the skips.
        let mut pool = self.pool.clone();
        let reach = pool.closure(&successors, |pool, state| {
            let State { accepts, voids, .. } = &self.states[state];
            if !matters[state] {
                return Set::EMPTY;
            }
            let own = pool.of(accepts
                .iter()
                .map(|token| if token.index() < grammar.token_count { token.0 } else { 0 }));
            pool.union([own, *voids])
        });
        for ((state, reach), is_on_loop) in self.states.iter_mut().zip(reach).zip(is_on_loop) {
            state.alive = (is_on_loop && !pool.contains(reach, 0)).then(|| self.pool.intern(pool.get(reach)));
        }
    }

    /// `pool` is the automaton's own, perhaps with more sets.
    pub(super) fn tables(&self, grammar: &Grammar, mut pool: Pool) -> LexerTables {
        let members = 0..grammar.set_size() as u32;
        let readable = pool.of(members.filter(|&token| !grammar.tokens[token as usize].is_only_in_guards));
        let skips = pool.of(grammar.token_count as u32..grammar.set_size() as u32);
        let (mut accept_lists, mut accepts) = (Column::default(), Column::default());
        for state in &self.states {
            accepts.extend(state.accepts.iter().map(|token| token.0));
            accept_lists.end_list(&accepts);
        }
        let closer = |token: &Token| match &token.closer {
            Some(Closer::Until(closer) | Closer::Nested(closer)) => closer.clone(),
            None => String::new(),
        };
        let opener = |token: &Token| match (&token.closer, &token.terminal) {
            (Some(Closer::Nested(_)), Some(Terminal::Literal(opener, _))) => opener.clone(),
            _ => String::new(),
        };
        LexerTables {
            first_skip: grammar.token_count as u32,
            first_unlisted: grammar.set_size() as u32,
            readable: readable.0,
            skips: skips.0,
            extern_count: grammar.tokens.iter().filter(|token| token.role == Role::Extern).count() as u32,
            opener_count: grammar.tokens.iter().filter(|token| token.closer.is_some()).count() as u32,
            is_scannerless: grammar.is_scannerless.into(),
            class_count: self.alphabet.count as u32,
            ascii_class: self.alphabet.ascii.clone().into(),
            range_start: self.alphabet.ranges.iter().map(|&(start, _)| start).collect(),
            range_class: self.alphabet.ranges.iter().map(|&(_, class)| class).collect(),
            next: Narrow::from_cells(&self.next),
            accept_lists,
            accepts,
            set_width: self.pool.width as u32,
            sets: pool.words.into(),
            alive: self.states.iter().map(|state| state.alive.map_or(NONE, |set| set.0)).collect(),
            voids: self
                .states
                .iter()
                .map(|state| if state.voids == Set::EMPTY { NONE } else { state.voids.0 })
                .collect(),
            closers: grammar.tokens.iter().map(closer).collect(),
            openers: grammar.tokens.iter().map(opener).collect(),
            capture_start: self.capture_starts.clone().into(),
            instructions: self.instructions.clone().into(),
            standalone: self.standalone.clone().map(Shared::Owned),
        }
    }
}
