//! Finds the readings that yacc's precedence rules out wherever they stand, so that forests, errors and recovery can do
//! without them.
//!
//! Take a rule, and the alternatives that it leads to by single children. One of those is *open* on the right if it ends
//! with the rule, and on the left if it starts with it. Between an alternative that is open on the right and one that
//! is open on the left, yacc always has a conflict, and always settles it alike. Each such choice only rotates a tree,
//! so no sentence is lost but the chains of a `%nonassoc` operator. Yacc's other choices depend on the state of its
//! automaton, and are left to `automaton::yacc`.

use super::{Alternative, AlternativeId, Expr, Grammar, Id, Rule, RuleId, Symbol, TokenKind};
use crate::graph;
use crate::syntax::{Associativity, Precedence};
use std::cmp::Ordering;
use std::collections::HashSet;

/// How many rules are searched for the helpers of one rule, and for the tokens that start an operator.
const MAX_SEARCHED: usize = 256;

/// What precedence makes of a conflict between a reduction and a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    Shift,
    Reduce,
    Error,
}

/// A rule, and the operators whose operand it is.
#[derive(Debug)]
pub struct Family {
    pub operand: RuleId,
    /// The other rules that hold operators, or lead to such a rule by single children.
    pub helpers: HashSet<RuleId>,
    /// Sorted by alternative.
    pub operators: Vec<(AlternativeId, Operator)>,
}

/// The sides on which an alternative is open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    pub left: Option<Opener>,
    pub right: Option<Closer>,
}

/// The precedences of the tokens that can come after a first operand. It is empty if yacc may do something else than
/// shift them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opener(Vec<Option<Precedence>>);

/// The precedence of an alternative that ends with an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closer(Option<Precedence>);

/// `None` if the conflict remains.
pub fn resolve(alternative: Option<Precedence>, token: Option<Precedence>) -> Option<Resolution> {
    let (alternative, token) = (alternative?, token?);
    match (alternative.level.cmp(&token.level), token.associativity) {
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Resolution::Shift),
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(Resolution::Reduce),
        (Ordering::Equal, Associativity::Nonassoc) => Some(Resolution::Error),
        (Ordering::Equal, Associativity::Unstated) => None,
    }
}

impl Opener {
    fn always(&self, Closer(precedence): Closer, holds: fn(Option<Resolution>) -> bool) -> bool {
        !self.0.is_empty() && self.0.iter().all(|&token| holds(resolve(precedence, token)))
    }

    /// Whether precedence keeps `closer` off the right edge of this one's first operand.
    pub fn bars(&self, closer: Closer) -> bool {
        self.always(closer, |it| matches!(it, Some(Resolution::Shift | Resolution::Error)))
    }

    /// Whether precedence keeps this one off the left edge of the last operand of `closer`.
    pub fn is_barred_by(&self, closer: Closer) -> bool {
        self.always(closer, |it| matches!(it, Some(Resolution::Reduce | Resolution::Error)))
    }
}

/// Drops the levels that do not agree with yacc, and gives each rule that then has none its family.
pub(super) fn settle(grammar: &mut Grammar) {
    let mut search = Search { grammar, openers: vec![None; grammar.rules.len()] };
    // A rule with operators of its own is no helper, since a copy for one family would lose the bounds of the other.
    let (mut without_levels, mut is_closed) = (Vec::new(), vec![false; grammar.rules.len()]);
    for rule in grammar.rule_ids() {
        if grammar.alternatives_of(rule).all(|(_, it)| it.production.is_none()) {
            continue;
        }
        let Rule { name, levels, .. } = grammar.rule(rule);
        is_closed[rule.index()] = !levels.is_empty();
        // Levels that `|=` has added to are the user's own.
        if levels.is_empty()
            || !grammar.extensions.contains_key(name) && !search.family(rule, &[]).agrees_with_levels(grammar)
        {
            without_levels.push(rule);
        }
    }
    let mut families: Vec<Family> = without_levels.iter().map(|&it| search.family(it, &is_closed)).collect();
    families.retain(|family| {
        family.any_pair(grammar, &|opener, closer, _| opener.bars(closer) || opener.is_barred_by(closer))
    });
    without_levels.iter().for_each(|rule| grammar.rules[rule.index()].levels.clear());
    families.iter().for_each(|family| grammar.rules[family.operand.index()].has_family = true);
    grammar.families = families;
}

