//! A short and readable text for each token, found in the lexer's automaton.

use crate::grammar::{Grammar, Id, TokenKind};
use crate::syntax::{Closer, Role};
use crate::tables::lexer::{Automaton, DEAD, START};
use std::collections::VecDeque;

pub(super) struct Samples<'a> {
    grammar: &'a Grammar,
    lexer: &'a Automaton,
    /// For each class, its most readable character.
    pub characters: Vec<char>,
    /// For each state but the start, the one before it on a shortest path, and the character between them.
    before: Vec<Option<(u32, char)>>,
    /// For each token, the states in which it ends, nearest first.
    pub ends: Vec<Vec<u32>>,
    /// For each state that no path reaches without passing a skip's opener, that skip.
    pub behind_opener: Vec<Option<TokenKind>>,
}

impl<'a> Samples<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Automaton) -> Self {
        let ascii = ('a'..='z')
            .chain('1'..='9')
            .chain('A'..='Z')
            .chain('!'..='~')
            .chain([' ', '\n'])
            .chain('\0'..='\x7f');
        let others =
            lexer.alphabet.ranges.iter().filter_map(|&(start, class)| Some((class, char::from_u32(start)?)));
        let (mut characters, mut classes) = (vec![None; lexer.alphabet.count], Vec::new());
        for (class, character) in ascii.map(|it| (lexer.alphabet.ascii[it as usize], it)).chain(others) {
            characters[class as usize].get_or_insert_with(|| {
                classes.push((class as usize, character));
                character
            });
        }

        let (mut before, mut behind_opener) =
            (vec![None; lexer.states.len()], vec![None; lexer.states.len()]);
        let mut ends = vec![Vec::new(); grammar.tokens.len()];
        let (mut pending, mut openers) = (VecDeque::from([START]), VecDeque::new());
        while let Some((state, opener)) =
            pending.pop_front().map(|state| (state, None)).or_else(|| openers.pop_front())
        {
            let accepts = &lexer.states[state as usize].accepts;
            if opener.is_none() {
                let opens = |token: &&TokenKind| {
                    let token = &grammar.tokens[token.index()];
                    token.role == Role::Skip && token.closer.is_some()
                };
                if let Some(&skip) = accepts.iter().find(opens) {
                    openers.push_back((state, Some(skip)));
                    continue;
                }
            }
            accepts.iter().for_each(|token| ends[token.index()].push(state));
            let row = lexer.row(state);
            for &(class, character) in &classes {
                let next = row[class];
                if next != DEAD && before[next as usize].is_none() {
                    (before[next as usize], behind_opener[next as usize]) =
                        (Some((state, character)), opener);
                    match opener {
                        None => pending.push_back(next),
                        Some(_) => openers.push_back((next, opener)),
                    }
                }
            }
        }
        let characters = characters.into_iter().map(Option::unwrap_or_default).collect();
        Self { grammar, lexer, characters, before, ends, behind_opener }
    }

    /// A shortest text that leads to `state`.
    pub fn path(&self, mut state: u32) -> String {
        let mut characters = Vec::new();
        while let Some((before, character)) = self.before[state as usize] {
            characters.push(character);
            state = before;
        }
        characters.into_iter().rev().collect()
    }

    /// Where `text` leads from `state`.
    pub fn run(&self, state: u32, text: &str) -> u32 {
        let alphabet = &self.lexer.alphabet;
        text.chars().fold(state, |state, character| self.lexer.row(state)[alphabet.class(character) as usize])
    }

    /// If it can be had, a text that no other token takes first. A token that the lexer never gives is spelled.
    pub fn token(&self, kind: TokenKind) -> String {
        let (token, ends) = (&self.grammar.tokens[kind.index()], &self.ends[kind.index()]);
        let wins = |&&state: &&u32| self.lexer.states[state as usize].accepts[0] == kind;
        let Some(&end) = ends.iter().find(wins).or(ends.first()) else { return token.spelling.clone() };
        let opener = self.path(end);
        match &token.closer {
            None => opener,
            Some(Closer::Until(closer) | Closer::Nested(closer)) => {
                // In a shortest opener the group is empty, or the one letter of a name.
                let group = opener.rfind(char::is_alphanumeric).filter(|_| self.group_needs_text(kind));
                let group: String = group.and_then(|at| opener[at..].chars().next()).into_iter().collect();
                opener + &closer.replace("$1", &group)
            }
        }
    }

    fn group_needs_text(&self, kind: TokenKind) -> bool {
        use regex_syntax::hir::{Hir, HirKind};
        fn needs_text(pattern: &Hir) -> bool {
            match pattern.kind() {
                HirKind::Capture(group) => group.sub.properties().minimum_len() != Some(0),
                kind => kind.subs().iter().any(needs_text),
            }
        }
        self.grammar.tokens[kind.index()].pattern.as_ref().is_some_and(needs_text)
    }

    /// What may stand between two tokens, the most readable first.
    pub fn separators(&self) -> Vec<String> {
        const SKIPS_TRIED: usize = 3;
        let skips = (self.grammar.token_count..self.grammar.tokens.len()).map(TokenKind::new);
        let mut separators: Vec<String> = skips.map(|skip| self.token(skip)).collect();
        separators.sort_by_key(|text| (text != " ", !text.trim().is_empty()));
        separators.truncate(SKIPS_TRIED);
        let blanks = separators.iter().take_while(|text| text.trim().is_empty()).count();
        separators.insert(blanks, String::new());
        separators
    }

    pub fn is_extern(&self, token: TokenKind) -> bool {
        self.grammar.tokens[token.index()].terminal.is_none()
    }

    pub fn text(&self, tokens: &[TokenKind], separator: &str) -> String {
        tokens.iter().map(|&token| self.token(token)).collect::<Vec<_>>().join(separator)
    }
}
