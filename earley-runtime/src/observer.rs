//! What the engines tell `earley profile` once they leave the automaton's plain steps. A plain step tells nothing, so it
//! pays nothing. Places are bytes of the text.

use crate::base::ids::RuleId;
use crate::lexer::Lexeme;

pub type Observer<'a> = &'a dyn Fn(Observation<'_>);

#[derive(Clone, Copy, Debug)]
pub enum Observation<'a> {
    /// The stack has refused the token that won, and the lexer reads again without it.
    Reread(Lexeme),
    /// The automaton is in doubt before these tokens. There are several only without a scanner.
    Conflict { state: u32, found: &'a [Lexeme] },
    /// Trials have looked past that conflict, up to the byte `reach`. The winner is the index of an action or a token.
    Trials { steps: usize, reach: u32, winner: Option<u32> },
    /// Forks start at that conflict. They have counted these `steps` before.
    Forks { steps: usize },
    /// They have ended. `merges` are the choices that `%prefer` made, and `doubts` those left to the chart.
    ForksEnd { steps: usize, merges: usize, doubts: usize, has_given_up: bool },
    /// The automaton has stopped, with a tree of so many entries.
    AutomatonEnd { entries: usize, long_reads: usize, end: u32 },
    /// The chart starts on a node of this rule.
    NodeChart { rule: RuleId, start: u32, end: u32 },
    /// The chart starts on the whole text, perhaps though the automaton has made a draft of its tree.
    TextChart { has_draft: bool },
    /// At the next position, the forks or the chart have a state of theirs open, for a rule that starts at `origin`.
    Open { state: u32, origin: u32 },
    /// They have done the work of a position, and have counted these `steps` in all. Only forks tell their tokens.
    Position { at: u32, steps: usize, found: &'a [Lexeme] },
    /// A node has several readings. The choice lies in this rule.
    Ambiguity { rule: RuleId, start: u32, end: u32 },
}

/// Calls the observer, if there is one.
#[inline(always)]
pub(crate) fn tell<'a>(observer: Option<Observer<'_>>, observation: impl FnOnce() -> Observation<'a>) {
    if let Some(observer) = observer {
        observer(observation());
    }
}
