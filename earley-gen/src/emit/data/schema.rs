//! What the runtime is told of an AST's types.

use super::cycles::Cycles;
use super::model::{Form, TypeName};
use super::naming::text;
use super::operators::literal_text;
use super::plan::{Step, Test};
use super::variants::{Held, Variant};
use super::{Data, by_rule, precedence};
use crate::emit::shapes::Key;
use crate::emit::{number, option};
use crate::grammar::{Id, RuleId, TokenKind};
use earley_runtime::ast::__private::Slot;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

struct Schemas<'a> {
    data: &'a Data<'a>,
    cycles: &'a Cycles,
}

pub(super) fn items(data: &Data<'_>, cycles: &Cycles, forms: &[Form], choices: &[usize]) -> TokenStream {
    let schemas = Schemas { data, cycles };
    let structs = forms.iter().filter(|form| !form.is_bare).map(|form| schemas.structure(form));
    let enums = by_rule(forms).filter(|forms| forms[0].variant.is_some()).map(|forms| {
        schemas.enumeration(TypeName(forms[0].rule.index()), Some(forms[0].rule), &data.rule_variants(forms))
    });
    let choices = choices.iter().map(|&index| &data.choices[index]);
    let choices = choices.map(|it| schemas.enumeration(it.type_name, None, &data.choice_variants(it)));
    let orders = forms.iter().map(|form| {
        let variants: Vec<_> = form.listed.iter().map(|(_, name)| (name, Held::Nothing(None))).collect();
        Some(schemas.enumeration(form.order?, None, &variants))
    });
    let literals =
        (0..data.grammar.token_count).map(|token| literal_text(data.grammar, TokenKind::new(token)));
    let operands = precedence::operands(data);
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
    fn token(&self, at: usize, held: Held) -> Option<TokenStream> {
        let (Held::Token(token) | Held::Span(token) | Held::Nothing(Some(token))) = held else { return None };
        let (at, token) = (index(at), self.data.emitter.ids.token(token));
        Some(quote!((#at, #token)))
    }

    fn structure(&self, form: &Form) -> TokenStream {
        let (mut fields, mut cyclic, mut tokens) = (Vec::new(), Vec::new(), Vec::new());
        for (at, field) in form.fields.iter().enumerate() {
            let held = self.data.held_in(field.content);
            fields.push(&field.name);
            tokens.extend(self.token(at, held));
            cyclic.extend(self.cycles.leads_back(form.type_name, held).then_some(&field.name));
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

    fn enumeration(&self, own: TypeName, rule: Option<RuleId>, variants: &[Variant<'_>]) -> TokenStream {
        let default = self.cycles.default_variant(own);
        let (mut listed, mut tokens, mut cyclic, mut deep) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (at, &(name, held)) in variants.iter().enumerate() {
            let number = index(at);
            listed.push(match held {
                Held::Nothing(_) => quote!(#number: #name),
                Held::Operator(_) => quote!(#number: #name(held, span)),
                _ => quote!(#number: #name(held)),
            });
            tokens.extend(self.token(at, held));
            cyclic.extend(self.cycles.leads_back(own, held).then_some(name));
            deep.extend((at != default && self.cycles.leads_back_firmly(own, held)).then_some(name));
        }
        let (name, rule) = (self.data.name(own), self.rule_id(rule));
        let cyclic = (!cyclic.is_empty()).then(|| quote!(cyclic { #(#cyclic),* } deep { #(#deep),* }));
        let (name_text, texts, default) = (text(name), variants.iter().map(|it| text(it.0)), index(default));
        let has_values = !matches!(variants[0].1, Held::Nothing(_));
        let traits = has_values.then(|| quote!(::earley_runtime::__ast_traits!(super::#name);));
        quote! {
            ::earley_runtime::__ast_enum!(super::#name { #(#listed),* } default #default #cyclic = Enum {
                name: #name_text, variant_names: &[#(#texts),*], rule: #rule, tokens: &[#(#tokens),*]
            });
            #traits
        }
    }
}
