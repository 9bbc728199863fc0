//! The types of an owned AST, and the code that builds one.

use super::cycles::Cycles;
use super::model::{Choice, Count, Field, Form};
use super::runner::{Runner, Signature, Target, order_enum};
use super::variants::Held;
use super::{Data, by_rule, choices_in, schema, visitors};
use crate::emit::views::{self, Imports};
use crate::emit::{CodeOptions, docs};
use crate::grammar::{Id, RuleId, Symbol};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

struct Ast<'a> {
    data: &'a Data<'a>,
    boxed: TokenStream,
    option: TokenStream,
    span: TokenStream,
    token: TokenStream,
    vec: TokenStream,
}

pub(super) fn module(data: &Data<'_>, forms: &mut [Form], options: &CodeOptions) -> TokenStream {
    let cycles = Cycles::settle(data, forms);
    let (mut imports, private) =
        (Imports::beside(data.emitter.names), quote!(::earley_runtime::ast::__private));
    let range = imports.path(quote!(::core::ops), "Range");
    let ast = Ast {
        data,
        span: quote!(#range<usize>),
        option: imports.path(quote!(::core::option), "Option"),
        boxed: imports.path(private.clone(), "Box"),
        vec: imports.path(private, "Vec"),
        token: imports.path(quote!(::earley_runtime::ast), "Token"),
    };
    let (imports, runner, used_choices) = (imports.items, Runner::new(data, forms), choices_in(forms));
    let types = by_rule(forms).map(|forms| ast.rule(forms));
    let choices = used_choices.iter().map(|&index| ast.choice(&data.choices[index]));
    let orders = forms.iter().map(|form| order_enum(data, form));
    let conversions = by_rule(forms).map(|forms| {
        let (name, stack) = (data.rule_name(forms[0].rule), &runner.stacks[forms[0].rule.index()]);
        quote! {
            impl From<super::super::#name<'_>> for super::#name {
                fn from(view: super::super::#name<'_>) -> Self {
                    let Ok(mut stacks) = run(Nodes::new(*view));
                    stacks.#stack.pop()
                }
            }
        }
    });
    let (building, traits) = (runner.items(&ast), schema::items(data, &cycles, forms, &used_choices));
    let visitors = options.visitors.then(|| visitors::of_ast(data, forms, &used_choices));
    quote! {
        /// An AST that owns its data. `from` makes one of a view, and `to_string` gives its text.
        pub mod ast {
            #imports
            #(#types)*
            #(#choices)*
            #(#orders)*
            #visitors

            mod build {
                use ::core::convert::{From, Infallible};
                use ::earley_runtime::ast::Token;
                #building
                #(#conversions)*
            }

            /// What the runtime needs to clone, compare, drop and print these types without recursion.
            mod traits {
                #traits
            }
        }
    }
}

impl Ast<'_> {
    fn rule(&self, forms: &[Form]) -> TokenStream {
        let structs = forms.iter().filter(|form| !form.is_bare).map(|form| self.structure(form));
        if forms[0].variant.is_none() {
            return quote!(#(#structs)*);
        }
        let variants = forms.iter().map(|form| {
            let (docs, variant, held) =
                (self.data.docs(form), &form.variant, self.held(self.data.held_by(form)));
            quote!(#docs #variant(#held))
        });
        let (docs, name) =
            (views::rule_docs(self.data.emitter, forms[0].rule), self.data.rule_name(forms[0].rule));
        quote! {
            #docs
            pub enum #name { #(#variants,)* }

            #(#structs)*
        }
    }

    fn structure(&self, form: &Form) -> TokenStream {
        let (docs, name, [order, span]) =
            (self.data.docs(form), self.data.name(form.type_name), &form.own_names);
        let (fields, vec, span_type) =
            (form.fields.iter().map(|field| self.field(form, field)), &self.vec, &self.span);
        let order = form.order.map(|it| self.data.name(it)).map(|listed| {
            quote! {
                /// How these children follow one another. Values that it does not list come last.
                pub #order: #vec<#listed>,
            }
        });
        quote! {
            #docs
            #[derive(Default)]
            pub struct #name {
                #(#fields,)*
                #order
                /// Its bytes in the text that was parsed.
                pub #span: #span_type,
            }
        }
    }

    fn field(&self, form: &Form, field: &Field) -> TokenStream {
        let (Self { boxed, option, vec, .. }, name) = (self, &field.name);
        let content = self.type_of(self.data.held_in(field.content));
        let content = if field.is_boxed { quote!(#boxed<#content>) } else { content };
        let members = form.children(field).iter().map(|child| self.data.emitter.symbol_text(child.1));
        let (field_type, wording) = match field.count {
            Count::One => (content, "The"),
            Count::Optional => (quote!(#option<#content>), "Any"),
            Count::Many(_) => (quote!(#vec<#content>), "Each"),
        };
        let doc = docs::line(&format!("{wording} {}.", docs::list(members)));
        quote!(#doc pub #name: #field_type)
    }

    fn type_of(&self, held: Held) -> TokenStream {
        held.type_index().map_or(self.token.clone(), |index| self.data.type_names[index].to_token_stream())
    }

    /// The types of a variant's values.
    fn held(&self, held: Held) -> TokenStream {
        let (own, span) = (self.type_of(held), &self.span);
        match held {
            Held::Operator(_) => quote!(#own, #span),
            Held::Span(_) => span.clone(),
            _ => own,
        }
    }

    fn choice(&self, choice: &Choice) -> TokenStream {
        let name = self.data.name(choice.type_name);
        if choice.is_operator {
            return quote!(pub use super::#name;);
        }
        let variants = choice.members.iter().map(|&(member, ref variant)| {
            let doc = docs::line(&self.data.emitter.symbol_text(member));
            let held = self.held(self.data.held_as_member(member));
            quote!(#doc #variant(#held))
        });
        quote! {
            /// A child that can be one of several things.
            pub enum #name { #(#variants,)* }
        }
    }
}

impl Target for Ast<'_> {
    fn signature(&self) -> Signature {
        Signature { text: quote!('_), error: quote!(Infallible), ..Signature::default() }
    }

    fn value_type(&self, rule: RuleId) -> TokenStream {
        let name = self.data.rule_name(rule);
        quote!(super::#name)
    }

    fn token(&self, leaf: TokenStream, member_of_choice: Option<Symbol>) -> TokenStream {
        match member_of_choice.map(|member| self.data.held_as_member(member)) {
            Some(Held::Span(_)) => quote!(#leaf.span()),
            _ => quote!(Token::from(#leaf)),
        }
    }

    fn value(&self, form: &Form, _: &Ident, values: &[TokenStream]) -> TokenStream {
        let (name, [order_name, span]) = (self.data.name(form.type_name), &form.own_names);
        let held = match self.data.held_by(form) {
            _ if !form.is_bare => {
                let fields = values.iter().enumerate().map(|(at, value)| match form.fields.get(at) {
                    Some(Field { name, is_boxed: false, .. }) => quote!(#name: #value),
                    Some(Field { name, count: Count::Optional, .. }) => quote!(#name: #value.map(Box::new)),
                    Some(Field { name, .. }) => quote!(#name: Box::new(#value)),
                    None => quote!(#order_name: #value),
                });
                quote!(super::#name { #(#fields,)* #span: node.span() })
            }
            Held::Operator(_) => quote!(#(#values)*, node.span()),
            Held::Span(_) => quote!(node.span()),
            _ => quote!(#(#values)*),
        };
        let rule = self.data.rule_name(form.rule);
        form.variant.as_ref().map_or(held.clone(), |variant| quote!(super::#rule::#variant(#held)))
    }
}
