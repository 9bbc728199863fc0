//! One deterministic automaton for all tokens and skips.
//!
//! It runs on classes of characters, not on bytes. So `\w` costs one state and a table of ranges. The UTF-8 automata of
//! `regex-automata` take a thousand states more for keywords next to `\w+`, thirty times as long to make in a build
//! script, and three seconds to compile.

mod alphabet;
mod endings;
mod hiding;
mod standalone;
mod steps;
mod subsets;

use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{END, Grammar, Id, Token, TokenKind};
use crate::graph;
use crate::sets::{Pool, Set, distinct};
use crate::syntax::{Closer, Role, Terminal};
pub use alphabet::Alphabet;
use earley_runtime::__private::{LexerTables, NONE, Narrow, Strings};
pub use hiding::Hidden;
use steps::Steps;

pub use earley_runtime::__private::{DEAD, START};

#[derive(Debug)]
pub struct Automaton {
    pub alphabet: Alphabet,
    /// The next state, at `state * alphabet.count + class`.
    next: Vec<u32>,
    successors: Vec<Vec<u32>>,
    pub states: Vec<State>,
    /// Holds the states' sets of tokens. Skips are in none of them.
    pub pool: Pool,
    /// The tables that only some lexers have: the programs for `$1`, and those of a standalone lexer.
    extras: LexerTables,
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
        let mut automaton = Self::of_rows(grammar, alphabet, next, accepts);
        steps.add_capture_programs(&mut automaton.extras, grammar, &automaton.alphabet);
        automaton.reserve_keywords(grammar);
        automaton.find_alive(grammar);
        Ok(automaton)
    }

    /// `accepts` has what ends at each state.
    fn of_rows(grammar: &Grammar, alphabet: Alphabet, next: Vec<u32>, accepts: Vec<Vec<TokenKind>>) -> Self {
        let (mut successors, mut states) = (Vec::new(), Vec::new());
        for accepts in accepts {
            let (mut targets, mut last) = (Vec::new(), DEAD);
            for &target in &next[states.len() * alphabet.count..][..alphabet.count] {
                if target != DEAD && target != last {
                    targets.push(target);
                    last = target;
                }
            }
            successors.push(distinct(targets));
            states.push(State { accepts, alive: None, voids: Set::EMPTY });
        }
        let (pool, extras) = (Pool::new(grammar.set_size()), LexerTables::default());
        Self { alphabet, next, successors, states, pool, extras }
    }

    pub fn row(&self, state: u32) -> &[u32] {
        &self.next[state as usize * self.alphabet.count..][..self.alphabet.count]
    }

    /// Where `character` leads from `state`.
    pub fn step(&self, state: u32, character: char) -> u32 {
        self.row(state)[self.alphabet.class(character) as usize]
    }

    /// For each state, the other live states that it leads to, and itself if it loops.
    pub fn successors(&self) -> &[Vec<u32>] {
        &self.successors
    }

    /// For each state, the tokens and skips that can end there or later.
    pub fn tokens_ahead(&self, pool: &mut Pool) -> Vec<Set> {
        pool.closure(&self.successors, |pool, id| pool.of(self.states[id].accepts.iter().map(|it| it.0)))
    }

    /// The sorted tokens and skips that can end at one of `states` or later.
    pub(super) fn tokens_from(&self, states: &[u32]) -> Vec<u32> {
        let (reached, mut tokens) = (graph::reachable(&self.successors, states.iter().copied()), Vec::new());
        for id in (0..reached.len()).filter(|&id| reached[id]) {
            self.states[id].accepts.iter().for_each(|token| tokens.push(token.0));
        }
        distinct(tokens)
    }

    /// The layout must see each line end, so no other general skip may match one.
    fn check_line_ends(&self, grammar: &Grammar, faults: &mut Faults) -> Result<(), Stop> {
        let Some(layout) = &grammar.layout else { return Ok(()) };
        let skip_at = |state| {
            let accepts = &self.states[self.step(state, '\n') as usize].accepts;
            accepts.iter().find(|&skip| *skip != layout.line_end && grammar.skip_sets[0].contains(skip))
        };
        let Some(&skip) = skip_at(START).or(skip_at(self.step(START, '\r'))) else { return Ok(()) };
        let Token { spelling, span, .. } = grammar.token(skip);
        let message = format!("the skip {spelling} takes the line ends that `%layout` needs");
        let fault = Fault::error("layout", *span, message);
        let help = r"leave them out, as `/[ \t]+/` does: the layout skips line ends by itself";
        Err(faults.stop(fault.related(layout.span, "the layout is here").help(help)))
    }

    /// Where a word and a literal end together, the literal is a keyword, and the word does not match.
    /// Where a word ends, no shorter match of it or of its keywords counts.
    fn reserve_keywords(&mut self, grammar: &Grammar) {
        let is_word = |token: TokenKind| grammar.token(token).role == Role::Word;
        let is_literal = |token: TokenKind| {
            let Token { role, terminal, closer, .. } = grammar.token(token);
            *role == Role::Token && closer.is_none() && matches!(terminal, Some(Terminal::Literal(..)))
        };
        // For each word, itself and its keywords.
        let mut keywords = vec![Vec::new(); grammar.tokens.len()];
        for State { accepts, .. } in &self.states {
            for &word in accepts.iter().filter(|&&token| is_word(token)) {
                for &token in accepts.iter().filter(|&&token| token == word || is_literal(token)) {
                    keywords[word.index()].push(token.0);
                }
            }
        }
        let mut sets = vec![None; grammar.tokens.len()];
        for state in &mut self.states {
            let mut voids = Vec::new();
            for word in state.accepts.iter().filter(|&&token| is_word(token)) {
                let keywords = keywords[word.index()].iter().copied();
                voids.push(*sets[word.index()].get_or_insert_with(|| self.pool.of(keywords)));
            }
            state.voids = self.pool.union(voids);
            if state.accepts.iter().any(|&it| is_literal(it) && !grammar.token(it).is_only_in_guards) {
                state.accepts.retain(|&token| !is_word(token));
            }
        }
    }

    /// Sets each state's `alive`. Without it, a token of an unrelated rule could read to the end of the text from every
    /// position.
    fn find_alive(&mut self, grammar: &Grammar) {
        let is_on_loop = graph::on_cycles(&self.successors);
        let on_loops = (0..self.states.len() as u32).filter(|&state| is_on_loop[state as usize]);
        let (matters, mut successors) = (graph::reachable(&self.successors, on_loops), Vec::new());
        for (state, targets) in self.successors.iter().enumerate() {
            successors.push(if matters[state] { targets.clone() } else { Vec::new() });
        }

        // The end of the text, which the automaton never accepts, stands for the skips.
        let mut pool = self.pool.clone();
        let reach = pool.closure(&successors, |pool, state| {
            let State { accepts, voids, .. } = &self.states[state];
            if !matters[state] {
                return Set::EMPTY;
            }
            let member =
                |token: &TokenKind| if token.index() < grammar.token_count { token.0 } else { END.0 };
            let own = pool.of(accepts.iter().map(member));
            pool.union([own, *voids])
        });
        for (id, state) in self.states.iter_mut().enumerate() {
            let is_checked = is_on_loop[id] && !pool.contains(reach[id], END.0);
            state.alive = is_checked.then(|| self.pool.intern(pool.get(reach[id])));
        }
    }

    /// `pool` is the automaton's own, perhaps with more sets.
    pub(super) fn tables(&self, grammar: &Grammar, mut pool: Pool) -> LexerTables {
        let members = 0..grammar.set_size() as u32;
        let readable = pool.of(members.filter(|&token| !grammar.tokens[token as usize].is_only_in_guards));
        let skips = pool.of(grammar.token_count as u32..grammar.set_size() as u32);
        let mut tables = LexerTables {
            first_skip: grammar.token_count as u32,
            first_unlisted: grammar.set_size() as u32,
            readable: readable.0,
            skips: skips.0,
            is_scannerless: grammar.is_scannerless.into(),
            class_count: self.alphabet.count as u32,
            ascii_class: self.alphabet.ascii.clone().into(),
            range_start: self.alphabet.ranges.iter().map(|&(start, _)| start).collect(),
            range_class: self.alphabet.ranges.iter().map(|&(_, class)| class).collect(),
            next: Narrow::from_cells(&self.next),
            set_width: self.pool.width as u32,
            sets: pool.words.into(),
            ..self.extras.clone()
        };
        for state in &self.states {
            state.accepts.iter().for_each(|token| tables.accepts.push(token.0));
            tables.accept_lists.end_list(&tables.accepts);
            tables.alive.push(state.alive.map_or(NONE, |set| set.0));
            tables.voids.push(if state.voids == Set::EMPTY { NONE } else { state.voids.0 });
        }
        let (mut openers, mut closers) = (Vec::new(), Vec::new());
        for token in &grammar.tokens {
            tables.extern_count += u32::from(token.role == Role::Extern);
            tables.opener_count += u32::from(token.closer.is_some());
            let (opener, closer) = match (&token.terminal, &token.closer) {
                (Some(Terminal::Literal(opener, _)), Some(Closer::Nested(closer))) => (&**opener, &**closer),
                (_, Some(Closer::Until(closer) | Closer::Nested(closer))) => ("", &**closer),
                (_, None) => ("", ""),
            };
            openers.push(opener.to_owned());
            closers.push(closer.to_owned());
        }
        LexerTables { openers: Strings::Owned(openers), closers: Strings::Owned(closers), ..tables }
    }
}
