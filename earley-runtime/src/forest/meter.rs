//! Checks the work on a forest against the budget and the limits, once the chart has finished.

use super::graph::Graph;
use crate::base::ids::RuleId;
use crate::budget::{Config, Limits};
use crate::error::Error;

pub(super) struct Meter<'a> {
    pub config: Config<'a>,
    pub text: &'a str,
    limits: Limits,
    /// The links and paths that a pick has looked at.
    steps: usize,
    /// The steps that do not count toward the limit, since they are linear in the size of the graph.
    free_steps: usize,
}

impl<'a> Meter<'a> {
    pub fn new(graph: &Graph, text: &'a str, config: Config<'a>) -> Self {
        const FREE_STEPS_PER_LINK: usize = 4;
        let free_steps = graph.size().links.saturating_mul(FREE_STEPS_PER_LINK);
        Self { config, text, limits: config.budget.limits(text), steps: 0, free_steps }
    }

    /// Counts `steps`, during which `bytes` are in use apart from the graph. An error blames `rule`, or else the
    /// busiest one.
    #[inline]
    pub fn spend(
        &mut self,
        graph: &Graph,
        steps: usize,
        bytes: usize,
        rule: Option<RuleId>,
    ) -> Result<(), Error> {
        self.steps += steps;
        let (links, bytes) = (graph.size().links, graph.bytes() + bytes);
        self.config.budget.check(self.text, 0, links.max(self.steps), bytes)?;
        let Some(limit) = self.limits.passed(links, bytes, self.steps.saturating_sub(self.free_steps)) else {
            return Ok(());
        };
        let rule = rule.unwrap_or_else(|| graph.busiest_rule(self.config.rules));
        Err(limit.error(self.config, rule, self.text, 0))
    }
}
