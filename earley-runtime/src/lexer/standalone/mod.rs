//! A lexer that ignores the parser, as those of ANTLR and lex do: the longest match among the rules of the current mode
//! wins, and the earliest rule wins a tie.
//!
//! So at most one token matches at each position, and the parser's set only tells whether it is acceptable.

mod history;
mod paths;
mod predicate;
mod simulation;

use super::{Lexeme, Match, Memo};
use crate::base::bits;
use crate::base::characters::end_of_character;
use crate::base::ids::{NO_MATCH, NONE, TokenKind};
use crate::base::stacks::Stacks;
use crate::tables::{DEAD, LexerTables, StandaloneTables};
use core::ops::Range;
use history::History;
pub(crate) use history::{Anchor, Modes};
pub use paths::{Follower, Path, Reached};
pub use predicate::Predicate;
pub(crate) use predicate::Predicates;
use simulation::{Simulation, TooManyPaths};

/// How many matches in a row may take no text and only change the mode. More would be a cycle.
const MOST_EMPTY_MATCHES: usize = 100;

/// The code of this module, which is reached through pointers so that only such a grammar links it.
#[derive(Debug)]
pub struct StandaloneCode {
    pub(crate) token_at: fn(&LexerTables, &str, usize, &[u32], &mut Memo<'_>) -> Match,
    /// Whether the token stands for a predicate, and that fails in this gap.
    pub(crate) fails: fn(&LexerTables, &str, TokenKind, Range<usize>, &mut Memo<'_>) -> bool,
    /// The automaton's state at the end of the text, if more text could change the match at a position. Otherwise 0.
    pub(crate) open_state: fn(&LexerTables, &str, usize, &mut Memo<'_>) -> u32,
}

impl StandaloneCode {
    pub const LINKED: &Self = &Self {
        token_at,
        fails,
        open_state: |lexer, text, start, memo| lexer.standalone_match(text, start, memo).1,
    };
}

/// What the lexer has learnt about one text.
#[derive(Default)]
pub(super) struct Notes {
    history: History,
    simulation: Simulation,
    /// Where a match has passed the limit on its paths.
    refused_at: Option<usize>,
}

/// The longest match of one rule.
#[derive(Clone, Copy)]
struct Longest {
    ending: u32,
    end: usize,
    /// The automaton's state at the end of the text, if more text could lengthen the match. Otherwise it is 0.
    open: u32,
}

impl Longest {
    const NOTHING: Self = Self { ending: NONE, end: 0, open: 0 };

    #[inline(always)]
    fn or_longer(self, ending: u32, end: usize) -> Self {
        if ending == NONE { self } else { Self { ending, end, ..self } }
    }
}

/// Reads one token.
#[derive(Clone, Copy)]
struct Reader<'a> {
    lexer: &'a LexerTables,
    tables: &'a StandaloneTables,
    text: &'a str,
    predicates: Option<Predicates<'a>>,
    previous: Option<Lexeme>,
}

fn token_at(lexer: &LexerTables, text: &str, start: usize, allowed: &[u32], memo: &mut Memo<'_>) -> Match {
    match lexer.standalone_match(text, start, memo).0 {
        Match::Whole(token, _) if token.0 < lexer.first_unlisted && !bits::contains(allowed, token.0) => {
            Match::Nothing
        }
        found => found,
    }
}

fn fails(lexer: &LexerTables, text: &str, token: TokenKind, gap: Range<usize>, memo: &mut Memo<'_>) -> bool {
    let reader = Reader::new(lexer, text, memo);
    let predicate =
        reader.predicates.and_then(|_| reader.tables.predicate_token.iter().position(|&it| it == token.0));
    predicate.is_some_and(|predicate| {
        !Reader { previous: reader.anchor(gap.start, memo).previous, ..reader }.holds(predicate as u32, gap)
    })
}

impl LexerTables {
    #[inline]
    pub(crate) fn standalone_code(&self, memo: &Memo<'_>) -> Option<&'static StandaloneCode> {
        memo.standalone.filter(|_| self.standalone.is_some())
    }

    /// The token or skip at `start`, and the automaton's state at the end of the text if more text could change it.
    pub(crate) fn standalone_match(&self, text: &str, start: usize, memo: &mut Memo<'_>) -> (Match, u32) {
        let reader = Reader::new(self, text, memo);
        if reader.needs_history() {
            let anchor = reader.anchor(start, memo);
            reader.read_and_note(anchor, start, memo)
        } else {
            reader.read(&mut { Modes::FIRST }, start, memo)
        }
    }

    /// What the lexer knows at a position between two tokens. `None` if the text before it does not matter.
    pub(crate) fn anchor_at(&self, text: &str, position: u32, memo: &mut Memo<'_>) -> Option<Anchor> {
        let reader = self.standalone.as_ref().map(|_| Reader::new(self, text, memo));
        let anchor = reader.filter(Reader::needs_history)?.anchor(position as usize, memo);
        Some(Anchor { position, ..anchor })
    }
}

impl Memo<'_> {
    /// Lets the lexer start at `anchor`, whose saved modes are in `stacks`, and not at the start of the text.
    pub(crate) fn resume(&mut self, anchor: Anchor, stacks: Stacks) {
        let history = &mut self.notes().history;
        history.stacks = stacks;
        history.start_at(anchor);
    }

    pub(crate) fn mode_stacks(&mut self) -> &mut Stacks {
        &mut self.notes().history.stacks
    }

    /// Whether the lexer has needed a saved mode that the anchor it resumed from does not know.
    pub(crate) fn lacks_saved_mode(&mut self) -> bool {
        self.notes().history.is_incomplete
    }

    /// Whether the match at `start` has passed the limit on its paths.
    pub(crate) fn has_refused(&self, start: usize) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.refused_at == Some(start))
    }

