//! The notation.

use super::{Associativity, Atom, Grammar, Item, Rule, Suffix, Token};
use std::fmt;

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_scannerless {
            writeln!(out, "%scannerless;")?;
        }
        self.skips.iter().try_for_each(|skip| writeln!(out, "%skip /{skip}/;"))?;
        for (index, token) in self.tokens.iter().enumerate() {
            match token {
                Token::Pattern(pattern) => writeln!(out, "%token {} = /{pattern}/;", self.spelling(index))?,
                Token::Word(pattern) => writeln!(out, "%word {} = /{pattern}/;", self.spelling(index))?,
                Token::Literal(_) | Token::Caseless(_) => {}
            }
        }
        let are_all_named = self.rules.iter().all(|rule| rule.is_preferred);
        for (word, is_first) in [("longest", false), ("first", true)] {
            let named = self.rules.iter().filter(|rule| rule.is_preferred && rule.prefers_first == is_first);
            let named: Vec<&str> = named.map(|rule| rule.name.as_str()).collect();
            if named.is_empty() {
                continue;
            } else if named.len() == self.rules.len() || is_first && are_all_named {
                writeln!(out, "%prefer {word};")?;
            } else {
                writeln!(out, "%prefer {word} {};", named.join(", "))?;
            }
        }
        self.rules.iter().try_for_each(|rule| writeln!(out, "{} = {};", rule.name, self.levels(rule)))
    }
}

impl Grammar {
    fn levels(&self, rule: &Rule) -> String {
        let level = |(level, associativity): (usize, &Associativity)| {
            let opener = match associativity {
                Associativity::Unstated => "",
                Associativity::Left => "%left ",
                Associativity::Right => "%right ",
                Associativity::Nonassoc => "%nonassoc ",
            };
            let alternatives = rule.alternatives.iter().filter(|alternative| alternative.level == level);
            let printed = alternatives.map(|alternative| match alternative.name {
                Some(name) => format!("{} -> {name}", self.items(&alternative.items)),
                None => self.items(&alternative.items),
            });
            format!("{opener}{}", printed.collect::<Vec<_>>().join(" | "))
        };
        rule.levels.iter().enumerate().map(level).collect::<Vec<_>>().join(" > ")
    }

    fn items(&self, items: &[Item]) -> String {
        let item = |Item { label, atom, suffix }: &Item| {
            let suffix = match suffix {
                Suffix::Once => String::new(),
                Suffix::Optional => "?".into(),
                Suffix::Star => "*".into(),
                Suffix::Plus => "+".into(),
                Suffix::StarSeparated(separator) => format!(" ** {}", self.atom(separator)),
                Suffix::PlusSeparated(separator) => format!(" ++ {}", self.atom(separator)),
            };
            let label = label.map_or(String::new(), |label| format!("{label}:"));
            format!("{label}{}{suffix}", self.atom(atom))
        };
        if items.is_empty() { "%empty".into() } else { items.iter().map(item).collect::<Vec<_>>().join(" ") }
    }

    fn atom(&self, atom: &Atom) -> String {
        match atom {
            Atom::Token(token) => self.spelling(*token),
            Atom::Rule(rule) => self.rules[*rule].name.clone(),
            Atom::Group(choices) => {
                format!("({})", choices.iter().map(|items| self.items(items)).collect::<Vec<_>>().join(" | "))
            }
        }
    }
}
