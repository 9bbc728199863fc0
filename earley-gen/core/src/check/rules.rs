//! Warns of rules that are unproductive, unreachable or cyclic.

use super::{Outline, associativity, show_path};
use crate::diagram::{self, Diagrams};
use crate::fault::{Fault, Faults};
use crate::grammar::{Alternative, Grammar, Id, Rule, RuleId};
use crate::graph;
use std::collections::HashSet;

/// Each path costs a search, so a strongly connected component of rules gets only this many warnings.
const PATHS_PER_COMPONENT: usize = 10;

pub fn rules(grammar: &Grammar, written: &Diagrams, outline: &Outline, faults: &mut Faults) {
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for Alternative { rule, body, .. } in &grammar.alternatives {
        body.for_each_symbol(&mut |symbol| uses[rule.index()].extend(symbol.as_rule().map(|rule| rule.0)));
    }
    unproductive(grammar, written, &uses, faults);
    unreachable(grammar, outline, &uses, faults);
    cyclic(grammar, written, faults);
    associativity::check(grammar, written, outline, faults);
}

fn unproductive(grammar: &Grammar, written: &Diagrams, uses: &[Vec<u32>], faults: &mut Faults) {
    if grammar.rule_ids().all(|rule| written.is_live(written.start(rule))) {
        return;
    }
    let Some(is_productive) = diagram::productive_with_mistakes(grammar) else { return };
    // An entry point that derives nothing is an error of its own.
    let entries: HashSet<RuleId> =
        grammar.entries.iter().map(|&entry| grammar.rule(entry).original).collect();
    for id in grammar.rule_ids().filter(|id| !is_productive[id.index()] && !entries.contains(id)) {
        let Rule { name, title, name_span, original, .. } = grammar.rule(id);
        if *original != id {
            continue;
        }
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
        guard.item.for_each_symbol(&mut |symbol| roots.extend(symbol.as_rule().map(|rule| rule.0)));
    }
    let reached = graph::reachable(uses, roots);
    let reached = grammar.rules.iter().zip(reached).filter(|(_, is_reached)| *is_reached);
    let mut passed: HashSet<&str> = reached.map(|(rule, _)| &*rule.name).collect();
    let start = match grammar.entries[..] {
        [only] => format!("the start rule `{}`", grammar.rule(only).name),
        _ => "any start rule".to_owned(),
    };
    let rules = grammar.rules.iter().map(|rule| (&rule.name, rule.name_span));
    let templates = outline.templates.iter().map(|name| (&name.text, name.span.unwrap_or_default()));
    for (name, span) in templates.chain(rules).filter(|(name, _)| passed.insert(name)) {
        let fault = Fault::warning("unreachable", span, format!("`{name}` cannot be reached from {start}"));
        faults.push(fault.help("use it, remove it, or name it in `%start`").in_rule(name));
    }
}

fn cyclic(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) {
    let successors = written.sole_children();
    for mut component in graph::components(&successors) {
        component.sort_unstable();
        for &member in component.iter().take(PATHS_PER_COMPONENT) {
            let path =
                graph::cycle_through(&successors, member, |rule| component.binary_search(&rule).is_ok());
            let Some(path) = path else { continue };
            let rule = grammar.rule(RuleId(member));
            let message = format!("`{}` can derive just itself: {}", rule.title, show_path(grammar, &path));
            let fault = Fault::warning("cyclic", rule.name_span, message);
            let fault = fault.note("each text of it has endlessly many readings");
            faults.push(
                fault.help("make one step of the cycle take a token, or remove it").in_rule(&rule.name),
            );
        }
    }
}