    #[inline]
    fn notes(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }
}

impl<'a> Reader<'a> {
    #[inline]
    fn new(lexer: &'a LexerTables, text: &'a str, memo: &Memo<'a>) -> Self {
        let tables = lexer.standalone.as_deref().expect("only a standalone lexer comes here");
        let predicates = memo.predicates.filter(|_| tables.predicates.count() > 0);
        Self { lexer, tables, text, predicates, previous: None }
    }

    #[inline]
    fn needs_history(&self) -> bool {
        !self.tables.mode_changes.is_empty() || self.predicates.is_some()
    }

    /// The last anchor up to `position`, once the text before that has been read.
    #[inline]
    fn anchor(&self, position: usize, memo: &mut Memo<'_>) -> Anchor {
        let history = &memo.notes().history;
        match history.before(position) {
            Some(anchor) if position <= history.frontier => anchor,
            _ => self.catch_up(position, memo),
        }
    }

    #[cold]
    fn catch_up(&self, position: usize, memo: &mut Memo<'_>) -> Anchor {
        let first =
            Anchor { position: self.lexer.text_start(self.text), modes: Modes::FIRST, previous: None };
        let history = &mut memo.notes().history;
        if history.before(position).is_none() {
            history.start_at(first);
        }
        loop {
            let history = &memo.notes().history;
            let anchor = history.before(position).unwrap_or(first);
            match history.frontier {
                frontier if frontier < position => _ = self.read_and_note(anchor, frontier, memo),
                _ => return anchor,
            }
        }
    }

    /// Reads at `start`, and moves the frontier on if that stands there.
    #[inline]
    fn read_and_note(&self, mut anchor: Anchor, start: usize, memo: &mut Memo<'_>) -> (Match, u32) {
        let (before, reader) = (anchor, Self { previous: anchor.previous, ..*self });
        let (found, open) = reader.read(&mut anchor.modes, start, memo);
        let history = &mut memo.notes().history;
        if start != history.frontier {
            return (found, open);
        }
        let Match::Whole(token, end) = found else {
            history.frontier = end_of_character(self.text, start);
            return (found, open);
        };
        (history.frontier, anchor.position) = (end, end as u32);
        if self.predicates.is_some() && token.0 < self.lexer.first_skip {
            anchor.previous = Some(Lexeme { token, start: start as u32, end: end as u32 });
        }
        if (anchor.modes, anchor.previous) != (before.modes, before.previous) {
            history.anchors.push(anchor);
        }
        (found, open)
    }

