//! `%prefer first` between two readings that have the same future, in the order that `forest::first` defines.
//!
//! Both are followed from the left to the first choice in which they differ. A fork does not know at which place of its
//! rule it stands, so two children are ranked only if the rule tries them in the same order at every place.

use super::children::{Child, ChildId, Kind, NO_CHILD};
use super::compare::Verdict;
use super::steps::Stepper;
use crate::base::ids::{NONE, RuleId, TokenKind};
use crate::tables::{choice_flags, rule_flags, state_flags};
use alloc::{vec, vec::Vec};
use core::cmp::Ordering::{Equal, Greater, Less};

/// The node whose children are compared.
#[derive(Clone, Copy)]
struct Parent {
    /// Its rule in each reading. Both are variants of one rule as written.
    rules: [u32; 2],
    flags: u32,
    /// `None` unless the node has ended.
    alternative: Option<u32>,
    /// Whether it is a turn, whose operand is compared apart from it.
    is_turn: bool,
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
        let later =
            self.open(lists, Parent { rules: [rule; 2], flags, alternative: None, is_turn: false }, base);
        self.first_difference(base, later)
    }

    /// Compares two nodes of one rule with the same span.
    pub fn compare_nodes_in_order(&mut self, pair: [Child; 2]) -> Verdict {
        if !self.can_settle {
            return None;
        }
        let base = self.graph.pairs.len();
        self.graph.pairs.push(pair);
        self.first_difference(base, Some(Equal))
    }

    /// Compares the pairs above `base` from the top. The verdict is `later` if they are all equal.
    fn first_difference(&mut self, base: usize, mut later: Verdict) -> Verdict {
        while self.graph.pairs.len() > base
            && let Some([one, other]) = self.graph.pairs.pop()
        {
            let pair = match one.end() == other.end() {
                true => self.unfold_rivals([one, other]),
                false => [self.unfold(one), self.unfold(other)],
            };
            let verdict = match self.is_turn(pair[0]) || self.is_turn(pair[1]) {
                true => self.open_loops(pair, base),
                false => self.open_nodes(pair, false, base),
            };
            if verdict != Some(Equal) {
                later = verdict;
            }
        }
        later
    }

    /// As [`open`](Self::open), for two nodes that have ended.
    fn open_nodes(&mut self, pair: [Child; 2], is_turn: bool, base: usize) -> Verdict {
        let automaton = &self.tables.automaton;
        let rules = [self.rule(pair[0]).0, self.rule(pair[1]).0];
        let (one, other) = (self.alternative(pair[0]), self.alternative(pair[1]));
        let flags = automaton.rule_choices.at(rules[0]) & automaton.rule_choices.at(rules[1]);
        if one != other {
            self.graph.pairs.truncate(base);
            return (flags & choice_flags::IS_FIRST != 0).then_some(one.cmp(&other));
        }
        let parent = Parent { rules, flags, alternative: Some(one), is_turn };
        self.open([ChildId(pair[0].inside), ChildId(pair[1].inside)], parent, base)
    }

    /// The same where the rule's left recursion is a loop: the innermost nodes decide, then each pair of turns, and then
    /// the reading with another turn wins.
    fn open_loops(&mut self, mut pair: [Child; 2], base: usize) -> Verdict {
        let mut turns = [Vec::new(), Vec::new()];
        while !are_one_node(pair) {
            let operands = [self.operand(pair[0]), self.operand(pair[1])];
            let side = match operands {
                [Some(_), Some(_)] => usize::from(pair[0].end() < pair[1].end()),
                [None, None] => break,
                [_, other] => usize::from(other.is_some()),
            };
            let operand = operands[side].expect("that side has one");
            turns[side].push(core::mem::replace(&mut pair[side], self.unfold(operand)));
        }
        // Turns whose operand is in the tree are at the same depth, but any other node is not known to be.
        let is_shared = are_one_node(pair);
        let is_in_doubt =
            turns.iter().any(|side| side.iter().any(|&it| self.children(it).any(Child::is_in_doubt)));
        if is_in_doubt || !is_shared && self.is_turn(pair[0]) != self.is_turn(pair[1]) {
            self.graph.pairs.truncate(base);
            return None;
        }
        // The pairs to compare, from the innermost. Nodes that end apart differ inside, so nothing after them counts.
        let by_count = turns[1].len().cmp(&turns[0].len());
        let mut steps = if is_shared { Vec::new() } else { vec![(pair, false)] };
        while pair[0].end() == pair[1].end()
            && let (Some(one), Some(other)) = (turns[0].pop(), turns[1].pop())
        {
            pair = [one, other];
            steps.push((pair, true));
        }
        let mut verdict = (pair[0].end() == pair[1].end()).then_some(by_count);
        if verdict != Some(Equal) {
            self.graph.pairs.truncate(base);
        }
        while let Some((pair, is_turn)) = steps.pop() {
            match self.open_nodes(pair, is_turn, base) {
                Some(Equal) => {}
                earlier => verdict = earlier,
            }
        }
        verdict
    }

    fn is_turn(&self, node: Child) -> bool {
        self.tables.rules.is_turn(self.alternative(node))
    }

    /// The children of an unfolded node, from the last.
    fn children(&self, node: Child) -> impl Iterator<Item = Child> {
        let child = |id: ChildId| (id != NO_CHILD).then(|| self.graph.child(id));
        core::iter::successors(child(ChildId(node.inside)), move |later| child(later.before))
    }

    /// The node that a turn wraps, unless that is in the tree already.
    fn operand(&mut self, node: Child) -> Option<Child> {
        self.graph.steps += 1;
        self.is_turn(node).then(|| self.children(node).last())?.filter(|first| first.kind() == Kind::Node)
    }

    /// Whether `child` may be the operand of a turn that is still open. More turns would then be no reason for it to win.
    fn may_be_open_operand(&self, child: Child, parent: Parent) -> bool {
        let (rules, rule) = (&self.tables.rules, self.rule(child));
        let is_own = |parent| parent == NONE || rules.rule_written.at(parent) == rules.rule_written.at(rule);
        parent.alternative.is_none()
            && child.before == NO_CHILD
            && rules.is(rule, rule_flags::LOOPS)
            && is_own(parent.rules[0])
    }

    /// Adds the pairs of children that may differ inside, and gives the verdict in case none does. Unless that is
    /// `Equal`, it first drops the pairs above `base`, which come later in the text.
    fn open(&mut self, lists: [ChildId; 2], parent: Parent, base: usize) -> Verdict {
        if self.gather(lists).is_none() {
            self.graph.pairs.truncate(base);
            return None;
        }
        for list in self.graph.lists.iter_mut().filter(|_| parent.is_turn) {
            list.pop_if(|first| first.before == NO_CHILD);
        }
        let nth = |list: &[Child], index: usize| list.iter().nth_back(index).copied();
        let mut count = 0;
        let verdict = loop {
            match [nth(&self.graph.lists[0], count), nth(&self.graph.lists[1], count)] {
                [None, None] => break Some(Equal),
                [Some(one), Some(other)] if self.are_same_symbol([one, other]) => {
                    let is_node = one.kind() == Kind::Node;
                    if one.is_written() || one.end() == other.end() && (is_node || one.inside == other.inside)
                    {
                        count += 1;
                        continue;
                    } else if parent.flags & choice_flags::IS_CLEAR == 0
                        || one.end() == other.end()
                        || is_node && self.may_be_open_operand(one, parent)
                    {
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
            let [firsts, seconds] = &graph.lists;
            for left in (1..=count).rev() {
                let pair = [firsts[firsts.len() - left], seconds[seconds.len() - left]];
                if pair[0].kind() == Kind::Node && !are_one_node(pair) {
                    graph.pairs.push(pair);
                }
            }
        }
        verdict
    }

    fn are_same_symbol(&self, [one, other]: [Child; 2]) -> bool {
        let symbol = |child: Child| match child.kind() {
            Kind::Token => (0, self.tables.rules.base(TokenKind(child.symbol())).0),
            Kind::Node => (1, self.tables.names.alternative_rule.at(self.alternative(child))),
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
        for side in 0..2 {
            let Some(child) = pair[side] else { continue };
            let add = |_, edge: usize| occurrences[side].extend_from_slice(rules.occurrences_of(edge as u32));
            self.for_each_edge_on(child, RuleId(parent.rules[side]), add);
        }
        let mut verdict = None;
        for place in rules.places(RuleId(parent.rules[0])) {
            let steps = rules.step_lists.range(place as u32);
            self.graph.steps += steps.len() / 8;
            let tried = |side: usize| {
                let mut own = steps.clone().filter(|&step| match rules.step_occurrence[step] {
                    NONE => pair[side].is_none() && Some(rules.step_target[step]) == parent.alternative,
                    occurrence => occurrences[side].contains(&occurrence),
                });
                own.next().map(|first| first..=own.next_back().unwrap_or(first))
            };
            let order = match tried(0).zip(tried(1)) {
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

fn are_one_node([one, other]: [Child; 2]) -> bool {
    (one.symbol(), one.inside, one.end()) == (other.symbol(), other.inside, other.end())
}
