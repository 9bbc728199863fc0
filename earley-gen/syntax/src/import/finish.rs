//! The last step of reading a file: it applies the start rules of the options, and does the work that depends on
//! them.

use super::rules::{Uses, drop_names, uses, with_span};
use super::{abnf, single_characters};
use crate::fault::{Fault, Faults};
use crate::source::Span;
use crate::syntax::{File, Import, Name, Options, Rule};

pub fn finish(file: &mut File, options: &Options, faults: &mut Faults) {
    if !options.starts.is_empty() {
        file.starts = options.starts.iter().map(|text| Name { text: text.clone(), span: None }).collect();
    }
    let Some(mut import) = file.import.take() else { return };
    respell_starts(file, &import);
    add_starts(file, &mut import.on_demand);
    add_built_ins(&mut file.rules, &mut import.on_demand);
    report_missing(file, &mut import, faults);
    // Only ABNF has names that ignore case.
    if import.names_ignore_case && faults.stop_at_errors().is_ok() {
        abnf::apply_encoding(file, &mut import, options, faults);
    }
    if file.is_scannerless {
        single_characters::merge(&mut file.rules, options);
    }
    file.import = Some(import);
}

/// An option may name a start rule in angle brackets, and for ABNF in any case.
fn respell_starts(file: &mut File, import: &Import) {
    for Name { text, .. } in &mut file.starts {
        let bare = text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text);
        let mut found = None;
        for Rule { name: Name { text: name, .. }, .. } in file.rules.iter().chain(&import.on_demand) {
            let is_like = name == bare || import.names_ignore_case && name.eq_ignore_ascii_case(bare);
            if name == text || is_like && found.is_none() {
                found = Some(name);
            }
        }
        *text = found.unwrap_or(text).clone();
    }
}

/// A token that the grammar starts from is replaced by its rule.
fn add_starts(file: &mut File, on_demand: &mut Vec<Rule>) {
    for start in &file.starts {
        if let Some(index) = on_demand.iter().position(|rule| rule.name.text == start.text) {
            file.tokens.retain(|token| token.name.as_ref().is_none_or(|name| name.text != start.text));
            let rule = on_demand.remove(index);
            file.rules.push(if rule.name.span.is_some() { rule } else { with_span(rule, Span::default()) });
        }
    }
}

/// Moves the built-in rules that `rules` use, directly or not, from `on_demand` to `rules`. Each is given the
/// span of its first use.
pub(super) fn add_built_ins(rules: &mut Vec<Rule>, on_demand: &mut Vec<Rule>) {
    let mut next = 0;
    while let Some(rule) = rules.get(next) {
        let mut added = Vec::new();
        for (name, span) in uses(rule) {
            // The built-in rules come first.
            let found = on_demand.iter().position(|it| it.name.span.is_some() || it.name.text == name);
            if let Some(index) = found.filter(|&index| on_demand[index].name.span.is_none()) {
                added.push(with_span(on_demand.remove(index), span));
            }
        }
        rules.append(&mut added);
        next += 1;
    }
}

/// Specifications borrow rules from one another, so a missing rule is an error only if a start rule leads to it.
fn report_missing(file: &mut File, import: &mut Import, faults: &mut Faults) {
    if file.rules.is_empty() {
        return;
    }
    let uses = Uses::new(&file.rules, &file.tokens);
    let (reached, indexes) = (uses.reached(&file.starts), uses.indexes);
    for (name, fault) in std::mem::take(&mut import.deferred_errors) {
        if indexes.get(&*name).is_some_and(|&index| reached[index]) {
            faults.push(fault);
        }
    }

    let mut defined = file.rule_names();
    defined.extend(file.token_names());
    for (_, rule) in file.rules.iter_mut().enumerate().filter(|(index, _)| !reached[*index]) {
        let user = rule.name.text.clone();
        drop_names(rule, &mut |name, span| {
            if !defined.contains(name) {
                let message = format!("`{name}` is not defined, but no start rule leads here");
                faults.push(Fault::warning("undefined", span, message).in_rule(&user));
            }
            !defined.contains(name)
        });
    }
}
