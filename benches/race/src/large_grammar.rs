//! Seeded grammars of any size, in any notation.

use common::generated::Random;

const ALTERNATIVES_IN_A_RULE: usize = 5;

/// By extension.
pub const NOTATIONS: [&str; 5] = ["earley", "abnf", "ebnf", "y", "cfg"];

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Rule(usize),
    Word(usize),
}

/// Like a large query language: most alternatives open with a keyword, some with another rule, and some rules are
/// left-recursive lists. Nothing keeps it free of conflicts. Every rule is reachable and productive.
pub struct LargeGrammar {
    rules: Vec<Vec<Vec<Symbol>>>,
    words: usize,
}

impl LargeGrammar {
    pub fn new(alternatives: usize) -> Self {
        let (count, words, mut random) = (alternatives / ALTERNATIVES_IN_A_RULE, alternatives / 6, Random(5));
        let mut rules = Vec::new();
        for rule in 0..count {
            let mut alternatives = vec![vec![Symbol::Word(rule % words)]];
            while alternatives.len() < ALTERNATIVES_IN_A_RULE {
                let mut symbols = vec![match random.below(10) {
                    0 => Symbol::Rule(rule),
                    1 => Symbol::Rule(rule + random.below(count - rule)),
                    _ => Symbol::Word(random.below(words)),
                }];
                for _ in 0..=random.below(4) {
                    let choices = [Symbol::Word(random.below(words)), Symbol::Rule(random.below(count))];
                    symbols.push(choices[random.below(2)]);
                }
                // The rules form a binary tree under the first.
                let child = 2 * rule + alternatives.len();
                symbols.extend((alternatives.len() <= 2 && child < count).then_some(Symbol::Rule(child)));
                if !alternatives.contains(&symbols) {
                    alternatives.push(symbols);
                }
            }
            rules.push(alternatives);
        }
        Self { rules, words }
    }

    pub fn text(&self, notation: &str) -> String {
        let tokens = || (0..self.words).map(|word| format!("%token W{word}\n")).collect::<String>();
        let (mut text, defines, or, end) = match notation {
            "earley" => ("%skip /\\s+/;\n".to_owned(), "=", " | ", ";"),
            "abnf" => (String::new(), "=", " / ", ""),
            "ebnf" => (String::new(), "::=", " | ", ""),
            "y" => (tokens() + "%%\n", ":", " | ", ";"),
            _ => (String::new(), "->", " | ", ""),
        };
        let spell = |symbol: &Symbol| match symbol {
            Symbol::Rule(rule) => format!("r{rule}"),
            Symbol::Word(word) if notation == "y" => format!("W{word}"),
            Symbol::Word(word) => format!("\"w{word:04}\""),
        };
        for (rule, alternatives) in self.rules.iter().enumerate() {
            let spelled = |symbols: &Vec<Symbol>| symbols.iter().map(spell).collect::<Vec<_>>().join(" ");
            let alternatives: Vec<_> = alternatives.iter().map(spelled).collect();
            text += &format!("r{rule} {defines} {}{end}\n", alternatives.join(or));
        }
        text
    }
}
