//! What the runtime is told of an AST's types.

use super::ast::Held;
use super::cycles::{Cycles, held_type, variant_type};
use super::model::{Choice, Form, TypeName};
use super::naming::text;
use super::operators::literal_text;
use super::pattern::Patterns;
use super::plan::{Step, Test};
use super::{Data, by_rule, precedence};
use crate::emit::shapes::Key;
use crate::emit::{number, option};
use crate::grammar::{Id, RuleId, TokenKind};
use earley_runtime::ast::__private::Slot;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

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
    forms: &[Form],
    choices: &[usize],
) -> TokenStream {
    let schemas = Schemas { data, cycles };
    let structs = forms.iter().filter(|form| !form.is_bare).map(|form| schemas.structure(form));
    let enums = by_rule(forms).map(|forms| schemas.rule(forms));
    let choices = choices.iter().map(|&index| schemas.choice(&data.choices[index]));
    let orders = forms.iter().map(|form| schemas.order(form));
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

fn index(index: usize) -> Literal {
    number(index as u32)
}

impl Schemas<'_> {
    fn rule_id(&self, rule: Option<RuleId>) -> TokenStream {
        option(rule.map(|rule| self.data.emitter.ids.rule(rule)))
    }

    /// The entry for the field or variant at this index, if that is one token.
    fn token(&self, at: usize, token: Option<TokenKind>) -> Option<TokenStream> {
        let (at, token) = (index(at), self.data.emitter.ids.token(token?));
        Some(quote!((#at, #token)))
    }

    fn structure(&self, form: &Form) -> TokenStream {
        let (mut fields, mut cyclic, mut tokens) = (Vec::new(), Vec::new(), Vec::new());
        for (at, field) in form.fields.iter().enumerate() {
            fields.push(&field.name);
            tokens.extend(self.token(at, field.content.as_token()));
            if self.cycles.leads_back(form.type_name.0, held_type(field.content, self.data.choices)) {
                cyclic.push(&field.name);
            }
        }
        let (name, [order, span]) = (self.data.name(form.type_name), &form.own_names);
        fields.extend(form.order.map(|_| order));
        fields.push(span);
        let (indexes, texts, name_text) = ((0..).map(index), fields.iter().map(|it| text(it)), text(name));
        let cyclic = (!cyclic.is_empty()).then(|| quote!(cyclic { #(#cyclic),* }));

        let rule = self.rule_id(form.variant.is_none().then_some(form.rule));
        let skips = self.data.grammar.rule(form.rule).skips.filter(|&set| set > 0).map(number).into_iter();
        let listed = form.listed.iter().map(|&(unit, _)| self.slot(form.slot(unit)));
        let listed = form.order.map(|_| quote!(listed: &[#(#listed),*],));
        let (steps, gaps) = (self.steps(form, &form.plan.steps), self.gaps(form));
        quote! {
            ::earley_runtime::__ast_struct!(super::#name { #(#indexes: #fields),* } #cyclic = Struct {
                name: #name_text, field_names: &[#(#texts),*], rule: #rule, #(skips: #skips,)* tokens: &[#(#tokens),*],
                steps: #steps, #listed #gaps ..Struct::PLAIN
            });
        }
    }

    fn slot(&self, slot: Slot) -> TokenStream {
        let ids = &self.data.emitter.ids;
        let (kind, value) = match slot {
            Slot::Field(index) => (quote!(Field), number(index).into_token_stream()),
            Slot::Literal(token) => (quote!(Literal), ids.token(token)),
            Slot::Trailing(token) => (quote!(Trailing), ids.token(token)),
        };
        quote!(#kind(#value))
    }

    fn steps(&self, form: &Form, steps: &[Step]) -> TokenStream {
        let test = |test: &Test| match test {
            Test::More(units, than) => {
                let fields = (0..form.fields.len()).filter(|&at| units.contains(&form.fields[at].unit));
                let (fields, than) = (fields.map(index), number(*than));
                quote!(More(&[#(#fields),*], #than))
            }
            Test::Next(units) => {
                let slots = units.iter().map(|&unit| self.slot(form.slot(unit)));
                quote!(Next(&[#(#slots),*]))
            }
        };
        let steps = steps.iter().map(|step| match step {
            Step::Child(unit) => {
                let slot = self.slot(form.slot(*unit));
                quote!(Child(#slot))
            }
            Step::Choose(branches, otherwise) => {
                let tests = branches.iter().map(|branch| test(&branch.0));
                let branches = branches.iter().map(|branch| self.steps(form, &branch.1));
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
        // What holds for a separator holds for the trailing one too.
        let sides = |key: Option<Key>| {
            let mut slots = vec![key.map(|key| form.slot(form.units.of_key[&key]))];
            if let Some(Key::Token(token)) = key
                && let Some(&unit) = form.units.of_key.get(&Key::Trailing(token))
            {
                slots.push(Some(form.slot(unit)));
            }
            slots
        };
        let mut gaps = Vec::new();
        for &(left, right, gap) in form.gaps.iter().rev() {
            for left in sides(left) {
                sides(right).into_iter().for_each(|right| gaps.push(((left, right), gap)));
            }
        }
        // Keys can share a slot, and then the last of them counts.
        gaps.sort_by_key(|gap| gap.0);
        gaps.dedup_by_key(|gap| gap.0);
        let side = |slot: Option<Slot>| option(slot.map(|slot| self.slot(slot)));
        let gaps = gaps.iter().map(|&((left, right), gap)| {
            let (left, right, gap) = (side(left), side(right), format_ident!("{}", format!("{gap:?}")));
            quote!((#left, #right, Gap::#gap))
        });
        (!form.gaps.is_empty()).then(|| quote!(gaps: &[#(#gaps),*],))
    }

    /// `None` if the rule's type is a struct.
    fn rule(&self, forms: &[Form]) -> Option<TokenStream> {
        let (rule, mut variants) = (forms[0].rule, Vec::new());
        for form in forms {
            let token = match form.units.children.first().map(Vec::as_slice) {
                Some([(_, only)]) if form.is_bare => only.as_token(),
                _ => None,
            };
            let values = 1 + usize::from(matches!(self.data.held_by(form), Held::Operator(_)));
            let held_type = variant_type(form, self.data.choices);
            variants.push(Variant { name: form.variant.as_ref()?, values, held_type, token });
        }
        Some(self.enumeration(TypeName(rule.index()), Some(rule), &variants))
    }

    fn choice(&self, choice: &Choice) -> TokenStream {
        let (values, mut variants) = (usize::from(!choice.is_operator), Vec::new());
        for (member, name) in &choice.members {
            let (held_type, token) = (member.as_rule().map(Id::index), member.as_token());
            variants.push(Variant { name, values, held_type, token });
        }
        self.enumeration(choice.type_name, None, &variants)
    }

    fn order(&self, form: &Form) -> Option<TokenStream> {
        let mut variants = Vec::new();
        for (_, name) in &form.listed {
            variants.push(Variant { name, values: 0, held_type: None, token: None });
        }
        Some(self.enumeration(form.order?, None, &variants))
    }

    fn enumeration(
        &self,
        type_name: TypeName,
        rule: Option<RuleId>,
        variants: &[Variant<'_>],
    ) -> TokenStream {
        let default = self.cycles.default_variant(type_name.0);
        let (mut listed, mut tokens, mut cyclic, mut deep) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (at, &Variant { name, values, held_type, token }) in variants.iter().enumerate() {
            let (number, values) = (index(at), &[quote!(), quote!((held)), quote!((held, span))][values]);
            listed.push(quote!(#number: #name #values));
            tokens.extend(self.token(at, token));
            cyclic.extend(self.cycles.leads_back(type_name.0, held_type).then_some(name));
            deep.extend(
                (at != default && self.cycles.leads_back_firmly(type_name.0, held_type)).then_some(name),
            );
        }
        let (name, rule) = (self.data.name(type_name), self.rule_id(rule));
        let cyclic = (!cyclic.is_empty()).then(|| quote!(cyclic { #(#cyclic),* } deep { #(#deep),* }));
        let (name_text, texts, default) =
            (text(name), variants.iter().map(|variant| text(variant.name)), index(default));
        let traits = (variants[0].values > 0).then(|| quote!(::earley_runtime::__ast_traits!(super::#name);));
        quote! {
            ::earley_runtime::__ast_enum!(super::#name { #(#listed),* } default #default #cyclic = Enum {
                name: #name_text, variant_names: &[#(#texts),*], rule: #rule, tokens: &[#(#tokens),*]
            });
            #traits
        }
    }
}
