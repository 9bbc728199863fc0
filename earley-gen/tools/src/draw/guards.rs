//! Guards, gates and flag settings as text, in the notation.

use super::symbols::Symbols;
use super::text::{Caption, Role, TOOLTIP_COLUMNS};
use earley_gen_core::diagram::{Formula, Gate, Gates};
use earley_gen_core::grammar::{Expr, GuardId, Settings};
use itertools::Itertools;

impl Symbols<'_> {
    pub fn guard(&self, guard: GuardId) -> String {
        self.item(&Expr::Guard(guard))
    }

    /// A guard, or something that can stand in one. The recursion is on a grammar's nesting, which has a limit.
    pub fn item(&self, expr: &Expr) -> String {
        let joined = |separator| {
            let part = |part: &Expr| match part {
                Expr::Sequence(items) if items.len() > 1 && matches!(expr, Expr::Choice(_)) => {
                    items.iter().map(|item| self.item(item)).join(" ")
                }
                _ => self.item(part),
            };
            expr.parts().map(part).join(separator)
        };
        match expr {
            Expr::Symbol(symbol, _) => self.name(self.original(*symbol)).to_owned(),
            Expr::Condition(condition) => format!("%{}", condition.name()),
            Expr::Flag(flag) => self.grammar.flags[*flag as usize].clone(),
            Expr::Guard(guard) => {
                let guard = &self.grammar.guards[*guard as usize];
                format!("{}{}", guard.demand.mark(), self.item(&guard.item))
            }
            Expr::Flagged(item, settings) => self.item(item) + &self.settings(*settings),
            Expr::Repeat(item, times) => self.item(item) + times.operator().unwrap_or_default(),
            Expr::Sequence(parts) | Expr::Choice(parts) if parts.len() == 1 => self.item(&parts[0]),
            Expr::Sequence(parts) if parts.is_empty() => "%empty".to_owned(),
            Expr::Sequence(_) => format!("({})", joined(" ")),
            Expr::Choice(_) => format!("({})", joined(" | ")),
            Expr::Separated(..) => format!("({})", joined(" ++ ")),
            Expr::Error => "%error".to_owned(),
        }
    }

    /// `[+a, -b]`, or nothing if no flag is set.
    pub fn settings(&self, Settings { on, off }: Settings) -> String {
        let signed = |(bit, name): (usize, &String)| match (on >> bit & 1, off >> bit & 1) {
            (0, 0) => None,
            (0, _) => Some(format!("-{name}")),
            _ => Some(format!("+{name}")),
        };
        let list = self.grammar.flags.iter().enumerate().filter_map(signed).join(", ");
        if list.is_empty() { list } else { format!("[{list}]") }
    }

    /// The guards of a gate as written. A formula can be deep and share its parts, so this keeps a stack, and stops
    /// where no caption would show more.
    pub fn gate(&self, gates: &Gates, gate: Gate) -> String {
        let (mut text, mut pending) = (String::new(), vec![Ok(gate)]);
        while let Some(next) = pending.pop().filter(|_| text.len() <= 4 * TOOLTIP_COLUMNS) {
            match next.map(|gate| gates.formula(gate)) {
                Err(mark) => text += mark,
                Ok(Formula::Guard(guard, settings)) if settings == Settings::default() => {
                    text += &self.guard(guard)
                }
                Ok(Formula::Guard(guard, settings)) => {
                    text += &format!("({}){}", self.guard(guard), self.settings(settings));
                }
                Ok(Formula::Both(one, other)) => pending.extend([Ok(other), Err(" "), Ok(one)]),
                Ok(Formula::Either(one, other)) => {
                    pending.extend([Err(")"), Ok(other), Err(" | "), Ok(one), Err("(")]);
                }
                Ok(_) => {}
            }
        }
        text
    }

    pub fn guard_caption(&self, expr: &Expr) -> Caption {
        Caption::new(&self.item(expr), Role::GUARD)
    }
}
