//! What guards and inlined rules' own skips ask of the text between two children, so that an AST can be printed.

use crate::emit::alternative_ids;
use crate::emit::shapes::{Key, Shapes, settle};
use crate::grammar::{Expr, Grammar, Guard, Id, Symbol};
use crate::syntax::{Condition, Demand};
use earley_runtime::ast::__private::Gap;

/// For each pair of neighbours, the least that some way between them asks. `None` is the edge. It is sorted.
pub(super) type Neighbours = Vec<(Option<Key>, Option<Key>, Gap)>;

pub(super) struct Gaps<'g> {
    grammar: &'g Grammar,
    inlined: Vec<Neighbours>,
}

impl<'g> Gaps<'g> {
    pub fn new(grammar: &'g Grammar, shapes: &Shapes<'_>) -> Self {
        let mut gaps = Self { grammar, inlined: vec![Neighbours::new(); grammar.rules.len()] };
        settle(&shapes.inlined_groups, &mut |rule| {
            let found = gaps.of(&alternative_ids(grammar, rule));
            std::mem::replace(&mut gaps.inlined[rule.index()], found) != gaps.inlined[rule.index()]
        });
        gaps
    }

    pub fn of(&self, alternatives: &[u32]) -> Neighbours {
        let mut all = Neighbours::new();
        if self.grammar.has_lexer_context() {
            for alternative in alternatives.iter().map(|&id| &self.grammar.alternatives[id as usize]) {
                all.append(&mut self.of_expr(&alternative.body, self.grammar.rule(alternative.rule).skips));
            }
        }
        least(all)
    }

    fn of_expr(&self, expr: &Expr, skips: Option<u32>) -> Neighbours {
        let mut parts = Vec::new();
        expr.parts().for_each(|part| parts.push(self.of_expr(part, skips)));
        match *expr {
            Expr::Symbol(Symbol::Rule(rule), _) if self.grammar.rule(rule).is_inlined => {
                let mut inner = self.inlined[rule.index()].clone();
                let has_none = |set: u32| self.grammar.skip_sets[set as usize].is_empty();
                let demand = match self.grammar.rule(rule).skips {
                    Some(own) if has_none(own) => Gap::Nothing,
                    Some(_) if skips.is_some_and(has_none) => Gap::Blank,
                    _ => Gap::Any,
                };
                for (left, right, gap) in &mut inner {
                    if left.is_some() && right.is_some() && *gap == Gap::Any {
                        *gap = demand;
                    }
                }
                inner
            }
            Expr::Symbol(symbol, label) => {
                let key = Some(Key::of(symbol, label));
                vec![(None, key, Gap::Any), (key, None, Gap::Any)]
            }
            Expr::Guard(guard) => nothing(self.demand(&self.grammar.guards[guard as usize])),
            Expr::Choice(_) => least(parts.concat()),
            Expr::Repeat(_, times) => {
                parts.extend((times.max != Some(1)).then(|| then(&parts[0], &parts[0])));
                parts.extend((times.min == 0).then(|| nothing(Gap::Any)));
                least(parts.concat())
            }
            Expr::Separated(..) => {
                let (item, separator) = (&parts[0], &parts[1]);
                least([then(&then(item, separator), item), item.clone()].concat())
            }
            _ => parts.iter().fold(nothing(Gap::Any), |before, part| then(&before, part)),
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
                    self.grammar.alternatives_of(*rule).for_each(|(_, it)| pending.push(&it.body));
                }
                (Expr::Guard(inner), Demand::Present) => {
                    demand = demand.max(self.demand(&self.grammar.guards[*inner as usize]));
                }
                // Only what comes first looks at this gap.
                (Expr::Sequence(items), _) => {
                    let takes_text =
                        |it: &Expr| !matches!(it, Expr::Condition(_) | Expr::Guard(_) | Expr::Flag(_));
                    let end = items.iter().position(takes_text).map_or(items.len(), |first| first + 1);
                    items[..end].iter().for_each(|item| pending.push(item));
                }
                _ => expr.parts().for_each(|part| pending.push(part)),
            }
        }
        demand
    }
}

fn nothing(gap: Gap) -> Neighbours {
    vec![(None, None, gap)]
}

/// Keeps the least gap of each pair.
fn least(mut all: Neighbours) -> Neighbours {
    all.sort();
    all.dedup_by_key(|&mut (left, right, _)| (left, right));
    all
}

fn then(before: &Neighbours, after: &Neighbours) -> Neighbours {
    let (starts, inner) = after.split_at(after.partition_point(|(left, ..)| left.is_none()));
    let mut all = inner.to_vec();
    for &(left, right, gap) in before {
        match right {
            Some(_) => all.push((left, right, gap)),
            None => starts.iter().for_each(|&(_, first, other)| all.push((left, first, gap.max(other)))),
        }
    }
    least(all)
}
