//! Writes plain BNF as a `.earley` file that cuts text into the same tokens as the grammar that it came from.

use crate::bnf::{Alternative, Bnf, Id, RuleId, Symbol};
use crate::rivalry;
use earley_gen::Stages;
use earley_gen_core::grammar::Token;
use earley_gen_core::import::convert;
use earley_gen_core::source::Span;
use earley_gen_core::syntax::{
    self, Allowance, Display, Expr, ExprKind, File, Name, Options, Role, Terminal,
};
use std::collections::HashSet;

/// The first start rule comes first, and each new rule follows the one that it was made for.
pub(super) fn rank(bnf: &Bnf, rule: RuleId) -> impl Ord + use<> {
    (bnf[rule].written != bnf.starts[0], bnf[rule].written, rule)
}

pub(super) fn order(bnf: &Bnf) -> Vec<RuleId> {
    let is_there = |&rule: &RuleId| !bnf[rule].alternatives.is_empty() || bnf.starts.contains(&rule);
    let mut rules: Vec<RuleId> = bnf.ids().filter(is_there).collect();
    rules.sort_by_key(|&rule| rank(bnf, rule));
    rules
}

pub(super) fn write(bnf: &Bnf, stages: Stages<'_>) -> String {
    let (grammar, rules) = (stages.grammar, order(bnf));
    let names = |rules: &[RuleId]| rules.iter().map(|&rule| name(&bnf[rule].name)).collect();
    let mut preferred = rules.clone();
    preferred.retain(|&rule| grammar.rule(bnf[rule].written).is_preferred);
    let mut file = File {
        rules: rules.iter().map(|&rule| syntax_of(bnf, rule, stages)).collect(),
        starts: if bnf.starts.len() > 1 { names(&bnf.starts) } else { Vec::new() },
        prefers_everywhere: preferred == rules,
        preferred: if preferred == rules { Vec::new() } else { names(&preferred) },
        is_scannerless: grammar.is_scannerless,
        ..File::default()
    };

    let mut options = Options::default();
    let uses = first_uses(bnf, &rules);
    let (keywords, rivals) = (
        HashSet::<usize>::from_iter(
            rivalry::keyword_groups(stages).into_iter().flatten().map(|kind| kind as usize),
        ),
        rivals(stages, &uses),
    );
    let mut free_names = (1..).map(|number| format!("TOKEN_{number}")).filter(|name| !bnf.is_taken(name));
    for (kind, token) in grammar.tokens.iter().enumerate() {
        let Token { role, terminal, closer, docs, .. } = token;
        let is_reserved = uses[kind].is_none() && keywords.contains(&kind);
        let name = match (role, terminal) {
            (Role::Skip, Some(Terminal::Pattern(pattern))) if token.span.is_none() => {
                options.skips.push(pattern.clone());
                continue;
            }
            (Role::Skip, _) => None,
            _ if token.is_named => Some(name(&bnf.tokens[kind])),
            _ if is_reserved || rivals.contains(&kind) => free_names.next().as_deref().map(name),
            _ => continue,
        };
        if *role != Role::Skip && uses[kind].is_none() && file.allowances.is_empty() {
            file.allowances.push(Allowance { code: self::name("unused-token"), rules: Vec::new() });
        }
        let (terminal, closer, docs) = (terminal.clone(), closer.clone(), docs.clone());
        file.tokens.push(syntax::Token { role: *role, name, terminal, closer, docs, span: None });
    }
    let of_rules = rules.iter().filter(|&&rule| bnf[rule].written == rule);
    let of_rules = of_rules.map(|&rule| (Symbol::Rule(rule), &grammar.rule(rule).display));
    let of_tokens = grammar.tokens.iter().enumerate().filter(|&(kind, _)| uses[kind].is_some());
    let of_tokens = of_tokens.map(|(kind, token)| (Symbol::Token(Id::new(kind)), &token.display));
    let display = |(symbol, text): (_, &Option<String>)| {
        Some(Display { text: text.clone()?, subject: item(bnf, symbol, stages) })
    };
    file.displays = of_rules.chain(of_tokens).filter_map(display).collect();
    convert::print(&file, &options)
}

fn syntax_of(bnf: &Bnf, rule: RuleId, stages: Stages<'_>) -> syntax::Rule {
    let (grammar, span) = (stages.grammar, Span::default());
    let body = |Alternative { symbols, head, .. }: &Alternative| {
        let marked = |(at, item)| {
            if *head == Some(at) { Expr { kind: ExprKind::Head(Box::new(item)), span } } else { item }
        };
        ExprKind::Sequence(
            symbols.iter().map(|&symbol| item(bnf, symbol, stages)).enumerate().map(marked).collect(),
        )
    };
    // Precedence can leave a start rule with no sentence at all.
    let nothing = bnf[rule].alternatives.is_empty().then(|| ExprKind::Choice(Vec::new()));
    let alternative = |kind| syntax::Alternative {
        body: Expr { kind, span },
        name: None,
        report: None,
        level: 0,
        docs: Vec::new(),
        span,
    };
    syntax::Rule {
        name: name(&bnf[rule].name),
        parameters: Vec::new(),
        docs: if bnf[rule].written == rule { grammar.rule(rule).docs.clone() } else { Vec::new() },
        alternatives: bnf[rule].alternatives.iter().map(body).chain(nothing).map(alternative).collect(),
        levels: Vec::new(),
        span,
    }
}

fn item(bnf: &Bnf, symbol: Symbol, Stages { grammar, .. }: Stages<'_>) -> Expr {
    let kind = match symbol.as_token().map(|token| &grammar.tokens[token.index()]) {
        Some(Token { is_named: false, terminal: Some(terminal), .. }) => ExprKind::Terminal(terminal.clone()),
        _ => ExprKind::Name(bnf.name(symbol).into(), Vec::new()),
    };
    Expr { kind, span: Span::default() }
}

fn name(text: &str) -> Name {
    Name { text: text.to_owned(), span: None }
}

/// For each token, where the rules first use it.
fn first_uses(bnf: &Bnf, rules: &[RuleId]) -> Vec<Option<usize>> {
    let mut uses = vec![None; bnf.tokens.len()];
    let symbols = rules.iter().flat_map(|&rule| &bnf[rule].alternatives).flat_map(|it| &it.symbols);
    for (place, token) in symbols.filter_map(|symbol| symbol.as_token()).enumerate() {
        uses[token.index()].get_or_insert(place);
    }
    uses
}

/// The tokens that must be declared to keep their order, since the earlier of two wins a tie. There are none if the
/// rules happen to use them in that order.
fn rivals(stages: Stages<'_>, uses: &[Option<usize>]) -> HashSet<usize> {
    let (grammar, ties) = (stages.grammar, rivalry::ties(stages, |kind| uses[kind].is_some()));
    let place = |kind: usize| (uses[kind].filter(|_| !grammar.tokens[kind].is_named), kind);
    let is_in_order = ties.iter().all(|&[winner, loser]| place(winner) < place(loser));
    ties.into_iter().flatten().filter(|_| !is_in_order).collect()
}