/// The rule that is all of a yacc alternative, if no action comes with it.
pub fn sole_rule(alternative: &Alternative) -> Option<RuleId> {
    let is_plain = alternative.production.as_ref().is_some_and(|it| it.actions.is_empty() && !it.ends_text);
    if let [only] = alternative.body.items() { rule_of(only).filter(|_| is_plain) } else { None }
}

fn rule_of(item: &Expr) -> Option<RuleId> {
    if let Expr::Symbol(Symbol::Rule(rule), _) = *item { Some(rule) } else { None }
}

impl Family {
    /// Whether the test `holds` for some opener and some closer. It also gets the levels of their alternatives.
    fn any_pair(&self, grammar: &Grammar, holds: &dyn Fn(&Opener, Closer, [u32; 2]) -> bool) -> bool {
        let (mut openers, mut closers, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for (id, Operator { left, right }) in &self.operators {
            let level = grammar.alternative(*id).level;
            if let Some(opener) = left.as_ref().filter(|&it| seen.insert((level, Some(it), None))) {
                openers.push((opener, level));
            }
            if let Some(closer) = right.filter(|&it| seen.insert((level, None, Some(it)))) {
                closers.push((closer, level));
            }
        }
        openers.iter().any(|&(opener, left)| {
            closers.iter().any(|&(closer, right)| holds(opener, closer, [left, right]))
        })
    }

    /// Whether the rule's levels bar all that precedence does, and otherwise only what yacc loses by shifting.
    fn agrees_with_levels(&self, grammar: &Grammar) -> bool {
        let (is_own, mut shifts) = (|item: &Expr| rule_of(item) == Some(self.operand), true);
        for (id, alternative) in grammar.alternatives_of(self.operand) {
            let index = self.operators.binary_search_by_key(&id, |it| it.0).ok();
            let (items, operator) = (alternative.body.items(), index.map(|index| &self.operators[index].1));
            // Levels know nothing of actions, and have their own rules for helpers and for operands side by side.
            if items.first().is_some_and(is_own) != operator.is_some_and(|it| it.left.is_some())
                || items.last().is_some_and(is_own) != operator.is_some_and(|it| it.right.is_some())
                || items.windows(2).any(|pair| is_own(&pair[0]) && is_own(&pair[1]))
            {
                return false;
            }
            shifts &= !alternative.production.as_ref().is_some_and(|it| it.is_glr);
        }
        let disagree = |opener: &Opener, closer, [opener_level, closer_level]: [u32; 2]| {
            let [bars, is_barred] = barred_by_levels(grammar, self.operand, opener_level, closer_level);
            let never_reduces = || shifts && opener.always(closer, |it| it != Some(Resolution::Reduce));
            bars != opener.bars(closer) && !(bars && never_reduces())
                || is_barred != opener.is_barred_by(closer)
        };
        !leads_to_open(grammar, self.operand) && !self.any_pair(grammar, &disagree)
    }
}

/// What [`Opener::bars`] and [`Opener::is_barred_by`] are for two levels of `rule`.
fn barred_by_levels(grammar: &Grammar, rule: RuleId, opener: u32, closer: u32) -> [bool; 2] {
    let associativity = grammar.rule(rule).levels[opener as usize];
    let leans_not =
        |side| opener == closer && associativity != side && associativity != Associativity::Unstated;
    [closer > opener || leans_not(Associativity::Left), opener > closer || leans_not(Associativity::Right)]
}

/// Whether levels choose between ending `alternative` and going on with an operator of its rule that starts with `token`.
pub fn levels_choose(grammar: &Grammar, alternative: &Alternative, token: TokenKind) -> bool {
    let Alternative { rule, level, ref body, .. } = *alternative;
    let is_own = |item: &Expr| rule_of(item) == Some(rule);
    let chooses = |(_, other): (AlternativeId, &Alternative)| {
        matches!(other.body.items(), [first, Expr::Symbol(Symbol::Token(next), _), ..] if is_own(first) && *next == token)
            && barred_by_levels(grammar, rule, other.level, level).contains(&true)
    };
    !grammar.rule(rule).levels.is_empty()
        && body.items().last().is_some_and(is_own)
        && grammar.alternatives_of(rule).any(chooses)
}

/// Whether `operand` leads by single children to another rule that starts or ends with it, or to too many to tell.
fn leads_to_open(grammar: &Grammar, operand: RuleId) -> bool {
    let child = |it: &Alternative| if let [only] = it.body.items() { rule_of(only) } else { None };
    let rules = reached(grammar, operand, &child);
    let is_open = |(_, alternative): (AlternativeId, &Alternative)| {
        let items = alternative.body.items();
        [items.first().and_then(rule_of), items.last().and_then(rule_of)].contains(&Some(operand))
    };
    rules.len() > MAX_SEARCHED
        || rules[1..].iter().any(|&it| grammar.alternatives_of(RuleId(it)).any(is_open))
}

/// `first`, and the rules that it leads to by the `child` of an alternative. It stops once it has too many.
fn reached(grammar: &Grammar, first: RuleId, child: &dyn Fn(&Alternative) -> Option<RuleId>) -> Vec<u32> {
    let (mut rules, mut seen, mut next) = (vec![first.0], HashSet::new(), 0);
    while next < rules.len() && rules.len() <= MAX_SEARCHED {
        for (_, alternative) in grammar.alternatives_of(RuleId(rules[next])) {
            rules.extend(child(alternative).map(|it| it.0).filter(|&it| it != first.0 && seen.insert(it)));
        }
        next += 1;
    }
    rules
}

struct Search<'g> {
    grammar: &'g Grammar,
    /// For the rules that come after a first operand.
    openers: Vec<Option<Opener>>,
}

