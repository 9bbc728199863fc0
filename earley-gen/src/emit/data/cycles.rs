//! The cycles among an AST's types: where they need a box, which types must drop with care, and a finite default for each.

use super::Data;
use super::model::{Count, Form, TypeName};
use super::variants::Held;
use crate::grammar::Id;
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

#[derive(Clone, Default)]
struct Type {
    is_enum: bool,
    /// The type that each field or variant holds, if that is no token. A variant has no count.
    parts: Vec<(Option<usize>, Option<Count>)>,
}

impl Cycles {
    /// Also changes the forms so that each type has a finite size and a finite value.
    pub fn settle(data: &Data<'_>, forms: &mut [Form]) -> Self {
        let held = |content| data.held_in(content).type_index();

        // Only a struct takes its cycle apart when it is dropped, so each cycle needs one.
        let among_enums = components(&types(data, forms), |_| false);
        for form in &mut *forms {
            let target = form.fields.first().and_then(|field| held(field.content));
            form.is_bare &= target.is_none_or(|target| among_enums[target] != among_enums[form.rule.index()]);
        }

        // A rule that derives no text has no value to fill a field with.
        let values = smallest_values(&types(data, forms));
        for form in forms.iter_mut().filter(|form| !form.is_bare) {
            for field in &mut form.fields {
                if field.count == Count::One && held(field.content).is_some_and(|it| values[it].is_none()) {
                    field.count = Count::Optional;
                }
            }
        }

        let types = types(data, forms);
        let by_value = components(&types, |count| !matches!(count, Count::Many(_)));
        for form in forms.iter_mut().filter(|form| !form.is_bare) {
            for field in &mut form.fields {
                field.is_boxed = !matches!(field.count, Count::Many(_))
                    && held(field.content).is_some_and(|it| by_value[it] == by_value[form.type_name.0]);
            }
        }
        Self {
            components: components(&types, |_| true),
            firm_components: components(&types, |count| count == Count::One),
            default_variants: smallest_values(&types),
        }
    }

    pub fn leads_back(&self, from: TypeName, held: Held) -> bool {
        held.type_index().is_some_and(|to| self.components[from.0] == self.components[to])
    }

    /// Whether it does so even once all lists and options are emptied.
    pub fn leads_back_firmly(&self, from: TypeName, held: Held) -> bool {
        held.type_index().is_some_and(|to| self.firm_components[from.0] == self.firm_components[to])
    }

    pub fn default_variant(&self, of: TypeName) -> usize {
        self.default_variants[of.0].unwrap_or(0)
    }
}

fn types(data: &Data<'_>, forms: &[Form]) -> Vec<Type> {
    let mut types = vec![Type::default(); data.type_names.len()];
    types[..data.grammar.rules.len()].iter_mut().for_each(|it| it.is_enum = true);
    for choice in &data.choices {
        let own = &mut types[choice.type_name.0];
        own.is_enum = true;
        choice.members.iter().for_each(|(member, _)| own.parts.push((member.as_rule().map(Id::index), None)));
    }
    for form in forms {
        if form.variant.is_some() {
            types[form.rule.index()].parts.push((data.held_by(form).type_index(), None));
        }
        if !form.is_bare {
            let own = &mut types[form.type_name.0];
            own.is_enum = false;
            form.fields
                .iter()
                .for_each(|it| own.parts.push((data.held_in(it.content).type_index(), Some(it.count))));
        }
    }
    types
}

/// By all variants, and by the fields that are `followed`.
fn components(types: &[Type], followed: fn(Count) -> bool) -> Vec<usize> {
    let mut successors = vec![Vec::new(); types.len()];
    for (index, it) in types.iter().enumerate() {
        for &(held, count) in &it.parts {
            successors[index].extend(held.filter(|_| count.is_none_or(followed)).map(|held| held as u32));
        }
    }
    component_numbers(&successors)
}

/// For each type that has a finite value, the variant of its smallest. That is 0 for a struct.
fn smallest_values(types: &[Type]) -> Vec<Option<usize>> {
    // A production has two parts at most, so each field of a struct takes a further node.
    let (mut productions, mut nodes) = (Vec::<(u32, [u32; 2], usize)>::new(), types.len() as u32);
    for (head, it) in (0..).zip(types) {
        let mut before = NONE;
        for (index, &part) in it.parts.iter().enumerate() {
            match part {
                (held, None) => productions.push((head, [held.map_or(NONE, |it| it as u32), NONE], index)),
                (Some(held), Some(Count::One)) => {
                    productions.push((nodes, [before, held as u32], 0));
                    (before, nodes) = (nodes, nodes + 1);
                }
                _ => {}
            }
        }
        if !it.is_enum {
            productions.push((head, [before, NONE], 0));
        }
    }
    let shape = |index: usize| (productions[index].0, productions[index].1);
    let found = cheapest_derivations(nodes as usize, productions.len(), shape, |index, costs| {
        let [one, other] = productions[index].1;
        let cost = |part: u32| costs.get(part as usize).copied().unwrap_or(0);
        cost(one).saturating_add(cost(other)).saturating_add(1).min(u64::MAX / 2)
    });
    found.steps[..types.len()].iter().map(|step| step.map(|it| productions[it as usize].2)).collect()
}
