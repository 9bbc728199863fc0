//! Looks past a conflict with a lookahead automaton that is built as the text needs it, as ALL(*) does (Parr, Harwell
//! and Fisher, 2014).
//!
//! What a token does to a set of trials depends only on those trials and on the real frames that they look at. So each
//! such step is worked out once, and after that it costs a few lookups. The automaton's states are questions: which
//! token comes next, or which state some real frame has.

use super::probe::{Decision, Probe, Trials};
use super::tokens::Source;
use crate::base::lists::{ListId, Lists};
use crate::base::pair_map::PairMap;
use crate::lexer::Lexer;
use crate::machine::Frame;
use alloc::vec::Vec;

/// Trials read at most this many tokens. Every conflict among those reads them again, so further on the forks are
/// quicker.
const MAX_TOKENS: usize = 96;
/// Trials also give up once their stacks take more words than this to write down.
const MAX_WORDS: usize = 96;
/// With more questions than this, the automaton is dropped and built anew.
const MAX_QUESTIONS: usize = 1 << 15;
/// In a key of `next`, these flags tell a conflict's state, and a list of trials, from the index of a question.
const STATE: u32 = 1 << 31;
const TRIALS: u32 = 1 << 30;

#[derive(Clone, Copy)]
enum Question {
    /// Which state has the real frame that is this far below the top?
    Frame(u32),
    /// Which of the `allowed` tokens comes next for these trials?
    Token {
        trials: ListId,
        allowed: ListId,
    },
    Decided(Decision),
}

#[derive(Default)]
pub(super) struct Decisions {
    /// By a question and its answer, the next question.
    next: PairMap,
    questions: Vec<Question>,
    lists: Lists,
    words: Vec<u32>,
}

impl Decisions {
    /// Which action of the conflict in `state` survives. It reads on in `lexer`, whose current token is the conflict's.
    pub fn decide(
        &mut self,
        state: u32,
        real: &[Frame],
        lexer: &mut Lexer<'_>,
        source: &mut Source<'_>,
        trials: &mut Trials,
    ) -> Decision {
        if self.questions.len() > MAX_QUESTIONS {
            *self = Self::default();
        }
        let (mut asked, mut alive) = (STATE | state, None);
        for _ in 0..MAX_TOKENS {
            let (automaton, lexeme, token) = (&source.tables.automaton, lexer.current, lexer.current.token);
            trials.steps += 1;
            asked = self.recall((asked, token.0), real).unwrap_or_else(|| {
                let mut probe = Probe::new(automaton, real, trials);
                let rivals = || automaton.rivals(automaton.action(state, token));
                let is_done = match alive {
                    None => probe.take_each(state, rivals().map(|action| (lexeme, action))),
                    Some(alive) => probe.take_all(self.lists.get(alive), token),
                };
                let question = self.question(is_done.and(Some(&mut probe)), source);
                self.remember((asked, token.0), probe.frames_seen(), question);
                question
            });
            match self.questions[asked as usize] {
                Question::Token { trials, allowed } => {
                    (source.scan)(lexer, self.lists.get(allowed));
                    alive = Some(trials);
                }
                Question::Decided(decision) => return decision,
                Question::Frame(_) => unreachable!("`recall` answers those"),
            }
        }
        None
    }

    /// The next question after `key` that is not about a frame, if that step is known for the real stack.
    #[inline]
    fn recall(&self, mut key: (u32, u32), real: &[Frame]) -> Option<u32> {
        loop {
            let index = self.next.get(key)?;
            let Question::Frame(below) = self.questions[index as usize] else { return Some(index) };
            key = (index, real[real.len() - 1 - below as usize].state);
        }
    }

    /// The next question for the trials, which is the same for equal trials. `probe` is `None` if they ran out of
    /// steps.
    fn question(&mut self, probe: Option<&mut Probe<'_>>, source: &mut Source<'_>) -> u32 {
        let Some(probe) = probe else { return self.add(Question::Decided(None)) };
        if let Some(decision) = probe.decision() {
            return self.add(Question::Decided(decision));
        }
        probe.write_down(&mut self.words);
        if self.words.len() > MAX_WORDS {
            return self.add(Question::Decided(None));
        }
        let trials = self.lists.intern(&self.words);
        self.next.get((TRIALS, trials.0)).unwrap_or_else(|| {
            source.allow(probe.trials.alive.iter().map(|trial| trial.state));
            let allowed = self.lists.intern(&source.allowed);
            let index = self.add(Question::Token { trials, allowed });
            self.next.insert((TRIALS, trials.0), index);
            index
        })
    }

    /// Records that `key` leads to the question `last` whenever the real stack has these `frames`.
    fn remember(&mut self, mut key: (u32, u32), frames: Option<&[(u32, u32)]>, last: u32) {
        let Some(frames) = frames else { return };
        for &(below, state) in frames {
            let index = self.next.get(key).unwrap_or_else(|| self.add(Question::Frame(below)));
            self.next.insert(key, index);
            key = (index, state);
        }
        self.next.insert(key, last);
    }

    fn add(&mut self, question: Question) -> u32 {
        self.questions.push(question);
        self.questions.len() as u32 - 1
    }
}