impl Search<'_> {
    /// No rule that `is_closed` becomes a helper.
    fn family(&mut self, operand: RuleId, is_closed: &[bool]) -> Family {
        let child = |it: &_| sole_rule(it).filter(|child| is_closed.get(child.index()) != Some(&true));
        let mut rules = reached(self.grammar, operand, &child);
        rules.sort_unstable();
        let mut family = Family { operand, helpers: HashSet::new(), operators: Vec::new() };
        // These two name a rule by its index in `rules`.
        let (mut parents, mut with_operators) = (vec![Vec::new(); rules.len()], Vec::new());
        for (index, &rule) in rules.iter().enumerate() {
            for (id, alternative) in self.grammar.alternatives_of(RuleId(rule)) {
                if let Some(operator) = self.operator(operand, alternative) {
                    family.operators.push((id, operator));
                    with_operators.push(index as u32);
                }
                if let Some(child) = sole_rule(alternative).filter(|&child| child != operand)
                    && let Ok(child) = rules.binary_search(&child.0)
                {
                    parents[child].push(index as u32);
                }
            }
        }
        let leads_to_operator = graph::reachable(&parents, with_operators);
        for index in (0..rules.len()).filter(|&index| leads_to_operator[index] && rules[index] != operand.0) {
            family.helpers.insert(RuleId(rules[index]));
        }
        family
    }

    fn operator(&mut self, operand: RuleId, alternative: &Alternative) -> Option<Operator> {
        let (production, items) = (alternative.production.as_ref()?, alternative.body.items());
        let [first, second, ..] = items else { return None };
        let acts_after = |count: usize| production.actions.contains(&(count as u32));
        let left = (rule_of(first) == Some(operand) && !acts_after(0)).then(|| match *second {
            Expr::Symbol(Symbol::Token(_), _) if !acts_after(1) => Opener(vec![production.symbols[1]]),
            Expr::Symbol(Symbol::Rule(rule), _) if !acts_after(1) => self.opener(rule),
            _ => Opener(Vec::new()),
        });
        let ends = items.last().and_then(rule_of) == Some(operand) && !acts_after(items.len());
        let right = (ends && !production.ends_text).then_some(Closer(production.precedence));
        (left.is_some() || right.is_some()).then_some(Operator { left, right })
    }

    /// The opener of an operator that starts with `rule`.
    fn opener(&mut self, rule: RuleId) -> Opener {
        let grammar = self.grammar;
        let find = || {
            let rules = reached(grammar, rule, &|it| rule_of(it.body.items().first()?));
            let mut precedences = Vec::new();
            for &rule in &rules {
                for (_, alternative) in grammar.alternatives_of(RuleId(rule)) {
                    let production = alternative.production.as_ref().filter(|it| !it.actions.contains(&0))?;
                    let first = *production.symbols.first()?;
                    if rule_of(&alternative.body.items()[0]).is_none() && !precedences.contains(&first) {
                        precedences.push(first);
                    }
                }
            }
            (rules.len() <= MAX_SEARCHED).then_some(precedences)
        };
        self.openers[rule.index()].get_or_insert_with(|| Opener(find().unwrap_or_default())).clone()
    }
}
