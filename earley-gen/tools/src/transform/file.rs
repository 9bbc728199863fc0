//! Writes plain BNF as a `.earley` file that cuts text into the same tokens as the grammar that it came from.

use crate::bnf::{Alternative, Bnf, Id, RuleId, Symbol};
use crate::writing::{self, expr, name};
use earley_gen::Stages;
use earley_gen_core::syntax::{self, Display, Expr, ExprKind, File};
use indexmap::IndexSet;
use itertools::Itertools;
use std::collections::HashSet;

/// The first start rule comes first, and each new rule follows the one that it was made for.
pub(super) fn rank(bnf: &Bnf, rule: RuleId) -> impl Ord + use<> {
    (bnf[rule].written != bnf.starts[0], bnf[rule].written, rule)
}

pub(super) fn order(bnf: &Bnf) -> Vec<RuleId> {
    let is_there = |&rule: &RuleId| !bnf[rule].alternatives.is_empty() || bnf.starts.contains(&rule);
    bnf.ids().filter(is_there).sorted_by_key(|&rule| rank(bnf, rule)).collect()
}

pub(super) fn write(bnf: &Bnf, stages: Stages<'_>) -> String {
    let (grammar, rules) = (stages.grammar, order(bnf));
    let names = |rules: &[RuleId]| rules.iter().map(|&rule| name(&bnf[rule].name)).collect();
    let (mut preferred, mut first) = (rules.clone(), rules.clone());
    preferred.retain(|&rule| grammar.rule(bnf[rule].written).prefers_longest());
    first.retain(|&rule| grammar.rule(bnf[rule].written).prefers_first);
    let mut file = File {
        rules: rules.iter().map(|&rule| syntax_of(bnf, rule, stages)).collect(),
        starts: if bnf.starts.len() > 1 { names(&bnf.starts) } else { Vec::new() },
        prefers_everywhere: preferred == rules,
        preferred: if preferred == rules { Vec::new() } else { names(&preferred) },
        prefers_first_everywhere: first == rules,
        preferred_first: if first == rules { Vec::new() } else { names(&first) },
        ..File::default()
    };

    let symbols = rules.iter().flat_map(|&rule| &bnf[rule].alternatives).flat_map(|it| &it.symbols);
    let used: IndexSet<usize> = symbols.filter_map(|symbol| symbol.as_token()).map(Id::index).collect();
    let mut wanted = out_of_order(stages, &used);
    wanted.extend(grammar.tokens.iter().positions(|token| token.is_named));
    wanted.extend(writing::keyword_groups(stages).flatten().filter(|&kind| !used.contains(&kind)));
    let of_rules = rules.iter().filter(|&&rule| bnf[rule].written == rule);
    let of_rules = of_rules.map(|&rule| (Symbol::Rule(rule), &grammar.rule(rule).display));
    let of_tokens = grammar.tokens.iter().enumerate().filter(|&(kind, _)| used.contains(&kind));
    let of_tokens = of_tokens.map(|(kind, token)| (Symbol::Token(Id::new(kind)), &token.display));
    let display = |(symbol, text): (_, &Option<String>)| {
        Some(Display { text: text.clone()?, subject: item(bnf, symbol, stages) })
    };
    file.displays = of_rules.chain(of_tokens).filter_map(display).collect();
    writing::print(file, grammar, &bnf.tokens, &used, &wanted, |name| bnf.is_taken(name))
}

fn syntax_of(bnf: &Bnf, rule: RuleId, stages: Stages<'_>) -> syntax::Rule {
    let body = |Alternative { symbols, head, .. }: &Alternative| {
        let marked = |(at, item)| if *head == Some(at) { expr(ExprKind::Head(Box::new(item))) } else { item };
        let items = symbols.iter().map(|&symbol| item(bnf, symbol, stages));
        ExprKind::Sequence(items.enumerate().map(marked).collect())
    };
    // Precedence can leave a start rule with no sentence at all.
    let nothing = bnf[rule].alternatives.is_empty().then(|| ExprKind::Choice(Vec::new()));
    let bodies = bnf[rule].alternatives.iter().map(body).chain(nothing);
    syntax::Rule {
        docs: if bnf[rule].written == rule { stages.grammar.rule(rule).docs.clone() } else { Vec::new() },
        ..writing::rule(&bnf[rule].name, bodies.map(|body| writing::alternative(body, None)).collect())
    }
}

fn item(bnf: &Bnf, symbol: Symbol, Stages { grammar, .. }: Stages<'_>) -> Expr {
    match symbol {
        Symbol::Token(token) => writing::token(&grammar.tokens[token.index()], bnf.name(symbol)),
        Symbol::Rule(_) => writing::reference(bnf.name(symbol)),
    }
}

/// The tokens that must be declared to keep their order, since the earlier of two wins a tie. There are none if the
/// rules happen to use them in that order.
fn out_of_order(stages: Stages<'_>, used: &IndexSet<usize>) -> HashSet<usize> {
    let (grammar, ties) = (stages.grammar, writing::ties(stages, used));
    let order = |kind: usize| (used.get_index_of(&kind).filter(|_| !grammar.tokens[kind].is_named), kind);
    let is_in_order = ties.iter().all(|&[winner, loser]| order(winner) < order(loser));
    ties.into_iter().flatten().filter(|_| !is_in_order).collect()
}
