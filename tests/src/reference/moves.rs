//! Which child can come next in an alternative, and in which role.

use super::chart::Terminal;
use super::gates::Gates;
use super::guards::Check;
use super::roles::{Position, Role, Scope, through_wholes, whole};
use super::symbols::{self, Symbols, Written, position_in};
use crate::model::{Associativity, Atom, GENERAL, Grammar, Item, Label, Look};

/// The entry point's role is the first.
pub struct Roles {
    pub roles: Vec<Role>,
    /// For each role, its rule's alternatives.
    pub machines: Vec<Vec<Machine>>,
    /// All that occur, the end of the text first.
    pub terminals: Vec<Terminal>,
    pub checks: Vec<Check>,
}

pub struct Machine {
    pub alternative: usize,
    /// From each state. The start is state 0, and each other one follows a symbol of the alternative.
    pub moves: Vec<Vec<Move>>,
    /// From each state.
    pub gates: Vec<Gates>,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub symbol: Symbol,
    pub label: Option<Label>,
    /// Counts the alternative's symbols from 1, in the order in which they are written.
    pub occurrence: usize,
    /// The state before the child.
    pub from: usize,
    /// The state after the child.
    pub state: usize,
    pub is_last: bool,
    /// Whether the node must hold a token before this child, or must not.
    pub follows_token: Option<bool>,
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Token(Terminal),
    Role(usize),
}

/// What a state knows of the children so far.
#[derive(Clone, PartialEq)]
struct Past {
    occurrence: usize,
    /// All the occurrences that the last child could stand for.
    possible: Vec<usize>,
    /// The rule of all the children, if they have the same.
    run_of: Option<usize>,
}

impl Roles {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut root, skips) = (Role::free(0), grammar.skips_of(&grammar.rules[0], GENERAL));
        root.scope = Scope { flags: 0, skips, skips_before: skips };
        let terminals = vec![Terminal { token: None, skips }];
        let mut all = Self { roles: vec![root], machines: Vec::new(), terminals, checks: Vec::new() };
        let productive = productive(grammar);
        let infixes: Vec<_> =
            (0..grammar.rules.len()).map(|rule| infixes(grammar, rule, &productive)).collect();
        while let Some(role) = all.roles.get(all.machines.len()).cloned() {
            let alternatives = &grammar.rules[role.rule].alternatives;
            let machine = |index| all.machine(grammar, &role, index, (&productive, &infixes));
            let machines =
                (0..alternatives.len()).filter(|&it| is_new(grammar, role.rule, it)).map(machine).collect();
            all.machines.push(machines);
        }
        all
    }

    fn machine(
        &mut self,
        grammar: &Grammar,
        role: &Role,
        index: usize,
        (productive, infixes): (&[bool], &[Vec<usize>]),
    ) -> Machine {
        let alternative = &grammar.rules[role.rule].alternatives[index];
        let symbols = Symbols::new(&alternative.items, role.label, productive);
        let check = |look: &Look, flags| {
            position_in(&mut self.checks, Check { look: look.clone(), flags, skips: role.scope.skips })
        };
        let (gates, flags) = symbols::gates(&alternative.items, role.scope.flags, check);
        let (mut states, mut moves) =
            (vec![Past { occurrence: 0, possible: vec![0], run_of: None }], Vec::new());
        let has_list = (1..symbols.next.len()).any(|it| symbols.is_listed(it));
        while let Some(past) = states.get(moves.len()).cloned() {
            let mut own = Vec::new();
            for &occurrence in &symbols.next[past.occurrence] {
                let (Written { atom, label, .. }, is_first) =
                    (&symbols.written[occurrence - 1], past.occurrence == 0);
                let is_alike = |other: &usize| {
                    (symbols.atom(*other), symbols.written[other - 1].label) == (*atom, *label)
                };
                let possible = (1..symbols.next.len()).filter(is_alike);
                let possible: Vec<usize> = possible
                    .filter(|it| {
                        has_list && past.possible.iter().any(|&from| symbols.next[from].contains(it))
                    })
                    .collect();
                let rule = symbols.rule(occurrence);
                let run_of =
                    rule.filter(|&rule| !infixes[rule].is_empty() && (is_first || past.run_of == Some(rule)));
                let operators = symbols.next[0].iter().filter(|&&first| symbols.atom(first) == *atom);
                let operators: Vec<&Atom> =
                    operators.flat_map(|&first| &symbols.next[first]).map(|&it| symbols.atom(it)).collect();
                let at = Position {
                    is_first,
                    is_last: false,
                    is_whole: whole(&alternative.items).is_some(),
                    is_listed: possible.iter().any(|&it| symbols.is_listed(it)),
                    precedes_operator: possible
                        .iter()
                        .flat_map(|&it| &symbols.next[it])
                        .all(|&it| operators.contains(&symbols.atom(it))),
                    follows_operands: run_of.is_some(),
                    prefix_of: symbols.prefix_of(occurrence).filter(|_| is_first),
                };
                let state = position_in(&mut states, Past { occurrence, possible, run_of });
                let places =
                    [false, true].into_iter().filter(|&is_last| !is_last || symbols.can_end[occurrence]);
                for (is_last, (follows_token, skips_before)) in
                    places.flat_map(|is_last| role.scope.gaps().into_iter().map(move |gap| (is_last, gap)))
                {
                    let barred = role.barred(grammar, alternative.level, at, infixes);
                    let symbol = match **atom {
                        Atom::Token(token) => (!barred.contains(&token)).then(|| {
                            let terminal = Terminal { token: Some(token), skips: skips_before };
                            position_in(&mut self.terminals, terminal);
                            Symbol::Token(terminal)
                        }),
                        Atom::Rule(rule) => {
                            let at = Position { is_last, ..at };
                            role.of_child(grammar, alternative.level, rule, at, barred).map(|mut child| {
                                child.label = label.filter(|_| grammar.rules[rule].is_inlined());
                                let skips = grammar.skips_of(&grammar.rules[rule], role.scope.skips);
                                child.scope = Scope { flags: flags[occurrence - 1], skips, skips_before };
                                Symbol::Role(position_in(&mut self.roles, child))
                            })
                        }
                        _ => unreachable!("only tokens and rules are symbols"),
                    };
                    own.extend(symbol.map(|symbol| Move {
                        symbol,
                        label: *label,
                        occurrence,
                        from: moves.len(),
                        state,
                        is_last,
                        follows_token,
                    }));
                }
            }
            moves.push(own);
        }
        let gates = states.iter().map(|past| gates[past.occurrence].clone()).collect();
        Machine { alternative: index, moves, gates }
    }
}

