//! What takes a tree to the user's own data, each part on request: enums of operators, an owned AST, visitors and actions.
//!
//! `modeller` finds the fields of each node, from its `pattern` of children and the `plan` that lists those again.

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
mod visitors;

use super::Emitter;
use super::shapes::Shapes;
use crate::grammar::{Grammar, Id, RuleId};
use model::{Choice, Content, Form, TypeName};
use modeller::{Grouping, Modeller};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// What is generated besides the parser and its views.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    pub operators: bool,
    pub ast: bool,
    pub visitors: bool,
    pub actions: bool,
}

/// What all parts are written from.
struct Data<'a> {
    emitter: &'a Emitter<'a>,
    grammar: &'a Grammar,
    choices: &'a [Choice],
    type_names: Vec<Ident>,
}

impl Data<'_> {
    fn name(&self, name: TypeName) -> &Ident {
        &self.type_names[name.0]
    }

    fn rule_name(&self, rule: RuleId) -> &Ident {
        &self.type_names[rule.index()]
    }

    /// The indexes of the choices that these forms hold.
    fn choices_in<'f>(&self, forms: impl IntoIterator<Item = &'f Form>) -> Vec<usize> {
        let fields = forms.into_iter().flat_map(|form| &form.fields);
        let choices = fields
            .filter_map(|field| if let Content::Choice(index) = field.content { Some(index) } else { None });
        crate::sets::distinct(choices.collect())
    }

    /// The comments of a form, with its grammar text.
    fn docs(&self, form: &Form) -> TokenStream {
        match form.variant {
            Some(_) => super::views::alternative_docs(self.emitter, &form.alternatives),
            None => super::views::rule_docs(self.emitter, form.rule),
        }
    }
}

pub(super) fn items(emitter: &Emitter<'_>, shapes: &Shapes<'_>, extras: Extras) -> TokenStream {
    let view_visitor = extras.visitors.then(|| visitors::of_views(emitter));
    if !(extras.operators || extras.ast || extras.actions) {
        return quote!(#view_visitor);
    }
    let mut modeller = Modeller::new(emitter.grammar, emitter.names, shapes);
    let mut ast_forms = extras.ast.then(|| modeller.forms(Grouping::AsViews));
    let action_forms =
        extras.actions.then(|| actions::reachable(emitter.grammar, modeller.forms(Grouping::ByAlternative)));
    let accessors =
        if extras.operators { operators::accessors(emitter, shapes, &mut modeller) } else { Vec::new() };
    let data = Data {
        emitter,
        grammar: emitter.grammar,
        choices: &modeller.choices,
        type_names: modeller.type_names(),
    };

    let ast = ast_forms.as_mut().map(|forms| ast::module(&data, &modeller.patterns, forms, extras));
    let actions = action_forms.as_ref().map(|forms| actions::module(&data, forms));
    let used = data.choices_in(ast_forms.iter().chain(&action_forms).flatten().flatten());
    let operators = operators::items(&data, &used, &accessors);
    quote!(#operators #ast #view_visitor #actions)
}
