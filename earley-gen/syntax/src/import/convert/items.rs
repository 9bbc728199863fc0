//! Prints right sides. What the notation has no operator for, or nests too deeply, goes into inlined helper rules.

use super::names::Names;
use crate::syntax::{Expr, ExprKind, Name, Times};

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
pub(super) struct Writer {
    pub names: Names,
    pub ignores_case: bool,
    /// What lies deeper than this in a right side goes into a helper rule.
    pub deepest: usize,
    /// What helper rules are named after.
    pub rule: String,
    /// The helper rules that are still to be printed.
    pub helpers: String,
}

impl Writer {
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

    pub fn joined(&mut self, parts: &[Expr], separator: &str, needed: Binding, depth: usize) -> String {
        parts.iter().map(|part| self.write(part, needed, depth)).collect::<Vec<_>>().join(separator)
    }

    fn piece(&mut self, expr: &Expr, depth: usize) -> (String, Binding) {
        use Binding::*;
        let mut joined = |separator, needed| self.joined(expr.parts().as_slice(), separator, needed, depth);
        match &expr.kind {
            ExprKind::Name(name, arguments) if arguments.is_empty() => (self.names.get(name).into(), Atom),
            ExprKind::Name(name, _) => (format!("{name}<{}>", joined(", ", Choice)), Atom),
            ExprKind::Terminal(terminal) => (terminal.effective(self.ignores_case).to_string(), Atom),
            ExprKind::Sequence(items) if items.is_empty() => ("%empty".into(), Sequence),
            ExprKind::Sequence(items) if items.len() == 1 => self.piece(&items[0], depth),
            ExprKind::Sequence(_) => (joined(" ", Labelled), Sequence),
            ExprKind::Choice(choices) if !choices.is_empty() => (joined(" | ", Sequence), Choice),
            ExprKind::Choice(_) | ExprKind::Error => ("%error".into(), Atom),
            ExprKind::Separated(..) => (joined(" ++ ", Flagged), Repeat),
            ExprKind::Condition(condition) => (format!("%{}", condition.name()), Atom),
            ExprKind::Guard(demand, _) => (format!("{}{}", demand.mark(), joined("", Guard)), Guard),
            ExprKind::Flagged(_, settings) => {
                let setting =
                    |(name, is_on): &(Name, bool)| format!("{}{}", if *is_on { "+" } else { "-" }, name.text);
                let settings: Vec<String> = settings.iter().map(setting).collect();
                (format!("{}[{}]", joined("", Atom), settings.join(", ")), Flagged)
            }
            ExprKind::Head(_) => (format!("^{}", joined("", Guard)), Head),
            ExprKind::Labelled(label, _) => (format!("{label}:{}", joined("", Head)), Labelled),
            ExprKind::Repeat(list, Times::OPTIONAL) if matches!(list.kind, ExprKind::Separated(..)) => {
                (self.joined(list.parts().as_slice(), " ** ", Flagged, depth), Repeat)
            }
            ExprKind::Repeat(_, times) => {
                let item = joined("", Flagged);
                match times.operator() {
                    Some(operator) => (item + operator, Repeat),
                    None => (self.counted(item, *times), Sequence),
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
        self.helpers += &format!("{name} = {body};\n");
        name
    }
}
