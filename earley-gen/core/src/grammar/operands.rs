//! Finds the readings that yacc's precedence rules out wherever they stand, so that forests, errors and recovery can do
//! without them.
//!
//! Take a rule, and the alternatives that it leads to by single children. One of those is *open* on the right if it ends
//! with the rule, and on the left if it starts with it. Between an alternative that is open on the right and one that
//! is open on the left, yacc always has a conflict, and always settles it alike. Each such choice only rotates a tree,
//! so no sentence is lost but the chains of a `%nonassoc` operator. Yacc's other choices depend on the state of its
//! automaton, and are left to `automaton::yacc`.

use super::{Alternative, AlternativeId, Expr, Grammar, Id, RuleId, Symbol, TokenKind};
use crate::sets::distinct;
use crate::syntax::{Associativity, Precedence};
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, HashSet};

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
    pub operators: BTreeMap<AlternativeId, Operator>,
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
    fn always(&self, Closer(precedence): Closer, holds: impl Fn(Option<Resolution>) -> bool) -> bool {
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
    let is_from_yacc = |&rule: &RuleId| grammar.alternatives_of(rule).any(|(_, it)| it.production.is_some());
    let rules: Vec<RuleId> = grammar.rule_ids().filter(is_from_yacc).collect();
    let mut search = Search { grammar, openers: HashMap::new() };
    let (mut disagreeing, mut closed) = (Vec::new(), HashSet::new());
    for &rule in rules.iter().filter(|&&rule| !grammar.rule(rule).levels.is_empty()) {
        let family = search.family(rule, &HashSet::new());
        // Levels that `|=` has added to are the user's own.
        if !grammar.extensions.contains_key(&grammar.rule(rule).name) && !family.agrees_with_levels(grammar) {
            disagreeing.push(rule);
        }
        closed.insert(rule);
    }
    // A rule with operators of its own is no helper, since a copy for one family would lose the bounds of the other.
    let has_no_levels = |rule: &RuleId| grammar.rule(*rule).levels.is_empty() || disagreeing.contains(rule);
    let families = rules.into_iter().filter(has_no_levels).map(|rule| search.family(rule, &closed));
    grammar.families = families.filter(Family::bars_any).collect();
    disagreeing.into_iter().for_each(|rule| grammar.rules[rule.index()].levels.clear());
    grammar.families.iter().for_each(|family| grammar.rules[family.operand.index()].has_family = true);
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
    pub fn openers(&self) -> impl Iterator<Item = &Opener> {
        self.operators.values().filter_map(|operator| operator.left.as_ref())
    }

    pub fn closers(&self) -> impl Iterator<Item = Closer> {
        self.operators.values().filter_map(|operator| operator.right)
    }

    fn bars_any(&self) -> bool {
        let (openers, closers): (HashSet<_>, HashSet<_>) =
            (self.openers().collect(), self.closers().collect());
        openers.iter().any(|opener| closers.iter().any(|&it| opener.bars(it) || opener.is_barred_by(it)))
    }

    /// Whether the rule's levels bar all that precedence does, and otherwise only what yacc loses by shifting.
    fn agrees_with_levels(&self, grammar: &Grammar) -> bool {
        let is_own = |item: &Expr| rule_of(item) == Some(self.operand);
        // Levels know nothing of actions, and have their own rules for helpers and for operands side by side.
        let is_plain = |(id, alternative): (AlternativeId, &Alternative)| {
            let (items, operator) = (alternative.body.items(), self.operators.get(&id));
            items.first().is_some_and(is_own) == operator.is_some_and(|it| it.left.is_some())
                && items.last().is_some_and(is_own) == operator.is_some_and(|it| it.right.is_some())
                && !items.windows(2).any(|pair| pair.iter().all(is_own))
        };
        let alternatives = || grammar.alternatives_of(self.operand);
        if !alternatives().all(is_plain) || leads_to_open(grammar, self.operand) {
            return false;
        }
        let shifts = !alternatives().any(|(_, it)| it.production.as_ref().is_some_and(|it| it.is_glr));
        let level = |id: &AlternativeId| grammar.alternative(*id).level;
        let openers: HashSet<_> =
            self.operators.iter().filter_map(|(id, it)| Some((level(id), it.left.as_ref()?))).collect();
        let closers: HashSet<_> =
            self.operators.iter().filter_map(|(id, it)| Some((level(id), it.right?))).collect();
        openers.iter().all(|&(opener_level, opener)| {
            closers.iter().all(|&(closer_level, closer)| {
                let [bars, is_barred] = barred_by_levels(grammar, self.operand, opener_level, closer_level);
                let never_reduces = || shifts && opener.always(closer, |it| it != Some(Resolution::Reduce));
                (bars == opener.bars(closer) || bars && never_reduces())
                    && is_barred == opener.is_barred_by(closer)
            })
        })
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
    let rules = reached(grammar, operand, child);
    let is_open = |(_, alternative): (AlternativeId, &Alternative)| {
        let items = alternative.body.items();
        items.first().into_iter().chain(items.last()).any(|item| rule_of(item) == Some(operand))
    };
    rules.len() > MAX_SEARCHED || rules[1..].iter().any(|&rule| grammar.alternatives_of(rule).any(is_open))
}

/// `first`, and the rules that it leads to by the `child` of an alternative. It stops once it has too many.
fn reached(grammar: &Grammar, first: RuleId, child: impl Fn(&Alternative) -> Option<RuleId>) -> Vec<RuleId> {
    let (mut rules, mut seen, mut next) = (vec![first], HashSet::from([first]), 0);
    while let Some(&rule) = rules.get(next).filter(|_| rules.len() <= MAX_SEARCHED) {
        rules.extend(
            grammar.alternatives_of(rule).filter_map(|(_, it)| child(it)).filter(|&it| seen.insert(it)),
        );
        next += 1;
    }
    rules
}

struct Search<'g> {
    grammar: &'g Grammar,
    /// For the rules that come after a first operand.
    openers: HashMap<RuleId, Opener>,
}