/// Whether no earlier alternative is the same.
fn is_new(grammar: &Grammar, rule: usize, index: usize) -> bool {
    let text = |index: usize| {
        let alternative = &grammar.rules[rule].alternatives[index];
        (&alternative.items, alternative.name)
    };
    (0..index).all(|earlier| text(earlier) != text(index))
}

/// For each rule, whether it derives a text, precedence aside.
fn productive(grammar: &Grammar) -> Vec<bool> {
    let mut known = vec![false; grammar.rules.len()];
    for _ in &grammar.rules {
        let derives = |items: &[Item]| {
            Some(Symbols::new(items, None, &known)).is_some_and(|it| it.can_end[0] || !it.next[0].is_empty())
        };
        known =
            grammar.rules.iter().map(|rule| rule.alternatives.iter().any(|it| derives(&it.items))).collect();
    }
    known
}

/// Each `T` of an `e T e` in the rule `own` or its helpers.
fn infixes(grammar: &Grammar, own: usize, productive: &[bool]) -> Vec<usize> {
    let alternatives = |rule: usize| {
        let all = grammar.rules[rule].alternatives.iter().enumerate();
        all.filter(move |&(index, _)| is_new(grammar, rule, index)).map(|(_, it)| it)
    };
    let wholes = alternatives(own).filter(|it| it.level > 0).filter_map(|it| whole(&it.items)).flatten();
    let helpers = through_wholes(grammar, wholes.collect(), |rule| rule != own);
    let rules = (0..grammar.rules.len()).filter(|&rule| rule == own || helpers.contains(&&Atom::Rule(rule)));
    let mut operators = Vec::new();
    for symbols in rules.flat_map(alternatives).map(|it| Symbols::new(&it.items, None, productive)) {
        let is_last = |&it: &usize| symbols.rule(it) == Some(own) && symbols.can_end[it];
        let seconds = symbols.next[0]
            .iter()
            .filter(|&&it| symbols.rule(it) == Some(own))
            .flat_map(|&it| &symbols.next[it]);
        operators
            .extend(seconds.filter(|&&it| symbols.next[it].iter().any(is_last)).map(|&it| symbols.atom(it)));
    }
    let has_levels = |rule: usize| grammar.rules[rule].levels != [Associativity::Unstated];
    let atoms = through_wholes(grammar, operators, |rule| !has_levels(rule));
    (0..grammar.tokens.len())
        .filter(|&token| has_levels(own) && atoms.contains(&&Atom::Token(token)))
        .collect()
}
