//! Finds the [model](super::model) of a grammar.

use super::gaps::Gaps;
use super::model::{Choice, Content, Count, Field, Form, TypeName};
use super::naming;
use super::pattern::{Pattern, Patterns, exactly, is_literal};
use super::plan::{Unit, plan};
use super::trailing::set_apart;
use crate::emit::names::{Names, camel_case, snake_case, unique};
use crate::emit::shapes::{Key, Shapes};
use crate::emit::{grouped, views};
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
    names: &'a Names,
    shapes: &'a Shapes<'a>,
    pub patterns: Patterns<'a>,
    gaps: Gaps<'a>,
    pub choices: Vec<Choice>,
    known_choices: HashMap<ChoiceKey, usize>,
    /// The inlined rules that are one child, by what that can be.
    inlined_choices: HashMap<Vec<Symbol>, RuleId>,
    type_names: Vec<String>,
}

fn sorted(symbols: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = symbols.collect();
    symbols.sort_unstable();
    symbols
}

impl<'a> Modeller<'a> {
    pub fn new(grammar: &'a Grammar, names: &'a Names, shapes: &'a Shapes<'a>) -> Self {
        let (patterns, mut inlined_choices) = (Patterns::new(grammar), HashMap::new());
        for rule in
            grammar.rule_ids().filter(|&id| grammar.rule(id).is_inlined && grammar.rule(id).original == id)
        {
            let alternatives = Vec::from_iter(grammar.rule(rule).alternatives.clone());
            if patterns.of(&alternatives).is_some_and(|pattern| pattern.count(&|_| true) == exactly(1)) {
                let members = patterns.children(&alternatives).into_iter().map(|(_, symbol)| symbol);
                inlined_choices.entry(sorted(members)).or_insert(rule);
            }
        }
        let views = names.views.iter().chain(names.variants.iter().flatten().map(|variant| &variant.view));
        let type_names = views.map(Ident::to_string).chain(RESERVED.split(' ').map(String::from)).collect();
        let (gaps, choices, known_choices) = (Gaps::new(grammar), Vec::new(), HashMap::new());
        Self { grammar, names, shapes, patterns, gaps, choices, known_choices, inlined_choices, type_names }
    }

    /// For each [`TypeName`].
    pub fn type_names(&self) -> Vec<Ident> {
        unique(self.type_names.clone(), "")
    }

    fn new_type(&mut self, name: String) -> TypeName {
        self.type_names.push(name);
        TypeName(self.type_names.len() - 1)
    }

    /// For each rule. An inlined one has none.
    pub fn forms(&mut self, grouping: Grouping) -> Vec<Vec<Form>> {
        let mut next_view = self.grammar.rules.len();
        let rules = self.grammar.rule_ids();
        let forms = |rule: RuleId| {
            let first_view = next_view;
            next_view += self.names.variants[rule.index()].len();
            if self.grammar.rule(rule).is_inlined {
                Vec::new()
            } else {
                self.forms_of(rule, first_view, grouping)
            }
        };
        rules.map(forms).collect()
    }

    fn forms_of(&mut self, rule: RuleId, first_view: usize, grouping: Grouping) -> Vec<Form> {
        let (grammar, variants) = (self.grammar, &self.names.variants[rule.index()]);
        let all = grammar.alternatives_of(rule).filter(|(_, it)| !it.is_duplicate);
        let mut unnamed: Vec<u32> = all.filter(|(_, it)| it.name.is_none()).map(|(id, _)| id.0).collect();
        let may_merge = grouping == Grouping::AsViews;
        if variants.is_empty() && (unnamed.len() < 2 || may_merge && self.merge_well(&unnamed)) {
            return vec![self.form(rule, unnamed, None, TypeName(rule.index()))];
        }
        unnamed.retain(|_| variants.is_empty() || !may_merge);
        let kept = (first_view..).zip(variants).filter(|(_, it)| !unnamed.contains(&it.alternatives[0]));
        let mut groups: Vec<_> =
            kept.map(|(view, it)| (it.name.to_string(), it.alternatives.clone(), Some(view))).collect();
        let derived = naming::of_alternatives(grammar, rule, &unnamed);
        groups.extend(derived.into_iter().zip(unnamed).map(|(name, id)| (name, vec![id], None)));
        let names = unique(groups.iter().map(|group| group.0.clone()), "");
        let form = |((_, alternatives, view), name): ((String, Vec<u32>, Option<usize>), Ident)| {
            let own = format!("{}{}", self.names.views[rule.index()], name.to_string().trim_matches('_'));
            let type_name = view.map_or_else(|| self.new_type(own), TypeName);
            self.form(rule, alternatives, Some(name), type_name)
        };
        groups.into_iter().zip(names).map(form).collect()
    }

