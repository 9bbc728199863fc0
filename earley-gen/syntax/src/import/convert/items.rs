//! Prints right sides. What the notation has no operator for, or nests too deeply, goes into inlined helper rules.

use super::names::Names;
use crate::syntax::{Expr, ExprKind, Times};

/// A counted repetition of more copies than this is built by doubling.
const MOST_COPIES: u32 = 8;
/// An item of more bytes than this gets a name before it is copied.
const LONGEST_COPY: usize = 40;

/// The precedence of a printed expression, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    Sequence,
    Labelled,
    Head,
    Guard,
    Repeat,
    Flagged,
    Atom,
}

#[derive(Default)]
pub(super) struct Writer<'f> {
    pub names: Names<'f>,
    pub ignores_case: bool,
    /// What lies deeper than this in a right side goes into a helper rule.
    pub deepest: usize,
    /// What helper rules are named after.
    pub rule: String,
    /// The helper rules that are still to be printed.
    pub helpers: Vec<String>,
}

impl Writer<'_> {
    /// Prints `expr`, in parentheses if it binds less tightly than `needed`.
    pub fn write(&mut self, expr: &Expr, needed: Binding, depth: usize) -> String {
        let is_too_deep = depth >= self.deepest && expr.parts().next().is_some();
        let (text, binding) = self.piece(expr, if is_too_deep { 1 } else { depth + 1 });
        match binding {
            _ if is_too_deep => self.helper(&text),
            _ if binding >= needed => text,
            _ => format!("({text})"),
        }
    }

    fn piece(&mut self, expr: &Expr, depth: usize) -> (String, Binding) {
        let mut joined = |separator: &str, needed| {
            expr.parts().map(|part| self.write(part, needed, depth)).collect::<Vec<_>>().join(separator)
        };
        match &expr.kind {
            ExprKind::Name(name, arguments) if arguments.is_empty() => {
                (self.names.get(name).into(), Binding::Atom)
            }
            ExprKind::Name(name, _) => (format!("{name}<{}>", joined(", ", Binding::Choice)), Binding::Atom),
            ExprKind::Terminal(terminal) => {
                (terminal.effective(self.ignores_case).to_string(), Binding::Atom)
            }
            ExprKind::Sequence(items) if items.is_empty() => ("%empty".into(), Binding::Sequence),
            ExprKind::Sequence(items) if items.len() == 1 => self.piece(&items[0], depth),
            ExprKind::Sequence(_) => (joined(" ", Binding::Labelled), Binding::Sequence),
            ExprKind::Choice(choices) if !choices.is_empty() => {
                (joined(" | ", Binding::Sequence), Binding::Choice)
            }
            ExprKind::Choice(_) | ExprKind::Error => ("%error".into(), Binding::Atom),
            ExprKind::Separated(..) => (joined(" ++ ", Binding::Flagged), Binding::Repeat),
            ExprKind::Condition(condition) => (format!("%{}", condition.name()), Binding::Atom),
            ExprKind::Guard(demand, _) => {
                (format!("{}{}", demand.mark(), joined("", Binding::Guard)), Binding::Guard)
            }
            ExprKind::Flagged(_, settings) => {
                let settings = settings
                    .iter()
                    .map(|(name, is_on)| format!("{}{}", if *is_on { "+" } else { "-" }, name.text));
                (
                    format!("{}[{}]", joined("", Binding::Atom), settings.collect::<Vec<_>>().join(", ")),
                    Binding::Flagged,
                )
            }
            ExprKind::Head(_) => (format!("^{}", joined("", Binding::Guard)), Binding::Head),
            ExprKind::Labelled(label, _) => {
                (format!("{label}:{}", joined("", Binding::Head)), Binding::Labelled)
            }
            ExprKind::Repeat(list, Times::OPTIONAL) if matches!(list.kind, ExprKind::Separated(..)) => {
                let parts: Vec<_> =
                    list.parts().map(|part| self.write(part, Binding::Flagged, depth)).collect();
                (parts.join(" ** "), Binding::Repeat)
            }
            ExprKind::Repeat(_, times) => {
                let item = joined("", Binding::Flagged);
                match times.operator() {
                    Some(operator) => (item + operator, Binding::Repeat),
                    None => (self.counted(item, *times), Binding::Sequence),
                }
            }
        }
    }

    fn counted(&mut self, item: String, Times { min, max }: Times) -> String {
        let item = if item.len() > LONGEST_COPY { self.helper(&item) } else { item };
        let mut powers = vec![item];
        let required = self.exactly(&mut powers, 0, min);
        let optional = max.map_or(format!("{}*", powers[0]), |max| self.up_to(&mut powers, 0, max - min));
        format!("{required} {optional}").trim().to_owned()
    }

    /// `powers[n]` matches the item 2ⁿ times. This adds the power after `power`, if it is missing.
    fn double(&mut self, powers: &mut Vec<String>, power: usize) {
        if powers.len() == power + 1 {
            powers.push(self.helper(&format!("{0} {0}", powers[power])));
        }
    }

    fn exactly(&mut self, powers: &mut Vec<String>, power: usize, count: u32) -> String {
        if count <= MOST_COPIES {
            return vec![&*powers[power]; count as usize].join(" ");
        }
        self.double(powers, power);
        let pairs = self.exactly(powers, power + 1, count / 2);
        if count.is_multiple_of(2) { pairs } else { format!("{pairs} {}", powers[power]) }
    }

    /// Each number of copies has just one reading: as many pairs as fit, and then the odd one.
    fn up_to(&mut self, powers: &mut Vec<String>, power: usize, count: u32) -> String {
        if count <= MOST_COPIES {
            return vec![format!("{}?", powers[power]); count as usize].join(" ");
        }
        if count.is_multiple_of(2) {
            let rest = self.up_to(powers, power, count - 1);
            return self.helper(&format!("{} {rest}", powers[power])) + "?";
        }
        self.double(powers, power);
        format!("{} {}?", self.up_to(powers, power + 1, count / 2), powers[power])
    }

    fn helper(&mut self, body: &str) -> String {
        let name = self.names.fresh(&format!("_{}", self.rule));
        self.helpers.push(format!("{name} = {body};\n"));
        name
    }
}
