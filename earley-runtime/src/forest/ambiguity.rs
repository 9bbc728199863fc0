//! The error for a text with several readings: the smallest ambiguous span, and two readings of it.

use super::first::{Found, Settled};
use super::graph::{Graph, Kind, Link, NodeId};
use super::meter::Meter;
use super::odometer::Odometer;
use super::write::{Family, label};
use crate::base::ids::{Id, RuleId};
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
        let mut families = [(); 2].map(|()| odometer.next_family(self, node).unwrap_or_default());
        if families[0].alternative > families[1].alternative {
            families.swap(0, 1);
        }
        let [first, second] = self.show_difference(text, config, &families);

        let is_operator = |family: &Family| self.is_operator(config, rule, family);
        // A rule under `first` leaves a choice open only if that lies in a rule below it.
        let is_first = config.rules.is(self.node(node).rule(), rule_flags::FIRST);
        let directive = match is_first {
            true => {
                format!("%prefer first {};", config.names.rules.at(config.rules.rule_written.at(chooser)))
            }
            false => format!("%prefer longest {name};"),
        };
        let by_precedence =
            if families.iter().all(is_operator) { "precedence (`>`, `%left`, `%right`) or " } else { "" };
        let readings = format!("reads as\n    {first}\nand as\n    {second}");
        let span = self.span(node, text);
        let rule = if is_first { RuleId(config.rules.rule_written.at(chooser)) } else { rule };
        tell(config.observer, || Observation::Ambiguity {
            rule,
            start: span.start as u32,
            end: span.end as u32,
        });
        Ok(Error::ambiguous(text, span, Ambiguity { rule: name.into(), readings, directive }, by_precedence))
    }

    /// Whether `family` starts or ends with a `rule`, or is one other rule that does.
    fn is_operator(&self, config: Config<'_>, rule: RuleId, family: &Family) -> bool {
        let is_own = |child: &Link| self.written_rule(config.rules, child.right.node()) == Some(rule);
        let mut inner = Family { children: family.children.clone(), ..*family };
        while let [only] = inner.children[..] {
            if is_own(&only) || self.node(only.right.node()).kind() == Kind::Token {
                return false;
            }
            inner.follow(only.right.node(), |node| Some(self.link(self.default_link(node))));
        }
        inner.children.first().into_iter().chain(inner.children.last()).any(is_own)
    }

    /// The shortest node, and of those the first, with a choice that `%prefer` neither makes nor avoids. It comes with
    /// the rule that the choice lies in.
    fn smallest_unsettled(&self, meter: &mut Meter<'_>) -> Result<(NodeId, RuleId), Error> {
        let (text, config) = (meter.text, meter.config);
        let mut seen = vec![false; self.size().nodes];
        let (mut pending, mut path) = (vec![(self.root(), 0)], Vec::new());
        let (mut unsettled, mut family, mut found) = (Vec::new(), Family::default(), Found::default());
        while let Some((id, depth)) = pending.pop() {
            if core::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            path.truncate(depth);
            if let Kind::Rule(rule) = self.node(id).kind() {
                let has_choice = !self.has_one_family(id);
                let may_settle = config.rules.is(rule, rule_flags::PREFERRED | rule_flags::ORDERED);
                if has_choice && may_settle && self.has_way_out(config.rules, id, &path) {
                    let Settled::No(chooser) = self.settle(meter, &mut found, (id, &path), &mut family)?
                    else {
                        path.push(id);
                        pending.extend(family.children.iter().map(|child| (child.right.node(), path.len())));
                        continue;
                    };
                    unsettled.push((id, chooser));
                } else if has_choice && !config.rules.is(rule, rule_flags::PREFERRED) {
                    unsettled.push((id, rule));
                }
                path.push(id);
            }
            pending
                .extend(self.links_of(id).flat_map(|(_, link)| link.parts()).map(|part| (part, path.len())));
        }
        let size = |&(node, _): &(NodeId, RuleId)| {
            let span = self.span(node, text);
            (span.len(), span.start, config.rules.rule_written.at(self.node(node).rule()))
        };
        Ok(unsettled.into_iter().min_by_key(size).expect("a node was refused"))
    }

    /// Shows both families, each child node in brackets, without the long start and end that they share.
    fn show_difference(&self, text: &str, config: Config<'_>, families: &[Family; 2]) -> [String; 2] {
        const CONTEXT: usize = 2;
        const MOST: usize = 12;
        let shown = families.each_ref().map(|family| -> Vec<String> {
            family.children.iter().rev().map(|&child| self.show_child(text, config, child)).collect()
        });
        let [left, right] = &shown;
        let head = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        let tails = left[head..].iter().rev().zip(right[head..].iter().rev());
        let tail = tails.take_while(|(left, right)| left == right).count();

        [0, 1].map(|side| {
            let (children, alternative) = (&shown[side], families[side].alternative);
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
        })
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
