//! Looks ahead on the stack without changing it.
//!
//! The tables know what can follow a rule anywhere, which is often more than can follow it here. A few steps
//! on the real frames tell, and save a switch to the chart.

use super::stack::Frame;
use crate::ids::TokenKind;
use crate::tables::{Action, Tables};

/// After this many steps a probe leaves the question to the chart.
const MAX_STEPS: usize = 48;
/// The same for frames of its own, which empty rules need.
const MAX_PUSHED: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    tables: &'a Tables,
    frames: &'a [Frame],
    depth: usize,
    point: u32,
}

impl<'a> Probe<'a> {
    #[inline]
    pub fn new(tables: &'a Tables, frames: &'a [Frame], depth: usize, point: u32) -> Self {
        Self { tables, frames, depth, point }
    }

    /// The step of a conflict that leads to `token`, if all the others lead nowhere. Otherwise `stop` itself.
    #[cold]
    pub fn settle(self, stop: Action, token: TokenKind) -> Action {
        let tables = &self.tables.stack;
        let mut winner = stop;
        for &step in &tables.conflicts[tables.conflict_lists.range(stop.point())] {
            match self.leads_to(Action(step), token) {
                Some(false) => {}
                Some(true) if winner == stop => winner = Action(step),
                _ => return stop,
            }
        }
        winner
    }

    /// Whether `token` surely cannot come next.
    pub fn rules_out(self, token: TokenKind) -> bool {
        self.leads_to(self.tables.stack.action(self.point, token), token) == Some(false)
    }

    /// Whether `action` leads to taking `token`, if a few steps without a choice can tell.
    fn leads_to(self, mut action: Action, token: TokenKind) -> Option<bool> {
        let Self { tables: Tables { stack, rules, .. }, frames, mut depth, mut point } = self;
        let (mut pushed, mut count) = ([0; MAX_PUSHED], 0);
        for _ in 0..MAX_STEPS {
            match action.operation() {
                Action::SHIFT | Action::ENTER | Action::ACCEPT => return Some(true),
                Action::FINISH | Action::EMPTY => {
                    if action.operation() == Action::EMPTY {
                        *pushed.get_mut(count)? = point;
                        (point, count) = (action.point(), count + 1);
                    }
                    let below =
                        if count > 0 { pushed[count - 1] } else { frames[depth.checked_sub(1)?].point };
                    action = stack.on_return(below, rules.state_rule.at(point));
                    continue;
                }
                Action::ATTACH if count > 0 => count -= 1,
                Action::ATTACH => depth -= 1,
                Action::PROJECT => {}
                _ => return (action == Action::DEAD).then_some(false),
            }
            point = action.point();
            action = stack.action(point, token);
        }
        None
    }
}
