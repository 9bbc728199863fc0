//! The typed views: a struct for each rule, or an enum of structs where alternatives are named.

use super::names::{Names, Variant, distinct, snake_case};
use super::shapes::{Content, Field, Key, Shapes};
use super::{Input, docs, number};
use crate::grammar::{Grammar, Id, RuleId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

struct Emitter<'a> {
    text: &'a str,
    grammar: &'a Grammar,
    names: &'a Names,
    shapes: Shapes<'a>,
}

pub(super) fn items(input: &Input<'_>, names: &Names) -> TokenStream {
    let grammar = input.grammar;
    let emitter = Emitter { text: &input.source.text, grammar, names, shapes: Shapes::new(grammar) };
    grammar.rule_ids().filter(|&rule| !grammar.rule(rule).is_inlined).map(|rule| emitter.rule(rule)).collect()
}

impl Emitter<'_> {
    fn rule(&self, id: RuleId) -> TokenStream {
        let (rule, view, variants) =
            (self.grammar.rule(id), &self.names.views[id.index()], &self.names.variants[id.index()]);
        let docs = docs::with_source(&rule.docs, &self.text[rule.span.range()]);
        if variants.is_empty() {
            return self.structure(view, &docs, &rule.alternatives.clone().collect::<Vec<_>>());
        }

        let variant_docs: Vec<TokenStream> =
            variants.iter().map(|variant| self.variant_docs(variant)).collect();
        let structures = variants
            .iter()
            .zip(&variant_docs)
            .map(|(variant, docs)| self.structure(&variant.view, docs, &variant.alternatives));
        let names: Vec<&Ident> = variants.iter().map(|variant| &variant.name).collect();
        let views: Vec<&Ident> = variants.iter().map(|variant| &variant.view).collect();
        let patterns = variants.iter().map(|variant| pattern(&variant.alternatives));
        quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::marker::Copy)]
            pub enum #view<'t> {
                #(#variant_docs #names(#views<'t>),)*
            }

            ::earley_runtime::__view!(enum #view: #(#names(#views) = #patterns),*);

            #(#structures)*
        }
    }

    fn variant_docs(&self, variant: &Variant) -> TokenStream {
        let alternatives = variant.alternatives.iter().map(|&id| &self.grammar.alternatives[id as usize]);
        let comments: Vec<String> =
            alternatives.clone().flat_map(|alternative| alternative.docs.iter().cloned()).collect();
        let sources: Vec<&str> =
            alternatives.map(|alternative| &self.text[alternative.span.range()]).collect();
        docs::with_source(&comments, &sources.join("\n"))
    }

    fn structure(&self, view: &Ident, docs: &TokenStream, alternatives: &[u32]) -> TokenStream {
        let shape = self.shapes.of_alternatives(alternatives);
        let methods = distinct(shape.keys().map(|&key| snake_case(self.written_name(key))).collect(), "_");
        let accessors: Vec<TokenStream> = shape
            .iter()
            .zip(&methods)
            .map(|((&key, &field), method)| self.accessor(method, key, field))
            .collect();
        let accessors = (!accessors.is_empty()).then(|| quote!(impl<'t> #view<'t> { #(#accessors)* }));
        let pattern = pattern(alternatives);
        quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::marker::Copy)]
            pub struct #view<'t>(::earley_runtime::Node<'t>);

            ::earley_runtime::__view!(struct #view = #pattern);

            #accessors
        }
    }

    fn written_name(&self, key: Key) -> &str {
        match key {
            Key::Label(label) => &self.grammar.labels[label.index()],
            Key::Rule(rule) => &self.grammar.rule(rule).title,
            Key::Token(token) => &self.grammar.tokens[token.index()].spelling,
        }
    }

    fn accessor(&self, method: &Ident, key: Key, field: Field) -> TokenStream {
        let child = match field.content {
            Content::Node(rule) => {
                let view = &self.names.views[rule.index()];
                quote!(#view<'t>)
            }
            Content::Token => quote!(::earley_runtime::Token<'t>),
            Content::AnyNode => quote!(::earley_runtime::Node<'t>),
            Content::Mixed => quote!(::earley_runtime::Child<'t>),
        };
        let (selector, described) = match key {
            Key::Label(label) => (number(label.0), "labelled"),
            Key::Rule(rule) => (number(rule.0), "of the rule"),
            Key::Token(token) => (number(token.0), "of the token"),
        };
        let selector = match key {
            Key::Label(_) => quote!(Label(#selector)),
            Key::Rule(_) => quote!(Rule(#selector)),
            Key::Token(_) => quote!(Token(#selector)),
        };
        let (function, result, subject) = match field {
            Field { can_repeat: true, .. } => {
                (quote!(many), quote!(::earley_runtime::Many<'t, #child>), "Each child")
            }
            Field { is_required: true, .. } => (quote!(one), child, "The child"),
            _ => (quote!(optional), quote!(::core::option::Option<#child>), "Any child"),
        };
        let name = match key {
            Key::Rule(rule) => &self.grammar.rule(rule).name,
            _ => self.written_name(key),
        };
        let doc = format!(" {subject} {described} `{name}`.");
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn #method(self) -> #result {
                ::earley_runtime::__private::Selector::#selector.#function(self.0)
            }
        }
    }
}

/// Matches these ids, which are in order.
fn pattern(alternatives: &[u32]) -> TokenStream {
    let runs = alternatives.chunk_by(|one, other| one + 1 == *other).map(|run| {
        let (first, last) = (number(run[0]), number(run[run.len() - 1]));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#runs)|*)
}