    /// Whether they are one thing with optional parts: all have some child, or one has all. The accessors must tell them apart.
    fn merge_well(&self, alternatives: &[u32]) -> bool {
        let Some(pattern) = self.patterns.of(alternatives) else { return false };
        let (shape, children) =
            (self.shapes.of_alternatives(alternatives), self.patterns.children(alternatives));
        let units = units(&children, Some(&pattern));
        let needs_field: Vec<bool> = units.iter().map(|unit| self.needs_field(unit)).collect();
        let plan = plan(Some(&pattern), &unit_of(&units), &needs_field);
        let has_accessor = |unit: &[(Key, Symbol)]| {
            unit.iter().all(|it| it.0 == unit[0].0) && shape.contains_key(&unit[0].0)
        };
        let kept = || units.iter().zip(&needs_field).filter(|it| *it.1).map(|it| it.0);
        let has_all = |&id: &u32| {
            let own = self.shapes.of_alternatives(&[id]);
            kept().all(|unit| own.contains_key(&unit[0].0))
        };
        let is_shared =
            |unit: &Vec<(Key, Symbol)>| shape.get(&unit[0].0).is_some_and(|field| field.is_required);
        (kept().any(is_shared) || pattern.count(&|_| true) != exactly(1) && alternatives.iter().any(has_all))
            && kept().all(|unit| has_accessor(unit))
            && plan.is_kept == needs_field
            && !plan.is_listed.contains(&true)
    }

    fn needs_field(&self, unit: &[(Key, Symbol)]) -> bool {
        !matches!(*unit, [(Key::Token(token) | Key::Trailing(token), _)] if is_literal(self.grammar, token))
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
        gaps.retain(|_, gap| *gap != Gap::Any);
        let is_one_child = pattern.as_ref().is_some_and(|pattern| pattern.count(&|_| true) == exactly(1));
        if variant.is_some() && is_one_child && children.iter().all(|(key, _)| !matches!(key, Key::Label(_)))
        {
            pattern = Some(Pattern::Leaf(children.iter().map(|&(key, _)| key).collect()));
        }
        let trailing = pattern.as_mut().map(|pattern| set_apart(self.grammar, pattern)).unwrap_or_default();
        children.extend(trailing.keys().map(|&token| (Key::Trailing(token), Symbol::Token(token))));
        let units = units(&children, pattern.as_ref());
        let (unit_of, needs_field) =
            (unit_of(&units), units.iter().map(|it| self.needs_field(it)).collect::<Vec<_>>());
        let plan = plan(pattern.as_ref(), &unit_of, &needs_field);
        let kept: Vec<Unit> = (0..units.len()).filter(|&unit| plan.is_kept[unit]).collect();

        let shape = self.shapes.of_alternatives(&alternatives);
        let is_one_key = |unit: Unit| units[unit].iter().all(|it| it.0 == units[unit][0].0);
        let accessor = |unit: Unit| shape.keys().position(|&key| is_one_key(unit) && key == units[unit][0].0);
        // Accessors pick their names first, so that fields have the same.
        let mut names = views::accessor_names(self.grammar, &shape);
        let further = kept.iter().filter(|&&unit| accessor(unit).is_none());
        names.extend(further.map(|&unit| self.name_of_further(&units[unit])));
        let mut names = unique([names, vec!["order".to_owned(), "span".to_owned()]].concat(), "_");
        let own_names = [names.remove(names.len() - 2), names.remove(names.len() - 1)];
        let mut further_names = names.split_off(shape.len()).into_iter();

        let mut fields = Vec::new();
        for &unit in &kept {
            let name =
                accessor(unit).map_or_else(|| further_names.next(), |index| Some(names[index].clone()));
            let name = name.expect("each field was given a name");
            let times = pattern.as_ref().map_or(Times::ANY, |it| it.count(&|key| unit_of[&key] == unit));
            let (is_required, can_repeat) = match accessor(unit) {
                Some(_) => (shape[&units[unit][0].0].is_required, shape[&units[unit][0].0].can_repeat),
                None => (times.min > 0, times.max.is_none_or(|max| max > 1)),
            };
            let count = match (can_repeat, is_required) {
                (true, _) => Count::Many(times.max.filter(|&max| max == times.min)),
                (false, true) => Count::One,
                (false, false) => Count::Optional,
            };
            let members = units[unit].iter().map(|&(_, symbol)| symbol).collect();
            let content = self.content(rule, type_name, &name.to_string(), members);
            fields.push(Field { name, unit, children: units[unit].clone(), content, count, is_boxed: false });
        }

        let rank = |key| kept.iter().position(|&unit| unit == unit_of[&key]);
        let is_interleaved =
            fields.len() > 1 && pattern.as_ref().is_none_or(|it| it.ranks_in_order(&rank).is_none());
        let order_name = format!("{}Child", self.type_names[type_name.0]);
        let order = plan.is_listed.contains(&true).then(|| self.new_type(order_name));
        let is_bare = variant.is_some()
            && matches!(pattern, Some(Pattern::Leaf(_)))
            && gaps.is_empty()
            && units.len() == 1
            && fields.iter().all(|field| field.count == Count::One);
        let units = units.iter().map(|unit| unit[0].0).collect();
        Form {
            rule,
            alternatives,
            variant,
            type_name,
            fields,
            units,
            unit_of,
            plan,
            order,
            own_names,
            is_interleaved,
            is_bare,
            gaps,
            trailing,
        }
    }

