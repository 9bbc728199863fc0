//! Expands templates and labels. Each template gets a rule for each list of arguments that it is used with, and
//! each inlined rule gets a copy for each label that is put on it.

mod bodies;

use super::annotations::{self, Annotations};
use super::names::{Meaning, Scope};
use super::{Alternative, Expr, Grammar, GuardId, Id, LabelId, NO_LABEL, Rule, RuleId};
use crate::fault::{Fault, Faults, Stop};
use crate::limits::{self, Passed};
use crate::numbering::Numbering;
use crate::source::Span;
use crate::syntax::{self, Demand, Name, Production, Role, Says};
use bodies::{check_nesting, find_heads, has_hole};
use earley_runtime::__private::{MAX_KINDS, MAX_LABELS};
use std::collections::{HashMap, HashSet};

/// A title's arguments are cut to this length, since those of nested instances can double at each step.
const TITLE_LENGTH: usize = 200;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    /// An index into the file's rules.
    definition: usize,
    arguments: Vec<Expr>,
    /// The label for the children of an inlined rule that have none of their own.
    label: LabelId,
    /// An entry point makes a node even if its rule is inlined.
    is_root: bool,
}

struct Expander<'a> {
    file: &'a syntax::File,
    scope: &'a Scope,
    /// The rules that `%prefer longest` names, and those that `%prefer first` does.
    preferred: HashMap<&'a str, Option<Span>>,
    preferred_first: HashMap<&'a str, Option<Span>>,
    annotations: Annotations<'a>,
    grammar: Grammar,
    /// For each rule, its instance and how deeply that is nested in templates.
    instances: Vec<(Instance, usize)>,
    ids: HashMap<Instance, RuleId>,
    labels: Numbering<String>,
    guard_ids: HashMap<(Demand, Expr), GuardId>,
    /// The rule whose alternatives are being expanded.
    current: usize,
    template_instances: usize,
    items: usize,
}

/// Gives a grammar with its tokens, rules, alternatives, labels, guards and entry points filled in.
pub(super) fn expand(file: &syntax::File, scope: &Scope, faults: &mut Faults) -> Result<Grammar, Stop> {
    let mut expander = Expander {
        file,
        scope,
        preferred: spans(&file.preferred),
        preferred_first: spans(&file.preferred_first),
        annotations: annotations::of(file),
        grammar: Grammar { tokens: scope.tokens.list.clone(), ..Grammar::default() },
        instances: Vec::new(),
        ids: HashMap::new(),
        labels: Numbering::default(),
        guard_ids: HashMap::new(),
        current: 0,
        template_instances: 0,
        items: 0,
    };
    check_preferences(file, faults);
    expander.labels.number(String::new());
    for definition in (0..file.rules.len()).filter(|&it| file.rules[it].parameters.is_empty()) {
        expander.rule_for(Instance::plain(definition, Vec::new()));
    }
    expander.add_entries();
    expander.add_token_guards().map_err(|passed| faults.stop(passed.at(None)))?;
    while expander.current < expander.instances.len() {
        let added = expander.add_alternatives(faults);
        added.map_err(|passed| faults.stop(endless(&expander.grammar.rules[expander.current], passed)))?;
        expander.current += 1;
    }

    let Expander { grammar, labels, .. } = expander;
    let counts = [
        ("labels", labels.values.len(), MAX_LABELS),
        ("tokens", grammar.tokens.len(), MAX_KINDS),
        ("alternatives", grammar.alternatives.len(), MAX_KINDS),
    ];
    if let Some((what, _, limit)) = counts.iter().find(|(_, count, limit)| count >= limit) {
        return Err(faults.stop(Fault::limit(None, &format!("the number of {what}"), limit - 2)));
    }
    Ok(Grammar { labels: labels.values.iter().map(ToString::to_string).collect(), ..grammar })
}

fn spans(names: &[Name]) -> HashMap<&str, Option<Span>> {
    names.iter().map(|name| (&*name.text, name.span)).collect()
}

fn check_preferences(file: &syntax::File, faults: &mut Faults) {
    let mut longest = spans(&file.preferred);
    for Name { text, span } in &file.preferred_first {
        let Some(other) = longest.remove(&**text) else { continue };
        let message = format!("`{text}` is under both `%prefer first` and `%prefer longest`");
        let mut fault = Fault::error("duplicate", *span, message).in_rule(text);
        fault.related.extend(other.map(|span| (span, "named here too".into())));
        faults.push(fault.help("a rule has one order of readings; remove its name from one of the two"));
    }
}

fn endless(Rule { name, name_span, .. }: &Rule, Passed { what, limit }: Passed) -> Fault {
    let message = format!("`{name}` seems to grow without end: {what} passes the limit of {limit}");
    let fault = Fault::error("template", *name_span, message);
    fault.help("a template may use itself only with the arguments that it was given").in_rule(name)
}

impl Instance {
    fn plain(definition: usize, arguments: Vec<Expr>) -> Self {
        Self { definition, arguments, label: NO_LABEL, is_root: false }
    }
}

