//! The code that gives each node its children's values. It builds an AST, or calls a user's actions.
//!
//! The runtime meets the nodes in post-order, and values wait on a stack for each rule. So nothing recurses.

use super::Data;
use super::model::{Content, Count, Field, Form, Home};
use super::plan::{Step, Unit};
use crate::emit::names::{snake_case, unique};
use crate::emit::shapes::Key;
use crate::emit::{docs, number};
use crate::grammar::{Id, RuleId, Symbol};
use crate::sort;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// What differs between an AST and actions. The code stands in a module just below the one that defines their types.
pub(super) trait Target {
    /// The parameters of the stacks' type, as they are declared and as they are used.
    fn generics(&self) -> [TokenStream; 2];
    /// The type of the text's lifetime, the further parameter of each function with its use, and the error.
    fn signature(&self) -> [TokenStream; 4];
    fn value_type(&self, rule: RuleId) -> TokenStream;
    /// What a token becomes.
    fn token(&self, leaf: TokenStream, member_of_choice: Option<Symbol>) -> TokenStream;
    /// The value of a node, from those of its fields and its `order`.
    fn value(
        &self,
        form: &Form,
        function: &Ident,
        fields: Vec<TokenStream>,
        order: Option<TokenStream>,
    ) -> TokenStream;
}

pub(super) struct Runner<'a> {
    data: &'a Data<'a>,
    rules: &'a [Vec<Form>],
    /// For each rule.
    pub stacks: Vec<Ident>,
    /// For each form, over all rules.
    pub functions: Vec<Ident>,
}

impl<'a> Runner<'a> {
    pub fn new(data: &'a Data<'a>, rules: &'a [Vec<Form>]) -> Self {
        let rule_word = |rule: RuleId| snake_case(&data.rule_name(rule).to_string());
        let function = |form: &Form| match &form.variant {
            Some(variant) => format!("{}_{}", rule_word(form.rule), snake_case(&variant.to_string())),
            None => rule_word(form.rule),
        };
        let stacks = unique(data.grammar.rule_ids().map(rule_word), "_");
        Self { data, rules, stacks, functions: unique(rules.iter().flatten().map(function), "_") }
    }

