//! Expands templates and labels. Each template gets a rule for each list of arguments that it is used with, and
//! each inlined rule gets a copy for each label that is put on it.

use super::annotations::Annotations;
use super::names::{Meaning, Scope};
use super::tokens::Tokens;
use super::{Alternative, Expr, Grammar, Guard, Id, LabelId, NO_LABEL, Rule, RuleId, Settings, Symbol};
use crate::fault::{Fault, Faults, Stop};
use crate::limits::{self, Passed};
use crate::numbering::Numbering;
use crate::source::Span;
use crate::syntax::{self, Demand, ExprKind, Name, Role};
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
    tokens: &'a Tokens,
    /// For each rule of the file, what `%display` calls it.
    displays: &'a [Option<String>],
    /// The rules that `%prefer longest` names, and those that `%prefer first` does.
    preferred: HashSet<&'a str>,
    preferred_first: HashSet<&'a str>,
    annotations: Annotations<'a>,
    rules: Vec<Rule>,
    /// For each rule, its instance and how deeply that is nested in templates.
    instances: Vec<(Instance, usize)>,
    ids: HashMap<Instance, RuleId>,
    labels: Numbering<String>,
    guards: Numbering<(Demand, Expr)>,
    guard_spans: Vec<Span>,
    /// The rule whose alternatives are being expanded, and its parameters.
    current: usize,
    parameters: &'a [Name],
    template_instances: usize,
    items: usize,
}

/// Gives a grammar with its tokens, rules, alternatives, labels and entry points filled in.
pub(super) fn expand(
    file: &syntax::File,
    scope: &Scope,
    tokens: &Tokens,
    displays: &[Option<String>],
    faults: &mut Faults,
) -> Result<Grammar, Stop> {
    let mut expander = Expander {
        file,
        scope,
        tokens,
        displays,
        preferred: file.preferred.iter().map(|name| &*name.text).collect(),
        preferred_first: file.preferred_first.iter().map(|name| &*name.text).collect(),
        annotations: Annotations::of(file),
        rules: Vec::new(),
        instances: Vec::new(),
        ids: HashMap::new(),
        labels: Numbering::default(),
        guards: Numbering::default(),
        guard_spans: Vec::new(),
        current: 0,
        parameters: &[],
        template_instances: 0,
        items: 0,
    };
    check_preferences(file, faults);
    expander.labels.number(String::new());
    for (definition, _) in file.rules.iter().enumerate().filter(|(_, rule)| rule.parameters.is_empty()) {
        expander.rule_for(Instance::plain(definition, Vec::new()));
    }
    let entries = expander.entries();
    let token_list = expander.guarded_tokens().map_err(|passed| faults.stop(passed.at(None)))?;
    let mut alternatives = Vec::new();
    while expander.current < expander.rules.len() {
        let added = expander.add_alternatives(&mut alternatives, faults);
        added.map_err(|passed| faults.stop(endless(&expander.rules[expander.current], passed)))?;
        expander.current += 1;
    }

    let Expander { rules, labels, guards, guard_spans, .. } = expander;
    let guards = guards.values.iter().zip(guard_spans);
    let guards = guards.map(|(guard, span)| Guard { demand: guard.0, item: guard.1.clone(), span }).collect();
    let labels: Vec<String> = labels.values.iter().map(ToString::to_string).collect();
    let counts = [
        ("labels", labels.len(), MAX_LABELS),
        ("tokens", tokens.list.len(), MAX_KINDS),
        ("alternatives", alternatives.len(), MAX_KINDS),
    ];
    if let Some((what, _, limit)) = counts.into_iter().find(|&(_, count, limit)| count >= limit) {
        return Err(faults.stop(Fault::limit(None, &format!("the number of {what}"), limit - 2)));
    }
    Ok(Grammar { tokens: token_list, rules, alternatives, labels, entries, guards, ..Grammar::default() })
}