impl Search<'_> {
    /// None of the `closed` rules becomes a helper.
    fn family(&mut self, operand: RuleId, closed: &HashSet<RuleId>) -> Family {
        let grammar = self.grammar;
        let rules = reached(grammar, operand, |it| sole_rule(it).filter(|child| !closed.contains(child)));
        let (mut operators, mut parents) = (BTreeMap::new(), HashMap::<RuleId, Vec<RuleId>>::new());
        for (id, alternative) in rules.iter().flat_map(|&rule| grammar.alternatives_of(rule)) {
            operators.extend(self.operator(operand, alternative).map(|operator| (id, operator)));
            sole_rule(alternative)
                .into_iter()
                .for_each(|it| parents.entry(it).or_default().push(alternative.rule));
        }
        let mut pending = distinct(operators.keys().map(|&id| grammar.alternative(id).rule).collect());
        let mut helpers = HashSet::new();
        while let Some(rule) = pending.pop() {
            if rule != operand && helpers.insert(rule) {
                pending.extend(parents.remove(&rule).unwrap_or_default());
            }
        }
        Family { operand, helpers, operators }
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
            let rules = reached(grammar, rule, |it| rule_of(it.body.items().first()?));
            let mut precedences = Vec::new();
            for (_, alternative) in rules.iter().flat_map(|&rule| grammar.alternatives_of(rule)) {
                let production = alternative.production.as_ref().filter(|it| !it.actions.contains(&0))?;
                let first = *production.symbols.first()?;
                if rule_of(&alternative.body.items()[0]).is_none() && !precedences.contains(&first) {
                    precedences.push(first);
                }
            }
            (rules.len() <= MAX_SEARCHED).then_some(precedences)
        };
        self.openers.entry(rule).or_insert_with(|| Opener(find().unwrap_or_default())).clone()
    }
}
