//! The last step of reading a file: it applies the start rules of the options, and does the work that depends on
//! them.

use super::rules::{Uses, drop_undefined, uses, with_span};
use super::{abnf, merge};
use crate::fault::{Fault, Faults};
use crate::source::Span;
use crate::syntax::{File, Import, Name, Options, Rule};
use std::collections::HashSet;

pub fn finish(file: &mut File, options: &Options, faults: &mut Faults) {
    if !options.starts.is_empty() {
        file.starts = options.starts.iter().map(|text| Name { text: text.clone(), span: None }).collect();
    }
    let Some(mut import) = file.import.take() else { return };
    respell_starts(file, &import);
    add_starts(file, &mut import.on_demand);
    add_built_ins(&mut file.rules, &mut import.on_demand);
    report_missing(file, &mut import, faults);
    if is_abnf(&import) && faults.stop_at_errors().is_ok() {
        abnf::apply_encoding(file, &mut import, options, faults);
    }
    if file.is_scannerless {
        merge::characters(&mut file.rules, options);
    }
    file.import = Some(import);
}

fn is_abnf(import: &Import) -> bool {
    import.names_ignore_case
}

/// An option may name a start rule in angle brackets, and for ABNF in any case.
fn respell_starts(file: &mut File, import: &Import) {
    for Name { text, .. } in &mut file.starts {
        let bare = text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text);
        let names = || file.rules.iter().chain(&import.on_demand).map(|rule| &rule.name.text);
        let is_like =
            |name: &&String| *name == bare || import.names_ignore_case && name.eq_ignore_ascii_case(bare);
        if let Some(name) = names().find(|name| *name == text).or_else(|| names().find(is_like)) {
            text.clone_from(name);
        }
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
        let take = |(name, span): (&str, Span)| {
            let mut built_in = on_demand.iter().take_while(|rule| rule.name.span.is_none());
            Some(with_span(on_demand.remove(built_in.position(|rule| rule.name.text == name)?), span))
        };
        let added: Vec<Rule> = uses(rule).into_iter().filter_map(take).collect();
        rules.extend(added);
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
    for (name, fault) in import.deferred_errors.drain(..) {
        if indexes.get(&*name).is_some_and(|&index| reached[index as usize]) {
            faults.push(fault);
        }
    }

    let defined: HashSet<String> = indexes.into_keys().map(str::to_owned).collect();
    for (rule, _) in file.rules.iter_mut().zip(reached).filter(|(_, is_reached)| !is_reached) {
        let user = rule.name.text.clone();
        drop_undefined(rule, &defined, |name, span| {
            let message = format!("`{name}` is not defined, but no start rule leads here");
            faults.push(Fault::warning("undefined", span, message).in_rule(&user));
        });
    }
}