fn check_preferences(file: &syntax::File, faults: &mut Faults) {
    let mut longest: HashMap<&str, _> = file.preferred.iter().map(|name| (&*name.text, name.span)).collect();
    for Name { text, span } in &file.preferred_first {
        let Some(other) = longest.remove(&**text) else { continue };
        let message = format!("`{text}` is under both `%prefer first` and `%prefer longest`");
        let fault = Fault::error("duplicate", *span, message).in_rule(text);
        let fault = other.into_iter().fold(fault, |fault, span| fault.related(span, "named here too"));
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

impl<'a> Expander<'a> {
    fn entries(&mut self) -> Vec<RuleId> {
        let named = self.file.starts.iter().filter_map(|name| match self.scope.meanings[&name.text] {
            Meaning::Rule(definition) => Some(definition),
            _ => None,
        });
        let first = self.file.starts.is_empty().then(|| self.instances[0].0.definition);
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for definition in named.chain(first).filter(|&definition| seen.insert(definition)).collect::<Vec<_>>()
        {
            let is_root = self.file.is_inlined(&self.file.rules[definition].name.text);
            entries.push(self.rule_for(Instance { is_root, ..Instance::plain(definition, Vec::new()) }));
        }
        entries
    }

    /// The tokens, with their guards resolved.
    fn guarded_tokens(&mut self) -> Result<Vec<super::Token>, Passed> {
        let mut list = self.tokens.list.clone();
        for (index, token) in self.file.tokens.iter().enumerate().filter(|(_, it)| !it.guards.is_empty()) {
            let kind = match token.name.as_ref().map(|name| self.scope.meanings[&name.text]) {
                Some(Meaning::Token(kind)) if token.role != Role::Skip => kind,
                _ => self.tokens.declared_skip(index),
            };
            for guard in &token.guards {
                if let Expr::Guard(guard) = self.resolve(guard, &[])? {
                    list[kind.index()].guards.push(guard);
                }
            }
        }
        Ok(list)
    }

    fn rule_for(&mut self, instance: Instance) -> RuleId {
        if let Some(&id) = self.ids.get(&instance) {
            return id;
        }
        let (id, written) = (RuleId::new(self.rules.len()), &self.file.rules[instance.definition]);
        let name = written.name.text.clone();
        let mut title = name.clone();
        if !instance.arguments.is_empty() {
            let arguments: Vec<String> =
                instance.arguments.iter().map(|argument| self.show(argument)).collect();
            let arguments: String = arguments.join(", ").chars().take(TITLE_LENGTH).collect();
            title = format!("{name}<{arguments}>");
            self.template_instances += 1;
        }
        let original = self.ids.get(&Instance::plain(instance.definition, instance.arguments.clone()));
        let is_longest = self.preferred.contains(&*name);
        let prefers_first =
            self.preferred_first.contains(&*name) || self.file.prefers_first_everywhere && !is_longest;
        self.rules.push(Rule {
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
            display: self.displays[instance.definition].clone(),
            docs: written.docs.clone(),
            name_span: written.name.span.unwrap_or_default(),
            span: written.span,
        });
        let depth = if instance.arguments.is_empty() { 0 } else { self.instances[self.current].1 + 1 };
        self.instances.push((instance.clone(), depth));
        self.ids.insert(instance, id);
        id
    }

    fn add_alternatives(
        &mut self,
        alternatives: &mut Vec<Alternative>,
        faults: &mut Faults,
    ) -> Result<(), Passed> {
        let (instance, depth) = self.instances[self.current].clone();
        let written = &self.file.rules[instance.definition];
        self.parameters = &written.parameters;
        limits::check("the depth of templates", depth, limits::TEMPLATE_DEPTH)?;
        limits::check(
            "the number of template instances",
            self.template_instances,
            limits::TEMPLATE_INSTANCES,
        )?;

        let (first, mut seen) = (alternatives.len() as u32, HashMap::new());
        for (index, alternative) in (0..).zip(&written.alternatives) {
            let syntax::Alternative { name, report, level, docs, span, .. } = alternative;
            let mut body = self.resolve(&alternative.body, &instance.arguments)?;
            check_nesting(&body)?;
            let in_yacc = self.annotations.behaviour(written, index as usize);
            let earlier = *seen.entry((body.clone(), name, report.is_some(), in_yacc)).or_insert(*span);
            if earlier != *span && !has_hole(&alternative.body) {
                let Rule { name, title, .. } = &self.rules[self.current];
                let message = format!("`{title}` has this alternative twice");
                let fault = Fault::warning("duplicate-alternative", *span, message).in_rule(name);
                faults.push(fault.related(earlier, "first written here").help("it counts once; remove it"));
            }
            self.give_label(&mut body, instance.label);
            let mut heads = Vec::new();
            find_heads(&alternative.body, &body, false, &mut heads);
            let (rule, name, docs) = (RuleId::new(self.current), name.clone(), docs.clone());
            alternatives.push(Alternative {
                rule,
                index: written.turns.as_ref().map_or(index, |turns| turns.written_indexes[index as usize]),
                name,
                report: report.clone(),
                level: *level,
                is_duplicate: earlier != *span,
                body,
                heads,
                production: None,
                probability: None,
                docs,
                span: *span,
            });
        }
        self.rules[self.current].alternatives = first..alternatives.len() as u32;
        Ok(())
    }

    fn resolve(&mut self, expr: &'a syntax::Expr, arguments: &[Expr]) -> Result<Expr, Passed> {
        let mut parts = Vec::new();
        for part in expr.parts() {
            parts.push(self.resolve(part, arguments)?);
        }
        let mut only = || parts.remove(0);
        Ok(match &expr.kind {
            ExprKind::Name(name, _) => self.resolve_name(name, parts, arguments)?,
            ExprKind::Terminal(terminal) => Expr::Symbol(Symbol::Token(self.tokens.find(terminal)), NO_LABEL),
            ExprKind::Sequence(items) if items.len() == 1 => only(),
            ExprKind::Sequence(_) => Expr::Sequence(parts),
            ExprKind::Choice(_) => Expr::Choice(parts),
            ExprKind::Error => Expr::Error,
            ExprKind::Repeat(_, times) => Expr::Repeat(Box::new(only()), *times),
            ExprKind::Separated(..) => Expr::Separated(Box::new(only()), Box::new(only())),
            ExprKind::Head(_) => only(),
            ExprKind::Condition(condition) => Expr::Condition(*condition),
            ExprKind::Guard(demand, _) => {
                let guard = self.guards.number((*demand, only()));
                self.guard_spans.resize(self.guards.values.len(), expr.span);
                Expr::Guard(guard)
            }
            ExprKind::Flagged(_, settings) => Expr::Flagged(Box::new(only()), self.settings(settings)),
            ExprKind::Labelled(label, _) => {
                let (mut item, label) = (only(), LabelId::new(self.labels.number(label.clone()) as usize));
                self.give_label(&mut item, label);
                item
            }
        })
    }

    fn settings(&self, written: &[(Name, bool)]) -> Settings {
        let mut settings = Settings::default();
        for (name, is_on) in written {
            if let Meaning::Flag(flag) = self.scope.meanings[&name.text] {
                *if *is_on { &mut settings.on } else { &mut settings.off } |= 1 << flag;
            }
        }
        settings
    }

    fn resolve_name(&mut self, name: &str, given: Vec<Expr>, arguments: &[Expr]) -> Result<Expr, Passed> {
        if let Some(index) = self.parameters.iter().position(|parameter| parameter.text == name) {
            self.items += size_of(&arguments[index]);
            limits::check("the number of items", self.items, limits::ITEMS)?;
            return Ok(arguments[index].clone());
        }
        given.iter().try_for_each(check_nesting)?;
        let symbol = match self.scope.meanings[name] {
            Meaning::Token(token) => Symbol::Token(token),
            Meaning::Flag(flag) => return Ok(Expr::Flag(flag)),
            Meaning::Skip(_) => unreachable!("the check of names refuses a skip"),
            Meaning::Rule(definition) => Symbol::Rule(self.rule_for(Instance::plain(definition, given))),
        };
        Ok(Expr::Symbol(symbol, NO_LABEL))
    }

    /// Labels each child that has no label of its own, separators aside.
    fn give_label(&mut self, expr: &mut Expr, label: LabelId) {
        match expr {
            _ if label == NO_LABEL => {}
            Expr::Symbol(Symbol::Rule(rule), _) if self.rules[rule.index()].is_inlined => {
                let instance = &self.instances[rule.index()].0;
                if instance.label == NO_LABEL {
                    *rule = self.rule_for(Instance { label, ..instance.clone() });
                }
            }
            Expr::Symbol(_, own) if *own == NO_LABEL => *own = label,
            Expr::Symbol(..) | Expr::Error | Expr::Guard(_) | Expr::Condition(_) | Expr::Flag(_) => {}
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter_mut().for_each(|part| self.give_label(part, label))
            }
            Expr::Repeat(item, _) | Expr::Separated(item, _) | Expr::Flagged(item, _) => {
                self.give_label(item, label)
            }
        }
    }

    /// A template's argument, in the notation.
    fn show(&self, expr: &Expr) -> String {
        let grouped = |part: &Expr| match part {
            Expr::Symbol(..) => self.show(part),
            _ => format!("({})", self.show(part)),
        };
        let joined = |separator: &str| expr.parts().map(grouped).collect::<Vec<_>>().join(separator);
        match expr {
            Expr::Symbol(symbol, label) => {
                let name = match symbol {
                    Symbol::Token(token) => &self.tokens.list[token.index()].spelling,
                    Symbol::Rule(rule) => &self.rules[rule.index()].title,
                };
                if *label == NO_LABEL {
                    name.clone()
                } else {
                    format!("{}:{name}", self.labels.values[label.index()])
                }
            }
            Expr::Sequence(items) if items.is_empty() => "%empty".into(),
            Expr::Choice(choices) if choices.is_empty() => "%error".into(),
            Expr::Error => "%error".into(),
            Expr::Guard(guard) => {
                // Guards can nest without limit through arguments, so an inner one is not spelled out.
                let (demand, item) = &*self.guards.values[*guard as usize];
                let is_simple = matches!(item, Expr::Symbol(..) | Expr::Condition(_) | Expr::Flag(_));
                format!("{}{}", demand.mark(), if is_simple { self.show(item) } else { "(…)".into() })
            }
            Expr::Condition(condition) => format!("%{}", condition.name()),
            Expr::Flag(flag) => self.file.flags[*flag as usize].text.clone(),
            Expr::Flagged(item, Settings { on, off }) => {
                let set = self.file.flags.iter().enumerate().filter(|(flag, _)| (on | off) >> flag & 1 != 0);
                let set =
                    set.map(|(flag, name)| format!("{}{}", ["-", "+"][(on >> flag & 1) as usize], name.text));
                format!("{}[{}]", grouped(item), set.collect::<Vec<_>>().join(", "))
            }
            Expr::Sequence(_) => joined(" "),
            Expr::Choice(_) => joined(" | "),
            Expr::Separated(..) => joined(" ++ "),
            Expr::Repeat(item, times) => grouped(item) + times.operator().unwrap_or("+"),
        }
    }
}

/// Appends for each symbol of `body` whether `^` marks it in `written`, which `body` was resolved from.
fn find_heads(written: &syntax::Expr, body: &Expr, is_head: bool, heads: &mut Vec<bool>) {
    match &written.kind {
        ExprKind::Head(item) => find_heads(item, body, true, heads),
        ExprKind::Labelled(_, item) => find_heads(item, body, is_head, heads),
        ExprKind::Sequence(items) if items.len() == 1 => find_heads(&items[0], body, is_head, heads),
        ExprKind::Name(..) | ExprKind::Terminal(_) => body.for_each_symbol(&mut |_| heads.push(is_head)),
        _ => {
            written.parts().zip(body.parts()).for_each(|(part, body)| find_heads(part, body, is_head, heads))
        }
    }
}

/// Whether an importer left out some part of it. Such parts all look the same, though they are no duplicates.
fn has_hole(expr: &syntax::Expr) -> bool {
    matches!(&expr.kind, ExprKind::Choice(choices) if choices.is_empty()) || expr.parts().any(has_hole)
}

fn size_of(expr: &Expr) -> usize {
    1 + expr.parts().map(size_of).sum::<usize>()
}

/// One level of written nesting can add four to the depth: an option of a list of a choice of sequences.
fn check_nesting(expr: &Expr) -> Result<(), Passed> {
    limits::check("the nesting of arguments", depth_of(expr).saturating_sub(1) / 4, limits::NESTING)
}

fn depth_of(expr: &Expr) -> usize {
    expr.parts().map(|part| depth_of(part) + 1).max().unwrap_or(0)
}
