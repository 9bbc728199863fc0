//! The typed views: a struct for each rule, or an enum of structs where alternatives are named.

use super::names::{Names, ident, snake_case, unique};
use super::shapes::{Content, Field, Key};
use super::{Emitter, alternative_ids, docs, node_rules};
use crate::grammar::{Grammar, Id, RuleId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

struct Views<'a> {
    emitter: &'a Emitter<'a>,
    // The types that views use: by name, or by a full path if a view has that name.
    option: TokenStream,
    node: TokenStream,
    token: TokenStream,
    child: TokenStream,
    many: TokenStream,
    selector: TokenStream,
}

/// The `use` items of a module that defines a type for each view.
pub(super) struct Imports<'a> {
    names: &'a Names,
    pub items: TokenStream,
}

impl<'a> Imports<'a> {
    pub fn beside(names: &'a Names) -> Self {
        Self { names, items: TokenStream::new() }
    }

    pub fn path(&mut self, module: TokenStream, name: &str) -> TokenStream {
        let name = ident(name);
        if self.names.views.contains(&name) {
            return quote!(#module::#name);
        }
        self.items.extend(quote!(use #module::#name;));
        quote!(#name)
    }
}

pub(super) fn items(emitter: &Emitter<'_>) -> TokenStream {
    let mut imports = Imports::beside(emitter.names);
    let views = Views {
        emitter,
        option: imports.path(quote!(::core::option), "Option"),
        selector: imports.path(quote!(::earley_runtime::__private), "Selector"),
        child: imports.path(quote!(::earley_runtime), "Child"),
        many: imports.path(quote!(::earley_runtime), "Many"),
        node: imports.path(quote!(::earley_runtime), "Node"),
        token: imports.path(quote!(::earley_runtime), "Token"),
    };
    let (imports, views) = (imports.items, node_rules(emitter.grammar).into_iter().map(|it| views.rule(it)));
    quote!(#imports #(#views)*)
}

impl Views<'_> {
    fn rule(&self, id: RuleId) -> TokenStream {
        let Names { views, variants, .. } = self.emitter.names;
        let (view, variants, docs) = (&views[id.index()], &variants[id.index()], rule_docs(self.emitter, id));
        if variants.is_empty() {
            return self.structure(view, &docs, &alternative_ids(self.emitter.grammar, id));
        }

        let (mut names, mut held, mut variant_docs) = (Vec::new(), Vec::new(), Vec::new());
        let mut structures = TokenStream::new();
        for variant in variants {
            let docs = alternative_docs(self.emitter, &variant.alternatives);
            structures.extend(self.structure(&views[variant.view], &docs, &variant.alternatives));
            names.push(&variant.name);
            held.push(&views[variant.view]);
            variant_docs.push(docs);
        }
        let patterns = variants.iter().map(|variant| self.emitter.ids.any_alternative(&variant.alternatives));
        quote! {
            #docs
            #[derive(Clone, Copy)]
            pub enum #view<'t> {
                #(#variant_docs #names(#held<'t>),)*
            }

            ::earley_runtime::__view!(enum #view: #(#names(#held) = #patterns),*);

            #structures
        }
    }

    fn structure(&self, view: &Ident, docs: &TokenStream, alternatives: &[u32]) -> TokenStream {
        let shape = self.emitter.shapes.of_alternatives(alternatives);
        let methods = unique(accessor_names(self.emitter.grammar, &shape), "_");
        let accessors = (0..shape.len()).map(|index| self.accessor(&methods[index], shape[index]));
        let accessors = (!shape.is_empty()).then(|| quote!(impl<'t> #view<'t> { #(#accessors)* }));
        let (pattern, node) = (self.emitter.ids.any_alternative(alternatives), &self.node);
        quote! {
            #docs
            #[derive(Clone, Copy)]
            pub struct #view<'t>(#node<'t>);

            ::earley_runtime::__view!(struct #view = #pattern);

            #accessors
        }
    }

    fn accessor(&self, method: &Ident, field: Field) -> TokenStream {
        let Self { emitter: Emitter { grammar, ids, names, .. }, option, node, token, child, many, selector } =
            self;
        let child = match field.content {
            Content::Node(rule) => {
                let view = &names.views[rule.index()];
                quote!(#view<'t>)
            }
            Content::Token => quote!(#token<'t>),
            Content::AnyNode => quote!(#node<'t>),
            Content::Mixed => quote!(#child<'t>),
        };
        let (kind, id, described) = match field.key {
            Key::Label(label) => (quote!(Label), ids.label(label), "labelled"),
            Key::Rule(rule) => (quote!(Rule), ids.rule(rule), "of the rule"),
            Key::Token(token) | Key::Trailing(token) => {
                let token = ids.token(token);
                (quote!(Token), quote!(#token.0), "of the token")
            }
        };
        let (function, result, subject, doubt) = match field {
            Field { can_repeat: true, .. } => (quote!(many), quote!(#many<'t, #child>), "Each child", ""),
            Field { is_required: true, .. } => (quote!(one), child, "The child", ""),
            _ => (quote!(optional), quote!(#option<#child>), "The child", ", if any"),
        };
        let name = match field.key {
            Key::Rule(rule) => &grammar.rule(rule).name,
            key => written_name(grammar, key),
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
}

pub(super) fn rule_docs(emitter: &Emitter<'_>, rule: RuleId) -> TokenStream {
    docs::with_source(&emitter.grammar.rule(rule).docs, &emitter.rule_text(rule))
}

pub(super) fn alternative_docs(emitter: &Emitter<'_>, alternatives: &[u32]) -> TokenStream {
    let (mut comments, mut sources) = (Vec::new(), Vec::new());
    for alternative in alternatives.iter().map(|&id| &emitter.grammar.alternatives[id as usize]) {
        comments.extend_from_slice(&alternative.docs);
        sources.push(&emitter.source.text[alternative.span.range()]);
    }
    docs::with_source(&comments, &sources.join("\n"))
}

/// Before they are made unique.
pub(super) fn accessor_names(grammar: &Grammar, shape: &[Field]) -> Vec<String> {
    shape.iter().map(|field| snake_case(written_name(grammar, field.key))).collect()
}

fn written_name(grammar: &Grammar, key: Key) -> &str {
    match key {
        Key::Label(label) => &grammar.labels[label.index()],
        Key::Rule(rule) => &grammar.rule(rule).title,
        Key::Token(token) | Key::Trailing(token) => &grammar.tokens[token.index()].spelling,
    }
}
