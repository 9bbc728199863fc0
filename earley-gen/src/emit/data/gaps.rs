//! What guards and inlined rules' own skips ask of the text between two children, so that an AST can be printed.

use crate::emit::shapes::{Key, inlined_components};
use crate::grammar::{Expr, Grammar, Guard, Id, Symbol};
use crate::syntax::{Condition, Demand};
use earley_runtime::ast::__private::Gap;
use std::collections::BTreeMap;

/// For each pair of neighbours, the least that some way between them asks. `None` is the edge.
pub(super) type Neighbours = BTreeMap<(Option<Key>, Option<Key>), Gap>;

pub(super) struct Gaps<'g> {
    grammar: &'g Grammar,
    inlined: Vec<Neighbours>,
}

impl<'g> Gaps<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut gaps = Self { grammar, inlined: vec![Neighbours::new(); grammar.rules.len()] };
        for component in inlined_components(grammar) {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &rule in &component {
                    let found = gaps.of(&Vec::from_iter(grammar.rule(rule).alternatives.clone()));
                    has_changed |= found != gaps.inlined[rule.index()];
                    gaps.inlined[rule.index()] = found;
                }
            }
        }
        gaps
    }

    pub fn of(&self, alternatives: &[u32]) -> Neighbours {
        let mut all = Neighbours::new();
        for alternative in alternatives.iter().map(|&id| &self.grammar.alternatives[id as usize]) {
            if self.grammar.has_lexer_context() {
                add(&mut all, self.of_expr(&alternative.body, self.grammar.rule(alternative.rule).skips));
            }
        }
        all
    }

    fn of_expr(&self, expr: &Expr, skips: Option<u32>) -> Neighbours {
        let mut parts = expr.parts().map(|part| self.of_expr(part, skips));
        match *expr {
            Expr::Symbol(Symbol::Rule(rule), _) if self.grammar.rule(rule).is_inlined => {
                let mut inner = self.inlined[rule.index()].clone();
                let has_none = |set: u32| self.grammar.skip_sets[set as usize].is_empty();
                let demand = match self.grammar.rule(rule).skips {
                    Some(own) if has_none(own) => Gap::Nothing,
                    Some(_) if skips.is_some_and(has_none) => Gap::Blank,
                    _ => Gap::Any,
                };
                let between = inner
                    .iter_mut()
                    .filter(|((left, right), gap)| left.is_some() && right.is_some() && **gap == Gap::Any);
                between.for_each(|(_, gap)| *gap = demand);
                inner
            }
            Expr::Symbol(symbol, label) => {
                let key = Some(Key::of(symbol, label));
                [((None, key), Gap::Any), ((key, None), Gap::Any)].into()
            }
            Expr::Guard(guard) => nothing(self.demand(&self.grammar.guards[guard as usize])),
            Expr::Choice(_) => parts.fold(Neighbours::new(), either),
            Expr::Repeat(_, times) => {
                let once = parts.next().unwrap_or_default();
                let more = if times.max == Some(1) { Neighbours::new() } else { then(&once, &once) };
                either(either(once, more), if times.min == 0 { nothing(Gap::Any) } else { Neighbours::new() })
            }
            Expr::Separated(..) => {
                let [item, separator] = [parts.next(), parts.next()].map(Option::unwrap_or_default);
                either(then(&then(&item, &separator), &item), item)
            }
            _ => parts.fold(nothing(Gap::Any), |before, part| then(&before, &part)),
        }
    }

    /// A gap under which the guard holds as far as its conditions go.
    fn demand(&self, guard: &Guard) -> Gap {
        let (mut pending, mut demand) = (vec![&guard.item], Gap::Any);
        while let Some(expr) = pending.pop() {
            match (expr, guard.demand) {
                (Expr::Condition(Condition::Newline), Demand::Present) => demand = Gap::Newline,
                (Expr::Condition(Condition::Space), Demand::Present) => demand = demand.max(Gap::Blank),
                (Expr::Condition(Condition::Space), Demand::Absent) => demand = demand.max(Gap::Nothing),
                (Expr::Symbol(Symbol::Rule(rule), _), _) => {
                    pending.extend(self.grammar.alternatives_of(*rule).map(|(_, it)| &it.body));
                }
                (Expr::Guard(inner), Demand::Present) => {
                    demand = demand.max(self.demand(&self.grammar.guards[*inner as usize]));
                }
                // Only what comes first looks at this gap.
                (Expr::Sequence(items), _) => {
                    let looks_here =
                        |item: &&Expr| matches!(item, Expr::Condition(_) | Expr::Guard(_) | Expr::Flag(_));
                    pending.extend(items.iter().take(1 + items.iter().take_while(looks_here).count()));
                }
                _ => pending.extend(expr.parts()),
            }
        }
        demand
    }
}

fn nothing(gap: Gap) -> Neighbours {
    [((None, None), gap)].into()
}

fn add(all: &mut Neighbours, more: impl IntoIterator<Item = ((Option<Key>, Option<Key>), Gap)>) {
    for (pair, gap) in more {
        all.entry(pair).and_modify(|known| *known = gap.min(*known)).or_insert(gap);
    }
}

fn either(mut one: Neighbours, other: Neighbours) -> Neighbours {
    add(&mut one, other);
    one
}

fn then(before: &Neighbours, after: &Neighbours) -> Neighbours {
    let (ends, inner): (Neighbours, Neighbours) = before.iter().partition(|((_, right), _)| right.is_none());
    let (starts, mut all): (Neighbours, Neighbours) = after.iter().partition(|((left, _), _)| left.is_none());
    add(&mut all, inner);
    for ((left, _), gap) in ends {
        add(&mut all, starts.iter().map(|(&(_, right), &other)| ((left, right), gap.max(other))));
    }
    all
}
