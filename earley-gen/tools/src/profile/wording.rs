//! Says what has happened in a case, and where in the grammar.

use super::blame::{Case, Cause, Whole};
use super::conflict::{Conflict, Way};
use super::naming::{LISTED, listed};
use super::record::Record;
use super::{Finding, Growth, Place, Site};
use earley_gen_core::grammar::Grammar;
use earley_gen_core::source::{Source, Span};
use earley_runtime::__private::{AlternativeId, Id, MAX_DEPTH, RuleId};
use earley_runtime::{TokenKind, line_and_column};
use itertools::Itertools;
use rustc_hash::FxHashSet;

pub(super) struct Wording<'a> {
    pub grammar: &'a Grammar,
    pub source: &'a Source,
    /// Whether some rule can derive just itself.
    pub has_cycle: bool,
    pub record: &'a Record,
    pub text: &'a str,
    /// The alternatives of the tree's nodes, each with a token that comes after such a node.
    pub endings: FxHashSet<(AlternativeId, TokenKind)>,
}

impl Wording<'_> {
    pub fn finding(&self, cause: Cause, case: &Case) -> Finding {
        let (rule, message, sites) = self.subject(cause, case);
        let kind = match cause {
            _ if case.growth.is_some() => "growth",
            Cause::Yacc | Cause::Depth(_) => "reread",
            _ if case.work.chart.times > 0 || matches!(cause, Cause::Chart(_)) => "chart",
            _ if case.work.forks.times > 0 || case.has_met => "forks",
            Cause::Conflict(_) => "trials",
            _ => "lexer",
        };
        let growth = case.growth.as_ref().map(|(_, growth)| growth.clone());
        let places = self.places(case);
        let (rule, help) = (rule.map(|rule| self.rule_name(rule).to_owned()), self.advice(cause, case));
        Finding { kind, rule, message, work: case.work, growth, places, sites, notes: self.notes(case), help }
    }

    /// The stretch that grows, and then the costliest that touch no earlier one.
    fn places(&self, case: &Case) -> Vec<Place> {
        let growing = case.growth.iter().map(|(_, it)| Place { span: it.span.clone(), steps: it.steps });
        let mut places = Vec::<Place>::new();
        for place in growing.chain(case.places()) {
            let is_apart = |it: &Place| it.span.end < place.span.start || place.span.end < it.span.start;
            if places.len() < LISTED && places.iter().all(is_apart) {
                places.push(place);
            }
        }
        places.into_iter().map(|place| self.trimmed(place)).collect()
    }

    /// A position between tokens lies before the blanks, but a reader looks for it after them.
    fn trimmed(&self, Place { span, steps }: Place) -> Place {
        let start = span.end - self.text[span.clone()].trim_start().len();
        Place { span: if start < span.end { start..span.end } else { span }, steps }
    }

    fn subject(&self, cause: Cause, case: &Case) -> (Option<RuleId>, String, Vec<Site>) {
        let of_rule = |rule, message| (Some(rule), message, vec![self.site_of_rule(rule, "the rule")]);
        match cause {
            Cause::Conflict(index) => {
                let conflict = &self.record.conflicts[index];
                let sites = conflict.ways.iter().flat_map(|way| self.sites(way)).unique().collect();
                (Some(conflict.rule), self.choice(conflict, case), sites)
            }
            Cause::Hiding(token) => {
                let message =
                    format!("the lexer takes {} where only another context allows it", self.spell(token));
                (None, message, self.sites(&Way::Read(token)))
            }
            Cause::NoAutomaton => {
                let rule = case.growth.as_ref().map_or_else(|| self.record.busiest_rule(), |it| it.0);
                of_rule(rule, "the grammar has no automaton, so the chart reads every text".into())
            }
            Cause::Chart(rule) => {
                of_rule(rule, format!("only the chart can read this `{}`", self.rule_name(rule)))
            }
            Cause::Yacc => {
                let message = "yacc's choices get no further than here, so the text is read again";
                (None, message.into(), Vec::new())
            }
            Cause::Depth(rule) => {
                let message = format!(
                    "this `{}` lies more than {MAX_DEPTH} rules deep, so recursive descent gives up and \
                     the tables read the text again",
                    self.rule_name(rule)
                );
                of_rule(rule, message)
            }
            Cause::LongReads(token) => {
                let name = token.map_or("a long token", |token| self.spell(token));
                let sites = token.map_or_else(Vec::new, |token| self.sites(&Way::Read(token)));
                (None, format!("the lexer reads far ahead for {name}, again and again"), sites)
            }
        }
    }

    fn choice(&self, Conflict { ways, .. }: &Conflict, case: &Case) -> String {
        let in_rules = |alternatives: &[AlternativeId]| {
            let names = alternatives.iter().map(|&it| self.rule_name(self.rule_of(it)));
            listed(names.unique().map(|name| format!("`{name}`")), "or")
        };
        let words = |way: &Way| match way {
            Way::Take(alternatives) | Way::Stay(alternatives) => {
                format!("go on in {}", in_rules(alternatives))
            }
            Way::End(rule, _) => format!("end `{}`", self.rule_name(*rule)),
            Way::Empty(rule, _) => format!("make an empty `{}`", self.rule_name(*rule)),
            Way::Label(alternatives) => format!("label a child of {}", in_rules(alternatives)),
            Way::EndOfText => "end the text".into(),
            Way::Read(token) => self.spell(*token).to_owned(),
        };
        let choices = ways.iter().map(words).unique().collect_vec();
        let manner = if choices.len() == 1 { " in several ways" } else { "" };
        let tokens = self.list_tokens(&case.tokens, "or");
        match ways[..] {
            [Way::End(rule, _)] => {
                format!("before {tokens}, the parser ends `{}` within a cycle", self.rule_name(rule))
            }
            [Way::Stay(_), ..] => format!(
                "before {tokens}, the parser cannot tell where `{}` has started",
                self.rule_name(self.repeated_rule(ways))
            ),
            [Way::Read(_), ..] => format!("the text can be cut as {}{manner}", listed(choices, "or")),
            _ => format!("before {tokens}, the parser can {}{manner}", listed(choices, "or")),
        }
    }

    /// A rule that several of these ways are in, or else the first.
    pub(super) fn repeated_rule(&self, ways: &[Way]) -> RuleId {
        let rules = ways.iter().flat_map(Way::alternatives).map(|&it| self.rule_of(it));
        rules.clone().duplicates().next().or(rules.clone().next()).unwrap_or(self.grammar.entries[0])
    }

    fn sites(&self, way: &Way) -> Vec<Site> {
        let role = match way {
            Way::Read(token) => {
                let site = |span| self.site(span, "the token", self.spell(*token).into());
                return Vec::from_iter(self.grammar.tokens[token.index()].span.map(site));
            }
            Way::End(rule, None) | Way::Empty(rule, None) => return vec![self.site_of_rule(*rule, "ends")],
            Way::Take(_) | Way::Stay(_) => "goes on",
            Way::Label(_) => "labels",
            _ => "ends",
        };
        let site =
            |&id: &AlternativeId| self.site(self.grammar.alternative(id).span, role, self.production(id));
        way.alternatives().iter().take(LISTED).map(site).collect()
    }

    fn site_of_rule(&self, rule: RuleId, role: &'static str) -> Site {
        self.site(self.grammar.rule(rule).name_span, role, self.rule_name(rule).into())
    }

    fn site(&self, span: Span, role: &'static str, text: String) -> Site {
        let (file, span) = self.source.locate(span);
        let file = self.source.file(file);
        let (line, column) = line_and_column(&file.text, span.start);
        Site { file: file.name.clone(), line, column, role, text }
    }

    fn notes(&self, case: &Case) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some((rule, growth)) = &case.growth {
            let (Growth { steps, steps_of_half: half, .. }, rule) = (growth, self.rule_name(*rule));
            let comparison = match growth.open {
                Some(open) => {
                    format!("its first half {half}, as `{rule}` is open from {open} places at once")
                }
                None => format!("its cheaper half {half}"),
            };
            notes.push(format!(
                "the work grows faster than the text: this stretch takes {steps} steps, and {comparison}"
            ));
        }
        if !case.ambiguous.is_empty() {
            notes.push(format!("the text is ambiguous in {}", self.list_rules(&case.ambiguous)));
        } else if case.has_met {
            notes.push("several readings fit the same text, and must be compared".into());
        } else if case.longest > 1 && case.growth.is_none() {
            notes.push(format!("it took up to {} tokens to tell", case.longest));
        }
        notes.extend(case.whole.map(|whole| {
            "the chart has read the whole text again, since ".to_owned()
                + match whole {
                    Whole::GivenUp => "trials and forks gave up",
                    Whole::Doubt if self.has_cycle => "the grammar has a cycle",
                    Whole::Doubt => "the choice lies in no node that it could read alone",
                }
        }));
        notes
    }
}
