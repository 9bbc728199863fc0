//! Checks what guards look for, and finds the rules and tokens that only guards use.

use super::{Expr, Grammar, GuardId, Id, RuleId, Symbol};
use crate::fault::{Fault, Faults, Stop};
use crate::{graph, limits};

const NOT_INLINED: &str = "which is not inlined";
const NEEDS_TEXT: &str =
    "a token's guard looks at characters, not at flags or at `%layout` and `%extern` tokens";
const WHAT_A_GUARD_HOLDS: &str =
    "a guard holds tokens, conditions, flags and guards, in choices, sequences and inlined rules";

/// What guards lead to, as a graph. Its nodes are the rules, and then the guards.
struct Uses<'g> {
    grammar: &'g Grammar,
    successors: Vec<Vec<u32>>,
}

pub(super) fn check(grammar: &mut Grammar, faults: &mut Faults) -> Result<(), Stop> {
    let mut outcome = Ok(());
    if !grammar.guards.is_empty() {
        let uses = Uses::new(grammar);
        outcome = uses.check(faults);
        let all: Vec<GuardId> = (0..grammar.guards.len() as u32).collect();
        let mut reads_text = grammar.tokens.iter().any(|token| !token.guards.is_empty());
        let is_guarded = uses.visit_from(&all, &mut |expr| {
            reads_text |= matches!(expr, Expr::Symbol(Symbol::Token(_), _) | Expr::Condition(_))
        });
        grammar.guards_read_text = reads_text;
        mark_unread(grammar, is_guarded);
    }
    for alternative in grammar.alternatives.iter().filter(|it| !grammar.rule(it.rule).is_only_in_guards) {
        alternative.body.visit(&mut |expr| {
            let name = match expr {
                Expr::Condition(condition) => format!("%{}", condition.name()),
                Expr::Flag(flag) => grammar.flags[*flag as usize].clone(),
                _ => return,
            };
            let fault =
                Fault::error("guard", alternative.span, format!("`{name}` can stand only in a guard"));
            let fault = fault.help(format!("write `&{name}` or `!{name}`"));
            faults.push(fault.in_rule(&grammar.rule(alternative.rule).name));
        });
    }
    outcome
}

