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
    pub(super) flags: Vec<Name>,
    /// What `%allow` says: `code` for the whole grammar, and `code in name` for one rule or token.
    allowed: HashSet<String>,
}

impl Outline {
    pub fn of(file: &File, faults: &mut Faults) -> Self {
        let mut outline = Self { flags: file.flags.clone(), ..Self::default() };
        for rule in file.rules.iter().filter(|rule| !rule.parameters.is_empty()) {
            outline.templates.push(rule.name.clone());
            rule.visit(|expr| match &expr.kind {
                ExprKind::Name(name, _) => _ = outline.in_templates.insert(name.clone()),
                ExprKind::Terminal(terminal) => _ = outline.in_templates.insert(terminal.to_string()),
                _ => {}
            });
        }
        let mut defined = HashSet::<&str>::new();
        for name in file.defined_names().chain(&file.flags) {
            defined.insert(&name.text);
        }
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
                outline.allowed.insert(format!("{} in {text}", code.text));
            }
            if rules.is_empty() {
                outline.allowed.insert(code.text.clone());
            }
        }
        outline
    }

    /// Silences the warnings that an incomplete grammar gets by mistake: the missing part may have used any rule, or
    /// have been a `%prefer`.
    pub fn allow_for_missing_parts(&mut self) {
        self.allowed.insert("unreachable".into());
        self.allowed.insert("associativity".into());
    }

    /// Whether the warning `code` is allowed in the whole grammar, or in the rule or token with this name.
    pub fn allows(&self, code: &str, name: Option<&str>) -> bool {
        self.allowed.contains(code)
            || name.is_some_and(|name| self.allowed.contains(&*format!("{code} in {name}")))
    }

    pub fn drop_allowed(&self, faults: &mut Faults) {
        faults.retain(|Fault { severity, code, rule, token, .. }| {
            *severity == Severity::Error || !self.allows(code, rule.as_deref().or(token.as_deref()))
        });
    }
}
