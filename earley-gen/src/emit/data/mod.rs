//! What takes a tree to the user's own data, each part on request: enums of operators, an owned AST, visitors and actions.
//!
//! `modeller` finds the fields of each node, from its `pattern` of children, their `units`, and the `plan` that lists
//! them again.

mod actions;
mod ast;
mod cycles;
mod gaps;
mod model;
mod modeller;
mod naming;
mod operators;
mod pattern;
mod plan;
mod precedence;
mod runner;
mod schema;
mod trailing;
mod units;
mod variants;
mod visitors;

use super::{CodeOptions, Emitter};
use crate::grammar::{Grammar, Id, RuleId};
use crate::sets::distinct;
use model::{Choice, Form, TypeName};
use modeller::{Grouping, Modeller};
use pattern::Patterns;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// What all parts are written from.
struct Data<'a> {
    emitter: &'a Emitter<'a>,
    grammar: &'a Grammar,
    patterns: Patterns<'a>,
    choices: Vec<Choice>,
    type_names: Vec<Ident>,
}

impl Data<'_> {
    fn name(&self, name: TypeName) -> &Ident {
        &self.type_names[name.0]
    }

    fn rule_name(&self, rule: RuleId) -> &Ident {
        &self.type_names[rule.index()]
    }

    /// The comments of a form, with its grammar text.
    fn docs(&self, form: &Form) -> TokenStream {
        match form.variant {
            Some(_) => super::views::alternative_docs(self.emitter, &form.alternatives),
            None => super::views::rule_docs(self.emitter, form.rule),
        }
    }
}

/// The forms of each rule that has some.
fn by_rule(forms: &[Form]) -> impl Iterator<Item = &[Form]> {
    forms.chunk_by(|one, other| one.rule == other.rule)
}

/// The indexes of the choices that these forms hold, in order.
fn choices_in(forms: &[Form]) -> Vec<usize> {
    let mut choices = Vec::new();
    for form in forms {
        form.fields.iter().for_each(|field| choices.extend(field.content.as_choice()));
    }
    distinct(choices)
}

pub(super) fn items(emitter: &Emitter<'_>, options: &CodeOptions) -> TokenStream {
    let view_visitor = options.visitors.then(|| visitors::of_views(emitter));
    if !(options.operators || options.ast || options.actions) {
        return quote!(#view_visitor);
    }
    let mut modeller = Modeller::new(emitter);
    let mut forms = |is_wanted, grouping| if is_wanted { modeller.forms(grouping) } else { Vec::new() };
    let mut ast_forms = forms(options.ast, Grouping::AsViews);
    let mut action_forms = forms(options.actions, Grouping::ByAlternative);
    actions::keep_reachable(emitter.grammar, &mut action_forms);
    let accessors = if options.operators { operators::accessors(emitter, &mut modeller) } else { Vec::new() };
    let data = modeller.finish();

    let ast = options.ast.then(|| ast::module(&data, &mut ast_forms, options));
    let actions = options.actions.then(|| actions::module(&data, &action_forms));
    let used = [choices_in(&ast_forms), choices_in(&action_forms)].concat();
    let operators = operators::items(&data, used, &accessors);
    quote!(#operators #ast #view_visitor #actions)
}