    /// For a field that the view has no accessor for.
    fn name_of_further(&self, unit: &[(Key, Symbol)]) -> String {
        match (unit, self.inlined_choices.get(&sorted(unit.iter().map(|it| it.1)))) {
            (&[(Key::Trailing(_), only)], _) => {
                format!("trailing_{}", snake_case(&naming::of_symbol(self.grammar, only)))
            }
            (&[(_, only)], _) => snake_case(&naming::of_symbol(self.grammar, only)),
            (_, Some(&rule)) => snake_case(&self.grammar.rule(rule).title),
            _ => "kind".to_owned(),
        }
    }

    pub fn content(&mut self, rule: RuleId, owner: TypeName, field: &str, members: Vec<Symbol>) -> Content {
        match members[..] {
            [Symbol::Rule(only)] => return Content::Node(only),
            [Symbol::Token(only)] => return Content::Token(only),
            _ => {}
        }
        let (grammar, set, field) =
            (self.grammar, sorted(members.iter().copied()), field.trim_start_matches("r#"));
        let inlined = self.inlined_choices.get(&set).copied();
        let key = (set, inlined.is_none().then(|| (rule, field.to_owned())));
        if let Some(&known) = self.known_choices.get(&key) {
            return Content::Choice(known);
        }
        let own_name = format!("{}{}", self.type_names[owner.0], camel_case(field));
        let type_name = self.new_type(inlined.map_or(own_name, |rule| camel_case(&grammar.rule(rule).title)));
        let is_operator =
            members.iter().all(|it| it.as_token().is_some_and(|token| is_literal(grammar, token)));
        let names = unique(members.iter().map(|&member| naming::of_symbol(grammar, member)), "");
        self.choices.push(Choice {
            type_name,
            members: members.into_iter().zip(names).collect(),
            is_operator,
        });
        self.known_choices.insert(key, self.choices.len() - 1);
        Content::Choice(self.choices.len() - 1)
    }
}

/// The children of each unit. Keys that share a leaf somewhere are one unit.
fn units(children: &[(Key, Symbol)], pattern: Option<&Pattern>) -> Vec<Vec<(Key, Symbol)>> {
    let index: HashMap<Key, u32> = children.iter().zip(0..).map(|(&(key, _), index)| (key, index)).collect();
    let mut links = vec![Vec::new(); children.len()];
    pattern.inspect(|pattern| {
        pattern.for_each_leaf(&mut |keys| {
            for (one, other) in keys.iter().zip(keys.iter().cycle().skip(1)) {
                links[index[one] as usize].push(index[other]);
            }
        });
    });
    let components = crate::graph::component_numbers(&links);
    let groups =
        grouped(children.iter().map(|&child| (components[index[&child.0] as usize], child)).collect());
    groups.into_iter().map(|(_, unit)| unit).collect()
}

fn unit_of(units: &[Vec<(Key, Symbol)>]) -> HashMap<Key, Unit> {
    units
        .iter()
        .enumerate()
        .flat_map(|(unit, children)| children.iter().map(move |&(key, _)| (key, unit)))
        .collect()
}
