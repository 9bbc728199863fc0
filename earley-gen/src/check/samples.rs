//! Writes the tokens of an example as text, with the runtime's sample of each token.

use crate::Stages;
use crate::grammar::{Id, TokenKind};
use crate::syntax::Role;
use crate::tables::lexer::START;
use earley_runtime::__private as runtime;

pub(super) struct Samples<'a> {
    pub stages: Stages<'a>,
    pub texts: runtime::Samples<'a>,
    /// For each token, the states in which it ends, nearest first.
    pub ends: Vec<Vec<u32>>,
    /// What may stand between two tokens, the most readable first.
    pub separators: Vec<String>,
}

impl<'a> Samples<'a> {
    pub fn new(stages: Stages<'a>) -> Self {
        let Stages { grammar, lexer, program, .. } = stages;
        let readable = ['a'..='z', '1'..='9', 'A'..='Z', '!'..='~'];
        let texts =
            runtime::Samples::preferring(&readable, &program.tables.lexer, grammar.tokens.len() as u32);
        let mut ends = vec![Vec::new(); grammar.tokens.len()];
        for &state in &texts.states {
            lexer.states[state as usize].accepts.iter().for_each(|token| ends[token.index()].push(state));
        }
        let samples = Self { stages, texts, ends, separators: Vec::new() };
        Self { separators: samples.find_separators(), ..samples }
    }

    /// A token that the lexer never gives is written as the grammar spells it.
    pub fn token(&self, kind: TokenKind) -> String {
        match self.ends[kind.index()][..] {
            [] => self.stages.grammar.tokens[kind.index()].spelling.clone(),
            _ => self.texts.text(kind),
        }
    }

    /// The skip whose opener comes first, if every text that leads to `state` has one before its end.
    pub fn opener_before(&self, state: u32) -> Option<TokenKind> {
        let mut before = START;
        self.texts.path(state).chars().find_map(|character| {
            let skip = self.texts.opened_skip(before);
            before = self.stages.lexer.step(before, character);
            skip
        })
    }

    fn find_separators(&self) -> Vec<String> {
        const SKIPS_TRIED: usize = 3;
        let skips = (self.stages.grammar.token_count..self.stages.grammar.tokens.len()).map(TokenKind::new);
        let mut separators: Vec<String> = skips.map(|skip| self.token(skip)).collect();
        separators.sort_by_key(|text| (text != " ", !text.trim().is_empty()));
        separators.truncate(SKIPS_TRIED);
        let blanks = separators.iter().take_while(|text| text.trim().is_empty()).count();
        separators.insert(blanks, String::new());
        // Some guards hold only before a line end.
        separators.extend(
            (self.stages.grammar.guards_read_text && !separators.contains(&"\n".into())).then(|| "\n".into()),
        );
        separators
    }

    pub fn is_extern(&self, token: TokenKind) -> bool {
        self.stages.grammar.tokens[token.index()].role == Role::Extern
    }

    pub fn text(&self, tokens: &[TokenKind], separator: &str) -> String {
        let layout =
            self.stages.grammar.layout.as_ref().filter(|_| !tokens.iter().any(|&it| self.is_extern(it)));
        let (mut text, mut gap, mut depth) = (String::new(), "", 0_usize);
        for &token in tokens {
            match layout
                .map(|layout| (layout.newline == token, layout.blocks.map(|it| it.map(|it| it == token))))
            {
                Some((true, _)) => gap = "\n",
                Some((_, Some([true, _]))) => depth += 1,
                Some((_, Some([_, true]))) => depth = depth.saturating_sub(1),
                _ => {
                    let indentation = " ".repeat(if gap == "\n" || text.is_empty() { depth } else { 0 });
                    text = text + std::mem::replace(&mut gap, separator) + &indentation + &self.token(token);
                }
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use crate::Grammar;

    #[test]
    fn an_inserted_token_does_not_start_a_comment() {
        let grammar = Grammar::new(r##"%skip "#" until "\n"; s = "(" /#!|;;;/ ")";"##).unwrap();
        let recovered = grammar.parser().recover("()").unwrap();
        assert_eq!(recovered.errors()[0].edits()[0].text(), ";;;");
    }
}
