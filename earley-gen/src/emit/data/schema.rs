//! What the runtime is told of an AST's types.

use super::ast::Held;
use super::cycles::{Cycles, held_type, variant_type};
use super::model::{Choice, Content, Form, Home, TypeName};
use super::operators::literal_text;
use super::pattern::Patterns;
use super::plan::{Step, Test, Unit};
use super::{Data, precedence};
use crate::emit::number;
use crate::emit::shapes::Key;
use crate::grammar::{Id, RuleId, TokenKind};
use earley_runtime::ast::__private::{Gap, Slot};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

struct Schemas<'a> {
    data: &'a Data<'a>,
    cycles: &'a Cycles,
}

struct Variant<'a> {
    name: &'a Ident,
    /// How many values it holds.
    values: usize,
    held_type: Option<usize>,
    token: Option<TokenKind>,
}

pub(super) fn items(
    data: &Data<'_>,
    patterns: &Patterns<'_>,
    cycles: &Cycles,
    rules: &[Vec<Form>],
    choices: &[usize],
) -> TokenStream {
    let (schemas, forms) = (Schemas { data, cycles }, rules.iter().flatten());
    let structs = forms.clone().filter(|form| !form.is_bare).map(|form| schemas.structure(form));
    let enums = rules
        .iter()
        .filter(|forms| forms.first().is_some_and(|it| it.variant.is_some()))
        .map(|it| schemas.rule(it));
    let choices = choices.iter().map(|&index| schemas.choice(&data.choices[index]));
    let orders = forms.filter_map(|form| schemas.order(form));
    let literals =
        (0..data.grammar.token_count).map(|token| literal_text(data.grammar, TokenKind::new(token)));
    let operands = precedence::operands(data.emitter, patterns);
    quote! {
        use super::super::{engine::PROGRAM, rules, tokens};
        use ::core::option::Option::{None, Some};
        use ::earley_runtime::ast::__private::{Enum, Gap, Language, Operands, Operator, OperatorForm, Struct};
        use ::earley_runtime::ast::__private::{Slot::*, Step::*, Test::*};

        static LANGUAGE: Language = Language {
            program: &PROGRAM,
            literals: &::earley_runtime::__array![#(#literals)*],
            operands: &[#(#operands),*],
        };

        #(#enums)*
        #(#structs)*
        #(#choices)*
        #(#orders)*
    }
}

fn text(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

fn index(index: usize) -> Literal {
    number(index as u32)
}

impl Schemas<'_> {
    fn rule_id(&self, rule: Option<RuleId>) -> TokenStream {
        rule.map(|rule| self.data.emitter.ids.rule(rule)).map_or(quote!(None), |rule| quote!(Some(#rule)))
    }

    /// Those of the fields or variants that are one token.
    fn tokens(&self, tokens: impl Iterator<Item = Option<TokenKind>>) -> TokenStream {
        let pairs = tokens
            .enumerate()
            .filter_map(|(at, token)| Some((index(at), self.data.emitter.ids.token(token?))));
        let pairs = pairs.map(|(at, token)| quote!((#at, #token)));
        quote!(&[#(#pairs),*])
    }

    fn structure(&self, form: &Form) -> TokenStream {
        let (name, own_names) =
            (self.data.name(form.type_name), &form.own_names[usize::from(form.order.is_none())..]);
        let fields: Vec<&Ident> = form.fields.iter().map(|field| &field.name).chain(own_names).collect();
        let (indexes, texts, name_text) =
            ((0..fields.len()).map(index), fields.iter().map(|it| text(it)), text(name));
        let leads_back =
            |content| self.cycles.leads_back(form.type_name.0, held_type(content, self.data.choices));
        let cyclic: Vec<&Ident> =
            form.fields.iter().filter(|it| leads_back(it.content)).map(|it| &it.name).collect();
        let cyclic = (!cyclic.is_empty()).then(|| quote!(cyclic { #(#cyclic),* }));

        let rule = self.rule_id(form.variant.is_none().then_some(form.rule));
        let skips = self.data.grammar.rule(form.rule).skips.filter(|&set| set > 0).map(number).into_iter();
        let tokens = self.tokens(form.fields.iter().map(|it| token_of(it.content)));
        let listed: Vec<_> =
            form.listed(self.data.grammar).iter().map(|&(unit, _)| self.slot(slot(form, unit))).collect();
        let listed = (!listed.is_empty()).then(|| quote!(listed: &[#(#listed),*],));
        let (steps, gaps) = (self.steps(form, &form.plan.steps), self.gaps(form));
        quote! {
            ::earley_runtime::__ast_struct!(super::#name { #(#indexes: #fields),* } #cyclic = Struct {
                name: #name_text, field_names: &[#(#texts),*], rule: #rule, #(skips: #skips,)* tokens: #tokens,
                steps: #steps, #listed #gaps ..Struct::PLAIN
            });
        }
    }

    fn slot(&self, slot: Slot) -> TokenStream {
        match slot {
            Slot::Field(field) => {
                let field = number(field);
                quote!(Field(#field))
            }
            Slot::Literal(token) => {
                let token = self.data.emitter.ids.token(token);
                quote!(Literal(#token))
            }
            Slot::Trailing(token) => {
                let token = self.data.emitter.ids.token(token);
                quote!(Trailing(#token))
            }
        }
    }

    fn steps(&self, form: &Form, steps: &[Step]) -> TokenStream {
        let test = |test: &Test| match test {
            Test::More(units, than) => {
                let (fields, than) = (
                    form.fields
                        .iter()
                        .enumerate()
                        .filter(|it| units.contains(&it.1.unit))
                        .map(|it| index(it.0)),
                    number(*than),
                );
                quote!(More(&[#(#fields),*], #than))
            }
            Test::Next(units) => {
                let slots = units.iter().map(|&unit| self.slot(slot(form, unit)));
                quote!(Next(&[#(#slots),*]))
            }
        };
        let steps = steps.iter().map(|step| match step {
            Step::Child(unit) => {
                let slot = self.slot(slot(form, *unit));
                quote!(Child(#slot))
            }
            Step::Choose(branches, otherwise) => {
                let (tests, branches): (Vec<_>, Vec<_>) =
                    branches.iter().map(|it| (test(&it.0), self.steps(form, &it.1))).unzip();
                let otherwise = self.steps(form, otherwise);
                quote!(Choose(&[#((#tests, #branches)),*], #otherwise))
            }
            Step::While(condition, turn) => {
                let (condition, turn) = (test(condition), self.steps(form, turn));
                quote!(While(#condition, #turn))
            }
            Step::Times(count, turn) => {
                let (count, turn) = (number(*count), self.steps(form, turn));
                quote!(Times(#count, #turn))
            }
            Step::Listed => quote!(Listed),
        });
        quote!(&[#(#steps),*])
    }

    fn gaps(&self, form: &Form) -> Option<TokenStream> {
        let sides = |key: Option<Key>| {
            let trailing = if let Some(Key::Token(token)) = key {
                form.unit_of.get(&Key::Trailing(token))
            } else {
                None
            };
            let units = [key.map(|key| &form.unit_of[&key])].into_iter().chain(trailing.map(Some));
            units.map(|unit| unit.map(|&unit| slot(form, unit)))
        };
        let mut gaps: BTreeMap<_, Gap> = BTreeMap::new();
        for (&(left, right), &gap) in &form.gaps {
            gaps.extend(sides(left).flat_map(|left| sides(right).map(move |right| ((left, right), gap))));
        }
        let gaps = gaps.into_iter().map(|((left, right), gap)| {
            let [left, right] = [left, right]
                .map(|it| it.map(|it| self.slot(it)).map_or(quote!(None), |it| quote!(Some(#it))));
            let gap = format_ident!("{}", format!("{gap:?}"));
            quote!((#left, #right, Gap::#gap))
        });
        (!form.gaps.is_empty()).then(|| quote!(gaps: &[#(#gaps),*],))
    }

    fn rule(&self, forms: &[Form]) -> TokenStream {
        let variants = forms.iter().filter_map(|form| {
            let token = match (self.data.held_by(form), form.fields.first(), form.units.first()) {
                (Held::Struct, ..) => None,
                (_, None, Some(&Key::Token(token))) => Some(token),
                (_, field, _) => field.and_then(|field| token_of(field.content)),
            };
            let values = 1 + usize::from(matches!(self.data.held_by(form), Held::Operator(_)));
            Some(Variant {
                name: form.variant.as_ref()?,
                values,
                held_type: variant_type(form, self.data.choices),
                token,
            })
        });
        let rule = forms[0].rule;
        self.enumeration(TypeName(rule.index()), Some(rule), &variants.collect::<Vec<_>>())
    }

    fn choice(&self, choice: &Choice) -> TokenStream {
        let variants = choice.members.iter().map(|(member, name)| Variant {
            name,
            values: (!choice.is_operator).into(),
            held_type: member.as_rule().map(Id::index),
            token: member.as_token(),
        });
        self.enumeration(choice.type_name, None, &variants.collect::<Vec<_>>())
    }

    fn order(&self, form: &Form) -> Option<TokenStream> {
        let listed = form.listed(self.data.grammar);
        let variants =
            listed.iter().map(|(_, name)| Variant { name, values: 0, held_type: None, token: None });
        Some(self.enumeration(form.order?, None, &variants.collect::<Vec<_>>()))
    }

    fn enumeration(
        &self,
        type_name: TypeName,
        rule: Option<RuleId>,
        variants: &[Variant<'_>],
    ) -> TokenStream {
        let (name, rule, tokens) =
            (self.data.name(type_name), self.rule_id(rule), self.tokens(variants.iter().map(|it| it.token)));
        let listed = variants.iter().enumerate().map(|(at, Variant { name, values, .. })| {
            let (at, values) = (index(at), [quote!(), quote!((held)), quote!((held, span))][*values].clone());
            quote!(#at: #name #values)
        });
        let cyclic: Vec<&Ident> = variants
            .iter()
            .filter(|it| self.cycles.leads_back(type_name.0, it.held_type))
            .map(|it| it.name)
            .collect();
        let default = self.cycles.default_variant(type_name.0);
        let others = variants[..default].iter().chain(&variants[default + 1..]);
        let deep =
            others.filter(|it| self.cycles.leads_back_firmly(type_name.0, it.held_type)).map(|it| it.name);
        let cyclic = (!cyclic.is_empty()).then(|| quote!(cyclic { #(#cyclic),* } deep { #(#deep),* }));
        let (name_text, texts, default) =
            (text(name), variants.iter().map(|variant| text(variant.name)), index(default));
        let traits = (variants[0].values > 0).then(|| quote!(::earley_runtime::__ast_traits!(super::#name);));
        quote! {
            ::earley_runtime::__ast_enum!(super::#name { #(#listed),* } default #default #cyclic = Enum {
                name: #name_text, variant_names: &[#(#texts),*], rule: #rule, tokens: #tokens
            });
            #traits
        }
    }
}

fn token_of(content: Content) -> Option<TokenKind> {
    if let Content::Token(token) = content { Some(token) } else { None }
}

fn slot(form: &Form, unit: Unit) -> Slot {
    match form.home(unit) {
        Home::Literal(token) if form.units[unit] == Key::Trailing(token) => Slot::Trailing(token),
        Home::Literal(token) => Slot::Literal(token),
        Home::Field(field) => Slot::Field(field as u32),
    }
}
