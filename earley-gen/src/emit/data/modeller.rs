//! Finds the [model](super::model) of a grammar.

use super::gaps::Gaps;
use super::model::{Choice, Content, Count, Field, Form, TypeName};
use super::pattern::{Pattern, Patterns, are_literals};
use super::plan::plan;
use super::trailing::set_apart;
use super::units::Units;
use super::{Data, naming};
use crate::emit::names::{camel_case, snake_case, unique};
use crate::emit::shapes::{self, Key};
use crate::emit::{Emitter, alternative_ids, node_rules, views};
use crate::grammar::{Grammar, Id, RuleId, Symbol};
use crate::syntax::Times;
use earley_runtime::ast::__private::Gap;
use proc_macro2::Ident;
use std::collections::HashMap;

/// Generated modules use these for other things.
const RESERVED: &str = "A Actions Box Child Leaf Many Node Option Range Result Selector Sized Token Vec";

/// A choice's members, and its rule and field unless it is named after an inlined rule.
type ChoiceKey = (Vec<Symbol>, Option<(RuleId, String)>);

/// Whether alternatives without a name may be one form, as they are in a view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    AsViews,
    ByAlternative,
}

pub(super) struct Modeller<'a> {
    grammar: &'a Grammar,
    emitter: &'a Emitter<'a>,
    pub patterns: Patterns<'a>,
    gaps: Gaps<'a>,
    choices: Vec<Choice>,
    known_choices: HashMap<ChoiceKey, usize>,
    /// The inlined rules that are one child, by what that can be.
    inlined_choices: HashMap<Vec<Symbol>, RuleId>,
    type_names: Vec<String>,
}

fn sorted_symbols(children: &[(Key, Symbol)]) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = children.iter().map(|child| child.1).collect();
    symbols.sort();
    symbols
}

