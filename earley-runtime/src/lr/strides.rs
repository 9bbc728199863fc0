//! Strides: all that the automaton does within one frame of its stack, as a single step.
//!
//! An operand climbs a ladder of rules, each of which only wraps it or passes it on. Which rungs it takes depends on the
//! state, the top frame and the next token. A table for all such triples would be huge, but a text meets few, so each
//! stride is worked out when it is first needed.

use crate::base::ids::{AlternativeId, LabelId, NO_LABEL, NONE, TokenKind};
use crate::tables::{Action, AutomatonTables, Tables};
use crate::tree::{MAX_KINDS, NodeTag};
use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

/// Stands for the next token while that is yet to be read.
pub(super) const UNREAD: TokenKind = TokenKind(MAX_KINDS as u32);

/// Added to a reduction, this stands for a state: the reduction's frames are popped, and its node is yet to be made.
const REDUCING: u32 = Action::OPERANDS as u32;
/// The search for the one action of a conflict that can go on gives up after this many moves.
const MAX_MOVES: u32 = 256;
/// The size of the hash table. Once half of it is used, the strides are worked out anew.
const SLOTS: usize = 1 << 15;

/// It labels the last child, puts `nodes` around all of the top frame, and then does what `end` says.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Stride {
    key: u64,
    pub nodes: Nodes,
    /// The node around the token that it takes, or `NodeTag::NOTHING`.
    pub around_leaf: NodeTag,
    /// The state for which it pushes a frame.
    pub origin: u32,
    /// The state after it.
    pub state: u32,
    pub label: u16,
    pub leaf_label: u16,
    /// How many frames it pops.
    pub frames: u8,
    pub end: End,
    /// Whether the token may hide another, and is not taken in this frame.
    pub is_doubtful: bool,
    /// Whether the state after it has reductions to make before the next token is read.
    pub goes_on: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// Goes on in a lower frame.
    Pop,
    /// Pushes a frame, and takes the token.
    Push,
    Shift,
    /// Needs the next token.
    Read,
    /// Pushes a frame, in which an empty node is made.
    Empty,
    /// As `Pop`, after a watched node.
    Tell,
    /// Leaves a conflict, a failure or the end of the text to the driver.
    Halt,
}

/// At most one node, as in most strides, or else the index of a list of works.
#[derive(Clone, Copy)]
pub(super) struct Nodes(u32);

#[derive(Clone, Copy)]
pub(super) enum Work {
    Node(AlternativeId, LabelId),
    LabelFirst(LabelId),
}

impl Nodes {
    const LIST: u32 = 1 << 31;

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == NodeTag::NOTHING.0
    }

    #[inline(always)]
    pub fn single(self) -> Option<NodeTag> {
        (self.0 < Self::LIST).then_some(NodeTag(self.0))
    }
}

pub(super) struct Strides<'a> {
    tables: &'a Tables,
    /// For each reduction, the alternative that it makes a node of, or `NONE`.
    alternatives: &'a [u32],
    /// For each alternative, whether a stride ends after its node. It may be empty.
    watched: &'a [bool],
    /// Indexes into `list`, whose first entry stands for a free slot. `PairMap` here would miss the cache twice as often.
    slots: Box<[u16; SLOTS]>,
    list: Vec<Stride>,
    lists: Vec<Range<usize>>,
    works: Vec<Work>,
}

impl<'a> Strides<'a> {
    pub fn new(tables: &'a Tables, alternatives: &'a [u32], watched: &'a [bool]) -> Self {
        let slots = vec![0; SLOTS].try_into().expect("it has that length");
        let list = vec![Stride { key: u64::MAX, ..Stride::ending(End::Halt, 0, 0) }];
        Self { tables, alternatives, watched, slots, list, lists: Vec::new(), works: Vec::new() }
    }

    /// The stride from `state` before `token`, where the top frame is that of `origin`.
    #[inline(always)]
    pub fn find(&mut self, origin: u32, state: u32, token: TokenKind) -> &Stride {
        let key = u64::from(state) << 44 | u64::from(origin) << 24 | u64::from(token.0);
        let slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize;
        let mut index = usize::from(self.slots[slot]);
        if self.list[index].key != key {
            index = self.find_or_add(key, slot);
        }
        &self.list[index]
    }

    pub fn works(&self, nodes: Nodes) -> &[Work] {
        &self.works[self.lists[(nodes.0 - Nodes::LIST) as usize].clone()]
    }

    #[inline(never)]
    fn find_or_add(&mut self, key: u64, first: usize) -> usize {
        let mut slot = first;
        while let index @ 1.. = usize::from(self.slots[slot]) {
            if self.list[index].key == key {
                return index;
            }
            slot = (slot + 1) % SLOTS;
        }
        if self.list.len() * 2 > SLOTS {
            self.slots.fill(0);
            self.list.truncate(1);
            self.lists.clear();
            self.works.clear();
            slot = first;
        }
        let (state, origin, token) =
            ((key >> 44) as u32, (key >> 24) as u32 % (1 << 20), TokenKind(key as u32 % (1 << 24)));
        let mut stride = Stride { key, ..self.work_out(origin, state, token) };
        let Tables { automaton, rules, .. } = self.tables;
        if matches!(stride.end, End::Push | End::Shift) {
            stride.goes_on = automaton.sure_reduction(stride.state).is_some();
        } else if token != UNREAD && state < REDUCING {
            stride.is_doubtful = rules.set_has(automaton.state_contested.at(state), token);
        }
        // A token that starts a frame tells all that the next stride depends on.
        if stride.end == End::Push && stride.goes_on {
            let next = self.work_out(stride.origin, stride.state, UNREAD);
            if let (End::Read, Some(around_leaf)) = (next.end, next.nodes.single()) {
                let leaf_label = stride.leaf_label | next.label;
                stride = Stride { around_leaf, leaf_label, state: next.state, goes_on: false, ..stride };
            }
        }
        self.slots[slot] = self.list.len() as u16;
        self.list.push(stride);
        self.list.len() - 1
    }

