//! From a grammar's transition diagrams to plain BNF. Precedence becomes the usual ladder of rules, in which each rung
//! has its operators and leads to the next tighter rung.

use super::paths::{Paths, Style};
use super::{Alternative, Bnf, Budget, Id, Rule, RuleId, Spent, Symbol, refusal};
use earley_gen::{Error, Stages};
use earley_gen_core::diagram::{self, Diagrams, Edge, Purpose, StateId};
use earley_gen_core::fault::{Fault, Faults, Stop};
use earley_gen_core::grammar::{AlternativeId, Grammar};
use earley_gen_core::import::convert::names::{Names, valid};
use earley_gen_core::{limits, precedence};
use indexmap::{IndexMap, IndexSet};
use std::collections::{BTreeMap, HashMap};

struct Lowering<'g> {
    grammar: &'g Grammar,
    /// With precedence spelled out: a selector picks one of several variants, each a copy of one level.
    expanded: &'g Diagrams,
    style: Style,
    bnf: Bnf,
    budget: Budget,
    /// For each alternative, the state of its first symbol.
    first_occurrences: HashMap<AlternativeId, StateId>,
    /// The first selector of each list of variants.
    selectors: HashMap<Vec<Symbol>, RuleId>,
    /// The rule that each selector or copy of a helper becomes, in the order in which they were first used.
    rungs: IndexMap<RuleId, RuleId>,
    variants: HashMap<RuleId, Vec<Alternative>>,
}

impl Bnf {
    /// The same sentences, and the same trees but for labels, if the grammar is [plain](super::demand_plain).
    ///
    /// # Errors
    /// If it would be too large.
    pub fn new(source: &earley_gen::Grammar, style: Style) -> Result<Self, Error> {
        let fault = || Fault::limit(None, "the number of items in plain BNF", limits::EDGES);
        lower(source.__stages(), style).map_err(|Spent| refusal(source, fault()))
    }
}

fn lower(Stages { grammar, written, .. }: Stages<'_>, style: Style) -> Result<Bnf, Spent> {
    let faults = &mut Faults::default();
    let untrimmed = diagram::untrimmed(grammar, faults).map_err(|Stop| Spent)?;
    let expanded = &precedence::expand(grammar, written, faults).map_err(|Stop| Spent)?;
    let occurrences = written.states.iter().rev().filter_map(|state| state.occurrence);
    let selectors =
        expanded.rule_ids().filter(|rule| expanded.rules[rule.index()].purpose == Purpose::Selector);
    let selectors: Vec<_> = selectors.map(|selector| (choices(expanded, selector), selector)).collect();
    let mut lowering = Lowering {
        grammar,
        expanded,
        style,
        bnf: named(grammar),
        budget: Budget(limits::EDGES),
        first_occurrences: occurrences.map(|(state, alternative)| (alternative, state)).collect(),
        selectors: selectors.into_iter().rev().collect(),
        rungs: IndexMap::new(),
        variants: HashMap::new(),
    };
    let mut written_rungs = 0;
    for rule in grammar.rule_ids().filter(|&rule| grammar.rule(rule).original == rule) {
        lowering.bnf[rule].alternatives = match grammar.rule(rule).has_variants() {
            false => lowering.alternatives(&untrimmed, rule)?,
            true => lowering.rung(rule)?,
        };
        while let Some((&selector, &rung)) = lowering.rungs.get_index(written_rungs) {
            lowering.bnf[rung].alternatives = match expanded.rules[selector.index()].purpose {
                Purpose::Selector => lowering.rung(selector)?,
                _ => lowering.alternatives(expanded, selector)?,
            };
            written_rungs += 1;
        }
    }
    lowering.bnf.drop_duplicates();
    Ok(lowering.bnf)
}

/// The rules and tokens, with no alternatives yet. Names that need no change get the first pick.
fn named(grammar: &Grammar) -> Bnf {
    let tokens =
        grammar.tokens.iter().map(|token| token.is_named.then(|| (&token.spelling, valid(&token.spelling))));
    let rules = grammar.rule_ids().zip(&grammar.rules).map(|(id, rule)| {
        let words = rule.title[rule.name.len()..].split(|it: char| !it.is_alphanumeric());
        let arguments: String =
            words.filter(|word| !word.is_empty()).map(|word| format!("_{word}")).collect();
        let name = valid(&(rule.name.clone() + &arguments));
        let prefix = if name.starts_with('_') && !rule.is_inlined { "r" } else { "" };
        (rule.original == id).then(|| (&rule.title, format!("{prefix}{name}")))
    });
    let wanted: Vec<_> = tokens.chain(rules).collect();
    let mut names = Names::default();
    names.taken.extend(wanted.iter().flatten().filter(|(old, new)| *old == new).map(|(_, new)| new.clone()));
    let mut given =
        wanted.into_iter().map(|it| it.map(|(old, new)| if *old == new { new } else { names.fresh(&new) }));

    let tokens = grammar.tokens.iter().zip(&mut given).map(|(token, name)| {
        name.or(token.terminal.as_ref().map(ToString::to_string)).unwrap_or_else(|| token.spelling.clone())
    });
    let tokens = tokens.collect();
    let rule = |(written, name): (RuleId, Option<String>)| Rule {
        name: name.unwrap_or_default(),
        written,
        alternatives: Vec::new(),
    };
    let rules = grammar.rule_ids().zip(given).map(rule).collect();
    let starts = grammar.entries.iter().map(|&entry| grammar.rule(entry).original).collect();
    Bnf { rules, starts, tokens, names }
}

