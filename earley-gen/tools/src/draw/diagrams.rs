//! Chooses what to draw of a grammar.

use super::figure::Figure;
use super::symbols::Symbols;
use super::text::{Caption, Role};
use super::{Error, limits, page, railroad, transition};
use earley_gen::{Grammar, Stages};
use earley_gen_core::grammar::{Expr, RuleId, Symbol};

/// A way to draw a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The rule as it is written, as tracks to follow from left to right.
    Railroad,
    /// The smallest deterministic automaton over the rule's children.
    Transition,
}

/// Draws the rules of a grammar: by default all of them, in both ways.
///
/// ```
/// use earley_tools::draw::{Diagrams, Kind};
///
/// let grammar = earley_gen::Grammar::new(r#"list = "[" item ** "," "]"; item = "x" | list;"#)?;
/// assert!(Diagrams::new(&grammar).to_html()?.contains(r##"href="#rule-item""##));
/// let svg = Diagrams::new(&grammar).rule("list").kind(Kind::Railroad).to_svg()?;
/// assert!(svg.starts_with("<svg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Diagrams<'g> {
    grammar: &'g Grammar,
    rules: Vec<String>,
    kind: Option<Kind>,
}

/// The pictures of one rule, each with what it is called.
pub(super) struct Section {
    pub rule: RuleId,
    pub figures: Vec<(&'static str, Figure)>,
}

impl<'g> Diagrams<'g> {
    /// Draws nothing yet.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, rules: Vec::new(), kind: None }
    }

    /// Draws only the rules that are named so. The name of a template means each of its instances.
    pub fn rule(mut self, name: impl Into<String>) -> Self {
        self.rules.push(name.into());
        self
    }

    /// Draws each rule in this way alone.
    pub fn kind(mut self, kind: Kind) -> Self {
        self.kind = Some(kind);
        self
    }

    /// One page, which also has the doc comments, who uses each rule, and the tokens.
    ///
    /// # Errors
    /// If a rule is unknown, or the rules have more than 200,000 items.
    pub fn to_html(&self) -> Result<String, Error> {
        let (stages, rules) = (self.grammar.__stages(), self.chosen()?);
        let mut symbols = symbols(stages, &rules);
        symbols.defined.extend(page::named_tokens(stages.grammar));
        Ok(page::write(file_name(stages), &symbols, &self.sections(&symbols, &rules)))
    }

    /// One picture, with the rules under one another.
    ///
    /// # Errors
    /// As [`to_html`](Self::to_html).
    pub fn to_svg(&self) -> Result<String, Error> {
        let (stages, rules) = (self.grammar.__stages(), self.chosen()?);
        let (symbols, mut all) = (symbols(stages, &rules), Figure::default());
        for Section { rule, figures } in self.sections(&symbols, &rules) {
            all.append(&Figure::heading(symbols.name(Symbol::Rule(rule)), &symbols.id(Symbol::Rule(rule))));
            figures.iter().for_each(|(_, figure)| all.append(figure));
        }
        Ok(all.document(&format!("Rules of {}", file_name(stages))))
    }

    fn chosen(&self) -> Result<Vec<RuleId>, Error> {
        let grammar = self.grammar.__stages().grammar;
        let is_named =
            |rule, name: &String| grammar.is_called(rule, name) || grammar.rule(rule).title == *name;
        let rules: Vec<RuleId> = grammar
            .rule_ids()
            .filter(|&rule| grammar.rule(rule).original == rule)
            .filter(|&rule| self.rules.is_empty() || self.rules.iter().any(|name| is_named(rule, name)))
            .collect();
        if let Some(name) = self.rules.iter().find(|name| !rules.iter().any(|&rule| is_named(rule, name))) {
            return Err(Error::UnknownRule(name.clone()));
        }
        let alternatives = rules.iter().flat_map(|&rule| grammar.alternatives_of(rule));
        limits::GRAMMAR_ITEMS.check(alternatives.map(|(_, alternative)| items(&alternative.body)).sum())?;
        Ok(rules)
    }

    fn sections(&self, symbols: &Symbols<'_>, rules: &[RuleId]) -> Vec<Section> {
        let mut waypoints = 0;
        let section = |&rule: &RuleId| {
            let mut figures = Vec::new();
            if self.kind != Some(Kind::Transition) {
                figures.push(("Railroad diagram", railroad::figure(symbols, rule)));
            }
            if self.kind != Some(Kind::Railroad) {
                let figure =
                    transition::figure(symbols, self.grammar.__stages().written, rule, &mut waypoints);
                figures.push(("Transition diagram", figure.unwrap_or_else(|error| not_drawn(&error))));
            }
            Section { rule, figures }
        };
        rules.iter().map(section).collect()
    }
}

fn symbols<'g>(stages: Stages<'g>, rules: &[RuleId]) -> Symbols<'g> {
    Symbols { grammar: stages.grammar, defined: rules.iter().copied().map(Symbol::Rule).collect() }
}

/// The grammar's file name without its folder, which would differ from one machine to the next.
fn file_name(stages: Stages<'_>) -> &str {
    stages.source.name.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn items(expr: &Expr) -> usize {
    expr.parts().map(items).sum::<usize>().max(1)
}

/// A note that replaces a diagram that is too large, so that the others are still drawn.
fn not_drawn(error: &Error) -> Figure {
    // It is our own text, so it is not cut.
    Figure::of_text(&Caption { shown: format!("Not drawn: {error}."), ..Caption::new("", Role::NOTE) })
}
