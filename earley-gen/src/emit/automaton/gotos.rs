//! Plans the code that comes after each rule: the GOTO table, by rule.
//!
//! After an operand, the automaton goes to a state that only asks whether an operator follows. There is such a state
//! for each level of precedence in each context. Their tests are made here instead, and all levels share what remains.

use super::plan::{Move, Moves};
use crate::emit::grouped;
use crate::grammar::{RuleId, TokenKind};
use crate::sets::distinct;
use earley_runtime::__private::{Action, Tables};

/// Pops frames, and enters a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// Sorted by the origin.
    pub jumps: Vec<(u32, Jump)>,
}

/// A jump, and the tokens before which it is taken.
type Test = (Jump, Vec<TokenKind>);

pub(super) struct Goto {
    pub rule: RuleId,
    /// The jumps that depend on the next token: each with the origins that take it.
    pub tests: Vec<(Test, Vec<u32>)>,
    /// The tokens of all those tests.
    pub tested: Vec<TokenKind>,
    /// Which switch decides otherwise.
    pub switch: usize,
}

#[derive(Default)]
pub(super) struct Gotos {
    /// Sorted by the rule.
    pub of_rules: Vec<Goto>,
    pub switches: Vec<Switch>,
}

impl Gotos {
    /// `moves` has those of each state.
    pub fn new(tables: &Tables, moves: &[Moves]) -> Self {
        let (automaton, mut gotos) = (&tables.automaton, Self::default());
        // States that predict nothing, which are most, share one row of the table. So each row is read once.
        let origins_by_row = grouped(automaton.state_gotos.iter().copied().zip(0..).collect());
        for rule in distinct(automaton.reduction_rule.to_vec()).into_iter().map(RuleId) {
            let (mut tests, mut tested, mut jumps) = (Vec::new(), Vec::new(), Vec::new());
            for (_, origins) in &origins_by_row {
                let step = automaton.goto(origins[0], rule);
                if step.operation() == Action::STEP {
                    let (own_tests, otherwise) =
                        past_narrowing(tables, rule, step, &moves[step.operand() as usize]);
                    for test in own_tests {
                        tested.extend_from_slice(&test.1);
                        origins.iter().for_each(|&origin| tests.push((test.clone(), origin)));
                    }
                    origins.iter().for_each(|&origin| jumps.push((origin, otherwise)));
                }
            }
            let switch = gotos.switch(tables, rule, jumps);
            gotos.of_rules.push(Goto { rule, tests: grouped(tests), tested: distinct(tested), switch });
        }
        gotos
    }

    /// The precedence variants of one rule share a switch, as long as they agree on each origin.
    fn switch(&mut self, tables: &Tables, rule: RuleId, mut jumps: Vec<(u32, Jump)>) -> usize {
        let agrees = |switch: &Switch| {
            tables.rules.rule_written.at(switch.rule) == tables.rules.rule_written.at(rule)
                && jumps.iter().all(|(origin, jump)| {
                    let known = switch.jumps.binary_search_by_key(origin, |it| it.0).ok();
                    known.is_none_or(|at| switch.jumps[at].1 == *jump)
                })
        };
        let index = self.switches.iter().position(agrees).unwrap_or_else(|| {
            self.switches.push(Switch { rule, jumps: Vec::new() });
            self.switches.len() - 1
        });
        jumps.append(&mut self.switches[index].jumps);
        self.switches[index].jumps = distinct(jumps);
        index
    }
}

/// The jumps after `rule` that depend on the next token, and the one for any other token. They pass the target of
/// `step` if all its `moves` only narrow its items.
fn past_narrowing(tables: &Tables, rule: RuleId, step: Action, moves: &Moves) -> (Vec<Test>, Jump) {
    let (Tables { automaton, rules, .. }, first) = (tables, Jump::of(step));
    let mut tests: Vec<Test> = Vec::new();
    for (step, tokens) in moves {
        let Move::Narrow(action) = step else { return (Vec::new(), first) };
        tests.push((Jump { pops: first.pops + action.pops(), target: action.operand() }, tokens.clone()));
    }
    // Left recursion is what gets tested, since the way out of it is the same for all levels.
    let usual = (0..tests.len()).max_by_key(|&index| {
        let (jump, tokens) = &tests[index];
        let owner = rules.state_rule.at(automaton.items[automaton.item_lists.range(jump.target).start]);
        (jump.pops, rules.rule_written.at(owner) != rules.rule_written.at(rule), tokens.len())
    });
    let otherwise = usual.map_or(first, |index| tests.remove(index).0);
    (tests, otherwise)
}