/// A selector's variants, tightest first.
fn choices(expanded: &Diagrams, selector: RuleId) -> Vec<Symbol> {
    expanded.state(expanded.start(selector)).edges.iter().map(|edge| edge.symbol).collect()
}

impl Lowering<'_> {
    /// The alternatives of a selector's rung: those of its loosest levels, and then the rung that has all the tighter
    /// ones.
    fn rung(&mut self, selector: RuleId) -> Result<Vec<Alternative>, Spent> {
        let variants = choices(self.expanded, selector);
        let below = (1..variants.len())
            .rev()
            .find_map(|count| Some((count, *self.selectors.get(&variants[..count])?)));
        let mut alternatives = Vec::new();
        for variant in variants[below.map_or(0, |(count, _)| count)..].iter().filter_map(|it| it.as_rule()) {
            if !self.variants.contains_key(&variant) {
                let lowered = self.alternatives(self.expanded, variant)?;
                self.variants.insert(variant, lowered);
            }
            for alternative in &self.variants[&variant] {
                alternatives.push(self.budget.pay_for(alternative.clone())?);
            }
        }
        alternatives
            .extend(below.map(|(_, selector)| Alternative::of([Symbol::Rule(self.rule_for(selector))])));
        Ok(alternatives)
    }

    /// The rule that stands for a diagram.
    fn rule_for(&mut self, rule: RuleId) -> RuleId {
        let is_written = |rule: RuleId| rule.index() < self.grammar.rules.len();
        let is_rung = !is_written(rule) && self.expanded.rules[rule.index()].purpose == Purpose::Selector;
        let rule = if is_rung { self.selectors[&choices(self.expanded, rule)] } else { rule };
        let original = self.grammar.rule(self.expanded.rules[rule.index()].written).original;
        if is_written(rule) {
            return original;
        }
        *self.rungs.entry(rule).or_insert_with(|| self.bnf.add_numbered(original, Vec::new()))
    }

    fn alternatives(&mut self, diagrams: &Diagrams, rule: RuleId) -> Result<Vec<Alternative>, Spent> {
        let (grammar, start) = (self.grammar, diagrams.state(diagrams.start(rule)));
        let owner = grammar.rule(diagrams.rules[rule.index()].written).original;
        let mut beginnings: BTreeMap<AlternativeId, (Vec<&Edge>, bool)> = BTreeMap::new();
        for edge in &start.edges {
            let Some(alternative) = diagrams.alternative_of(edge) else { continue };
            beginnings.entry(alternative).or_default().0.push(edge);
        }
        start.accepts.iter().for_each(|accept| beginnings.entry(accept.alternative).or_default().1 = true);

        let mut alternatives = Vec::new();
        for (alternative, beginning) in beginnings {
            let is_head = |state| {
                let Some((occurrence, _)) = diagrams.state(state).occurrence else { return false };
                let ordinal = occurrence.index() - self.first_occurrences[&alternative].index();
                grammar.alternative(alternative).heads.get(ordinal) == Some(&true)
            };
            let paths = Paths::new(diagrams, beginning, is_head, &mut self.budget)?;
            let node = (!grammar.rule(owner).is_inlined).then_some(owner);
            alternatives.extend(self.rows(&paths, owner)?.into_iter().map(|row| Alternative { node, ..row }));
        }
        Ok(alternatives)
    }

    /// The rows of one alternative. It adds the helper rules that they need.
    fn rows(&mut self, paths: &Paths, owner: RuleId) -> Result<Vec<Alternative>, Spent> {
        // An operator is easiest to read in one row with both of its operands.
        let is_flat = self.style == Style::Solid || self.grammar.rule(owner).has_variants();
        if let Some(rows) = is_flat.then(|| paths.written_out()).flatten() {
            return self.resolved(rows, &[]);
        }
        // The start is `None`, as a loop back to it needs a helper too. Until they are resolved, the helpers are
        // numbered after the diagrams.
        let (mut forks, mut lists) = (IndexSet::from([None]), Vec::new());
        while let Some(node) = forks.get_index(lists.len()).map(|fork| fork.unwrap_or(0)) {
            let diagrams = self.expanded.rules.len();
            let mut helper = |fork| RuleId::new(diagrams + forks.insert_full(Some(fork)).0 - 1);
            let mut rows = paths.rows(node, self.style, &mut helper);
            let may_be_empty = lists.is_empty() || self.style == Style::Predictive;
            rows.extend((may_be_empty && paths.needs_empty_row(node, self.style)).then(Alternative::default));
            lists.push(rows);
        }
        let name = format!("_{}", self.bnf[owner].name.trim_start_matches('_'));
        let helpers: Vec<RuleId> = (1..lists.len()).map(|_| self.bnf.add(owner, &name, Vec::new())).collect();
        let own = self.resolved(lists.remove(0), &helpers)?;
        for (&helper, rows) in helpers.iter().zip(lists) {
            self.bnf[helper].alternatives = self.resolved(rows, &helpers)?;
        }
        Ok(own)
    }

    /// Replaces the diagrams and the provisional helper numbers in `rows` with the BNF rules that stand for them.
    fn resolved(
        &mut self,
        mut rows: Vec<Alternative>,
        helpers: &[RuleId],
    ) -> Result<Vec<Alternative>, Spent> {
        for symbol in rows.iter_mut().flat_map(|row| &mut row.symbols) {
            self.budget.spend(1)?;
            let Symbol::Rule(rule) = symbol else { continue };
            let helper = rule.index().checked_sub(self.expanded.rules.len());
            *rule = helper.map_or_else(|| self.rule_for(*rule), |helper| helpers[helper]);
        }
        Ok(rows)
    }
}
