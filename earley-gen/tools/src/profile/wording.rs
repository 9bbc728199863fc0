//! Says what has happened in a case, and where in the grammar.

use super::blame::{Case, Cause, Whole};
use super::conflict::{Conflict, Way};
use super::record::Record;
use super::{Finding, Growth, Place, Site};
use earley_gen::Stages;
use earley_gen_core::source::Span;
use earley_runtime::__private::{AlternativeId, END, Id, MAX_DEPTH, RuleId, shortened};
use earley_runtime::{TokenKind, line_and_column};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// How many places, tokens or alternatives are listed.
pub(super) const LISTED: usize = 3;

pub(super) struct Wording<'a> {
    pub stages: Stages<'a>,
    pub record: &'a Record<'a>,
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
        let grammar = self.stages.grammar;
        let of_rule =
            |rule| vec![self.site(grammar.rule(rule).name_span, "the rule", self.rule_name(rule).into())];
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
                let message = "the grammar has no automaton, so the chart reads every text";
                (Some(rule), message.into(), of_rule(rule))
            }
            Cause::Chart(rule) => (
                Some(rule),
                format!("only the chart can read this `{}`", self.rule_name(rule)),
                of_rule(rule),
            ),
            Cause::Yacc => (
                None,
                "yacc's choices get no further than here, so the text is read again".into(),
                Vec::new(),
            ),
            Cause::Depth(rule) => {
                let message = format!(
                    "this `{}` lies more than {MAX_DEPTH} rules deep, so recursive descent gives up and \
                     the tables read the text again",
                    self.rule_name(rule)
                );
                (Some(rule), message, of_rule(rule))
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
            let rules =
                alternatives.iter().map(|&it| self.rule_name(self.stages.grammar.alternative(it).rule));
            listed(rules.unique().map(|title| format!("`{title}`")), "or")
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
        let tokens = listed(case.tokens.iter().map(|&token| self.spell(token).to_owned()), "or");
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
        let rules =
            ways.iter().flat_map(Way::alternatives).map(|&it| self.stages.grammar.alternative(it).rule);
        rules.clone().duplicates().next().or(rules.clone().next()).unwrap_or(self.stages.grammar.entries[0])
    }

    fn sites(&self, way: &Way) -> Vec<Site> {
        let grammar = self.stages.grammar;
        let role = match way {
            Way::Read(token) => {
                let span = grammar.tokens[token.index()].span;
                return span
                    .map(|span| self.site(span, "the token", self.spell(*token).into()))
                    .into_iter()
                    .collect();
            }
            Way::End(rule, None) | Way::Empty(rule, None) => {
                return vec![self.site(grammar.rule(*rule).name_span, "ends", self.rule_name(*rule).into())];
            }
            Way::Take(_) | Way::Stay(_) => "goes on",
            Way::Label(_) => "labels",
            _ => "ends",
        };
        let site = |&id: &AlternativeId| {
            let alternative = grammar.alternative(id);
            self.site(
                alternative.span,
                role,
                format!("{} = {}", self.rule_name(alternative.rule), self.body(id)),
            )
        };
        way.alternatives().iter().take(LISTED).map(site).collect()
    }

    fn site(&self, span: Span, role: &'static str, text: String) -> Site {
        let (file, span) = self.stages.source.locate(span);
        let file = self.stages.source.file(file);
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
            let rules = case.ambiguous.iter().map(|&rule| format!("`{}`", self.rule_name(rule)));
            notes.push(format!("the text is ambiguous in {}", listed(rules, "and")));
        } else if case.has_met {
            notes.push("several readings fit the same text, and must be compared".into());
        } else if case.longest > 1 && case.growth.is_none() {
            notes.push(format!("it took up to {} tokens to tell", case.longest));
        }
        let has_cycle = self.stages.program.tables.automaton.has_cycle == 1;
        notes.extend(case.whole.map(|whole| {
            "the chart has read the whole text again, since ".to_owned()
                + match whole {
                    Whole::GivenUp => "trials and forks gave up",
                    Whole::Doubt if has_cycle => "the grammar has a cycle",
                    Whole::Doubt => "the choice lies in no node that it could read alone",
                }
        }));
        notes
    }

    pub(super) fn rule_name(&self, rule: RuleId) -> &str {
        &self.stages.grammar.rule(rule).name
    }

    pub(super) fn spell(&self, token: TokenKind) -> &str {
        if token == END { "%end" } else { &self.stages.grammar.tokens[token.index()].spelling }
    }

    /// The alternative as written, on one line and without its name.
    pub(super) fn body(&self, id: AlternativeId) -> String {
        let alternative = self.stages.grammar.alternative(id);
        let source = self.stages.source.text.get(alternative.span.range()).unwrap_or_default();
        let body = source.rsplit_once("->").filter(|_| alternative.name.is_some()).map_or(source, |it| it.0);
        shortened(&body.lines().map(str::trim).join(" ")).into_owned()
    }
}

/// The first few, as in "a, b or c".
pub(super) fn listed(words: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut words = words.into_iter().collect_vec();
    if words.len() > LISTED + 1 {
        let more = words.drain(LISTED..).len();
        words.push(format!("{more} more"));
    }
    match &words[..] {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => words.concat(),
    }
}
