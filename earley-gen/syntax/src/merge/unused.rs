//! A grammar need not use all that it imports.

use crate::source::{FileId, Source};
use crate::syntax::{Allowance, Expr, ExprKind, File, Name, Options, Role, Rule};
use std::collections::{HashMap, HashSet};

/// Allows the warnings about imported rules and tokens that the entry points do not lead to. Only those are
/// named, since `convert` prints the allowances.
pub fn allow_unused(file: &mut File, source: &Source, options: &Options) {
    // An ABNF file, whose names have any case, is a list of rules with no start of its own.
    let has_no_start =
        options.starts.is_empty() && file.import.as_ref().is_some_and(|it| it.names_ignore_case);
    if source.files.len() == 1 && !has_no_start {
        return;
    }
    let used = used_names(file, options);
    let has_other_tops = has_no_start && file.rules.iter().any(|rule| !used.contains(&*rule.name.text));
    let is_spare = |name: &&Name| {
        !used.contains(&*name.text) && source.locate(name.span.unwrap_or_default()).0 != FileId::ROOT
    };
    let rules: Vec<Name> = file.rules.iter().map(|rule| &rule.name).filter(is_spare).cloned().collect();
    let tokens = file.tokens.iter().filter(|token| token.role != Role::Skip);
    let tokens = tokens.filter_map(|token| token.name.as_ref()).filter(is_spare).cloned().collect();
    // Only in another notation can a rule do without a name that it uses.
    let incomplete = if file.import.is_some() { rules.clone() } else { Vec::new() };
    let rules = if has_other_tops { Vec::new() } else { rules };
    file.allowances.extend(has_other_tops.then(|| allowance("unreachable", Vec::new())));
    for (code, names) in [("unreachable", rules), ("undefined", incomplete), ("unused-token", tokens)] {
        file.allowances.extend((!names.is_empty()).then(|| allowance(code, names)));
    }
}

fn allowance(code: &str, rules: Vec<Name>) -> Allowance {
    Allowance { code: Name { text: code.to_owned(), span: None }, rules }
}

fn used_names<'f>(file: &'f File, options: &'f Options) -> HashSet<&'f str> {
    let mut bodies: HashMap<&str, Vec<&Rule>> = HashMap::new();
    file.rules_and_extensions().for_each(|rule| bodies.entry(&rule.name.text).or_default().push(rule));
    let mut pending: Vec<&str> = options.starts.iter().map(String::as_str).collect();
    if pending.is_empty() {
        let first = file.rules.iter().find(|rule| rule.parameters.is_empty() && file.starts.is_empty());
        pending.extend(file.starts.iter().chain(first.map(|rule| &rule.name)).map(|name| &*name.text));
    }
    let mut used = HashSet::new();
    while let Some(name) = pending.pop() {
        used.insert(name);
        for rule in bodies.remove(name).unwrap_or_default() {
            rule.visit(|Expr { kind, .. }| match kind {
                ExprKind::Name(name, _) if !rule.parameters.iter().any(|it| it.text == *name) => {
                    pending.push(name)
                }
                _ => {}
            });
        }
    }
    used
}
