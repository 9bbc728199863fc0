//! Earley's item sets (An Efficient Context-Free Parsing Algorithm, 1970), with no lookahead and no shortcut.
//!
//! There is a set at each position between tokens. An item says how much of an alternative has been found, and from
//! which set on. Before a rule it predicts, before a token it scans, and at its end it completes the items that
//! waited for it.

use crate::Exhausted;
use crate::input::Input;
use crate::item::Item;
use crate::run::{Outcome, Run};
use crate::tree::NodeId;
use earley_tools::bnf::{RuleId, Symbol};
use std::collections::{HashMap, HashSet, VecDeque};

struct Earley<'a> {
    input: Input<'a>,
    run: &'a mut Run,
    /// The items that wait for a rule, in each set.
    waiting: HashMap<(usize, RuleId), Vec<Item<'a>>>,
    set: Set<'a>,
}

#[derive(Default)]
struct Set<'a> {
    at: usize,
    /// The production, the dot and the origin of each item.
    members: HashSet<(usize, usize, usize)>,
    unread: VecDeque<Item<'a>>,
    /// The rules that end here, by their origins, with the step that found them.
    completed: HashMap<(usize, RuleId), (NodeId, usize)>,
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let rules = input.rules;
    let mut parser =
        Earley { input, run, waiting: HashMap::from([((0, rules.start), Vec::new())]), set: Set::default() };
    parser.predict(rules.start, || "start".into())?;
    loop {
        let (at, mut scanners) = (parser.set.at, Vec::new());
        while let Some(item) = parser.set.unread.pop_front() {
            match item.production.symbols.get(item.children.len()) {
                Some(&Symbol::Rule(rule)) => parser.wait(item, rule)?,
                Some(&token) => scanners.extend((token == input.symbol(at)).then_some(item)),
                None => parser.complete(&item)?,
            }
        }
        if scanners.is_empty() {
            let whole = parser.set.completed.get(&(0, rules.start)).filter(|_| at == input.len());
            return Ok(whole.map(|&(node, _)| node));
        }
        parser.set = Set { at: at + 1, ..Set::default() };
        for item in scanners {
            parser.add(item.after(NodeId::leaf(at)), || {
                format!("scan {} in {}", input.show(at..at + 1), item.step)
            })?;
        }
    }
}

impl<'a> Earley<'a> {
    fn wait(&mut self, item: Item<'a>, rule: RuleId) -> Result<(), Exhausted> {
        let key = (self.set.at, rule);
        if !self.waiting.contains_key(&key) {
            self.predict(rule, || format!("predict from {}", item.step))?;
        }
        // An empty rule may have been completed in this set before the item came.
        if let Some(&(node, step)) = self.set.completed.get(&key) {
            self.add(item.after(node), || format!("complete {} with {step}", item.step))?;
        }
        self.waiting.entry(key).or_default().push(item);
        Ok(())
    }

    fn predict(&mut self, rule: RuleId, why: impl Fn() -> String) -> Result<(), Exhausted> {
        self.input.rules.of(rule).try_for_each(|it| self.add(Item::new(it, self.set.at), &why))
    }

    fn complete(&mut self, item: &Item<'a>) -> Result<(), Exhausted> {
        let key = (item.origin, item.production.rule);
        if self.set.completed.contains_key(&key) {
            return Ok(());
        }
        let node = self.run.nodes.add(item.production.node, item.children.to_vec());
        self.set.completed.insert(key, (node, item.step));
        for parent in self.waiting.get(&key).cloned().unwrap_or_default() {
            self.add(parent.after(node), || format!("complete {} with {}", parent.step, item.step))?;
        }
        Ok(())
    }

    fn add(&mut self, item: Item<'a>, why: impl FnOnce() -> String) -> Result<(), Exhausted> {
        self.run.attempt()?;
        let (Item { production, origin, .. }, dot) = (&item, item.children.len());
        if self.set.members.insert((production.id, dot, *origin)) {
            let shown = || self.input.rules.show_dotted(production, dot);
            self.run.note(|| [self.set.at.to_string(), shown(), origin.to_string(), why()]);
            self.set.unread.push_back(Item { step: self.run.steps, ..item });
        }
        Ok(())
    }
}
