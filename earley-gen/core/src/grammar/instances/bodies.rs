//! Resolves the body of an alternative, with the arguments of its template filled in.

use super::{Expander, Instance};
use crate::grammar::names::Meaning;
use crate::grammar::{Expr, Guard, Id, LabelId, NO_LABEL, Settings, Symbol};
use crate::limits::{self, Passed};
use crate::syntax::{self, ExprKind, Name};

impl Expander<'_> {
    pub(super) fn resolve(&mut self, expr: &syntax::Expr, arguments: &[Expr]) -> Result<Expr, Passed> {
        let mut parts = Vec::new();
        for part in expr.parts() {
            parts.push(self.resolve(part, arguments)?);
        }
        let mut only = || parts.remove(0);
        Ok(match &expr.kind {
            ExprKind::Name(name, _) => self.resolve_name(name, parts, arguments)?,
            ExprKind::Terminal(it) => Expr::Symbol(Symbol::Token(self.scope.tokens.find(it)), NO_LABEL),
            ExprKind::Sequence(items) if items.len() == 1 => only(),
            ExprKind::Sequence(_) => Expr::Sequence(parts),
            ExprKind::Choice(_) => Expr::Choice(parts),
            ExprKind::Error => Expr::Error,
            ExprKind::Repeat(_, times) => Expr::Repeat(Box::new(only()), *times),
            ExprKind::Separated(..) => Expr::Separated(Box::new(only()), Box::new(only())),
            ExprKind::Head(_) => only(),
            ExprKind::Condition(condition) => Expr::Condition(*condition),
            ExprKind::Guard(demand, _) => {
                Expr::Guard(*self.guard_ids.entry((*demand, only())).or_insert_with_key(|(_, item)| {
                    self.grammar.guards.push(Guard { demand: *demand, item: item.clone(), span: expr.span });
                    self.grammar.guards.len() as u32 - 1
                }))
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
        let parameters = &self.file.rules[self.instances[self.current].0.definition].parameters;
        if let Some(index) = parameters.iter().position(|parameter| parameter.text == name) {
            arguments[index].visit(&mut |_| self.items += 1);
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
    pub(super) fn give_label(&mut self, expr: &mut Expr, label: LabelId) {
        match expr {
            _ if label == NO_LABEL => {}
            Expr::Symbol(Symbol::Rule(rule), _) if self.grammar.rule(*rule).is_inlined => {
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
    pub(super) fn show(&self, expr: &Expr) -> String {
        let grouped = |part: &Expr| match part {
            Expr::Symbol(..) => self.show(part),
            _ => format!("({})", self.show(part)),
        };
        let joined = |separator| expr.parts().map(grouped).collect::<Vec<_>>().join(separator);
        match expr {
            Expr::Symbol(Symbol::Token(token), NO_LABEL) => self.grammar.token(*token).spelling.clone(),
            Expr::Symbol(Symbol::Rule(rule), NO_LABEL) => self.grammar.rule(*rule).title.clone(),
            &Expr::Symbol(symbol, label) => {
                let name = self.show(&Expr::Symbol(symbol, NO_LABEL));
                format!("{}:{name}", self.labels.values[label.index()])
            }
            Expr::Sequence(items) if items.is_empty() => "%empty".into(),
            Expr::Choice(choices) if choices.is_empty() => "%error".into(),
            Expr::Error => "%error".into(),
            Expr::Guard(guard) => {
                // Guards can nest without limit through arguments, so an inner one is not spelled out.
                let Guard { demand, item, .. } = &self.grammar.guards[*guard as usize];
                let is_simple = matches!(item, Expr::Symbol(..) | Expr::Condition(_) | Expr::Flag(_));
                format!("{}{}", demand.mark(), if is_simple { self.show(item) } else { "(…)".into() })
            }
            Expr::Condition(condition) => format!("%{}", condition.name()),
            Expr::Flag(flag) => self.file.flags[*flag as usize].text.clone(),
            Expr::Flagged(item, Settings { on, off }) => {
                let mut set = Vec::new();
                for flag in (0..self.file.flags.len()).filter(|flag| (on | off) >> flag & 1 != 0) {
                    set.push(["-", "+"][(on >> flag & 1) as usize].to_owned() + &self.file.flags[flag].text);
                }
                format!("{}[{}]", grouped(item), set.join(", "))
            }
            Expr::Sequence(_) => joined(" "),
            Expr::Choice(_) => joined(" | "),
            Expr::Separated(..) => joined(" ++ "),
            Expr::Repeat(item, times) => grouped(item) + times.operator().unwrap_or("+"),
        }
    }
}

/// Appends for each symbol of `body` whether `^` marks it in `written`, which `body` was resolved from.
pub(super) fn find_heads(written: &syntax::Expr, body: &Expr, is_head: bool, heads: &mut Vec<bool>) {
    match &written.kind {
        ExprKind::Head(item) => find_heads(item, body, true, heads),
        ExprKind::Labelled(_, item) => find_heads(item, body, is_head, heads),
        ExprKind::Sequence(items) if items.len() == 1 => find_heads(&items[0], body, is_head, heads),
        ExprKind::Name(..) | ExprKind::Terminal(_) => body.for_each_symbol(&mut |_| heads.push(is_head)),
        _ => written.parts().zip(body.parts()).for_each(|(it, body)| find_heads(it, body, is_head, heads)),
    }
}

/// Whether an importer left out some part of it. Such parts all look the same, though they are no duplicates.
pub(super) fn has_hole(expr: &syntax::Expr) -> bool {
    matches!(&expr.kind, ExprKind::Choice(choices) if choices.is_empty()) || expr.parts().any(has_hole)
}

/// One level of written nesting can add four to the depth: an option of a list of a choice of sequences.
pub(super) fn check_nesting(expr: &Expr) -> Result<(), Passed> {
    limits::check("the nesting of arguments", depth_of(expr).saturating_sub(1) / 4, limits::NESTING)
}

fn depth_of(expr: &Expr) -> usize {
    expr.parts().fold(0, |depth, part| depth.max(depth_of(part) + 1))
}
