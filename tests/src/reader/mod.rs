//! Reads the grammar of a case into the model, so that the reference can judge the case.
//!
//! It knows only as much of the notation as the cases use, and panics at the rest. Directives come before the rules,
//! and an inlined rule that a guard uses has a name that starts with `_ahead`.

mod patterns;

use crate::model::{Alternative, Associativity, Atom, Grammar, Item, Layout, Look, Rule, Suffix, Token};

pub fn read(text: &str) -> Grammar {
    let words = patterns::words(text);
    let statements: Vec<&[&'static str]> =
        words.split(|word| *word == ";").filter(|it| !it.is_empty()).collect();
    let (of_guards, statements): (Vec<_>, Vec<_>) =
        statements.into_iter().partition(|it| it[0].starts_with("_ahead"));
    let mut reader = Reader { of_guards, ..Reader::default() };
    let names = statements.iter().map(|statement| statement[0]).filter(|name| !name.starts_with('%'));
    reader.grammar.rules = names.map(|name| Rule { name: name.into(), ..Rule::default() }).collect();
    for statement in statements {
        reader.words = &statement[1..];
        match reader.rule_named(statement[0]) {
            Some(rule) => reader.rule(rule),
            None => reader.directive(statement[0]),
        }
        assert!(reader.words.is_empty(), "cannot read {:?}", reader.words);
    }
    reader.grammar
}

#[derive(Default)]
struct Reader<'a> {
    grammar: Grammar,
    /// What is left of the statement.
    words: &'a [&'static str],
    flags: Vec<&'static str>,
    of_guards: Vec<&'a [&'static str]>,
}

