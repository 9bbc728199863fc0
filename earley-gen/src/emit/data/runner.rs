//! The code that gives each node its children's values. It builds an AST, or calls a user's actions.
//!
//! The runtime meets the nodes in post-order, and values wait on a stack for each rule. So nothing recurses.

use super::model::{Content, Count, Field, Form};
use super::plan::Step;
use super::{Data, by_rule};
use crate::emit::names::{snake_case, unique};
use crate::emit::shapes::Key;
use crate::emit::{docs, number, option};
use crate::grammar::{Id, RuleId, Symbol};
use crate::sets::distinct;
use earley_runtime::ast::__private::Slot;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// What differs between an AST and actions. The code stands in a module just below the one that defines their types.
pub(super) trait Target {
    fn signature(&self) -> Signature;
    fn value_type(&self, rule: RuleId) -> TokenStream;
    /// What a token becomes.
    fn token(&self, leaf: TokenStream, member_of_choice: Option<Symbol>) -> TokenStream;
    /// The value of a node, from those of its fields and then that of its `order`, if it has one.
    fn value(&self, form: &Form, function: &Ident, values: &[TokenStream]) -> TokenStream;
}

#[derive(Default)]
pub(super) struct Signature {
    /// The generic parameters of the stacks' type, as they are declared and as they are used.
    pub declared: TokenStream,
    pub used: TokenStream,
    /// The lifetime of the text.
    pub text: TokenStream,
    /// The further parameter of each function, and what is passed for it.
    pub parameter: TokenStream,
    pub argument: TokenStream,
    pub error: TokenStream,
}

pub(super) struct Runner<'a> {
    data: &'a Data<'a>,
    forms: &'a [Form],
    /// For each rule.
    pub stacks: Vec<Ident>,
    /// For each form.
    pub functions: Vec<Ident>,
}

impl<'a> Runner<'a> {
    pub fn new(data: &'a Data<'a>, forms: &'a [Form]) -> Self {
        let rule_word = |rule: RuleId| snake_case(&data.rule_name(rule).to_string());
        let function = |form: &Form| match &form.variant {
            Some(variant) => format!("{}_{}", rule_word(form.rule), snake_case(&variant.to_string())),
            None => rule_word(form.rule),
        };
        let stacks = unique(data.grammar.rule_ids().map(rule_word), "_");
        Self { data, forms, stacks, functions: unique(forms.iter().map(function), "_") }
    }

    /// The type `Stacks`, and the function `run` that fills it.
    pub fn items(&self, target: &dyn Target) -> TokenStream {
        let Signature { declared, used, text, parameter, argument, error } = target.signature();
        let stacks: Vec<_> = by_rule(self.forms).map(|forms| &self.stacks[forms[0].rule.index()]).collect();
        let types = by_rule(self.forms).map(|it| target.value_type(it[0].rule));
        let (mut arms, mut functions) = (TokenStream::new(), TokenStream::new());
        for (form, function) in
            self.forms.iter().zip(&self.functions).filter(|it| !it.0.alternatives.is_empty())
        {
            let alternatives = self.data.emitter.ids.any_alternative(&form.alternatives);
            arms.extend(quote!(#alternatives => Stacks::#function(&mut stacks, node, #argument),));
            let (body, doc) = (self.body(target, form, function), docs::line(&self.heading(form)));
            functions.extend(quote! {
                #doc
                #[inline]
                fn #function(&mut self, node: Reduced<'_, #text>, #parameter) -> Result<(), #error> { #body }
            });
        }
        quote! {
            use super::super::{alternatives, labels, rules, tokens};
            use ::core::option::Option::{None, Some};
            use ::core::result::Result::{self, Ok};
            use ::earley_runtime::ast::__private::{Box, Found, Nodes, Reduced, Stack, UNLABELLED, Vec, certain, exactly, in_order};

            /// For each rule, the values of the nodes whose parents are still to come.
            struct Stacks #declared {
                #(#stacks: Stack<#types>,)*
            }

            fn run #declared(nodes: Nodes<'_, #text>, #parameter) -> Result<Stacks #used, #error> {
                let mut stacks = Stacks { #(#stacks: Stack::EMPTY,)* };
                nodes.each(|alternative, node| match alternative {
                    #arms
                    _ => ::core::unreachable!(),
                })?;
                Ok(stacks)
            }

            impl #declared Stacks #used {
                #functions
            }
        }
    }

