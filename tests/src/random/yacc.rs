//! Random yacc grammars, full of conflicts.

use super::Random;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A letter, counted from `a`.
    Token(usize),
    Rule(usize),
    Error,
    /// A mid-rule action.
    Action,
}

#[derive(Clone, Default)]
pub struct Production {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    /// The token of its `%prec`.
    pub prec: Option<usize>,
    pub dprec: usize,
}

pub struct Yacc {
    pub productions: Vec<Production>,
    /// Loosest first: a directive such as `left`, and its tokens.
    pub levels: Vec<(&'static str, Vec<usize>)>,
    pub tokens: usize,
    /// Whether the tokens have names, and so are `%extern`.
    pub has_names: bool,
    pub has_default_prec: bool,
    pub is_glr: bool,
    pub is_lr1: bool,
}

impl Yacc {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random(seed);
        let (rules, tokens) = (1 + random.below(4), 3 + random.below(4));
        let mut levels: Vec<(&str, Vec<usize>)> = Vec::new();
        for token in 0..tokens {
            if levels.is_empty() || random.percent(60) {
                let directive = random.pick(&["left", "left", "right", "right", "nonassoc", "precedence"]);
                levels.insert(random.below(levels.len() + 1), (directive, Vec::new()));
            }
            let level = random.below(levels.len());
            levels[level].1.extend(random.percent(80).then_some(token));
        }
        levels.retain(|(_, tokens)| !tokens.is_empty());

        // Each rule starts with an alternative that ends its recursion.
        let end = |rule| Production {
            rule,
            symbols: vec![Symbol::Token(random.below(tokens))],
            ..Default::default()
        };
        let mut productions: Vec<Production> = (0..rules).map(end).collect();
        let (is_glr, actions, operators) =
            (random.percent(25), random.pick(&[0, 0, 12]), random.pick(&[30, 60, 100]));
        for _ in 0..2 + random.below(7) {
            let (rule, mut symbols) = (random.below(rules), Vec::new());
            for symbol in right_side(random, rules, tokens, operators) {
                symbols.extend(random.percent(actions).then_some(Symbol::Action).into_iter().chain([symbol]));
            }
            symbols.extend(random.percent(actions).then_some(Symbol::Action));
            let prec = random.percent(20).then(|| random.below(tokens));
            productions
                .insert(random.below(productions.len() + 1), Production { rule, symbols, prec, dprec: 0 });
        }
        productions.iter_mut().filter(|_| is_glr).for_each(|production| production.dprec = random.below(12));
        let [has_names, has_default_prec, is_lr1] = [30, 90, 40].map(|chance| random.percent(chance));
        Self { productions, levels, tokens, has_names, has_default_prec, is_glr, is_lr1 }
    }

    /// As the yacc file has it.
    pub fn name(&self, token: usize) -> String {
        if self.has_names {
            letter(token).to_ascii_uppercase().to_string()
        } else {
            format!("'{}'", letter(token))
        }
    }

    /// The letters of a sentence of the rules, whatever precedence says.
    pub fn sentence(&self, random: &mut Random) -> String {
        let (mut text, mut pending, mut room) = (String::new(), vec![Symbol::Rule(0)], 1 + random.below(7));
        while let Some(symbol) = pending.pop() {
            let Symbol::Rule(rule) = symbol else {
                text.extend(if let Symbol::Token(token) = symbol { Some(letter(token)) } else { None });
                continue;
            };
            let fits = |symbol: &Symbol| {
                *symbol != Symbol::Error && (room > 0 || !matches!(symbol, Symbol::Rule(_)))
            };
            let choices = self.productions.iter().filter(|it| it.rule == rule && it.symbols.iter().all(fits));
            let choices: Vec<&Production> = choices.collect();
            let longer = [0; 2].map(|_| random.pick(&choices)).into_iter().max_by_key(|it| it.symbols.len());
            pending.extend(longer.into_iter().flat_map(|production| production.symbols.iter().rev()));
            room = room.saturating_sub(1);
        }
        text
    }
}

pub fn letter(token: usize) -> char {
    char::from(b'a' + token as u8)
}

/// `operators` is the chance in percent of an operator or a single rule.
fn right_side(random: &mut Random, rules: usize, tokens: usize, operators: usize) -> Vec<Symbol> {
    let (other, token) = (Symbol::Rule(random.below(rules)), Symbol::Token(random.below(tokens)));
    let operand = random.pick(&[Symbol::Rule(0), Symbol::Rule(0), other]);
    if random.percent(operators) {
        let infix = [operand, token, operand];
        let shapes: [&[Symbol]; 8] = [
            &infix,
            &infix,
            &infix,
            &infix[1..],
            &infix[..2],
            &[other],
            &[other],
            &[operand, other, operand],
        ];
        return random.pick(&shapes).to_vec();
    }
    let length = random.pick(&[0, 1, 2, 2, 3, 3, 4, 8]);
    let symbol = |_| match random.below(20) {
        0 => Symbol::Error,
        1..8 => Symbol::Rule(random.below(rules)),
        _ => Symbol::Token(random.below(tokens.min(3))),
    };
    (0..length).map(symbol).collect()
}

impl fmt::Display for Yacc {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = |tokens: &[usize]| tokens.iter().map(|&it| self.name(it)).collect::<Vec<_>>().join(" ");
        let options = [
            (!self.has_default_prec, "%no-default-prec"),
            (self.is_glr, "%glr-parser"),
            (self.is_lr1, "%define lr.type ielr"),
        ];
        options.iter().filter(|option| option.0).try_for_each(|(_, option)| writeln!(out, "{option}"))?;
        writeln!(out, "%start r0\n%token {}", names(&Vec::from_iter(0..self.tokens)))?;
        self.levels
            .iter()
            .try_for_each(|(directive, tokens)| writeln!(out, "%{directive} {}", names(tokens)))?;
        writeln!(out, "%%")?;
        for Production { rule, symbols, prec, dprec } in &self.productions {
            let items = symbols.iter().map(|symbol| match *symbol {
                Symbol::Token(token) => self.name(token),
                Symbol::Rule(rule) => format!("r{rule}"),
                Symbol::Error => "error".into(),
                Symbol::Action => "{ }".into(),
            });
            let prec = prec.map(|token| format!("%prec {}", self.name(token)));
            let items = items.chain(prec).chain((*dprec > 0).then(|| format!("%dprec {dprec}")));
            writeln!(out, "r{rule}: {} {{ }};", items.collect::<Vec<_>>().join(" "))?;
        }
        Ok(())
    }
}