impl<'g> Uses<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let mut uses = Self { grammar, successors: Vec::new() };
        for node in 0..grammar.rules.len() + grammar.guards.len() {
            let mut targets = Vec::new();
            uses.visit(node, &mut |expr| match *expr {
                Expr::Symbol(Symbol::Rule(rule), _) if grammar.rule(rule).is_inlined => targets.push(rule.0),
                Expr::Guard(guard) => targets.push(grammar.rules.len() as u32 + guard),
                _ => {}
            });
            uses.successors.push(targets);
        }
        uses
    }

    /// Visits all that the `guards` lead to, and tells for each node whether they do.
    fn visit_from(&self, guards: &[GuardId], visit: &mut dyn FnMut(&Expr)) -> Vec<bool> {
        let nodes = guards.iter().map(|guard| self.grammar.rules.len() as u32 + guard);
        let reached = graph::reachable(&self.successors, nodes);
        for node in (0..reached.len()).filter(|&node| reached[node]) {
            self.visit(node, visit);
        }
        reached
    }

    fn visit(&self, node: usize, visit: &mut dyn FnMut(&Expr)) {
        match node.checked_sub(self.grammar.rules.len()) {
            Some(guard) => self.grammar.guards[guard].item.visit(visit),
            None => self.grammar.alternatives_of(RuleId::new(node)).for_each(|(_, it)| it.body.visit(visit)),
        }
    }

    /// What a guard may not hold, if this node has that itself.
    fn flaw(&self, node: usize) -> Option<String> {
        let mut flaw = None;
        self.visit(node, &mut |expr| match expr {
            Expr::Repeat(_, times) if times.max.is_none() => flaw = Some("a repetition".to_owned()),
            Expr::Separated(..) => flaw = Some("a repetition".to_owned()),
            Expr::Error => flaw = Some("`%error`".to_owned()),
            Expr::Symbol(Symbol::Rule(rule), _) if !self.grammar.rule(*rule).is_inlined => {
                flaw = Some(format!("the rule `{}`, {NOT_INLINED}", self.grammar.rule(*rule).name));
            }
            _ => {}
        });
        flaw
    }

    fn check(&self, faults: &mut Faults) -> Result<(), Stop> {
        let (grammar, is_recursive) = (self.grammar, graph::on_cycles(&self.successors));
        let (mut flaws, mut depths) = (vec![None; is_recursive.len()], vec![0; is_recursive.len()]);
        for node in graph::bottom_up(&self.successors) {
            let node = node as usize;
            let mut flaw =
                self.flaw(node).or_else(|| is_recursive[node].then(|| "a recursive rule".to_owned()));
            let mut depth = 0;
            for &target in &self.successors[node] {
                flaw = flaw.or_else(|| flaws[target as usize].clone());
                depth = depth.max(depths[target as usize]);
            }
            (flaws[node], depths[node]) = (flaw, depth + 1);
        }
        let mut outcome = Ok(());
        for (guard, node) in grammar.guards.iter().zip(grammar.rules.len()..) {
            if let Some(flaw) = &flaws[node] {
                let fault = Fault::error("guard", guard.span, format!("a guard cannot hold {flaw}"));
                let help = match flaw.ends_with(NOT_INLINED) {
                    true => "start that rule's name with `_`, or write its first few tokens out",
                    false => "look for the first few tokens alone, or make what repeats a pattern",
                };
                outcome = Err(faults.stop(fault.note(WHAT_A_GUARD_HOLDS).help(help)));
            } else if depths[node] > limits::NESTING {
                outcome =
                    Err(faults.stop(Fault::limit(guard.span, "the nesting in this guard", limits::NESTING)));
            }
        }
        for token in grammar.tokens.iter().filter(|token| !token.guards.is_empty() && !grammar.is_incomplete)
        {
            self.visit_from(&token.guards, &mut |expr| {
                let is_textless = match *expr {
                    Expr::Symbol(Symbol::Token(other), _) => grammar.token(other).terminal.is_none(),
                    _ => matches!(expr, Expr::Flag(_)),
                };
                if is_textless {
                    let fault =
                        Fault::error("guard", grammar.guards[token.guards[0] as usize].span, NEEDS_TEXT);
                    outcome = Err(faults.stop(fault.help("put the guard into the rules that use the token")));
                }
            });
        }
        outcome
    }
}

/// Sets `is_only_in_guards` on rules and tokens. `is_guarded` tells for each rule whether some guard leads to it.
fn mark_unread(grammar: &mut Grammar, mut is_guarded: Vec<bool>) {
    let Grammar { rules, tokens, guards, alternatives, layout, standalone, .. } = grammar;
    let mut children = vec![Vec::new(); rules.len()];
    for alternative in &*alternatives {
        let children = &mut children[alternative.rule.index()];
        alternative.body.for_each_symbol(&mut |symbol| children.extend(symbol.as_rule().map(|rule| rule.0)));
    }
    // A copy that labels its children stands for its original.
    for (index, rule) in rules.iter().enumerate() {
        is_guarded[rule.original.index()] |= is_guarded[index];
    }
    let is_read =
        graph::reachable(&children, (0..rules.len() as u32).filter(|rule| !is_guarded[rule.index()]));
    rules.iter_mut().enumerate().for_each(|(index, rule)| rule.is_only_in_guards = !is_read[index]);

    let mut mark = |body: &Expr, is_unread: bool| {
        body.for_each_symbol(&mut |symbol| {
            let Some(token) = symbol.as_token().map(|token| &mut tokens[token.index()]) else { return };
            token.is_only_in_guards = is_unread && (!token.is_named || standalone.is_some());
        })
    };
    guards.iter().for_each(|guard| mark(&guard.item, true));
    // The rules that are read come last, so that their marks stay.
    for is_unread in [true, false] {
        for alternative in alternatives.iter().filter(|it| is_read[it.rule.index()] != is_unread) {
            mark(&alternative.body, is_unread);
        }
    }
    for bracket in layout.as_ref().map_or(&[][..], |layout| layout.pairs.as_flattened()) {
        tokens[bracket.index()].is_only_in_guards = false;
    }
}
