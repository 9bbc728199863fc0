//! The grammars that an algorithm cannot take, and what helps.

use crate::Algorithm;
use crate::rules::Rules;
use earley_gen::{Error, Grammar};
use earley_gen_core::fault::Fault;
use earley_gen_core::graph;
use earley_tools::bnf::{self, Bnf, Derivers, Graph, Id, RuleId, Style, Symbol};
use earley_tools::transform::Pass;

struct Obstacle {
    rule: RuleId,
    what: &'static str,
    detail: String,
    /// The passes that remove it.
    passes: &'static [Pass],
}

pub(crate) fn check(grammar: &Grammar, rules: &Rules, algorithm: Algorithm) -> Result<(), Error> {
    let nullable = &rules.bnf.nullable();
    let obstacle = match algorithm {
        Algorithm::Earley | Algorithm::Chart | Algorithm::Cyk => None,
        Algorithm::Ll1 => left_recursion(rules, nullable).or_else(|| conflict(rules)),
        Algorithm::TopDown | Algorithm::LinkedList => left_recursion(rules, nullable),
        Algorithm::ShiftReduce | Algorithm::HeadCorner(_) => {
            cycle(grammar, rules, nullable).or_else(|| empty(rules, nullable))
        }
        Algorithm::LeftCorner => {
            cycle(grammar, rules, nullable).or_else(|| hidden_left_recursion(rules, nullable))
        }
    };
    let Some(Obstacle { rule, what, detail, passes }) = obstacle else { return Ok(()) };
    let written = grammar.__stages().grammar.rule(rules.bnf[rule].written);
    let options: String = passes.iter().map(|pass| format!(" --pass {pass}")).collect();
    let help = match passes {
        [] => "`earley transform --pass chain --pass factor` removes some such conflicts; `top-down` tries both alternatives".into(),
        _ => format!("rewrite the grammar with `earley transform{options}`"),
    };
    let fault =
        Fault::error("algorithm", written.name_span, format!("`{algorithm}` cannot take {what}: {detail}"));
    Err(bnf::refusal(grammar, fault.help(help).in_rule(&written.name)))
}

fn left_recursion(rules: &Rules, nullable: &Derivers) -> Option<Obstacle> {
    let (rule, detail) = on_cycle(rules, &rules.bnf.left_corners(nullable), "can begin with")?;
    Some(Obstacle { rule, what: "left recursion", detail, passes: &[Pass::LeftRecursion] })
}

fn hidden_left_recursion(rules: &Rules, nullable: &Derivers) -> Option<Obstacle> {
    let rule = *rules.bnf.hidden_left_recursion(nullable).first()?;
    let detail = format!("`{}` can begin with itself, behind a rule that can be empty", rules.bnf[rule].name);
    Some(Obstacle { rule, what: "hidden left recursion", detail, passes: &[Pass::Empty] })
}

fn cycle(grammar: &Grammar, rules: &Rules, nullable: &Derivers) -> Option<Obstacle> {
    let (rule, detail) = on_cycle(rules, &rules.bnf.units(nullable), "can be just")?;
    // `transform` writes `?`, `*` and `+` with empty rules.
    let has_empty = Bnf::new(grammar, Style::Predictive).is_ok_and(|bnf| !bnf.nullable().rounds.is_empty());
    let passes: &[Pass] = if has_empty { &[Pass::Empty, Pass::Chain] } else { &[Pass::Chain] };
    Some(Obstacle { rule, what: "cycles", detail, passes })
}

/// Finds an empty alternative. A start rule that no rule uses may have one, which only makes the empty text a
/// sentence.
fn empty(rules: &Rules, nullable: &Derivers) -> Option<Obstacle> {
    let is_start_used = rules.all().any(|it| it.symbols.contains(&Symbol::Rule(rules.start)));
    let &(rule, _) =
        nullable.rounds.first()?.iter().find(|(rule, _)| *rule != rules.start || is_start_used)?;
    let detail = format!("`{}` can be empty", rules.bnf[rule].name);
    Some(Obstacle { rule, what: "empty rules", detail, passes: &[Pass::Empty] })
}

fn conflict(rules: &Rules) -> Option<Obstacle> {
    let mut lookahead = rules.sets().lookahead.clone();
    rules.bnf.ids().find_map(|rule| {
        let productions = rules.of(rule).as_slice();
        let sets: Vec<_> = productions.iter().map(|it| rules.sets().selection[it.id]).collect();
        let (one, other, shared) = lookahead.overlap(&sets)?;
        let (one, other) = (&productions[one], &productions[other]);
        let token = rules.name(Symbol::Token(Id::new(*lookahead.pool.members(shared).first()? as usize)));
        let detail = format!("{token} selects both `{}` and `{}`", rules.show(one), rules.show(other));
        let begin_alike = one.symbols.first() == other.symbols.first();
        let passes: &[Pass] = if begin_alike { &[Pass::Factor] } else { &[] };
        Some(Obstacle { rule, what: "a conflict", detail, passes })
    })
}

/// The first rule on a cycle, and the cycle in words.
fn on_cycle(rules: &Rules, graph: &Graph, verb: &str) -> Option<(RuleId, String)> {
    let rule = RuleId::new(graph::on_cycles(graph).into_iter().position(|is_on| is_on)?);
    let cycle = graph::cycle_through(graph, rule.0, |_| true)?;
    let others =
        cycle[1..cycle.len() - 1].iter().map(|&other| format!("`{}`", rules.bnf[RuleId(other)].name));
    let others = crate::rules::abridged(others).join(", ");
    let through = if others.is_empty() { others } else { format!(", through {others}") };
    Some((rule, format!("`{}` {verb} itself{through}", rules.bnf[rule].name)))
}
