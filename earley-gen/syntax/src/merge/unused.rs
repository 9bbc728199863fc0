//! A grammar need not use all that it imports.

use crate::by_name::ByName;
use crate::source::{FileId, Source};
use crate::syntax::{Expr, ExprKind, File, Name, Options, Role};
use std::collections::HashSet;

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
    let if_spare = |name: &Name| {
        let is_imported = source.locate(name.span.unwrap_or_default()).0 != FileId::ROOT;
        (is_imported && !used.contains(&*name.text)).then(|| name.clone())
    };
    let (mut rules, mut tokens) = (Vec::new(), Vec::new());
    file.rules.iter().for_each(|rule| rules.extend(if_spare(&rule.name)));
    for token in file.tokens.iter().filter(|token| token.role != Role::Skip) {
        tokens.extend(token.name.as_ref().and_then(if_spare));
    }
    if has_other_tops {
        file.allow("unreachable");
    } else {
        file.allow_in("unreachable", rules.clone());
    }
    // Only in another notation can a rule do without a name that it uses.
    if file.import.is_some() {
        file.allow_in("undefined", rules);
    }
    file.allow_in("unused-token", tokens);
}

fn used_names<'f>(file: &'f File, options: &'f Options) -> HashSet<&'f str> {
    let (mut bodies, mut pending, mut used) = (ByName::default(), Vec::<&str>::new(), HashSet::new());
    for rule in file.rules_and_extensions() {
        bodies.group(&rule.name.text).push(rule);
    }
    if !options.starts.is_empty() {
        options.starts.iter().for_each(|start| pending.push(start));
    } else if !file.starts.is_empty() {
        pending = crate::shape::texts(&file.starts);
    } else if let Some(first) = file.rules.iter().find(|rule| rule.parameters.is_empty()) {
        pending.push(&first.name.text);
    }
    while let Some(name) = pending.pop() {
        used.insert(name);
        for rule in bodies.take(name) {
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
