//! `%prefer longest` between two readings that have the same future, in the order that `forest::prefer` defines. That
//! module searches all of a node's readings at once, whereas this compares two lists of children that may be
//! unfinished.
//!
//! Whatever follows completes both readings, and the two trees then differ first in one node. The order of readings
//! depends on that node alone, so the loser can be dropped at once, as the threads of a POSIX regex matcher are.

use super::children::{Child, ChildId, Kind};
use super::graph::NodeId;
use super::steps::Stepper;
use crate::base::ids::{Id, NONE, RuleId, StateId, TokenKind};
use crate::tables::{choice_flags, rule_flags, state_flags};
use core::cmp::Ordering::{self, Equal, Greater, Less};
use core::ops::RangeInclusive;

/// How many frames of two stacks are compared in search of a frame that they share.
const MAX_TWIN_FRAMES: usize = 24;

/// How the first of two readings ranks against the second. The lesser is preferred, and equal ones are one reading.
/// `None` means that it takes the chart to tell.
pub(super) type Verdict = Option<Ordering>;

/// The node whose children are compared.
#[derive(Clone, Copy)]
struct Parent {
    /// Its rule, or `NONE` if the children so far fit several rules.
    rule: u32,
    settles: bool,
    /// The state that the children lead to, unless the node has ended.
    state: Option<u32>,
    alternatives: Ordering,
}

