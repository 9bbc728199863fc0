//! Copies each rule for the flags that it is used with and, if it is inlined, for the skips that it inherits.
//!
//! Only the flags that a rule can come to test make a difference. A copy keeps the ids of its alternatives, so its
//! nodes are those of the rule as written.

use super::Tests;
use crate::diagram::{Accept, Diagrams, Edge, Formula, Gate, Purpose, StateId};
use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{Expr, Flags, Grammar, GuardId, Id, RuleId, Symbol};
use crate::limits;
use crate::syntax::Demand;
use std::collections::HashMap;

/// A diagram as written, its flags and its set of skips.
type Use = (RuleId, Flags, u32);

struct Copier<'a> {
    grammar: &'a Grammar,
    written: &'a Diagrams,
    tests: &'a mut Tests,
    result: Diagrams,
    /// For each diagram, the flags that can make a difference to it.
    tested: Vec<Flags>,
    copies: HashMap<Use, RuleId>,
    pending: Vec<(Use, RuleId)>,
    gates: HashMap<(Gate, Flags, u32), Gate>,
}

/// Diagrams whose gates hold tests of the text instead of guards. A rule keeps its id where all flags are off and no
/// skips are inherited, and is empty if no entry point leads to it so.
pub fn specialise(
    grammar: &Grammar,
    written: &Diagrams,
    tests: &mut Tests,
    faults: &mut Faults,
) -> Result<Diagrams, Stop> {
    let mut result = Diagrams { gates: Default::default(), ..written.clone() };
    for state in written.state_ids() {
        result.clear(state);
    }
    let (copies, pending, gates) = (HashMap::new(), Vec::new(), HashMap::new());
    let tested = tested_flags(grammar, written);
    let mut copier = Copier { grammar, written, tests, result, tested, copies, pending, gates };
    for &entry in &written.entries {
        copier.copy_for(entry, 0, 0);
    }
    let mut items = 0;
    while let Some((key, copy)) = copier.pending.pop() {
        items += copier.fill(key, copy).map_err(|fault| faults.stop(*fault))?;
        let (what, limit) = if copier.result.rules.len() - written.rules.len() > limits::RULE_COPIES {
            ("the number of rules that flags and skips multiply into", limits::RULE_COPIES)
        } else if copy != key.0 && items > limits::EDGES {
            ("the number of ways from one item to the next, multiplied by flags and skips,", limits::EDGES)
        } else {
            continue;
        };
        let rule = grammar.rule(written.written(key.0));
        let help =
            "each flag that a rule can come to test doubles it; turn a flag off where it ends, as in `x[-f]`";
        return Err(faults.stop(Fault::limit(rule.name_span, what, limit).help(help).in_rule(&rule.name)));
    }
    copier.result.trim();
    Ok(copier.result)
}

/// For each diagram, the flags that it tests, or hands down to a child that does.
fn tested_flags(grammar: &Grammar, written: &Diagrams) -> Vec<Flags> {
    let (mut of_gate, mut known) =
        (Vec::<Flags>::new(), vec![None; grammar.rules.len() + grammar.guards.len()]);
    for formula in written.gates.formulas() {
        of_gate.push(match formula {
            Formula::Guard(guard, set) => {
                flags_in(grammar, &Expr::Guard(guard), &mut known) & !(set.on | set.off)
            }
            Formula::Both(one, other) | Formula::Either(one, other) => {
                of_gate[one.0 as usize] | of_gate[other.0 as usize]
            }
            _ => 0,
        });
    }
    let (mut tested, mut users) = (vec![0; written.rules.len()], vec![Vec::new(); written.rules.len()]);
    for state in &written.states {
        let rule = state.rule.index();
        for accept in &state.accepts {
            tested[rule] |= of_gate[accept.gate.0 as usize];
        }
        for Edge { symbol, settings, gate, .. } in &state.edges {
            tested[rule] |= of_gate[gate.0 as usize];
            if let Symbol::Rule(child) = symbol {
                users[child.index()].push((rule, !(settings.on | settings.off)));
            }
        }
    }
    let mut pending: Vec<usize> = (0..tested.len()).filter(|&rule| tested[rule] != 0).collect();
    while let Some(child) = pending.pop() {
        for &(user, handed_down) in &users[child] {
            let more = tested[child] & handed_down & !tested[user];
            tested[user] |= more;
            pending.extend((more != 0).then_some(user));
        }
    }
    tested
}

