//! Plans the code that comes after each rule: the GOTO table, by rule.
//!
//! After an operand, the automaton goes to a state that only asks whether an operator follows. There is such a state
//! for each level of precedence in each context. Their tests are made here instead, and all levels share what remains.

use super::plan::Actions;
use crate::emit::grouped;
use crate::grammar::{RuleId, TokenKind};
use crate::sets::distinct;
use earley_runtime::__private::{Action, Tables};
use std::collections::BTreeMap;

/// Pops frames, and enters a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Jump {
    pub pops: u32,
    pub target: u32,
}

impl Jump {
    pub fn of(step: Action) -> Self {
        Self { pops: step.pops(), target: step.operand() }
    }
}

/// For each state in which a rule can start, its origin, where to go after the rule.
pub(super) struct Switch {
    /// The first rule that uses it.
    pub rule: RuleId,
    pub jumps: BTreeMap<u32, Jump>,
}

/// A jump, and the tokens before which it is taken.
type Test = (Jump, Vec<TokenKind>);

pub(super) struct Goto {
    /// The jumps that depend on the next token: each with the origins that take it.
    pub tests: Vec<(Test, Vec<u32>)>,
    /// Which switch decides otherwise.
    pub switch: usize,
}

#[derive(Default)]
pub(super) struct Gotos {
    pub of_rule: BTreeMap<RuleId, Goto>,
    pub switches: Vec<Switch>,
}

impl Gotos {
    /// `actions` has those of each state.
    pub fn new(tables: &Tables, actions: &[Actions]) -> Self {
        let (automaton, mut gotos) = (&tables.automaton, Self::default());
        // States that predict nothing, which are most, share one row of the table. So each row is read once.
        let origins_by_row = grouped(automaton.state_gotos.iter().copied().zip(0..));
        for rule in distinct(automaton.reduction_rule.to_vec()).into_iter().map(RuleId) {
            let (mut tests, mut jumps) = (Vec::new(), BTreeMap::new());
            for (_, origins) in &origins_by_row {
                let step = automaton.goto(origins[0], rule);
                if step.operation() == Action::STEP {
                    let (tested, otherwise) =
                        past_narrowing(tables, rule, step, &actions[step.operand() as usize]);
                    tests.extend(tested.iter().flat_map(|test| origins.iter().map(|&it| (test.clone(), it))));
                    jumps.extend(origins.iter().map(|&origin| (origin, otherwise)));
                }
            }
            let switch = gotos.switch(tables, rule, jumps);
            gotos.of_rule.insert(rule, Goto { tests: grouped(tests), switch });
        }
        gotos
    }

    /// The states that the switches go to, whatever the next token is.
    pub fn plain_targets(&self) -> impl Iterator<Item = u32> {
        self.switches.iter().flat_map(|switch| switch.jumps.values()).map(|jump| jump.target)
    }

    /// The states that the tests go to, which are known to take the next token.
    pub fn tested_targets(&self) -> impl Iterator<Item = u32> {
        self.of_rule.values().flat_map(|goto| &goto.tests).map(|((jump, _), _)| jump.target)
    }

    /// The precedence variants of one rule share a switch, as long as they agree on each origin.
    fn switch(&mut self, tables: &Tables, rule: RuleId, jumps: BTreeMap<u32, Jump>) -> usize {
        let agrees = |switch: &Switch| {
            tables.rules.rule_written.at(switch.rule) == tables.rules.rule_written.at(rule)
                && jumps
                    .iter()
                    .all(|(origin, jump)| switch.jumps.get(origin).is_none_or(|other| other == jump))
        };
        let index = self.switches.iter().position(agrees).unwrap_or_else(|| {
            self.switches.push(Switch { rule, jumps: BTreeMap::new() });
            self.switches.len() - 1
        });
        self.switches[index].jumps.extend(jumps);
        index
    }
}

/// The jumps after `rule` that depend on the next token, and the one for any other token. They pass the target of
/// `step` if all its `actions` only narrow its items.
fn past_narrowing(tables: &Tables, rule: RuleId, step: Action, actions: &Actions) -> (Vec<Test>, Jump) {
    let (Tables { automaton, rules, .. }, first) = (tables, Jump::of(step));
    let past = |(action, tokens): &(Action, Vec<TokenKind>)| {
        let jump = Jump { pops: first.pops + action.pops(), target: action.operand() };
        (action.operation() == Action::NARROW).then(|| (jump, tokens.clone()))
    };
    let mut tests: Vec<Test> = actions.iter().map(past).collect::<Option<_>>().unwrap_or_default();
    // Left recursion is what gets tested, since the way out of it is the same for all levels.
    let usual = (0..tests.len()).max_by_key(|&index| {
        let (jump, tokens) = &tests[index];
        let owner = rules.state_rule.at(automaton.items[automaton.item_lists.range(jump.target).start]);
        (jump.pops, rules.rule_written.at(owner) != rules.rule_written.at(rule), tokens.len())
    });
    let otherwise = usual.map_or(first, |index| tests.remove(index).0);
    (tests, otherwise)
}
