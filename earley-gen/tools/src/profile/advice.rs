//! Advice on how to spare the work of a case. It depends on the ways that its conflict can go, and on which the text took.

use super::blame::{Case, Cause, Whole};
use super::conflict::{Conflict, Way};
use super::naming::listed;
use super::shapes::Side;
use super::wording::Wording;
use earley_gen_core::grammar::{Alternative, Expr};
use earley_gen_core::import::{Notation, notation_of};
use earley_runtime::TokenKind;
use itertools::Itertools;
use std::path::Path;

/// A guard that is advised looks at no more tokens than these.
const LONGEST_GUARD: usize = 3;

const NO_CYCLE: &str = "let no rule derive just itself: `earley check` shows the cycle";

impl Wording<'_> {
    /// One line for each remedy, the best first.
    pub(super) fn advice(&self, cause: Cause, case: &Case) -> String {
        let mut lines = match cause {
            Cause::Conflict(index) => self.for_conflict(&self.record.conflicts[index], case),
            Cause::Hiding(token) => vec![format!(
                "each time costs one more read of a token; to spare it, make {} from shorter tokens \
                 that `!%space` glues, or give the contexts rules of their own",
                self.spell(token)
            )],
            Cause::NoAutomaton => vec![
                "a grammar gets an automaton unless it is very large, or its rules can both end and go \
                 on at hundreds of points; settle those with precedence and guards, or start from a \
                 smaller rule"
                    .into(),
            ],
            Cause::Chart(rule) => {
                vec![format!("rewrite `{}` so that it matches this text in one way", self.rule_name(rule))]
            }
            Cause::Yacc => vec![
                "yacc itself rejects this text; settle the conflict before this place as the text \
                 needs it"
                    .into(),
            ],
            Cause::Depth(rule) => {
                vec![format!(
                    "if `{}` is a list, write it as a repetition or with left recursion",
                    self.rule_name(rule)
                )]
            }
            Cause::LongReads(_) => vec![
                "let that token start with text that no other does, or write it as a rule of shorter \
                 tokens"
                    .into(),
            ],
        };
        if case.whole == Some(Whole::Doubt) && self.has_cycle {
            lines.insert(0, NO_CYCLE.into());
        }
        let is_foreign = notation_of(Path::new(&self.source.name)) != Notation::Earley;
        if is_foreign && lines.iter().any(|line| ["`%", "`> %", "guard"].iter().any(|it| line.contains(it))) {
            lines
                .push("that is the `.earley` notation, in which `earley convert` writes this grammar".into());
        }
        lines.into_iter().unique().join("\n")
    }

    fn for_conflict(&self, conflict: &Conflict, case: &Case) -> Vec<String> {
        let Conflict { rule, ways } = conflict;
        let title = self.rule_name(*rule);
        if let [Way::Read(_), ..] = ways[..] {
            return self.for_cuts(ways, case);
        } else if ways.len() == 1 || ways.contains(&Way::EndOfText) && self.has_cycle {
            // The automaton leaves the steps round a cycle to the forks, also where they have no rival.
            return vec![NO_CYCLE.into()];
        } else if let Some(levels) = self.levels(ways).filter(|_| case.has_met || case.growth.is_some()) {
            return [levels].into_iter().chain(self.preference(conflict, case)).collect();
        } else if ways.iter().any(|way| matches!(way, Way::Label(_))) {
            return vec!["give that child the same label in each alternative, or none".into()];
        } else if let [Way::Stay(_), ..] = ways[..] {
            let name = self.rule_name(self.repeated_rule(ways));
            let start = format!(
                "let `{name}` start with a token that it does not repeat, or read the repetition with one \
                 rule and tell the cases apart afterwards"
            );
            let preference = self.preference(conflict, case).filter(|_| case.has_met);
            return [start].into_iter().chain(preference).collect();
        } else if case.has_met {
            return self.for_ambiguity(conflict, case);
        }
        let ended = ways.iter().filter_map(Way::ended_rule).unique().collect_vec();
        let rewriting = if ways.iter().any(|way| self.lengthens_list(way, *rule)) {
            format!(
                "write the list `{title}` with left recursion, or as a repetition in the rules that use it"
            )
        } else if case.growth.is_some() || ways.iter().any(|way| self.nests(way, *rule)) {
            format!(
                "as in the middle of a palindrome, nothing nearby tells whether `{title}` ends: mark \
                 that place with a token of its own, or accept more with a repetition and check the \
                 tree afterwards"
            )
        } else if ended.len() > 1 {
            let rules = self.list_rules(&ended);
            format!(
                "left-factor: use one rule for what {rules} have in common, and tell them apart by the \
                 rule around it"
            )
        } else {
            format!(
                "left-factor: write out `{title}` in the alternatives that use it, so that no rule \
                 ends before the token that decides"
            )
        };
        [rewriting].into_iter().chain(self.guards(ways, case)).collect()
    }

    /// Without a scanner, several tokens match at a place, or one does at several lengths.
    fn for_cuts(&self, ways: &[Way], case: &Case) -> Vec<String> {
        let tokens =
            ways.iter().filter_map(|way| if let Way::Read(token) = way { Some(*token) } else { None });
        let tokens = tokens.collect_vec();
        let length = |&token: &TokenKind| Some((self.literal(token)?.len(), token));
        if let Some(lengths) = tokens.iter().map(length).collect::<Option<Vec<_>>>()
            && let Some(&(_, longest)) =
                lengths.iter().max_set_by_key(|it| it.0).into_iter().exactly_one().ok()
        {
            let name = self.spell(longest);
            let others = self.list_tokens(tokens.iter().filter(|&&it| it != longest), "and");
            return vec![if case.taken.iter().all(|&token| token == longest) {
                format!("if {name} is always right where it matches, put the guard `!{name}` before {others}")
            } else {
                format!("write {name} as {others} and the rest, so that each way starts with the same token")
            }];
        }
        let lengths = "end a pattern with a guard against what could lengthen it, as in \
                       `%token NAME = /[a-z]+/ !/[a-z]/;`, or do without `%scannerless`";
        let names = self.list_tokens(&tokens, "and");
        match tokens[..] {
            [_] => vec![format!("let only one token match at a place: {lengths}")],
            _ => vec![
                format!("let only one of {names} match at a place: narrow one, or make them one"),
                format!("if one matches at several lengths, {lengths}"),
            ],
        }
    }

    fn for_ambiguity(&self, conflict: &Conflict, case: &Case) -> Vec<String> {
        let ends = || conflict.ways.iter().filter(|way| way.ended_rule().is_some());
        let names = listed(ends().map(|way| self.name(way)).unique(), "and");
        let tokens = case.tokens.iter().map(|&token| self.spell(token)).join(" | ");
        let guard = if case.tokens.len() == 1 { format!("!{tokens}") } else { format!("!({tokens})") };
        let ended = || ends().flat_map(Way::alternatives);
        let ends_in_option = ended().any(|&id| self.ends_in_option(id));
        // The tree of an ambiguous text is just any reading.
        let is_in_tree = case.ambiguous.is_empty()
            && !ends_in_option
            && ended()
                .cartesian_product(&case.tokens)
                .any(|(&id, &token)| self.endings.contains(&(id, token)));
        let has_won = case.lookaheads.keys().any(|&way| conflict.ways[way as usize].ended_rule().is_some());
        let remedy = if !conflict.ways.iter().any(|way| matches!(way, Way::Take(_))) {
            format!("let the text fit only one way through {names}: narrow the others, or make them one")
        } else if is_in_tree || has_won {
            "this text needs each way, so left-factor: read what they have in common with one rule, \
             and tell them apart afterwards"
                .to_owned()
        } else if ends_in_option {
            format!(
                "if going on is always right, use a guard: in {names}, write the last `x?` as `(x | {guard})`"
            )
        } else {
            format!("if going on is always right, end {names} with the guard `{guard}`")
        };
        [remedy].into_iter().chain(self.preference(conflict, case)).collect()
    }

    /// Precedence, if an operand could end one operator or be the first operand of the next.
    fn levels(&self, ways: &[Way]) -> Option<String> {
        let grammar = self.grammar;
        let of = |is_wanted: fn(&Way) -> bool| {
            ways.iter().filter(move |it| is_wanted(it)).flat_map(Way::alternatives).copied()
        };
        let operands = of(|way| matches!(way, Way::End(..))).flat_map(|id| self.operands(id, Side::Last));
        let operands = operands.collect_vec();
        let (id, operand) = of(|way| matches!(way, Way::Take(_))).find_map(|id| {
            self.operands(id, Side::First).find(|rule| operands.contains(rule)).map(|rule| (id, rule))
        })?;
        let Alternative { rule, body, .. } = grammar.alternative(id);
        let written = if *rule == operand { self.body(id) } else { grammar.rule(*rule).title.clone() };
        let is_list = matches!(body, Expr::Sequence(items) if matches!(items[..], [_, Expr::Repeat(..)]));
        let (name, opener) = (self.rule_name(operand), if is_list { "%nonassoc" } else { "%left" });
        Some(format!(
            "use precedence: put each operator of `{name}` on a level after its operands, \
             as in `> {opener} {written}`"
        ))
    }

    /// `%prefer`, for the rules that lack it.
    fn preference(&self, conflict: &Conflict, case: &Case) -> Option<String> {
        let grammar = self.grammar;
        let taking = conflict.ways.iter().flat_map(Way::alternatives).map(|&it| self.rule_of(it));
        let rules = case.ambiguous.iter().copied().chain(taking).map(|rule| grammar.rule(rule));
        let names = rules.filter(|rule| !rule.is_preferred).map(|rule| &rule.name).unique().join(", ");
        let is_open = !case.ambiguous.is_empty() || !grammar.rules.iter().any(|rule| rule.is_preferred);
        (is_open && !names.is_empty()).then(|| format!("or let `%prefer longest {names};` pick a reading"))
    }

    /// Guards for two ways, one of which has been right only before the same few tokens.
    fn guards(&self, ways: &[Way], case: &Case) -> Option<String> {
        let is_literal = |&token: &TokenKind| self.literal(token).is_some();
        if ways.len() != 2
            || case.work.forks.times > 0
            || case.tokens.len() > 1
            || case.longest > LONGEST_GUARD
        {
            return None;
        }
        let all = case.lookaheads.iter();
        let unique = all.filter_map(|(&way, seen)| Some((way as usize, seen.iter().exactly_one().ok()?)));
        let fitting = unique.filter(|(_, seen)| {
            (2..=LONGEST_GUARD).contains(&seen.len()) && seen.last().is_some_and(is_literal)
        });
        let (way, seen) =
            fitting.min_by_key(|&(way, seen)| (seen.len(), matches!(ways[way], Way::Take(_))))?;
        let words = seen.iter().map(|&token| self.spell(token)).collect_vec();
        let (all, first) = (words.join(" "), words[0]);
        let rest =
            if let [_, only] = words[..] { only.to_owned() } else { format!("({})", words[1..].join(" ")) };
        let place = |way: &Way, guard: String| match way {
            Way::Take(_) => format!("put `{guard}` before that {first} in {}", self.name(way)),
            _ => format!("end {} with `{guard}`", self.name(way)),
        };
        // A rule may end before other tokens too.
        let demand =
            if let Way::Take(_) = ways[way] { format!("&({all})") } else { format!("!({first} !{rest})") };
        Some(format!(
            "or use guards, if `{all}` always decides as it does here: {}, and {}",
            place(&ways[way], demand),
            place(&ways[1 - way], format!("!({all})"))
        ))
    }

    /// The way's first alternative, or else its rule.
    fn name(&self, way: &Way) -> String {
        match (way.alternatives().first(), way.ended_rule()) {
            (Some(&id), _) => format!("`{}`", self.production(id)),
            (None, rule) => format!("`{}`", self.rule_name(rule.unwrap_or(self.grammar.entries[0]))),
        }
    }
}