    fn heading(&self, form: &Form) -> String {
        let span = self.data.grammar.alternatives[form.alternatives[0] as usize].span;
        let more = if form.alternatives.len() > 1 { " and others" } else { "" };
        format!("{}{more}", docs::code(&self.data.emitter.source.text[span.range()]))
    }

    fn body(&self, target: &dyn Target, form: &Form, function: &Ident) -> TokenStream {
        let (mut start, mut arms, mut values) = (TokenStream::new(), Arms::default(), Vec::new());
        for field in form.fields.iter().rev() {
            let local = format_ident!("the_{}", field.name);
            if let Some(taken) = self.taken_at_once(form, field).or_else(|| leading(target, form, field)) {
                start.extend(quote!(let #local = #taken;));
                values.push(quote!(#local));
                continue;
            }
            let (empty, value) = match field.count {
                Count::Many(_) => (quote!(Vec::new()), quote!(in_order(#local))),
                Count::Optional => (quote!(None), quote!(#local)),
                Count::One => (quote!(None), quote!(certain(#local))),
            };
            start.extend(quote!(let mut #local = #empty;));
            values.push(value);
            for &(key, symbol) in form.children(field) {
                let (found, value) = (self.found(form, key, symbol), self.child(target, field, symbol));
                let action = match field.count {
                    Count::Many(_) => quote!(#local.push(#value)),
                    _ => quote!(#local = Some(#value)),
                };
                arms.add(key, quote!(#found => #action,));
            }
        }
        values.reverse();
        values.extend(self.order(form));
        let arms = arms.finish();
        let gathering = (!arms.is_empty()).then(|| {
            let children = if form.trailing.is_empty() {
                quote!(child in node.children_backwards())
            } else {
                quote!((child, next) in node.neighbours_backwards())
            };
            quote!(for #children { match child { #arms _ => {} } })
        });
        let (value, stack) = (target.value(form, function, &values), &self.stacks[form.rule.index()]);
        quote! {
            #start
            #gathering
            let value = #value;
            self.#stack.push(node, value);
            Ok(())
        }
    }

    /// The values of a field, if they are the last on their stack once the later fields have taken theirs.
    fn taken_at_once(&self, form: &Form, field: &Field) -> Option<TokenStream> {
        let Content::Node(rule) = field.content else { return None };
        let mut rivals = Vec::new();
        for other in &form.fields {
            rivals.extend(form.children(other).iter().any(|it| it.1 == Symbol::Rule(rule)).then_some(other));
        }
        let is_plain = |other: &&Field| other.content == field.content && other.count != Count::Optional;
        if !rivals.iter().all(is_plain) || rivals.len() > 1 && form.is_interleaved {
            return None;
        }
        let (stack, ids) = (&self.stacks[rule.index()], &self.data.emitter.ids);
        Some(match (field.count, form.units.first_key(field.unit)) {
            (Count::One, _) => quote!(self.#stack.pop()),
            _ if rivals[0].unit == field.unit => quote!(self.#stack.pop_children(node)),
            (_, Key::Label(label)) => {
                let label = ids.label(label);
                quote!(self.#stack.pop_many(node.labelled(#label)))
            }
            _ => {
                let rule = ids.rule(rule);
                quote!(self.#stack.pop_many(node.unlabelled(#rule)))
            }
        })
    }

    /// A pattern for such a child, which binds a token's `leaf`.
    fn found(&self, form: &Form, key: Key, symbol: Symbol) -> TokenStream {
        let ids = &self.data.emitter.ids;
        let label = if let Key::Label(label) = key { ids.label(label) } else { quote!(UNLABELLED) };
        let (token, guard) = match symbol {
            Symbol::Rule(rule) => {
                let rule = ids.rule(rule);
                return quote!(Found::Node(#label, #rule));
            }
            Symbol::Token(token) => (ids.token(token), self.guard(form, key)),
        };
        quote!(Found::Token(#label, #token, leaf) #guard)
    }

    /// A pattern for any child with this key.
    fn any_of(&self, key: Key) -> TokenStream {
        let ids = &self.data.emitter.ids;
        match key {
            Key::Label(label) => {
                let label = ids.label(label);
                quote!(Found::Node(#label, _) | Found::Token(#label, ..))
            }
            Key::Rule(rule) => {
                let rule = ids.rule(rule);
                quote!(Found::Node(UNLABELLED, #rule))
            }
            Key::Token(token) | Key::Trailing(token) => {
                let token = ids.token(token);
                quote!(Found::Token(UNLABELLED, #token, _))
            }
        }
    }

    fn guard(&self, form: &Form, key: Key) -> Option<TokenStream> {
        let Key::Trailing(token) = key else { return None };
        let (_, followers) = form.trailing.iter().find(|it| it.0 == token)?;
        let followers = followers.iter().map(|key| option(key.map(|key| self.any_of(key))));
        Some(quote!(if ::core::matches!(next, #(#followers)|*)))
    }

    fn child(&self, target: &dyn Target, field: &Field, symbol: Symbol) -> TokenStream {
        let choice = field.content.as_choice().map(|index| &self.data.choices[index]);
        let value = match symbol {
            Symbol::Rule(rule) => {
                let stack = &self.stacks[rule.index()];
                quote!(self.#stack.pop())
            }
            Symbol::Token(_) => target.token(quote!(leaf), choice.map(|_| symbol)),
        };
        let Some(choice) = choice else { return value };
        let name = self.data.name(choice.type_name);
        let variant = choice.members.iter().find(|member| member.0 == symbol).map(|member| &member.1);
        if choice.is_operator {
            quote!(super::#name::#variant)
        } else {
            quote!(super::#name::#variant(#value))
        }
    }

    fn order(&self, form: &Form) -> Option<TokenStream> {
        let (name, mut arms) = (self.data.name(form.order?), Arms::default());
        for &(unit, ref variant) in &form.listed {
            let keys = distinct(form.units.children[unit].iter().map(|child| child.0).collect());
            let (found, first) = (keys.iter().map(|&key| self.any_of(key)), form.units.first_key(unit));
            let guard = self.guard(form, first);
            arms.add(first, quote!(#(#found)|* #guard => Some(super::#name::#variant),));
        }
        let arms = arms.finish();
        Some(quote!(node.listed(|(child, next)| match child { #arms _ => None })))
    }
}

/// The value of a token that has a fixed place, with no node before it.
fn leading(target: &dyn Target, form: &Form, field: &Field) -> Option<TokenStream> {
    (field.count == Count::One && matches!(field.content, Content::Token(_))).then_some(())?;
    for (index, step) in form.plan.steps.iter().enumerate() {
        let Step::Child(unit) = *step else { break };
        if unit == field.unit {
            let index = number(index as u32);
            return Some(target.token(quote!(node.leading(#index)), None));
        }
        form.units.children[unit].iter().all(|child| child.1.as_token().is_some()).then_some(())?;
    }
    None
}

/// The arms of a `match` on a child. Those of trailing separators have guards, so they must come first.
#[derive(Default)]
struct Arms {
    guarded: TokenStream,
    others: TokenStream,
}

impl Arms {
    fn add(&mut self, key: Key, arm: TokenStream) {
        if matches!(key, Key::Trailing(_)) { &mut self.guarded } else { &mut self.others }.extend(arm);
    }

    fn finish(mut self) -> TokenStream {
        self.guarded.extend(self.others);
        self.guarded
    }
}

/// The enum of a form's `order`.
pub(super) fn order_enum(data: &Data<'_>, form: &Form) -> Option<TokenStream> {
    let name = data.name(form.order?);
    let variants = form.listed.iter().map(|(unit, variant)| {
        let doc = docs::line(&match form.slot(*unit) {
            Slot::Literal(token) | Slot::Trailing(token) => data.emitter.token_text(token),
            Slot::Field(field) => format!("The next value of `{}`.", form.fields[field as usize].name),
        });
        quote!(#doc #variant)
    });
    let doc = docs::line(&format!("A child in the order of a `{}`.", data.name(form.type_name)));
    Some(quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum #name { #(#variants,)* }
    })
}
