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
}

/// Levels from the tightest, over the operands `n` and `( … )`. `Display` gives the grammar.
#[derive(Clone, Debug)]
pub struct OperatorTable(pub Vec<(Fixity, Vec<char>)>);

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
        Self((0..1 + seed % 8).map(level).collect())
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
            let levels = self.0.iter().filter(|(fixity, _)| fixities.contains(fixity));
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
            match symbol(random, &[Fixity::Left, Fixity::Right, Fixity::Nonassoc], 75) {
                Some(infix) => text.push(infix),
                None => return,
            }
        }
    }
}

impl fmt::Display for OperatorTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, r#"e = "n" | "(" e ")""#)?;
        for (fixity, symbols) in &self.0 {
            let (opener, before, after) = match fixity {
                Fixity::Prefix => ("", "", " e"),
                Fixity::Postfix => ("", "e ", ""),
                Fixity::Left => ("%left ", "e ", " e"),
                Fixity::Right => ("%right ", "e ", " e"),
                Fixity::Nonassoc => ("%nonassoc ", "e ", " e"),
            };
            let alternatives: Vec<String> =
                symbols.iter().map(|symbol| format!("{before}\"{symbol}\"{after}")).collect();
            write!(out, "\n  > {opener}{}", alternatives.join(" | "))?;
        }
        writeln!(out, ";")
    }
}
