//! Visitors of views and of an AST. Each method's default calls a function that goes on down, in the order of the text.

use super::Data;
use super::ast::Held;
use super::model::{Content, Count, Field, Form};
use crate::emit::names::{snake_case, unique};
use crate::emit::{Emitter, docs, number};
use crate::grammar::Id;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// For each type, the names of its method and of its function.
fn names<'n>(types: impl Iterator<Item = &'n Ident>) -> Vec<[Ident; 2]> {
    let words = ["token".to_owned(), "children".to_owned()]
        .into_iter()
        .chain(types.map(|name| snake_case(&name.to_string())));
    let words = unique(words, "_").split_off(2);
    words.iter().map(|word| [format_ident!("visit_{}", word), format_ident!("walk_{}", word)]).collect()
}

/// The pieces of a visitor's module.
struct Visitor {
    /// The trait as it is declared, and the parameters of a function.
    header: [TokenStream; 2],
    methods: TokenStream,
    functions: TokenStream,
}

impl Visitor {
    fn new(name: TokenStream, lifetime: Option<TokenStream>) -> Self {
        let lifetime = lifetime.into_iter();
        let generics = quote!(<#(#lifetime,)* V: #name + ?::core::marker::Sized>);
        Self { header: [name, generics], methods: TokenStream::new(), functions: TokenStream::new() }
    }

    fn add(
        &mut self,
        name: &Ident,
        [method, function]: &[Ident; 2],
        node_type: &TokenStream,
        body: &TokenStream,
    ) {
        let doc = docs::line(&format!("Visits a `{name}`. The default is `{function}`."));
        self.methods.extend(quote! {
            #doc
            fn #method(&mut self, node: #node_type) { #function(self, node); }
        });
        let (doc, generics) = (docs::line(&format!("Visits what a `{name}` holds.")), &self.header[1]);
        self.functions.extend(quote! {
            #doc
            pub fn #function #generics(visitor: &mut V, node: #node_type) { #body }
        });
    }

    fn finish(self, token_type: &TokenStream) -> TokenStream {
        let Self { header: [name, _], methods, functions } = self;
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
    let names =
        names(views.iter().chain(emitter.names.variants.iter().flatten().map(|variant| &variant.view)));
    let (mut visitor, mut arms) = (Visitor::new(quote!(Visit<'t>), Some(quote!('t))), Vec::new());
    let (to_children, mut variant_names) =
        (quote!(walk_children(visitor, *node);), names[views.len()..].iter());
    for rule in grammar.rule_ids().filter(|&rule| !grammar.rule(rule).is_inlined) {
        let (view, own_names) = (&views[rule.index()], &names[rule.index()]);
        let variants: Vec<_> = emitter.names.variants[rule.index()].iter().zip(&mut variant_names).collect();
        let to_variants = variants.iter().map(|(variant, [method, _])| {
            let variant = &variant.name;
            quote!(super::#view::#variant(node) => visitor.#method(node),)
        });
        let body =
            if variants.is_empty() { to_children.clone() } else { quote!(match node { #(#to_variants)* }) };
        visitor.add(view, own_names, &quote!(super::#view<'t>), &body);
        for (variant, names) in variants {
            let view = &variant.view;
            visitor.add(view, names, &quote!(super::#view<'t>), &to_children);
        }
        let alternatives: Vec<u32> = grammar.rule(rule).alternatives.clone().collect();
        let (pattern, method) = (emitter.ids.any_alternative(&alternatives), &own_names[0]);
        arms.extend(
            (!alternatives.is_empty()).then(|| quote!(#pattern => visitor.#method(View::__from_node(node)),)),
        );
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
                            #(#arms)*
                            _ => {}
                        },
                    }
                }
            }
        }
    }
}

pub(super) fn of_ast(data: &Data<'_>, rules: &[Vec<Form>], choices: &[usize]) -> TokenStream {
    let names = names(data.type_names.iter());
    let walker = |reference, iter| AstWalker { data, names: &names, reference, iter };
    let shared = walker(quote!(&'a), quote!(iter)).module(
        Visitor::new(quote!(Visit<'a>), Some(quote!('a))),
        rules,
        choices,
    );
    let unique =
        walker(quote!(&mut), quote!(iter_mut)).module(Visitor::new(quote!(VisitMut), None), rules, choices);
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
    reference: TokenStream,
    iter: TokenStream,
}

impl AstWalker<'_> {
    fn module(&self, mut visitor: Visitor, rules: &[Vec<Form>], choices: &[usize]) -> TokenStream {
        let (data, reference) = (self.data, &self.reference);
        let mut add = |index: usize, body: TokenStream| {
            let name = &data.type_names[index];
            visitor.add(name, &self.names[index], &quote!(#reference super::#name), &body);
        };
        for (rule, forms) in rules.iter().enumerate() {
            let variants = forms
                .iter()
                .filter_map(|it| Some((it.variant.as_ref()?, self.method_for(data.held_by(it), Some(it)))));
            let variants: Vec<_> = variants.collect();
            if !variants.is_empty() {
                add(rule, self.matching(rule, variants));
            }
            forms
                .iter()
                .filter(|form| !form.is_bare)
                .for_each(|form| add(form.type_name.0, self.fields(form)));
        }
        for choice in choices.iter().map(|&index| &data.choices[index]).filter(|choice| !choice.is_operator) {
            let variants = choice
                .members
                .iter()
                .map(|(member, name)| (name, self.method_for(data.held_as_member(*member), None)));
            add(choice.type_name.0, self.matching(choice.type_name.0, variants.collect()));
        }
        visitor.finish(&quote!(#reference ::earley_runtime::ast::Token))
    }

    fn method_for(&self, held: Held, form: Option<&Form>) -> Option<Ident> {
        let index = match held {
            Held::Struct => form?.type_name.0,
            Held::Child(Content::Token(_)) => return Some(format_ident!("visit_token")),
            Held::Child(Content::Node(rule)) => rule.index(),
            Held::Child(Content::Choice(index)) => {
                Some(&self.data.choices[index]).filter(|it| !it.is_operator)?.type_name.0
            }
            Held::Operator(_) | Held::Span => return None,
        };
        Some(self.names[index][0].clone())
    }

    fn matching(&self, index: usize, variants: Vec<(&Ident, Option<Ident>)>) -> TokenStream {
        let name = &self.data.type_names[index];
        let arms = variants.into_iter().map(|(variant, method)| match method {
            Some(method) => quote!(super::#name::#variant(held) => visitor.#method(held),),
            None => quote!(super::#name::#variant(..) => {}),
        });
        quote!(match node { #(#arms)* })
    }

    fn fields(&self, form: &Form) -> TokenStream {
        let visited = form
            .fields
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it, self.method_for(Held::Child(it.content), None)?)));
        let iter = &self.iter;
        let borrow = if iter.to_string() == "iter" { quote!(&) } else { quote!(&mut) };
        if !form.is_interleaved {
            let visits = visited.map(|(_, Field { name, count, .. }, method)| match count {
                Count::One => quote!(visitor.#method(#borrow node.#name);),
                _ => quote!(for child in node.#name.#iter() { visitor.#method(child); }),
            });
            return visits.collect();
        }
        let (starts, arms): (Vec<_>, Vec<_>) = visited
            .map(|(at, Field { name, count, .. }, method)| {
                let (at, local) = (number(at as u32), format_ident!("the_{}", name));
                let values = if *count == Count::One {
                    quote!(::core::iter::once(#borrow node.#name))
                } else {
                    quote!(node.#name.#iter())
                };
                (
                    quote!(let mut #local = #values;),
                    quote!(#at => for child in (&mut #local).take(1) { visitor.#method(child); },),
                )
            })
            .unzip();
        quote! {
            use ::core::iter::Iterator;
            let order = ::earley_runtime::ast::__private::field_order(node);
            #(#starts)*
            for field in order {
                match field {
                    #(#arms)*
                    _ => {}
                }
            }
        }
    }
}
