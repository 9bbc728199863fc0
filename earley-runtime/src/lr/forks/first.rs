//! `%prefer first` between two readings that have the same future, in the order that `forest::first` defines.
//!
//! Both are followed from the left to the first choice in which they differ. A fork does not know at which place of its
//! rule it stands, so two children are ranked only if the rule tries them in the same order at every place.

use super::children::{Child, ChildId, Kind};
use super::compare::Verdict;
use super::steps::Stepper;
use crate::base::ids::{NONE, RuleId, TokenKind};
use crate::tables::{choice_flags, state_flags};
use alloc::vec::Vec;
use core::cmp::Ordering::{Equal, Greater, Less};

/// The node whose children are compared.
#[derive(Clone, Copy)]
struct Parent {
    /// Its rule in each reading. Both are variants of one rule as written.
    rules: [u32; 2],
    flags: u32,
    /// `None` unless the node has ended.
    alternative: Option<u32>,
}

impl Stepper<'_> {
    /// Compares two lists of children with the same start, both of which lead to `state`.
    pub fn compare_in_order(&mut self, lists: [ChildId; 2], state: u32) -> Verdict {
        let automaton = &self.tables.automaton;
        if !self.can_settle || !automaton.is(state, state_flags::IS_CLEAR) {
            return None;
        }
        let rule = automaton.state_owner.at(state);
        let flags = automaton.rule_choices.get(rule as usize).copied().unwrap_or(choice_flags::IS_CLEAR);
        let base = self.graph.pairs.len();
        let later = self.open(lists, Parent { rules: [rule; 2], flags, alternative: None }, base);
        self.first_difference(base, later)
    }

    /// Compares two nodes of one rule with the same span.
    pub fn compare_nodes_in_order(&mut self, pair: [Child; 2]) -> Verdict {
        let base = self.graph.pairs.len();
        self.graph.pairs.extend(self.can_settle.then_some(pair));
        self.first_difference(base, self.can_settle.then_some(Equal))
    }

    /// Compares the pairs above `base` from the top. The verdict is `later` if they are all equal.
    fn first_difference(&mut self, base: usize, mut later: Verdict) -> Verdict {
        let automaton = &self.tables.automaton;
        while let Some(pair) = self.graph.pairs.get(base..).and_then(<[_]>::last).copied() {
            self.graph.pairs.pop();
            let pair = if pair[0].end() == pair[1].end() {
                self.unfold_rivals(pair)
            } else {
                pair.map(|it| self.unfold(it))
            };
            let rules = pair.map(|node| automaton.rule(node.symbol()).0);
            let [one, other] = pair.map(|node| automaton.reduction_alternative.at(node.symbol()));
            let flags = automaton.rule_choices.at(rules[0]) & automaton.rule_choices.at(rules[1]);
            if one != other {
                self.graph.pairs.truncate(base);
                return (flags & choice_flags::IS_FIRST != 0).then_some(one.cmp(&other));
            }
            let parent = Parent { rules, flags, alternative: Some(one) };
            match self.open(pair.map(|node| ChildId(node.inside)), parent, base) {
                Some(Equal) => {}
                verdict => later = verdict,
            }
        }
        later
    }

    /// Adds the pairs of children that may differ inside, and gives the verdict in case none does. Unless that is
    /// `Equal`, it first drops the pairs above `base`, which come later in the text.
    fn open(&mut self, lists: [ChildId; 2], parent: Parent, base: usize) -> Verdict {
        if self.gather(lists).is_none() {
            self.graph.pairs.truncate(base);
            return None;
        }
        let nth = |stepper: &Self, index| {
            stepper.graph.lists.each_ref().map(|it| it.iter().nth_back(index).copied())
        };
        let mut count = 0;
        let verdict = loop {
            match nth(self, count) {
                [None, None] => break Some(Equal),
                [Some(one), Some(other)] if self.are_same_symbol([one, other]) => {
                    let is_node = one.kind() == Kind::Node;
                    if one.is_written() || one.end() == other.end() && (is_node || one.inside == other.inside)
                    {
                        count += 1;
                        continue;
                    } else if parent.flags & choice_flags::IS_CLEAR == 0 || one.end() == other.end() {
                        break None;
                    }
                    // Two nodes that end apart differ inside. Of two tokens, the longer is tried first.
                    count += usize::from(is_node);
                    let is_first = parent.flags & choice_flags::IS_FIRST != 0;
                    break (!is_node && is_first).then(|| other.end().cmp(&one.end()));
                }
                pair => break self.compare_steps(pair, parent),
            }
        };
        let graph = &mut *self.graph;
        if verdict != Some(Equal) {
            graph.pairs.truncate(base);
        }
        // Which occurrence a child stands for may depend on those after it, and that choice comes before its own.
        if verdict == Some(Equal) || parent.flags & choice_flags::IS_CLEAR != 0 {
            let [firsts, seconds] = graph.lists.each_ref().map(|list| &list[list.len() - count..]);
            let pairs = firsts.iter().zip(seconds).map(|(&one, &other)| [one, other]);
            graph.pairs.extend(pairs.filter(|[one, other]| {
                one.kind() == Kind::Node
                    && (one.symbol(), one.inside, one.end()) != (other.symbol(), other.inside, other.end())
            }));
        }
        verdict
    }

    fn are_same_symbol(&self, [one, other]: [Child; 2]) -> bool {
        let symbol = |child: Child| match child.kind() {
            Kind::Token => (0, self.tables.rules.base(TokenKind(child.symbol())).0),
            Kind::Node => (
                1,
                self.tables.names.alternative_rule.at(self
                    .tables
                    .automaton
                    .reduction_alternative
                    .at(child.symbol())),
            ),
            Kind::Written | Kind::Blurred => (2, child.inside),
        };
        (symbol(one), one.label()) == (symbol(other), other.label())
    }

    /// Which of two different children the parent tries first. `None` stands for its end.
    fn compare_steps(&mut self, pair: [Option<Child>; 2], parent: Parent) -> Verdict {
        const NEEDED: u32 = choice_flags::IS_FIRST | choice_flags::IS_CLEAR;
        let is_known =
            |child: &Option<Child>| child.map_or(parent.alternative.is_some(), |it| !it.is_written());
        if parent.flags & NEEDED != NEEDED || !pair.iter().all(is_known) {
            return None;
        }
        let (rules, mut occurrences) = (&self.tables.rules, [Vec::new(), Vec::new()]);
        for (side, child) in pair.into_iter().enumerate().filter_map(|(side, child)| Some((side, child?))) {
            let add = |_, edge: usize| occurrences[side].extend_from_slice(rules.occurrences_of(edge as u32));
            self.for_each_edge_on(child, RuleId(parent.rules[side]), add);
        }
        let mut verdict = None;
        for place in rules.places(RuleId(parent.rules[0])) {
            let steps = rules.step_lists.range(place as u32);
            self.graph.steps += steps.len() / 8;
            let [one, other] = [0, 1].map(|side| {
                let mut own = steps.clone().filter(|&step| match rules.step_occurrence[step] {
                    NONE => pair[side].is_none() && Some(rules.step_target[step]) == parent.alternative,
                    occurrence => occurrences[side].contains(&occurrence),
                });
                own.next().map(|first| first..=own.next_back().unwrap_or(first))
            });
            let order = match one.zip(other) {
                None => continue,
                Some((one, other)) if one.end() < other.start() => Less,
                Some((one, other)) if other.end() < one.start() => Greater,
                Some(_) => return None,
            };
            if *verdict.get_or_insert(order) != order {
                return None;
            }
        }
        verdict
    }
}
