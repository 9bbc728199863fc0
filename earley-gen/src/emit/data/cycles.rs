//! The cycles among an AST's types: where they need a box, which types must drop with care, and a finite default for each.

use super::model::{Choice, Content, Count, Field, Form};
use crate::grammar::{Id, Symbol};
use crate::graph::component_numbers;
use earley_runtime::__private::{NONE, cheapest_derivations};

/// A type is numbered as its name is.
pub(super) struct Cycles {
    components: Vec<usize>,
    /// Without the fields that can be empty.
    firm_components: Vec<usize>,
    /// For an enum, the variant with the smallest value.
    default_variants: Vec<Option<usize>>,
}

#[derive(Clone)]
enum Type {
    /// What its fields hold.
    Struct(Vec<(usize, Count)>),
    /// What each variant holds.
    Enum(Vec<Option<usize>>),
}

impl Cycles {
    /// Also changes the forms so that each type has a finite size and a finite value.
    pub fn settle(rules: &mut [Vec<Form>], choices: &[Choice], type_count: usize) -> Self {
        let types = |rules: &[Vec<Form>]| types(rules, choices, type_count);
        let held = |field: &Field| held_type(field.content, choices);

        // Only a struct takes its cycle apart when it is dropped, so each cycle needs one.
        let among_enums = components(&types(rules), |_| false);
        for form in rules.iter_mut().flatten() {
            let target = form.fields.first().and_then(held);
            form.is_bare &= target.is_none_or(|target| among_enums[target] != among_enums[form.rule.index()]);
        }

        // A rule that derives no text has no value to fill a field with.
        let (has_value, _) = smallest_values(&types(rules));
        for form in rules.iter_mut().flatten() {
            for field in form.fields.iter_mut().filter(|field| field.count == Count::One && !form.is_bare) {
                if held(field).is_some_and(|target| !has_value[target]) {
                    field.count = Count::Optional;
                }
            }
        }

        let types = types(rules);
        let by_value = components(&types, |count| !matches!(count, Count::Many(_)));
        for form in rules.iter_mut().flatten().filter(|form| !form.is_bare) {
            for field in form.fields.iter_mut().filter(|field| !matches!(field.count, Count::Many(_))) {
                field.is_boxed =
                    held(field).is_some_and(|target| by_value[target] == by_value[form.type_name.0]);
            }
        }
        Self {
            components: components(&types, |_| true),
            firm_components: components(&types, |count| count == Count::One),
            default_variants: smallest_values(&types).1,
        }
    }

    pub fn leads_back(&self, from: usize, to: Option<usize>) -> bool {
        to.is_some_and(|to| self.components[from] == self.components[to])
    }

    /// Whether it does so even once all lists and options are emptied.
    pub fn leads_back_firmly(&self, from: usize, to: Option<usize>) -> bool {
        to.is_some_and(|to| self.firm_components[from] == self.firm_components[to])
    }

    pub fn default_variant(&self, of: usize) -> usize {
        self.default_variants[of].unwrap_or(0)
    }
}

/// The type of a node or of a choice. A token leads nowhere.
pub(super) fn held_type(content: Content, choices: &[Choice]) -> Option<usize> {
    match content {
        Content::Node(rule) => Some(rule.index()),
        Content::Choice(choice) => Some(choices[choice].type_name.0),
        Content::Token(_) => None,
    }
}

/// What the variant of this form holds.
pub(super) fn variant_type(form: &Form, choices: &[Choice]) -> Option<usize> {
    if form.is_bare { held_type(form.fields.first()?.content, choices) } else { Some(form.type_name.0) }
}

fn types(rules: &[Vec<Form>], choices: &[Choice], count: usize) -> Vec<Type> {
    let mut types = vec![Type::Struct(Vec::new()); count];
    for choice in choices {
        let rule = |&(member, _): &(Symbol, _)| member.as_rule().map(Id::index);
        types[choice.type_name.0] = Type::Enum(choice.members.iter().map(rule).collect());
    }
    for (rule, forms) in rules.iter().enumerate() {
        types[rule] = Type::Enum(forms.iter().map(|form| variant_type(form, choices)).collect());
        for form in forms.iter().filter(|form| !form.is_bare) {
            let fields = form
                .fields
                .iter()
                .filter_map(|field| Some((held_type(field.content, choices)?, field.count)));
            types[form.type_name.0] = Type::Struct(fields.collect());
        }
    }
    types
}

/// By all variants, and by the fields that are `followed`.
fn components(types: &[Type], followed: impl Fn(Count) -> bool) -> Vec<usize> {
    let successors = types.iter().map(|it| match it {
        Type::Struct(fields) => {
            fields.iter().filter(|field| followed(field.1)).map(|field| field.0 as u32).collect()
        }
        Type::Enum(variants) => variants.iter().flatten().map(|&held| held as u32).collect(),
    });
    component_numbers(&successors.collect::<Vec<Vec<u32>>>())
}

/// For each type whether it has a finite value, and for an enum the variant of its smallest.
fn smallest_values(types: &[Type]) -> (Vec<bool>, Vec<Option<usize>>) {
    // A production has two parts at most, so each field of a struct takes a further node.
    let (mut productions, mut nodes) = (Vec::<(u32, [u32; 2], Option<usize>)>::new(), types.len() as u32);
    for (head, it) in (0..).zip(types) {
        match it {
            Type::Enum(variants) => productions.extend(
                variants
                    .iter()
                    .enumerate()
                    .map(|(index, held)| (head, [held.map_or(NONE, |it| it as u32), NONE], Some(index))),
            ),
            Type::Struct(fields) => {
                let mut before = NONE;
                for &(held, _) in fields.iter().filter(|field| field.1 == Count::One) {
                    productions.push((nodes, [before, held as u32], None));
                    (before, nodes) = (nodes, nodes + 1);
                }
                productions.push((head, [before, NONE], None));
            }
        }
    }
    let shape = |index: usize| (productions[index].0, productions[index].1);
    let found = cheapest_derivations(nodes as usize, productions.len(), shape, |index, costs| {
        let parts = productions[index].1.into_iter().filter_map(|part| costs.get(part as usize));
        parts.fold(1_u64, |sum, &cost| sum.saturating_add(cost).min(u64::MAX / 2))
    });
    found.steps[..types.len()]
        .iter()
        .map(|step| (step.is_some(), step.and_then(|it| productions[it as usize].2)))
        .unzip()
}
