//! The trait of a user's actions: a type for each rule, and a method for each alternative.

use super::model::{Choice, Content, Count, Field, Form};
use super::runner::{Runner, Signature, Target, order_enum};
use super::{Data, by_rule, choices_in};
use crate::emit::names::unique;
use crate::emit::{docs, number, views};
use crate::grammar::{Grammar, Id, RuleId, Symbol};
use crate::graph;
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
pub(super) fn keep_reachable(grammar: &Grammar, forms: &mut Vec<Form>) {
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for form in &*forms {
        for (_, symbol) in form.units.children.concat() {
            uses[form.rule.index()].extend(symbol.as_rule().map(|rule| rule.0));
        }
    }
    let is_reached = graph::reachable(&uses, grammar.entries.iter().map(|rule| rule.0));
    forms.retain(|form| is_reached[form.rule.index()]);
}

pub(super) fn module(data: &Data<'_>, forms: &[Form]) -> TokenStream {
    let rule_names = data.grammar.rule_ids().map(|rule| data.rule_name(rule).to_string());
    let types = unique(std::iter::once("Error".to_owned()).chain(rule_names), "").split_off(1);
    let (actions, runner) = (Actions { data, types }, Runner::new(data, forms));
    let used_rules = || by_rule(forms).map(|forms| forms[0].rule);
    let types = used_rules().map(|rule| {
        let (docs, name) = (views::rule_docs(data.emitter, rule), &actions.types[rule.index()]);
        quote!(#docs type #name;)
    });
    let methods = (0..forms.len()).map(|index| actions.method(&forms[index], &runner.functions[index]));
    let choices = choices_in(forms).into_iter().map(|index| actions.choice(&data.choices[index]));
    let orders = forms.iter().map(|form| order_enum(data, form));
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
                    let choice = &self.data.choices[index];
                    let name = self.data.name(choice.type_name);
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
    fn signature(&self) -> Signature {
        Signature {
            declared: quote!(<'a, A: Actions<'a>>),
            used: quote!(<'a, A>),
            text: quote!('a),
            parameter: quote!(actions: &mut A),
            argument: quote!(actions),
            error: quote!(A::Error),
        }
    }

    fn value_type(&self, rule: RuleId) -> TokenStream {
        let name = &self.types[rule.index()];
        quote!(A::#name)
    }

    fn token(&self, leaf: TokenStream, _: Option<Symbol>) -> TokenStream {
        leaf
    }

    fn value(&self, form: &Form, function: &Ident, values: &[TokenStream]) -> TokenStream {
        let arguments = values.iter().enumerate().map(|(at, value)| match form.fields.get(at) {
            Some(Field { count: Count::Many(Some(..=LONGEST_ARRAY)), .. }) => quote!(exactly(#value)),
            _ => value.clone(),
        });
        quote!(Actions::#function(actions, #(#arguments,)* node.span())?)
    }
}