    /// Matches rules until one makes a token or a skip.
    #[inline(always)]
    fn read(&self, modes: &mut Modes, start: usize, memo: &mut Memo<'_>) -> (Match, u32) {
        let (tables, mut at, mut open, mut empty_matches) = (self.tables, start, 0, 0);
        loop {
            let starts_line = self.text.as_bytes()[..at].last().is_none_or(|&byte| byte == b'\n')
                || at == self.lexer.text_start(self.text) as usize;
            let Ok(longest) = self.longest(2 * modes.current + u32::from(starts_line), at, memo) else {
                memo.notes().refused_at = Some(start);
                return (Match::Nothing, 0);
            };
            open = if open == 0 { longest.open } else { open };
            if longest.ending == NONE || start == self.text.len() || empty_matches == MOST_EMPTY_MATCHES {
                let is_left_over = start < at && at == self.text.len();
                let leftover = Match::Whole(TokenKind(tables.leftover), at);
                return (if is_left_over { leftover } else { Match::Nothing }, open);
            }
            for &change in &tables.mode_changes[tables.change_lists.range(longest.ending)] {
                let Some(changed) = memo.notes().history.changed(*modes, change) else {
                    return (Match::Nothing, open);
                };
                *modes = changed;
            }
            let end = self.end_that_counts(longest, at);
            match tables.ending_token.at(longest.ending) {
                NONE => {}
                token if token == NO_MATCH.0 => return (Match::Nothing, open),
                token if end > start => return (Match::Whole(TokenKind(token), end), open),
                // An empty token is left out.
                _ => {}
            }
            (at, empty_matches) = (end, if end == at { empty_matches + 1 } else { 0 });
        }
    }

    /// The end of a match from `start`, without what its rule only looks at.
    #[inline]
    fn end_that_counts(&self, Longest { ending, end, .. }: Longest, start: usize) -> usize {
        if self.tables.ending_kept.is_empty() {
            return end;
        }
        let mut ends = self.text[start..end].char_indices().map(|(at, _)| start + at).chain([end]);
        match self.tables.ending_kept.at(ending) {
            NONE => ends.nth_back(self.tables.ending_returned.at(ending) as usize).unwrap_or(start),
            kept => ends.nth(kept as usize).unwrap_or(end),
        }
    }

    #[inline(always)]
    fn longest(&self, entry: u32, start: usize, memo: &mut Memo<'_>) -> Result<Longest, TooManyPaths> {
        let is_plain = self.predicates.is_none() && !memo.is_in_use(self.text);
        match is_plain.then(|| self.by_automaton(entry, start, memo)).flatten() {
            Some(longest) => Ok(longest),
            None => {
                let simulation = &mut memo.notes().simulation;
                let (longest, stop) = (simulation.longest(self, entry, start), simulation.stop);
                memo.reach(stop);
                longest
            }
        }
    }

    /// `None` if the match leaves the automaton.
    #[inline(always)]
    fn by_automaton(&self, entry: u32, start: usize, memo: &mut Memo<'_>) -> Option<Longest> {
        let (Self { lexer, tables, text, .. }, mut at) = (*self, start);
        let (mut state, mut best) = (tables.entry_state.at(entry), Longest::NOTHING);
        while state != DEAD {
            if state == tables.escape {
                return None;
            } else if at == text.len() {
                let ending = tables.state_last_ending.get(state as usize).copied();
                best = best.or_longer(ending.unwrap_or(tables.state_ending.at(state)), at);
                best.open = state;
                break;
            }
            best = best.or_longer(tables.state_ending.at(state), at);
            let (class, length) = lexer.class_at(text, at);
            let next = lexer.next_state(state, class);
            at += length;
            if next == state {
                at = lexer.end_of_run(text.as_bytes(), at, state);
            }
            state = next;
        }
        memo.reach(at);
        memo.count(at - best.end.max(start));
        Some(best)
    }

    /// The automaton's state at the end of the text, on a walk that is known to get there.
    fn state_at_end(&self, entry: u32, start: usize) -> u32 {
        let mut state = self.tables.entry_state.at(entry);
        for character in self.text[start..].chars() {
            if state == self.tables.escape {
                break;
            }
            state = self.lexer.next_state(state, self.lexer.class(character));
        }
        state
    }

    fn holds(&self, predicate: u32, span: Range<usize>) -> bool {
        let (code, text, previous) = (self.tables.predicates.at(predicate), self.text, self.previous);
        self.predicates.is_none_or(|holds| holds(&Predicate { code, text, span, previous }))
    }
}
