//! The notation.

use super::print_context::settings;
use super::{Associativity, Atom, Grammar, Item, Rule, Suffix, Token};
use std::fmt;

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_scannerless {
            writeln!(out, "%scannerless;")?;
        }
        self.write_skips(out)?;
        self.write_flags_and_layout(out)?;
        for (index, token) in self.tokens.iter().enumerate() {
            let (name, guards) = (self.spelling(index), self.guards(self.context.token_guards.get(&index)));
            match token {
                Token::Pattern(pattern) => writeln!(out, "%token {name} = /{pattern}/{guards};")?,
                Token::Word(pattern) => writeln!(out, "%word {name} = /{pattern}/{guards};")?,
                Token::Literal(text) if !guards.is_empty() => {
                    writeln!(out, "%token {name} = {text:?}{guards};")?
                }
                Token::Caseless(text) if !guards.is_empty() => {
                    writeln!(out, "%token {name} = {text:?}i{guards};")?
                }
                Token::Literal(_) | Token::Caseless(_) | Token::Layout(_) => {}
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
        for (index, rule) in self.rules.iter().enumerate() {
            let (name, levels) = (&rule.name, self.levels(rule));
            if !self.context.arguments.contains_key(&index) {
                writeln!(out, "{name} = {levels};")?;
            } else if self.rules[..index].iter().all(|earlier| earlier.name != *name) {
                writeln!(
                    out,
                    "{name}<P> = {};",
                    levels.replace(&self.atom(&Atom::Rule(index)), &format!("{name}<P>"))
                )?;
            }
        }
        self.write_rules_of_guards(out)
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
            Atom::Rule(rule) => match self.context.arguments.get(rule) {
                Some(argument) => format!("{}<{}>", self.rules[*rule].name, self.atom(argument)),
                None => self.rules[*rule].name.clone(),
            },
            Atom::Guard(look) => self.look(look),
            Atom::Flagged(atom, flags) => self.atom(atom) + &settings(flags),
            Atom::Parameter(_) => "P".into(),
            Atom::Group(choices) => {
                format!("({})", choices.iter().map(|items| self.items(items)).collect::<Vec<_>>().join(" | "))
            }
        }
    }
}
