//! Strides: all that the automaton does within one frame of its stack, as a single step.
//!
//! An operand climbs a ladder of rules, each of which only wraps it or passes it on. Which rungs it takes depends on the
//! state, the top frame and the next token. A table for all such triples would be huge, but a text meets few, so each
//! stride is worked out when it is first needed.

use crate::base::ids::{AlternativeId, LabelId, NO_LABEL, NONE, TokenKind};
use crate::base::pair_map::PairMap;
use crate::tables::{Action, AutomatonTables};
use alloc::vec::Vec;

/// Stands for the next token while that is yet to be read.
pub(super) const UNREAD: TokenKind = TokenKind(NONE);

/// Added to a reduction, this stands for a state: the reduction's frames are popped, and its node is yet to be made.
const REDUCING: u32 = Action::OPERANDS as u32;
/// The search for the one action of a conflict that can go on gives up after this many moves.
const MAX_MOVES: u32 = 256;
/// With more strides than this, they are dropped and worked out anew.
const MAX_STRIDES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Stride {
    /// The label of the last child so far.
    pub label: LabelId,
    /// Where its nodes start and end in `Strides::nodes`. Each holds all of the top frame.
    pub nodes: (u32, u32),
    pub end: End,
}

#[derive(Clone, Copy)]
pub(super) enum End {
    /// Goes on in a lower frame.
    Pop {
        frames: u32,
        state: u32,
    },
    /// Pushes a frame for `origin`, in which an empty node is made.
    Empty {
        origin: u32,
        state: u32,
    },
    /// Takes the token, which starts a frame for `origin`. That tells which stride comes `next`.
    Push {
        origin: u32,
        label: LabelId,
        next: u32,
    },
    /// Takes the token, and reads the next in `state`.
    Shift {
        frames: u32,
        label: LabelId,
        state: u32,
    },
    /// Takes the token, which ends a rule.
    Close {
        frames: u32,
        label: LabelId,
        state: u32,
    },
    Read(u32),
    /// Has made a node that the driver is to be told of, and pops these frames after it.
    Tell {
        frames: u32,
        state: u32,
    },
    /// Leaves a conflict, a failure or the end of the text to the driver.
    Halt(u32),
}

pub(super) struct Strides<'a> {
    automaton: &'a AutomatonTables,
    /// For each reduction, the alternative that it makes a node of, or `NONE`.
    alternatives: &'a [u32],
    /// For each alternative, whether a stride ends after its node. It may be empty.
    pub watched: Vec<bool>,
    known: PairMap,
    pub list: Vec<Stride>,
    pub nodes: Vec<(AlternativeId, LabelId)>,
}

impl<'a> Strides<'a> {
    pub fn new(automaton: &'a AutomatonTables, alternatives: &'a [u32]) -> Self {
        let (watched, known, list, nodes) = Default::default();
        Self { automaton, alternatives, watched, known, list, nodes }
    }

    /// The index of the stride from `state` before `token`, where the top frame is that of `origin`.
    #[inline(always)]
    pub fn find(&mut self, origin: u32, state: u32, token: TokenKind) -> u32 {
        // States have 19 bits here, and tokens 18 or else all.
        let key = (state << 13 | origin >> 6, origin << 26 | token.0 % (1 << 26));
        self.known.get(key).unwrap_or_else(|| self.learn(key, origin, state, token))
    }

    #[cold]
    #[inline(never)]
    fn learn(&mut self, key: (u32, u32), origin: u32, state: u32, token: TokenKind) -> u32 {
        if self.list.len() > MAX_STRIDES {
            self.known.clear();
            self.list.clear();
            self.nodes.clear();
        }
        let index = self.add(origin, state, token);
        self.known.insert(key, index);
        index
    }

    fn add(&mut self, origin: u32, mut state: u32, token: TokenKind) -> u32 {
        let (automaton, first, mut label) = (self.automaton, self.nodes.len(), NO_LABEL);
        let mut action = match state.checked_sub(REDUCING) {
            Some(reduction) => Action::new(Action::REDUCE, 0, reduction),
            None => self.action(origin, state, token),
        };
        let end = loop {
            let (frames, operand, mut is_watched) = (action.pops(), action.operand(), false);
            let step = match action.operation() {
                Action::REDUCE if frames > 0 => break End::Pop { frames, state: REDUCING + operand },
                Action::REDUCE => {
                    let alternative = self.alternatives[operand as usize];
                    self.nodes
                        .extend((alternative != NONE).then_some((AlternativeId(alternative), NO_LABEL)));
                    is_watched = self.watched.get(alternative as usize) == Some(&true);
                    automaton.goto(origin, automaton.rule(operand))
                }
                Action::NARROW => action,
                Action::EMPTY => break End::Empty { origin: state, state: REDUCING + operand },
                Action::STEP => break End::Shift { frames, label: automaton.label(operand), state: operand },
                _ if token == UNREAD => break End::Read(state),
                _ => break End::Halt(state),
            };
            state = step.operand();
            self.nodes[first..].last_mut().map_or(&mut label, |node| &mut node.1).0 |=
                automaton.label(state).0;
            if is_watched || state == automaton.floor {
                break End::Tell { frames: step.pops(), state };
            } else if step.pops() > 0 {
                break End::Pop { frames: step.pops(), state };
            }
            action = self.action(origin, state, token);
        };
        let nodes = (first as u32, self.nodes.len() as u32);
        let end = match end {
            End::Shift { frames: 0, label, state: target } => {
                End::Push { origin: state, label, next: self.add(state, target, UNREAD) }
            }
            End::Shift { frames, label, state } if automaton.sure_reduction(state).is_some() => {
                End::Close { frames: frames - 1, label, state }
            }
            End::Shift { frames, label, state } => End::Shift { frames: frames - 1, label, state },
            other => other,
        };
        self.list.push(Stride { label, nodes, end });
        self.list.len() as u32 - 1
    }

    /// A state's lookahead is that of all its origins. So in many a conflict, just one action fits this origin.
    fn action(&self, origin: u32, state: u32, token: TokenKind) -> Action {
        if token == UNREAD {
            return self.automaton.sure_reduction(state).unwrap_or(Action(Action::FAIL));
        }
        let (action, mut moves) = (self.automaton.action(state, token), MAX_MOVES);
        if action.operation() != Action::CONFLICT {
            return action;
        }
        let mut fitting =
            self.automaton.rivals(action).filter(|&it| self.may_go_on(origin, it, token, &mut moves));
        match (fitting.next(), fitting.next()) {
            // Without a rival, a conflict marks a move that could go round in a circle.
            (Some(only), None)
                if moves > 0 && self.automaton.has_cycle == 0 && only.operation() != Action::EMPTY =>
            {
                only
            }
            _ => action,
        }
    }

    /// Whether `action` does not fail within the frame of `origin`.
    fn may_go_on(&self, origin: u32, mut action: Action, token: TokenKind, moves: &mut u32) -> bool {
        let automaton = self.automaton;
        while let Some(left) = moves.checked_sub(1) {
            *moves = left;
            let step = match action.operation() {
                Action::FAIL => return false,
                Action::CONFLICT => {
                    return automaton.rivals(action).any(|it| self.may_go_on(origin, it, token, moves));
                }
                Action::REDUCE if action.pops() == 0 => {
                    automaton.goto(origin, automaton.rule(action.operand()))
                }
                Action::NARROW => action,
                _ => break,
            };
            if step.pops() > 0 {
                break;
            }
            action = automaton.action(step.operand(), token);
        }
        true
    }
}