    fn work_out(&mut self, origin: u32, mut state: u32, token: TokenKind) -> Stride {
        let (automaton, first, mut label) = (&self.tables.automaton, self.works.len(), NO_LABEL);
        let mut action = match state.checked_sub(REDUCING) {
            Some(reduction) => Action::new(Action::REDUCE, 0, reduction),
            None => fitting_action(automaton, origin, state, token),
        };
        let stride = loop {
            let (frames, operand, mut is_watched) = (action.pops(), action.operand(), false);
            let step = match action.operation() {
                Action::REDUCE if frames > 0 => break Stride::ending(End::Pop, frames, REDUCING + operand),
                Action::REDUCE => {
                    let (alternative, first_label) =
                        (self.alternatives[operand as usize], automaton.first_label(operand));
                    if first_label != NO_LABEL {
                        self.works.push(Work::LabelFirst(first_label));
                    }
                    if alternative != NONE {
                        self.works.push(Work::Node(AlternativeId(alternative), NO_LABEL));
                    }
                    is_watched = self.watched.get(alternative as usize) == Some(&true);
                    automaton.goto(origin, automaton.rule(operand))
                }
                Action::NARROW => action,
                Action::EMPTY => {
                    break Stride { origin: state, ..Stride::ending(End::Empty, 0, REDUCING + operand) };
                }
                Action::STEP => {
                    let end = if frames == 0 { End::Push } else { End::Shift };
                    let ending = Stride::ending(end, frames.saturating_sub(1), operand);
                    break Stride { origin: state, leaf_label: automaton.label(operand).0 as u16, ..ending };
                }
                _ => break Stride::ending(if token == UNREAD { End::Read } else { End::Halt }, 0, state),
            };
            state = step.operand();
            let last_node = self.works[first..].iter_mut().rev().find_map(|work| match work {
                Work::Node(_, label) => Some(label),
                Work::LabelFirst(_) => None,
            });
            last_node.unwrap_or(&mut label).0 |= automaton.label(state).0;
            if is_watched || step.pops() > 0 {
                break Stride::ending(if is_watched { End::Tell } else { End::Pop }, step.pops(), state);
            }
            action = fitting_action(automaton, origin, state, token);
        };
        Stride { label: label.0 as u16, nodes: self.nodes_since(first), ..stride }
    }

    fn nodes_since(&mut self, first: usize) -> Nodes {
        let single = match self.works[first..] {
            [] => NodeTag::NOTHING,
            [Work::Node(alternative, label)] => NodeTag::new(alternative, label),
            _ => {
                self.lists.push(first..self.works.len());
                return Nodes(Nodes::LIST + self.lists.len() as u32 - 1);
            }
        };
        self.works.truncate(first);
        Nodes(single.0)
    }
}

impl Stride {
    fn ending(end: End, frames: u32, state: u32) -> Self {
        let (nodes, around_leaf, frames) = (Nodes(NodeTag::NOTHING.0), NodeTag::NOTHING, frames as u8);
        let (key, origin, label, leaf_label, is_doubtful, goes_on) = Default::default();
        Self { key, nodes, around_leaf, origin, state, label, leaf_label, frames, end, is_doubtful, goes_on }
    }
}

/// A state's lookahead is that of all its origins. So in many a conflict, just one action fits this origin.
#[inline]
fn fitting_action(automaton: &AutomatonTables, origin: u32, state: u32, token: TokenKind) -> Action {
    if token == UNREAD {
        return automaton.sure_reduction(state).unwrap_or(Action(Action::FAIL));
    }
    let (action, mut moves) = (automaton.action(state, token), MAX_MOVES);
    // A conflict also marks each move that could go round in a circle: an empty node, or any in a cyclic grammar.
    if action.operation() != Action::CONFLICT || automaton.has_cycle == 1 {
        return action;
    }
    let mut fitting =
        automaton.rivals(action).filter(|&it| may_go_on(automaton, origin, it, token, &mut moves));
    match (fitting.next(), fitting.next()) {
        (Some(only), None) if only.operation() != Action::EMPTY => only,
        _ => action,
    }
}

/// Whether `action` is not seen to fail within the frame of `origin`.
fn may_go_on(
    automaton: &AutomatonTables,
    origin: u32,
    mut action: Action,
    token: TokenKind,
    moves: &mut u32,
) -> bool {
    while let Some(left) = moves.checked_sub(1) {
        *moves = left;
        let step = match action.operation() {
            Action::FAIL => return false,
            Action::CONFLICT => {
                return automaton.rivals(action).any(|it| may_go_on(automaton, origin, it, token, moves));
            }
            Action::REDUCE if action.pops() == 0 => automaton.goto(origin, automaton.rule(action.operand())),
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