impl Reader<'_> {
    fn directive(&mut self, name: &str) {
        match name {
            "%scannerless" => self.grammar.is_scannerless = true,
            "%flag" => {
                self.flags = self.list(",", Self::word);
                self.grammar.context.flags = self.flags.len();
            }
            "%prefer" if self.eat("longest") => {
                self.grammar.rules.iter_mut().for_each(|it| it.is_preferred = true)
            }
            "%token" | "%word" => {
                let [spelling, _, text] = [(); 3].map(|()| self.word());
                let token = match patterns::token(text) {
                    Token::Pattern(pattern) if name == "%word" => Token::Word(pattern),
                    token => token,
                };
                let (token, guards) = (self.add_token(spelling, token), self.guards());
                self.grammar.context.token_guards.insert(token, guards);
            }
            "%skip" => self.skip(),
            "%layout" => {
                let tokens = self.list(",", |reader| {
                    let name = reader.word();
                    reader.add_token(name, Token::Layout(name))
                });
                let pairs = if self.eat("outside") {
                    self.list(",", |it| [it.token(), it.token()])
                } else {
                    Vec::new()
                };
                self.grammar.context.layout =
                    Some(Layout { newline: tokens[0], blocks: tokens[1..].try_into().ok(), pairs });
            }
            _ => panic!("cannot read {name}"),
        }
    }

    fn skip(&mut self) {
        if self.words.get(1) == Some(&"=") {
            self.words = &self.words[2..];
        }
        let skip = (!self.eat("none")).then(|| {
            let (pattern, guards) = (patterns::pattern(self.word()), self.guards());
            let Grammar { skips, context, .. } = &mut self.grammar;
            skips.iter().position(|known| *known == pattern).unwrap_or_else(|| {
                context.scoped_skips.insert(skips.len());
                context.skip_guards.insert(skips.len(), guards);
                skips.push(pattern);
                skips.len() - 1
            })
        });
        if self.eat("in") {
            for name in self.list(",", Self::word) {
                self.grammar.context.own_skips.entry(name.into()).or_default().extend(skip);
            }
        } else {
            self.grammar.context.scoped_skips.retain(|&scoped| Some(scoped) != skip);
        }
    }

    fn rule(&mut self, rule: usize) {
        use Associativity::{Left, Nonassoc, Right, Unstated};
        assert!(self.eat("="));
        self.list(">", |reader| {
            let opener = [("%left", Left), ("%right", Right), ("%nonassoc", Nonassoc)]
                .into_iter()
                .find(|it| reader.eat(it.0));
            let level = reader.grammar.rules[rule].levels.len();
            let alternatives = reader.list("|", |reader| Alternative {
                level,
                items: reader.sequence(Self::item),
                name: reader.eat("->").then(|| reader.word()),
            });
            reader.grammar.rules[rule].levels.push(opener.map_or(Unstated, |it| it.1));
            reader.grammar.rules[rule].alternatives.extend(alternatives);
        });
    }

    fn item(&mut self) -> Item {
        if matches!(self.words[0], "&" | "!") {
            return Atom::Guard(self.look()).into();
        }
        let mut atom = if self.eat("(") {
            Atom::Group(self.group(Self::item))
        } else if let Some(rule) = self.rule_named(self.words[0]) {
            self.word();
            Atom::Rule(rule)
        } else {
            Atom::Token(self.token())
        };
        if self.eat("[") {
            let settings = self.list(",", |reader| {
                let is_on = reader.word() == "+";
                (reader.flag().expect("a flag"), is_on)
            });
            assert!(self.eat("]"));
            atom = Atom::Flagged(Box::new(atom), settings);
        }
        let suffixes = [("?", Suffix::Optional), ("*", Suffix::Star), ("+", Suffix::Plus)];
        let suffix = suffixes.into_iter().find(|it| self.eat(it.0)).map_or(Suffix::Once, |it| it.1);
        let is_separated = suffix == Suffix::Star && self.eat("*");
        let suffix = if is_separated { Suffix::StarSeparated(Atom::Token(self.token())) } else { suffix };
        Item { suffix, ..atom.into() }
    }

    fn guards(&mut self) -> Vec<Look> {
        std::iter::from_fn(|| matches!(self.words, ["&" | "!", ..]).then(|| self.look())).collect()
    }

    fn look(&mut self) -> Look {
        let conditions = [("%space", Look::Space), ("%newline", Look::Newline), ("%end", Look::End)];
        if let Some((_, condition)) = conditions.into_iter().find(|it| self.eat(it.0)) {
            condition
        } else if let Some(definition) = self.of_guards.clone().into_iter().find(|it| self.eat(it[0])) {
            let rest = std::mem::replace(&mut self.words, &definition[2..]);
            let body = Look::Group(self.list("|", |reader| reader.sequence(Self::look)));
            self.words = rest;
            Look::Rule(definition[0].into(), Box::new(body))
        } else if self.eat("&") {
            Look::Present(Box::new(self.look()))
        } else if self.eat("!") {
            Look::Absent(Box::new(self.look()))
        } else if self.eat("(") {
            Look::Group(self.group(Self::look))
        } else {
            self.flag().map_or_else(|| Look::Token(self.token()), Look::Flag)
        }
    }

    fn group<T>(&mut self, part: fn(&mut Self) -> T) -> Vec<Vec<T>> {
        let choices = self.list("|", |reader| reader.sequence(part));
        assert!(self.eat(")"));
        choices
    }

    fn sequence<T>(&mut self, part: fn(&mut Self) -> T) -> Vec<T> {
        self.eat("%empty");
        std::iter::from_fn(|| (!matches!(self.words, [] | ["|" | ")" | ">" | "->", ..])).then(|| part(self)))
            .collect()
    }

    fn list<T>(&mut self, separator: &str, mut part: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut parts = vec![part(self)];
        while self.eat(separator) {
            parts.push(part(self));
        }
        parts
    }

    fn token(&mut self) -> usize {
        let word = self.word();
        let known = (0..self.grammar.tokens.len()).find(|&token| self.grammar.spelling(token) == word);
        known.unwrap_or_else(|| self.add_token(word, patterns::token(word)))
    }

    fn add_token(&mut self, spelling: &str, token: Token) -> usize {
        self.grammar.context.spellings.insert(self.grammar.tokens.len(), spelling.into());
        self.grammar.tokens.push(token);
        self.grammar.tokens.len() - 1
    }

    fn flag(&mut self) -> Option<usize> {
        (0..self.flags.len()).find(|&flag| self.eat(self.flags[flag]))
    }

    fn rule_named(&self, name: &str) -> Option<usize> {
        self.grammar.rules.iter().position(|rule| rule.name == name)
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_next = self.words.first() == Some(&word);
        self.words = &self.words[usize::from(is_next)..];
        is_next
    }

    fn word(&mut self) -> &'static str {
        self.words.split_off_first().expect("the statement goes on")
    }
}
