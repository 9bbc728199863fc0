//! A grammar need not use all that it imports.

use crate::source::{FileId, Source};
use crate::syntax::{Allowance, Expr, ExprKind, File, Name, Options, Role, Rule};
use std::collections::{HashMap, HashSet};

/// Allows the warnings about imported rules and tokens that the entry points do not lead to. Only those are
/// named, since `convert` prints the allowances.
pub fn allow_unused(file: &mut File, source: &Source, options: &Options) {
    if source.files.len() == 1 {
        return;
    }
    let used = used_names(file, options);
    let is_spare = |name: &&Name| {
        !used.contains(&*name.text) && source.locate(name.span.unwrap_or_default()).0 != FileId::ROOT
    };
    let rules: Vec<Name> = file.rules.iter().map(|rule| &rule.name).filter(is_spare).cloned().collect();
    let tokens = file.tokens.iter().filter(|token| token.role != Role::Skip);
    let tokens = tokens.filter_map(|token| token.name.as_ref()).filter(is_spare).cloned().collect();
    for (code, rules) in [("unreachable", rules), ("unused-token", tokens)] {
        let code = Name { text: code.to_owned(), span: None };
        file.allowances.extend((!rules.is_empty()).then_some(Allowance { code, rules }));
    }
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
