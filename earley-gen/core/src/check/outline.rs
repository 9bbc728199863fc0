//! What the checks need of the file as written: `%allow`, and the templates, which may have no instance.

use super::WARNINGS;
use crate::fault::{Fault, Faults, Severity};
use crate::syntax::{Allowance, ExprKind, File, Name};
use std::collections::HashSet;

#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub(super) templates: Vec<Name>,
    /// The names and terminals that stand in templates and their arguments, as they are spelled.
    pub(super) in_templates: HashSet<String>,
    pub flags: Vec<Name>,
    /// Each allowed code, with the name of a rule or token, or with `None` for the whole grammar.
    allowed: HashSet<(String, Option<String>)>,
}

impl Outline {
    pub fn of(file: &File, faults: &mut Faults) -> Self {
        let mut outline = Self { flags: file.flags.clone(), ..Self::default() };
        for rule in file.rules.iter().filter(|rule| !rule.parameters.is_empty()) {
            outline.templates.push(rule.name.clone());
            rule.visit(|expr| {
                outline.in_templates.extend(match &expr.kind {
                    ExprKind::Name(name, _) => Some(name.clone()),
                    ExprKind::Terminal(terminal) => Some(terminal.to_string()),
                    _ => None,
                });
            });
        }
        let defined: HashSet<&str> =
            file.defined_names().chain(&file.flags).map(|name| &*name.text).collect();
        for Allowance { code, rules } in &file.allowances {
            if !WARNINGS.contains(&&*code.text) {
                let message = format!("`{}` is not the code of a warning", code.text);
                let help = format!("the warnings are `{}`", WARNINGS.join("`, `"));
                faults.push(Fault::error("allow", code.span, message).help(help));
            }
            for Name { text, span } in rules {
                if !defined.contains(&**text) && !file.may_define(text) {
                    faults.push(Fault::undefined(*span, text));
                }
                outline.allowed.insert((code.text.clone(), Some(text.clone())));
            }
            outline.allowed.extend(rules.is_empty().then(|| (code.text.clone(), None)));
        }
        outline
    }

    /// Silences the warnings that an incomplete grammar gets by mistake: the missing part may have used any rule, or
    /// have been a `%prefer`.
    pub fn allow_for_missing_parts(&mut self) {
        self.allowed.extend(["unreachable", "associativity"].map(|code| (code.to_owned(), None)));
    }

    /// Whether the warning `code` is allowed in the whole grammar, or in the rule or token with this name.
    pub fn allows(&self, code: &str, name: Option<&str>) -> bool {
        [None, name].iter().any(|name| self.allowed.contains(&(code.to_owned(), name.map(str::to_owned))))
    }

    pub fn drop_allowed(&self, faults: &mut Faults) {
        faults.retain(|Fault { severity, code, rule, token, .. }| {
            *severity == Severity::Error || !self.allows(code, rule.as_deref().or(token.as_deref()))
        });
    }
}