impl Stepper<'_> {
    /// Compares two lists of children over the same span, both of which lead to `state`.
    pub fn compare(&mut self, first: ChildId, second: ChildId, state: u32) -> Verdict {
        let automaton = &self.tables.automaton;
        let (rule, settles) = (automaton.state_owner.at(state), automaton.is(state, state_flags::SETTLES));
        self.graph.pairs.clear();
        let parent = Parent { rule, settles, state: Some(state), alternatives: Equal };
        let mut verdict = self
            .compare_children(first, second, parent)
            .or_else(|| self.compare_in_order([first, second], state));
        while let Some(pair) = self.graph.pairs.pop().filter(|_| verdict == Some(Equal)) {
            let [first, second] = self.unfold_rivals(pair);
            let (one, other) = (self.alternative(first), self.alternative(second));
            let by_rank = self.tables.rules.rank(other).cmp(&self.tables.rules.rank(one));
            if by_rank.is_ne() && self.can_settle {
                verdict = Some(by_rank);
                break;
            }
            let rule = self.rule(first).0;
            let settles = automaton.rule_choices.at(rule) & choice_flags::SETTLES != 0;
            let parent = Parent { rule, settles, state: None, alternatives: one.cmp(&other) };
            verdict = self.compare_children(ChildId(first.inside), ChildId(second.inside), parent);
            if verdict.is_none()
                && automaton.rule_choices.at(rule) & (choice_flags::IS_FIRST | choice_flags::IS_CLEAR) != 0
            {
                verdict = self.compare_nodes_in_order([first, second]);
            }
            // The doubt is about this node alone, so the chart need read no more than that.
            if verdict.is_none() && first.inside != NONE && second.inside != NONE {
                for last in [first.inside, second.inside] {
                    let last = &mut self.graph.children[last as usize];
                    *last = last.in_doubt();
                }
                return Some(Less);
            }
        }
        self.graph.merges += usize::from(verdict?.is_ne());
        verdict
    }

    /// Compares the children of one node. `Equal` means that the pairs of children that it adds to `pairs` must decide.
    fn compare_children(&mut self, first: ChildId, second: ChildId, parent: Parent) -> Verdict {
        let mut order = self.compare_ends(first, second)?.then(parent.alternatives);
        if order == Equal {
            let [firsts, seconds] = &self.graph.lists;
            let pairs = firsts.iter().rev().zip(seconds.iter().rev()).map(|(&one, &other)| [one, other]);
            // The children that one list has beyond the other are empty. If a token follows in the parent, they compare
            // by their ends, and otherwise by where they are written. For one empty turn of a loop, both give the same
            // verdict.
            let surplus = firsts.len().abs_diff(seconds.len());
            let has_one_item = |state| self.tables.automaton.is(state, state_flags::HAS_ONE_ITEM);
            let (has_ended, is_one_turn) =
                (parent.state.is_none(), surplus == 1 && parent.state.is_some_and(has_one_item));
            order = match pairs.clone().find(|&pair| !self.are_alike(pair)) {
                None if surplus == 0 => {
                    let differ = |[one, other]: &[Child; 2]| {
                        (one.symbol(), one.inside) != (other.symbol(), other.inside)
                    };
                    self.graph.pairs.extend(pairs.rev().filter(differ));
                    return Some(Equal);
                }
                _ if !self.has_known_occurrences(parent.rule) => return None,
                None if has_ended || is_one_turn => firsts.len().cmp(&seconds.len()),
                Some(pair) if has_ended || surplus == 0 => {
                    self.compare_occurrences(pair, RuleId(parent.rule))?
                }
                _ => return None,
            };
        }
        (parent.settles && self.can_settle).then_some(order)
    }

    /// Leaves in `lists` the children after the part that both share, from the last backwards. `None` if one of them is
    /// in doubt.
    #[inline]
    pub fn gather(&mut self, mut next: [ChildId; 2]) -> Option<()> {
        let graph = &mut *self.graph;
        graph.lists.iter_mut().for_each(|list| list.clear());
        let mut is_in_doubt = false;
        while next[0] != next[1] {
            // A child has a higher id than those before it. `NO_CHILD` wraps round to the lowest.
            let side = usize::from(next[0].0.wrapping_add(1) < next[1].0.wrapping_add(1));
            let child = graph.child(next[side]);
            graph.lists[side].push(child);
            (next[side], is_in_doubt) = (child.before, is_in_doubt | child.is_in_doubt());
        }
        let [firsts, seconds] = &graph.lists;
        graph.steps += 1 + (firsts.len() + seconds.len()) / 2;
        (!is_in_doubt).then_some(())
    }

    /// Gathers two lists and compares them by where their children end. It gives `Equal` if no two at one index end
    /// apart.
    fn compare_ends(&mut self, first: ChildId, second: ChildId) -> Verdict {
        self.gather([first, second])?;
        let [firsts, seconds] = &self.graph.lists;
        for (&one, &other) in firsts.iter().rev().zip(seconds.iter().rev()) {
            let is_blurred =
                |child: Child, rival: Child| child.kind() == Kind::Blurred && rival.end() <= child.end();
            if one.is_written() && other.is_written() && one.inside == other.inside {
                continue;
            } else if is_blurred(one, other) || is_blurred(other, one) || one.end().max(other.end()) == 0 {
                return None;
            } else if one.end() != other.end() {
                return Some(other.end().cmp(&one.end()));
            }
        }
        Some(Equal)
    }

    /// Whether two children are the same symbol with the same label, so that they differ at most inside.
    fn are_alike(&self, [one, other]: [Child; 2]) -> bool {
        let rules = &self.tables.rules;
        let is_same_rule = || {
            let (one, other) = (self.rule(one), self.rule(other));
            // An inlined rule may have a copy for each label, which counts as another rule.
            let is_level = rules.is(one, rule_flags::VARIANT) && !rules.is(one, rule_flags::INLINED);
            one == other || is_level && rules.rule_written.at(one) == rules.rule_written.at(other)
        };
        (one.kind(), one.label()) == (other.kind(), other.label())
            && if one.kind() == Kind::Node { is_same_rule() } else { one.inside == other.inside }
    }

    fn has_known_occurrences(&self, rule: u32) -> bool {
        let flags = self.tables.automaton.rule_choices.get(rule as usize);
        flags.is_some_and(|flags| flags & choice_flags::HAS_KNOWN_OCCURRENCES != 0)
    }

    /// The child that is written earlier in `rule` wins, if all its occurrences there come before all of the other's.
    fn compare_occurrences(&mut self, pair: [Child; 2], rule: RuleId) -> Verdict {
        if pair[0].is_written() || pair[1].is_written() {
            return None;
        }
        match [self.occurrences(pair[0], rule), self.occurrences(pair[1], rule)] {
            [one, other] if one.end() < other.start() => Some(Less),
            [one, other] if other.end() < one.start() => Some(Greater),
            _ => None,
        }
    }

    /// The first and the last occurrence in `rule` of the child's symbol.
    fn occurrences(&mut self, child: Child, rule: RuleId) -> RangeInclusive<u32> {
        let (rules, mut first, mut last) = (&self.tables.rules, NONE, 0);
        self.for_each_edge_on(child, rule, |state, edge| {
            // An empty turn of a loop comes last, wherever it is written.
            let symbol = rules.edge_symbol[edge].checked_sub(rules.token_count).map(RuleId);
            if rules.edge_target[edge] == state.0
                && symbol.is_some_and(|rule| rules.is(rule, rule_flags::NULLABLE))
            {
                (first, last) = (0, NONE);
            }
            for &occurrence in rules.occurrences_of(edge as u32) {
                (first, last) = (first.min(occurrence), last.max(occurrence));
            }
        });
        first..=last
    }

    /// Visits the edges of `rule` on the child's symbol as written, each with the state that it leaves.
    pub fn for_each_edge_on(&mut self, child: Child, rule: RuleId, mut visit: impl FnMut(StateId, usize)) {
        let rules = &self.tables.rules;
        let written = |symbol: u32| match symbol.checked_sub(rules.token_count) {
            Some(rule) => rules.token_count + rules.rule_written.at(rule),
            None => symbol,
        };
        let wanted = match child.kind() {
            Kind::Node => written(rules.symbol(self.rule(child))),
            _ => rules.base(TokenKind(child.symbol())).0,
        };
        let states = (rules.rule_start.at(rule) as usize..rules.state_rule.len()).map(StateId::new);
        for state in states.take_while(|&state| rules.rule_of(state) == rule) {
            self.graph.steps += 1 + rules.edges(state).len() / 8;
            for edge in rules.edges(state).filter(|&edge| written(rules.edge_symbol[edge]) == wanted) {
                visit(state, edge);
            }
        }
    }

    /// Compares two stacks whose frames `first` and `second` are both under the state `above`. If they have the same
    /// states from there down, they have the same future, though their rules started at other positions. The lowest
    /// children that differ then decide.
    pub fn compare_twins(&mut self, mut first: NodeId, mut second: NodeId, mut above: u32) -> Verdict {
        let automaton = &self.tables.automaton;
        if !self.can_settle
            || self.graph.position == 1
            || self.graph.is_current(first)
            || self.graph.is_current(second)
        {
            return None;
        }
        for _ in 0..MAX_TWIN_FRAMES {
            self.graph.steps += 1;
            let state = self.state(first);
            let (one, other) = (self.only_below(first)?, self.only_below(second)?);
            if state != self.state(second) {
                break;
            } else if one != other {
                (first, second, above) = (one, other, state);
                continue;
            } else if !automaton.is(state, state_flags::SETTLES | state_flags::IS_CLEAR) {
                break;
            }
            let mut children = |node: NodeId| match node.as_real() {
                Some(frame) => self.written(frame - 1, state),
                None => self.graph.links[self.graph.nodes[node.index()].first_link as usize].children,
            };
            let (one, other) = (children(first), children(second));
            let order = match automaton.is(state, state_flags::SETTLES) {
                false => self.compare_in_order([one, other], state)?,
                true => match self.compare_ends(one, other)? {
                    // The next child of the shorter list is still open, so it ends later than any of the other's.
                    Equal if !automaton.is(above, state_flags::REACHES_BELOW) => {
                        self.graph.lists[0].len().cmp(&self.graph.lists[1].len())
                    }
                    order => order,
                },
            };
            self.graph.merges += usize::from(order.is_ne());
            return Some(order);
        }
        None
    }

    /// The frame below `node`, if there is exactly one.
    pub fn only_below(&self, node: NodeId) -> Option<NodeId> {
        match node.as_real() {
            Some(frame) => frame.checked_sub(1).map(NodeId::real),
            None => self.graph.sole_link(node).map(|link| link.below),
        }
    }
}
