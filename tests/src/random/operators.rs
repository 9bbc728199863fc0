//! Ordinary operator tables.

use super::Random;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixity {
    Prefix,
    Postfix,
    Left,
    Right,
    Nonassoc,
    /// `e ("&" e)+`, which makes one node of a chain.
    List,
    /// `e e`, which leans left and has no symbol.
    Juxtaposed,
}

/// Levels from the tightest, over the operands `n` and `( … )`. `Display` gives the grammar.
#[derive(Clone, Debug)]
pub struct OperatorTable {
    pub levels: Vec<(Fixity, Vec<char>)>,
    /// For each level, how long a chain of inlined rules leads to its operators. Missing ones count as 0.
    helpers: Vec<usize>,
}

impl OperatorTable {
    /// A symbol may be both a prefix and another operator, as `-` often is.
    pub fn new(seed: u64) -> Self {
        use Fixity::{Left, Nonassoc, Postfix, Prefix, Right};
        let mut random = Random(seed);
        let (mut prefixes, mut others) = ("-+!~*&@#$%^<>=?:".chars(), "+-*/^<>=!?&|%@#$".chars());
        let level = |_| {
            let fixity = random.pick(&[Prefix, Prefix, Postfix, Postfix, Left, Left, Right, Right, Nonassoc]);
            let symbols = if fixity == Prefix { &mut prefixes } else { &mut others };
            (fixity, symbols.take(1 + random.below(2)).collect())
        };
        Self { levels: (0..1 + seed % 8).map(level).collect(), helpers: Vec::new() }
    }

    /// The same with lists, juxtaposition, and operators in rules of their own.
    pub fn with_all_forms(seed: u64) -> Self {
        let (Self { mut levels, .. }, mut random) = (Self::new(seed), Random(!seed));
        for (fixity, _) in &mut levels {
            if !matches!(fixity, Fixity::Prefix | Fixity::Postfix) && random.percent(35) {
                *fixity = Fixity::List;
            }
        }
        if random.percent(60) {
            // With a symbol that is both, `n ! n` would be ambiguous.
            let postfixes = levels.iter().filter(|level| level.0 == Fixity::Postfix);
            let postfixes: Vec<char> = postfixes.flat_map(|level| level.1.clone()).collect();
            levels.retain(|(fixity, symbols)| {
                *fixity != Fixity::Prefix || !symbols.iter().any(|it| postfixes.contains(it))
            });
            levels.insert(random.below(levels.len() + 1), (Fixity::Juxtaposed, Vec::new()));
        }
        Self { helpers: levels.iter().map(|_| random.below(3)).collect(), levels }
    }

    /// Operands and operators in a fitting order, one character each. Now and then one is dropped.
    pub fn text(&self, random: &mut Random) -> String {
        let mut text = String::new();
        self.expression(random, 2, &mut text);
        if random.percent(15) {
            text.remove(random.below(text.len()));
        }
        text
    }

    fn expression(&self, random: &mut Random, depth: usize, text: &mut String) {
        let symbol = |random: &mut Random, fixities: &[Fixity], chance: usize| {
            let levels = self.levels.iter().filter(|(fixity, _)| fixities.contains(fixity));
            let symbols: Vec<char> = levels.flat_map(|(_, symbols)| symbols.clone()).collect();
            (!symbols.is_empty() && random.percent(chance)).then(|| random.pick(&symbols))
        };
        loop {
            text.extend(std::iter::from_fn(|| symbol(random, &[Fixity::Prefix], 35)));
            if depth > 0 && random.percent(12) {
                text.push('(');
                self.expression(random, depth - 1, text);
                text.push(')');
            } else {
                text.push('n');
            }
            text.extend(std::iter::from_fn(|| symbol(random, &[Fixity::Postfix], 35)));
            if self.levels.iter().any(|level| level.0 == Fixity::Juxtaposed) && random.percent(30) {
                continue;
            }
            match symbol(random, &[Fixity::Left, Fixity::Right, Fixity::Nonassoc, Fixity::List], 75) {
                Some(infix) => text.push(infix),
                None => return,
            }
        }
    }
}

impl fmt::Display for OperatorTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, r#"e = "n" | "(" e ")""#)?;
        let mut helpers = String::new();
        for (level, (fixity, symbols)) in self.levels.iter().enumerate() {
            let each = |before: &str, after: &str| {
                let alternatives = symbols.iter().map(|symbol| format!("{before}\"{symbol}\"{after}"));
                alternatives.collect::<Vec<_>>().join(" | ")
            };
            let (opener, mut body) = match fixity {
                Fixity::Prefix => ("", each("", " e")),
                Fixity::Postfix => ("", each("e ", "")),
                Fixity::Left => ("%left ", each("e ", " e")),
                Fixity::Right => ("%right ", each("e ", " e")),
                Fixity::Nonassoc => ("%nonassoc ", each("e ", " e")),
                Fixity::List => ("%nonassoc ", format!("e ({})+", each("", " e"))),
                Fixity::Juxtaposed => ("%left ", "e e".into()),
            };
            for link in 0..self.helpers.get(level).copied().unwrap_or(0) {
                let name = format!("_level{level}_{link}");
                helpers += &format!("{name} = {body};\n");
                body = name;
            }
            write!(out, "\n  > {opener}{body}")?;
        }
        write!(out, ";\n{helpers}")
    }
}
