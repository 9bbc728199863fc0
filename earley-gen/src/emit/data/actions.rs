//! The trait of a user's actions: a type for each rule, and a method for each alternative.

use super::Data;
use super::model::{Choice, Content, Count, Form};
use super::runner::{Runner, Target, order_enum};
use crate::emit::names::unique;
use crate::emit::{docs, number, views};
use crate::grammar::{Grammar, Id, RuleId, Symbol};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// More children than these are a `Vec`, even where their number is fixed.
const LONGEST_ARRAY: u32 = 8;

struct Actions<'a> {
    data: &'a Data<'a>,
    /// For each rule.
    types: Vec<Ident>,
}

/// No user should have to write the actions of a rule that no tree has.
pub(super) fn reachable(grammar: &Grammar, mut rules: Vec<Vec<Form>>) -> Vec<Vec<Form>> {
    let used = |forms: &Vec<Form>| {
        let children = forms.iter().flat_map(|form| &form.fields).flat_map(|field| &field.children);
        children.filter_map(|child| Some(child.1.as_rule()?.0)).collect()
    };
    let reached = crate::graph::reachable(
        &rules.iter().map(used).collect::<Vec<_>>(),
        grammar.entries.iter().map(|it| it.0),
    );
    rules.iter_mut().zip(reached).filter(|(_, is_reached)| !is_reached).for_each(|(forms, _)| forms.clear());
    rules
}

pub(super) fn module(data: &Data<'_>, rules: &[Vec<Form>]) -> TokenStream {
    let rule_names = data.grammar.rule_ids().map(|rule| data.rule_name(rule).to_string());
    let types = unique(["Error".to_owned()].into_iter().chain(rule_names), "").split_off(1);
    let (actions, runner, forms) =
        (Actions { data, types }, Runner::new(data, rules), rules.iter().flatten());
    let used_rules = || rules.iter().filter_map(|forms| Some(forms.first()?.rule));
    let types = used_rules().map(|rule| {
        let (docs, name) = (views::rule_docs(data.emitter, rule), &actions.types[rule.index()]);
        quote!(#docs type #name;)
    });
    let methods = forms.clone().zip(&runner.functions).map(|(form, name)| actions.method(form, name));
    let choices =
        data.choices_in(forms.clone()).into_iter().map(|index| actions.choice(&data.choices[index]));
    let orders = forms.filter_map(|form| order_enum(data, form));
    let entries = used_rules().map(|rule| {
        let (view, value, stack) =
            (data.rule_name(rule), actions.value_type(rule), &runner.stacks[rule.index()]);
        quote! {
            impl<'a, A: Actions<'a>> Run<'a, A> for super::super::#view<'_> {
                type Value = #value;
                type Error = A::Error;

                fn __run(nodes: Nodes<'_, 'a>, actions: &mut A) -> Result<#value, A::Error> {
                    Ok(run(nodes, actions)?.#stack.pop())
                }
            }
        }
    });
    let items = runner.items(&actions);
    quote! {
        /// Actions that compute your own values from a tree.
        pub mod actions {
            use ::core::{marker::Sized, ops::Range, option::Option, result::Result};
            use ::earley_runtime::{Leaf, ast::__private::Vec};

            /// What to make of each node, given the values of its children and its span. `Tree::run` calls them, children
            /// first and from left to right. `'a` is the lifetime of the text.
            pub trait Actions<'a>: Sized {
                /// What an action can fail with.
                type Error;
                #(#types)*
                #(#methods)*
            }

            #(#choices)*
            #(#orders)*

            mod run {
                use super::Actions;
                use ::earley_runtime::Run;
                #items
                #(#entries)*
            }
        }
    }
}

impl Actions<'_> {
    fn method(&self, form: &Form, name: &Ident) -> TokenStream {
        let parameters = form.fields.iter().map(|field| {
            let content = match field.content {
                Content::Node(rule) => {
                    let name = &self.types[rule.index()];
                    quote!(Self::#name)
                }
                Content::Token(_) => quote!(Leaf<'a>),
                Content::Choice(index) => {
                    let (choice, name) =
                        (&self.data.choices[index], self.data.name(self.data.choices[index].type_name));
                    match (choice.is_operator, has_rules(choice)) {
                        (true, _) => quote!(#name),
                        (_, true) => quote!(#name<'a, Self>),
                        _ => quote!(#name<'a>),
                    }
                }
            };
            let name = &field.name;
            match field.count {
                Count::One => quote!(#name: #content),
                Count::Optional => quote!(#name: Option<#content>),
                Count::Many(Some(count @ ..=LONGEST_ARRAY)) => {
                    let count = number(count);
                    quote!(#name: [#content; #count])
                }
                Count::Many(_) => quote!(#name: Vec<#content>),
            }
        });
        let ([order, span], value, docs) =
            (&form.own_names, &self.types[form.rule.index()], self.data.docs(form));
        let order = form.order.map(|it| self.data.name(it)).map(|listed| quote!(#order: Vec<#listed>,));
        quote! {
            #docs
            fn #name(&mut self, #(#parameters,)* #order #span: Range<usize>) -> Result<Self::#value, Self::Error>;
        }
    }

    fn choice(&self, choice: &Choice) -> TokenStream {
        let name = self.data.name(choice.type_name);
        if choice.is_operator {
            return quote!(pub use super::#name;);
        }
        let variants = choice.members.iter().map(|(member, variant)| {
            let held = member.as_rule().map_or(quote!(Leaf<'a>), |rule| self.value_type(rule));
            let doc = docs::line(&self.data.emitter.symbol_text(*member));
            quote!(#doc #variant(#held))
        });
        let generics = if has_rules(choice) { quote!(<'a, A: Actions<'a>>) } else { quote!(<'a>) };
        quote! {
            /// The value of a child that can be one of several things.
            #[allow(missing_debug_implementations)]
            pub enum #name #generics { #(#variants,)* }
        }
    }
}

fn has_rules(choice: &Choice) -> bool {
    choice.members.iter().any(|(member, _)| matches!(member, Symbol::Rule(_)))
}

impl Target for Actions<'_> {
    fn generics(&self) -> [TokenStream; 2] {
        [quote!(<'a, A: Actions<'a>>), quote!(<'a, A>)]
    }

    fn signature(&self) -> [TokenStream; 4] {
        [quote!('a), quote!(actions: &mut A), quote!(actions), quote!(A::Error)]
    }

    fn value_type(&self, rule: RuleId) -> TokenStream {
        let name = &self.types[rule.index()];
        quote!(A::#name)
    }

    fn token(&self, leaf: TokenStream, _: Option<Symbol>) -> TokenStream {
        leaf
    }

    fn value(
        &self,
        form: &Form,
        function: &Ident,
        fields: Vec<TokenStream>,
        order: Option<TokenStream>,
    ) -> TokenStream {
        let fields = form.fields.iter().zip(fields).map(|(field, value)| match field.count {
            Count::Many(Some(..=LONGEST_ARRAY)) => quote!(exactly(#value)),
            _ => value,
        });
        let arguments = fields.chain(order);
        quote!(Actions::#function(actions, #(#arguments,)* node.span())?)
    }
}