    /// The type `Stacks`, and the function `run` that fills it.
    pub fn items(&self, target: &dyn Target) -> TokenStream {
        let ([declared, used], [text, parameter, argument, error]) = (target.generics(), target.signature());
        let rules = self.rules.iter().filter_map(|forms| Some(forms.first()?.rule));
        let (stacks, types): (Vec<_>, Vec<_>) =
            rules.map(|it| (&self.stacks[it.index()], target.value_type(it))).unzip();
        let forms = self
            .rules
            .iter()
            .flatten()
            .zip(&self.functions)
            .filter(|(form, _)| !form.alternatives.is_empty());
        let arms = forms.clone().map(|(form, function)| {
            let alternatives = self.data.emitter.ids.any_alternative(&form.alternatives);
            quote!(#alternatives => Stacks::#function(&mut stacks, node, #argument),)
        });
        let functions = forms.map(|(form, function)| {
            let (body, doc) = (self.body(target, form, function), docs::line(&self.heading(form)));
            quote! {
                #doc
                #[inline]
                fn #function(&mut self, node: Reduced<'_, #text>, #parameter) -> Result<(), #error> { #body }
            }
        });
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
                    #(#arms)*
                    _ => ::core::unreachable!(),
                })?;
                Ok(stacks)
            }

            impl #declared Stacks #used {
                #(#functions)*
            }
        }
    }

    fn heading(&self, form: &Form) -> String {
        let span = self.data.grammar.alternatives[form.alternatives[0] as usize].span;
        let more = if form.alternatives.len() > 1 { " and others" } else { "" };
        format!("{}{more}", docs::code(&self.data.emitter.source.text[span.range()]))
    }

    fn body(&self, target: &dyn Target, form: &Form, function: &Ident) -> TokenStream {
        let (mut start, mut arms, mut values) = (TokenStream::new(), Vec::new(), Vec::new());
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
            for &(key, symbol) in &field.children {
                let (found, value) = (self.found(form, key, symbol), self.child(target, field, symbol));
                arms.push((
                    key,
                    match field.count {
                        Count::Many(_) => quote!(#found => #local.push(#value),),
                        _ => quote!(#found => #local = Some(#value),),
                    },
                ));
            }
        }
        values.reverse();
        let gathering = (!arms.is_empty()).then(|| {
            let arms = guarded_first(arms);
            let children = if form.trailing.is_empty() {
                quote!(child in node.children_backwards())
            } else {
                quote!((child, next) in node.neighbours_backwards())
            };
            quote! {
                for #children {
                    match child {
                        #arms
                        _ => {}
                    }
                }
            }
        });
        let (value, stack) =
            (target.value(form, function, values, self.order(form)), &self.stacks[form.rule.index()]);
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
        let holds_rule = |other: &&Field| other.children.iter().any(|child| child.1 == Symbol::Rule(rule));
        let mut rivals = form.fields.iter().filter(holds_rule);
        let is_plain = |other: &Field| other.content == field.content && other.count != Count::Optional;
        let (stack, ids) = (&self.stacks[rule.index()], &self.data.emitter.ids);
        let is_alone = rivals.clone().count() == 1;
        let is_first = rivals.clone().next().is_some_and(|first| first.unit == field.unit);
        if !(rivals.all(is_plain) && (is_alone || !form.is_interleaved)) {
            return None;
        }
        Some(match (field.count, field.children[0].0) {
            (Count::One, _) => quote!(self.#stack.pop()),
            _ if is_first => quote!(self.#stack.pop_children(node)),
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
        let followers = form.trailing[&token].iter().map(|key| key.map(|key| self.any_of(key)));
        let followers = followers.map(|it| it.map_or(quote!(None), |it| quote!(Some(#it))));
        Some(quote!(if ::core::matches!(next, #(#followers)|*)))
    }

    fn child(&self, target: &dyn Target, field: &Field, symbol: Symbol) -> TokenStream {
        let choice =
            if let Content::Choice(index) = field.content { Some(&self.data.choices[index]) } else { None };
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
        let name = self.data.name(form.order?);
        let arms = form.listed(self.data.grammar).into_iter().map(|(unit, variant)| {
            let keys = crate::sets::distinct(
                form.unit_of.iter().filter(|it| *it.1 == unit).map(|it| *it.0).collect(),
            );
            let (found, guard) =
                (keys.into_iter().map(|key| self.any_of(key)), self.guard(form, form.units[unit]));
            (form.units[unit], quote!(#(#found)|* #guard => Some(super::#name::#variant),))
        });
        let arms = guarded_first(arms.collect());
        Some(quote!(node.listed(|(child, next)| match child { #arms _ => None })))
    }
}

/// The value of a token that has a fixed place, with no node before it.
fn leading(target: &dyn Target, form: &Form, field: &Field) -> Option<TokenStream> {
    let is_token = |unit: Unit| match form.home(unit) {
        Home::Field(field) => form.fields[field].children.iter().all(|child| child.1.as_token().is_some()),
        Home::Literal(_) => true,
    };
    let units = form
        .plan
        .steps
        .iter()
        .map_while(|step| if let Step::Child(unit) = *step { Some(unit) } else { None });
    let index = number(units.take_while(|&unit| is_token(unit)).position(|unit| unit == field.unit)? as u32);
    let is_one_token = field.count == Count::One && matches!(field.content, Content::Token(_));
    is_one_token.then(|| target.token(quote!(node.leading(#index)), None))
}

fn guarded_first(mut arms: Vec<(Key, TokenStream)>) -> TokenStream {
    sort::by_key(&mut arms, |(key, _)| !matches!(key, Key::Trailing(_)));
    arms.into_iter().map(|(_, arm)| arm).collect()
}

/// The enum of a form's `order`.
pub(super) fn order_enum(data: &Data<'_>, form: &Form) -> Option<TokenStream> {
    let (name, listed) = (data.name(form.order?), form.listed(data.grammar));
    let variants = listed.iter().map(|(unit, variant)| {
        let doc = docs::line(&match form.home(*unit) {
            Home::Literal(token) => data.emitter.token_text(token),
            Home::Field(field) => format!("The next value of `{}`.", form.fields[field].name),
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
