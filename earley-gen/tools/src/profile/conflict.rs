//! Turns a conflict of the automaton back into the rules and alternatives as written.

use earley_runtime::__private::{Action, AlternativeId, Lexeme, RuleId, StateId, Tables, bits, rule_flags};
use earley_runtime::TokenKind;
use indexmap::IndexSet;
use itertools::Itertools;

/// The ways that the parser could go, in the order of the automaton's actions. Many states may share them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Conflict {
    pub rule: RuleId,
    pub ways: Vec<Way>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Way {
    /// Takes the token, in these alternatives or in a child of theirs.
    Take(Vec<AlternativeId>),
    /// Ends a rule. Between two levels of precedence there is no alternative.
    End(RuleId, Option<AlternativeId>),
    /// Makes a node without children.
    Empty(RuleId, Option<AlternativeId>),
    /// Gives the last child the label that it has in these alternatives.
    Label(Vec<AlternativeId>),
    /// Goes on with a repetition in these alternatives, and so settles where it has started.
    Stay(Vec<AlternativeId>),
    EndOfText,
    /// Without a scanner: reads this token.
    Read(TokenKind),
}

impl Conflict {
    /// The choice that `state` has before the tokens `found`, if any.
    pub fn new(tables: &Tables, state: u32, found: &[Lexeme]) -> Option<Self> {
        let automaton = &tables.automaton;
        let ways: Vec<Way> = match found {
            [only] => {
                let action = Some(automaton.action(state, only.token));
                let conflict = action.filter(|it| it.operation() == Action::CONFLICT)?;
                let narrowing = automaton.rivals(conflict).filter(|it| it.operation() == Action::NARROW);
                let labels_agree = narrowing.map(|it| automaton.state_label.at(it.operand())).all_equal();
                let way = |action| match Way::new(tables, state, only.token, action) {
                    Way::Label(alternatives) if labels_agree => Way::Stay(alternatives),
                    way => way,
                };
                automaton.rivals(conflict).map(way).collect()
            }
            _ => found.iter().map(|it| tables.rules.base(it.token)).sorted().dedup().map(Way::Read).collect(),
        };
        let rule = ways.iter().find_map(Way::ended_rule).unwrap_or_else(|| rule_of_state(tables, state));
        Some(Self { rule, ways })
    }
}

impl Way {
    fn new(tables: &Tables, state: u32, token: TokenKind, action: Action) -> Self {
        let (Tables { rules, automaton, .. }, operand) = (tables, action.operand());
        let ended = || {
            let (rule, alternative) = (automaton.rule(operand), automaton.reduction_alternative.at(operand));
            let alternative = (!rules.is(rule, rule_flags::SELECTOR)).then_some(AlternativeId(alternative));
            (RuleId(rules.rule_written.at(rule)), alternative)
        };
        match action.operation() {
            Action::STEP => Self::Take(takers(tables, state, token)),
            Action::REDUCE => Self::End(ended().0, ended().1),
            Action::EMPTY => Self::Empty(ended().0, ended().1),
            Action::NARROW => Self::Label(alternatives(tables, items(tables, operand))),
            _ => Self::EndOfText,
        }
    }

    pub fn ended_rule(&self) -> Option<RuleId> {
        if let Self::End(rule, _) | Self::Empty(rule, _) = self { Some(*rule) } else { None }
    }

    pub fn alternatives(&self) -> &[AlternativeId] {
        match self {
            Self::Take(alternatives) | Self::Label(alternatives) | Self::Stay(alternatives) => alternatives,
            Self::End(_, alternative) | Self::Empty(_, alternative) => alternative.as_slice(),
            Self::EndOfText | Self::Read(_) => &[],
        }
    }
}

/// The alternatives in which `state` takes `token`. At the start of the text none has begun, so they are those of the
/// rules below.
fn takers(tables: &Tables, state: u32, token: TokenKind) -> Vec<AlternativeId> {
    let rules = &tables.rules;
    let child = |edge: usize| rules.edge_symbol[edge].checked_sub(rules.token_count);
    let leads_to_token = |&edge: &usize| match child(edge) {
        Some(rule) => rules.set_has(rules.rule_first.at(rule), token),
        None => rules.edge_symbol[edge] == rules.base(token).0,
    };
    let edges_of = |item: StateId| rules.edges(item).filter(leads_to_token);
    let target = |edge: usize| StateId(rules.edge_target[edge]);
    let mut edges: IndexSet<usize> = items(tables, state).flat_map(edges_of).collect();
    let own = alternatives(tables, edges.iter().copied().map(target));
    if !own.is_empty() {
        return own;
    }
    let mut next = 0;
    while let Some(&edge) = edges.get_index(next) {
        edges.extend(child(edge).into_iter().flat_map(|rule| edges_of(StateId(rules.rule_start.at(rule)))));
        next += 1;
    }
    alternatives(tables, edges.into_iter().filter(|&edge| child(edge).is_none()).map(target))
}

/// How many different tokens can come after `token`, if a conflict in `state` takes it.
pub(super) fn sequels(Tables { rules, automaton, .. }: &Tables, state: u32, token: TokenKind) -> usize {
    let conflict = Some(automaton.action(state, token)).filter(|it| it.operation() == Action::CONFLICT);
    let step = conflict.and_then(|it| automaton.rivals(it).find(|rival| rival.operation() == Action::STEP));
    let allowed = step.map_or(&[][..], |step| rules.token_set(automaton.state_allowed.at(step.operand())));
    bits::members(allowed).take_while(|&token| token < rules.token_count).count()
}

/// The rule as written that a state of the automaton is in, or the first of them.
pub(super) fn rule_of_state(tables: &Tables, state: u32) -> RuleId {
    items(tables, state).next().map_or(RuleId(0), |item| rule_of_item(tables, item))
}

pub(super) fn rule_of_item(tables: &Tables, item: StateId) -> RuleId {
    RuleId(tables.rules.rule_written.at(tables.rules.state_rule.at(item)))
}

fn items(Tables { automaton, .. }: &Tables, state: u32) -> impl Iterator<Item = StateId> {
    automaton.items[automaton.item_lists.range(state)].iter().copied().map(StateId)
}

/// The alternatives that can end after these states of the diagrams. Entry points and selectors have none as written.
fn alternatives(Tables { rules, .. }: &Tables, states: impl Iterator<Item = StateId>) -> Vec<AlternativeId> {
    let is_written = |&state: &StateId| {
        let rule = RuleId(rules.state_rule.at(state));
        !rules.is(rule, rule_flags::SELECTOR) && !rules.entry_state.contains(&rules.rule_start.at(rule))
    };
    let (mut reached, mut next) = (states.filter(is_written).collect::<IndexSet<_>>(), 0);
    while let Some(&state) = reached.get_index(next) {
        reached.extend(rules.edges(state).map(|edge| StateId(rules.edge_target[edge])));
        next += 1;
    }
    reached.into_iter().flat_map(|state| rules.accepted(state)).sorted().dedup().collect()
}
