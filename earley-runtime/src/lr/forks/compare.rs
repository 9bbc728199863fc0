//! `%prefer longest` between two readings that have the same future, in the order that `forest::prefer` defines. That
//! module searches all of a node's readings at once, whereas this compares two lists of children that may be
//! unfinished.
//!
//! Whatever follows completes both readings, and the two trees then differ first in one node. The order of readings
//! depends on that node alone, so the loser can be dropped at once, as the threads of a POSIX regex matcher are.

use super::children::{Child, ChildId, Kind};
use super::graph::NodeId;
use super::steps::Stepper;
use crate::base::ids::{Id, NONE, RuleId, StateId};
use crate::tables::{choice_flags, rule_flags, state_flags};
use core::cmp::Ordering;
use core::ops::RangeInclusive;

/// How many frames of two stacks are compared in search of a frame that they share.
const MAX_TWIN_FRAMES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    First,
    Second,
    /// They are one reading.
    Same,
    Unsure,
}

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

impl Verdict {
    fn least(order: Ordering) -> Self {
        match order {
            Ordering::Less => Self::First,
            Ordering::Equal => Self::Same,
            Ordering::Greater => Self::Second,
        }
    }
}

impl Stepper<'_> {
    /// Compares two lists of children over the same span, both of which lead to `state`.
    pub fn compare(&mut self, first: ChildId, second: ChildId, state: u32) -> Verdict {
        let automaton = &self.tables.automaton;
        let (rule, settles) = (automaton.state_owner.at(state), automaton.is(state, state_flags::SETTLES));
        self.graph.pairs.clear();
        let mut verdict = self.compare_children(
            first,
            second,
            Parent { rule, settles, state: Some(state), alternatives: Ordering::Equal },
        );
        while let Some(pair) = self.graph.pairs.pop().filter(|_| verdict == Verdict::Same) {
            let [first, second] = self.unfold_rivals(pair);
            let [one, other] =
                [first, second].map(|child| automaton.reduction_alternative.at(child.symbol()));
            let rule = automaton.rule(first.symbol()).0;
            let settles = automaton.rule_choices.at(rule) & choice_flags::SETTLES != 0;
            let parent = Parent { rule, settles, state: None, alternatives: one.cmp(&other) };
            verdict = self.compare_children(ChildId(first.inside), ChildId(second.inside), parent);
            // The doubt is about this node alone, so the chart need read no more than that.
            if verdict == Verdict::Unsure && first.inside != NONE && second.inside != NONE {
                for last in [first.inside, second.inside] {
                    let last = &mut self.graph.children[last as usize];
                    *last = last.in_doubt();
                }
                return Verdict::First;
            }
        }
        self.graph.merges += usize::from(matches!(verdict, Verdict::First | Verdict::Second));
        verdict
    }

    /// Compares the children of one node. `Same` means that the pairs of children that it adds to `pairs` must decide.
    fn compare_children(&mut self, first: ChildId, second: ChildId, parent: Parent) -> Verdict {
        let mut verdict = self.compare_ends(first, second);
        if verdict == Verdict::Same {
            verdict = Verdict::least(parent.alternatives);
        }
        if verdict == Verdict::Same {
            let [firsts, seconds] = &self.graph.lists;
            let pairs = firsts.iter().rev().zip(seconds.iter().rev()).map(|(&one, &other)| [one, other]);
            // The children that one list has beyond the other are empty. If a token follows in the parent, they compare
            // by their ends, and otherwise by where they are written. For one empty turn of a loop, both give the same
            // verdict.
            let surplus = firsts.len().abs_diff(seconds.len());
            let has_one_item = |state| self.tables.automaton.is(state, state_flags::HAS_ONE_ITEM);
            let (has_ended, is_one_turn) =
                (parent.state.is_none(), surplus == 1 && parent.state.is_some_and(has_one_item));
            verdict = match pairs.clone().find(|&pair| !self.are_alike(pair)) {
                None if surplus == 0 => {
                    let differ = |[one, other]: &[Child; 2]| {
                        (one.symbol(), one.inside) != (other.symbol(), other.inside)
                    };
                    self.graph.pairs.extend(pairs.rev().filter(differ));
                    return Verdict::Same;
                }
                _ if !self.has_known_occurrences(parent.rule) => Verdict::Unsure,
                None if has_ended || is_one_turn => Verdict::least(firsts.len().cmp(&seconds.len())),
                Some(pair) if has_ended || surplus == 0 => {
                    self.compare_occurrences(pair, RuleId(parent.rule))
                }
                _ => Verdict::Unsure,
            };
        }
        if parent.settles && self.can_settle { verdict } else { Verdict::Unsure }
    }

    /// Compares two lists by where their children end, and gives `Same` if no two at one index end apart. It leaves in
    /// `lists` the children after the part that both share, from the last backwards.
    fn compare_ends(&mut self, first: ChildId, second: ChildId) -> Verdict {
        let graph = &mut *self.graph;
        graph.lists.iter_mut().for_each(|list| list.clear());
        let (mut next, mut is_in_doubt) = ([first, second], false);
        while next[0] != next[1] {
            // A child has a higher id than those before it. `NO_CHILD` wraps round to the lowest.
            let side = usize::from(next[0].0.wrapping_add(1) < next[1].0.wrapping_add(1));
            let child = graph.child(next[side]);
            graph.lists[side].push(child);
            (next[side], is_in_doubt) = (child.before, is_in_doubt | child.is_in_doubt());
        }
        let [firsts, seconds] = &graph.lists;
        graph.steps += 1 + (firsts.len() + seconds.len()) / 2;
        if is_in_doubt {
            return Verdict::Unsure;
        }
        for (&one, &other) in firsts.iter().rev().zip(seconds.iter().rev()) {
            let is_blurred =
                |child: Child, rival: Child| child.kind() == Kind::Blurred && rival.end() <= child.end();
            if one.is_written() && other.is_written() && one.inside == other.inside {
                continue;
            } else if is_blurred(one, other) || is_blurred(other, one) || one.end().max(other.end()) == 0 {
                return Verdict::Unsure;
            } else if one.end() != other.end() {
                return Verdict::least(other.end().cmp(&one.end()));
            }
        }
        Verdict::Same
    }

    /// Whether two children are the same symbol with the same label, so that they differ at most inside.
    fn are_alike(&self, [one, other]: [Child; 2]) -> bool {
        let (automaton, rules) = (&self.tables.automaton, &self.tables.rules);
        let is_same_rule = || {
            let [one, other] = [one, other].map(|child| automaton.rule(child.symbol()));
            // Inlined rules have a copy for each label, which counts as another rule.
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
        if pair.iter().any(|child| child.is_written()) {
            return Verdict::Unsure;
        }
        match pair.map(|child| self.occurrences(child, rule)) {
            [one, other] if one.end() < other.start() => Verdict::First,
            [one, other] if other.end() < one.start() => Verdict::Second,
            _ => Verdict::Unsure,
        }
    }

    /// The first and the last occurrence in `rule` of the child's symbol.
    fn occurrences(&mut self, child: Child, rule: RuleId) -> RangeInclusive<u32> {
        let rules = &self.tables.rules;
        let written = |symbol: u32| match symbol.checked_sub(rules.token_count) {
            Some(rule) => rules.token_count + rules.rule_written.at(rule),
            None => symbol,
        };
        let wanted = match child.kind() {
            Kind::Node => written(rules.symbol(self.tables.automaton.rule(child.symbol()))),
            _ => child.symbol(),
        };
        let states = (rules.rule_start.at(rule) as usize..rules.state_rule.len()).map(StateId::new);
        let (mut first, mut last) = (NONE, 0);
        for state in states.take_while(|&state| rules.rule_of(state) == rule) {
            self.graph.steps += 1 + rules.edges(state).len() / 8;
            for edge in rules.edges(state).filter(|&edge| written(rules.edge_symbol[edge]) == wanted) {
                // An empty turn of a loop comes last, wherever it is written.
                let symbol = rules.edge_symbol[edge].checked_sub(rules.token_count).map(RuleId);
                if rules.edge_target[edge] == state.0
                    && symbol.is_some_and(|rule| rules.is(rule, rule_flags::NULLABLE))
                {
                    return 0..=NONE;
                }
                for &occurrence in &rules.occurrences[rules.occurrence_lists.range(edge as u32)] {
                    (first, last) = (first.min(occurrence), last.max(occurrence));
                }
            }
        }
        first..=last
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
            return Verdict::Unsure;
        }
        for _ in 0..MAX_TWIN_FRAMES {
            self.graph.steps += 1;
            let state = self.state(first);
            let (Some(one), Some(other)) = (self.only_below(first), self.only_below(second)) else { break };
            if state != self.state(second) {
                break;
            } else if one != other {
                (first, second, above) = (one, other, state);
                continue;
            } else if !automaton.is(state, state_flags::SETTLES) {
                break;
            }
            let [one, other] = [first, second].map(|node| match node.as_real() {
                Some(frame) => self.written(frame - 1, state),
                None => self.graph.links[self.graph.nodes[node.index()].first_link as usize].children,
            });
            let verdict = match self.compare_ends(one, other) {
                // The next child of the shorter list is still open, so it ends later than any of the other's.
                Verdict::Same if !automaton.is(above, state_flags::REACHES_BELOW) => {
                    Verdict::least(self.graph.lists[0].len().cmp(&self.graph.lists[1].len()))
                }
                verdict => verdict,
            };
            self.graph.merges += usize::from(matches!(verdict, Verdict::First | Verdict::Second));
            return verdict;
        }
        Verdict::Unsure
    }

    /// The frame below `node`, if there is exactly one.
    pub fn only_below(&self, node: NodeId) -> Option<NodeId> {
        match node.as_real() {
            Some(frame) => frame.checked_sub(1).map(NodeId::real),
            None => self.graph.sole_link(node).map(|link| link.below),
        }
    }
}