impl<'a> Modeller<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        let Emitter { grammar, names, shapes, .. } = emitter;
        let (patterns, mut inlined_choices) = (Patterns::new(grammar, shapes), HashMap::new());
        for rule in
            grammar.rule_ids().filter(|&id| grammar.rule(id).is_inlined && grammar.rule(id).original == id)
        {
            let alternatives = alternative_ids(grammar, rule);
            if patterns.of(&alternatives).is_some_and(|pattern| pattern.is_one_child()) {
                inlined_choices.entry(sorted_symbols(&patterns.children(&alternatives))).or_insert(rule);
            }
        }
        let mut type_names: Vec<String> = names.views.iter().map(Ident::to_string).collect();
        RESERVED.split(' ').for_each(|name| type_names.push(name.to_owned()));
        let (gaps, choices, known_choices) = (Gaps::new(grammar, shapes), Vec::new(), HashMap::new());
        Self { grammar, emitter, patterns, gaps, choices, known_choices, inlined_choices, type_names }
    }

    pub fn finish(self) -> Data<'a> {
        let Self { emitter, grammar, patterns, choices, type_names, .. } = self;
        Data { emitter, grammar, patterns, choices, type_names: unique(type_names, "") }
    }

    fn new_type(&mut self, name: String) -> TypeName {
        self.type_names.push(name);
        TypeName(self.type_names.len() - 1)
    }

    /// Those of all rules that make nodes, in order.
    pub fn forms(&mut self, grouping: Grouping) -> Vec<Form> {
        let mut forms = Vec::new();
        node_rules(self.grammar).into_iter().for_each(|rule| self.add_forms(rule, grouping, &mut forms));
        forms
    }

    fn add_forms(&mut self, rule: RuleId, grouping: Grouping, forms: &mut Vec<Form>) {
        let (grammar, variants) = (self.grammar, &self.emitter.names.variants[rule.index()]);
        let (mut unnamed, may_merge) = (alternative_ids(grammar, rule), grouping == Grouping::AsViews);
        unnamed.retain(|&id| {
            let alternative = &grammar.alternatives[id as usize];
            alternative.name.is_none() && !alternative.is_duplicate
        });
        if variants.is_empty() && (unnamed.len() < 2 || may_merge && self.merge_well(&unnamed)) {
            return forms.push(self.form(rule, unnamed, None, TypeName(rule.index())));
        }
        if !variants.is_empty() && may_merge {
            unnamed.clear();
        }
        // The alternatives of each form, and its view if it has one.
        let (mut groups, mut names) = (Vec::new(), Vec::new());
        for variant in variants.iter().filter(|variant| !unnamed.contains(&variant.alternatives[0])) {
            groups.push((variant.alternatives.clone(), Some(variant.view)));
            names.push(variant.name.to_string());
        }
        unnamed.iter().for_each(|&id| groups.push((vec![id], None)));
        names.append(&mut naming::of_alternatives(grammar, rule, &unnamed));
        for ((alternatives, view), name) in groups.into_iter().zip(unique(names, "")) {
            let own =
                format!("{}{}", self.emitter.names.views[rule.index()], name.to_string().trim_matches('_'));
            let type_name = view.map_or_else(|| self.new_type(own), TypeName);
            forms.push(self.form(rule, alternatives, Some(name), type_name));
        }
    }

    /// Whether they are one thing with optional parts: all have some child, or one has all. The accessors must tell them apart.
    fn merge_well(&self, alternatives: &[u32]) -> bool {
        let Some(pattern) = self.patterns.of(alternatives) else { return false };
        let units = Units::new(self.grammar, &self.patterns.children(alternatives), Some(&pattern));
        let (shape, mut fields) = (self.emitter.shapes.of_alternatives(alternatives), Vec::new());
        for unit in (0..units.children.len()).filter(|&unit| units.needs_field[unit]) {
            let Some(accessor) = units.accessor(unit, &shape) else { return false };
            fields.push(shape[accessor]);
        }
        let has_all = |&id: &u32| {
            let own = self.emitter.shapes.of_alternatives(&[id]);
            fields.iter().all(|field| shapes::find(&own, field.key).is_some())
        };
        let plan = plan(Some(&pattern), &units);
        (fields.iter().any(|field| field.is_required)
            || !pattern.is_one_child() && alternatives.iter().any(has_all))
            && plan.is_kept == units.needs_field
            && !plan.is_listed.contains(&true)
    }

    fn form(
        &mut self,
        rule: RuleId,
        alternatives: Vec<u32>,
        variant: Option<Ident>,
        type_name: TypeName,
    ) -> Form {
        let (mut pattern, mut children) =
            (self.patterns.of(&alternatives), self.patterns.children(&alternatives));
        let mut gaps = self.gaps.of(&alternatives);
        gaps.retain(|&(.., gap)| gap != Gap::Any);
        let is_one_child = pattern.as_ref().is_some_and(Pattern::is_one_child);
        if variant.is_some() && is_one_child && children.iter().all(|(key, _)| !matches!(key, Key::Label(_)))
        {
            pattern = Some(Pattern::Leaf(children.iter().map(|&(key, _)| key).collect()));
        }
        let trailing = pattern.as_mut().map(|pattern| set_apart(self.grammar, pattern)).unwrap_or_default();
        trailing.iter().for_each(|&(token, _)| children.push((Key::Trailing(token), Symbol::Token(token))));
        let units = Units::new(self.grammar, &children, pattern.as_ref());
        let plan = plan(pattern.as_ref(), &units);
        let kept: Vec<_> = (0..units.children.len()).filter(|&unit| plan.is_kept[unit]).collect();

        // Accessors pick their names first, so that fields have the same.
        let shape = self.emitter.shapes.of_alternatives(&alternatives);
        let (mut names, mut name_indexes) = (views::accessor_names(self.grammar, &shape), Vec::new());
        for &unit in &kept {
            name_indexes.push(units.accessor(unit, &shape).unwrap_or_else(|| {
                names.push(self.name_of_further(&units.children[unit]));
                names.len() - 1
            }));
        }
        names.extend_from_slice(&["order".to_owned(), "span".to_owned()]);
        let mut names = unique(names, "_");
        let own_names = [names.remove(names.len() - 2), names.remove(names.len() - 1)];

        let mut fields = Vec::new();
        for (&unit, &index) in kept.iter().zip(&name_indexes) {
            let times = pattern.as_ref().map_or(Times::ANY, |it| it.count(&|key| units.of_key[&key] == unit));
            let (is_required, can_repeat) = match shape.get(index) {
                Some(accessor) => (accessor.is_required, accessor.can_repeat),
                None => (times.min > 0, times.max.is_none_or(|max| max > 1)),
            };
            let count = match (can_repeat, is_required) {
                (true, _) => Count::Many(times.max.filter(|&max| max == times.min)),
                (false, true) => Count::One,
                (false, false) => Count::Optional,
            };
            let content = self.content(rule, type_name, &names[index], &units.children[unit]);
            fields.push(Field { name: names[index].clone(), unit, content, count, is_boxed: false });
        }

        let rank = |key| kept.binary_search(&units.of_key[&key]).ok();
        let is_interleaved =
            fields.len() > 1 && pattern.as_ref().is_none_or(|it| it.ranks_in_order(&rank).is_none());
        let order_name = format!("{}Child", self.type_names[type_name.0]);
        let order = plan.is_listed.contains(&true).then(|| self.new_type(order_name));
        let is_bare = variant.is_some()
            && matches!(pattern, Some(Pattern::Leaf(_)))
            && gaps.is_empty()
            && units.children.len() == 1
            && fields.iter().all(|field| field.count == Count::One);
        let form = Form {
            rule,
            alternatives,
            variant,
            type_name,
            fields,
            units,
            plan,
            order,
            listed: Vec::new(),
            own_names,
            is_interleaved,
            is_bare,
            gaps,
            trailing,
        };
        Form { listed: naming::of_listed(self.grammar, &form), ..form }
    }

    /// For a field that the view has no accessor for.
    fn name_of_further(&self, unit: &[(Key, Symbol)]) -> String {
        match (unit, self.inlined_choices.get(&sorted_symbols(unit))) {
            (&[(Key::Trailing(_), only)], _) => {
                format!("trailing_{}", snake_case(&naming::of_symbol(self.grammar, only)))
            }
            (&[(_, only)], _) => snake_case(&naming::of_symbol(self.grammar, only)),
            (_, Some(&rule)) => snake_case(&self.grammar.rule(rule).title),
            _ => "kind".to_owned(),
        }
    }

    /// What the `field` of the type `owner` holds, if it takes these children.
    pub fn content(
        &mut self,
        rule: RuleId,
        owner: TypeName,
        field: &Ident,
        children: &[(Key, Symbol)],
    ) -> Content {
        match *children {
            [(_, Symbol::Rule(only))] => return Content::Node(only),
            [(_, Symbol::Token(only))] => return Content::Token(only),
            _ => {}
        }
        let (grammar, set, field) = (self.grammar, sorted_symbols(children), naming::text(field));
        let inlined = self.inlined_choices.get(&set).copied();
        let key = (set, inlined.is_none().then(|| (rule, field.clone())));
        if let Some(&known) = self.known_choices.get(&key) {
            return Content::Choice(known);
        }
        let own_name = format!("{}{}", self.type_names[owner.0], camel_case(&field));
        let type_name = self.new_type(inlined.map_or(own_name, |rule| camel_case(&grammar.rule(rule).title)));
        let names = unique(children.iter().map(|child| naming::of_symbol(grammar, child.1)), "");
        let members = children.iter().map(|child| child.1).zip(names).collect();
        self.choices.push(Choice { type_name, members, is_operator: are_literals(grammar, children) });
        self.known_choices.insert(key, self.choices.len() - 1);
        Content::Choice(self.choices.len() - 1)
    }
}
