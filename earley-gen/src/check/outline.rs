//! What the checks need of the file as written: `%allow`, and the templates, which may have no instance.

use crate::diagnostic::{Fault, Faults, Severity};
use crate::syntax::{Allowance, ExprKind, File, Name};
use std::collections::HashSet;

/// The codes that `%allow` takes.
const WARNINGS: &[&str] = &[
    "ambiguous",
    "associativity",
    "cyclic",
    "duplicate-alternative",
    "missing-word",
    "not-a-word",
    "precedence",
    "shadowed-token",
    "swallowed-token",
    "undefined",
    "unproductive",
    "unreachable",
    "unused-token",
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub(super) templates: Vec<Name>,
    /// The names and terminals that stand in templates and their arguments, as they are spelled.
    pub(super) in_templates: HashSet<String>,
    /// Each code, with a rule or token or else for the whole grammar.
    allowed: HashSet<(String, Option<String>)>,
    mistakes: Faults,
}

impl Outline {
    pub fn of(file: &File) -> Self {
        let mut outline = Self::default();
        for rule in file.rules.iter().filter(|rule| !rule.parameters.is_empty()) {
            outline.templates.push(rule.name.clone());
            for alternative in &rule.alternatives {
                alternative.body.visit(&mut |expr| {
                    outline.in_templates.extend(match &expr.kind {
                        ExprKind::Name(name, _) => Some(name.clone()),
                        ExprKind::Terminal(terminal) => Some(terminal.to_string()),
                        _ => None,
                    });
                });
            }
        }
        if !file.allowances.is_empty() {
            let tokens = file.tokens.iter().filter_map(|token| token.name.as_ref());
            let names = file.rules.iter().map(|rule| &rule.name).chain(tokens);
            let defined = names.map(|name| &*name.text).collect();
            file.allowances.iter().for_each(|allowance| outline.allow(allowance, &defined));
        }
        outline
    }

    fn allow(&mut self, Allowance { code, rules }: &Allowance, defined: &HashSet<&str>) {
        if !WARNINGS.contains(&&*code.text) {
            let message = format!("`{}` is not the code of a warning", code.text);
            let help = format!("the warnings are `{}`", WARNINGS.join("`, `"));
            self.mistakes.push(Fault::error("allow", code.span, message).help(help));
        }
        for Name { text, span } in rules {
            if !defined.contains(&**text) {
                self.mistakes.push(Fault::error("undefined", *span, format!("`{text}` is not defined")));
            }
            self.allowed.insert((code.text.clone(), Some(text.clone())));
        }
        self.allowed.extend(rules.is_empty().then(|| (code.text.clone(), None)));
    }

    pub fn check_allowances(&self, faults: &mut Faults) {
        faults.append(self.mistakes.clone());
    }

    /// In the rule or token with this name, or with none in the whole grammar.
    pub fn allows(&self, code: &str, name: Option<&str>) -> bool {
        [None, name].iter().any(|name| self.allowed.contains(&(code.to_owned(), name.map(str::to_owned))))
    }

    pub fn drop_allowed(&self, faults: &mut Faults) {
        faults.retain(|Fault { severity, code, rule, token, .. }| {
            *severity == Severity::Error || !self.allows(code, rule.as_deref().or(token.as_deref()))
        });
    }
}
