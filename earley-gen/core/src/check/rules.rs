//! Warns of rules that are unproductive, unreachable or cyclic.

use super::{Outline, associativity, show_path};
use crate::diagram::{self, Diagrams};
use crate::fault::{Fault, Faults};
use crate::grammar::{Alternative, Expr, Grammar, Id, Rule, RuleId};
use crate::graph;
use std::collections::HashSet;

/// Each path costs a search, so a strongly connected component of rules gets only this many warnings.
const PATHS_PER_COMPONENT: usize = 10;

pub fn rules(grammar: &Grammar, written: &Diagrams, outline: &Outline, faults: &mut Faults) {
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for Alternative { rule, body, .. } in &grammar.alternatives {
        add_used_rules(body, &mut uses[rule.index()]);
    }
    unproductive(grammar, written, &uses, faults);
    unreachable(grammar, outline, &uses, faults);
    cyclic(grammar, written, faults);
    associativity::check(grammar, written, outline, faults);
}

fn add_used_rules(expr: &Expr, rules: &mut Vec<u32>) {
    expr.for_each_symbol(&mut |symbol| rules.extend(symbol.as_rule().map(|rule| rule.0)));
}

fn unproductive(grammar: &Grammar, written: &Diagrams, uses: &[Vec<u32>], faults: &mut Faults) {
    if grammar.rule_ids().all(|rule| written.is_live(written.start(rule))) {
        return;
    }
    let Some(is_productive) = diagram::productive_with_mistakes(grammar) else { return };
    // An entry point that derives nothing is an error of its own.
    let mut is_excused = is_productive.clone();
    for &entry in &grammar.entries {
        is_excused[grammar.rule(entry).original.index()] = true;
    }
    for id in grammar.rule_ids().filter(|&id| !is_excused[id.index()] && grammar.rule(id).original == id) {
        let Rule { name, title, name_span, .. } = grammar.rule(id);
        let mut used = uses[id.index()].iter().map(|&rule| RuleId(rule));
        let blamed = used.find(|&rule| !is_productive[rule.index()] && grammar.rule(rule).original != id);
        let help = match blamed.map(|rule| &grammar.rule(rule).title) {
            Some(other) => {
                format!("it uses `{other}`, which derives none either; add an alternative that can end")
            }
            None => "give it an alternative that can end without using it again".to_owned(),
        };
        let fault = Fault::warning("unproductive", *name_span, format!("`{title}` derives no text"));
        faults.push(fault.help(help).in_rule(name));
    }
}

fn unreachable(grammar: &Grammar, outline: &Outline, uses: &[Vec<u32>], faults: &mut Faults) {
    let mut roots: Vec<u32> = grammar.entries.iter().map(|entry| entry.0).collect();
    for guard in &grammar.guards {
        add_used_rules(&guard.item, &mut roots);
    }
    let (reached, mut passed) = (graph::reachable(uses, roots), HashSet::<&str>::new());
    for rule in grammar.rule_ids().filter(|rule| reached[rule.index()]) {
        passed.insert(&grammar.rule(rule).name);
    }
    let start = match grammar.entries[..] {
        [only] => format!("the start rule `{}`", grammar.rule(only).name),
        _ => "any start rule".to_owned(),
    };
    // The instances of a template have its name, so it gets one warning, and none if any of them is reached.
    let mut check = |name, span| {
        if passed.insert(name) {
            let message = format!("`{name}` cannot be reached from {start}");
            let fault = Fault::warning("unreachable", span, message);
            faults.push(fault.help("use it, remove it, or name it in `%start`").in_rule(name));
        }
    };
    outline.templates.iter().for_each(|name| check(&name.text, name.span.unwrap_or_default()));
    grammar.rules.iter().for_each(|rule| check(&rule.name, rule.name_span));
}

fn cyclic(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) {
    let successors = written.sole_children();
    for mut component in graph::components(&successors) {
        component.sort_unstable();
        for &member in &component[..component.len().min(PATHS_PER_COMPONENT)] {
            let path =
                graph::cycle_through(&successors, member, |rule| component.binary_search(&rule).is_ok());
            let Some(path) = path else { continue };
            let rule = grammar.rule(RuleId(member));
            let message = format!("`{}` can derive just itself: {}", rule.title, show_path(grammar, &path));
            let fault = Fault::warning("cyclic", rule.name_span, message);
            let fault = fault.note("each text of it has endlessly many readings").in_rule(&rule.name);
            faults.push(fault.help("make one step of the cycle take a token, or remove it"));
        }
    }
}
