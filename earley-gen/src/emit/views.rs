//! The typed views: a struct for each rule, or an enum of structs where alternatives are named.

use super::names::{Variant, distinct, ident, snake_case};
use super::shapes::{Content, Field, Key, Shapes};
use super::{Emitter, docs};
use crate::grammar::{AlternativeId, Grammar, Id, RuleId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

struct Views<'a> {
    emitter: &'a Emitter<'a>,
    text: &'a str,
    grammar: &'a Grammar,
    shapes: Shapes<'a>,
    foreign: Foreign,
}

/// How views refer to the types that they use: by name, or by a full path if a view has that name.
struct Foreign {
    option: TokenStream,
    node: TokenStream,
    token: TokenStream,
    child: TokenStream,
    many: TokenStream,
    selector: TokenStream,
}

pub(super) fn items(emitter: &Emitter<'_>) -> TokenStream {
    let (Emitter { grammar, names, .. }, mut imports) = (emitter, TokenStream::new());
    let mut import = |module: TokenStream, name: &str| {
        let (name, variants) = (ident(name), names.variants.iter().flatten().map(|variant| &variant.view));
        if names.views.iter().chain(variants).any(|view| *view == name) {
            return quote!(#module::#name);
        }
        imports.extend(quote!(use #module::#name;));
        quote!(#name)
    };
    let foreign = Foreign {
        option: import(quote!(::core::option), "Option"),
        selector: import(quote!(::earley_runtime::__private), "Selector"),
        child: import(quote!(::earley_runtime), "Child"),
        many: import(quote!(::earley_runtime), "Many"),
        node: import(quote!(::earley_runtime), "Node"),
        token: import(quote!(::earley_runtime), "Token"),
    };
    let views = Views { emitter, text: &emitter.source.text, grammar, shapes: Shapes::new(grammar), foreign };
    let views =
        grammar.rule_ids().filter(|&rule| !grammar.rule(rule).is_inlined).map(|rule| views.rule(rule));
    quote!(#imports #(#views)*)
}

impl Views<'_> {
    fn rule(&self, id: RuleId) -> TokenStream {
        let (rule, view, variants) = (
            self.grammar.rule(id),
            &self.emitter.names.views[id.index()],
            &self.emitter.names.variants[id.index()],
        );
        let docs = docs::with_source(&rule.docs, &self.emitter.rule_text(id));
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
        let patterns = variants.iter().map(|variant| self.pattern(&variant.alternatives));
        quote! {
            #docs
            #[derive(Clone, Copy)]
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
        let (pattern, node) = (self.pattern(alternatives), &self.foreign.node);
        quote! {
            #docs
            #[derive(Clone, Copy)]
            pub struct #view<'t>(#node<'t>);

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
        let (Foreign { option, node, token, child, many, selector }, ids) =
            (&self.foreign, &self.emitter.ids);
        let child = match field.content {
            Content::Node(rule) => {
                let view = &self.emitter.names.views[rule.index()];
                quote!(#view<'t>)
            }
            Content::Token => quote!(#token<'t>),
            Content::AnyNode => quote!(#node<'t>),
            Content::Mixed => quote!(#child<'t>),
        };
        let (kind, id, described) = match key {
            Key::Label(label) => (quote!(Label), ids.label(label), "labelled"),
            Key::Rule(rule) => (quote!(Rule), ids.rule(rule), "of the rule"),
            Key::Token(token) => (
                quote!(Token),
                {
                    let token = ids.token(token);
                    quote!(#token.0)
                },
                "of the token",
            ),
        };
        let (function, result, subject, doubt) = match field {
            Field { can_repeat: true, .. } => (quote!(many), quote!(#many<'t, #child>), "Each child", ""),
            Field { is_required: true, .. } => (quote!(one), child, "The child", ""),
            _ => (quote!(optional), quote!(#option<#child>), "The child", ", if any"),
        };
        let name = match key {
            Key::Rule(rule) => &self.grammar.rule(rule).name,
            _ => self.written_name(key),
        };
        let doc = docs::line(&format!("{subject} {described} {}{doubt}.", docs::code(name)));
        quote! {
            #doc
            #[inline]
            pub fn #method(self) -> #result {
                #selector::#kind(#id).#function(self.0)
            }
        }
    }

    /// Matches these alternatives, which are in order.
    fn pattern(&self, alternatives: &[u32]) -> TokenStream {
        let runs = alternatives.chunk_by(|one, other| one + 1 == *other).map(|run| {
            let [first, last] =
                [run[0], run[run.len() - 1]].map(|id| self.emitter.ids.alternative(AlternativeId(id)));
            if run.len() == 1 { first } else { quote!(#first..=#last) }
        });
        quote!(#(#runs)|*)
    }
}
