//! The error for a text with several readings: the smallest ambiguous span, and two readings of it.

use super::first::{Found, Settled};
use super::graph::{Graph, Kind, Link, NodeId};
use super::meter::Meter;
use super::odometer::Odometer;
use super::write::{Family, label};
use crate::base::ids::{AlternativeId, Id, RuleId};
use crate::budget::Config;
use crate::error::{Ambiguity, Error, shortened};
use crate::observer::{Observation, tell};
use crate::tables::rule_flags;
use alloc::{format, string::String, vec, vec::Vec};

impl Graph {
    /// The error that describes the ambiguity. The outer `Err` is for a limit.
    pub(super) fn ambiguity(&self, meter: &mut Meter<'_>) -> Result<Error, Error> {
        let (text, config, (node, chooser)) = (meter.text, meter.config, self.smallest_unsettled(meter)?);
        let rule = RuleId(config.rules.rule_written.at(self.node(node).rule()));
        let name = config.names.rules.at(rule);

        let mut odometer = Odometer::default();
        let mut next_family = || odometer.next_family(self, node).unwrap_or_default();
        let mut families = [next_family(), next_family()];
        if families[0].alternative > families[1].alternative {
            families.swap(0, 1);
        }
        let [first, second] = self.show_difference(text, config, &families);

        // A rule under `first` leaves a choice open only if that lies in a rule below it.
        let (blamed, order) = match config.rules.is(self.node(node).rule(), rule_flags::FIRST) {
            true => (RuleId(config.rules.rule_written.at(chooser)), "first"),
            false => (rule, "longest"),
        };
        let directive = format!("%prefer {order} {};", config.names.rules.at(blamed));
        let are_operators = families.iter().all(|family| self.is_operator(config, rule, family));
        let by_precedence = if are_operators { "precedence (`>`, `%left`, `%right`) or " } else { "" };
        let readings = format!("reads as\n    {first}\nand as\n    {second}");
        let span = self.span(node, text);
        let (start, end) = (span.start as u32, span.end as u32);
        tell(config.observer, || Observation::Ambiguity { rule: blamed, start, end });
        Ok(Error::ambiguous(text, span, Ambiguity { rule: name.into(), readings, directive }, by_precedence))
    }

    /// Whether `family` starts or ends with a `rule`, or is one other rule that does.
    fn is_operator(&self, config: Config<'_>, rule: RuleId, family: &Family) -> bool {
        let is_own = |child: &Link| self.written_rule(config.rules, child.right.node()) == Some(rule);
        let mut inner = Family { children: family.children.clone(), ..*family };
        while let [only] = inner.children[..] {
            if is_own(&only) || self.is_token(only.right.node()) {
                return false;
            }
            self.default_family(only.right.node(), &mut inner);
        }
        matches!(&inner.children[..], [last, .., first] if is_own(first) || is_own(last))
    }

    /// The shortest node, and of those the first, with a choice that `%prefer` neither makes nor avoids. It comes with
    /// the rule that the choice lies in.
    fn smallest_unsettled(&self, meter: &mut Meter<'_>) -> Result<(NodeId, RuleId), Error> {
        let (text, config) = (meter.text, meter.config);
        let mut seen = vec![false; self.size().nodes];
        let (mut pending, mut path) = (vec![(self.root(), 0)], Vec::new());
        let (mut smallest, mut found) = (None, Found::default());
        let mut note = |node: NodeId, chooser: RuleId| {
            let span = self.span(node, text);
            let size = (span.len(), span.start, config.rules.rule_written.at(self.node(node).rule()));
            if smallest.is_none_or(|(least, _)| size < least) {
                smallest = Some((size, (node, chooser)));
            }
        };
        while let Some((id, depth)) = pending.pop() {
            if core::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            path.truncate(depth);
            if let Kind::Rule(rule) = self.node(id).kind() {
                let has_choice = !self.has_one_family(id);
                let may_settle = config.rules.is(rule, rule_flags::PREFERRED | rule_flags::ORDERED);
                if has_choice && may_settle && self.has_way_out(config.rules, id, &path) {
                    match self.settle(meter, &mut found, id, &path)? {
                        Settled::No(chooser) => note(id, chooser),
                        Settled::Yes(family) => {
                            path.push(id);
                            family.children.iter().for_each(|it| pending.push((it.right.node(), path.len())));
                            continue;
                        }
                    }
                } else if has_choice && !config.rules.is(rule, rule_flags::PREFERRED) {
                    note(id, rule);
                }
                path.push(id);
            }
            for part in self.parts_of(id) {
                pending.push((part, path.len()));
            }
        }
        Ok(smallest.expect("a node was refused").1)
    }

    /// Shows both families, each child node in brackets, without the long start and end that they share.
    fn show_difference(&self, text: &str, config: Config<'_>, families: &[Family; 2]) -> [String; 2] {
        const CONTEXT: usize = 2;
        const MOST: usize = 12;
        let show_children = |family: &Family| -> Vec<String> {
            family.children.iter().rev().map(|&child| self.show_child(text, config, child)).collect()
        };
        let (left, right) = (show_children(&families[0]), show_children(&families[1]));
        let (shorter, mut head, mut tail) = (left.len().min(right.len()), 0, 0);
        while head < shorter && left[head] == right[head] {
            head += 1;
        }
        while head + tail < shorter && left[left.len() - 1 - tail] == right[right.len() - 1 - tail] {
            tail += 1;
        }

        let show = |children: &[String], alternative: AlternativeId| {
            let start = head.saturating_sub(CONTEXT);
            let end = (children.len() - tail.saturating_sub(CONTEXT)).min(start + MOST);
            let (before, after) =
                (if start > 0 { "… " } else { "" }, if end < children.len() { " …" } else { "" });
            let children = if children.is_empty() { "%empty".into() } else { children[start..end].join(" ") };
            let note = match config.names.alternative(alternative) {
                _ if families[0].alternative == families[1].alternative => String::new(),
                Some(name) => format!("    (alternative `{name}`)"),
                None => format!("    (alternative {})", config.names.alternative_index.at(alternative) + 1),
            };
            format!("{before}{children}{after}{note}")
        };
        [show(&left, families[0].alternative), show(&right, families[1].alternative)]
    }

    fn show_child(&self, text: &str, config: Config<'_>, link: Link) -> String {
        let text = &text[self.span(link.right.node(), text)];
        // Where blanks are tokens, they may be the only difference, so they are quoted.
        let words = if text.trim() == text {
            shortened(text).split_whitespace().collect::<Vec<_>>().join(" ")
        } else {
            format!("{:?}", shortened(text))
        };
        let label = config.names.label(label(config.rules, link));
        let label = label.map_or(String::new(), |label| format!("{label}:"));
        let Some(rule) = self.written_rule(config.rules, link.right.node()) else { return label + &words };
        format!("{label}[{}{}{words}]", config.names.rules.at(rule), if words.is_empty() { "" } else { ": " })
    }
}