impl Expander<'_> {
    fn add_entries(&mut self) {
        let (file, mut seen) = (self.file, HashSet::new());
        let first = std::slice::from_ref(&file.rules[self.instances[0].0.definition].name);
        for name in if file.starts.is_empty() { first } else { &file.starts } {
            if let Meaning::Rule(definition) = self.scope.meanings[&name.text]
                && seen.insert(definition)
            {
                let is_root = file.is_inlined(&name.text);
                let entry = self.rule_for(Instance { is_root, ..Instance::plain(definition, Vec::new()) });
                self.grammar.entries.push(entry);
            }
        }
    }

    fn add_token_guards(&mut self) -> Result<(), Passed> {
        for (index, token) in self.file.tokens.iter().enumerate().filter(|(_, it)| !it.guards.is_empty()) {
            let kind = match token.name.as_ref().map(|name| self.scope.meanings[&name.text]) {
                Some(Meaning::Token(kind)) if token.role != Role::Skip => kind,
                _ => self.scope.tokens.declared_skip(index),
            };
            for guard in &token.guards {
                if let Expr::Guard(guard) = self.resolve(guard, &[])? {
                    self.grammar.tokens[kind.index()].guards.push(guard);
                }
            }
        }
        Ok(())
    }

    fn rule_for(&mut self, instance: Instance) -> RuleId {
        if let Some(&id) = self.ids.get(&instance) {
            return id;
        }
        let (id, written) = (RuleId::new(self.instances.len()), &self.file.rules[instance.definition]);
        let name = written.name.text.clone();
        let mut title = name.clone();
        if !instance.arguments.is_empty() {
            let arguments: Vec<String> = instance.arguments.iter().map(|it| self.show(it)).collect();
            title = format!("{name}<{:.TITLE_LENGTH$}>", arguments.join(", "));
            self.template_instances += 1;
        }
        let original = self.ids.get(&Instance::plain(instance.definition, instance.arguments.clone()));
        let is_longest = self.preferred.contains_key(&*name);
        let prefers_first =
            self.preferred_first.contains_key(&*name) || self.file.prefers_first_everywhere && !is_longest;
        self.grammar.rules.push(Rule {
            original: original.copied().unwrap_or(id),
            label: instance.label,
            is_inlined: self.file.is_inlined(&name) && !instance.is_root,
            is_only_in_guards: false,
            skips: None,
            is_preferred: self.file.prefers_everywhere || is_longest || prefers_first,
            prefers_first,
            name,
            title,
            alternatives: 0..0,
            levels: written.levels.clone(),
            first_turn: written.turns.as_ref().map(|turns| turns.first),
            has_family: false,
            display: self.scope.displays[instance.definition].clone(),
            docs: written.docs.clone(),
            name_span: written.name.span.unwrap_or_default(),
            span: written.span,
        });
        let depth = if instance.arguments.is_empty() { 0 } else { self.instances[self.current].1 + 1 };
        self.instances.push((instance.clone(), depth));
        self.ids.insert(instance, id);
        id
    }

    fn add_alternatives(&mut self, faults: &mut Faults) -> Result<(), Passed> {
        let (instance, depth) = self.instances[self.current].clone();
        let (rule, written) = (RuleId::new(self.current), &self.file.rules[instance.definition]);
        limits::check("the depth of templates", depth, limits::TEMPLATE_DEPTH)?;
        let instances = self.template_instances;
        limits::check("the number of template instances", instances, limits::TEMPLATE_INSTANCES)?;

        let (first, mut seen) = (self.grammar.alternatives.len() as u32, HashMap::new());
        for (index, alternative) in written.alternatives.iter().enumerate() {
            let syntax::Alternative { name, report, level, docs, span, .. } = alternative;
            let mut body = self.resolve(&alternative.body, &instance.arguments)?;
            check_nesting(&body)?;
            let (production, probability) = match self.annotations.get(&(&*written.name.text, index)) {
                Some(Says::Yacc(production)) => (Some(production.clone()), None),
                Some(&&Says::Probability(probability)) => (None, Some(probability)),
                None => (None, None),
            };
            // With another precedence or other actions, yacc may take the later of two equal alternatives.
            let in_yacc = production.clone().map(|it| Production { order: 0, ..it });
            let earlier = *seen.entry((body.clone(), name, report.is_some(), in_yacc)).or_insert(*span);
            if earlier != *span && !has_hole(&alternative.body) {
                let Rule { name, title, .. } = self.grammar.rule(rule);
                let message = format!("`{title}` has this alternative twice");
                let fault = Fault::warning("duplicate-alternative", *span, message).in_rule(name);
                faults.push(fault.related(earlier, "first written here").help("it counts once; remove it"));
            }
            self.give_label(&mut body, instance.label);
            let mut heads = Vec::new();
            find_heads(&alternative.body, &body, false, &mut heads);
            self.grammar.alternatives.push(Alternative {
                rule,
                index: written.turns.as_ref().map_or(index as u32, |turns| turns.written_indexes[index]),
                name: name.clone(),
                report: report.clone(),
                level: *level,
                is_duplicate: earlier != *span,
                body,
                heads,
                production,
                probability,
                docs: docs.clone(),
                span: *span,
            });
        }
        self.grammar.rules[self.current].alternatives = first..self.grammar.alternatives.len() as u32;
        Ok(())
    }
}
