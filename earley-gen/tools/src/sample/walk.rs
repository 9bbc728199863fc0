//! A random derivation, one token at a time, that can go back to any token.
//!
//! Each rule gets a share of the length, and prefers the edges that can use it up. What it leaves goes to the
//! rules after it.

use super::gaps::Step;
use super::goals::{Goal, Move, Way};
use super::random::Random;
use super::sizes::Sizes;
use earley_gen_core::diagram::{Edge, Gate, StateId};
use earley_gen_core::grammar::{END, Id, Symbol};

/// At most one choice in this many ignores the share, so that short alternatives can turn up anywhere.
const FREE_CHOICE_ODDS: u64 = 24;
/// The most spare tokens that go to a part that cannot nest, where the other part can.
const FLAT_SHARE: u64 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    /// Prefers the edges that can use up the share.
    Filling,
    /// Any edge that fits will do.
    Free,
}

/// A rule that is under way.
#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    /// It must end by the time that the sentence has this many tokens.
    until: u64,
    /// Its next move, while it lies on the way to a goal.
    script_at: Option<usize>,
    parent: Option<usize>,
}

#[derive(Clone, Copy)]
struct Mark {
    top: Option<Frame>,
    parents: usize,
    reached: usize,
}

pub(super) struct Walk<'a> {
    sizes: &'a Sizes,
    script: &'a [Move],
    top: Option<Frame>,
    /// The frames of the enclosing rules. They never change, so a mark needs only their number.
    parents: Vec<Frame>,
    /// The state of the walk before each token, to go back to.
    marks: Vec<Mark>,
    pub reached: Vec<Goal>,
}

impl<'a> Walk<'a> {
    pub fn new(sizes: &'a Sizes, script: &'a [Move], length: u64) -> Self {
        let top = Some(Frame { state: sizes.root, until: length, script_at: Some(0), parent: None });
        Self { sizes, script, top, parents: Vec::new(), marks: Vec::new(), reached: Vec::new() }
    }

    pub fn truncate(&mut self, tokens: usize) {
        let Mark { top, parents, reached } = self.marks[tokens];
        self.top = top;
        self.marks.truncate(tokens);
        self.parents.truncate(parents);
        self.reached.truncate(reached);
    }

    /// The last step is the end of the text.
    pub fn next(&mut self, pace: Pace, random: &mut Random) -> Step {
        let (sizes, made) = (self.sizes, self.marks.len() as u64);
        self.marks.push(Mark { top: self.top, parents: self.parents.len(), reached: self.reached.len() });
        // Rules that reserve no token for after their child can call each other for ever. After this many such calls,
        // only shortest ways are taken.
        let mut patience = 200 + 2 * sizes.diagrams.rules.len();
        let mut last_gate = Gate::OPEN;
        loop {
            let Some(frame) = self.top else { return Step { token: END, gate: last_gate } };
            let (state, share) = (sizes.diagrams.state(frame.state), frame.until - made);
            let scripted = frame.script_at.and_then(|at| self.script.get(at));
            let way = match scripted {
                Some(&Move(way, _)) => Some(way),
                // What derives no text is passed over, since its tree can be huge.
                None if patience == 0 || share == 0 => sizes.shortest_edge(frame.state).map(Way::Over),
                None => self.random_way(frame.state, share, pace, random),
            };
            let (Some(Way::Over(edge) | Way::Into(edge)), edges) = (way, &state.edges) else {
                if let Some(Way::End(alternative)) = way {
                    self.reached.push(Goal::Empty(alternative));
                }
                last_gate = state.accepts.first().map_or(Gate::OPEN, |accept| accept.gate);
                self.top = frame.parent.map(|parent| self.parents[parent]);
                continue;
            };
            let edge = &edges[edge];
            self.reached.extend(Goal::of(&sizes.diagrams, edge).map(|(goal, _)| goal));

            let next_move = scripted.and(frame.script_at).map(|at| at + 1);
            let (inner, after) =
                if matches!(way, Some(Way::Into(_))) { (next_move, None) } else { (None, next_move) };
            let rest = Frame { state: edge.target, script_at: after, ..frame };
            let rule = match edge.symbol {
                Symbol::Rule(rule) => rule,
                Symbol::Token(token) => {
                    self.top = Some(rest);
                    return Step { token, gate: edge.gate };
                }
            };
            patience = patience.saturating_sub(usize::from(sizes.after(edge.target).least == 0));
            let needs = |at: Option<usize>| Some(self.script.get(at?)?.1);
            let least = needs(inner).unwrap_or(sizes.of(edge.symbol).least);
            let spare = share - least - needs(after).unwrap_or(sizes.after(edge.target).least);
            let until = made + least + self.spare_for_child(edge, spare, random);
            self.parents.push(rest);
            let (state, parent) = (sizes.diagrams.start(rule), Some(self.parents.len() - 1));
            self.top = Some(Frame { state, until, script_at: inner, parent });
        }
    }

    /// `None` ends the rule.
    fn random_way(&self, id: StateId, share: u64, pace: Pace, random: &mut Random) -> Option<Way> {
        let (sizes, state) = (self.sizes, self.sizes.diagrams.state(id));
        let fitting =
            state.edges.iter().map(|it| sizes.by(it)).enumerate().filter(|(_, it)| it.least <= share);
        let mut ways: Vec<_> = fitting.map(|(edge, size)| (Way::Over(edge), size.most.min(share))).collect();
        ways.extend(state.accepts.iter().map(|it| (Way::End(it.alternative), 0)));
        let widest = ways.iter().map(|&(_, most)| most).max()?;
        if pace == Pace::Filling && !random.one_in(FREE_CHOICE_ODDS.max(share)) {
            ways.retain(|&(_, most)| most == widest);
        }
        // Going on with a list gets three chances, or it would end as often as not wherever something long can follow
        // it.
        let goes_on =
            |way| matches!(way, Way::Over(edge) if sizes.is_in_list[state.edges[edge].target.index()]);
        let mut way = random.pick(&ways)?.0;
        for _ in 0..2 {
            way = if goes_on(way) { way } else { random.pick(&ways)?.0 };
        }
        // After a child, an end is not that of an empty alternative.
        Some(way).filter(|way| !matches!(way, Way::End(_)) || sizes.diagrams.start(state.rule) == id)
    }

    fn spare_for_child(&self, edge: &Edge, spare: u64, random: &mut Random) -> u64 {
        let (child, rest) = (self.sizes.of(edge.symbol), self.sizes.after(edge.target));
        let most = spare.min(child.most - child.least);
        let least = spare.saturating_sub(rest.most - rest.least).min(most);
        let flat = random.between(0, FLAT_SHARE.min(most - least));
        match (child.nests, rest.nests) {
            (true, false) => most - flat,
            (false, true) => least + flat,
            // Small shares make long lists, and large ones deep trees.
            _ => {
                let top = if random.one_in(2) { most } else { random.between(least, most) };
                random.between(least, top)
            }
        }
    }
}
