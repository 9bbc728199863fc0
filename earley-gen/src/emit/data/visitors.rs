//! Visitors of views and of an AST. Each method's default calls a function that goes on down, in the order of the text.

use super::model::{Count, Field, Form};
use super::variants::{Held, Variant};
use super::{Data, by_rule};
use crate::emit::names::{snake_case, unique};
use crate::emit::{Emitter, alternative_ids, docs, node_rules, number};
use crate::grammar::Id;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// For each type, the names of its method and of its function.
fn names(types: &[Ident]) -> Vec<[Ident; 2]> {
    let mut words = vec!["token".to_owned(), "children".to_owned()];
    types.iter().for_each(|name| words.push(snake_case(&name.to_string())));
    let words = unique(words, "_").split_off(2);
    words.iter().map(|word| [format_ident!("visit_{}", word), format_ident!("walk_{}", word)]).collect()
}

/// The pieces of a visitor's module.
struct Visitor<'a> {
    types: &'a [Ident],
    /// For each of the `types`.
    names: &'a [[Ident; 2]],
    /// The trait as it is declared.
    name: TokenStream,
    /// The generic parameters of a function.
    generics: TokenStream,
    methods: TokenStream,
    functions: TokenStream,
}

impl<'a> Visitor<'a> {
    fn new(types: &'a [Ident], names: &'a [[Ident; 2]], name: TokenStream, lifetime: TokenStream) -> Self {
        let generics = quote!(<#lifetime V: #name + ?::core::marker::Sized>);
        Self { types, names, name, generics, methods: TokenStream::new(), functions: TokenStream::new() }
    }

    /// Adds the method and the function of the type at `index`.
    fn add(&mut self, index: usize, node_type: &TokenStream, body: &TokenStream) {
        let (name, [method, function], generics) = (&self.types[index], &self.names[index], &self.generics);
        let doc = docs::line(&format!("Visits a `{name}`. The default is `{function}`."));
        self.methods.extend(quote!(#doc fn #method(&mut self, node: #node_type) { #function(self, node); }));
        let doc = docs::line(&format!("Visits what a `{name}` holds."));
        self.functions
            .extend(quote!(#doc pub fn #function #generics(visitor: &mut V, node: #node_type) { #body }));
    }

    fn finish(self, token_type: &TokenStream) -> TokenStream {
        let Self { name, methods, functions, .. } = self;
        quote! {
            /// A method for each type, whose default goes on down. That recurses as deep as the tree is.
            pub trait #name {
                #methods
                /// Visits a token.
                fn visit_token(&mut self, token: #token_type) {}
            }

            #functions
        }
    }
}

pub(super) fn of_views(emitter: &Emitter<'_>) -> TokenStream {
    let (grammar, views) = (emitter.grammar, &emitter.names.views);
    let (names, mut arms) = (names(views), TokenStream::new());
    let mut visitor = Visitor::new(views, &names, quote!(Visit<'t>), quote!('t,));
    let mut add = |index: usize, body: &TokenStream| {
        let view = &views[index];
        visitor.add(index, &quote!(super::#view<'t>), body);
    };
    let to_children = quote!(walk_children(visitor, *node););
    for rule in node_rules(grammar) {
        let (view, variants) = (&views[rule.index()], &emitter.names.variants[rule.index()]);
        let to_variants = variants.iter().map(|variant| {
            let (variant, [method, _]) = (&variant.name, &names[variant.view]);
            quote!(super::#view::#variant(node) => visitor.#method(node),)
        });
        let to_variants = quote!(match node { #(#to_variants)* });
        add(rule.index(), if variants.is_empty() { &to_children } else { &to_variants });
        variants.iter().for_each(|variant| add(variant.view, &to_children));
        let (pattern, [method, _]) =
            (emitter.ids.any_alternative(&alternative_ids(grammar, rule)), &names[rule.index()]);
        if !pattern.is_empty() {
            arms.extend(quote!(#pattern => visitor.#method(View::__from_node(node)),));
        }
    }
    let items = visitor.finish(&quote!(Token<'t>));
    quote! {
        /// A visitor of views.
        pub mod visit {
            use super::alternatives;
            use ::earley_runtime::{Child, Node, Token, View};

            #items

            /// Text that recovery dropped is passed over.
            fn walk_children<'t, V: Visit<'t> + ?::core::marker::Sized>(visitor: &mut V, parent: Node<'t>) {
                for child in parent.children() {
                    match child {
                        Child::Token(token) => visitor.visit_token(token),
                        Child::Node(node) => match ::earley_runtime::__private::alternative(node) {
                            #arms
                            _ => {}
                        },
                    }
                }
            }
        }
    }
}

pub(super) fn of_ast(data: &Data<'_>, forms: &[Form], choices: &[usize]) -> TokenStream {
    let names = &names(&data.type_names);
    let visitor = |name, lifetime| Visitor::new(&data.type_names, names, name, lifetime);
    let shared = AstWalker { data, names, reference: quote!(&'a), borrow: quote!(&), iter: quote!(iter) };
    let shared = shared.module(visitor(quote!(Visit<'a>), quote!('a,)), forms, choices);
    let unique =
        AstWalker { data, names, reference: quote!(&mut), borrow: quote!(&mut), iter: quote!(iter_mut) };
    let unique = unique.module(visitor(quote!(VisitMut), quote!()), forms, choices);
    quote! {
        /// A visitor of the AST.
        pub mod visit { #shared }

        /// A visitor that can change the AST.
        pub mod visit_mut { #unique }
    }
}

struct AstWalker<'a> {
    data: &'a Data<'a>,
    names: &'a [[Ident; 2]],
    /// What stands before a type, and before a value, to make a reference of it.
    reference: TokenStream,
    borrow: TokenStream,
    iter: TokenStream,
}

impl AstWalker<'_> {
    fn module(&self, mut visitor: Visitor<'_>, forms: &[Form], choices: &[usize]) -> TokenStream {
        let (data, reference) = (self.data, &self.reference);
        let mut add = |index: usize, body: TokenStream| {
            let name = &data.type_names[index];
            visitor.add(index, &quote!(#reference super::#name), &body);
        };
        for forms in by_rule(forms) {
            if forms[0].variant.is_some() {
                add(forms[0].rule.index(), self.matching(forms[0].rule.index(), &data.rule_variants(forms)));
            }
            for form in forms.iter().filter(|form| !form.is_bare) {
                add(form.type_name.0, self.fields(form));
            }
        }
        for choice in choices.iter().map(|&index| &data.choices[index]).filter(|choice| !choice.is_operator) {
            add(choice.type_name.0, self.matching(choice.type_name.0, &data.choice_variants(choice)));
        }
        visitor.finish(&quote!(#reference ::earley_runtime::ast::Token))
    }

    fn method_for(&self, held: Held) -> Option<Ident> {
        match held {
            Held::Type(name) => Some(self.names[name.0][0].clone()),
            Held::Token(_) => Some(format_ident!("visit_token")),
            _ => None,
        }
    }

    fn matching(&self, index: usize, variants: &[Variant<'_>]) -> TokenStream {
        let name = &self.data.type_names[index];
        let arms = variants.iter().map(|&(variant, held)| match self.method_for(held) {
            Some(method) => quote!(super::#name::#variant(held) => visitor.#method(held),),
            None => quote!(super::#name::#variant(..) => {}),
        });
        quote!(match node { #(#arms)* })
    }

    fn fields(&self, form: &Form) -> TokenStream {
        let Self { borrow, iter, .. } = self;
        let (mut starts, mut visits) = (TokenStream::new(), TokenStream::new());
        for (at, &Field { ref name, content, count, .. }) in form.fields.iter().enumerate() {
            let Some(method) = self.method_for(self.data.held_in(content)) else { continue };
            let values = match count {
                Count::One => quote!(::core::iter::once(#borrow node.#name)),
                _ => quote!(node.#name.#iter()),
            };
            if form.is_interleaved {
                let (at, local) = (number(at as u32), format_ident!("the_{}", name));
                starts.extend(quote!(let mut #local = #values;));
                visits.extend(quote!(#at => for child in (&mut #local).take(1) { visitor.#method(child); },));
            } else if count == Count::One {
                visits.extend(quote!(visitor.#method(#borrow node.#name);));
            } else {
                visits.extend(quote!(for child in #values { visitor.#method(child); }));
            }
        }
        if !form.is_interleaved {
            return visits;
        }
        quote! {
            use ::core::iter::Iterator;
            let order = ::earley_runtime::ast::__private::field_order(node);
            #starts
            for field in order {
                match field {
                    #visits
                    _ => {}
                }
            }
        }
    }
}
