//! Runs the automaton one token at a time, for a document that notes where it stands.

use super::driver::{Driver, Onward, Outcome};
use super::strides::Strides;
use super::striding::{Next, Stop};
use crate::error::Error;
use crate::machine::Halt;
use crate::tables::Tables;
use core::ops::ControlFlow;

/// The strides of one automaton. They hold for every text, so a document keeps them from one edit to the next.
pub(crate) struct Stepwise<'g>(Option<Strides<'g>>);

impl<'g> Stepwise<'g> {
    pub fn new(tables: &'g Tables) -> Self {
        let strides = || Strides::new(tables, &tables.automaton.reduction_node, &[]);
        Self((tables.lexer.is_scannerless == 0).then(strides))
    }

    /// Takes the next token, or all that forks follow, and makes the reductions after it that need no other.
    pub fn take_token(
        &mut self,
        driver: &mut Driver<'_>,
        state: u32,
    ) -> Result<ControlFlow<Outcome, u32>, Error> {
        driver.check_tree()?;
        let mut halt = driver.read(state);
        loop {
            let onward = match halt {
                Halt::Read(state) => return Ok(ControlFlow::Continue(driver.reduce_surely(state))),
                Halt::Verify(state) => driver.verify(state)?,
                Halt::Act(state) => {
                    let advance =
                        |it: &mut Strides<'_>| it.advance(&mut driver.machine, state, Next::Checked);
                    match self.0.as_mut().map_or(Stop::Halt(halt), advance) {
                        Stop::Halt(Halt::Act(state)) => {
                            driver.decide(state, driver.automaton.action(state, driver.machine.token()))?
                        }
                        Stop::Halt(other) => Onward::Continue(other),
                        Stop::Watched(..) => unreachable!("no node is watched"),
                    }
                }
            };
            match onward {
                Onward::Continue(next) => halt = next,
                Onward::Break(outcome) => return Ok(ControlFlow::Break(outcome)),
            }
        }
    }
}