/// The flags that a part of a guard tests. `known` holds those of the rules, and then of the guards, that have come up.
fn flags_in(grammar: &Grammar, expr: &Expr, known: &mut [Option<Flags>]) -> Flags {
    let (index, parts) = match *expr {
        Expr::Flag(flag) => return 1 << flag,
        Expr::Guard(guard) => {
            (grammar.rules.len() + guard as usize, vec![&grammar.guards[guard as usize].item])
        }
        Expr::Symbol(Symbol::Rule(rule), _) => (rule.index(), grammar.bodies_of(rule)),
        _ => return expr.parts().fold(0, |all, part| all | flags_in(grammar, part, known)),
    };
    let flags = known[index]
        .unwrap_or_else(|| parts.iter().fold(0, |all, part| all | flags_in(grammar, part, known)));
    *known[index].insert(flags)
}

impl Copier<'_> {
    fn copy_for(&mut self, rule: RuleId, flags: Flags, inherited: u32) -> RuleId {
        let own = self.grammar.rule(self.written.written(rule)).skips;
        let key = (rule, flags & self.tested[rule.index()], own.unwrap_or(inherited));
        *self.copies.entry(key).or_insert_with(|| {
            let is_plain = key == (rule, 0, own.unwrap_or(0));
            let copy = if is_plain { rule } else { self.result.add_rule_like(rule, Purpose::Rule) };
            self.result.rules[copy.index()].skips = key.2;
            self.pending.push((key, copy));
            copy
        })
    }

    /// Gives `copy` its states and edges, and tells how many edges it has added to the grammar.
    fn fill(&mut self, (rule, flags, skips): Use, copy: RuleId) -> Result<usize, Box<Fault>> {
        let (start, mut ids, mut added) = (self.written.start(rule).index(), Vec::new(), 0);
        let states = &self.written.states[start..];
        for state in states.iter().take_while(|state| state.rule == rule) {
            ids.push(match ids.len() {
                offset if copy == rule => StateId::new(start + offset),
                0 => self.result.start(copy),
                _ => self.result.add_state(copy, state.occurrence),
            });
        }
        for (offset, &id) in ids.iter().enumerate() {
            for &Accept { alternative, gate } in &states[offset].accepts {
                let gate = self.gate(gate, flags, skips)?;
                if gate != Gate::SHUT {
                    self.result.add_accept(id, Accept { alternative, gate });
                }
            }
            for &Edge { mut symbol, label, target, gate, settings, .. } in &states[offset].edges {
                let gate = self.gate(gate, flags, skips)?;
                if gate != Gate::SHUT {
                    if let Symbol::Rule(child) = &mut symbol {
                        *child = self.copy_for(*child, settings.applied_to(flags), skips);
                    }
                    self.result
                        .add_edge(id, Edge { gate, ..Edge::new(symbol, label, ids[target.index() - start]) });
                    added += usize::from(copy != rule);
                }
            }
        }
        Ok(added)
    }

    /// A gate as written, under these flags and skips. A long run of guards makes a deep formula, so this keeps a stack.
    fn gate(&mut self, written: Gate, flags: Flags, skips: u32) -> Result<Gate, Box<Fault>> {
        let mut pending = vec![written];
        while let Some(&gate) = pending.last() {
            let known = |gate| self.gates.get(&(gate, flags, skips)).copied();
            let result = match self.written.gates.formula(gate) {
                _ if known(gate).is_some() => {
                    pending.pop();
                    continue;
                }
                Formula::Guard(guard, settings) => self.guard(guard, settings.applied_to(flags), skips)?,
                formula @ (Formula::Both(one, other) | Formula::Either(one, other)) => {
                    match (known(one), known(other)) {
                        (Some(one), Some(other)) if matches!(formula, Formula::Both(..)) => {
                            self.result.gates.both(one, other)
                        }
                        (Some(one), Some(other)) => self.result.gates.either(one, other),
                        _ => {
                            pending.extend([one, other]);
                            continue;
                        }
                    }
                }
                _ => gate,
            };
            self.gates.insert((gate, flags, skips), result);
        }
        Ok(self.gates[&(written, flags, skips)])
    }

    fn guard(&mut self, id: GuardId, flags: Flags, skips: u32) -> Result<Gate, Box<Fault>> {
        let guard = &self.grammar.guards[id as usize];
        let test = self.tests.of_guard(self.grammar, id, flags, Some(skips));
        let presence = match test.map_err(|passed| passed.at(guard.span))? {
            constant @ (Gate::OPEN | Gate::SHUT) => constant,
            Gate(test) => self.result.gates.add(Formula::Test(test)),
        };
        Ok(if guard.demand == Demand::Present { presence } else { self.result.gates.not(presence) })
    }
}
